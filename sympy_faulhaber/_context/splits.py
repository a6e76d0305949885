"""A split of a proof into cases. It loses nothing, so none is ever taken back."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from .._algebra.factors import factors
from .._algebra.ifs import condition
from .._kernel.facts import Fact, Relation, zero
from .._kernel.polynomials import IFS, Atom, Head, Term
from .._kernel.rules import Theorem, assume, cases, contradiction, residues
from .._kernel.terms import as_atom, variable
from .._theories.context import Absurd, Context


class Split(NamedTuple):
    """How to enter each case, and the rule that joins their theorems."""

    cases: Sequence[Callable[[], Context]]
    join: Callable[[Sequence[Theorem]], Theorem]


def in_case(
    enter: Callable[[], Context], fact: Fact, prove: Callable[[Context], Theorem]
) -> Theorem:
    """A proof in a context that may turn out to be contradictory."""
    try:
        context = enter()
    except Absurd as absurd:
        return contradiction(absurd.theorem, fact)
    return prove(context)


def by_split(split: Split, fact: Fact, prove: Callable[[Context], Theorem]) -> Theorem:
    """The same proof in each case."""
    return split.join([in_case(enter, fact, prove) for enter in split.cases])


def on_test(context: Context, test: Fact) -> Split:
    """Two cases. That of an equation comes last, as a false goal fails soonest in the other."""
    test = test.negation if test.relation is Relation.ZERO else test
    both = [partial(context.assuming, fact) for fact in (test, test.negation)]
    return Split(both, lambda theorems: cases(test, *theorems))


def on_first(context: Context, tests: Iterable[Fact]) -> Split | None:
    """The split on the first test that is still open."""
    return next((on_test(context, test) for test in tests if not context.decides(test)), None)


def on_residues(context: Context, term: Term, modulus: int, unknown: Atom) -> Split:
    """One case for each residue of a term, in which one of its variables is solved for."""
    v = variable(Head.INTEGER)
    classes = [
        partial(context.solving, unknown, assume(zero(term - modulus * v - r)))
        for r in range(modulus)
    ]
    return Split(classes, partial(residues, term, v))


Branch = tuple[list[Fact], Context, Term]
"""The facts that lead to a case, its context, and a term's normal form there."""


Ways = Iterable[tuple[Fact, Term]]
"""The facts of one split, each with what a term is there."""


def branches(
    context: Context, term: Term, ways: Callable[[Context, Term], Ways | None]
) -> Iterator[Branch]:
    """A term in each case that can occur. ``ways`` gives its next split, if it has one."""
    if (split := ways(context, term)) is None:
        yield [], context, term
    for fact, value in split or ():
        with suppress(Absurd):
            inside = context.assuming(fact)
            found = list(branches(inside, inside.normal(value), ways))
            yield from (([fact, *more], there, x) for more, there, x in found)


def both_ways(context: Context, term: Term, tests: Iterable[Fact]) -> Ways | None:
    """On the first test that is still open."""
    return next(([(x, term), (x.negation, term)] for x in tests if not context.decides(x)), None)


def ways_to_be_nonzero(context: Context, gap: Term) -> Iterator[Branch]:
    """The cases in which a gap may be other than 0, so that a formula has no value."""
    return (x for x in branches(context, context.normal(gap), _by_factors) if x[2])


def _by_factors(context: Context, gap: Term) -> Ways | None:
    if not ((atom := as_atom(gap)) and atom.head in IFS):
        return None
    test, (x, then, otherwise) = condition(atom), atom.args
    firsts = [*map(zero, factors(x))] if test.relation is Relation.ZERO else [test]
    return [
        way for way in (*[(fact, then) for fact in firsts], (test.negation, otherwise)) if way[1]
    ]

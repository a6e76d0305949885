"""A split of a proof into cases. It loses nothing, so none is ever taken back."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import NamedTuple

from .._kernel.facts import Fact, Relation, zero
from .._kernel.polynomials import Atom, Head, Term
from .._kernel.rules import Theorem, assume, cases, residues
from .._kernel.terms import variable
from .._theories.context import Context


class Split(NamedTuple):
    """How to enter each case, and the rule that joins their theorems."""

    cases: Sequence[Callable[[], Context]]
    join: Callable[[Sequence[Theorem]], Theorem]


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

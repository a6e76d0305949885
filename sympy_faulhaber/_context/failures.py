"""The ways in which a gap is not 0, and so a formula has no value."""

from collections.abc import Iterator
from contextlib import suppress

from .._algebra.branches import IFS, condition
from .._algebra.factors import factors
from .._kernel.facts import Fact, Relation, nonzero, zero
from .._kernel.polynomials import Term
from .._kernel.terms import as_atom
from .._theories.context import Absurd, Context


def ways_to_be_nonzero(context: Context, gap: Term) -> Iterator[tuple[list[Fact], Context, Term]]:
    """For each path through its `if`s: the tests, their context, and what must not be 0 there."""
    gap = context.normal(gap)
    atom = as_atom(gap)
    if atom and atom.head in IFS:
        test = condition(atom)
        for fact, branch in zip((test, test.negation), atom.args[1:]):
            for each in _alternatives(context, fact) if branch else ():
                with suppress(Absurd):
                    ways = list(ways_to_be_nonzero(context.assuming(each), branch))
                    yield from (([each, *facts], inside, rest) for facts, inside, rest in ways)
    elif gap:
        yield [], context, gap


def _alternatives(context: Context, fact: Fact) -> list[Fact]:
    if fact.relation is not Relation.ZERO:
        return [fact]
    return [zero(factor) for factor in factors(fact.term) if not context.holds(nonzero(factor))]

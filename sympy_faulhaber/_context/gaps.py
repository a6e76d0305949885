"""The gaps of a statement that its conditions close: there a side is sure to have a value."""

from .._kernel.budget import per_call
from .._kernel.facts import zero
from .._kernel.polynomials import Head, Term
from .._kernel.statements import Statement
from .._kernel.terms import as_atom, instance
from .._theories.context import Context
from .._theories.sums import within
from .environment import Environment


@per_call
def under_conditions(conditions: tuple[Term, ...]) -> Context:
    """What a statement's conditions say, without the hypothesis that its sides have a value."""
    return Environment().assuming(*map(zero, conditions))


def at_any_index(context: Context, gap: Term) -> tuple[Context, Term]:
    """A gap that speaks of some term of a sum, as one at an index in the sum's range."""
    if (atom := as_atom(gap)) and atom.head is Head.SOME:
        k, inside, _ = within(context, atom)
        return inside, instance(atom.args[0], k)
    return context, gap


@per_call
def is_closed(conditions: tuple[Term, ...], gap: Term) -> bool:
    """Whether that takes no split into cases. It may raise `Absurd`."""
    context, gap = at_any_index(under_conditions(conditions), gap)
    return bool(context.holds(zero(gap)))


def with_open_gaps(statement: Statement) -> Statement:
    """The same claim with fewer hypotheses, each of which is work at every step of a proof."""
    duties, conditions = statement.duties, statement.conditions
    gaps = [x for x in statement.gaps if x in duties or not is_closed(conditions, x)]
    return statement._replace(gaps=tuple(gaps))

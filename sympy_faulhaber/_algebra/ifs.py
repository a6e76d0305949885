"""The two branches of an `if`."""

from .._kernel import axioms
from .._kernel.facts import Fact, Relation, nonnegative, zero
from .._kernel.polynomials import ONE, Atom, Head, Term
from .._kernel.rules import Theorem, axiom
from .._kernel.terms import if_nonnegative, if_zero

IFS = (Head.IF_ZERO, Head.IF_NONNEGATIVE)


def condition(choice: Atom) -> Fact:
    """Where the first branch is taken."""
    return zero(choice.args[0]) if choice.head is Head.IF_ZERO else nonnegative(choice.args[0])


def outcomes(choice: Atom) -> list[tuple[Fact, Theorem]]:
    """The condition of each branch, with the rewrite to that branch which assumes it."""
    if choice.head is Head.IF_ZERO:
        rows = axioms.if_it_is_zero, axioms.if_it_is_nonzero
    else:
        rows = axioms.if_it_is_nonnegative, axioms.if_it_is_negative
    test = condition(choice)
    return [(fact, axiom(row, *choice.args)) for fact, row in zip((test, test.negation), rows)]


def indicator(*facts: Fact) -> Term:
    """A term that is 1 where all the facts hold, and else 0."""
    result = ONE
    for fact in facts:
        is_test = fact.relation in (Relation.ZERO, Relation.NONNEGATIVE)
        relation, x = fact if is_test else fact.negation
        choice = if_zero if relation is Relation.ZERO else if_nonnegative
        result = choice(x, result, 0) if is_test else choice(x, 0, result)
    return result

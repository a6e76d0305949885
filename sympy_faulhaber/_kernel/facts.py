"""What can be said of a term. An inequality speaks of its real part, so it is true or false."""

from collections.abc import Iterable
from enum import Enum
from typing import Any, NamedTuple

from .polynomials import ONE, Head, Operand, Term, as_term
from .terms import bind, floor, if_nonnegative, if_zero, real_part


class Relation(str, Enum):
    """How a term compares with 0."""

    ZERO = "="
    NONZERO = "!="
    NONNEGATIVE = ">="
    POSITIVE = ">"


class _Parts(NamedTuple):
    relation: Relation
    term: Term


class Fact(_Parts):
    """That a term stands in a relation to 0."""

    __slots__ = ()

    def __new__(cls, relation: Relation, term: Term) -> "Fact":
        if type(relation) is not Relation or type(term) is not Term:
            raise TypeError("a fact is a relation and a term")
        return tuple.__new__(Fact, (relation, term))

    @classmethod
    def _make(cls, parts: Iterable[Any]) -> "Fact":  # type: ignore[override]
        """`_replace` goes through this, and must not go round the check."""
        return Fact(*parts)

    @property
    def negation(self) -> "Fact":
        """The fact that holds just where this one fails."""
        match self.relation:
            case Relation.ZERO:
                return nonzero(self.term)
            case Relation.NONZERO:
                return zero(self.term)
            case Relation.NONNEGATIVE:
                return positive(-self.term)
        return nonnegative(-self.term)

    @property
    def truth(self) -> bool | None:
        """Whether it holds, if the term is a numeral."""
        if self.term.generators:
            return None
        x = self.term.numerators.get((), 0)  # the denominator is positive
        return {"=": x == 0, "!=": x != 0, ">=": x >= 0, ">": x > 0}[self.relation]


def zero(x: Operand) -> Fact:
    return Fact(Relation.ZERO, as_term(x))


def nonzero(x: Operand) -> Fact:
    return Fact(Relation.NONZERO, as_term(x))


def nonnegative(x: Operand) -> Fact:
    return Fact(Relation.NONNEGATIVE, as_term(x))


def positive(x: Operand) -> Fact:
    return Fact(Relation.POSITIVE, as_term(x))


def integer(x: Term) -> Fact:
    return zero(x - floor(x))


def real(x: Term) -> Fact:
    return zero(x - real_part(x))


def tends_to_zero(k: Term, x: Term) -> Fact:
    return zero(bind(Head.PERSISTS, k, x))


def indicator(*facts: Fact) -> Term:
    """A term that is 1 where all the facts hold, and else 0."""
    result = ONE
    for fact in facts:
        is_test = fact.relation in (Relation.ZERO, Relation.NONNEGATIVE)
        relation, x = fact if is_test else fact.negation
        choice = if_zero if relation is Relation.ZERO else if_nonnegative
        result = choice(x, result, 0) if is_test else choice(x, 0, result)
    return result

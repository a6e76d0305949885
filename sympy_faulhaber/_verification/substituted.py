"""What must be proved of a formula that is put into the equations of a recurrence."""

from collections.abc import Iterable
from functools import partial
from typing import NamedTuple

from .._algebra.equations import at
from .._kernel.polynomials import Operand, Term
from .._kernel.recursion import Definition
from .._kernel.statements import Statement
from .._kernel.terms import replace
from .._theories.sequences import order, own_calls


class Substituted(NamedTuple):
    """A formula in n, put into the equations for the first values and for the step."""

    definition: Definition
    formula: Statement
    n: Term
    firsts: list[Statement]
    step: Statement
    anywhere: Statement
    """That 0 is 0, under what is known of the parameters."""

    @property
    def flaws(self) -> list[Term]:
        """Each speaks only of earlier values, which are the formula's."""
        own, value = self.definition, partial(at, self.formula.lhs, self.n)
        return [replace(x, {y: value(y.args[0]) for y in own_calls(own, x)}) for x, _ in own.flaws]

    def everywhere(self) -> list[Statement]:
        """For a formula that is known to have all its values."""
        return [*self.firsts, self.step, *[self.anywhere._replace(lhs=x) for x in self.flaws]]

    def may_end(self) -> bool:
        """Whether it has parameters, and each step needs only values that exist."""
        member, lag = self.definition.member, order(self.definition) or 0
        return bool(self.definition.variables[1:]) and member.start - lag >= member.low

    def to_its_end(self, index: Term) -> list[Statement]:
        """The formula has the sequence's values up to the first flaw, and so no pole before it."""
        (m, *_), member = self.definition.variables, self.definition.member

        def poles(places: Iterable[Operand]) -> list[Term]:
            return [at(x, self.n, i) for i in places for x in self.formula.gaps]

        def given(claims: list[Statement], place: Operand, *more: Term) -> list[Statement]:
            known = *[at(x, m, place) for x in self.flaws], *more
            return [x._replace(gaps=(*x.gaps, *known)) for x in claims]

        firsts = [self.anywhere._replace(lhs=x) for x in poles(range(member.low, member.start))]
        steps = [self.step._replace(lhs=x) for x in poles([index])]
        earlier = poles(index - j - 1 for j in range(order(self.definition) or 0))
        base = given([*firsts, *self.firsts], member.start)
        return base + given([*steps, self.step], index, *earlier)

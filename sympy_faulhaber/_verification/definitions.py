"""Run the given equations for a while, to tell a user where they define nothing."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from .._algebra.factors import constant, factors, slope, variables
from .._kernel.budget import OutOfRoom
from .._kernel.polynomials import Head, Term, as_term
from .._kernel.recursion import Definition
from .._kernel.statements import Statement
from .._kernel.terms import apply
from .._numerics.enclosures import Unknown
from .._numerics.evaluation import Flawed, NoValue
from .._numerics.witnesses import USUAL, WitnessPoint
from .._size_limits import LimitError, at_most
from .._translation.given import ill_defined

_FIRST_INDICES = 12


def require_definitions(statement: Statement, functions: Sequence[Any]) -> None:
    """Raise a `ValueError` for a flaw that shows whatever the parameters are.

    This proves nothing: that there is none is among the statement's demands.
    """
    for definition in statement.definitions:
        first = _first_flaw(definition, functions, 101)
        if first and "real" not in first[2] and first == _first_flaw(definition, functions, 211):
            raise ill_defined(*first)


def _first_flaw(
    definition: Definition, functions: Sequence[Any], parameter: int
) -> tuple[Any, ...] | None:
    evaluation = WitnessPoint({}, functions, lambda count: USUAL[0](count) * parameter)
    others = [as_term(parameter * (i + 1) ** 2) for i in range(len(definition.variables) - 1)]
    places = range(definition.member.low, definition.member.start + _FIRST_INDICES)
    for place in sorted({*places, *_poles(definition)}):
        args = [as_term(place), *others]
        with suppress(Unknown, NoValue, LimitError, OutOfRoom), at_most(digits=2_000):
            for flaw, cause in definition.flaws:
                if definition.at(flaw, args).number:
                    return definition.member.label, place, cause
            try:
                evaluation.value(
                    apply(Head.DEFINED, *args, name=definition.name) * int(place in places)
                )
            except Flawed as flawed:
                return flawed.args
    return None


def _poles(definition: Definition) -> Iterator[int]:
    """The indices at which a test in a flaw changes its outcome."""
    (n,) = definition.variables[0].generators
    tests: list[Term] = [x.args[0] for y, _ in definition.flaws for x in y.atoms if x.args[2:]]
    for factor in (
        x for test in tests if variables(test) == [n] and not test.reach for x in factors(test)
    ):
        if (c := slope(factor, n)) and (
            root := int(-constant(factor) / c)
        ) > definition.member.start:
            yield from (root - 1, root, root + 1)

"""What is to be proved, and the ways to split it into cases."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sympy import Dummy, Eq, Expr, Ne, Piecewise, Pow, S, Sum, Symbol, default_sort_key, floor
from sympy.core.assumptions import check_assumptions
from sympy.core.relational import Relational

from .._algebra.binding import assuming, outermost
from .._algebra.lines import root
from .._algebra.powers import collected, factorised, roots
from .._algebra.residues import period
from .._algebra.spans import power_sums
from .._algebra.substitution import substitute
from .._text import brief

_MOST_CASES = 120


class Goal(NamedTuple):
    """``expr`` is 0 wherever ``origin``, the form in which it was first given, has a value."""

    title: str
    expr: Expr
    origin: Expr
    values: Mapping[Symbol, Expr]
    """The claim's own symbols, in terms of those of this case."""

    def where(self, x: Symbol, value: Expr, title: str = "") -> "Goal":
        """The case x = value."""
        values = {symbol: substitute(each, {x: value}) for symbol, each in self.values.items()}
        expr, origin = (substitute(each, {x: value}) for each in (self.expr, self.origin))
        return Goal(title or f"Case {brief(x)} = {brief(value)}:", expr, origin, values)

    def beyond(self, x: Symbol, bound: Expr, direction: int = 1) -> "Goal":
        """The case x >= bound, or x <= bound, in a new symbol that counts from 0."""
        t = primed(x, nonnegative=True)
        value = bound + direction * t
        return self.where(x, value, f"Case {brief(x)} = {brief(value)}, with {brief(t)} >= 0:")


def primed(x: Symbol, **facts: bool) -> Dummy:
    """A new integer symbol, named after the one that it replaces."""
    return Dummy(x.name + "'", integer=True, **facts)


def lowest_value(x: Symbol) -> int | None:
    """The lower bound that an integer symbol's assumptions give."""
    return 1 if x.is_positive else 0 if x.is_nonnegative else None


def allows(x: Symbol, value: Expr) -> bool | None:
    """Whether the value fits the symbol's assumptions."""
    fits: bool | None = check_assumptions(value, against=x)
    return fits


def symbols_of(expr: Expr) -> list[Symbol]:
    """The free symbols, in a fixed order."""
    return sorted(expr.free_symbols, key=default_sort_key)


def by_condition(goal: Goal) -> list[Goal] | None:
    """Split on the first condition of a `Piecewise`."""
    choices = sorted(outermost(goal.expr, Piecewise), key=default_sort_key)
    tests = (
        sorted(choices[0].args[0].cond.atoms(Relational), key=default_sort_key) if choices else []
    )
    if not tests:
        return None
    test = tests[0]
    gap = test.lhs - test.rhs
    if (cases := _around_threshold(goal, gap)) is not None:
        return cases

    def given(holds: Relational) -> Goal:
        return goal._replace(title=f"Case {_as_text(holds)}:", expr=assuming(goal.expr, holds))

    if isinstance(test, Eq | Ne):
        equal = test if isinstance(test, Eq) else test.negated
        if _divides_by(goal.origin, gap):
            return [given(equal)._replace(origin=S.NaN), given(equal.negated)]
        if found := roots(gap):
            at_roots = [given(equal).where(x, r) for x, r in found if allows(x, r) is not False]
            return [*at_roots, given(equal.negated)]
    return [given(test), given(test.negated)]


def _divides_by(expr: Expr, gap: Expr) -> bool:
    """Whether the expression has no value where the gap is 0."""
    divisors = [power.base for power in outermost(expr, Pow) if power.exp.is_negative]
    zeros = {base for base, times in factorised(collected(gap))[1] if not times.is_negative}
    factors = [pair for divisor in divisors for pair in factorised(collected(divisor))[1]]
    return bool(zeros) and zeros <= {base for base, times in factors if times.is_positive}


def _as_text(test: Relational) -> str:
    return f"{brief(test.lhs)} {'=' if test.rel_op == '==' else test.rel_op} {brief(test.rhs)}"


def _around_threshold(goal: Goal, gap: Expr) -> list[Goal] | None:
    """Split an integer symbol below, at and above the point where the gap changes its sign."""
    x, zero = root(gap) or (None, None)
    if x is None or zero is None or not x.is_integer or not (zero.is_Rational or zero.is_integer):
        return None
    middle, lowest = floor(zero), lowest_value(x)
    if middle.is_Integer and lowest is not None and middle - lowest < _MOST_CASES:
        below = [
            goal.where(x, S(value)) for value in range(lowest, middle + 1) if allows(x, S(value))
        ]
        return [*below, goal.beyond(x, max(middle + 1, S(lowest)))]
    return [goal.beyond(x, middle - 1, -1), goal.where(x, middle), goal.beyond(x, middle + 1)]


def other_splits(goal: Goal) -> Iterator[list[Goal]]:
    """Splits that may let the normal form go further."""
    for x in symbols_of(goal.expr):
        modulus = period(goal.expr, x) if x.is_integer else None
        if modulus is not None and 1 < modulus <= _MOST_CASES:
            yield _by_residue(goal, x, modulus)
            return

    sums = power_sums(goal.expr).values()
    sensitive = [power.exp for power in goal.expr.atoms(Pow) if power.base == 0]
    sensitive += [total.limits[-1] for total in outermost(goal.expr, Sum)]  # 0 is a likely pole
    for x in symbols_of(goal.expr):
        if (
            x.is_integer
            and lowest_value(x) == 0
            and any(e.has(x) for e in sensitive + [s.p for s in sums])
        ):
            positive = Dummy(x.name, integer=True, positive=True)
            yield [goal.where(x, S.Zero), goal.where(x, positive, f"Case {brief(x)} >= 1:")]
            return

    divisors = {power.base for power in outermost(goal.origin, Pow) if power.exp.is_negative}
    for x in symbols_of(goal.expr):
        if x in divisors and x.is_zero is None and any(s.d.has(x) for s in sums):
            nonzero = Dummy(x.name, **{**x.assumptions0, "zero": False})
            yield [goal.where(x, nonzero, f"The claim divides by {brief(x)}, so {brief(x)} != 0:")]
            return


def _by_residue(goal: Goal, x: Symbol, modulus: int) -> list[Goal]:
    lowest = lowest_value(x)
    t = primed(x) if lowest is None else primed(x, nonnegative=True)
    values = [modulus * t + residue for residue in range(lowest or 0, (lowest or 0) + modulus)]
    return [
        goal.where(x, v)
        for v in values
        if not ((x.is_even and v.is_odd) or (x.is_odd and v.is_even))
    ]

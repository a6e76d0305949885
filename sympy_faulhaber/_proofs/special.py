"""Identities for the other functions that stand beside power sums in a claim.

Like those of the normal form, each takes a whole expression and returns an equal one, or None.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from math import lcm

from sympy import (
    Abs,
    Add,
    Basic,
    Expr,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Mul,
    Piecewise,
    Rational,
    S,
    bernoulli,
    binomial,
    ceiling,
    factorial,
    ff,
    fibonacci,
    floor,
    gamma,
    polygamma,
    rf,
    sign,
    zeta,
)

from .._algebra.binding import outermost
from .._algebra.identities import LONGEST_SHIFT, replaced
from .._algebra.residues import reduced
from .._algebra.spans import power_sums
from .._algebra.substitution import build
from .._algebra.sums.polynomial import product_form
from .._functions.embedding import multiplied_out
from .._functions.powersum import FaulhaberPoly

# A two-term recurrence is followed this far.
_RECURRENCE_DEPTH = 12


def whole_parts(expr: Basic) -> Basic | None:
    """Take whole periods out of floor, ceiling, Mod and powers of -1."""
    result = expr
    for x in (
        sorted(expr.free_symbols, key=str)
        if expr.has(floor, ceiling, Mod, -1, S.ImaginaryUnit)
        else ()
    ):
        result = reduced(result, x) if x.is_integer else result
    return replaced(expr, [(expr, result)])


def as_cases(expr: Basic) -> Basic | None:
    """Abs, sign, Max, Min and KroneckerDelta of real arguments as `Piecewise`."""
    found = outermost(expr, (Abs, sign, Max, Min, KroneckerDelta))
    return replaced(
        expr, [(f, f.rewrite(Piecewise)) for f in found if all(a.is_real for a in f.args)]
    )


def as_power_sums(expr: Basic) -> Basic | None:
    """B_q(x) = B_q + q F(q - 1, x - 1), zeta(s, x) = zeta(s) - F(-s, x - 1); polygamma too."""
    changes = []
    for f in outermost(expr, (bernoulli, zeta, polygamma)):
        if len(f.args) == 2:
            q, x = f.args
            if isinstance(f, bernoulli):
                changes.append((f, build(bernoulli, [q]) + q * FaulhaberPoly(q - 1, x - 1)))
            elif isinstance(f, zeta):
                changes.append((f, build(zeta, [q]) - FaulhaberPoly(-q, x - 1)))
            elif q.is_Integer and 0 <= q <= _RECURRENCE_DEPTH:
                weight = (-1) ** q * factorial(q)
                changes.append((f, polygamma(q, 1) + weight * FaulhaberPoly(-q - 1, x - 1)))
        elif isinstance(f, zeta) and (s := f.args[0]).is_integer and s.is_nonpositive:
            changes.append((f, -build(bernoulli, [1 - s]) / (1 - s)))
    return replaced(expr, changes)


def raabe(expr: Basic) -> Basic | None:
    """(m^(1 - q) - m) B_q = q (F(q - 1, -1/m) + ... + F(q - 1, -(m - 1)/m)), for q >= 1.

    It is Raabe's multiplication theorem at 1, for the m in the denominators of the power sums.
    """
    changes = []
    for f in outermost(expr, bernoulli):
        q = f.args[0]
        if len(f.args) == 1 and q.is_integer and q.is_positive:
            sums = [s for s in power_sums(expr).values() if s.p == q - 1]
            m = lcm(*[x.as_coeff_Add(rational=True)[0].q for s in sums for x in (s.n, s.h)])
            if 1 < m <= _RECURRENCE_DEPTH:
                total = Add(*[FaulhaberPoly(q - 1, Rational(-r, m)) for r in range(1, m)])
                changes.append((f, q * total / (m ** (1 - q) - m)))
    return replaced(expr, changes)


def as_factorials(expr: Basic) -> Basic | None:
    """Gamma, binomial coefficients, and falling and rising factorials as products or factorials."""
    present = {f.args[0] for f in outermost(expr, factorial)}
    forms = ((f, _as_factorials(f, present)) for f in outermost(expr, (gamma, binomial, ff, rf)))
    return replaced(expr, [(f, form) for f, form in forms if form is not None])


def _as_factorials(f: Expr, present: set[Expr]) -> Expr | None:
    if isinstance(f, gamma):
        return build(factorial, [f.args[0] - 1])
    top, count = f.args
    if count.is_Integer:
        return product_form(f.func, top, count)
    top = top + count - 1 if isinstance(f, rf) else top
    rest = multiplied_out(top - count)
    natural = count.is_integer and count.is_nonnegative
    # Factorials that the claim holds already bring in no new pole.
    if (natural and rest.is_nonnegative) or {top, count, rest} <= present:
        quotient = build(factorial, [top]) / build(factorial, [rest])
        return quotient / factorial(count) if isinstance(f, binomial) else quotient
    return factorial(count) * binomial(top, count) if natural and f.func is not binomial else None


def above_lowest(points: Iterable[Expr]) -> dict[Expr, int]:
    """How many whole steps each point lies above the lowest that it can be shifted to."""
    classes: dict[Expr, dict[Expr, Expr]] = defaultdict(dict)
    for point in points:
        constant, moving = multiplied_out(point).as_coeff_Add(rational=True)
        classes[moving + constant % 1][point] = constant
    return {
        point: int(constant - min(group.values()))
        for group in classes.values()
        for point, constant in group.items()
    }


def _lowered(expr: Basic, kind: type, form: Callable[[Expr, int], Expr | None]) -> Basic | None:
    found = set(outermost(expr, kind))
    heights = above_lowest(f.args[0] for f in found)
    forms = ((f, form(f, heights[f.args[0]])) for f in found if heights[f.args[0]])
    return replaced(expr, [(f, new) for f, new in forms if new is not None])


def factorial_step(expr: Basic) -> Basic | None:
    """(x + 1)! = (x + 1) x!"""

    def form(f: Expr, height: int) -> Expr | None:
        x = f.args[0]
        if height > LONGEST_SHIFT:
            return None
        return Mul(factorial(x - height), *[x - i for i in range(height)])

    return _lowered(expr, factorial, form)


def pascal_rule(expr: Basic) -> Basic | None:
    """C(x + 1, j) = C(x, j) + C(x, j - 1)."""

    def form(f: Expr, height: int) -> Expr | None:
        x, j = f.args
        if height > _RECURRENCE_DEPTH:
            return None
        return Add(*[binomial(height, i) * binomial(x - height, j - i) for i in range(height + 1)])

    return _lowered(expr, binomial, form)


def absorption(expr: Basic) -> Basic | None:
    """C(x, j + 1) = C(x, j) (x - j) / (j + 1), for a natural j."""
    found = set(outermost(expr, binomial))
    changes = []
    for f in found:
        x, j = f.args[0], f.args[1] - 1
        if j.is_integer and j.is_nonnegative and any(g.args == (x, j) for g in found):
            changes.append((f, binomial(x, j) * (x - j) / (j + 1)))
    return replaced(expr, changes)


def fibonacci_rule(expr: Basic) -> Basic | None:
    """Every Fibonacci number is a combination of two that come before it."""

    def form(f: Expr, height: int) -> Expr | None:
        if len(f.args) > 1 or height > _RECURRENCE_DEPTH:
            return None
        low = f.args[0] - height
        return fibonacci(height - 1) * fibonacci(low) + fibonacci(height) * fibonacci(low + 1)

    return _lowered(expr, fibonacci, form)


SPECIAL_IDENTITIES = (
    as_power_sums,
    as_factorials,
    factorial_step,
    pascal_rule,
    absorption,
    fibonacci_rule,
)

"""Hold an answer against the terms of its sum at one point, with SymPy's own functions.

This is a sieve for wrong answers, and no proof. An infinite sum is extrapolated twice, and counts
only if the two results agree.
"""

from collections.abc import Callable, Iterator, Mapping
from enum import Enum, auto
from itertools import pairwise
from typing import Any

import mpmath
from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Float,
    Mul,
    Piecewise,
    Poly,
    Pow,
    Product,
    S,
    Sum,
    Symbol,
    expand,
    lambdify,
    lerchphi,
)

from .._identities.bound_variables import outer_level
from .._kernel.budget import spend
from .._rows.values import offsets
from .._size_limits import LimitError
from .._substitution import build, substitute

_MOST_TERMS = 300
_HEAD, _DOUBLINGS = 6, 8  # an odd number of partial sums, and whole periods of 2, 3 and 6
_TOLERANCE = 1e-4
_DIGITS = 20
_SLOW = 100_000  # the steps for a value that mpmath finds by quadrature


class NoValue(Exception):
    """The expression has no value at the point."""


class Unknown(Exception):
    """The value is out of reach."""


class Diverges(Exception):
    """The terms of an infinite sum do not tend to 0. The argument is oo or -oo, if it is that."""


class Outcome(Enum):
    """How an answer fares at one point."""

    AGREES = auto()
    DIFFERS = auto()
    LACKS_A_VALUE = auto()
    PASSES_A_POLE = auto()
    UNTRIED = auto()


def compare(total: Sum, answer: Expr, point: Mapping[Symbol, Expr]) -> Outcome:
    """Hold an answer against its sum."""
    try:
        return _compare(total, answer, point)
    except Exception:  # SymPy and mpmath fail on odd values with errors of every kind
        return Outcome.UNTRIED


def _compare(total: Sum, answer: Expr, point: Mapping[Symbol, Expr]) -> Outcome:
    try:
        truth = value_of(total, point)
    except (NoValue, Diverges) as failure:
        given = substitute(answer, point)
        if isinstance(failure, Diverges) and given in failure.args:
            return Outcome.AGREES
        if given.has(Sum) or not (given.is_number and given.is_finite):
            return Outcome.UNTRIED
        return Outcome.DIFFERS if isinstance(failure, Diverges) else Outcome.PASSES_A_POLE
    try:
        if _branch_at(answer, point) == total:
            return Outcome.UNTRIED
        given = value_of(answer, point)
    except NoValue:
        return Outcome.LACKS_A_VALUE
    if given.is_infinite:
        return Outcome.DIFFERS
    spend(2_000 + _SLOW * len(given.atoms(lerchphi)))
    gap = expand(truth - given)
    if gap.is_Rational:
        return Outcome.DIFFERS if gap else Outcome.AGREES
    truth = truth.evalf(_DIGITS)
    size, scale = abs((truth - given.evalf(_DIGITS)).expand()), abs(truth)
    if size.has(S.NaN, S.ComplexInfinity):
        return Outcome.LACKS_A_VALUE
    if not (size.is_Number and scale.is_Number):
        return Outcome.UNTRIED
    tolerance = _TOLERANCE if gap.has(Float) else 1e-15
    return Outcome.DIFFERS if size > tolerance * (1 + scale) else Outcome.AGREES


def value_of(expr: Basic, point: Mapping[Symbol, Expr]) -> Basic:
    """The value at a point, with each sum added up."""
    if not expr.args:
        value = point.get(expr, expr)
    elif isinstance(expr, Sum | Product):
        value = _sum(expr, point)
    elif isinstance(expr, Piecewise):
        value = value_of(_branch_at(expr, point), point)
    elif hasattr(expr, "bound_symbols") or expr.is_Derivative:
        value = expr.subs(point, simultaneous=True).doit()
    else:
        try:
            value = build(expr.func, [value_of(arg, point) for arg in expr.args])
        except LimitError:
            raise Unknown from None
        except (ZeroDivisionError, TypeError, ValueError):  # Mod(1, 0), I < 1
            raise NoValue from None
    if value in (S.NaN, S.ComplexInfinity):
        raise NoValue
    return value


def _branch_at(expr: Basic, point: Mapping[Symbol, Expr]) -> Basic:
    if not isinstance(expr, Piecewise):
        return expr
    for branch, condition in expr.args:
        holds = value_of(condition, point)
        if holds is S.true:
            return _branch_at(branch, point)
        if holds is not S.false:
            raise Unknown
    return S.NaN


def _sum(total: Sum, point: Mapping[Symbol, Expr]) -> Expr:
    spend(200)
    summand, k, *ends = outer_level(total)
    a, b = (value_of(end, point) for end in ends)
    count = b - a + 1
    if count.is_Integer and abs(count) <= _MOST_TERMS:
        terms = [value_of(summand, {**point, k: a + j}) for j in offsets(int(count))]
        sign = 1 if count >= 0 else -1
        return Mul(*terms) ** sign if isinstance(total, Product) else Add(*terms) * sign
    if isinstance(total, Product):
        raise Unknown
    if a != b and (a is S.Infinity or b is S.NegativeInfinity):
        return _sum(Sum(-summand, (k, b + 1, a - 1)), point)
    for pole in _poles(substitute(summand, {x: v for x, v in point.items() if x != k}), k):
        if (
            (a <= pole) is S.true
            and (pole <= b) is S.true
            and (a.is_infinite or (pole - a).is_integer)
        ):
            value_of(summand, {**point, k: pole})
    if (a, b) == (S.NegativeInfinity, S.Infinity):
        return _series(summand, k, S.Zero, 1, point) + _series(summand, k, S.NegativeOne, -1, point)
    if b is S.Infinity or a is S.NegativeInfinity:
        return _series(summand, k, *((a, 1) if b is S.Infinity else (b, -1)), point)
    raise Unknown


def _poles(summand: Expr, k: Symbol) -> Iterator[Expr]:
    """The integers at which a denominator is 0, however far out they lie."""
    for power in summand.atoms(Pow):
        if power.exp.is_negative and power.base.free_symbols == {k} and power.base.is_polynomial(k):
            yield from (x for x in Poly(power.base, k).ground_roots() if x.is_Integer)


def _series(summand: Expr, k: Symbol, first: Expr, step: int, point: Mapping[Symbol, Expr]) -> Expr:
    if summand.has(Sum) or not first.is_finite:
        raise Unknown
    j = Dummy("j", integer=True)
    head = Add(*[value_of(summand, {**point, k: first + step * i}) for i in range(_HEAD)])
    function = lambdify(j, substitute(summand, {**point, k: first + step * j}), "mpmath")
    with mpmath.workdps(_DIGITS):
        tail = _extrapolated(lambda i: mpmath.mpmathify(function(mpmath.mpf(i))))
        real, imaginary = (Float(part, _DIGITS) for part in (tail.real, tail.imag))
    return head.evalf(_DIGITS) + real + S.ImaginaryUnit * imaginary


def _extrapolated(term: Callable[[int], Any]) -> Any:
    """The sum past the head, by Shanks's transformation of partial sums of doubling length."""
    partial_sums = [mpmath.mpf(0)]
    for doubling in range(_DOUBLINGS):
        spend(30 * _HEAD << doubling)
        terms = [term(i) for i in range(_HEAD << doubling, _HEAD << (doubling + 1))]
        partial_sums.append(partial_sums[-1] + mpmath.fsum(terms))
        if doubling > 2 and max(map(abs, terms)) < 1e-20 * abs(partial_sums[-1]):
            return partial_sums[-1]
    far = [max(abs(term(10**e + i)) for i in range(_HEAD)) for e in (9, 12)]
    if far[1] >= 0.999 * far[0] > 1e-6:
        last = [term(10**12 + i) for i in range(_HEAD)]
        signs = {mpmath.sign(x) for x in last}
        raise Diverges(*[x * S.Infinity for x in (1, -1) if signs == {x}])
    steps = [abs(b - a) for a, b in pairwise(partial_sums[-3:])]
    if not steps[1] < 0.9 * steps[0]:
        raise Unknown
    rough, fine = (mpmath.shanks(partial_sums[cut:])[-1][-1] for cut in (2, 0))
    if abs(rough - fine) > _TOLERANCE / 100 * (1 + abs(fine)):
        raise Unknown
    return fine

"""A float in a summand is the fraction that it is. The result keeps the digits that it needs.

A closed form may be a difference of large terms, as that of k^2 1.0001^k is. So it is found with
more digits, and rounded to those of the summand plus those that cancel.
"""

from collections.abc import Callable
from contextlib import suppress

import mpmath
from sympy import Basic, Expr, Float, Piecewise, S, Sum

from .._algebra.linear_forms import root
from .._functions.progression import exact, precision
from .._substitution import substitute

_SPARE_BITS = 16
# A loss of this many bits is rounding, and not worth more digits in print.
_ORDINARY_LOSS = 5


def with_enough_digits(total: Sum, close: Callable[[Sum], Basic]) -> Basic:
    """The closed form of a sum with floats in its summand."""
    given = precision(total.function)
    bits = 4 * given
    while True:
        result = close(total.func(_rounded(total.function, bits), *total.limits))
        loss = _loss(total, result)
        needed = given if loss <= _ORDINARY_LOSS else given + loss + _SPARE_BITS
        if needed + _SPARE_BITS <= bits:
            return _rounded(result, needed)
        bits = 2 * needed


def _rounded(expr: Basic, bits: int) -> Basic:
    return expr.xreplace({x: Float(x, precision=bits) for x in expr.atoms(Float)})


def _loss(total: Sum, result: Basic) -> int:
    """The bits by which the parts of the result outgrow the first terms of the sum.

    The last limit is put just past the first, and every other symbol is 1.
    """
    point = dict.fromkeys(total.free_symbols, S.One)
    for k, a, b in reversed(total.limits):
        point[k] = a.xreplace(point)
        if not a.free_symbols and (place := root(b - point[k] - 1)):
            point[place[0]] = place[1]
    k = total.limits[0][0]
    terms = [_value(exact(total.function), point | {k: point[k] + j}) for j in range(3)]
    size = _size(result, point) if result.free_symbols else 0
    return int(mpmath.mag(size / min(filter(None, terms), default=1))) if size else 0


def _size(expr: Basic, point: dict[Basic, Expr]) -> mpmath.mpf:
    """The absolute value, if nothing in a sum were to cancel."""
    if isinstance(expr, Piecewise):
        return max(_size(branch, point) for branch, _ in expr.args)
    if expr.is_Add or expr.is_Mul:
        return (mpmath.fsum if expr.is_Add else mpmath.fprod)(_size(x, point) for x in expr.args)
    return _value(expr, point) or mpmath.mpf(1)


def _value(expr: Basic, point: dict[Basic, Expr]) -> mpmath.mpf | None:
    with suppress(TypeError, ValueError, ZeroDivisionError):
        if (
            not expr.has(Sum)
            and (value := abs(substitute(expr, point).evalf(5, maxn=1000))).is_Float
        ):
            return mpmath.mpf(value)
    return None

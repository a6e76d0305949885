"""Independent truth: sums added up one term at a time, with nothing from the package's kernels."""

import itertools
import random
from fractions import Fraction

from sympy import (
    Add,
    Integer,
    Mul,
    Piecewise,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    expand,
    harmonic,
    interpolate,
    symbols,
)

i, j, k, a, b = symbols("i j k a b", integer=True)
n, m, p = symbols("n m p", integer=True, positive=True)
q = Symbol("q", integer=True, nonnegative=True)
s, h, d, x, y = symbols("s h d x y")

SAMPLES = {
    n: [1, 2, 3, 4, 5, 6, 11],
    m: [1, 2, 4],
    p: [1, 2, 3, 4],
    q: [0, 1, 2, 3],
    a: [-5, -1, 0, 1, 2],
    b: [-4, -2, -1, 0, 1, 7],
    s: [-2, -1, 0, S.Half, 2],
    h: [-3, 0, 1, Rational(2, 5)],
    d: [-2, 0, 1, Rational(3, 2)],
    x: [-1, 0, 1, 3, Rational(-1, 2)],
    y: [0, 1, 3],
}


class Undefined(Exception):
    pass


class TooLong(ValueError):
    pass


def plain_sum(power, count, start=1, step=1):
    terms = [Fraction(start + t * step) ** power for t in range(min(count, 0), max(count, 0))]
    return sum(terms) if count >= 0 else -sum(terms)


def signed_sum(term, first, last):
    if abs(last - first) > 10_000:
        raise TooLong
    if last >= first - 1:
        return Add(*(term(first + Integer(t)) for t in range(last - first + 1)))
    return -signed_sum(term, last + 1, first - 1)


def defined(value):
    if value.has(S.NaN, S.ComplexInfinity):
        raise Undefined
    return value


def power_sum_at(power, count, start=S.One, step=S.One):
    if count.is_Integer:
        return signed_sum(lambda t: defined((start + t * step) ** power), 0, count - 1)
    if not (power.is_Integer and power >= 0):
        raise Undefined
    if power > 100:
        raise TooLong
    z = Symbol("z")
    known = [(t, power_sum_at(power, Integer(t), start, step)) for t in range(power + 2)]
    return expand(interpolate(known, z).subs(z, count))


def value_at(expr, point):
    expr = S(expr)
    if isinstance(expr, Sum):
        index, first, last = expr.limits[-1]
        summand = Sum(expr.function, *expr.limits[:-1]) if len(expr.limits) > 1 else expr.function
        ends = value_at(first, point), value_at(last, point)
        return signed_sum(lambda t: value_at(summand, point | {index: t}), *ends)
    if isinstance(expr, Product):
        ((index, *ends),) = expr.limits
        first, last = (value_at(end, point) for end in ends)
        if not 0 <= last - first + 1 <= 10_000:
            raise TooLong
        return Mul(*(value_at(expr.function, point | {index: t}) for t in range(first, last + 1)))
    if isinstance(expr, Piecewise):
        return next(value_at(e, point) for e, when in expr.args if value_at(when, point))
    if not expr.args:
        return defined(S(point.get(expr, expr)))
    args = [value_at(arg, point) for arg in expr.args]
    if isinstance(expr, harmonic):
        return power_sum_at(-(*args, S.One)[1], args[0])
    if type(expr).__name__ in ("FaulhaberPoly", "APPowerSum"):
        return power_sum_at(*args)
    return defined(expr.func(*args))


def sample_points(expr, most=30):
    free = sorted(expr.free_symbols, key=str)
    grid = list(itertools.product(*(SAMPLES[each] for each in free)))
    return [dict(zip(free, row)) for row in random.Random(1).sample(grid, min(most, len(grid)))]


def assert_equal(result, original, *, total=True, most=30):
    """Equal wherever the original has a value; or, if not ``total``, wherever both have."""
    compared = 0
    for point in sample_points(original, most):
        try:
            want = value_at(original, point)
        except Undefined:
            continue
        try:
            got = value_at(result, point)
        except Undefined:
            assert not total, f"{result} has no value at {point}, where {original} is {want}"
            continue
        is_right = expand(got - want) == 0 or (got - want).equals(0)
        assert is_right, f"at {point}: {result} is {got}, not {want}"
        compared += 1
    assert compared, f"{original} has no value at any sample point"

"""A result has its sum's value: at special parameters, in floats, and as compiled code."""

import math
from fractions import Fraction
from itertools import product

import mpmath
import numpy
import pytest
import sympy as sp
from sympy import Range, Rational, Sum, Symbol, binomial, cos, lambdify, log, oo, pi, rf
from truth import Undefined, a, b, i, j, k, n, q, value_at, x, y

from sympy_faulhaber import asymptotic, powersumsimp, sum_over, summation

top, count = sp.symbols("m n")
r = Symbol("r", positive=True)


@pytest.mark.parametrize(
    "total",
    [
        Sum(rf(x, k) / rf(y, k), (k, 0, q)),
        Sum(log(k + x), (k, 1, q)),
        Sum(log(2 - k), (k, 1, q)),
        Sum((-1) ** k / binomial(x, k), (k, 0, q)),
        Sum(1 / ((k + x) * (k + x + 3)), (k, 1, q + 1)),
        Sum(1 / ((k - 4) * (k + 1)), (k, 0, q)),
        Sum(1 / (k**2 - a**2), (k, 1, q + 1)),
        Sum(x**k * cos(k * pi / 3), (k, 0, q - 1)),
        Sum((-1) ** k * binomial(top, k), (k, 0, count)),
        Sum(binomial(x, k) * binomial(y, count - k), (k, 0, count)),
    ],
    ids=str,
)
def test_special_points(total):
    result, compared = summation(total.function, *total.limits), 0
    counts = total.limits[0][2].free_symbols
    symbols = sorted(total.free_symbols, key=lambda z: (z in counts, z.name))  # the count last
    for values in product(*[range(4) if z in counts else (-5, -3, -1, 0, 1, 2) for z in symbols]):
        try:
            want = value_at(total, dict(zip(symbols, values)))
        except Undefined:
            continue
        got = result.subs(list(zip(symbols, values)))
        assert abs(value_at(got, {}) - want).evalf() < 1e-12, values
        compared += 1
    assert compared


@pytest.mark.parametrize(
    "summand, limits, value",
    [
        (0.9**k, (k, 0, oo), 10.0),
        (0.5 * k, (k, 1, n), 0.25 * n**2 + 0.25 * n),
        (k, (k, 1, 10.0), 55.0),
        (0.1, (k, 1, 3), 0.3),
        (sp.floor(0.1 * k), (k, 1, 10), 1.0),
        (sp.Piecewise((1, 0.1 * k <= 0.3), (0, True)), (k, 1, 9), 3),
        (k * binomial(n, k) * 0.3**k * 0.7 ** (n - k), (k, 0, n), 0.3 * n),
        (sp.Float("0.1", 30), (k, 1, 3), sp.Float("0.3", 30)),
    ],
    ids=str,
)
def test_a_decimal_means_what_it_says(summand, limits, value):
    assert summation(summand, limits) == value
    assert powersumsimp(Sum(summand, limits)) == value


def test_sympys_answer_gets_its_special_point():
    assert summation(x**k / (k + 1), (k, 0, n)).subs({x: 0, n: 3}).doit() == 1


def test_a_sum_that_stays_keeps_its_floats():
    assert summation(sp.sqrt(k**2 + 0.1), (k, 1, n)) == Sum(sp.sqrt(k**2 + 0.1), (k, 1, n))


@pytest.mark.parametrize(
    "summand, first, last",
    [
        ((k - 2000.5) ** 8, 2000, 2001),
        ((0.0005 * k - 1.00025) ** 8 * 2.56e26, 2000, 2001),
        (cos(4 * math.pi * k), 1, 7),
        (1 / (k + 0.3) / (k + 1.3), 2, 9),
    ],
    ids=str,
)
def test_floats_out_keep_the_digits_that_cancel(summand, first, last):
    result = summation(summand, (k, a, b))
    assert result.has(sp.Float) and all(abs(z.p) < 100 for z in result.atoms(Rational))
    want = sum(float(summand.subs(k, z)) for z in range(first, last + 1))
    assert math.isclose(result.subs({a: first, b: last}), want, rel_tol=1e-10)


@pytest.mark.parametrize(
    "summand, first, point, value",
    [
        (0.1 * (k - 2020) ** 4, 2020, {n: 2022}, 1.7),
        (0.1 * k, a, {a: 10**12, n: 10**12 + 1}, 200000000000.1),
        (0.5 * k**3 * x**k, 1, {x: Rational(10001, 10000), n: 3}, 18.0049004450135),
    ],
    ids=str,
)
def test_a_float_coefficient_loses_no_digits(summand, first, point, value):
    assert math.isclose(summation(summand, (k, first, n)).subs(point), value, rel_tol=1e-13)


def test_a_logarithm_far_from_0():
    got = summation(log(1 + 1e-9 * k), (k, 1, n)).subs(n, 3).evalf()
    assert math.isclose(got, sum(math.log1p(1e-9 * z) for z in (1, 2, 3)), rel_tol=1e-12)


def test_mpmath_keeps_them_in_compiled_code():
    compiled = lambdify(n, summation(k**2 * 1.0001**k, (k, 1, n)), "mpmath")
    with mpmath.workdps(40):
        got = compiled(mpmath.mpf(10))
    assert math.isclose(got, sum(z**2 * Fraction("1.0001") ** z for z in range(11)), rel_tol=1e-13)


def test_a_region_takes_decimals_and_reals():
    assert sum_over(1, (k, 1, 100), where=0.7 * k <= 2.1) == 3
    assert sum_over(0.1, (k, 1, 3)) == 0.3
    assert sum_over(k, (k, -r, 2 * r)).subs(r, Rational(7, 4)) == -1 + 1 + 2 + 3


@pytest.mark.parametrize("value", [Rational(-7, 2), -1, Rational(1, 3), 2, Rational(11, 4)])
def test_a_real_parameter_under_choices_and_floors(value):
    t, rounded = Symbol("t", real=True), math.floor(value)
    assert sum_over(1, (i, 0, abs(t))).subs(t, value) == math.floor(abs(value)) + 1
    assert sum_over(1, (i, 0, 5), where=sp.Ne(i, t)).subs(t, value) == 6 - (value == 2)
    count = sum_over(1, (i, 1, 6), (j, 0, sp.floor((i + t) / 2))).subs(t, value)
    assert count == sum(max((z + rounded) // 2 + 1, 0) for z in range(1, 7))


@pytest.mark.parametrize(
    "ranges",
    [[(n, 0, 5)], [(q, -a, a)], [(i, 1, a), (n, i - 1, a)], [(n, Range(4, -1, -2))]],
    ids=str,
)
def test_an_index_must_keep_its_declared_sign(ranges):
    with pytest.raises(ValueError, match="is declared"):
        sum_over(1, *ranges)


def test_a_declared_sign_bounds_a_bare_index():
    assert sum_over(n, n, where=n <= 4) == 10 == sum_over(1, (i, 1, 4), (n, i, 4))


@pytest.mark.parametrize("module, kind", [("math", int), ("numpy", numpy.int64)])
@pytest.mark.parametrize(
    "ranges, loops",
    [
        ([(i, 1, a), (j, 3 * i, a)], lambda z: sum(max(z - 3 * u + 1, 0) for u in range(1, z + 1))),
        ([(i, 1, a), (j, 1, i), (k, 1, j)], lambda z: math.comb(z + 2, 3)),
        ([(i, Range(49, a + 1, 49))], lambda z: len(range(49, z + 1, 49))),
        ([(i, Range(0, a, 7)), (j, i, a)], lambda z: sum(z - u + 1 for u in range(0, z, 7))),
    ],
)
def test_a_compiled_count_is_exact(ranges, loops, module, kind):
    compiled = lambdify(a, sum_over(1, *ranges), module)
    assert [compiled(kind(z)) for z in range(200)] == [*map(loops, range(200))]


def test_compiled_levels_and_conditions():
    levels = lambdify(n, summation(sp.floor(log(k, 3)), (k, 1, n)), "math")
    assert [levels(z) - levels(z - 1) for z in (242, 243, 244)] == [4, 5, 5]
    for wave in (cos(2 * pi * k * top / n), sp.exp(2 * pi * sp.I * k * top / n)):
        assert lambdify((n, top), summation(wave, (k, 0, n - 1)), "mpmath")(7, 21) == 7


@pytest.mark.parametrize(
    "summand, limits, value",
    [
        (cos(pi * k / 3) / k**2, (k, 1, oo), pi**2 / 36),
        (x**k, (k, oo, 0), -1),
        ((k - sp.S.Half) ** Rational(-5, 2), (k, 0, oo), sp.zeta(2.5, 0.5) - sp.I * 2**2.5),
    ],
    ids=str,
)
def test_series(summand, limits, value):
    assert abs(summation(summand, limits).subs(x, sp.S.Half).evalf() - value).evalf() < 1e-12


@pytest.mark.parametrize(
    "summand",
    [
        2**k / (k - 50),
        1 / (2 * k - n),
        sp.sqrt(k) / (2**k - 8),
        k / log(k),
        1 / (k - q - 1),
        1 / (sp.sqrt(k) - 40),
    ],
    ids=str,
)
def test_no_expansion_across_a_pole(summand):
    with pytest.raises(ValueError, match="no value"):
        asymptotic(Sum(summand, (k, 1, n)), n)


def test_what_does_not_commute_is_added_up_or_stays():
    u, matrix = Symbol("u", commutative=False), sp.MatrixSymbol("M", 2, 2)
    v = Symbol("v", commutative=False)
    assert summation(u**k * v**k, (k, 1, b)) == Sum(u**k * v**k, (k, 1, b))
    assert summation(matrix**k, (k, 1, n)).has(Sum)
    picked = summation(sp.KroneckerDelta(k, b) * u**k * v * u**-k, (k, 1, n))
    assert [picked.subs({n: 3, b: y}) for y in (2, 4)] == [u**2 * v * u**-2, 0]
    powers = summation(sp.binomial(n, k) * v * u**k, (k, 0, n))
    assert powers.subs(n, 2).expand() == v + 2 * v * u + v * u**2
    assert summation(u**k, (k, 1, -2)) == -1 - 1 / u
    assert summation(k * matrix, (k, 1, n)).subs(n, 3) == 6 * matrix


def test_the_cases_for_a_pole_in_a_reversed_range_are_short():
    whole = Sum(x ** (j - i) * y**i, (j, i, count), (i, 0, top))
    found = summation(whole.function, *whole.limits)
    (_, test), *_ = found.args
    assert sp.count_ops(test) < 12 and not any(z.base == 0 for z in found.atoms(sp.Pow))
    for point in ({x: 0, y: 2, count: -3, top: -1}, {x: 0, y: 0, count: 2, top: 1}):
        assert found.subs(point).doit() == value_at(whole, point)


@pytest.mark.parametrize("f", [binomial(k, j), j * binomial(k, j) * x**k], ids=str)
def test_a_condition_on_an_index_stays_inside_its_sum(f):
    whole = Sum(f, (j, 1, k), (k, 1, count))
    found = summation(f, *whole.limits)
    assert found.free_symbols == whole.free_symbols
    assert found.subs({count: 3, x: 2}).doit() == value_at(whole, {count: 3, x: 2})


def test_an_empty_inner_sum_is_0_where_a_case_cancels_its_pole():
    f = x**j / ((k + x) * (k + x + 1))
    assert summation(f, (j, 0, k)).subs({x: 1}).subs({k: -1}) == 0
    found = summation(f, (j, 0, k), (k, -count, count)).subs({count: 1, x: 1}).doit()
    assert found == Rational(1, 2) + Rational(2, 6)

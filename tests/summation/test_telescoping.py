"""Rational, hypergeometric and harmonic sums: right from their first values on, and proved."""

from random import Random

import pytest
import sympy as sp
from sympy import Product, Sum, bernoulli, cos, factorial, fibonacci, harmonic, log, lucas, sin
from sympy import binomial as C
from truth import (
    Undefined,
    a,
    assert_equal,
    b,
    d,
    h,
    j,
    k,
    m,
    n,
    p,
    q,
    sample_points,
    value_at,
    x,
    y,
)

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F
from sympy_faulhaber import sum_recurrence, summation, verify
from sympy_faulhaber._summation import driver

f = sp.Function("f")


@pytest.fixture(autouse=True)
def without_sympy(monkeypatch):
    monkeypatch.setattr(driver, "by_sympy", lambda total: total)


def check(total):
    result, compared = summation(total.function, *total.limits), 0
    assert not result.has(Sum, sp.hyper, sp.gamma), result
    for point in sample_points(total, 14):
        try:
            want = value_at(total, point)
        except Undefined:
            continue
        got = value_at(result, point)
        assert got == want or abs(got.evalf(60, maxn=80) - want.evalf(60)) < 1e-25, (result, point)
        compared += 1
    assert compared and verify(total, result, timeout=120)


def polynomial(random, degree):
    return sum(random.randint(-3, 3) * k**e for e in range(degree)) + k**degree


@pytest.mark.parametrize("seed", range(12))
def test_random_telescoping_sums(seed):
    random = Random(seed)
    shapes = [factorial(k), C(2 * k, k), C(x, k), C(k + m, k), 1 / factorial(k + 1), harmonic(k)]
    shapes += [1 / (k + random.randint(1, 4)), 1 / (k**2 + 1), 1 / (2 * k + 1), harmonic(k) ** 2]
    first, second = random.sample(shapes, 2)
    g = polynomial(random, random.randint(0, 2)) * first * random.choice([1, 1, second, 2**k])
    difference = sp.factor(sp.combsimp(g.subs(k, k + 1) / g - 1)) * g
    if g.has(harmonic) or difference.has(sp.gamma):
        difference = sp.expand(sp.expand_func(g.subs(k, k + 1)) - g)
    check(Sum(difference, (k, random.randint(0, 2), n + 1)))


@pytest.mark.parametrize("seed", range(10))
def test_random_binomial_sums(seed):
    random = Random(seed)
    terms = [C(q, k), (-1) ** k * C(q, k), C(q, k) ** 2, C(q, k) * C(m, k), C(q, k) / (k + 1)]
    terms += [C(q, k) * 3**k, C(q + k, k) / 2**k]
    check(Sum(polynomial(random, random.randint(0, 2)) * random.choice(terms), (k, 0, q)))


@pytest.mark.parametrize("seed", range(24))
def test_random_waves(seed):
    random = Random(seed)
    wave = (sin, cos, sp.sinh, sp.cosh)[seed % 4]
    angle = random.choice([-2, -1, sp.S.Half, 3]) * k + random.choice([0, 1, -2, q])
    weights = [1, (-1) ** k, 2**k, C(q, k), (-1) ** k * C(q, k)]
    summand = random.choice([1, k, k - 2, k**2]) * random.choice(weights) * wave(angle)
    closed = summation(summand, (k, 0, q))
    assert not closed.has(Sum)
    for last in range(5):
        want = value_at(Sum(summand, (k, 0, q)), {q: last})
        assert abs(value_at(closed, {q: last}).evalf(50, maxn=80) - want.evalf(50)) < 1e-25


def test_a_denominator_without_real_roots():
    total = Sum(k / (k**4 + k**2 + 1), (k, a, b))
    closed = summation(total.function, *total.limits)
    assert not closed.has(Sum)
    assert_equal(closed, total)


def test_binomials_beside_an_absolute_value():
    total = Sum(C(2 * q, k) * abs(q - k), (k, 0, 2 * q))
    assert_equal(q * C(2 * q, q), total)
    assert verify(total, q * C(2 * q, q))


@pytest.mark.parametrize(
    "total",
    [
        Sum(C(k, a) * C(b - k, q), (k, 0, b)),
        Sum(sp.catalan(k) / 4**k, (k, 0, b)),
        Sum(log(a - k), (k, 1, m)),
        Sum((-1) ** k / ((k * m + 1) * (k - 3)), (k, m, n)),
        Sum(C(b, k) * x**k / (k + 1), (k, 0, b)),
    ],
    ids=str,
)
def test_integers_of_either_sign(total):
    assert_equal(summation(total.function, *total.limits), total, most=120)


@pytest.mark.parametrize(
    "total",
    [
        Sum(1 / (k * (k + m)), (k, 1, n)),
        Sum((k + 2) / (k**2 * (2 * k + 1)), (k, 1, n)),
        Sum(k / (k**4 + k**2 + 1), (k, 1, q)),
        Sum(k * factorial(k) + C(2 * k, k) / 4**k, (k, 0, n)),
        Sum(k**2 * C(3, k), (k, 0, q)),
        Sum(harmonic(k) * factorial(k - 1) / factorial(k), (k, 1, n)),
        Sum(C(2 * k, k) / C(2 * k + 2, k + 1), (k, 0, q)),
        Sum((-1) ** k * k**2 * C(q, k), (k, 0, q)),
        Sum(k * C(n, k) * x**k * y ** (n - k), (k, 0, n)),
        Sum(C(x, k) * C(y, q - k), (k, 0, q)),
        Sum((-1) ** k * C(2 * q, k) ** 3, (k, 0, 2 * q)),
        Sum(C(n - k, m) * C(k, p), (k, 0, n)),
        Sum(C(q - k, k), (k, 0, sp.floor(q / 2))),
        Sum((-1) ** (k + 1) * C(n, k) / k, (k, 1, n)),
        Sum(C(q, k) * fibonacci(k), (k, 0, q)),
        Sum(harmonic(k) / k, (k, 1, n)),
        Sum(harmonic(k) ** 3, (k, 1, n)),
        Sum(harmonic(j) / j, (j, 1, k), (k, 1, n)),
        Sum(C(k, m) * harmonic(k), (k, 1, n)),
        Sum(k * cos(k * x + 1), (k, 0, n)),
        Sum(sin(k * x) ** 2, (k, 1, n)),
        Sum(C(q, k) * cos(k * x), (k, 0, q)),
        Sum(1 / ((k + x) * (k + y + 1)), (k, 1, n)),
        Sum(sin(k) / 2**k, (k, 1, n)),
        Sum(k * fibonacci(2 * k), (k, 0, n)),
        Sum((-1) ** k * fibonacci(k) * lucas(k + 1), (k, 1, n)),
        Sum(log(2 * k + 1), (k, 1, n)),
        Sum(1 / (sp.sqrt(k) + sp.sqrt(k + 1)), (k, 1, n)),
        Sum(C(p + 1, j) * F(j, n), (j, 0, p)),
        Sum(C(n, k) * bernoulli(k) * 2 ** (n - k), (k, 0, n)),
        Sum(1 / (k * (n - k)), (k, 1, n - 1)),
        Sum(1 / (n**2 - k**2), (k, 0, n - 1)),
        Sum(harmonic(n - k) / k, (k, 1, n)),
        Sum((-1) ** k * C(q, k) ** 2, (k, 0, q)),
        Sum((-1) ** k / C(q, k), (k, 0, q)),
        Sum(C(q, 3 * k), (k, 0, q)),
        Sum(C(4 * q, 4 * k), (k, 0, q)),
        Sum(C(k, q) * C(n - k, m - 1), (k, 0, n)),
        Sum(C(b, k) * C(a, k), (k, 0, b)),
        Sum((-1) ** k * C(2 * q, q - k), (k, 0, q)),
        Sum((-1) ** k * C(m + k, k) * C(n, k), (k, 0, n - 1)),
        Sum(C(q, k) * bernoulli(k), (k, 0, q - 1)),
        Sum(log(1 + 1 / k), (k, 1, b)),
        Sum(log(2 * k + 1), (k, 0, b)),
        Sum((-1) ** k * C(q, k) * sp.cosh(k), (k, 0, q)),
        Sum((-1) ** k * k * C(n, k) * sp.sinh(1 - k), (k, 0, n)),
        Sum(n * C(n - k, k) / (n - k), (k, 0, sp.floor(n / 2))),
        Sum(C(n, k) * cos((n - 2 * k) * x), (k, 0, n)),
        Sum(log(2**k * k), (k, 1, n)),
        Sum(harmonic(k, m) / k**m, (k, 1, n)),
        Sum(j**p * k**p, (j, 1, k - 1), (k, 1, n)),
        Sum((-1) ** k * C(q - k, k), (k, 0, q)),
        Sum(C(q, k) * sp.rf(x, k) * sp.rf(y, q - k), (k, 0, q)),
        Sum(C(q, k) * C(k, m), (k, m, q)),
        Sum(C(q, k) * C(q, k + m), (k, 0, q)),
        Sum(C(q, k) * C(k, j), (j, 0, k), (k, 0, q)),
        Sum(C(q, k) * sp.exp(k * x), (k, 0, q)),
        Sum(C(q, k) * sin(x) ** k * cos(x) ** (q - k), (k, 0, q)),
        Sum(fibonacci(k) ** 3, (k, 1, n)),
        Sum((-1) ** k * cos(k * x), (k, 0, n)),
        Sum((-1) ** k * k * sp.sinh(k * x + 1), (k, 0, n)),
        Sum(sin(k * x) * cos(k * y), (k, 1, n)),
        Sum(sin(k) * sp.cosh(2 * k), (k, 1, n)),
        Sum(k * sin(2 * sp.pi * k / (n + 1)), (k, 1, n)),
        Sum(k * log(1 + 1 / k), (k, 1, n)),
        Sum(log(2 * n - 2 * k + 1), (k, 1, n)),
        Sum(1 / ((k + 1) * sp.sqrt(k) + k * sp.sqrt(k + 1)), (k, 1, n)),
        Sum(C(n, k) * bernoulli(k, x), (k, 0, n - 1)),
        Sum(C(q, k) * sp.euler(k, x), (k, 0, q)),
        Sum(C(2 * n, 2 * k) * bernoulli(2 * k), (k, 0, n - 1)),
        Sum(harmonic(k) * harmonic(n - k), (k, 0, n)),
        Sum(C(3 * k + 1, k) / (3 * k + 1) * C(3 * (q - k), q - k), (k, 0, q)),
        Sum((-1) ** k * C(x - k, k) * C(x - 2 * k, q - k), (k, 0, q)),
        Sum((-1) ** (k + 2 * m) * C(k + m, m) * C(n + 1, k + m + 1), (k, 0, n - m)),
        Sum(k * sp.Product(2 * j, (j, 1, k)) + sp.Product(2 * j, (j, 1, k)) / 2, (k, 1, n)),
        Sum(sp.Product((2 * j - 1) / (2 * j), (j, 1, k)), (k, 1, n)),
        Sum(k**2 * x**k / factorial(k), (k, 2, n + 1)),
        Sum(sp.ff(q, k) / 2**k, (k, 0, q)),
    ],
    ids=str,
)
def test_closed_and_proved(total):
    check(total)


def test_results_look_as_a_book_prints_them():
    assert summation(C(n, k) ** 2, (k, 0, n)) == C(2 * n, n)
    assert summation(C(x, k) * C(y, n - k), (k, 0, n)) == C(x + y, n)
    assert summation((-1) ** k * k * C(n, k), (k, 0, n)) == sp.Piecewise(
        (-1, sp.Eq(n, 1)), (0, True)
    )
    assert summation(f(k + 2) - f(k), (k, 1, n)) == f(n + 2) + f(n + 1) - f(2) - f(1)
    assert summation((-1) ** k * (f(k) + f(k - 1)), (k, 1, n)) == (-1) ** n * f(n) - f(0)
    assert summation(C(q, 3 * k), (k, 0, q)) == 2**q / 3 + 2 * cos(sp.pi * q / 3) / 3
    assert summation(C(q, k) * sp.euler(k, x), (k, 0, q)) == sp.euler(q, x + 1)
    assert summation(C(q, k) * lucas(k), (k, 0, q)) == lucas(2 * q)
    assert summation(C(q, k) * fibonacci(k + 3), (k, 0, q)) == fibonacci(2 * q + 3)
    assert summation(x**k * (x * f(k + 1) - f(k)), (k, 0, n)) == x ** (n + 1) * f(n + 1) - f(0)
    assert summation(log(n - k), (k, 0, n - 1)) == log(factorial(n))
    assert summation(cos(x + 2 * sp.pi * k / (n + 1)), (k, 0, n)) == 0


@pytest.mark.parametrize("step, wave", [(sp.pi, cos), (3 * sp.pi, sin), (sp.I * sp.pi, sp.cosh)])
def test_an_alternating_wave_that_stands_still(step, wave):
    closed = summation((-1) ** k * k * wave(k * x + 1), (k, 0, n))
    assert sp.simplify(closed.subs({x: step, n: 4}) - 10 * wave(1)) == 0


def test_the_power_sums_of_girard_and_waring():
    summand = n * C(n - k, k) / (n - k) * (x + y) ** (n - 2 * k) * (-x * y) ** k
    assert summation(summand, (k, 0, sp.floor(n / 2))) == x**n + y**n


def test_chu_and_vandermonde_in_rising_factorials():
    total = Sum(sp.rf(-q, k) * sp.rf(x, k) / (sp.rf(y, k) * factorial(k)), (k, 0, q))
    assert verify(total, sp.rf(y - x, q) / sp.rf(y, q), timeout=120)
    check(total)


def test_a_pole_in_the_range_is_not_summed_over():
    total = Sum(1 / ((k - 7) * (k - 8)), (k, 1, n))
    result = summation(total.function, *total.limits)
    assert result.subs(n, 20) is sp.nan and result.subs(n, 6) == value_at(total, {n: 6})


def test_a_pole_outside_the_range_leaves_the_value():
    assert summation(1 / (k**2 - x**2), (k, 1, n)).subs({n: 1, x: -2}) == sp.Rational(-1, 3)


def test_a_count_of_either_sign_has_a_case_where_it_is_negative():
    total = Sum(C(j, k), (k, 0, j))
    result = summation(total.function, *total.limits)
    assert [value_at(result, {j: t}) for t in (3, -1, -3)] == [8, 0, 0]


@pytest.mark.parametrize("summand", [factorial(k), 1 / (k**2 + 1), C(n, k) ** 3, k**k], ids=str)
def test_what_has_no_closed_form_stays(summand):
    assert summation(summand, (k, 1, n)) == Sum(summand, (k, 1, n))


@pytest.mark.parametrize(
    "lhs, rhs",
    [
        (F(p, n), Sum(C(p + 1, j) * bernoulli(j) * n ** (p + 1 - j), (j, 0, p)) / (p + 1)),
        (Sum((-1) ** (p - j) * C(p + 1, j) * F(j, n), (j, 0, p)), n ** (p + 1)),
        (A(p, n, h + d, d), Sum(C(p, j) * h ** (p - j) * d**j * F(j, n), (j, 0, p))),
        (Sum(C(n, k) ** 3, (k, 0, n)), Sum(C(n, k) ** 2 * C(2 * k, n), (k, 0, n))),
        (Product(1 - 1 / k**2, (k, 2, n)), (n + 1) / (2 * n)),
        (Product(x + k, (k, 0, n - 1)), sp.rf(x, n)),
        (Product(1 + n / k, (k, 2, n)), sp.catalan(n)),
        (Product(n + k, (k, 1, n)), 2**n * Product(2 * k - 1, (k, 1, n))),
        (Product(k / (n + 1 - k), (k, 1, n)), 1),
        (Product(x + k, (k, 0, b - 1)), sp.rf(x, b)),
        (
            F(p, n) - n**p / 2,
            Sum(C(p + 1, 2 * j) * bernoulli(2 * j) * n ** (p + 1 - 2 * j), (j, 0, sp.floor(p / 2)))
            / (p + 1),
        ),
        (
            Sum(C(p + 1, j) * d ** (p + 1 - j) * A(j, n, h, d), (j, 0, p)),
            (h + n * d) ** (p + 1) - h ** (p + 1),
        ),
        (Sum((-1) ** k * C(q, k) * C(x + k, m), (k, 0, q)), (-1) ** q * C(x, m - q)),
        (
            Sum(1 / (fibonacci(k) * fibonacci(k + 2)), (k, 1, n)),
            1 - 1 / (fibonacci(n + 1) * fibonacci(n + 2)),
        ),
        (Sum(sp.exp(2 * sp.pi * sp.I * k / (n + 1)), (k, 0, n)), 0),
        (Sum(sin(2 * sp.pi * k / n), (k, 0, n - 1)), 0),
        (sp.euler(q, x) + sp.euler(q, x + 1), 2 * x**q),
        (2 * Sum((-1) ** k * k**p, (k, 1, n)), (-1) ** n * sp.euler(p, n + 1) + sp.euler(p, 0)),
    ],
    ids=str,
)
def test_classical_identities(lhs, rhs):
    assert verify(lhs, rhs, timeout=120)
    assert verify(lhs, rhs + C(n + q, 4), timeout=20).status == "refuted"


@pytest.mark.parametrize(
    "total, order",
    [
        (Sum(C(q, k) ** 2 * C(q + k, k) ** 2, (k, 0, q)), 2),
        (Sum(C(q, k) ** 3, (k, 0, q)), 2),
        (Sum(C(3 * q, k), (k, 0, q)), 1),
        (Sum(1 / C(q, k), (k, 0, q)), 1),
        (Sum(factorial(k), (k, 0, q)), 1),
        (Sum(C(q, k) ** 6, (k, 0, q)), 3),
        (Sum(C(q + 1, 6 * k), (k, 0, q + 1)), 5),
    ],
    ids=str,
)
def test_recurrences(total, order):
    equation = sum_recurrence(total, f(q))
    assert equation.atoms(f) == {f(q + i) for i in range(order + 1)}
    sides = (side.replace(f, lambda at: total.subs(q, at)) for side in equation.args)
    left, right = sides
    assert_equal(right, left)


def test_no_recurrence():
    assert sum_recurrence(Sum(k**n, (k, 0, n)), f(n)) is None
    for args, error in [((n, f(n)), TypeError), ((Sum(k, (k, 0, n)), n), TypeError)]:
        with pytest.raises(error):
            sum_recurrence(*args)
    with pytest.raises(ValueError, match="no free symbol"):
        sum_recurrence(Sum(k, (k, 0, n)), f(m))


@pytest.mark.parametrize(
    "summand",
    [
        lambda j, top, z: j * C(top, j) * z**j,
        lambda j, top, z: j**2 * C(top, j) * z**j,
        lambda j, top, z: C(top, j) * z**j / (j + 1),
        lambda j, top, z: C(2 * top, j),
        lambda j, top, z: j * C(2 * top, j),
        lambda j, top, z: C(top, 2 * j),
        lambda j, top, z: C(top, 2 * j + 1),
        lambda j, top, z: C(top - j, j),
    ],
)
def test_first_values_and_special_parameters(summand):
    top, z = sp.Symbol("top", integer=True, nonnegative=True), sp.Symbol("z")
    closed = summation(summand(k, top, z), (k, 0, top))
    assert not closed.has(sp.Sum)
    for last in range(6):
        for value in map(sp.Integer, (-1, 0, 1, 3)):
            terms = sum(summand(j, last, value) for j in range(last + 1))
            assert closed.subs({top: last, z: value}) == terms

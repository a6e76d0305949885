from random import Random

import mpmath
import pytest
from sympy import (
    Abs,
    Catalan,
    E,
    Piecewise,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    atan,
    atanh,
    bernoulli,
    binomial,
    cos,
    coth,
    exp,
    factorial,
    fibonacci,
    harmonic,
    lambdify,
    log,
    oo,
    pi,
    re,
    sin,
    sqrt,
    symbols,
    zeta,
)

from sympy_faulhaber import verify
from sympy_faulhaber._kernel.terms import INDEX, replace
from sympy_faulhaber._numerics.tails import tail
from sympy_faulhaber._translation.trees import Dictionary
from sympy_faulhaber._verification.claims import Reading
from sympy_faulhaber._verification.trial import Trial

k, j = symbols("k j", integer=True)
a, x = symbols("a x")
m, t = Symbol("m", integer=True, positive=True), Symbol("t", positive=True)
INSIDE = Abs(x) < 1

PROVED = [
    (1 / (k * (k + 1) * (k + 3)), 1, Rational(7, 36), True),
    (1 / (k * (2 * k - 1)), 1, 2 * log(2), True),
    ((-1) ** k / (2 * k + 1), 0, pi / 4, True),
    ((-1) ** k / (2 * k + 1) ** 2, 0, Catalan, True),
    (1 / (2 * k - 1) ** 4, -oo, pi**4 / 48, True),
    (1 / k ** (2 * m), 1, -bernoulli(2 * m) * (-4 * pi**2) ** m / 2 / factorial(2 * m), True),
    (1 / ((k + a) * (k + a + 1)), 0, 1 / a, True),
    (k ** (-t - 1), 1, zeta(t + 1), True),
    (k**2 / 3**k, 0, Rational(3, 2), True),
    (exp(-t * k), 0, 1 / (1 - exp(-t)), True),
    (k * x**k, 0, x / (1 - x) ** 2, INSIDE),
    (x**k / k, 1, -log(1 - x), INSIDE),
    (binomial(a, k) * x**k, 0, (1 + x) ** a, INSIDE),
    (k * binomial(k + m - 1, k) * x**k, 0, m * x / (1 - x) ** (m + 1), INSIDE),
    (k * (k - 1) * x**k / factorial(k), 0, x**2 * exp(x), True),
    (k**4 / factorial(k), 0, 15 * E, True),
    ((-1) ** k * x ** (2 * k + 1) / factorial(2 * k + 1), 0, sin(x), True),
    ((-9) ** k / factorial(2 * k), 0, cos(3), True),
    (x ** (2 * k + 1) / (2 * k + 1), 0, (log(1 + x) - log(1 - x)) / 2, INSIDE),
    (fibonacci(k) / 3**k, 0, Rational(3, 5), True),
    (k**-a, 1, zeta(a), re(a) > 1),
    (x**k / factorial(k), 2, exp(x) - 1 - x, True),
    (harmonic(k) / (k * (k + 1)), 1, pi**2 / 6, True),
    (binomial(2 * k, k) / 4**k / (k + 1), 0, 2, True),
    ((-1) ** k / (2 * k + 1) ** 3, 0, pi**3 / 32, True),
    ((3 * k + 1) ** -3, -oo, 4 * sqrt(3) * pi**3 / 243, True),
    (1 / (k**2 + 4), 0, (1 + 2 * pi * coth(2 * pi)) / 8, True),
    (1 / ((2 * k + 1) * 5**k), 0, sqrt(5) * atanh(1 / sqrt(5)), True),
    ((-1) ** k * x ** (2 * k + 1) / (2 * k + 1), 0, atan(x), INSIDE),
    (x ** (2 * k) / k, 1, -log(1 - x) - log(1 + x), INSIDE),
    (t**k, 0, 1 / (1 - t), t**2 < 1),
    (cos(k * t) / 3**k, 0, (9 - 3 * cos(t)) / (10 - 6 * cos(t)), True),
    (1 / ((k + 1) * sqrt(k) + k * sqrt(k + 1)), 9, Rational(1, 3), True),
    (sqrt(k + 2) - 2 * sqrt(k + 1) + sqrt(k), 1, 1 - sqrt(2), True),
    (log(1 - 1 / k**2), 2, -log(2), True),
    (binomial(2 * k, k) / 5**k, 0, sqrt(5), True),
    (binomial(k, m) / 3**k, 0, 3 / 2 ** (m + 1), True),
    (1 / factorial(4 * k), 0, (cos(1) + (E + 1 / E) / 2) / 2, True),
]
UNPROVED = [
    (harmonic(k) / k**3, 1, pi**4 / 72, True),
    (sin(k) / k, 1, (pi - 1) / 2, True),
]


def names(case):
    return str(case[0])


@pytest.mark.parametrize("case", PROVED, ids=names)
def test_proved(case):
    summand, first, value, where = case
    verdict = verify(Sum(summand, (k, first, oo)), value, where=where, timeout=60)
    assert verdict.status == "proved" and "converges" in str(verdict.proof)


@pytest.mark.parametrize("case", PROVED + UNPROVED, ids=names)
def test_a_small_error_is_refuted_and_would_not_be_proved(case):
    summand, first, value, where = case
    sides = Sum(summand, (k, first, oo)), value + Rational(1, 10**9)
    verdict = verify(*sides, where=where, timeout=60)
    assert verdict.status == "refuted" and 5e-10 < float(verdict.reason.split()[-1]) < 2e-9
    assert Trial(Reading(*sides, [S(where)]), 60).prove() is None


@pytest.mark.parametrize("case", UNPROVED, ids=names)
def test_an_undecided_verdict_counts_the_digits(case):
    verdict = verify(Sum(case[0], (k, case[1], oo)), case[2], timeout=60)
    assert verdict.status == "undecided"
    assert int(verdict.reason.split("agree to ")[1].split()[0]) >= 25


@pytest.mark.parametrize(
    "lhs, rhs, words",
    [
        (Sum(k, (k, 1, oo)), Rational(-1, 12), "diverges"),
        (Sum(2**k, (k, 0, oo)), -1, "diverges"),
        (Product(Sum(2**-j, (j, k, oo)), (k, 0, m)), 2 ** (m + 1 - m * (m + 1) / 2), "a product"),
        (Sum((-1) ** k, (k, 0, oo)), S.Half, "limit"),
        (Sum(x**k, (k, 0, oo)), 1 / (1 - x), "Abs(x) < 1"),
        (Sum(k**-a, (k, 1, oo)), zeta(a), "converge"),
        (Sum(1 / k, (k, 1, oo)), Sum(1 / j, (j, 1, oo)), "diverges"),
        (Sum(1 / (2 * k + 1), (k, -oo, oo)), 0, "diverges"),
        (Sum(1 / ((k - 3) * (k - 2)), (k, 0, oo)), Rational(-1, 3), "no value"),
        (Sum(1 / ((k - 10**6) * (k - 10**6 + 1)), (k, 0, oo)), Rational(-1, 10**6), "no point"),
    ],
    ids=str,
)
def test_convergence_is_never_assumed(lhs, rhs, words):
    verdict = verify(lhs, rhs, timeout=60)
    assert verdict.status == "undecided" and words in verdict.reason


@pytest.mark.parametrize(
    "limits, value",
    [
        ([(j, k, oo), (k, 0, oo)], Rational(75, 56)),
        ([(j, 0, oo), (k, 0, oo)], Rational(15, 8)),
        ([(j, k, oo), (k, 0, m)], Rational(75, 56) * (1 - Rational(1, 15) ** (m + 1))),
    ],
    ids=str,
)
def test_a_series_inside_another_sum(limits, value):
    whole = Sum(1 / (3**k * 5**j), *limits)
    assert verify(whole, value).status == "proved"
    assert Trial(Reading(whole, value + 1, [])).prove() is None


def test_an_inner_series_must_converge_at_each_index():
    whole, formal = Sum(k**j, (j, 0, oo), (k, 2, m + 1)), -harmonic(m)
    assert Trial(Reading(whole, formal, [])).prove() is None


def test_a_late_term_is_not_overlooked():
    late = Piecewise((1, k > 10**5), (0, True)) / k**2
    assert "could not take the limit" in verify(Sum(2**-k + late, (k, 1, oo)), 1).reason
    rest = zeta(2, 10**5 + 1, evaluate=False)
    verdict = verify(Sum(2**-k + late, (k, 1, oo)), 1 + rest, timeout=60)
    assert "could not take the limit" in verdict.reason


@pytest.mark.parametrize("seed", range(30))
def test_the_enclosure_of_a_tail_holds_the_difference_of_two_others(seed):
    """The tails from 30 and from 200 differ by the terms between, which mpmath adds up."""
    random = Random(seed)
    c, d = (Rational(random.randint(1, 6), random.randint(2, 3)) for _ in "cd")
    factor = random.choice([1, log(k + c), harmonic(k), sin(c * k), (-1) ** k, harmonic(2 * k, 2)])
    summand = factor * random.choice(
        [
            1 / (k**2 + c * k + d),
            1 / (k * sqrt(k + c)),
            1 / (k + c) - 1 / (k + d + 7),
            (1 + c / k) ** k / k**2,
            binomial(2 * k, k) / 4**k / (k + c),
            k**2 * Rational(4, 5) ** k * cos(1 / k),
            c**k / factorial(k),
            1 / (2**k + d),
        ]
    )
    dictionary = Dictionary()
    body = replace(dictionary.term(summand), {dictionary.variables[k].generators[0]: INDEX.term})
    with mpmath.workdps(70):
        term = lambdify(
            k, summand.rewrite(zeta) if summand.has(harmonic(2 * k, 2)) else summand, "mpmath"
        )
        between = mpmath.fsum(term(mpmath.mpf(i)) for i in range(30, 200))
        near, far = (tail(body, start, depth).real for start, depth in ((30, 5), (200, 9)))
        low, high, middle = (mpmath.mpf(each) for each in (near.a, near.b, far.mid))
        slack = mpmath.mpf(far.delta.b)
        assert low - slack <= between + middle <= high + slack and high - low < 0.1

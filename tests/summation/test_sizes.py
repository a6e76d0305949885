"""Summands of high degree, and with floats."""

import cmath
import math
from fractions import Fraction

import pytest
from sympy import I, Rational, Sum, Symbol, cos, exp, harmonic, sin, symbols

from sympy_faulhaber import summation

k, n = symbols("k n", integer=True)
x = Symbol("x")


@pytest.mark.parametrize(
    "factor", [(-1) ** k, 2**k, x**k, x**-k * 3**k, harmonic(k), (n - k) ** 40], ids=str
)
@pytest.mark.parametrize("first", [0, 1, 2])
def test_a_high_degree(factor, first):
    summand, point = (k**40 + k) * factor, {n: 5, x: Rational(2, 7)}
    wanted = sum(summand.subs(k, j).subs(point) for j in range(first, 6))
    assert summation(summand, (k, first, n)).subs(point) == wanted


@pytest.mark.parametrize(
    "summand",
    [k**30000 * 2**k, (k + 1) ** 30000 * (k + 2) ** 30000, k**9000 * sin(k), k**9000 * harmonic(k)],
    ids=str,
)
def test_an_oversized_summand_is_left(summand):
    assert summation(summand, (k, 1, n)) == Sum(summand, (k, 1, n))


@pytest.mark.parametrize(
    "summand, term",
    [
        (k**2 * 1.0001**k, lambda j: j**2 * Fraction(1.0001) ** j),
        (k**6 * 0.999999**k, lambda j: j**6 * Fraction(0.999999) ** j),
        (k**3 * exp(1e-7 * k), lambda j: j**3 * math.exp(1e-7 * j)),
        (k**2 * sin(1e-5 * k), lambda j: j**2 * math.sin(1e-5 * j)),
        ((k + 0.1) ** 40 / 7, lambda j: (j + Fraction(0.1)) ** 40 / 7),
        (1 - cos(1e-8 * k), lambda j: 2 * math.sin(1e-8 * j / 2) ** 2),
        (exp(1e-17 * k) - 1, lambda j: math.expm1(1e-17 * j)),
        (1e-30 * k**40, lambda j: Fraction(1e-30) * j**40),
    ],
    ids=lambda each: "" if callable(each) else str(each),
)
def test_a_float_keeps_the_digits_that_cancel(summand, term):
    closed = summation(summand, (k, 1, n))
    for count in (1, 2, 10):
        assert math.isclose(
            closed.subs(n, count), sum(map(term, range(1, count + 1))), rel_tol=1e-13
        )


def test_a_float_shift_far_from_zero():
    assert math.isclose(summation((k - 50.5) ** 20, (k, 50, n)).subs(n, 51), 2**-19, rel_tol=1e-13)


def test_a_complex_float_ratio():
    value = complex(summation(k**2 * exp(1e-7 * I * k), (k, 1, n)).subs(n, 10))
    assert abs(value - sum(j**2 * cmath.exp(1e-7j * j) for j in range(11))) < 1e-11


def test_it_gains_none_where_nothing_cancels():
    assert str(summation(0.5 * k, (k, 1, n))) == "0.25*n**2 + 0.25*n"

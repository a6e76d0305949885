"""Work is counted: no answer depends on a clock or on the caches, and every call ends."""

import time
from fractions import Fraction

import pytest
import sympy as sp
from sympy import Sum, binomial, factorial, harmonic
from truth import k, n, x

from sympy_faulhaber import LimitError, size_limits, sum_over, summation, verify
from sympy_faulhaber._kernel import budget

SQUARES = Sum(binomial(n, k) ** 2, (k, 0, n))


def steps_of(call):
    with budget.attempt(10**9):
        call()
        return budget.spent()


@pytest.mark.parametrize(
    "call",
    [
        lambda: verify(SQUARES, binomial(2 * n, n)),
        lambda: verify(Sum(k * x**k, (k, 0, n)), x),
        lambda: summation(k * harmonic(k), (k, 1, n)),
        lambda: summation((-1) ** k * k**2, (k, 1, n)),
    ],
)
def test_the_charges_are_the_same_whatever_the_caches_hold(call):
    sp.core.cache.clear_cache()
    assert steps_of(call) == steps_of(call) > 0


def test_no_clock_is_read_without_a_timeout(monkeypatch):
    for name in ("thread_time", "process_time"):
        monkeypatch.delattr(time, name)
    monkeypatch.delattr(budget, "monotonic")
    assert verify(SQUARES, summation(SQUARES.function, *SQUARES.limits))


def test_the_limit_on_work():
    with size_limits(work=300):
        assert "size_limits(work=" in verify(SQUARES, binomial(2 * n, n)).reason
        assert verify(SQUARES, binomial(2 * n, n), timeout=60)
        assert summation(SQUARES.function, *SQUARES.limits) == SQUARES
    with size_limits(work=10), pytest.raises(LimitError, match="work"):
        sum_over(1, (k, 1, n), (x, 3 * k, n))


def test_an_attempt_catches_only_its_own_end():
    with budget.attempt(10) as outer, budget.attempt(100) as inner:
        budget.spend(50)
    assert outer.ran_out and not inner.ran_out


def test_a_rational_sum_with_a_double_pole():
    whole = Sum(k / ((2 * k - 3) * (3 * k + 2) ** 2), (k, 1, n))
    closed = summation(whole.function, *whole.limits)
    assert not closed.has(Sum)
    assert abs(closed.subs(n, 7) - sum(whole.function.subs(k, j) for j in range(1, 8))).n() < 1e-20


def test_a_claim_with_many_fractions():
    fractions = sum(sp.S.One / j - 1 / (n + j) for j in range(1, 41))
    assert verify(Sum(40 / (k * (k + 40)), (k, 1, n)), fractions)


def test_a_long_range_goes_through_the_closed_form():
    assert summation(1 / (k * (k + 1)), (k, 1, 10**9)) == 1 - sp.Rational(1, 10**9 + 1)


@pytest.mark.parametrize("summand", [k**k, 1 / factorial(k)], ids=str)
def test_or_is_left(summand):
    assert summation(summand, (k, 1, 20_000)) == Sum(summand, (k, 1, 20_000))


def test_a_long_sum_of_fractions():
    found = summation(1 / (k**2 + 1), (k, 1, 1500))
    assert found == sum(Fraction(1, j * j + 1) for j in range(1, 1501))

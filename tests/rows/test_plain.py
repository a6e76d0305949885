from fractions import Fraction

import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Integer, bernoulli
from truth import plain_sum

from sympy_faulhaber import LimitError, power_sum, size_limits

small = st.integers(-20, 20)
fractions = st.fractions(-9, 9, max_denominator=6)
smooth = st.tuples(st.integers(0, 70), st.integers(0, 9), st.integers(1, 400)).map(
    lambda e: 2 ** e[0] * 3 ** e[1] * e[2]
)


@settings(max_examples=200)
@given(st.integers(0, 40), st.integers(-90, 90), small | fractions, small | fractions)
def test_values(power, count, start, step):
    value = power_sum(power, count, start, step)
    assert value == plain_sum(power, count, start, step)
    assert type(value) is (int if start.denominator == step.denominator == 1 else Fraction)


@settings(max_examples=300)
@given(st.integers(0, 60), st.integers(-300, 300), small, small, st.integers(1, 200) | smooth)
def test_any_modulus(power, count, start, step, modulus):
    assert (
        power_sum(power, count, start, step, mod=modulus)
        == plain_sum(power, count, start, step) % modulus
    )
    assert power_sum(power, count, mod=modulus) == plain_sum(power, count) % modulus


@given(st.integers(0, 30), st.integers(-(10**30), 10**30), smooth)
def test_huge_counts_against_bernoulli_polynomials(power, count, modulus):
    want = int((bernoulli(power + 1, Integer(count + 1)) - bernoulli(power + 1, 1)) / (power + 1))
    assert power_sum(power, count) == want
    assert power_sum(power, count, mod=modulus) == want % modulus


def test_a_high_power_of_few_terms_needs_no_row():
    with size_limits(exponent=10):
        assert power_sum(10**5, 3, 2, 3) == 2**10**5 + 5**10**5 + 8**10**5
    assert power_sum(10**30, 2, mod=1001) == (1 + pow(2, 10**30, 1001)) % 1001


def test_a_huge_exponent_with_a_small_modulus():
    period = sum(pow(t, 10**18, 360) for t in range(360))
    assert power_sum(10**18, 360 * 10**20 + 1, mod=360) == (period * 10**20 + 1) % 360


def test_numpy_integers_do_not_wrap():
    value = power_sum(numpy.int8(20), numpy.int64(1000), numpy.uint8(200), numpy.int16(3))
    assert type(value) is int and value == plain_sum(20, 1000, 200, 3)


def test_fractions_modulo_m():
    assert power_sum(2, 3, Fraction(1, 2), Fraction(1, 3), mod=7) * 36 % 7 == 83 % 7
    with pytest.raises(ValueError, match=r"1/2 has no value modulo 10: 2 has no inverse"):
        power_sum(2, 3, Fraction(1, 2), mod=10)


@pytest.mark.parametrize(
    "args, options, error, words",
    [
        ((2.0, 3), {}, TypeError, r"2.0 \(float\)"),
        ((2, "3"), {}, TypeError, "'3'"),
        ((True, 3), {}, TypeError, "True"),
        ((2, 3, 0.5), {}, TypeError, "start h"),
        ((2, 3), {"mod": 0}, ValueError, "modulus must be 1 or more, not 0"),
        ((10**9, 10**9), {}, LimitError, "digits"),
        ((10**5, 10**9), {}, LimitError, "exponent is 100000"),
        ((10**9, 10**8), {"mod": 10**9 + 7}, LimitError, "100000000"),
    ],
)
def test_refusals(args, options, error, words):
    with pytest.raises(error, match=words):
        power_sum(*args, **options)

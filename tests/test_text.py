from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sympy_faulhaber import LimitError, power_sum, size_limits
from sympy_faulhaber._text import brief, digits, read_digits


@given(st.integers(2, 99), st.integers(0, 9000), st.integers(-1, 1))
def test_long_integers(base, exponent, offset):
    number = base**exponent + offset
    assert (
        digits(number) == f"{Decimal(number):f}"
        and digits(-number - 1) == f"{Decimal(-number - 1):f}"
    )
    assert read_digits(f"{Decimal(number):f}") == number


def test_messages_stay_on_one_short_line():
    assert all(len(brief(value)) <= 60 for value in (10**5000, 10**10**5, "x\n" * 999))


def test_limits_come_back_after_the_block():
    with size_limits(exponent=5), pytest.raises(LimitError, match="6, past the limit of 5"):
        power_sum(6, 100)
    assert power_sum(6, 100) == sum(t**6 for t in range(101))
    with pytest.raises(TypeError, match="exponent"), size_limits(exponent="5"):
        pass

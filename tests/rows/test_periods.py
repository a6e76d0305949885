from fractions import Fraction
from math import gcd
from random import Random

import pytest
from sympy import QQ

from sympy_faulhaber import LimitError, power_sum
from sympy_faulhaber._rows import periods

PRIME = 10**9 + 7


@pytest.mark.parametrize("seed", range(10))
def test_any_exponent_agrees_with_the_terms(seed, monkeypatch):
    random = Random(seed)
    monkeypatch.setattr(periods, "_FEW", random.choice([0, 2000]))
    for _ in range(150):
        m = random.choice([1, 2, 8, 9, 49, 101, 125, 360, 1009, 2**7 * 27, 13**3, 101 * 103])
        p = random.choice([-1, -2, -100, -(10**20), 1, 2, 3, 100, 1008, 10**20, 3**50])
        n, h, d = (
            random.randint(-150, 400),
            random.randint(-9, 9),
            random.choice([1, 2, -3, 6, 7, m]),
        )
        bases = [h + k * d for k in range(min(n, 0), max(n, 0))]
        if p < 0 and any(gcd(x, m) > 1 for x in bases):
            with pytest.raises(ValueError, match="no inverse"):
                power_sum(p, n, h, d, mod=m)
        else:
            wanted = sum(pow(x, p, m) for x in bases) * (1 if n > 0 else -1) % m
            assert power_sum(p, n, h, d, mod=m) == wanted, (p, n, h, d, m)


def test_whole_periods_are_not_added_up():
    assert power_sum(PRIME - 1, PRIME - 1, mod=PRIME) == PRIME - 1
    assert power_sum(-1, PRIME - 3, mod=PRIME) == (1 + pow(2, -1, PRIME)) % PRIME
    assert power_sum(10**8, 5 * PRIME + 2, mod=PRIME) == 1 + pow(2, 10**8, PRIME)
    assert power_sum(10**18, 2**70 + 3, mod=2**64) == (1 + pow(3, 10**18, 2**64)) % 2**64
    with pytest.raises(LimitError):
        power_sum(10**8, PRIME // 2, mod=PRIME)


def test_negative_exponents_exactly():
    assert power_sum(-2, 3, QQ(1, 2), -2) == 4 + Fraction(4, 9) + Fraction(4, 49)
    with pytest.raises(ValueError, match="0 to the power -1"):
        power_sum(-1, 5, -2)

"""Guards and floors in `summation`: right by Karr's convention, and proved."""

import pytest
import sympy as sp
from sympy import Abs, Eq, Max, Min, Mod, Ne, Piecewise, S, Sum, ceiling, floor, harmonic, log, oo
from truth import a, assert_equal, b, i, j, k, m, n, q

from sympy_faulhaber import summation, verify


@pytest.mark.parametrize(
    "total",
    [
        Sum(Piecewise((k, k < m), (1, Eq(k, m)), (0, True)), (k, a, b)),
        Sum(Piecewise((k**2, Ne(k, 2) & (k <= 4)), (3, True)), (k, 1, b)),
        Sum(Piecewise((i, Eq(i, j)), (0, True)), (i, 1, n), (j, 1, m)),
        Sum(sp.KroneckerDelta(2 * k, a) * k, (k, 0, n)),
        Sum(sp.sign(k - a) + sp.Heaviside(k - 2), (k, 1, n)),
        Sum(Max(k, n - k, 2), (k, 0, n)),
        Sum(1, (j, 1, Min(i, m)), (i, 1, b)),
        Sum(harmonic(k) * Min(n, k + m), (k, 1, n)),
        Sum(harmonic(k) * Abs(k - a), (k, 1, n)),
        Sum(Abs(k), (k, -q / 2, q / 2)),
        Sum(k * floor(sp.sqrt(k)), (k, 0, n)),
        Sum(ceiling(sp.cbrt(2 * k + 1)), (k, 1, q)),
        Sum(floor(sp.sqrt(n - k) + S.Half), (k, 0, n)),
        Sum(floor(log(k, 2)), (k, 1, q)),
        Sum(k * ceiling(log(k, 10)), (k, 1, 9 * n)),
        Sum(floor((1234 * k + a) / 1001), (k, 0, b)),
        Sum(k * Mod(k, m), (k, 1, n)),
        Sum(Mod(k, 2 * a + 1), (k, 1, n)),
    ],
    ids=str,
)
def test_closed_and_proved(total):
    result = summation(total.function, *total.limits)
    assert not result.has(Sum), result
    assert_equal(result, total)
    assert verify(total, result, timeout=120)


def test_a_guard_may_leave_a_finite_part():
    assert summation(Piecewise((k, k < 6), (0, True)), (k, 2, oo)) == 14
    assert summation(k * sp.KroneckerDelta(k, a), (k, -oo, oo)) == a


def test_numeric_ranges_take_no_loop():
    guard = Piecewise((1, (i > 2) & (j > 10)), (0, True))
    assert summation(guard, (i, 0, 10**9), (j, 0, 10**9)) == (10**9 - 2) * (10**9 - 10)
    want = sum(y * ((31415 * y + 9) // 27183) ** 2 for y in range(1, 10**5))
    assert summation(k * floor((31415 * k + 9) / 27183) ** 2, (k, 1, 10**5 - 1)) == want


def test_a_root_of_a_negative_number_is_left():
    total = Sum(floor(sp.sqrt(k)), (k, 1, b))
    result = summation(total.function, *total.limits)
    assert result.has(Sum) and not result.subs(b, 50).has(Sum)
    assert_equal(result, total)


def test_a_plain_modulus_may_be_no_integer():
    y = sp.Symbol("y")
    result = summation(Mod(k, y), (k, 1, n))
    for value in (3, -3, S(5) / 2):
        assert result.subs({y: value, n: 7}).doit() == sum(Mod(t, value) for t in range(1, 8))


def test_a_step_is_no_fourth_entry():
    with pytest.raises(ValueError, match="Range"):
        summation(k, (k, 1, 9, 2))

import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Sum, pi, sqrt
from truth import assert_equal, d, h, k, n, plain_sum

from sympy_faulhaber import APPowerSum
from sympy_faulhaber._rows.methods import METHODS

fractions = st.fractions(-9, 9, max_denominator=6)


@pytest.mark.parametrize("method", METHODS)
@given(power=st.integers(0, 20), start=fractions, step=fractions)
def test_every_method_at_enough_points_to_fix_the_polynomial(method, power, start, step):
    poly = APPowerSum(power, n, start, step).as_poly(method=method)
    counts = range(-2, power + 1)
    assert poly.degree() <= power + 1
    assert [poly.eval(c) for c in counts] == [plain_sum(power, c, start, step) for c in counts]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "start, step", [(h, d), (h, 0), (0, 0), (1 + I, I), (sqrt(2), 1), (pi, sqrt(3)), (h + 1, h * d)]
)
@pytest.mark.parametrize("power", [0, 1, 6])
def test_every_method_in_every_domain(method, power, start, step):
    poly = APPowerSum(power, n, start, step).as_poly(method=method)
    assert_equal(poly.as_expr(), Sum((start + k * step) ** power, (k, 0, n - 1)), most=6)

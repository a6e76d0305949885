import pytest
import sympy as sp
from truth import assert_equal, d, h, n, s, y

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F


@pytest.mark.parametrize("power", range(9))
@pytest.mark.parametrize(
    "start, step", [(1, 1), (1, 2), (0, -3), (sp.I, 2), (h, d), (d, d), (h + 1, 2), (0, 2 * d)]
)
def test_the_form_is_the_sum(power, start, step):
    form = A(power, n, start, step).faulhaber_form(y)
    assert sp.degree(form, n) == 1 - power % 2
    first_powers = n * start + step * n * (n - 1) / 2
    assert_equal(
        form.subs(y, first_powers), A(power, n, start, step), total=bool(power % 2), most=10
    )


def test_faulhabers_own():
    assert F(3, n).faulhaber_form(y) == y**2
    assert F(2, n).faulhaber_form(y) == y * (2 * n + 1) / 3


def test_refusals():
    with pytest.raises(ValueError, match="step other than 0"):
        A(3, n, 1, 0).faulhaber_form(y)
    with pytest.raises(ValueError, match="not s"):
        F(s, n).faulhaber_form(y)


def test_floats_give_floats():
    assert A(3, n, 1.5, 0.5).faulhaber_form(y).expand() == 0.5 * y**2 + 1.5 * y

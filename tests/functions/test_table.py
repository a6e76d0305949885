import pytest
import sympy as sp
from truth import d, h, x

from sympy_faulhaber import LimitError, triangle


@pytest.mark.parametrize("start, step", [(1, 1), (3, 0), (sp.I, sp.sqrt(2)), (h, d)])
def test_the_matrix_takes_powers_to_sums(start, step):
    sums = triangle(7, start, step).as_matrix() * sp.Matrix([x**j for j in range(1, 8)])
    for power, total in enumerate(sums):
        assert sp.expand(total.subs(x, x + 1) - total - sp.S(start + x * step) ** power) == 0


def test_a_sequence():
    t = triangle(3)
    assert (
        len(t) == 3
        and t[-1] == t[2] == (sp.S(1) / 6, sp.S.Half, sp.S(1) / 3)
        and len(triangle(0)) == 0
    )
    with pytest.raises(IndexError, match="no row 3"):
        t[3]


@pytest.mark.parametrize(
    "args, error",
    [
        ((-1,), ValueError),
        ((2.5,), TypeError),
        ((3, "h"), TypeError),
        ((10**6,), LimitError),
        ((400, h, d), LimitError),
    ],
)
def test_refusals(args, error):
    with pytest.raises(error):
        triangle(*args)

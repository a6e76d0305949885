"""The two functions where a term has a pole, at infinity, as long integers and as code."""

import numpy
import pytest
import sympy as sp
from sympy import Limit, S, lambdify, limit, oo
from truth import d, h, n, p, plain_sum, s, x

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F


@pytest.mark.parametrize(
    "expr, at, value",
    [
        (x * A(-1, n, x, 1), 0, 1),
        (x**2 * A(-2, n + 3, x - 2, 1), 0, 1),
        (x * A(-1, 300, x - 5, 1), 0, 1),
        (x * A(-1, n, x, x), 0, A(-1, n, 1, 1)),
        (A(p, x, 0, 1 / x) / x, oo, 1 / (p + 1)),
        (F(x, 60), oo, oo),
        (F(x, 60), -oo, 1),
        ((F(x, 60) - 60**x) / 59**x, oo, 1),
    ],
    ids=str,
)
def test_limits(expr, at, value):
    assert limit(expr, x, at) == value


def test_a_pole_of_the_first_term_with_half_a_term():
    assert limit(x * A(-1, S.Half, x, 1), x, 0) == 1


def test_a_limit_that_depends_on_the_number_of_terms_is_refused():
    with pytest.raises(NotImplementedError, match="whether n > 2"):
        limit(x * A(-1, n, x - 2, 1), x, 0)


@pytest.mark.parametrize("expr, value", [(F(p, x) / x**2, S(1) / 4), (x**2 / F(p, x), 4)], ids=str)
def test_a_bernoulli_number_may_be_0(expr, value):
    found = limit(expr, x, 0)
    assert isinstance(found, Limit) and found.subs(p, 3).doit() == value


def test_solve_sees_a_few_reciprocals():
    assert sp.solve(A(-1, 2, x, 3), x) == [-S(3) / 2]


@pytest.mark.parametrize(
    "total", [F(2, x), F(p, x), F(-1, x), A(2, x, h, d), A(2, n, x, 1), A(2, 3, 1, x)], ids=str
)
def test_infinity_over_infinity_is_not_0(total):
    assert (total / x).subs(x, oo) is sp.nan


def test_a_long_integer():
    held, value = F(1500, 2000), int(plain_sum(1500, 2000))
    assert isinstance(held, F) and held > 10**100
    assert int(held) - value == 0 and (held + 3) % 11 == (value + 3) % 11


@pytest.mark.parametrize(
    "count", [sp.floor((s - 1) / 3), sp.ceiling((s + 1) / 7), sp.floor(s / 49)], ids=str
)
def test_a_floor_in_the_count(count):
    want = [plain_sum(2, int(count.subs(s, z))) for z in range(120)]
    assert lambdify(s, F(2, count))(numpy.arange(120)).tolist() == want
    assert [*map(lambdify(s, F(2, count), "math"), range(120))] == want


@pytest.mark.parametrize("power", [2, 4, 6])
def test_c_code_may_be_truncated(power):
    code = sp.ccode(A(power, s, 1, 2))
    assert [int(eval(code, {"s": z})) for z in range(40)] == [
        plain_sum(power, z, 1, 2) for z in range(40)
    ]

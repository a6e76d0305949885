"""Numbers that are easy to get wrong, and input that is easy to hang on."""

import math
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy as sp
from sympy import QQ, Float, Rational, S, exp, lambdify, limit, simplify
from sympy.abc import d, h, n, x

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F
from sympy_faulhaber import LimitError


@pytest.mark.parametrize("module", ["numpy", "math"])
def test_integers_stay_exact_inside_an_argument(module):
    assert lambdify(n, F(2, n - 10**17), module)(10**17 + 3) == 14
    assert (
        lambdify(n, F(1, n * (n + 1) / 2 - 5 * 10**19), module)(10**10)
        == 5 * 10**9 * (5 * 10**9 + 1) // 2
    )
    assert lambdify(n, F(1, 2**n - 2**70 + 3), module)(70) == 6
    assert lambdify(n, F(sp.Mod(n, 2), sp.floor(n / 2) - 5 * 10**19), module)(10**20 + 7) == 6
    assert math.isclose(lambdify(n, F(1, n / 2), module)(3), 15 / 8)


def test_an_array_of_integers_does_not_wrap_round():
    assert lambdify(n, F(0, n**3))(numpy.array([10**7])) == 1e21


@pytest.mark.parametrize(
    "total, value",
    [
        (A(x, 300, 0, 1), 299),
        (A(x, 300, -6, 2), 299),
        (A(x**2, 300, 0, 1), 299),
        (A(x, -300, 3, 1), -299),
        (F(x, -300), -299),
        (A(x, 300, -1, 2), 300),
    ],
    ids=str,
)
def test_a_zero_term_stays_zero_as_the_exponent_vanishes(total, value):
    assert limit(total, x, 0) == value


def test_that_limit_is_refused_if_the_zero_term_is_in_doubt():
    with pytest.raises(NotImplementedError, match="n > 0"):
        limit(A(x, n, 0, 1), x, 0)


def test_a_polynomial_is_meromorphic():
    assert F(2, x).is_meromorphic(x, 0) and A(3, n, 1 / x, 2).is_meromorphic(x, 0)
    assert not F(2, sp.sqrt(x)).is_meromorphic(x, 0)


def test_values_beside_a_root():
    tiny = Float(10) ** -(10**6)
    assert abs(F(2, tiny) / tiny * 6 - 1) < 1e-14
    assert abs(F(3, -1 + exp(-10000)).evalf(10) * 4 / exp(-20000).evalf() - 1) < 1e-9


@pytest.mark.parametrize("p", [Rational(2801, 2), Rational(301, 3), Rational(401, 2) + 3 * sp.I])
@pytest.mark.parametrize("count", [S.Half, Rational(22, 3)])
def test_a_high_fractional_exponent(p, count):
    with mpmath.workdps(60):
        s, end = mpmath.mpmathify(-p.evalf(60)), (count.p + count.q, count.q)
        wanted = mpmath.zeta(s) - mpmath.zeta(s, end)
        assert abs(mpmath.mpmathify(F(p, count).evalf(20)) / wanted - 1) < 1e-18


def test_the_remainder_of_a_held_sum():
    wanted = sum(pow(k, 3000, 101) for k in range(1, 10**12 % 101 + 1)) - 10**12 // 101
    assert F(3000, 10**12) % 101 == wanted % 101 and F(3000, 10**12) % -101 == wanted % -101


@pytest.mark.parametrize(
    "expr", [F(10**9, n), 2 * F(10**9, n + 1) + 1, sp.sin(A(10**9, n, h, d))], ids=str
)
def test_simplify_leaves_what_is_too_large(expr):
    assert simplify(expr) == expr == expr.doit()


def test_a_symbolic_row_past_the_limit_is_refused():
    with pytest.raises(LimitError):
        A(1401, n, h, d).as_poly()


def test_elements_of_domains_are_arguments():
    assert F(2, QQ(1, 2)) == Rational(1, 4) and F(2, QQ[x](x)) == F(2, x)


@pytest.mark.parametrize("printer", [sp.ccode, sp.jscode, sp.cxxcode, sp.mathematica_code])
@pytest.mark.parametrize("p", [0, 3, 45])
def test_code_is_in_horners_form(printer, p):
    code = (
        printer(2 / A(p, x + 1, 3, 2)).replace("std::", "").replace("Math.", "").replace("^", "**")
    )
    wanted = 2 / Fraction(sum((3 + 2 * k) ** p for k in range(30)))
    assert math.isclose(eval(code, {"x": 29, "pow": pow}), wanted, rel_tol=1e-9)


def test_a_function_of_the_users_still_takes_its_place_in_code():
    assert sp.ccode(F(2, x), user_functions={"FaulhaberPoly": "f"}) == "f(2, x)"

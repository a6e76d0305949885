import pytest
import sympy as sp
from sympy import QQ, Poly, Rational, S
from truth import assert_equal, d, h, m, n, s, x

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F


@pytest.mark.parametrize(
    "f", [F(0, x), F(1, x), F(60, x), A(7, x, -2, 4), A(9, x, h, d), A(2, x, -1, d)], ids=str
)
def test_the_quick_expression_is_the_one_sympy_would_build(f):
    quick, usual = f.doit(), sp.expand(f.as_poly().as_expr())
    assert (
        sp.srepr(quick) == sp.srepr(usual)
        and quick.args == usual.args
        and hash(quick) == hash(usual)
    )


@pytest.mark.parametrize(
    "f",
    [F(5, 2 * n + 3), F(3, n + m), A(3, n, n, 2), A(2, n**2, h, n), A(3, n, 1 / n, 1 / n)],
    ids=str,
)
def test_compound_arguments(f):
    assert_equal(f.as_poly().as_expr(), f)


def test_generators_and_domains():
    assert F(2, sp.exp(x + 1)).as_poly(sp.exp(x)).degree() == 3
    assert F(2, F(2, x)).as_poly(x).degree() == 9
    assert F(2, n + m).as_poly().gens == (m, n)
    assert A(2, x, h, d).as_poly().domain == QQ[d, h]
    assert A(1, x, h, d).as_poly(h) == Poly(x * h + d * x**2 / 2 - d * x / 2, h)
    assert A(1, x, 1, 2).as_poly(x, modulus=5) == Poly(x**2, x, modulus=5)
    assert F(1, x).as_poly([x]) == F(1, x).as_poly(gens=[x]) == Poly(x**2 / 2 + x / 2, x)
    assert (
        F(2, sp.sin(x)).as_poly(x) is None
        and F(s, x).as_poly(x) is None
        and F(S.Half, x).as_poly(x) is None
    )


def test_floats_are_rounded_once():
    exact = A(30, x, Rational(0.1), Rational(0.3)).as_poly().all_coeffs()
    rounded = A(30, x, 0.1, 0.3).as_poly().all_coeffs()
    assert list(map(float, rounded)) == pytest.approx(list(map(float, exact)), rel=1e-15)


def test_an_unknown_method():
    with pytest.raises(ValueError, match=r"'pascale'.*pascal"):
        F(2, x).as_poly(method="pascale")

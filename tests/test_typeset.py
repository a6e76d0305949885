import re

import pytest
import sympy as sp
from truth import d, h, k, n, p

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F
from sympy_faulhaber import cross_check, derive, triangle, verify


def results(name):
    z, f = sp.Symbol(name), sp.Function(name)

    def rule(expr):
        return f(z) if expr == p else None

    rule.__name__ = name
    once = derive(F(p, z), rules=[rule])
    return [
        triangle(3, z),
        cross_check(A(2, n, z, 1)),
        once,
        verify(z * F(1, n), z),
        verify(f(z), f(z) + 0),
        verify(f(z), z),
    ]


@pytest.mark.parametrize("name", ["<script>alert(1)</script>", "a$b}", r"\href{x}{y}", "a&b_c%"])
def test_names_are_escaped(name):
    for result in results(name):
        inside = result._repr_latex_()[1:-1]
        assert not re.search(r"[<>$]|\\href|(?<!\\)%", inside)
        plain = re.sub(r"\\[{}]", "", inside)
        assert plain.count("{") == plain.count("}")


@pytest.mark.slow
def test_large_results_are_cut_short():
    long_sum = sp.Sum(k**2200, (k, 1, n))
    for result in (
        triangle(200),
        triangle(25, h, d),
        derive(long_sum),
        verify(long_sum, F(2200, n).doit()),
        verify(F(9000, 4), 1),
    ):
        assert len(repr(result)) < 5000 and "..." in repr(result)
        assert len(result._repr_latex_()) < 20_000 and "dots" in result._repr_latex_()

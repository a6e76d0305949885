import math
from fractions import Fraction

import mpmath
import numpy
import pytest
import sympy as sp
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Rational, S
from truth import d, h, plain_sum, s, x

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F


def reference(power, count, start=1, step=1):
    """mpmath's Bernoulli polynomials or zeta values, with digits to spare."""
    with mpmath.workdps(300):
        power, count, start, step = map(mpmath.mpmathify, (power, count, start, step))
        first, last = start / step, start / step + count
        if mpmath.isint(power) and power >= 0:
            m = int(power) + 1
            return step**power * (mpmath.bernpoly(m, last) - mpmath.bernpoly(m, first)) / m
    with mpmath.workdps(80):
        if power == -1:
            return (mpmath.digamma(last) - mpmath.digamma(first)) / step
        return step**power * (mpmath.zeta(-power, first) - mpmath.zeta(-power, last))


def close(want):
    return pytest.approx(complex(want), rel=1e-13, abs=1e-250)


near_a_root = st.tuples(st.sampled_from([-1, -0.5, 0]), st.floats(1e-15, 1e-3)).map(sum)


@given(st.integers(0, 60), st.floats(-50, 50).filter(lambda t: abs(t) > 1e-9) | near_a_root)
def test_floats_on_every_route(power, at):
    f = F(power, x)
    values = [f.subs(x, at), f.evalf(subs={x: at}), sp.lambdify(x, f)(numpy.array([at]))[0]]
    values += [sp.lambdify(x, f, module)(at) for module in ("math", "mpmath", "numpy")]
    assert list(map(complex, values)) == [close(reference(power, at))] * 6


@pytest.mark.parametrize(
    "args",
    [
        (7, 1.5 + 2j, 1, 1),
        (12, 3, 0.5j, 1 - 1j),
        (0.5, 2.5, 1, 1),
        (-1, 0.25, 3, 2),
        (-30.5, 1e6, 40, 1),
        (2 + 3j, 1000.5, 1, 1),
    ],
)
def test_complex_arguments_and_other_exponents(args):
    want = close(reference(*args))
    assert complex(A(*map(sp.sympify, args)).evalf()) == want
    for module in ("math", "mpmath", "numpy"):
        assert complex(sp.lambdify((s, x, h, d), A(s, x, h, d), module)(*args)) == want
    assert (
        sp.lambdify((s, x, h, d), A(s, x, h, d))(*[numpy.array([arg]) for arg in args])[0] == want
    )


@pytest.mark.parametrize(
    "count, start, step", [(500, -Rational(401, 2), 1), (300, 100, -1), (-250, 7, 3), (120, I, 1)]
)
def test_terms_on_both_sides_of_the_branch_cut(count, start, step):
    terms = [complex(start + t * step) ** (1 / 3) for t in range(min(count, 0), max(count, 0))]
    assert complex(A(Rational(1, 3), count, start, step).evalf()) == close(
        sum(terms) * math.copysign(1, count)
    )


def test_many_digits():
    with mpmath.workdps(100):
        for power, at in [
            (99, sp.pi),
            (40, sp.sqrt(2) / 1000 - 1),
            (S.Half, sp.E),
            (-3, 10**20 + S.Half),
        ]:
            got = F(power, at).evalf(60)._to_mpmath(300)
            assert abs(got / reference(sp.N(power, 100), sp.N(at, 100)) - 1) < 1e-58
        assert abs(sp.lambdify(x, F(20, x), "mpmath")(0.1) / reference(20, 0.1) - 1) < 1e-98


def test_roots():
    assert A(301, 3, -sp.sqrt(2), sp.sqrt(2)).evalf() == 0
    assert F(4, (sp.sqrt(21) - 3) / 6).evalf() == 0
    assert abs(F(2, sp.exp(-900) - 1).evalf() * 6 / sp.exp(-900) - 1).n() < 1e-13


def test_no_value():
    assert isinstance(F(0.5, -2.5), F) and isinstance(F(0.5, -2.5).evalf(), F)
    assert math.isnan(sp.lambdify(x, F(S.Half, x), "math")(-2.5))
    assert numpy.isnan(sp.lambdify(x, F(-1, x))(numpy.array([-2.5, -3, numpy.nan]))).all()


def test_integers_stay_exact_or_become_floats():
    f = sp.lambdify((s, x), F(s, x))
    assert f(20, 1000) == plain_sum(20, 1000)
    assert f(2, Fraction(1, 2)) == Fraction(1, 4)
    table = f(numpy.array([[0], [5], [20]]), numpy.array([-3, 0, 1449], dtype=numpy.int16))
    assert table.tolist() == [[close(plain_sum(e, c)) for c in (-3, 0, 1449)] for e in (0, 5, 20)]
    assert f(3, numpy.array([])).shape == (0,)
    assert f(300, numpy.array([1e9, numpy.inf])).tolist() == [math.inf, math.inf]


def test_arguments_neither_wrap_nor_round():
    wide = sp.lambdify(x, F(1, x**2))(numpy.array([4 * 10**9]))
    assert wide[0] == close(16 * 10**18 * (16 * 10**18 + 1) // 2)
    f, at = A(1, x, Rational(-3, 10), Rational(1, 10)), Fraction(7.000001)
    for module in ("math", "mpmath", "numpy"):
        assert float(sp.lambdify(x, f, module)(7.000001)) == close(at * (at - 7) / 20)
    assert sp.lambdify(x, f)(numpy.array([7.0, 7.000001])).tolist() == [
        0,
        close(at * (at - 7) / 20),
    ]


def test_arrays_of_starts_and_steps():
    steps = numpy.array([0, 1e-3, -2.0, 0.03])
    got = sp.lambdify(d, A(250, 3, d / 2, d))(steps)
    assert got.tolist() == [close(plain_sum(250, 3, Fraction(t) / 2, Fraction(t))) for t in steps]


def test_plot():
    pytest.importorskip("matplotlib")
    xs, ys = sp.plot(F(30, x), (x, -2, 1), show=False, adaptive=False, n=7)[0].get_data()
    assert list(ys) == [close(reference(30, at)) for at in xs]


def test_masks_are_kept():
    got = sp.lambdify(x, F(2, x))(numpy.ma.array([2, 3, 4], mask=[0, 1, 0]))
    assert got.tolist() == [5, None, 30]


def test_at_minus_infinity():
    assert [sp.lambdify(x, F(e, x), "math")(-math.inf) for e in (2, 3)] == [-math.inf, math.inf]

import itertools

import pytest
import sympy as sp
from sympy import I, Rational, S, Sum, oo
from truth import (
    SAMPLES,
    Undefined,
    a,
    assert_equal,
    d,
    h,
    k,
    n,
    p,
    q,
    s,
    sample_points,
    value_at,
    x,
)

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F
from sympy_faulhaber import LimitError


def test_what_evaluates_by_itself():
    assert (F(s, 0), A(s, 1, h, d), F(2, 4), F(-1, 3), F(2, S.Half)) == (
        0,
        h**s,
        30,
        Rational(11, 6),
        Rational(1, 4),
    )
    assert F(-1, -2) is S.ComplexInfinity
    for held in (
        F(3, n),
        F(s, 3),
        F(10**9, 10**9),
        F(5000, 10**6),
        F(-1, S.Half),
        F(2, 3, evaluate=False),
    ):
        assert isinstance(held, F)
    assert isinstance(A(10**12, 1, 3, 1), A)
    assert str(F(10**9, 10**9) + x) == "x + FaulhaberPoly(1000000000, 1000000000)"


@pytest.mark.parametrize(
    "bad", ["n", [1], ("n",), None, True, sp.Matrix([1]), x > 0, sp.Symbol("z", commutative=False)]
)
def test_wrong_types_are_named(bad):
    with pytest.raises(TypeError, match="the number of terms n must be"):
        F(2, bad)


@pytest.mark.parametrize(
    "f",
    [
        F(q, 3),
        F(s, -3),
        F(S.Half, 5),
        F(-2, n),
        A(3, a, h, d),
        A(2, 2 * a + 1, a, -1),
        A(s, a, h, 0),
        A(3, n, 1 / n, 1 / n),
    ],
    ids=str,
)
def test_doit(f):
    assert not f.doit().has(F, A)
    assert_equal(f.doit(), f)


def test_doit_keeps_what_has_no_safe_form():
    for f in (F(s, n), F(S.Half, a), F(s, 101), F(-1, Rational(-3, 2))):
        assert f.doit() == f
    assert (F(-2, oo).doit(), F(3, oo).doit(), F(2, -oo).doit()) == (sp.pi**2 / 6, oo, -oo)


def test_past_the_limits():
    huge = F(10**9, x)
    assert sp.expand(huge) == huge
    for held in (huge, A(10**9, x, 3, 0), F(S.Half, 10**7)):
        assert held.doit() == held
    for work in (huge.as_poly, A(2000, x, h, d).as_poly):
        with pytest.raises(LimitError):
            work()


def test_acts_as_its_polynomial():
    f, poly = F(2, x), x**3 / 3 + x**2 / 2 + x / 6
    assert sp.expand(f) == poly and sp.Poly(f, x) == sp.Poly(poly, x)
    assert sp.factor(f) == x * (x + 1) * (2 * x + 1) / 6
    assert sp.degree(f, x) == 3 and f.is_polynomial(x)
    assert sp.solveset(f, x) == sp.FiniteSet(-1, -S.Half, 0)
    assert sp.expand(sp.integrate(f, x)) == sp.integrate(poly, x)
    assert sp.series(f, x, 0, 2) == x / 6 + sp.O(x**2)
    assert sp.limit(f / x, x, 0) == Rational(1, 6)


@pytest.mark.parametrize("variable", [x, h, d])
@pytest.mark.parametrize("power, step", [(0, 2), (1, 0), (4, 0), (4, 3)])
def test_derivatives(variable, power, step):
    want = sp.summation(sp.expand((h + k * d) ** power), (k, 0, x - 1)).diff(variable)
    point = {x: 3, h: 2, d: step}
    assert value_at(A(power, x, h, d).diff(variable), point) == want.subs(point)
    assert value_at(A(q, x, h, d).diff(variable), point | {q: power}) == want.subs(point)


def test_limits_with_other_exponents():
    assert sp.limit(F(p, x) / x ** (p + 1), x, oo) == 1 / (p + 1)
    assert sp.limit(F(p, 2 * n) / F(p, n), n, oo) == 2 ** (p + 1)
    assert sp.limit(A(p, n, 1 / n, 1 / n) / n, n, oo) == 1 / (p + 1)
    assert sp.limit(F(p, x) / x, x, 0) == sp.bernoulli(p)
    assert sp.limit(F(S.Half, n) - 2 * n ** Rational(3, 2) / 3 - sp.sqrt(n) / 2, n, oo) == sp.zeta(
        -S.Half
    )
    assert sp.limit(F(p, n) / n**p - n / (p + 1), n, oo) == S.Half


def test_limits_do_not_take_a_held_sum_for_a_constant():
    for at_two in (F(p, 2), 1 + 2**p):
        slope = sp.limit((F(p, x) - at_two) / (x - 2), x, 2)
        assert slope.subs(p, 2).doit() == Rational(37, 6)
    assert sp.limit(F(x, 3) / 3**x, x, oo) == 1
    assert sp.limit(F(x, 300) / 3**x, x, oo) == oo
    assert sp.limit(A(x, 3, 0, 1), x, 0) == 2


def test_a_second_derivative_at_step_zero():
    assert value_at(A(p, 3, 1, d).diff(d, 2), {p: 2, d: 0}) == 10


def test_assumptions_are_never_false():
    facts = ["integer", "rational", "real", "positive", "nonnegative", "negative", "zero", "finite"]
    checked = 0
    for args in itertools.product([q, a, s, 2], [n, q, a], [n, a, h], [q, a]):
        f = A(*args)
        claims = {fact: getattr(f, f"is_{fact}") for fact in facts}
        for point in sample_points(f, 8):
            try:
                value = value_at(f, point)
            except Undefined:
                assert claims["finite"] is None
                continue
            for fact, claim in claims.items():
                checked += claim is not None
                assert claim in (None, getattr(value, f"is_{fact}")), (f, fact, point)
    assert checked > 500
    assert F(p, n).is_integer and F(p, n).is_positive
    assert F(10, sp.Symbol("r", positive=True)).is_positive is None


@pytest.mark.parametrize(
    "target", [Sum, sp.bernoulli, sp.harmonic, sp.zeta, sp.binomial], ids=lambda t: t.__name__
)
@pytest.mark.parametrize("f", [A(3, a, h, d), F(4, a), F(0, a), A(q, n, h, d), F(q, a)], ids=str)
def test_rewriting(f, target):
    form = f.rewrite(target)
    assert form.has(F, A) == (target is sp.binomial and f.args[0] == q)
    for point in sample_points(f, 15):
        assert form.subs(point, simultaneous=True).doit() == value_at(f, point)


@pytest.mark.parametrize("target", [sp.bernoulli, sp.harmonic, sp.zeta])
def test_rewriting_with_any_exponent(target):
    assert F(s, a).rewrite(target) == F(s, a)
    for power in SAMPLES[s]:
        assert (
            abs(
                F(s, n).rewrite(target).subs({s: power, n: 4}).n(20) - value_at(F(s, 4), {s: power})
            )
            < 1e-15
        )


def test_conjugate():
    assert sp.expand(sp.conjugate(A(2, n, I, 1))) == sp.expand(A(2, n, -I, 1))


def test_printing():
    assert sp.latex(F(p, n) ** 2) == r"S_{p}\left(n\right)^{2}"
    assert sp.latex(A(2, n + 1, h, d)) == r"S_{2}\left(n + 1; h, d\right)"


def test_plain_simplify_shifts():
    assert sp.simplify(F(s, x + 1) - F(s, x)) == (x + 1) ** s
    assert sp.simplify(A(s, x + 1, h, d) - A(s, x, h, d)) == (h + d * x) ** s
    assert sp.simplify(A(s, x, h + d, d) - A(s, x, h, d)) == (h + d * x) ** s - h**s
    assert sp.simplify(F(3, x + 1) - F(3, x)) == (x + 1) ** 3
    assert sp.simplify(F(s, x + 2)) == F(s, x + 2)


def test_the_derivative_in_the_exponent():
    t = sp.Symbol("t")
    assert A(t, 3, 0, 2).diff(t).subs(t, 1).doit() == 2 * sp.log(2) + 4 * sp.log(4)
    total, step = F(t, sp.Rational(5, 2)), sp.Rational(1, 10**8)
    quotient = (
        (total.subs(t, sp.S.Half + step) - total.subs(t, sp.S.Half - step)).evalf(30) / step / 2
    )
    assert abs(total.diff(t).subs(t, sp.S.Half).evalf() - quotient) < 1e-9


def test_integrals_with_a_symbolic_exponent():
    t, q = sp.Symbol("t"), sp.Symbol("q", integer=True, nonnegative=True)
    for total in F(q, 2 * t + 1), A(q, t, 3, 2):
        area = sp.integrate(total, (t, 0, 2))
        assert not area.has(sp.Integral)
        for i in range(4):
            assert area.subs(q, i).doit() == sp.integrate(total.subs(q, i).doit(), (t, 0, 2))
    assert isinstance(sp.Integral(F(q, t), (t, 0, 1)), sp.Integral)


def test_the_solutions_of_an_inequality():
    t = sp.Symbol("t")
    assert sp.solveset(F(2, t) <= 30, t, sp.Reals) == sp.Interval(-sp.oo, 4)

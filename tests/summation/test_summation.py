import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Mod, Piecewise, Range, S, Sum, binomial, ceiling, floor, harmonic, oo
from truth import a, assert_equal, b, d, h, i, j, k, m, n, p, q, s, x, y

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F
from sympy_faulhaber import summation, verify

CORES = [
    S.One,
    binomial(k + 1, 3) + sp.rf(k, 2) * F(2, k),
    k**q,
    k**s,
    (2 * k + 3) ** s,
    (h - k * d) ** q,
    1 / (2 * k + 1),
    F(q, k),
    F(s, k + 2),
    A(p, k, h, d),
    harmonic(k + 5),
    S(2) ** k,
    x**k,
]
PERIODIC = [
    S.One,
    (-1) ** k,
    floor(k / 2),
    ceiling((k**2 + 1) / 3),
    Mod(k + 1, 3),
    Piecewise((k, Eq(Mod(k, 2), 1)), (3, True)),
]
LIMITS = [(1, n), (0, n - 1), (a, b), (2, 2 * n + 1), (n, 1), (1, b)]


def check(summand, *limits):
    result = summation(summand, *limits)
    general = result.args[-1].expr if result.is_Piecewise else result
    assert not general.has(Sum), result
    assert_equal(result, Sum(summand, *limits), most=20)
    assert verify(Sum(summand, *limits), result, timeout=120)


@pytest.mark.parametrize("core", CORES, ids=str)
@settings(max_examples=3)
@given(
    st.lists(st.integers(-3, 3), min_size=1, max_size=3).filter(any),
    st.sampled_from(PERIODIC),
    st.sampled_from(LIMITS),
)
def test_random_sums_of_every_kind(core, weights, periodic, ends):
    check(sum(c * k**e for e, c in enumerate(weights)) * periodic * core, (k, *ends))


@pytest.mark.parametrize(
    "total",
    [
        Sum(k**s, (k, 1, j), (j, 1, i), (i, 1, n)),
        Sum(i * j, (i, k + 1, n), (j, k, n), (k, 1, n - 1)),
        Sum(k**p, (k, j, n), (j, 1, n)),
        Sum(x**j, (j, 0, k), (k, 0, n)),
        Sum(j, (j, 1, floor(k / 3)), (k, 1, n)),
        Sum(x**k * y ** (n - k) * k, (k, 0, n)),
        Sum(k * x ** (k - 1), (k, 1, n)),
        Sum(k * harmonic(k), (k, 1, n)),
        Sum(harmonic(n - k), (k, 0, n)),
        Sum(harmonic(k), (k, a, b)),
        Sum(harmonic(j - k), (k, 1, j), (j, 0, n)),
        Sum(harmonic(n - k), (k, j + 1, n), (j, 0, n)),
        Sum(harmonic(-k), (k, 1, j), (j, 1, b)),
        Sum(k * harmonic(k), (k, q, n)),
        Sum((j + 2 * k) ** p, (k, 1, m), (j, 1, n)),
        Sum(A(p, 3, k, d), (k, 1, n)),
        Sum(sp.Min(i, j), (j, 1, n), (i, 1, m)),
        Sum(sp.Max(k, 2) * k**q, (k, a, b)),
        Sum(abs(2 * k - m) * k, (k, a, b)),
        Sum(j / k, (k, j, 2 * j - 1), (j, 0, q)),
        Sum(k / q, (k, 1, q * a)),
        Sum(Mod(k, m), (k, 1, m * q)),
        Sum(x**k / q, (k, 1, q)),
        Sum(Mod(k, m) * k, (k, a, b)),
        Sum(j * (k + 1) ** p, (k, 1, floor(j / 2)), (j, 1, n)),
        Sum(k * (-k) ** s, (k, 1, n)),
        Sum(floor(k**2 / 6), (k, 1, n)),
        Sum(k * A(s, k, h, d), (k, 1, b)),
        Sum(k * (h + k * d) ** s, (k, 0, n - 1)),
        Sum((n - k) ** s * k, (k, 0, n - 1)),
        Sum(k**p * (2 * k) ** q, (k, 1, n)),
        Sum(k**2 / (k + 1), (k, 1, n)),
        Sum(k / b, (k, 1, b)),
        Sum(binomial(k + 2, k), (k, 0, n)),
        Sum((-1) ** (k * (k + 1) / 2) * k, (k, 1, n)),
        Sum(floor((n - k) / 3) * Mod(k, 2), (k, 0, n)),
        Sum(k**p + 1 / (k * (k + 1)), (k, 1, n)),
        Sum(1 / (j * (j + 1)), (j, 1, k), (k, 1, n)),
        Sum(binomial(3 - k + j, i), (i, j + 1, 2), (j, 0, 1), (k, 0, 2)),
        Sum(sp.factorial(k), (k, 6, 1)),
    ],
    ids=str,
)
def test_closes(total):
    check(total.function, *total.limits)


@settings(max_examples=20)
@given(
    st.sampled_from([floor, ceiling, lambda t: Mod(6 * t, 6)]),
    st.sampled_from([1, -1]),
    st.sampled_from([-7, 0, 2, 5, n, -b]),
    st.integers(1, 2),
)
def test_blocks(function, sign, offset, power):
    check(k * function((sign * k + offset) / 6) ** power, (k, a, b))


@pytest.mark.parametrize("summand", [sp.Min(k, x), sp.Max(2 * k, x), floor((k + x) / 3)], ids=str)
def test_a_symbol_outside_the_limits_need_not_be_an_integer(summand):
    for value in (S(3) / 2, S(-7) / 3, S(2)):
        terms = [summand.subs({k: t, x: value}) for t in range(1, 6)]
        assert summation(summand, (k, 1, n)).subs({x: value, n: 5}) == sum(terms)


def test_an_outer_index_need_not_be_an_integer():
    result = summation(floor(y), (y, x, x + n), (x, S.Half, m + S.Half))
    assert result.subs({n: 2, m: 2}).doit() == sum(t + u for t in range(3) for u in range(3))


def test_an_unclosed_sum_over_a_reversed_range_keeps_its_sign():
    f = sp.Function("f")
    assert summation(f(k), (k, 0, -n - 1)).subs(n, 2).doit() == -f(-2) - f(-1)


def test_coefficients_that_do_not_commute():
    B, C = sp.symbols("B C", commutative=False)
    result = summation((B + k * C) ** 2, (k, 1, n)).subs(n, 3)
    assert sp.expand(result - sum((B + t * C) ** 2 for t in (1, 2, 3))) == 0


def test_results_look_as_a_person_would_write_them():
    z, top = sp.symbols("z top")
    assert summation(z**s, (z, 1, top)) == F(s, top)
    assert summation((2 * k - 1) ** p, (k, 1, n)) == A(p, n, 1, 2)
    assert summation((k + 1) ** p - k**p, (k, 1, n)) == (n + 1) ** p - 1
    assert summation(k**p, (k, a, b)) == F(p, b) - F(p, a - 1)
    assert summation(1 / k**2, (k, 1, n)) == harmonic(n, 2)
    assert summation(floor(k / 2), (k, 1, n)) == floor(n**2 / 4)
    assert not summation(k * harmonic(k, 2), (k, 1, n)).has(F)
    assert summation(k * (n - k), (k, 0, n)) == n**3 / 6 - n / 6


@pytest.mark.parametrize(
    "args", [(1, 2 * n, 2), (n, 0, -3), (a, b, 1), (a, b, 4), (10, -7, -5), (5, 2, 1)], ids=str
)
def test_ranges(args):
    result = summation(k**2 + k, (k, Range(*args)))
    for point in ({n: 1, a: 3, b: -2}, {n: 7, a: -5, b: 6}):
        assert result.subs(point) == sum(
            t * t + t for t in range(*[S(arg).subs(point) for arg in args])
        )


def test_a_nest_of_ranges():
    result = summation(j, (j, Range(k + 1, n)), (k, Range(0, n, 2)))
    for top in range(1, 8):
        assert result.subs(n, top) == sum(u for t in range(0, top, 2) for u in range(t + 1, top))


def test_an_inner_index_hides_an_outer_range():
    assert summation(k, (k, 1, 2), (k, Range(1, 6, 2))) == 9


def test_an_inner_index_does_not_capture_a_free_symbol():
    assert summation(j * 2**k, (k, 1, 2), (j, k, k + 1)) == 12 * k + 6


def test_infinite_limits():
    assert summation(k, (k, oo, 1)) == summation(k**2, (k, 0, -oo)) == -oo
    assert summation(5 - k**2, (k, 1, oo)) == summation(k**3, (k, -oo, n)) == -oo
    assert summation(1 / k**2, (k, 1, oo)) == sp.pi**2 / 6
    assert summation(1 / k - 1 / (k + 1), (k, 1, oo)) == 1
    assert isinstance(summation(x * k**2 - k, (k, 1, oo)), Sum)


def test_what_is_too_large_is_left():
    assert isinstance(summation(2**k, (k, 1, 10**12)), Sum)
    slow = Mod(k**2, 10**6)
    assert summation(slow + k, (k, 1, n)) == Sum(slow, (k, 1, n)) + n**2 / 2 + n / 2
    assert summation(k**10**9, (k, 1, n)) == F(10**9, n)
    assert summation(1 / k - 1 / (k + 10**6), (k, 1, n)) == harmonic(n) - A(-1, n, 10**6 + 1, 1)


def test_other_calls_that_sympy_takes():
    index, f = sp.Idx("t", 4), sp.Function("f")
    for args in [
        (index**2, index),
        (sp.Matrix([k, 1]), (k, 1, n)),
        (f(k), (k, 1, n)),
        (2, (k, 1, n)),
    ]:
        assert summation(*args) == sp.summation(*args)
    assert summation(Eq(k, x), (k, 1, 3)) == Eq(6, 3 * x)


@pytest.mark.parametrize(
    "limits", [(k,), ((k, 1),), ((1, 2, 3),), ((k, sp.Interval(0, 1)),)], ids=str
)
def test_malformed_limits_get_sympys_errors(limits):
    with pytest.raises((ValueError, TypeError)) as theirs:
        sp.summation(k * m, *limits)
    with pytest.raises(theirs.type) as ours:
        summation(k * m, *limits)
    assert str(ours.value) == str(theirs.value)


def test_text_is_refused():
    for args in [("k**2", (k, 1, n)), (k, (k, 1, "n"))]:
        with pytest.raises(TypeError, match="not text"):
            summation(*args)

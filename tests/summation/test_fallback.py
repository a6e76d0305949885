import pytest
import sympy as sp
from sympy import Sum, binomial, factorial, oo
from truth import assert_equal, b, k, m, n, x, y

from sympy_faulhaber import summation
from sympy_faulhaber._summation import driver, term_by_term
from sympy_faulhaber._summation.fallback import by_sympy


@pytest.mark.parametrize(
    "total",
    [
        Sum(k**2 * binomial(3, k), (k, 0, n)),
        Sum((-1) ** k * k * binomial(n, k), (k, 0, n)),
        Sum(1 / (k * (k + m)), (k, 1, n)),
        Sum(binomial(x + k, k), (k, 0, n)),
        Sum(binomial(b, k) * x**k * y ** (b - k), (k, 0, b)),
        Sum(sp.rf(x, k) / sp.rf(y, k) / factorial(k), (k, 0, n)),
    ],
    ids=str,
)
def test_sympys_wrong_answers_are_not_passed_on(total):
    assert_equal(summation(total.function, *total.limits), total)


def answering(monkeypatch, total, answer):
    monkeypatch.setattr(Sum, "doit", lambda self, **hints: answer() if callable(answer) else answer)
    return by_sympy(total)


@pytest.mark.parametrize(
    "total, right, wrong",
    [
        (Sum(binomial(n, k), (k, 0, n)), 2**n, 2**n + sp.KroneckerDelta(n, 1)),
        (Sum(1 / (k * (2 * k + 1)), (k, 1, oo)), 2 - 2 * sp.log(2), sp.nan),
        (Sum(1 / k**2, (k, 1, oo)), sp.pi**2 / 6, sp.Rational(164, 100)),
        (Sum((-1) ** k / k, (k, 1, oo)), -sp.log(2), -oo),
        (Sum(1 / (k**2 + 1), (k, -oo, oo)), sp.pi / sp.tanh(sp.pi), sp.S.Zero),
        (Sum(x**k / factorial(k), (k, 0, oo)), sp.exp(x), sp.exp(x) - 1),
    ],
    ids=str,
)
def test_an_answer_is_held_against_the_terms(monkeypatch, total, right, wrong):
    assert answering(monkeypatch, total, right) == right
    assert answering(monkeypatch, total, wrong) == total


def test_an_exception_leaves_the_sum(monkeypatch):
    total = Sum(binomial(n, k), (k, 0, n))
    assert answering(monkeypatch, total, lambda: 1 / 0) == total


@pytest.mark.parametrize(
    "total, answer",
    [(Sum(binomial(b, k), (k, 0, b)), 2**b), (Sum(x**k, (k, 0, n)), (x ** (n + 1) - 1) / (x - 1))],
    ids=str,
)
def test_an_answer_is_kept_where_it_is_right(monkeypatch, total, answer):
    result = answering(monkeypatch, total, answer)
    assert result.args[0].expr == answer
    assert_equal(result, total)


@pytest.mark.parametrize(
    "summand, is_asked",
    [
        (binomial(n, k) ** 3, False),
        (binomial(x, k), True),
        (1 / (k**3 + n), False),
        (x**k / factorial(k + sp.S.Half), True),
    ],
    ids=str,
)
def test_sympy_is_asked_only_where_it_may_know_more(monkeypatch, summand, is_asked):
    asked = []
    monkeypatch.setattr(driver, "by_sympy", lambda total: asked.append(total) or total)
    assert summation(summand, (k, 0, n)) == Sum(summand, (k, 0, n))
    assert bool(asked) == is_asked


def test_a_finite_sum_does_not_come_back_as_a_series(monkeypatch):
    total = Sum(binomial(n, k) ** 3, (k, 0, n))
    assert answering(monkeypatch, total, sp.hyper([-n, -n, -n], [1, 1], -1)) == total


def test_gospers_answer_is_taken_only_for_a_range_with_terms():
    closed = summation(sp.rf(k, x), (k, 1, b))
    assert closed.subs(b, 3).subs(x, 2) == 2 + 6 + 12
    assert closed.subs(b, -1).subs(x, -3).doit() == sp.Rational(1, 6)


@pytest.mark.parametrize(
    "total, answer",
    [
        (Sum(sp.sin(k * y**2), (k, 1, sp.Symbol("z", irrational=True) * n)), n),
        (Sum(2**k, (k, 0, oo)), sp.S(-1)),
        (Sum(sp.Function("f")(k), (k, 1, oo)), sp.Function("f")(oo)),
    ],
    ids=str,
)
def test_an_answer_that_could_be_tried_nowhere_is_dropped(monkeypatch, total, answer):
    assert answering(monkeypatch, total, answer) == total


def test_so_is_one_whose_check_does_not_end(monkeypatch):
    total = Sum(binomial(n, k), (k, 0, n))
    monkeypatch.setattr(term_by_term, "_SHARE", 0)
    assert answering(monkeypatch, total, 2**n) == total


def test_a_power_series_is_tried_inside_its_disc_and_not_at_0_alone(monkeypatch):
    total = Sum(x**k * sp.sqrt(k), (k, 1, oo))
    answer = sp.Piecewise((x, abs(x) < 1), (total, True))
    assert answering(monkeypatch, total, answer) == total


def test_an_answer_with_a_pole_only_at_a_negative_start_is_kept():
    first, last = sp.symbols("m n")
    found = summation(sp.rf(x, k) / factorial(k), (k, first, last))
    assert found.subs({x: 3, first: 2, last: 4}) == 6 + 10 + 15


def test_an_answer_in_lerchs_function_is_checked_within_the_budget():
    found = summation(2 ** (n - k) / ((k + 1) * (k + 3)), (k, 2, n + 1))
    assert not found.has(Sum)
    assert abs(found.subs(n, 2).n(20) - sp.Rational(1, 15) - sp.Rational(1, 48)) < 1e-15

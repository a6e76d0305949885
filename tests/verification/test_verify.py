from collections import Counter
from itertools import islice

import pytest
import sympy as sp
from claims import FALSE, TRUE, prime
from false_claims import TRAPS, attempt, false_claims, is_proved
from sympy import Eq, Mod, Rational, Sum, bernoulli, binomial, factorial, floor
from truth import a, assert_equal, b, h, k, m, n, q, value_at, x

from sympy_faulhaber import FaulhaberPoly as F
from sympy_faulhaber import register_rule, unregister_rule, verify
from sympy_faulhaber._verification import trial
from sympy_faulhaber._verification.claims import Reading
from sympy_faulhaber._verification.trial import Trial

ABEL = Sum(binomial(n, k) * k ** (k - 1) * (n - k) ** (n - k), (k, 1, n)), n**n


def assert_refuted(verdict, lhs, rhs):
    assert verdict.status == "refuted" and not verdict
    values = [value_at(side, verdict.counterexample) for side in (lhs, rhs)]
    assert all((ours - true).equals(0) for ours, true in zip(verdict.values, values))
    assert sp.expand(values[0] - values[1]) != 0
    assert all(
        sp.check_assumptions(value, against=z) for z, value in verdict.counterexample.items()
    )


@pytest.mark.parametrize("lhs, rhs", TRUE, ids=str)
def test_proves(lhs, rhs):
    verdict = verify(lhs, rhs, timeout=60)
    assert verdict and verdict.status == "proved" and verdict.proof, verdict


@pytest.mark.parametrize("lhs, rhs", FALSE, ids=lambda side: str(side)[:40])
def test_refutes(lhs, rhs):
    assert_refuted(verify(lhs, rhs, timeout=20), lhs, rhs)


@pytest.mark.parametrize("lhs, rhs", FALSE, ids=lambda side: str(side)[:40])
def test_the_prover_alone_proves_nothing_false(lhs, rhs):
    assert not is_proved(lhs, rhs)


@pytest.mark.parametrize("trap", TRAPS)
def test_nor_a_claim_that_a_wrong_statement_would_make_true(trap):
    assert not is_proved(*trap(2, x))


@pytest.mark.slow
def test_no_random_false_claim_is_proved():
    results = Counter(attempt(*claim) for claim in islice(false_claims(seed=0), 120))
    assert not results["proved"] and results["not proved"] > 60


@pytest.mark.parametrize(
    "lhs, rhs",
    [
        (Sum(k * factorial(k), (k, 1, prime)), factorial(prime + 1) - 1),
        (sp.zeta(-q, n), -bernoulli(q + 1, n) / (q + 1)),
        (binomial(x + 1, h + 1), binomial(x, h) + binomial(x, h + 1)),
        (binomial(x, h), factorial(x) / factorial(h) / factorial(x - h)),
    ],
    ids=str,
)
def test_proves_beyond_the_reach_of_the_mutations(lhs, rhs):
    assert verify(lhs, rhs)


def test_counterexamples_are_small():
    assert verify(*FALSE[1]).counterexample == {n: 60}
    assert verify(*FALSE[6]).counterexample == {n: 97}


def test_a_reversed_range_is_a_last_resort():
    verdict = verify(Sum(1, (k, 1, b)), abs(b))
    assert verdict.counterexample == {b: -1} and "Karr" in verdict.reason
    assert "Karr" not in verify(Sum(k, (k, a, b)), b * (b + 1) / 2).reason


def test_a_sum_too_long_to_add_up():
    verdict = verify(Sum(k, (k, 1, 10**9)), 10**18 // 2)
    assert verdict.values[0] == 10**9 * (10**9 + 1) // 2 and "closed form" in verdict.reason


def test_the_domain_is_stated():
    top = sp.Symbol("N")
    verdict = verify(Eq(Sum(x**k, (k, 0, top)), (1 - x ** (top + 1)) / (1 - x)))
    assert verdict and "integer N" in verdict.domain and "x = 1" in verdict.domain


def test_an_induction_shows_its_base_and_step():
    shown = repr(verify(Sum(k * factorial(k), (k, 1, n)), factorial(n + 1) - 1))
    assert "induction on n" in shown and "Base, n = 1" in shown and "Step" in shown


@pytest.mark.parametrize(
    "lhs, rhs, words",
    [
        (*ABEL, "no proof was found"),
        (Sum(1 / k, (k, 1, sp.oo)), sp.oo, "finite"),
        (Sum(k, (k, 1, Rational(7, 2))), Rational(63, 8), "no value"),
        (sp.besselj(0, n), sp.besselj(0, n + 1), "could not be compared"),
        (F(10**12, 3), 1, "limit"),
        (F(10**9, n), F(10**9 + 1, n) - n + 1, "limit"),
    ],
    ids=str,
)
def test_undecided_says_why(lhs, rhs, words):
    verdict = verify(lhs, rhs)
    assert verdict.status == "undecided" and not verdict and words in verdict.reason


def test_a_users_rule_is_no_proof():
    total, value = ABEL
    rule = register_rule(lambda expr: value if expr == total else None)
    try:
        assert verify(total, value).status == "undecided"
    finally:
        unregister_rule(rule)


@pytest.mark.parametrize("args", [("n", "n"), (n,), (True,), ((n > 3) | (n < 2),)], ids=str)
def test_refusals(args):
    with pytest.raises(TypeError):
        verify(*args)


@pytest.mark.parametrize(
    "lhs, rhs, where",
    [
        (Sum(abs(k), (k, 3, b)), Sum(k, (k, 3, b)), b >= 2),
        (Sum(x**k, (k, 0, n)), n + 1, Eq(x, 1)),
        (Sum(abs(k - 5), (k, 1, n)), 5 * n - n * (n + 1) / 2, n <= 5),
        (Sum(floor(k / 3), (k, 1, n)), n * (n - 1) / 6, Eq(Mod(n, 3), 0) | Eq(Mod(n, 3), 1)),
        (Sum(sp.Min(k, m), (k, 1, n)), m * n - m * (m - 1) / 2, (m <= n) & (n > 1000)),
        (Sum((-1) ** k, (k, 1, b)), -1, sp.Ne(Mod(b, 2), 0)),
        (Mod(b, 97) ** 2, 25, Eq(Mod(b, 97), 5) & (b < -500)),
    ],
    ids=str,
)
def test_where(lhs, rhs, where):
    assert verify(lhs, rhs, where=where, timeout=30)
    assert verify(lhs, rhs).status == "refuted"
    wrong = verify(lhs, rhs + 1, where=where, timeout=30)
    assert wrong.status == "refuted" and where.subs(wrong.counterexample)


def test_a_condition_that_no_point_meets_proves_nothing():
    verdict = verify(n, n + 1, where=(n > 5) & Eq(Mod(2 * n, 4), 1))
    assert verdict.status == "undecided" and "no point" in verdict.reason


@pytest.mark.parametrize(
    "options, error",
    [
        ({"where": n}, TypeError),
        ({"where": "n > 1"}, TypeError),
        ({"where": n == 1}, ValueError),
        ({"timeout": "1"}, TypeError),
        ({"timeout": 0}, ValueError),
        ({"timeout": float("nan")}, ValueError),
    ],
    ids=str,
)
def test_bad_options(options, error):
    with pytest.raises(error, match=next(iter(options))):
        verify(n, n, **options)


def test_a_timeout_ends_in_undecided():
    verdict = verify(*TRUE[0], timeout=1e-9)
    assert verdict.status == "undecided" and "timeout" in verdict.reason


def test_the_correction_is_the_closed_form():
    total = Sum(k * x**k, (k, 1, n))
    assert_equal(verify(total, n).correction, total)
    assert_equal(verify(n, F(3, n)).correction, Sum(k**3, (k, 1, n)))
    assert verify(Sum(sp.sqrt(k**2 + 1), (k, 1, n)), n).correction is None


def test_a_proof_has_no_names_from_the_code():
    for claim in TRUE[::4]:
        proof = verify(*claim, timeout=60).proof
        assert "_" not in repr(proof) and "{}" not in repr(proof)
        assert sp.latex(proof) in proof._repr_latex_()


@pytest.mark.parametrize("function, lie", [(floor, lambda y: 0), (sp.Abs, lambda y: y)])
def test_a_bug_in_sympy_proves_nothing(function, lie, monkeypatch):
    argument = (10**12 - b) / 10**13
    lhs, rhs = function(argument), sp.S(lie(argument))
    monkeypatch.setattr(function, "eval", classmethod(lambda cls, y: sp.S(lie(y))))
    sp.core.cache.clear_cache()
    verdict = verify(lhs, rhs)
    sp.core.cache.clear_cache()
    assert verdict.status == "refuted"


@pytest.mark.parametrize(
    "lhs, rhs, where",
    [
        (abs(x), x, (x >= 0) | (x > 5)),
        (sp.sign(b), 1, (1 / b >= 0) | (b > 5)),
        (Sum(1 / factorial(k), (k, -1, 2)), Rational(5, 2), True),
        (Sum(sp.exp(2 * sp.pi * sp.I * k / 3), (k, 1, 3 * b)), 0, True),
        (Sum(k, (k, 1, sp.sqrt(q))), (q + sp.sqrt(q)) / 2, (q < sp.oo) & sp.Implies(q > 3, q > 4)),
    ],
    ids=str,
)
def test_conditions_and_poles_are_read_as_sympy_reads_them(lhs, rhs, where):
    assert verify(lhs, rhs, where=where, timeout=30)


def test_the_reciprocal_of_a_pole_is_0():
    assert verify(b / factorial(b), 1 / factorial(b - 1) + sp.KroneckerDelta(b, 0)).values == (0, 1)


def test_an_empty_sum_alone_proves_nothing():
    verdict = verify(Sum(1 / k, (k, 0, q - 1)), 17 * q)
    assert verdict.status == "undecided" and "empty" in verdict.reason


def test_a_function_that_only_sympy_knows_can_refute():
    verdict = verify(Sum(sp.acot(k), (k, 1, n)), n * sp.pi / 4)
    assert verdict.counterexample == {n: 2} and "SymPy" in verdict.reason


def test_negating_an_upper_index_does_not_go_round_in_circles():
    a, b = sp.symbols("a b", integer=True)
    sides = sp.binomial(a * b, 2 * b - 5), sp.binomial(a * b, a * b - 2 * b + 5)
    assert Trial(Reading(*sides, []), 60).prove() is None


def test_the_only_point_is_tried_again_if_the_first_search_runs_out_of_work(monkeypatch):
    monkeypatch.setattr(trial, "_FIRST_SEARCH", 0.0002)
    assert verify(Sum(sp.Mod(1234 * k, 10007), (k, 0, 10006)), 10007 * 5003, timeout=60)

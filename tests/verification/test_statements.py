"""The kernel's statement must be the user's claim, and a refutation must be rigorous."""

import pytest
import sympy as sp
from sympy import Abs, Eq, Function, Product, Rational, Sum, Symbol, floor, oo
from sympy.physics.quantum import Operator
from sympy.stats import Expectation, Normal
from truth import i, k, m, n, q, x, y

from sympy_faulhaber import parse_claims, verify
from sympy_faulhaber._context.environment import Environment
from sympy_faulhaber._deduction.goals import Goal
from sympy_faulhaber._deduction.prover import Prover
from sympy_faulhaber._deduction.tactics import WITHOUT_INDUCTION
from sympy_faulhaber._kernel.facts import Relation, nonnegative
from sympy_faulhaber._kernel.polynomials import Head
from sympy_faulhaber._kernel.terms import apply, variable
from sympy_faulhaber._numerics.enclosures import _OF_A_REAL

f, c = Function("f"), sp.IndexedBase("c")
r, u = Symbol("r", real=True), Symbol("u", positive=True)


@pytest.mark.parametrize(
    "lhs, rhs, where",
    [
        (Sum(1 / (k - 3), (k, 0, 10**5)), 7, True),
        (Sum(1 / (k - 7000), (k, 1, 10**4)), 7, True),
        (x, x + 1, (c[0] > 1) & (c[0] < 0)),
        (1, 2, Eq(f(n), 1) & Eq(f(n), 2)),
        (Sum(1 / k, (k, 0, q)), 7, f(q) > 0),
        (Product(1 / (k - 1), (k, 1, q)), 2**q, True),
        (Sum(1 / (k - 1), (k, 1, q)) + Sum(k, (k, 1, m)), m * (m + 1) / 2, True),
        (Sum(1 / (i - 1), (i, 1, k - 1), (k, 1, n)), 0, True),
        (
            Sum(sp.csc(sp.pi * k / 2), (k, 0, n + 1)) - Sum(sp.csc(sp.pi * k / 2), (k, 0, n)),
            sp.csc(sp.pi * (n + 1) / 2),
            True,
        ),
        (1, 2, (sp.totient(n) > n) & (sp.totient(n) < 0)),
    ],
    ids=str,
)
def test_a_proof_needs_a_point_at_which_each_sum_has_a_term(lhs, rhs, where):
    verdict = verify(lhs, rhs, where=where)
    assert verdict.status == "undecided" and "point" in verdict.reason


@pytest.mark.parametrize(
    "lhs, rhs, where",
    [
        (2 * f(0), 2 * sp.sqrt(3), Eq(f(0), sp.sqrt(3))),
        (Sum(1 / (c[k + 1] - c[k]), (k, 1, n)), Sum(1 / (c[k] - c[k - 1]), (k, 2, n + 1)), True),
        (2 * Sum(f(k), (k, 1, n)), 2, Eq(Sum(f(k), (k, 1, n)), 1)),
        (Sum(k, (k, 1, q)), 0, q < 1),
        (Sum(1 / (k * (k + 1)), (k, 1, 10**6)), 1 - Rational(1, 10**6 + 1), True),
        (Sum(k * f(x).diff(x), (k, 1, n)), f(x).diff(x) * n * (n + 1) / 2, True),
        (Sum(k, (k, 1, floor(r))), floor(r) * (floor(r) + 1) / 2, True),
        (Abs(x) ** 2, x**2, x < oo),
        (Sum(0.1 * k, (k, 1, n)), 0.05 * n * (n + 1), n > 0.5),
    ],
    ids=str,
)
def test_such_a_point_is_found(lhs, rhs, where):
    assert verify(lhs, rhs, where=where)


@pytest.mark.parametrize(
    "node",
    [
        sp.Array([k, k**2])[i],
        Expectation(Normal("X", k, 1)),
        sp.LaplaceTransform(k * x, x, y),
        sp.Integral(Normal("X", k, 1) * x, (x, 0, 1)),
        sp.sin(Operator("U") * Operator("V") * k, evaluate=False).func(Abs(Operator("U") * k)),
    ],
    ids=str,
)
def test_a_node_that_is_not_on_the_list_is_not_translated(node):
    verdict = verify(Sum((-1) ** k * node, (k, 1, 2)), 0)
    assert verdict.status == "undecided"
    assert "no plain function" in verdict.reason or "commute" in verdict.reason


@pytest.mark.parametrize(
    "lhs, rhs",
    [
        (Sum(1, (k, 1, floor(r))), r),
        (Sum(1, (k, 1, sp.ceiling(x))), x),
        (Sum(floor(y), (y, x, x + 2)), 3 * x + 3),
        (Sum((-1) ** k, (k, 1, 2 * r)), 0),
    ],
    ids=str,
)
def test_a_symbol_is_an_integer_only_where_a_limit_needs_that(lhs, rhs):
    assert list(verify(lhs, rhs).counterexample.values()) == [Rational(1, 2)]


def test_a_limit_that_is_whole_for_all_reals_leaves_them():
    t = Symbol("t", real=True)
    assert verify(Sum(1, (k, 1, t - sp.frac(t))), t).status == "refuted"


def test_the_letter_of_a_count_is_an_integer_under_a_floor_too():
    top = Symbol("n")
    assert "integer n" in verify(Sum(2, (k, 1, floor(top / 2))), top - top % 2).domain
    (claim,) = parse_claims(r"$\sum_{k=1}^{\lfloor t \rfloor} 1 = t$")
    assert verify(claim).counterexample == {Symbol("t", real=True): Rational(1, 2)}


@pytest.mark.parametrize(
    "facts, bound, words",
    [
        ({"nonzero": True}, 0, "for all real z != 0, >= 0"),
        ({"extended_real": True}, None, "for all real z"),
        ({"composite": True}, None, "for all composite z"),
        ({"prime": True, "odd": True}, None, "for all odd prime z"),
        ({"rational": True, "integer": False}, None, "for all noninteger rational z"),
        ({"integer": True, "nonnegative": True}, 3, "for all integer z >= 3"),
    ],
    ids=str,
)
def test_the_domain_tells_each_hypothesis(facts, bound, words):
    z = Symbol("z", **facts)
    assert verify(z, z, where=True if bound is None else z >= bound).domain == words


def test_the_domain_tells_a_condition_with_no_symbol():
    assert verify(f(0), 1, where=Eq(f(0), 1)).domain == "given that f(0) = 1"


def test_a_chain_takes_one_reading():
    def statuses(text):
        return [verify(claim).status for claim in parse_claims(text)]

    assert statuses(r"$-1 = 2 \sum_{j=1}^1 B_j = 1$") == ["proved", "refuted"]
    assert statuses(r"$1 = 2 \sum_{j=1}^1 B_j = 2 - 1$") == ["proved", "proved"]


def test_a_goal_may_be_any_fact():
    t = variable(Head.INTEGER)
    size = apply(Head.ABS, t)
    goal = Goal(size, t, Relation.NONNEGATIVE)
    theorem = Prover(WITHOUT_INDUCTION).prove(goal, Environment())
    assert theorem.fact == nonnegative(size - t) and not theorem.hypotheses
    assert not Prover(WITHOUT_INDUCTION).proves(Goal(size, t, Relation.POSITIVE), Environment())


def test_only_a_theorem_makes_a_proof(monkeypatch):
    monkeypatch.setattr(Prover, "proof_of", lambda *_: ["trust me"])
    assert verify(f(x), f(x)).reason.startswith("no proof was found, as the kernel refused")


@pytest.mark.parametrize(
    "lhs, rhs",
    [
        (sp.acoth(sp.coth(u)), u),
        (sp.asinh(u) + sp.asinh(-u - 1), sp.asinh(u) - sp.log(u + 1 + sp.sqrt(u**2 + 2 * u + 2))),
        (sp.erfinv(1 - sp.erfc(u)), u),
        (sp.LambertW(u) * sp.exp(sp.LambertW(u)), u),
    ],
    ids=str,
)
def test_digits_from_evalf_refute_nothing(lhs, rhs):
    assert verify(lhs, rhs).status == "undecided"


@pytest.mark.parametrize("function", _OF_A_REAL)
@pytest.mark.parametrize("at", [Rational(-7, 3), Rational(-2, 5), Rational(3, 7), Rational(9, 2)])
def test_the_enclosures_of_sympys_functions_hold_their_values(function, at):
    number = function(at, evaluate=False)
    value = number.doit().evalf(40)
    if value.is_real:
        near, gap = Rational(str(value)), Rational(1, 10**18)
        assert verify(floor((number - near) / gap + sp.S.Half, evaluate=False), 7).values == (0, 7)

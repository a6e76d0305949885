import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy import Eq, Matrix, Piecewise, Sum, harmonic
from truth import a, assert_equal, d, h, k, m, n, p, q, s, x

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F
from sympy_faulhaber import derive, powersumsimp, register_rule, registered_rules, unregister_rule

EXPRESSIONS = [
    Sum(k**s * (k + 2), (k, 1, n)),
    harmonic(n, 2) + A(q, a, h, 0),
    A(s, a, h, -d),
    A(s, n, 2 * h, 2 * d) + A(q, n, x * h, x * d),
    F(q, -a) + x * F(q, a),
    A(q, 3 * a + 1, h, d) + A(q, a, h / 3, d),
    A(q, a + 2, h, d) + A(q, a, h + d, d) ** 2,
    F(s, n + m) + F(s, n) + A(s, m, n + 1, 1),
    A(q, 2 * n + 1, -n, 1),
    (2 * a + 2) ** q * (a + 1) + (-a - 1) ** (q + 1) + x * (x * h) ** s,
    A(3, a, h, d),
    Sum(harmonic(-k), (k, 1, a)),
    (sp.floor(x / 2) + sp.floor((x + 1) / 2) - x) * Sum(k, (k, 1, x), (x, 1, n)),
    a * (a - 1) * A(-1, n, a + 1, 1) + a - 1,
    F(p, n) - A(p, sp.ceiling(n / 2), 1, 2) - 2**p * F(p, sp.floor(n / 2)),
]
# At q = 0 the sums are empty, and the terms at their ends have poles that q would cancel.
MEETINGS = [
    q * (A(-1, q, q, 1) - A(-1, q, q + 1, 1)),
    q * (A(-1, q, q, 1) - A(-1, q, 1, 2) + harmonic(q) / 2) - sp.S.Half,
]


@pytest.mark.parametrize("rule", registered_rules(), ids=lambda rule: rule.__name__)
def test_every_registered_rule_keeps_the_value(rule):
    results = [(rule(expr), expr) for expr in EXPRESSIONS]
    fired = [(result, expr) for result, expr in results if result is not None]
    assert fired
    for result, expr in fired:
        assert_equal(result, expr, total=False)


@pytest.mark.parametrize("expr", EXPRESSIONS + MEETINGS, ids=str)
def test_every_step_of_a_derivation_keeps_the_value(expr):
    derivation = derive(expr)
    assert_equal(derivation.result, expr)
    for step in derivation.steps:
        assert step.rule in [rule.__name__ for rule in registered_rules()]
        assert_equal(step.expr, expr, total=False)


def disguises(e, count, start, step):
    """Equal forms of one sum, written out from the identities by hand."""
    return [
        A(e, count + 2, start, step)
        - (start + count * step) ** e
        - (start + (count + 1) * step) ** e,
        A(e, count + m, start, step) - A(e, m, start + count * step, step),
        A(e, count, start + (count - 1) * step, -step),
        A(e, count, 3 * start, 3 * step) / 3**e,
        (-1) ** e * A(e, count, -start, -step),
        A(e, count / 2, start, 2 * step) + A(e, count / 2, start + step, 2 * step),
    ]


@settings(max_examples=20)
@given(
    st.sampled_from([(q, 4 * n, 1, 1), (p, 4 * a, h, d), (q, 4 * n, n + 3, 2)]),
    st.randoms(use_true_random=False),
)
def test_identities_cancel_in_any_combination(args, random):
    original = expr = A(*map(sp.S, args))
    for _ in range(2):
        atom = random.choice(sorted(expr.atoms(A), key=str))
        expr = expr.xreplace({atom: random.choice(disguises(*atom.args))})
    assert powersumsimp(x * expr - x * original) == 0


@pytest.mark.parametrize(
    "expr, simpler",
    [
        (F(s, x) + (x + 1) ** s, F(s, x + 1)),
        (F(s, n + m) - F(s, n), A(s, m, n + 1, 1)),
        (F(s, 2 * x) - 2**s * F(s, x), A(s, x, 1, 2)),
        (F(q, -n - 1) + (-1) ** q * F(q, n), -(0**q)),
        (harmonic(n + 1) - harmonic(n), 1 / (n + 1)),
        (harmonic(n, s) - F(-s, n), 0),
        (F(3, x) - F(1, x) ** 2, 0),
        ((1 - x) * Sum(x**k, (k, 0, n)) - 1 + x ** (n + 1), 0),
        (F(s, n + 1) ** 2 - (F(s, n) + (n + 1) ** s) ** 2, 0),
        (F(s, n + 10**6 + 1) - F(s, n + 10**6), (n + 10**6 + 1) ** s),
        (Eq(F(p, n + 1) - F(p, n), x), Eq((n + 1) ** p, x)),
        (
            Piecewise((F(p, n + 1) - F(p, n), n > 3), (0, True)),
            Piecewise(((n + 1) ** p, n > 3), (0, True)),
        ),
        (Matrix([F(p, n + 1) - F(p, n), x]), Matrix([(n + 1) ** p, x])),
    ],
    ids=str,
)
def test_simplest_forms(expr, simpler):
    assert powersumsimp(expr) == simpler


@pytest.mark.parametrize(
    "expr",
    [
        x + F(p, n + 1),
        F(3, n),
        (x + 1) ** 2 - x**2,
        F(p, n + 10**6) + F(p, n),
        A(s, n, x * h, x * d) - x**s * A(s, n, h, d),
        F(s, -n - 1) + (-1) ** s * F(s, n),
        Sum(sp.factorial(k), (k, 0, n)),
    ],
    ids=str,
)
def test_left_alone(expr):
    assert powersumsimp(expr) == expr


def test_the_registry():
    def to_y(expr):
        return sp.cos(x) if expr == sp.sin(x) else None

    before = registered_rules()
    assert register_rule(to_y) is to_y
    try:
        assert registered_rules() == (*before, to_y)
        assert powersumsimp(sp.sin(x) + F(p, n + 1) - F(p, n)) == sp.cos(x) + (n + 1) ** p
        assert powersumsimp(sp.sin(x), rules=[]) == sp.sin(x)
    finally:
        unregister_rule("to_y")
    assert registered_rules() == before
    with pytest.raises(ValueError, match="to_y"):
        unregister_rule(to_y)
    with pytest.raises(TypeError, match="3"):
        register_rule(3)
    with pytest.raises(TypeError, match="'x'"):
        powersumsimp(x, rules=[lambda expr: "x"])


@pytest.mark.slow
def test_rules_that_loop_are_named():
    def there(expr):
        return h if expr == x else None

    def back(expr):
        return x if expr == h else None

    def deeper(expr):
        return sp.sin(expr) if isinstance(expr, sp.sin) else None

    with pytest.raises(ValueError, match="there, back"):
        powersumsimp(x + 1, rules=[there, back])
    with pytest.raises(ValueError, match="lambda"):
        powersumsimp(F(p, n), rules=[lambda e: F(p, e.args[1] ** 2) if isinstance(e, F) else None])
    with pytest.raises(ValueError, match="deeper"):
        powersumsimp(sp.sin(x), rules=[deeper])


def test_a_rule_that_undoes_a_built_in_one_wins():
    def peel(expr):
        return F(p, n) + (n + 1) ** p if expr == F(p, n + 1) else None

    assert powersumsimp(F(p, n + 1), rules=[*registered_rules(), peel]) == F(p, n) + (n + 1) ** p


@pytest.mark.parametrize(
    "zero",
    [
        Sum(x**k, (k, 0, n)) - Sum(x**k, (k, 1, n)) - 1,
        Sum(x**k, (k, 1, 2 * n)) - Sum(x ** (2 * k) + x ** (2 * k - 1), (k, 1, n)),
        Sum(k * (x * k + 1) ** s, (k, 1, n)) - Sum((k + 1) * (x * k + x + 1) ** s, (k, 0, n - 1)),
        Sum(sp.Mod(k, 2), (k, 1, x)) - sp.ceiling(x / 2),
        Sum(sp.floor(k / 2), (k, 1, x)) - sp.floor(x**2 / 4),
    ],
    ids=str,
)
def test_sums_with_special_cases_cancel(zero):
    assert powersumsimp(zero) == 0


def test_a_difference_at_one_point_does_not_cancel():
    wrong = Piecewise((n + 1, Eq(x, 1)), (x * (x**n - 1) / (x - 1), True))
    assert powersumsimp(Sum(x**k, (k, 1, n)) - wrong).subs(x, 1) == -1


def test_a_condition_on_a_bound_index_is_no_case():
    first, second, third = (
        sp.Product(f, (k, 1, 2)) for f in (Piecewise((2, k > 1), (3, True)), 2, 3)
    )
    assert powersumsimp((first - second) * (first - third) * F(p, n)).doit() == -6 * F(p, n)


def test_opposite_bases_keep_their_branch():
    z = sp.Symbol("z", nonpositive=True)
    assert powersumsimp(sp.sqrt(z) * sp.sqrt(-z) + F(p, n)).subs({z: -4, n: 1}) == 4 * sp.I + 1

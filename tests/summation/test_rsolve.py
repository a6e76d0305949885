from itertools import product
from random import Random

import pytest
import sympy as sp
from recurrences import RECURRENCES, A, B, f, is_solution, k, n, x

from sympy_faulhaber import asymptotic, rsolve
from sympy_faulhaber._verification.solutions import Problem


@pytest.mark.parametrize("right, firsts", RECURRENCES, ids=str)
def test_textbook_recurrences(right, firsts):
    assert is_solution(rsolve(f(n) - right, f(n), firsts), right, firsts)


@pytest.mark.parametrize(
    "right, firsts",
    [
        (1 / (2 - A), {0: 0}),
        (2 - 1 / A, {0: 2}),
        ((3 * A + 2) / (A + 2), {0: -1}),
        (A + x * B, {0: 0, 1: 1}),
        (x * A + B, {0: 0, 1: 1}),
        (A + sp.Sum(n**2, (n, 1, n)), {0: 0}),
    ],
    ids=str,
)
def test_quotients_parameters_and_a_bound_n(right, firsts):
    assert is_solution(rsolve(f(n) - right, f(n), firsts), right, firsts)


a, b = sp.symbols("a b")


@pytest.mark.parametrize(
    "right, firsts",
    [
        (a * A + b ** (n - 1), [0]),
        ((1 + a) * A + 3 * (1 + b) ** (n - 1), [2]),
        (A + B + a ** (n - 2), [0, 1]),
        ((n + b) / (n + a) * A, [1]),
        (A / (a * n + 1), [1]),
        ((1 - a / n) * A + 1, [1]),
        (A + 1 / ((n + a) * (n + a - 1)), [0]),
        (A / (1 + A), [a]),
        ((n + a - 1) / (n + a) * A, [1]),
        ((a - n) * A, [1]),
        (a * A / (1 + A), [1]),
    ],
    ids=str,
)
def test_special_parameters_as_far_as_the_sequence_goes(right, firsts):
    found = rsolve(f(n) - right, f(n), firsts)
    assert not found.has(sp.Sum)
    for u, v in product([0, 1, -1, -3, sp.S.GoldenRatio], [0, -1, 2] if right.has(b) else [0]):
        point = {a: u, b: v}
        values = [sp.S(y).subs(point) for y in firsts]
        for j in range(len(values), 5):
            step = right.subs(n, j).subs({f(i): y for i, y in enumerate(values)} | point)
            if step.has(sp.zoo, sp.nan) or right.subs(n, j).subs(point).has(sp.zoo, sp.nan):
                break
            values.append(step)
        for j, y in enumerate(values) if values[len(firsts) :] else ():
            exact = {a: u.rewrite(sp.sqrt) if u is sp.S.GoldenRatio else u, b: v}
            assert abs((found.subs(n, j).subs(exact).doit() - y).n(30)) < 1e-20, (point, j)


def test_resonance_at_an_irrational_root():
    right = A + B + ((1 + sp.sqrt(5)) / 2) ** n
    found, values = rsolve(f(n) - right, f(n), [0, 1]), [0, 1]
    for j in range(2, 6):
        values.append(right.subs(n, j).subs({f(i): y for i, y in enumerate(values)}))
        assert abs((found.subs(n, j) - values[j]).n(30)) < 1e-20


def test_a_general_solution_holds_at_special_parameters():
    found = rsolve((n + a + 1) * f(n + 1) - (n + a) * f(n), f(n))
    assert [found.subs(n, j).subs(a, 0) for j in range(3)] == [sp.Symbol("C0"), 0, 0]
    m = sp.Symbol("m")
    assert rsolve(f(m + 1) - (a - m) * f(m), f(m), [1]).subs(a, -2).subs(m, 2) == 6


def test_a_pole_that_the_sequence_does_not_have_is_refused():
    problem = Problem(f(n) - A / (n + a), f(n), {sp.S(0): sp.S(1)})
    right = 1 / sp.binomial(n + a, n) / sp.factorial(n)
    assert problem.is_solved_by(right)
    assert not problem.is_solved_by(right * (n + a + 5) / (n + a + 6) + right / (n + a + 6))
    assert not problem.is_solved_by(2 * right)
    with pytest.raises(ValueError, match=r"f\(3\)"):
        rsolve((n - 3) * (n + a) * f(n) - A, f(n), [1])
    with pytest.raises(TypeError, match=r"value of f\(0\)"):
        rsolve(f(n) - A, f(n), ["1"])


def test_a_double_root_at_a_complex_parameter():
    found = rsolve(f(n) - x * A - B, f(n), [0, 1])
    assert [found.subs(x, 2 * sp.I).subs(n, j) for j in range(4)] == [0, 1, 2 * sp.I, -3]


def test_first_values_that_refer_to_each_other():
    assert rsolve(f(n) - 3 * A + 2 * B, f(n), {0: f(1) + 1, 1: 3}) == 5 - 2**n


@pytest.mark.slow
def test_random_recurrences():
    random, solved = Random(0), 0
    for _ in range(30):
        order, start = random.randint(1, 2), random.randint(0, 1)
        weights = [-2, -1, 1, 1, 2, 3, *[n, n - 2, x, 1 / n] * (order == 1)]
        right = sum(random.choice(weights) * f(n - j - 1) for j in range(order))
        right += random.choice([0, 1, n, n**2, 2**n, (-1) ** n, n * 3**n])
        firsts = {start + j: random.randint(-2, 3) for j in range(order + random.randint(0, 1))}
        if (found := rsolve(f(n) - right, f(n), firsts)) is not None:
            assert is_solution(found, right, firsts), (right, firsts)
            solved += 1
    assert solved > 25


def test_the_calls_of_sympy():
    gap, C0, C1 = f(n + 2) - 5 * f(n + 1) + 6 * f(n), *sp.symbols("C0 C1")
    assert rsolve(gap, f(n)) in (C0 * 2**n + C1 * 3**n, C1 * 2**n + C0 * 3**n)
    for init in [0, 1], {0: 0, 1: 1}, {f(0): 0, f(1): 1}, {f(0): 0, f(3): 19}:
        assert rsolve(sp.Eq(gap, 0), f(n), init) == 3**n - 2**n


def test_what_cannot_be_solved():
    assert rsolve(f(n) - A - (n - 1) * B, f(n), [1, 1]) is None
    assert rsolve(f(n) - A**2 - 1, f(n), [0]) is None
    with pytest.raises(ValueError, match=r"f\(3\)"):
        rsolve(f(n) - A / (n - 3), f(n), [1])
    with pytest.raises(TypeError, match="function of one symbol"):
        rsolve(f(n) - A, f)


def test_a_guess_must_meet_the_step_and_each_first_value():
    problem = Problem(f(n) - 5 * A + 6 * B, f(n), {sp.S(0): sp.S(0), sp.S(1): sp.S(1)})
    right, m = 3**n - 2**n, sp.Symbol("m", integer=True)
    assert problem.is_solved_by(right)
    for wrong in 2 * right, 2**n - 1, right + sp.KroneckerDelta(n, 90):
        assert not problem.is_solved_by(wrong)
    assert not Problem(f(m) - f(m - 1), f(m), {sp.S(0): sp.S(1)}).is_solved_by(
        m / (m - 7) - 7 / (m - 7)
    )


def test_a_solution_of_an_equation_that_leaves_a_value_open_is_not_returned():
    with pytest.raises(ValueError, match=r"f\(40\)"):
        rsolve((n - 40) * (f(n) - A), f(n), [1])


def test_the_forms_of_solutions():
    assert rsolve(f(n) - n * A - 1, f(n), [1]) == sp.E * sp.uppergamma(n + 1, 1)
    assert rsolve(f(n) - 4 * f(n / 2) - 3, f(n)) == sp.Symbol("C0") * n**2 - 1


@pytest.mark.slow
def test_a_sum_that_a_hypothesis_speaks_of():
    right = sp.floor(n / 2) + 2 * sp.Sum(f(k), (k, 0, n - 1)) / n
    assert is_solution(rsolve(f(n) - right, f(n), [0]), right, {0: 0})


def test_the_growth_of_a_solution():
    solution = rsolve(f(n) - 2 * f(n / 2) - n, f(n), {1: 1})
    assert asymptotic(solution, n, 1) == n * sp.log(n) / sp.log(2)


def test_calls_at_the_edges():
    assert rsolve(f(n + 1) - n**2, f(n)) == (n - 1) ** 2
    assert rsolve(f(n) - 1 - sp.Sum(f(k), (k, 0, n - 1)), f(n)) == 2**n
    assert rsolve(f(n + 1, x) - 3 * f(n, x), f(n, x), {f(0, x): x}) == 3**n * x
    assert rsolve(f(n) - x * A + B, f(n), {0: 0, 3: 1}) is None


def test_a_function_that_is_made_twice_is_one_function():
    """SymPy's cache may hand back a call of an equal function that is another object."""
    twin = sp.Function("f")
    sp.core.cache.clear_cache()
    gap, init = twin(n + 1) - 2 * twin(n), {twin(0): 3}
    assert rsolve(gap, f(n), init) == 3 * 2**n

"""The rule of definition, on random equations of which many define nothing."""

from random import Random

import pytest
import sympy as sp
from meaning import value
from sympy import Eq, floor

from sympy_faulhaber import verify
from sympy_faulhaber._kernel.arguments import Rejected
from sympy_faulhaber._kernel.facts import nonnegative, zero
from sympy_faulhaber._kernel.polynomials import ONE, ZERO, Head
from sympy_faulhaber._kernel.recursion import Definition, Descent, Equation, Member, define
from sympy_faulhaber._kernel.rules import assume, descent, earlier, unfolding
from sympy_faulhaber._kernel.terms import apply, variable

a, n = sp.Function("a"), sp.Symbol("n", integer=True, nonnegative=True)
i, t = variable(Head.INTEGER), variable(Head.REAL)


def random_equations(random):
    targets = [n + 2] * 5 + [n, n + 1, 2 * n, 2 * n + 1]
    sources = [n, n + 1] * 3 + [n + 2, 2 * n, floor(n / 2), sp.ceiling(n / 2)]
    firsts = random.choice([[0, 1]] * 5 + [[], [0], [0, 0, 1]])
    given = [Eq(a(j), random.randint(-2, 2)) for j in firsts]
    for _ in range(random.choice([1] * 5 + [2])):
        left = random.choice([1, 1, 1, n - 2, n + 1]) * a(random.choice(targets))
        powers = [a(x) ** random.choice([1, 1, 1, -1]) for x in random.sample(sources, 2)]
        right = sum(random.choice([1, 2, -1, n]) * x for x in powers) + random.randint(0, 1)
        given.append(Eq(left, right, evaluate=False))
    return given


@pytest.mark.slow
def test_what_is_proved_of_random_equations_satisfies_them():
    random, refused, checked = Random(0), 0, 0
    for _ in range(50):
        given = random_equations(random)
        try:
            assert not verify(a(n), a(n) + 1, given=given)
            found = {a(j): verify(a(j), sp.pi, given=given).values for j in range(9)}
        except ValueError:
            refused += 1
            continue
        known = {x: pair[0] for x, pair in found.items() if pair}
        if any(each.lhs.is_Function and each.lhs.args[0].is_Integer for each in given):
            gaps = [(x.lhs - x.rhs).subs(n, j).subs(known) for x in given for j in (3, 4, 5)]
            is_fixed = all(verify(x, y, given=given) for x, y in list(known.items())[:4])
            assert not (is_fixed and any(x != 0 for x in gaps if x.is_Rational)), given
            checked += is_fixed and bool(known)
    assert refused > 15 and checked > 8


def test_a_circular_equation_gets_a_value_and_a_flaw():
    own, later = (apply(Head.UNKNOWN, x, name=0) for x in (i, i + 1))
    (found,) = define([i], [Member(0, 0, 0, (Equation(i, own - later - 1),))])
    point = {i.generators[0]: 3}
    assert value(found(i)[0], point) == 1 and value(found.flaws[0][0], point)
    assert value(unfolding(found, [i]).term, point) == 0
    assert unfolding(found, [t]).hypotheses


@pytest.mark.parametrize("lag, flawed", [(1, []), (2, [1]), (3, [1, 2])])
def test_a_call_below_the_first_value_is_a_flaw(lag, flawed):
    first, own, before = (apply(Head.UNKNOWN, x, name=0) for x in (ZERO, i, i - lag))
    equations = Equation(i, own - before - 1), Equation(ZERO, first - 5)
    (found,) = define([i], [Member(0, 0, 1, equations)])
    points = {j: {i.generators[0]: j} for j in range(-3, 6)}
    assert [j for j in points if any(value(x, points[j]) for x, _ in found.flaws)] == flawed
    assert not any(value(unfolding(found, [i]).term, x) for x in points.values())


def test_a_definition_is_sealed():
    with pytest.raises(Rejected):
        Definition()
    with pytest.raises(Rejected):
        define([i], [Member(0, 0, 0, (Equation(i, apply(Head.UNKNOWN, i, name=0) - t),))])


def test_strong_induction_reaches_only_downwards():
    claim = Descent(zero(i), [nonnegative(i)], i)
    for place in i, i + 1, -ONE:
        assert any(x.truth is False for x in earlier(claim, {i.generators[0]: place}).hypotheses)
    with pytest.raises(Rejected):
        descent(claim, earlier(claim, {}))
    with pytest.raises(Rejected):
        descent(claim, assume(zero(i)))
    with pytest.raises(Rejected):
        descent(Descent(zero(ONE), [], ZERO), earlier(Descent(zero(ONE), [], ONE), {}))
    with pytest.raises(Rejected):
        Descent(zero(t), [], t)

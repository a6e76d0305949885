"""`sum_over`, held against real loops."""

from itertools import product
from random import Random

import pytest
import sympy as sp
from sympy import Abs, Eq, Max, Min, Mod, Ne, Piecewise, Range, S, Sum, ceiling, floor, harmonic
from truth import a, b, m, n, p, value_at, x

from sympy_faulhaber import sum_over, verify

i, j, k, t = INDICES = sp.symbols("i j k t", integer=True)


def by_loops(weight, ranges, where, point):
    """Run the loops, outermost first. A bare index runs over a box."""
    names, visited = list(point), [tuple(point.values())]
    for each in ranges:
        index, *ends = each if isinstance(each, tuple) else (each, -3, 20)
        ends = ends[0].args if len(ends) == 1 else (ends[0], ends[1] + 1)
        bounds = sp.lambdify(names, sp.Tuple(*ends), "math")
        visited = [(*at, y) for at in visited for y in range(*map(int, bounds(*at)))]
        names.append(index)
    holds = sp.lambdify(names, S(where), "math")
    visited = [at for at in visited if holds(*at)]
    if S(weight).is_polynomial():
        term = sp.lambdify(names, S(weight), "math")
        return sum(term(*at) for at in visited)
    return sum(value_at(weight, dict(zip(names, map(S, at)))) for at in visited)


def check(weight, ranges, where=True, count=12):
    result = sum_over(weight, *ranges, where=where)
    assert not result.has(Sum)
    assert all(not x.has(Piecewise) for arg in result.args for x in arg.args)
    symbols = sorted(sp.Tuple(weight, where, *ranges).free_symbols - set(INDICES), key=str)
    values = {a: range(-3, 11), b: range(-3, 11), p: [1, 3], x: [0, 1, -2]}
    grid = list(product(*[values.get(y, range(1, 11)) for y in symbols]))
    for at in Random(0).sample(grid, min(count, len(grid))):
        point = dict(zip(symbols, at))
        assert value_at(result, point) == by_loops(weight, ranges, where, point), (result, point)
    return result


def random_nest(random, depth):
    def form(outer):
        terms = random.sample([*outer, a, b], random.choice([0, 1, 1, 1, 2]))
        return random.randint(-2, 3) + sum(random.choice([1, 1, 1, -1, 2]) * y for y in terms)

    def limit(outer):
        y, z = S(form(outer)), form(outer)
        shapes = [Min(y, z), Max(y, z), floor(y / 2), ceiling(y / 3), Abs(y)]
        return random.choice(shapes) if random.random() < 0.7 / depth else y

    ranges = []
    for level, index in enumerate(INDICES[:depth]):
        first, last = limit(INDICES[:level]), limit(INDICES[:level]) + random.choice([a, 2])
        if random.random() < 0.5 / depth and (last - first).free_symbols:
            step = random.choice([2, 3, -2])
            ranges.append((index, Range(*(first, last)[:: 1 if step > 0 else -1], step)))
        else:
            ranges.append((index, first, last))
    u, v = (form(INDICES[:depth]) + random.choice(INDICES[:depth]) for _ in range(2))
    guards = [u >= v, Ne(u, v), Eq(u, v), Eq(Mod(u, 3), 1), (u > 0) | (v < 1), ~((u > 2) & (v > 0))]
    where = random.choice(guards) if random.random() < 1.2 / depth else True
    return random.choice([1, 1, u, INDICES[0] * INDICES[depth - 1]]), ranges, where


@pytest.mark.parametrize("depth", [1, 2, 3, 4])
@pytest.mark.parametrize("seed", range(6))
def test_random_nests(depth, seed):
    check(*random_nest(Random(10 * seed + depth), depth), count=8)


@pytest.mark.parametrize(
    "weight, ranges, where",
    [
        (1, [(i, 1, a), (j, 2 * i, a)], True),
        (t, [(t, Range(0, a, m)), (i, t, Min(t + m - 1, a - 1))], True),
        (1, [(t, Range(0, a, m)), (i, t + m, a - 1)], True),
        (1, [i, j], (i >= 0) & (j >= 0) & (3 * i + 7 * j <= 2 * a)),
        (i, [i, j], (i >= 0) & (j >= 0) & Eq(2 * i + 3 * j, a + 8)),
        (1, [(i, 0, a), (j, 0, b)], Mod(i, 4) < Mod(j, 3)),
        (Max(i, j) ** p, [(i, 1, a), (j, 1, b)], True),
        (x**j, [(i, 0, a), (j, i, b)], True),
        (1 / (i - j), [(i, 1, a), (j, 1, 2)], Ne(i, j)),
        (harmonic(i), [(i, 0, a)], i >= b),
        (floor(sp.sqrt(j)), [(i, 1, 2), (j, i, n)], True),
    ],
    ids=str,
)
def test_regions(weight, ranges, where):
    check(weight, ranges, where)


def test_the_order_of_the_ranges_does_not_matter():
    ranges = [(i, Range(0, a, 3)), (j, i, b)]
    assert sum_over(j, *ranges) == sum_over(j, *ranges[::-1])


def test_answers_are_short():
    tiles = [(t, Range(0, n, 256)), (i, t, Min(t + 255, n - 1)), (j, 0, i)]
    assert sum_over(1, *tiles) == n**2 / 2 + n / 2
    red = sum_over(1, (i, 0, n - 1), (j, 0, m - 1), where=Eq(Mod(i + j, 2), 0))
    assert red == floor(n * m / 2 + S.Half)
    assert len(sum_over(1, (i, 1, a), (j, i, b)).args) == 3


def test_large_numbers_take_no_loop():
    count = sum_over(1, i, j, where=(i >= 0) & (j >= 0) & (1009 * i + 10007 * j <= 10**9))
    assert count == sum((10**9 - 10007 * y) // 1009 + 1 for y in range(10**9 // 10007 + 1))


def test_a_count_is_proved_as_a_sum_with_guards():
    guarded = Sum(Piecewise((1, j >= 2 * i), (0, True)), (j, 1, n), (i, 1, n))
    assert verify(guarded, sum_over(1, (i, 1, n), (j, 2 * i, n)), timeout=60)


def test_an_unbounded_index_must_converge():
    assert sum_over(S(2) ** -j, (i, 1, 3), j, where=j >= i) == S(7) / 4
    for weight in (1, 1 / j):
        with pytest.raises(ValueError, match="nothing bounds j"):
            sum_over(weight, (i, 1, 3), j, where=j >= i)


@pytest.mark.parametrize(
    "ranges, where, error, words",
    [
        ([(i, 1, 9, 2)], True, ValueError, "Range"),
        ([(i, 1, n), (i, 1, 2)], True, ValueError, "one range for each index"),
        ([(3, 1, n)], True, TypeError, "symbol"),
        ([(i, 1, "n")], True, TypeError, "limit of i"),
        ([(i, Range(0, n, a))], True, ValueError, "step a"),
        ([(i, 1, n), (j, 1, n)], i * j <= n, ValueError, "not affine"),
        ([(i, 1, n)], "i > 2", TypeError, "where"),
    ],
    ids=str,
)
def test_refusals(ranges, where, error, words):
    with pytest.raises(error, match=words):
        sum_over(1, *ranges, where=where)

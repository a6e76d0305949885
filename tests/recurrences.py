"""Textbook recurrences, as the value of f(n) and the first values. They are model-written."""

from functools import cache

import sympy as sp
from sympy import Sum, binomial, ceiling, factorial, fibonacci, floor, harmonic, log
from truth import value_at

from sympy_faulhaber import FaulhaberPoly

f, k, x = sp.Function("f"), sp.Symbol("k", integer=True), sp.Symbol("x")
n = sp.Symbol("n", integer=True, nonnegative=True)
A, B, C = f(n - 1), f(n - 2), f(n - 3)
RECURRENCES = [
    (2 * A + 1, {0: 0}),
    (A + n, {0: 1}),
    (A + n**3, {0: 0}),
    (3 * A + 2**n, {0: 1}),
    (2 * A + n * 2**n, {0: 0}),
    (x * A + 1, {0: 0}),
    (x * A + (x / 2) ** n, {0: 0}),
    (2 * A + sp.KroneckerDelta(n, 4), {0: 0}),
    (A / 2 + n, {0: 4}),
    (A + B, {0: 2, 1: 1}),
    (A + 2 * B, {0: 0, 1: 1}),
    (2 * A + B, {0: 0, 1: 1}),
    (6 * A - 9 * B, {0: 1, 1: 6}),
    (5 * A - 6 * B + n, {0: 1, 1: 2}),
    (2 * A - 2 * B, {0: 1, 1: 2}),
    (A + B + n**2, {0: 0, 1: 1}),
    (A + B + fibonacci(n), {0: 0, 1: 1}),
    (3 * A - 3 * B + C, {0: 0, 1: 1, 2: 4}),
    (2 * A + B - 2 * C, {0: 0, 1: 1, 2: 5}),
    (B + C, {0: 1, 1: 1, 2: 1}),
    (n * A, {0: 1}),
    (n * A + factorial(n), {0: 0}),
    (n * A + 1, {0: 1}),
    ((2 * n - 1) * A, {0: 1}),
    ((n + 2) * A / n + 1, {0: 0}),
    ((n - 1) * B, {0: 1, 1: 1}),
    ((n + 1) * A - (n - 1) * B, {0: 1, 1: 2}),
    (A + 1 / n**2, {0: 0}),
    (A + 1 / (n * (n + 1)), {0: 0}),
    (A + harmonic(n), {0: 0}),
    (A + FaulhaberPoly(3, n), {0: 0}),
    (A + binomial(2 * n, n) / 4**n, {0: 1}),
    (A + floor(n / 2), {0: 0}),
    (A + log(n), {0: 0}),
    (A / (1 + A), {0: 1}),
    (1 + Sum(f(k), (k, 0, n - 1)), {0: 1}),
    (n + 1 + 2 * Sum(f(k), (k, 0, n - 1)) / n, {0: 0}),
    (f(n / 2) + 1, {1: 0}),
    (4 * f(n / 2) + n, {1: 1}),
    (3 * f(n / 3) + n, {1: 1}),
    (f(floor(n / 2)) + 1, {1: 1}),
    (f(floor(n / 2)) + f(ceiling(n / 2)) + n, {1: 0}),
]


def terms(right, firsts, point):
    """Some indices, the first ones among them, each with its value by running the recurrence."""

    @cache
    def value(index):
        if index in firsts:
            return sp.S(firsts[index])
        return sp.expand(right.subs(point | {n: index}).doit().replace(f, value))

    divisor = max(sp.denom(y.args[0]) for y in right.atoms(f))
    indices = [divisor**j for j in range(5)] if divisor > 1 else range(min(firsts), 10)
    return [(sp.S(j), value(sp.S(j))) for j in indices]


def is_solution(found, right, firsts):
    """At each of some values of x."""
    found = found.xreplace({y: y.eval_approx(40) for y in found.atoms(sp.CRootOf)})
    for point in [{x: sp.S(j)} for j in (0, 1, -1, 3)] if right.has(x) else [{}]:
        for index, want in terms(right, firsts, point):
            if abs(sp.N(value_at(found, point | {n: index}) - want, 30)) > 1e-15:
                return False
    return True

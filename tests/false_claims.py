"""Random false claims, put to the prover with the search for counterexamples turned off.

``python tests/false_claims.py 100000`` tries that many, and fails if one is proved. A second
argument sets the number of processes.
"""

import sys
from collections import Counter
from itertools import islice
from multiprocessing import Pool
from random import Random

import sympy as sp
from claims import TRUE
from sympy import Abs, Eq, Max, Min, Mod, Piecewise, S, Sum, binomial, ceiling, factorial, floor
from truth import SAMPLES, Undefined, a, b, j, k, m, n, q, s, value_at, x, y

from sympy_faulhaber import FaulhaberPoly as F
from sympy_faulhaber._kernel.budget import attempt as within
from sympy_faulhaber._numerics.witnesses import has_witness
from sympy_faulhaber._translation.trees import Untranslatable
from sympy_faulhaber._verification.claims import Reading
from sympy_faulhaber._verification.trial import Trial

# Each holds at many points but not at all, and most are a true law less its side condition.
NEAR_LAWS = [
    lambda u, v, w: ((u * v) ** w, u**w * v**w),
    lambda u, v, w: (sp.sqrt(u**2 * v**2), u * v),
    lambda u, v, w: (sp.log(u * v), sp.log(u) + sp.log(v)),
    lambda u, v, w: (floor(u + v), floor(u) + floor(v)),
    lambda u, v, w: (floor(u / 2) + floor((u + 1) / 2), u + floor(v / 5)),
    lambda u, v, w: (floor(floor(u) / v), floor(u / v)),
    lambda u, v, w: (ceiling(u / v), floor((u + v - 1) / v)),
    lambda u, v, w: (Mod(u * v, 3), Mod(u, 3) * Mod(v, 3)),
    lambda u, v, w: (Abs(u + v), Abs(u) + Abs(v)),
    lambda u, v, w: (Max(u, v) * w, Max(u * w, v * w)),
    lambda u, v, w: (binomial(u, v), binomial(u, u - v)),
    lambda u, v, w: (binomial(u, v), (-1) ** v * binomial(v - u, v)),
    lambda u, v, w: (factorial(u + 1), (u + 1) * factorial(Abs(u))),
    lambda u, v, w: (F(q, -u - 1), (-1) ** (q + 1) * F(q, u)),
    lambda u, v, w: (F(v, u + 1) - F(v, u), Piecewise((0, Eq(u, -1)), ((u + 1) ** v, True))),
    lambda u, v, w: (Piecewise((u, u > v), (w, True)), Piecewise((u, u >= v), (w, True))),
    lambda u, v, w: (Piecewise((1, Eq(u * v, 0)), (0, True)), sp.KroneckerDelta(u, 0)),
    lambda u, v, w: (Sum(w * k, (k, u, v)), w * (v * (v + 1) - Abs(u * (u - 1) * v) / v + u) / 2),
    lambda u, v, w: (Sum(Abs(k), (k, u, v)), (v * (v + 1) - u * (u - 1)) / 2),
    lambda u, v, w: (Sum(Min(k, w), (k, 1, v)), v * (v + 1) / 2),
    lambda u, v, w: (Sum(k**w, (k, 0, v)), F(w, v)),
    lambda u, v, w: (Sum((-1) ** k, (k, u, v)), (1 + (-1) ** v) / 2),
]


f, r = sp.Function("f"), sp.Symbol("r", real=True)
# Claims that a wrong statement would make true: no point, a lost sort, a hidden index; and series.
TRAPS = [
    lambda c, u: (Sum(1 / (k - c), (k, c - 2, 10**4)), u),
    lambda c, u: (sp.Product(1 / (k - c), (k, c, q + c - 1)), u**q),
    lambda c, u: (Sum(f(k) / (k - c), (k, c, q + c - 1)), q * u),
    lambda c, u: (Sum(1 / (k - c), (k, c, q + c - 1)) + Sum(u, (k, 1, m)), m * u),
    lambda c, u: (Sum(c, (k, 1, floor(r + c))), c * (r + c)),
    lambda c, u: (Sum(floor(y), (y, x, x + c)), (c + 1) * (2 * x + c) / 2),
    lambda c, u: (Sum((-1) ** k * sp.Array([k, k**c])[q], (k, 1, 2)), 0),
    lambda c, u: (Sum(x**k, (k, c, sp.oo)), x**c / (1 - x)),
    lambda c, u: (Sum((c + 1) ** k, (k, 0, sp.oo)), -S.One / c),
    lambda c, u: (Sum((-1) ** k * c, (k, 0, sp.oo)), S.Half * c),
    lambda c, u: (Sum(sp.log(k + c + 1) - sp.log(k + c), (k, 0, sp.oo)), -sp.log(c)),
    lambda c, u: (Sum(1 / ((k - c) * (k - c + 1)), (k, 0, sp.oo)), -S.One / c),
    lambda c, u: (Sum(1 / (k * (k + c)), (k, 1, sp.oo)), sp.harmonic(c + 1) / c),
    lambda c, u: (Sum(x**k / factorial(k), (k, c, sp.oo)), sp.exp(x)),
    lambda c, u: (Sum(k ** -(s + c), (k, 1, sp.oo)), sp.zeta(s + c)),
]


def operand(random):
    z = random.choice([a, a, b, b, n, m, q, s, x, y])
    other = random.choice([a, b, n, q, *map(S, range(-5, 8))])
    shapes = [
        z,
        3 * z - other,
        z + other,
        (z + other) / 3,
        z - other,
        other - z,
        2 * z + other,
        z * other,
        z / 2,
        floor(z / 2),
    ]
    return random.choice(shapes)


def mutated(expr, random):
    nodes = [y for y in sp.preorder_traversal(expr) if isinstance(y, sp.Expr) and y not in (k, j)]
    node, z = random.choice(nodes), operand(random)
    once = node + sp.KroneckerDelta(z, random.randint(-2, 4))
    return expr.xreplace({node: random.choice([node + 1, node - 1, -node, 2 * node, once, z])})


def is_false(lhs, rhs, random):
    """Whether the terms themselves show a difference, at some point."""
    symbols = sorted((lhs - rhs).free_symbols | lhs.free_symbols | rhs.free_symbols, key=str)
    counts = {z for total in sp.Tuple(lhs, rhs).atoms(Sum) for z in total.free_symbols}
    for _ in range(4):
        values = (random.choice(SAMPLES.get(z, [2, 4])) for z in symbols)
        point = {z: S(v) for z, v in zip(symbols, values)}
        if any(not point[z].is_Integer for z in counts & point.keys()):
            continue
        try:
            gap = (value_at(lhs, point) - value_at(rhs, point)).evalf(30)
        except (Undefined, TypeError, ValueError, ZeroDivisionError, StopIteration, RecursionError):
            continue
        if gap.is_number and gap.is_finite and abs(gap) > 1e-15:
            return True
    return False


def false_claims(seed, seen=None):
    random, seen = Random(seed), set() if seen is None else seen
    while True:
        if random.random() < 0.05:  # false by construction, or without a value
            claim = random.choice(TRAPS)(random.randint(1, 40), operand(random))
            if hash(claim) not in seen:
                seen.add(hash(claim))
                yield claim
        try:
            if random.random() < 0.02:  # a claim with a sum takes ten times as long
                lhs, rhs = random.sample(random.choice(TRUE), 2)
                claim = mutated(lhs, random), rhs
            else:
                law = random.choice(NEAR_LAWS if random.random() < 0.1 else NEAR_LAWS[:-4])
                claim = law(*[operand(random) for _ in range(3)])
        except (TypeError, ValueError, ZeroDivisionError, RecursionError):  # SymPy refuses it
            continue
        if hash(claim) not in seen and is_false(*claim, random):
            seen.add(hash(claim))
            yield claim


def attempt(lhs, rhs, steps=200_000):
    """How the prover alone fares in that many steps."""
    try:
        trial = Trial(Reading(S(lhs), S(rhs), []))
    except Untranslatable:
        return "not translated"
    with within(steps):
        is_proved = trial.prove() and has_witness(trial.statement, trial.dictionary)
        return "proved" if is_proved else "not proved"
    return "out of work"


def is_proved(lhs, rhs):
    return attempt(lhs, rhs, steps=2_000_000) == "proved"


TRIED = set()  # by this process


def batch(seed):
    results = {}
    for claim in islice(false_claims(seed, TRIED), 1000):
        try:
            results[str(claim)] = attempt(*claim)
        except Exception as error:
            results[str(claim)] = "error"
            print(repr(error), "for", claim, flush=True)
    return results


if __name__ == "__main__":
    results = {}
    with Pool(int(sys.argv[2]) if sys.argv[2:] else None) as pool:
        for found in pool.imap_unordered(batch, range(1, 10**4)):
            results |= found
            print(len(results), "distinct claims:", dict(Counter(results.values())), flush=True)
            if len(results) >= int(sys.argv[1]):
                break
    faults = [claim for claim, result in results.items() if result in ("proved", "error")]
    sys.exit("\n".join(faults) or None)

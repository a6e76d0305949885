"""Textbook inequalities and congruences, and their truth at a point, with nothing from the prover.

A line of ``relations.txt`` has a label, a claim and perhaps a condition after a bar. Those that
are ``open`` are true, and not proved yet. The claims and labels are model-written.
"""

from functools import cache
from itertools import product
from pathlib import Path
from random import Random

import sympy as sp
from truth import Undefined, value_at

from sympy_faulhaber import Congruent, FaulhaberPoly

NAMES = {"Congruent": Congruent, "F": FaulhaberPoly, "z": sp.Symbol("z", integer=True)}
NAMES |= {x: sp.Symbol(x, integer=True, nonnegative=True) for x in "ijkmnp"}
NAMES |= {x: sp.Symbol(x, real=True) for x in "abcxy"}
LINES = Path(__file__).with_name("relations.txt").read_text().splitlines()


def labelled(*labels):
    return [line[6:] for line in LINES if line.split()[0] in labels]


@cache
def read(line):
    """The claim and its condition."""
    claim, _, where = line.partition(" | ")
    return sp.sympify(claim, dict(NAMES)), sp.sympify(where, dict(NAMES)) if where else sp.true


def holds(claim, point):
    """Exactly, or to 60 digits. It raises `Undefined` where that cannot tell."""
    if isinstance(claim, sp.And):  # a comparison may guard a modulus
        return all(holds(x, point) for x in sorted(claim.args, key=lambda x: len(x.args)))
    if isinstance(claim, sp.Not):
        return bool(claim.func(*[holds(x, point) for x in claim.args]))
    if not claim.args:
        return bool(claim)
    left, right, *modulus = (value_at(x, point) for x in claim.args)
    gap = (left - right) / (modulus or [1])[0]
    if not gap.is_Rational:
        if not all(x.evalf(20).is_real for x in (left, right, gap)):
            raise Undefined
        gap = gap.evalf(80, maxn=200)
        if abs(gap - round(gap)) < 1e-60:
            if not modulus and isinstance(claim, sp.Lt | sp.Gt | sp.Ne):
                raise Undefined
            gap = round(gap)
    return sp.S(gap).is_Integer if modulus else bool(claim.func(gap, 0))


def points(claim, where, most):
    """Small ones that meet the condition."""
    symbols = sorted(claim.free_symbols | where.free_symbols, key=str)
    reals = [sp.Rational(x, 4) for x in (-12, -5, -4, -1, 0, 1, 3, 4, 10)]
    naturals = [0, 1, 2, 3, 4, 5, 6, 7, *([9, 10, 16, 25, 60] * (len(symbols) == 1))]
    if any(x.exp.has(sp.Pow) for x in claim.atoms(sp.Pow)):
        naturals = naturals[:5]
    ranges = [
        naturals if x.is_nonnegative else range(-4, 5) if x.is_integer else reals for x in symbols
    ]
    grid = Random(0).sample(grid := list(product(*ranges)), len(grid))
    for values in grid:
        point = dict(zip(symbols, map(sp.S, values)))
        if most and holds(where, point):
            most -= 1
            yield point

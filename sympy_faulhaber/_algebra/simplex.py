"""Nonnegative solutions of linear equations, exactly: the first phase of the simplex method.

See A. Schrijver, *Theory of Linear and Integer Programming*, chapter 11. Bland's rule ends it.
"""

from collections.abc import Sequence
from fractions import Fraction
from math import gcd

from .._kernel.budget import spend
from .._kernel.polynomials import Monomial, Term

_Row = dict[int, int]
_TARGET = -1
_GREEDY_STEPS = 60


def combination(columns: Sequence[Term], target: Term) -> dict[int, Fraction] | None:
    """Positive multiples of some of these polynomials that add up to the target."""
    equations: dict[Monomial, _Row] = {}
    for j, column in (*enumerate(columns), (_TARGET, target)):
        for monomial, c in column.numerators.items():
            equations.setdefault(monomial, {})[j] = c
    rows = [
        x if x.get(_TARGET, 0) >= 0 else {j: -c for j, c in x.items()} for x in equations.values()
    ]
    basis = [-2 - i for i in range(len(rows))]  # artificial unknowns, which are to become 0
    excess: _Row = {}
    for row in rows:
        excess |= {j: excess.get(j, 0) + c for j, c in row.items()}
    steps = 0
    while excess.get(_TARGET):
        if not (useful := [j for j, c in excess.items() if c > 0 and j != _TARGET]):
            return None
        j = (
            max(useful, key=excess.__getitem__)
            if (steps := steps + 1) < _GREEDY_STEPS
            else min(useful)
        )
        i = min(
            (Fraction(x.get(_TARGET, 0), x[j]), basis[i], i)
            for i, x in enumerate(rows)
            if x.get(j, 0) > 0
        )[2]
        basis[i], pivot = j, rows[i]
        excess, *rows = (
            x if x is pivot or j not in x else _without(x, pivot, j) for x in (excess, *rows)
        )
    return {
        j: Fraction(row[_TARGET] * columns[j].denominator, row[j] * target.denominator)
        for j, row in zip(basis, rows)
        if row.get(_TARGET)
    }


def _without(row: _Row, pivot: _Row, j: int) -> _Row:
    spend(5 + (len(row) + len(pivot)) // 3)
    a, b = pivot[j], row[j]
    found = {k: c for k in {**row, **pivot} if (c := a * row.get(k, 0) - b * pivot.get(k, 0))}
    common = gcd(*found.values())
    return {k: c // common for k, c in found.items()}

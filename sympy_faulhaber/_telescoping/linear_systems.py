"""Linear equations whose coefficients are polynomials in parameters."""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import lcm, prod
from typing import Any

from sympy import ZZ
from sympy.polys.matrices import DomainMatrix
from sympy.polys.polyerrors import HeuristicGCDFailed

from .._kernel.budget import spend
from .._kernel.polynomials import ZERO, Atom, Term, as_term
from .forms import Foreign
from .interpolation import null_vector, null_vector_modulo

Column = Mapping[Any, Term]
Row = dict[int, Any]
"""The entries that are not 0, by column."""

_FEW_UNKNOWNS, _MOST_UNKNOWNS = 12, 400
_PRIME = 2**61 - 1
# SymPy cannot be stopped while it takes a gcd, so it gets only what takes it a moment.
_MOST_MONOMIALS = 1_500


def dependence(columns: Sequence[Column]) -> list[Term] | None:
    """Coprime multipliers that make the columns add up to 0, of which the last is not 0.

    Numbers for the parameters show first whether there are any, and which rows and columns count.
    """
    if len(columns) > _MOST_UNKNOWNS:
        raise Foreign
    by_key: dict[Any, Row] = {}
    for j, column in enumerate(columns):
        for key, entry in column.items():
            if entry:
                by_key.setdefault(key, {})[j] = entry
    rows = [_whole(row) for row in by_key.values()]
    atoms = sorted({atom for row in rows for entry in row.values() for atom in entry.generators})
    point = {atom: 101 + 37 * i * (i + 3) for i, atom in enumerate(atoms)}
    matrix = [[_value(row.get(j, ZERO), point) for j in range(len(columns))] for row in rows]
    spend(100 + len(rows) * len(columns))
    if not atoms:
        return _of_numbers(matrix, len(columns))
    if (solution := null_vector_modulo([*map(list, matrix)], len(columns), _PRIME)[0]) is None:
        return None
    support = [j for j, x in enumerate(solution) if x]
    chosen = sorted(
        null_vector_modulo([[row[j] for j in support] for row in matrix], len(support), _PRIME)[1]
    )
    ring = ZZ.poly_ring(*[f"x{i}" for i in range(len(atoms))]).ring

    def element(entry: Term) -> Any:
        terms = entry.numerators.items()
        return ring.from_dict({tuple(dict(m).get(x, 0) for x in atoms): c for m, c in terms})

    polynomials = [{j: element(rows[i][j]) for j in support if j in rows[i]} for i in chosen]
    exact = None
    if len(atoms) == 1 and len(chosen) + 1 == len(support) > _FEW_UNKNOWNS:
        dense = [{support.index(j): x.to_dense() for j, x in row.items()} for row in polynomials]
        exact = dict(zip(support, map(ring.from_list, null_vector(dense, len(support)) or ())))
    try:
        exact = exact or _null_vector(polynomials, support, ring.one)
    except HeuristicGCDFailed:
        raise Foreign from None
    if exact is None:
        return None
    found = {
        j: Term({tuple(x for x in zip(atoms, m) if x[1]): int(c) for m, c in y.items()})
        for j, y in exact.items()
    }
    return [found.get(j, ZERO) for j in range(len(columns))]


def _value(entry: Term, point: Mapping[Atom, int]) -> int:
    return sum(c * prod(point[x] ** e for x, e in m) for m, c in entry.numerators.items())


def _whole(row: Row) -> Row:
    scale = lcm(*[entry.denominator for entry in row.values()])
    return {j: entry * scale for j, entry in row.items()} if scale > 1 else row


def _of_numbers(rows: list[list[int]], size: int) -> list[Term] | None:
    """The same multipliers, for a matrix of integers."""
    spend(len(rows) * size * min(len(rows), size) // 10)
    matrix = DomainMatrix([[*map(ZZ, row)] for row in rows], (len(rows), size), ZZ).to_sparse()
    reduced, denominator, pivots = matrix.rref_den(method="FF")
    last = matrix.shape[1] - 1
    if last in pivots:
        return None
    solution = [*[ZZ.zero] * last, denominator]
    for row, j in zip(reduced.to_list(), pivots):
        solution[j] = -row[last]
    common = reduce(ZZ.gcd, solution)
    return [as_term(int(x // common)) for x in solution]


def _null_vector(rows: list[Row], unknowns: list[int], one: Any) -> Row | None:
    """Solve independent equations, one fewer than the unknowns, with the simplest pivot first.

    Gosper's equations are nearly triangular, so in that order their entries stay small.
    """
    if len(rows) != len(unknowns) - 1:
        return None
    if not rows:
        return {unknowns[0]: one}
    _, _, i, j = min((len(x), len(row), i, j) for i, row in enumerate(rows) for j, x in row.items())
    pivot, others = rows[i], []
    for row in rows[:i] + rows[i + 1 :]:
        if j in row:
            _, a, b = pivot[j].cofactors(row[j])
            row = _primitive({c: a * row.get(c, 0) - b * pivot.get(c, 0) for c in {*row, *pivot}})
        others += [row] if row else []
    solution = _null_vector(others, [c for c in unknowns if c != j], one)
    if solution is None:
        return None
    rest = sum((x * solution[c] for c, x in pivot.items() if c != j), one - one)
    _, a, b = pivot[j].cofactors(_within_limits(rest))
    return {c: x * a for c, x in solution.items()} | {j: -b}


def _primitive(row: Row) -> Row:
    """Without its zeros and its common factor."""
    entries = {j: _within_limits(x) for j, x in row.items() if x}
    common = None
    for x in sorted(entries.values(), key=len):
        spend(30 * len(x))
        common = x if common is None else common.gcd(x)
    return {j: x.exquo(common) for j, x in entries.items()}


def _within_limits(polynomial: Any) -> Any:
    spend(10 + len(polynomial) ** 2 // 10 + 5 * len(polynomial))
    if len(polynomial) > _MOST_MONOMIALS:
        raise Foreign
    return polynomial

"""Linear equations whose coefficients are polynomials in parameters."""

from collections.abc import Mapping, Sequence
from functools import reduce
from math import lcm, prod
from typing import Any

from sympy import ZZ
from sympy.polys.matrices import DomainMatrix

from .._kernel.budget import check_time
from .._kernel.polynomials import ZERO, Atom, Term, as_term
from .forms import Foreign

Column = Mapping[Any, Term]

# SymPy cannot be stopped while it eliminates, so it gets only what takes it a second or so.
_MOST_UNKNOWNS = 400
_MOST_WORK = 60_000


def dependence(columns: Sequence[Column]) -> list[Term] | None:
    """Coprime multipliers that make the columns add up to 0, of which the last is not 0.

    Numbers for the parameters show first whether there are any, and which rows and columns count.
    """
    if len(columns) > _MOST_UNKNOWNS:
        raise Foreign
    keys = list({key: None for column in columns for key in column})
    rows = [_whole([column.get(key, ZERO) for column in columns]) for key in keys]
    atoms = sorted({atom for row in rows for entry in row for atom in entry.generators})
    point = {atom: 101 + 37 * i * (i + 3) for i, atom in enumerate(atoms)}
    numbers = [[_value(entry, point) for entry in row] for row in rows]
    matrix = _matrix(numbers, len(columns), ZZ)
    solution = _last_column(matrix)
    if solution is None or not atoms:
        return solution and [as_term(int(x)) for x in solution]
    support = [j for j, x in enumerate(solution) if x]
    chosen = matrix.extract(range(len(rows)), support).transpose().rref_den()[2]
    entries = [[rows[i][j] for j in support] for i in chosen]
    if (
        len(support) ** 2
        * sum(len(x.numerators) for row in entries for x in row) ** 0.75
        * len(atoms)
        > _MOST_WORK
    ):
        raise Foreign
    check_time()
    domain = ZZ.poly_ring(*[f"x{i}" for i in range(len(atoms))])
    polynomials = [
        [
            domain.ring.from_dict(
                {tuple(dict(m).get(x, 0) for x in atoms): c for m, c in y.numerators.items()}
            )
            for y in row
        ]
        for row in entries
    ]
    exact = _last_column(_matrix(polynomials, len(support), domain))
    if exact is None:
        return None
    found = {
        j: Term({tuple(x for x in zip(atoms, m) if x[1]): int(c) for m, c in y.items()})
        for j, y in zip(support, exact)
    }
    return [found.get(j, ZERO) for j in range(len(columns))]


def _value(entry: Term, point: Mapping[Atom, int]) -> Any:
    terms = entry.numerators.items()
    return ZZ(
        sum(c * prod(point[x] ** e for x, e in m) if m else c for m, c in terms) if terms else 0
    )


def _matrix(rows: Sequence[Sequence[Any]], width: int, domain: Any) -> DomainMatrix:
    entries = {i: {j: x for j, x in enumerate(row) if x} for i, row in enumerate(rows) if any(row)}
    return DomainMatrix(entries, (len(rows), width), domain)


def _whole(row: list[Term]) -> list[Term]:
    scale = lcm(*[entry.denominator for entry in row])
    return [entry * scale for entry in row] if scale > 1 else row


def _last_column(matrix: DomainMatrix) -> list[Any] | None:
    reduced, denominator, pivots = matrix.rref_den(method="FF")
    domain, last = matrix.domain, matrix.shape[1] - 1
    if last in pivots:
        return None
    rows = reduced.to_list()
    solution = [*[domain.zero] * last, denominator]
    for row, j in zip(rows, pivots):
        solution[j] = -row[last]
    common = reduce(domain.gcd, solution[::-1])
    return [domain.exquo(x, common) for x in solution]

"""From overlapping pieces to a few disjoint cases, each with one formula."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .._kernel.polynomials import ZERO, Head, Term, total
from .._size_limits import require
from .comparison import Comparison
from .guards import Region
from .polyhedra import Cell, complexity, implies, irredundant, is_inhabited, opposite

_FEW_CASES = 6


class Chamber(NamedTuple):
    """A value, and the cells where it is taken unless an earlier case applies."""

    value: Term
    cells: list[Cell]


def cases_of(pieces: Iterable[Region], given: Cell, comparison: Comparison) -> list[Chamber]:
    """The sum of the pieces. The last case takes all that is left."""
    groups = _grouped(_chambers(pieces, given), comparison)
    groups.sort(
        key=lambda case: (
            _is_open(case.value),
            not case.value,
            len(case.cells),
            len(case.value.numerators),
        )
    )
    found = []
    for position, case in enumerate(groups[:-1]):
        later = [(cell, each.value) for each in groups[position + 1 :] for cell in each.cells]
        # A border on which both formulas are right may go to either.
        shared = [
            cell
            for cell, value in (later if len(groups) <= _FEW_CASES else ())
            if comparison.is_thin(cell) and comparison.agree(cell, value, case.value)
        ]
        cells = _cover(case.cells, [cell for cell, _ in later if cell not in shared], given)
        found.append(Chamber(comparison.shortest(case.value, case.cells, shared), cells))
    return [*found, Chamber(comparison.shortest(*groups[-1]), [()])]


def _is_open(value: Term) -> bool:
    return any(atom.head is Head.SUM for atom in value.atoms)


def _chambers(pieces: Iterable[Region], given: Cell) -> list[tuple[Cell, Term]]:
    """Disjoint cells that fill the space of the parameters, each with the sum on it."""
    weights = defaultdict(list)
    for piece in pieces:
        weights[piece.cell].append(piece.weight)
    chambers: list[tuple[Cell, Term]] = [((), ZERO)]
    for guard in sorted(weights, key=len):
        weight, refined = total(weights[guard]), []
        for cell, value in chambers:
            if not weight or not is_inhabited((*cell, *guard, *given)):
                refined.append((cell, value))
                continue
            for row in guard:
                if not implies((*cell, *given), row):
                    refined.append(((*cell, opposite(row)), value))
                    cell = (*cell, row)
            refined.append((cell, value + weight))
        chambers = refined
        require("table", len(chambers), "the number of cases")
    return [(irredundant(cell, given), value) for cell, value in chambers]


def _grouped(chambers: list[tuple[Cell, Term]], comparison: Comparison) -> list[Chamber]:
    """Give each cell the most general formula that is right on it."""
    cases: dict[Term, list[Cell]] = {}
    ranked = sorted(
        chambers, key=lambda x: (comparison.is_thin(x[0]), not x[1], -len(x[1].atoms), len(x[0]))
    )
    for cell, value in ranked:
        if value not in cases and comparison.is_empty(cell):
            continue
        fitting = (each for each in cases if comparison.agree(cell, value, each))
        cases.setdefault(value if value in cases else next(fitting, value), []).append(cell)
    for value in list(cases):
        for other in (each for each in cases if each != value):
            if all(comparison.agree(cell, value, other) for cell in cases[value]):
                cases[other] += cases.pop(value)
                break
    return [Chamber(*each) for each in cases.items()]


def _cover(cells: Sequence[Cell], others: Sequence[Cell], given: Cell) -> list[Cell]:
    """A few large cells that hold all these, and meet none of the others."""
    rows = sorted({row for cell in cells for row in cell}, key=complexity)
    found: list[Cell] = []

    def holds(large: Cell, small: Cell) -> bool:
        return all(row in small or implies((*small, *given), row) for row in large)

    for cell in cells:
        if any(holds(each, cell) for each in found):
            continue
        kept = [row for row in rows if holds((row,), cell)]
        # A constraint that many of the cells meet is worth keeping longest.
        for row in sorted(kept, key=lambda x: (sum(holds((x,), y) for y in cells), -rows.index(x))):
            wider = [each for each in kept if each is not row]
            if not any(is_inhabited((*wider, *other, *given)) for other in others):
                kept = wider
        found = [each for each in found if not holds(tuple(kept), each)]
        found.append(irredundant(kept, given))
    return found

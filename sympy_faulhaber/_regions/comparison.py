"""Whether two formulas agree on a cell, and the shortest way to write one there."""

import math
from collections.abc import Sequence
from contextlib import suppress
from itertools import permutations, product

from sympy import Pow, expand, log

from .._algebra.factors import closed_atoms, constant, monic, slope, variables
from .._context.environment import Environment
from .._deduction.goals import Goal
from .._deduction.prover import Prover
from .._deduction.tactics import WITHOUT_INDUCTION
from .._functions.progression import has_pole
from .._kernel.budget import OutOfRoom
from .._kernel.facts import nonnegative
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term, by_powers
from .._kernel.terms import floor, inv, replace
from .._size_limits import LimitError, effort
from .._substitution import plug_in
from .._translation.trees import Untranslatable
from .notation import Notation
from .polyhedra import Cell, implies, is_inhabited, sample
from .quotients import as_ratio, with_values

# A cell that is no thicker than this in some direction is looked at slice by slice.
_THIN = 6
_MOST_CLASSES = 150
_FEW_FLOORS = 7
_SHARE = 0.1


class Comparison:
    """Compares formulas in the parameters, of which ``given`` is known."""

    def __init__(self, notation: Notation, given: Cell) -> None:
        self.notation, self.given = notation, given
        self._thin: dict[Cell, tuple[Term, Atom] | None] = {}

    def _thin_row(self, cell: Cell) -> tuple[Term, Atom] | None:
        """A constraint with few values on the cell, and a variable that it can be solved for."""
        if cell not in self._thin:
            self._thin[cell] = None
            for row in cell:
                solvable = [x for x in row.generators if not x.args and slope(row, x) in (1, -1)]
                if solvable and implies((*cell, *self.given), _THIN - row):
                    self._thin[cell] = row, solvable[0]
                    break
        return self._thin[cell]

    def is_thin(self, cell: Cell) -> bool:
        return self._thin_row(cell) is not None

    def is_empty(self, cell: Cell) -> bool:
        """Rounding can miss that a cell with floors has no point."""
        has_floors = any(atom.head is Head.FLOOR for row in cell for atom in row.generators)
        return has_floors and self._vanishes(cell, ONE)

    def agree(self, cell: Cell, value: Term, other: Term) -> bool:
        """Whether another formula has the right value all over a cell."""
        if any(atom.head is Head.SUM for atom in other.atoms):
            return value == other
        return value == other or self._agree((*cell, *self.given), value, other, {})

    def _agree(self, cell: Cell, value: Term, other: Term, point: dict[Atom, Term]) -> bool:
        is_plain = all(_is_quasi_polynomial(x) for x in (value, other))
        if is_plain:
            gap = with_values(value - other, point)
            if not gap or gap.number:
                return not gap
        elif point and self._thin_row(cell) is None:
            return self._are_same(value, other, point)
        thin = self._thin_row(cell)
        if thin is None:
            return is_plain and bool(closed_atoms(gap, Head.FLOOR)) and self._vanishes(cell, gap)
        row, x = thin
        for j in range(_THIN + 1):
            step = {x: as_term(x) - monic(row - j, x)}
            inside = tuple(with_values(each, step) for each in cell)
            further = {y: replace(each, step) for y, each in point.items()} | step
            if is_inhabited(inside) and not self._agree(inside, value, other, further):
                return False
        return True

    def _are_same(self, value: Term, other: Term, point: dict[Atom, Term]) -> bool:
        """SymPy substitutes here, since a term would take 1/0 for 0."""
        write, symbols = self.notation.write, self.notation.symbols
        values = {symbols[x]: write(each) for x, each in point.items()}
        with suppress(LimitError):
            own, foreign = (plug_in(write(each), values) for each in (value, other))
            bases = [x.args[0] for x in write(other).atoms(Pow, log) if not x.args[-1].is_integer]
            if any(plug_in(x, values).is_negative for x in bases if x.has(*values)):
                return False  # what is right only by way of complex numbers is no formula to give
            return not has_pole(foreign) and bool(expand(own - foreign) == 0)
        return False

    def _vanishes(self, cell: Cell, gap: Term) -> bool:
        """Floors need cases, which the prover makes. One point rules out most candidates."""
        cell = (*cell, *self.given)
        point = sample(cell, variables(gap))
        if point is not None and replace(gap, point):
            return False
        with suppress(OutOfRoom), effort(_SHARE):
            return Prover(WITHOUT_INDUCTION).proves(
                Goal(gap), Environment(), *map(nonnegative, cell)
            )
        return False

    def shortest(self, value: Term, own: Sequence[Cell], borders: Sequence[Cell] = ()) -> Term:
        """The formula with as few floors and parameters as its cells allow."""
        cells = [*own, *borders]
        is_plain = _is_quasi_polynomial(value)
        for row in cells[0] if len(cells) == 1 else ():
            x = next((x for x in row.generators if not x.args and slope(row, x) in (1, -1)), None)
            if x and implies((*cells[0], *self.given), -row):
                point = {x: as_term(x) - monic(row, x)}
                value = min(
                    value,
                    with_values(value, point) if is_plain else self._at(value, point),
                    key=_size,
                )
        if not is_plain:
            return value
        forms = _as_one_floor(value)
        while len(closed_atoms(value, Head.FLOOR)) <= _FEW_FLOORS:
            shorter = self._with_fewer_floors(value, cells)
            if shorter is None:
                break
            value = shorter
        return min([value, *forms], key=_size)

    def _at(self, value: Term, point: dict[Atom, Term]) -> Term:
        write, symbols = self.notation.write, self.notation.symbols
        with suppress(LimitError, Untranslatable):
            values = {symbols[x]: write(each) for x, each in point.items()}
            if not has_pole(found := plug_in(write(value), values)):
                return self.notation.term(found)
        return value

    def _with_fewer_floors(self, value: Term, cells: Sequence[Cell]) -> Term | None:
        floors = closed_atoms(value, Head.FLOOR)
        for atom, image in (
            *[(x, as_term(c)) for x in floors for c in (0, -1)],
            *[
                (x, as_term(y) + step)
                for x, y in permutations(floors, 2)
                if _moving(x) == _moving(y)
                for step in (0, 1 if x > y else -1, -1 if x > y else 1)
            ],
        ):
            excess = as_term(atom) - image
            bounds = (implies((*cell, *self.given), x) for cell in cells for x in (-excess, excess))
            if not image.generators and not all(bounds):
                continue
            other = with_values(value, {atom: image})
            if len(closed_atoms(other, Head.FLOOR)) < len(floors) and (
                not image.generators or all(self._vanishes(cell, value - other) for cell in cells)
            ):
                return other
        return None


def _moving(atom: Atom) -> Term:
    """What two floors share if their numerators differ by a number."""
    numerator, denominator = as_ratio(atom.args[0])
    return (numerator - constant(numerator)) * inv(denominator)


def _is_quasi_polynomial(term: Term) -> bool:
    """A divisor inside a floor is a tile size, which is never 0."""
    heads = (Head.INTEGER, Head.REAL, Head.COMPLEX, Head.FLOOR, Head.INV)
    is_outside = any(atom.head is Head.INV for atom in term.generators)
    return not is_outside and all(atom.head in heads for atom in term.atoms)


def _size(term: Term) -> int:
    inner = sum(2 + _size(arg) for x in term.numerators for atom, _ in x for arg in atom.args)
    return inner + sum(1 + len(monomial) for monomial in term.numerators)


def _as_one_floor(value: Term) -> list[Term]:
    """floor(P), if the value is whole and differs from a polynomial P by less than 1."""
    floors, unknowns = closed_atoms(value, Head.FLOOR), variables(value)
    if not floors or not all(atom.head in (Head.INTEGER, Head.FLOOR) for atom in value.atoms):
        return []
    if any(len(x) > 1 or e > 1 for atom in floors for x in atom.args[0].numerators for _, e in x):
        return []
    smooth: dict[Atom, Term] = {}
    for atom in floors:
        smooth[atom] = replace(atom.args[0], smooth)
    period = math.lcm(*[each.denominator for each in smooth.values()])
    if period ** len(unknowns) > _MOST_CLASSES:
        return []
    shapes, offsets = set(), []
    for residues in product(range(period), repeat=len(unknowns)):
        point = {n: as_term(r) for n, r in zip(unknowns, residues)}
        # On a class, each floor is its smooth argument less a number.
        on_class = {x: y + replace(as_term(x) - y, point) for x, y in smooth.items()}
        polynomial = replace(value, on_class)
        shapes.add(polynomial - constant(polynomial))
        offsets.append(constant(polynomial))
        if len(shapes) > 1 or max(offsets) - min(offsets) >= 1:
            return []
        if not _takes_whole_values(
            replace(polynomial, {n: as_term(n) * period + point[n] for n in point})
        ):
            return []
    return [floor(shapes.pop() + max(offsets))]


def _takes_whole_values(polynomial: Term) -> bool:
    """It does so everywhere if it does at degree + 1 values in a row, of each variable."""
    if polynomial.denominator == 1 or not polynomial.generators:
        return polynomial.denominator == 1
    n = polynomial.generators[0]
    values = range(max(by_powers(polynomial, n)) + 1)
    return all(_takes_whole_values(replace(polynomial, {n: as_term(j)})) for j in values)

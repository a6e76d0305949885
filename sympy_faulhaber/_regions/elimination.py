"""Sum out the indices of a region one by one, until only parameters are left."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import product
from typing import NamedTuple

from sympy import Dummy, nan, oo, zoo

from .._algebra.factors import constant, is_affine, linear, primitive, quotient
from .._kernel.budget import spend
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term
from .._kernel.terms import as_integer
from .._size_limits import require
from .._theories.floors import FEW_RESIDUES, integer_part
from . import guards
from .guards import Region
from .notation import Notation
from .polyhedra import Cell, equations, implies, inequality, irredundant, is_inhabited, opposite
from .quasi_polynomials import RangeSolver, Summer
from .quotients import as_ratio, floor_of, is_whole, with_plain_floors


class Unbounded(Exception):
    """An index runs to infinity, and the sum is not known to converge."""

    def __init__(self, index: Atom) -> None:
        self.index = index


class NotAffine(Exception):
    """No index can be summed first, because of this constraint."""

    def __init__(self, row: Term) -> None:
        self.row = row


class Bound(NamedTuple):
    """An index is at least, or at most, the quotient of a value by a positive divisor."""

    value: Term
    divisor: Term


def _floor(value: Term, divisor: Term) -> Term:
    """The floor of a quotient of integers by a positive divisor, with a positive lead."""
    if divisor == ONE:
        return value
    rest = value - integer_part(quotient(value, divisor)) * divisor
    if divisor.generators and primitive(rest - constant(rest))[0] < 0:
        return -floor_of(-value - 1, divisor) - 1
    return floor_of(value, divisor)


def _excess(a: Bound, b: Bound) -> Term:
    """A term with the sign of a - b."""
    return (
        a.value - b.value if a.divisor == b.divisor else a.value * b.divisor - b.value * a.divisor
    )


class Elimination:
    """The pieces of one sum. ``given`` is what the parameters' assumptions say."""

    def __init__(self, notation: Notation, close: RangeSolver, given: Cell) -> None:
        self.notation, self.close, self.given = notation, close, given
        self.count = 0

    def pieces(self, region: Region) -> Iterator[Region]:
        """Regions with no index, whose weights add up to the sum. They may overlap."""
        spend(100)
        if not region.weight:
            return
        plain, unsettled = self._constraints(region)
        if not is_inhabited((*plain, *self.given)):
            return
        self.count += 1
        require("terms", 10 * self.count, "ten times the number of pieces of the region")
        region = region._replace(cell=(*plain, *unsettled))
        parts = guards.on_a_guard(region)
        if parts is None and unsettled:
            raise NotAffine(unsettled[0])
        parts = parts or self._without_floors(region) or self._solved(region)
        if parts is None:
            region = region._replace(cell=irredundant(region.cell, self.given))
            if region.indices:
                parts = self._projected(region) or self._summed(region)
            elif (parts := guards.small_quotients(region, partial(self._knows, region))) is None:
                yield region
                return
        for part in parts:
            yield from self.pieces(part)

    def _constraints(self, region: Region) -> tuple[Cell, Cell]:
        """Those between integers, and those that still hold an `if` or cannot be rounded."""
        plain: list[Term] = []
        unsettled: list[Term] = []
        for row in region.cell:
            if is_affine(row) and is_whole(row):
                plain.append(inequality(row))
                continue
            has_choice = any(guards.is_choice(atom, region.indices) for atom in row.atoms)
            rounded = None if has_choice else guards.constraint(row, region.indices)
            if rounded is None:
                unsettled.append(row)
            elif not self._always_holds(rounded):
                plain.append(-ONE if self._always_holds(opposite(rounded)) else rounded)
        return tuple(dict.fromkeys(plain)), tuple(unsettled)

    def _always_holds(self, row: Term) -> bool:
        """SymPy knows the sign of i^2, of 2^n - 1 and of the floor of a root."""
        is_odd = any(x.head is not Head.INTEGER for x in row.atoms if x.head is not Head.FLOOR)
        is_square = any(e > 1 for monomial in row.numerators for _, e in monomial)
        if not (is_odd or is_square) or any(x.head is Head.INV for x in row.atoms):
            return False
        free = {x: Dummy(integer=True) for x in self.notation.indices}
        return bool(self.notation.write(row).xreplace(free).is_nonnegative)

    def _without_floors(self, region: Region) -> list[Region] | None:
        """Take one floor out of a constraint, or else make it an index of its own."""
        for row in region.cell:
            for atom in (x for x in row.generators if x.head is Head.FLOOR):
                numerator, divisor = as_ratio(atom.args[0])
                if not is_whole(numerator) and with_plain_floors(row) != row:
                    return [region.with_values({})]
                if not is_whole(numerator) or not self._knows(region, divisor - 1):
                    continue
                is_moving = not numerator.atoms.isdisjoint(region.indices)
                simpler = guards.without_floor(row, atom)
                if simpler is not None and (
                    is_moving or sum(bool(x.args) for x in row.generators) == 1
                ):
                    return [
                        region._replace(cell=tuple(simpler if x is row else x for x in region.cell))
                    ]
                if is_moving:
                    return self._lifted(region, atom)
        return None

    def _lifted(self, region: Region, atom: Atom) -> list[Region]:
        """A floor as an index. Under a function, each of a few remainders is a region."""
        numerator, divisor = as_ratio(atom.args[0])
        inside = next(x for x in region.indices if x in numerator.atoms)
        q = self.notation.new_index(self.notation.symbols[inside].name)
        remainder = numerator - divisor * q
        lifted = region.with_values({atom: q})._replace(indices=(*region.indices, *q.generators))
        has_functions = any(x.head is Head.UNKNOWN for x in region.weight.generators)
        if has_functions and (count := as_integer(divisor) or 0) in range(2, FEW_RESIDUES):
            return [lifted.where(remainder - r, r - remainder) for r in range(count)]
        return [lifted.where(remainder, divisor - 1 - remainder)]

    def _knows(self, region: Region, row: Term) -> bool:
        return (
            row.number >= 0 if row.number is not None else implies((*region.cell, *self.given), row)
        )

    def _solved(self, region: Region) -> list[Region] | None:
        """Use an equation: for an index, or for a step of Euclid's algorithm."""
        for row in equations(region.cell) if region.indices else ():
            present = [x for x in region.indices if x in row.atoms]
            parts = {x: found for x in present if (found := linear(row, x))}
            slopes = {x: c for x, (a, _) in parts.items() if (c := a.number)}
            if not slopes:
                continue
            x = min(slopes, key=lambda each: abs(slopes[each]))
            if abs(slopes[x]) == 1 or len(present) == 1:
                value = floor_of(-parts[x][1], parts[x][0])
                return [region.with_values({x: value}).without(x)]
            for y in (y for y in slopes if y != x):
                return [region.with_values({x: as_term(x) - as_term(y) * (slopes[y] // slopes[x])})]
        return None

    def _bounds(self, region: Region, x: Atom) -> tuple[list[Bound], list[Bound], Cell] | None:
        """The lower and the upper bounds on an index, and the other constraints."""
        lower, upper, others = [], [], []
        for row in region.cell:
            if x not in row.atoms:
                others.append(row)
                continue
            parts = linear(row, x)
            if parts is None or not parts[0].atoms.isdisjoint(region.indices):
                return None
            c = None if parts[0].generators else parts[0].numerators[()]
            if c > 0 if c is not None else self._knows(region, parts[0] - 1):
                lower.append(Bound(-parts[1], parts[0]))
            elif c is not None or self._knows(region, -parts[0] - 1):
                upper.append(Bound(parts[1], -parts[0]))
            else:
                return None
        return lower, upper, tuple(others)

    def _projected(self, region: Region) -> list[Region] | None:
        """Drop an index that just numbers the tiles: it has one value at each other point."""
        is_tiled = not all(map(_has_unit_steps, region.cell))
        for x in (each for each in region.indices if is_tiled and each not in region.weight.atoms):
            lower, upper, others = self._bounds(region, x) or ([], [], ())
            for low, high in product(lower, upper):
                if low.divisor != high.divisor or high.value - low.value != low.divisor - 1:
                    continue
                rest = [each for each in (*lower, *upper) if each not in (low, high)]
                if all(each.divisor == ONE for each in rest):
                    rows = [
                        high.value - each.value * high.divisor for each in lower if each in rest
                    ]
                    rows += [each.value * low.divisor - low.value for each in upper if each in rest]
                    return [region._replace(cell=(*others, *rows)).without(x)]
        return None

    def _summed(self, region: Region) -> list[Region]:
        """Sum over the cheapest index, once for each pair of bounds that can be the tightest."""
        options = {x: found for x in _candidates(region) if (found := self._bounds(region, x))}
        if not options:
            raise NotAffine(
                max(
                    region.cell,
                    key=lambda row: (
                        not guards.is_affine_in(row, region.indices),
                        max(map(len, row.numerators)),
                    ),
                )
            )
        x = min(options, key=lambda each: _cost(region, each, *options[each][:2]))
        lower, upper, others = options[x]
        parts = []
        sides: list[Sequence[Bound | None]] = [
            [*each] if each else [None] for each in (lower, upper)
        ]
        for low, high in product(*sides):
            rows = [*_tightest(low, lower, 1), *_tightest(high, upper, -1)]
            if low and high:
                rows.append(_excess(high, low))
            cell = (*others, *map(inequality, rows))
            if is_inhabited((*cell, *self.given)):
                weight = self._between(region.weight, x, low, high, cell)
                parts.append(Region(weight, cell, region.indices).without(x))
        return parts

    def _between(
        self, weight: Term, x: Atom, low: Bound | None, high: Bound | None, cell: Cell
    ) -> Term:
        first = -_floor(-low.value, low.divisor) if low else None
        last = _floor(*high) if high else None
        if first is not None and last is not None:
            return Summer(self.notation, self.close, (*cell, *self.given)).sum(
                weight, x, first, last
            )
        write = self.notation.write
        ends = -oo if first is None else write(first), oo if last is None else write(last)
        closed = self.close(write(weight), self.notation.symbols[x], *ends)
        if closed.has(oo, -oo, nan, zoo):
            raise Unbounded(x)
        return self.notation.term(closed)


@lru_cache(maxsize=4096)
def _has_unit_steps(row: Term) -> bool:
    return all(len(x) == 1 and abs(c) == 1 for x, c in row.numerators.items() if x)


def _candidates(region: Region) -> Sequence[Atom]:
    """The indices that may be the cheapest. In a plain region the signs alone tell which."""
    is_plain = all(map(is_affine, region.cell)) and all(map(_has_unit_steps, region.cell))
    if not is_plain or any(atom.args for atom in region.weight.generators):
        return region.indices

    def cost(x: Atom) -> tuple[int, ...]:
        signs = [row.numerators.get(((x, 1),)) for row in region.cell]
        lower, upper = signs.count(1), signs.count(-1)
        return not (lower and upper), lower * upper, lower + upper

    return [min(region.indices, key=cost)]


def _tightest(chosen: Bound | None, bounds: list[Bound], sign: int) -> Iterator[Term]:
    """That one bound is the tightest. A tie goes to the earlier."""
    for position, other in enumerate(bounds):
        if chosen is not None and other is not chosen:
            yield _excess(chosen, other) * sign - int(position < bounds.index(chosen))


def _cost(region: Region, x: Atom, lower: list[Bound], upper: list[Bound]) -> tuple[int, ...]:
    """Infinite ranges come last, then new floors of indices, then hard weights, then many cases."""
    new_floors = sum(
        each.divisor != ONE and not each.value.atoms.isdisjoint(region.indices)
        for each in (*lower, *upper)
    )
    functions = [atom for atom in region.weight.generators if atom.args and x in atom.atoms]
    divisors = sum(each.divisor.height for each in (*lower, *upper))
    return not (lower and upper), new_floors, len(functions), len(lower) * len(upper), divisors

"""Cut a region where a guard changes, and take the floors out of its constraints."""

from collections.abc import Callable, Collection
from typing import NamedTuple

from .._algebra.factors import closed_atoms, linear, monomials
from .._kernel.polynomials import IFS, Atom, Head, Term, as_term, total
from .._kernel.terms import as_integer, floor, if_zero, replace
from .polyhedra import Cell, inequality, opposite
from .quotients import as_ratio, is_whole, rounded_down, with_plain_floors

_SMALL = 6


class Region(NamedTuple):
    """A weight, to be summed over the values of the indices that meet the constraints."""

    weight: Term
    cell: Cell
    indices: tuple[Atom, ...]

    def where(self, *rows: Term) -> "Region":
        return self._replace(cell=(*self.cell, *rows))

    def with_values(self, values: dict[Atom, Term]) -> "Region":
        """The region after a substitution in its weight and its constraints."""
        cell = tuple(with_plain_floors(replace(row, values)) for row in self.cell)
        return self._replace(weight=with_plain_floors(replace(self.weight, values)), cell=cell)

    def without(self, index: Atom) -> "Region":
        return self._replace(indices=tuple(x for x in self.indices if x != index))


def constraint(term: Term, indices: Collection[Atom]) -> Term | None:
    """term >= 0 as a constraint between integers, if the indices have rational coefficients."""
    if is_whole(term * term.denominator):
        return inequality(term)
    parts = list(monomials(term))
    whole = total(c * x for c, x in parts if is_whole(x) and x.generators)
    rest = (term - whole) * whole.denominator
    if not rest.atoms.isdisjoint(indices):
        return None
    return inequality(whole * whole.denominator + rounded_down(rest))


def is_affine_in(row: Term, indices: Collection[Atom]) -> bool:
    """Whether each monomial has at most one index, alone or in the floor of an affine form."""
    for monomial in row.numerators:
        moving = [(x, e) for x, e in monomial if x in indices or not x.atoms.isdisjoint(indices)]
        if sum(e for _, e in moving) > 1:
            return False
        for x, _ in moving:
            if x.args and not (x.head is Head.FLOOR and is_affine_in(x.args[0], indices)):
                return False
    return True


def on_a_guard(region: Region) -> list[Region] | None:
    """The parts in which one `if` takes each of its branches, or None if there is none to split."""
    for term in (*region.cell, region.weight):
        for atom in closed_atoms(term, *IFS):
            if not closed_atoms(atom.args[0], *IFS) and (parts := _outcomes(region, atom)):
                return parts
    return None


def is_choice(atom: Atom, indices: Collection[Atom]) -> bool:
    """Whether it is an `if` that cuts a region: one on the indices, or on integers."""
    test = with_plain_floors(atom.args[0]) if atom.head in IFS else None
    return test is not None and (
        not test.atoms.isdisjoint(indices) or is_whole(test * test.denominator)
    )


def _outcomes(region: Region, atom: Atom) -> list[Region] | None:
    test, then, otherwise = with_plain_floors(atom.args[0]), *atom.args[1:]
    is_exact = is_whole(test * test.denominator)
    row = constraint(test, region.indices) if is_choice(atom, region.indices) else None
    if row is None or not is_affine_in(row, region.indices):
        return None
    first, second = (region.with_values({atom: value}) for value in (then, otherwise))
    if atom.head is Head.IF_NONNEGATIVE:
        return [first.where(row), second.where(opposite(row))]
    if not is_exact:
        whole = total(c * x for c, x in monomials(test) if is_whole(x) and x.generators)
        rest = (test - whole) * whole.denominator
        by_integers = if_zero(rest - floor(rest), if_zero(row, then, otherwise), otherwise)
        return [region.with_values({atom: by_integers})]
    reverse = inequality(-test)
    return [first.where(row, reverse), second.where(opposite(row)), second.where(opposite(reverse))]


def small_quotients(region: Region, knows: Callable[[Term], bool]) -> list[Region] | None:
    """floor(c/s), for a small number c and a symbol s, is a number in each of a few cases."""
    for atom in closed_atoms(region.weight, Head.FLOOR):
        c, s = as_ratio(atom.args[0])
        number = as_integer(c)
        if number is None or abs(number) > _SMALL or not s.generators or not is_whole(s):
            continue
        if knows(-s - 1):
            number, s = -number, -s
        last = max(number + 1, -number, 1)
        if knows(s):
            # At s = 0 there is no value, so that may go with s = 1.
            starts = [0, *range(2, last + 1)]
            parts = [(number // max(d, 1), [s - d, max(d, 1) - s]) for d in starts[:-1]]
            parts.append((number // last, [s - starts[-1]]))
            return [
                region.with_values({atom: as_term(value)}).where(*rows) for value, rows in parts
            ]
        return [region.where(s), region.where(-s - 1)]
    return None


def without_floor(row: Term, atom: Atom) -> Term | None:
    """floor(a/d) >= r is a >= d r, and floor(a/d) <= r is a < d (r + 1), for a positive d."""
    parts = linear(row, atom)
    numerator, denominator = as_ratio(atom.args[0])
    if parts is None or parts[0].number not in (1, -1) or not is_whole(numerator):
        return None
    if parts[0].number == 1:
        return inequality(numerator + denominator * parts[1])
    return inequality(denominator * (parts[1] + 1) - 1 - numerator)

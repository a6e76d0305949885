"""The sum of a weight over one index, between any two limits, by Karr's convention."""

from collections import defaultdict
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

from sympy import Expr

from .._algebra.factors import closed_atoms
from .._kernel.polynomials import Atom, Head, Monomial, Term, as_term, by_powers, total
from .._kernel.terms import bind, if_nonnegative, replace
from .._rows.jump import integer_row
from .._size_limits import require
from .notation import Notation
from .polyhedra import Cell, implies, opposite
from .quotients import as_ratio, is_whole, rounded_down, with_values
from .staircases import Staircase, of_quotient, of_root_or_logarithm

RangeSolver = Callable[[Expr, Expr, Expr, Expr], Expr]
"""The other solvers: from a summand, its index and two limits to the sum, closed or not."""


@lru_cache(maxsize=64)
def _row(p: int) -> tuple[list[int], int]:
    row, denominator = integer_row(p)
    return [int(c) for c in row], int(denominator)


def sum_from_one(weight: Term, k: Atom) -> Term:
    """The sum from 1 to k, of a polynomial in k."""
    parts = []
    for p, c in by_powers(weight, k).items():
        require("summand_degree", p, "the degree of the summand")
        row, denominator = _row(p)
        parts.append(c * Term({((k, j),): x for j, x in enumerate(row, 1)}, denominator))
    return total(parts)


class Summer:
    """Sums weights, with a cell in which the limits are known to lie."""

    def __init__(self, notation: Notation, close: RangeSolver, cell: Cell) -> None:
        self.notation, self.close, self.cell = notation, close, cell
        self.copies = 1

    def sum(self, weight: Term, k: Atom, first: Term, last: Term) -> Term:
        """Each group of monomials with the same functions of k is summed by itself."""
        if k not in weight.atoms:
            return weight * (last - first + 1)
        groups: dict[frozenset[Atom], dict[Monomial, int]] = defaultdict(dict)
        moving = {atom for atom in weight.generators if any(k in arg.atoms for arg in atom.args)}
        for monomial, c in weight.numerators.items():
            groups[frozenset(atom for atom, _ in monomial if atom in moving)][monomial] = c
        totals: list[Term] = []
        others: list[Term] = []
        for atoms, group in groups.items():
            part = Term(group, weight.denominator)
            found = self._by_kind(part, sorted(atoms), k, first, last)
            (others if found is None else totals).append(part if found is None else found)
        if others:
            write = self.notation.write
            closed = self.close(*[write(x) for x in (total(others), as_term(k), first, last)])
            totals.append(self.notation.term(closed))
        return total(totals)

    def _by_kind(self, weight: Term, atoms: list[Atom], k: Atom, a: Term, b: Term) -> Term | None:
        if not atoms:
            partial = sum_from_one(weight, k)
            return replace(partial, {k: b}) - replace(partial, {k: a - 1})
        if len(atoms) == 1 and atoms[0].head in (Head.FLOOR, Head.COMPLEX_FLOOR):
            found = self._by_staircase(weight, atoms[0], k, a, b)
            if found is not None:
                return found
        is_periodic = all(atom.head is Head.FLOOR for atom in atoms)
        return self._by_residues(weight, k, a, b) if is_periodic else None

    def _by_staircase(self, weight: Term, atom: Atom, k: Atom, a: Term, b: Term) -> Term | None:
        divisor = as_ratio(atom.args[0])[1]
        if atom.head is Head.FLOOR and is_whole(divisor):
            signs = [s for s in (1, -1) if not implies(self.cell, -divisor * s)]
            stairs = [of_quotient(atom, k, s) for s in signs]
            totals = [self._by_parts(weight, atom, each, k, a, b) for each in stairs if each]
            if totals:
                return if_nonnegative(divisor, totals[0], totals[-1])
        found = of_root_or_logarithm(atom, k, self.notation)
        if found is None or found.domain is None:
            return None
        lowest = replace(found.domain, {k: b if found.is_reversed else a})
        unclosed = bind(Head.SUM, as_term(k), weight, a, b)
        if not implies(self.cell, b - a):
            return None
        if implies(self.cell, opposite(lowest)):
            return unclosed
        return if_nonnegative(lowest, self._by_parts(weight, atom, found, k, a, b), unclosed)

    def _by_parts(
        self, weight: Term, atom: Atom, stairs: Staircase, k: Atom, a: Term, b: Term
    ) -> Term:
        q = self.notation.new_index("q")
        (level,) = q.generators
        weight, height = replace(weight, {atom: q * stairs.sign}), as_term(atom) * stairs.sign
        if stairs.is_reversed:
            weight, height = (replace(x, {k: -as_term(k)}) for x in (weight, height))
            a, b = -b, -a
        # Outside its domain there is no level at a - 1, and the first step is left out.
        bottom = self._at(height, k, a - 1 if stairs.domain is None else a)
        top, partial = self._at(height, k, b + stairs.lead), sum_from_one(weight, k)
        jump = replace(replace(partial, {level: q - 1}) - partial, {k: stairs.threshold(q) - 1})
        ends = replace(partial, {k: b, level: top}) - replace(partial, {k: a - 1, level: bottom})
        return ends + self.sum(jump, level, bottom + 1, top)

    def _at(self, height: Term, k: Atom, value: Term) -> Term:
        """SymPy is asked for the value of a root or a logarithm, as it may be a number."""
        result = with_values(height, {k: value})
        if not closed_atoms(result, Head.UNKNOWN):
            return result
        return self.notation.level(self.notation.write(result))

    def _by_residues(self, weight: Term, k: Atom, a: Term, b: Term) -> Term | None:
        inner = next(x.args[0] for x in closed_atoms(weight, Head.FLOOR) if k in x.args[0].atoms)
        having = Term(
            {x: c for x, c in inner.numerators.items() if k in dict(x)}, inner.denominator
        )
        m = having.denominator
        if m == 1 or not is_whole(having * m):
            return None
        self.copies *= m
        require("table", self.copies, "the number of residue classes")
        totals = []
        for r in range(m):
            first, last = (rounded_down((end - r) * Fraction(1, m)) for end in (a - 1, b))
            part = with_values(weight, {k: as_term(k) * m + r})
            totals.append(self.sum(part, k, first + 1, last))
        self.copies //= m
        return total(totals)

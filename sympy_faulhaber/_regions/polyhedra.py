"""Sets of integer points, each given by terms that are nonnegative there.

Every monomial counts as an unknown of its own. A set is shown to be empty by Fourier-Motzkin
elimination with rounding, so a few that hold no integer point may pass for inhabited.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from math import gcd
from typing import NamedTuple

from .._algebra.factors import constant, slope, variables
from .._algebra.fourier_motzkin import refutation
from .._kernel.budget import per_call, spend
from .._kernel.polynomials import Atom, Head, Monomial, Term, as_term
from .._kernel.terms import replace
from .quotients import as_ratio, is_whole

Cell = tuple[Term, ...]
_MOST_GUESSES = 40


def inequality(term: Term) -> Term:
    """The same constraint with coprime whole coefficients."""
    common = gcd(*[c for monomial, c in term.numerators.items() if monomial])
    if common == term.denominator == 1:
        return term
    return Term({x: c // common for x, c in term.numerators.items()}) if common else term


@per_call
def opposite(row: Term) -> Term:
    """The constraint that holds just where this one fails."""
    negated = {monomial: -c for monomial, c in row.numerators.items()}
    return Term(negated | {(): negated.get((), 0) - row.denominator}, row.denominator)


def equations(cell: Cell) -> list[Term]:
    """The constraints whose negatives are constraints too."""
    sides = [x[:2] for x in map(_shape, cell)]
    return [row for row, x in zip(cell, sides) if x[::-1] in sides and -row in cell]


@per_call
def _definitions(row: Term) -> tuple[Term, ...]:
    """The two bounds on each floor in a constraint."""
    found: list[Term] = []
    for atom in row.generators:
        if atom.head is Head.FLOOR:
            numerator, denominator = as_ratio(atom.args[0])
            if is_whole(numerator) and denominator.number is not None:
                remainder = numerator - denominator * as_term(atom)
                found += [remainder, denominator - 1 - remainder, *_definitions(numerator)]
    return tuple(found)


class _Shape(NamedTuple):
    """The unknowns that a constraint holds back from below and from above, and the constraint."""

    below: frozenset[Monomial]
    above: frozenset[Monomial]
    is_linear: bool
    row: Term


@lru_cache(maxsize=4096)
def _shape(row: Term) -> _Shape:
    monomials = row.numerators
    below = frozenset([x for x, c in monomials.items() if x and c > 0])
    is_linear = not any(x[1:] or x[0][0].args for x in monomials if x)
    return _Shape(below, frozenset(monomials.keys() - below - {()}), is_linear, row)


def is_inhabited(cell: Iterable[Term]) -> bool:
    """False only if no integer point meets all the constraints."""
    return _is_inhabited([*map(_shape, cell)])


def _is_inhabited(shapes: list[_Shape]) -> bool:
    spend(4 * len(shapes))
    if not all(x.is_linear for x in shapes):
        shapes = _with_consequences(tuple(sorted({x.row for x in shapes})))
    # An unknown that is bounded on one side only can meet all its constraints, so they go.
    while shapes:
        below, above, _, rows = zip(*shapes)
        if not (free := frozenset().union(*below) ^ frozenset().union(*above)):
            return _has_a_point(frozenset(rows))
        shapes = [x for x in shapes if free.isdisjoint(x.below) and free.isdisjoint(x.above)]
    return True


@per_call
def _has_a_point(rows: frozenset[Term]) -> bool:
    return refutation(sorted(rows), whole=True) is None


@per_call
def _with_consequences(cell: Cell) -> list[_Shape]:
    terms = [*cell, *[bound for row in cell for bound in _definitions(row)]]
    return [*map(_shape, terms + _products(terms))]


def _products(terms: Sequence[Term]) -> list[Term]:
    """For a tile size s >= 1: the bounds on a floor by s, and (s - 1) times the plain rows."""
    floors = {atom: None for term in terms for atom in term.generators if atom.head is Head.FLOOR}
    ratios = {atom: as_ratio(atom.args[0]) for atom in floors}
    found: list[Term] = []
    for atom, (numerator, size) in ratios.items():
        if size.number is None and is_whole(numerator) and _is_positive(size, terms):
            remainder = numerator - size * as_term(atom)
            found += [remainder, size - 1 - remainder]
    products = {x for term in (*terms, *found) for x in term.numerators if len(x) == 2}
    for size in sorted({as_term(atom) for x in products for atom, _ in x}):
        if _is_positive(size, terms):
            for row in terms:
                scaled = row * size
                if all(x in products for x in scaled.numerators if len(x) != 1):
                    found.append(scaled - row)
    return found


def _is_positive(size: Term, terms: Sequence[Term]) -> bool:
    return any((margin := (size - row).number) is not None and margin >= 1 for row in terms)


def implies(cell: Iterable[Term], row: Term) -> bool:
    """Whether a constraint is seen to hold all over a cell that is not empty."""
    own, *shapes = map(_shape, (row, *cell))
    below, above, are_linear, _ = zip(own, *shapes)
    # Each unknown must be held back on the side where it would break the constraint.
    if all(are_linear) and (own.below.difference(*below[1:]) or own.above.difference(*above[1:])):
        return False
    return not _is_inhabited([*shapes, _shape(opposite(row))])


def irredundant(cell: Iterable[Term], given: Cell) -> Cell:
    """The constraints that the others and the given ones do not imply. Long ones go first."""
    kept = sorted({row for row in cell if row.generators}, key=complexity)
    for row in kept[::-1]:
        others = [each for each in kept if each is not row]
        if implies((*others, *given), row):
            kept = others
    return tuple(kept)


@lru_cache(maxsize=4096)
def complexity(row: Term) -> tuple[int, int, Term]:
    """An order in which simple constraints come first."""
    return len(row.atoms), row.height, row


def sample(cell: Cell, unknowns: Sequence[Atom]) -> dict[Atom, Term] | None:
    """Some point of a cell that is away from 0 if it can be, if a short search finds one."""
    guesses = iter(range(_MOST_GUESSES))

    def search(rows: Cell, left: Sequence[Atom]) -> dict[Atom, Term] | None:
        if not left:
            return {}
        for value in _near_bounds(rows, left[0], 7 + 4 * len(left)):
            if next(guesses, None) is None:
                break
            point = {left[0]: as_term(value)}
            inside = tuple(replace(row, point) for row in rows)
            if is_inhabited(inside) and (rest := search(inside, left[1:])) is not None:
                return point | rest
        return None

    return search(cell, sorted({*unknowns, *[x for row in cell for x in variables(row)]}))


def _near_bounds(cell: Cell, x: Atom, usual: int) -> Iterator[int]:
    edges = [(int(-constant(row) / c), c) for row in cell if (c := slope(row, x))]
    inward = [edge + step * (1 if c > 0 else -1) for step in (usual, 1, 0) for edge, c in edges]
    yield from dict.fromkeys([*inward, usual, usual + 1, usual + 2, -usual, 1, 0])

"""Sets of integer points, each given by terms that are nonnegative there.

Every monomial counts as an unknown of its own. A set is shown to be empty by Fourier-Motzkin
elimination with rounding, so a few that hold no integer point may pass for inhabited.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from math import gcd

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
    sides = set(map(_sides, cell))
    return [row for row in cell if _sides(row)[::-1] in sides and -row in cell]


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


def is_inhabited(cell: Iterable[Term]) -> bool:
    """False only if no integer point meets all the constraints."""
    return _is_inhabited(tuple(sorted(set(cell))))


@per_call
def _is_inhabited(cell: Cell) -> bool:
    spend(10 * len(cell))
    terms = list(cell)
    if not all(map(_is_linear, terms)):
        terms += [bound for row in cell for bound in _definitions(row)]
        terms += _products(terms)
    return refutation(_binding(terms), whole=True) is None


@lru_cache(maxsize=4096)
def _is_linear(row: Term) -> bool:
    return all(len(x) < 2 for x in row.numerators) and not any(x.args for x in row.generators)


@lru_cache(maxsize=4096)
def _sides(row: Term) -> tuple[frozenset[Monomial], frozenset[Monomial]]:
    """The unknowns that a constraint holds back from below, and from above."""
    below = frozenset([x for x, c in row.numerators.items() if x and c > 0])
    return below, frozenset(row.numerators.keys() - below - {()})


def _binding(terms: list[Term]) -> list[Term]:
    """An unknown that is bounded on one side only can meet all its constraints, so they go."""
    while terms:
        below, above = zip(*map(_sides, terms))
        free = frozenset().union(*below) ^ frozenset().union(*above)
        if not free:
            break
        terms = [term for term in terms if free.isdisjoint(term.numerators)]
    return terms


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
    cell = tuple(cell)
    if _is_linear(row) and all(map(_is_linear, cell)):
        # Each unknown must be held back on the side where it would break the constraint.
        for needed, *held in zip(_sides(row), *map(_sides, cell)):
            if needed.difference(*held):
                return False
    return not is_inhabited((*cell, opposite(row)))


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

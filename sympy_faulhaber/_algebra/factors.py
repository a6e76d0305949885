"""Terms as polynomials: content, division and factors."""

from collections import Counter
from collections.abc import Collection, Iterator
from fractions import Fraction
from functools import lru_cache
from math import gcd, isqrt, prod

from sympy import ZZ, Poly, symbols

from .._kernel.budget import per_call, spend
from .._kernel.polynomials import (
    ONE,
    SORTS,
    ZERO,
    Atom,
    Head,
    Monomial,
    Term,
    as_term,
    by_powers,
    fraction,
    total,
)

# SymPy cannot be stopped while it factors, so it is given only what takes it milliseconds.
_MOST_MONOMIALS = 120
_HIGHEST_DEGREE = 24
_MOST_GENERATORS = 4
_MOST_BITS = 3_000, 400  # in one atom, and in several: Wang's algorithm seeks a prime that long
_LONG = 24
_NAMES = symbols(f"x:{_MOST_GENERATORS}")


def monomials(term: Term) -> Iterator[tuple[Fraction, Term]]:
    """Each coefficient with its monomial."""
    for monomial, c in term.numerators.items():
        yield fraction(c, term.denominator), Term({monomial: 1})


def constant(term: Term) -> Fraction:
    """The constant term."""
    return fraction(term.numerators.get((), 0), term.denominator)


@lru_cache(maxsize=1024)
def leading(term: Term) -> Monomial:
    """The highest monomial, in lexicographic order."""
    return max(term.numerators, key=lambda monomial: monomial[::-1])


@per_call
def primitive(term: Term) -> tuple[Fraction, Term]:
    """The content, and the rest: coprime integer coefficients, of which the leading is positive."""
    if not term:
        return Fraction(0), ONE
    common = gcd(*term.numerators.values()) * (1 if term.numerators[leading(term)] > 0 else -1)
    rest = Term({monomial: c // common for monomial, c in term.numerators.items()})
    return Fraction(common, term.denominator), rest


def closed_atoms(term: Term, *heads: Head) -> list[Atom]:
    """The atoms of these kinds, at any depth, with no index of an outer sum. Inner ones first."""
    found = [atom for atom in term.atoms if atom.head in heads and not atom.reach]
    return sorted(found, key=lambda atom: (len(atom.atoms), atom.key)) if found[1:] else found


def variables(term: Term) -> list[Atom]:
    """The free variables."""
    return sorted(atom for atom in term.atoms if atom.head in SORTS)


@lru_cache(maxsize=512)
def is_affine(term: Term) -> bool:
    """Whether the term has degree 1 at most, and no function in it."""
    for monomial in term.numerators:
        if monomial and (len(monomial) > 1 or monomial[0][1] > 1 or monomial[0][0].args):
            return False
    return True


@per_call
def linear(term: Term, atom: Atom) -> tuple[Term, Term] | None:
    """The a and b, both free of the atom, for which the term is a * atom + b."""
    for each in term.generators:
        if each is not atom and atom in each.atoms:
            return None
    parts = by_powers(term, atom)
    return (parts.get(1, ZERO), parts.get(0, ZERO)) if parts.keys() <= {0, 1} else None


def slope(term: Term, atom: Atom) -> Fraction | None:
    """That a, if it is a numeral."""
    if is_affine(term):
        return fraction(term.numerators.get(((atom, 1),), 0), term.denominator)
    parts = linear(term, atom)
    return parts[0].number if parts else None


def by_monomials(term: Term, atoms: Collection[Atom]) -> dict[Monomial, Term]:
    """The coefficient of each monomial in these atoms."""
    groups: dict[Monomial, dict[Monomial, int]] = {}
    for monomial, c in term.numerators.items():
        ours = tuple(x for x in monomial if x[0] in atoms)
        groups.setdefault(ours, {})[tuple(x for x in monomial if x[0] not in atoms)] = c
    return {monomial: Term(group, term.denominator) for monomial, group in groups.items()}


def monic(term: Term, atom: Atom) -> Term:
    """A term that is linear in the atom, scaled to the slope 1."""
    return term * (1 / (slope(term, atom) or Fraction(1)))


def quotient(term: Term, divisor: Term) -> Term:
    """The quotient that leaves a remainder with no multiple of the divisor's leading monomial."""
    lead, result = leading(divisor), ZERO
    if len(term.numerators) > _LONG and len(divisor.numerators) > 1:
        return _by_long_division(term, divisor, *lead[-1])
    scale = Fraction(divisor.denominator, divisor.numerators[lead])
    while True:
        spend(4 + 2 * len(term.numerators))
        divided = ((_divided(monomial, lead), c) for monomial, c in term.numerators.items())
        part = {monomial: c for monomial, c in divided if monomial is not None}
        if not part:
            return result
        step = Term(part, term.denominator) * scale
        if len(divisor.numerators) == 1:
            return step
        result, term = result + step, term - step * divisor


def exact_quotient(term: Term, divisor: Term) -> Term | None:
    """The same, if there is no remainder."""
    found = quotient(term, divisor)
    return found if found * divisor == term else None


def _by_long_division(term: Term, divisor: Term, x: Atom, degree: int) -> Term:
    """The same, one power of the divisor's leading atom at a time."""
    rest, lower, found = by_powers(term, x), by_powers(divisor, x), []
    top = lower.pop(degree)
    spend(len(term.numerators))
    while (j := max(rest, default=0) - degree) >= 0:
        if step := quotient(rest.pop(j + degree), top):
            found.append(step * x.term**j)
            rest |= {i + j: rest.get(i + j, ZERO) - step * c for i, c in lower.items()}
    return total(found)


def _divided(monomial: Monomial, divisor: Monomial) -> Monomial | None:
    if len(monomial) < len(divisor):
        return None
    exponents = dict(monomial)
    for atom, e in divisor:
        if (left := exponents.get(atom, 0) - e) < 0:
            return None
        if left:
            exponents[atom] = left
        else:
            del exponents[atom]
    return tuple(exponents.items())


@per_call
def factorisation(term: Term) -> tuple[Fraction, tuple[tuple[Term, int], ...]]:
    """The content, and the primitive factors with their multiplicities."""
    content, rest = primitive(term)
    rows = [dict(monomial) for monomial in rest.numerators]
    shared = {atom: min(row.get(atom, 0) for row in rows) for atom in rows[0]}
    found = [(as_term(atom), e) for atom, e in shared.items() if e]
    if found:
        rest = quotient(rest, prod((x**e for x, e in found), start=ONE))
    if rest != ONE:
        found += _irreducible_factors(rest)
    return content, tuple(found)


def _irreducible_factors(term: Term) -> list[tuple[Term, int]]:
    atoms = sorted(term.generators)
    degree = max(sum(e for _, e in monomial) for monomial in term.numerators)
    if not 1 < degree <= _HIGHEST_DEGREE or len(term.numerators) > _MOST_MONOMIALS:
        return [(term, 1)]
    for parts in (by_powers(term, x) for x in atoms):
        if max(parts) == 1:
            return _by_one_coefficient(term, min(parts.values(), key=lambda x: len(x.numerators)))
    if len(atoms) > _MOST_GENERATORS or term.height.bit_length() > _MOST_BITS[len(atoms) > 1]:
        return [(term, 1)]
    if degree == 2 and len(atoms) == 1:
        return _quadratic_factors(term, atoms[0])
    spend(150 * len(atoms) * (degree + len(term.numerators)))
    rows = {tuple(dict(m).get(x, 0) for x in atoms): ZZ(c) for m, c in term.numerators.items()}
    found = []
    for factor, multiplicity in Poly.from_dict(rows, _NAMES[: len(atoms)], domain=ZZ).factor_list()[
        1
    ]:
        theirs = factor.as_dict(native=True)
        ours = {tuple(x for x in zip(atoms, row) if x[1]): int(c) for row, c in theirs.items()}
        found.append((primitive(Term(ours))[1], int(multiplicity)))
    return found


def _by_one_coefficient(term: Term, c: Term) -> list[tuple[Term, int]]:
    """Of a term of degree 1 in some atom, every factor but one divides each coefficient."""
    found = Counter[Term]()
    for factor, multiplicity in factorisation(c)[1]:
        while found[factor] < multiplicity and (rest := exact_quotient(term, factor)):
            term, found[factor] = rest, found[factor] + 1
    return [*found.items(), (term, 1)]


def _quadratic_factors(term: Term, x: Atom) -> list[tuple[Term, int]]:
    """The commonest case, by the discriminant."""
    a, b, c = (term.numerators.get(each, 0) for each in (((x, 2),), ((x, 1),), ()))
    discriminant = b * b - 4 * a * c
    if discriminant < 0 or (root := isqrt(discriminant)) ** 2 != discriminant:
        return [(term, 1)]
    return [*Counter(primitive(x.term * (2 * a) + b + y)[1] for y in (-root, root)).items()]


def factors(term: Term) -> list[Term]:
    """The distinct primitive factors."""
    return [factor for factor, _ in factorisation(term)[1]]

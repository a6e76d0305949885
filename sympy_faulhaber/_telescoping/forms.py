"""Terms as sums of rational multiples of hypergeometric terms, times harmonic or Fibonacci numbers.

Two hypergeometric terms are *similar* if their quotient is rational (A = B, section 5.6).
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from fractions import Fraction

from .._algebra.equations import at
from .._algebra.factors import constant, monomials
from .._algebra.ratios import Ratio, sum_of_ratios
from .._kernel.budget import per_call, spend
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Monomial, Term, as_term
from .._kernel.terms import as_atom, hurwitz, inv, power, replace, sort_of
from .._theories.table import THEORIES
from .._theories.theory import FARTHEST_ANCHOR

Form = dict[tuple[Term, Term], Ratio]
"""The coefficient of each hypergeometric term times a monomial in sequences."""

_LARGEST_FACTORIAL = 5_000
_HYPERGEOMETRIC = (Head.RGAMMA, Head.BINOMIAL, Head.POW)


class Foreign(Exception):
    """The term is of no such form, or is past a limit."""


def factors_of(h: Term) -> Iterator[tuple[Atom, int]]:
    """The functions in a hypergeometric term, with their exponents of either sign."""
    for atom, e in next(iter(h.numerators), ()):
        inner = as_atom(atom.args[0]) if atom.head is Head.INV else None
        yield (inner, -e) if inner else (atom, e)


def with_exponents(exponents: Mapping[Term, int]) -> Term:
    """The hypergeometric term with these factors."""
    return math.prod((x**e if e > 0 else inv(x) ** -e for x, e in exponents.items()), start=ONE)


def gammas(atom: Atom) -> list[tuple[Term, int]]:
    """The arguments of Gamma in a function, above or below the line."""
    if atom.head is Head.RGAMMA:
        return [(atom.args[0], -1)]
    x, k = atom.args
    return [(x + 1, 1), (k + 1, -1), (x - k + 1, -1)]


@per_call
def similarity(h: Term, other: Term) -> Ratio | None:
    """The quotient of two hypergeometric terms, if it is rational."""
    places: dict[Term, list[tuple[int, int]]] = defaultdict(list)
    exponents: dict[Term, Term] = defaultdict(lambda: ZERO)
    for term, sign in ((h, 1), (other, -1)):
        for atom, e in factors_of(term):
            if atom.head is Head.POW:
                exponents[atom.args[0]] += atom.args[1] * (e * sign)
            elif atom.head in _HYPERGEOMETRIC:
                for x, side in gammas(atom):
                    whole = math.floor(constant(x))
                    places[x - whole].append((whole, side * e * sign))
            else:
                return None
    result = Ratio(next(monomials(h))[0] / next(monomials(other))[0])
    for x, members in places.items():
        lowest, highest = min(members)[0], max(members)[0]
        if not x and lowest < 1:
            return None
        if not x and highest <= _LARGEST_FACTORIAL:
            result *= Ratio(math.prod(Fraction(math.factorial(c - 1)) ** e for c, e in members))
            continue
        if sum(e for _, e in members) or highest - lowest > 4 * FARTHEST_ANCHOR:
            return None
        for j in range(lowest, highest):
            result *= Ratio(x + j) ** sum(e for c, e in members if c > j)
    for base, exponent in exponents.items():
        n = constant(exponent)
        is_even = base == -ONE and sort_of((exponent - n) * Fraction(1, 2)) is Head.INTEGER
        if not base or (exponent.generators and not is_even and not _is_fixed(exponent)):
            return None
        if exponent.generators and not is_even:
            result *= Ratio(power(base, exponent - n))
        result *= (
            as_rational_function(base) ** int(n) if n.denominator == 1 else Ratio(power(base, n))
        )
    return result


def _is_fixed(exponent: Term) -> bool:
    """An exponent such as t in exp(-k t)/exp(-(k + 1) t): free of integer variables."""
    return all(atom.head is not Head.INTEGER for atom in exponent.atoms)


def as_rational_function(term: Term) -> Ratio:
    """A polynomial in variables and in inverses of polynomials."""
    parts = []
    for c, monomial in monomials(term):
        part = Ratio(c)
        for atom, e in next(iter(monomial.numerators)):
            part *= (
                Ratio(atom.args[0]) ** -e if atom.head is Head.INV else Ratio(as_term(atom) ** e)
            )
        parts.append(part)
    return sum_of_ratios(parts)


def shift_quotient(h: Term, k: Atom) -> Ratio:
    """h(k + 1)/h(k)."""
    found = similarity(at(h, k, as_term(k) + 1), h)
    if found is None:
        raise Foreign
    return found.factored()


class Reader:
    """Reads terms in which these variables move. Similar terms get the same representative.

    In a form, Z(p, x) stands for Z(p, x) - Z(p, 1), which is a harmonic number.
    """

    def __init__(self, moving: Collection[Atom]) -> None:
        self.moving = frozenset(moving)
        self.representatives: list[Term] = []

    def moves(self, atom: Atom) -> bool:
        return any(not self.moving.isdisjoint(arg.atoms) for arg in atom.args)

    def read(self, term: Term, *, is_form: bool = False) -> Form:
        """The form of a term; or of one that was made from a form's own monomials."""
        images = {}
        for x in filter(self.moves, term.generators):
            if anchored := THEORIES[x.head].anchored:
                if (image := anchored(*x.args)) is None:
                    raise Foreign
                images[x] = image
        if not is_form:
            images |= {
                x: y + hurwitz(x.args[0], 1) for x, y in images.items() if x.head is Head.HURWITZ
            }
        groups: dict[Monomial, dict[Monomial, int]] = defaultdict(dict)
        term = replace(term, images) if images else term
        for monomial, c in term.numerators.items():
            moving = tuple(x for x in monomial if x[0].head is Head.INV or self.moves(x[0]))
            groups[moving][tuple(x for x in monomial if x not in moving)] = c
        parts = defaultdict(list)
        for moving, polynomial in groups.items():
            spend(20)
            key, ratio = self._classified(moving)
            parts[key].append(ratio * Ratio(Term(polynomial, term.denominator)))
        return {key: ratio for key, each in parts.items() if (ratio := sum_of_ratios(each))}

    def _classified(self, monomial: Monomial) -> tuple[tuple[Term, Term], Ratio]:
        exponents: Counter[Term] = Counter()
        sequences, ratio = ONE, Ratio(1)
        for atom, e in monomial:
            inner = as_atom(atom.args[0]) if atom.head is Head.INV else atom
            if inner and inner.head in _HYPERGEOMETRIC and self.moves(inner):
                self._require_linear(inner)
                exponents[inner.term] += e if inner == atom else -e
            elif THEORIES[atom.head].anchored:
                self._require_linear(atom)
                sequences *= as_term(atom) ** e
            elif atom.head is Head.INV and not any(map(self.moves, atom.args[0].generators)):
                ratio *= as_rational_function(atom.args[0]) ** -e
            else:
                raise Foreign
        h = with_exponents(exponents)
        for known in self.representatives:
            if found := similarity(h, known):
                return (known, sequences), ratio * found
        self.representatives.append(h)
        return (h, sequences), ratio

    def _require_linear(self, atom: Atom) -> None:
        if atom.head in (Head.POW, Head.HURWITZ) and not self.moving.isdisjoint(atom.args[0].atoms):
            raise Foreign
        for arg in atom.args:
            if any(map(self.moves, arg.generators)):
                raise Foreign
            if any(sum(e for x, e in each if x in self.moving) > 1 for each in arg.numerators):
                raise Foreign


def sequence_term(monomial: Term) -> Term:
    """The term that a form's monomial in sequences stands for."""
    harmonic = [x for x in monomial.generators if x.head is Head.HURWITZ]
    return replace(monomial, {x: as_term(x) - hurwitz(x.args[0], 1) for x in harmonic})

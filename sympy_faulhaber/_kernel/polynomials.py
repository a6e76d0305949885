"""Terms: polynomials over the rationals in atoms, always in normal form.

So the laws of a commutative ring need no rule: two terms that they make equal are the same term.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from enum import IntEnum, auto
from fractions import Fraction
from functools import cached_property, lru_cache
from math import gcd, lcm
from typing import NamedTuple

from .budget import OutOfRoom, check_time

MOST_MONOMIALS = 200_000
MOST_BITS = 4_000_000


class Head(IntEnum):
    """The kinds of atom. Each has a finite complex value for all values of its arguments."""

    PI = auto()
    E = auto()
    INTEGER = auto()  # the three kinds of variable
    REAL = auto()
    COMPLEX = auto()
    BOUND = auto()  # the index of a binder; its name counts the binders in between (de Bruijn)
    UNKNOWN = auto()  # a function of which nothing is known
    REAL_PART = auto()
    FLOOR = auto()  # of the real part
    COMPLEX_FLOOR = auto()  # of the real and the imaginary part, as in SymPy
    ABS = auto()
    POW = auto()  # the principal value; 0^0 = 1, and any other power of 0 is 0
    LOG = auto()  # the principal value; log(0) = 0
    SIN = auto()
    COS = auto()
    FIBONACCI = auto()  # of the floor of its argument
    RGAMMA = auto()  # R = 1/Gamma
    LOG_GAMMA = auto()  # the principal branch, continued to the left by adding LOG
    BINOMIAL = auto()  # as in SymPy, and 0 at its poles
    HURWITZ = auto()  # Z(p, x) = -zeta(-p, x), digamma at p = -1, with 0^p as in POW
    INV = auto()  # 1/x, and 0 at 0
    IF_ZERO = auto()  # (x, a, b): a if x = 0, else b
    IF_NONNEGATIVE = auto()  # (x, a, b): a if the real part of x is at least 0, else b
    SUM = auto()  # (body, a, b), by Karr's convention
    PRODUCT = auto()  # the same: over a reversed range it is an inverse
    SOME = auto()  # (body, a, b): 1 if the body is nonzero somewhere in that sum's range, else 0


BINDERS = (Head.SUM, Head.PRODUCT, Head.SOME)


class Atom(NamedTuple):
    """A variable, or a function applied to terms."""

    head: Head
    args: tuple[Term, ...] = ()
    name: int = 0


Monomial = tuple[tuple[Atom, int], ...]
"""Distinct atoms in rising order, each with a positive exponent."""


class Term:
    """Integer coefficients over one positive denominator, in lowest terms. Never changed."""

    def __init__(self, numerators: Mapping[Monomial, int], denominator: int = 1) -> None:
        common = 1 if denominator == 1 else gcd(denominator, *numerators.values())
        if common != 1:
            numerators = {monomial: c // common for monomial, c in numerators.items()}
        self.numerators: Mapping[Monomial, int] = {m: c for m, c in numerators.items() if c}
        self.denominator = denominator // common
        self._hash: int | None = None

    @property
    def number(self) -> Fraction | None:
        """The value, if the term is a numeral."""
        if len(self.numerators) > (() in self.numerators):
            return None
        return Fraction(self.numerators.get((), 0), self.denominator)

    @cached_property
    def generators(self) -> tuple[Atom, ...]:
        """The atoms of which it is a polynomial."""
        return tuple({atom: None for monomial in self.numerators for atom, _ in monomial})

    @cached_property
    def atoms(self) -> frozenset[Atom]:
        """Its atoms at every depth."""
        inner = (arg.atoms for atom in self.generators for arg in atom.args)
        return frozenset(self.generators).union(*inner)

    @cached_property
    def reach(self) -> int:
        """How many binders must stand around it, for each of its indices to be bound."""
        reaches = [atom.name + 1 for atom in self.generators if atom.head is Head.BOUND]
        for atom in self.generators:
            for position, arg in enumerate(atom.args):
                is_body = atom.head in BINDERS and position == 0
                reaches.append(arg.reach - 1 if is_body else arg.reach)
        return max([0, *reaches])

    @cached_property
    def _key(self) -> tuple[list[tuple[Monomial, int]], int]:
        return sorted(self.numerators.items(), reverse=True), self.denominator

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash((frozenset(self.numerators.items()), self.denominator))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Term)
            and self.denominator == other.denominator
            and self.numerators == other.numerators
        )

    def __lt__(self, other: Term) -> bool:
        """An arbitrary order, which sorts the atoms of a monomial."""
        return self._key < other._key

    def __bool__(self) -> bool:
        return bool(self.numerators)

    def __add__(self, other: Operand) -> Term:
        return total((self, as_term(other)))

    def __neg__(self) -> Term:
        return Term({monomial: -c for monomial, c in self.numerators.items()}, self.denominator)

    def __sub__(self, other: Operand) -> Term:
        return self + -other

    def __rsub__(self, other: Operand) -> Term:
        return -self + other

    def __mul__(self, other: Operand) -> Term:
        if not isinstance(other, Term):
            scaled = {monomial: c * other.numerator for monomial, c in self.numerators.items()}
            return Term(scaled, self.denominator * other.denominator)
        few, many = sorted((self.numerators, other.numerators), key=len)
        product: dict[Monomial, int] = defaultdict(int)
        for left, a in few.items():
            if len(many) > 20:
                check_time()
            if len(product) > MOST_MONOMIALS:
                raise OutOfRoom(f"a polynomial has over {MOST_MONOMIALS:,} terms")
            for right, b in many.items():
                product[_merged(left, right) if left and right else left or right] += a * b
        return Term(product, self.denominator * other.denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, n: int) -> Term:
        """A natural power, by the binomial theorem."""
        if n < 2 or not self:
            return self if n else ONE
        if n * (self.height.bit_length() - 1 + len(self.numerators) - 1) > MOST_BITS:
            raise OutOfRoom(f"a number has over {MOST_BITS:,} bits")
        (monomial, c), *others = self.numerators.items()
        rest, rest_power, binomial, parts = Term(dict(others)), ONE, 1, []
        for j in range(n, -1 if others else n - 1, -1):
            check_time()
            first_power = tuple((atom, e * j) for atom, e in monomial if j)
            parts.append(Term({first_power: binomial * c**j}) * rest_power)
            rest_power, binomial = rest_power * rest, binomial * j // (n - j + 1)
        return Term(total(parts).numerators, self.denominator**n)

    @property
    def height(self) -> int:
        """The largest integer in it."""
        return max([self.denominator, *map(abs, self.numerators.values())])


Operand = Term | Fraction | int
ZERO, ONE = Term({}), Term({(): 1})


def as_term(x: Operand | Atom) -> Term:
    """A number or an atom as a term."""
    if isinstance(x, Term):
        return x
    if isinstance(x, Atom):
        return Term({((x, 1),): 1})
    return Term({(): x.numerator}, x.denominator)


def total(terms: Iterable[Term]) -> Term:
    """The sum of any number of terms."""
    terms = [term for term in terms if term.numerators]
    if len(terms) == 1:
        return terms[0]
    denominator = lcm(*[term.denominator for term in terms])
    numerators: dict[Monomial, int] = defaultdict(int)
    for term in terms:
        scale = denominator // term.denominator
        for monomial, c in term.numerators.items():
            numerators[monomial] += c if scale == 1 else c * scale
    return Term(numerators, denominator)


def by_powers(term: Term, atom: Atom) -> dict[int, Term]:
    """The coefficient of each power of one of the generators."""
    groups: dict[int, dict[Monomial, int]] = defaultdict(dict)
    for monomial, c in term.numerators.items():
        power = next((e for each, e in monomial if each == atom), 0)
        groups[power][tuple(x for x in monomial if x[0] != atom) if power else monomial] = c
    return {power: Term(group, term.denominator) for power, group in groups.items()}


@lru_cache(maxsize=1 << 15)
def _merged(left: Monomial, right: Monomial) -> Monomial:
    exponents = dict(left)
    for atom, e in right:
        exponents[atom] = exponents.get(atom, 0) + e
    return tuple(sorted(exponents.items()))

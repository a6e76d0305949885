"""Terms: polynomials over the rationals in atoms, always in normal form.

So the laws of a commutative ring need no rule: two terms that they make equal are the same term.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from enum import IntEnum, auto
from fractions import Fraction
from functools import lru_cache
from math import gcd, lcm
from threading import RLock
from weakref import WeakValueDictionary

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
    SERIES = auto()  # (body, a): the limit of the sums from a, or 0 if they have none
    PERSISTS = auto()  # (body): 0 if the body tends to 0 as its index grows, else 1


BINDERS = (Head.SUM, Head.PRODUCT, Head.SOME, Head.SERIES, Head.PERSISTS)


_Parts = tuple[Head, tuple["Term", ...], int]
_atoms: WeakValueDictionary[_Parts, Atom] = WeakValueDictionary()
_making_an_atom = RLock()


class Atom:
    """A variable, or a function applied to terms. Each exists once: equal atoms are identical."""

    head: Head
    args: tuple[Term, ...]
    name: int
    parts: _Parts
    term: Term
    atoms: frozenset[Atom]
    reach: int

    def __new__(cls, head: Head, args: tuple[Term, ...] = (), name: int = 0) -> Atom:
        parts = head, args, name
        if (self := _atoms.get(parts)) is not None:
            return self
        self = super().__new__(cls)
        self.head, self.args, self.name = self.parts = parts
        self.term = Term({((self, 1),): 1})
        self.atoms = frozenset([self]).union(*[arg.atoms for arg in args])
        reaches = [arg.reach - (head in BINDERS and not i) for i, arg in enumerate(args)]
        self.reach = name + 1 if head is Head.BOUND else max([0, *reaches])
        with _making_an_atom:
            return _atoms.setdefault(parts, self)

    def __lt__(self, other: Atom) -> bool:
        return self.parts < other.parts


Monomial = tuple[tuple[Atom, int], ...]
"""Distinct atoms in rising order, each with a positive exponent."""

fraction = lru_cache(maxsize=512)(Fraction)


class Term:
    """Integer coefficients over one positive denominator, in lowest terms. Never changed."""

    __slots__ = ("_atoms", "_generators", "_hash", "_key", "denominator", "numerators")

    def __init__(self, numerators: Mapping[Monomial, int], denominator: int = 1) -> None:
        """The term keeps the mapping, which nobody may change afterwards."""
        common = 1 if denominator == 1 else gcd(denominator, *numerators.values())
        if common != 1 or 0 in numerators.values():
            numerators = {monomial: c // common for monomial, c in numerators.items() if c}
        self.numerators, self.denominator = numerators, denominator // common
        self._hash: int | None = None
        self._generators: tuple[Atom, ...] | None = None
        self._atoms: frozenset[Atom] | None = None
        self._key: tuple[list[tuple[Monomial, int]], int] | None = None

    @property
    def number(self) -> Fraction | None:
        """The value, if the term is a numeral."""
        if len(self.numerators) > (() in self.numerators):
            return None
        return fraction(self.numerators.get((), 0), self.denominator)

    @property
    def generators(self) -> tuple[Atom, ...]:
        """The atoms of which it is a polynomial."""
        if self._generators is None:
            self._generators = tuple({x: None for each in self.numerators for x, _ in each})
        return self._generators

    @property
    def atoms(self) -> frozenset[Atom]:
        """Its atoms at every depth."""
        if self._atoms is None:
            self._atoms = frozenset().union(*[atom.atoms for atom in self.generators])
        return self._atoms

    @property
    def reach(self) -> int:
        """How many binders must stand around it, for each of its indices to be bound."""
        reach = 0
        for atom in self.generators:
            if atom.reach > reach:
                reach = atom.reach
        return reach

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

    def _sorted(self) -> tuple[list[tuple[Monomial, int]], int]:
        if self._key is None:
            self._key = sorted(self.numerators.items(), reverse=True), self.denominator
        return self._key

    def __lt__(self, other: Term) -> bool:
        """An arbitrary order, which sorts the atoms of a monomial."""
        return self._sorted() < other._sorted()

    def __bool__(self) -> bool:
        return bool(self.numerators)

    def _plus(self, sign: int, other: Term) -> Term:
        if not other.numerators:
            return self
        if not self.numerators and sign == 1:
            return other
        denominator = lcm(self.denominator, other.denominator)
        ours, theirs = denominator // self.denominator, sign * denominator // other.denominator
        found = {**self.numerators} if ours == 1 else _scaled(self.numerators, ours)
        for monomial, c in other.numerators.items():
            if c := found.get(monomial, 0) + c * theirs:
                found[monomial] = c
            else:
                del found[monomial]
        return Term(found, denominator)

    def __add__(self, other: Operand) -> Term:
        return self._plus(1, other if isinstance(other, Term) else as_term(other))

    def __sub__(self, other: Operand) -> Term:
        return self._plus(-1, other if isinstance(other, Term) else as_term(other))

    def __neg__(self) -> Term:
        return Term(_scaled(self.numerators, -1), self.denominator)

    def __rsub__(self, other: Operand) -> Term:
        return as_term(other)._plus(-1, self)

    def __mul__(self, other: Operand) -> Term:
        other = other if isinstance(other, Term) else as_term(other)
        if other is ONE or self is ONE:
            return self if other is ONE else other
        few, many = self.numerators, other.numerators
        if len(few) > len(many):
            few, many = many, few
        product: dict[Monomial, int] = {}
        for left, a in few.items():
            if len(many) > 20:
                check_time()
            if len(product) > MOST_MONOMIALS:
                raise OutOfRoom(f"a polynomial has over {MOST_MONOMIALS:,} terms")
            for right, b in many.items():
                monomial = _merged(left, right) if left and right else left or right
                product[monomial] = product.get(monomial, 0) + a * b
        return Term(product, self.denominator * other.denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, n: int) -> Term:
        """A natural power, by the binomial theorem."""
        if n < 3 or not self:
            return self * self if n == 2 else self if n else ONE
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


_SMALL = {c: Term({(): c}) for c in range(-9, 10)} | {0: ZERO, 1: ONE}


def as_term(x: Operand | Atom) -> Term:
    """A number or an atom as a term."""
    if isinstance(x, Term):
        return x
    if isinstance(x, Atom):
        return x.term
    top, bottom = x.numerator, x.denominator
    return _SMALL[top] if bottom == 1 and top in _SMALL else Term({(): top}, bottom)


def _scaled(numerators: Mapping[Monomial, int], factor: int) -> dict[Monomial, int]:
    return {monomial: c * factor for monomial, c in numerators.items()}


def total(terms: Iterable[Term]) -> Term:
    """The sum of any number of terms."""
    terms = [*terms]
    if len(terms) < 3:
        return terms[0]._plus(1, terms[1]) if terms[1:] else terms[0] if terms else ZERO
    denominator = lcm(*[term.denominator for term in terms])
    numerators: dict[Monomial, int] = {}
    for term in terms:
        scale = denominator // term.denominator
        for monomial, c in term.numerators.items():
            numerators[monomial] = numerators.get(monomial, 0) + c * scale
    return Term(numerators, denominator)


def by_powers(term: Term, atom: Atom) -> dict[int, Term]:
    """The coefficient of each power of one of the generators."""
    groups: dict[int, dict[Monomial, int]] = defaultdict(dict)
    for monomial, c in term.numerators.items():
        for i, (each, e) in enumerate(monomial):
            if each is atom:
                groups[e][monomial[:i] + monomial[i + 1 :]] = c
                break
        else:
            groups[0][monomial] = c
    return {power: Term(group, term.denominator) for power, group in groups.items()}


@lru_cache(maxsize=1 << 13)
def _merged(left: Monomial, right: Monomial) -> Monomial:
    exponents = dict(left)
    for atom, e in right:
        exponents[atom] = exponents.get(atom, 0) + e
    return tuple(sorted(exponents.items()))

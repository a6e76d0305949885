"""Terms: polynomials over the rationals in atoms, always in normal form.

So the laws of a commutative ring need no rule: two terms that they make equal are the same term.
Atoms and terms are checked as they are made, and cannot be changed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, KeysView, Mapping, Sized
from enum import IntEnum, auto
from fractions import Fraction
from functools import lru_cache
from itertools import chain, count
from math import gcd, lcm
from threading import RLock
from types import MappingProxyType
from typing import Any, NoReturn, final
from weakref import WeakValueDictionary

from .budget import OutOfRoom, spend

MOST_MONOMIALS = 200_000
MOST_BITS = 4_000_000
_FEW_MONOMIALS, _MANY_MONOMIALS = 5, 300


class Head(IntEnum):
    """The kinds of atom. Each has a finite complex value for all values of its arguments."""

    PI = auto()
    E = auto()
    INTEGER = auto()  # the three kinds of variable
    REAL = auto()
    COMPLEX = auto()
    BOUND = auto()  # the index of a binder; its name counts the binders in between (de Bruijn)
    UNKNOWN = auto()  # a function of which nothing is known, with its number for a name
    POLYGAMMA = auto()  # nor of these four, which stand in where an index is not natural
    EULER = auto()
    CATALAN = auto()
    UPPER_GAMMA = auto()
    DEFINED = auto()  # see `recursion.py`; its name modulo 3 tells the sort of its values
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


SORTS = (Head.INTEGER, Head.REAL, Head.COMPLEX)  # each is part of the next
BINDERS = (Head.SUM, Head.PRODUCT, Head.SOME, Head.SERIES, Head.PERSISTS)
IFS = (Head.IF_ZERO, Head.IF_NONNEGATIVE)
NAMED = (Head.UNKNOWN, Head.DEFINED)
_ARITIES = {  # the others take one argument, and a named function any number
    **dict.fromkeys((Head.PI, Head.E, Head.BOUND), 0),
    **dict.fromkeys((Head.POW, Head.BINOMIAL, Head.HURWITZ, Head.SERIES), 2),
    **dict.fromkeys((Head.POLYGAMMA, Head.EULER, Head.UPPER_GAMMA), 2),
    **dict.fromkeys((*IFS, Head.SUM, Head.PRODUCT, Head.SOME), 3),
}


class Sealed:
    """What cannot be changed."""

    __slots__ = ()

    def __setattr__(self, name: str, value: object = None) -> NoReturn:
        raise TypeError(f"this {type(self).__name__} cannot be changed")

    __delattr__ = __setattr__


_Parts = tuple[Head, tuple["Term", ...], int]
_atoms: WeakValueDictionary[_Parts, Atom] = WeakValueDictionary()
_making_an_atom = RLock()
_names = count()


class Atom(Sealed):
    """A variable, or a function applied to terms. Each exists once: equal atoms are identical."""

    head: Head
    args: tuple[Term, ...]
    name: int
    parts: _Parts
    key: tuple[Any, ...]
    term: Term
    atoms: KeysView[Atom]
    reach: int

    def __new__(cls, head: Head, args: tuple[Term, ...] = (), name: int = 0) -> Atom:
        if (known := _atoms.get((head, args, name))) is not None:
            return known
        check_application(head, args, name)
        return _atom(head, args, name)

    @staticmethod
    def fresh(sort: Head) -> Atom:
        """A variable that is in no term yet. There is no other way to one, so none is captured."""
        if type(sort) is not Head or sort not in SORTS:
            raise ValueError("a variable is an integer, a real or a complex number")
        return _atom(sort, (), next(_names))

    def __lt__(self, other: Atom) -> bool:
        return self.key < other.key


def check_application(head: Head, args: tuple[Term, ...], name: int) -> None:
    """Raise unless these are the parts of a function or an index."""
    if (type(head), type(args), type(name)) != (Head, tuple, int) or {*map(type, args)} - {Term}:
        raise TypeError("an atom has a head, a tuple of terms and an integer name")
    if head in SORTS:
        raise ValueError("a variable is made fresh, never by its name")
    is_named = name >= 0 if head in (Head.BOUND, *NAMED) else name == 0
    if not is_named or (head not in NAMED and len(args) != _ARITIES.get(head, 1)):
        raise ValueError(f"{head.name} does not take {len(args)} arguments and the name {name}")


def _atom(head: Head, args: tuple[Term, ...], name: int) -> Atom:
    atom, args = object.__new__(Atom), tuple(map(_in_order, args))
    reaches = [arg.reach - (head in BINDERS and not i) for i, arg in enumerate(args)]
    vars(atom).update(
        head=head,
        args=args,
        name=name,
        parts=(head, args, name),
        key=(int(head), tuple(map(_in_integers, args)), name),
        term=_term({((atom, 1),): 1}),
        atoms=dict.fromkeys(chain([atom], *[arg.atoms for arg in args])).keys(),
        reach=name + 1 if head is Head.BOUND else max([0, *reaches]),
    )
    with _making_an_atom:
        return _atoms.setdefault(atom.parts, atom)


def _in_order(arg: Term) -> Term:
    """Whoever makes an atom first, its arguments have their monomials in one order."""
    if len(arg._numerators) < 2 or (monomials := sorted(arg._numerators)) == [*arg._numerators]:
        return arg
    return _term({x: arg._numerators[x] for x in monomials}, arg._denominator)


def _in_integers(arg: Term) -> object:
    """What sorts as the argument does, with no method to call and no garbage to collect."""
    rows = [(tuple([(x.key, e) for x, e in m]), c) for m, c in arg._numerators.items()]
    return tuple(rows[::-1]), arg._denominator


Monomial = tuple[tuple[Atom, int], ...]
"""Distinct atoms in rising order, each with a positive exponent."""

fraction = lru_cache(maxsize=512)(Fraction)


@final
class Term:
    """Integer coefficients over one positive denominator, in lowest terms."""

    __slots__ = ("_atoms", "_denominator", "_generators", "_hash", "_key", "_numerators")
    _numerators: dict[Monomial, int]
    _denominator: int
    _hash: int | None
    _generators: tuple[Atom, ...] | None
    _atoms: KeysView[Atom] | None
    _key: tuple[list[tuple[Monomial, int]], int] | None

    def __new__(cls, numerators: Mapping[Monomial, int], denominator: int = 1) -> Term:
        own = {**numerators}
        if {type(denominator), *map(type, own.values())} != {int}:
            raise TypeError("a term has integer coefficients")
        if denominator < 1 or not all(map(_is_monomial, own)):
            raise ValueError("a term has monomials in normal form, over a positive denominator")
        return _term(own, denominator)

    @property
    def numerators(self) -> Mapping[Monomial, int]:
        return MappingProxyType(self._numerators)

    @property
    def denominator(self) -> int:
        return self._denominator

    @property
    def number(self) -> Fraction | None:
        """The value, if the term is a numeral."""
        if len(self._numerators) > (() in self._numerators):
            return None
        return fraction(self._numerators.get((), 0), self._denominator)

    @property
    def generators(self) -> tuple[Atom, ...]:
        """The atoms of which it is a polynomial."""
        if self._generators is None:
            self._generators = tuple({x: None for each in self._numerators for x, _ in each})
        return self._generators

    @property
    def atoms(self) -> KeysView[Atom]:
        """Its atoms at every depth, in an order that owes nothing to their addresses."""
        if self._atoms is None:
            self._atoms = dict.fromkeys(chain(*[atom.atoms for atom in self.generators])).keys()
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
            self._hash = hash((frozenset(self._numerators.items()), self._denominator))
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            type(other) is Term
            and self._denominator == other._denominator
            and self._numerators == other._numerators
        )

    def _sorted(self) -> tuple[list[tuple[Monomial, int]], int]:
        if self._key is None:
            self._key = sorted(self._numerators.items(), reverse=True), self._denominator
        return self._key

    def __lt__(self, other: Term) -> bool:
        """An arbitrary order, which sorts the atoms of a monomial."""
        return self._sorted() < other._sorted()

    def __bool__(self) -> bool:
        return bool(self._numerators)

    def _plus(self, sign: int, other: Term) -> Term:
        if not other._numerators:
            return self
        if not self._numerators and sign == 1:
            return other
        denominator = lcm(self._denominator, other._denominator)
        weight = 1 + (denominator.bit_length() >> 8) ** 2
        spend(4 + len(self._numerators) // 4 + weight * len(other._numerators))
        ours, theirs = denominator // self._denominator, sign * denominator // other._denominator
        found = self._numerators.copy() if ours == 1 else _scaled(self._numerators, ours)
        for monomial, c in other._numerators.items():
            if c := found.get(monomial, 0) + c * theirs:
                found[monomial] = c
            else:
                del found[monomial]
        return _term(found, denominator)

    def __add__(self, other: Operand) -> Term:
        return self._plus(1, other if type(other) is Term else as_term(other))

    def __sub__(self, other: Operand) -> Term:
        return self._plus(-1, other if type(other) is Term else as_term(other))

    def __neg__(self) -> Term:
        return _term(_scaled(self._numerators, -1), self._denominator)

    def __rsub__(self, other: Operand) -> Term:
        return as_term(other)._plus(-1, self)

    def __mul__(self, other: Operand) -> Term:
        other = other if type(other) is Term else as_term(other)
        if other is ONE or self is ONE:
            return self if other is ONE else other
        few, many = self._numerators, other._numerators
        if len(few) > len(many):
            few, many = many, few
        spend(3 + len(few) * len(many) * _cost(few, many))
        if len(few) > _FEW_MONOMIALS:
            return _term(_long_product(few, many), self._denominator * other._denominator)
        product: dict[Monomial, int] = {}
        merged = _merged if len(many) > _MANY_MONOMIALS else _merged_before
        for left, a in few.items():
            _require_room(product)
            for right, b in many.items():
                monomial = merged(left, right) if left and right else left or right
                product[monomial] = product.get(monomial, 0) + a * b
        return _term(product, self._denominator * other._denominator)

    __radd__, __rmul__ = __add__, __mul__

    def __pow__(self, n: int) -> Term:
        """A natural power, by the binomial theorem."""
        if type(n) is not int or n < 0:
            raise ValueError("a polynomial has only natural powers")
        if n < 3 or not self:
            return self * self if n == 2 else self if n else ONE
        if n * (self.height.bit_length() - 1 + len(self._numerators) - 1) > MOST_BITS:
            raise OutOfRoom(f"a number has over {MOST_BITS:,} bits")
        (monomial, c), *others = self._numerators.items()
        rest, rest_power, binomial, parts = _term(dict(others)), ONE, 1, []
        for j in range(n, -1 if others else n - 1, -1):
            spend(5 + (j * c.bit_length() >> 7))
            first_power = tuple((atom, e * j) for atom, e in monomial if j)
            parts.append(_term({first_power: binomial * c**j}) * rest_power)
            rest_power, binomial = rest_power * rest, binomial * j // (n - j + 1)
        return _term(total(parts)._numerators, self._denominator**n)

    @property
    def height(self) -> int:
        """The largest integer in it."""
        return max([self._denominator, *map(abs, self._numerators.values())])


def _term(numerators: dict[Monomial, int], denominator: int = 1) -> Term:
    """The arithmetic's own way to a term, from parts that are sound and that nobody else holds."""
    common = 1 if denominator == 1 else gcd(denominator, *numerators.values())
    if common != 1 or 0 in numerators.values():
        numerators = {monomial: c // common for monomial, c in numerators.items() if c}
    term = object.__new__(Term)
    term._numerators, term._denominator = numerators, denominator // common
    term._hash = term._generators = term._atoms = term._key = None
    return term


def _is_monomial(factors: Monomial) -> bool:
    if type(factors) is not tuple:
        return False
    last = None
    for pair in factors:
        atom, e = pair
        if type(pair) is not tuple or type(atom) is not Atom or type(e) is not int or e < 1:
            return False
        if last is not None and not last < atom:
            return False
        last = atom
    return True


Operand = Term | Fraction | int
ZERO, ONE = Term({}), Term({(): 1})


_SMALL = {c: Term({(): c}) for c in range(-9, 10)} | {0: ZERO, 1: ONE}


def as_term(x: Operand | Atom) -> Term:
    """A number or an atom as a term."""
    if type(x) is Term:
        return x
    if type(x) is Atom:
        return x.term
    if type(x) is int:
        return _SMALL[x] if x in _SMALL else _term({(): x})
    if type(x) is Fraction:
        return (
            as_term(x.numerator) if x.denominator == 1 else Term({(): x.numerator}, x.denominator)
        )
    raise TypeError(f"a {type(x).__name__} is no term")


def _cost(few: dict[Monomial, int], many: dict[Monomial, int]) -> int:
    """The steps for one product of monomials. The last of each polynomial stands for all."""
    if not few:
        return 0
    (left, a), (right, b) = next(reversed(few.items())), next(reversed(many.items()))
    return 1 + len(left) + len(right) + (a.bit_length() * b.bit_length() >> 19)


def _require_room(product: Sized) -> None:
    if len(product) > MOST_MONOMIALS:
        raise OutOfRoom(f"a polynomial has over {MOST_MONOMIALS:,} terms")


def _long_product(few: dict[Monomial, int], many: dict[Monomial, int]) -> dict[Monomial, int]:
    """The exponents of a monomial are digits of one integer, so that one addition multiplies."""
    powers = [pair for monomial in chain(few, many) for pair in monomial]
    width = max(e for _, e in powers).bit_length() + 1
    places = {x: width * i for i, x in enumerate(dict.fromkeys(x for x, _ in powers))}
    rows, columns = (
        [(sum([e << places[x] for x, e in m]), m, c) for m, c in each.items()]
        for each in (few, many)
    )
    product: dict[int, int] = {}
    monomials = []
    for i, left, a in rows:
        _require_room(product)
        for j, right, b in columns:
            if (place := i + j) in product:
                product[place] += a * b
            else:
                product[place] = a * b
                monomials.append(_merged(left, right))
    return dict(zip(monomials, product.values()))


def _scaled(numerators: Mapping[Monomial, int], factor: int) -> dict[Monomial, int]:
    return {monomial: c * factor for monomial, c in numerators.items()}


def total(terms: Iterable[Term]) -> Term:
    """The sum of any number of terms."""
    terms = [x if type(x) is Term else as_term(x) for x in terms]
    if len(terms) < 3:
        return terms[0]._plus(1, terms[1]) if terms[1:] else terms[0] if terms else ZERO
    spend(3 + sum([len(term._numerators) for term in terms]) // 2)
    denominator = lcm(*[term._denominator for term in terms])
    numerators: dict[Monomial, int] = {}
    for term in terms:
        scale = denominator // term._denominator
        for monomial, c in term._numerators.items():
            numerators[monomial] = numerators.get(monomial, 0) + c * scale
    return _term(numerators, denominator)


def by_powers(term: Term, atom: Atom) -> dict[int, Term]:
    """The coefficient of each power of one of the generators."""
    groups: dict[int, dict[Monomial, int]] = defaultdict(dict)
    term = as_term(term)
    spend(3 + len(term._numerators))
    for monomial, c in term._numerators.items():
        for i, (each, e) in enumerate(monomial):
            if each is atom:
                groups[e][monomial[:i] + monomial[i + 1 :]] = c
                break
        else:
            groups[0][monomial] = c
    return {power: _term(group, term._denominator) for power, group in groups.items()}


def _merged(left: Monomial, right: Monomial) -> Monomial:
    if len(left) > len(right):
        left, right = right, left
    merged, i = list(right), len(right)
    for x, e in reversed(left):
        while i and merged[i - 1][0] is not x and x.key < merged[i - 1][0].key:
            i -= 1
        if i and merged[i - 1][0] is x:
            merged[i - 1] = x, merged[i - 1][1] + e
        else:
            merged.insert(i, (x, e))
    return tuple(merged)


_merged_before = lru_cache(maxsize=1 << 13)(_merged)

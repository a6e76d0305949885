"""Building terms, their sorts, and substitution."""

import math
from collections.abc import Mapping
from functools import lru_cache, partial

from .budget import per_call, spend
from .polynomials import (
    BINDERS,
    IFS,
    MOST_BITS,
    ONE,
    SORTS,
    ZERO,
    Atom,
    Head,
    Operand,
    Term,
    as_term,
    by_powers,
    check_application,
    total,
)

_LARGEST_FACTORIAL = 50_000
_SHORT_EXPANSION = 300


def variable(sort: Head) -> Term:
    """A variable that has not been used yet."""
    return Atom.fresh(sort).term


def as_atom(term: Term) -> Atom | None:
    """The atom, if the term is just that."""
    atoms = term.generators
    return atoms[0] if len(atoms) == 1 and term == atoms[0].term else None


def as_integer(term: Term) -> int | None:
    """The value, if the term is an integer numeral."""
    return None if term.denominator > 1 or term.generators else term.numerators.get((), 0)


def sort_of(term: Term) -> Head:
    """The narrowest sort that the term's form guarantees."""
    numbers = Head.INTEGER if term.denominator == 1 else Head.REAL
    return max([numbers, *map(_sort_of_atom, term.generators)])


@lru_cache(maxsize=1 << 10)
def _sort_of_atom(atom: Atom) -> Head:
    sorts = [sort_of(arg) for arg in atom.args]
    match atom.head:
        case Head.INTEGER | Head.BOUND | Head.FLOOR | Head.FIBONACCI | Head.SOME:
            return Head.INTEGER
        case Head.REAL | Head.PI | Head.E | Head.REAL_PART | Head.ABS:
            return Head.REAL
        case Head.INV | Head.PRODUCT | Head.SERIES | Head.RGAMMA | Head.SIN | Head.COS:
            return max(Head.REAL, *sorts)
        case Head.DEFINED:
            return SORTS[atom.name % 3]
        case Head.BINOMIAL | Head.SUM:
            return max(sorts)
        case Head.IF_ZERO | Head.IF_NONNEGATIVE:
            return max(sorts[1:])
        case Head.POW if sorts[1] is Head.INTEGER:
            is_whole = atom.args[0] == -ONE or (atom.args[1].number or 0) > 0
            return sorts[0] if is_whole else max(Head.REAL, sorts[0])
        case Head.POW | Head.LOG if atom.args[0] in (E, PI) or (atom.args[0].number or 0) > 0:
            return max(Head.REAL, *sorts)
        case Head.HURWITZ if sorts[0] is Head.INTEGER:
            return max(Head.REAL, *sorts)
    return Head.COMPLEX


def apply(head: Head, *operands: Operand, name: int = 0) -> Term:
    """A function of terms. Arithmetic on numerals is carried out, and so are short powers."""
    return _applied(head, tuple(map(as_term, operands)), name)


@per_call
def _applied(head: Head, args: tuple[Term, ...], name: int) -> Term:
    check_application(head, args, name)
    spend(12)
    if head in BINDERS:
        args = (args[0], *map(floor, args[1:]))
    value = _evaluated(head, args) if args else None
    return as_term(Atom(head, args, name) if value is None else value)


def _evaluated(head: Head, args: tuple[Term, ...]) -> Operand | None:
    x, number = args[0], args[0].number
    match head:
        case Head.INV if number is not None:
            return 1 / number if number else 0
        case Head.FLOOR if number is not None:
            return math.floor(number)
        case Head.FLOOR if sort_of(x) is Head.INTEGER:
            return x
        case Head.REAL_PART if sort_of(x) <= Head.REAL:
            return x
        case Head.COMPLEX_FLOOR if sort_of(x) <= Head.REAL:
            return floor(x)
        case Head.ABS if sort_of(x) <= Head.REAL:
            return if_nonnegative(x, x, -x)
        case Head.IF_ZERO if number is not None or args[1] == args[2]:
            return args[2] if x else args[1]
        case Head.IF_NONNEGATIVE if number is not None or args[1] == args[2]:
            return args[2] if (number or 0) < 0 else args[1]
        case Head.RGAMMA if (n := as_integer(x)) is not None and n <= _LARGEST_FACTORIAL:
            return inv(math.factorial(n - 1)) if n > 0 else 0
        case Head.POW if x == ONE:
            return 1
        case Head.POW if (n := as_integer(args[1])) is not None:
            if n < 0:
                return power(inv(x), -n)
            return x**n if _is_short(x, n) else None
        case Head.PRODUCT if args[2] == args[1] - 1:
            return 1
        case Head.SUM | Head.SOME if not x or args[2] == args[1] - 1:
            return 0
        case Head.SERIES | Head.PERSISTS if not x:
            return 0
    return None


def _is_short(x: Term, n: int) -> bool:
    size = len(x.numerators)
    if n < 2 or size < 2:
        return n < 2 or n * (x.height.bit_length() - 1) <= MOST_BITS
    return n < _SHORT_EXPANSION and math.comb(size + n - 1, n) <= _SHORT_EXPANSION


inv = partial(apply, Head.INV)
power = partial(apply, Head.POW)
floor = partial(apply, Head.FLOOR)
real_part = partial(apply, Head.REAL_PART)
log = partial(apply, Head.LOG)
fibonacci = partial(apply, Head.FIBONACCI)
rgamma = partial(apply, Head.RGAMMA)
binomial = partial(apply, Head.BINOMIAL)
hurwitz = partial(apply, Head.HURWITZ)
absolute = partial(apply, Head.ABS)
if_zero = partial(apply, Head.IF_ZERO)
if_nonnegative = partial(apply, Head.IF_NONNEGATIVE)
PI, E = apply(Head.PI), apply(Head.E)
IMAGINARY = power(-1, inv(2))
INDEX = Atom(Head.BOUND)


def bernoulli(m: Term, x: Term) -> Term:
    """Bernoulli's polynomial B(m, x)."""
    return if_zero(m, 1, m * hurwitz(m - 1, x))


def bind(head: Head, k: Term, body: Term, *ends: Operand) -> Term:
    """A binder whose index takes the place of the integer variable k."""
    return apply(head, replace(body, {k.generators[0]: as_term(INDEX)}), *ends)


def instance(body: Term, index: Operand) -> Term:
    """The body of a binder, at a value of its index."""
    return replace(body, {INDEX: as_term(index)})


def coefficients(polynomial: Term, k: Atom) -> list[Term] | None:
    """Those of a polynomial in k, from the constant on. None if k stands in a function."""
    others = [x for x in polynomial.generators if x is not k]
    if any(x.reach or (k is not INDEX and k in x.atoms) for x in others):
        return None
    parts = by_powers(polynomial, k)
    return [parts.get(j, ZERO) for j in range(max(parts, default=0) + 1)]


def replace(term: Term, values: Mapping[Atom, Term]) -> Term:
    """Replace atoms, at every depth and all at once.

    Keys and values are closed or a bare index. Indices have no names, so none is ever captured.
    """
    if not term.generators:
        return term
    return _replaced(term, tuple(values.items()))


@per_call
def _replaced(term: Term, pairs: tuple[tuple[Atom, Term], ...]) -> Term:
    spend(10 + len(term.generators))
    values = dict(pairs)
    changes = [(x, image) for x in term.generators if (image := _image(x, values)) is not x.term]
    return _horner(term, changes) if changes else term


def _image(atom: Atom, values: Mapping[Atom, Term]) -> Term:
    if atom in values:
        return values[atom]
    if not atom.reach and atom.atoms.isdisjoint(values):
        return atom.term
    if atom.head in IFS and not (test := replace(atom.args[0], values)).generators:
        return replace(atom.args[1 if apply(atom.head, test, 1, 0) else 2], values)
    if atom.head in BINDERS:
        inside = {_deeper(as_term(x)).generators[0]: _deeper(value) for x, value in values.items()}
        args = [replace(atom.args[0], inside), *[replace(end, values) for end in atom.args[1:]]]
    else:
        args = [replace(arg, values) for arg in atom.args]
    return as_term(atom) if tuple(args) == atom.args else apply(atom.head, *args, name=atom.name)


def _deeper(term: Term) -> Term:
    return as_term(Atom(Head.BOUND, name=term.reach)) if term.reach else term


def _horner(term: Term, changes: list[tuple[Atom, Term]]) -> Term:
    """With these values for some of its generators."""
    if len(changes) > 50:  # one pass, and no deep recursion
        images = dict(changes)
        return total(
            math.prod((images.get(x, as_term(x)) ** e for x, e in monomial), start=as_term(c))
            for monomial, c in term.numerators.items()
        ) * inv(term.denominator)
    (atom, value), *others = changes
    if term is atom.term:
        return value
    parts = by_powers(term, atom)
    for e, c in parts.items() if others else ():
        present = {*c.generators}
        if own := [change for change in others if change[0] in present]:
            parts[e] = _horner(c, own)
    if len(value.numerators) <= 1:
        return total([c * value**e for e, c in parts.items()])
    degree, *degrees = sorted(parts, reverse=True)
    result = parts[degree]
    for lower in degrees:
        result, degree = result * value ** (degree - lower) + parts[lower], lower
    return result * value**degree

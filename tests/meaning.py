"""What the kernel's terms mean, in mpmath. It shares no code with the kernel's rules."""

from fractions import Fraction
from functools import lru_cache

import mpmath

from sympy_faulhaber._kernel.polynomials import IFS, Head
from sympy_faulhaber._kernel.recursion import DEFINED

mp = mpmath.mp.clone()
mp.dps = 45
SMALL = mp.mpf(10) ** -28


class OutOfRange(Exception):
    """The numbers are too large to be compared at this precision."""


def number(x):
    return mp.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mp.mpmathify(x)


@lru_cache(maxsize=4096)
def snapped(x):
    """A part that is an integer but for rounding becomes that integer."""
    if not abs(x) < 10**12 or 10**-36 < abs(x) < 10**-14:
        raise OutOfRange
    real, imaginary = (mp.nint(y) if abs(y - mp.nint(y)) < SMALL else y for y in (x.real, x.imag))
    return mp.mpc(real, imaginary) if imaginary else real


def is_integer(x):
    return not x.imag and x.real == mp.floor(x.real)


def power(x, e):
    if abs(e) > 200:
        raise OutOfRange
    return mp.power(x, e) if x else mp.mpf(e == 0)


def binomial(x, k):
    if not is_integer(k):
        pole = is_integer(x) and x.real < 0
        return 0 if pole else mp.gamma(x + 1) * mp.rgamma(k + 1) * mp.rgamma(snapped(x - k + 1))
    if k > 200:
        raise OutOfRange
    return mp.fprod((x - j) / (j + 1) for j in range(int(k))) if k >= 0 else 0


@lru_cache(maxsize=4096)
def hurwitz(p, x):
    if abs(x) > 200 or abs(p) > 40:
        raise OutOfRange
    steps = max(int(mp.ceil(1 - x.real)), 0)
    far = mp.digamma(x + steps) if p == -1 else -mp.zeta(-p, x + steps)
    return far - mp.fsum(power(snapped(x + j), p) for j in range(steps))


def log_gamma(x):
    steps = max(int(mp.ceil(1 - x.real)), 0)
    return mp.loggamma(x + steps) - mp.fsum(mp.log(x + j) for j in range(steps) if x + j)


FUNCTIONS = {
    Head.PI: lambda: +mp.pi,
    Head.E: lambda: +mp.e,
    Head.REAL_PART: mp.re,
    Head.FLOOR: lambda x: mp.floor(x.real),
    Head.COMPLEX_FLOOR: mp.floor,
    Head.ABS: abs,
    Head.POW: power,
    Head.LOG: lambda x: mp.log(x) if x else 0,
    Head.SIN: mp.sin,
    Head.COS: mp.cos,
    Head.FIBONACCI: lambda x: mp.fib(mp.floor(x.real)),
    Head.RGAMMA: mp.rgamma,
    Head.LOG_GAMMA: log_gamma,
    Head.BINOMIAL: binomial,
    Head.HURWITZ: hurwitz,
    Head.INV: lambda x: 1 / x if x else 0,
    **dict.fromkeys(
        (Head.UNKNOWN, Head.POLYGAMMA, Head.EULER, Head.CATALAN, Head.UPPER_GAMMA),
        lambda *args: mp.fsum(mp.cos(x + i) for i, x in enumerate(args)),
    ),
}


def value(term, point, indices=()):
    values = {
        atom: snapped(mp.mpmathify(of_atom(atom, point, indices))) for atom in term.generators
    }
    products = [
        c * mp.fprod(values[atom] ** e for atom, e in monomial) / term.denominator
        for monomial, c in term.numerators.items()
    ]
    if any(abs(x) > 10**12 for x in products):
        raise OutOfRange
    return snapped(mp.fsum(products))


def is_of_sort(x, sort):
    return sort is Head.COMPLEX or x == (mp.floor(x.real) if sort is Head.INTEGER else x.real)


def of_atom(atom, point, indices):
    if atom.head is Head.BOUND:
        return indices[atom.name]
    if atom.head in (Head.INTEGER, Head.REAL, Head.COMPLEX):
        return number(point[atom])
    if atom.head in (Head.SUM, Head.PRODUCT, Head.SOME):
        first, last = (int(mp.floor(value(end, point, indices).real)) for end in atom.args[1:])
        if abs(last - first) > 60:
            raise OutOfRange
        sign, ks = (1, range(first, last + 1)) if last >= first else (-1, range(last + 1, first))
        terms = [value(atom.args[0], point, (k, *indices)) for k in ks]
        if atom.head is Head.PRODUCT:
            return power(mp.fprod(terms), mp.mpf(sign))
        return sign * mp.fsum(terms) if atom.head is Head.SUM else int(any(terms))
    if atom.head is Head.DEFINED:
        definition, args = DEFINED[atom.name], [value(x, point, indices) for x in atom.args]
        if abs(args[0]) > 9:
            raise OutOfRange
        there = {x.generators[0]: y for x, y in zip(definition.variables, args)}
        fits = all(is_of_sort(y, x.head) for x, y in there.items())
        return value(definition.body, there) if fits else 0
    if atom.head in IFS:
        x = value(atom.args[0], point, indices)
        is_first = x == 0 if atom.head is Head.IF_ZERO else x.real >= 0
        return value(atom.args[1 if is_first else 2], point, indices)
    return FUNCTIONS[atom.head](*[value(arg, point, indices) for arg in atom.args])


def is_true(fact, point):
    x = value(fact.term, point)
    return {"=": x == 0, "!=": x != 0, ">=": x.real >= 0, ">": x.real > 0}[fact.relation.value]


INTEGERS = [0, 1, -1, 2, -2, 3, -3, 4]
REALS = [*INTEGERS, *[Fraction(p, q) for p, q in [(1, 2), (-1, 2), (3, 2), (-7, 3), (1, 4)]]]
COMPLEXES = [*REALS, 1j, -1j, -1 + 1j, -2 - 0.5j, 3 + 3j, 1 - 1j]
VALUES = {Head.INTEGER: INTEGERS, Head.REAL: REALS, Head.COMPLEX: COMPLEXES}


def random_point(terms, random):
    atoms = sorted({atom for term in terms for atom in term.atoms if atom.head in VALUES})
    return {atom: random.choice(VALUES[atom.head]) for atom in atoms}


def trials(theorem, random, count):
    """Whether the conclusion holds, at each of some random points that meets the hypotheses."""
    for _ in range(count):
        point = random_point([x.term for x in (theorem.fact, *theorem.hypotheses)], random)
        try:
            if all(is_true(each, point) for each in theorem.hypotheses):
                yield is_true(theorem.fact, point)
        except OutOfRange:
            continue

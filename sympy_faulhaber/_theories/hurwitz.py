"""Z(p, x), the sum of powers: Bernoulli polynomials, reflection and multiplication."""

import math
from fractions import Fraction
from functools import lru_cache

import sympy
from sympy import multiplicity, primefactors

from .._algebra.equations import backwards, chain, times
from .._algebra.factors import constant, primitive
from .._functions.intervals import hurwitz_interval
from .._kernel import axioms
from .._kernel.budget import spend
from .._kernel.facts import positive
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term, total
from .._kernel.rules import Theorem, axiom, bernoulli_polynomial, combine, cut
from .._kernel.terms import as_integer, hurwitz, power, sort_of
from .._rows.jump import integer_row
from .._rows.values import offsets
from .._size_limits import require
from .context import Context
from .inverses import solved
from .theory import FARTHEST_ANCHOR, FARTHEST_SHIFT, Rewrites, Shifted, Theory

# Past this degree a polynomial is written out only if nothing else has cancelled it.
_LOW_DEGREE = 60
_MOST_CLASSES = 60


def _hurwitz_rule(context: Context, atom: Atom) -> Theorem | None:
    """For a natural p, write out a short polynomial or a 0, or make x's lead positive."""
    p, x = atom.args
    if as_integer(p) in range(_LOW_DEGREE):
        return _as_polynomial(context, atom)
    if x == ONE and sort_of(p * Fraction(1, 2)) is Head.INTEGER and context.holds(positive(p)):
        return _at_a_number(context, atom)
    if primitive(x - constant(x))[0] < 0:
        return context.axiom(axioms.hurwitz_reflection, p, x)
    return None


def _as_polynomial(context: Context, atom: Atom) -> Theorem | None:
    """Bernoulli's polynomial, from a row of Faulhaber's triangle."""
    p, x = as_integer(atom.args[0]), atom.args[1]
    if p is None or p < 0:
        return None
    require("exponent", p, "the exponent")
    if constant(x) == 1:  # one step of the recurrence spares a Taylor shift
        return chain(shifted_hurwitz(atom, 1), bernoulli_polynomial(*_coefficients(p), x - 1))
    return bernoulli_polynomial(*_coefficients(p), x)


def _polynomial_value(p: int, x: int | Fraction) -> Fraction:
    """Z at a natural p and a rational x."""
    require("exponent", p, "the exponent")
    spend(p + p * p // 100)
    coefficients, denominator = _coefficients(p)
    size = max(abs(x.numerator), x.denominator).bit_length()
    require("digits", p * size * 3 // 10, "the number of digits in a sum of powers")
    value, scale = 0, 1
    for c in reversed(coefficients):
        value, scale = value * x.numerator + c * scale, scale * x.denominator
    return Fraction(value * x.denominator, scale * denominator)


@lru_cache(maxsize=128)
def _coefficients(p: int) -> tuple[tuple[int, ...], int]:
    row, denominator = integer_row(p)
    coefficients = [0, *map(int, row)]
    coefficients[p] -= int(denominator) if p else 0
    scale = math.lcm(*range(1, p + 3))
    mean = Fraction(sum(c * (scale // (j + 1)) for j, c in enumerate(coefficients)), scale)
    scaled = [-mean.numerator, *[c * mean.denominator for c in coefficients[1:]]]
    return tuple(scaled), int(denominator) * mean.denominator


def shifted_hurwitz(atom: Atom, steps: int) -> Theorem:
    """The rewrite from Z(p, x) to Z(p, x - steps)."""
    p, x = atom.args
    offsets = range(-steps, 0) if steps > 0 else range(-steps)
    sign = 1 if steps > 0 else -1
    return combine([(sign, axiom(axioms.hurwitz_recurrence, p, x + j)) for j in offsets])


def _shifts(family: Shifted) -> Rewrites:
    anchor, found = 0, {}
    for distance, atom in family[1:]:
        if distance - anchor > FARTHEST_SHIFT:
            anchor = distance
        else:
            found[atom] = shifted_hurwitz(atom, distance - anchor)
    return found


def _harmonic(p: Term, x: Term) -> Term | None:
    """Z(p, x) by the Z whose argument has its constant in (0, 1]."""
    steps = math.ceil(constant(x)) - 1
    if (as_integer(p) or 0) >= 0 or abs(steps) > FARTHEST_ANCHOR:
        return None
    passed = total(power(x - steps + j, p) for j in offsets(steps))
    return hurwitz(p, x - steps) + (passed if steps > 0 else -passed)


def _multiplication(atom: Atom, m: int) -> Theorem | None:
    """The rewrite from Z(p, x) to its m classes, each at x/m."""
    if not 1 < m <= _MOST_CLASSES:
        return None
    return axiom(axioms.hurwitz_multiplication, atom.args[0], atom.args[1] * Fraction(1, m), m)


def _at_a_number(context: Context, atom: Atom) -> Theorem | None:
    """Bring Z at a rational number into (0, 1], and then onto a basis of the values there."""
    p, x = atom.args[0], atom.args[1].number
    if x is None or abs(x) > FARTHEST_SHIFT or x.denominator > _MOST_CLASSES:
        return None
    if steps := math.ceil(x) - 1:
        return shifted_hurwitz(atom, steps)
    if x != 1:
        return _by_distribution(context, p, x) or _by_symmetry(context, p, x)
    if context.normal(power(-1, p)) != ONE:
        return None
    if reflection := context.axiom(axioms.hurwitz_reflection, p, 1):
        even = times(-hurwitz(p, 0), context.simplify(power(-1, p)))
        return times(Fraction(1, 2), chain(reflection, even, shifted_hurwitz(atom, 1)))
    return context.axiom(axioms.even_zeta, p * Fraction(-1, 2))


def _by_symmetry(context: Context, p: Term, x: Fraction) -> Theorem | None:
    """For an integer p, the reflection relates the elements of that basis further."""
    reflection = _reflection(context, p, as_term(x))
    mirror = reflection and _by_distribution(context, p, 1 - x)
    if reflection and mirror:
        equation = chain(reflection, times(-power(-1, p), mirror))
        return solved(context, equation, hurwitz(p, x).generators[0])
    return reflection if 2 * x > 1 else None


def _reflection(context: Context, p: Term, x: Term) -> Theorem | None:
    """The rewrite from Z(p, x) to Z(p, 1 - x), with a cotangent for a negative p."""
    if as_integer(-p - 1) not in range(_LOW_DEGREE):
        return context.axiom(axioms.hurwitz_reflection, p, x)
    lemmas = [*filter(None, [context.axiom(axioms.root_of_unity, 2 * x)])]
    row = axiom(axioms.polygamma_reflection, -p - 1, x)
    found = cut(row, lemmas) if lemmas else context.discharged(row)
    return found and backwards(found)


def _turned(context: Context, atom: Atom) -> Theorem | None:
    p, x = atom.args
    return _reflection(context, p, x) if primitive(x - constant(x))[0] < 0 else None


def _by_distribution(context: Context, p: Term, x: Fraction) -> Theorem | None:
    """Solve the multiplication theorem for Z(p, x), if x is outside Kubert's basis.

    It is outside if, for some prime q, the leading digit of its partial fraction at q is q - 1
    (D. Kubert, *The universal ordinary distribution*, 1979).
    """
    for q in map(int, primefactors(x.denominator)):
        modulus = q ** int(multiplicity(q, x.denominator))
        part = x.numerator * pow(x.denominator // modulus, -1, modulus) % modulus
        if part * q // modulus != q - 1:
            continue
        first = x - Fraction(math.ceil(x * q) - 1, q)
        theorem = axiom(axioms.hurwitz_multiplication, p, first, q)
        return solved(context, theorem, hurwitz(p, x).generators[0])
    return None


FUNCTIONS = {
    Head.HURWITZ: Theory(
        step=_hurwitz_rule,
        expansions=[_as_polynomial, _at_a_number, _turned],
        shifts=_shifts,
        multiplication=_multiplication,
        anchored=_harmonic,
        value=lambda p, x: _polynomial_value(int(p), x) if p.denominator == 1 and p >= 0 else None,
        enclosure=lambda iv, p, x: hurwitz_interval(iv, p, x, p == -1),
    ),
    Head.POLYGAMMA: Theory(function=sympy.polygamma),
    Head.EULER: Theory(function=sympy.euler),
}

"""Floors and real parts. In normal form a floor has no integer left in its argument."""

import math
from collections.abc import Iterable, Iterator
from fractions import Fraction

import sympy

from .._algebra.equations import backwards, chain
from .._algebra.factors import (
    closed_atoms,
    constant,
    exact_quotient,
    factorisation,
    monomials,
    quotient,
)
from .._kernel import axioms
from .._kernel.facts import nonnegative
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term, total
from .._kernel.rules import Theorem, axiom, congruence, cut, substitute
from .._kernel.terms import IMAGINARY, E, as_atom, floor, instance, sort_of
from .context import Context
from .levels import level, likely_floors
from .sums import under_one_sign, within
from .theory import Theory

NEAR = 4
"""A floor is looked for among the integers this close to a guess."""

FEW_RESIDUES = 12
"""Up to this modulus each residue is a case. Past it a floor is reasoned about by its bounds."""

_REAL: dict[Head, axioms.Axiom] = {
    Head.POW: axioms.real_power,
    Head.LOG: axioms.real_log,
    Head.HURWITZ: axioms.real_hurwitz,
}


def integer_part(x: Term) -> Term:
    """What leaves a constant in [0, 1), and coefficients of integers in (-1/2, 1/2]."""
    return total(
        monomial * (math.ceil(c - Fraction(1, 2)) if monomial.generators else math.floor(c))
        for c, monomial in monomials(x)
        if sort_of(monomial) is Head.INTEGER
    )


def _floor_rule(context: Context, atom: Atom) -> Theorem | None:
    """Take integers out of a floor, and evaluate it where its argument is bounded."""
    (x,) = atom.args
    if n := integer_part(x):
        return shifted(x, n)
    if (inner := as_atom(x)) and (whole := as_floor(context, inner)):
        return backwards(whole)
    wholes = {each: found for each in x.generators if (found := as_floor(context, each))}
    if wholes and integer_part(x - (visible := substitute(x, wholes)).term):
        x -= visible.term
        return chain(congruence(atom, {0: visible}), shifted(x, integer_part(x)))
    for centre in centres(context, atom):
        for j in (0, -1, 1) if level(context, x) else range(-NEAR, NEAR):
            if value := context.axiom(axioms.floor_value, x, centre + j):
                return value
    return None


def centres(context: Context, atom: Atom, siblings: Iterable[Atom] = ()) -> Iterator[Term]:
    """Integers from which the argument of a floor is known not to be far."""
    (x,) = atom.args
    if level(context, x):
        yield from likely_floors(context, x)
        return
    candidates = [ZERO]
    if x.denominator > FEW_RESIDUES or any(each.head is Head.FLOOR for each in x.generators):
        # A known bound may differ from the argument by an integer and a constant.
        rows = [row.term * Fraction(1, x.denominator) for row in context.inequalities.values()]
        rows += [each.args[0] - as_term(each) for each in siblings]
        gaps = (x + row * sign for row in rows if atom not in row.atoms for sign in (1, -1))
        candidates += [gap - constant(gap) % 1 for gap in gaps]
    for centre in dict.fromkeys(candidates):
        is_integer = sort_of(centre) is Head.INTEGER
        if is_integer and all(
            context.holds(nonnegative(NEAR + y)) for y in (x - centre, centre - x)
        ):
            yield centre


def shifted(x: Term, n: Term) -> Theorem:
    """The rewrite from floor(x) to n + floor(x - n)."""
    bounds = [axiom(row, x - n) for row in (axioms.floor_below, axioms.floor_above)]
    return cut(axiom(axioms.floor_value, x, n + floor(x - n)), bounds)


def as_floor(context: Context, atom: Atom) -> Theorem | None:
    """The rewrite from an integer whose form does not show it to its floor."""
    if sort_of(as_term(atom)) is Head.INTEGER:
        return None
    if atom.head is Head.POW:
        return context.axiom(axioms.whole_power, *atom.args)
    inner = as_atom(atom.args[0]) if atom.head is Head.INV else None
    if inner and inner.head is Head.RGAMMA:
        return context.axiom(axioms.whole_gamma, *inner.args)
    return None


def _complex_floor(context: Context, atom: Atom) -> Theorem | None:
    """SymPy's floor gives up its integers too, and is the plain one on real numbers."""
    if n := integer_part(atom.args[0]):
        return axiom(axioms.complex_floor_shift, atom.args[0], n)
    return of_a_real(context, atom)


def _real_part_rule(context: Context, atom: Atom) -> Theorem | None:
    """A real number is its real part."""
    inner = as_atom(atom.args[0])
    if inner and inner.head in _REAL:
        is_real = context.axiom(_REAL[inner.head], *inner.args)
        return is_real and backwards(is_real)
    return of_a_real(context, atom)


def _absolute_rule(context: Context, atom: Atom) -> Theorem | None:
    """Take the absolute value of each factor alone."""
    (x,) = atom.args
    content, parts = factorisation(x)
    if content == 1 and parts == ((x, 1),):
        return of_a_real(context, atom) or _size_of_power(context, as_atom(x))
    first = parts[0][0] if content == 1 else as_term(content)
    return of_a_real(context, atom) or axiom(axioms.size_of_product, first, quotient(x, first))


def _size_of_power(context: Context, atom: Atom | None) -> Theorem | None:
    if atom is None or atom.head not in (Head.POW, Head.INV):
        return None
    x, e = (*atom.args, -ONE)[:2]
    if x == E and (angle := exact_quotient(e, IMAGINARY)):
        return context.axiom(axioms.size_of_wave, angle)
    return context.axiom(axioms.size_of_power, x, e)


def of_a_real(context: Context, atom: Atom) -> Theorem | None:
    """Show that the argument is real."""
    visible = _visibly_real(context, atom.args[0])
    return (
        congruence(atom, {0: visible})
        if sort_of(atom.args[0] - visible.term) <= Head.REAL
        else None
    )


def _visibly_real(context: Context, x: Term) -> Theorem:
    """The rewrite of each real power in a term to its real part, under a sum too."""
    real = {}
    for atom in closed_atoms(x, *_REAL, Head.SUM):
        if sort_of(atom.term) is not Head.COMPLEX:
            continue
        if atom.head is Head.SUM:
            k, inside, direction = within(context, atom)
            if (rewrite := _visibly_real(inside, instance(atom.args[0], k))).term:
                real[atom] = under_one_sign([(ONE, atom)], k, rewrite, direction)
        elif found := context.axiom(_REAL[atom.head], *atom.args):
            real[atom] = found
    return substitute(x, real)


FUNCTIONS = {
    Head.FLOOR: Theory(
        step=_floor_rule,
        bounds=lambda _, atom: [
            axiom(x, *atom.args) for x in (axioms.floor_below, axioms.floor_above)
        ],
        value=math.floor,
    ),
    Head.COMPLEX_FLOOR: Theory(step=_complex_floor, value=math.floor),
    Head.ABS: Theory(
        step=_absolute_rule,
        bounds=lambda _, atom: [axiom(axioms.size_bound, c, *atom.args) for c in (1, -1)],
        value=abs,
        enclosure=lambda iv, x: abs(x),
        function=sympy.Abs,
    ),
    Head.REAL_PART: Theory(
        step=_real_part_rule,
        value=lambda x: x,
        enclosure=lambda iv, x: x.real,
        function=sympy.re,
    ),
}

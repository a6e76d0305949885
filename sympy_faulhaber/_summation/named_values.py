"""The values of Z in a closed form, as they are best printed."""

from fractions import Fraction
from itertools import permutations

import sympy

from .._algebra.factors import closed_atoms, constant, primitive
from .._deduction.goals import Goal
from .._functions.powersum import APPowerSum
from .._kernel.facts import nonnegative, positive
from .._kernel.polynomials import Head, Term
from .._kernel.terms import apply, as_integer, hurwitz, if_zero, inv, log, power, replace, sort_of
from .._substitution import build
from .._theories.context import Context
from .._theories.hurwitz import shifted_hurwitz
from .._theories.theory import FARTHEST_ANCHOR
from .._translation.expressions import Expressions


def as_harmonic_numbers(
    context: Context, value: Term, count: Term, write: Expressions, *, doubled: bool
) -> Term:
    """With a finite sum where a harmonic number has poles; ``doubled``, H(2n) for H(n - 1/2).

    One that grows with the count of terms is preferred: another may span a pole that they miss.
    """
    if not closed_atoms(value, Head.HURWITZ):
        return value
    halves = {}
    for atom in closed_atoms(value, Head.HURWITZ) if doubled else ():
        p, x = atom.args
        if constant(x).denominator == 2 and sort_of(x - constant(x)) is Head.INTEGER and p.number:
            whole = hurwitz(p, 2 * x) - if_zero(p + 1, log(2), 0)
            halves[atom] = whole * power(2, -p) - hurwitz(p, x + constant(x) % 1)
    value = Goal(replace(value, halves)).normalised(context)[0].left
    places = {x: as_integer(x.args[1]) or 1 for x in closed_atoms(value, Head.HURWITZ)}
    near = {
        x: shifted_hurwitz(x, place - 1)
        for x, place in places.items()
        if 1 < place <= FARTHEST_ANCHOR
    }
    value = context.normal(Goal(value).rewritten(near)[0].left)
    pairs = list(permutations(closed_atoms(value, Head.HURWITZ), 2))
    pairs.sort(key=lambda x: count.atoms.isdisjoint((x[0].args[1] - x[1].args[1]).atoms))
    for upper, lower in pairs:
        (p, x), (other, start) = upper.args, lower.args
        is_pair = p == other and sort_of(x - start) is Head.INTEGER and upper in value.generators
        sizes = [
            (len(y.generators), primitive(z)[0]) for y, z in ((x, x - start), (start, start - x))
        ]
        is_longer = start.generators and sizes[0] > sizes[1]
        if is_pair and is_longer and not context.holds(positive(start)):
            finite = write.standing_for(APPowerSum(write(p), write(x - start), write(start), 1))
            shorter = replace(value, {upper: finite + hurwitz(p, start)})
            value = value if lower in shorter.atoms else shorter
    return value


def by_name(context: Context, value: Term, write: Expressions) -> Term:
    """For a natural p, Z(p, x) = B(p + 1, x)/(p + 1) = E(p, x)/2 + 2^(p + 1) Z(p, x/2)."""
    for atom in closed_atoms(value, Head.HURWITZ):
        p, x = atom.args
        half = hurwitz(p, x * Fraction(1, 2))
        if x and half.atoms <= value.atoms and context.holds(nonnegative(p)):
            euler = apply(Head.EULER, p, x) * Fraction(1, 2)
            value = context.normal(replace(value, {atom: euler + power(2, p + 1) * half}))
    names = {
        atom: write.standing_for(build(sympy.bernoulli, [write(p + 1), write(x)])) * inv(p + 1)
        for atom in closed_atoms(value, Head.HURWITZ)
        for p, x in [atom.args]
        if context.holds(nonnegative(p))
    }
    return context.normal(replace(value, names))

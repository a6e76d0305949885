"""The values of Z in a closed form, as the polynomials of Bernoulli and Euler."""

from fractions import Fraction

import sympy

from .._algebra.factors import closed_atoms
from .._kernel.facts import nonnegative
from .._kernel.polynomials import Head, Term
from .._kernel.terms import apply, hurwitz, inv, power, replace
from .._substitution import build
from .._theories.context import Context
from .._translation.expressions import Expressions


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

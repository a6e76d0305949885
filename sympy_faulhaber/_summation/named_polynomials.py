"""The values of Z in a closed form, as the polynomials of Bernoulli and Euler."""

from fractions import Fraction

from .._deduction.context import Context
from .._deduction.factors import closed_atoms
from .._kernel.definitions import EULER
from .._kernel.facts import nonnegative
from .._kernel.polynomials import Head, Term
from .._kernel.terms import apply, hurwitz, inv, power, replace
from .._translation.expressions import BERNOULLI


def by_name(context: Context, value: Term) -> Term:
    """For a natural p, Z(p, x) = B(p + 1, x)/(p + 1) = E(p, x)/2 + 2^(p + 1) Z(p, x/2)."""
    for atom in closed_atoms(value, Head.HURWITZ):
        p, x = atom.args
        half = hurwitz(p, x * Fraction(1, 2))
        if x and half.atoms <= value.atoms and context.holds(nonnegative(p)):
            euler = apply(Head.UNKNOWN, p, x, name=EULER) * Fraction(1, 2)
            value = context.normal(replace(value, {atom: euler + power(2, p + 1) * half}))
    names = {
        atom: apply(Head.UNKNOWN, p + 1, x, name=BERNOULLI) * inv(p + 1)
        for atom in closed_atoms(value, Head.HURWITZ)
        for p, x in [atom.args]
        if context.holds(nonnegative(p))
    }
    return context.normal(replace(value, names))

"""Guesses at the closed form of a product."""

from .._algebra.equations import at
from .._algebra.factors import closed_atoms, factorisation, slope
from .._kernel.polynomials import Atom, Head, Term
from .._kernel.terms import as_atom, bind, binomial, instance, inv, power, replace, rgamma, variable
from .._theories import sums
from .._theories.context import Context
from .._theories.inverses import cleared


def partial_product(context: Context, whole: Atom, t: Term) -> Term | None:
    """The product up to t, of a quotient of linear factors."""
    (body, first, _), (k, inside, _) = whole.args, sums.within(context, whole)
    scale, numerator, _ = cleared(inside, inside.normal(instance(body, k)))
    content, parts = factorisation(scale * inside.normal(numerator))
    count = t - first + 1
    closed = power(content, count)
    for factor, e in parts:
        below = atom.args[0] if (atom := as_atom(factor)) and atom.head is Head.INV else None
        x = factor if below is None else below
        if (c := slope(x, k.generators[0])) is None:
            return None
        if c:
            top = (x + (t - k if c > 0 else first - k) * c) * (1 / abs(c))
            part = power(abs(c), count) * binomial(top, count) * inv(rgamma(count + 1))
        else:
            part = power(x, count)
        closed *= (part if below is None else inv(part)) ** e
    return closed


def with_closed_products(context: Context, whole: Atom) -> Term | None:
    """The same sum, if its term has products and they all close."""
    if not any(x.head is Head.PRODUCT for x in whole.args[0].atoms):
        return None
    (k, inside, _), t = sums.within(context, whole), variable(Head.INTEGER)
    summand, images = instance(whole.args[0], k), {}
    for atom in closed_atoms(summand, Head.PRODUCT):
        if (closed := partial_product(inside, atom, t)) is None:
            return None
        images[atom] = at(closed, t, atom.args[2])
    return bind(Head.SUM, k, replace(summand, images), *whole.args[1:]) if images else None

"""Sums of powers of a linear base, which telescope by the definition of Z."""

from .._algebra.equations import at
from .._algebra.factors import slope
from .._kernel.facts import positive
from .._kernel.polynomials import ONE, Atom, Head, Term, by_powers, total
from .._kernel.terms import hurwitz, instance, power, variable
from .._theories import sums
from .._theories.context import Context


def by_hurwitz(context: Context, whole: Atom, k: Term) -> Term | None:
    """The partial sum of a polynomial times a power of a linear base."""
    (index,), summand, first = k.generators, instance(whole.args[0], k), whole.args[1]
    moving = [atom for atom in summand.generators if atom != index and index in atom.atoms]
    if len(moving) != 1 or moving[0].head not in (Head.POW, Head.INV):
        return None
    (atom,) = moving
    x, p = (*atom.args, -ONE)[:2]
    c = slope(x, index)
    if not c or index in p.atoms:
        return None
    inside = sums.within(context, whole)
    side = 1 if c > 0 else -1  # Z has its poles on the left
    turns = atom.head is Head.INV and inside.context.holds(positive(-side * at(x, k, inside.k)))
    sign = (-side if turns else side) if atom.head is Head.INV else 1
    x, c, y = x * sign, c * sign, variable(Head.COMPLEX)
    terms = []
    for multiple, weight in by_powers(summand, atom).items():
        in_base = at(weight * sign**multiple, k, k + (y - x) * (1 / c))
        for j, coefficient in by_powers(in_base, y.generators[0]).items():
            e, scaled = multiple * p + j, x * (1 / abs(c))
            antidifference = hurwitz(e, scaled + 1) if c > 0 else -hurwitz(e, scaled)
            terms.append(coefficient * power(abs(c), e) * antidifference)
    return total(terms) - at(total(terms), k, first - 1)

"""Sums that are the expansion of a Bernoulli polynomial, B(m, x + y) by powers of y."""

from .._deduction.context import Context
from .._deduction.equations import at
from .._deduction.expansions import Expansion
from .._deduction.factors import closed_atoms, linear, slope
from .._kernel.polynomials import ONE, Atom, Head
from .._kernel.terms import instance, sort_of, variable
from .absorption import term_of
from .forms import Foreign, Reader, shift_quotient
from .ratios import Ratio


def expansion(context: Context, whole: Atom) -> Expansion | None:
    """The expansion that one Z of the summand belongs to, with the index in its exponent."""
    k = variable(Head.INTEGER)
    (index,), summand = k.generators, instance(whole.args[0], k)
    for atom in closed_atoms(summand, Head.HURWITZ):
        p, x = atom.args
        sign, parts = slope(p, index), linear(summand, atom)
        if sign not in (1, -1) or index in x.atoms or not parts:
            continue
        # In terms of j = p + 1, the coefficient must be c j C(m, j) y^(m - j).
        weight = at(parts[0], k, (k - 1 - p + k * sign) * sign)
        try:
            form = Reader([index]).read(weight)
            (((h, sequences), ratio),) = form.items() if len(form) == 1 else [((ONE, k), Ratio(1))]
            ratio = ratio.factored()
            step = (
                shift_quotient(h, index) * ratio.shifted(index, 1) * ratio**-1 * Ratio(k).factored()
            )
        except Foreign:
            continue
        moving = [(f, e) for f, e in step.powers.items() if index in f.generators]
        if sequences != ONE or len(moving) != 1 or moving[0][1] != 1:
            continue
        factor, a = moving[0][0], slope(moving[0][0], index)
        m = k - factor * (1 / a) if a else None
        if m is not None and sort_of(m) is Head.INTEGER:
            y = (step**-1 * Ratio(m - k).factored()).term
            # At j = m the expansion's coefficient is m.
            c = term_of({(h, ONE): ratio * Ratio(k) ** -1}, index)
            return Expansion(atom, k, m, x, y, context.normal(at(c, k, m)))
    return None

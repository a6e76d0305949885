"""Sums that telescope up to a part of the exponential series, which is an incomplete Gamma."""

from .._algebra.equations import at
from .._algebra.ratios import Ratio, product
from .._kernel.facts import nonnegative
from .._kernel.polynomials import ONE, Head, Term, total
from .._kernel.terms import (
    E,
    apply,
    as_atom,
    as_integer,
    coefficients,
    instance,
    inv,
    power,
    rgamma,
    variable,
)
from .._telescoping.absorption import absorbed, term_of
from .._telescoping.forms import Reader, shift_quotient
from .._telescoping.gosper import relation
from .._theories.context import Context
from .._theories.sums import within

_FEW = 20


def by_incomplete_gamma(context: Context, term: Term) -> Term | None:
    """A guess for a sum of a polynomial times x^j/j!, where j runs up or down. May be `Foreign`."""
    whole, k = as_atom(term), variable(Head.INTEGER)
    if whole is None or whole.head is not Head.SUM:
        return None
    (index,), (body, a, b), inside = k.generators, whole.args, within(context, whole)
    summand = inside.context.normal(instance(body, inside.k))
    for sign, first, last in ((1, a, b), (-1, -b, -a)):
        form = Reader([index]).read(at(summand, inside.k, sign * k))
        if [sequences for _, sequences in form] != [ONE]:
            return None
        (((h, _), weight),) = form.items()
        weight, h = absorbed(weight, h, index) if weight.poles else (weight, h)
        step = shift_quotient(h, index)
        line = coefficients(product(step.poles), index) or []
        if len(line) != 2 or index in step.numerator.atoms:
            continue
        x, origin = (context.normal(y * inv(line[1])) for y in (step.numerator, line[1] - line[0]))
        found = relation([[{(h, ONE): Ratio(1)}, {(h, ONE): weight}]], index)
        if found and context.holds(nonnegative(first - origin)):
            (multiple,), certificate = found.for_last_term()
            rest, c = term_of(certificate, index), multiple * at(h, k, origin)
            series = _first_terms(x, last - origin + 1) - _first_terms(x, first - origin)
            return context.normal(c * series + at(rest, k, last + 1) - at(rest, k, first))
    return None


def _first_terms(x: Term, count: Term) -> Term:
    if (few := as_integer(count)) in range(_FEW):
        return total(x**j * rgamma(j + 1) for j in range(few or 0))
    return power(E, x) * apply(Head.UPPER_GAMMA, count, x) * rgamma(count)

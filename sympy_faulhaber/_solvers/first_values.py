"""The solution of a linear recurrence that has given first values."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from .._algebra.equations import at
from .._algebra.ratios import Ratio
from .._kernel.polynomials import ZERO, Atom, Head, Term, as_term, total
from .._kernel.terms import as_integer, bind, inv, replace
from .._telescoping import petkovsek
from .._telescoping.absorption import absorbed, term_of
from .._telescoping.constant_coefficients import constant_basis
from .._telescoping.forms import Reader
from .._telescoping.linear_systems import dependence
from .._theories.context import Context
from .._theories.sums import outer_sums

InnerSums = Callable[[Context, Term], Term]
"""Closes the sums in a term, as far as it can."""


def with_first_values(
    close: InnerSums,
    context: Context,
    coefficients: Sequence[Term],
    excess: Term,
    values: Sequence[Term],
    n: Atom,
    start: Term,
) -> Term | None:
    """The S with these values from the start on, for which the combination is the excess."""
    x = as_term(n)
    if not any(values) and not excess:
        return ZERO
    if not values:
        return excess * (Ratio(coefficients[0]) ** -1).term
    if not coefficients[0]:
        later = [at(each, n, x - 1) for each in coefficients[1:]]
        return with_first_values(close, context, later, at(excess, n, x - 1), values[:-1], n, start)
    if not excess and (fitted := _fitted(context, coefficients, values, n, start)) is not None:
        return fitted
    step = petkovsek.solution_step(coefficients, n)
    if step is None:
        return None
    ratio, h = petkovsek.hypergeometric_term(step, n)
    if not context.normal(at(h, n, start)):  # a zero that a pole of the ratio makes up for
        ratio, h = absorbed(ratio, h, n)

    def divided(term: Term, place: Term) -> Term:
        return context.normal(
            term * (ratio.at(n, place) ** -1).term * inv(context.normal(at(h, n, place)))
        )

    # S = h T turns the recurrence into one of lower order for the difference of T.
    scaled, scale = petkovsek.rescaled(coefficients, step, n)
    lower = [total(scaled[j:]) for j in range(1, len(scaled))]
    quotients = [divided(value, start + j) for j, value in enumerate(values)]
    differences = [b - a for a, b in pairwise(quotients)]
    rest = with_first_values(
        close, context, lower, divided(excess * scale.term, x), differences, n, start
    )
    if rest is None:
        return None
    summand = term_of(Reader([n]).read(rest), n)
    added = close(context, bind(Head.SUM, x, summand, start, x - 1))
    # Special parameters are left to the caller, which has the whole solution.
    while cases := [
        y for y in added.generators if y.head is Head.IF_ZERO and n not in y.args[0].atoms
    ]:
        added = replace(added, {y: y.args[2] for y in cases})
    return None if outer_sums(added) else (quotients[0] + added) * ratio.term * h


def _fitted(
    context: Context, coefficients: Sequence[Term], values: Sequence[Term], n: Atom, start: Term
) -> Term | None:
    """The combination of known solutions that has these values."""
    basis, origin = constant_basis(coefficients, n), as_integer(start)
    if basis is None or origin is None:
        return None
    columns = [{j: as_term(each.value(origin + j)) for j in range(len(values))} for each in basis]
    found = dependence([*columns, dict(enumerate(values))])
    if found is None:
        return None
    return context.normal(total(c * each.term for c, each in zip(found, basis)) * inv(-found[-1]))

"""Divide and conquer at every n: a formula in n and its level, the rounded logarithm.

Between two powers of the divisor a solution may be a polynomial, and is then fitted to its values
(H.-K. Hwang, S. Janson and T.-H. Tsai, *Exact and asymptotic solutions of a divide-and-conquer
recurrence dividing at half*, 2017). Else, with a single call, it is a sum over the levels.
"""

from collections.abc import Iterator
from itertools import product

from .._algebra.equations import at
from .._algebra.factors import by_monomials, closed_atoms, linear
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term, total
from .._kernel.recursion import DEFINED
from .._kernel.terms import bind, floor, inv, log, power, replace, variable
from .._telescoping.forms import Foreign
from .._telescoping.linear_systems import dependence
from .._telescoping.shift_relations import general_step
from .._theories.context import Context
from .._theories.sequences import sequences_in

_LEVELS = 10


def by_levels(context: Context, call: Atom) -> tuple[Term, int]:
    """The formula, and the index from which it holds. It may raise `Foreign`."""
    definition, n = DEFINED[call.name], call.args[0]
    step = context.normal(definition.at(general_step(definition), call.args))
    calls = sequences_in(step)
    divisors = {y.args[0].denominator for x in calls for y in closed_atoms(x.args[0], Head.FLOOR)}
    if len(divisors) != 1 or definition.member.start > 64:
        raise Foreign
    (b,), first = divisors, max(definition.member.start - 1, 1)
    weight = total(c for x, c in by_monomials(step, calls).items() if x)
    for sign in (1, -1):
        if found := _fitted(context, call, b, sign, weight):
            level = sign * floor(sign * log(n) * inv(log(b)))
            formula, v = found
            wrong = [
                i
                for i in range(1, first + 2 * b)
                if context.normal(at(at(formula, v, _level(i, b, sign)) - call.term, n, i))
            ]
            return at(formula, v, level), max(wrong, default=0) + 1
    parts = linear(step, calls[0])
    if (
        calls[1:]
        or not parts
        or calls[0].args[0] != floor(n * inv(b))
        or n.generators[0] in parts[0].atoms
    ):
        raise Foreign
    k, level = variable(Head.INTEGER), floor(log(n) * inv(log(b)))
    if definition.member.start != 1 and (definition.member.start, b) != (2, 2):
        raise Foreign
    last = level + 1 - definition.member.start
    tolls = bind(Head.SUM, k, power(weight, k) * at(parts[1], n, floor(n * power(b, -k))), 0, last)
    return tolls + power(weight, last + 1) * context.normal(
        at(call.term, n, definition.member.start - 1)
    ), 1


def _level(n: int, b: int, sign: int) -> int:
    """The logarithm, rounded down or else up."""
    return next(j for j in range(n + 1) if b ** (j + (sign > 0)) >= n + (sign > 0))


def _fitted(
    context: Context, call: Atom, b: int, sign: int, weight: Term
) -> tuple[Term, Term] | None:
    n, v = call.args[0], variable(Head.INTEGER)
    start = _level(DEFINED[call.name].member.start + 4, b, -1)
    places = [
        b**j + i for j in range(start, start + _LEVELS) for i in (0, 1, 2, 3, b**j * (b - 1) - 1)
    ]
    points = [
        {n.generators[0]: as_term(i), v.generators[0]: as_term(_level(i, b, sign))} for i in places
    ]
    values = {i: context.normal(replace(call.term, x)) for i, x in enumerate(points)}
    for trials in _trials(n, v, b, weight):
        known = [{i: replace(x, point) for i, point in enumerate(points)} for x in trials]
        if found := dependence([*known, values]):
            return total(c * x for c, x in zip(found, trials)) * inv(-found[-1]), v
    return None


def _trials(n: Term, v: Term, b: int, weight: Term) -> Iterator[list[Term]]:
    for top in (1, 2):
        bases = dict.fromkeys([ONE, as_term(b), as_term(b**top), weight, weight * inv(b)])
        scales = [*[power(x, v) for x in bases if x.number], v, v * v, v * power(b, v)]
        yield [n**e * x for e, x in product(range(top + 1), scales)]

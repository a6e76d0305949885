"""Products, by the factors that they gain from one limit to the next."""

from collections.abc import Iterator
from functools import partial
from math import prod

from .._algebra.factors import closed_atoms, factorisation, slope, variables
from .._context.signs import lower_bound
from .._context.splits import on_first
from .._deduction.goals import Goal, telling
from .._deduction.prover import Method, Prover
from .._kernel.facts import nonnegative
from .._kernel.polynomials import ONE, Atom, Head, Term
from .._kernel.rules import Theorem
from .._kernel.terms import apply, as_atom, binomial, instance, inv, power, rgamma, variable
from .._telescoping.operators import Recurrence
from .._theories import sums
from .._theories.context import Context
from .._theories.inverses import cleared
from .recurrences import by_recurrence


def products(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """Induction on the limit of a product; or its closed form, where that will not do."""
    for whole in closed_atoms(goal.term, Head.PRODUCT)[-1:]:
        body, _, last = whole.args
        if split := on_first(context, [nonnegative(sums.length(whole))]):
            yield partial(prover.by_cases, goal, split, is_progress=True)
        for n in variables(last):
            c, base = slope(last, n), lower_bound(context, n)
            if c and c > 0 and base is not None and n not in body.atoms:
                gained = prod((instance(body, last + j + 1) for j in range(int(c))), start=ONE)
                found = Recurrence([-gained, ONE])
                yield partial(by_recurrence, prover, goal, context, n, base, (), found)
        yield from closed_forms(prover, goal, context, whole)


def closed_forms(prover: Prover, goal: Goal, context: Context, whole: Atom) -> Iterator[Method]:
    """For a product of a quotient of linear factors."""
    t = variable(Head.INTEGER)
    if (closed := _partial_product(context, whole, t)) is not None:
        yield partial(_by_closed_form, prover, goal, context, whole, t, closed)


def _partial_product(context: Context, whole: Atom, t: Term) -> Term | None:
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


def _by_closed_form(
    prover: Prover, goal: Goal, context: Context, whole: Atom, t: Term, closed: Term
) -> Theorem:
    body, first, last = whole.args
    claim = Goal(apply(Head.PRODUCT, body, first, t), closed)
    step = Recurrence([-instance(body, t + 1), ONE])
    lemma = by_recurrence(prover, claim, context, t.generators[0], first - 1, (), step, last)
    lemmas = {whole: telling(lemma, "{} = {},", claim.left, closed)}
    return prover.with_lemmas(goal, context, lemmas, "first close the product.")

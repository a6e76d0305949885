"""Products, by the factors that they gain from one limit to the next."""

from collections.abc import Iterator
from functools import partial
from math import prod

from .._algebra.factors import closed_atoms, slope, variables
from .._context.signs import lower_bound
from .._context.splits import on_first
from .._deduction.goals import Goal, telling
from .._deduction.prover import Method, Prover
from .._kernel.facts import nonnegative
from .._kernel.polynomials import ONE, Atom, Head, Term
from .._kernel.rules import Theorem
from .._kernel.terms import apply, instance, variable
from .._solvers.products import partial_product
from .._telescoping.operators import Recurrence
from .._theories import sums
from .._theories.context import Context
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
        yield from closed_products(prover, goal, context, whole)


def closed_products(prover: Prover, goal: Goal, context: Context, whole: Atom) -> Iterator[Method]:
    """For a product of a quotient of linear factors."""
    t = variable(Head.INTEGER)
    if (closed := partial_product(context, whole, t)) is not None:
        yield partial(_by_closed_form, prover, goal, context, whole, t, closed)


def _by_closed_form(
    prover: Prover, goal: Goal, context: Context, whole: Atom, t: Term, closed: Term
) -> Theorem:
    body, first, last = whole.args
    claim = Goal(apply(Head.PRODUCT, body, first, t), closed)
    step = Recurrence([-instance(body, t + 1), ONE])
    lemma = by_recurrence(prover, claim, context, t.generators[0], first - 1, (), step, last)
    lemmas = {whole: telling(lemma, "{} = {},", claim.left, closed)}
    return prover.with_lemmas(goal, context, lemmas, "first close the product.")

"""Tactics for inequalities with finite sums and products, other than an induction on the claim."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from .._algebra.equations import UNCHANGED, added, at, backwards, restored, weakened
from .._algebra.factors import closed_atoms, linear, variables
from .._algebra.ifs import indicated
from .._deduction.goals import Goal, Stuck, stating, telling
from .._deduction.prover import Prover
from .._induction import products, series
from .._induction.null_terms import LargeIndex, Limit, null_body
from .._kernel import limits
from .._kernel.facts import Relation, nonnegative
from .._kernel.polynomials import IFS, ONE, ZERO, Atom, Head, Term
from .._kernel.rules import Theorem, axiom, cut, eventually
from .._kernel.terms import apply, bind, instance, sort_of, variable
from .._numerics.guide import is_likely, likely_sign
from .._solvers.hypergeometric import by_telescopers
from .._solvers.partial_sums import by_strategies
from .._telescoping import reduction
from .._telescoping.forms import Foreign
from .._telescoping.power_sums import by_hurwitz
from .._theories.context import Context
from .._theories.sums import length, outer_sums
from .orders import Plan, by_plans, eliminating, has_functions, lemma
from .sequences import by_steps


def by_closed_forms(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a sum that closes without a function for its own sake, such as a harmonic number."""
    for whole in () if goal.given else outer_sums(goal.term):
        if closed := closing(prover, context, whole):
            with suppress(Stuck):
                return prover.with_lemmas(goal, context, {whole: closed}, "first close the sum.")
    return None


def closing(prover: Prover, context: Context, whole: Atom) -> Theorem | None:
    """The rewrite of a sum to such a form."""
    k, value = variable(Head.INTEGER), None
    if whole.args[0].atoms.isdisjoint(variables(length(whole))):
        telescoped = reduction.partial_sum(context, whole, k)
        if closed_atoms(instance(whole.args[0], k), Head.FLOOR, *IFS):
            telescoped = by_strategies(context, whole, k)
            value = telescoped and at(telescoped, k, whole.args[2])
        if telescoped is None or closed_atoms(telescoped, Head.SUM, Head.HURWITZ):
            return None
    value = value or by_telescopers(context, whole)
    if value is None or outer_sums(value):
        return None
    found = prover.tries(Goal(whole.term, value), context)
    return found and stating(found, whole.term, "{} = {},")


def by_closed_products(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a product that is a quotient of factorials."""
    for whole in () if goal.given else closed_atoms(goal.term, Head.PRODUCT):
        for method in products.closed_products(prover, goal, context, whole):
            with suppress(Stuck):
                return method()
    return None


def by_real_factors(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For the real part of a product: it is that of the real parts, if each factor is real."""
    rewrites, k = {}, variable(Head.INTEGER)
    for part in closed_atoms(goal.term, Head.REAL_PART):
        for whole in closed_atoms(part.args[0], Head.PRODUCT):
            body, *ends = whole.args
            visible = bind(Head.PRODUCT, k, apply(Head.REAL_PART, instance(body, k)), *ends)
            if sort_of(whole.term) is Head.COMPLEX and (
                found := prover.tries(Goal(whole.term, visible), context)
            ):
                rewrites[whole] = telling(found)
    return prover.by_rewriting(goal, context, rewrites)


def term_by_term(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a sum whose terms may all be replaced by the first or the last."""

    def plans(whole: Atom, side: int) -> Iterator[Plan]:
        body, first, last = whole.args
        for end in first, last:
            bound = side * (whole.term - length(whole) * instance(body, end))
            if is_likely(context, bound) and (c := linear(goal.term, whole)):
                yield [goal.term - side * c[0] * bound], partial(proof, whole, side, end)

    def proof(whole: Atom, side: int, end: Term) -> Theorem:
        (body, first, last), j = whole.args, variable(Head.INTEGER)
        gap = side * (apply(Head.SUM, body, first, j) - (j - first + 1) * instance(body, end))

        def step(inside: Context, j: Term, known: list[Theorem]) -> list[Theorem]:
            return [
                prover.prove(
                    Goal(at(gap, j, j + 1), ZERO, Relation.NONNEGATIVE, given=tuple(known)), inside
                )
            ]

        start = prover.prove(Goal(at(gap, j, first - 1), relation=Relation.NONNEGATIVE), context)
        (row,) = by_steps(context, j, [nonnegative(gap)], first - 1, last, [start], step)
        words = "{}, which holds term by term,"
        found = by_plans(
            prover, goal, context, eliminating(prover, goal, context, whole, telling(row), words)
        )
        if found is None:
            raise Stuck(goal, context)
        return found

    for whole in () if goal.given else outer_sums(goal.term):
        parts = linear(goal.term, whole)
        side = likely_sign(context, parts[0]) if parts else 0
        if side and (theorem := by_plans(prover, goal, context, plans(whole, side))):
            return theorem
    return None


def by_its_limit(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a difference that falls as n grows, and so stays above its limit."""
    is_open = has_functions(goal) and not (goal.given or prover.depth)
    for n in variables(goal.term) if is_open else ():
        later = at(goal.term, n, n.term + 1)
        if n.head is Head.INTEGER and is_likely(context, goal.term - later):
            with prover.deeper(), suppress(Stuck, Foreign, series.NoLimit):
                return _above_its_limit(prover, goal, context, n)
    return None


def _above_its_limit(prover: Prover, goal: Goal, context: Context, n: Atom) -> Theorem:
    j, k = variable(Head.INTEGER), variable(Head.INTEGER)
    large, known = LargeIndex(prover, context, k), dict[Atom, Limit]()
    for whole in outer_sums(goal.term):
        if whole.args[2] != n.term or n in (whole.args[0] + whole.args[1]).atoms:
            if n in whole.args[0].atoms or (value := by_hurwitz(context, whole, k)) is None:
                raise Foreign
            closed = prover.prove(Goal(whole.term, at(value, k, whole.args[2])), context)
            goal, rewrite = goal.rewritten({whole: stating(closed, whole.term, "{} = {},")})
            return restored(_above_its_limit(prover, goal, context, n), rewrite)
    far, later = at(goal.term, n, k), at(goal.term, n, n.term + 1)
    for whole in outer_sums(far):
        endless = apply(Head.SERIES, *whole.args[:2]).generators[0]
        known[whole] = series.limit_of(prover, context, endless, [])
    value, null = large.limit(far, known)
    enough = lemma(prover, context, nonnegative(value))
    falls = prover.prove(Goal(goal.term, later, goal.relation), context)
    inside, fall = context.assuming(nonnegative(k - n.term - 1)), later - at(goal.term, n, j)

    def step(inside: Context, j: Term, known: list[Theorem]) -> list[Theorem]:
        return [added(known[0], lemma(prover, inside, nonnegative(at(fall, j, j + 1) - fall)))]

    start = lemma(prover, inside, nonnegative(ZERO))
    (above,) = by_steps(inside, j, [nonnegative(fall)], n.term + 1, k, [start], step)
    null = large.times(Limit(-ONE, UNCHANGED), null)
    row = axiom(limits.limit_in_order, later - value, null_body(null))
    limit = cut(row, [null, eventually(k, backwards(indicated(above)))])
    theorem = weakened(added(falls, telling(limit), enough), goal.relation)
    words = "the difference of the sides tends to {} as {} grows, and it falls:"
    return telling(theorem, words, context.normal(value), n.term)

"""Prove that a difference is 0 by a recurrence that it satisfies, and its first values."""

from collections.abc import Iterator
from functools import partial

from .._algebra.equations import UNCHANGED, at, chain, no_step_down, telescope
from .._algebra.factors import closed_atoms, constant, factors, linear, slope, variables
from .._algebra.ifs import all_at_once, joined, parted
from .._context.signs import lower_bounds
from .._context.splits import by_split, on_first
from .._deduction.goals import Combination, Goal, Stuck, telling
from .._deduction.prover import Method, Prover
from .._kernel import axioms
from .._kernel.facts import Fact, integer, nonnegative, nonzero, zero
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term, total
from .._kernel.rules import (
    Theorem,
    assume,
    axiom,
    between,
    combine,
    cut,
    generic,
    induction,
    is_always_polynomial,
)
from .._kernel.terms import apply, instance, inv, variable
from .._telescoping import zeilberger
from .._telescoping.operators import Recurrence, margins
from .._telescoping.zeilberger import Weighted
from .._theories import sums
from .._theories.context import Context
from .._theories.floors import integer_part
from .._theories.sums import outer_sums
from .induction import steps

_LATEST_POLE = 4


def recurrences(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """That method, for each variable of the limits in which the solvers find a recurrence."""
    totals = outer_sums(goal.term)
    parts = [linear(goal.term, each) for each in totals]
    weighted = tuple(
        (x[0], each) for x, each in zip(parts, totals) if x and x[0] and not outer_sums(x[0])
    )
    ends = [end for each in totals for end in each.args[1:]]
    for n in dict.fromkeys(x for end in ends[::-1] for x in variables(end)):
        # The best base is one at which the sums are short.
        bases = sorted(
            lower_bounds(context, n)[:2],
            key=lambda base: any(at(sums.length(x), n, base).generators for x in totals),
        )
        is_regular = all(slope(end, n) is not None for end in ends)
        if not bases or not is_regular or len(weighted) < len(totals):
            continue
        is_definite = any(n in each.args[0].atoms for each in totals)
        if is_definite and (found := zeilberger.recurrence(weighted, n)):
            yield from _for_generic_values(prover, goal, context, found)
            if split := on_first(context, _past_the_poles(found, n, bases[0], totals)):
                yield partial(prover.by_cases, goal, split, is_progress=True)
            for base in bases:
                yield partial(by_recurrence, prover, goal, context, n, base, weighted, found)


def _for_generic_values(
    prover: Prover, goal: Goal, context: Context, found: Recurrence
) -> Iterator[Method]:
    """The polynomial argument, for a parameter at whose integer values a certificate has poles."""

    def method(x: Atom, facts: list[Fact]) -> Theorem:
        theorem = prover.prove_further(goal, context.assuming(*facts))
        if any(x in y.term.atoms for y in theorem.hypotheses.difference(facts)):
            raise Stuck(goal, context)
        words = "both sides are polynomials in {}, so let {} be no integer."
        return telling(generic(x.term, theorem), words, x.term, x.term)

    poles = _poles(found)
    tops = [x.args[0] for x in sorted(goal.term.atoms) if x.head is Head.BINOMIAL]
    for x in variables(goal.term):
        is_doubtful = any(slope(y, x) and not context.holds(nonzero(y)) for y in poles)
        if x.head is not Head.INTEGER and is_doubtful and is_always_polynomial(goal.term, x):
            lines = [y - integer_part(y) for y in (*poles, *tops) if slope(y, x)]
            facts = [integer(y).negation for y in dict.fromkeys(lines) if not y.reach]
            if not context.assumed.issuperset(facts):
                yield partial(method, x, facts)


def _poles(found: Recurrence) -> list[Term]:
    return [x.args[0] for each in found.certificates for x in closed_atoms(each, Head.INV)]


def _past_the_poles(found: Recurrence, n: Atom, base: Term, totals: list[Atom]) -> Iterator[Fact]:
    """That n lies above the base, if a certificate has a pole there or a little later."""
    singly = {x: sum(margins(found.certificates, found.k, *x.args[1:])) for x in totals}
    is_short = any(
        (at(sums.length(x) - count, n, base).number or 0) < 0
        for x, count in singly.items()
        if count
    )
    if is_short or any(
        n in x.generators and not at(x, n, base + j)
        for x in _poles(found)
        for j in range(_LATEST_POLE)
    ):
        yield nonnegative(n.term - base - 1)


def without_sums(
    prover: Prover, context: Context, n: Atom, value: Term, weighted: Weighted, found: Recurrence
) -> Theorem:
    """The rewrite from the recurrence's combination of the sums, at n = value, to their ends."""
    rewrites = []
    for (c, whole), certificate in zip(weighted, found.certificates):
        parts = tuple(
            (at(a, n, value) * at(c, n, value + j), sums.at_place(whole, {n: value + j}))
            for j, a in enumerate(found.coefficients)
        )
        rewrites.append(telescoped(prover, context, parts, found.k, at(certificate, n, value)))
    return chain(*rewrites)


def telescoped(prover: Prover, context: Context, parts: Weighted, k: Term, closed: Term) -> Theorem:
    """The rewrite from multiples of sums to their ends, where together they grow as ``closed``."""
    first = max((x.args[1] for _, x in parts), key=constant)
    last = min((x.args[2] for _, x in parts), key=constant)
    below, above = margins([closed], k, first, last)
    first, last = first + below, last - above
    rewrites = [
        (c, sums.moved(x, int(constant(first - x.args[1])), int(constant(last - x.args[2]))))
        for c, x in parts
    ]
    bodies = [(c, x.args[0]) for c, x in parts]
    summand = total(c * instance(body, k) for c, body in bodies)
    proofs = steps(
        prover, Goal(summand, closed - at(closed, k, k - 1)), context, k, first - 1, last, [k]
    )
    gains = [(c, axiom(axioms.last_term, body, first, k)) for c, body in bodies]
    partial_sums = total(c * apply(Head.SUM, body, first, k) for c, body in bodies)
    up, down = (combine([(1, each), *gains]) for each in proofs)
    return combine(
        [*rewrites, (ONE, telescope(partial_sums - closed, k, first - 1, last, up, down))]
    )


def by_recurrence(
    prover: Prover,
    goal: Goal,
    context: Context,
    n: Atom,
    base: Term,
    weighted: Weighted,
    found: Recurrence,
    end: Term | None = None,
) -> Theorem:
    """By induction on t, the difference is 0 at t and as many later places as the order asks.

    The theorem is for n itself, or for the value ``end`` of n.
    """
    order, t = found.order, variable(Head.INTEGER)
    end = as_term(n) if end is None else end
    starts = []
    for x in (base + j for j in range(order)):
        start = prover.prove(goal.at(n, x), context)
        starts.append(telling(start, "base, {} = {}:", t, x) if order > 1 else start)
    values = [at(goal.term, n, t + j) for j in range(-1, order)]
    coefficients = [at(each, n, t - 1) for each in found.coefficients]
    new = [at(x, n, t) + j for _, whole in weighted for x in whole.args[2:] for j in (0, -1)] or [t]
    inside = context.assuming(*between(t, base, end)).with_instances(new)
    ends = without_sums(prover, inside, n, t - 1, weighted, found)
    combination = total(a * x for a, x in zip(coefficients, values))
    law = telling(chain(ends, prover.prove(Goal(combination - ends.term), inside)))
    for each in found.certificates:
        words = "the terms of that combination add up, as far as index {}, to {} plus a constant."
        law = cut(law, [telling(UNCHANGED, words, found.k, at(each, n, t - 1))])
    shown = Combination(coefficients, [t + j for j in range(-1, order)])
    law = telling(law, "the difference D of the sides satisfies {} = {}.", shown, ZERO)
    before = [*map(zero, values[:-1])]
    known = parted(assume(all_at_once(before)), before)
    last = combine([(1, law), *[(-a, each) for a, each in zip(coefficients, known)]])
    up = joined([*known[1:], divided(prover, inside, coefficients[-1], values[-1], last)])
    if (direction := context.holds(nonnegative(end - base))) is None:
        raise Stuck(goal, context)
    down = no_step_down(direction, t, base, end, all_at_once(before))
    whole = induction(up.fact, t, base, end, joined(starts), up, down)
    return parted(whole, [zero(at(goal.term, n, end + j)) for j in range(order)])[0]


def divided(prover: Prover, context: Context, c: Term, x: Term, product: Theorem) -> Theorem:
    """From c x = 0 to x = 0. Where c is 0, that is proved by itself."""
    if unit := context.axiom(axioms.inverse, c):
        return combine([(inv(c), product), (-x, unit)])
    split = on_first(context, map(zero, factors(c)))
    if split is None:
        return telling(telling(prover.prove(Goal(x), context)), "D is shown to be 0 by itself.")
    return by_split(split, zero(x), lambda inside: divided(prover, inside, c, x, product))

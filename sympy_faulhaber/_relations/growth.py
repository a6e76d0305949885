"""Induction for inequalities, after S. Gerhold and M. Kauers, *A procedure for proving special
function inequalities involving a discrete parameter*, 2005.

The step has up to three earlier cases for its hypotheses, and eliminates a function by each. So
it goes by a difference or by a ratio, whichever works; where neither does at first, the first
values are checked one by one.
"""

import itertools
import math
from contextlib import suppress
from fractions import Fraction
from functools import partial

from .._algebra.equations import added, at, backwards, chain, restored
from .._algebra.factors import closed_atoms, linear, slope, variables
from .._context.shifts import common_indices, last_factors
from .._context.splits import Split, on_residues
from .._deduction.goals import Goal, Stuck, telling
from .._deduction.prover import Prover
from .._functions.intervals import Interval
from .._kernel.facts import Fact, Relation, nonnegative, zero
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term
from .._kernel.rules import Theorem, assume, cases, convert, residues
from .._kernel.terms import floor, inv, replace, variable
from .._numerics.enclosures import Unknown
from .._numerics.guide import at_a_point, extent
from .._theories.context import Context
from .._theories.floors import as_floor
from .._theories.gamma import by_factorials
from .._theories.sums import outer_sums
from .orders import functions_in, lemma
from .sequences import (
    by_addition_theorems,
    by_earlier_sums,
    by_steps,
    from_zero,
    recurrences_in,
    starts_of,
)

_DEEPEST = 3
_MOST_HYPOTHESES = 3
_STARTS = (0, 1, 2, 4, 8, 16, 30, 60)


def _sequence_variables(term: Term) -> list[Atom]:
    """The integers under its functions. Those that count terms or factors come first."""
    found = [n for x in functions_in(term) for arg in x.args[::-1] for n in variables(arg)]
    return [n for n in dict.fromkeys(found) if n.head is Head.INTEGER]


def before_induction(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a sum that can be rid of n, an alternating sign, or a limit like 2^n."""
    if goal.given:
        return None
    if rewrites := common_indices(goal.term, least=1):
        return prover.by_rewriting(goal, context, rewrites)
    for atom in (x for x in goal.term.atoms if x.head is Head.POW and x.args[0] == -ONE):
        ends = [x.args[2] for x in outer_sums(goal.term)] if atom.reach else [atom.args[1]]
        for n in (
            n
            for x in ends
            for n in variables(x)
            if n.head is Head.INTEGER and (slope(x, n) or 0) % 2 == 1
        ):
            return prover.by_cases(goal, on_residues(context, n.term, 2, n))
    normal = {x: context.normal(x.term) for x in closed_atoms(goal.term, Head.POW)}
    for atom in normal:
        v = variable(Head.INTEGER)
        named = replace(replace(goal.term, normal), {atom: v})
        is_alone = set(variables(named)).isdisjoint(atom.args[1].atoms)
        is_limit = atom not in goal.term.generators and variables(atom.args[1])
        if (
            is_alone
            and is_limit
            and (integral := as_floor(context, atom))
            and (least := context.holds(nonnegative(atom.term - 1)))
        ):
            name = chain(integral, assume(zero(floor(atom.term) - v)))
            enter = partial(context.solving, atom, name, convert(least, backwards(name)))
            return prover.by_cases(goal, Split([enter], partial(residues, floor(atom.term), v)))
    return None


def by_induction_on_a_bound(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For functions of an integer, once the hypothesis of an outer induction has been used."""
    if goal.given or prover.depth >= _DEEPEST:
        return None
    with prover.deeper():
        for n in _sequence_variables(goal.term):
            if split := from_zero(context, n):
                return prover.by_cases(goal, split, is_progress=True)
            laws = recurrences_in(goal.term, n)
            orders = [x.order for x in (laws or {}).values()]
            has_pairs = any(x.head is Head.FIBONACCI and n in x.atoms for x in goal.term.generators)
            counts = range(2, _MOST_HYPOTHESES + 1) if has_pairs else [max([1, *orders])]
            for base, count in (
                itertools.product(starts_of(context, n), counts) if laws is not None else ()
            ):
                with suppress(Stuck):
                    return _by_induction(prover, goal, context, n, base, count)
            if (
                prover.depth < _DEEPEST
                and laws is not None
                and (theorem := _strengthened(prover, goal, context, n))
            ):
                return theorem
    return None


def _by_induction(
    prover: Prover, goal: Goal, context: Context, n: Atom, base: Term, count: int
) -> Theorem:
    j = variable(Head.INTEGER)
    window = [goal.at(n, j + i) for i in range(count)]

    def step(inside: Context, j: Term, known: list[Theorem]) -> list[Theorem]:
        laws = recurrences_in(goal.term, n) or {}
        last, first = (
            window[-1]
            .at(j, j + 1)
            .after(lambda x: by_earlier_sums(prover, inside, x, n, j, count, laws))
        )
        last, second = last.after(lambda x: by_addition_theorems(inside, x, j))
        theorem = prover.prove(last._replace(given=tuple(known)), inside)
        return [*known[1:], restored(theorem, chain(first, second))]

    starts = [prover.prove(x.at(j, base), context) for x in window]
    starts = (
        [telling(x, "base, {} = {}:", n.term, base + i) for i, x in enumerate(starts)]
        if count > 1
        else starts
    )
    return by_steps(context, j, [x.fact for x in window], base, n.term, starts, step)[0]


def _strengthened(prover: Prover, goal: Goal, context: Context, n: Atom) -> Theorem | None:
    """Where each step loses a little, leave room for all the losses to come.

    If g(n + 1) = r g(n) - d, then g >= t passes through a step where r t(n) - d >= t(n + 1). The
    room t is a fitted multiple of d or of (n + 1) d.
    """
    low = extent(context, n)[0]
    if variables(goal.term) != [n] or low is None:
        return None
    later = Goal(at(goal.term, n, n.term + 1), given=(assume(goal.fact),)).normalised(context)[0]
    while rewrites := last_factors(context, later.everything) or by_factorials(
        context, later.everything
    ):
        later = later.rewritten(rewrites)[0].normalised(context)[0]
    for atom in functions_in(later.term):
        ours, theirs = linear(later.term, atom), linear(later.given[0].term, atom)
        if not (ours and theirs and theirs[0]):
            continue
        ratio = context.normal(ours[0] * inv(theirs[0]))
        loss = context.normal(ratio * theirs[1] - ours[1])
        for offset, shape in itertools.product(_STARTS, (ONE, n.term + 1)):
            start = int(low) + offset
            with suppress(Unknown, Stuck):
                if c := _fitted(goal.term, ratio, loss, shape * loss, n, start):
                    return _with_room(prover, goal, context, n, start, c * shape * loss)
    return None


def _fitted(gap: Term, ratio: Term, loss: Term, room: Term, n: Atom, start: int) -> Fraction | None:
    """A simple multiple of the room that covers each loss from the start on, and fits there."""
    gain = ratio * room - at(room, n, n.term + 1)

    def value(term: Term, place: int) -> Interval:
        return at_a_point({n: place}).interval(term)

    most = value(gap, start) / value(room, start)
    least = value(ZERO, start)
    for place in (start + x for x in (2_000, 0, 1, 2, 5, 20, 100)):
        if not (value(gain, place).a > 0 and value(loss, place).a > 0):
            return None
        least = max(least, (value(loss, place) / value(gain, place)).b)
        if not least < most.a:
            return None
    for denominator in (1, 2, 4, 10, 100):
        c = Fraction(math.floor(float(least.b) * denominator * 1.002) + 1, denominator)
        if float(c) < float(min(most.a, 2 * least.b + 2).a):
            return c
    return None


def _with_room(
    prover: Prover, goal: Goal, context: Context, n: Atom, start: int, room: Term
) -> Theorem:
    def from_the_start(inside: Context) -> Theorem:
        stronger = Goal(goal.left - inside.normal(room), goal.right, Relation.NONNEGATIVE)
        theorem = _by_induction(prover, stronger, inside, n, as_term(start), 1)
        theorem = added(
            theorem, lemma(prover, inside, Fact(goal.relation, goal.left - stronger.left))
        )
        return telling(theorem, "even {} >= {},", stronger.left, stronger.right)

    test = nonnegative(n.term - start)
    if context.holds(test):
        return from_the_start(context)
    before = telling(prover.prove_in(goal, partial(context.assuming, test.negation)))
    before = telling(before, "it holds for each value.")
    return cases(test, from_the_start(context.assuming(test)), before)

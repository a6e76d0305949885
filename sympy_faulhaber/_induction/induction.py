"""Induction: on a variable of the goal, or on the limit of a sum whose closed form is guessed."""

import math
from collections.abc import Iterable, Iterator
from functools import partial

from .._algebra.equations import at, chain, no_step_down, restored, telescope, times
from .._algebra.factors import (
    closed_atoms,
    constant,
    exact_quotient,
    factors,
    linear,
    quotient,
    slope,
    variables,
)
from .._context.splits import on_first
from .._deduction.goals import Goal, Growth, Stuck, telling
from .._deduction.prover import Method, Prover
from .._kernel import axioms
from .._kernel.facts import nonnegative, zero
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term
from .._kernel.rules import Theorem, axiom, between, combine, contradiction, labelled
from .._kernel.terms import E, apply, as_integer, instance, inv, sort_of, variable
from .._size_limits import effort
from .._solvers.partial_sums import PARTIAL_SUMS
from .._theories import sums
from .._theories.context import Context
from .._theories.sums import outer_sums

_LONGEST_STEP = 64
_LONG_SHOT = 0.2  # of the limit on work


def inner_counts(totals: Iterable[Atom]) -> list[Term]:
    """How far each sum of powers runs, whose exponent holds the index of one of these sums."""
    counts = []
    for x in sorted({x for each in totals for x in each.args[0].atoms}):
        if x.head is Head.HURWITZ and x.args[0].reach:
            counts.append(x.args[1])
        elif x.head is Head.SUM and not x.args[2].reach:
            powers = [y for y in x.args[0].generators if y.head is Head.POW]
            counts += [x.args[2]] if any(y.args[1].reach > 1 for y in powers) else []
    return counts


def inductions(prover: Prover, goal: Goal, context: Context, in_body: bool) -> Iterator[Method]:
    """Induction on each variable of a limit that stands in some summand, or else in none."""
    totals = outer_sums(goal.term)
    lengths = [sums.length(each) for each in totals]
    candidates = {x: None for each in totals for end in each.args[:0:-1] for x in variables(end)}
    counts = [n for x in inner_counts(totals) for n in variables(x)]
    candidates |= dict.fromkeys(counts)
    # Floors of roots and logarithms can be compared with their next neighbours only.
    floors = [x for each in totals for x in each.args[0].atoms if x.head is Head.FLOOR]
    longest = 1 if any(sort_of(x.args[0]) is Head.COMPLEX for x in floors) else _LONGEST_STEP
    for n in candidates:
        slopes = [slope(end, n) for each in totals for end in each.args[1:]]
        if n.head is not Head.INTEGER or not (any(slopes) or n in counts):
            continue
        if any(abs(step) > longest for step in slopes if step):
            continue
        if in_body == (n not in counts and any(n in each.args[0].atoms for each in totals)):
            for base in _bases(context, n, lengths)[:2]:
                method = partial(_with_unit_coefficient, prover, goal, context, n, base)
                yield partial(_as_a_long_shot, prover, goal, context, method) if in_body else method


def _as_a_long_shot(prover: Prover, goal: Goal, context: Context, method: Method) -> Theorem:
    """Such a step leaves a new sum, and seldom a simpler one. So none follows on one that fails."""
    if _as_a_long_shot not in prover.tried:
        prover.tried.add(_as_a_long_shot)
        with effort(_LONG_SHOT):
            theorem = method()
            prover.tried.remove(_as_a_long_shot)
            return theorem
    raise Stuck(goal, context)


def cancellations(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """Leave out the factors that the coefficient of the only sum shares with the rest."""
    only, *others = outer_sums(goal.term)
    c, rest = (None if others else linear(goal.term, only)) or (ONE, ZERO)
    common = ONE
    for factor in factors(c):
        if (divided := exact_quotient(rest, factor)) is not None:
            common, c, rest = common * factor, quotient(c, factor), divided

    def method() -> Theorem:
        theorem = prover.prove_further(Goal(c * as_term(only), -rest), context)
        return telling(times(common, theorem), "without the factor {},", common)

    if common != ONE:
        yield method


def reflections(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """Induction on an n that stands in Z with both signs, or in a periodic wave."""
    arguments = [atom.args[1] for atom in closed_atoms(goal.term, Head.HURWITZ)]
    waves = [atom for atom in closed_atoms(goal.term, Head.POW) if atom.args[0] in (E, -ONE)]
    for n in variables(goal.term):
        slopes = [slope(x, n) or 0 for x in arguments]
        is_periodic = bool(context.equations) and any(n in x.args[1].generators for x in waves)
        if n.head is Head.INTEGER and (is_periodic or min(slopes, default=0) < 0 < max(slopes)):
            yield partial(
                by_induction,
                prover,
                goal,
                context,
                n,
                _bases(context, n, [*arguments, as_term(n)])[0],
            )


def _bases(context: Context, n: Atom, lengths: list[Term]) -> list[Term]:
    """A bound on n at which a sum is short, a point where one is empty, and any other bound."""
    short: list[Term] = []
    other: list[Term] = []
    empty = []
    for row in context.inequalities.values():
        c = slope(row.term, n)
        if c in (1, -1) and sort_of(row.term) is Head.INTEGER:
            bound = as_term(n) - row.term * c
            counts = [as_integer(at(x, n, bound)) for x in lengths if n in x.atoms]
            is_short = any(count is not None and abs(count) <= _LONGEST_STEP for count in counts)
            (short if is_short else other).append(bound)
    for length in lengths:
        if c := slope(length, n):
            root = as_term(n) - length * (1 / c)
            root += math.ceil(constant(root)) - constant(root)
            empty.append(root if sort_of(root) is Head.INTEGER else ZERO)
    other.sort(key=lambda bound: bound.number is not None)  # a number leaves a long sum to add up
    return list(dict.fromkeys([*short, *empty, *other, ZERO]))


def _with_unit_coefficient(
    prover: Prover, goal: Goal, context: Context, n: Atom, base: Term
) -> Theorem:
    """A single sum is freed from a factor that depends on n, so that the step cancels it."""
    only, *others = outer_sums(goal.term)
    parts = None if others else linear(goal.term, only)
    unit = parts and n in parts[0].atoms and context.axiom(axioms.inverse, parts[0])
    if not (parts and unit):
        return by_induction(prover, goal, context, n, base)
    c, rest = parts
    divided, rewrite = Goal(as_term(only), -rest * inv(c)).normalised(context)
    theorem = restored(by_induction(prover, divided, context, n, base), rewrite)
    return telling(combine([(c, theorem), (-rest, unit)]), "after dividing by {},", c)


def by_induction(prover: Prover, goal: Goal, context: Context, n: Atom, base: Term) -> Theorem:
    """The sides agree at the base, and grow alike from there to n, in whichever direction."""
    k, end = variable(Head.INTEGER), as_term(n)
    left, right = at(goal.left, n, k), at(goal.right, n, k)
    start = prover.prove(goal.at(n, base), context)
    gains = left - at(left, k, k - 1), right - at(right, k, k - 1)
    step = Goal(*gains, growth=gains[bool(outer_sums(right) and not outer_sums(left))])
    up, down = steps(prover, step, context, k, base, end, _new_indices(left - right, k))
    return telescope(left - right, k, base, end, up, down, start)


def steps(
    prover: Prover, step: Goal, context: Context, k: Term, start: Term, end: Term, new: list[Term]
) -> tuple[Theorem, Theorem]:
    def enter(low: Term, high: Term) -> Context:
        shared = context.insides.get((low + 1, high))
        is_shared = shared and shared.direction and shared.k == k
        inside = (
            shared.context if shared and is_shared else context.assuming(*between(k, low, high))
        )
        return inside.with_instances(new)

    up = prover.prove_in(step, partial(enter, start, end))
    if prover.is_told and step.growth is not None and up.rule is not contradiction:
        up = labelled(up, Growth(step, partial(enter, start, end)))
    if up.rule is not contradiction and up.hypotheses.isdisjoint(between(k, start, end)):
        return up, up
    if direction := context.holds(nonnegative(end - start)):
        return up, no_step_down(direction, k, start, end, up.fact)
    return up, prover.prove_in(step, partial(enter, end, start))


def _new_indices(term: Term, k: Term) -> list[Term]:
    """The indices of the terms that the sums gain or lose between k - 1 and k."""
    found = []
    for each in outer_sums(term):
        for end in (each.args[1] - 1, each.args[2]):
            c = int(slope(end, k.generators[0]) or 0)
            found += [end + j for j in (range(1 - c, 1) if c > 0 else range(1, 1 - c))]
    return list(dict.fromkeys(found))


def closed_forms(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """Replace a sum by a closed form of its partial sums, which is proved by induction."""
    for atom in outer_sums(goal.term):
        k = sums.within(context, atom).k
        for solver in PARTIAL_SUMS:
            closed = solver(context, atom, k)
            if closed is not None and all(_weight(x) < _weight(atom) for x in outer_sums(closed)):
                poles = [x.args[0] for x in closed.generators if x.head is Head.INV]
                own = [x for each in poles for x in factors(each) if x.atoms <= atom.args[0].atoms]
                if split := on_first(context, map(zero, own)):
                    yield partial(prover.by_cases, goal, split, is_progress=True)
                else:
                    yield partial(_by_closed_form, prover, goal, context, atom, k, closed)
                break


def _weight(atom: Atom) -> int:
    """How far a sum is from closed. A solver's answer may hold only lighter ones."""
    body = atom.args[0]
    degrees = sum(e for monomial in body.numerators for _, e in monomial)
    inner = sum(each.head is Head.SUM for each in body.atoms)
    return 1000 * inner + degrees + len(body.atoms)


def _by_closed_form(
    prover: Prover, goal: Goal, context: Context, atom: Atom, k: Term, closed: Term
) -> Theorem:
    body, first, last = atom.args
    start = prover.prove(Goal(ZERO, at(closed, k, first - 1), has_sides=True), context)
    step = Goal(instance(body, k), closed - at(closed, k, k - 1), growth=instance(body, k))
    up, down = steps(prover, step, context, k, first - 1, last, [k])
    gain = axiom(axioms.last_term, body, first, k)
    rest = apply(Head.SUM, body, first, k) - closed
    lemma = telescope(rest, k, first - 1, last, chain(gain, up), chain(gain, down), start)
    if prover.is_told:
        lemma = telling(lemma, "{} = {}:", rest + closed, context.normal(closed))
    return prover.with_lemmas(goal, context, {atom: lemma}, "first close the sum.")

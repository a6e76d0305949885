"""The methods for a goal with sums: induction, a solver's closed form, and merging."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import TYPE_CHECKING

from .._kernel import axioms
from .._kernel.facts import zero
from .._kernel.polynomials import BINDERS, ONE, ZERO, Atom, Head, Term, as_term, by_powers, total
from .._kernel.rules import between, combine
from .._kernel.terms import (
    E,
    apply,
    as_atom,
    as_integer,
    hurwitz,
    instance,
    inv,
    power,
    sort_of,
    variable,
)
from . import sums
from .context import Context
from .equations import at, chain, telescope
from .factors import closed_atoms, constant, factors, linear, slope, variables
from .goals import Goal, Outline, Result, Stuck
from .hypotheses import instances
from .splits import on_first

if TYPE_CHECKING:
    from .prover import Prover

Method = Callable[[], Result]
_LONGEST_STEP = 64


def outer_sums(term: Term) -> list[Atom]:
    """The sums that stand in the body of no other."""
    found: dict[Atom, None] = {}
    for atom in sorted(term.generators):
        if atom.head is Head.SUM:
            found[atom] = None
        for arg in atom.args[1:] if atom.head in BINDERS else atom.args:
            found.update(dict.fromkeys(outer_sums(arg)))
    return list(found)


def inductions(prover: Prover, goal: Goal, context: Context, in_body: bool) -> Iterator[Method]:
    """Induction on each variable of a limit that stands in some summand, or else in none."""
    totals = outer_sums(goal.term)
    lengths = [sums.length(each) for each in totals]
    candidates = {x: None for each in totals for end in each.args[:0:-1] for x in variables(end)}
    zetas = [x for each in totals for x in each.args[0].atoms if x.head is Head.HURWITZ]
    counts = [n for x in zetas for n in variables(x.args[1]) if x.args[0].reach]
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
        if in_body == any(n in each.args[0].atoms for each in totals):
            for base in _bases(context, n, lengths)[:2]:
                yield partial(_with_unit_coefficient, prover, goal, context, n, base)


def reflections(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """Induction on an n that no axiom reaches: in Z at both n and -n, or in a periodic wave."""
    arguments = [atom.args[1] for atom in closed_atoms(goal.term, Head.HURWITZ)]
    waves = [atom for atom in closed_atoms(goal.term, Head.POW) if atom.args[0] == E]
    for n in variables(goal.term):
        slopes = [slope(x, n) or 0 for x in arguments]
        is_periodic = bool(context.equations) and any(n in x.args[1].atoms for x in waves)
        if n.head is Head.INTEGER and (is_periodic or min(slopes, default=0) < 0 < max(slopes)):
            yield partial(by_induction, prover, goal, context, n, _bases(context, n, arguments)[0])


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
    return list(dict.fromkeys([*short, *empty, *other, ZERO]))


def _with_unit_coefficient(
    prover: Prover, goal: Goal, context: Context, n: Atom, base: Term
) -> Result:
    """A single sum is freed from a factor that depends on n, so that the step cancels it."""
    only, *others = outer_sums(goal.term)
    parts = None if others else linear(goal.term, only)
    unit = parts and n in parts[0].atoms and context.axiom(axioms.inverse, parts[0])
    if not (parts and unit):
        return by_induction(prover, goal, context, n, base)
    c, rest = parts
    divided, rewrite = Goal(as_term(only), -rest * inv(c)).normalised(context)
    theorem, outline = by_induction(prover, divided, context, n, base)
    theorem = combine([(c, chain(rewrite, theorem)), (-rest, unit)])
    return Result(theorem, outline and outline.after("after dividing by {},", c))


def by_induction(prover: Prover, goal: Goal, context: Context, n: Atom, base: Term) -> Result:
    """The sides agree at the base, and grow alike from there to n, in whichever direction."""
    k, end = variable(Head.INTEGER), as_term(n)
    prover.namesakes[k.generators[0]] = n
    left, right = at(goal.left, n, k), at(goal.right, n, k)
    start = prover.prove(Goal(at(goal.left, n, base), at(goal.right, n, base)), context)
    step = Goal(left - at(left, k, k - 1), right - at(right, k, k - 1), is_growth=True)
    up, down = steps(prover, step, context, k, base, end, _new_indices(left - right, k))
    theorem = telescope(left - right, k, base, end, up.theorem, down.theorem)
    parts = [start.outline and start.outline.after("base, {} = {}:", end, base)]
    parts += _told_steps(up, down, k)
    outline = Outline("by induction on {}.", (end,), tuple(filter(None, parts)))
    return Result(chain(theorem, start.theorem), outline)


def steps(
    prover: Prover, step: Goal, context: Context, k: Term, start: Term, end: Term, new: list[Term]
) -> tuple[Result, Result]:
    def enter(low: Term, high: Term) -> Context:
        inside = context.assuming(*between(k, low, high))
        theorems = [x for each in list(inside.universals) for x in instances(inside, each, new)]
        return inside.knowing(*theorems) if theorems else inside

    up = prover.prove_in(step, partial(enter, start, end))
    if up.outline and up.theorem.hypotheses.isdisjoint(between(k, start, end)):
        return up, up
    return up, prover.prove_in(step, partial(enter, end, start))


def _told_steps(up: Result, down: Result, k: Term) -> list[Outline | None]:
    below = None if down is up else down.outline
    return [
        up.outline and up.outline.after("step, from {} to {}:", k - 1, k),
        below and below.after("step below the base, from {} to {}:", k - 1, k),
    ]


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
        k = variable(Head.INTEGER)
        for solver in prover.solvers.partial_sums:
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


def by_hurwitz(context: Context, whole: Atom, k: Term) -> Term | None:
    """The partial sum of a polynomial times a power of a linear base, by the definition of Z."""
    (index,), summand, first = k.generators, instance(whole.args[0], k), whole.args[1]
    moving = [atom for atom in summand.generators if atom != index and index in as_term(atom).atoms]
    if len(moving) != 1 or moving[0].head not in (Head.POW, Head.INV):
        return None
    (atom,) = moving
    x, p = (*atom.args, -ONE)[:2]
    c = slope(x, index)
    if not c or index in p.atoms:
        return None
    y = variable(Head.COMPLEX)
    terms = []
    for multiple, weight in by_powers(summand, atom).items():
        in_base = at(weight, k, k + (y - x) * (1 / c))
        for j, coefficient in by_powers(in_base, y.generators[0]).items():
            e, scaled = multiple * p + j, x * (1 / abs(c))
            antidifference = hurwitz(e, scaled + 1) if c > 0 else -hurwitz(e, scaled)
            terms.append(coefficient * power(abs(c), e) * antidifference)
    return total(terms) - at(total(terms), k, first - 1)


def _by_closed_form(
    prover: Prover, goal: Goal, context: Context, atom: Atom, k: Term, closed: Term
) -> Result:
    body, first, last = atom.args
    partial_sum = apply(Head.SUM, body, first, k)
    start = prover.prove(Goal(ZERO, at(closed, k, first - 1)), context)
    step = Goal(partial_sum - at(partial_sum, k, k - 1), closed - at(closed, k, k - 1), True)
    up, down = steps(prover, step, context, k, first - 1, last, [k])
    theorem = telescope(partial_sum - closed, k, first - 1, last, up.theorem, down.theorem)
    shorter, rewrite = goal.rewritten({atom: chain(theorem, start.theorem)})
    rest = prover.prove_further(shorter, context)
    parts = [start.outline and start.outline.after("base, {} = {}:", k, first - 1)]
    lemma = Outline(
        "{} = {}, by induction on {}.",
        (partial_sum, context.normal(closed), k),
        tuple(filter(None, [*parts, *_told_steps(up, down, k)])),
    )
    told = filter(None, [lemma, rest.outline and rest.outline.after("with that,")])
    outline = Outline("first close the sum.", (), tuple(told))
    return Result(chain(rewrite, rest.theorem), outline)


def mergers(prover: Prover, goal: Goal, context: Context, must_cancel: bool) -> Iterator[Method]:
    """Put two sums under one sign, after shifting or reversing the index of one."""
    parts = {x: linear(goal.term, x) for x in sorted(goal.term.generators) if x.head is Head.SUM}
    weights = {x: found[0] for x, found in parts.items() if found and not outer_sums(found[0])}
    for one, other in combinations(weights, 2):
        excess = as_integer(sums.length(one) - sums.length(other))
        if excess is None or abs(excess) > _LONGEST_STEP:
            continue
        (_, a, b), (_, c, d) = one.args, other.args
        maps = [(1, a - c if as_integer(a - c) is None else ZERO)]
        if must_cancel:
            maps += [(1, a - c), (1, b - d), (-1, a + d), (-1, b + c)]
        for sign, offset in dict.fromkeys(maps):
            pair = (weights[one], one), (weights[other], other)
            yield partial(_by_merging, prover, goal, context, pair, sign, offset, must_cancel)
        if not must_cancel:
            return


def _by_merging(
    prover: Prover,
    goal: Goal,
    context: Context,
    pair: tuple[tuple[Term, Atom], tuple[Term, Atom]],
    sign: int,
    offset: Term,
    must_cancel: bool,
) -> Result:
    (c, one), (d, other) = pair
    change = sums.reindexed(other, sign, offset)
    other = _sum_in(as_term(other) - change.term, goal, context)
    lower, upper = (int(constant(one.args[i] - other.args[i])) for i in (1, 2))
    if abs(lower) + abs(upper) > _LONGEST_STEP:
        raise Stuck(goal, context)
    # Each keeps only the terms that both have.
    moves = [
        sums.moved(one, max(-lower, 0), min(-upper, 0)),
        sums.moved(other, max(lower, 0), min(upper, 0)),
    ]
    limits = one.args[1] + max(-lower, 0), one.args[2] + min(-upper, 0)
    one, other = (_sum_in(apply(Head.SUM, x.args[0], *limits), goal, context) for x in (one, other))
    k, inside, direction = sums.within(context, one)
    summands = Goal(c * instance(one.args[0], k), -d * instance(other.args[0], k))
    told: list[Outline | None] = []
    if must_cancel:
        theorems = [x for each in list(inside.universals) for x in instances(inside, each, [k])]
        rewrite, outline = prover.prove_in(summands, partial(inside.knowing, *theorems))
        told.append(outline and outline.after("for the terms,"))
    else:
        rewrite = summands.normalised(inside)[1]
    joined = sums.merged([(c, one), (d, other)], k, rewrite, direction)
    rewrite = combine([(d, change), (c, moves[0]), (d, moves[1]), (1, joined)])
    rest = prover.prove_further(Goal(goal.term - rewrite.term), context)
    if goal.term != rewrite.term:
        told.append(rest.outline and rest.outline.after("for what is left,"))
    words = "match the two sums term by term" + (", in reverse order." if sign < 0 else ".")
    return Result(chain(rewrite, rest.theorem), Outline(words, (), tuple(filter(None, told))))


def _sum_in(term: Term, goal: Goal, context: Context) -> Atom:
    atom = as_atom(term)
    if atom is None or atom.head is not Head.SUM:
        raise Stuck(goal, context)
    return atom

"""Sums over a row or a column of a triangle: creative telescoping, with shifts in two variables.

The certificate is a polynomial combination of the shifted terms themselves, so it has no pole
(K. Wegschaider, *Computer generated proofs of binomial multi-sum identities*, 1997).
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import permutations
from typing import NamedTuple

from .._algebra.equations import at, chain
from .._algebra.factors import is_affine, linear, variables
from .._context.environment import Environment
from .._context.splits import by_split, on_first
from .._deduction.goals import Goal, telling
from .._deduction.prover import Method, Prover
from .._induction.recurrences import divided, telescoped
from .._kernel.facts import nonnegative
from .._kernel.polynomials import Atom, Head, Term, total
from .._kernel.recursion import Descent
from .._kernel.rules import Theorem, combine
from .._kernel.terms import instance, replace, variable
from .._telescoping.forms import Foreign
from .._telescoping.linear_systems import dependence
from .._telescoping.shift_relations import FAR_INSIDE, columns, in_one_basis
from .._telescoping.zeilberger import Weighted
from .._theories.context import Context
from .._theories.sums import at_place, outer_sums
from .descent import Values, by_descent, conditions, hypothesis

_DEGREE = 2


class _Relation(NamedTuple):
    """With these multipliers at these places, the last with no shift, each sum telescopes."""

    places: Sequence[Values]
    multipliers: Sequence[Term]
    weighted: Weighted
    k: Term
    certificates: Sequence[Term]


def relations(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """A strong induction for each relation that is found."""
    totals = [
        x
        for x in outer_sums(goal.term)
        if any(y.head in (Head.DEFINED, Head.BINOMIAL) for y in x.args[0].generators)
    ]
    parts = [linear(goal.term, x) for x in totals]
    weighted = tuple((x[0], each) for x, each in zip(parts, totals) if x and not outer_sums(x[0]))
    is_regular = all(is_affine(end) for x in totals for end in x.args[1:])
    if not (totals and is_regular and len(weighted) == len(totals)):
        return
    rows = [n for x in goal.term.atoms if x.head is Head.DEFINED for n in variables(x.args[0])]
    ends = [n for x in totals for n in variables(x.args[2])]
    integers = [
        n for n in dict.fromkeys([*rows, *ends, *variables(goal.term)]) if n.head is Head.INTEGER
    ]
    firsts = [n for n in integers if n in rows or n in ends]
    shapes: list[list[dict[Atom, int]]] = [[{n: 1}] for n in firsts]
    shapes += [
        [{n: 1, m: 1}, {n: 1}, *more]
        for n, m in permutations(integers[:3], 2)
        if n in firsts
        for more in ([], [{m: 1}])
    ]
    shapes += [[{n: 2}, {n: 1}] for n in firsts]
    for shape in shapes:
        places = [{n: n.term - j for n, j in each.items()} for each in (*shape, {})]
        with suppress(Foreign):
            if found := _relation(goal.term, weighted, places):
                falling = sorted({n for each in found.places for n in each})
                yield partial(_by_relation, prover, goal, context, falling, found)


def _relation(term: Term, weighted: Weighted, places: Sequence[Values]) -> _Relation | None:
    """If it can be, one under which what is outside the sums adds up to 0 by itself."""
    k = variable(Head.INTEGER)
    integers = [x for x in variables(term + k) if x.head is Head.INTEGER]
    context = Environment().assuming(*[nonnegative(x.term - FAR_INSIDE) for x in integers])
    moving = [*k.generators, *[n for x in places for n in x]]
    given: list[dict[object, Term]] = [{} for _ in places]
    unknowns, trials = [], []
    for number, (c, whole) in enumerate(weighted):
        summands = [replace(c * instance(whole.args[0], k), x) for x in places]
        own = [at(x, k, k + j) for x in summands for j in (0, 1)]
        terms = in_one_basis(context, [*summands, *own, *[at(x, k, k - 1) for x in own]])
        powers = [(i, e) for e in range(_DEGREE + 1) for i in range(len(own))]
        now, before = terms[len(places) :], terms[len(places) + len(own) :]
        terms[len(places) :] = [before[i] * (k - 1) ** e - now[i] * k**e for i, e in powers]
        found = [
            {(number, key): x for key, x in each.items()}
            for each in columns(terms, moving, k.generators[0])
        ]
        given = [x | y for x, y in zip(given, found)]
        unknowns += found[len(places) :]
        trials += [(number, own[i] * k**e) for i, e in powers]
    rest = term - total(c * x.term for c, x in weighted)
    rests = columns(in_one_basis(context, [replace(rest, x) for x in places]), moving, None)
    solution = dependence([*unknowns, *[x | dict(y) for x, y in zip(given, rests)]])
    if (solution := solution or dependence([*unknowns, *given])) is None:
        return None
    certificates = [
        total(c * x for c, (i, x) in zip(solution, trials) if i == number)
        for number in range(len(weighted))
    ]
    used = [(x, c) for x, c in zip(places, solution[len(trials) :]) if c]
    return (
        _Relation([x for x, _ in used], [c for _, c in used], weighted, k, certificates)
        if used[1:]
        else None
    )


def _by_relation(
    prover: Prover, goal: Goal, context: Context, falling: Sequence[Atom], found: _Relation
) -> Theorem:
    return by_descent(context, [goal.fact], falling, partial(_step, prover, goal, found))[0]


def _step(
    prover: Prover, goal: Goal, found: _Relation, claim: Descent, context: Context
) -> Theorem:
    *before, _ = found.places
    known = [x for each in before if (x := hypothesis(claim, context, each))]
    if len(known) < len(before):
        tests = conditions(claim, before)
        split = None if any(context.holds(x.negation) for x in tests) else on_first(context, tests)
        return (
            by_split(split, goal.fact, partial(_step, prover, goal, found, claim))
            if split
            else prover.prove(goal, context)
        )
    pairs, ends = [*zip(found.multipliers, found.places)], []
    for (c, whole), certificate in zip(found.weighted, found.certificates):
        parts = tuple((a * replace(c, x), at_place(whole, x)) for a, x in pairs)
        ends.append(telescoped(prover, context, parts, found.k, certificate))
    rest = total(a * replace(goal.term, x) for a, x in pairs) - chain(*ends).term
    law = telling(chain(*ends, prover.prove(Goal(rest), context)))
    last = combine([(1, law), *[(-a, x) for a, x in zip(found.multipliers, known)]])
    words = (
        "by the recurrence of each sequence, a combination of this and earlier cases telescopes."
    )
    return telling(divided(prover, context, found.multipliers[-1], goal.term, last), words)

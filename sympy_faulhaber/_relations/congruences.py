"""The value of a floor, by showing that a term is an integer.

Modulo a number, a sequence with a whole recurrence has a period (E. Lucas, 1878).
"""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from .._algebra.equations import added, at, backwards, chain, restored
from .._algebra.factors import constant, is_affine, linear, variables
from .._algebra.fourier_motzkin import rounded
from .._context.splits import on_first
from .._deduction.goals import Goal, Stuck, telling
from .._deduction.prover import Prover
from .._kernel import axioms
from .._kernel.facts import Relation, integer, nonnegative, zero
from .._kernel.polynomials import ZERO, Atom, Head, Term, as_term
from .._kernel.rules import Theorem, assume, axiom, cut, residues, substitute
from .._kernel.terms import inv, sort_of, variable
from .._numerics.evaluation import Evaluation
from .._numerics.guide import extent
from .._telescoping.forms import Foreign
from .._theories.context import Context
from .._theories.floors import FEW_RESIDUES, integer_part
from .integers import WholeRecurrence, next_is_whole, whole, whole_by_form, whole_recurrence
from .orders import is_hard, lemma
from .sequences import by_steps

_LONGEST_PERIOD = 400
_DEEPEST = 4


def by_congruences(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For the floor of a quotient that a few residues will not settle."""
    if prover.depth >= _DEEPEST or goal.growth is not None:
        return None
    for atom in sorted(
        (x for x in goal.term.generators if x.head is Head.FLOOR), key=lambda x: -len(x.atoms)
    ):
        (x,) = atom.args
        has_functions = any(is_hard(y) and y.head is not Head.FLOOR for y in x.generators)
        if (
            not (has_functions or (x.denominator > FEW_RESIDUES and not is_affine(x)))
            or sort_of(x) is Head.COMPLEX
        ):
            continue
        for method in (_by_its_value, _by_its_period):
            with prover.deeper(), suppress(Stuck, Foreign):
                return method(prover, goal, context, atom)
    return None


def _by_its_value(prover: Prover, goal: Goal, context: Context, atom: Atom) -> Theorem:
    """An equation says what the floor must be."""
    parts = linear(goal.term, atom) if goal.relation is Relation.ZERO else None
    if parts is None:
        raise Stuck(goal, context)
    value = context.normal(-parts[1] * inv(parts[0]))
    row = axiom(axioms.floor_value, atom.args[0], value)
    bounds = [lemma(prover, context, x) for x in sorted(row.hypotheses - {integer(value)})]
    shown = value - integer_part(value)
    theorem = cut(
        row, [*bounds, telling(whole(prover, context, value), "{} is an integer,", shown)]
    )
    shorter, rewrite = goal.rewritten({atom: theorem})
    return restored(telling(prover.prove(shorter, context)), rewrite)


def _by_its_period(prover: Prover, goal: Goal, context: Context, atom: Atom) -> Theorem:
    """The fractional part of the floor's argument repeats, so each class of n has its value."""
    (x,), unknowns = atom.args, variables(atom.term)
    if [n.head for n in unknowns] != [Head.INTEGER]:
        raise Foreign
    if (low := extent(context, n := unknowns[0])[0]) is None:
        raise Foreign
    law = whole_recurrence(prover, context, x, n, as_term(low))
    parts, start = _fractional_parts(law, x, n, int(low))
    order, first = len(law.weights), int(low) + start
    if split := on_first(context, [nonnegative(n.term - first)]):
        return prover.by_cases(goal, split, is_progress=True)
    period, parts = len(parts) - start - order, parts[start:]

    def through(inside: Context, q: Term, known: Sequence[Theorem], count: int) -> list[Theorem]:
        found = list(known)
        for i in range(order, count):
            place = period * q + first + i
            found.append(
                next_is_whole(
                    inside, law, place - order, at(x, n, place) - parts[i], found[-order:]
                )
            )
        return found

    j, q = variable(Head.INTEGER), variable(Head.INTEGER)
    facts = [integer(at(x, n, period * j + first + i) - parts[i]) for i in range(order)]
    starts = [whole(prover, context, at(x, n, first + i) - parts[i]) for i in range(order)]
    inside = context.assuming(nonnegative(q))
    known = by_steps(
        inside,
        j,
        facts,
        ZERO,
        q,
        starts,
        lambda c, j, known: through(c, j, known, period + order)[period:],
    )
    classes = []
    for i, theorem in enumerate(through(inside, q, known, period)[:period]):
        place = assume(zero(n.term - first - period * q - i))
        there = whole_by_form(x - parts[i], chain(substitute(x, {n: place}), theorem))
        shorter, rewrite = goal.rewritten(
            {atom: cut(axiom(axioms.floor_value, x, x - parts[i]), [there])}
        )
        is_settled = shorter.term.number is not None and shorter.fact.truth
        rest = (
            assume(shorter.fact)
            if is_settled
            else prover.prove_in(shorter, partial(context.solving, n, place))
        )
        natural = rounded(
            added(backwards(place), lemma(prover, context, nonnegative(n.term - first)))
        )
        classes.append(cut(restored(rest, rewrite), [natural]))
    words = "by its recurrence, the fractional part of {} has the period {}; each value was tried."
    return telling(telling(residues(n.term - first, q, classes)), words, x, as_term(period))


def _fractional_parts(
    law: WholeRecurrence, x: Term, n: Atom, low: int
) -> tuple[list[Fraction], int]:
    """Those of the sequence from its first value on, until they repeat; and the place of that."""
    order = len(law.weights)
    firsts = [as_term(Evaluation({n: low + i}).value(x)).number for i in range(order)]
    parts = [y % 1 for y in firsts if y is not None]
    if len(parts) < order or any(c.number is None for c in law.weights):
        raise Foreign
    seen: dict[tuple[Fraction, ...], int] = {}
    while (state := tuple(parts[-order:])) not in seen:
        if len(seen) > _LONGEST_PERIOD:
            raise Foreign
        seen[state] = len(seen)
        parts.append(sum((constant(c) * y for c, y in zip(law.weights, state)), Fraction(0)) % 1)
    return parts, seen[state]

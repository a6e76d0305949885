"""The laws of an ordered field as steps of a proof, and plans that use them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from .._algebra.equations import UNCHANGED, added, refuted, restored, weakened
from .._algebra.factors import exact_quotient, variables
from .._context.splits import on_first
from .._deduction.goals import Goal, Stuck, telling
from .._deduction.prover import Prover
from .._kernel import axioms
from .._kernel.facts import Fact, Relation, nonnegative, positive, real
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, by_powers
from .._kernel.rules import Theorem, add_inequalities, assume, axiom, cut
from .._numerics.guide import is_likely, late_start, likely_sign, signs_of
from .._theories.context import Context
from .._theories.inverses import cancelled

_MOST_SPLITS = 18
Plan = tuple[Sequence[Term], Callable[[], Theorem]]
"""Terms that must all be nonnegative, and the proof that rests on that. It may get stuck."""


def is_root(atom: Atom) -> bool:
    return atom.head is Head.POW and atom.args[1].number is not None


def is_hard(atom: Atom) -> bool:
    """Whether it moves with a variable, and is no algebraic function of it."""
    if atom.head is Head.INV or (is_root(atom) and atom.args[1].denominator == 2):
        return any(map(is_hard, atom.args[0].generators))
    return bool(atom.args and variables(atom.term))


def functions_in(term: Term) -> list[Atom]:
    """Its hard atoms, in the order in which to get rid of them."""
    ranks = {Head.SUM: -1, Head.PRODUCT: -1, Head.DEFINED: -1, Head.POW: 1, Head.LOG: 1}
    return sorted(filter(is_hard, term.generators), key=lambda x: ranks.get(x.head, 0))


def has_functions(goal: Goal) -> bool:
    return any(map(is_hard, goal.term.generators))


def has_unknowns(term: Term) -> bool:
    return any(x.head is Head.UNKNOWN for x in term.atoms)


def is_strict(theorem: Theorem | Goal) -> bool:
    return theorem.fact.relation is Relation.POSITIVE


def multiplied(context: Context, first: Theorem, second: Theorem) -> Theorem:
    """The product of two inequalities, of which the first is about a real number."""
    if (is_real := context.holds(real(first.term))) is None:
        raise Stuck(Goal(real(first.term).term), context)
    if is_strict(first) and is_strict(second):
        return cut(
            axiom(axioms.positive_product, first.term, second.term), [first, second, is_real]
        )
    if (c := first.term.number) and not is_strict(second):
        return add_inequalities([(c, second)])
    lemmas = [weakened(first), weakened(second), is_real]
    return cut(axiom(axioms.nonnegative_product, first.term, second.term), lemmas)


def lemma(prover: Prover, context: Context, fact: Fact) -> Theorem:
    """A proof that is not told. It may raise `Stuck`."""
    if fact not in context.memory:
        context.memory[fact] = None  # it is no ground for itself
        found = prover.tries(Goal.of(fact), context)
        context.memory[fact] = found and telling(found)
    theorem: Theorem | None = context.memory[fact]
    if theorem is None:
        raise Stuck(Goal.of(fact), context)
    return theorem


def at_least_zero(prover: Prover, context: Context, x: Term) -> Theorem:
    """That it is positive, or else nonnegative."""
    if all(sign > 0 for _, sign in signs_of(context, x)):
        with suppress(Stuck):
            return lemma(prover, context, positive(x))
    return lemma(prover, context, nonnegative(x))


def signed(prover: Prover, context: Context, x: Term) -> Theorem | None:
    """The same of x or of -x, if it keeps one sign."""
    with suppress(Stuck):
        sign = likely_sign(context, x)
        return at_least_zero(prover, context, x * sign) if sign else None
    return None


def by_multiple(
    prover: Prover, goal: Goal, context: Context, factor: Theorem, less: Theorem | None = None
) -> Theorem:
    """Prove the goal times a positive factor, less what is known to be nonnegative."""
    relation = Relation.NONNEGATIVE if less and is_strict(less) else goal.relation
    left, right = goal.left * factor.term, goal.right * factor.term
    if less:
        left, right = left - right - less.term, ZERO
    multiple, rewrite = Goal(left, right, relation, given=goal.given), UNCHANGED
    for atom in goal.term.generators:
        # Beside a second inverse, the normal form may miss this.
        if atom.head is Head.INV and atom.args[0] in (factor.term, -factor.term):
            multiple, rewrite = multiple.after(partial(_without, context, atom))
    theorem = restored(prover.prove(multiple, context), rewrite)
    denial = assume(goal.fact.negation)
    absurd = added(theorem, multiplied(context, factor, denial), *[less] if less else [])
    return refuted(denial.fact, absurd)


def _without(context: Context, inverse: Atom, term: Term) -> Theorem:
    return cancelled(context, term, inverse) or UNCHANGED


def by_plans(prover: Prover, goal: Goal, context: Context, plans: Iterable[Plan]) -> Theorem | None:
    """The first that works. Where one seems to from some n on, the values before are split off."""
    starts = []
    for needs, proof in plans:
        if doubtful := [x for x in needs if not is_likely(context, x)]:
            late = [late_start(context, x) for x in doubtful]
            starts += [max(filter(None, late))] if all(late) else []
            continue
        with suppress(Stuck):
            return proof()
    return on_few(
        prover, goal, context, [nonnegative(n.term - x) for x, n in sorted(starts)[:1]], 3
    )


def on_few(
    prover: Prover, goal: Goal, context: Context, tests: Iterable[Fact], weight: int
) -> Theorem | None:
    """As `on_any`, for splits that could go on for ever. Their weights have a bound."""
    prover.splits += weight
    try:
        return on_any(prover, goal, context, tests) if prover.splits <= _MOST_SPLITS else None
    finally:
        prover.splits -= weight


def on_any(prover: Prover, goal: Goal, context: Context, tests: Iterable[Fact]) -> Theorem | None:
    """By cases on the first of these that is open, unless that gets stuck."""
    with suppress(Stuck):
        split = on_first(context, tests)
        return split and prover.by_cases(goal, split)
    return None


def eliminating(
    prover: Prover,
    goal: Goal,
    context: Context,
    atom: Atom,
    row: Theorem,
    words: str,
    conditions: Sequence[Fact] = (),
) -> Iterator[Plan]:
    """Lower the goal's degree in an atom by a multiple of an inequality, under its conditions."""
    ours, theirs = by_powers(goal.term, atom), by_powers(row.term, atom)
    d, e = max(ours, default=0), max(theirs, default=0)
    if not 0 < e <= d or not (sign := likely_sign(context, theirs[e])):
        return
    a, b = theirs[e] * sign, ours[d] * atom.term ** (d - e) * sign
    if (ratio := exact_quotient(b, a)) is not None:
        a, b = ONE, ratio

    def proof() -> Theorem:
        known = cut(row, [lemma(prover, context, x) for x in conditions])
        less = multiplied(context, at_least_zero(prover, context, b), known)
        rest = goal._replace(given=tuple(x for x in goal.given if x is not row))
        theorem = by_multiple(prover, rest, context, lemma(prover, context, positive(a)), less)
        return telling(theorem, f"by {words} it is enough that", *[row.fact] * words.count("{}"))

    orders = [x.term for x in conditions if x.relation is not Relation.ZERO]
    yield [*orders, b, a * goal.term - b * row.term], proof

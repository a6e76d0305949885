"""The whole table of tactics. The first line of each says when it applies."""

from functools import partial

from .._algebra.factors import closed_atoms, factors, linear, variables
from .._algebra.ifs import condition
from .._context import cases
from .._context.remainders import on_floors
from .._context.shifts import common_indices
from .._context.signs import lower_bound
from .._context.splits import Split, on_first
from .._deduction.goals import Goal, telling
from .._deduction.prover import Methods, Prover, Tactic
from .._deduction.tactics import ON_BRANCHES, ON_FUNCTIONS, at_the_ends_of_ranges, by_algebra_alone
from .._kernel.facts import nonnegative, zero
from .._kernel.polynomials import IFS, Atom, Head, Term, as_term, total
from .._kernel.rules import Theorem
from .._theories.context import Context
from .._theories.sums import length, outer_sums, waits_for_a_term, widened
from . import induction
from .expansions import by_expansions
from .inner_sums import by_inner_sums, one_by_one
from .mergers import mergers
from .products import products
from .recurrences import recurrences

_GUARDS = (Head.IF_NONNEGATIVE, Head.COMPLEX_FLOOR)


def _with_zero_terms(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a binomial sum that ends at a floor, past which its terms are 0."""
    totals = [x for x in outer_sums(goal.term) if Head.BINOMIAL in _heads(x)]
    rewrites = {x: step for x in totals if (step := widened(context, x))}
    theorem = prover.by_rewriting(goal, context, rewrites)
    return theorem and telling(theorem, "with terms added that are 0,")


def _on_limits(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a split that an induction needs, or would otherwise repeat in its base and step."""
    split = _before_sums(goal, context) if outer_sums(goal.term) else None
    return split and prover.by_cases(goal, split)


def _by_de_moivre(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For sums with binomial coefficients and waves."""
    heads = _heads(*outer_sums(goal.term))
    applies = (
        Head.BINOMIAL in heads and heads & {Head.SIN, Head.COS} and not context.has_exponentials
    )
    return prover.prove_in(goal, context.with_exponentials) if applies else None


def _by_common_indices(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For different sums, each of which depends on one linear form."""
    theorem = prover.by_rewriting(goal, context, common_indices(goal.term))
    return theorem and telling(theorem, "with the indices shifted or reversed,")


def _on_sums(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For any sums. The solvers' evidence is quicker than a plain induction, and reads worse."""
    if not (totals := outer_sums(goal.term)):
        return None
    closes_first = not prover.is_told or _are_partial_fractions(goal.term)
    is_nested = goal.growth is not None and bool(induction.inner_counts(totals))
    table: list[tuple[Methods, bool]] = [
        (by_inner_sums, True),
        (induction.closed_forms, closes_first),
        (induction.cancellations, True),
        (partial(mergers, must_cancel=False), is_nested),
        (partial(induction.inductions, in_body=False), True),
        (partial(mergers, must_cancel=True), True),
        (by_expansions, True),
        (induction.closed_forms, not closes_first),
        (one_by_one, True),
        (recurrences, True),
        (partial(mergers, must_cancel=False), True),
        (partial(induction.inductions, in_body=True), prover.depth < 2),
    ]
    theorem = prover.by_any(goal, context, [methods for methods, applies in table if applies])
    return theorem or at_the_ends_of_ranges(prover, goal, context)


def _on_products(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For any products."""
    return prover.by_any(goal, context, [products])


def _by_reflection(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For an integer that no axiom reaches: in Z at n and -n, or in a periodic wave."""
    return prover.by_any(goal, context, [induction.reflections])


TACTICS: tuple[Tactic, ...] = (
    by_algebra_alone,
    _with_zero_terms,
    _on_limits,
    _by_de_moivre,
    _by_common_indices,
    _on_sums,
    *ON_BRANCHES,
    _on_products,
    *ON_FUNCTIONS,
    _by_reflection,
)


def _heads(*totals: Atom) -> set[Head]:
    return {x.head for each in totals for x in each.args[0].generators}


def _are_partial_fractions(term: Term) -> bool:
    """Whether there are several sums of simple fractions, under factors that hold a limit."""
    totals = outer_sums(term)
    weights = [(x, parts[0]) for x in totals if (parts := linear(term, x))]
    return len(weights) > 1 and all(
        (c.atoms & x.args[2].atoms or c.atoms & x.args[1].atoms)
        and [y.head for y in x.args[0].generators] == [Head.INV]
        for x, c in weights
    )


def _before_sums(goal: Goal, context: Context) -> Split | None:
    totals = outer_sums(goal.term)
    ends = [end for each in totals for end in each.args[1:]]
    limits = total(as_term(x) for x in sorted({x for end in ends for x in end.generators}))
    moving = set(variables(limits))
    around = [x for x in goal.term.generators if x.head in IFS and outer_sums(as_term(x))]
    tests = [
        *[x for x in cases.branch_tests(goal.term) if moving.isdisjoint(x.term.atoms)],
        *cases.branch_tests(limits),
        *[condition(x) for x in sorted(around) if not outer_sums(x.args[0])],
    ]
    if len(ends) == 2 and (parts := linear(goal.term, totals[0])):
        tests += [zero(x) for x in factors(parts[0]) if not moving.isdisjoint(x.generators)]
    definite = [
        each
        for each in totals
        if any(
            x.head is Head.BINOMIAL and not moving.isdisjoint(x.atoms) for x in each.args[0].atoms
        )
    ]
    tests += [zero(length(x)) for x in totals if waits_for_a_term(context, x)]
    # A recurrence needs a base below.
    tests += [
        nonnegative(n.term)
        for each in definite
        for n in variables(each.args[2])
        if n.head is Head.INTEGER and n in each.args[0].atoms and lower_bound(context, n) is None
    ][:1]
    # The solvers' answer for a guard or a root is short only if they are told the direction.
    guarded = [x for x in totals if any(y.head in _GUARDS for y in x.args[0].atoms)]
    split = on_first(context, [*tests, *[nonnegative(length(x)) for x in guarded]])
    if split or not (goal.growth is not None or definite):
        return split
    floors = closed_atoms(goal.term if definite else limits, Head.FLOOR)
    return on_floors(context, [x for x in floors if not moving.isdisjoint(x.atoms)])

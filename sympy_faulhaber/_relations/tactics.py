"""The tables of tactics for any claim. The first line of each tactic says when it applies."""

from functools import partial

from .._algebra.equations import backwards, clash, refuted
from .._algebra.factors import closed_atoms, variables
from .._context.shifts import expansions
from .._deduction import tactics as plain
from .._deduction.goals import Goal, Stuck, telling
from .._deduction.prover import Prover, Tactic
from .._induction.tactics import TACTICS
from .._kernel.facts import Relation, nonnegative, zero
from .._kernel.polynomials import Head, Term, total
from .._kernel.rules import Theorem, assume
from .._theories.context import Context
from .._theories.gamma import by_factorials
from . import algebraic, estimates, growth
from .congruences import by_congruences
from .guide import is_likely
from .orders import by_plans, is_hard, on_any


def _where_a_point_fails(prover: Prover, goal: Goal, context: Context) -> None:
    """Give up on a goal that is false at one of the guide's points."""
    if goal.fact.truth is False or not is_likely(context, goal.term):
        raise Stuck(goal, context)


def _by_factorials(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For binomial coefficients beside a hypothesis on others."""
    return prover.by_rewriting(
        goal, context, by_factorials(context, goal.everything) if goal.given else {}
    )


def _by_writing_out(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For functions of numbers."""
    rewrites = expansions(
        context,
        total(x.term for x in goal.term.atoms if x.args and not x.reach and not variables(x.term)),
    )
    return prover.by_rewriting(goal, context, rewrites)


def _without_the_given(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """Where what is left of the hypotheses has no function in common with the goal."""
    shared = (
        is_hard(x) and x in row.term.generators for row in goal.given for x in goal.term.generators
    )
    return (
        prover.prove(goal._replace(given=()), context) if goal.given and not any(shared) else None
    )


def _on_zeros(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a power whose base may be 0, or a function that is known only where it is positive."""
    atoms = closed_atoms(goal.everything, Head.POW, Head.FIBONACCI)
    bases = [x.args[0] for x in atoms if context.holds(nonnegative(x.args[0]))]
    return on_any(prover, goal, context, map(zero, bases))


ON_ORDERS: tuple[Tactic, ...] = (
    _where_a_point_fails,
    plain.on_branches,
    _by_writing_out,
    plain.by_last_factors,
    _by_factorials,
    algebraic.without_denominators,
    algebraic.by_coefficients,
    algebraic.on_values,
    algebraic.by_factors,
    algebraic.by_given,
    _without_the_given,
    algebraic.by_squaring,
    estimates.by_exponentiating,
    estimates.by_logarithms,
    estimates.by_estimates,
    algebraic.by_completing_a_square,
    algebraic.by_products,
    algebraic.on_ranges,
    growth.before_induction,
    growth.by_induction_on_a_bound,
    _on_zeros,
)


def _by_a_sign(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For sides that differ since one is the greater, at least from some n on."""
    if goal.relation is not Relation.NONZERO or closed_atoms(goal.term, Head.FLOOR):
        return None

    def proof(x: Term) -> Theorem:
        known, denial = (
            prover.prove(Goal(x, relation=Relation.POSITIVE), context),
            assume(goal.fact.negation),
        )
        absurd = clash(known, denial if x == goal.term else backwards(denial))
        return telling(refuted(denial.fact, absurd), "even {},", known.fact)

    return by_plans(
        prover, goal, context, [([x], partial(proof, x)) for x in (goal.term, -goal.term)]
    )


def _on_orders(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For an inequality."""
    if goal.relation in (Relation.ZERO, Relation.NONZERO):
        return None
    for tactic in ON_ORDERS:
        if theorem := tactic(prover, goal, context):
            return theorem
    raise Stuck(goal, context)


ALL_TACTICS: tuple[Tactic, ...] = (TACTICS[0], by_congruences, _by_a_sign, _on_orders, *TACTICS[1:])

"""The tables of tactics for any relation. The first line of each tactic says when it applies."""

from functools import partial

from .._algebra.equations import added, backwards, clash, refuted, weakened
from .._algebra.factors import closed_atoms, variables
from .._context.shifts import expansions
from .._deduction import tactics as plain
from .._deduction.goals import Goal, Stuck, telling, told_plainly
from .._deduction.prover import Prover, Tactic
from .._induction.tactics import TACTICS
from .._kernel import axioms
from .._kernel.facts import Relation, nonnegative, zero
from .._kernel.polynomials import IFS, Head, Term, total
from .._kernel.rules import Theorem, assume, axiom
from .._numerics.guide import is_likely
from .._theories.context import Absurd, Context
from .._theories.gamma import by_factorials
from .._theories.waves import identity
from . import algebraic, estimates, growth, sums
from .congruences import by_congruences
from .orders import by_plans, has_functions, is_hard, is_strict, on_any


def _by_factorials(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For binomial coefficients beside a hypothesis on others."""
    return prover.by_rewriting(
        goal, context, by_factorials(context, goal.everything) if goal.given else {}
    )


def _by_writing_out(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For functions of numbers."""
    numbers = [x for x in goal.term.atoms if x.args and not x.reach and not variables(x.term)]
    rewrites = expansions(context, total(x.term for x in numbers))
    for wave in (x for x in sorted(numbers) if x.head in (Head.SIN, Head.COS)):
        if not wave.args[0] and (
            value := identity(context, wave.term - int(wave.head is Head.COS))
        ):
            rewrites[wave] = value
    return prover.by_rewriting(goal, context, rewrites)


def _without_the_given(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """Where what is left of the hypotheses has no function in common with the goal."""
    shared = (
        is_hard(x) and x in row.term.generators for row in goal.given for x in goal.term.generators
    )
    if not goal.given or any(shared):
        return None
    last = goal.given[-1]
    heads = [{x.head for x in y.term.generators if is_hard(x)} for y in (goal, last)]
    if heads[0].isdisjoint(heads[1]):
        return prover.prove(goal._replace(given=()), context)

    def by_the_difference() -> Theorem:
        relation = Relation.NONNEGATIVE if is_strict(last) else goal.relation
        theorem = prover.prove(Goal(goal.term - last.term, relation=relation), context)
        theorem = weakened(added(theorem, last), goal.relation)
        return telling(theorem, "by the hypothesis it is enough that")

    theorem = by_plans(prover, goal, context, [([goal.term - last.term], by_the_difference)])
    if theorem is None:
        raise Stuck(goal, context)
    return theorem


def _with_bounds_on_floors(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For the floor of a quotient: without its denominator, its bounds can be rounded."""
    floors = [
        x
        for x in goal.term.generators
        if x.head is Head.FLOOR and closed_atoms(x.args[0], Head.INV)
    ]
    rows = [axiom(row, *x.args) for x in floors for row in (axioms.floor_below, axioms.floor_above)]
    theorem = context.knowing(*rows).holds(goal.fact) if rows else None
    return told_plainly(theorem, goal, ", by the bounds on a floor") if theorem else None


def _with_waves(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For sines and cosines, whose signs the guide's points would not show."""
    has_waves = closed_atoms(goal.term, Head.SIN, Head.COS)
    return algebraic.by_products(prover, goal, context) if has_waves else None


def _by_squaring_numbers(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a square root beside no other function, which would be squared along with it."""
    return None if has_functions(goal) else algebraic.by_squaring(prover, goal, context)


def _by_squaring_functions(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For any other square root."""
    return algebraic.by_squaring(prover, goal, context) if has_functions(goal) else None


def _with_its_branches(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For an `if` on a function of n: the hypothesis of an induction must cover both branches."""
    tests = [y for x in closed_atoms(goal.term, *IFS) for y in x.args[0].generators]
    is_open = any(is_hard(x) and x.head is not Head.FLOOR for x in tests) and not prover.depth
    return growth.by_induction_on_a_bound(prover, goal, context) if is_open else None


def _on_zeros(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a power whose base may be 0, or a function that is known only where it is positive."""
    atoms = closed_atoms(goal.everything, Head.POW, Head.FIBONACCI)
    bases = [x.args[0] for x in atoms if context.holds(nonnegative(x.args[0]))]
    return on_any(prover, goal, context, map(zero, bases))


def _from_a_higher_degree(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a linear bound that a hypothesis of higher degree implies, as x^2 < 4 does x < 2."""
    if any(sum(e for _, e in monomial) > 1 for monomial in goal.term.numerators):
        return None
    denial = assume(goal.fact.negation)
    for row in context.inequalities.values():
        powers = {x for monomial in row.term.numerators for x, e in monomial if e > 1}
        if powers.isdisjoint(goal.term.generators):
            continue
        try:
            opposite = Goal(-row.term, relation=row.fact.negation.relation)
            inside = context.assuming(denial.fact)
            found = inside.holds(opposite.fact) or algebraic.by_coefficients(
                prover, opposite, inside
            )
            absurd = found and added(found, row)
        except Absurd as error:
            absurd = error.theorem
        if absurd:
            return telling(
                telling(refuted(denial.fact, absurd)), "{} contradicts {}.", denial.fact, row.fact
            )
    return None


ON_ORDERS: tuple[Tactic, ...] = (
    _with_its_branches,
    _by_writing_out,
    plain.on_branches,
    plain.by_last_factors,
    _by_factorials,
    algebraic.without_denominators,
    _with_bounds_on_floors,
    algebraic.by_coefficients,
    algebraic.on_values,
    _with_waves,
    algebraic.by_factors,
    algebraic.by_given,
    _without_the_given,
    _by_squaring_numbers,
    estimates.by_exponentiating,
    estimates.by_logarithms,
    estimates.by_estimates,
    algebraic.by_completing_a_square,
    algebraic.by_products,
    _from_a_higher_degree,
    algebraic.on_ranges,
    sums.by_closed_forms,
    sums.term_by_term,
    growth.before_induction,
    growth.by_induction_on_a_bound,
    sums.by_closed_products,
    _by_squaring_functions,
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
    if goal.fact.truth is False or not is_likely(context, goal.term):
        raise Stuck(goal, context)
    try:
        for tactic in ON_ORDERS:
            if theorem := tactic(prover, goal, context):
                return theorem
        raise Stuck(goal, context)
    except Stuck:
        if theorem := sums.by_its_limit(prover, goal, context):
            return theorem
        raise


ON_RELATIONS: tuple[Tactic, ...] = (
    TACTICS[0],
    sums.by_real_factors,
    by_congruences,
    _by_a_sign,
    _on_orders,
    *TACTICS[1:],
)

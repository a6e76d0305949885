"""Induction from n to n + 1 on any facts, and the laws by which a term moves along with n."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from .._algebra.equations import UNCHANGED, at, chain, fact_at, instantiated, no_step_down
from .._algebra.factors import closed_atoms, slope
from .._algebra.ifs import all_at_once, joined, parted
from .._context.signs import lower_bounds
from .._context.splits import Split, on_first
from .._deduction.goals import Goal, Stuck, telling
from .._deduction.prover import Prover
from .._induction.recurrences import without_sums
from .._kernel import axioms
from .._kernel.facts import Fact, Relation, nonnegative, nonzero, zero
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term
from .._kernel.rules import (
    Theorem,
    assume,
    axiom,
    between,
    combine,
    cut,
    induction,
    residues,
    substitute,
)
from .._kernel.terms import apply, inv, variable
from .._telescoping import zeilberger
from .._telescoping.operators import Recurrence
from .._theories.context import Context
from .._theories.sums import outer_sums
from .._theories.waves import identity
from .orders import lemma

InductionStep = Callable[[Context, Term, list[Theorem]], Sequence[Theorem]]


def by_steps(
    context: Context,
    j: Term,
    facts: Sequence[Fact],
    base: Term,
    end: Term,
    starts: Sequence[Theorem],
    step: InductionStep,
) -> list[Theorem]:
    """These facts on j at the end, from the same at the base. The step goes from j to j + 1."""
    k, whole = variable(Head.INTEGER), all_at_once(facts)
    inside = context.assuming(*[fact_at(x, k, j + 1) for x in between(k, base, end)])
    up = instantiated(joined(step(inside, j, parted(assume(whole), facts))), j, k - 1)
    direction = context.holds(nonnegative(end - base))
    if direction is None:
        raise Stuck(Goal(end, base, Relation.NONNEGATIVE), context)
    down = no_step_down(direction, k, base, end, fact_at(whole, j, k - 1))
    theorem = induction(fact_at(whole, j, k), k, base, end, cut(joined(starts), starts), up, down)
    return parted(theorem, [fact_at(x, j, end) for x in facts])


def starts_of(context: Context, n: Atom) -> list[Term]:
    """The bounds from which an induction may start. It has none if n has only one value."""
    bounds = lower_bounds(context, n)[:2]
    known = [as_term(c) for c in (1, 0) if context.holds(nonnegative(n.term - c))][:1]
    return [x for x in bounds or known if not context.holds(nonnegative(x - n.term))]


def from_zero(context: Context, n: Atom) -> Split | None:
    """For an integer with no lower bound: cases on its sign, and then a name for -n."""
    if starts_of(context, n) or context.holds(nonnegative(n.term)):
        return None
    v = variable(Head.INTEGER)
    mirror = partial(context.solving, n, assume(zero(-n.term - v)))
    return on_first(context, [nonnegative(n.term)]) or Split(
        [mirror], partial(residues, -n.term, v)
    )


def recurrences_in(term: Term, n: Atom) -> dict[Atom, Recurrence] | None:
    """One for each sum whose term holds n, if Zeilberger's algorithm finds them all."""
    found = {}
    for whole in outer_sums(term):
        if n in whole.args[0].atoms:
            is_regular = all(slope(end, n) is not None for end in whole.args[1:])
            if not (is_regular and (law := zeilberger.recurrence(((ONE, whole),), n))):
                return None
            found[whole] = law
    return found


def by_earlier_sums(
    prover: Prover,
    context: Context,
    term: Term,
    n: Atom,
    j: Term,
    places: int,
    laws: Mapping[Atom, Recurrence],
) -> Theorem:
    """The rewrite of such sums at j + places and below, by those that are nearest to j."""
    rewrite = UNCHANGED
    for whole, law in laws.items():
        order = law.order
        for i in range(places, order - 1, -1):
            if (i, whole, j) not in context.memory:
                equation = telling(
                    without_sums(prover, context, n, j + i - order, ((ONE, whole),), law)
                )
                top, c = at(whole.term, n, j + i), at(law.coefficients[-1], n, j + i - order)
                unit = cut(axiom(axioms.inverse, c), [lemma(prover, context, nonzero(c))])
                context.memory[i, whole, j] = {
                    top.generators[0]: combine([(inv(c), equation), (-top, unit)])
                }
            rewrite = chain(rewrite, substitute(term - rewrite.term, context.memory[i, whole, j]))
    return rewrite


def by_addition_theorems(context: Context, term: Term, j: Term) -> Theorem:
    """The rewrite of each sine and cosine at j + 1, by those at j."""
    rewrites = {}
    for atom in closed_atoms(term, Head.SIN, Head.COS):
        (x,), before = atom.args, at(atom.args[0], j, j - 1)
        if j.generators[0] in x.atoms and j.generators[0] not in (x - before).atoms:
            (s, c), (t, d) = (
                [apply(head, y) for head in (Head.SIN, Head.COS)] for y in (before, x - before)
            )
            value = s * d + c * t if atom.head is Head.SIN else c * d - s * t
            if law := identity(context, atom.term - value):
                rewrites[atom] = law
    return substitute(term, rewrites)

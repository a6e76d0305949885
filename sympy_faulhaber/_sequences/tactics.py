"""The table of tactics for any claim. The first line of each tactic says when it applies."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from .._algebra.equations import restored
from .._algebra.factors import closed_atoms, variables
from .._context.cases import branch_tests
from .._context.remainders import on_floors
from .._context.splits import on_first
from .._deduction.goals import Goal, Stuck, telling
from .._deduction.prover import Method, Prover, Tactic
from .._kernel import axioms
from .._kernel.facts import Relation, nonnegative
from .._kernel.polynomials import IFS, NAMED, Atom, Head, total
from .._kernel.recursion import DEFINED
from .._kernel.rules import Theorem, axiom, cut, substitute
from .._numerics.guide import extent, is_likely, seems_zero
from .._relations.orders import functions_in
from .._relations.tactics import ON_RELATIONS
from .._size_limits import effort
from .._telescoping.shift_relations import general_step
from .._theories.context import Context
from .._theories.inverses import solved
from .._theories.levels import level
from .._theories.sequences import definitions_in, order, sequences_in, unfolded, unfoldings
from .._theories.sums import outer_sums
from .closed_forms import by_solving
from .definite_sums import relations
from .descent import by_own_calls, by_window
from .plain_sums import by_values, on_sums_of_sequences

_DEEPEST = 4
_MOST_HYPOTHESES = 3
_MOST_VALUES = 64
_SHARE = 0.3  # of the limit on work, for one induction


def _with_no_term(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For the demand that a term is 0 all over a range."""
    for atom in (x for x in goal.term.generators if x.head is Head.SOME):
        row = axiom(axioms.no_term, *atom.args)
        counts = [prover.prove(Goal(x.term), context) for x in row.hypotheses]
        return prover.by_rewriting(goal, context, {atom: cut(row, counts)})
    return None


def _on_guards(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a value of a sequence under an `if` on its index."""
    choices = [
        x
        for x in closed_atoms(goal.everything, *IFS)
        if definitions_in(x.term) and not definitions_in(x.args[0])
    ]
    tests = [y for x in choices[::-1] for y in branch_tests(x.term) if not definitions_in(y.term)]
    split = on_first(context, tests)
    return split and prover.by_cases(goal, split)


def _by_unfolding(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For values of a sequence that are some places apart."""
    return prover.by_rewriting(goal, context, unfoldings(context, goal.everything))


def _by_given_equations(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a hypothesis that is an equation. It gives the value of a function, if it can."""
    if not goal.given or goal.given[0].fact.relation is not Relation.ZERO:
        return None
    first, rest = goal.given[0], goal._replace(given=goal.given[1:])
    for atom in functions_in(first.term):
        if atom in rest.everything.atoms and (value := solved(context, first, atom)):
            shorter, rewrite = rest.rewritten({atom: value})
            return restored(telling(prover.prove(shorter, context), "by the hypothesis,"), rewrite)
    return prover.prove_in(rest, partial(context.knowing, first))


def _by_its_own_sum(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a sequence that its history defines, beside a sum of that history."""
    summed = [y for x in outer_sums(goal.term) for y in definitions_in(x.term)]
    for atom in sequences_in(goal.term) if goal.relation is Relation.ZERO else ():
        definition = DEFINED[atom.name]
        rewrite = (
            definition in summed
            and outer_sums(general_step(definition))
            and unfolded(context, atom)
        )
        if rewrite and not context.normal(goal.term - substitute(goal.term, {atom: rewrite}).term):
            return prover.by_rewriting(goal, context, {atom: rewrite})
    return None


def _on_few_values(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For an index that has only a few."""
    for n in (n for x in sequences_in(goal.term) for n in variables(x.args[0])):
        low, high = extent(context, n)
        if low is not None and high is not None and high - low < _MOST_VALUES:
            split = on_first(context, [nonnegative((low + high) // 2 - n.term)])
            return split and prover.by_cases(goal._replace(given=()), split)
    return None


def _where_a_point_fails(prover: Prover, goal: Goal, context: Context) -> None:
    """Give up on a lemma about sequences that is false at one of the guide's points."""
    test = seems_zero if goal.relation is Relation.ZERO else is_likely
    is_lemma = not goal.has_sides and any(x.head in NAMED for x in goal.term.atoms)
    if is_lemma and goal.relation is not Relation.NONZERO and not test(context, goal.term):
        raise Stuck(goal, context)


def _on_edges(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a triangle beside a power or a denominator, whose laws may fail left of its edge."""
    columns = [nonnegative(x.args[1]) for x in sequences_in(goal.term) if _is_triangle(x)]
    split = closed_atoms(goal.term, Head.INV, Head.POW) and on_first(context, columns)
    return prover.by_cases(goal, split) if split else None


def _is_triangle(atom: Atom) -> bool:
    return [x.generators[0].head for x in DEFINED[atom.name].variables[:2]] == [Head.INTEGER] * 2


def _on_levels(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For sums that end at different rounded logarithms."""
    ends = total(x.args[2] ** 2 for x in outer_sums(goal.term))
    levels = [x for x in closed_atoms(ends, Head.FLOOR) if level(context, x.args[0])]
    split = on_floors(context, levels) if levels[1:] or context.levels else None
    return split and prover.by_cases(goal, split)


def _by_solving_a_history(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For any other claim than an equation, on a sequence that its whole history defines."""
    applies = goal.relation is not Relation.ZERO and any(
        outer_sums(general_step(x)) for x in definitions_in(goal.term)
    )
    return by_solving(prover, goal, context) if applies else None


def _by_strong_induction(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a sequence at a variable index, outside any sum."""
    has_sums = any(definitions_in(x.term) for x in outer_sums(goal.term))
    if goal.given or has_sums or prover.depth >= _DEEPEST or goal.relation is Relation.NONZERO:
        return None
    for method in _inductions(prover, goal, context):
        with prover.deeper(), suppress(Stuck), effort(_SHARE):
            return method()
    return None


def _inductions(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    atoms = [x for x in sequences_in(goal.term) if variables(x.args[0])]
    is_coupled = any(DEFINED[x.name].system[1:] for x in atoms)
    lags = [order(DEFINED[x.name]) for x in atoms]
    is_hidden = any(x.head is Head.FLOOR and definitions_in(x.term) for x in goal.term.generators)
    if is_hidden and None not in lags:
        return  # a congruence has its own methods
    if atoms and not is_coupled and (None in lags or not atoms[1:] or atoms[0].args[1:]):
        yield partial(by_own_calls, prover, goal, context, max(atoms, key=lambda x: x.args[0]))
    for n in (
        dict.fromkeys(n for x in atoms for n in variables(x.args[0])) if None not in lags else ()
    ):
        for count in range(1 + (len(atoms) == 1 and not is_coupled), _MOST_HYPOTHESES + 1):
            yield partial(by_window, prover, goal, context, n, count)


def _by_telescoping(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a sum over a triangle, or one that equals an entry of it."""
    is_definite = any(
        not x.args[0].atoms.isdisjoint(variables(x.args[2])) for x in outer_sums(goal.term)
    )
    applies = is_definite and definitions_in(goal.term)
    return prover.by_any(goal, context, [relations]) if applies else None


ALL_TACTICS: tuple[Tactic, ...] = (
    ON_RELATIONS[0],
    _on_guards,
    _with_no_term,
    _by_unfolding,
    _by_given_equations,
    _on_few_values,
    _by_its_own_sum,
    _where_a_point_fails,
    by_values,
    _on_edges,
    _on_levels,
    on_sums_of_sequences,
    _by_telescoping,
    _by_solving_a_history,
    _by_strong_induction,
    by_solving,
    *ON_RELATIONS[1:],
)

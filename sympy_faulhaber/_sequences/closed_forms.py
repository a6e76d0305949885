"""Replace a sequence by the closed form that the solvers guess, once that is proved."""

from contextlib import suppress
from functools import partial

from .._algebra.equations import at
from .._deduction.goals import Goal, Stuck, telling
from .._deduction.prover import Prover
from .._kernel.facts import nonnegative
from .._kernel.polynomials import Atom, Head
from .._kernel.recursion import DEFINED
from .._kernel.rules import Theorem
from .._kernel.terms import apply, if_zero, variable
from .._solvers.recurrences import solutions
from .._telescoping.constant_coefficients import Roots
from .._telescoping.forms import Foreign
from .._theories.context import Absurd, Context
from .._theories.sums import outer_sums
from .invariants import law_at


def by_solving(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a sequence with a closed form; or a column of a triangle, by its number."""
    for atom in () if goal.given else sorted(x for x in goal.term.atoms if x.head is Head.DEFINED):
        others, n = atom.args[1:], variable(Head.INTEGER)
        is_column = not isinstance(DEFINED[atom.name].member.label, str) or not any(
            x.generators for x in others
        )
        key = by_solving, atom.name, others
        if not is_column or key in prover.tried or any(x.reach for x in others):
            continue
        prover.tried.add(key)
        with suppress(Foreign, Stuck, Absurd):
            call = apply(Head.DEFINED, n, *others, name=atom.name).generators[0]
            lemma = _closed(prover, context, call)
            law = partial(law_at, call.args, telling(lemma), free=1)
            theorem = prover.prove(goal, context.with_law(atom.name, "value", law))
            prover.tried.remove(key)
            return telling(
                theorem, "by its recurrence {} = {}, and so", call.term, call.term - lemma.term
            )
    return None


def _closed(prover: Prover, context: Context, call: Atom) -> Theorem:
    n, low = call.args[0], DEFINED[call.name].member.low
    roots: Roots = {}
    (formula, start, tests), *_ = solutions(context, call, roots)
    if tests or roots or outer_sums(formula):
        raise Foreign
    for i in range(low, start):
        if context.normal(at(call.term - formula, n, i)):
            formula = if_zero(n - i, context.normal(at(call.term, n, i)), formula)
    return prover.prove(Goal(call.term, formula), context.assuming(nonnegative(n - low)))

"""Use the expansion of a Bernoulli polynomial on a sum that holds it."""

from collections.abc import Iterator
from functools import partial

from .._algebra.equations import restored
from .._context.splits import on_first
from .._deduction.goals import Goal, Stuck, telling
from .._deduction.prover import Method, Prover
from .._kernel.facts import zero
from .._kernel.polynomials import Atom, Head
from .._kernel.rules import Theorem
from .._telescoping.bernoulli import (
    BernoulliExpansion,
    expansion,
    with_odd_terms,
    without_expansion,
)
from .._theories.context import Context
from .._theories.sums import outer_sums


def by_expansions(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """That method, for each sum in which the solvers see an expansion."""
    for whole in outer_sums(goal.term):
        if step := with_odd_terms(whole):
            yield partial(_by_all_terms, prover, goal, context, whole, step)
        elif found := expansion(context, whole):
            poles = [atom.args[0] for atom in found.y.generators if atom.head is Head.INV]
            if split := on_first(context, map(zero, poles)):
                yield partial(prover.by_cases, goal, split, is_progress=True)
            else:
                yield partial(_by_expansion, prover, goal, context, whole, found)


def _by_all_terms(
    prover: Prover, goal: Goal, context: Context, whole: Atom, step: Theorem
) -> Theorem:
    other, rewrite = goal.rewritten({whole: step})
    theorem = prover.prove_further(other, context)
    words = "with the terms of odd index, whose Bernoulli numbers are 0,"
    return telling(restored(theorem, rewrite), words)


def _by_expansion(
    prover: Prover, goal: Goal, context: Context, whole: Atom, found: BernoulliExpansion
) -> Theorem:
    step = without_expansion(prover, context, whole, found)
    if step is None:
        raise Stuck(goal, context)
    words = "a sum is the expansion of Bernoulli's polynomial of degree {} at {} by powers of {}."
    lemma = telling(step, words, found.m, found.x + found.y, found.y)
    return prover.with_lemmas(goal, context, {whole: lemma}, "first close the sum.")

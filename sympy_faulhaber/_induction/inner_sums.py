"""Close a binomial sum that stands in the summand of another, or beside another."""

from collections.abc import Iterator
from functools import partial

from .._deduction.goals import Goal, stating
from .._deduction.prover import Method, Prover
from .._kernel.polynomials import ONE, Atom, Head, Term
from .._kernel.rules import Theorem, substitute
from .._kernel.terms import instance
from .._solvers.hypergeometric import by_telescopers
from .._theories import sums
from .._theories.context import Context
from .._theories.sums import outer_sums


def by_inner_sums(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """That method, for each inner sum whose closed form the solvers find."""
    for whole in outer_sums(goal.term):
        if not any(x.head is Head.SUM for x in whole.args[0].generators):
            continue
        k, inside, direction = sums.within(context, whole)
        for inner in outer_sums(instance(whole.args[0], k)) if direction else ():
            heads = {x.head for x in inner.args[0].generators if x.reach}
            is_binomial = not heads.isdisjoint((Head.BINOMIAL, Head.RGAMMA))
            value = by_telescopers(inside, inner) if is_binomial else None
            if value is not None and not outer_sums(value):
                yield partial(_by_inner_sum, prover, goal, context, whole, inner, value)


def _by_inner_sum(
    prover: Prover, goal: Goal, context: Context, whole: Atom, inner: Atom, value: Term
) -> Theorem:
    k, inside, direction = sums.within(context, whole)
    lemma = stating(prover.prove(Goal(inner.term, value), inside), inner.term, "{} = {},")
    summand = substitute(instance(whole.args[0], k), {inner: lemma})
    rewrites = {whole: sums.under_one_sign([(ONE, whole)], k, summand, direction)}
    return prover.with_lemmas(goal, context, rewrites, "first close the inner sum.")


def one_by_one(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """The same for the first of several sums, which spares them a common recurrence."""
    totals = outer_sums(goal.term)
    if len(totals) > 1 and any(x.head is Head.BINOMIAL for x in totals[0].args[0].generators):
        value = by_telescopers(context, totals[0])
        if value is not None and not outer_sums(value):
            yield partial(_by_one_sum, prover, goal, context, totals[0], value)


def _by_one_sum(prover: Prover, goal: Goal, context: Context, whole: Atom, value: Term) -> Theorem:
    lemma = stating(prover.prove(Goal(whole.term, value), context), whole.term, "{} = {},")
    return prover.with_lemmas(goal, context, {whole: lemma}, "first close one sum.")

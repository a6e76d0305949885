"""Close a binomial sum that stands in the summand of another, or beside another."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

from .._kernel.polynomials import ONE, Atom, Head, Term
from .._kernel.rules import substitute
from .._kernel.terms import instance
from . import sums
from .context import Context
from .equations import chain
from .goals import Goal, Outline, Result
from .induction import Method, outer_sums
from .shifts import Rewrites

if TYPE_CHECKING:
    from .prover import Prover


def by_inner_sums(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """That method, for each inner sum whose closed form the solvers find."""
    for whole in outer_sums(goal.term):
        if not any(x.head is Head.SUM for x in whole.args[0].generators):
            continue
        k, inside, direction = sums.within(context, whole)
        for inner in outer_sums(instance(whole.args[0], k)) if direction else ():
            heads = {x.head for x in inner.args[0].generators if x.reach}
            is_binomial = not heads.isdisjoint((Head.BINOMIAL, Head.RGAMMA))
            value = prover.solvers.closed_form(inside, inner) if is_binomial else None
            if value is not None and not outer_sums(value):
                yield partial(_by_inner_sum, prover, goal, context, whole, inner, value)


def _by_inner_sum(
    prover: Prover, goal: Goal, context: Context, whole: Atom, inner: Atom, value: Term
) -> Result:
    k, inside, direction = sums.within(context, whole)
    lemma = prover.prove(Goal(inner.term, value), inside)
    summand = substitute(instance(whole.args[0], k), {inner: lemma.theorem})
    rewrites = {whole: sums.merged([(ONE, whole)], k, summand, direction)}
    return _with_lemma(prover, goal, context, rewrites, lemma, inner, "the inner sum")


def one_by_one(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """The same for the first of several sums, which spares them a common recurrence."""
    totals = outer_sums(goal.term)
    if len(totals) > 1 and any(x.head is Head.BINOMIAL for x in totals[0].args[0].generators):
        value = prover.solvers.closed_form(context, totals[0])
        if value is not None and not outer_sums(value):
            yield partial(_by_one_sum, prover, goal, context, totals[0], value)


def _by_one_sum(prover: Prover, goal: Goal, context: Context, whole: Atom, value: Term) -> Result:
    lemma = prover.prove(Goal(whole.term, value), context)
    return _with_lemma(prover, goal, context, {whole: lemma.theorem}, lemma, whole, "one sum")


def _with_lemma(
    prover: Prover,
    goal: Goal,
    context: Context,
    rewrites: Rewrites,
    lemma: Result,
    closed: Atom,
    name: str,
) -> Result:
    shorter, rewrite = goal.rewritten(rewrites)
    rest = prover.prove_further(shorter, context)
    value = closed.term - lemma.theorem.term
    parts = [
        lemma.outline and lemma.outline.after("{} = {},", closed.term, value),
        rest.outline and rest.outline.after("with that,"),
    ]
    outline = Outline(f"first close {name}.", (), tuple(filter(None, parts)))
    return Result(chain(rewrite, rest.theorem), outline)

"""Close a binomial sum that stands in the summand of another."""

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
    shorter, rewrite = goal.rewritten({whole: sums.merged([(ONE, whole)], k, summand, direction)})
    rest = prover.prove_further(shorter, context)
    parts = [
        lemma.outline and lemma.outline.after("{} = {},", inner.term, value),
        rest.outline and rest.outline.after("with that,"),
    ]
    outline = Outline("first close the inner sum.", (), tuple(filter(None, parts)))
    return Result(chain(rewrite, rest.theorem), outline)

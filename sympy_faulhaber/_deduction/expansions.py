"""Use the expansion of a Bernoulli polynomial on a sum that holds it."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from .._kernel import axioms
from .._kernel.facts import zero
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term
from .._kernel.rules import Theorem
from .._kernel.terms import INDEX, as_atom, as_integer, hurwitz, instance
from . import sums
from .context import Context
from .equations import at, backwards, chain, times
from .factors import linear, slope
from .goals import Goal, Outline, Result, Stuck
from .induction import Method, outer_sums
from .splits import on_first

if TYPE_CHECKING:
    from .prover import Prover

_FEW_TERMS = 6


class Expansion(NamedTuple):
    """The part of a summand with this Z is c times a term of the expansion of B(m, x + y)."""

    atom: Atom
    k: Term
    m: Term
    x: Term
    y: Term
    c: Term


def without_expansion(
    prover: Prover, context: Context, whole: Atom, found: Expansion
) -> Theorem | None:
    """The rewrite from the sum to a polynomial, a few terms, and a sum without that Z."""
    law = context.axiom(axioms.bernoulli_expansion, found.m, found.x, found.y)
    if law is None:
        return None
    (standard,) = (x for x in law.term.generators if x.head is Head.SUM)
    p, k = found.atom.args[0], found.k
    sign = int(slope(p, k.generators[0]) or 1)
    renamed = sums.reindexed(standard, sign, (k * sign - p - 1) * sign)
    other = as_atom(as_term(standard) - renamed.term)
    steps = [as_integer(whole.args[i] - other.args[i]) for i in (1, 2)] if other else [None]
    lower, upper = [*[x for x in steps if x is not None and abs(x) <= _FEW_TERMS], None, None][:2]
    if other is None or lower is None or upper is None:
        return None
    aligned = chain(renamed, sums.moved(other, lower, upper))
    other = Atom(other.head, (other.args[0], *whole.args[1:]))
    j, inside, direction = sums.within(context, whole)
    own = instance(whole.args[0], j)
    part = linear(instance(whole.args[0], k), found.atom)
    rest = at(part[1], k, j) if part else own
    proof = prover.prove(Goal(own - rest, found.c * instance(other.args[0], j)), inside).theorem
    joined = sums.merged([(ONE, whole), (-found.c, other)], j, proof, direction)
    return chain(joined, times(found.c, chain(law, backwards(aligned))))


def by_expansions(prover: Prover, goal: Goal, context: Context) -> Iterator[Method]:
    """That method, for each sum in which the solvers see an expansion."""
    for whole in outer_sums(goal.term):
        if step := with_odd_terms(whole):
            yield partial(_by_all_terms, prover, goal, context, whole, step)
        elif found := prover.solvers.expansion(context, whole):
            poles = [atom.args[0] for atom in found.y.generators if atom.head is Head.INV]
            if split := on_first(context, map(zero, poles)):
                yield partial(prover.by_cases, goal, split, is_progress=True)
            else:
                yield partial(_by_expansion, prover, goal, context, whole, found)


def with_odd_terms(whole: Atom) -> Theorem | None:
    """The rewrite from a sum over the Bernoulli numbers of even index to one over all."""
    is_even = hurwitz(2 * INDEX.term - 1, 1).atoms <= whole.args[0].atoms
    return sums.interleaved(whole) if is_even else None


def _by_all_terms(
    prover: Prover, goal: Goal, context: Context, whole: Atom, step: Theorem
) -> Result:
    other, rewrite = goal.rewritten({whole: step})
    theorem, outline = prover.prove_further(other, context)
    words = "with the terms of odd index, whose Bernoulli numbers are 0,"
    return Result(chain(rewrite, theorem), outline and outline.after(words))


def _by_expansion(
    prover: Prover, goal: Goal, context: Context, whole: Atom, found: Expansion
) -> Result:
    step = without_expansion(prover, context, whole, found)
    if step is None:
        raise Stuck(goal, context)
    shorter, rewrite = goal.rewritten({whole: step})
    theorem, outline = prover.prove_further(shorter, context)
    words = "a sum is the expansion of Bernoulli's polynomial of degree {} at {} by powers of {}."
    parts = tuple(filter(None, [outline and outline.after("with that,")]))
    return Result(
        chain(rewrite, theorem), Outline(words, (found.m, found.x + found.y, found.y), parts)
    )

"""Sums that are the expansion of a Bernoulli polynomial, B(m, x + y) by powers of y."""

from typing import NamedTuple

from .._algebra.equations import at, backwards, chain, times
from .._algebra.factors import closed_atoms, linear, slope
from .._algebra.ratios import Ratio
from .._deduction.goals import Goal, telling
from .._deduction.prover import Prover
from .._kernel import axioms
from .._kernel.axioms import HALF
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term
from .._kernel.rules import Theorem
from .._kernel.terms import INDEX, as_atom, as_integer, hurwitz, instance, sort_of, variable
from .._theories import sums
from .._theories.context import Context
from .absorption import term_of
from .forms import Foreign, Reader, shift_quotient

_FEW_TERMS = 6


class BernoulliExpansion(NamedTuple):
    """The part of a summand with this Z is c times a term of the expansion of B(m, x + y)."""

    atom: Atom
    k: Term
    m: Term
    x: Term
    y: Term
    c: Term


def without_expansion(
    prover: Prover, context: Context, whole: Atom, found: BernoulliExpansion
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
    proof = telling(prover.prove(Goal(own - rest, found.c * instance(other.args[0], j)), inside))
    joined = sums.under_one_sign([(ONE, whole), (-found.c, other)], j, proof, direction)
    return chain(joined, times(found.c, chain(law, backwards(aligned))))


def with_odd_terms(whole: Atom) -> Theorem | None:
    """From a sum over Bernoulli's or Euler's numbers of even index to one over all."""
    numbers = hurwitz(2 * INDEX.term - 1, 1), hurwitz(2 * INDEX.term, HALF * HALF)
    is_even = any(x.atoms <= whole.args[0].atoms for x in numbers)
    return sums.interleaved(whole) if is_even else None


def expansion(context: Context, whole: Atom) -> BernoulliExpansion | None:
    """The expansion that one Z of the summand belongs to, with the index in its exponent."""
    k = variable(Head.INTEGER)
    (index,), summand = k.generators, instance(whole.args[0], k)
    for atom in closed_atoms(summand, Head.HURWITZ):
        p, x = atom.args
        sign, parts = slope(p, index), linear(summand, atom)
        if sign not in (1, -1) or index in x.atoms or not parts:
            continue
        # In terms of j = p + 1, the coefficient must be c j C(m, j) y^(m - j).
        weight = at(parts[0], k, (k - 1 - p + k * sign) * sign)
        try:
            form = Reader([index]).read(weight)
            (((h, sequences), ratio),) = form.items() if len(form) == 1 else [((ONE, k), Ratio(1))]
            ratio = ratio.factored()
            step = (
                shift_quotient(h, index) * ratio.shifted(index, 1) * ratio**-1 * Ratio(k).factored()
            )
        except Foreign:
            continue
        moving = [(f, e) for f, e in step.powers.items() if index in f.generators]
        if sequences != ONE or len(moving) != 1 or moving[0][1] != 1:
            continue
        factor, a = moving[0][0], slope(moving[0][0], index)
        m = k - factor * (1 / a) if a else None
        if m is not None and sort_of(m) is Head.INTEGER:
            y = (step**-1 * Ratio(m - k).factored()).term
            # At j = m the expansion's coefficient is m.
            c = term_of({(h, ONE): ratio * Ratio(k) ** -1}, index)
            return BernoulliExpansion(atom, k, m, x, y, context.normal(at(c, k, m)))
    return None

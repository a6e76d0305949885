"""Factorials and binomial coefficients, through R = 1/Gamma."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .._kernel import axioms
from .._kernel.axioms import Axiom
from .._kernel.facts import nonnegative, positive
from .._kernel.polynomials import Atom, Head, Term
from .._kernel.rules import Theorem, axiom, combine
from .._kernel.terms import as_atom, as_integer, inv, rgamma, sort_of
from .equations import backwards, chain
from .factors import closed_atoms
from .inverses import solved

if TYPE_CHECKING:
    from .context import Context

_MOST_FACTORS = 400
_FEW = 12


def reciprocal_gamma(context: Context, atom: Atom) -> Theorem | None:
    """R is 0 at the poles of Gamma."""
    return context.axiom(axioms.gamma_pole, *atom.args)


def at_a_half_integer(context: Context, atom: Atom) -> Theorem | None:
    """R(x) for an odd 2x > 0 is a rational multiple of 1/sqrt(pi), by duplication."""
    x = atom.args[0].number
    if x is None or x.denominator != 2 or abs(x) > _MOST_FACTORS:
        return None
    if x < 0:
        return axiom(axioms.gamma_recurrence, x)
    return solved(context, axiom(axioms.gamma_duplication, x), atom)


def binomial_rule(context: Context, atom: Atom) -> Theorem | None:
    """A coefficient is a polynomial for a natural numeral below, and 0 for a negative integer."""
    x, k = atom.args
    if as_integer(k) in range(_MOST_FACTORS):
        return axiom(axioms.binomial_product, x, k)
    if vanishes := context.axiom(axioms.negative_lower_index, x, k):
        return vanishes
    if as_integer(-x - 1) in range(_FEW) and context.holds(nonnegative(k)):
        return context.axiom(axioms.upper_negation, x, k)
    is_whole = sort_of(x - k) is Head.INTEGER
    if is_whole and (as_integer(x - k) in range(_FEW) or context.holds(positive(k - x))):
        return _near_the_top(context, x, k)
    return None


def _near_the_top(context: Context, x: Term, k: Term) -> Theorem | None:
    """C(x, k) = C(x, x - k), which is then a polynomial or 0."""
    ours = context.axiom(axioms.binomial_by_gamma, x, k)
    mirror = context.axiom(axioms.binomial_by_gamma, x, x - k)
    return ours and mirror and chain(ours, backwards(mirror))


def lowered(context: Context, atom: Atom, row: Axiom) -> Theorem | None:
    """The rewrite by an axiom on k C(x, k), if k is not 0."""
    k = atom.args[1]
    law, unit = context.axiom(row, *atom.args), context.axiom(axioms.inverse, k)
    return law and unit and combine([(inv(k), law), (-atom.term, unit)])


def by_gamma(context: Context, atom: Atom) -> Theorem | None:
    """A coefficient as a quotient of factorials, after negating its upper index if need be."""
    x, k = atom.args
    if rewrite := context.axiom(axioms.binomial_by_gamma, x, k):
        return rewrite
    is_negative = context.holds(positive(-x)) and context.holds(nonnegative(k))
    # Where the hypotheses contradict each other unseen, the new upper index may be negative too.
    if is_negative and not context.holds(positive(x + 1 - k)):
        return context.axiom(axioms.upper_negation, x, k)
    return None


def by_factorials(context: Context, term: Term) -> dict[Atom, Theorem]:
    """That rewrite, for each binomial coefficient that needs no case for it."""
    steps = {x: by_gamma(context, x) for x in closed_atoms(term, Head.BINOMIAL)}
    return {x: step for x, step in steps.items() if step}


def cancelling(context: Context, term: Term) -> dict[Atom, Theorem]:
    """The same for each C(x, k) beside k! (x - k)!, which would hide a pole in a certificate."""
    steps = {
        atom: by_gamma(context, atom)
        for atom in term.generators
        if atom.head is Head.BINOMIAL
        for x, k in [atom.args]
        if all(as_atom(inv(rgamma(y + 1))) in term.generators for y in (k, x - k))
    }
    return {x: step for x, step in steps.items() if step}

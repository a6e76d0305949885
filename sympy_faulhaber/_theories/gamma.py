"""Factorials and binomial coefficients, through R = 1/Gamma."""

import math
from fractions import Fraction
from typing import Any

import sympy

from .._algebra.equations import backwards, chain, nonzero_factor, times
from .._algebra.factors import closed_atoms, quotient
from .._functions.intervals import Interval, moderate
from .._kernel import axioms
from .._kernel.axioms import Axiom
from .._kernel.budget import spend
from .._kernel.facts import nonnegative, nonzero, positive
from .._kernel.polynomials import Atom, Head, Term
from .._kernel.rules import Theorem, axiom, combine, convert
from .._kernel.terms import as_atom, as_integer, binomial, inv, rgamma, sort_of
from .._size_limits import require
from .context import Context
from .inverses import solved
from .theory import Number, Rewrites, Shifted, Theory

_MOST_FACTORS = 400
_FEW = 12
FARTHEST_FACTORIAL = 100
_LOWEST_ENCLOSED = 200  # below 0, mpmath recurses once for each unit


def _at_a_half_integer(context: Context, atom: Atom) -> Theorem | None:
    """R(x) for an odd 2x > 0 is a rational multiple of 1/sqrt(pi), by duplication."""
    x = atom.args[0].number
    if x is None or x.denominator != 2 or abs(x) > _MOST_FACTORS:
        return None
    if x < 0:
        return axiom(axioms.gamma_recurrence, x)
    return solved(context, axiom(axioms.gamma_duplication, x), atom)


def _binomial_rule(context: Context, atom: Atom) -> Theorem | None:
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


def one_step_down(context: Context, atom: Atom, row: Axiom) -> Theorem | None:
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


def _raised(family: Shifted) -> Rewrites:
    (_, lowest), (distance, _), *_ = family
    is_near = distance <= FARTHEST_FACTORIAL
    return {lowest: axiom(axioms.gamma_recurrence, *lowest.args)} if is_near else {}


def _lowered_logarithm(family: Shifted) -> Rewrites:
    distance, highest = family[-1]
    is_near = distance <= FARTHEST_FACTORIAL
    return {highest: axiom(axioms.log_gamma_recurrence, highest.args[0] - 1)} if is_near else {}


def _duplication(atom: Atom, m: int) -> Theorem | None:
    return None if m % 2 else axiom(axioms.gamma_duplication, atom.args[0] * Fraction(1, 2))


def _of_zero(context: Context, term: Term, atom: Atom) -> Theorem | None:
    """k C(0, k) = 0."""
    x, k = atom.args
    multiple = quotient(term, k * atom.term) if k and not x else None
    relation = context.axiom(axioms.absorption, x, k) if multiple else None
    return times(multiple, relation) if multiple and relation else None


def _off_the_poles(context: Context, atom: Atom) -> Theorem | None:
    on_the_right = context.axiom(axioms.gamma_on_the_right, *atom.args)
    return on_the_right or context.axiom(axioms.gamma_off_the_integers, *atom.args)


def _nonzero_binomial(context: Context, atom: Atom) -> Theorem | None:
    """As a quotient of factorials, or as a multiple of the one before it."""
    x, k = atom.args
    for row, top in ((axioms.absorption, x - 1), (axioms.last_factor_of_binomial, x)):
        law = context.axiom(row, x, k) if binomial(top, k - 1) in context.nonzeros else None
        if law and (multiple := context.holds(nonzero(k * atom.term - law.term))):
            return nonzero_factor(atom.term, k, convert(multiple, law))
    rewrite = context.axiom(axioms.binomial_by_gamma, x, k)
    theorem = rewrite and context.holds(nonzero(atom.term - rewrite.term))
    return convert(theorem, rewrite) if rewrite and theorem else None


def _reciprocal_factorial(x: Number) -> Number | None:
    if x.denominator > 1:
        return None
    require("terms", int(x) * 4, "the size of a factorial")
    spend(max(int(x), 0) ** 2 // 10_000)
    return Fraction(1, math.factorial(int(x) - 1)) if x > 0 else 0


def _binomial(x: Number, k: int) -> Number:
    if x.denominator == 1 and x >= 0:
        k = min(k, int(x) - k)
    if k < 0:
        return 0
    require("terms", 10 * k, "the size of a binomial coefficient")
    spend(k + k * k // 200)
    falling = math.prod(x.numerator - j * x.denominator for j in range(k))
    return Fraction(falling, x.denominator**k * math.factorial(k))


def _binomial_enclosure(iv: Any, x: Interval, k: Interval) -> Interval:
    args = [moderate(y + 1) for y in (x, k, x - k)]
    if not all(y.imag == 0 and y.real.a > 0 for y in args):
        return None
    return iv.gamma(args[0]) * iv.rgamma(args[1]) * iv.rgamma(args[2])


FUNCTIONS = {
    Head.BINOMIAL: Theory(
        step=_binomial_rule,
        reduction=_of_zero,
        expansions=[by_gamma],
        nonzero=_nonzero_binomial,
        value=lambda x, k: _binomial(x, int(k)) if k.denominator == 1 else None,
        enclosure=_binomial_enclosure,
        function=sympy.binomial,
    ),
    Head.RGAMMA: Theory(
        step=lambda context, atom: context.axiom(axioms.gamma_pole, *atom.args),
        expansions=[_at_a_half_integer],
        shifts=_raised,
        multiplication=_duplication,
        bounds=lambda context, atom: [context.axiom(axioms.positive_gamma, *atom.args)],
        nonzero=_off_the_poles,
        value=_reciprocal_factorial,
        enclosure=lambda iv, x: iv.rgamma(moderate(x)) if x.real.a > -_LOWEST_ENCLOSED else None,
    ),
    Head.CATALAN: Theory(function=sympy.catalan),
    Head.UPPER_GAMMA: Theory(function=sympy.uppergamma),
    Head.LOG_GAMMA: Theory(
        step=lambda context, atom: context.axiom(axioms.log_gamma_on_the_right, *atom.args),
        shifts=_lowered_logarithm,
        enclosure=lambda iv, x: (
            iv.loggamma(moderate(x.real)) if x.imag == 0 and x.real.a > 0 else None
        ),
        function=sympy.loggamma,
    ),
}

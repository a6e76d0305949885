"""Rewrite a term from the inside out, by the rule for each kind of atom."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from .._kernel import axioms
from .._kernel.budget import spend
from .._kernel.polynomials import BINDERS, SORTS, Atom, Head, Term, as_term
from .._kernel.rules import Theorem, congruence, cut, substitute
from .._kernel.terms import inv
from . import floors, gamma, hurwitz, inverses, powers, sums
from .branches import IFS, condition, outcomes
from .equations import UNCHANGED, chain, times
from .factors import quotient, variables

if TYPE_CHECKING:
    from .context import Context


def simplify(context: Context, term: Term) -> Theorem:
    """The rewrite from a term to its normal form."""
    if all(atom.head in SORTS and atom not in context.values for atom in term.generators):
        return UNCHANGED
    if term not in context.rewrites:
        spend(15)
        context.rewrites[term] = UNCHANGED  # this cuts a cycle of rules
        changes = {atom: x for atom in term.generators if (x := _atom(context, atom)).term}
        rewrite = substitute(term, changes) if changes else UNCHANGED
        rewrite = chain(rewrite, _cancelled(context, term - rewrite.term))
        context.rewrites[term] = rewrite
    return context.rewrites[term]


def _atom(context: Context, atom: Atom) -> Theorem:
    if atom not in context.rewrites:
        context.rewrites[atom] = UNCHANGED
        step = context.values.get(atom) or _first_step(context, atom)
        if step and step.term:
            context.rewrites[atom] = chain(step, simplify(context, as_term(atom) - step.term))
    return context.rewrites[atom]


def _first_step(context: Context, atom: Atom) -> Theorem | None:
    if atom.head in IFS and (branch := _decided(context, atom)):
        return branch
    if atom.head not in BINDERS:
        changes = {i: x for i, arg in enumerate(atom.args) if (x := simplify(context, arg)).term}
        if changes:
            return congruence(atom, changes)
    return _RULES[atom.head](context, atom) if atom.head in _RULES else None


def _decided(context: Context, choice: Atom) -> Theorem | None:
    test = condition(choice)
    if known := context.holds(test):
        return cut(outcomes(choice)[0][1], [known])
    known = context.holds(test.negation)
    return known and cut(outcomes(choice)[1][1], [known])


def _universal(context: Context, atom: Atom) -> Theorem:
    term = as_term(atom)
    return substitute(term, {x: _atom(context, x) for x in variables(term) if x in context.values})


def _cancelled(context: Context, term: Term) -> Theorem:
    """Divide by x * inv(x) - 1, by k * C(0, k), and by the equation of each root."""
    for atom in term.generators:
        if atom.head is Head.INV:
            multiple = quotient(term, atom.args[0] * inv(atom.args[0]) - 1)
            relation = context.axiom(axioms.inverse, atom.args[0]) if multiple else None
            rewrite = relation and times(multiple, relation)
        elif atom.head is Head.BINOMIAL and not atom.args[0] and atom.args[1]:
            multiple = quotient(term, atom.args[1] * atom.term)
            relation = context.axiom(axioms.absorption, *atom.args) if multiple else None
            rewrite = relation and times(multiple, relation)
        else:
            rewrite = powers.lowered(context, term, atom) if atom.head is Head.POW else None
        if rewrite:
            return chain(rewrite, simplify(context, term - rewrite.term))
    return UNCHANGED


_RULES: dict[Head, Callable[[Context, Atom], Theorem | None]] = {
    Head.INV: inverses.inverse,
    Head.POW: powers.power_rule,
    Head.LOG: powers.logarithm,
    Head.SIN: powers.wave,
    Head.COS: powers.wave,
    Head.FIBONACCI: powers.fibonacci_rule,
    Head.PRODUCT: sums.product_rule,
    Head.LOG_GAMMA: lambda context, atom: context.axiom(axioms.log_gamma_on_the_right, *atom.args),
    Head.FLOOR: floors.floor_rule,
    Head.COMPLEX_FLOOR: floors.complex_floor,
    Head.ABS: floors.absolute_rule,
    Head.REAL_PART: floors.real_part_rule,
    Head.RGAMMA: gamma.reciprocal_gamma,
    Head.BINOMIAL: gamma.binomial_rule,
    Head.HURWITZ: hurwitz.hurwitz_rule,
    Head.SUM: sums.sum_rule,
    Head.SOME: _universal,
}

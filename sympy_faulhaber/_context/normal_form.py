"""Rewrite a term from the inside out, by the rule for each kind of atom."""

from .._algebra.equations import UNCHANGED, chain
from .._algebra.factors import variables
from .._algebra.ifs import condition, outcome
from .._kernel.budget import spend
from .._kernel.polynomials import BINDERS, IFS, SORTS, Atom, Head, Term, as_term
from .._kernel.rules import Theorem, congruence, substitute
from .._theories.context import Context
from .._theories.table import THEORIES


def simplify(context: Context, term: Term) -> Theorem:
    """The rewrite from a term to its normal form."""
    if all(atom.head in SORTS and atom not in context.values for atom in term.generators):
        return UNCHANGED
    if term not in context.rewrites:
        spend(15)
        context.rewrites[term] = UNCHANGED  # this cuts a cycle of rules
        changes = {atom: x for atom in term.generators if (x := _atom(context, atom)).term}
        rewrite = substitute(term, changes) if changes else UNCHANGED
        rewrite = chain(rewrite, _reduced(context, term - rewrite.term))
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
    return (
        _universal(context, atom)
        if atom.head is Head.SOME
        else THEORIES[atom.head].step(context, atom)
    )


def _decided(context: Context, choice: Atom) -> Theorem | None:
    test = condition(choice)
    known = context.holds(test) or context.holds(test.negation)
    return known and outcome(choice, known)


def _universal(context: Context, atom: Atom) -> Theorem:
    term = as_term(atom)
    return substitute(term, {x: _atom(context, x) for x in variables(term) if x in context.values})


def _reduced(context: Context, term: Term) -> Theorem:
    for atom in term.generators:
        if rewrite := THEORIES[atom.head].reduction(context, term, atom):
            return chain(rewrite, simplify(context, term - rewrite.term))
    return UNCHANGED

"""Rules of inference that follow from the kernel's.

A rewrite from one term to another is the theorem that the old term less the new one is 0.
"""

from collections.abc import Iterable

from .._kernel import axioms
from .._kernel.facts import Fact, Relation, zero
from .._kernel.polynomials import Atom, Operand, Term, as_term
from .._kernel.rules import (
    Theorem,
    add_inequalities,
    assume,
    axiom,
    between,
    cases,
    combine,
    contradiction,
    convert,
    cut,
    induction,
    labelled,
    residues,
    substitute,
)
from .._kernel.terms import replace

UNCHANGED = assume(zero(0))


def chain(*equations: Theorem) -> Theorem:
    """One rewrite after another."""
    changes = [each for each in equations if each.term or each.rule is labelled]
    if len(changes) < 2:
        return changes[0] if changes else UNCHANGED
    return combine([(1, each) for each in changes])


def restored(theorem: Theorem, rewrite: Theorem) -> Theorem:
    """From a fact about the new term of a rewrite to the same fact about the old one."""
    return theorem if rewrite is UNCHANGED else convert(theorem, rewrite)


def times(factor: Operand, equation: Theorem) -> Theorem:
    """An equation multiplied through."""
    return combine([(factor, equation)]) if equation.term else UNCHANGED


def backwards(equation: Theorem) -> Theorem:
    """The rewrite from the new term to the old."""
    return times(-1, equation)


def clash(is_nonzero: Theorem, is_zero: Theorem) -> Theorem:
    """The false theorem that follows when a term that is positive or nonzero is also 0."""
    return convert(is_nonzero, backwards(is_zero))


def refuted(fact: Fact, absurd: Theorem) -> Theorem:
    """The negation of a fact from which something false follows."""
    return cases(fact, contradiction(absurd, fact.negation), assume(fact.negation))


def product_is_nonzero(factors: Iterable[Theorem]) -> Theorem:
    """A product of nonzero terms is nonzero."""
    product, *others = factors
    for other in others:
        product = cut(axiom(axioms.nonzero_product, product.term, other.term), [product, other])
    return product


def nonzero_factor(factor: Term, cofactor: Term, product: Theorem) -> Theorem:
    """A factor of a nonzero product is nonzero."""
    return refuted(zero(factor), clash(product, times(cofactor, assume(zero(factor)))))


def at(term: Term, variable: Term | Atom, value: Operand) -> Term:
    """A term at a value of a variable."""
    return replace(term, {as_term(variable).generators[0]: as_term(value)})


def fact_at(fact: Fact, variable: Term | Atom, value: Operand) -> Fact:
    """The same for a fact."""
    return Fact(fact.relation, at(fact.term, variable, value))


def instantiated(theorem: Theorem, v: Term, value: Term) -> Theorem:
    """A theorem at a value of its variable, in its hypotheses too."""
    name = {v.generators[0]: backwards(assume(zero(value - v)))}
    lemmas = [
        convert(assume(fact_at(fact, v, value)), substitute(fact.term, name))
        for fact in sorted(theorem.hypotheses)
        if v.generators[0] in fact.term.atoms
    ]
    return residues(
        value, v, [convert(cut(theorem, lemmas), backwards(substitute(theorem.term, name)))]
    )


def added(*inequalities: Theorem) -> Theorem:
    """Their sum."""
    return add_inequalities([(1, x) for x in inequalities])


def weakened(theorem: Theorem, relation: Relation = Relation.NONNEGATIVE) -> Theorem:
    """From x > 0 to x >= 0 or to x != 0."""
    if theorem.fact.relation is relation:
        return theorem
    denial = assume(Fact(relation, theorem.term).negation)
    is_weak = relation is Relation.NONNEGATIVE
    return refuted(denial.fact, added(theorem, denial) if is_weak else clash(theorem, denial))


def telescope(
    term: Term,
    k: Term,
    start: Term,
    end: Term,
    up: Theorem,
    down: Theorem,
    base: Theorem | None = None,
) -> Theorem:
    """The rewrite from a term at the end to the same at the start, or by a ``base`` to 0.

    ``up`` and ``down`` both say that it is the same at k as at k - 1. The first may assume that
    start < k <= end, and the second that end < k <= start.
    """
    claim = zero(term if base else term - at(term, k, start))
    before = zero(at(claim.term, k, k - 1))
    steps = combine([(1, assume(before)), (1, up)]), combine([(1, assume(claim)), (-1, down)])
    return induction(claim, k, start, end, base or UNCHANGED, *steps)


def no_step_down(direction: Theorem, k: Term, start: Term, end: Term, fact: Fact) -> Theorem:
    """Any fact holds for end < k <= start, by the theorem that start <= end."""
    reversal = [direction, *map(assume, between(k, end, start))]
    return contradiction(add_inequalities([(1, each) for each in reversal]), fact)

"""The two branches of an `if`, and several facts as one by way of them."""

from collections.abc import Sequence

from .._kernel import axioms
from .._kernel.facts import Fact, Relation, indicator, nonnegative, zero
from .._kernel.polynomials import Atom, Head, Operand
from .._kernel.rules import Theorem, axiom, convert, cut, substitute
from .._kernel.terms import replace
from .equations import backwards, chain, refuted


def condition(choice: Atom) -> Fact:
    """Where the first branch is taken."""
    return zero(choice.args[0]) if choice.head is Head.IF_ZERO else nonnegative(choice.args[0])


def outcome(choice: Atom, test: Theorem) -> Theorem:
    """The rewrite to one branch, by the theorem that its condition holds or that it fails."""
    then, otherwise = choice.args[1:] if test.fact == condition(choice) else choice.args[:0:-1]
    return cut(_to_a_branch(test.fact, then, otherwise), [test])


def ruled_out(theorem: Theorem, choice: Atom) -> tuple[Fact, Theorem] | None:
    """The test for a branch that makes a theorem false, and the false theorem that assumes it."""
    test, (_, first, second) = condition(choice), choice.args
    for fact, then, otherwise in ((test, first, second), (test.negation, second, first)):
        if Fact(theorem.fact.relation, replace(theorem.term, {choice: then})).truth is False:
            rewrite = substitute(theorem.term, {choice: _to_a_branch(fact, then, otherwise)})
            return fact, convert(theorem, backwards(rewrite))
    return None


def _to_a_branch(fact: Fact, then: Operand, otherwise: Operand) -> Theorem:
    """The rewrite to ``then`` from the `if` on a fact, which assumes that fact."""
    match fact.relation:
        case Relation.ZERO:
            return axiom(axioms.if_it_is_zero, fact.term, then, otherwise)
        case Relation.NONZERO:
            return axiom(axioms.if_it_is_nonzero, fact.term, otherwise, then)
        case Relation.NONNEGATIVE:
            return axiom(axioms.if_it_is_nonnegative, fact.term, then, otherwise)
    return axiom(axioms.if_it_is_negative, -fact.term, otherwise, then)


def indicated(*theorems: Theorem) -> Theorem:
    """The rewrite from the indicator of their facts to 1."""
    facts = [x.fact for x in theorems]
    return chain(
        *[cut(_to_a_branch(x.fact, indicator(*facts[:i]), 0), [x]) for i, x in enumerate(theorems)]
    )


def all_at_once(facts: Sequence[Fact]) -> Fact:
    """One fact that holds just where all these do."""
    return zero(indicator(*facts) - 1) if facts[1:] else facts[0]


def joined(theorems: Sequence[Theorem]) -> Theorem:
    """That fact, from each of them."""
    return indicated(*theorems) if theorems[1:] else theorems[0]


def parted(whole: Theorem, facts: Sequence[Fact]) -> list[Theorem]:
    """Each of them, from that fact."""
    if not facts[1:]:
        return [whole]
    found = []
    for i in reversed(range(len(facts))):
        fact, then = facts[i], indicator(*facts[:i])
        fails = _to_a_branch(fact.negation, 0, then)
        found.append(refuted(fact.negation, chain(whole, backwards(fails))))
        whole = chain(whole, backwards(cut(_to_a_branch(fact, then, 0), found[-1:])))
    return found[::-1]

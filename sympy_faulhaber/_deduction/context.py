"""What is known at one point of a proof."""

from __future__ import annotations

from .._kernel.axioms import Axiom
from .._kernel.facts import Fact, nonnegative
from .._kernel.polynomials import Atom, Monomial, Operand, Term
from .._kernel.rules import Theorem, assume, axiom, between, convert, cut
from . import hypotheses, normal_form, signs, sums
from .equations import backwards
from .factors import is_affine
from .fourier_motzkin import Rows, insert


class Context:
    """Theorems, sorted by how they are used. Adding one makes a new context.

    - ``values`` rewrite an atom.
    - ``nonzeros`` are keyed by their term, a primitive factor.
    - ``equations`` could not be solved for a variable.
    - ``clauses`` hold an `if` that is not decided yet.
    - ``universals`` say that a term is 0 all over the range of a sum.
    - ``indices`` are those of the sums whose bodies are being simplified.
    - ``levels`` are the variables that name the floor of a root or a logarithm.
    """

    def __init__(self) -> None:
        self.values: dict[Atom, Theorem] = {}
        self.inequalities: Rows = {}
        self.nonzeros: dict[Term, Theorem] = {}
        self.equations: dict[Term, Theorem] = {}
        self.clauses: dict[Fact, Theorem] = {}
        self.universals: dict[Atom, Theorem] = {}
        self.instances: set[tuple[Atom, Term]] = set()
        self.assumed: set[Fact] = set()
        self.levels: list[Term] = []
        self.indices: set[Atom] = set()
        self.changes_of_variable = 0
        self.has_exponentials = False
        self.clear_caches()

    def clear_caches(self) -> None:
        """Forget the answers that were found with less knowledge."""
        self.rewrites: dict[Term | Atom, Theorem] = {}
        self.lemmas: dict[Monomial, list[Theorem]] = {}
        self.insides: dict[tuple[Term, Term], sums.Inside] = {}
        self._answers: dict[Fact, Theorem | None] = {}

    def copy(self) -> Context:
        """The same knowledge, in which the indices of sums are new ones."""
        child = object.__new__(Context)
        for name, value in vars(self).items():
            setattr(child, name, value if isinstance(value, int) else value.copy())
        child.insides = {}
        return child

    def knowing(self, *theorems: Theorem) -> Context:
        """This context with more theorems. Raises `Absurd` if they are seen to contradict it."""
        child = self.copy()
        hypotheses.learn(child, theorems)
        return child

    def assuming(self, *facts: Fact) -> Context:
        """The same, with more hypotheses."""
        child = self.knowing(*map(assume, facts))
        child.assumed.update(facts)
        return child

    def with_index(self, k: Term, first: Term, last: Term) -> Context:
        """The same, with a new variable that runs through a range that is not reversed."""
        bounds = between(k, first - 1, last)
        if is_affine(first) and is_affine(last) and not self.holds(nonnegative(first - last)):
            # Such bounds on a new variable leave what is known of the old ones as it is.
            child = self.copy()
            child.assumed.update(bounds)
            for bound in map(assume, bounds):
                insert(child.inequalities, convert(bound, backwards(self.simplify(bound.term))))
        else:
            child = self.assuming(*bounds)
        child.indices.update(k.generators)
        child.clear_caches()
        return child

    def with_instances(self, indices: list[Term]) -> Context:
        """The same, with what the universals say at these indices."""
        if not self.universals:
            return self
        child = self.copy()
        found = [x for each in self.universals for x in hypotheses.instances(child, each, indices)]
        hypotheses.learn(child, found)
        return child

    def solving(self, atom: Atom, equation: Theorem, *theorems: Theorem) -> Context:
        """The same, with an equation that is to rewrite this atom."""
        child = self.copy()
        child.changes_of_variable += 1
        hypotheses.learn(child, [*theorems, *hypotheses.define(child, atom, equation)])
        return child

    def with_exponentials(self) -> Context:
        """The same, with waves and Fibonacci numbers written as exponentials from now on."""
        child = self.copy()
        child.has_exponentials = True
        child.clear_caches()
        hypotheses.learn(child, [])
        return child

    def simplify(self, term: Term) -> Theorem:
        """The rewrite from a term to its normal form."""
        return normal_form.simplify(self, term)

    def normal(self, term: Term) -> Term:
        """The normal form itself."""
        return term - self.simplify(term).term

    def holds(self, fact: Fact) -> Theorem | None:
        """The fact as a theorem, if it follows with no case split and no induction."""
        if fact.truth is not None:
            return assume(fact) if fact.truth else None
        if fact not in self._answers:
            self._answers[fact] = None  # a fact is no ground for itself
            rewrite = self.simplify(fact.term)
            if rewrite.term:
                found = self.holds(Fact(fact.relation, fact.term - rewrite.term))
                self._answers[fact] = found and convert(found, rewrite)
            else:
                self._answers[fact] = signs.establish(self, fact)
        return self._answers[fact]

    def decides(self, fact: Fact) -> bool:
        """Whether the fact holds or its negation does."""
        both = fact, fact.negation
        return not self.assumed.isdisjoint(both) or any(map(self.holds, both))

    def axiom(self, row: Axiom, *operands: Operand) -> Theorem | None:
        """An instance of an axiom, if its conditions hold."""
        instance, lemmas = axiom(row, *operands), []
        for condition in sorted(instance.hypotheses):
            lemma = self.holds(condition)
            if lemma is None:
                return None
            lemmas.append(lemma)
        return cut(instance, lemmas)

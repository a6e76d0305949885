"""What is known at one point of a proof, and what a theory may ask of it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from .._algebra.equations import backwards, times
from .._algebra.factors import is_affine, slope
from .._algebra.fourier_motzkin import Rows, insert
from .._kernel import axioms
from .._kernel.axioms import Axiom
from .._kernel.facts import Fact, nonnegative
from .._kernel.polynomials import Atom, Monomial, Operand, Term
from .._kernel.rules import Theorem, assume, axiom, between, convert, cut

Law = Callable[["Context", Atom], Theorem | None]


class Absurd(Exception):
    """The hypotheses contradict each other. ``theorem`` is a false fact that follows."""

    def __init__(self, theorem: Theorem) -> None:
        self.theorem = theorem


class Inside(NamedTuple):
    """An index, and a context in which it lies in a range if that is known not to be reversed."""

    k: Term
    context: Context
    direction: Theorem | None


class Context(ABC):
    """Theorems, sorted by how they are used. Adding one makes a new context.

    - ``values`` rewrite an atom.
    - ``nonzeros`` are keyed by their term, a primitive factor.
    - ``equations`` could not be solved for a variable.
    - ``clauses`` hold an `if` that is not decided yet.
    - ``universals`` say that a term is 0 all over the range of a sum.
    - ``indices`` are those of the ``open_sums``, whose bodies are being simplified.
    - ``levels`` are the variables that name the floor of a root or a logarithm.
    - ``laws`` give a theorem on a value of a sequence. Their keys are its name and their kind,
      "bound", "value" or "step", after "earlier" for the hypothesis of a strong induction.
    """

    def __init__(self) -> None:
        self.laws: dict[tuple[int, str], tuple[Law, ...]] = {}
        self.values: dict[Atom, Theorem] = {}
        self.inequalities: Rows = {}
        self.nonzeros: dict[Term, Theorem] = {}
        self.equations: dict[Term, Theorem] = {}
        self.clauses: dict[Fact, Theorem] = {}
        self.universals: dict[Atom, Theorem] = {}
        self._used: set[tuple[Atom, Term]] = set()
        self.assumed: set[Fact] = set()
        self.levels: list[Term] = []
        self.indices: set[Atom] = set()
        self.open_sums: set[Atom] = set()
        self.changes_of_variable = 0
        self.has_exponentials = self.keeps_signs = False
        self.clear_caches()

    def clear_caches(self) -> None:
        """Forget the answers that were found with less knowledge."""
        self.rewrites: dict[Term | Atom, Theorem] = {}
        self.lemmas: dict[Monomial, list[Theorem]] = {}
        self.insides: dict[tuple[Term, Term], Inside] = {}
        self.memory: dict[object, Any] = {}
        self._answers: dict[Fact, Theorem | None] = {}

    def copy(self) -> Context:
        """The same knowledge, in which the indices of sums are new ones."""
        child = object.__new__(type(self))
        for name, value in vars(self).items():
            setattr(child, name, value if isinstance(value, int) else value.copy())
        child.insides, child.memory = {}, {}
        return child

    def knowing(self, *theorems: Theorem) -> Context:
        """This context with more theorems. Raises `Absurd` if they are seen to contradict it."""
        child = self.copy()
        child.learn(theorems)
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
        child.learn([x for each in self.universals for x in child.instances(each, indices)])
        return child

    def instances(self, universal: Atom, indices: Iterable[Term]) -> list[Theorem]:
        """What a universal says at those of the indices at which it has not been used."""
        new = [k for k in indices if (universal, k) not in self._used]
        self._used.update((universal, k) for k in new)
        theorem = self.universals[universal]
        return [cut(axiom(axioms.each_term, *universal.args, k), [theorem]) for k in new]

    def solving(self, atom: Atom, equation: Theorem, *theorems: Theorem) -> Context:
        """The same, with an equation that is to rewrite this atom."""
        child = self.copy()
        child.changes_of_variable += 1
        child.learn([*theorems, *child.define(atom, equation)])
        return child

    def define(self, atom: Atom, equation: Theorem) -> list[Theorem]:
        """Let the equation rewrite an atom. Returns the theorems to be learned again."""
        self.values[atom] = times(1 / (slope(equation.term, atom) or Fraction(1)), equation)
        self.clear_caches()
        tables = (*self.tables, self.universals)
        return [x.pop(key) for x in tables for key in list(x) if atom in x[key].term.atoms]

    @property
    def tables(self) -> tuple[dict[Any, Theorem], ...]:
        """Those whose terms are kept in normal form."""
        return self.equations, self.inequalities, self.nonzeros, self.clauses

    def with_exponentials(self) -> Context:
        """The same, with waves and Fibonacci numbers written as exponentials from now on."""
        child = self.copy()
        child.has_exponentials = True
        child.clear_caches()
        child.learn([])
        return child

    def with_law(self, name: int, kind: str, law: Law) -> Context:
        """The same, with one more law for a sequence."""
        child = self.copy()
        child.laws[name, kind] = (*child.laws.get((name, kind), ()), law)
        child.clear_caches()
        child.learn([])
        return child

    def with_signs_kept(self) -> Context:
        """The same, where the base of a power is not turned round if it is nonnegative."""
        child = self.copy()
        child.keeps_signs = True
        child.clear_caches()
        child.learn([])
        return child

    @abstractmethod
    def learn(self, theorems: Iterable[Theorem]) -> None:
        """Record the theorems, and revise the older ones in their light."""

    @abstractmethod
    def simplify(self, term: Term) -> Theorem:
        """The rewrite from a term to its normal form."""

    @abstractmethod
    def establish(self, fact: Fact) -> Theorem | None:
        """The same as `holds`, for a term in normal form."""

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
                self._answers[fact] = self.establish(fact)
        return self._answers[fact]

    def decides(self, fact: Fact) -> bool:
        """Whether the fact holds or its negation does."""
        both = fact, fact.negation
        return not self.assumed.isdisjoint(both) or any(map(self.holds, both))

    def axiom(self, row: Axiom, *operands: Operand) -> Theorem | None:
        """An instance of an axiom, if its conditions hold."""
        return self.discharged(axiom(row, *operands))

    def discharged(self, instance: Theorem, *kept: Fact) -> Theorem | None:
        """A theorem with its hypotheses proved, other than these, if they hold."""
        lemmas = []
        for condition in sorted(instance.hypotheses.difference(kept)):
            lemma = self.holds(condition)
            if lemma is None:
                return None
            lemmas.append(lemma)
        return cut(instance, lemmas)

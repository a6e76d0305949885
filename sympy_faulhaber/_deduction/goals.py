"""What is to be proved, and the words with which a proof marks its steps."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from .._algebra.equations import UNCHANGED, at, backwards, chain, restored
from .._context.shifts import shifts
from .._kernel.budget import spend
from .._kernel.facts import Fact, Relation
from .._kernel.polynomials import ZERO, Atom, Term, total
from .._kernel.rules import Theorem, combine, labelled, substitute
from .._kernel.statements import Statement
from .._theories.context import Context
from .._theories.theory import Rewrites


class Goal(NamedTuple):
    """That the left side less the right stands in a relation to 0.

    In the step of an induction they are what the sides of the claim grow by, and ``growth`` is
    one of them as it is told. What is ``given`` is rewritten along with the sides, as the
    hypothesis of an induction must be. ``has_sides`` says that they are still those of the claim.
    """

    left: Term
    right: Term = ZERO
    relation: Relation = Relation.ZERO
    growth: Term | None = None
    given: tuple[Theorem, ...] = ()
    has_sides: bool = False

    @classmethod
    def of(cls, fact: Fact) -> Goal:
        return cls(fact.term, ZERO, fact.relation)

    @property
    def term(self) -> Term:
        return self.left - self.right

    @property
    def fact(self) -> Fact:
        return Fact(self.relation, self.term)

    @property
    def everything(self) -> Term:
        """A term with the atoms of the goal and of what is given."""
        if not self.given:
            return self.term
        terms = self.term, *[x.term for x in self.given]
        return total(x.term for each in terms for x in each.generators)

    def at(self, n: Atom | Term, value: Term) -> Goal:
        """The same claim at a value of its variable, with nothing given."""
        left, right = (at(x, n, value) for x in (self.left, self.right))
        return Goal(left, right, self.relation, has_sides=self.has_sides)

    def after(self, rewrite: Callable[[Term], Theorem]) -> tuple[Goal, Theorem]:
        """The goal after a rewrite of each side, and the rewrite of their difference."""
        left, right = rewrite(self.left), rewrite(self.right)
        given = tuple(restored(x, backwards(rewrite(x.term))) for x in self.given)
        goal = self._replace(left=self.left - left.term, right=self.right - right.term, given=given)
        return goal, combine([(1, left), (-1, right)])

    def rewritten(self, rewrites: Rewrites) -> tuple[Goal, Theorem]:
        """The same, by rewrites of atoms."""
        return self.after(lambda x: substitute(x, rewrites))

    def normalised(self, context: Context) -> tuple[Goal, Theorem]:
        """The same, to the normal form with shifted atoms brought together."""
        goal, steps, is_normal = self, [UNCHANGED], False
        while True:
            spend(20)
            if rewrites := shifts(goal.everything):
                goal, step = goal.rewritten(rewrites)
                steps.append(step)
            elif is_normal:
                return goal, chain(*steps)
            goal, step = goal.after(context.simplify)
            steps.append(step)
            is_normal = True


def goals_of(statement: Statement) -> list[Goal]:
    """One for each of its demands, the claim first."""
    claim, *others = statement.demands
    return [Goal(*statement.sides, claim.relation, has_sides=True), *[Goal(x.term) for x in others]]


class Combination(NamedTuple):
    """Multiples of the difference of the sides, each at one place."""

    weights: Sequence[Term]
    places: Sequence[Term]


class Products(list[tuple[Fraction, Sequence[Term]]]):
    """A sum of multiples of products, which are not to be multiplied out."""


Shown = Term | Fact | Combination | Products | Any
"""A formula of the kernel's, or one that is ready to be printed."""


class Outline(NamedTuple):
    """Words with a formula for each ``{}``, and the parts under them.

    Without a full stop they lead into the next sentence. With no words, a step is not told.
    """

    words: str
    formulas: tuple[Shown, ...] = ()
    parts: tuple[Outline, ...] = ()
    chain: tuple[Any, ...] = ()
    """The steps of a calculation."""


class Growth(NamedTuple):
    """The label of a step of an induction, in which both sides grow alike."""

    step: Goal
    enter: Callable[[], Context]


def telling(theorem: Theorem, words: str = "", *formulas: Shown) -> Theorem:
    """The same theorem, with these words in its derivation."""
    return labelled(theorem, Outline(words, formulas))


def stating(equation: Theorem, left: Term, words: str, *others: Shown) -> Theorem:
    """The same, where the first two formulas are the sides of the equation."""
    return telling(equation, words, left, left - equation.term, *others)


def told_plainly(theorem: Theorem, goal: Goal, reason: str = "", *others: Shown) -> Theorem:
    """The same, with the goal itself for its words, and perhaps a reason."""
    return telling(
        theorem, f"{{}} {goal.relation.value} {{}}{reason}.", goal.left, goal.right, *others
    )


class Stuck(Exception):
    """No tactic applies to this goal in this context."""

    def __init__(self, goal: Goal, context: Context) -> None:
        self.goal, self.context = goal, context

"""What is to be proved, and what a proof of it returns."""

from __future__ import annotations

from typing import NamedTuple

from .._kernel.budget import spend
from .._kernel.facts import Fact
from .._kernel.polynomials import ZERO, Term
from .._kernel.rules import Theorem, combine, substitute
from .context import Context
from .equations import UNCHANGED, chain
from .shifts import Rewrites, shifts

DIFFERENCE = -10
"""The number of the unknown function that stands for the difference of the sides in an outline."""


class Goal(NamedTuple):
    """That two sides are equal. In the step of an induction they are what the sides grow by."""

    left: Term
    right: Term = ZERO
    is_growth: bool = False

    @property
    def term(self) -> Term:
        return self.left - self.right

    def after(self, left: Theorem, right: Theorem) -> tuple[Goal, Theorem]:
        """The goal after a rewrite of each side, and the rewrite of their difference."""
        goal = self._replace(left=self.left - left.term, right=self.right - right.term)
        return goal, combine([(1, left), (-1, right)])

    def rewritten(self, rewrites: Rewrites) -> tuple[Goal, Theorem]:
        """The same, by rewrites of atoms."""
        return self.after(substitute(self.left, rewrites), substitute(self.right, rewrites))

    def normalised(self, context: Context) -> tuple[Goal, Theorem]:
        """The same, to the normal form with shifted atoms brought together."""
        goal, steps, is_normal = self, [UNCHANGED], False
        while True:
            spend(20)
            if rewrites := shifts(goal.term):
                goal, step = goal.rewritten(rewrites)
                steps.append(step)
            elif is_normal:
                return goal, chain(*steps)
            goal, step = goal.after(context.simplify(goal.left), context.simplify(goal.right))
            steps.append(step)
            is_normal = True


class Outline(NamedTuple):
    """A proof as it is told: a sentence with a formula for each ``{}``, and the parts under it."""

    words: str
    formulas: tuple[Term | Fact, ...] = ()
    parts: tuple[Outline, ...] = ()

    def after(self, words: str, *formulas: Term | Fact) -> Outline:
        """The same, with words in front."""
        return Outline(f"{words} {self.words}", (*formulas, *self.formulas), self.parts)


class Result(NamedTuple):
    """The theorem that a goal's term is 0. There is no outline for a case that cannot occur."""

    theorem: Theorem
    outline: Outline | None


class Stuck(Exception):
    """No method applies to this goal in this context."""

    def __init__(self, goal: Goal, context: Context) -> None:
        self.goal, self.context = goal, context

"""Prove that an expression is 0: by the normal form, by cases and by induction."""

from collections.abc import Iterator, Mapping

from sympy import Basic, Expr, Piecewise, Sum, Symbol
from sympy.polys.polyerrors import BasePolynomialError

from .._algebra.binding import outermost
from .._algebra.identities import IDENTITIES, is_arithmetic, replaced
from .._algebra.meetings import doubtful_points
from .._algebra.normal import Step, normal_steps
from .._algebra.sums import closing
from .._limits import LimitError, cause_of, check_time
from .._text import brief
from .goals import Goal, allows, by_condition, other_splits
from .induction import inductions
from .poles import never_has_value
from .proof import Proof
from .special import SPECIAL_IDENTITIES, as_cases, raabe, whole_parts
from .unclosed import last_terms, linearity

# What SymPy raises when a substitution gives Mod(x, 0), a comparison of complex numbers, and so on.
SYMPY_ERRORS = (ArithmeticError, BasePolynomialError, NotImplementedError, TypeError, ValueError)

_ALL_IDENTITIES = (*SPECIAL_IDENTITIES, linearity, last_terms, *IDENTITIES, raabe)
_MOST_GOALS = 400
_MOST_DEPTH = 10
_MOST_INDUCTIONS = 3


def close_sum(expr: Basic) -> Basic | None:
    """Close the sums of known kinds, by our own strategies alone."""
    closed = [(total, closing.close_sum(total, strict=True)) for total in set(outermost(expr, Sum))]
    return replaced(expr, [(total, new.replace(closing.TooLarge, Sum)) for total, new in closed])


def _has_branches(expr: Expr) -> bool:
    return next(outermost(expr, Piecewise), None) is not None


class Prover:
    """One attempt at a claim. It remembers what it tried, and where it got stuck."""

    def __init__(self) -> None:
        self.goals_left = _MOST_GOALS
        self.tried: dict[str, None] = {"the normal form": None}
        self.stuck: list[tuple[Expr, Mapping[Symbol, Expr]]] = []
        self.obstacle: str | None = None

    def prove(
        self, goal: Goal, depth: int = 0, inductions_left: int = _MOST_INDUCTIONS
    ) -> Proof | None:
        """A proof of the goal, or None."""
        check_time()
        self.goals_left -= 1
        if self.goals_left < 0 or depth > _MOST_DEPTH:
            return None
        try:
            return self._prove(goal, depth, inductions_left)
        except LimitError as error:
            self.obstacle = cause_of(error)
        except SYMPY_ERRORS as error:
            self.obstacle = f"SymPy refused a step: {brief(error, 100)}"
        return None

    def _prove(self, goal: Goal, depth: int, inductions_left: int) -> Proof | None:
        if never_has_value(goal.origin):
            return Proof(f"{goal.title} a side has no value, so this is outside the claim.")
        steps = [Step(goal.expr, ""), *normal_steps(goal.expr, (close_sum, whole_parts, as_cases))]
        closed, known = goal._replace(expr=steps[-1].expr), len(steps)

        # An identity may rest on a neighbour's having a value, so branches are parted first.
        if _has_branches(closed.expr):
            cases = by_condition(closed)
            parts = self._prove_all(cases, "cases", depth, inductions_left) if cases else None
            return None if parts is None else Proof(goal.title, steps, parts)
        if not is_arithmetic(closed.expr):
            return None

        steps += normal_steps(closed.expr, _ALL_IDENTITIES)
        rest = steps[-1].expr
        points = doubtful_points(closed.expr, steps[known:])
        if points is None:
            return None
        at_poles = [closed.where(x, at) for x, at in points if allows(x, at) is not False]
        checks = self._prove_all(at_poles, "cases", depth, inductions_left) if at_poles else []
        if rest == 0 and checks is not None:
            return Proof(goal.title, steps, checks)
        self.stuck.append((rest, goal.values))
        if checks is None:
            return None
        for title, goals in inductions(closed, rest) if inductions_left and rest.has(Sum) else ():
            is_induction = title.startswith("By induction")
            parts = self._prove_all(goals, "induction", depth, inductions_left - is_induction)
            if parts is not None:
                return Proof(goal.title, steps[:known], [Proof(title, (), parts)])
        for cases in self._splits(goal._replace(expr=rest)):
            parts = self._prove_all(cases, "cases", depth, inductions_left)
            if parts is not None:
                return Proof(goal.title, steps, checks + parts)
        return None

    @staticmethod
    def _splits(goal: Goal) -> Iterator[list[Goal]]:
        if _has_branches(goal.expr) or close_sum(goal.expr) is not None:
            yield [goal._replace(title="What is left:")]
        else:
            yield from other_splits(goal)

    def _prove_all(
        self, goals: list[Goal], method: str, depth: int, inductions_left: int
    ) -> list[Proof] | None:
        self.tried[method] = None
        proofs = []
        for goal in goals:
            proof = self.prove(goal, depth + 1, inductions_left)
            if proof is None:
                self.stuck.append((goal.expr, goal.values))
                return None
            proofs.append(proof)
        return proofs

"""The search for a small point at which the two sides differ."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple

from .._context.environment import Environment
from .._deduction.goals import Goal
from .._deduction.prover import Prover
from .._induction.tactics import TACTICS
from .._kernel.budget import OutOfRoom
from .._kernel.facts import nonnegative
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._kernel.statements import Statement
from .._kernel.terms import apply, replace, variable
from .._numerics.enclosures import Unknown
from .._numerics.evaluation import NoValue, Point, Value
from .._numerics.points import DIGITS, Sampler
from .._numerics.series_values import SeriesEvaluation
from .._size_limits import LimitError, at_most
from .._solvers.hypergeometric import by_telescopers
from .._solvers.partial_sums import by_strategies
from .._theories.context import Context
from .._theories.sums import outer_sums
from .._translation.trees import Dictionary

_SIMPLE = (0, 1, 2, Fraction(1, 2), Fraction(3, 2))


class _WithLongSums(SeriesEvaluation):
    def closed_form(self, whole: Atom) -> Term:
        """What the solvers find and the kernel confirms, in a claim that has no other point."""
        (body, first, last), k = whole.args, variable(Head.INTEGER)
        within = Environment().assuming(nonnegative((k - first + 1) * (last - first)))
        partial = apply(Head.SUM, body, first, k)
        guess = (
            None
            if self.point
            else by_strategies(within, whole, k) or by_telescopers(within, partial)
        )
        if (
            guess is None
            or outer_sums(guess)
            or not Prover(TACTICS).proves(Goal(partial, guess), within)
        ):
            raise Unknown
        return replace(guess, {k.generators[0]: last})


class Counterexample(NamedTuple):
    """A point, the values of both sides there, and the evaluation that found them."""

    point: Point
    values: tuple[Value, Value]
    evaluation: SeriesEvaluation


class Search:
    """Evaluates a claim at points, and keeps the best counterexample.

    It counts the points that meet the conditions: those at which the sides ``agreed``, those at
    which one is ``valueless``, and those at which they are ``unknown``. ``digits`` tells how far
    infinite sums agreed at each.
    """

    def __init__(self, statement: Statement, dictionary: Dictionary) -> None:
        self.statement, self.functions = statement, dictionary.functions
        self.sampler = Sampler(dictionary.symbols)
        self.best: Counterexample | None = None
        self.agreed = self.valueless = self.unknown = 0
        self.digits: list[int] = []
        self.met_reversed_range = False

    @property
    def is_done(self) -> bool:
        """Whether there is a counterexample that needs no convention for reversed ranges."""
        return self.best is not None and not self.best.evaluation.reversed_range

    def quickly(self) -> None:
        """Try the smallest points."""
        self.among(self.sampler.small(24), 4_000)

    def inside(self, context: Context) -> None:
        """Try points that meet what a context knows."""
        self.among(self.sampler.inside(context, 9), 250_000)

    def thoroughly(self) -> None:
        """Try more points of all kinds."""
        lhs, rhs, conditions, _ = self.statement
        self.among(self.sampler.small(60), 80_000)
        self.among(self.sampler.far([lhs, rhs, *conditions]), 400_000)
        self.among(self.sampler.small(300), 200_000)

    def shrink(self) -> None:
        """Lower each value in the counterexample to the simplest that still gives one."""
        for x in self.sampler.unknowns:
            if self.best is not None:
                self.best = self._lowered(self.best, x)

    def _lowered(self, start: Counterexample, x: Atom) -> Counterexample:
        value = start.point[x]
        candidates: Iterable[Value] = takewhile(lambda simple: simple != value, _SIMPLE)
        if isinstance(value, int):
            candidates = range(0, value, -1 if value < 0 else 1)
        points = ({**start.point, x: y} for y in candidates if self.sampler.allows(x, y))
        for found in filter(None, map(self._test, self.sampler.new(points, 600_000))):
            if found.evaluation.reversed_range <= start.evaluation.reversed_range:
                return found
        return start

    def among(self, points: Iterable[Point], steps: int) -> None:
        """Try these points, until about that many steps have been taken."""
        for point in () if self.is_done else self.sampler.new(points, steps):
            found = self._test(point)
            if found and (self.best is None or not found.evaluation.reversed_range):
                self.best = found
            if self.is_done:
                return

    def _test(self, point: Point) -> Counterexample | None:
        evaluation = _WithLongSums(point, self.functions)
        try:
            with at_most(digits=DIGITS):
                return self._compare(evaluation)
        except NoValue:
            self.valueless += 1
        except (Unknown, LimitError, OutOfRoom):
            self.unknown += 1
        return None

    def _compare(self, evaluation: SeriesEvaluation) -> Counterexample | None:
        (lhs, rhs, conditions, gaps), duties = self.statement, self.statement.duties
        if not all(evaluation.is_zero(evaluation.value(each)) for each in conditions):
            return None
        if not all(evaluation.is_zero(evaluation.value(x)) for x in gaps if x not in duties):
            raise NoValue
        if not all(evaluation.is_zero(evaluation.value(each)) for each in duties):
            raise NoValue
        left, right = evaluation.value(lhs), evaluation.value(rhs)
        try:
            if not evaluation.is_zero(evaluation.value(as_term(left) - right)):
                return Counterexample(evaluation.point, (left, right), evaluation)
        except Unknown:
            if duties and (digits := evaluation.agreement(left, right)) is not None:
                self.digits.append(digits)
            raise
        self.agreed += 1
        self.met_reversed_range |= evaluation.reversed_range
        return None

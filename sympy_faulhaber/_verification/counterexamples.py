"""The search for a small point at which a claim fails."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from fractions import Fraction
from itertools import takewhile
from typing import NamedTuple

from sympy import Expr

from .._algebra.equations import at
from .._algebra.factors import constant, slope
from .._context.environment import Environment
from .._deduction.goals import Goal
from .._deduction.prover import Prover
from .._induction.tactics import TACTICS
from .._kernel.budget import OutOfRoom
from .._kernel.facts import nonnegative
from .._kernel.polynomials import SORTS, Atom, Head, Term, as_term
from .._kernel.statements import Statement
from .._kernel.terms import apply, replace, variable
from .._numerics.enclosures import Unknown
from .._numerics.evaluation import Evaluation, NoValue, Place, Point, Value
from .._numerics.points import DIGITS, Sampler
from .._numerics.sequences import Run
from .._numerics.series_values import SeriesEvaluation
from .._numerics.witnesses import USUAL, WitnessPoint
from .._size_limits import LimitError, at_most
from .._solvers.hypergeometric import by_telescopers
from .._solvers.partial_sums import by_strategies
from .._telescoping.forms import Foreign
from .._telescoping.linear_systems import dependence
from .._theories.context import Context
from .._theories.sums import outer_sums
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, is_free

_CENTRAL = 16
_SIMPLE = (0, 1, 2, Fraction(1, 2), Fraction(3, 2))

# The values of a user's function, by how many it has had.
_TABLES = (
    USUAL[1],
    lambda count: int(not count),
    *USUAL[:1],
    *USUAL[3:],
    lambda count: (7 * count**3 + 3) % 11 - 5,
)

Reached = dict[tuple[object, ...], tuple[int, Value]]
"""For a body at a point, and a first index: the last one that was reached, and the value there."""


class _WithLongSums(WitnessPoint):
    def __init__(
        self, point: Point, search: "Search", usual: Callable[[int], Value] | None
    ) -> None:
        """With no usual values, the user's functions have none."""
        super().__init__(point, search.functions, usual or int)
        self._reached: Reached = {} if usual else search.reached
        self._has_table = usual is not None
        self.run = self.run if usual else search.run

    def unknown(self, atom: Atom) -> Value:
        return super().unknown(atom) if self._has_table else SeriesEvaluation.unknown(self, atom)

    def _between(self, atom: Atom, indices: tuple[int, ...], first: int, last: int) -> Value:
        """A sum, a product or a search for poles goes on from where it got at an earlier point."""
        if indices or last < first:
            return super()._between(atom, indices, first, last)
        body = atom.args[0]
        key = atom.head, body, first, *[self.point[x] for x in body.atoms if x.head in SORTS]
        done, before = self._reached.get(key, (last, 0))
        value = super()._between(atom, (), done + 1 if done < last else first, last)
        if done < last:
            more = as_term(value)
            value = self.value(more * before if atom.head is Head.PRODUCT else more + before)
            value = int(value != 0) if atom.head is Head.SOME else value
        if not (self.reversed_range or self.asked_sympy) and self.term_by_term:
            self._reached[key] = last, value
        return value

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


def _vertex(term: Term) -> dict[Atom, Fraction]:
    """Where the gradient of a quadratic is 0."""
    unknowns = term.generators
    if any(x.args for x in unknowns) or any(sum(e for _, e in x) > 2 for x in term.numerators):
        return {}
    slopes = [at(term, x, x.term + 1) - at(term, x, x.term - 1) for x in unknowns]
    columns = [{i: as_term(slope(y, x) or 0) for i, y in enumerate(slopes)} for x in unknowns]
    with suppress(Foreign):
        found = dependence([*columns, {i: as_term(constant(y)) for i, y in enumerate(slopes)}])
        return (
            {x: constant(c) / constant(found[-1]) for x, c in zip(unknowns, found)} if found else {}
        )
    return {}


class Counterexample(NamedTuple):
    """A point, the values of both sides there, and the evaluation that found them."""

    point: Point
    values: tuple[Value | Expr, Value | Expr]
    """They are SymPy's numbers if they are rounded."""
    evaluation: SeriesEvaluation

    @property
    def table(self) -> dict[Atom, Value]:
        """The values that were chosen for the user's functions."""
        return self.evaluation.table if isinstance(self.evaluation, WitnessPoint) else {}

    def written(self, write: Expressions) -> tuple[dict[Expr, Expr], tuple[Expr, Expr]]:
        """The point with its table, and both sides there."""
        point = {write.symbol(x): write(as_term(y)) for x, y in self.point.items()}
        point |= {write(x.term): write(as_term(y)) for x, y in sorted(self.table.items())}
        left, right = (x if isinstance(x, Expr) else write(as_term(x)) for x in self.values)
        return point, (left, right)


class Search:
    """Evaluates a claim at points, and keeps the best counterexample.

    It counts the points that meet the conditions: those at which the claim ``agreed``, those at
    which one is ``valueless``, and those at which they are ``unknown``. ``digits`` tells how far
    infinite sums agreed at each.
    """

    def __init__(
        self, statement: Statement, dictionary: Dictionary, may_choose: bool = False
    ) -> None:
        """If it may choose values for the user's functions, they are part of a counterexample."""
        self.statement, self.functions = statement, dictionary.functions
        self.sampler = Sampler(dictionary.symbols)
        self.best: Counterexample | None = None
        self.has_tables = may_choose and any(map(is_free, self.functions))
        self.reached: Reached = {}
        self.run: Run[Place, Value] = Run()
        self.agreed = self.valueless = self.unknown = 0
        self.digits: list[int] = []
        self.rational_points: list[Point] = []
        self.met_reversed_range = False
        self.unreal: tuple[Point, bool] | None = None
        """A point at which a side of an inequality is not real, and whether the left one is."""

    @property
    def is_done(self) -> bool:
        """Whether there is a counterexample that needs no convention for reversed ranges."""
        return self.best is not None and not self.best.evaluation.reversed_range

    def quickly(self) -> None:
        """Try the smallest points."""
        self.among(self.sampler.small(24), 40_000 if self.has_tables else 4_000)
        if self.statement.is_ordered and (vertex := _vertex(self.statement.fact.term)):
            unknowns = self.sampler.unknowns
            point = {x: vertex.get(x, 0) for x in unknowns}
            point |= {x: round(point[x]) for x in unknowns if x.head is Head.INTEGER}
            self.among(
                [dict(point)] if all(map(self.sampler.allows, point, point.values())) else [], 4_000
            )

    def inside(self, context: Context) -> None:
        """Try points that meet what a context knows."""
        self.among(self.sampler.inside(context, 9), 250_000)

    def thoroughly(self) -> None:
        """Try more points of all kinds."""
        lhs, rhs, conditions, *_ = self.statement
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
        for found in filter(None, map(self.test, self.sampler.new(points, 600_000))):
            if found.evaluation.reversed_range <= start.evaluation.reversed_range:
                return found
        return start

    def among(self, points: Iterable[Point], steps: int) -> None:
        """Try these points, until about that many steps have been taken."""
        for point in () if self.is_done else self.sampler.new(points, steps):
            found = self.test(point)
            if found and (self.best is None or not found.evaluation.reversed_range):
                self.best = found
            if self.is_done:
                return

    def test(self, point: Point) -> Counterexample | None:
        """In exact arithmetic."""
        found = (
            self.test_with(_WithLongSums(point, self, x))
            for x in (_TABLES if self.has_tables else [None])
        )
        return next(filter(None, found), None)

    def test_with(self, evaluation: SeriesEvaluation) -> Counterexample | None:
        try:
            with at_most(digits=DIGITS):
                return self._compare(evaluation)
        except NoValue:
            self.valueless += 1
        except (Unknown, LimitError, OutOfRoom):
            self.unknown += 1
        return None

    def admits(self, evaluation: Evaluation) -> bool:
        """Whether its point meets the conditions. It raises `NoValue` where a side has none."""
        gaps, duties = self.statement.gaps, self.statement.duties
        if not all(evaluation.is_zero(evaluation.value(x)) for x in self.statement.conditions):
            return False
        for gap in sorted(gaps, key=duties.__contains__):
            if not evaluation.is_zero(evaluation.value(gap)):
                raise NoValue
        return True

    def _compare(self, evaluation: SeriesEvaluation) -> Counterexample | None:
        if not self.admits(evaluation):
            return None
        left, right = map(evaluation.value, self.statement[:2])
        if self.statement.is_ordered and not all(map(evaluation.is_real, (left, right))):
            self.unreal = self.unreal or (evaluation.point, evaluation.is_real(left))
            return None
        gap = self.statement._replace(lhs=as_term(left), rhs=as_term(right)).fact
        try:
            x = evaluation.value(gap.term)
            sign = evaluation.sign(x) if self.statement.is_ordered else not evaluation.is_zero(x)
            if not gap._replace(term=as_term(int(sign))).truth:
                return Counterexample(evaluation.point, (left, right), evaluation)
        except Unknown:
            if self.statement.duties and (digits := evaluation.agreement(left, right)) is not None:
                self.digits.append(digits)
            raise
        self.agreed += 1
        if self.agreed < _CENTRAL and not any(
            isinstance(x, Term) for x in evaluation.point.values()
        ):
            self.rational_points.append(evaluation.point)
        self.met_reversed_range |= evaluation.reversed_range
        return None

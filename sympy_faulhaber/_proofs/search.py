"""The search for a small point at which the two sides differ."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice, product, takewhile
from random import Random
from typing import NamedTuple

from sympy import Expr, I, Rational, S, Sum, Symbol, Tuple, pi, sqrt

from .._algebra.substitution import substitute
from .._limits import LimitError, at_most, check_time
from .goals import allows, symbols_of
from .terms import Evaluation, NoValue, Point, Unknown, differ

# Subexpressions that one point may visit, and the most digits in a value there.
_VISITS_PER_POINT = 60_000
_DIGITS = 200_000
_SIMPLE = (0, 1, 2, S.Half, Rational(3, 2))
_FAR = (13, 29, 64, 101, 257, 1009, 10**6 + 3, 10**12 + 39)


class Counterexample(NamedTuple):
    """A point, the values of both sides there, and what those rest on."""

    point: Point
    values: tuple[Expr, Expr]
    reversed_range: bool
    term_by_term: bool


def _small_values(x: Symbol) -> list[Expr]:
    values = [S(v) for v in (0, 1, 2, 3, -1, 4, -2, 5, 6, -3, 7, 8, -4, 9, 10, 11, 12, -5, -6)]
    if not x.is_integer:
        values[4:5] = [S.NegativeOne, S.Half, -S.Half, I]
        values += [Rational(3, 2), Rational(-7, 3), 1 + I, -I, 2 * I, sqrt(2), -sqrt(2), pi, -pi]
    return [value for value in values if allows(x, value)]


def _shells(choices: Sequence[Sequence[Expr]]) -> Iterator[tuple[Expr, ...]]:
    """All combinations, those of early choices first."""
    if not choices:
        yield ()
    for rank in range(max(map(len, choices), default=0)):
        for first in range(len(choices)):  # the first position that has this rank
            earlier, later = choices[:first], choices[first + 1 :]
            yield from product(
                *[c[:rank] for c in earlier],
                choices[first][rank : rank + 1],
                *[c[: rank + 1] for c in later],
            )


def _landmarks(expr: Expr) -> list[Expr]:
    """The numbers in an expression and their neighbours, where something may change."""
    numbers = sorted(expr.atoms(Rational), key=lambda x: max(abs(x.p), x.q), reverse=True)
    numbers = [x for x in numbers if max(abs(x.p), x.q) < 10**30][:12]
    whole = {abs(part) + step for x in numbers for part in (x.p, x.q) for step in (-1, 0, 1)}
    whole |= {abs(x.p) // x.q + step for x in numbers for step in (0, 1)}
    values = [S(x) for x in sorted(whole) if x > 6]
    return [
        *values,
        *[x * sign for x in numbers if x.q > 1 for sign in (1, -1)],
        *[-x for x in values],
    ]


def _points(expr: Expr, symbols: Sequence[Symbol], small: int, far: bool) -> Iterator[Point]:
    """Small points; then points with one landmark or more; then points that are far out."""
    near = [_small_values(x) for x in symbols]
    if not all(near):
        return
    random = Random(0)

    def around(value: Expr) -> Iterator[Sequence[Expr]]:
        fitting = [i for i, x in enumerate(symbols) if allows(x, value)]
        for chosen in [*[[i] for i in fitting], *[fitting] * (len(fitting) > 1)]:
            for _ in range(2 if len(chosen) < len(symbols) else 1):
                yield [
                    value if i in chosen else random.choice(c[1:6] or c) for i, c in enumerate(near)
                ]

    mixed = (
        [random.choice(values) for values in near] for _ in range(small // 2 * (len(near) > 1))
    )
    outliers = [*_landmarks(expr), *[S(sign * x) for x in _FAR * far for sign in (1, -1)]]
    for values in chain(islice(_shells(near), small), mixed, *map(around, outliers)):
        yield dict(zip(symbols, values))


class Search:
    """Evaluates a claim at points, within a budget, and keeps the best counterexample."""

    def __init__(self, lhs: Expr, rhs: Expr, nonzero: Sequence[Expr]) -> None:
        self.nonzero = nonzero
        self.sides = Tuple(lhs, rhs)
        self.symbols = symbols_of(Tuple(lhs, rhs, *nonzero))
        self.best: Counterexample | None = None
        self.agreed = self.valueless = self.unknown = 0
        self.met_reversed_range = False
        self._seen: set[tuple[Expr, ...]] = set()
        self._visits = 0

    @property
    def is_done(self) -> bool:
        """Whether there is a counterexample that needs no convention for reversed ranges."""
        return self.best is not None and not self.best.reversed_range

    def quickly(self) -> None:
        """Try the smallest points, and those that the claim's own numbers suggest."""
        self._try(_points(self.sides, self.symbols, 30, far=False), 15_000)

    def thoroughly(self, stuck: Iterable[tuple[Expr, Mapping[Symbol, Expr]]]) -> None:
        """Try where what the prover was left with is not 0, and then more points of all kinds."""
        hints = [
            islice(self._where_nonzero(rest, values), 6)
            for rest, values in stuck
            if not rest.has(Sum)
        ]
        for points in hints[:8]:
            self._try(points, 30_000)
        self._try(_points(self.sides, self.symbols, 200, far=True), 80_000)

    def _where_nonzero(self, rest: Expr, values: Mapping[Symbol, Expr]) -> Iterator[Point]:
        for point in _points(rest, symbols_of(Tuple(rest, *values.values())), 70, far=True):
            evaluation = Evaluation(min(self._visits, _VISITS_PER_POINT))
            try:
                if differ(evaluation.value(rest, point), S.Zero):
                    whole = {x: substitute(values[x], point) for x in self.symbols}
                    yield from [whole] if all(allows(x, v) for x, v in whole.items()) else []
            except (NoValue, Unknown, LimitError):
                pass
            self._visits -= min(self._visits, _VISITS_PER_POINT) - evaluation.visits
            if self._visits <= 0:
                return

    def shrink(self) -> None:
        """Lower each value in the counterexample to the simplest that still gives one."""
        for x in self.symbols:
            if self.best is not None:
                self.best = self._lowered(self.best, x)

    def _lowered(self, start: Counterexample, x: Symbol) -> Counterexample:
        value, self._visits = start.point[x], 200_000
        if value.is_Integer:
            candidates = map(S, range(0, value, -1 if value < 0 else 1))
        else:
            candidates = map(S, takewhile(lambda simple: simple != value, _SIMPLE))
        for smaller in candidates:
            found = self._test({**start.point, x: smaller}) if allows(x, smaller) else None
            if found and found.reversed_range <= start.reversed_range:
                return found
            self._visits -= 20
            if self._visits <= 0:
                break
        return start

    def _try(self, points: Iterable[Point], visits: int) -> None:
        self._visits = visits
        for point in () if self.is_done else points:
            found = self._test(point)
            if found and (self.best is None or not found.reversed_range):
                self.best = found
            if self.is_done or self._visits <= 0:
                return

    def _test(self, point: Point) -> Counterexample | None:
        check_time()
        key = tuple(point[x] for x in self.symbols)
        if key in self._seen:
            return None
        self._seen.add(key)
        evaluation = Evaluation(_VISITS_PER_POINT)
        try:
            with at_most(digits=_DIGITS):
                if any(evaluation.value(each, point) == 0 for each in self.nonzero):
                    raise NoValue
                left, right = (evaluation.value(side, point) for side in self.sides)
                if differ(left, right):
                    return Counterexample(
                        point, (left, right), evaluation.reversed_range, evaluation.term_by_term
                    )
            self.agreed += 1
            self.met_reversed_range |= evaluation.reversed_range
        except NoValue:
            self.valueless += 1
        except Unknown:
            self.unknown += 1
        finally:
            self._visits -= _VISITS_PER_POINT - evaluation.visits
        return None

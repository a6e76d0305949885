"""Counterexamples that lie far out or in a narrow place, and the last of a late start."""

import math
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from itertools import islice, pairwise

import mpmath
from sympy import Float, Poly, fraction, together

from .._kernel.budget import OutOfRoom, spend, spent
from .._kernel.polynomials import BINDERS, SORTS, Atom, Head, as_term
from .._kernel.terms import as_integer, replace
from .._numerics.enclosures import Unknown
from .._numerics.evaluation import NoValue, Point
from .._numerics.series_values import SeriesEvaluation
from .._numerics.signs_at_points import FARTHEST, AtAPoint, Partials
from .._size_limits import LimitError
from .._translation.expressions import Expressions
from .counterexamples import Counterexample, Search

_EXACT_UP_TO = 120
_GROWTH = 1.3
_MOST_DEGREE = 40
_FAILURES = Unknown, NoValue, LimitError, OutOfRoom


class Section:
    """A claim along one variable, while the others keep their values at a point."""

    def __init__(self, search: Search, point: Point, x: Atom) -> None:
        self.search, self.point, self.x = search, point, x
        self.statement = search.statement
        self._partials = Partials()
        sums = [y for y in self.statement.fact.term.atoms if y.head in BINDERS]
        self._has_sums = bool(sums)
        # A sum that must start anew at each point is not followed as far.
        is_stepped = all(x not in y.args[0].atoms | y.args[1].atoms for y in sums)
        self._most_terms = FARTHEST if is_stepped else FARTHEST // 20

    def failure(self, value: int | Fraction) -> Counterexample | None:
        """Intervals clear most points of an inequality, and refute it where numbers get long."""
        point = {**self.point, self.x: int(value) if value.denominator == 1 else value}
        if not self.search.sampler.allows(self.x, point[self.x]):
            return None
        if self.statement.is_ordered and not self.statement.duties:
            is_far = abs(Fraction(value)) > _EXACT_UP_TO and self._has_functions
            with suppress(*_FAILURES):
                there = self._at(point)
                sign = there.sign(self.statement.fact.term)
                if sign > 0:
                    return None
                if sign and is_far:
                    return self._rounded(there)
            if is_far and abs(Fraction(value)) > 4 * _EXACT_UP_TO:
                return None
        return self.search.test(point)

    def _at(self, point: Point) -> AtAPoint:
        return AtAPoint(point, self._partials, self.search.functions, self._most_terms)

    @property
    def _has_functions(self) -> bool:
        return any(x.head not in (*SORTS, Head.INV) for x in self.statement.fact.term.atoms)

    def _rounded(self, there: AtAPoint) -> Counterexample | None:
        left, right = (there.interval(x) for x in self.statement[:2])
        evaluation = SeriesEvaluation(there.point, self.search.functions)
        evaluation.run = self.search.run
        if not self.search.admits(evaluation):
            return None
        digits = 6 + int(min(mpmath.log10(mpmath.mpf(abs(left / (left - right)).b) + 1), 18))
        left, right = (Float(x.a._mpi_[0], 30).evalf(digits) for x in (left, right))
        return Counterexample(there.point, (left, right), evaluation)

    def boundary(self, failing: Counterexample, holding: int) -> Counterexample:
        """By halving: a failure that is next to an integer without one, on the side of this."""
        while isinstance(n := failing.point[self.x], int) and abs(n - holding) > 1:
            middle = (n + holding) // 2
            found = self.failure(middle)
            failing, holding = found or failing, holding if found else middle
        return failing

    def far_out(self, steps: int) -> Counterexample | None:
        """Ever longer strides, and then every integer for about that many steps."""
        for sign in (1, -1) if self.statement.is_ordered else ():
            for before, n in pairwise(_strides(0, self._most_terms)):
                if found := self.failure(sign * n):
                    return self.boundary(found, sign * before)
                if before > _EXACT_UP_TO and self._has_settled(sign * before, sign * n):
                    break
        end = spent() + steps
        for n in range(FARTHEST + 1):
            for value in (n, -n) if self.x.head is Head.INTEGER else _reals(n):
                if found := self.failure(value):
                    return found
            if spent() > end:
                break
        return None

    def _has_settled(self, *values: int) -> bool:
        """Whether more terms of its sums no longer show in the intervals."""
        term = self.statement.fact.term
        with suppress(*_FAILURES):
            points = [{**self.point, self.x: x} for x in values if self._has_sums]
            gaps = [self._at(x).interval(term) for x in points]
            return bool(gaps) and 0 in gaps[0] - gaps[1]
        return False

    def between_roots(self) -> Counterexample | None:
        """For a rational function, a point in each interval where it keeps its sign."""
        others = {y: as_term(value) for y, value in self.point.items() if y is not self.x}
        term = replace(self.statement.fact.term, others)
        degrees = [e for monomial in term.numerators for _, e in monomial]
        if {x.head for x in term.atoms} - {*SORTS, Head.INV} or self.x not in term.atoms:
            return None
        if max(degrees) + len(term.atoms) > _MOST_DEGREE:
            return None
        spend(5_000)
        top, bottom = fraction(together(Expressions({})(term)))
        roots = (
            Poly(top * bottom, *top.free_symbols | bottom.free_symbols)
            if (top * bottom).free_symbols
            else None
        )
        ends = (
            [Fraction(x.p, x.q) for pair, _ in roots.intervals(eps=1e-3) for x in pair]
            if roots
            else []
        )
        values = [*[(a + b) / 2 for a, b in pairwise(ends)], *ends]
        near = [
            y
            for x in values
            for y in (math.floor(x), math.ceil(x), math.ceil(x) + 1, math.floor(x) - 1)
        ]
        return next(filter(None, map(self.failure, [*map(Fraction, near), *values])), None)

    def last_failure(self, first: Counterexample) -> int | None:
        """The value after which it seems to hold."""
        n, last, holding = first.point[self.x], first, None
        is_quick = self.statement.is_ordered and not self.statement.duties
        if not isinstance(n, int):
            return None
        reach = (_EXACT_UP_TO * 3 if self._has_sums else FARTHEST) if is_quick else 14
        strides = list(_strides(n + 1, max(n, 0) + reach))
        for value in reversed(strides):
            if found := self.failure(value):
                last = found
                break
            holding = value
        return (
            None
            if holding is None
            else as_integer(as_term(self.boundary(last, holding).point[self.x]))
        )


def _strides(first: int, last: int) -> Iterator[int]:
    step = 0
    while first + step < last:
        yield first + step
        step = max(step + 1, int(step * _GROWTH) * (step > 12))
    yield last


def _reals(n: int) -> list[Fraction]:
    return [x * sign for x in (Fraction(n, 16), Fraction(1, 2 ** min(n, 24))) for sign in (1, -1)]


def far_counterexample(search: Search, steps: int) -> Counterexample | None:
    """Along each variable, from one or two points at which the claim holds."""
    starts = [*islice(reversed(search.rational_points), 2)] or [
        dict.fromkeys(search.sampler.unknowns, 1)
    ]
    lines = [
        Section(search, point, x)
        for x in search.sampler.unknowns
        for point in starts[: len(search.sampler.unknowns)]
    ]
    found = (x.between_roots() or x.far_out(steps // len(lines)) for x in lines)
    return next(filter(None, found), None)

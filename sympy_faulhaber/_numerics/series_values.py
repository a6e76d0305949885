"""Evaluation with infinite sums: exact first terms, and a bound on the tail."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import mpmath

from .._functions.intervals import Interval, interval_context
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._kernel.terms import as_atom, as_integer, instance, variable
from .enclosures import Enclosures, Unknown, enclosure
from .evaluation import Evaluation, Point, Value
from .tails import tail, vanishes_from

# Where the tail starts, and how many powers of 1/k describe it.
_ATTEMPTS = ((30, 7), (250, 12), (3000, 6))
_BITS = 200


class SeriesEvaluation(Evaluation):
    """An infinite sum stays an atom in a value."""

    def __init__(self, point: Point, functions: Sequence[Any] = ()) -> None:
        super().__init__(point, functions)
        self._sums: dict[tuple[Atom, int], Interval] = {}

    def _binder(self, atom: Atom, indices: tuple[int, ...]) -> Value:
        if atom.head not in (Head.SERIES, Head.PERSISTS):
            return super()._binder(atom, indices)
        closed = self._closed(as_term(atom), indices)
        if atom.head is Head.SERIES or not closed.generators:
            return closed if closed.generators else 0
        k = variable(Head.INTEGER)
        inner = instance(closed.generators[0].args[0], k)
        if (gap := as_atom(inner)) and gap.head is Head.SOME:
            return int(self._has_pole(*gap.args[:2]))
        for whole in (x for x in inner.generators if x.head is Head.SERIES):
            next(self.enclosures(as_term(whole)))
        return 0

    def _has_pole(self, gap: Term, first: Term) -> bool:
        done = self._floor(self.value(first))
        for start in _starts(done):
            if not all(self.is_zero(self.value(gap, (j,))) for j in range(done, start)):
                return True
            if vanishes_from(gap, done := start):
                return False
        raise Unknown

    def enclosures(self, x: Term) -> Iterator[tuple[Interval, Interval]]:
        sums = sorted(atom for atom in x.atoms if atom.head is Head.SERIES)
        if not sums:
            yield from super().enclosures(x)
            return
        successes = 0
        for attempt in range(len(_ATTEMPTS)):
            try:
                given = {atom: self._sum(atom, attempt) for atom in sums}
                found = enclosure(x, _BITS, self.functions, given)
            except Unknown:
                continue
            yield found
            if (successes := successes + 1) == 2:
                return
        if not successes:
            raise Unknown

    def _sum(self, atom: Atom, attempt: int) -> Interval:
        body, first = atom.args[0], as_integer(atom.args[1])
        if first is None or atom.reach:
            raise Unknown
        if (atom, attempt) not in self._sums:
            start = _starts(first)[attempt]
            total = tail(body, start, _ATTEMPTS[attempt][1])
            with interval_context(_BITS) as iv:
                enclose = Enclosures(iv, self.functions).term
                for j in range(first, start):
                    total += enclose(as_term(self.value(body, (j,))))
            self._sums[atom, attempt] = total
        return self._sums[atom, attempt]

    def estimate(self, x: Value) -> str:
        """The size of a value that is known not to be 0."""
        with interval_context(_BITS) as iv:
            sizes = (abs(iv.mpc(*each)) for each in self.enclosures(as_term(x)))
            return str(
                mpmath.nstr(mpmath.mpf(next(each for each in sizes if 0 not in each).mid), 2)
            )

    def agreement(self, left: Value, right: Value) -> int | None:
        """To how many digits two values are sure to agree, if that is known."""
        with suppress(Unknown), interval_context(_BITS) as iv:
            gap = min(abs(iv.mpc(*x)).b for x in self.enclosures(as_term(left) - right))
            size = abs(iv.mpc(*next(self.enclosures(as_term(right))))).a
            size = size if size > gap else iv.mpf(1)
            return max((math.floor(float(iv.log10(size / (gap + size / 10**50)).a))), 0)
        return None


def _starts(first: int) -> list[int]:
    if first < -_ATTEMPTS[-1][0]:
        raise Unknown
    return [max(first, 0) + count for count, _ in _ATTEMPTS]

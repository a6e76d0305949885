"""The sign of a term at a point, by intervals. Sums are stepped along from point to point."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from .._algebra.factors import variables
from .._functions.intervals import Interval, interval_context
from .._kernel.polynomials import BINDERS, IFS, SORTS, ZERO, Atom, Head, Term, as_term
from .._kernel.recursion import DEFINED
from .._kernel.terms import INDEX, apply, as_integer, instance, power, replace, variable
from .._size_limits import LimitError
from .enclosures import Enclosures, Unknown
from .evaluation import Evaluation, NoValue, Place, Point, Value
from .sequences import Run

FARTHEST = 20_000
_BITS = 90
_NEAR = 150
_RATIONAL = {*SORTS, *IFS, Head.INV, Head.FLOOR}


class Partials(dict[tuple[Head, Term, Term], list[Interval]]):
    """For a body and its start, the sums or products of 0, 1, 2, ... terms; and sequences."""

    def __init__(self) -> None:
        self.exact: Run[Place, Value] = Run()
        self.intervals: Run[Place, Interval] = Run()


def _is_rational(term: Term) -> bool:
    return all(x.head in _RATIONAL for x in term.atoms)


class AtAPoint(Enclosures):
    """Its variables have rational values."""

    evaluation = Evaluation

    def __init__(
        self,
        point: Point,
        partials: Partials,
        functions: Sequence[Any] = (),
        most_terms: int = FARTHEST,
    ) -> None:
        super().__init__(None, functions)
        self.point, self.partials, self.most_terms = point, partials, most_terms
        self._near = _NEAR
        self.exact = self.evaluation(point, functions)
        self.exact.run = partials.exact

    def interval(self, term: Term) -> Interval:
        """Around a real value. It raises `Unknown` for any other."""
        with interval_context(_BITS) as self.iv, suppress(ArithmeticError, ValueError, NoValue):
            if (value := self.term(term)).imag == 0:
                return value.real
        raise Unknown

    def sign(self, term: Term) -> int:
        """1 or -1 where that is sure, and else 0."""
        if _is_rational(term):
            exact = as_term(self.exact.value(term)).number or 0
            return (exact > 0) - (exact < 0)
        value = self.interval(term)
        return 1 if value.a > 0 else -1 if value.b < 0 else 0

    def atom(self, atom: Atom) -> Interval:
        if atom.head in (Head.SUM, Head.PRODUCT):
            body, first, last = atom.args
            count = as_integer(as_term(self.exact.value(last - first + 1)))
            return self._partial(atom.head, self._closed(body), self._closed(first), count)
        if atom.head is Head.HURWITZ and atom.args[1].generators:
            p, x = map(self._closed, atom.args)
            if 1 < (x.number or 0) < self._near and not p.generators:
                count = math.ceil(x.number or 0) - 1
                start = self._partial(Head.HURWITZ, p, x - count, 0)
                return start + self._partial(
                    Head.SUM, power(INDEX.term + x - count, p), ZERO, count
                )
        if atom.head in IFS and ((sign := self.sign(atom.args[0])) or _is_rational(atom.args[0])):
            return self.term(
                atom.args[2 if sign < 0 or (sign and atom.head is Head.IF_ZERO) else 1]
            )
        if atom.head is Head.DEFINED:
            return self._of_sequence((atom.name, *map(self.exact.value, atom.args)))
        if atom.head not in (*_RATIONAL, *BINDERS) or atom.head is Head.INV:
            with suppress(Unknown):
                return super().atom(atom)
        if atom.head in (Head.SERIES, Head.PERSISTS):
            raise Unknown
        return Enclosures(self.iv, self.functions).term(as_term(self.exact.value(atom.term)))

    def _of_sequence(self, place: Place) -> Interval:
        """Exactly while the numbers are short, since a recurrence may widen intervals fast."""
        if not isinstance(place[1], int) or place[1] > self.most_terms:
            raise Unknown
        return self.partials.intervals.value(place, self._step)

    def _step(self, place: Place) -> Interval:
        definition, args = DEFINED[place[0]], place[1:]
        point = dict(zip([x.generators[0] for x in definition.variables], args))
        with suppress(Unknown, LimitError):
            call = apply(Head.DEFINED, *args, name=place[0])
            return self.term(as_term(self.exact.value(call)))
        inner = type(self)(point, self.partials, self.functions, self.most_terms)
        inner.iv = self.iv
        flaws = [inner.term(x) for x, _ in definition.flaws]  # each is 0 or 1, or x - re(x)
        if definition.conditions([*map(as_term, args)]) or any(
            0 not in x.real or x.imag != 0 for x in flaws
        ):
            raise Unknown
        return inner.term(definition.body)

    def _closed(self, term: Term) -> Term:
        return replace(term, {x: as_term(self.point[x]) for x in variables(term)})

    def _partial(self, head: Head, body: Term, first: Term, count: int | None) -> Interval:
        if count is None or not 0 <= count <= self.most_terms:
            raise Unknown
        if (head, body, first) not in self.partials:
            start = (
                apply(head, body, first)
                if head is Head.HURWITZ
                else as_term(int(head is Head.PRODUCT))
            )
            self.partials[head, body, first] = [Enclosures(self.iv, self.functions).term(start)]
        found, k = self.partials[head, body, first], variable(Head.INTEGER)
        summand = instance(body, k + first) if count >= len(found) else ZERO
        is_rational = _is_rational(summand)
        for j in range(len(found) - 1, count):
            inner = type(self)({k.generators[0]: j}, self.partials, self.functions, self.most_terms)
            inner._near = self.most_terms  # as the next term will need the next value
            inner.iv, inner.known = self.iv, {k.generators[0]: self.iv.mpf(j)}
            value = inner.term(as_term(inner.exact.value(summand)) if is_rational else summand)
            found.append(found[-1] * value if head is Head.PRODUCT else found[-1] + value)
        return found[count]

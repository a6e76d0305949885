"""What a function of an integer k is for all k from some start on, with a proved error.

This is a Taylor model (K. Makino and M. Berz, *Taylor models and other validated functional
inclusion methods*, 2003) in 1/k, widened to logarithms and exponentials. The coefficients are
exact, so that leading terms cancel. Only the bounds are intervals.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from .._algebra.factors import constant
from .._context.environment import Environment
from .._functions.intervals import Interval
from .._kernel.budget import spend
from .._kernel.polynomials import ONE, ZERO, Operand, Term, as_term
from .._kernel.terms import E, inv, log, power
from .enclosures import Enclosures, Unknown


class Size(NamedTuple):
    """exp(w k log(k) + rate k) k^s log(k)^m."""

    w: Fraction = Fraction(0)
    rate: Term = ZERO
    s: Term = ZERO
    m: int = 0

    def times(self, other: Size) -> Size:
        return Size(self.w + other.w, self.rate + other.rate, self.s + other.s, self.m + other.m)

    @property
    def inverse(self) -> Size:
        return Size(-self.w, -self.rate, -self.s, -self.m)


class Model(NamedTuple):
    """A sum of multiples of scales, give or take at most these multiples of their sizes."""

    terms: dict[Size, Term]
    errors: dict[Size, Interval]


CONSTANT_SIZE, LINEAR_SIZE, LOGARITHM = Size(), Size(s=ONE), Size(m=1)
_MOST_SCALES = 400


def exactly(c: Operand, scale: Size = CONSTANT_SIZE) -> Model:
    return Model({scale: as_term(c)} if c else {}, {})


class Arithmetic:
    """Models for k >= start > 2, to ``depth`` powers of 1/k. Each method may raise `Unknown`."""

    def __init__(self, iv: Any, start: int, depth: int) -> None:
        self.iv, self.start, self.depth = iv, start, depth
        self.log_start = iv.ln(start)
        self.enclose = cache(Enclosures(iv, ()).term)
        self._context = Environment()

    def normal(self, x: Term) -> Term:
        return self._context.normal(x) if x.generators else x

    def at(self, scale: Size, k: int) -> Interval:
        """The value of a scale."""
        iv, logarithm = self.iv, self.iv.ln(k)
        exponent = self.enclose(as_term(scale.w * k) + scale.s) * logarithm
        return iv.exp(exponent + self.enclose(scale.rate) * k) * logarithm**scale.m

    def decay(self, scale: Size) -> Interval:
        """A d for which the size of a scale is at most (k/start)^d times that at the start."""
        slope = (
            self.enclose(as_term(scale.w)) * (self.log_start + 1) + self.enclose(scale.rate).real
        )
        if scale.w > 0 or not slope.b <= 0:
            raise Unknown
        return (
            slope * self.start + self.enclose(scale.s).real + max(scale.m, 0) / self.log_start
        ).b

    def sizes(self, x: Model) -> list[tuple[Size, Interval]]:
        """Bounds that cover the terms as well as the errors."""
        return [*[(scale, abs(self.enclose(c))) for scale, c in x.terms.items()], *x.errors.items()]

    def collected(
        self, terms: Iterable[tuple[Size, Term]], errors: Iterable[tuple[Size, Interval]]
    ) -> Model:
        """Like terms are added, and those past the depth join the errors."""
        found: dict[Size, Term] = defaultdict(lambda: ZERO)
        for scale, c in terms:
            found[scale] += c
        found = {scale: normal for scale, c in found.items() if (normal := self.normal(c))}
        errors, tops = list(errors), dict[tuple[Fraction, Term, Term], Fraction]()
        for scale in (*found, *[scale for scale, _ in errors]):
            tops[_family(scale)] = max(
                tops.get(_family(scale), constant(scale.s)), constant(scale.s)
            )

        def excess(scale: Size) -> Fraction:
            return tops[_family(scale)] - constant(scale.s) - self.depth

        errors += [(x, abs(self.enclose(found.pop(x)))) for x in list(found) if excess(x) >= 0]
        bounds: dict[Size, Interval] = {}
        for scale, size in errors:
            steps = max(math.floor(excess(scale)), 0)
            scale = scale._replace(s=scale.s + steps)
            bounds[scale] = (bounds.get(scale, 0) + size / self.start**steps).b
        if len(found) + len(bounds) > _MOST_SCALES:
            raise Unknown
        return Model(found, bounds)

    def sum(self, *parts: Model) -> Model:
        terms = [each for x in parts for each in x.terms.items()]
        return self.collected(terms, [each for x in parts for each in x.errors.items()])

    def product(self, x: Model, y: Model) -> Model:
        spend(50 + 25 * (len(x.terms) + len(x.errors)) * (len(y.terms) + len(y.errors)))
        terms = [(a.times(b), c * d) for a, c in x.terms.items() for b, d in y.terms.items()]
        pairs = [(x.errors.items(), self.sizes(y))] if x.errors else []
        pairs += [(y.errors.items(), self.sizes(Model(x.terms, {})))] if y.errors else []
        errors = [(a.times(b), c * d) for ours, theirs in pairs for a, c in ours for b, d in theirs]
        return self.collected(terms, errors)

    def require_small(self, x: Model) -> None:
        """It must stay below 1/2."""
        sizes = self.sizes(x)
        if not all(self.decay(scale) <= 0 for scale, _ in sizes):
            raise Unknown
        if not self.iv.fsum(c * abs(self.at(scale, self.start)) for scale, c in sizes).b <= 0.5:
            raise Unknown

    def factored(self, x: Model) -> tuple[Term, Size, Model]:
        """c, a scale and a small y, for which it is c scale (1 + y). The c is not 0."""

        def rank(scale: Size) -> tuple[Fraction, float, float, int]:
            rate, s = (float(self.enclose(each).real.mid) for each in (scale.rate, scale.s))
            return scale.w, rate, s, scale.m

        lead = max(x.terms, key=rank, default=None)
        if lead is None or 0 in abs(self.enclose(c := x.terms[lead])):
            raise Unknown
        rest = Model({scale: d for scale, d in x.terms.items() if scale != lead}, x.errors)
        small = self.product(rest, exactly(inv(c), lead.inverse))
        self.require_small(small)
        return c, lead, small

    def sign(self, x: Model) -> int:
        """That of the real part."""
        c, lead, _ = self.factored(x)
        value = self.enclose(c)
        if any(self.enclose(each).imag != 0 for each in (lead.rate, lead.s)):
            raise Unknown
        if not abs(value.real).a > abs(value.imag).b:  # 1 + y turns it by 30 degrees at most
            raise Unknown
        return 1 if value.real.a > 0 else -1

    def _composed(self, coefficient: Callable[[int], Fraction], small: Model) -> Model:
        """A power series with no coefficient above 1, so that its tail is under twice a term."""
        result = Model({}, {CONSTANT_SIZE: self.iv.mpf(2)})
        for j in reversed(range(self.depth)):
            result = self.sum(self.product(result, small), exactly(coefficient(j)))
        return result

    def inverse(self, x: Model) -> Model:
        c, lead, small = self.factored(x)
        series = self._composed(lambda j: Fraction((-1) ** j), small)
        return self.product(exactly(inv(c), lead.inverse), series)

    def log(self, x: Model) -> Model:
        if x.terms.keys() == {CONSTANT_SIZE} and not x.errors:
            return exactly(self.normal(log(x.terms[CONSTANT_SIZE])))
        c, lead, small = self.factored(x)
        if lead.m or self.sign(x) < 0:
            raise Unknown
        parts = zip(
            (log(c), lead.s, lead.rate, as_term(lead.w)),
            (CONSTANT_SIZE, LOGARITHM, LINEAR_SIZE, LINEAR_SIZE.times(LOGARITHM)),
            strict=True,
        )
        series = self._composed(lambda j: Fraction(-((-1) ** j), j) if j else Fraction(0), small)
        return self.sum(series, *[exactly(c, scale) for c, scale in parts])

    def exp(self, x: Model) -> Model:
        small = Model(dict(x.terms), x.errors)
        scales = LINEAR_SIZE.times(LOGARITHM), LINEAR_SIZE, LOGARITHM, CONSTANT_SIZE
        w, rate, s, c = (small.terms.pop(each, ZERO) for each in scales)
        if w.number is None:
            raise Unknown
        self.require_small(small)
        series = self._composed(lambda j: Fraction(1, math.factorial(j)), small)
        return self.product(exactly(power(E, c), Size(w.number, rate, s)), series)


def _family(scale: Size) -> tuple[Fraction, Term, Term]:
    return scale.w, scale.rate, scale.s - constant(scale.s)

"""Orders of growth: n^a log(n)^b log(log(n))^c, times the exponential of such terms.

They are compared as in G. H. Hardy, *Orders of Infinity*, 1910.
"""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from sympy import Add, Expr, I, Mul, Rational, S, ceiling, exp, expand, log, pi, re


class OutOfReach(Exception):
    """There is no expansion of this kind, or it depends on a sign that is not known."""


class Scale(NamedTuple):
    """The exponents of n, log(n) and log(log(n)). A greater tuple grows faster."""

    a: Fraction = Fraction(0)
    b: Fraction = Fraction(0)
    c: Fraction = Fraction(0)

    def times(self, other: Scale) -> Scale:
        return Scale(self.a + other.a, self.b + other.b, self.c + other.c)

    def expression(self, n: Expr) -> Expr:
        return Mul(*[x ** Rational(e) for x, e in zip((n, log(n), log(log(n))), self) if e])


_ONE = Fraction(1)
FLAT, LINEAR, LOG, LOG_LOG = Scale(), Scale(a=_ONE), Scale(b=_ONE), Scale(c=_ONE)
Exponent = frozenset[tuple[Scale, Expr]]
"""Growing terms. That of log(n) is what a power of n has beyond a fraction, such as p in n^p."""


class Order(NamedTuple):
    """A scale times the exponential of an exponent."""

    exponent: Exponent = frozenset()
    scale: Scale = FLAT

    def times(self, other: Order) -> Order:
        both = self.exponent and other.exponent
        exponent = _added(self.exponent, other.exponent) if both else None
        return Order(
            self.exponent | other.exponent if exponent is None else exponent,
            self.scale.times(other.scale),
        )

    def logarithm(self) -> dict[Scale, Expr]:
        """The terms of its logarithm, but for log(log(log(n)))."""
        terms = dict(self.exponent)
        for scale, e in ((LOG, self.scale.a), (LOG_LOG, self.scale.b)):
            if e:
                terms[scale] = terms.get(scale, S.Zero) + Rational(e)
        return terms

    def power(self, e: Expr) -> Order:
        if e.is_Rational and not self.exponent:
            return Order(scale=Scale(*[x * Fraction(e.p, e.q) for x in self.scale]))
        if self.scale.c:
            raise OutOfReach
        return exponential_order((scale, c * e) for scale, c in self.logarithm().items())

    def trend(self) -> int | None:
        """1 if its size grows, -1 if it tends to 0, 0 if it stays 1, and None if not known."""
        if self.exponent:
            for _, c in sorted(self.logarithm().items(), reverse=True):
                if not (real := re(c)).is_zero:
                    return sign_of(real)
            return (self.scale.c > 0) - (self.scale.c < 0)
        return (self.scale > FLAT) - (self.scale < FLAT)

    def expression(self, n: Expr) -> Expr:
        """With 2^n for exp(n log(2)), and (-1)^n for exp(i pi n)."""
        factors = [self.scale.expression(n)]
        for scale, c in self.exponent:
            rest = scale.expression(n)
            if scale.b >= 1:
                factors.append(n ** (c * rest / log(n)))
                continue
            for term in Add.make_args(c):
                weight, core = term.as_independent(log, as_Add=False)
                if isinstance(core, log):
                    factors.append(core.args[0] ** (weight * rest))
                else:
                    factors.append((-1) ** rest if term == I * pi else exp(term * rest))
        return Mul(*factors)


def sign_of(x: Expr) -> int | None:
    """The sign of what is known to be positive or negative."""
    return 1 if x.is_positive else -1 if x.is_negative else None


def compared(first: Order, second: Order) -> int | None:
    """The trend of their quotient."""
    if first.exponent == second.exponent:
        return (first.scale > second.scale) - (first.scale < second.scale)
    if first.scale.c or second.scale.c:
        plain = [x._replace(scale=x.scale._replace(c=Fraction(0))) for x in (first, second)]
        if (found := compared(*plain)) != 0:
            return found
        return (first.scale.c > second.scale.c) - (first.scale.c < second.scale.c)
    return first.times(second.power(S.NegativeOne)).trend()


def exponential_order(terms: Iterable[tuple[Scale, Expr]]) -> Order:
    """The exponential of growing terms. Here n is an integer, so exp(2 pi i n) is 1."""
    exponent, fractions = {}, {LOG: Fraction(0), LOG_LOG: Fraction(0)}
    for scale, c in terms:
        c = expand(c)
        if scale in fractions:
            whole, c = c.as_coeff_Add(rational=True)
            fractions[scale] = Fraction(whole.p, whole.q)
        elif scale.a >= 1 and scale.a.denominator == 1 and scale == Scale(scale.a):
            turns = c.coeff(I * pi).as_coeff_Add(rational=True)[0]
            c -= 2 * pi * I * ceiling((turns - 1) / 2)
        if c != 0:
            exponent[scale] = c
    return Order(frozenset(exponent.items()), Scale(fractions[LOG], fractions[LOG_LOG]))


@lru_cache(maxsize=256)
def _added(first: Exponent, second: Exponent) -> Exponent:
    terms = dict(first)
    for scale, c in second:
        terms[scale] = terms.get(scale, S.Zero) + c
    return exponential_order(terms.items()).exponent

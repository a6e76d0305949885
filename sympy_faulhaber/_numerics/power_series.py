"""The expansion of an expression at 0, in exact rationals (Knuth, TAOCP 2, 4.7)."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import reduce
from math import prod
from typing import NamedTuple

import sympy
from sympy import Expr, Rational, Symbol

from .._kernel.budget import per_call, spend
from .enclosures import Unknown

_SPARE = (4, 24)  # terms that may be lost to cancellation
_Row = list[Fraction]


class _Series(NamedTuple):
    """x to the power ``low``, times these terms and unknown later ones. The first is not 0."""

    low: int
    terms: _Row

    @property
    def end(self) -> int:
        return self.low + len(self.terms)

    def from_zero(self) -> _Row:
        if self.low < 0:
            raise Unknown
        return [Fraction(0)] * self.low + self.terms


@per_call
def first_coefficients(f: Expr, x: Symbol, count: int) -> _Row:
    """That many coefficients from the constant on. It raises `Unknown` where there are none."""
    for spare in _SPARE:
        found = _Expander(x, count + spare).series(f)
        if found.end >= count:
            return found.from_zero()[:count]
    raise Unknown


def _series(low: int, terms: _Row) -> _Series:
    zeros = next((i for i, c in enumerate(terms) if c), len(terms))
    return _Series(low + zeros, terms[zeros:])


def _added(a: _Series, b: _Series) -> _Series:
    low = min(a.low, b.low)
    rows = ([Fraction(0)] * (x.low - low) + x.terms for x in (a, b))
    return _series(low, [x + y for x, y in zip(*rows)])


def _convolution(a: _Row, b: _Row, n: int, weight: Callable[[int], Fraction | int]) -> Fraction:
    """The sum of weight(j) a[j] b[n - j], as far as b is known."""
    parts = [weight(j) * a[j] * b[n - j] for j in range(max(n - len(b) + 1, 0), n + 1) if a[j]]
    spend(n // 4 + 4 * len(parts))
    return sum(parts, Fraction(0))


def _times(a: _Series, b: _Series) -> _Series:
    a, b = sorted((a, b), key=lambda x: sum(map(bool, x.terms)))
    count = min(len(a.terms), len(b.terms))
    return _Series(
        a.low + b.low, [_convolution(a.terms, b.terms, n, lambda _: 1) for n in range(count)]
    )


def _power(a: _Series, e: Fraction) -> _Series:
    first = Rational(a.terms[0]) ** Rational(e) if a.terms and abs(e) < 10**4 else sympy.nan
    if (
        not first.is_Rational
        or (a.low * e).denominator > 1
        or (e.denominator > 1 and a.terms[0] < 0)
    ):
        raise Unknown
    found = [Fraction(first.p, first.q)]
    for n in range(1, len(a.terms)):
        weighted = _convolution(a.terms, found, n, lambda j: j) * (e + 1) / n
        found.append((weighted - _convolution(a.terms, found, n, lambda _: 1)) / a.terms[0])
    return _Series(int(a.low * e), found)


class _Expander(NamedTuple):
    x: Symbol
    size: int

    def number(self, c: Fraction | int, low: int = 0) -> _Series:
        return _series(low, [Fraction(c), *[Fraction(0)] * self.size])

    def series(self, f: Expr) -> _Series:
        if f.is_Rational or f == self.x:
            return self.number(1, 1) if f == self.x else self.number(Fraction(f.p, f.q))
        if f.is_Add or f.is_Mul:
            return reduce(_added if f.is_Add else _times, map(self.series, f.args))
        if f.is_Pow and f.base == self.x and f.exp.is_Integer and f.exp > 0:
            return self.number(1, min(int(f.exp), 4 * self.size))
        if f.is_Pow and f.exp.is_Rational:
            return _power(self.series(f.base), Fraction(f.exp.p, f.exp.q))
        if f.is_Pow:
            return self.series(sympy.exp(f.exp * sympy.log(f.base), evaluate=False))
        if isinstance(f, sympy.exp):
            row, found = self._small(f.args[0]).from_zero(), [Fraction(1)]
            for n in range(1, min(len(row), self.size + 1)):
                found.append(_convolution(row, found, n, lambda j: j) / n)
            return _Series(0, found)
        if isinstance(f, sympy.Sum | sympy.Product):
            return self._term_by_term(f)
        if isinstance(f, sympy.hyper):
            return self._hypergeometric(f.ap, f.bq, f.argument)
        if type(f) in _BY_HYPERGEOMETRIC and len(f.args) == 1 + isinstance(f, sympy.besseli):
            factor, *parameters = _BY_HYPERGEOMETRIC[type(f)](*f.args)
            return _times(self.series(factor), self._hypergeometric(*parameters))
        if isinstance(f, sympy.tan | sympy.tanh):
            top, bottom = (
                (sympy.sin, sympy.cos) if isinstance(f, sympy.tan) else (sympy.sinh, sympy.cosh)
            )
            return _times(self.series(top(*f.args)), self.series(1 / bottom(*f.args)))
        raise Unknown

    def _term_by_term(self, f: sympy.Sum | sympy.Product) -> _Series:
        """An endless one is cut off after three terms that are too small to show."""
        *inner, (k, first, last) = f.limits
        body, unit = (
            f.func(f.function, *inner) if inner else f.function,
            int(f.func is sympy.Product),
        )
        found, idle = self.number(unit), 0
        for i in range(3 * self.size) if first.is_Integer else ():
            if first + i > last or (idle > 2 and last.is_infinite):
                return found
            spend(2_000)
            term = self.series(body.xreplace({k: first + i}))
            found = (_times if unit else _added)(found, term)
            idle = idle + 1 if _added(term, self.number(-unit)).low >= self.size else 0
        raise Unknown

    def _small(self, f: Expr) -> _Series:
        if (found := self.series(f)).low < 1:
            raise Unknown
        return found

    def _hypergeometric(self, upper: Sequence[Expr], lower: Sequence[Expr], z: Expr) -> _Series:
        """By Horner's scheme."""
        inner, found = self._small(z), self.number(1)
        for k in reversed(range(self.size // inner.low + 1)):
            ratio = sympy.S(prod(a + k for a in upper)) / prod(b + k for b in (*lower, 1))
            if not ratio.is_Rational:
                raise Unknown
            scaled = _series(inner.low, [c * Fraction(ratio.p, ratio.q) for c in inner.terms])
            found = _added(self.number(1), _times(scaled, found))
        return found


_HALF = sympy.S.Half
# A factor, the upper and lower parameters, and the argument (DLMF 15.4, 16.2 and 10.39).
_BY_HYPERGEOMETRIC: dict[type, Callable[..., tuple[Expr, list[Expr], list[Expr], Expr]]] = {
    sympy.log: lambda z: (z - 1, [1, 1], [2], 1 - z),
    sympy.sin: lambda z: (z, [], [3 * _HALF], -(z**2) / 4),
    sympy.sinh: lambda z: (z, [], [3 * _HALF], z**2 / 4),
    sympy.cos: lambda z: (sympy.S.One, [], [_HALF], -(z**2) / 4),
    sympy.cosh: lambda z: (sympy.S.One, [], [_HALF], z**2 / 4),
    sympy.asin: lambda z: (z, [_HALF, _HALF], [3 * _HALF], z**2),
    sympy.asinh: lambda z: (z, [_HALF, _HALF], [3 * _HALF], -(z**2)),
    sympy.atan: lambda z: (z, [_HALF, 1], [3 * _HALF], -(z**2)),
    sympy.atanh: lambda z: (z, [_HALF, 1], [3 * _HALF], z**2),
    sympy.besseli: lambda v, z: ((z / 2) ** v / sympy.factorial(v), [], [v + 1], z**2 / 4),
}


def derivative_at_zero(f: Expr, x: Symbol, order: Expr) -> Fraction:
    """Of a natural order that is not too high."""
    if not (order.is_Integer and 0 <= order < 200):
        raise Unknown
    return first_coefficients(f, x, (int(order) // 16 + 1) * 16)[int(order)] * prod(
        range(1, int(order) + 1)
    )


def coefficient_parts(value: sympy.Subs) -> tuple[Expr, Symbol, Expr] | None:
    """The function, its variable and the order, for a derivative at 0."""
    inner = value.expr
    if (
        isinstance(inner, sympy.Derivative)
        and value.point == (0,)
        and len(inner.variable_count) == 1
    ):
        ((x, order),) = inner.variable_count
        return (inner.expr, x, order) if value.variables == (x,) else None
    return None

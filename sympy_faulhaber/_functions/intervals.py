"""Numerical values with a proved error: interval arithmetic, at rising precision."""

import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from typing import Any, TypeAlias

import mpmath
from sympy import Expr, Float, I, S, ceiling
from sympy.core.evalf import PrecisionExhausted

from .._rows.bernoulli import bernoulli_column
from .._rows.euler_maclaurin import euler_maclaurin
from .._rows.jump import faulhaber_row
from .._rows.recurrence import Element
from .._size_limits import limit
from .progression import Progression

Interval: TypeAlias = Any

# SymPy evaluates numbers even to print them, so no attempt may add more terms than this.
_MOST_TERMS = 20_000
_FEW_TERMS = 100
_ROW_EXPONENT = 1000
_LARGEST_EXPONENT = 2**30
_local = threading.local()


class NoEnclosure(Exception):
    """There is no value, or none within reach."""


@contextmanager
def interval_context(bits: int) -> Iterator[Any]:
    """Interval arithmetic at a precision. mpmath's own context has one for all threads."""
    if not hasattr(_local, "context"):
        _local.context = type(mpmath.iv)()
    iv = _local.context
    outer_precision, iv.prec = iv.prec, bits  # an argument may be a power sum itself
    try:
        yield iv
    finally:
        iv.prec = outer_precision


def reciprocal(x: Interval) -> Interval:
    if 0 in abs(x):
        raise NoEnclosure
    return 1 / x


def principal_log(iv: Any, x: Interval) -> Interval:
    """An interval that straddles the cut or holds 0 has none."""
    if x.imag == 0 and 0 not in x.real:
        return iv.ln(x.real) if x.real.a > 0 else iv.mpc(iv.ln(-x.real), iv.pi)
    if 0 in x.imag and not x.real.a > 0:
        raise NoEnclosure
    return iv.ln(x)


def moderate(x: Interval) -> Interval:
    """An argument whose exponential can be computed."""
    if not abs(x).b < _LARGEST_EXPONENT:
        raise NoEnclosure
    return x


def approximate(progression: Progression, bits: int, *, patient: bool) -> Expr | None:
    """The value to ``bits`` bits, or None if it has none, is out of reach or looks like 0."""
    p = progression.degree
    # A polynomial loses about 3 p bits where n is small; much more means a root.
    ceiling_bits = 8 * bits + 4000 * (patient or p is not None) + 8 * min(p or 0, limit("exponent"))
    with interval_context(bits + 64) as iv, suppress(NoEnclosure, PrecisionExhausted):
        while iv.prec <= ceiling_bits:
            rounded = _rounded(_Evaluator(iv).value(progression), bits)
            if rounded is not None:
                return rounded
            iv.prec *= 2
    return None


def _rounded(value: Interval, bits: int) -> Expr | None:
    """Round the parts of an interval, if each is narrow enough or vanishes beside the other."""
    size = abs(value).a
    parts = []
    for part in (value.real, value.imag):
        if part.delta.b * 2 ** (bits + 4) < abs(part).a:
            parts.append(Float(mpmath.mpf(part.mid, prec=bits + 64), precision=bits))
        elif abs(part).b == 0 or (0 in part and abs(part).b * 4 ** (bits + 4) < size):
            parts.append(S.Zero)
        else:
            return None
    return parts[0] + I * parts[1]


class _Evaluator:
    def __init__(self, iv: Any) -> None:
        self.iv = iv

    def enclose(self, number: Expr) -> Interval:
        iv = self.iv
        if number.is_Rational:
            return iv.mpf(number.p) / number.q
        rational_part, imaginary = number.as_coeff_Add()
        if imaginary.as_coeff_Mul()[1] is I and not number.has(Float):
            return iv.mpc(self.enclose(rational_part), self.enclose(imaginary / I))
        parts = number.evalf(iv.dps + 5, strict=True, maxn=4 * iv.dps + 500).as_real_imag()
        if not all(part.is_Float or part.is_zero for part in parts):
            raise NoEnclosure
        real, imag = (iv.mpf(mpmath.mpf(x, prec=iv.prec + 32) if x else 0) for x in parts)
        error = self.blur((abs(real) + abs(imag)) / 2**iv.prec)
        return iv.mpc(real + error, imag + error) if parts[1] else real + error

    def blur(self, size: Interval) -> Interval:
        return self.iv.mpf([-1, 1]) * abs(size).b

    def fraction(self, number: Element) -> Interval:
        return self.iv.mpf(int(number.numerator)) / int(number.denominator)

    def power(self, base: Expr, p: Expr) -> Interval:
        if base.is_zero:
            if not (base**p).is_Integer:
                raise NoEnclosure
            return self.iv.mpf(int(base**p))
        x = self.enclose(base)
        if p.is_Integer:
            return _integer_power(x, int(p))
        if base.is_negative:
            return self.iv.exp(self.enclose(p) * self.iv.mpc(self.iv.ln(-x), self.iv.pi))
        return self.iv.exp(self.enclose(p) * self.iv.ln(x))

    def value(self, progression: Progression) -> Interval:
        p, n, h, d = progression
        degree = progression.degree
        if d.is_zero:
            return self.enclose(n) * self.power(h, p)
        if n.is_Integer and n < 0:
            return -self.value(Progression(p, -n, h + n * d, d))
        real = h.is_real and d.is_real
        series_is_near = degree is None and real and (abs(p) - _MOST_TERMS // 20).is_negative
        few = _FEW_TERMS if series_is_near else _MOST_TERMS
        if n.is_Integer and n <= min(few, few if degree is None else degree):
            return sum((self.power(h + k * d, p) for k in range(n)), self.iv.mpf(0))
        if degree is not None or (h.is_positive and d.is_positive and (n + h / d).is_positive):
            ends = self.between(progression, h / d, n + h / d)
            return self.power(d, p) * ends
        if not (n.is_Integer and real):
            raise NoEnclosure
        if d.is_negative:
            return self.value(Progression(p, n, h + (n - 1) * d, -d))
        negative = min(ceiling(-h / d), n)
        if not negative.is_Integer or negative < 0:
            raise NoEnclosure
        if negative:
            head = self.value(Progression(p, negative, -h, -d)) * self.power(S.NegativeOne, p)
        else:
            head, negative = self.power(h, p), S.One
        return head + self.value(Progression(p, n - negative, h + negative * d, d))

    def between(self, progression: Progression, first: Expr, last: Expr) -> Interval:
        """Z(last) - Z(first), where Z(x + 1) - Z(x) = x^p."""
        p, degree = progression.p, progression.degree
        if degree is None:
            return self.shifted_series(p, last) - self.shifted_series(p, first)
        ends = [self.enclose(at) for at in (last, first)]
        if all(abs(x).a > degree for x in ends):
            return self.series(p, last) - self.series(p, first)
        if degree > _ROW_EXPONENT and first.is_Integer and last.is_positive and ends[0].a > degree:
            # The first terms are too small to matter, and bounding them saves a high row.
            head = abs(self.enclose(abs(first) + degree + 1)) ** (degree + 1)
            total = self.series(p, last) + self.blur(4 * head)
            if total.delta.b * 2 ** (self.iv.prec - 60) < abs(total).a:
                return total
        if degree > limit("exponent"):
            raise NoEnclosure
        row = [self.fraction(entry) for entry in reversed(faulhaber_row(degree))]
        return _horner(row, self.enclose(last - 1)) - _horner(row, self.enclose(first - 1))

    def shifted_series(self, p: Expr, at: Expr) -> Interval:
        return hurwitz_interval(self.iv, self.enclose(p), self.enclose(at), p == -1)

    def series(self, p: Expr, at: Expr) -> Interval:
        return self.far_out(self.enclose(p), self.enclose(at), self.power(at, p), p == -1)

    def far_out(self, p: Interval, x: Interval, power: Interval, is_logarithmic: bool) -> Interval:
        """The Euler-Maclaurin series, so far out that each term is under 1/4 of the last."""
        iv, column = self.iv, bernoulli_column(2)

        def bernoulli(j: int) -> Interval:
            nonlocal column
            if j >= len(column):
                column = bernoulli_column(2 * j)
            return self.fraction(-abs(column[j]) if j == 1 else column[j])

        terms = euler_maclaurin(p, x, power, iv.ln(x) if is_logarithmic else None, bernoulli)
        total, negligible = next(terms) + next(terms), abs(power).b / 2**iv.prec
        for term in islice(terms, 0, None, 2):  # the others are 0
            total += term
            if not abs(term).b > negligible:
                break
        error = self.blur(4 * term)
        return total + (iv.mpc(error, error) if isinstance(total, iv.mpc) else error)


def hurwitz_interval(iv: Any, p: Interval, x: Interval, is_logarithmic: bool) -> Interval:
    """-zeta(-p, x) for a positive x, from the series a whole number of steps further out."""
    if isinstance(x, iv.mpc) or not x.a > 0:
        raise NoEnclosure
    shift = (abs(p) + iv.prec // 3 + 2 - x).b
    if not shift <= _MOST_TERMS:
        raise NoEnclosure
    if (
        p.real.a > iv.prec / 6 + 10
        and x.b < p.real.a
        and (fourier := _by_fourier_series(iv, p, x)) is not None
    ):
        return fourier
    count = int(shift) + 1 if shift > 0 else 0
    *head, power = (iv.exp(p * iv.ln(x + k)) for k in range(count + 1))
    return _Evaluator(iv).far_out(p, x + count, power, is_logarithmic) - sum(head)


def _by_fourier_series(iv: Any, p: Interval, x: Interval) -> Interval | None:
    """Hurwitz's formula (DLMF 25.11.9). At a high exponent it is short, and nothing cancels."""
    steps = max(math.ceil(float(x.b)) - 1, 0)
    a, s = x - steps, p + 1
    if not (a.a > 0 and a.b <= 1):
        return None
    count = int(2 ** (iv.prec / float(p.real.a))) + 1
    waves = sum(
        iv.cos(iv.pi * (s / 2 - 2 * k * a)) * iv.exp(-s * iv.ln(k)) for k in range(1, count + 1)
    )
    rest = iv.exp(iv.pi * abs(p.imag) / 2 - p.real * iv.ln(count)).b * iv.mpf([-1, 1])
    waves += iv.mpc(rest, rest) if isinstance(p, iv.mpc) else rest
    scale = 2 * iv.exp(iv.loggamma(s) - s * iv.ln(2 * iv.pi))
    return sum(iv.exp(p * iv.ln(a + j)) for j in range(steps)) - scale * waves


def _integer_power(x: Interval, exponent: int) -> Interval:
    return x**exponent if exponent >= 0 else 1 / x**-exponent


def _horner(row: list[Interval], x: Interval) -> Interval:
    total = 0
    for entry in row:
        total = (total + entry) * x
    return total

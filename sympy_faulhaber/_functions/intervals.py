"""Numerical values with a proved error: interval arithmetic, at rising precision."""

import threading
from typing import Any, TypeAlias

import mpmath
from sympy import Expr, Float, I, S, ceiling
from sympy.core.evalf import PrecisionExhausted

from .._limits import limit
from .._rows.bernoulli import bernoulli_column
from .._rows.jump import faulhaber_row
from .._rows.recurrence import Element
from .progression import Progression

Interval: TypeAlias = Any

# SymPy evaluates numbers even to print them, so no attempt may add more terms than this.
_MOST_TERMS = 20_000
_FEW_TERMS = 100
_local = threading.local()


class _NoValue(Exception):
    """The sum has no value, or none within reach."""


def approximate(progression: Progression, bits: int) -> Expr | None:
    """The value to ``bits`` bits, or None if it has none, is out of reach or looks like 0."""
    if not hasattr(_local, "context"):
        _local.context = type(mpmath.iv)()  # mpmath's own has one precision for all threads
    iv = _local.context
    outer_precision = iv.prec  # an argument may be a power sum itself
    p = progression.degree
    # A polynomial loses about 3 p bits where n is small; much more means a root.
    ceiling_bits = 8 * bits + 4000 + 8 * min(p or 0, limit("exponent"))
    try:
        iv.prec = bits + 64
        while iv.prec <= ceiling_bits:
            value = _Evaluator(iv).value(progression)
            rounded = _rounded(value, bits)
            if rounded is not None:
                return rounded
            iv.prec *= 2
    except (_NoValue, PrecisionExhausted):
        pass
    finally:
        iv.prec = outer_precision
    return None


def _rounded(value: Interval, bits: int) -> Expr | None:
    """Round the parts of an interval, if each is narrow enough or vanishes beside the other."""
    size = abs(value).a
    parts = []
    for part in (value.real, value.imag):
        if part.delta.b * 2 ** (bits + 4) < abs(part).a:
            parts.append(Float(mpmath.mp.make_mpf(part.mid._mpi_[0]), precision=bits))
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
            raise _NoValue
        real, imag = (iv.mpf(mpmath.mp.make_mpf(x._mpf_) if x else 0) for x in parts)
        error = self.blur((abs(real) + abs(imag)) / 2**iv.prec)
        return iv.mpc(real + error, imag + error) if parts[1] else real + error

    def blur(self, size: Interval) -> Interval:
        return self.iv.mpf([-1, 1]) * abs(size).b

    def fraction(self, number: Element) -> Interval:
        return self.iv.mpf(int(number.numerator)) / int(number.denominator)

    def power(self, base: Expr, p: Expr) -> Interval:
        if base.is_zero:
            if not (base**p).is_Integer:
                raise _NoValue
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
        few = _FEW_TERMS if degree is None and real else _MOST_TERMS
        if n.is_Integer and n <= min(few, few if degree is None else degree):
            return sum((self.power(h + k * d, p) for k in range(n)), self.iv.mpf(0))
        if degree is not None or (h.is_positive and d.is_positive and (n + h / d).is_positive):
            ends = self.antidifference(progression, n + h / d) - self.antidifference(
                progression, h / d
            )
            return self.power(d, p) * ends
        if not (n.is_Integer and real):
            raise _NoValue
        if d.is_negative:
            return self.value(Progression(p, n, h + (n - 1) * d, -d))
        negative = min(ceiling(-h / d), n)
        if not negative.is_Integer or negative < 0:
            raise _NoValue
        if negative:
            head = self.value(Progression(p, negative, -h, -d)) * self.power(S.NegativeOne, p)
        else:
            head, negative = self.power(h, p), S.One
        return head + self.value(Progression(p, n - negative, h + negative * d, d))

    def antidifference(self, progression: Progression, at: Expr) -> Interval:
        """Z(at), where Z(x + 1) - Z(x) = x^p: a Bernoulli polynomial, or -zeta(-p, x)."""
        p, degree, iv = progression.p, progression.degree, self.iv
        x = self.enclose(at)
        if degree is not None:
            return self.series(p, at) if abs(x).a > degree else self.polynomial(degree, x - 1)
        shift = abs(self.enclose(p)).b + iv.prec // 3 + 2 - x.a
        if not shift.b <= _MOST_TERMS:
            raise _NoValue
        count = int(shift.b) + 1 if shift.b > 0 else 0
        return self.series(p, at + count) - sum(self.power(at + k, p) for k in range(count))

    def polynomial(self, p: int, x: Interval) -> Interval:
        if p > limit("exponent"):
            raise _NoValue
        total = self.iv.mpf(0)
        for entry in reversed(faulhaber_row(p)):
            total = (total + self.fraction(entry)) * x
        # The series is B_(p+1)(x) / (p + 1), and has a constant term that the row lacks.
        return total + self.fraction(bernoulli_column(p + 1)[-1]) / (p + 1)

    def series(self, exponent: Expr, at: Expr) -> Interval:
        """The Euler-Maclaurin series, so far out that each term is under 1/4 of the last."""
        iv, p, x = self.iv, self.enclose(exponent), self.enclose(at)
        top = self.power(at, exponent)
        total = (iv.ln(x) if exponent == -1 else top * x / (p + 1)) - top / 2
        factor, negligible = top * p / (2 * x), abs(top).b / 2**iv.prec
        column, j = bernoulli_column(2), 2
        while True:
            if j >= len(column):
                column = bernoulli_column(2 * j)
            term = factor * self.fraction(column[j])
            total += term
            if not abs(term).b > negligible:
                error = self.blur(4 * term)
                return total + (iv.mpc(error, error) if isinstance(total, iv.mpc) else error)
            factor *= (p - j + 1) * (p - j) / (x * x * (j + 1) * (j + 2))
            j += 2


def _integer_power(x: Interval, exponent: int) -> Interval:
    return x**exponent if exponent >= 0 else 1 / x**-exponent

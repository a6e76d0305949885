"""Exact power sums of rational numbers."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache
from math import lcm, log10

from sympy import ZZ

from .._size_limits import limit, require
from .jump import integer_row
from .recurrence import Element

Exact = int | Fraction

# Rows up to here are kept for repeated evaluation: 3 MB if all of them are.
_KEPT_ROWS = 256


def offsets(count: int) -> range:
    """Where that many terms lie. A negative count runs back from the start (Karr)."""
    return range(min(count, 0), max(count, 0))


def has_zero_term(n: Exact, h: Exact, d: Exact) -> bool:
    """Whether one of n terms has the base 0."""
    if not d:
        return bool(n) and not h
    zero_at = -Fraction(h) / d
    return zero_at.denominator == 1 and (0 <= zero_at < n or n <= zero_at < 0)


def digits_of_value(p: int, n: Exact, h: Exact, d: Exact) -> int:
    """Estimate the digits of the numerator or denominator of a value, or of one term if p < 0."""
    scale = lcm(h.denominator, d.denominator)
    start, step = int(h * scale), int(d * scale)
    last = abs(start) * n.denominator + abs(step * n.numerator)
    if n.denominator == 1:
        indices = (0, n.numerator - 1) if n > 0 else (-1, n.numerator)
        last = max(abs(start + k * step) for k in indices)
    size = log10(max(1, int(last), scale * n.denominator))
    return abs(p) * int(size * 1000 + 0.999) // 1000 + int(log10(abs(n.numerator) + 1)) + 1


def progression_value(p: int, n: Exact, h: Exact, d: Exact) -> Exact:
    """Return h^p + (h + d)^p + ... to n terms. For p < 0, n is whole and no base is 0."""
    if not n:
        return 0
    size = digits_of_value(p, n, h, d)
    require("digits", size, "the number of digits in the value")
    if not d:
        return n * Fraction(h) ** p
    if p < 0:
        require("terms", abs(int(n)), "the number of terms")
        require("digits", size * abs(int(n)), "the number of digits in the value")
        return _sum_of_fractions(p, int(n), h, d)
    scale = lcm(h.denominator, d.denominator)
    start, step = int(h * scale), int(d * scale)
    count = abs(n.numerator)
    affordable = p > limit("exponent") or size * count <= limit("total_digits")
    if n.denominator == 1 and count <= p and affordable:
        require("total_digits", size * count, "the number of digits in all the terms")
        return _quotient(_by_terms(p, int(n), start, step), ZZ(scale) ** p)
    require("exponent", p, "the exponent")
    integers, denominator = (_kept_row if p <= _KEPT_ROWS else integer_row)(p)
    # A(p, n, h, d) = d^p (F(p, n + h/d - 1) - F(p, h/d - 1)), with both arguments over one step.
    before, step = (start - step) * n.denominator, step * n.denominator
    last = before + n.numerator * step // n.denominator
    total = _homogeneous(integers, last, step) - _homogeneous(integers, before, step)
    return _quotient(total, denominator * step * ZZ(scale * n.denominator) ** p)


def _quotient(numerator: Element, denominator: Element) -> Exact:
    whole, remainder = divmod(numerator, denominator)
    return Fraction(int(numerator), int(denominator)) if remainder else int(whole)


def _by_terms(p: int, n: int, h: int, d: int) -> Element:
    total = sum(ZZ(h + k * d) ** p for k in offsets(n))
    return total if n > 0 else -total


def _sum_of_fractions(p: int, n: int, h: Exact, d: Exact) -> Fraction:
    """Halve the range, so that most additions are of short fractions."""
    if n < 0:
        return -_sum_of_fractions(p, -n, h + n * d, d)
    if n == 1:
        return Fraction(h) ** p
    half = n // 2
    return _sum_of_fractions(p, half, h, d) + _sum_of_fractions(p, n - half, h + half * d, d)


@lru_cache(maxsize=_KEPT_ROWS + 1)
def _kept_row(p: int) -> tuple[Sequence[Element], Element]:
    integers, denominator = integer_row(p)
    return tuple(integers), denominator


def _homogeneous(row: Sequence[Element], x: int, y: int) -> Element:
    """The sum of row[j] x^(j + 1) y^(len(row) - 1 - j), by binary splitting."""

    @cache
    def raised(base: int, exponent: int) -> Element:
        return ZZ(base) ** exponent

    def part(low: int, high: int) -> Element:
        if high - low <= 8:
            total, y_power = 0, 1
            for entry in reversed(row[low:high]):
                total, y_power = total * x + entry * y_power, y_power * y
            return total
        middle = (low + high) // 2
        lower, upper = part(low, middle), part(middle, high)
        return lower * raised(y, high - middle) + upper * raised(x, middle - low)

    return x * part(0, len(row)) if x else ZZ.zero

"""The kernel's functions at rational arguments, where their values are rational too."""

import math
from fractions import Fraction

import sympy

from .._deduction.hurwitz import polynomial_value
from .._kernel.budget import spend
from .._kernel.polynomials import Head
from .._limits import require

Number = int | Fraction


def natural_power(x: Number, e: int) -> Number:
    """x^e, if that is within the limit on digits."""
    if e > 8:
        bits = max(abs(x.numerator), x.denominator).bit_length() - 1
        require("digits", e * bits * 3 // 10, "the number of digits in a power")
        spend(int((e * bits / 300) ** 1.6))
    power: Number = x**e
    return power


def narrowed(x: Number) -> Number:
    """An integer as an int, which is much faster than a Fraction."""
    return x.numerator if x.denominator == 1 else x


def rational_value(head: Head, x: Number, y: Number = 0) -> Number | None:
    """The value at rational arguments, where it is plainly rational."""
    match head:
        case Head.FLOOR | Head.COMPLEX_FLOOR:
            return math.floor(x)
        case Head.REAL_PART:
            return x
        case Head.ABS:
            return max(x, -x)
        case Head.INV:
            return 1 / Fraction(x) if x else 0
        case Head.POW if not x:
            return int(y == 0)
        case Head.POW if y.denominator == 1:
            return natural_power(x if y >= 0 else 1 / Fraction(x), abs(int(y)))
        case Head.RGAMMA if x.denominator == 1:
            require("terms", int(x) * 4, "the size of a factorial")
            spend(max(int(x), 0) ** 2 // 10_000)
            return Fraction(1, math.factorial(int(x) - 1)) if x > 0 else 0
        case Head.BINOMIAL if y.denominator == 1:
            return _binomial(x, int(y))
        case Head.FIBONACCI:
            require("terms", abs(int(x)), "the index of a Fibonacci number")
            return int(sympy.fibonacci(math.floor(x)))
        case Head.HURWITZ if x.denominator == 1 and x >= 0:
            return polynomial_value(int(x), y)
    return None


def _binomial(x: Number, k: int) -> Number:
    if x.denominator == 1 and x >= 0:
        k = min(k, int(x) - k)
    if k < 0:
        return 0
    require("terms", 10 * k, "the size of a binomial coefficient")
    spend(k + k * k // 200)
    falling = math.prod(x.numerator - j * x.denominator for j in range(k))
    return Fraction(falling, x.denominator**k * math.factorial(k))

"""The value of a power sum whose arguments are all numbers."""

import math
from fractions import Fraction

from sympy import Dummy, Expr, Float, Rational, S, zeta
from sympy.core.evalf import PrecisionExhausted

from .._rows import values
from .._size_limits import LimitError, limit
from .intervals import approximate
from .polynomial import as_expression, expanded
from .progression import Progression, digits_of_power, exact, precision

# What takes tens of milliseconds at most, and so may happen unasked.
_CHEAP_EXPONENT = 1000
_CHEAP_DIGITS = 60_000
_CHEAP_TOTAL_DIGITS = 500_000
_CHEAP_FRACTIONS = 2000
_TEXT_DIGITS = 4_300
"""Python turns no longer integer into text, and SymPy rounds a formula by way of text."""
# Up to this exponent and this many terms, a value that looks like 0 is settled by multiplying out.
_EXACT_ZERO = 400
# From this precision on, a good part of an exact value takes longer by intervals than the whole.
_MANY_BITS = 4000


def _numbers(progression: Progression) -> tuple[int, Fraction, Fraction, Fraction] | None:
    """The arguments as plain numbers, if they make the sum a rational number or a pole."""
    p, n, h, d = progression
    if not (p.is_Integer and n.is_Rational and h.is_Rational and d.is_Rational):
        return None
    if p.p < 0 and not n.is_Integer:
        return None
    return p.p, Fraction(n.p, n.q), Fraction(h.p, h.q), Fraction(d.p, d.q)


def _is_cheap(p: int, n: Fraction, h: Fraction, d: Fraction) -> bool:
    digits = values.digits_of_value(p, n, h, d)
    if digits > _CHEAP_DIGITS:
        return False
    if (
        not d
        or 0 <= p <= _CHEAP_EXPONENT
        or (0 <= p <= 2 * _CHEAP_EXPONENT and digits <= _TEXT_DIGITS)
    ):
        return True
    if p < 0:
        return abs(n) <= _CHEAP_FRACTIONS and digits * abs(n) <= _CHEAP_DIGITS
    return n.denominator == 1 and abs(n) <= p and digits * abs(n) <= _CHEAP_TOTAL_DIGITS


def is_long_integer(progression: Progression) -> bool:
    """Whether the value is an integer that is too long for SymPy to round."""
    numbers = _numbers(progression)
    is_whole = numbers and numbers[0] >= 0 and all(arg.is_Integer for arg in progression)
    return bool(numbers and is_whole and values.digits_of_value(*numbers) > _TEXT_DIGITS)


def exact_value(progression: Progression, *, if_cheap: bool = False) -> Expr | None:
    """The exact value, if all arguments are rational and make it so."""
    numbers = _numbers(progression)
    if numbers is None:
        return None
    if numbers[0] < 0 and values.has_zero_term(*numbers[1:]):
        return S.ComplexInfinity
    if if_cheap and not _is_cheap(*numbers):
        return None
    try:
        value = values.progression_value(*numbers)
    except LimitError:
        if if_cheap:
            return None
        raise
    return Rational(value.numerator, value.denominator)


def float_value(progression: Progression, bits: int, *, if_cheap: bool = False) -> Expr | None:
    """The value rounded to ``bits`` bits, or None if there is none within reach."""
    if not all(arg.is_number and arg.is_finite is not False for arg in progression):
        return None
    progression = Progression(*map(exact, progression))
    numbers = _numbers(progression)
    is_polynomial = numbers and 0 <= numbers[0] <= limit("exponent")
    size = values.digits_of_value(*numbers) if numbers and is_polynomial else math.inf
    value = exact_value(progression, if_cheap=if_cheap or bits < max(_MANY_BITS, size / 8))
    if value is not None:
        return Float(value, precision=bits) if value.is_Rational and value else value
    try:
        is_tiny = any(abs(x) < 1 for x in progression.n.atoms(Float))  # n + h/d would lose it
        value = None if is_tiny else approximate(progression, bits, patient=not if_cheap)
        if value is None and _is_zero(progression):
            return S.Zero
        return _near_a_rational(progression, bits) if value is None else value
    except LimitError:
        return None


def _near_a_rational(progression: Progression, bits: int) -> Expr | None:
    """A polynomial, in powers of the part of n that may be too small for any interval to hold."""
    (_, n, h, d), p = progression, progression.degree
    if p is None or p > _CHEAP_EXPONENT:
        return None
    near, gap = n.as_coeff_Add(rational=True)
    x = Dummy()
    whole = expanded(p, near, h, d) + as_expression(p, x, h + near * d, d)
    try:
        value = whole.evalf(bits // 3 + 5, subs={x: gap}, strict=True)
    except PrecisionExhausted:
        return None
    parts = [Float(part, precision=bits) if part else part for part in value.as_real_imag()]
    return parts[0] + S.ImaginaryUnit * parts[1] if value else None


def _is_zero(progression: Progression) -> bool:
    """Whether exact arithmetic shows the value to be 0, which no interval can."""
    p, n, h, d = progression
    degree = progression.degree
    if _numbers(progression) is not None:
        return bool(exact_value(progression) == 0)
    if precision(*progression) or not (abs(p) - _EXACT_ZERO).is_nonpositive:
        return False
    if n.is_Integer and abs(n) <= _EXACT_ZERO:
        return bool(progression.terms(0, n.p).expand() == 0)
    return degree is not None and expanded(degree, n, h, d) == 0


def infinite_value(progression: Progression) -> Expr | None:
    """The value where n, h or d is infinite, if it is known."""
    p, n, h, d = progression
    infinite = [arg for arg in progression if arg.is_infinite]
    if len(infinite) != 1 or p.is_infinite or not infinite[0].is_Number:
        return None
    if h.is_infinite:
        return n * h**p if p.is_positive else None
    if d.is_infinite:
        return d**p * (n - 1) if p.is_positive and n.is_positive and n.is_integer else None
    if progression.degree is not None:
        return progression.term(0) and progression.term(0) * n if d.is_zero else d**p * n ** (p + 1)
    if not (n is S.Infinity and h.is_positive and d.is_positive):
        return None
    if (p + 1).is_nonnegative:
        return S.Infinity
    return d**p * zeta(-p, h / d) if (p + 1).is_negative else None


def automatic_value(progression: Progression) -> Expr | None:
    """What the function becomes by itself, or None if it stays."""
    p, n, h, d = progression
    if S.NaN in progression or (n.is_Number and n.is_infinite and (h.is_infinite or d.is_infinite)):
        return S.NaN
    if n.is_Number and n.is_zero:
        return S.Zero
    if any(x.is_Number and x.is_infinite for x in (n, h, d)) and not (p + 1).is_negative:
        return infinite_value(progression)  # held, it would be taken for finite, and 0 times it 0
    if n is S.NegativeOne and h == d and p.is_positive:
        return S.Zero
    if h.is_zero and p.is_negative and n.is_positive and n.is_integer:
        return S.ComplexInfinity
    if n is S.One:
        return None if digits_of_power(h, p) > _CHEAP_DIGITS else h**p
    bits = precision(*progression)
    if not bits:
        return exact_value(progression, if_cheap=True)
    if all(arg.is_number for arg in progression) and (abs(p) - _CHEAP_EXPONENT).is_nonpositive:
        return float_value(progression, bits, if_cheap=True)
    return None

"""`power_sum`: the value on plain numbers."""

from fractions import Fraction
from math import gcd
from numbers import Rational
from typing import Any, SupportsIndex, overload

from sympy import QQ, ZZ

from .._text import brief, described
from .periods import periodic_value
from .values import has_zero_term, progression_value


def as_fraction(number: object) -> Fraction | None:
    """A rational number of any type, such as NumPy's integers or the elements of SymPy's QQ."""
    if isinstance(number, bool):
        return None
    if isinstance(number, Rational) or QQ.of_type(number) or ZZ.of_type(number):
        rational: Any = number
        return Fraction(int(rational.numerator), int(rational.denominator))
    return None


def checked_integer(name: str, number: object, least: int | None = None) -> int:
    """Check an argument that must be an integer of any type, and return it as an ``int``."""
    if (fraction := as_fraction(number)) is not None:
        number = fraction.numerator if fraction.denominator == 1 else number
    if isinstance(number, bool) or not isinstance(number, SupportsIndex) or (fraction or 0) % 1:
        raise TypeError(f"{name} must be an integer, not {described(number)}")
    whole = int(number.__index__())
    if least is not None and whole < least:
        raise ValueError(f"{name} must be {least} or more, not {brief(whole)}")
    return whole


def _rational(name: str, number: object) -> int | Fraction:
    if (fraction := as_fraction(number)) is None:
        raise TypeError(f"{name} must be an integer or a Fraction, not {described(number)}")
    return fraction.numerator if fraction.denominator == 1 else fraction


def _residue(name: str, number: int | Fraction, m: int) -> int:
    if gcd(number.denominator, m) > 1:
        raise ValueError(
            f"{name} = {brief(number)} has no value modulo {brief(m)}: "
            f"{brief(number.denominator)} has no inverse"
        )
    return number.numerator * pow(number.denominator, -1, m) % m


@overload
def power_sum(p: int, n: int, h: int = 1, d: int = 1, *, mod: int | None = None) -> Any: ...
@overload
def power_sum(
    p: int, n: int, h: int | Fraction = 1, d: int | Fraction = 1, *, mod: int | None = None
) -> int | Fraction: ...
def power_sum(
    p: int, n: int, h: int | Fraction = 1, d: int | Fraction = 1, *, mod: int | None = None
) -> int | Fraction:
    """Return h^p + (h + d)^p + ... to n terms, exactly or modulo ``mod``.

    p and n are any integers; a negative n gives minus the terms before the start. The result is
    an ``int`` when ``mod`` is given, or p is natural and h and d are integers; else a
    ``Fraction``. A term that has no inverse is a ``ValueError``.

    >>> from sympy_faulhaber import power_sum
    >>> power_sum(10, 1000)
    91409924241424243424241924242500
    >>> power_sum(10, 1000, mod=10**6)
    242500
    >>> power_sum(-2, 3)
    Fraction(49, 36)
    """
    p, n = checked_integer("the exponent p", p), checked_integer("the number of terms n", n)
    h, d = _rational("the start h", h), _rational("the step d", d)
    if mod is not None:
        m = checked_integer("the modulus", mod, least=1)
        return periodic_value(p, n, _residue("the start h", h, m), _residue("the step d", d, m), m)
    if has_zero_term(n, h, d) and p < 0:
        raise ValueError(f"one of the terms is 0 to the power {brief(p)}, which has no value")
    total = progression_value(p, n, h, d)
    return int(total) if p >= 0 and h.denominator == d.denominator == 1 else Fraction(total)

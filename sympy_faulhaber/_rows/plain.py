"""`power_sum`: the value on plain numbers."""

from fractions import Fraction
from math import gcd
from numbers import Integral, Rational
from typing import SupportsIndex, overload

from .._text import brief, described
from .modular import modular_value
from .values import value


def integer(name: str, number: object, least: int | None = None) -> int:
    """Check an argument that must be an integer of any type, and return it as an ``int``."""
    if isinstance(number, bool) or not isinstance(number, (int, SupportsIndex)):
        if not (isinstance(number, Fraction) and number.denominator == 1):
            raise TypeError(f"{name} must be an integer, not {described(number)}")
        number = number.numerator
    whole = int(number.__index__())
    if least is not None and whole < least:
        raise ValueError(f"{name} must be {least} or more, not {brief(whole)}")
    return whole


def _rational(name: str, number: object) -> int | Fraction:
    if isinstance(number, bool) or not isinstance(number, Rational):
        raise TypeError(f"{name} must be an integer or a Fraction, not {described(number)}")
    if isinstance(number, Integral):
        return int(number)
    return Fraction(int(number.numerator), int(number.denominator))


def _residue(name: str, number: int | Fraction, m: int) -> int:
    if gcd(number.denominator, m) > 1:
        raise ValueError(
            f"{name} = {brief(number)} has no value modulo {brief(m)}: "
            f"{brief(number.denominator)} has no inverse"
        )
    return number.numerator * pow(number.denominator, -1, m) % m


@overload
def power_sum(p: int, n: int, h: int = 1, d: int = 1, *, mod: int | None = None) -> int: ...
@overload
def power_sum(
    p: int, n: int, h: int | Fraction = 1, d: int | Fraction = 1, *, mod: int | None = None
) -> int | Fraction: ...
def power_sum(
    p: int, n: int, h: int | Fraction = 1, d: int | Fraction = 1, *, mod: int | None = None
) -> int | Fraction:
    """Return h^p + (h + d)^p + ... to n terms, exactly or modulo ``mod``.

    p is a natural number and n any integer; a negative n gives the polynomial's value there. The
    result is an ``int`` when h and d are integers or ``mod`` is given, else a ``Fraction``.

    >>> from sympy_faulhaber import power_sum
    >>> power_sum(10, 1000)
    91409924241424243424241924242500
    >>> power_sum(10, 1000, mod=10**6)
    242500
    """
    p, n = integer("the exponent p", p, least=0), integer("the number of terms n", n)
    h, d = _rational("the start h", h), _rational("the step d", d)
    if mod is not None:
        m = integer("the modulus", mod, least=1)
        return modular_value(p, n, _residue("the start h", h, m), _residue("the step d", d, m), m)
    total = value(p, n, h, d)
    return int(total) if h.denominator == d.denominator == 1 else Fraction(total)

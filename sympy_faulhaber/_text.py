"""Integers and expressions as text, at any length.

Python refuses to convert integers of over 4,300 digits, and is quadratic below its limit. These
functions divide and conquer, and leave the interpreter's setting alone.
"""

import decimal
from fractions import Fraction
from functools import cache

from sympy import Add, Basic, Dummy, Expr, Rational
from sympy.printing.str import StrPrinter

# Below 640 digits, the lowest that Python's limit can be set to.
_SHORT_BITS = 2000
_SHORT_DIGITS = 600


def digits(number: int) -> str:
    """Write an integer in decimal."""
    if number.bit_length() <= _SHORT_BITS:
        return str(number)
    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    @cache
    def power_of_two(bits: int) -> decimal.Decimal:
        return exact.power(2, bits)

    def convert(part: int, bits: int) -> decimal.Decimal:
        if bits <= _SHORT_BITS:
            return decimal.Decimal(part)
        half = bits // 2
        high, low = convert(part >> half, bits - half), convert(part & ((1 << half) - 1), half)
        return exact.fma(high, power_of_two(half), low)

    return ("-" if number < 0 else "") + format(convert(abs(number), number.bit_length()), "f")


def read_digits(numeral: str) -> int:
    """Read a string of decimal digits."""

    @cache
    def power_of_five(exponent: int) -> int:
        return int(5**exponent)

    def convert(part: str) -> int:
        if len(part) <= _SHORT_DIGITS:
            return int(part)
        half = len(part) // 2
        return (convert(part[:-half]) * power_of_five(half) << half) + convert(part[-half:])

    return convert(numeral)


class _Printer(StrPrinter):
    def _print_Rational(self, number: Rational) -> str:
        return digits(number.p) + (f"/{digits(number.q)}" if number.q != 1 else "")

    _print_Integer = _print_Rational

    def _print_Dummy(self, symbol: Dummy) -> str:
        return str(symbol.name)


class _ReadersPrinter(_Printer):
    def _as_ordered_terms(self, expr: Add, order: str | None = None) -> list[Expr]:
        return in_reading_order(expr)

    def _print_Limit(self, limit: Basic) -> str:
        return f"Limit({self.stringify(limit.args[:3], ', ')})"


def in_reading_order(expr: Add) -> list[Expr]:
    """Its terms as SymPy prints them, but n - k for -k + n."""
    terms = list(expr.as_ordered_terms())
    if type(expr) is Add:
        first = next((i for i, x in enumerate(terms) if not x.could_extract_minus_sign()), 0)
        terms.insert(0, terms.pop(first))
    return terms


def text(expr: Basic, *, to_be_read: bool = False) -> str:
    """Print an expression as ``str`` does, however long its integers."""
    return str((_ReadersPrinter if to_be_read else _Printer)().doprint(expr))


def brief(value: object, width: int = 60, *, to_be_read: bool = False) -> str:
    """Name a value on one line of a message, with its middle cut out if it is long."""
    if isinstance(value, int | Fraction) and not isinstance(value, bool):
        value = Rational(value)
    if isinstance(value, Rational) and max(abs(value.p), value.q).bit_length() > 10**5:
        size = max(abs(value.p), value.q).bit_length() * 30103 // 10**5
        return f"a number of about {size:,} digits"
    if isinstance(value, Rational) and value.q > 1 and len(text(value)) > width:
        return "/".join(brief(part, width // 2) for part in (value.p, value.q))
    whole = text(value, to_be_read=to_be_read) if isinstance(value, Basic) else repr(value)
    line = " ".join(whole.split()) if "\n" in whole else whole
    if len(line) <= width:
        return line
    return f"{line[: width * 2 // 3]} ... {line[-(width // 3 - 5) :]}"


def described(value: object) -> str:
    """Name a value of the wrong type, and its type."""
    return f"{brief(value)} ({type(value).__name__})"

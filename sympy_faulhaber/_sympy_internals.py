"""Everything that the package takes from SymPy's private API. Each use has a test."""

from collections.abc import Collection, Sequence
from typing import Any

from sympy import Add, And, Basic, Expr, Float, Integer, Mul, PoleError, Poly, Pow, S, ordered
from sympy.polys.polyerrors import BasePolynomialError

SYMPY_ERRORS = (
    BasePolynomialError,
    PoleError,
    NotImplementedError,
    ArithmeticError,
    TypeError,
    ValueError,
    RecursionError,
)
"""What SymPy raises on an expression that one of its algorithms cannot take."""


def ordered_sum(terms: Sequence[Expr]) -> Expr:
    """A sum of commutative terms that are in SymPy's order already, built with no checks."""
    return Add._from_args(terms, True)


def ordered_product(factors: Sequence[Expr]) -> Expr:
    """The same for a product."""
    return Mul._from_args(factors, True)


def plain_power(symbol: Expr, exponent: int) -> Expr:
    """The same for a power of a commutative symbol."""
    power = Expr.__new__(Pow, symbol, Integer(exponent))
    power.is_commutative = True
    return power


def conjunction(comparisons: Collection[Basic]) -> Basic:
    """`And` of distinct comparisons, without its search for a pair that cancels."""
    if len(comparisons) < 2:
        return next(iter(comparisons), S.true)
    whole = Basic.__new__(And, *ordered(comparisons))
    vars(whole)["_argset"] = frozenset(comparisons)
    return whole


def float_parts(x: Float) -> tuple[int, int, int, int]:
    """The sign, mantissa, exponent and bit count, as mpmath holds them."""
    sign, mantissa, exponent, bits = x._mpf_
    return sign, mantissa, exponent, bits


def float_precision(x: Float) -> int:
    """The precision in bits."""
    return int(x._prec)


def domain_coefficients(poly: Poly) -> list[Any]:
    """The coefficients as elements of the domain, the leading one first."""
    return list(poly.rep.to_list())


def qualified_name(printer: Any, name: str) -> str:
    """A dotted name as a code printer writes it, which also makes ``lambdify`` import it."""
    return str(printer._module_format(name))

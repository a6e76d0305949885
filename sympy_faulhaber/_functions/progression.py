"""The four arguments of a power sum, and what their assumptions prove."""

from math import log10
from numbers import Number
from typing import NamedTuple

from sympy import Add, Basic, Expr, Float, MatrixBase, Rational, S, sympify
from sympy.polys.domains.domainelement import DomainElement

from .._rows.plain import as_fraction
from .._rows.values import offsets
from .._size_limits import require
from .._sympy_internals import float_parts, float_precision
from .._text import described

# A Float with a larger binary exponent than this is too long to write as a fraction.
_FLOAT_EXPONENT = 10**6


class Progression(NamedTuple):
    """h^p + (h + d)^p + ..., to n terms."""

    p: Expr
    n: Expr
    h: Expr
    d: Expr

    @property
    def degree(self) -> int | None:
        """The exponent if it is a concrete natural number. ``nfloat`` writes 3 as 3.0."""
        p = exact(self.p) if self.p.is_Float else self.p
        return int(p) if p.is_Integer and p.p >= 0 else None

    @property
    def is_natural(self) -> bool:
        """Whether the exponent, concrete or not, is provably one of 0, 1, 2, ..."""
        return bool(self.p.is_integer and self.p.is_nonnegative) or self.degree is not None

    @property
    def is_hurwitz(self) -> bool:
        """Whether the sum provably is d^p (zeta(-p, h/d) - zeta(-p, n + h/d)), for every p."""
        p, n, h, d = self
        if not (h.is_positive and d.is_positive):
            return False
        # Further left, a whole n runs through the pole at 0 and any other n has no value.
        hits_pole = p.is_negative and (h / d).is_integer and n.is_integer is not False
        return bool(n.is_nonnegative or (n + h / d).is_positive or hits_pole)

    def term(self, k: Expr | int) -> Expr:
        """The term with index k, counted from 0."""
        base = self.h + k * self.d
        require("digits", digits_of_power(base, self.p), "the number of digits in a term")
        return base**self.p

    def terms(self, first: Expr | int, count: int) -> Expr:
        """Write out ``count`` terms from index ``first``; a negative count is Karr's."""
        total = Add(*[self.term(first + k) for k in offsets(count)])
        return total if count >= 0 else -total


def digits_of_power(base: Expr, exponent: Expr) -> int:
    """About how many digits SymPy will compute as it builds this power."""
    if not exponent.is_Rational:
        return 0
    numbers = base.atoms(Rational) if base.is_number else [base.as_coeff_Mul(rational=True)[0]]
    bits = sum(max(abs(x.p), x.q).bit_length() - 1 for x in numbers)
    return int(abs(exponent.p) // exponent.q * bits * 3 // 10)


def has_pole(expr: Basic) -> bool:
    """Whether some part of the expression has turned out to have no value."""
    return bool(expr.has(S.NaN, S.ComplexInfinity))


def exact(expr: Expr) -> Expr:
    """Replace each Float by the fraction that it is."""
    return expr.xreplace(
        {x: Rational(x) for x in expr.atoms(Float) if abs(float_parts(x)[2]) <= _FLOAT_EXPONENT}
    )


def as_decimals(expr: Basic) -> Basic:
    """Replace each Float by the shortest decimal that rounds to it, so 0.1 by 1/10."""
    return expr.xreplace({x: _decimal(x) for x in expr.atoms(Float)})


def _decimal(x: Float) -> Rational:
    _, _, exponent, size = float_parts(x)
    require("digits", abs(exponent) * 30, "a hundred times the number of digits in a float")
    fraction, bits = Rational(x), float_precision(x)
    scale = Rational(10) ** (-int((exponent + size) * log10(2)) - 1)
    while True:  # this ends, since a binary fraction is a decimal itself
        low = (fraction * scale).floor() / scale
        for decimal in sorted((low, low + 1 / scale), key=lambda each: abs(each - fraction)):
            if Rational(Float(decimal, precision=bits)) == fraction:
                return decimal
        scale *= 10


def precision(*exprs: Expr) -> int:
    """The bits of the most precise Float in the expressions, or 0 if there is none."""
    return max((float_precision(x) for expr in exprs for x in expr.atoms(Float)), default=0)


def as_sympy(value: object) -> Basic | None:
    """A SymPy object or a number as a SymPy object, and None for the rest. Text is never parsed."""
    if isinstance(value, Basic):
        return value
    if isinstance(value, Number | MatrixBase) or hasattr(value, "_sympy_"):
        return sympify(value, strict=True)
    if (fraction := as_fraction(value)) is not None:
        return Rational(fraction.numerator, fraction.denominator)
    if isinstance(value, DomainElement):
        return value.parent().to_sympy(value)
    return None


def scalar(name: str, value: object) -> Expr:
    """Check an argument that must be a number or a commutative expression."""
    expr = as_sympy(value)
    if not isinstance(expr, Expr) or expr.is_commutative is False or expr.is_Matrix:
        raise TypeError(f"{name} must be a number or a scalar expression, not {described(value)}")
    return expr

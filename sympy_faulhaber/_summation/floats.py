"""A float in a sum is the decimal that it shows. The sum is closed exactly, and then rounded.

A closed form may be a difference of large terms, as that of k^2 1.0001^k is. So its floats get
as many more digits as are seen to cancel.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import mpmath
from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Float,
    Integer,
    Mod,
    Piecewise,
    Pow,
    Rational,
    S,
    Sum,
    ceiling,
    cos,
    cosh,
    count_ops,
    default_sort_key,
    exp,
    factor,
    floor,
    ordered,
    pi,
    sin,
    sinh,
)

from .._functions.progression import as_decimals, precision
from .._identities.choices import pairs_of
from .._substitution import plug_in

# A loss of this many bits is rounding, and not worth more digits in print.
_ORDINARY_LOSS = 8
_SPARE_BITS = 16
_ROUNDS = 6
_LONG = 100
_MOST_OPERATIONS = 400
_FARTHEST = 10**6


def in_floats_if_given(total: Sum, close: Callable[[Sum], Basic]) -> Basic:
    """The closed form of a sum, in floats if its summand or a limit has one outside a guard."""
    close = partial(_with_names_for_long_fractions, close)
    if not total.has(Float):
        return close(total)
    decimal = as_decimals(total)
    closed = close(decimal) if isinstance(decimal, Sum) else decimal
    return total if closed == decimal else rounded_like(total, closed)


def _with_names_for_long_fractions(close: Callable[[Sum], Basic], total: Sum) -> Basic:
    """To SymPy's polynomials, exp(0.123456789) is a power of exp(1/10^9), of that degree."""
    f, names = total.function, dict[Expr, Expr]()
    nodes = f.atoms(Pow, exp, sin, cos, sinh, cosh)
    places = [x.args[-1] for x in nodes if not (x.is_Pow and x.base.is_negative)]
    for term in ordered(x for place in places for x in Add.make_args(place)):
        c = term.as_coeff_Mul(rational=True)[0]
        if c.q > 1 and max(abs(c.p), c.q) > _LONG and not term.has(pi, floor, ceiling):
            name = names.setdefault(abs(c), Dummy(positive=True))
            names[-abs(c)] = -name
    if not names:
        return close(total)
    images = {x: x.xreplace(names) for x in places}
    named = f.replace(
        lambda x: x in nodes and x.args[-1] in images,
        lambda x: x.func(*x.args[:-1], images[x.args[-1]]),
    )
    return plug_in(close(Sum(named, *total.limits)), {x: c for c, x in names.items() if c > 0})


def rounded_like(given: Expr, closed: Basic) -> Basic:
    """An exact result, to the precision of the floats that it was made from."""
    floats = list(_floats(given))
    if not floats or not isinstance(closed, Expr):
        return closed
    decimals = {abs(as_decimals(x)) for x in floats}
    bits = wanted = precision(*floats)
    marks = decimals | {abs(x) for x in given.atoms(Integer)}
    pairs = [[y.as_coeff_Mul()[0] for y in x.args[:2]] for x in as_decimals(given).atoms(Add)]
    marks |= {abs(x / y) for x, y in pairs if x.is_Rational and y.is_Rational}  # roots of lines
    product = _scaled(given, closed, bits)
    if product is not None and len(closed.free_symbols) > 1:
        return product  # no point tells how far the values of two symbols may cancel
    for _ in range(_ROUNDS):
        result = _Rounding(bits, decimals).total(closed)
        correct = min(_correct_bits(result, closed, x, bits) for x in _points(closed, marks))
        if correct >= wanted - _ORDINARY_LOSS:
            break
        if product is not None:
            return product
        bits += wanted - correct + _SPARE_BITS if correct > _ORDINARY_LOSS else bits
    return result


def _scaled(given: Expr, closed: Expr, bits: int) -> Expr | None:
    """A float times exact factors, which loses no digits, if the given floats are coefficients."""
    terms = Add.make_args(given.function if isinstance(given, Sum) else given)
    if any(x.as_coeff_Mul()[1].has(Float) for x in terms) or count_ops(closed) > _MOST_OPERATIONS:
        return None
    parts = [(*factor(x).as_coeff_Mul(), test) for x, test in pairs_of(closed)]
    return Piecewise(*[(Float(c, precision=bits) * x, test) for c, x, test in parts])


def _floats(expr: Basic) -> Iterator[Float]:
    if expr.is_Float:
        yield expr
    elif not expr.is_Relational:
        yield from (x for arg in expr.args for x in _floats(arg))


class _Rounding:
    """Rounds coefficients and bases. What stands in a condition or under a floor stays exact."""

    def __init__(self, bits: int, decimals: set[Rational]) -> None:
        self.bits, self.decimals = bits, decimals

    def number(self, x: Expr) -> Expr:
        value = x.evalf(mpmath.libmp.prec_to_dps(self.bits) + 5, maxn=self.bits + 2000)
        return value.xreplace({y: Float(y, precision=self.bits) for y in value.atoms(Float)})

    def total(self, expr: Expr) -> Expr:
        """With a float in each term."""
        if isinstance(expr, Piecewise):
            return Piecewise(*[(self.total(x), test) for x, test in expr.args])
        if _is_number(expr):
            return self.number(expr)
        terms = [self.part(x) for x in Add.make_args(expr)]
        return Add(*[x if x.has(Float) else self.number(S.One) * x for x in terms])

    def part(self, expr: Expr) -> Expr:
        if _is_number(expr):
            return self.number(expr)
        if isinstance(expr, Piecewise):
            return self.total(expr)
        if expr.is_Add or expr.is_Mul:
            c, rest = expr.as_independent(*expr.free_symbols, Sum, as_Add=expr.is_Add)
            parts = [*map(self.part if expr.is_Add else self.factor, expr.func.make_args(rest))]
            return expr.func(c if expr.is_Mul and c in (1, -1) else self.number(c), *parts)
        return self.factor(expr)

    def factor(self, expr: Expr) -> Expr:
        base, e = expr.as_base_exp()
        if base.is_Add and e.is_Integer and base.is_polynomial():
            # n + 1.1, and not 10 n + 11.
            lead = base.as_ordered_terms()[0].as_coeff_Mul()[0]
            if not lead % 2 or not lead % 5:
                return self.part(Add(*[x / lead for x in base.args])) ** e * self.number(lead**e)
        if (expr.is_Add or expr.is_Mul or base.is_Add) and e.is_Integer and not _is_plain(base):
            return self.part(base) ** e
        return self.argument(expr)

    def argument(self, expr: Basic) -> Basic:
        """Whole numbers and the small fractions of the formula itself stay as they are."""
        if expr.is_Rational:
            is_own = expr.q == 1 or (expr.q <= 4 and abs(expr) not in self.decimals)
            return expr if is_own else self.number(expr)
        if isinstance(expr, Sum):
            return expr.func(self.argument(expr.function), *expr.limits)
        if isinstance(expr, Piecewise):
            return Piecewise(*[(self.argument(x), test) for x, test in expr.args])
        if expr.is_Pow and expr.base.is_negative:
            return self.argument(expr.base) ** expr.exp
        if not expr.args or isinstance(expr, floor | ceiling | Mod) or not isinstance(expr, Expr):
            return expr
        return expr.func(*map(self.argument, expr.args))


def _is_number(expr: Expr) -> bool:
    return bool(expr.is_number and not expr.has(Sum))


def _is_plain(base: Expr) -> bool:
    """A short polynomial with small whole coefficients, such as n + 1."""
    return bool(base.is_polynomial()) and all(
        x.q == 1 and abs(x) < 100 for x in base.atoms(Rational)
    )


def _points(closed: Expr, marks: set[Rational]) -> Iterator[dict[Basic, Expr]]:
    """Neighbouring values for the symbols, so that a range is short: small, and at each mark."""
    symbols = sorted(closed.free_symbols, key=default_sort_key)
    near = [x.floor() * sign for x in marks if 2 < x < _FARTHEST for sign in (1, -1)]
    starts = {S.One, S(3), *near, *[x + 1 for x in near]}
    for start in sorted(starts):
        for order in dict.fromkeys([tuple(symbols), tuple(symbols[::-1])]):
            yield {x: start + i for i, x in enumerate(order)}


def _correct_bits(result: Expr, closed: Expr, point: dict[Basic, Expr], bits: int) -> int:
    """How far the rounded form agrees with the exact one at a point, if that can be told."""
    with suppress(TypeError, ValueError, ZeroDivisionError):
        right = plug_in(closed, point)
        if point and _is_number(right):
            digits = mpmath.libmp.prec_to_dps(bits) + 10
            right = right.evalf(digits, maxn=4 * digits + 500)
            if right.is_finite and right.has(Float) and precision(right) >= bits:
                error = abs((plug_in(result, point).evalf(digits) / right - 1).evalf(5))
                if error:
                    return max(-int(mpmath.mag(error)), 0) if error.is_Float else 0
    return bits

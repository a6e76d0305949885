"""Forms of a result that stay right in compiled code, where 1/6 is a rounded number.

SymPy writes floor((n^2 - n)/6) as floor(n^2/6 - n/6), which floating point makes 14 at n = 10.
"""

from fractions import Fraction
from math import lcm

from sympy import (
    Add,
    Basic,
    Eq,
    Expr,
    I,
    Mod,
    Mul,
    Ne,
    Piecewise,
    Pow,
    Rational,
    S,
    Sum,
    ceiling,
    cos,
    exp,
    floor,
    pi,
    sin,
)
from sympy.core.relational import Relational

from .._functions.rings import sum_of_distinct
from .._sympy_internals import ordered_product

_ROUNDED = floor, ceiling, Mod


def on_integers(expr: Basic) -> Basic:
    """The same result, with nothing rounded under a floor or in a condition."""
    if isinstance(expr, Sum) or _is_exact(expr):
        return expr
    if isinstance(expr, Eq | Ne) and (turns := _whole_turns(*expr.args)) is not None:
        expr = expr.func(turns, floor(turns, evaluate=False), evaluate=False)
    args = [on_integers(arg) for arg in expr.args]
    if isinstance(expr, _ROUNDED):
        args[0] = _divided_last(args[0])
    elif isinstance(expr, Relational) and all(isinstance(x, Expr) for x in args):
        terms = [x for side in args for x in Add.make_args(side)]
        scale = lcm(*[x.as_coeff_Mul(rational=True)[0].q for x in terms])
        if scale.bit_count() > 1 and not any(x.is_Rational and x.q > 1 for x in args):
            args = [side * scale for side in args]
        args = [*map(_divided_last, args)]
    if tuple(args) == expr.args:
        return expr
    is_held = isinstance(expr, (*_ROUNDED, Relational, Piecewise))
    return expr.func(*args, evaluate=False) if is_held else expr.func(*args)


def _is_exact(expr: Basic) -> bool:
    """Whether it has no floor, and compares only lines with whole coefficients."""
    if isinstance(expr, Relational):
        terms = (x.as_coeff_Mul() for side in expr.args for x in Add.make_args(side))
        is_scalar = all(isinstance(side, Expr) for side in expr.args)
        return is_scalar and all(c.is_Integer and x.is_Atom for c, x in terms)
    return not isinstance(expr, _ROUNDED) and all(map(_is_exact, expr.args))


def _whole_turns(wave: Basic, value: Basic) -> Expr | None:
    """The x that is an integer just where a wave has this value, if it is a plain quotient."""
    if isinstance(wave, sin | cos) and value == 0:
        turns = wave.args[0] / pi - (S.Half if isinstance(wave, cos) else 0)
    elif isinstance(wave, cos | exp) and value in (1, -1):
        turns = wave.args[0] / (2 * pi * (1 if isinstance(wave, cos) else I)) - (1 - value) / 4
    elif isinstance(wave, Pow) and wave.base == -1 and value in (1, -1):
        turns = wave.exp / 2 - (1 - value) / 4
    else:
        return None
    turns = turns.expand()
    return None if turns.has(pi, I) else turns


def as_count(expr: Expr) -> Expr:
    """An integer-valued formula over one denominator, so that truncating its value is right."""
    if isinstance(expr, Piecewise):
        return Piecewise(*[(as_count(x), test) for x, test in expr.args], evaluate=False)
    return _divided_last(expr)


def _divided_last(expr: Expr) -> Expr:
    """A quotient of whole numbers, written so that floating point finds it if it is whole.

    Times a rounded 1/d it still comes out whole, if that is within half a unit in the last place
    of any product. Otherwise the division is held as one.
    """
    terms = [term.as_coeff_Mul(rational=True) for term in Add.make_args(expr)]
    factors = [x for _, term in terms for x in Mul.make_args(term)]
    d, symbolic = lcm(*[c.q for c, _ in terms]), S.One
    if expr.is_number or not (d.bit_count() > 1 or any(x.is_Pow and x.exp == -1 for x in factors)):
        return expr
    if expr.is_commutative and all(map(_is_plain, factors)):
        top = sum_of_distinct([_multiple(c * d, term) for c, term in terms])
    else:
        top, bottom = expr.as_numer_denom()
        d, symbolic = bottom.as_coeff_Mul(rational=True)
        if not symbolic.is_polynomial() or symbolic.is_number != (symbolic == 1):
            return expr
        top = top if symbolic != 1 else Add(*[term * d for term in Add.make_args(expr)])
    c, top = (Rational(1, d), top) if top.is_Add else (top / d).as_coeff_Mul(rational=True)
    factors = [*Mul.make_args(top), *([1 / symbolic] if symbolic != 1 else [])]
    if abs(c.p) < c.q << 900 and abs(Fraction(c.p / c.q) * c.q - c.p) * 2**54 <= abs(c.p):
        return Mul(c, *factors, evaluate=False) if c != 1 and top.is_Add else Mul(c, *factors)
    return Mul(Mul(c.p, *factors), Pow(c.q, -1, evaluate=False), evaluate=False)


def _is_plain(factor: Expr) -> bool:
    """Whether it is a natural power of a symbol or a function, and so has no denominator."""
    base, e = factor.args if factor.is_Pow else (factor, S.One)
    return bool(e.is_Integer and e.p > 0 and (base.is_Symbol or base.is_Function or base is S.One))


def _multiple(c: Expr, term: Expr) -> Expr:
    """The same as c * term for a monomial with no coefficient, without SymPy's search for one."""
    return ordered_product([x for x in (c, *Mul.make_args(term)) if x is not S.One])

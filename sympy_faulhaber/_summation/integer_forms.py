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

from .._sympy_internals import ordered_product


def on_integers(expr: Basic) -> Basic:
    """The same result, with nothing rounded under a floor or in a condition."""
    if not expr.has(floor, ceiling, Mod, Relational) or isinstance(expr, Sum):
        return expr
    if isinstance(expr, Eq | Ne) and (turns := _whole_turns(*expr.args)) is not None:
        expr = expr.func(turns, floor(turns, evaluate=False), evaluate=False)
    args = [on_integers(arg) for arg in expr.args]
    if isinstance(expr, floor | ceiling | Mod):
        args[0] = _divided_last(args[0])
    elif isinstance(expr, Relational) and all(isinstance(x, Expr) for x in args):
        terms = [x for side in args for x in Add.make_args(side)]
        scale = lcm(*[x.as_coeff_Mul(rational=True)[0].q for x in terms])
        if scale.bit_count() > 1 and not any(x.is_Rational and x.q > 1 for x in args):
            args = [side * scale for side in args]
        args = [*map(_divided_last, args)]
    if tuple(args) == expr.args:
        return expr
    is_held = isinstance(expr, floor | ceiling | Mod | Relational | Piecewise)
    return expr.func(*args, evaluate=False) if is_held else expr.func(*args)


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
    if any(x.is_Add or (x.is_Pow and (x.base.is_Add or not x.exp.is_positive)) for x in factors):
        top, bottom = expr.as_numer_denom()
        scale, symbolic = bottom.as_coeff_Mul(rational=True)
        if not symbolic.is_polynomial() or symbolic.is_number != (symbolic == 1):
            return expr
        d = scale.p
    top = top if symbolic != 1 else Add(*[_multiple(c * d, term) for c, term in terms])
    c, top = (Rational(1, d), top) if top.is_Add else (top / d).as_coeff_Mul(rational=True)
    factors = [*Mul.make_args(top), *([1 / symbolic] if symbolic != 1 else [])]
    if abs(c.p) < c.q << 900 and abs(Fraction(c.p / c.q) * c.q - c.p) * 2**54 <= abs(c.p):
        return Mul(c, *factors, evaluate=False) if c != 1 and top.is_Add else Mul(c, *factors)
    return Mul(Mul(c.p, *factors), Pow(c.q, -1, evaluate=False), evaluate=False)


def _multiple(c: Expr, term: Expr) -> Expr:
    """The same as c * term, where the term has no coefficient, without SymPy's search for one."""
    is_plain = c != 1 and (term.is_Mul or term.is_Pow or term.is_Symbol) and term.is_commutative
    return ordered_product([c, *Mul.make_args(term)]) if is_plain else c * term

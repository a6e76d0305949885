"""A polynomial in k and q = floor((k + c)/m): sum each block of m terms, in which q is constant.

The result is a polynomial in the limits and their quotients, however long the blocks are.
"""

from sympy import Dummy, Expr, Mod, S, ceiling, floor

from .._algebra.linear_forms import is_polynomial, linear
from .._functions.rings import multiplied_out
from .._limits import require
from . import polynomial
from .limits import Close, Limits, rounded_down


def strategy(weight: Expr, core: Expr, over: Limits, close: Close) -> Expr | None:
    """A core whose floor, ceiling and Mod all jump at the same k, once in m steps."""
    k, q = over.k, Dummy("q", integer=True)
    forms = {f: _in_quotient(f, over, q) for f in core.atoms(floor, ceiling, Mod) if f.has(k)}
    grids = {form[1:] if form else None for form in forms.values()}
    if len(grids) != 1 or (grid := grids.pop()) is None or not over.is_whole:
        return None
    summand = weight * core.xreplace({f: form[0] for f, form in forms.items() if form})
    if not (is_polynomial(summand, k) and is_polynomial(summand, q)):
        return None
    c, m = grid
    if m.is_Integer:
        require("table", m.p, "the period")

    end = Dummy("end", integer=True)
    partial = polynomial.total(summand, Limits(k, m * q - c, end))
    block = partial.xreplace({end: m * q - c + m - 1})

    def up_to(last: Expr) -> Expr:
        quotient = rounded_down((last + c) / m)
        whole = polynomial.total(block, Limits(q, S.Zero, quotient - 1))
        return whole + partial.xreplace({end: last, q: quotient})

    return multiplied_out(up_to(over.b) - up_to(over.a - 1))


def _in_quotient(f: Expr, over: Limits, q: Expr) -> tuple[Expr, Expr, Expr] | None:
    """The function in terms of q = floor((k + c)/m), with c and m."""
    if isinstance(f, Mod):
        x, m = f.args
        inner = _in_quotient(floor(x / m, evaluate=False), over, q)
        return inner and (x - m * inner[0], *inner[1:])
    line = linear(f.args[0], over.k)
    if line is None or not line[0]:
        return None
    m, c = 1 / line[0], multiplied_out(line[1] / line[0])
    if not (m.is_integer and (m.is_positive or m.is_negative) and over.is_integer(c)):
        return None
    # ceiling(x) = -floor(-x), and on multiples of 1/m it is floor(x + 1 - 1/m).
    sign, m = (1, m) if m.is_positive else (-1, -m)
    if isinstance(f, ceiling) == (sign == 1):
        c += m - 1
    whole, rest = divmod(c, m) if c.is_Integer and m.is_Integer else (0, c)
    return sign * (q + whole), S(rest), m

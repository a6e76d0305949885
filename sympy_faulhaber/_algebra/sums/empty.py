"""An empty sum is 0, even where a factor of its summand has a pole: k/n from 1 to n, at n = 0."""

from sympy import Eq, Expr, Piecewise, S, default_sort_key

from ..substitution import substitute
from .limits import Limits, linear


def guarded(closed: Expr, summand: Expr, over: Limits, *, always: bool) -> Expr:
    """Add the case of the empty range, if the closed form has a wrong value there.

    With ``always``, add it also if the closed form has a pole there, which might yet cancel.
    """
    length = over.length
    shared = sorted(length.free_symbols & summand.free_symbols, key=default_sort_key)
    if not shared or length.is_zero is False or summand.is_polynomial():
        return closed
    for symbol in shared:
        line = linear(length, symbol)
        if line and line[0].is_Rational and line[0]:
            point = {symbol: -line[1] / line[0]}
            if not substitute(summand, point).has(S.NaN, S.ComplexInfinity):
                return closed
            if not always and substitute(closed, point).has(S.NaN, S.ComplexInfinity):
                return closed
            break
    else:
        if not always:
            return closed
    return Piecewise((0, Eq(length, 0)), (closed, True))

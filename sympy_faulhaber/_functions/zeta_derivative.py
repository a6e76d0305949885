"""The derivatives of Hurwitz's zeta function, which SymPy can write but not evaluate."""

from typing import Any

import mpmath
from sympy import Expr, Function, S, log, loggamma, pi, polygamma, stieltjes, zeta
from sympy.core.function import ArgumentIndexError

from .._size_limits import limit


class ZetaDerivative(Function):
    """Derivative number m of zeta(s, a), with respect to s.

    >>> from sympy_faulhaber import ZetaDerivative
    >>> ZetaDerivative(1, -1, 1).evalf(10)
    -0.1654211437
    """

    __module__ = "sympy_faulhaber"

    @classmethod
    def eval(cls, m: Expr, s: Expr, a: Expr) -> Expr | None:
        if m.is_zero:
            return zeta(s, a, evaluate=not _is_far(a))
        return loggamma(a) - log(2 * pi) / 2 if m == 1 and s.is_zero else None

    def fdiff(self, argindex: int = 2) -> Expr:
        m, s, a = self.args
        if argindex == 1:
            raise ArgumentIndexError(self, argindex)
        if argindex == 2:
            return self.func(m + 1, s, a)
        return -s * self.func(m, s + 1, a) - m * self.func(m - 1, s + 1, a)

    def _eval_is_real(self) -> bool | None:
        _, s, a = self.args
        return True if (s - 1).is_nonzero and a.is_positive else None

    def _eval_evalf(self, prec: int) -> Expr | None:
        m, s, a = self.args
        if not (m.is_Integer and m > 0 and s.is_number and a.is_number) or (s - 1).is_zero:
            return None
        context = mpmath.mp.clone()
        context.prec = prec + 20
        x, y = (context.mpmathify(each.evalf(context.dps)) for each in (s, a))
        return S(context.zeta(x, y, int(m))).evalf(context.dps - 6)

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        m, s, a = map(printer.doprint, self.args)
        mark = "'" * int(m) if m in ("1", "2") else f"^{{({m})}}"
        text = rf"\zeta{mark}\left({s if a == '1' else f'{s}, {a}'}\right)"
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"


def _is_far(a: Expr) -> bool:
    """SymPy would add up all the terms before it."""
    return bool(a.is_Rational and abs(a) > limit("argument"))


def regularised(p: Expr, m: int, a: Expr) -> Expr:
    """The sum of x^p log(x)^m over x = a, a + 1, ...; or its constant, as Ramanujan took it."""
    if p == -1:
        return (
            stieltjes(m)
            if a == 1
            else stieltjes(m, a)
            if m
            else -polygamma(0, a, evaluate=not _is_far(a))
        )
    return (-1) ** m * ZetaDerivative(m, -p, a)

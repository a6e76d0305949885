"""The denominator of a fraction, for claims that a text makes of one."""

from sympy import Expr, Function, S


class denominator(Function):
    """That of a rational number in its lowest terms. It stays as it is for anything else.

    >>> from sympy import Rational
    >>> from sympy_faulhaber import denominator
    >>> denominator(Rational(4, 6))
    3
    """

    __module__ = "sympy_faulhaber"

    @classmethod
    def eval(cls, x: Expr) -> Expr | None:
        return S(x.q) if x.is_Rational else None

"""The denominator of a fraction, for claims that a text makes of one."""

from sympy import Expr, Function, S


class denominator(Function):
    """That of a rational number in its lowest terms."""

    __module__ = "sympy_faulhaber"
    is_integer = is_positive = True

    @classmethod
    def eval(cls, x: Expr) -> Expr | None:
        return S(x.q) if x.is_Rational else None

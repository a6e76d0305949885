"""`Congruent`: a condition that SymPy does not rewrite as it is built."""

from typing import Any

from sympy import Basic, Expr, S
from sympy.logic.boolalg import Boolean

from .progression import scalar


class Congruent(Boolean):
    """The condition that a - b is an integer multiple of m. It evaluates only on numbers.

    ``Mod`` would not do: SymPy makes 0 of ``Mod(2**(n + 1), 10)`` as it builds it.

    >>> from sympy.abc import n
    >>> from sympy_faulhaber import Congruent, verify
    >>> Congruent(17, 2, 5), verify(Congruent(n**3, n, 6)).status
    (True, 'proved')
    """

    __module__ = "sympy_faulhaber"

    def __new__(cls, a: Expr | int, b: Expr | int, m: Expr | int, evaluate: bool = True) -> Boolean:
        args = scalar("the left side", a), scalar("the right side", b), scalar("the modulus", m)
        if evaluate and all(x.is_Rational for x in args) and args[2]:
            return S(((args[0] - args[1]) / args[2]).is_Integer)
        return Basic.__new__(cls, *args)

    @property
    def binary_symbols(self) -> set[Basic]:
        return set()

    def _latex(self, printer: Any) -> str:
        a, b, m = map(printer._print, self.args)
        return rf"{a} \equiv {b} \pmod{{{m}}}"

    def _pythoncode(self, printer: Any) -> str:
        a, b, m = map(printer._print, self.args)
        return f"((({a}) - ({b})) % ({m}) == 0)"

    _numpycode = _mpmathcode = _pythoncode

"""The triangles of Stirling and Euler, as SymPy functions (GKP 6.1 and 6.2)."""

from math import comb
from typing import Any, ClassVar

from sympy import Expr, Integer, S
from sympy.core.logic import fuzzy_and
from sympy.functions.combinatorial.factorials import CombinatorialFunction
from sympy.functions.combinatorial.numbers import stirling

from .._size_limits import limit


class _Entry(CombinatorialFunction):
    """An entry of a triangle. It is evaluated up to the row that the limit ``argument`` sets."""

    brackets: ClassVar[tuple[str, str]]

    @staticmethod
    def inside(n: int, k: int) -> int:
        """For 0 <= k <= n."""
        raise NotImplementedError

    @classmethod
    def eval(cls, n: Expr, k: Expr) -> Expr | None:
        if n.is_integer and k.is_integer and (k.is_negative or (n - k).is_negative):
            return S.Zero
        if n.is_Integer and k.is_Integer and n <= limit("argument"):
            return Integer(cls.inside(int(n), int(k)))
        return None

    @classmethod
    def _imp_(cls, n: Any, k: Any) -> Any:
        """What `lambdify` calls, on integers or on arrays of them."""
        if getattr(n, "ndim", 0) or getattr(k, "ndim", 0):
            import numpy

            return numpy.frompyfunc(cls._imp_, 2, 1)(n, k)
        if n % 1 or k % 1:
            raise ValueError(f"{cls.__name__} takes integers, not {n} and {k}")
        return cls.inside(int(n), int(k)) if 0 <= k <= n else 0

    def _eval_evalf(self, prec: int) -> None:
        """SymPy would try mpmath's function of this name, where the first kind has a sign."""

    def _eval_is_integer(self) -> bool | None:
        return fuzzy_and(x.is_integer for x in self.args) or None

    _eval_is_nonnegative = _eval_is_integer

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        n, k = map(printer._print, self.args)
        text = rf"\left{self.brackets[0]}{{{n} \atop {k}}}\right{self.brackets[1]}"
        return text if exp is None else f"{text}^{{{exp}}}"


class stirling1(_Entry):
    """The number of permutations of n things with k cycles. It has no sign.

    >>> from sympy_faulhaber import stirling1
    >>> [stirling1(4, k) for k in range(6)]
    [0, 6, 11, 6, 1, 0]
    """

    __module__ = "sympy_faulhaber"
    brackets = "[", "]"

    @staticmethod
    def inside(n: int, k: int) -> int:
        return int(stirling(n, k, kind=1))


class stirling2(_Entry):
    """The number of ways to split n things into k sets.

    >>> from sympy_faulhaber import stirling2
    >>> [stirling2(4, k) for k in range(6)]
    [0, 1, 7, 6, 1, 0]
    """

    __module__ = "sympy_faulhaber"
    brackets = r"\{", r"\}"

    @staticmethod
    def inside(n: int, k: int) -> int:
        return int(stirling(n, k))


class eulerian(_Entry):
    """The number of permutations of n things with k ascents.

    >>> from sympy_faulhaber import eulerian
    >>> [eulerian(4, k) for k in range(5)]
    [1, 11, 11, 1, 0]
    """

    __module__ = "sympy_faulhaber"
    brackets = r"\langle", r"\rangle"

    @staticmethod
    def inside(n: int, k: int) -> int:
        return sum((-1) ** j * comb(n + 1, j) * (k + 1 - j) ** n for j in range(k + 1))


TRIANGLES = stirling1, stirling2, eulerian

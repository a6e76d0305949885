"""The functions on which systems differ, each written in SymPy's functions."""

import math
from collections.abc import Callable
from contextlib import suppress

import sympy
from sympy import (
    Abs,
    Add,
    And,
    Dummy,
    Eq,
    Expr,
    Function,
    Lt,
    Max,
    Mod,
    Mul,
    Ne,
    Pow,
    S,
    Sum,
    Tuple,
    floor,
)

from ..._functions.triangles import stirling1, stirling2
from ..._kernel.polynomials import as_term
from ..._numerics.enclosures import Unknown
from ..._numerics.evaluation import Evaluation, NoValue
from ..._size_limits import effort
from ..._solvers.index_ranges import is_whole_limit
from ..._translation.trees import Dictionary, Untranslatable, evaluated
from ..._translation.trees import Node as Formula
from .systems import System
from .vocabulary import difference, divided_by, negative, piecewise, signed_stirling, written

# Up to this modulus, the inverse of a symbolic denominator is written as a power of it.
_SMALL_MODULUS = 1_000
CAUSES = {
    "binomial": "a binomial coefficient of negative integers",
    "has_real_roots": "an odd root of a negative number",
    "inverts": "the remainder of a fraction",
    "has_signed_remainders": "a negative modulus",
    "classes": "Mod",
    "has_signed_stirling": "the sign of a Stirling number of the first kind",
    "stirling_kind": "the kind of a Stirling number",
}


class Meanings:
    """Those of one system. ``touched`` collects the fields of `System` that may have mattered."""

    def __init__(self, system: System, is_nonnegative: Callable[[Expr], bool]) -> None:
        self.system, self._is_nonnegative = system, is_nonnegative
        self.touched: list[str] = []

    def binomial(self, n: Formula, k: Formula) -> Formula:
        plain = written(sympy.binomial, n, k)
        if any(self._is_nonnegative(evaluated(x)) for x in (n, k)):
            return plain
        self.touched.append("binomial")
        if self.system.binomial == "zero":
            return plain
        test = written(Lt, written(sympy.re, k), S.Zero)
        if self.system.binomial == "symmetric below":
            test = written(And, test, written(Ne, n, k))
        return piecewise((written(sympy.binomial, n, difference(n, k)), test), (plain, S.true))

    def power(self, x: Formula, e: Formula) -> Formula:
        plain, (top, q) = written(Pow, x, e), evaluated(e).as_numer_denom()
        if not (q.is_Integer and q > 1 and q % 2 and top.is_integer) or self._is_nonnegative(
            evaluated(x)
        ):
            return plain
        self.touched.append("has_real_roots")
        if not self.system.has_real_roots:
            return plain
        real = written(
            Mul, written(Pow, S.NegativeOne, written(Mul, q, e)), written(Pow, negative(x), e)
        )
        return piecewise((real, written(Eq, written(Abs, x), negative(x))), (plain, S.true))

    def zeta(self, s: Formula, a: Formula) -> Formula:
        """Mathematica's has the terms ((k + a)^2)^(-s/2), and leaves out the one at k + a = 0."""
        value = evaluated(a)
        if (
            not self.system.has_positive_zeta_terms
            or value.is_positive
            or self._is_nonnegative(value - 1)
        ):
            return written(sympy.zeta, s, a)
        k, last = (
            Dummy("k", integer=True),
            written(Max, written(floor, negative(written(sympy.re, a))), S.NegativeOne),
        )
        base = written(Add, k, a)
        term = written(Pow, written(Pow, base, S(2)), written(Mul, -S.Half, s))
        terms = piecewise((S.Zero, written(Eq, base, S.Zero)), (term, S.true))
        rest = written(sympy.zeta, s, written(Add, a, last, S.One))
        return written(Add, written(Sum, terms, written(Tuple, k, S.Zero, last)), rest)

    def stirling(self, name: str, n: Formula, k: Formula, kind: int | None = None) -> Formula:
        """By the name stirling or stirling1. With a capital, that has a sign everywhere."""
        if name.lower() == "stirling" and kind is None:
            self.touched.append("stirling_kind")
            kind = self.system.stirling_kind
        if kind == 2:
            return written(stirling2, n, k)
        self.touched += ["has_signed_stirling"] * name.islower()
        is_signed = self.system.has_signed_stirling or not name.islower()
        return signed_stirling(n, k) if is_signed else written(stirling1, n, k)

    def euclidean_quotient(self, x: Formula, y: Formula) -> Formula:
        """PARI's, which leaves a remainder that is never negative."""
        if self._is_nonnegative(evaluated(y)):
            return written(floor, divided_by(x, y))
        return written(Mul, written(sympy.sign, y), written(floor, divided_by(x, written(Abs, y))))

    def remainder(self, operator: str, x: Formula, y: Formula, *, is_float: bool) -> Formula:
        is_plain, m = is_float or is_integer(evaluated(x)), y
        self.touched += [] if is_plain else ["inverts"]
        if not self._is_nonnegative(evaluated(y)):
            self.touched.append("has_signed_remainders")
        if operator != self.system.inverts:
            return written(Mod, x, y)
        if not (self.system.has_signed_remainders or self._is_nonnegative(evaluated(y))):
            m = written(Abs, y)
        plain = written(Mod, x, m)
        if is_plain or evaluated(m).is_integer is False:
            return plain
        ordinary = written(sympy.Or, being_whole(x), written(sympy.Not, being_whole(m)))
        unknown = written(Function("residue"), x, m)
        return piecewise((plain, ordinary), *_by_inverse(x, evaluated(m)), (unknown, S.true))


def is_integer(x: Expr) -> bool:
    if isinstance(x, Sum):
        return is_integer(x.function)
    return (
        all(map(is_integer, x.args)) if x.is_Add or (x.is_Mul and x.has(Sum)) else is_whole_limit(x)
    )


def being_whole(x: Formula) -> Formula:
    return written(Eq, x, written(floor, x))


def _by_inverse(x: Formula, m: Expr) -> list[tuple[Formula, Formula]]:
    """The residue of a fraction, under a test that its denominator was guessed rightly."""
    bottom = evaluated(x).as_numer_denom()[1]
    with suppress(Untranslatable, Unknown, NoValue), effort(1):
        if not evaluated(x).free_symbols:
            bottom = S(as_term(Evaluation({}).value(Dictionary().term(x))).denominator)
    top = written(Mul, x, bottom)
    if not m.is_Integer or not m or not is_whole_limit(bottom):
        return []
    if bottom.is_Integer and math.gcd(int(bottom), int(m)) == 1:
        return [
            (written(Mod, written(Mul, top, S(pow(int(bottom), -1, int(m)))), m), being_whole(top))
        ]
    if bottom.is_Integer or abs(m) > _SMALL_MODULUS:
        return []
    inverse = written(Pow, bottom, sympy.totient(abs(m)) - 1)
    is_unit = written(Eq, written(Mod, written(Mul, inverse, bottom), m), S.One % m)
    return [(written(Mod, written(Mul, top, inverse), m), written(And, being_whole(top), is_unit))]

"""The range of one summation index, and what a strategy is."""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from sympy import Dummy, Expr, S, Symbol, floor

from ..._functions.embedding import coefficients_in, generators, multiplied_out
from ..substitution import substitute


class Purpose(Enum):
    """What a closed form is for, which decides where a `Piecewise` is worth its length."""

    VALUE = "right at every point, as `summation` promises"
    FORM = "right wherever it has a value, and short"
    PROOF = "right wherever it has a value, even after more factors have cancelled"


class Limits(NamedTuple):
    """k from a to b. For b < a - 1 this is minus the sum from b + 1 to a - 1 (Karr)."""

    k: Symbol
    a: Expr
    b: Expr
    guarded: bool = False
    """Whether to spend a `Piecewise` on a pole just outside the range."""
    copies: int = 1
    """How many sums like this one the enclosing sums have written out."""

    @property
    def length(self) -> Expr:
        return multiplied_out(self.b - self.a + 1)

    @property
    def is_whole(self) -> bool:
        return is_whole(self.a) and is_whole(self.b)

    def at(self, expr: Expr, value: Expr) -> Expr:
        """The expression with a value for the index."""
        return substitute(expr, {self.k: value})

    def residue_class(self, modulus: int, residue: int) -> "Limits":
        """The range of t, where k = modulus t + residue."""
        a, b = (_floor((end - residue) / modulus) for end in (self.a - 1, self.b))
        return self._replace(
            k=fresh_index(self.k, a + 1, b), a=a + 1, b=b, copies=self.copies * modulus
        )


Close = Callable[[Expr, Limits], Expr | None]
"""Sums any summand completely, or returns None."""

Strategy = Callable[[Expr, Expr, Limits, Close], Expr | None]
"""Sums a polynomial weight times a kernel of its own kind, or returns None for other kernels."""


def _as_integers(expr: Expr) -> dict[Symbol, Dummy]:
    """Symbols in limits stand for integers, unless they are declared not to."""
    return {x: Dummy(integer=True) for x in expr.free_symbols if x.is_integer is None}


def is_whole(expr: Expr) -> bool:
    """Whether a limit is an integer when its symbols are."""
    if expr.is_integer is not None:
        return bool(expr.is_integer)
    integers = _as_integers(expr)
    whole = expr.xreplace(integers)
    return bool(whole.is_integer or _takes_whole_values(whole))


def _takes_whole_values(expr: Expr) -> bool:
    """A polynomial like n (n + 1) / 2 is always whole if it is at degree + 1 points in a row."""
    gens = generators(expr)
    if len(gens) != 1 or not gens[0].is_integer:
        return False
    degree = max(coefficients_in(expr, gens[0]), default=0)
    return degree <= 50 and all(expr.subs(gens[0], x).is_Integer for x in range(degree + 1))


def _floor(expr: Expr) -> Expr:
    if expr.has(floor):
        return floor(multiplied_out(expr))
    integers = _as_integers(expr)
    return floor(multiplied_out(expr).xreplace(integers)).xreplace(
        {v: x for x, v in integers.items()}
    )


def fresh_index(k: Expr, a: Expr, b: Expr) -> Dummy:
    """An index that knows what its limits prove, and nothing that they do not."""
    facts = {"integer": True} if is_whole(a) else {}
    if facts and a.is_positive and b.is_nonnegative:
        facts["positive"] = True
    elif facts and a.is_nonnegative and (b + 1).is_nonnegative:
        facts["nonnegative"] = True
    return Dummy(getattr(k, "name", "k"), **facts)


def is_polynomial(expr: Expr, k: Symbol) -> bool:
    """Whether k occurs only under sums, products and natural powers."""
    return all(gen == k or not gen.has(k) for gen in generators(expr))


def linear(expr: Expr, k: Symbol) -> tuple[Expr, Expr] | None:
    """Return alpha and beta if the expression is alpha k + beta."""
    if not expr.has(k):
        return S.Zero, expr
    if not is_polynomial(expr, k):
        return None
    coefficients = coefficients_in(expr, k)
    if max(coefficients, default=0) > 1:
        return None
    return coefficients.get(1, S.Zero), coefficients.get(0, S.Zero)

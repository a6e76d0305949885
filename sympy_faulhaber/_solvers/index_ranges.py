"""The range of one summation index, and what a strategy is."""

from collections.abc import Callable
from typing import NamedTuple

from sympy import Add, Dummy, Expr, Sum, Symbol, Tuple, floor

from .._functions.rings import coefficients_in, generators, multiplied_out
from .._substitution import plug_in


class Limits(NamedTuple):
    """k from a to b. For b < a - 1 this is minus the sum from b + 1 to a - 1 (Karr)."""

    k: Symbol
    a: Expr
    b: Expr
    copies: int = 1
    """How many sums like this one the enclosing sums have written out."""

    @property
    def length(self) -> Expr:
        return multiplied_out(self.b - self.a + 1)

    @property
    def is_whole(self) -> bool:
        return is_whole_limit(self.a) and is_whole_limit(self.b)

    @property
    def integers(self) -> dict[Symbol, Dummy]:
        return integer_stand_ins(self.a, self.b)

    def is_integer(self, expr: Expr) -> bool:
        """Whether a part of the summand is an integer. Its other symbols may be anything."""
        return bool(multiplied_out(expr.xreplace(self.integers)).is_integer)

    def at(self, expr: Expr, value: Expr) -> Expr:
        """The expression with a value for the index."""
        return plug_in(expr, {self.k: value})

    def residue_class(self, modulus: int, residue: int) -> "Limits":
        """The range of t, where k = modulus t + residue."""
        a, b = (floor_of_limit((end - residue) / modulus) for end in (self.a - 1, self.b))
        return self._replace(
            k=fresh_index(self.k, a + 1, b), a=a + 1, b=b, copies=self.copies * modulus
        )


class Kept(Sum):
    """A sum that is past a limit or may diverge, and so must not go to SymPy either."""


Resum = Callable[[Expr, Limits], Expr | None]
"""Sums any summand completely, or returns None."""

Strategy = Callable[[Expr, Expr, Limits, Resum], Expr | None]
"""Sums a polynomial weight times a core of its own kind, or returns None for other cores."""


class _Fractional(Dummy):
    """An index whose lower limit may be no integer."""


def _as_integers(expr: Expr) -> dict[Symbol, Dummy]:
    """Symbols in limits stand for integers, unless they are declared not to."""
    undeclared = (x for x in expr.free_symbols if x.is_integer is None)
    return {x: Dummy(integer=True) for x in undeclared if not isinstance(x, _Fractional)}


def integer_stand_ins(*ends: Expr) -> dict[Symbol, Dummy]:
    """An integer for each undeclared symbol of which one of these limits is a polynomial."""
    return _as_integers(Tuple(*[x for x in generators(*ends) if x.is_Symbol]))


def is_whole_limit(expr: Expr) -> bool:
    """Whether a limit is an integer when its symbols are."""
    expr = multiplied_out(expr)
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


def floor_of_limit(expr: Expr) -> Expr:
    """The floor of a multiple of a limit. SymPy's own takes milliseconds to find nothing to do."""
    constant, moving = multiplied_out(expr).as_coeff_Add(rational=True)
    whole = Add(
        *[
            term
            for term in Add.make_args(moving)
            if term.as_coeff_Mul()[0].is_Integer and is_whole_limit(term)
        ]
    )
    if whole == moving:
        return whole + constant.p // constant.q
    shift = int(constant)
    return (
        whole + shift + floor(moving - whole + constant - shift, evaluate=not moving.free_symbols)
    )


def fresh_index(k: Expr, a: Expr, b: Expr) -> Dummy:
    """An index that knows what its limits prove, and nothing that they do not."""
    name, facts = getattr(k, "name", "k"), {}
    if not is_whole_limit(a):
        return _Fractional(name)
    if a.is_positive and b.is_nonnegative:
        facts["positive"] = True
    elif a.is_nonnegative and (b + 1).is_nonnegative:
        facts["nonnegative"] = True
    return Dummy(name, integer=True, **facts)

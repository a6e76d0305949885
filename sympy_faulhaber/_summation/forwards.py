"""A sum up to an n of unknown sign, which closes only where its range runs forwards."""

from collections.abc import Callable

from sympy import Dummy, Expr, Piecewise, S, Symbol, ceiling, piecewise_fold

from .._algebra.linear_forms import linear
from .._functions.progression import has_pole
from .._kernel.budget import attempt, spent
from .._limits import limit
from .._substitution import substitute
from .limits import Kept, Limits, fresh_index

_SHARE_OF_BOTH = 0.6

Solver = Callable[[Expr, Limits], tuple[Expr, Expr]]
"""Gives the closed part of a sum, and what is left of the summand."""


def in_either_direction(solver: Solver, summand: Expr, over: Limits) -> tuple[Expr, Expr]:
    """What the solver gives, if need be for a natural n alone."""
    start, found = spent(), solver(summand, over)
    if found[1] == summand and over.a.is_Integer and len(over.b.free_symbols) == 1:
        with attempt(start + _SHARE_OF_BOTH * limit("work") - spent()):
            if (closed := _forwards(solver, summand, over, *over.b.free_symbols)) is not None:
                return closed, S.Zero
    return found


def _forwards(solver: Solver, summand: Expr, over: Limits, n: Symbol) -> Expr | None:
    is_unsigned = isinstance(n, Symbol) and n.is_nonnegative is None and over.is_whole
    line = linear(over.length, n) if is_unsigned else None
    if line is None or not (line[0].is_Integer and line[0] > 0):
        return None
    empty = -line[1] / line[0]
    least = max(ceiling(empty), 0)
    t = Dummy(n.name, integer=True, **{"positive" if least else "nonnegative": True})
    offset = max(least - 1, 0)
    b = substitute(over.b, {n: t + offset})
    k = fresh_index(over.k, over.a, b)
    closed, rest = solver(substitute(summand, {n: t + offset, over.k: k}), Limits(k, over.a, b))
    if rest:
        return None
    closed = substitute(closed, {t: n - offset})
    if least == empty and has_pole(over.at(summand, over.a - 1)):
        return closed  # no reversed range has a value
    return piecewise_fold(Piecewise((closed, n >= least), (Kept(summand, over[:3]), True)))

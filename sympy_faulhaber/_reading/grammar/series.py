"""Hypergeometric series and the coefficients of a generating function, as formulas."""

from collections.abc import Sequence

from sympy import (
    Derivative,
    Dummy,
    Mul,
    Pow,
    S,
    Subs,
    Sum,
    Symbol,
    Tuple,
    factorial,
    floor,
    hyper,
    rf,
)

from ..._solvers.index_ranges import is_whole_limit
from ..._translation.trees import Node as Formula
from ..._translation.trees import Written, evaluated
from .vocabulary import divided_by, negative, written


def last_index(upper: Sequence[Formula]) -> Formula | None:
    """Where an upper parameter such as -n, or -n/2 beside (1 - n)/2, ends the series."""
    values = [evaluated(x) for x in upper]
    for x, value in sorted(zip(upper, values), key=lambda pair: not pair[1].is_number):
        is_falling = value.is_nonpositive or (
            value.free_symbols and all(value.diff(n).is_negative for n in value.free_symbols)
        )
        if is_falling and is_whole_limit(value):
            return negative(x)
        if is_falling and is_whole_limit(2 * value) and value + S.Half in values:
            return written(floor, negative(x))
    return None


def hypergeometric(
    upper: Sequence[Formula], lower: Sequence[Formula], z: Formula, last: Formula | None
) -> Formula:
    """The sum of its terms, if it has a last one."""
    if last is None:
        return hyper([*map(evaluated, upper)], [*map(evaluated, lower)], evaluated(z))
    k = Dummy("k", integer=True)
    top = written(Mul, *[written(rf, x, k) for x in upper], written(Pow, z, k))
    bottom = written(Mul, *[written(rf, x, k) for x in lower], written(factorial, k))
    return written(Sum, divided_by(top, bottom), written(Tuple, k, S.Zero, last))


def coefficient(f: Formula, x: Symbol, order: Formula, *, is_exponential: bool) -> Formula:
    """That of x to this power; or of the power over its factorial."""
    n = evaluated(order)
    value = Subs(Derivative(evaluated(f), (x, n), evaluate=False), x, 0)
    divisor = [] if is_exponential else [written(Pow, written(factorial, order), S.NegativeOne)]
    return Written(Mul, (value, *divisor), Mul(value, *map(evaluated, divisor)))

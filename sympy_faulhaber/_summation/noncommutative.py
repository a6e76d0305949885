"""Finite sums of operators or matrices, whose products keep their order."""

from collections.abc import Callable
from math import prod

from sympy import Add, Basic, Dummy, Expr, KroneckerDelta, Mul, S, Sum, Tuple, sign

from .._identities.bound_variables import outer_level
from .._identities.choices import with_choices_outside
from .._identities.linear_forms import line_of
from .._rows.values import offsets
from .._substitution import plug_in

Summation = Callable[[Sum], Basic]
_MOST_TERMS = 1_000


def noncommutative_sum(total: Sum, close: Summation) -> Expr | None:
    """The terms of a short sum, or else each product by itself. None for a commutative one."""
    f, finite = total.function, not total.has(S.Infinity, S.NegativeInfinity)
    if not isinstance(f, Expr) or (f.is_commutative and not f.is_Matrix) or not finite:
        return None
    summand, k, a, b = outer_level(total)
    if (count := b - a + 1).is_Integer and abs(count) <= _MOST_TERMS:
        terms = [plug_in(summand, {k: a + j}) * sign(count) for j in offsets(int(count))]
        terms = [close(x) if isinstance(x, Sum) else x for x in terms]
        return sum(terms[1:], terms[0]) if terms else f * 0
    for whole in f, f.expand():
        terms = [_of_a_product(x, total, close) for x in Add.make_args(whole)]
        if None not in terms:
            return sum(terms[1:], terms[0])
    return None


def _of_a_product(term: Expr, total: Sum, close: Summation) -> Expr | None:
    def summed(f: Expr) -> Expr:
        return close(whole) if isinstance(whole := Sum(f, *total.limits), Sum) else whole

    factors, word = term.args_cnc()
    moving = [i for i, x in enumerate(word) if x.has(*total.variables)]
    if not moving:
        return prod(word, start=summed(Mul(*factors)))
    for delta in (x for x in factors if isinstance(x, KroneckerDelta)):
        k = total.variables[0]
        c, rest = line_of(delta.args[0] - delta.args[1], k) or (S.Zero, S.Zero)
        if c in (1, -1) and not total.limits[1:] and not term.is_Matrix:
            there = [plug_in(x, {k: -rest / c}) for x in word]
            return with_choices_outside(prod(there, start=summed(Mul(*factors))))
    # The powers of one operator commute with each other.
    before, powers, after = (
        word[: moving[0]],
        word[moving[0] : moving[-1] + 1],
        word[moving[-1] + 1 :],
    )
    base, x = powers[0].as_base_exp()[0], Dummy()
    plain = Tuple(*powers).xreplace({base: x})
    if term.is_Matrix or not base.is_Symbol or not all(y.is_commutative for y in plain):
        return None
    closed = summed(Mul(*factors, *plain))
    return None if closed.has(Sum) else Mul(*before, closed.xreplace({x: base}), *after)

"""`summation`: our strategies first, and SymPy for the rest."""

from collections.abc import Iterable, Sequence
from typing import Any

import sympy
from sympy import Basic, Dummy, Eq, Expr, MatrixBase, Max, Range, S, Sum, Symbol, ceiling

from ..._text import described
from ..substitution import substitute
from .closing import TooLarge, close_sum
from .limits import Purpose, linear


def summation(f: Any, *limits: Any, **assumptions: Any) -> Basic:
    """Sum f over the limits, as `sympy.summation` does, and close more kinds of sum.

    The kinds are polynomials, and polynomials times a power of a linear base with any exponent,
    a power sum, ``harmonic`` or r^k; also under periodic factors, and nested. What is of no such
    kind goes to SymPy. Reversed limits follow Karr's convention, as in SymPy.

    >>> from sympy.abc import k, n, p
    >>> from sympy_faulhaber import summation
    >>> summation(k**p * (k + 1), (k, 1, n))
    FaulhaberPoly(p, n) + FaulhaberPoly(p + 1, n)
    """
    _refuse_text([f, *limits])
    if isinstance(f, Eq):
        return Eq(*[summation(side, *limits, **assumptions) for side in f.args])
    if isinstance(f, MatrixBase):
        return f.as_immutable().applyfunc(lambda entry: summation(entry, *limits, **assumptions))
    f, limits = _without_ranges(f, limits)
    total = Sum(f, *limits, **assumptions)  # malformed limits get SymPy's errors here
    if not isinstance(total, Sum):
        return total
    ours = close_sum(total, Purpose.VALUE) if isinstance(total.function, Expr) else total
    if not ours.has(Sum):
        return ours
    result = _by_sympy(ours)
    if result != ours and result.has(Sum):
        # SymPy may have closed an inner sum and stopped at an outer one of our kinds.
        result = result.replace(
            _is_nested_or_new(ours), lambda left: close_sum(left, Purpose.VALUE)
        )
    if result.has(Sum) and ours != total and not ours.has(TooLarge):
        # The part that we took may be what made the rest telescope.
        whole = _by_sympy(total)
        result = result if whole.has(Sum) else whole
    return result.replace(TooLarge, Sum) if result.has(TooLarge) else result


def _is_nested_or_new(before: Expr) -> Any:
    known = before.atoms(Sum)
    return lambda node: type(node) is Sum and node not in known


def _by_sympy(expr: Basic) -> Basic:
    if not expr.has(Sum):
        return expr
    if not isinstance(expr, Sum):
        return expr.func(*map(_by_sympy, expr.args))
    if expr.has(TooLarge):
        return expr
    result = sympy.summation(expr.function, *expr.limits)
    # oo - oo from a divergent polynomial is no answer.
    return expr if result is S.NaN and expr.function.is_polynomial() else result


def _refuse_text(values: Iterable[object]) -> None:
    for value in values:
        if isinstance(value, str):
            raise TypeError(f"summation takes expressions, not text: {described(value)}")
        if isinstance(value, list | tuple | set | frozenset | dict):
            _refuse_text(value.items() if isinstance(value, dict) else value)


def _without_ranges(f: Any, limits: Sequence[Any]) -> tuple[Any, tuple[Any, ...]]:
    """Turn each finite `Range` into plain limits. SymPy miscounts a symbolic one."""
    done: list[Any] = []
    steps: dict[Symbol, Expr] = {}
    for each in reversed(limits):
        is_range = isinstance(each, tuple | list | sympy.Tuple) and len(each) == 2
        is_range = is_range and isinstance(each[0], Symbol) and isinstance(each[1], Range)
        if is_range and not each[1].has(S.Infinity, S.NegativeInfinity):
            start, stop, step = (substitute(arg, steps) for arg in each[1].args)
            count = ceiling((stop - start) / step)
            if not _is_positive_within((stop - start) / step + 1, done):
                count = Max(count, 0)
            if step == 1:
                done.append((each[0], start, start + count - 1))
            else:
                done.append((Dummy(each[0].name, integer=True), 1, count))
                steps[each[0]] = start + step * (done[-1][0] - 1)
        elif steps and isinstance(each, tuple | list | sympy.Tuple):
            done.append(
                (each[0], *[substitute(S(x), steps) if x is not None else x for x in each[1:]])
            )
        else:
            done.append(each)
    return substitute(S(f), steps) if steps else f, tuple(reversed(done))


def _is_positive_within(expr: Expr, outer: Sequence[Any]) -> bool:
    """Whether the expression is positive for all values of the outer indices, outermost first."""
    if expr.expand().is_positive:
        return True
    if not outer or not isinstance(outer[-1], tuple | list | sympy.Tuple) or len(outer[-1]) != 3:
        return False
    *others, (k, a, b) = outer
    line = linear(expr, k)
    if line is None or not line[0].is_Rational or a is None or b is None:
        return False
    if line[0] and not _is_positive_within(S(b) - a + 2, others):
        return False
    return _is_positive_within(substitute(expr, {k: S(a if line[0] > 0 else b)}), others)

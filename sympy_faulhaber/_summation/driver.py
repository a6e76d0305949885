"""`summation`: our strategies first, and SymPy for the rest."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from sympy import Basic, Eq, Expr, Indexed, MatrixBase, NDimArray, Product, S, Sum, Tuple, binomial
from sympy.core.function import AppliedUndef

from .._identities.bound_variables import ends_of_sums
from .._kernel.budget import OutOfRoom
from .._size_limits import WHOLE_CALL, LimitError, effort
from .._solvers.index_ranges import Kept
from .._text import brief, described
from .fallback import by_sympy, is_settled
from .floats import in_floats_if_given
from .integer_forms import on_integers
from .nests import closed_form
from .noncommutative import noncommutative_sum
from .plain_sums import in_plain_sums
from .ranges import without_ranges
from .special_cases import for_any_order_of_substitution, integers_of_limits, with_special_cases


def summation(f: Any, *limits: Any, **assumptions: Any) -> Basic:
    """Sum f over the limits, as `sympy.summation` does, and close more kinds of sum.

    The kinds are polynomials times a power of a linear base, a power sum or r^k; rational,
    hypergeometric and harmonic terms; sines and Fibonacci numbers; also under periodic factors
    and guards, and nested. The rest goes to SymPy, whose answer is held against the terms before
    it is returned. Reversed limits follow Karr's convention, as in SymPy.

    >>> from sympy.abc import k, n, p
    >>> from sympy_faulhaber import summation
    >>> summation(k**p * (k + 1), (k, 1, n))
    FaulhaberPoly(p, n) + FaulhaberPoly(p + 1, n)
    """
    _refuse_text([f, *limits])
    if isinstance(f, Eq):
        return Eq(*[summation(side, *limits, **assumptions) for side in f.args])
    if isinstance(f, MatrixBase | NDimArray):
        return f.as_immutable().applyfunc(lambda entry: summation(entry, *limits, **assumptions))
    for each in limits:
        if isinstance(each, tuple | list | Tuple) and len(each) > 3:
            raise ValueError(
                f"a limit is (k, first, last), not {brief(each)}; "
                "for a step, write (k, Range(first, stop, step))"
            )
    f, limits = without_ranges(f, limits)
    total = Sum(f, *limits, **assumptions)  # malformed limits get SymPy's errors here
    if not isinstance(total, Sum):
        return total
    with suppress(LimitError, OutOfRoom), effort(WHOLE_CALL):
        result = on_integers(in_floats_if_given(total, _with_all_values))
        return in_plain_sums(result) if total.has(AppliedUndef, Indexed) else result
    return total


def _with_all_values(total: Sum) -> Basic:
    result = noncommutative_sum(total, _with_all_values)
    result = _closed(total) if result is None else result
    is_finite = not any(end.is_infinite for end in ends_of_sums(total))
    if is_finite and result != total and isinstance(result, Expr) and not result.is_Matrix:
        result = with_special_cases(total, result, _with_all_values)
        if result.has(binomial):
            counts = integers_of_limits(total) & total.free_symbols
            result = for_any_order_of_substitution(result, counts)
    return result.replace(Kept, Sum) if result.has(Sum) else result


def _closed(total: Sum) -> Basic:
    total = (
        total.replace(_is_a_power, lambda x: x.doit(deep=False)) if total.has(Product) else total
    )
    ours = closed_form(total) if isinstance(total.function, Expr) else total
    if not ours.has(Sum):
        return ours
    result = _by_sympy(ours)
    if result != ours and result.has(Sum):
        # SymPy may have closed an inner sum and stopped at an outer one of our kinds.
        result = result.replace(_is_nested_or_new(ours), lambda left: closed_form(left))
    if result.has(Sum) and ours != total and not ours.has(Kept):
        # The part that we took may be what made the rest telescope.
        whole = _by_sympy(total)
        result = result if whole.has(Sum) else whole
    return result


def _is_a_power(node: Basic) -> bool:
    is_finite = isinstance(node, Product) and not node.has(S.Infinity, S.NegativeInfinity)
    return is_finite and not node.function.has(*node.variables)


def _is_nested_or_new(before: Expr) -> Any:
    known = before.atoms(Sum)
    return lambda node: type(node) is Sum and node not in known


def _by_sympy(expr: Basic) -> Basic:
    if not expr.has(Sum):
        return expr
    if not isinstance(expr, Sum):
        return expr.func(*map(_by_sympy, expr.args))
    return expr if expr.has(Kept) or is_settled(expr) else by_sympy(expr)


def _refuse_text(values: Iterable[object]) -> None:
    for value in values:
        if isinstance(value, str):
            raise TypeError(f"summation takes expressions, not text: {described(value)}")
        if isinstance(value, list | tuple | set | frozenset | dict):
            _refuse_text(value.items() if isinstance(value, dict) else value)

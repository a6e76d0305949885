"""Limits given as a `Range`. SymPy miscounts a symbolic one, so they are made plain here."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from sympy import Dummy, Expr, Max, Range, S, Symbol, Tuple, ceiling

from .._context.environment import Environment
from .._kernel.facts import nonnegative, positive
from .._substitution import plug_in
from .._theories.context import Absurd
from .._translation.trees import Dictionary, Untranslatable


def without_ranges(f: Any, limits: Sequence[Any]) -> tuple[Any, tuple[Any, ...]]:
    """The same sum with no finite `Range`. Anything malformed is passed on as it is."""
    if not any(
        isinstance(each, tuple | list | Tuple) and any(isinstance(x, Range) for x in each)
        for each in limits
    ):
        return f, tuple(limits)
    plain: list[Any] = []
    extents: list[Sequence[Expr]] = []
    values: dict[Symbol, Expr] = {}
    for each in reversed(limits):
        k, *ends = each if isinstance(each, tuple | list | Tuple) and each else [None]
        if not isinstance(k, Symbol) or any(end is None for end in ends):
            plain.append(each)
        elif len(ends) == 1 and isinstance(ends[0], Range) and not _is_endless(ends[0]):
            start, stop, step = ends[0].args
            count = ceiling((stop - start) / step)
            if not _is_positive_within((stop - start) / step + 1, extents):
                count = Max(count, 0)
            extents = [extent for extent in extents if not Tuple(*extent).has(k)]
            if step.is_positive or step.is_negative:
                extents.append((k, start, stop - 1) if step.is_positive else (k, stop + 1, start))
            start, count, step = (plug_in(x, values) for x in (start, count, step))
            values.pop(k, None)
            if step == 1:
                plain.append((k, start, start + count - 1))
            else:
                t = Dummy(k.name, integer=True)
                plain.append((t, 1, count))
                values[k] = start + step * (t - 1)
        else:
            extents = [extent for extent in extents if not Tuple(*extent).has(k)]
            if len(ends) == 2 and all(isinstance(end, int | Expr) for end in ends):
                a, b = map(S, ends)
                if _is_positive_within(b - a + 2, extents):
                    extents.append((k, a, b))
            plain.append((k, *[plug_in(S(end), values) for end in ends]) if values else each)
            values.pop(k, None)
    return plug_in(S(f), values) if values else f, tuple(reversed(plain))


def _is_endless(indices: Range) -> bool:
    return bool(indices.has(S.Infinity, S.NegativeInfinity))


def _is_positive_within(expr: Expr, extents: Sequence[Sequence[Expr]]) -> bool:
    """Whether it is positive wherever each outer index lies between its ends."""
    with suppress(Untranslatable, Absurd):
        dictionary = Dictionary()
        rows = [nonnegative(dictionary.term(x)) for k, a, b in extents for x in (k - a, b - k)]
        claim = dictionary.statement(expr, S.Zero)
        return bool(Environment().assuming(*claim.hypotheses, *rows).holds(positive(claim.lhs)))
    return False

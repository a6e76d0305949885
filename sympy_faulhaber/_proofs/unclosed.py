"""Identities for sums that no strategy closes.

An empty sum is 0 even where its summand has a pole. So these take nothing out of a sum that may be
empty just where that has a pole, since the pole might then cancel and leave a wrong value.
"""

from collections import defaultdict

from sympy import Add, Basic, Dummy, Expr, Function, Pow, Sum, Tuple

from .._algebra.binding import outer_level, outermost
from .._algebra.identities import LONGEST_SHIFT, replaced
from .._algebra.powers import collected
from .._algebra.substitution import substitute
from .._algebra.sums.limits import is_whole
from .._functions.embedding import multiplied_out
from .poles import has_value
from .special import above_lowest

# One index for each depth of nesting, so that equal sums look the same.
_INDICES = [Dummy("k" + "'" * depth, integer=True) for depth in range(6)]


def _height(expr: Basic) -> int:
    own = len(expr.limits) if isinstance(expr, Sum) else 0
    return own + max(map(_height, expr.args), default=0)


def _is_safe(factor: Expr, length: Expr) -> bool:
    """Whether it has no pole that a symbol of the length decides."""
    return has_value(factor, factor.free_symbols - length.free_symbols, length.free_symbols)


def linearity(expr: Basic) -> Basic | None:
    """Split each unclosed sum into its terms, and take out what is free of the index."""
    changes = []
    for total in outermost(expr, Sum):
        summand, index, a, b = outer_level(total)
        height, length = _height(summand), multiplied_out(b - a + 1)
        if height < len(_INDICES) and _INDICES[height] not in total.free_symbols and is_whole(a):
            k = _INDICES[height]
            limits = Tuple(k, multiplied_out(a), multiplied_out(b))
            terms = Add.make_args(collected(substitute(summand, {index: k})))
            parts = [term.as_independent(k, as_Add=False) for term in terms]
            if length.is_zero is False or all(_is_safe(c, length) for c, _ in parts):
                changes.append((total, Add(*[c * Sum(rest, limits) for c, rest in parts])))
    return replaced(expr, changes)


def last_terms(expr: Basic) -> Basic | None:
    """Take terms off the ends of unclosed sums, until sums of one summand have the same limits."""
    groups = defaultdict(list)
    for total in set(outermost(expr, Sum)):
        summand, k, a, b = outer_level(total)
        groups[summand, k].append((total, a, b))
    changes = []
    for (summand, k), group in groups.items():
        early = above_lowest(-a for _, a, _ in group)
        late = above_lowest(b for _, _, b in group)
        # Where the sums share one end, a term at the other is always in one of them.
        share_an_end = len(early) == 1 or len(late) == 1
        for total, a, b in group:
            if 0 < (count := early[-a] + late[b]) <= LONGEST_SHIFT:
                indices = [a + i for i in range(early[-a])] + [b - i for i in range(late[b])]
                terms = [substitute(summand, {k: index}) for index in indices]
                length = multiplied_out(b - a + 1)
                is_inside = share_an_end or (length - count).is_nonnegative
                # Each part by itself, since a pole may already have cancelled in the whole term.
                parts = summand.atoms(Pow, Function, Sum)
                at_ends = (substitute(part, {k: i}) for part in parts for i in indices)
                if is_inside or all(_is_safe(part, length) for part in at_ends):
                    rest = Sum(summand, (k, a + early[-a], b - late[b]))
                    changes.append((total, Add(rest, *terms)))
    return replaced(expr, changes)

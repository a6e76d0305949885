"""Max or Min of two terms that cross once, or Abs of a line: cut the range where they do."""

from sympy import Abs, Expr, Max, Min, ceiling, default_sort_key

from .._algebra.linear_forms import linear
from .limits import Close, Limits, fresh_index


def strategy(weight: Expr, core: Expr, over: Limits, close: Close) -> Expr | None:
    """A core with Max(u, v), Min(u, v) or Abs(u - v), where u - v is linear in the index."""
    for extreme in sorted(core.atoms(Max, Min, Abs), key=default_sort_key):
        terms = _terms(extreme, over)
        if len(terms) != 2 or not extreme.free_symbols <= core.free_symbols:
            continue
        line = linear(terms[0] - terms[1], over.k)
        if line and line[0].is_Rational and line[0] and over.is_whole:
            first_wins_late = bool(line[0] > 0) != isinstance(extreme, Min)
            early, late = terms[::-1] if first_wins_late else terms
            crossing, total = -line[1] / line[0], 0
            crossing = crossing if over.is_integer(crossing) else ceiling(crossing)
            for value, clip in ((early, Min), (late, Max)):
                lower, upper = clip(over.a, crossing), clip(over.b + 1, crossing) - 1
                part = over._replace(k=fresh_index(over.k, lower, upper), a=lower, b=upper)
                closed = close(over.at(weight * core.xreplace({extreme: value}), part.k), part)
                if closed is None:
                    return None
                total += closed
            return total
    return None


def _terms(extreme: Expr, over: Limits) -> tuple[Expr, ...]:
    if not isinstance(extreme, Abs):
        return tuple(extreme.args)
    (u,) = extreme.args
    return (u, -u) if u.xreplace(over.integers).is_real else ()

"""Max or Min of two terms that cross once: cut the range where they do."""

from sympy import Expr, Max, Min, default_sort_key

from ..lines import linear
from .limits import Close, Limits, fresh_index, is_whole


def strategy(weight: Expr, kernel: Expr, over: Limits, close: Close) -> Expr | None:
    """A kernel with Max(u, v) or Min(u, v), where u - v is the index less an integer."""
    for extreme in sorted(kernel.atoms(Max, Min), key=default_sort_key):
        if len(extreme.args) != 2 or not extreme.free_symbols <= kernel.free_symbols:
            continue
        line = linear(extreme.args[0] - extreme.args[1], over.k)
        if line and line[0] in (1, -1) and over.is_whole and is_whole(line[1]):
            first_wins_late = (line[0] == 1) == isinstance(extreme, Max)
            early, late = extreme.args[::-1] if first_wins_late else extreme.args
            crossing, total = -line[1] * line[0], 0
            for value, clip in ((early, Min), (late, Max)):
                lower, upper = clip(over.a, crossing), clip(over.b + 1, crossing) - 1
                part = over._replace(k=fresh_index(over.k, lower, upper), a=lower, b=upper)
                closed = close(over.at(weight * kernel.xreplace({extreme: value}), part.k), part)
                if closed is None:
                    return None
                total += closed
            return total
    return None

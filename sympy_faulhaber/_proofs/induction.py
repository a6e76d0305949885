"""Induction on a symbol in the limits of a sum that no strategy closes."""

from collections.abc import Iterator

from sympy import Dummy, Expr, S, Sum, Symbol, Tuple

from .._algebra.binding import outer_level, outermost
from .._algebra.lines import linear
from .._algebra.substitution import substitute
from .._text import brief
from .goals import Goal, allows, lowest_value, primed, symbols_of
from .poles import has_value, never_has_value, parameters

# The induction may start this far above the lowest value, to get past the poles.
_LATEST_START = 12


def inductions(goal: Goal, normal: Expr) -> Iterator[tuple[str, list[Goal]]]:
    """For each symbol that might serve, a title and the goals that together give this one."""
    sums = set(outermost(goal.expr, Sum))
    # If n is inside a summand even in the normal form, the sum cannot cancel in the step.
    inside = Tuple(*[total.function for total in outermost(normal, Sum)]).free_symbols
    for n in symbols_of(goal.expr):
        if n.is_integer and n not in inside and any(total.limits[-1].has(n) for total in sums):
            yield from _on_symbol(goal, sums, n)


def _on_symbol(goal: Goal, sums: set[Sum], n: Symbol) -> Iterator[tuple[str, list[Goal]]]:
    lowest = lowest_value(n)
    facts = {} if lowest is None else {"positive" if lowest else "nonnegative": True}
    plain = Dummy(n.name, integer=True, **facts)
    # A step from n to n + 1 links the values of n only if n may be every integer from some point.
    if n.is_even or n.is_odd:
        half = primed(n) if lowest is None else primed(n, nonnegative=True)
        value = 2 * half + (1 if n.is_odd else 2 * (lowest or 0))
        yield f"By the parity of {brief(n)}:", [goal.where(n, value)]
    elif lowest is None:
        natural = Dummy(n.name, integer=True, nonnegative=True)
        upwards = goal.where(n, natural, f"Case {brief(n)} >= 0:")
        yield f"By the sign of {brief(n)}:", [upwards, goal.beyond(n, S.NegativeOne, -1)]
    elif n.assumptions0 != plain.assumptions0:
        yield "More generally:", [goal.where(n, plain, f"For every {brief(n)} >= {lowest}:")]
    elif goals := _base_and_step(goal, _solved_for_sum(goal.expr, sums), n, lowest):
        yield f"By induction on {brief(n)}:", goals

    # From a lower limit that is a symbol, the natural base is the empty sum.
    shortfalls = {n - (b - a + 1) for _, _, a, b in map(outer_level, sums)}
    if len(shortfalls) == 1:
        (rest,) = shortfalls
        if rest.free_symbols and rest.is_integer and not rest.has(n):
            yield "By the number of terms:", [goal.where(n, rest + primed(n))]


def _solved_for_sum(expr: Expr, sums: set[Sum]) -> Expr:
    """c S + r as S + r/c, so that the sum cancels in the step."""
    if len(sums) == 1:
        (total,), unknown = sums, Dummy()
        line = linear(expr.xreplace({total: unknown}), unknown)
        if line and line[0].free_symbols & total.limits[-1].free_symbols:
            return total + line[1] / line[0]
    return expr


def _base_and_step(goal: Goal, claim: Expr, n: Symbol, lowest: int) -> list[Goal] | None:
    t = Dummy(integer=True, nonnegative=True)
    for start in map(S, range(lowest, lowest + _LATEST_START)):
        if never_has_value(substitute(goal.origin, {n: start + t})):
            rest = [goal.beyond(n, start)]
        elif has_value(substitute(claim, {n: start + t}), parameters(claim), {t}):
            # The chain must hold at every link, whether or not the claim as given has a value
            # there.
            whole = goal._replace(expr=claim, origin=claim)
            base = whole.where(n, start, f"Base, {brief(n)} = {start}:")
            step = substitute(claim, {n: n + 1}) - claim
            name = brief(n)
            rise = Goal(f"Step, the change from {name} to {name} + 1:", step, step, goal.values)
            if start > lowest:
                later = rise.beyond(n, start)
                rise = later._replace(
                    title=f"{rise.title[:-1]}, where {later.title[len('Case ') :]}"
                )
            rest = [base, rise]
        else:
            continue
        return [*[goal.where(n, S(x)) for x in range(lowest, start) if allows(n, S(x))], *rest]
    return None

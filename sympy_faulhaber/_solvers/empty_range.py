"""An empty sum is 0, even where a factor of its summand has a pole: k/n from 1 to n, at n = 0."""

from sympy import (
    Eq,
    Expr,
    Function,
    Mod,
    Piecewise,
    Pow,
    ceiling,
    default_sort_key,
    exp,
    floor,
    ordered,
)

from .._functions.progression import has_pole
from .._identities.choices import pairs_of
from .._identities.exponents import roots
from .._identities.linear_forms import line_of, linear_root
from .._substitution import plug_in
from .index_ranges import Limits


def guarded(closed: Expr, summand: Expr, over: Limits, *, always: bool) -> Expr:
    """Add the case of the empty range, if the closed form has a wrong value there.

    With ``always``, add it also if the closed form has a pole there, which might yet cancel.
    """
    length = over.length
    shared = sorted(length.free_symbols & summand.free_symbols, key=default_sort_key)
    if not shared or length.is_zero is False or summand.is_polynomial():
        return closed
    solved = linear_root(length, shared)
    points = [solved] if solved else roots(length)
    if points is None:
        needed = _may_have_pole(summand, over.k, shared, (Pow, Function) if always else (Pow,))
    else:
        # In a case of its own, a parameter may have let the pole cancel.
        special = filter(None, (linear_root(x.lhs - x.rhs) for x in ordered(closed.atoms(Eq))))
        forms = [summand, *[plug_in(summand, dict([x])) for x in special]]
        poles = [x for x in points if any(has_pole(plug_in(y, dict([x]))) for y in forms)]
        values = (plug_in(closed, dict([point])) for point in poles)
        needed = bool(poles) if always else any(map(_may_be_wrong, values))
    if not needed:
        return closed
    return Piecewise((0, Eq(length, 0)), *pairs_of(closed))


def _may_be_wrong(value: Expr) -> bool:
    return bool(value != 0 and (value.has(Piecewise) or not has_pole(value)))


def _may_have_pole(summand: Expr, k: Expr, symbols: list[Expr], kinds: tuple[type, ...]) -> bool:
    """Whether some values of the symbols might put a pole at every k."""

    def moves(base: Expr) -> bool:
        line = line_of(base, k)
        return line is not None and line[0].is_zero is False

    for part in summand.atoms(*kinds):
        if not part.has(*symbols) or isinstance(part, floor | ceiling | exp):
            continue
        if part.is_Pow:
            safe = not part.exp.is_negative or not part.base.has(*symbols) or moves(part.base)
        else:
            safe = isinstance(part, Mod) and not part.args[1].has(*symbols)
        if not safe:
            return True
    return False

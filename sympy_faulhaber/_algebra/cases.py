"""An expression that is 0 in each of a few cases is 0."""

from sympy import Basic, Dummy, Eq, Expr, Piecewise, S, Sum, default_sort_key

from .identities import is_arithmetic
from .lines import root
from .normal import normal_steps
from .residues import on_class, period
from .substitution import substitute

_MOST_CASES = 24


def cases(expr: Basic) -> Basic | None:
    """Return 0 if the normal form is 0 in each branch of a `Piecewise` or residue class."""
    parts = _parts(expr, _MOST_CASES) if is_arithmetic(expr) and not expr.has(Sum) else None
    return (
        S.Zero
        if parts and all(_vanishes(part, _MOST_CASES // len(parts)) for part in parts)
        else None
    )


def _vanishes(expr: Expr, room: int) -> bool:
    if not is_arithmetic(expr):
        return False
    if not expr.has(Piecewise):
        for step in normal_steps(expr):
            expr = step.expr
    parts = _parts(expr, room)
    return all(_vanishes(part, room // len(parts)) for part in parts) if parts else bool(expr == 0)


def _parts(expr: Expr, room: int) -> list[Expr] | None:
    choices = sorted(expr.atoms(Piecewise), key=default_sort_key)
    if choices and 1 < len(choices[0].args) <= room:
        parts = []
        for branch, condition in choices[0].args:
            point = root(condition.lhs - condition.rhs) if isinstance(condition, Eq) else None
            parts.append(
                substitute(expr.xreplace({choices[0]: branch}), dict([point] if point else []))
            )
        return parts
    for x in sorted(expr.free_symbols, key=default_sort_key):
        modulus = period(expr, x) if x.is_integer and x.is_Symbol else None
        if modulus is not None and 1 < modulus <= room:
            t = Dummy(integer=True, **{"nonnegative": True} if x.is_nonnegative else {})
            first = 1 if x.is_positive else 0
            return [on_class(expr, x, modulus, r, t) for r in range(first, first + modulus)]
    return None

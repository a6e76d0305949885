"""An expression that is 0 in each of a few cases is 0."""

from sympy import Basic, Dummy, Eq, Expr, Ne, Piecewise, S, Sum, Symbol, Tuple, default_sort_key
from sympy.core.relational import Relational

from .binding import assuming, outermost
from .identities import is_arithmetic
from .meetings import doubtful_points
from .normal import normal_steps
from .powers import roots
from .residues import on_class, period
from .substitution import substitute

_MOST_CASES = 48


def cases(expr: Basic) -> Basic | None:
    """Return 0 if the normal form is 0 in each branch of a `Piecewise` or residue class."""
    parts = _parts(expr, _MOST_CASES) if is_arithmetic(expr) and not expr.has(Sum) else None
    return S.Zero if parts and _all_vanish(parts, _MOST_CASES) else None


def vanishes_at(expr: Expr, points: list[tuple[Symbol, Expr]] | None) -> bool:
    """Whether it is 0 or has no value at each point. None stands for points that are unknown."""
    if points is None or len(points) > _MOST_CASES:
        return False
    return all(_vanishes(part, _MOST_CASES) for part in _at(expr, points))


def _at(expr: Expr, points: list[tuple[Symbol, Expr]]) -> list[Expr]:
    # At a pole, either there is no value or an earlier case has dealt with the point.
    parts = (substitute(expr, {x: value}) for x, value in points)
    return [part for part in parts if part not in (S.NaN, S.ComplexInfinity)]


def _all_vanish(parts: list[Expr], room: int) -> bool:
    return all(_vanishes(part, room // len(parts)) for part in parts)


def _vanishes(expr: Expr, room: int) -> bool:
    if not is_arithmetic(expr):
        return False
    if not expr.has(Piecewise):
        steps = list(normal_steps(expr))
        if not vanishes_at(expr, doubtful_points(expr, steps)):
            return False
        expr = steps[-1].expr if steps else expr
    parts = _parts(expr, room)
    return _all_vanish(parts, room) if parts else bool(expr == 0)


def _by_test(expr: Expr, test: Relational) -> list[Expr]:
    """The expression where the test holds, and where it does not."""
    test = test.negated if isinstance(test, Ne) else test
    holds, fails = assuming(expr, test), assuming(expr, test.negated)
    points = roots(test.lhs - test.rhs) if isinstance(test, Eq) else None
    return [holds, fails] if points is None else [*_at(holds, points), fails]


def _parts(expr: Expr, room: int) -> list[Expr] | None:
    conditions = Tuple(*[c for choice in outermost(expr, Piecewise) for _, c in choice.args])
    if tests := set(outermost(conditions, Relational)):
        parts = _by_test(expr, min(tests, key=lambda t: (t.count_ops(), default_sort_key(t))))
        return parts if max(len(parts), 2) <= room else None
    for x in sorted(expr.free_symbols, key=default_sort_key):
        modulus = period(expr, x) if x.is_integer and x.is_Symbol else None
        if modulus is not None and 1 < modulus <= room:
            t = Dummy(integer=True, **{"nonnegative": True} if x.is_nonnegative else {})
            first = 1 if x.is_positive else 0
            return [on_class(expr, x, modulus, r, t) for r in range(first, first + modulus)]
    return None

"""`rsolve`: from a call as SymPy takes it to a solution that the kernel has checked."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from sympy import (
    Basic,
    Dummy,
    Eq,
    Expr,
    Float,
    Function,
    Integer,
    Piecewise,
    Pow,
    S,
    Sum,
    Tuple,
    linsolve,
    log,
    multiplicity,
    nfloat,
)
from sympy.core.function import AppliedUndef

from ._functions.progression import as_decimals, scalar
from ._identities.linear_forms import line_of
from ._size_limits import effort
from ._summation.proved_sums import FAILURES
from ._summation.special_cases import for_any_order_of_substitution
from ._telescoping.forms import Foreign
from ._text import brief, described
from ._translation.given import calls_in, function_of
from ._verification.solutions import Problem

_SHARE = 2  # of the limit on work


def rsolve(
    f: Expr | Eq, y: AppliedUndef, init: Mapping[Any, Any] | Sequence[Any] | None = None
) -> Expr | None:
    """Solve the recurrence f = 0 for y, as `sympy.rsolve` does; or return None.

    ``init`` maps values such as y(0), or their indices, to numbers, or lists them from y(0) on. The
    recurrence holds above them. For what they leave open, the solution has constants C0, C1, ....
    It has been proved for each n from the first value on; with y(n/2), for the powers of 2.

    >>> from sympy import Function
    >>> from sympy.abc import n
    >>> from sympy_faulhaber import rsolve
    >>> y = Function("y")
    >>> rsolve(y(n + 1) - 2*y(n) - 1, y(n), {y(0): 0})
    2**n - 1
    >>> rsolve(y(n) - 2*y(n/2) - n, y(n), {y(1): 0})
    n*log(n)/log(2)
    """
    if not (isinstance(y, AppliedUndef) and y.args and y.args[0].is_Symbol):
        raise TypeError(
            f"the sequence must be a function of one symbol, as y(n), not {described(y)}"
        )
    if y.args[1:]:
        return _with_parameters(f, y, init)
    gap = as_decimals(scalar("the recurrence", f.lhs - f.rhs if isinstance(f, Eq) else f))
    if not gap.has(y.func) or y.args[0] not in gap.free_symbols:
        raise ValueError(f"{brief(f)} is no recurrence for {brief(y)}")
    values = _first_values(y, init)
    with suppress(*FAILURES), effort(_SHARE):
        found = _on_powers(gap, y, values)
        found = _solution(gap, y, values) if found is None else found
        found = found if found is None else for_any_order_of_substitution(found, {*y.args})
        given = Tuple(f, *(init.values() if isinstance(init, Mapping) else init or ()))
        return nfloat(found) if found is not None and given.has(Float) else found
    return None


def _with_parameters(f: Any, y: AppliedUndef, init: Any) -> Expr | None:
    """For y(n, x), where the other arguments stay as they are."""
    plain = Function(f"{y.func}_")

    def without(expr: Any) -> Any:
        calls = [x for x in calls_in(expr) if x.func == y.func] if isinstance(expr, Basic) else []
        if any(x.args[1:] != y.args[1:] for x in calls):
            raise ValueError(f"only the first argument of {brief(y)} may change")
        return expr.xreplace({x: plain(x.args[0]) for x in calls}) if calls else expr

    init = {without(x): value for x, value in init.items()} if isinstance(init, Mapping) else init
    return rsolve(without(f), without(y), init)


def _first_values(y: AppliedUndef, init: Any) -> dict[Expr, Expr]:
    if not isinstance(init, Mapping | list | tuple | None):
        raise TypeError(f"init must be a dictionary or a list, not {described(init)}")
    found = {}
    for key, value in init.items() if isinstance(init, Mapping) else enumerate(init or ()):
        key = scalar("a key of init", key)
        index = key.args[0] if key.func == y.func else key
        if index.has(AppliedUndef, *y.args) or index.is_integer is False or index in found:
            raise ValueError(
                f"init must name each value once, as {brief(y.func(0))} or 0; not {brief(key)}"
            )
        found[index] = as_decimals(scalar(f"the value of {brief(y.func(index))}", value))
    for _ in range(len(found) * Tuple(*found.values()).has(y.func)):  # one may be given by others
        found = {i: x.xreplace({y.func(j): z for j, z in found.items()}) for i, x in found.items()}
    return found


def _solution(gap: Expr, y: AppliedUndef, values: dict[Expr, Expr]) -> Expr | None:
    """Values that are not the first in a row are conditions on the general solution."""
    calls = [x for x in calls_in(gap) if function_of(x) == y.func]
    if (
        len(calls) == 1
        and not (values or gap.has(Sum))
        and (calls[0].args[0] - y.args[0]).is_Integer
    ):
        slope, rest = line_of(gap, calls[0]) or (S.Zero, S.Zero)
        return (-rest / slope).subs(y.args[0], 2 * y.args[0] - calls[0].args[0]) if slope else None
    places = sorted(int(x) for x in values if x.is_Integer)
    if values and len(places) == len(values) == places[-1] - places[0] + 1:
        return Problem(gap, y, values).solution()
    problem = Problem(gap, y, {})
    general = problem.solution()
    if general is None or not values:
        return general
    conditions = [general.subs(y.args[0], x).doit() - value for x, value in values.items()]
    if any(x.has(Piecewise) for x in conditions):
        return None
    for found in linsolve(conditions, problem.constants) if problem.constants else ():
        return general.xreplace(dict(zip(problem.constants, found)))
    return None


def _on_powers(gap: Expr, y: AppliedUndef, values: dict[Expr, Expr]) -> Expr | None:
    """With y(n/b), it is a recurrence in the exponent m of n = n0 b^m."""
    (n,) = y.args
    indices = {x: x.args[0].as_coeff_Mul() for x in calls_in(gap) if x.func == y.func}
    scales = {x: c for x, (c, rest) in indices.items() if rest == n and c.is_Rational and c > 0}
    if len(scales) < len(indices) or {*scales.values()} == {1}:
        return None
    m = Dummy("m", integer=True, nonnegative=True)
    b = min(x.p * x.q for x in scales.values() if x != 1)
    values = {x: value for x, value in values.items() if x != 0}  # 0 is no power, and leads to none
    first = min((x for x in values if x.is_Rational), default=S.One)
    exponents = {x: _exponent(x, b) for x in (*scales.values(), *[x / first for x in values])}
    if None in exponents.values():
        raise Foreign
    shifted = gap.xreplace(
        {x: y.func(m + exponents[scale]) for x, scale in scales.items()} | {n: first * b**m}
    )
    problem = Problem(
        shifted, y.func(m), {Integer(exponents[x / first]): value for x, value in values.items()}
    )
    if (found := problem.solution()) is None:
        raise Foreign
    level = log(n / first) / log(b)

    def in_n(power: Pow) -> Expr:
        c, rest = power.exp.as_independent(m, as_Add=True)[::-1]
        e = log(power.base) / log(b) * c / m
        return power.base**rest * (n / first) ** (
            e.expand(log=True) if e.expand(log=True).is_Rational else e
        )

    usual = found.replace(
        lambda x: (
            x.is_Pow
            and x.base.is_Rational
            and x.base > 0
            and x.exp.has(m)
            and x.exp.free_symbols == {m}
            and x.exp.diff(m).is_number
        ),
        in_n,
    )
    for candidate in dict.fromkeys(x.subs(m, level) for x in (usual, found)):
        if problem.is_solved_by(candidate.xreplace({n: first * b**m})):
            return candidate
    raise Foreign


def _exponent(x: Expr, b: int) -> int | None:
    e = multiplicity(b, x) if x.is_Rational and x > 0 else None
    return int(e) if e is not None and S(b) ** e == x else None

"""`verify`: from what a user passes to the readings of a claim."""

from collections.abc import Iterable
from numbers import Real
from typing import Any, Literal

from sympy import And, Basic, Dummy, Eq, Expr, Not, Number, S, Tuple, evaluate
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from ._display.verdict import Verdict
from ._functions.congruent import Congruent
from ._functions.progression import scalar
from ._text import brief, described
from ._translation.conditions import conjuncts
from ._translation.given import arguments_of, calls_in
from ._translation.symbols import plain_symbols
from ._verification.claims import Claim, Reading, remainder
from ._verification.judging import judged

_FOR_EVER = 1e9


def verify(
    lhs: Expr | Boolean | Claim | str,
    rhs: Expr | None = None,
    *,
    where: Boolean | bool = True,
    given: Iterable[Eq] | Eq = (),
    method: Literal["induction"] | None = None,
    timeout: float | None = None,
) -> Verdict:
    """Prove or refute a claim, or say why neither was possible.

    It is that two sides are equal; or it is one argument: an ``Eq``, a comparison, ``Ne``,
    `Congruent`, an ``&`` of these, a `Claim`, or a text with one claim.

    The claim ranges over the symbols' assumptions and the condition ``where``. A plain symbol is
    an integer in the limits of a sum or in `Congruent`, and else real in an inequality. Points
    where a side has no value are outside the claim. Only what the kernel has checked counts as
    proof: never sample points, SymPy or registered rules.
    ``given`` holds the equations that define sequences; any other function may be anything.
    ``method="induction"`` asks for a proof by induction, and takes no other.
    ``timeout`` is in seconds; a long one raises the limit on work.

    >>> from sympy import Abs, Sum
    >>> from sympy.abc import k, n
    >>> from sympy_faulhaber import verify
    >>> verify(Sum(Abs(k), (k, 1, n)), n*(n + 1)/2, where=n >= 0).status
    'proved'
    >>> verdict = verify(Sum(k**2, (k, 1, n)), n*(n + 1)/2)
    >>> verdict.counterexample, verdict.correction
    ({n: 2}, n**3/3 + n**2/2 + n/6)
    >>> verify(Sum(1/k**2, (k, 1, n)) < 2, where=n >= 1).status
    'proved'
    >>> verify("2^n > n^2").holds_from
    5
    """
    seconds = _seconds(timeout)
    if method not in (None, "induction"):
        raise ValueError(f'method must be "induction" or None, not {brief(method)}')
    if rhs is not None:
        parts = [[Reading(scalar("the left side", lhs), scalar("the right side", rhs), [])]]
    elif lhs is S.true or lhs is S.false:
        reason = (
            f"SymPy turned the claim into {lhs} as it built it; pass the two sides of an equation, "
            "a text, or a relation that was built with evaluate=False"
        )
        return Verdict("undecided", [(lhs, "=", S.true, None)], "as it stands", reason=reason)
    elif isinstance(lhs, str):
        from ._reading.documents.texts import (
            one_claim,  # as in `__init__`, it waits until it is needed
        )

        parts = [x._readings for x in one_claim(lhs)]
    elif isinstance(lhs, Claim):
        parts = [lhs._readings]
    else:
        parts = [[_reading(x)] for x in (lhs.args if isinstance(lhs, And) else [lhs])]
    equations, is_text = _equations(given), isinstance(lhs, str | Claim)
    parts = [
        [x._replace(given=[*x.given, *equations], is_complete=not is_text) for x in each]
        for each in parts
    ]
    sides = [x for each in parts for x in each[0].stated if isinstance(x, Basic)]
    if is_text and isinstance(where, Basic):  # a text has made its own symbols
        own = {str(x): x for x in Tuple(*sides).free_symbols}
        with evaluate(False):
            where = where.xreplace({x: own.get(str(x), x) for x in plain_symbols(where)})
    return judged(parts, conjuncts(where, Tuple(*sides)), seconds, method)


def _reading(claim: object) -> Reading:
    if isinstance(claim, Relational):
        sides = scalar("the left side", claim.lhs), scalar("the right side", claim.rhs)
        return Reading(*sides, [], relation="=" if isinstance(claim, Eq) else claim.rel_op)
    inner = claim.args[0] if isinstance(claim, Not) else claim
    if not isinstance(inner, Congruent):
        raise TypeError(
            "verify takes two sides, or one claim: a relation, Congruent, an & of these, "
            f"a Claim or a text; not {described(claim)}"
        )
    a, b, m = inner.args
    return Reading(remainder(a, m), remainder(b, m), [], relation="≡" if inner is claim else "≢")


def _equations(given: Any) -> list[Eq]:
    found = (
        list(given)
        if isinstance(given, Iterable) and not isinstance(given, str | dict)
        else [given]
    )
    for each in found:
        if not (isinstance(each, Eq) or each is S.true or each is S.false):
            raise TypeError(
                f"given takes equations, as Eq(a(n + 1), 2*a(n)); not {described(each)}"
            )
    return [*map(_on_its_class, found)]


def _on_its_class(equation: Eq) -> Eq:
    """With 2m or 2m + 1 for an index that is declared even or odd."""
    m = Dummy("m", integer=True)
    indices = {x for call in calls_in(equation)[-1:] for x in arguments_of(call)[0].free_symbols}
    values = {x: 2 * m + int(x.is_odd) for x in indices if x.is_integer and x.is_odd is not None}
    return equation.xreplace(values) if values and indices & equation.lhs.free_symbols else equation


def _seconds(timeout: Any) -> float | None:
    if timeout is None:
        return None
    if isinstance(timeout, bool) or not issubclass(type(timeout), Real | Number):
        raise TypeError(f"timeout must be a number of seconds, not {described(timeout)}")
    seconds = _FOR_EVER if timeout is not S.NaN and timeout > _FOR_EVER else float(timeout)
    if not seconds > 0:
        raise ValueError(f"timeout must be more than 0 seconds, not {brief(timeout)}")
    return seconds

"""`verify`: state a claim to the kernel, look for a counterexample, and look for a proof."""

import math
from collections.abc import Sequence
from numbers import Real
from typing import Any

from sympy import Eq, Expr, Number, S, Tuple
from sympy.logic.boolalg import Boolean

from .._display.verdict import Verdict
from .._functions.progression import scalar
from .._kernel.budget import OutOfRoom, OutOfTime, attempt
from .._size_limits import WHOLE_CALL, LimitError, at_most, cause_of, limit
from .._text import brief, described
from .._translation.conditions import conjuncts
from .._translation.trees import Node, Untranslatable, evaluated
from .claims import Claim, Reading
from .trial import OUT_OF_WORK, Trial

_FOR_EVER = 1e9
_STEPS_A_SECOND = 1_000_000
_BOUNDS = {
    "exponent": 6_000,
    "monomials": 100_000,
    "digits": 1_000_000,
    "total_digits": 10**8,
    "terms": 20_000,
}


def verify(
    lhs: Expr | Eq | Claim,
    rhs: Expr | None = None,
    *,
    where: Boolean | bool = True,
    timeout: float | None = None,
) -> Verdict:
    """Prove or refute that two sides are equal, or say why neither was possible.

    The claim ranges over the symbols' assumptions and the condition ``where``, with symbols in the
    limits of a sum taken as integers. Points where a side has no value are outside it. Only what
    the kernel has checked counts as proof: never sample points, SymPy or registered rules.
    ``timeout`` is in seconds; a long one raises the limit on work.
    In the place of two sides there may be an ``Eq`` or a `Claim`.

    >>> from sympy import Abs, Sum
    >>> from sympy.abc import k, n
    >>> from sympy_faulhaber import verify
    >>> verify(Sum(Abs(k), (k, 1, n)), n*(n + 1)/2, where=n >= 0).status
    'proved'
    >>> verdict = verify(Sum(k**2, (k, 1, n)), n*(n + 1)/2)
    >>> verdict.counterexample, verdict.correction
    ({n: 2}, n**3/3 + n**2/2 + n/6)
    """
    seconds = _seconds(timeout)
    if isinstance(lhs, Claim) and rhs is None:
        return _under_any_reading(lhs._readings, conjuncts(where, Tuple(lhs.lhs, lhs.rhs)), seconds)
    if rhs is not None:
        sides = scalar("the left side", lhs), scalar("the right side", rhs)
        return _under_any_reading([Reading(*sides, [])], conjuncts(where, Tuple(*sides)), seconds)
    if lhs is S.true or lhs is S.false:
        reason = f"SymPy turned the equation into {lhs} as it built it; pass the two sides instead"
        return Verdict("undecided", (lhs, S.true), "as it stands", reason=reason)
    if not isinstance(lhs, Eq):
        raise TypeError(f"verify takes two sides, an Eq or a Claim, not {described(lhs)}")
    return verify(lhs.lhs, lhs.rhs, where=where, timeout=timeout)


def _under_any_reading(
    readings: Sequence[Reading], extra: Sequence[Node], seconds: float | None
) -> Verdict:
    """A claim is proved if one reading is, and refuted only if all are."""
    steps = (seconds or 0) * _STEPS_A_SECOND / len(readings)
    with attempt(math.inf, seconds):
        verdicts = [_judge(x.left, x.right, [*x.conditions, *extra], steps) for x in readings]
    pairs = list(zip(verdicts, readings))
    verdict, reading = min(
        pairs, key=lambda pair: ("proved", "undecided", "refuted").index(pair[0].status)
    )
    verdict.domain += f", {reading.remark}" if reading.remark else ""
    if verdict.status == "refuted" and reading.is_settled:
        verdict.reason = f"{verdict.reason}; no one reading makes the whole chain true"
    if len({each.status for each in verdicts}) > 1:
        verdict.domain += f", with {reading.convention}"
    if verdict.reason and readings[1:]:
        others = ", and no other reading holds" if verdict.status == "refuted" else ""
        verdict.reason += f"; this is with {reading.convention}{others}"
    return verdict


def _seconds(timeout: Any) -> float | None:
    if timeout is None:
        return None
    if isinstance(timeout, bool) or not issubclass(type(timeout), Real | Number):
        raise TypeError(f"timeout must be a number of seconds, not {described(timeout)}")
    seconds = _FOR_EVER if timeout is not S.NaN and timeout > _FOR_EVER else float(timeout)
    if not seconds > 0:
        raise ValueError(f"timeout must be more than 0 seconds, not {brief(timeout)}")
    return seconds


def _judge(lhs: Node, rhs: Node, conditions: Sequence[Node], steps: float) -> Verdict:
    sides = evaluated(lhs), evaluated(rhs)
    try:
        with at_most(**_BOUNDS):
            trial, reason = None, OUT_OF_WORK
            with attempt(max(steps, WHOLE_CALL * limit("work"))):
                trial = Trial(lhs, rhs, conditions, steps)
            if trial:
                return trial.verdict()
    except Untranslatable as error:
        reason = str(error)
    except (LimitError, OutOfRoom) as error:
        reason = f"it is too large: {cause_of(error)}"
    except OutOfTime:
        reason = "the work ran past its timeout"
    except RecursionError:
        reason = "it is nested too deeply"
    return Verdict("undecided", sides, "as it stands", reason=reason)

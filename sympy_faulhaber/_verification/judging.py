"""One verdict from the trials of a claim's parts and readings."""

import math
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from sympy import Expr

from .._display.proof import Proof
from .._display.stated import stated_text
from .._display.verdict import Verdict
from .._display.words import Words, listed
from .._kernel.budget import OutOfRoom, OutOfTime, attempt
from .._size_limits import WHOLE_CALL, LimitError, at_most, cause_of, limit
from .._translation.trees import Node, Untranslatable, integers_in
from .claims import Reading
from .generating import with_recurrences
from .orders_of_growth import by_growth, has_an_order
from .reasons import OUT_OF_WORK
from .trial import BOUNDS, Trial

_BEST_FIRST = ("proved", "undecided", "refuted")
_STEPS_A_SECOND = 1_000_000


def judged(
    parts: Sequence[Sequence[Reading]],
    extra: Sequence[Node],
    seconds: float | None,
    method: str | None = None,
) -> Verdict:
    """The verdict on some claims together, each with its readings and these further conditions."""
    steps = (seconds or 0) * _STEPS_A_SECOND / sum(map(len, parts))
    parts = [
        [x._replace(conditions=[*x.conditions, *extra], method=method) for x in each]
        for each in parts
    ]
    integers: set[Expr] = set()
    with suppress(RecursionError):
        integers.update(*[integers_in(*x[:3], x.relation) for x, *_ in parts if parts[1:]])
    with attempt(math.inf, seconds):
        verdicts = [_under_any_reading(each, steps, integers) for each in parts]
    return _together(verdicts) if verdicts[1:] else verdicts[0]


def _together(verdicts: Sequence[Verdict]) -> Verdict:
    """Unless all are proved, it is the verdict on the worst part."""
    if all(verdicts):
        claims = [x._claims[0] for x in verdicts]
        domain = listed(", and ", dict.fromkeys(x.domain for x in verdicts))
        return Verdict("proved", claims, domain, proof=partial(_part_by_part, verdicts))
    worst = max(verdicts, key=lambda x: _BEST_FIRST.index(x.status))
    starts = [x._start for x in verdicts if not x]
    is_late = all(starts) and len({x[0] for x in starts if x}) == 1
    worst._start = max(filter(None, starts)) if is_late else None
    return worst


def _part_by_part(verdicts: Sequence[Verdict]) -> Proof:
    parts = [Proof(stated_text(x._claims[0]) + ":", (), [x.proof]) for x in verdicts if x.proof]
    return Proof("Part by part.", (), parts)


def _under_any_reading(readings: Sequence[Reading], steps: float, integers: set[Expr]) -> Verdict:
    """A claim is proved if one reading is, and refuted only if all are."""
    verdicts = []
    for each in readings:
        verdicts.append(_as_it_is_meant(each, steps, integers))
        if verdicts[-1] and each.checked:
            break
    verdict, reading = min(zip(verdicts, readings), key=lambda x: _BEST_FIRST.index(x[0].status))
    verdict.domain += f", {reading.remark}" if reading.remark and not reading.failure else ""
    if verdict.status == "refuted" and reading.is_settled:
        verdict.reason = Words(verdict.reason or "", "; no one reading makes the whole chain true")
    if len({each.status for each in verdicts}) > 1:
        verdict.domain += f", with {reading.convention}"
    if verdict.reason and readings[1:]:
        others = ", and no other reading holds" if verdict.status == "refuted" else ""
        verdict.reason += f"; this is with {reading.convention}{others}"
    return verdict


def _as_it_is_meant(reading: Reading, steps: float, integers: set[Expr]) -> Verdict:
    if reading.failure or reading.is_open:
        verdict = _by_listed_terms(reading)
    elif has_an_order(reading):
        verdict = by_growth(reading, partial(_judge, steps=steps, integers=integers))
    else:
        verdict = _judge(reading, steps, integers)
    if verdict.status == "refuted" and reading.narrower:
        inside = _judge(
            reading._replace(conditions=[*reading.conditions, *reading.narrower]), steps, integers
        )
        if inside.status == "refuted":
            verdict = inside
        else:
            reading = reading._replace(doubt="the text does not say whether 0 is a natural number")
    verdict = _unless_in_doubt(verdict, reading)
    verdict.checked = reading.checked or verdict.checked
    return verdict


def _by_listed_terms(reading: Reading) -> Verdict:
    claims, domain = [reading.stated], "for the terms that are listed"
    if reading.failure is None:
        reason = (
            f"it holds for {reading.checked} listed terms, and no line defines all that it needs"
        )
        return Verdict("undecided", claims, domain, reason=reason)
    point, values = reading.failure
    reason = ", ".join(filter(None, ["by the listed terms", reading.remark]))
    return Verdict("refuted", claims, domain, counterexample=point, values=values, reason=reason)


def _unless_in_doubt(verdict: Verdict, reading: Reading) -> Verdict:
    """A text is refuted only in what its writer must have meant."""
    doubt, values = reading.doubt, verdict.values or ()
    if (
        reading.relation == "≡"
        and not reading.is_complete
        and not all(x.is_integer for x in values)
    ):
        doubt = "a side is no integer there, and writers differ on a congruence of fractions"
    if verdict.status != "refuted" or not doubt:
        return verdict
    point = listed(", ", (listed(" = ", x) for x in (verdict.counterexample or {}).items()))
    reason = Words("it fails", point and " at ", point, ", but ", doubt)
    return Verdict("undecided", [reading.stated], verdict.domain, reason=reason)


def _judge(reading: Reading, steps: float, integers: set[Expr]) -> Verdict:
    try:
        with at_most(**BOUNDS):
            trial, reason = None, OUT_OF_WORK
            with attempt(max(steps, WHOLE_CALL * limit("work"))):
                trial = Trial(with_recurrences(reading), steps, integers)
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
    return Verdict("undecided", [reading.stated], "as it stands", reason=reason)

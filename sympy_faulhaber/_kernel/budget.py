"""The count of work. It may stop a computation, but never changes a result.

A step is about a microsecond of a small computation. What is charged depends on the input alone:
a cache whose function charges anything lasts for one call, and only a timeout reads a clock.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from math import inf
from time import monotonic
from typing import Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
_MOST_REMEMBERED = 30_000


class OutOfWork(BaseException):
    """The steps of an `attempt` are spent. Like an interrupt, it passes every other handler."""


class OutOfTime(BaseException):
    """The user's timeout has passed, which ends the whole call."""


class OutOfRoom(Exception):
    """A polynomial would have too many terms, or a number too many digits."""


@dataclass(slots=True)
class _Meter:
    spent: int = 0
    end: float = inf
    deadline: float | None = None
    memory: dict[object, Any] = field(default_factory=dict)


@dataclass
class Ending:
    """How an `attempt` has ended."""

    ran_out: bool = False


_IDLE = _Meter()
_meter = ContextVar("meter", default=_IDLE)


def spend(steps: int) -> None:
    """Charge for work, before it is done."""
    meter = _meter.get()
    meter.spent += steps
    if meter.spent > meter.end:
        raise OutOfWork
    if meter.deadline is not None and monotonic() > meter.deadline:
        raise OutOfTime


def spent() -> int:
    """The steps so far."""
    return _meter.get().spent


@contextmanager
def attempt(steps: float, timeout: float | None = None) -> Iterator[Ending]:
    """Leave the block once it has taken that many steps. An enclosing attempt may end it sooner."""
    meter = _Meter() if _meter.get() is _IDLE else _meter.get()
    token, outcome, outer = _meter.set(meter), Ending(), (meter.end, meter.deadline)
    end = meter.end = min(meter.spent + steps, meter.end)
    if timeout is not None:
        meter.deadline = monotonic() + timeout
    try:
        yield outcome
    except OutOfWork:
        if end == outer[0]:
            raise
        meter.spent, outcome.ran_out = int(end), True  # what was refused has not been done
    finally:
        meter.end, meter.deadline = outer
        _meter.reset(token)


def per_call(function: F) -> F:
    """Remember a function's results until the outermost attempt ends."""

    @wraps(function)
    def remembering(*args: object) -> Any:
        if (meter := _meter.get()) is _IDLE:
            return function(*args)
        memory, key = meter.memory, (function, *args)
        found = memory.get(key, memory)
        if found is memory:
            if len(memory) > _MOST_REMEMBERED:
                memory.clear()
            found = memory[key] = function(*args)
        return found

    return cast(F, remembering)

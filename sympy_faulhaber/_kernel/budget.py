"""Bounds on time and size. They may stop a computation, but never change its result."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_deadlines: ContextVar[tuple[tuple[Callable[[], float], float], ...]]
_deadlines = ContextVar("deadlines", default=())


class OutOfTime(Exception):
    """A `deadline` has passed."""


class OutOfRoom(Exception):
    """A polynomial would have too many terms, or a number too many digits."""


@contextmanager
def deadline(seconds: float, clock: Callable[[], float] = time.thread_time) -> Iterator[None]:
    """Let `check_time` raise once that long has passed. Enclosing deadlines still hold."""
    token = _deadlines.set((*_deadlines.get(), (clock, clock() + seconds)))
    try:
        yield
    finally:
        _deadlines.reset(token)


def check_time() -> None:
    """Raise `OutOfTime` if a deadline has passed. Every long loop calls this."""
    for clock, end in _deadlines.get():
        if clock() > end:
            raise OutOfTime

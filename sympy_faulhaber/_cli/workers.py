"""Work on several cores, with the results in order and a bound on each task."""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from multiprocessing.pool import AsyncResult
from threading import current_thread, main_thread
from typing import NoReturn, TypeVar

from .._rows.flint_backend import cores

T = TypeVar("T")
R = TypeVar("R")
# Fewer tasks than this take less time than it takes to start the workers.
_MANY = 30
# A worker is replaced after this many tasks, which keeps its caches and so its memory level.
_LIFETIME = 500
_TASKS_AHEAD = 200
_GRACE = 0.5


class Interrupted(BaseException):
    """A task ran past its time inside a call that does not look at the clock."""


def in_order(work: Callable[[T], R], tasks: Iterable[T], jobs: int | None) -> Iterator[R]:
    """As ``map``. With no number of jobs, it takes all the cores if there are many tasks."""
    first = list(islice(tasks := iter(tasks), _MANY))
    jobs = jobs or cores() if len(first) == _MANY else min(jobs or 1, len(first))
    if jobs < 2:
        yield from map(work, chain(first, tasks))
        return
    waiting: deque[AsyncResult[R]] = deque()
    # Ctrl-C is for this process alone, which ends the workers as it leaves the block.
    with multiprocessing.Pool(
        jobs, signal.signal, (signal.SIGINT, signal.SIG_IGN), _LIFETIME
    ) as pool:
        for task in chain(first, tasks):
            waiting.append(pool.apply_async(work, (task,)))
            while waiting and (len(waiting) > _TASKS_AHEAD * jobs or waiting[0].ready()):
                yield waiting.popleft().get()
        while waiting:
            yield waiting.popleft().get()


@contextmanager
def interrupted_after(seconds: float | None) -> Iterator[None]:
    """Raise `Interrupted` a little after the time is up, where the platform has timers."""
    if seconds is None or not hasattr(signal, "setitimer") or current_thread() is not main_thread():
        yield
        return

    def interrupt(*_: object) -> NoReturn:
        raise Interrupted

    handler = signal.signal(signal.SIGALRM, interrupt)
    signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, handler)

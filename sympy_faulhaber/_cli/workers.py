"""Work on several cores, with the results in order and a bound on each task."""

import multiprocessing
import signal
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import chain, islice
from multiprocessing.connection import Connection, wait
from threading import current_thread, main_thread
from typing import Any, NoReturn, TypeVar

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


class _Worker:
    """A process that takes one task at a time, so that it is known which one it dies of."""

    def __init__(self, work: Callable[[Any], Any]) -> None:
        self.line, theirs = multiprocessing.Pipe()
        self.process = multiprocessing.Process(
            target=_serve, args=(work, theirs, self.line), daemon=True
        )
        self.process.start()
        self.tasks_left = _LIFETIME
        theirs.close()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.line.close()


def _serve(work: Callable[[Any], Any], line: Connection, other_end: Connection) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent, which ends the workers
    other_end.close()
    with suppress(EOFError, ConnectionError):
        while True:
            line.send(work(line.recv()))


def parallel_map(
    work: Callable[[T], R], lost: Callable[[T], R], tasks: Iterable[T], jobs: int | None
) -> Generator[R, None, None]:
    """As ``map``, with ``lost`` for a task whose process dies.

    With no number of jobs, it takes all the cores if there are many tasks.
    """
    first = list(islice(tasks := iter(tasks), _MANY))
    jobs = jobs or cores() if len(first) == _MANY else min(jobs or 1, len(first))
    if jobs < 2:
        yield from map(work, chain(first, tasks))
        return
    numbered, due = enumerate(chain(first, tasks)), 0
    following = next(numbered, None)
    idle: list[_Worker] = []
    busy: dict[Any, tuple[_Worker, int, T]] = {}
    results: dict[int, R] = {}
    try:
        while following or busy or results:
            while following and len(busy) < jobs and len(results) < _TASKS_AHEAD * jobs:
                worker = idle.pop() if idle else _Worker(work)
                busy[worker.line] = worker, *following
                with suppress(ConnectionError):  # it has died, which the answer will show
                    worker.line.send(following[1])
                following = next(numbered, None)
            while due in results:
                yield results.pop(due)
                due += 1
            for line in wait(list(busy)) if busy else ():
                worker, number, task = busy.pop(line)
                try:
                    results[number] = worker.line.recv()
                    worker.tasks_left -= 1
                except (EOFError, OSError):
                    results[number], worker.tasks_left = lost(task), 0
                (idle.append if worker.tasks_left else _Worker.stop)(worker)
    finally:
        for worker in (*idle, *[each[0] for each in busy.values()]):
            worker.stop()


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

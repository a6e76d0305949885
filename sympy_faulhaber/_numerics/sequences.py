"""Run a recurrence, with no deep recursion and no value that is not needed."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

K = TypeVar("K", bound=Hashable)
V = TypeVar("V")


class _Missing(BaseException):
    """The value under its one argument must be found first."""


class Run(Generic[K, V]):
    """The values that have been found. To find one, a step may ask for earlier ones."""

    def __init__(self) -> None:
        self.known: dict[K, V] = {}
        self._failures: dict[K, Exception] = {}
        self._is_running = False

    def value(self, key: K, step: Callable[[K], V]) -> V:
        if key in self.known:
            return self.known[key]
        if key in self._failures:
            raise self._failures[key].with_traceback(None)
        if self._is_running:
            raise _Missing(key)
        waiting, self._is_running = [key], True
        try:
            while waiting:
                try:
                    self.known[waiting[-1]] = step(waiting[-1])
                    waiting.pop()
                except _Missing as missing:
                    waiting.append(missing.args[0])
        except Exception as error:
            self._failures |= dict.fromkeys(waiting, error)
            raise
        finally:
            self._is_running = False
        return self.known[key]

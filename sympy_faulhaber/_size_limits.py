"""The size limits, which are checked before the work that they bound starts."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from typing import TypeVar

from ._kernel.budget import Ending, attempt, spend
from ._text import brief

T = TypeVar("T")
WHOLE_CALL = 10
"""A call may hold several searches, each with about the limit on work."""
_DEFAULTS = {
    "exponent": 25_000,
    "table": 1_500,
    "summand_degree": 1_500,
    "argument": 1_500,
    "modular_exponent": 20_000_000,
    "digits": 50_000_000,
    "total_digits": 2_000_000_000,
    "monomials": 1_000_000,
    "terms": 100_000,
    "claim_bytes": 32_000_000,
    "work": 3_000_000,
}
_limits: ContextVar[dict[str, int]] = ContextVar("size_limits", default=_DEFAULTS)


class LimitError(ValueError):
    """The input is past one of the limits that `size_limits` sets."""

    __module__ = "sympy_faulhaber"


def cause_of(error: Exception) -> str:
    """An error's message, without the advice on `size_limits`, where it cannot be followed."""
    return str(error).partition(" (size_limits")[0]


@contextmanager
def at_most(**bounds: int) -> Iterator[None]:
    """Lower limits to these bounds, but raise none."""
    with size_limits(**{name: min(bound, limit(name)) for name, bound in bounds.items()}):
        yield


def limit(name: str) -> int:
    """The limit of that name now in force."""
    return _limits.get()[name]


def effort(share: float) -> AbstractContextManager[Ending]:
    """An `attempt` with that multiple of the limit on work."""
    return attempt(share * min(limit("work"), 10**30))


def within_budget(subject: str, work: Callable[[], T]) -> T:
    """The result of a whole call that has no way to leave its work undone."""
    with effort(WHOLE_CALL):
        return work()
    raise LimitError(
        f"{subject} takes over {WHOLE_CALL} times the limit of {brief(limit('work'))} steps "
        "(size_limits(work=...) changes it)"
    )


def require(name: str, size: int, subject: str) -> None:
    """Raise `LimitError` if ``size``, which ``subject`` describes, is past the named limit."""
    spend(0)
    if size > limit(name):
        raise LimitError(
            f"{subject} is {brief(size)}, past the limit of {brief(limit(name))} "
            f"(size_limits({name}=...) changes it)"
        )


@contextmanager
def size_limits(
    *,
    exponent: int | None = None,
    table: int | None = None,
    modular_exponent: int | None = None,
    digits: int | None = None,
    total_digits: int | None = None,
    monomials: int | None = None,
    terms: int | None = None,
    claim_bytes: int | None = None,
    summand_degree: int | None = None,
    argument: int | None = None,
    work: int | None = None,
) -> Iterator[None]:
    """Change limits inside a ``with`` block, for the current thread or task alone.

    The manual's reference page says what each one bounds, and gives its default.

    >>> from sympy_faulhaber import size_limits, triangle
    >>> with size_limits(table=10):
    ...     triangle(11)
    Traceback (most recent call last):
    sympy_faulhaber.LimitError: the number of rows is 11, past the limit of 10 ...
    """
    changes = {name: value for name, value in locals().items() if value is not None}
    for name, value in changes.items():
        if not isinstance(value, int) or isinstance(value, bool):
            raise TypeError(f"the limit {name} must be an int, not {brief(value)}")
        if value < 0:
            raise ValueError(f"the limit {name} must be 0 or more, not {brief(value)}")
    token = _limits.set(_limits.get() | changes)
    try:
        yield
    finally:
        _limits.reset(token)

"""The two jobs that FLINT does for us, whenever SymPy itself is using it."""

import os
from collections.abc import Sequence

from sympy import ZZ

from .recurrence import Element

ACTIVE: bool = ZZ.dtype.__module__.startswith("flint")

# From this index on, FLINT's own table of Bernoulli numbers is worth megabytes.
_RELEASE_FROM = 2000
# Below this index, threads cost more to start than they save.
_THREADS_FROM = 2000
_MOST_THREADS = 8


def cores() -> int:
    """How many this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def bernoulli_numbers(indices: range) -> list[Element]:
    """Return the Bernoulli numbers of these even indices."""
    from flint import ctx, fmpq

    threads = ctx.threads
    try:
        if indices[-1] >= _THREADS_FROM:
            ctx.threads = max(threads, min(cores(), _MOST_THREADS))
        fmpq.bernoulli(indices[-1], cache=True)
    finally:
        if ctx.threads != threads:
            ctx.threads = threads
    numbers = [fmpq.bernoulli(m) for m in indices]
    if indices[-1] >= _RELEASE_FROM:
        ctx.cleanup()
    return numbers


def shifted_by_flint(coefficients: Sequence[Element], c: Element) -> list[Element]:
    """Return the integer coefficients of f(x + c), lowest first, given those of f(x)."""
    from flint import fmpz_poly

    shifted = fmpz_poly(list(coefficients))(fmpz_poly([c, 1]))
    return [shifted[j] for j in range(len(coefficients))]

"""Loop nests from numerical codes, for `sum_over` and for barvinok. Sizes take either sign."""

from collections.abc import Callable
from typing import Any

from sympy import Eq, Expr, Max, Min, Mod, Range, symbols

from sympy_faulhaber import sum_over

i, j, k, t, u, v, n, m, w = symbols("i j k t u v n m w", integer=True)
POINTS = [(0, 3, 1), (1, 1, 0), (7, 5, 2), (33, 70, 4), (100, 64, 9), (600, 257, 700)]

NESTS: dict[str, tuple[list[Any], Any, str]] = {
    "matrix product": (
        [(i, 0, n - 1), (j, 0, m - 1), (k, 0, w - 1)],
        True,
        "[i, j, k]: 0 <= i < n and 0 <= j < m and 0 <= k < w",
    ),
    "LU": (
        [(k, 0, n - 1), (i, k + 1, n - 1), (j, k + 1, n - 1)],
        True,
        "[k, i, j]: 0 <= k < i < n and k < j < n",
    ),
    "rectangular LU": (
        [(k, 0, Min(n, m) - 1), (i, k + 1, m - 1), (j, k + 1, n - 1)],
        True,
        "[k, i, j]: 0 <= k < i < m and k < j < n",
    ),
    "Cholesky": (
        [(i, 0, n - 1), (j, 0, i - 1), (k, 0, j - 1)],
        True,
        "[i, j, k]: 0 <= k < j < i < n",
    ),
    "Householder QR": (
        [(k, 0, n - 1), (j, k + 1, n - 1), (i, k, m - 1)],
        True,
        "[k, j, i]: 0 <= k < j < n and k <= i < m",
    ),
    "banded product": (
        [(i, 0, n - 1), (j, Max(0, i - w), Min(n - 1, i + w))],
        True,
        "[i, j]: 0 <= i < n and 0 <= j < n and i - w <= j <= i + w",
    ),
    "banded LU": (
        [(k, 0, n - 1), (i, k + 1, Min(k + w, n - 1)), (j, k + 1, Min(k + w, n - 1))],
        True,
        "[k, i, j]: 0 <= k < i < n and k < j < n and i <= k + w and j <= k + w",
    ),
    "triangle in tiles of 32": (
        [
            (t, Range(0, n, 32)),
            (u, Range(0, t + 1, 32)),
            (i, t, Min(t + 31, n - 1)),
            (j, u, Min(u + 31, i)),
        ],
        True,
        "[t, u, i, j]: 0 <= u <= t and 32t <= i < 32t + 32 and i < n and 32u <= j < 32u + 32 "
        "and j <= i",
    ),
    "LU update in blocks of 256": (
        [
            (t, Range(0, n, 256)),
            (k, t, Min(t + 255, n - 1)),
            (i, t + 256, n - 1),
            (j, t + 256, n - 1),
        ],
        True,
        "[t, k, i, j]: t >= 0 and 256t <= k < 256t + 256 <= i < n and 256t + 256 <= j < n",
    ),
    "skewed stencil": (
        [(t, 0, m - 1), (i, t + 1, t + n - 2), (j, t + 1, t + n - 2)],
        True,
        "[t, i, j]: 0 <= t < m and t < i <= t + n - 2 and t < j <= t + n - 2",
    ),
    "trapezoid of a stencil": (
        [(t, 0, m - 1), (i, t, n - 1 - t)],
        True,
        "[t, i]: 0 <= t < m and t <= i < n - t",
    ),
    "red-black sweep": (
        [(i, 1, n - 2), (j, 1, m - 2)],
        Eq(Mod(i + j, 2), 0),
        "[i, j]: 1 <= i <= n - 2 and 1 <= j <= m - 2 and (i + j) mod 2 = 0",
    ),
}


def prepare(kind: str, name: str) -> Callable[[], Any]:
    """The call to time. Each side's input is built or parsed first."""
    ranges, where, constraints = NESTS[name]
    if kind == "nest":
        return lambda: sum_over(1, *ranges, where=where)
    import islpy

    card: Callable[[], Any] = islpy.Set(f"[n, m, w] -> {{ {constraints} }}").card
    return card


def values(count: Any) -> list[int]:
    """Either side's formula at some sizes."""
    if isinstance(count, Expr):
        return [int(count.subs(dict(zip((n, m, w), point)))) for point in POINTS]
    return [int(count.eval_with_dict(dict(zip("nmw", point)))) for point in POINTS]

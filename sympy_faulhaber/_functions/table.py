"""Faulhaber's triangle as an object to index and to look at."""

from collections.abc import Sequence
from itertools import islice
from typing import overload

from sympy import Expr, Matrix

from .._display.typeset import display, formula_within, table
from .._rows import recurrence
from .._rows.plain import checked_integer
from .._size_limits import require
from .._text import brief, text
from .polynomial import Coefficients
from .progression import scalar

# What is shown of a large triangle: rows, and characters to an entry or to a line.
_SHOWN_ROWS = 16
_ENTRY_WIDTH = 40
_TERMINAL_WIDTH = 160
_PAGE_WIDTH = 100


class Triangle(Sequence[tuple[Expr, ...]]):
    """What `triangle` returns: ``t[p]`` holds the coefficients of n, ..., n^(p+1) in row p."""

    __module__ = "sympy_faulhaber"

    def __init__(self, rows: Sequence[tuple[Expr, ...]]) -> None:
        self._rows = tuple(rows)

    def __reduce__(self) -> tuple[type["Triangle"], tuple[object]]:
        return Triangle, (self._rows,)

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, p: int) -> tuple[Expr, ...]: ...
    @overload
    def __getitem__(self, p: slice) -> Sequence[tuple[Expr, ...]]: ...
    def __getitem__(self, p: int | slice) -> tuple[Expr, ...] | Sequence[tuple[Expr, ...]]:
        try:
            return self._rows[p]
        except IndexError:
            raise IndexError(f"no row {brief(p)} in a triangle of {len(self)} rows") from None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Triangle) and self._rows == other._rows

    def __hash__(self) -> int:
        return hash(self._rows)

    def as_matrix(self) -> Matrix:
        """Return the lower triangular matrix that takes (n, n^2, ...) to the power sums."""
        size = len(self)
        return Matrix(size, size, [x for row in self for x in (*row, *[0] * (size - len(row)))])

    def __repr__(self) -> str:
        rows = [[brief(entry, _ENTRY_WIDTH) for entry in row] for row in self[:_SHOWN_ROWS]]
        return aligned(rows, len(self), _TERMINAL_WIDTH)

    def _repr_latex_(self) -> str:
        return display(self._latex())

    def _latex(self, printer: object = None) -> str:
        rows = self[:_SHOWN_ROWS]
        # A fraction is as wide as the longer of its two lines.
        sizes = [
            [max(map(len, text(x).replace("*", "").split("/"))) + 1 for x in row] for row in rows
        ]
        shown = _columns_that_fit(
            [[min(size, _ENTRY_WIDTH) for size in row] for row in sizes], _PAGE_WIDTH
        )
        head = ["p", *["n" if j == 1 else f"n^{{{j}}}" for j in range(1, shown + 1)]]
        lines = [[*head, r"\cdots"] if shown < len(rows) else head]
        for p, row in enumerate(rows):
            short = [formula_within(entry, _ENTRY_WIDTH) for entry in row[:shown]]
            lines.append(
                [str(p) if p else r"\hline 0", *short, *([r"\cdots"] if row[shown:] else [])]
            )
        if len(self) > len(rows):
            lines += [[r"\vdots"], [str(len(self) - 1), r"\cdots"]]
        return table("r|" + "c" * (shown + 1), map(" & ".join, lines))


def _columns_that_fit(sizes: list[list[int]], room: int) -> int:
    for j in range(len(sizes)):
        room -= max(row[j] for row in sizes[j:]) + 2
        if room < 0:
            return max(j, 1)
    return len(sizes)


def aligned(rows: list[list[str]], count: int, room: int | None = None) -> str:
    """Lay out the first rows of a triangle of ``count``, in as many columns as have room."""
    shown = len(rows)
    if room is not None:
        shown = _columns_that_fit([list(map(len, row)) for row in rows], room)
    head = ["n" if j == 1 else f"n^{j}" for j in range(1, len(rows) + 1)]
    lines = [
        [str(label), *row[:shown], *(["..."] if row[shown:] else [])]
        for label, row in [("p", head), *enumerate(rows)]
    ]
    widths = [max(len(line[j]) for line in lines if j < len(line)) for j in range(len(lines[0]))]
    written = ["  ".join(map(str.rjust, line, widths)) for line in lines]
    if count > len(rows):
        written.append(f"... ({count} rows in all)")
    return "\n".join(written)


def triangle(rows: int, h: Expr | int = 1, d: Expr | int = 1) -> Triangle:
    """Return rows 0 to ``rows - 1`` of Faulhaber's triangle for the progression h, h + d, ...

    Each entry is p d / j times the one above and to its left, and the first entry makes the row
    add up to h^p (M. Torabi-Dashti, *Faulhaber's Triangle*, 2011).

    >>> from sympy_faulhaber import triangle
    >>> triangle(4)
    p    n  n^2  n^3  n^4
    0    1
    1  1/2  1/2
    2  1/6  1/2  1/3
    3    0  1/4  1/2  1/4
    """
    count = checked_integer("the number of rows", rows, least=0)
    require("table", count, "the number of rows")
    coefficients = Coefficients(scalar("the start h", h), scalar("the step d", d))
    coefficients.require_size(count, rows=count // 3 + 1)
    made = islice(recurrence.rows(coefficients.h, coefficients.d, coefficients.K), count)
    return Triangle([tuple(map(coefficients.expression, row)) for row in made])

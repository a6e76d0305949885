"""Faulhaber's triangle, row by row (M. Torabi-Dashti, *Faulhaber's Triangle*, 2011)."""

from collections.abc import Iterator
from typing import Any, TypeAlias

from sympy import QQ
from sympy.polys.domains.domain import Domain

Element: TypeAlias = Any
"""An element of a SymPy domain; they share no base class."""

Row: TypeAlias = list[Element]


def powers(base: Element, top: int, K: Domain) -> list[Element]:
    """Return base^0, ..., base^top."""
    result = [K.one]
    for _ in range(top):
        result.append(result[-1] * base)
    return result


def times_rational(element: Element, rational: Element, K: Domain) -> Element:
    """Multiply an element of K by one of QQ."""
    return element * K.convert_from(rational, QQ)


def rows(h: Element, d: Element, K: Domain) -> Iterator[Row]:
    """Yield rows 0, 1, 2, ...

    T(p, j) = p d / j T(p - 1, j - 1), and T(p, 1) makes the row add up to h^p.
    """
    row, power, p = [K.one], K.one, 0
    while True:
        yield row
        p, power = p + 1, power * h
        rest = [times_rational(entry * d, QQ(p, j), K) for j, entry in enumerate(row, 2)]
        row = [power - sum(rest, K.zero), *rest]

"""One row of the triangle without the rows above it."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress, islice
from typing import TypeVar

from sympy import QQ, ZZ
from sympy.polys.domains.domain import Domain

from .bernoulli import bernoulli_column
from .recurrence import Element, Row, powers, rows, times_rational
from .shift import common_denominator, taylor_shift

# The recurrence wins below this row, and the jump above (benchmarks/thresholds.py).
JUMP_FROM = 3
# From this row on, the Bernoulli numbers may come from rounded values, so the row is checked.
_CHECKED_FROM = 100
_PRIME = 2**61 - 1
T = TypeVar("T")


def progression_row(p: int, h: Element, d: Element, K: Domain) -> Row:
    """Return row p of a progression. K is a number field or a polynomial ring over QQ."""
    if p < JUMP_FROM:
        return next(islice(rows(h, d, K), p, None))
    if K.is_PolynomialRing and len(h) == len(d) == 1 and h.LM != d.LM:
        return _of_two_monomials(p, h, d, K)
    result = high_row(p, h, d, K)
    if p >= _CHECKED_FROM and not _obeys_row_rule(result, h**p, K):
        raise _bad_row(p)
    return result


def _of_two_monomials(p: int, h: Element, d: Element, K: Domain) -> Row:
    """The binomial theorem on each power of n + h/d, in the row of 0, 1, 2, ... No terms merge."""
    pairs = [next(iter((x * y).items())) for x, y in zip(powers(h, p, K), powers(d, p, K)[::-1])]
    is_plain = h.LC == d.LC == 1
    entries: list[dict[Element, Element]] = [{} for _ in range(p + 1)]
    for degree, c in enumerate(progression_row(p, QQ.zero, QQ.one, QQ), 1):
        places = entries[degree - 1 :: -1] if c else []
        for entry, (monomial, scale), ways in zip(places, pairs, binomials(degree)):
            entry[monomial] = c * ways if is_plain else c * ways * scale
    return [K.ring.dtype(entry) for entry in entries]


def faulhaber_row(p: int) -> Row:
    """Return row p for 1, 2, 3, ..., in QQ."""
    return progression_row(p, QQ.one, QQ.one, QQ)


def integer_row(p: int) -> tuple[list[Element], Element]:
    """Return the same row as integers over one denominator. No gcd meets a long numerator."""
    column = bernoulli_column(p)
    indices = [m for m in (0, 1, *range(2, p + 1, 2)) if m <= p]  # the other entries are 0
    pairs = zip(indices, compress(binomials(p + 1), column))
    weights = [QQ.dtype(binomial, (p + 1) * column[m].denominator) for m, binomial in pairs]
    weights, denominator = common_denominator(weights)
    integers, total = [ZZ.zero] * (p + 1), ZZ.zero
    for m, weight in zip(indices, weights):
        integers[p - m] = weight * column[m].numerator
        total += integers[p - m]
    if total != denominator:
        raise _bad_row(p)
    return integers, denominator


def combined_rows(
    weights: Mapping[int, Mapping[T, Element]],
) -> tuple[list[dict[T, Element]], Element]:
    """Add up multiples of many rows in integers. Each multiple has rational parts, by their keys.

    Returns the entries in such parts, and their one denominator.
    """
    top = max(weights, default=0)
    faulhaber_row(top)  # which checks the Bernoulli numbers
    column, denominator = common_denominator(bernoulli_column(top))
    parts = [(p, key, c / (p + 1)) for p, each in weights.items() for key, c in each.items()]
    integers, scale = common_denominator([c for _, _, c in parts])
    entries: list[dict[T, Element]] = [{} for _ in range(top + 1)]
    rows_of = {p: [b * ways for b, ways in zip(column[: p + 1], binomials(p + 1))] for p in weights}
    for (p, key, _), c in zip(parts, integers):
        for entry, x in zip(entries[p::-1], rows_of[p]):
            if x:
                entry[key] = entry.get(key, 0) + c * x
    return entries, denominator * scale


def _bad_row(p: int) -> ArithmeticError:
    return ArithmeticError(f"row {p} does not add up to h**{p}; please report this bug")


def binomials(m: int) -> Iterator[Element]:
    """Yield C(m, 0), ..., C(m, m)."""
    entry = ZZ.one
    for j in range(m + 1):
        yield entry
        entry = entry * (m - j) // (j + 1)


def high_row(p: int, h: Element, d: Element, K: Domain) -> Row:
    """Return row p, for p >= 1, from the Bernoulli numbers."""
    if not d:
        return [h**p, *[K.zero] * p]
    column = _scaled_column(p, h, d)
    if column is not None:
        unit = _jump(column, QQ.one, QQ)
        if K.is_QQ and d == 1:
            return unit
        scale = d**p
        return [times_rational(scale, entry, K) for entry in unit]
    if K.is_PolynomialRing:
        return _jump(_polynomial_column(p, h, d, K), d, K)
    # A(p, n, h, d) = d^p (F(p, n + c) - F(p, c)), where c = h/d - 1.
    unit = [K.convert_from(entry, QQ) for entry in _jump(bernoulli_column(p), QQ.one, QQ)]
    return taylor_shift([K.zero, *unit], h / d - K.one, K, scale=d**p)[1:]


def _jump(column: Sequence[Element], d: Element, K: Domain) -> Row:
    """Follow the diagonals: T(p, j) = C(p + 1, j) / (p + 1) d^(j - 1) T(p + 1 - j, 1)."""
    size = len(column)
    steps = zip(reversed(column), islice(binomials(size), 1, None), powers(d, size - 1, K))
    return [
        entry * times_rational(power, QQ(binomial, size), K) if entry else entry
        for entry, binomial, power in steps
    ]


def _scaled_column(p: int, h: Element, d: Element) -> Sequence[Element] | None:
    """The left column B_m(h/d) of the step 1, where h/d is 1, 1/2 or 0 and makes it simple."""
    if h == d:
        return bernoulli_column(p)
    if h + h == d:
        return [b * QQ(2 - 2**m, 2**m) if b else b for m, b in enumerate(bernoulli_column(p))]
    return None if h else [QQ.one, QQ(-1, 2), *bernoulli_column(p)[2:]]


def _polynomial_column(p: int, h: Element, d: Element, K: Domain) -> list[Element]:
    """The left column T(m, 1) = d^m B_m(h/d), over a polynomial ring.

    Adding x to h is a binomial convolution with the powers of x. The terms of h go in one at a
    time and the constant first, which keeps the entries short for as long as possible.
    """
    start = [QQ.one, QQ(-1, 2), *bernoulli_column(p)[2:]]
    column = [power * b for power, b in zip(powers(d, p, K), start)]
    for monomial, coefficient in sorted(h.items()):
        x = powers(K.ring({monomial: coefficient}), p, K)
        column = [
            add_up([column[i] * (x[m - i] * c) for i, c in enumerate(binomials(m)) if column[i]], K)
            for m in range(p + 1)
        ]
    return column


def add_up(elements: Sequence[Element], K: Domain) -> Element:
    """Add in pairs, so that no long partial sum is copied once for each term."""
    while len(elements) > 1:
        odd_one = elements[len(elements) // 2 * 2 :]
        elements = [*(a + b for a, b in zip(elements[::2], elements[1::2])), *odd_one]
    return elements[0] if elements else K.zero


def _obeys_row_rule(entries: Row, total: Element, K: Domain) -> bool:
    """Whether the entries add up to the total; for rationals, modulo a large prime."""
    if not K.is_QQ:
        return bool(add_up(entries, K) == total)
    top, bottom = -total.numerator % _PRIME, total.denominator % _PRIME
    for entry in filter(None, entries):
        numerator, denominator = entry.numerator % _PRIME, entry.denominator % _PRIME
        top, bottom = (
            (top * denominator + numerator * bottom) % _PRIME,
            bottom * denominator % _PRIME,
        )
    return not top if bottom else bool(add_up(entries, K) == total)

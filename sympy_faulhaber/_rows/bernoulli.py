"""The Bernoulli numbers, which are the left column of Faulhaber's triangle."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import takewhile
from math import ceil, factorial, lgamma, log, log2, pi, prod
from operator import mul

import mpmath
from sympy import QQ, ZZ

from . import flint_backend
from .primes import primes_up_to
from .recurrence import Element

# Tangent numbers win below this index, and zeta values above (benchmarks/thresholds.py).
ZETA_FROM = 120
CACHE_BYTES = 64 * 2**20
_GUARD_BITS = 48
# Blocks of 64 to 128 steps are about equally fast at m = 5,000.
_BLOCK = 64

# B_0, B_1, ... One assignment replaces the whole tuple, so neither another thread nor Ctrl-C can
# see it half made.
_known: tuple[Element, ...] = (QQ(1), QQ(1, 2))


def bernoulli_column(p: int) -> Sequence[Element]:
    """Return B_0, ..., B_p in QQ."""
    global _known
    column = _known
    if p >= len(column):
        first = len(column)  # always even
        top = max(p - p % 2, min(2 * first, ZETA_FROM - 2))
        column += tuple(entry for even in _even_numbers(first, top) for entry in (even, QQ.zero))
        _known = max(_known, _affordable(column), key=len)
    return column[: p + 1]


def _affordable(column: tuple[Element, ...]) -> tuple[Element, ...]:
    """The longest start of the column that fits in the cache."""
    # Numerators grow almost in proportion to the index, so on average they are half the last one.
    lengths = range(0, len(column) + 1, 2)
    fitting = bisect_right(lengths, CACHE_BYTES, key=lambda m: m * (100 + _whole_bits(m) // 28))
    return column[: lengths[fitting - 1]]


def _even_numbers(first: int, top: int) -> list[Element]:
    """B_first, B_(first + 2), ..., B_top."""
    if flint_backend.ACTIVE:
        return flint_backend.bernoulli_numbers(range(first, top + 1, 2))
    if top < ZETA_FROM:
        return by_tangent_numbers(top)[first // 2 - 1 :]
    low = by_tangent_numbers(98)[first // 2 - 1 :] if first < 100 else []
    return low + list(by_zeta_values(top, max(first, 100)))[::-1]


def by_tangent_numbers(top: int) -> list[Element]:
    """Return B_2, B_4, ..., B_top, by the recurrence of Knuth and Buckholtz."""
    count = top // 2
    tangent = [factorial(k) for k in range(count)]
    for k in range(1, count):
        for j in range(k, count):
            tangent[j] = (j - k) * tangent[j - 1] + (j - k + 2) * tangent[j]
    return [QQ((-1) ** (k + 1) * 2 * k * t, 4**k * (4**k - 1)) for k, t in enumerate(tangent, 1)]


def _whole_bits(m: int) -> int:
    """A bound on the bits before the point of 2 m! / (2 pi)^m."""
    return max(0, ceil(2 + lgamma(m + 1) / log(2) - m * log2(2 * pi)))


def by_zeta_values(top: int, bottom: int) -> Iterator[Element]:
    """Yield B_top, B_(top - 2), ..., B_bottom from |B_m| = 2 m! zeta(m) / (2 pi)^m, for m >= 100.

    By von Staudt and Clausen, B_m + sum(1/q) is an integer, over the primes with q - 1 | m. So
    an absolute error below 1/2 is enough, whatever the denominator.

    The terms of the series are kept in fixed point. A step down multiplies term k by k^2, and all
    of them by (2 pi)^2 / (m (m - 1)). The second factor is saved up for a block of steps, so that
    each number costs one long product, not two.

    A term that is not yet 0 has 2 pi k < m - 1 all through its block, so its error never grows.
    Each block adds 4 units to it. With the terms left out, that is below m^2 units in all, and
    the guard bits allow 2^47.
    """
    bits = _whole_bits(top) + _GUARD_BITS + 64
    circle = ZZ(int(mpmath.ldexp(mpmath.pi(prec=bits + 16), bits))) ** 2 >> (bits - 2)
    circle_powers = [ZZ(1) << bits]
    for _ in range(min(_BLOCK, top // 8)):
        circle_powers.append(circle_powers[-1] * circle >> bits)
    factor = _leading_factor(top, circle, bits)
    odd = range(1, int(2 ** (factor.bit_length() / top)) + 2, 2)
    squares, terms = [k * k for k in odd], [factor // ZZ(k) ** top for k in odd]
    staudt_primes = _staudt_primes(top)

    steps, falling = 0, 1
    for m in range(top, bottom - 1, -2):
        w = terms[0].bit_length()
        saved = (circle_powers[steps] >> (bits - w)) // falling
        # zeta(m) is its odd terms times 1 + 2^-m + 4^-m + ...
        odd_terms = sum(reversed(terms))
        series = sum(odd_terms >> shift for shift in range(m * (w // m), -1, -m))
        magnitude = _product(series, saved, w)
        yield _round(magnitude if m % 4 else -magnitude, staudt_primes[m // 2])

        if steps >= min(_BLOCK, m // 8):
            terms = list(takewhile(bool, (_product(term, saved, w) for term in terms)))
            steps, falling = 0, 1
        terms = list(map(mul, terms, squares))
        steps, falling = steps + 1, falling * m * (m - 1)


def _product(a: Element, b: Element, bits: int) -> Element:
    """a b / 2^bits within 3, from just the leading bits that count."""
    a_cut, b_cut = max(0, bits - b.bit_length()), max(0, bits - a.bit_length())
    return (a >> a_cut) * (b >> b_cut) >> max(0, bits - a_cut - b_cut)


def _leading_factor(m: int, two_pi_squared: Element, bits: int) -> Element:
    """2 m! / (2 pi)^m with the guard bits after the point, from (2 pi)^2 with ``bits``."""
    power = ZZ(1) << bits
    for bit in bin(m // 2)[2:]:
        power = power * power >> bits
        if bit == "1":
            power = power * two_pi_squared >> bits
    return (ZZ(factorial(m)) << (bits + _GUARD_BITS + 1)) // power


def _staudt_primes(top: int) -> list[list[int]]:
    """At index m/2, the primes q with q - 1 | m."""
    table = [[2] for _ in range(top // 2 + 1)]
    for q in primes_up_to(top + 1)[1:]:
        for primes in table[q // 2 :: q // 2]:
            primes.append(q)
    return table


def _round(approximation: Element, primes: list[int]) -> Element:
    """The Bernoulli number with these primes in its denominator, from a fixed-point value."""
    denominator = prod(primes)
    fractions = sum(denominator // q for q in primes)
    shifted = approximation + (fractions << _GUARD_BITS) // denominator
    integer = (shifted + (1 << (_GUARD_BITS - 1))) >> _GUARD_BITS
    return QQ(integer * denominator - fractions, denominator)

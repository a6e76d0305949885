"""The Bernoulli numbers, which are the left column of Faulhaber's triangle."""

from collections.abc import Iterator, Sequence
from math import ceil, factorial, lgamma, log, log2, pi, prod

from mpmath.libmp import pi_fixed
from sympy import QQ, ZZ

from . import flint_kernels
from .primes import primes_up_to
from .recurrence import Element

# Tangent numbers win below this index, and zeta values above (benchmarks/thresholds.py).
ZETA_FROM = 100
CACHE_BYTES = 64 * 2**20
_GUARD_BITS = 48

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
    size = 0
    for m in range(0, len(column), 2):
        size += 200 + _whole_bits(m) // 7
        if size > CACHE_BYTES:
            return column[:m]
    return column


def _even_numbers(first: int, top: int) -> list[Element]:
    """B_first, B_(first + 2), ..., B_top."""
    if flint_kernels.ACTIVE:
        return flint_kernels.bernoulli_numbers(range(first, top + 1, 2))
    low = by_tangent_numbers(min(top, ZETA_FROM - 2))[first // 2 - 1 :] if first < ZETA_FROM else []
    high = list(by_zeta_values(top, max(first, ZETA_FROM))) if top >= ZETA_FROM else []
    return low + high[::-1]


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
    an absolute error below 1/2 is enough, whatever the denominator. With w bits after the point:

    - Each k^-m is off by at most 4 units. A step multiplies by k^2 and drops s bits, where
      2^s > m (m - 1) / (8 pi^2). A power that is not yet 0 has k <= 2^(w/m) < m/11 + 1, so the
      error shrinks by a third or more before the truncation adds 1.
    - The powers that have become 0, or were never made, add up to fewer than 4 m units.
    - The factor before zeta(m) is kept to w bits, and loses at most 4 units in a step. The steps
      before lost less still, since they had more bits.

    The sum of all this is far below the 2^47 units that the guard bits allow.
    """
    w = _whole_bits(top) + _GUARD_BITS
    two_pi_squared, circle_bits = ZZ(int(pi_fixed(w + 64))) ** 2 >> (w + 62), w + 64
    factor = _leading_factor(top, two_pi_squared, circle_bits)
    odd = range(3, int(2 ** (w / top)) + 2, 2)
    squares = [k * k for k in odd]
    inverse_powers = [(ZZ(1) << w) // ZZ(k) ** top for k in odd]
    staudt_primes = _staudt_primes(top)

    for m in range(top, bottom - 1, -2):
        # zeta(m) is its odd terms times 1 + 2^-m + 4^-m + ...
        odd_terms = sum(reversed(inverse_powers), ZZ(0))
        whole = odd_terms + (ZZ(1) << w)
        excess = odd_terms + sum(whole >> shift for shift in range(m * (w // m), 0, -m))
        magnitude = factor + ((factor >> (m - 8)) * excess >> (w - m + 8))
        yield _round(magnitude if m % 4 else -magnitude, staudt_primes[m // 2])

        dropped = w - _whole_bits(m - 2) - _GUARD_BITS
        factor = factor * (two_pi_squared >> (circle_bits - w)) >> w
        factor //= m * (m - 1)
        inverse_powers = [t * square >> dropped for t, square in zip(inverse_powers, squares)]
        while inverse_powers and not inverse_powers[-1]:
            inverse_powers.pop()
        w -= dropped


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

"""Power sums modulo any positive integer, with no row and no full factorisation."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, count, islice
from math import isqrt, prod
from operator import mul, sub

from sympy import multiplicity

from .._size_limits import require
from .primes import primes_up_to

# A modulus longer than this many bits counts against the limit as a higher exponent would.
_ORDINARY_BITS = 512


def modular_value(p: int, n: int, h: int, d: int, m: int) -> int:
    """Return h^p + (h + d)^p + ... to n terms, modulo m."""
    h, d = h % m, d % m
    if not d:
        return n * pow(h, p, m) % m
    if n < 0:
        return -modular_value(p, -n, h + n * d, d, m) % m
    require_powers(min(p, n, m), m)
    if n <= min(p + 1, m):
        return sum(_terms(p, n, h, d, m)) % m

    # Modulo q^e, the sum of q t terms is a polynomial of degree e in t. That is the shorter way
    # when q e <= p. Modulo the rest of m, the sum is a polynomial of degree p + 1 in n.
    total, solved = 0, 1
    for q in primes_up_to(min(p, m)):
        if m % q == 0 and q * (e := multiplicity(q, m)) <= p:
            total = combine_residues(total, solved, in_strides(p, n, h, d, q**e, q, e), q**e)
            solved *= q**e
    rest = m // solved
    if rest == 1:
        return total
    if p and h == d == 1:
        return combine_residues(total, solved, _by_symmetry(p, n, rest), rest)
    return combine_residues(total, solved, in_strides(p, n, h, d, rest, 1, p + 1), rest)


def require_powers(count: int, m: int) -> None:
    """Refuse to find too many powers modulo m."""
    weight = max(1, m.bit_length() // _ORDINARY_BITS) ** 2
    subject = "the number of powers needed"
    require(
        "modular_exponent",
        count * weight,
        f"{subject}, weighted for the long modulus," if weight > 1 else subject,
    )


def combine_residues(a: int, m: int, b: int, other: int) -> int:
    """The residue that is a modulo m and b modulo the coprime other."""
    return a + m * ((b - a) * pow(m, -1, other) % other)


def in_strides(p: int, n: int, h: int, d: int, m: int, stride: int, degree: int) -> int:
    """The sum, given that its value at r + t stride terms is a polynomial of that degree in t."""
    t, r = divmod(n, stride)
    partial_sums = accumulate(_terms(p, r + stride * degree, h, d, m), initial=0)
    values = islice(partial_sums, r, None, stride)
    # The nodes are 0, ..., degree.
    wide = _widened(m, degree, degree)
    total = _lagrange(values, count(t % wide, -1), count(), count(-degree), wide)
    return _divided(total, (-1) ** degree * _factorial(degree, wide) ** 2, wide, m)


def _by_symmetry(p: int, n: int, m: int) -> int:
    """1^p + ... + n^p from half as many terms, for p >= 1.

    By Faulhaber's form it is a polynomial of half the degree in n (n + 1), times 2 n + 1 if p is
    even. The nodes are i (i + 1), and the weight of each has a factor 2 i + 1.
    """
    degree = (p + 1) // 2
    wide = _widened(m, degree, 2 * degree + 1)
    values: Iterable[int] = accumulate(_powers_of_naturals(p, degree, m), initial=0)
    if p % 2:
        values = map(mul, values, count(1, 2))
    gaps = accumulate(count(2, 2), sub, initial=n * (n + 1) % wide)
    total = _lagrange(values, gaps, count(degree + 1), count(-degree), wide)
    divisor = (-1) ** degree * _factorial(degree, wide) * _factorial(2 * degree + 1, wide)
    return _divided(total if p % 2 else total * (2 * n + 1), divisor, wide, m)


def _terms(p: int, top: int, h: int, d: int, m: int) -> Iterable[int]:
    if h == d == 1:
        return _powers_of_naturals(p, top, m)
    return (pow(h + k * d, p, m) for k in range(top))


def _powers_of_naturals(p: int, top: int, m: int) -> Iterator[int]:
    """Yield 1^p, ..., top^p: a power for each prime, and one product for the others."""
    factors = [0] * (top + 1)
    for q in primes_up_to(isqrt(top)):
        factors[q * q :: q] = [q] * len(range(q * q, top + 1, q))
    known, needed = [0], top // 2
    for k, q in enumerate(islice(factors, 1, None), 1):
        power = known[q] * known[k // q] % m if q else pow(k, p, m)
        if k <= needed:
            known.append(power)
        yield power


def _lagrange(
    values: Iterable[int], gaps: Iterable[int], downs: Iterable[int], ups: Iterable[int], m: int
) -> int:
    """Lagrange's sum in one pass, times the weights' common denominator.

    gaps[i] is the distance from node i, and weight i + 1 is weight i times ups[i] / downs[i + 1].
    """
    total, weight = 0, 1
    for y, gap, down, up in zip(values, gaps, downs, ups):
        total = (total * (gap * down) + y * weight) % m
        weight = weight * (gap * up) % m
    return total


def _widened(m: int, *tops: int) -> int:
    """m times the part of these factorials that has no inverse modulo m.

    Lagrange's weights are integers, but come as multiples of the factorials. Modulo this number,
    the factorials can be divided out all the same.
    """
    shared = [q for q in primes_up_to(max(tops)) if m % q == 0]
    return m * prod(
        q ** sum(top // q**i for top in tops for i in range(1, top.bit_length())) for q in shared
    )


def _divided(total: int, divisor: int, wide: int, m: int) -> int:
    shared = wide // m
    return total % wide // shared * pow(divisor % wide // shared, -1, m) % m


def _factorial(top: int, m: int) -> int:
    result = 1
    for start in range(1, top + 1, 32):
        result = result * prod(range(start, min(start + 32, top + 1))) % m
    return result

"""Power sums modulo any positive integer, with no row and no full factorisation."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, count, islice
from math import gcd, isqrt, prod

from sympy import multiplicity

from .._limits import require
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
    weight = max(1, m.bit_length() // _ORDINARY_BITS) ** 2
    subject = "the number of powers needed" + ", weighted for the long modulus," * (weight > 1)
    require("modular_exponent", min(p, n, m) * weight, subject)
    if n <= min(p + 1, m):
        return sum(_terms(p, n, h, d, m)) % m

    # Modulo q^e, the sum of q t terms is a polynomial of degree e in t. That is the shorter way
    # when q e <= p. Modulo the rest of m, the sum is a polynomial of degree p + 1 in n.
    total, solved = 0, 1
    for q in primes_up_to(min(p, m)):
        if m % q == 0 and q * (e := multiplicity(q, m)) <= p:
            total = _combine(total, solved, _in_strides(p, n, h, d, q**e, q, e), q**e)
            solved *= q**e
    rest = m // solved
    return (
        _combine(total, solved, _in_strides(p, n, h, d, rest, 1, p + 1), rest)
        if rest > 1
        else total
    )


def _combine(a: int, m: int, b: int, other: int) -> int:
    """The residue that is a modulo m and b modulo the coprime other."""
    return a + m * ((b - a) * pow(m, -1, other) % other)


def _in_strides(p: int, n: int, h: int, d: int, m: int, stride: int, degree: int) -> int:
    """The sum, given that its value at r + t stride terms is a polynomial of that degree in t."""
    t, r = divmod(n, stride)
    partial_sums = accumulate(_terms(p, r + stride * degree, h, d, m), initial=0)
    return _extrapolate(islice(partial_sums, r, None, stride), degree, t, m)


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


def _extrapolate(values: Iterable[int], degree: int, x: int, m: int) -> int:
    """The value at x of the polynomial with these values at 0, ..., degree (Lagrange).

    The weights are integers, but come here as multiples of degree!^2. So the work is done modulo
    m times the part of degree!^2 that has no inverse, and that part is divided out at the end.
    """
    shared, factorial = 1, _factorial(degree, m)
    if gcd(m, factorial) > 1:
        for q in primes_up_to(degree):
            if m % q == 0:
                shared *= q ** (2 * sum(degree // q**i for i in range(1, degree.bit_length())))
        factorial = _factorial(degree, m * shared)
    wide = m * shared
    total, weight = 0, 1
    for y, i, gap, left in zip(values, count(), count(x % wide, -1), count(-degree)):
        total = (total * (gap * i) + y * weight) % wide
        weight = weight * (gap * left) % wide
    unit = (-1) ** degree * factorial**2 % wide // shared
    return int(total // shared * pow(unit, -1, m) % m)


def _factorial(top: int, m: int) -> int:
    result = 1
    for start in range(1, top + 1, 32):
        result = result * prod(range(start, min(start + 32, top + 1))) % m
    return result

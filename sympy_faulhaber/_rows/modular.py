"""Power sums modulo any positive integer, with no row and no full factorisation."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, islice
from math import gcd, isqrt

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


def _terms(p: int, count: int, h: int, d: int, m: int) -> Iterable[int]:
    if h == d == 1:
        return _powers_of_naturals(p, count, m)
    return (pow(h + k * d, p, m) for k in range(count))


def _powers_of_naturals(p: int, count: int, m: int) -> Iterator[int]:
    """Yield 1^p, ..., count^p: a power for each prime, and one product for the others."""
    factors = [0] * (count + 1)
    for q in primes_up_to(isqrt(count)):
        factors[q * q :: q] = [q] * len(range(q * q, count + 1, q))
    known, needed = [0], count // 2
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
    shared = 1
    if gcd(m, _factorial(degree, m)) > 1:
        for q in primes_up_to(degree):
            if m % q == 0:
                shared *= q ** (2 * sum(degree // q**i for i in range(1, degree.bit_length())))
    wide = m * shared
    x %= wide
    total, weight = 0, 1
    for i, y in enumerate(values):
        total = (total * (x - i) * i + y * weight) % wide
        weight = weight * (x - i) * (i - degree) % wide
    unit = (-1) ** degree * _factorial(degree, wide) ** 2 % wide // shared
    return int(total // shared * pow(unit, -1, m) % m)


def _factorial(top: int, m: int) -> int:
    result = 1
    for factor in chain((k * (k + 1) for k in range(1, top, 2)), [top] * (top % 2)):
        result = result * factor % m
    return result

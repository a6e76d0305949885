"""Modular power sums with a huge or negative exponent, by the structure of each prime power.

The laws are Euler's theorem, and the sum of powers over a whole period (G. H. Hardy and E. M.
Wright, *An Introduction to the Theory of Numbers*, Theorems 72 and 119).
"""

from math import gcd

from sympy import factorint, isprime, multiplicity

from .._text import brief
from .modular import combine_residues, in_strides, modular_value, require_powers

# With no more powers to find than this, it does not pay to factor the modulus.
_FEW = 2_000
_TRIAL_DIVISORS = 10**5
_MOST_FACTORED_BITS = 2_048


def periodic_value(p: int, n: int, h: int, d: int, m: int) -> int:
    """Return h^p + (h + d)^p + ... to n terms, modulo m, for any integer p."""
    if n < 0:
        return -periodic_value(p, -n, (h + n * d) % m, d, m) % m
    if n <= _FEW or 0 <= p <= _FEW or m.bit_length() > _MOST_FACTORED_BITS:
        return _unfactored(p, n, h, d, m)
    total, solved = 0, 1
    for q, e in _prime_powers(m):
        total, solved = (
            combine_residues(total, solved, _of_prime_power(p, n, h, d, q, e), q**e),
            solved * q**e,
        )
    rest = m // solved
    return (
        total if rest == 1 else combine_residues(total, solved, _unfactored(p, n, h, d, rest), rest)
    )


def _prime_powers(m: int) -> list[tuple[int, int]]:
    """Those that are found at once. Below 2^64 that is all of them."""
    parts = factorint(m, limit=None if m < 2**64 else _TRIAL_DIVISORS, use_ecm=False)
    primes = [int(q) for q in parts if isprime(q)]
    return [(q, int(multiplicity(q, m))) for q in primes]


def _no_inverse(k: int, m: int) -> ValueError:
    return ValueError(
        f"term number {brief(k + 1)} has no inverse, since its base is a multiple of {brief(m)}"
    )


def _unfactored(p: int, n: int, h: int, d: int, m: int) -> int:
    if p >= 0:
        return modular_value(p, n, h, d, m)
    require_powers(n, m)
    top, bottom = 0, 1  # one inversion is enough
    for k in range(n):
        if (shared := gcd(h + k * d, m)) > 1:
            raise _no_inverse(k, shared)
        term = pow(h + k * d, -p, m)
        top, bottom = (top * term + bottom) % m, bottom * term % m
    return top * pow(bottom, -1, m) % m


def _of_prime_power(p: int, n: int, h: int, d: int, q: int, e: int) -> int:
    m: int = q**e
    order = m // q * (q - 1)
    first_multiple = -h * pow(d, -1, q) % q if d % q else n if h % q else 0
    if p < 0 and first_multiple < n:
        raise _no_inverse(first_multiple, q)
    # From the exponent e on, multiples of q give 0, and the other powers repeat.
    reduced = e + (p - e) % order if not 0 <= p < e else p
    if d % q == 0 or q == 2:
        return in_strides(reduced, n, h, d, m, q if d % q else 1, e)
    if reduced < e:
        return modular_value(reduced, n, h, d, m)
    if reduced % order == 0:
        return (n - (n - first_multiple + q - 1) // q) % m
    periods, n = divmod(n, m)
    whole = order if reduced % (q - 1) == 0 else 0
    if m - n < min(n, reduced):
        periods, n = periods + 1, n - m
    if q * (e + 1) < min(abs(n), reduced):
        require_powers(q * (e + 1), m)
        return (periods * whole + in_strides(reduced, n, h, d, m, q, e)) % m
    return (periods * whole + modular_value(reduced, n, h, d, m)) % m

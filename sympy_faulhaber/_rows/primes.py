"""A sieve that keeps nothing: SymPy's is far slower, and grows a global table."""

from itertools import compress
from math import isqrt


def primes_up_to(top: int) -> list[int]:
    """Return the primes that are at most ``top``."""
    is_prime = bytearray(2) + b"\1" * (top - 1)
    for q in range(2, isqrt(top) + 1):
        if is_prime[q]:
            is_prime[q * q :: q] = bytes(len(range(q * q, top + 1, q)))
    return list(compress(range(top + 1), is_prime))

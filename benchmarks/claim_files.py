"""Ordinary claims with random coefficients, in six spellings. Every fifth one is false."""

from collections.abc import Iterator
from random import Random

SHAPES = (
    "sum(A*k^2 + B, k, 1, n) = A*n*(n+1)*(2*n+1)/6 + B*n + E",
    "sum(k=1, n, (A*k + B)^2) = A^2*n*(n+1)*(2*n+1)/6 + A*B*n*(n+1) + B^2*n + E",
    "Sum[A k^3 + B k, {k, 1, n}] == A n^2 (n+1)^2/4 + B n (n+1)/2 + E",
    "Sum(A*(B+1)**k, (k, 0, n)) = A*((B+1)**(n+1) - 1)/B + E",
    "add(A/((k+B)*(k+B+1)), k = 1 .. n) = A/(B+1) - A/(n+B+1) + E",
    r"\sum_{k=0}^n (Ak + B) \binom{n}{k} = An2^{n-1} + B \cdot 2^n + E",
    r"\sum_{i=1}^n \sum_{j=i}^n (Aj + B) = \frac{An(n+1)(2n+1)}{6} + B\binom{n+1}{2} + E",
    "Sum_{k=1..n} (A*floor(k/2) + B) = A*floor(n^2/4) + B*n + E",
)


def lines(count: int) -> Iterator[str]:
    random = Random(0)
    for number in range(count):
        values = {"A": random.randint(2, 99), "B": random.randint(1, 99), "E": int(number % 5 == 4)}
        yield SHAPES[number % len(SHAPES)].translate({ord(x): str(v) for x, v in values.items()})

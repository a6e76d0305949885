"""Claims that are true, and claims that are false in a way that is easy to miss."""

import sympy as sp
from sympy import Eq, Mod, Piecewise, Rational, Sum, bernoulli, binomial, factorial, floor, harmonic
from truth import a, b, d, h, j, k, m, n, p, q, s, x

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F

half, even, prime = (
    Rational(1, 2),
    sp.Symbol("e", even=True, nonnegative=True),
    sp.Symbol("w", prime=True),
)
natural = sp.Symbol("u", integer=True, nonnegative=True)

TRUE = [
    (Sum(k * factorial(k), (k, 1, even)), factorial(even + 1) - 1),
    (Sum(binomial(k, m), (k, m, n)), binomial(n + 1, m + 1)),
    (Sum(binomial(x, k) * (x / 2 - k), (k, 0, n)), (n + 1) * binomial(x, n + 1) / 2),
    (2 * Sum(k**s * F(s, k), (k, 1, b)), F(s, b) ** 2 + F(2 * s, b)),
    (Sum(k**s, (k, b, 2 * b - 1)) - Sum(k**s, (k, b + 1, 2 * b)), b**s - (2 * b) ** s),
    (Sum(sp.ff(k, m), (k, 0, n - 1)), sp.ff(n, m + 1) / (m + 1)),
    (Sum(abs(j - k), (k, 1, n), (j, 1, n)), (n**3 - n) / 3),
    (Sum(floor((n + k) / m), (k, 0, m - 1)), n),
    (Sum((-k) ** s, (k, 1, n)), (-1) ** s * F(s, n)),
    (bernoulli(q, 2 * x), 2 ** (q - 1) * (bernoulli(q, x) + bernoulli(q, x + half))),
    (Sum(floor(k / 3), (k, 1, q)), floor(q * (q - 1) / 6)),
    (Sum(1 / (k * (k + 1)), (k, m, n)), 1 / m - 1 / (n + 1)),
    (Sum(sp.exp(k * x), (k, 0, n - 1)), (sp.exp(n * x) - 1) / (sp.exp(x) - 1)),
    (Sum(k**3, (k, 1, b)), Sum(k, (k, 1, b)) ** 2),
    (Sum(k**q, (k, 1, n)), (bernoulli(q + 1, n + 1) - bernoulli(q + 1, 1)) / (q + 1)),
    (Sum(k**s, (k, 1, j), (j, 1, n)), (n + 1) * F(s, n) - F(s + 1, n)),
    (Sum((-1) ** k * k**p, (k, 1, n)), 2 ** (p + 1) * F(p, floor(n / 2)) - F(p, n)),
    (Sum((-1) ** (k + 1) / k, (k, 1, 2 * n)), Sum(1 / (n + k), (k, 1, n))),
    (Sum(k * x**k, (k, 1, n)), x * (1 - (n + 1) * x**n + n * x ** (n + 1)) / (1 - x) ** 2),
    (Sum(floor(k / 2), (k, 1, b)), floor(b**2 / 4)),
    (Sum(harmonic(k), (k, 1, n)), (n + 1) * harmonic(n) - n),
    (Sum(1 / (k * (k + 1)), (k, 1, b)), b / (b + 1)),
    (Sum(1 / (4 * k**2 - 1), (k, 1, b)), b / (2 * b + 1)),
    (Sum(k * factorial(k), (k, 1, b)), factorial(b + 1) - 1),
    (Sum(k / factorial(k + 1), (k, 1, q)), 1 - 1 / factorial(q + 1)),
    (2 * Sum(k**p * F(p, k), (k, 1, n)), F(p, n) ** 2 + F(2 * p, n)),
    (Sum(harmonic(k) / k, (k, 1, n)), (harmonic(n) ** 2 + harmonic(n, 2)) / 2),
    (Sum(binomial(k, m), (k, 0, n)), binomial(n + 1, m + 1)),
    (Sum(1 / ((k + x) * (k + x + 1)), (k, 1, n)), n / ((x + 1) * (n + x + 1))),
    (Sum(1 / (k * (k + 1)), (k, 1, n)) / n, 1 / (n + 1)),
    (A(q, a + b, h, d), A(q, a, h, d) + A(q, b, h + a * d, d)),
    (A(q, n, h, d), d**q * (F(q, n + h / d - 1) - F(q, h / d - 1))),
]
FALSE = [
    (Sum(k**q, (k, 0, n)), F(q, n)),
    (Sum(k, (k, 1, n)), n * (n + 1) / 2 + sp.expand(sp.prod(n - c for c in range(60)))),
    (Sum(k**2, (k, 1, n)), n * (n + 1) * (2 * n + 1) / 6 + Rational(1, 10**80)),
    (Sum(k**2 * binomial(3, k), (k, 0, n)), 24),
    (Sum(k**2 * binomial(3, k), (k, 0, n + 2)) + floor(n / 500), 24),
    (Sum(x**k, (k, 1, n)), Piecewise((n + 1, Eq(x, 1)), (x * (x**n - 1) / (x - 1), True))),
    (Sum(Mod(k, 97), (k, 1, n)), n * (n + 1) / 2),
    (Sum(k / q, (k, 1, q)), (q + 1) / 2),
    (Sum(1 / (k * (k + 1)), (k, 1, n)), n / (n + 1) + sp.KroneckerDelta(n, 40)),
    (A(s, n, x * h, x * d), x**s * A(s, n, h, d)),
    (Sum(harmonic(-k), (k, 1, b)), b * harmonic(-b) - b + 1),
    (floor(n**2 / 6), n**2 / 6),
    (F(q, -n - 1), (-1) ** (q + 1) * F(q, n)),
    (Sum((-1) ** (k + 1) / (k * (k + 1)), (k, 1, even)), even / (even + 1)),
    (Sum(1 / k**2, (k, -q - half, q + half)), sp.S.Zero),
    (
        Sum(k * factorial(k), (k, 1, q)) + factorial(q - natural),
        factorial(q + 1) + 4 + (q - natural) * factorial(q - natural - 1),
    ),
    (q * (Sum(1 / k, (k, q, 2 * q - 1)) - Sum(1 / k, (k, q + 1, 2 * q))), half),
    (q * (A(-1, q, q, 1) - A(-1, q, 1, 2) + harmonic(q) / 2), half),
    (Sum(1, (j, 1, x), (x, 1, n)) + floor(x), n * (n + 1) / 2 + x),
    (
        Sum(factorial(k) * k ** (s + 1) - factorial(k - 1) * (k - 1) ** (s + 1), (k, 1, q)),
        q * q**s * factorial(q),
    ),
    (Piecewise((1, Eq(x * h**s, 0)), (0, True)) / x, sp.S.Zero),
    (
        Sum((k - 1) * factorial(k) / q, (k, 2, q + 1)) - Sum((k - 1) * factorial(k) / q, (k, 1, q)),
        factorial(q + 1),
    ),
    (Sum(k * sp.sin(q) / q, (k, 1, q)), Piecewise((5, Eq(q, 0)), (sp.sin(q) * (q + 1) / 2, True))),
    (
        Sum(Piecewise((factorial(k), k**2 > 7), (sp.sin(k), True)), (k, 1, n)),
        Piecewise((Sum(factorial(k), (k, 1, n)), k**2 > 7), (Sum(sp.sin(k), (k, 1, n)), True)),
    ),
    (bernoulli(q, half), (2 ** (1 - q) + 1) * bernoulli(q)),
]

"""Linear Euler sums: a harmonic number times a rational function, times z^k.

The formulas are in P. Flajolet and B. Salvy, *Euler sums and contour integral representations*,
1998, theorems 2.2, 3.1 and 7.2.
"""

from sympy import (
    Add,
    Dummy,
    EulerGamma,
    Expr,
    Poly,
    Rational,
    S,
    Symbol,
    binomial,
    expand,
    harmonic,
    log,
    pi,
    zeta,
)

from .._rows.values import offsets
from .fractions import by_fractions
from .generating_functions import with_weight
from .hurwitz_values import Hurwitz, tabulated
from .lerch import geometric, lerch, polylogarithm


class NoFormula(Exception):
    """No closed form of this series is known here."""


def rational_series(weight: Expr, k: Symbol, z: Expr, *, is_wave: bool = False) -> Expr:
    """The sum from k = 0 of a rational function times z^k."""
    return by_fractions(
        weight, k, lambda x: geometric(x, k, z), lambda s, a: lerch(z, s, a, is_wave=is_wave)
    )


def harmonic_series(weight: Expr, k: Symbol, z: Expr, p: Expr) -> Expr:
    """The same, times harmonic(k, p). For z = 1 the parts that diverge cancel, and are left out."""
    w = Dummy("w")

    def of_polynomial(polynomial: Expr) -> Expr:
        function = polylogarithm(p, w) / (1 - w)
        return with_weight(Poly(polynomial, k).all_coeffs(), function, w).xreplace({w: z})

    def of_fraction(q: Expr, a: Expr) -> Expr:
        if z == 1 and p == 1:
            return _at_any_pole(q, a)
        if not a.is_Integer:
            raise NoFormula
        # H(k) is H(k + a) less a few fractions.
        passed = Add(*[(k + 1 + j) ** -p for j in offsets(int(a))]) / (k + a) ** q
        head = Add(*[harmonic(j, p) * z**j / S(j) ** q for j in range(1, a)])
        return (_euler_sum(p, q, z) - head) / z**a - rational_series(passed, k, z)

    return by_fractions(weight, k, of_polynomial, of_fraction)


def _at_any_pole(q: Expr, a: Expr) -> Expr:
    """The sum of H(k)/(k + a)^q."""

    def value(s: Expr) -> Expr:
        return tabulated(Hurwitz(s, a))

    excess = EulerGamma - value(S.One)
    if q == 1:
        return (value(S(2)) - excess**2) / 2
    products = Add(*[value(S(j + 1)) * value(q - j) for j in range(1, q - 1)])
    return (q * value(q + 1) - products) / 2 + excess * value(q)


def _euler_sum(p: Expr, q: Expr, z: Expr) -> Expr:
    """The sum from k = 1 of harmonic(k, p) z^k/k^q."""
    if z == 1:
        return _plain(p, q)
    if p == q == 1:
        return polylogarithm(S(2), z) + log(1 - z) ** 2 / 2
    if z == -1 and p == 1 and q % 2 == 0:
        products = Add(*[_eta(2 * j) * zeta(q + 1 - 2 * j) for j in range(1, q // 2)])
        return products - ((q + 1) * _eta(q + 1) - zeta(q + 1)) / 2
    raise NoFormula


def _eta(s: Expr) -> Expr:
    return (1 - S(2) ** (1 - s)) * zeta(s)


def _plain(p: Expr, q: Expr) -> Expr:
    """At z = 1. For q = 1 it is the constant that goes with `Hurwitz` at 1."""
    if p == 1:
        return expand(_at_any_pole(q, S.One)) + zeta(q + 1)
    if q == 1:
        return zeta(p) * EulerGamma + zeta(p + 1) - _plain(q, p)
    m = p + q
    if p == q:
        return (zeta(p) ** 2 + zeta(m)) / 2
    if {p, q} == {2, 4}:
        first = zeta(3) ** 2 - pi**6 / 2835
        return first if p == 2 else zeta(2) * zeta(4) + zeta(6) - first
    if m % 2 == 0:
        raise NoFormula
    sign = (-1) ** p
    weights = [sum(binomial(m - 2 * j - 1, x - 1) for x in (p, q)) for j in range(m // 2)]
    products = [c * zeta(2 * j) * zeta(m - 2 * j) for j, c in enumerate(weights)]
    return zeta(m) * Rational(1, 2) + (1 - sign) / 2 * zeta(p) * zeta(q) + sign * Add(*products)

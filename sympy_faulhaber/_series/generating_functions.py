"""Hypergeometric series that are a polynomial weight away from a known generating function.

A weight P(k) is the operator P(z d/dz) (H. Wilf, *generatingfunctionology*, 2.2). The functions
are in DLMF 4.6, 4.19 and 4.24, and in D. H. Lehmer, *Interesting series involving the central
binomial coefficient*, 1985.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from sympy import (
    Add,
    Dummy,
    Expr,
    I,
    Mul,
    Poly,
    Rational,
    S,
    Symbol,
    asin,
    cancel,
    cosh,
    exp,
    expand,
    factor,
    log,
    pi,
    rf,
    sqrt,
)

from .._functions.progression import has_pole
from .._kernel.budget import spend
from .._size_limits import require
from .lerch import root

_SHIFTS = (0, *[sign * j for j in range(1, 9) for sign in (-1, 1)])
_HALF = S.Half


class Pochhammers(NamedTuple):
    """The product of the rising factorials of these numbers, over the product of those."""

    above: tuple[Expr, ...]
    below: tuple[Expr, ...]

    def at(self, j: int) -> Expr:
        return Mul(*[x + i for x in self.above for i in range(j)]) / Mul(
            *[x + i for x in self.below for i in range(j)]
        )

    def shifted(self, j: int) -> "Pochhammers":
        return Pochhammers(*[tuple(x + j for x in each) for each in self])

    def as_rational(self, k: Symbol) -> Expr | None:
        """The term as a rational function, if the numbers pair off at integer distances."""
        below, factors = list(self.below), []
        for a in self.above:
            b = next((x for x in below if (a - x).is_Integer), None)
            if b is None:
                return None
            below.remove(b)
            require("summand_degree", 20 * abs(a - b), "twenty times a factorial's shift")
            factors.append(rf(b + k, a - b) / rf(b, a - b))
        return None if below else Mul(*factors)


class _Known(NamedTuple):
    """The sum of the term times z^k is the function of w, for any w with w^m = z."""

    term: Pochhammers
    m: int
    function: Callable[[Expr], Expr]


def _exponential(m: int) -> _Known:
    """Every mth term of the exponential series."""

    def function(w: Expr) -> Expr:
        units = [expand(exp(2 * pi * I * j / m), complex=True) for j in range(m)]
        return cosh(2 * w) if m == 2 else Add(*[exp(m * unit * w) for unit in units]) / m

    return _Known(Pochhammers((), tuple(Rational(j + 1, m) for j in range(m))), m, function)


def _binomial(a: Expr) -> _Known:
    return _Known(Pochhammers((a,), (S.One,)), 1, lambda w: (1 - w) ** -a)


def _table(term: Pochhammers, shift: int) -> Iterator[_Known]:
    one, half, excess = S.One, _HALF, len(term.below) - len(term.above)
    if 0 < excess <= 4:
        yield _exponential(excess)
    if excess:
        return
    for a in dict.fromkeys(x - shift - j for j in range(4) for x in term.above):
        if not (a.is_Integer and a <= 0):
            yield _binomial(a)
    yield _Known(Pochhammers((half, half), (one, 3 * half)), 2, lambda w: asin(w) / w)
    yield _Known(Pochhammers((one, one), (2 * one, 3 * half)), 2, lambda w: (asin(w) / w) ** 2)
    catalan = Pochhammers((one, 3 * half), (2 * one, 2 * one))
    yield _Known(catalan, 1, lambda w: 4 * log(2 / (1 + sqrt(1 - w))) / w)


def by_generating_function(weight: Expr, term: Pochhammers, k: Symbol, z: Expr) -> Expr | None:
    """The sum from k = 0 of the rational weight, times the term, times z^k."""
    for shift in _SHIFTS:
        skipped, shift = max(-shift, 0), max(shift, 0)
        later = term.shifted(skipped)
        for known in _table(later, shift):
            spend(3_000)
            theirs = known.term.shifted(shift)
            both = Pochhammers(later.above + theirs.below, later.below + theirs.above)
            if (quotient := both.as_rational(k)) is None:
                continue
            scale = term.at(skipped) / known.term.at(shift)
            polynomial = cancel((weight.subs(k, k + skipped) * quotient * scale).subs(k, k - shift))
            if has_pole(polynomial) or not polynomial.is_polynomial(k):
                continue
            head = [weight.subs(k, j) * term.at(j) * z**j for j in range(skipped)]
            extra = [polynomial.subs(k, j) * known.term.at(j) * z**j for j in range(shift)]
            whole = _weighted(Poly(polynomial, k).all_coeffs(), known, z)
            return Add(*head) + z ** (skipped - shift) * (whole - Add(*extra))
    return None


def _weighted(coefficients: Sequence[Expr], known: _Known, z: Expr) -> Expr:
    require("summand_degree", 20 * len(coefficients), "twenty times the degree of the weight")
    w = Dummy("w")
    return with_weight(coefficients, known.function(w), w, known.m).xreplace({w: root(z, known.m)})


def with_weight(coefficients: Sequence[Expr], function: Expr, w: Symbol, m: int = 1) -> Expr:
    """Apply a polynomial in w/m d/dw, given from its leading coefficient down."""
    total: dict[Expr, Expr] = {}
    for c in coefficients:
        spend(3_000)
        parts = [c * function, *[w * x.diff(w) * core / m for core, x in total.items()]]
        parts += [w * x * each / m for core, x in total.items() for each in _terms(core.diff(w))]
        total = {}
        for part in (each for x in parts for each in _terms(x, w)):
            rational, core = _rational_part(part, w)
            total[core] = cancel(total.get(core, S.Zero) + rational)
    return Add(*[factor(x) * core for core, x in total.items()])


def _terms(expr: Expr, w: Symbol | None = None) -> Sequence[Expr]:
    """The terms, with products multiplied out over the sums that are not rational."""
    if expr.is_Mul:
        for i, x in enumerate(expr.args):
            if x.is_Add and not x.is_rational_function(*[w] if w else []):
                rest = Mul(*expr.args[:i], *expr.args[i + 1 :])
                return [each for term in x.args for each in _terms(rest * term, w)]
    return [x for term in expr.args for x in _terms(term, w)] if expr.is_Add else [expr]


def _rational_part(term: Expr, w: Symbol) -> tuple[Expr, Expr]:
    rational, core = [], []
    for x in Mul.make_args(term):
        base, e = x.as_base_exp()
        if x.is_rational_function(w):
            rational.append(x)
        elif base.is_polynomial(w) and base.has(w):
            whole = e.as_coeff_Add(rational=True)[0] // 1
            rational.append(base**whole)
            core.append(base ** (e - whole))
        else:
            core.append(x)
    return Mul(*rational), Mul(*core)

"""Values of Hurwitz's zeta function, as a table would print them.

The laws are its recurrence, reflection and multiplication (DLMF 25.11, 5.5 and 5.15), and Gauss's
theorem on the digamma function (DLMF 5.4.19).
"""

from collections import defaultdict
from itertools import combinations

from sympy import (
    Add,
    Catalan,
    Dummy,
    EulerGamma,
    Expr,
    Function,
    Mul,
    Pow,
    Rational,
    S,
    ceiling,
    cos,
    cot,
    expand,
    factor,
    factorial,
    harmonic,
    log,
    pi,
    polygamma,
    primefactors,
    re,
    sin,
    zeta,
)

from .._rows.values import offsets
from .._size_limits import require

_GAUSS = (1, 2, 3, 4, 5, 6, 8, 10, 12)  # the denominators whose cosines need only square roots
_HIGHEST_DEGREE = 40  # past it, a common denominator takes SymPy seconds to factor
Weights = dict[Expr, Expr]


class Hurwitz(Function):
    """The sum of (k + a)^-s from k = 0, for the arguments s and a; minus digamma at s = 1."""


def tabulated(expr: Expr) -> Expr:
    """A linear combination of such values, in better known constants."""
    tables: dict[Expr, Weights] = defaultdict(lambda: defaultdict(lambda: S.Zero))
    rest = []
    for c, value in _linear_parts(expr):
        if value is S.One:
            rest.append(c)
        else:
            tables[value.args[0]][expand(value.args[1])] += c
    for s, weights in tables.items():
        rest += _moved_together(s, weights)
        rest += _reflected(s, weights)
        rest += _of_fractions(s, weights)
        rest += [tidy(c) * _named(s, a) for a, c in weights.items()]
    return Add(*rest)


def _linear_parts(expr: Expr) -> list[tuple[Expr, Expr]]:
    if not expr.has(Hurwitz):
        return [(expr, S.One)]
    if expr.is_Add:
        return [part for term in expr.args for part in _linear_parts(term)]
    c, core = expr.as_independent(Hurwitz, as_Add=False)
    return [(c * d, x) for d, x in _linear_parts(core)] if core.is_Add else [(c, core)]


def tidy(c: Expr) -> Expr:
    """A coefficient in factors, or multiplied out if it is a number."""
    if c.is_number:
        return expand(c)
    is_low = all(abs(x.exp) <= _HIGHEST_DEGREE for x in c.atoms(Pow) if x.exp.is_Integer)
    return factor(c) if is_low and c.is_rational_function() else c


def _move(s: Expr, weights: Weights, a: Expr, steps: int) -> Expr:
    """Write the value at a by that at a + steps, and return the terms in between."""
    require("terms", 10 * abs(steps), "the distance of a pole")
    c = weights.pop(a)
    weights[a + steps] += c
    return c * Add(*[(a + j) ** -s for j in offsets(steps)]) * (1 if steps > 0 else -1)


def _moved_together(s: Expr, weights: Weights) -> list[Expr]:
    """A fraction goes into (0, 1], and any other argument to the lowest of its family."""
    terms = [_move(s, weights, a, int(1 - ceiling(a))) for a in list(weights) if a.is_Rational]
    for a, b in combinations(list(weights), 2):
        if a in weights and b in weights and (a - b).is_Integer:
            terms.append(_move(s, weights, a if a - b > 0 else b, -abs(int(a - b))))
    for a in [a for a, c in weights.items() if tidy(c) == 0]:
        del weights[a]
    return terms


def _reflected(s: Expr, weights: Weights) -> list[Expr]:
    terms = []
    for a, b in combinations(list(weights), 2) if s.is_Integer else ():
        is_pair = a in weights and b in weights and (a + b).is_Integer
        if is_pair and tidy(weights[b] - (-1) ** s * weights[a]) == 0:
            if a.as_coeff_Add()[1].could_extract_minus_sign():
                a, b = b, a
            terms.append(_move(s, weights, b, int(1 - a - b)))
            terms.append(tidy(weights.pop(a)) * _two_sided(s, a))
            del weights[1 - a]
    return terms


def _two_sided(s: Expr, a: Expr) -> Expr:
    """The sum of (k + a)^-s over all integers k."""
    require("argument", 10 * s, "ten times the order of a pole")
    t = Dummy()
    derivative = t
    for j in range(1, s):
        derivative = expand(derivative.diff(t) * (1 + t**2) / j)
    return pi**s * derivative.subs(t, cot(expand(pi * a)))


def _of_fractions(s: Expr, weights: Weights) -> list[Expr]:
    terms = []
    for a in sorted(x for x in weights if x.is_Rational):
        if a not in weights:
            continue
        if s == 1 and a.q in _GAUSS:
            terms.append(-weights.pop(a) * _digamma(a))
        elif a.q <= 2:
            terms.append(weights.pop(a) * _coprime(s, a.q))
        elif a.q in (3, 4, 6):
            a = Rational(1, a.q)
            c, d = weights.get(a, S.Zero), weights.get(1 - a, S.Zero)
            odd = 16 * Catalan if (s, a.q) == (2, 4) else _two_sided(s, a) if _is_odd(s) else None
            if odd is not None or c == d:
                terms.append((c + d) / 2 * _coprime(s, a.q) + (c - d) / 2 * (odd or 0))
                weights.pop(a, None), weights.pop(1 - a, None)
    return terms


def _is_odd(s: Expr) -> bool:
    return bool(s.is_Integer and s.is_odd)


def _coprime(s: Expr, q: int) -> Expr:
    """The values at all the reduced fractions with this denominator, added up."""
    primes = primefactors(q)
    return (S(q) / Mul(*primes)) ** s * Mul(*[p**s - 1 for p in primes]) * zeta(s)


def _digamma(a: Rational) -> Expr:
    if a == 1:
        return -EulerGamma
    logs = [cos(2 * pi * j * a) * log(sin(pi * j / a.q)) for j in range(1, (a.q + 1) // 2)]
    return expand(-EulerGamma - log(2 * a.q) - pi * cot(pi * a) / 2 + 2 * Add(*logs))


def _named(s: Expr, a: Expr) -> Expr:
    if not s.is_Integer:
        return zeta(s, a)
    if a.is_integer and (re(a)).is_positive:
        return (EulerGamma if s == 1 else zeta(s)) - harmonic(a - 1, s)
    return (-1) ** s * polygamma(s - 1, a) / factorial(s - 1)

"""The classical ways to a row. They are witnesses for each other, so none calls another."""

from collections.abc import Callable
from math import comb

from sympy import QQ
from sympy.polys.appellseqs import bernoulli_poly
from sympy.polys.domains.domain import Domain

from .._sympy_internals import domain_coefficients
from . import jump
from .recurrence import Element, Row, powers, times_rational


def integration(p: int, h: Element, d: Element, K: Domain) -> Row:
    """Fill a table column by column (A. York, 2020).

    Down a column, the term c n^j of one row is integrated into the next. Each column starts with
    the multiple of n that makes its row add up to h^m.
    """
    totals = [K.zero] * (p + 1)
    last_row = []
    for first, power in enumerate(powers(h, p, K)):
        term = power - totals[first]
        for j, m in enumerate(range(first + 1, p + 1), 1):
            if not term:
                break
            term = times_rational(term * d, QQ(m, j + 1), K)
            totals[m] += term
        last_row.append(term)
    return last_row[::-1]


def pascal(p: int, h: Element, d: Element, K: Domain) -> Row:
    """Solve S(n) - S(n - 1) = the nth term for S (Y. Daoust, *Faulhaber made easy*, 2014).

    The system is Pascal's triangle with alternating signs, less one diagonal.
    """
    remainder = _binomial_expansion(p, h - d, d, K)
    row = []
    for j in range(p + 1, 0, -1):
        coefficient = times_rational(remainder[j - 1], QQ(1, j), K)
        row.append(coefficient)
        if coefficient:
            for i, binomial in zip(range(j), jump.binomials(j)):
                remainder[i] += times_rational(coefficient, QQ((-1) ** (j - i) * binomial), K)
    return row[::-1]


def akiyama_tanigawa(p: int, h: Element, d: Element, K: Domain) -> Row:
    """Get the Bernoulli numbers from 1, 1/2, 1/3, ... by weighted differences.

    Bernoulli's formula then sums each power of k in (h - d + d k)^p.
    """
    line = [QQ(1, j + 1) for j in range(p + 1)]
    numbers = []
    while line:
        numbers.append(line[0])
        line = [(j + 1) * (line[j] - line[j + 1]) for j in range(len(line) - 1)]
    row = [K.zero] * (p + 1)
    for m, weight in enumerate(_binomial_expansion(p, h - d, d, K)):
        for k in range(m + 1):
            if weight and numbers[k]:
                row[m - k] += times_rational(weight, numbers[k] * QQ(comb(m + 1, k), m + 1), K)
    return row


def matrix(p: int, h: Element, d: Element, K: Domain) -> Row:
    """Take the last row of T(h, d) P^-1 (Wikipedia, *Faulhaber's formula*).

    Counting from 0, T[r, c] = C(r, c) h^(r - c) d^c and P[r, c] = C(r + 1, c), for c <= r. P is
    triangular, so x P = T[p] is solved by substitution.
    """
    T_last = _binomial_expansion(p, h, d, K)
    P = [list(jump.binomials(r + 1))[:-1] for r in range(p + 1)]
    x = [K.zero] * (p + 1)
    for c in range(p, -1, -1):
        known = [times_rational(x[r], QQ(P[r][c]), K) for r in range(c + 1, p + 1)]
        x[c] = times_rational(T_last[c] - jump.add_up(known, K), QQ(1, P[c][c]), K)
    return x


def bernoulli(p: int, h: Element, d: Element, K: Domain) -> Row:
    """Expand d^p (B(n + h/d) - B(h/d)) / (p + 1), with SymPy's Bernoulli polynomial B = B_(p+1).

    The powers of d are multiplied in first, so d may be 0.
    """
    B = domain_coefficients(bernoulli_poly(p + 1, polys=True).set_domain(QQ))[::-1]
    h_to, d_to = powers(h, p, K), powers(d, p, K)

    def coefficient(j: int) -> Element:
        terms = [
            times_rational(h_to[m - j] * d_to[p - m + j], B[m] * QQ(comb(m, j), p + 1), K)
            for m in range(j, p + 2)
            if B[m] and h_to[m - j]
        ]
        return jump.add_up(terms, K)

    return [coefficient(j) for j in range(1, p + 2)]


def _binomial_expansion(p: int, a: Element, b: Element, K: Domain) -> list[Element]:
    """The coefficients of (a + b x)^p, lowest first."""
    factors = zip(reversed(powers(a, p, K)), powers(b, p, K), jump.binomials(p))
    return [
        times_rational(a_power * b_power, QQ(binomial), K) for a_power, b_power, binomial in factors
    ]


METHODS: dict[str, Callable[[int, Element, Element, Domain], Row]] = {
    "triangle": jump.progression_row,
    "integration": integration,
    "pascal": pascal,
    "akiyama-tanigawa": akiyama_tanigawa,
    "matrix": matrix,
    "bernoulli": bernoulli,
}

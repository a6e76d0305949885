"""Solve a linear recurrence with polynomial coefficients, from its first values.

A hypergeometric solution is found by Petkovsek's algorithm (A = B, chapter 8), and lowers the
order by d'Alembert's substitution. What is left of order 1 is a sum.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import islice, product
from math import gcd, prod

from .._algebra.equations import at
from .._algebra.factors import constant, factors, linear, primitive, slope
from .._algebra.ratios import Ratio, common_factor, degree, shift_classes
from .._kernel.budget import spend
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term, by_powers, total
from .._kernel.terms import binomial, inv, power, rgamma, sort_of, variable
from .forms import Foreign, shift_quotient
from .linear_systems import dependence

_MOST_PAIRS = 200
_POLYNOMIAL_DEGREE = 8


def hypergeometric_term(step: Ratio, n: Atom) -> tuple[Ratio, Term]:
    """A rational function and a product of powers, factorials and binomials with that quotient."""
    x, step = as_term(n), step.factored()
    h, base = ONE, Ratio(step.rest, {f: e for f, e in step.powers.items() if n not in f.generators})
    offsets: Counter[Fraction] = Counter()
    for factor, places in shift_classes(step.powers, n):
        if e := sum(places.values()):
            a = slope(factor, n)
            if not a:
                raise Foreign
            c, base = factor * (1 / a) - x, base * Ratio(a**e)
            if c.number is not None:
                offsets[c.number % 1] += e
                continue
            c -= constant(c) // 1
            if e < 0 and sort_of(c) is Head.INTEGER:
                h *= rgamma(x + c + 1) ** -e
                continue
            is_falling = primitive(c)[0] < 0
            h *= _raised(binomial(-c, x) if is_falling else binomial(x + c, x), e)
            offsets[Fraction(0)] += e
            base *= Ratio((-1) ** (e * is_falling % 2))
    for q in sorted({c.denominator for c in offsets} | {2}, reverse=True):
        exponents = {offsets[Fraction(j, q)] for j in range(1, q) if gcd(j, q) == 1}
        if len(exponents) == 1 and (e := exponents.pop()):  # Gauss's multiplication formula
            offsets.subtract({Fraction(j, q): e for j in range(q)})
            whole = binomial(2 * x, x) if q == 2 else inv(rgamma(q * x + 1))
            offsets[Fraction(0)] += 2 * e if q == 2 else 0
            h, base = h * _raised(whole, e), base * Ratio(Fraction(q) ** (-q * e))
    for offset, e in offsets.items():
        h *= _raised(binomial(x + offset - 1, x), e) if offset else ONE
    h *= _raised(rgamma(x + 1), -sum(offsets.values()))
    h *= prod((_raised(power(f, x), e) for f, e in base.powers.items()), start=power(base.rest, x))
    return _telescoped(step * shift_quotient(h, n) ** -1, n), h


def _raised(x: Term, e: int) -> Term:
    return x**e if e >= 0 else inv(x) ** -e


def _telescoped(step: Ratio, n: Atom) -> Ratio:
    """The rational y for which this is y(n + 1)/y(n)."""
    powers = {}
    for factor, places in shift_classes(step.powers, n):
        if max(places) - min(places) > _MOST_PAIRS:
            raise Foreign
        for i in range(min(places), max(places)):
            powers[at(factor, n, as_term(n) + i)] = sum(e for j, e in places.items() if j > i)
    return Ratio(1, powers)


def _divisors(polynomial: Term, n: Atom) -> Iterator[Ratio]:
    powers = {x: e for x, e in Ratio(polynomial).factored().powers.items() if n in x.generators}
    for exponents in product(*[range(e + 1) for e in powers.values()]):
        yield Ratio(1, dict(zip(powers, exponents)))


def rescaled(coefficients: Sequence[Term], step: Ratio, n: Atom) -> tuple[list[Term], Ratio]:
    """The recurrence for y, where y times a term with that quotient solves this; and its scale."""
    parts, running = [], Ratio(1)
    for j, each in enumerate(coefficients):
        parts.append(Ratio(each) * running)
        running *= step.shifted(n, j)
    scale = common_factor(parts) ** -1
    return [(part * scale).numerator for part in parts], scale


def solution_step(coefficients: Sequence[Term], n: Atom) -> Ratio | None:
    """The quotient S(n + 1)/S(n) of some hypergeometric solution."""
    order = len(coefficients) - 1
    if order == 1:
        return Ratio(-coefficients[0]).factored() * Ratio(coefficients[1]) ** -1
    z, x = variable(Head.COMPLEX), as_term(n)
    pairs = product(
        _divisors(coefficients[0], n), _divisors(at(coefficients[-1], n, x + 1 - order), n)
    )
    for a, b in islice(pairs, _MOST_PAIRS):
        spend(50)
        step = a * b**-1
        cleared = rescaled(coefficients, step, n)[0]
        top = max(degree(each, n) for each in cleared)
        leading = total(by_powers(each, n).get(top, ZERO) * z**j for j, each in enumerate(cleared))
        for parts in (linear(factor, z.generators[0]) for factor in factors(leading)):
            if parts and parts[0] and parts[1]:
                scaled = step * Ratio(-parts[1]).factored() * Ratio(parts[0]) ** -1
                if y := _polynomial_solution(rescaled(coefficients, scaled, n)[0], n):
                    return scaled * y.shifted(n, 1) * y**-1
    return None


def _polynomial_solution(coefficients: Sequence[Term], n: Atom) -> Ratio | None:
    x, columns = as_term(n), []
    for d in range(_POLYNOMIAL_DEGREE + 1):
        image = total(each * (x + j) ** d for j, each in enumerate(coefficients))
        columns.append(dict(by_powers(image, n)))
        if found := dependence(columns):
            return Ratio(total(c * x**j for j, c in enumerate(found))).factored()
    return None

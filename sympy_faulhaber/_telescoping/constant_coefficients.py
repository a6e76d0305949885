"""Solutions of a recurrence with constant coefficients, as a book would write them."""

from collections.abc import Sequence
from fractions import Fraction
from operator import mul
from typing import NamedTuple

import sympy

from .._algebra.factors import factorisation
from .._kernel.facts import zero
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Operand, Term, as_term, total
from .._kernel.terms import PI, apply, as_integer, coefficients, fibonacci, inv, power, variable
from .._theories.context import Context

_HALF = Fraction(1, 2)
_LONGEST_FIBONACCI_STEP = 12
_MOST_ROOTS = 5
_ANGLES = {0: Fraction(1, 2), 1: Fraction(1, 3), 2: Fraction(1, 4), 3: Fraction(1, 6)}
"""The angle over pi, by the square of twice its cosine."""


Roots = dict[tuple[Term, ...], list[Term]]
"""For the coefficients of an irreducible polynomial, a variable for each of its roots."""


class Solution(NamedTuple):
    """A formula for n^degree u(n). From its start on, u is these multiples of its last values."""

    term: Term
    weights: Sequence[Term]
    start: Sequence[Operand]
    degree: int = 0

    def value(self, n: int) -> Term:
        values, (first, *later) = [*map(as_term, self.start)], self.weights
        for _ in range(n):
            values = [*values[1:], total(map(mul, self.weights, values))]
        for _ in range(-n):
            values = [(values[-1] - total(map(mul, later, values))) * inv(first), *values[:-1]]
        return values[0] * as_term(n) ** self.degree


def constant_basis(
    context: Context, recurrence: Sequence[Term], n: Atom, roots: Roots | None
) -> list[Solution] | None:
    """All solutions. Roots of a degree above 2 need names, which are put in that table."""
    if any(n in each.atoms for each in recurrence) or not recurrence[0]:
        return None
    basis, (c, b, a, *_) = [], (*recurrence, ZERO)
    if len(recurrence) == 3 and context.holds(zero(b * b - 4 * a * c)):
        recurrence = [b * b, 4 * a * b, 4 * a * a]  # this shows the double root
    for factor, multiplicity in factorisation(
        total(c * n.term**j for j, c in enumerate(recurrence))
    )[1]:
        *row, lead = coefficients(factor, n) or [ONE]
        weights = [-c * inv(lead) for c in row]
        if len(row) > 2:
            if roots is None or len(row) > _MOST_ROOTS or any(c.generators for c in weights):
                return None
            names = roots.setdefault((*row, lead), [variable(Head.COMPLEX) for _ in row])
            found = _by_power_sums(weights, names, n.term)
        else:
            found = (
                _pair(weights, n.term)
                if row[1:]
                else [Solution(power(r, n.term), [r], [1]) for r in weights]
            )
        basis += [
            x._replace(term=x.term * n.term**e, degree=e)
            for e in range(multiplicity)
            for x in found
        ]
    return basis


def _by_power_sums(weights: Sequence[Term], roots: Sequence[Term], n: Term) -> list[Solution]:
    """The sums of the powers n, n + 1, ... of all the roots, which Newton's identities give."""
    d = len(weights)
    sums = [as_term(d)]
    for j in range(1, 2 * d):
        earlier = total(
            weights[d - i] * (sums[j - i] if i < j else j) for i in range(1, min(j, d) + 1)
        )
        sums.append(earlier)
    return [
        Solution(total(r**j * power(r, n) for r in roots), weights, sums[j : j + d])
        for j in range(d)
    ]


def _pair(weights: Sequence[Term], n: Term) -> list[Solution]:
    """By Fibonacci numbers, by a cosine and a sine, or by the roots."""
    trace, determinant = weights[1], -weights[0]
    for m in range(1, _LONGEST_FIBONACCI_STEP + 1):
        r = trace * inv(int(sympy.lucas(m)))
        if r * r * (-1) ** m == determinant:
            starts = [(j, r * int(sympy.fibonacci(m + j))) for j in (0, 1)]
            terms = [power(r, n) * fibonacci(m * n + j) for j in (0, 1)]
            return [Solution(x, weights, start) for x, start in zip(terms, starts)]
    discriminant, shape = (
        (trace * _HALF) ** 2 - determinant,
        as_integer(trace**2 * inv(determinant)),
    )
    if (discriminant.number or 0) < 0 and shape in _ANGLES and trace.number is not None:
        discriminant = -discriminant
        turn = _ANGLES[shape] if trace.number > 0 else 1 - _ANGLES[shape]
        even, odd = (
            power(determinant, n * _HALF) * apply(f, PI * n * turn) for f in (Head.COS, Head.SIN)
        )
    else:
        root = power(discriminant, _HALF)
        a, b = (power(root * sign + trace * _HALF, n) for sign in (1, -1))
        even, odd = (a + b) * _HALF, (a - b) * _HALF
    return [
        Solution(even, weights, (1, trace * _HALF)),
        Solution(odd * power(discriminant, _HALF) * inv(discriminant), weights, (0, 1)),
    ]

"""Solutions of a recurrence with constant coefficients, as a book would write them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import sympy

from .._algebra.factors import factorisation
from .._kernel.polynomials import Atom, Head, Term, total
from .._kernel.terms import PI, apply, coefficients, fibonacci, inv, power

_HALF = Fraction(1, 2)
_LONGEST_FIBONACCI_STEP = 12
_ANGLES = {0: Fraction(1, 2), 1: Fraction(1, 3), 2: Fraction(1, 4), 3: Fraction(1, 6)}
"""The angle over pi, by the square of twice its cosine."""


class Solution(NamedTuple):
    """A formula for u(n), where u(n + 2) = trace u(n + 1) - determinant u(n); and u(0), u(1)."""

    term: Term
    trace: Fraction
    determinant: Fraction
    start: tuple[Fraction | int, Fraction | int]

    def value(self, n: int) -> Fraction | int:
        """u(n)."""
        a, b = self.start
        for _ in range(n):
            a, b = b, self.trace * b - self.determinant * a
        for _ in range(-n):
            a, b = (self.trace * a - b) / self.determinant, a
        return a


def constant_basis(recurrence: Sequence[Term], n: Atom) -> list[Solution] | None:
    """All solutions, if the roots are simple and of degree 2 at most, and some are not rational."""
    if any(each.generators for each in recurrence):
        return None
    basis = []
    parts = factorisation(total(c * n.term**j for j, c in enumerate(recurrence)))[1]
    for factor, multiplicity in parts:
        *row, lead = (each.number or Fraction(0) for each in coefficients(factor, n) or ())
        if multiplicity > 1 or len(row) > 2 or not row[0]:
            return None
        if len(row) == 2:
            basis += _pair(-row[1] / lead, row[0] / lead, n.term)
        else:
            r = -row[0] / lead
            basis.append(Solution(power(r, n.term), 2 * r, r * r, (1, r)))
    return basis if len(basis) > len(parts) else None


def _pair(trace: Fraction, determinant: Fraction, n: Term) -> list[Solution]:
    """By Fibonacci numbers, by a cosine and a sine, or by the roots."""
    for m in range(1, _LONGEST_FIBONACCI_STEP + 1):
        r = trace / int(sympy.lucas(m))
        if r * r * (-1) ** m == determinant:
            starts = [(j, r * int(sympy.fibonacci(m + j))) for j in (0, 1)]
            terms = [power(r, n) * fibonacci(m * n + j) for j in (0, 1)]
            return [Solution(x, trace, determinant, start) for x, start in zip(terms, starts)]
    discriminant, shape = trace**2 / 4 - determinant, trace**2 / determinant
    if discriminant < 0 and shape.denominator == 1:
        discriminant = -discriminant
        turn = _ANGLES[int(shape)] if trace > 0 else 1 - _ANGLES[int(shape)]
        even, odd = (
            power(determinant, n * _HALF) * apply(f, PI * n * turn) for f in (Head.COS, Head.SIN)
        )
    else:
        root = power(discriminant, _HALF)
        a, b = (power(root * sign + trace / 2, n) for sign in (1, -1))
        even, odd = (a + b) * _HALF, (a - b) * _HALF
    return [
        Solution(even, trace, determinant, (1, trace / 2)),
        Solution(odd * power(discriminant, _HALF) * inv(discriminant), trace, determinant, (0, 1)),
    ]

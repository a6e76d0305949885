"""A power sum as a span between two points on a line.

If Z(y + d) - Z(y) = y^p, then the sum is Z(h + n d) - Z(h). Sums with the same exponent and step
form a family, and every identity among them is a relation among the ends of their spans.
"""

from collections import defaultdict
from functools import cmp_to_key
from typing import NamedTuple

from sympy import Add, Basic, Expr, Function, Pow, S

from .._functions.powersum import held, progression_of
from .._functions.progression import Progression
from .._functions.rings import Embedding, multiplied_out
from .._rows.values import offsets
from .._substitution import build


class Span(NamedTuple):
    """The sum from origin + start d up to, but without, origin + end d."""

    atom: Expr
    progression: Progression
    origin: Expr
    start: Expr
    end: Expr

    def between(self, start: Expr, end: Expr) -> Expr:
        """The sum of the same family and origin between two other points."""
        p, _, _, d = self.progression
        return held(p, end - start, multiplied_out(self.origin + start * d), d)

    def moved(self, at_start: int, at_end: int) -> Expr:
        """The same value: the sum with its ends moved by whole steps, and the terms that differ."""
        whole = self.between(self.start + at_start, self.end + at_end)
        return whole + self.freed(at_start, at_end)

    def freed(self, at_start: int, at_end: int) -> Expr:
        """Those terms."""
        p, bases = self.progression.p, self.passed(at_start, at_end)
        return Add(*[sign * build(Pow, (base, p)) for base, sign in bases])

    def passed(self, at_start: int, at_end: int) -> list[tuple[Expr, int]]:
        """The bases of those terms, and their signs."""
        _, n, h, d = self.progression
        steps = _steps(S.Zero, at_start) + [(k, -sign) for k, sign in _steps(n, at_end)]
        return [(multiplied_out(h + k * d), sign) for k, sign in steps]


def _steps(first: Expr, count: int) -> list[tuple[Expr, int]]:
    return [(first + k, 1 if count > 0 else -1) for k in offsets(count)]


def power_sums(expr: Basic) -> dict[Expr, Progression]:
    """The finite power sums in an expression, in a fixed order."""
    found = {atom: progression_of(atom) for atom in expr.atoms(Function)}
    return {
        atom: progression
        for atom, progression in sorted(found.items(), key=lambda item: _canonical(item[0]))
        if progression is not None and all(arg.is_finite is not False for arg in progression)
    }


_canonical = cmp_to_key(Basic.compare)


def quotient_and_remainder(dividend: Expr, divisor: Expr) -> tuple[Expr, Expr]:
    """The quotient and remainder, as polynomials."""
    if divisor == 1:
        return multiplied_out(dividend), S.Zero
    embedding = Embedding(divisor, dividend)
    quotient, remainder = divmod(embedding.element(dividend), embedding.element(divisor))
    return embedding.expression(quotient), embedding.expression(remainder)


def families(expr: Basic) -> list[list[Span]]:
    """The power sums of an expression, grouped by exponent and step."""
    groups = defaultdict(list)
    for atom, progression in power_sums(expr).items():
        p, n, h, d = progression
        if multiplied_out(d):
            start, origin = quotient_and_remainder(h, d)
            groups[p, d].append(Span(atom, progression, origin, start, multiplied_out(start + n)))
    return list(groups.values())

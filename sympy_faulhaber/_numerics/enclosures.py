"""Intervals that are sure to hold the value of a term with no variables."""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from operator import add, mul
from typing import Any

import sympy

from .._functions.intervals import (
    Interval,
    NoEnclosure,
    interval_context,
    moderate,
    principal_log,
    reciprocal,
)
from .._kernel.axioms import HALF
from .._kernel.budget import spend
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._kernel.terms import IMAGINARY
from .._theories.table import THEORIES


class Unknown(Exception):
    """The value is out of reach, or holds a function of which nothing is known."""


def enclosure(
    term: Term,
    bits: int,
    functions: Sequence[Any] = (),
    given: Mapping[Atom, Interval] | None = None,
) -> tuple[Interval, Interval]:
    """Intervals around the real and the imaginary part. Those of some atoms may be given."""
    with interval_context(bits) as iv:
        try:
            value = Enclosures(iv, functions, given).term(term)
        except (ArithmeticError, ValueError):
            raise Unknown from None
        return value.real, value.imag


class Enclosures:
    """Encloses terms at the precision of one interval context."""

    def __init__(
        self, iv: Any, functions: Sequence[Any], given: Mapping[Atom, Interval] | None = None
    ) -> None:
        self.iv, self.functions = iv, functions
        self.known = dict(given or {})

    def term(self, term: Term) -> Interval:
        spend(20 + 30 * len(term.numerators))
        parts = []
        for monomial, c in term.numerators.items():
            factors = [self.iv.mpf(c)] if c != 1 or not monomial else []
            for atom, e in monomial:
                if atom not in self.known:
                    spend(self.iv.prec * (60 if atom.head is Head.HURWITZ else 1) // 2)
                    self.known[atom] = self.atom(atom)
                factors.append(self.known[atom] ** e if e > 1 else self.known[atom])
            parts.append(reduce(mul, factors))
        total = reduce(add, parts) if parts else self.iv.mpf(0)
        return total / term.denominator if term.denominator > 1 else total

    def atom(self, atom: Atom) -> Interval:
        iv = self.iv
        if as_term(atom) == IMAGINARY:
            return iv.mpc(0, 1)
        if atom.head is Head.POW and atom.args[1].number == HALF:
            x = self.term(atom.args[0])
            if isinstance(x, iv.mpf) and x > 0:
                return iv.sqrt(x)
        args = [self.term(arg) for arg in atom.args]
        try:
            found = THEORIES[atom.head].enclosure(iv, *args)
            if atom.head is Head.UNKNOWN and self.functions and len(args) == 1:
                rule = _OF_A_REAL.get(self.functions[atom.name])
                found = rule(iv, moderate(args[0].real)) if rule and args[0].imag == 0 else None
        except NoEnclosure:
            raise Unknown from None
        if found is None:
            raise Unknown
        return found


def _asin(iv: Any, x: Interval) -> Interval:
    return 2 * iv.atan2(x / (1 + iv.sqrt(1 - x**2)), 1)


def _atanh(iv: Any, x: Interval) -> Interval:
    return (principal_log(iv, 1 + x) - principal_log(iv, 1 - x)) / 2


# Functions that the kernel does not define, at real arguments (DLMF 4.14, 4.23, 4.28 and 4.37).
# Any other has no enclosure: `evalf` gives no bound on its error.
_OF_A_REAL: dict[Any, Callable[[Any, Interval], Interval]] = {
    sympy.sec: lambda iv, x: reciprocal(iv.cos(x)),
    sympy.csc: lambda iv, x: reciprocal(iv.sin(x)),
    sympy.sech: lambda iv, x: 2 * reciprocal(iv.exp(x) + iv.exp(-x)),
    sympy.csch: lambda iv, x: 2 * reciprocal(iv.exp(x) - iv.exp(-x)),
    sympy.asin: _asin,
    sympy.acos: lambda iv, x: iv.pi / 2 - _asin(iv, x),
    sympy.acot: lambda iv, x: iv.atan2(reciprocal(x), 1),
    sympy.asinh: lambda iv, x: principal_log(iv, x + iv.sqrt(x**2 + 1)),
    sympy.acosh: lambda iv, x: principal_log(iv, x + iv.sqrt(x - 1) * iv.sqrt(x + 1)),
    sympy.acoth: lambda iv, x: _atanh(iv, reciprocal(x)),
}

"""Intervals that are sure to hold the value of a term with no variables."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import sympy

from .._functions.intervals import Interval, OutOfReach, hurwitz_interval, interval_context
from .._kernel.budget import spend
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._kernel.terms import IMAGINARY, as_integer

_LARGEST_EXPONENT = 2**30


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
        except (OutOfReach, ArithmeticError, ValueError):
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
        total = self.iv.mpf(0)
        for monomial, c in term.numerators.items():
            product = self.iv.mpf(c)
            for atom, e in monomial:
                if atom not in self.known:
                    spend(self.iv.prec * (30 if atom.head is Head.HURWITZ else 1) // 2)
                    self.known[atom] = self.atom(atom)
                product *= self.known[atom] ** e
            total += product
        return total / term.denominator

    def atom(self, atom: Atom) -> Interval:
        iv = self.iv
        if as_term(atom) == IMAGINARY:
            return iv.mpc(0, 1)
        args = [self.term(arg) for arg in atom.args]
        match atom.head:
            case Head.PI:
                return +iv.pi
            case Head.E:
                return +iv.e
            case Head.INV:
                return self.inverse(args[0])
            case Head.LOG:
                return self.log(args[0])
            case Head.POW:
                return iv.exp(self.moderate(args[1] * self.log(args[0])))
            case Head.SIN | Head.COS:
                return (iv.sin if atom.head is Head.SIN else iv.cos)(self.moderate(args[0]))
            case Head.RGAMMA:
                return iv.rgamma(self.moderate(args[0]))
            case Head.LOG_GAMMA if args[0].imag == 0 and args[0].real.a > 0:
                return iv.loggamma(self.moderate(args[0].real))
            case Head.HURWITZ:
                return hurwitz_interval(iv, args[0], args[1], as_integer(atom.args[0]) == -1)
            case Head.UNKNOWN if atom.name >= 0 and self.functions and len(args) == 1:
                rule = _OF_A_REAL.get(self.functions[atom.name])
                if rule and args[0].imag == 0:
                    return rule(self, self.moderate(args[0].real))
        raise Unknown

    def atan(self, x: Interval) -> Interval:
        return self.iv.atan2(x, 1)

    def asin(self, x: Interval) -> Interval:
        return 2 * self.atan(x / (1 + self.iv.sqrt(1 - x**2)))

    def atanh(self, x: Interval) -> Interval:
        return (self.log(1 + x) - self.log(1 - x)) / 2

    def inverse(self, x: Interval) -> Interval:
        if 0 in abs(x):
            raise Unknown
        return 1 / x

    def log(self, x: Interval) -> Interval:
        """The principal value. An interval that straddles the cut or holds 0 has none."""
        if x.imag == 0:
            if 0 in x.real:
                raise Unknown
            return (
                self.iv.ln(x.real) if x.real.a > 0 else self.iv.mpc(self.iv.ln(-x.real), self.iv.pi)
            )
        if 0 in x.imag and not x.real.a > 0:
            raise Unknown
        return self.iv.ln(x)

    def moderate(self, x: Interval) -> Interval:
        if not abs(x).b < _LARGEST_EXPONENT:
            raise Unknown
        return x


# Functions that the kernel does not define, at real arguments (DLMF 4.14, 4.23, 4.28 and 4.37).
# Any other has no enclosure: `evalf` gives no bound on its error.
_OF_A_REAL: dict[Any, Callable[[Enclosures, Interval], Interval]] = {
    sympy.sec: lambda on, x: on.inverse(on.iv.cos(x)),
    sympy.csc: lambda on, x: on.inverse(on.iv.sin(x)),
    sympy.sech: lambda on, x: 2 * on.inverse(on.iv.exp(x) + on.iv.exp(-x)),
    sympy.csch: lambda on, x: 2 * on.inverse(on.iv.exp(x) - on.iv.exp(-x)),
    sympy.coth: lambda on, x: 1 + 2 * on.inverse(on.iv.exp(2 * x) - 1),
    sympy.asin: Enclosures.asin,
    sympy.acos: lambda on, x: on.iv.pi / 2 - on.asin(x),
    sympy.atan: Enclosures.atan,
    sympy.acot: lambda on, x: on.atan(on.inverse(x)),
    sympy.asinh: lambda on, x: on.log(x + on.iv.sqrt(x**2 + 1)),
    sympy.acosh: lambda on, x: on.log(x + on.iv.sqrt(x - 1) * on.iv.sqrt(x + 1)),
    sympy.atanh: Enclosures.atanh,
    sympy.acoth: lambda on, x: on.atanh(on.inverse(x)),
}

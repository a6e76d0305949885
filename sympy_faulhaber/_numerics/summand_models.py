"""The model of a summand: a kernel term whose only unknown is its index."""

import math
from fractions import Fraction
from functools import reduce
from itertools import repeat
from typing import Any

from .._algebra.factors import monomials
from .._kernel.polynomials import IFS, ONE, Atom, Head, Term
from .._kernel.terms import PI, as_integer, inv, log, power, rgamma, sort_of
from .._rows.bernoulli import bernoulli_column
from .._theories.sums import outer_sums
from .._theories.table import THEORIES
from .enclosures import Unknown
from .models import CONSTANT_SIZE, LINEAR_SIZE, Arithmetic, Model, exactly

_HALF = Fraction(1, 2)
_HIGHEST_POWER = 100


class Summands(Arithmetic):
    """Makes models in the index k."""

    def __init__(self, iv: Any, start: int, depth: int, k: Term) -> None:
        super().__init__(iv, start, depth)
        (self.index,) = k.generators
        self._known: dict[Atom, Model] = {self.index: exactly(1, LINEAR_SIZE)}

    def model(self, term: Term) -> Model:
        parts = []
        for c, monomial in monomials(term):
            (powers,) = monomial.numerators
            if any(e > _HIGHEST_POWER for _, e in powers):
                raise Unknown
            factors = [x for atom, e in powers for x in repeat(self._cached(atom), e)]
            parts.append(reduce(self.product, factors, exactly(c)))
        return self.sum(*parts)

    def _cached(self, atom: Atom) -> Model:
        if atom not in self._known:
            is_choice = atom.head in IFS
            is_fixed = self.index not in atom.atoms and not is_choice
            self._known[atom] = exactly(atom.term) if is_fixed else self._atom(atom)
        return self._known[atom]

    def _atom(self, atom: Atom) -> Model:
        x, *others = atom.args
        match atom.head:
            case Head.IF_ZERO | Head.IF_NONNEGATIVE:
                return self._choice(atom.head, x, *others)
            case Head.INV:
                return self.inverse(self.model(x))
            case Head.LOG:
                return self.log(self.model(x))
            case Head.POW if not x:
                return self._choice(Head.IF_ZERO, others[0], ONE, x)
            case Head.POW:
                return self.exp(self.product(self.log(self.model(x)), self.model(others[0])))
            case Head.FLOOR if sort_of(x) <= Head.REAL:
                return self.sum(self.model(x - _HALF), Model({}, {CONSTANT_SIZE: self.iv.mpf(0.5)}))
            case Head.RGAMMA:
                if sort_of(x) is Head.INTEGER and self.sign(self.model(x)) < 0:
                    return exactly(0)
                return self.exp(self.product(exactly(-1), self._log_gamma(x)))
            case Head.BINOMIAL:
                return self._binomial(x, *others)
            case Head.HURWITZ if self.index not in x.atoms:
                return self._hurwitz(x, *others)
            case Head.SUM if not outer_sums(closed := self.normal(atom.term)):
                return self.model(closed)
        if (in_powers := THEORIES[atom.head].in_powers(*atom.args)) is None:
            raise Unknown
        return self.model(in_powers)

    def _choice(self, head: Head, test: Term, then: Term, otherwise: Term) -> Model:
        try:
            x = self.model(test)
            if not (x.terms or x.errors):
                holds = True
            elif head is Head.IF_ZERO:
                holds = not self.factored(x)
            else:
                holds = self.sign(x) > 0
        except Unknown:
            either = self.model(then)
            if either.errors or either != self.model(otherwise):
                raise
            return either
        return self.model(then if holds else otherwise)

    def _binomial(self, x: Term, j: Term) -> Model:
        if (count := as_integer(j)) is not None and count <= _HIGHEST_POWER:
            return self.model(math.prod((x - i for i in range(count)), start=rgamma(j + 1)))
        if self.index not in x.atoms and sort_of(j) is Head.INTEGER:
            return self.model(power(-1, j) * rgamma(-x) * self._gamma(j - x) * rgamma(j + 1))
        return self.model(self._gamma(x + 1) * rgamma(j + 1) * rgamma(x - j + 1))

    def _gamma(self, x: Term) -> Term:
        self._on_the_right(x)
        return inv(rgamma(x))

    def _on_the_right(self, x: Term) -> Model:
        if self.sign(found := self.model(x)) < 0:
            raise Unknown
        return found

    def _falling_powers(self, first: Model, y: Model, weights: list[Term], slack: int) -> Model:
        """The sum of weight j times first/y^(2 j), where the last term bounds all the rest."""
        *known, last = weights
        step = self.inverse(self.product(y, y))
        result = Model({}, {CONSTANT_SIZE: abs(self.enclose(last * slack))} if last else {})
        for weight in reversed(known):
            result = self.sum(self.product(result, step), exactly(weight))
        return self.product(first, result)

    def _bernoulli(self) -> list[Fraction]:
        """B(2), B(4) and so on, as many as the depth needs."""
        count = self.depth // 2 + 1
        return [
            Fraction(int(x.numerator), int(x.denominator))
            for x in bernoulli_column(2 * count + 1)[2 : 2 * count + 1 : 2]
        ]

    def _log_gamma(self, x: Term) -> Model:
        """Stirling's series, with the bound of DLMF 5.11 for the right half-plane."""
        y = self._on_the_right(x)
        weights = [ONE * (b / (2 * j * (2 * j - 1))) for j, b in enumerate(self._bernoulli(), 1)]
        series = self._falling_powers(self.inverse(y), y, weights, 2 ** len(weights))
        return self.sum(self.model((x - _HALF) * log(x) - x + log(2 * PI) * _HALF), series)

    def _hurwitz(self, p: Term, x: Term) -> Model:
        """The series of Euler and Maclaurin. For real p and x the rest is under twice a term."""
        y, weights, falling = self._on_the_right(x), [], p
        if max(sort_of(p), sort_of(x)) > Head.REAL or not self.enclose(p).b < self.depth:
            raise Unknown
        for j, b in enumerate(self._bernoulli(), 1):
            weights.append(falling * (b / math.factorial(2 * j)))
            falling *= (p - 2 * j + 1) * (p - 2 * j)
        if p != -ONE and 0 in self.enclose(p + 1):
            raise Unknown
        start = (log(x) if p == -ONE else power(x, p + 1) * inv(p + 1)) - power(x, p) * _HALF
        return self.sum(
            self.model(start), self._falling_powers(self.model(power(x, p - 1)), y, weights, 2)
        )

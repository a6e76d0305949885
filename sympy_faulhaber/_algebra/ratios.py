"""Rational functions with a factored denominator, so that no sum needs a gcd."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import prod

from .._kernel.polynomials import ONE, Atom, Operand, Term, as_term, by_powers, total
from .._kernel.terms import inv
from .equations import at
from .factors import exact_quotient, factorisation, quotient


class Ratio:
    """A polynomial times powers, of either sign, of primitive irreducible polynomials."""

    def __init__(self, rest: Operand, powers: Mapping[Term, int] | None = None) -> None:
        self.rest = as_term(rest)
        self.powers = {x: e for x, e in powers.items() if e} if powers and self.rest else {}

    def __bool__(self) -> bool:
        return bool(self.rest)

    def __mul__(self, other: Ratio) -> Ratio:
        powers = self.powers | {x: self.powers.get(x, 0) + e for x, e in other.powers.items()}
        return Ratio(self.rest * other.rest, powers)

    def __pow__(self, n: int) -> Ratio:
        whole = self.factored()
        content = whole.rest if n > 0 else inv(whole.rest)
        return Ratio(content ** abs(n), {x: e * n for x, e in whole.powers.items()})

    def factored(self) -> Ratio:
        """The same, with only a number left over."""
        if not self.rest.generators:
            return self
        content, parts = factorisation(self.rest)
        return Ratio(content, dict(parts)) * Ratio(1, self.powers)

    def cancelled(self) -> Ratio:
        """The same, in lowest terms."""
        rest, powers = self.rest, dict(self.powers)
        for x in powers if rest.generators else ():
            while powers[x] < 0 and (divided := exact_quotient(rest, x)) is not None:
                rest, powers[x] = divided, powers[x] + 1
        return Ratio(rest, powers)

    def at(self, x: Atom, value: Term) -> Ratio:
        """At a value of a variable, which must be no pole."""
        result = Ratio(at(self.rest, x, value))
        for factor, e in self.powers.items():
            result *= Ratio(at(factor, x, value)) ** e
        return result

    def shifted(self, x: Atom, steps: int) -> Ratio:
        value = as_term(x) + steps
        return Ratio(at(self.rest, x, value), {at(f, x, value): e for f, e in self.powers.items()})

    @property
    def poles(self) -> dict[Term, int]:
        """The factors of the denominator."""
        return {x: -e for x, e in self.powers.items() if e < 0}

    @property
    def numerator(self) -> Term:
        return self.rest * product({x: e for x, e in self.powers.items() if e > 0})

    @property
    def term(self) -> Term:
        return self.numerator * product({inv(x): e for x, e in self.poles.items()})

    def degree(self, k: Atom) -> int:
        return degree(self.rest, k) + sum(e * degree(x, k) for x, e in self.powers.items())


def product(powers: Mapping[Term, int]) -> Term:
    """Factors in the same atoms come together, which keeps the partial products short."""
    groups: dict[frozenset[Atom], Term] = {}
    for x, e in powers.items():
        key = frozenset(x.generators)
        groups[key] = groups.get(key, ONE) * x**e
    return prod(groups.values(), start=ONE)


def degree(polynomial: Term, k: Atom) -> int:
    return max(by_powers(polynomial, k), default=0)


def common_factor(ratios: Iterable[Ratio]) -> Ratio:
    """What leaves a polynomial of each."""
    tables = [each.powers for each in ratios if each]
    factors = {x: None for table in tables for x in table}
    return Ratio(1, {x: min(table.get(x, 0) for table in tables) for x in factors})


def sum_of_ratios(ratios: Iterable[Ratio]) -> Ratio:
    """The sum, in lowest terms."""
    parts = [each for each in ratios if each]
    if len(parts) == 1:
        return parts[0].cancelled()
    common = common_factor(parts)
    scale = common**-1
    rest = total((each * scale).numerator for each in parts)
    return Ratio(rest, common.powers).cancelled()


def shift_classes(powers: Mapping[Term, int], k: Atom) -> list[tuple[Term, dict[int, int]]]:
    """The factors that hold k, as a base at k + i and the exponent for each i."""
    classes: list[tuple[Term, dict[int, int]]] = []
    for factor in sorted(x for x in powers if k in x.generators):
        for base, exponents in classes:
            if (i := _distance(base, factor, k)) is not None:
                exponents[i] = powers[factor]
                break
        else:
            classes.append((factor, {0: powers[factor]}))
    return classes


def _distance(base: Term, other: Term, k: Atom) -> int | None:
    """The integer i for which the other polynomial is the base at k + i."""
    ours, theirs = by_powers(base, k), by_powers(other, k)
    d = max(ours)
    gap = theirs.get(d - 1, as_term(0)) - ours.get(d - 1, as_term(0))
    i = quotient(gap, ours[d] * d).number
    if i is None or i.denominator > 1 or at(base, k, as_term(k) + i) != other:
        return None
    return int(i)

"""Expansions as n grows: some terms, and the orders of what was left out."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate

from sympy import Add, Expr, Mod, Mul, Pow, S, cancel, exp, expand, factorial, frac, log

from .._kernel.budget import spend
from .orders import FLAT, Exponent, Order, OutOfReach, Scale, compared, exponential_order, sign_of

UNIT = Order()


class TooShallow(OutOfReach):
    """All the terms that were computed have cancelled."""


class Expansion:
    """A coefficient for each order, and for each exponent the scale of an error term, if any.

    A coefficient holds n only where it is bounded, as Mod(n, 3) is. ``depth`` says how many terms
    of a power series are taken.
    """

    def __init__(self, terms: Mapping[Order, Expr], errors: Iterable[Order] = ()) -> None:
        self.bounds: dict[Exponent, Scale] = {}
        for exponent, scale in errors:
            self.bounds[exponent] = max(scale, self.bounds.get(exponent, scale))
        spend(20 + sum(100 * len(Add.make_args(c)) for c in terms.values() if c.args))
        normal = ((x, _normal(c)) for x, c in terms.items() if self._is_visible(x))
        self.terms = {order: c for order, c in normal if c is not S.Zero}

    def _is_visible(self, order: Order) -> bool:
        return order.exponent not in self.bounds or order.scale > self.bounds[order.exponent]

    @property
    def errors(self) -> list[Order]:
        return [Order(*each) for each in self.bounds.items()]

    @property
    def peaks(self) -> list[Order]:
        """The highest order for each exponent."""
        return Expansion({}, [*self.terms, *self.errors]).errors

    def __add__(self, other: Expansion) -> Expansion:
        return added_up([self, other])

    def __sub__(self, other: Expansion) -> Expansion:
        return self + other.scaled(S.NegativeOne)

    def __mul__(self, other: Expansion) -> Expansion:
        return self.times(other)

    def times(self, other: Expansion, errors: Sequence[Order] = ()) -> Expansion:
        """The product, with these errors added."""
        pairs = [(self.errors, other), (other.errors, self)]
        own = [x.times(y) for bounds, factor in pairs for x in bounds for y in factor.peaks]
        window, products = Expansion({}, [*own, *errors]), defaultdict(list)
        for x, c in self.terms.items():
            spend(150 * len(other.terms))
            for y, d in other.terms.items():
                if window._is_visible(order := x.times(y)):
                    products[order].append(c * d)
        return Expansion({x: Add(*each) for x, each in products.items()}, window.errors)

    def scaled(self, c: Expr, order: Order = UNIT) -> Expansion:
        """The product with one term."""
        terms = {x.times(order): c * each for x, each in self.terms.items()}
        return Expansion(terms, [x.times(order) for x in self.errors if c != 0])

    def lead(self) -> tuple[Order, Expr]:
        """The one term that outgrows all the others."""
        peaks = self.peaks
        for peak in peaks:
            if all(compared(peak, other) == 1 for other in peaks if other != peak):
                if peak not in self.terms:
                    raise TooShallow
                return peak, self.terms[peak]
        raise OutOfReach

    def sign(self) -> int | None:
        """The sign that it has in the end, if it is real."""
        if not self.peaks:
            return 0
        order, c = self.lead()
        is_real = all(x.is_real for _, x in order.exponent)
        return sign_of(c) if is_real else None

    def parts(self) -> tuple[Expansion, Expr, Expansion]:
        """What does not tend to 0 and is not constant, the constant, and what tends to 0."""
        trends = {x: x.trend() for x in (*self.terms, *self.errors)}
        if None in trends.values():
            raise OutOfReach
        if any(trends[x] != -1 for x in self.errors):
            raise TooShallow
        large = {x: c for x, c in self.terms.items() if trends[x] != -1 and x != UNIT}
        small = {x: c for x, c in self.terms.items() if trends[x] == -1}
        return Expansion(large), self.terms.get(UNIT, S.Zero), Expansion(small, self.errors)

    def series(self, coefficients: Sequence[Expr], is_whole: bool = False) -> Expansion:
        """A power series at this expansion, which tends to 0. ``is_whole`` says that it ends."""
        errors = [] if is_whole else [x.power(S(len(coefficients))) for x in self.peaks]
        powers = accumulate(
            coefficients[1:], lambda x, _: x.times(self, errors), initial=EXACTLY_ONE
        )
        return added_up([Expansion({}, errors), *map(Expansion.scaled, powers, coefficients)])

    def _factored(self) -> tuple[Order, Expr, Expansion]:
        """As a leading term times 1 + u."""
        order, c = self.lead()
        if c.has(*BOUNDED):
            raise OutOfReach
        rest = Expansion({x: d for x, d in self.terms.items() if x != order}, self.errors)
        return order, c, rest.scaled(1 / c, order.power(S.NegativeOne))

    def power(self, e: Expr, depth: int) -> Expansion:
        """The principal value, for a constant exponent."""
        if e.is_Integer and 0 <= e <= max(depth, 8):
            return EXACTLY_ONE if e == 0 else self.power(e - 1, depth) * self
        if not self.peaks and e.is_positive:
            return self
        order, c, u = self._factored()
        if not e.is_integer:
            self._require_side_of_the_cut(order, c)
        choices = accumulate(range(depth - 1), lambda x, j: x * (e - j) / (j + 1), initial=S.One)
        return u.series([*choices]).scaled(c**e, order.power(e))

    def _require_side_of_the_cut(self, order: Order, c: Expr) -> None:
        is_real = all(x.is_real for x in self.terms.values())
        if not all(x.is_real for _, x in order.exponent) or not (c.is_positive or is_real):
            raise OutOfReach

    def log(self, depth: int) -> Expansion:
        """The principal value."""
        order, c, u = self._factored()
        self._require_side_of_the_cut(order, c)
        if order.scale.c:
            raise OutOfReach
        lead = {Order(scale=x): d for x, d in order.logarithm().items()} | {UNIT: log(c)}
        return Expansion(lead) + u.series([S.Zero, *[-((-1) ** j) / S(j) for j in range(1, depth)]])

    def exp(self, depth: int) -> Expansion:
        large, c, u = self.parts()
        if any(x.exponent or d.has(*BOUNDED) for x, d in large.terms.items()):
            raise OutOfReach
        order = exponential_order((x.scale, d) for x, d in large.terms.items())
        return u.series([1 / factorial(j) for j in range(depth)]).scaled(_exp(c), order)


def added_up(expansions: Iterable[Expansion]) -> Expansion:
    """The sum of any number of them."""
    terms, errors = defaultdict(list), []
    for each in expansions:
        errors += each.errors
        for order, c in each.terms.items():
            terms[order].append(c)
    return Expansion({order: Add(*each) for order, each in terms.items()}, errors)


def constant_expansion(c: Expr, scale: Scale = FLAT) -> Expansion:
    """A constant, or that multiple of a scale."""
    return Expansion({Order(scale=scale): c})


def _exp(c: Expr) -> Expr:
    """With x^p for exp(p log(x))."""
    parts = [term.as_independent(log, as_Add=False) for term in Add.make_args(c)]
    return Mul(*[x.args[0] ** e if isinstance(x, log) else exp(e * x) for e, x in parts])


def _normal(c: Expr) -> Expr:
    if c.is_Atom:
        return c
    c = expand(c, power_exp=False)
    has_fractions = c.is_Add and any(x.exp.is_negative and x.base.is_Add for x in c.atoms(Pow))
    return S.Zero if has_fractions and cancel(c) == 0 else c


BOUNDED = (Mod, frac)
"""The functions of n that may stand in a coefficient."""
EXACTLY_ONE = constant_expansion(S.One)

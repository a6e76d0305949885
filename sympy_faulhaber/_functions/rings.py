"""Expressions as sparse polynomials over QQ, which multiply out far faster than ``expand``."""

from collections.abc import Iterable, Sequence
from functools import cmp_to_key, lru_cache
from math import comb, prod

from sympy import QQ, Add, Basic, Dummy, Expr, Integer, Mul, Rational, S, Symbol
from sympy.polys.rings import PolyElement, PolyRing

from .._rows.recurrence import Element
from .._size_limits import require
from .._sympy_internals import ordered_product, ordered_sum, plain_power

# Every monomial stores one exponent for each generator, so many generators cost as many monomials.
_GENERATORS_PER_MONOMIAL = 10
# How many products of terms cost as much as keeping one monomial.
_PRODUCTS_PER_MONOMIAL = 20
# SymPy takes a millisecond to compile a ring, so the small ones are all the same.
_FEWEST_GENERATORS = 4


@lru_cache(maxsize=32)
def _ring(count: int) -> PolyRing:
    return PolyRing([Dummy() for _ in range(count)], QQ)


def _is_natural_power(expr: Expr) -> bool:
    return bool(expr.is_Pow and expr.exp.is_Integer and expr.exp.p >= 0)


def generators(*exprs: Expr) -> list[Expr]:
    """The parts from which the expressions are made by sums, products and natural powers."""
    found: dict[Expr, None] = {}
    pending = list(exprs)[::-1]
    while pending:
        expr = pending.pop()
        if expr.is_Add or expr.is_Mul:
            pending.extend(expr.args)
        elif _is_natural_power(expr):
            pending.append(expr.base)
        elif not expr.is_Rational:
            found[expr] = None
    return list(found)


class Embedding:
    """A polynomial ring that holds some expressions. It knows no relation among its generators."""

    def __init__(self, *exprs: Expr) -> None:
        self.generators = generators(*exprs)
        count = len(self.generators)
        require("monomials", count**2 // _GENERATORS_PER_MONOMIAL, "the size of the expansion")
        self.ring = _ring(max(count, _FEWEST_GENERATORS))
        self._elements = dict(zip(self.generators, self.ring.gens))

    def element(self, expr: Expr) -> PolyElement:
        """Multiply out an expression in the generators."""
        if expr.is_Rational:
            return self.ring.ground_new(QQ(expr.p, expr.q))
        if expr.is_Add:
            return self.sum(map(self.element, expr.args))
        if expr.is_Mul:
            first, *others = map(self.element, expr.args)
            for other in others:
                first = multiply(first, other)
            return first
        if _is_natural_power(expr):
            return ring_power(self.element(expr.base), expr.exp.p)
        return self._elements[expr]

    def sum(self, elements: Iterable[PolyElement]) -> PolyElement:
        """Add in time that is linear in the number of terms."""
        total = self.ring.zero
        for element in elements:
            for monomial, coefficient in element.items():
                total[monomial] = (
                    total[monomial] + coefficient if monomial in total else coefficient
                )
        total.strip_zero()
        return total

    def compose(self, row: Sequence[PolyElement], x: PolyElement) -> PolyElement:
        """Return row[0] x + row[1] x^2 + ..."""
        if len(x) > 1:
            require("monomials", monomials_of_power([x], len(row)), "the number of monomials")
        terms, x_power = [], self.ring.one
        for entry in row:
            x_power = x_power * x
            terms.append(multiply(entry, x_power))
        return self.sum(terms)

    def expression(self, element: PolyElement) -> Expr:
        """The expanded expression of an element."""
        return polynomial_expression(element.items(), self.generators)


def multiply(a: PolyElement, b: PolyElement) -> PolyElement:
    """Multiply, unless that is past the limit."""
    work = len(a) * len(b) * (1 + a.ring.ngens // _GENERATORS_PER_MONOMIAL)
    require("monomials", work // _PRODUCTS_PER_MONOMIAL, "the size of the expansion")
    is_monomial = len(b) == 1 and b.LC == 1
    product = a.mul_monom(b.LM) if is_monomial else a * b
    require("monomials", len(product), "the number of monomials")
    return product


def ring_power(base: PolyElement, exponent: int) -> PolyElement:
    """Raise to a natural power, unless that is past the limits."""
    if not exponent:
        return base.ring.one
    bits = max(
        (max(abs(c.numerator), c.denominator).bit_length() for c in base.values()), default=1
    )
    digits = exponent * (bits + len(base).bit_length() - 2) * 3 // 10
    require("digits", digits, "the number of digits in a coefficient")
    if len(base) > 1:
        count = monomials_of_power([base], exponent)
        require("monomials", count, "the number of monomials")
        require("total_digits", count * digits, "the number of digits in the expansion")
    if len(base) <= 2 or exponent == 1:
        return base**exponent
    half = ring_power(base, exponent // 2)
    square = multiply(half, half)
    return multiply(square, base) if exponent % 2 else square


def monomials_of_power(elements: Sequence[PolyElement], exponent: int) -> int:
    """A bound on the monomials in a product of ``exponent`` factors taken from the elements."""
    monomials = {monomial for element in elements for monomial in element}
    if len(monomials) <= 1:
        return 1
    box = prod(exponent * (max(degrees) - min(degrees)) + 1 for degrees in zip(*monomials))
    return min(int(box), comb(exponent + len(monomials) - 1, exponent))


def as_rational(number: Element) -> Rational:
    """An element of QQ as a SymPy number."""
    if number.denominator == 1:
        return Integer(int(number.numerator))
    return Rational(int(number.numerator), int(number.denominator))


def polynomial_expression(
    terms: Iterable[tuple[Sequence[int], Element]], gens: Sequence[Expr]
) -> Expr:
    """Add up distinct monomials in the generators, with nonzero coefficients in QQ."""
    if len({gen for gen in gens if isinstance(gen, Symbol)}) < len(gens):
        return Add(
            *[
                Mul(as_rational(c), *[gen**e for gen, e in zip(gens, monomial) if e])
                for monomial, c in terms
            ]
        )
    # Plain symbols never combine, so it is enough to put the arguments in SymPy's own order.
    products, places = [], _places(tuple(gens))
    for monomial, c in terms:
        factors = [
            _power(gens[i], e) if is_power else gens[i]
            for i, is_power in places
            if (e := monomial[i]) and (e > 1) is is_power
        ]
        products.append(ordered_product(factors if c == 1 else [as_rational(c), *factors]))
    return sum_of_distinct(products)


def sum_of_distinct(terms: Sequence[Expr]) -> Expr:
    """The sum of commutative terms of which no two are alike."""
    others = sorted((x for x in terms if not x.is_Rational), key=_nearly_canonical)
    return ordered_sum([*[x for x in terms if x.is_Rational], *sorted(others, key=_canonical)])


_power = lru_cache(maxsize=2048)(plain_power)
_canonical = cmp_to_key(Basic.compare)


@lru_cache(maxsize=64)
def _places(symbols: tuple[Expr, ...]) -> list[tuple[int, bool]]:
    """The order of each symbol and of its powers in a product."""
    factors = {x: (i, False) for i, x in enumerate(symbols)}
    factors |= {plain_power(x, 2): (i, True) for i, x in enumerate(symbols)}
    return [factors[x] for x in sorted(factors, key=_canonical)]


def _nearly_canonical(term: Expr) -> tuple[int, bool, int, int]:
    """A cheap key, after which the true sort needs about one comparison for each term."""
    lead = term.args[0] if term.is_Mul and term.args[0].is_Rational else S.Zero
    return len(term.args), lead.q != 1, lead.p, lead.q


def multiplied_out(expr: Expr) -> Expr:
    """Expand sums, products and natural powers, and nothing else."""
    if expr.is_Atom or _is_plain_line(expr):
        return expr
    embedding = Embedding(expr)
    return embedding.expression(embedding.element(expr))


def _is_plain_line(expr: Expr) -> bool:
    """Whether it is a sum of rational multiples of distinct symbols, and perhaps a number."""
    parts = [term.as_coeff_Mul(rational=True) for term in Add.make_args(expr)]
    is_plain = all(c and (x.is_Symbol or x is S.One) for c, x in parts)
    return is_plain and len({x for _, x in parts}) == len(parts)


def coefficients_in(polynomial: Expr, x: Expr) -> dict[int, Expr]:
    """The nonzero coefficients of the powers of x, multiplied out."""
    embedding = Embedding(x, polynomial)
    return {j: embedding.expression(c) for j, c in by_degree(embedding.element(polynomial)).items()}


def by_degree(element: PolyElement) -> dict[int, PolyElement]:
    """The nonzero coefficients of the powers of the first generator."""
    parts: dict[int, PolyElement] = {}
    for (degree, *others), coefficient in element.items():
        if degree not in parts:
            parts[degree] = element.ring.zero
        parts[degree][(0, *others)] = coefficient
    return parts

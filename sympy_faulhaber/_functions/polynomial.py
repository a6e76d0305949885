"""From the arguments of a power sum with a natural exponent to its row, `Poly` or expression."""

from collections.abc import Sequence
from math import log10, prod
from operator import itemgetter
from typing import Any

from sympy import QQ, ZZ, Add, Expr, Poly, Rational, S, Symbol, construct_domain, default_sort_key
from sympy.polys.domains.domain import Domain
from sympy.polys.polyerrors import GeneratorsNeeded, PolynomialError
from sympy.polys.rings import PolyElement

from .._rows import flint_backend
from .._rows.jump import integer_row
from .._rows.methods import METHODS
from .._rows.recurrence import Element, Row
from .._rows.shift import common_denominator
from .._size_limits import require
from .._text import brief
from .progression import Progression, exact, has_pole, precision
from .rings import Embedding, as_rational, generators, monomials_of_power, polynomial_expression

# Above this degree, finding a number field costs more than treating its radicals as symbols.
_FIELD_DEGREE = 16


def check_method(method: object) -> None:
    """Refuse anything but the name of a method."""
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"unknown method {brief(method)}; choose from {', '.join(METHODS)}")


class Coefficients:
    """The domain in which the rows of one progression are computed."""

    def __init__(self, h: Expr, d: Expr, *others: Expr) -> None:
        """Find a domain for h and d. A polynomial ring will hold the other expressions too."""
        for name, value in (("start", h), ("step", d)):
            if has_pole(value) or value.is_finite is False:
                raise ValueError(f"the {name} must be finite, not {brief(value)}")
        self.bits = precision(h, d)
        h, d = exact(h), exact(d)
        self.embedding: Embedding | None = None
        self.K: Domain
        if h.is_Rational and d.is_Rational:
            self.K, self.h, self.d = QQ, QQ(h.p, h.q), QQ(d.p, d.q)
        elif _in_small_field(h, d):
            self.K, (self.h, self.d) = construct_domain([h, d], extension=True, field=True)
        else:
            self.embedding = Embedding(h, d, *others)
            self.K = self.embedding.ring.to_domain()
            self.h, self.d = self.embedding.element(h), self.embedding.element(d)

    def row(self, p: int, method: str = "triangle") -> Row:
        """Return row p, unless it is past the limits."""
        self._require_row(p, method)
        return METHODS[method](p, self.h, self.d, self.K)

    def _require_row(self, p: int, method: str) -> None:
        if method == "triangle":
            require("exponent", p, "the exponent")
        else:
            require("table", p, f"the exponent for the method {method!r}")
        self.require_size(p, rows=1 if method == "triangle" else p // 8 + 1)

    def require_size(self, p: int, rows: int) -> None:
        """Check work that is as large as that many copies of row p."""
        entries = p + 1
        if self.embedding:
            # Every other Bernoulli number is 0, and an entry costs a dozen monomials by itself.
            entries *= monomials_of_power([self.h, self.d], p) // 2 + 13
            require("monomials", entries * rows, "the number of monomials")
        elif not self.K.is_QQ:
            require("table", p, "the exponent for a start or step that is not rational")
        digits = p * log10(max(p / 17, 1)) / 2 + p * (self._digits(self.h) + self._digits(self.d))
        require("total_digits", int(digits) * entries * rows, "the number of digits in the rows")

    def _digits(self, element: Element) -> float:
        if self.K.is_QQ:
            return log10(max(abs(int(element.numerator)), 1) * int(element.denominator)) / 2
        numbers = self.exact_expression(element).atoms(Rational)
        return max((log10(max(abs(x.p), x.q)) for x in numbers), default=0) / 2

    def expression(self, element: Element) -> Expr:
        """An entry of a row as an expression, in floats if h or d has any."""
        return self.rounded(self.exact_expression(element))

    def rounded(self, expr: Expr) -> Expr:
        """Round the exact coefficients of an expanded expression as h and d were."""
        if not self.bits:
            return expr
        parts = (term.as_coeff_Mul() for term in Add.make_args(expr))
        return Add(*[c._eval_evalf(self.bits) * rest if c else c for c, rest in parts])

    def exact_expression(self, element: Element) -> Expr:
        if self.embedding:
            return self.embedding.expression(element)
        return as_rational(element) if self.K.is_QQ else self.K.to_sympy(element)

    def in_one_ring(self, row: Row, x: Expr) -> tuple[Embedding, Sequence[PolyElement]]:
        """The entries in a polynomial ring that holds x, one of the other expressions, too."""
        if self.embedding:
            return self.embedding, row
        entries = [self.exact_expression(entry) for entry in row]
        embedding = Embedding(x, *entries)
        return embedding, [embedding.element(entry) for entry in entries]

    def poly(self, p: int, method: str, n: Symbol) -> Poly:
        """The `Poly` of row p, in a symbol that h and d are free of."""
        if self.K.is_QQ and flint_backend.ACTIVE and not self.bits:
            return self._flint_poly(p, method, n)
        K, entries = self.K, [*reversed(self.row(p, method)), self.K.zero]
        gens = self.embedding.generators if self.embedding else []
        if self.bits or not all(isinstance(gen, Symbol) for gen in gens):
            return Poly.from_list([self.expression(entry) for entry in entries], n)
        if gens:
            order = sorted(range(len(gens)), key=lambda i: default_sort_key(gens[i]))
            K = QQ.poly_ring(*[gens[i] for i in order])
            in_order = itemgetter(*order) if order[1:] else itemgetter(slice(1))
            entries = [
                K.ring.dtype({in_order(monomial): c for monomial, c in entry.items()})
                for entry in entries
            ]
        return Poly.from_list(entries, n, domain=K)

    def _flint_poly(self, p: int, method: str, n: Symbol) -> Poly:
        """FLINT keeps one denominator, and would rescale all coefficients for each new one."""
        if method == "triangle" and self.h == self.d == 1:
            self._require_row(p, method)
            integers, denominator = integer_row(p)
        else:
            integers, denominator = common_denominator(self.row(p, method))
        poly = Poly.from_list([*reversed(integers), ZZ.zero], n, domain=ZZ)
        del integers  # each of these steps copies the whole row
        poly = poly.to_field()
        return poly.quo_ground(QQ(denominator))


def _in_small_field(h: Expr, d: Expr) -> bool:
    degrees = []
    for gen in generators(h, d):
        is_radical = gen.is_Pow and gen.exp.is_Rational and gen.base.is_Rational
        if not (is_radical or gen in (S.ImaginaryUnit, S.GoldenRatio)):
            return False
        degrees.append(gen.exp.q if is_radical else 2)
    return bool(prod(degrees) <= _FIELD_DEGREE)


def as_expression(p: int, n: Expr, h: Expr, d: Expr, method: str = "triangle") -> Expr:
    """The polynomial, expanded in a symbol n and else written in powers of n."""
    if isinstance(n, Symbol):
        return _multiplied_out(p, n, h, d, method)
    coefficients = Coefficients(h, d)
    row = coefficients.row(p, method)
    return Add(*[coefficients.expression(entry) * n**j for j, entry in enumerate(row, 1) if entry])


def expanded(p: int, n: Expr, h: Expr, d: Expr, method: str = "triangle") -> Expr:
    """The polynomial, multiplied out whatever n is."""
    constant, rest = n.as_coeff_Add(rational=True)
    if constant and rest and h.is_Rational and d.is_Rational:
        # One Taylor shift of a row is much faster than the powers of a sum.
        head = _multiplied_out(p, constant, h, d, method)
        return head + _multiplied_out(p, rest, h + constant * d, d, method)
    return _multiplied_out(p, n, h, d, method)


def _multiplied_out(p: int, n: Expr, h: Expr, d: Expr, method: str) -> Expr:
    bits, n = precision(n, h, d), exact(n)
    coefficients = Coefficients(h, d, n)
    coefficients.bits = bits
    row = coefficients.row(p, method)
    if coefficients.K.is_QQ and isinstance(n, Symbol):
        terms = (((j,), entry) for j, entry in enumerate(row, 1) if entry)
        return coefficients.rounded(polynomial_expression(terms, [n]))
    embedding, entries = coefficients.in_one_ring(row, n)
    total = embedding.compose(entries, embedding.element(n))
    return coefficients.rounded(embedding.expression(total))


def as_poly(
    progression: Progression, p: int, gens: Sequence[Expr], method: str, options: dict[str, Any]
) -> Poly | None:
    """The `Poly` in the generators, or in the symbols of n; None if it is no such polynomial."""
    _, n, h, d = progression
    try:
        if isinstance(n, Symbol) and n not in h.free_symbols | d.free_symbols:
            coefficients = Coefficients(h, d)
            poly = coefficients.poly(p, method, n)
            if not options and tuple(gens) in ((), (n,)):
                return poly
            return Poly(poly.as_expr(), *(gens or [n]), **options)
        expr = expanded(p, n, h, d, method)
        plain = n.free_symbols and all(isinstance(x, Symbol) for x in n.free_symbols)
        if not gens and plain and expr.is_polynomial(*n.free_symbols):
            gens = sorted(n.free_symbols, key=default_sort_key)
        if options:
            return Poly(expr, *gens, **options)
        poly = Poly(expr, *gens, expand=not all(gen.is_Symbol for gen in generators(expr)))
        ring = poly.domain
        if ring.is_PolynomialRing and ring.domain.is_ZZ:
            return poly.set_domain(QQ.poly_ring(*ring.symbols))
        return poly.to_field() if ring.is_ZZ else poly
    except (PolynomialError, GeneratorsNeeded):
        return None

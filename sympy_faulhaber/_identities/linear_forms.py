"""Recognise polynomials and straight lines in one symbol."""

from collections.abc import Iterable

from sympy import Add, Expr, Mul, S, Symbol, default_sort_key

from .._functions.rings import coefficients_in, generators, multiplied_out


def is_polynomial(expr: Expr, k: Symbol) -> bool:
    """Whether k occurs only under sums, products and natural powers."""
    return all(gen == k or not gen.has(k) for gen in generators(expr))


def line_of(expr: Expr, k: Symbol) -> tuple[Expr, Expr] | None:
    """Return alpha and beta if the expression is alpha k + beta."""
    if not expr.has(k):
        return S.Zero, expr
    if not is_polynomial(expr, k):
        return None
    terms = Add.make_args(expr)
    moving = [term for term in terms if term.has(k)]
    others = [factor for factor in Mul.make_args(moving[0]) if factor != k]
    if len(moving) == 1 and degree_bound(moving[0], k) == 1 and k in Mul.make_args(moving[0]):
        # The common case needs no ring.
        slope, intercept = Mul(*others), Add(*[term for term in terms if term not in moving])
        return multiplied_out(slope), multiplied_out(intercept)
    coefficients = coefficients_in(expr, k)
    if max(coefficients, default=0) > 1:
        return None
    return coefficients.get(1, S.Zero), coefficients.get(0, S.Zero)


def linear_root(expr: Expr, among: Iterable[Symbol] | None = None) -> tuple[Symbol, Expr] | None:
    """The first symbol for which ``expr = 0`` can be solved without a division, and its value."""
    for x in sorted(expr.free_symbols, key=default_sort_key) if among is None else among:
        line = line_of(expr, x)
        if line and line[0].is_Rational and line[0]:
            return x, -line[1] / line[0]
    return None


def degree_bound(polynomial: Expr, x: Expr) -> int:
    """Its degree, unless leading terms cancel. Nothing is multiplied out."""
    if polynomial.is_Add or polynomial.is_Mul:
        degrees = [degree_bound(arg, x) for arg in polynomial.args]
        return max(degrees) if polynomial.is_Add else sum(degrees)
    if polynomial.is_Pow and polynomial.exp.is_Integer:
        return int(polynomial.exp) * degree_bound(polynomial.base, x)
    return int(polynomial == x)

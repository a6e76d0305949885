"""A sum of a polynomial in unknown sequences, as a combination of the sums of its monomials."""

from math import comb, prod

from sympy import Add, Basic, Dummy, Expr, Indexed, Sum, ordered
from sympy.core.function import AppliedUndef

from .._identities.bound_variables import outer_level

_MOST_MONOMIALS = 300


def in_plain_sums(expr: Basic) -> Basic:
    """Each finite sum is split, and whatever is free of its index comes out."""
    expr = expr.replace(lambda x: type(x) is Sum and x.is_commutative, _split)
    alike: dict[Basic, Sum] = {}  # but for the name of the index
    return expr.xreplace({x: alike.setdefault(x.as_dummy(), x) for x in ordered(expr.atoms(Sum))})


def _split(total: Sum) -> Expr:
    summand, k, a, b = outer_level(total)
    if a.is_infinite or b.is_infinite:
        return total
    summand = _split(summand) if type(summand) is Sum else summand
    names: dict[Expr, Dummy] = {}
    polynomial = _named(summand, k, names)
    values = [y for x, y in names.items() if k in x.free_symbols and x.has(AppliedUndef, Indexed)]
    if not values or _size(polynomial) > _MOST_MONOMIALS:
        return total
    meanings, terms = {y: x for x, y in names.items()}, []
    moving = [y for x, y in names.items() if k in x.free_symbols]
    for monomial, c in polynomial.expand().as_coefficients_dict(*moving).items():
        body = monomial.xreplace(meanings)
        terms.append(c.xreplace(meanings) * (Sum(body, (k, a, b)) if body != 1 else b - a + 1))
    return Add(*terms)


def _named(expr: Expr, k: Expr, names: dict[Expr, Dummy]) -> Expr:
    """As a polynomial in new symbols."""
    if expr.is_Rational:
        return expr
    if k in expr.free_symbols and (expr.is_Add or expr.is_Mul):
        return expr.func(*[_named(x, k, names) for x in expr.args])
    if k in expr.free_symbols and expr.is_Pow and expr.exp.is_Integer and expr.exp > 0:
        return _named(expr.base, k, names) ** expr.exp
    return names.setdefault(expr, Dummy())


def _size(polynomial: Expr) -> int:
    """A bound on the number of its monomials."""
    if polynomial.is_Pow:
        return comb(_size(polynomial.base) + int(polynomial.exp) - 1, int(polynomial.exp))
    sizes = [*map(_size, polynomial.args)]
    return sum(sizes) if polynomial.is_Add else prod(sizes)

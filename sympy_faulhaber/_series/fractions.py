"""Partial fractions, over the roots of the denominator (M. Bronstein and B. Salvy, 1993)."""

from collections.abc import Callable
from functools import partial

from sympy import (
    Add,
    Dummy,
    Expr,
    Lambda,
    Poly,
    RootSum,
    S,
    Symbol,
    expand,
    factor_terms,
    factorial,
    radsimp,
    roots,
)

from .._identities.linear_forms import degree_bound
from .._kernel.budget import spend
from .._size_limits import require
from .hurwitz_values import Hurwitz, tabulated, tidy


def by_fractions(
    weight: Expr,
    k: Symbol,
    of_polynomial: Callable[[Expr], Expr],
    of_fraction: Callable[[Expr, Expr], Expr],
) -> Expr:
    """A linear operation on a rational function; ``of_fraction(s, a)`` is it on (k + a)^-s."""
    require(
        "summand_degree",
        5 * degree_bound(weight.as_numer_denom()[0], k),
        "five times the degree of the summand",
    )
    # With a constant such as exp(I pi/3) in it, SymPy could not factor the denominator.
    top, bottom = weight.as_numer_denom()
    scale, bottom = factor_terms(bottom).as_independent(k, as_Add=False)
    require(
        "summand_degree", 20 * degree_bound(bottom, k), "twenty times the degree of the denominator"
    )
    top, bottom = Poly(top / scale, k), Poly(bottom, k)
    factors = bottom.factor_list()[1]
    top, bottom = (x.to_field() for x in top.unify(bottom))
    whole, top = top.div(bottom)
    parts = [of_polynomial(whole.as_expr())] if whole else []
    for factor, order in factors if top else ():
        spend(2_000 * order**2)
        factor = factor.unify(bottom)[0]
        coefficients = _principal_part(top, bottom, factor, order)
        for s, c in zip(range(order, 0, -1), coefficients):
            parts += [_over_roots(factor, c, partial(of_fraction, S(s)))] if c else []
    return Add(*parts)


def _principal_part(top: Poly, bottom: Poly, factor: Poly, order: int) -> list[Poly]:
    """The coefficients at a root of the factor, as polynomials in it: the highest pole first."""

    def taylor(f: Poly, start: int) -> list[Poly]:
        derivatives = (f.diff((f.gen, j)) if j else f for j in range(start, start + order))
        return [x.rem(factor).quo_ground(factorial(j)) for j, x in enumerate(derivatives, start)]

    above, below, found = taylor(top, 0), taylor(bottom, order), list[Poly]()
    inverse = below[0].invert(factor)
    for j, c in enumerate(above):
        for i, known in enumerate(found):
            c -= known * below[j - i]
        found.append((c * inverse).rem(factor))
    return found


def _over_roots(factor: Poly, c: Poly, value: Callable[[Expr], Expr]) -> Expr:
    """The sum of c(r) value(-r). The roots are written out if square roots are enough."""
    degree = factor.degree()
    centred = factor.shift(-factor.nth(degree - 1) / (degree * factor.LC()))
    is_biquadratic = degree == 4 and not centred.nth(1)
    if degree <= 2 or is_biquadratic or len(centred.terms()) == 2:
        places = [expand(x, complex=x.is_number) for x in roots(factor, multiple=True)]
        if len(places) == degree:
            return Add(*[_simple(c.as_expr().subs(c.gen, r)) * value(-r) for r in places])
    r = Dummy("r")
    term = c.as_expr().subs(c.gen, r) * value(-r)
    return RootSum(factor, Lambda(r, tabulated(term) if term.has(Hurwitz) else term), auto=False)


def _simple(c: Expr) -> Expr:
    return expand(radsimp(c)) if c.is_number and not c.is_Rational else tidy(c)

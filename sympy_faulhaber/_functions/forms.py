"""Faulhaber's own form: a power sum written in the sum of first powers.

Put y = 2 h + (2 n - 1) d and c = 2 h - d, so that y^2 = 8 d a + c^2. Up to a constant,
F(p, (z - 1)/2) is G(z^2) for odd p and z G(z^2) for even p, and the sum is d^p times its change
from z = c/d to z = y/d. So the form is the Taylor series of G at (c/d)^2, in powers of 8 a / d.
"""

from collections.abc import Iterator
from itertools import accumulate
from operator import mul

from sympy import QQ, Add, Expr, Mul
from sympy.polys.domains.domain import Domain
from sympy.polys.rings import PolyElement

from .._limits import require
from .._rows.jump import faulhaber_row
from .._rows.recurrence import Element, powers
from .._rows.shift import taylor_shift
from .embedding import Embedding, monomials_of_power, rational
from .polynomial import Coefficients
from .progression import Progression, exact


def faulhaber_form(progression: Progression, p: int, a: Expr) -> Expr:
    """Return U(a) + y V(a)."""
    _, n, h, d = progression
    require("table", p, "the exponent for Faulhaber's form")
    coefficients = Coefficients(exact(h), exact(d), a)
    # The coefficient of a^j, but for a factor 1/d if p is even.
    if coefficients.embedding:
        size = monomials_of_power([coefficients.h, coefficients.d], p) * p // 4
        require("monomials", size, "the number of monomials")
        series = _at_polynomials(p, coefficients.h, coefficients.d, coefficients.embedding)
    else:
        series = _at_numbers(p, coefficients.h, coefficients.d, coefficients.K)
    embedding, (constant, *others, c) = coefficients.in_one_ring(
        [*series, 2 * coefficients.h - coefficients.d], a
    )
    moving = embedding.compose(others, embedding.element(a))
    if p % 2:
        return _factored(moving, embedding)
    at_zero = embedding.expression(-c * constant)
    return Add(_factored(constant + moving, embedding, 2 * h + (2 * n - 1) * d, 1 / d), at_zero / d)


def _centred(p: int) -> list[Element]:
    """The coefficients of G, lowest first."""
    shifted = taylor_shift([QQ.zero, *faulhaber_row(p)], QQ(-1, 2), QQ, QQ.one)
    return [entry / 2**j for j, entry in enumerate(shifted)][(p + 1) % 2 :: 2]


def _at_numbers(p: int, h: Element, d: Element, K: Domain) -> Iterator[Element]:
    G = [K.convert_from(entry, QQ) for entry in _centred(p)]
    shifted = taylor_shift(G, ((h + h - d) / d) ** 2, K, scale=d**p)
    return map(mul, shifted, powers(K.convert(8) / d, len(G), K))


def _at_polynomials(
    p: int, h: PolyElement, d: PolyElement, embedding: Embedding
) -> Iterator[PolyElement]:
    """With x = h/d, each Taylor coefficient is the last one's derivative over x - 1/2."""
    in_z = [entry for each in _centred(p) for entry in (each, QQ.zero)][:-1]
    in_x = [entry * 2**i for i, entry in enumerate(taylor_shift(in_z, QQ(-1), QQ, QQ.one))]
    h_to, d_to = (powers(x, p + 1, embedding.ring) for x in (h, d))
    j = 0
    while in_x:
        terms = (
            h_to[i] * d_to[p - j - i].mul_ground(c) for i, c in enumerate(in_x) if c and i + j <= p
        )
        yield embedding.sum(terms)
        j += 1
        slope = [c * QQ(i, j) for i, c in enumerate(in_x)][:1:-1]
        in_x = list(accumulate(slope, lambda carry, c: carry / 2 + c))[::-1]


def _factored(polynomial: PolyElement, embedding: Embedding, *others: Expr) -> Expr:
    """The product, with the polynomial's content in front and not multiplied back in."""
    content, primitive = polynomial.primitive() if polynomial else (QQ.one, polynomial)
    body = embedding.expression(primitive)
    if not others and body.is_Add and content != 1:
        return Mul(rational(content), body, evaluate=False)
    return Mul(rational(content), body, *others)

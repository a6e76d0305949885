"""Faulhaber's own form: a power sum written in the sum of first powers."""

from sympy import QQ, Add, Expr, Mul
from sympy.polys.rings import PolyElement

from .._limits import require
from .._rows.jump import binomials, faulhaber_row
from .._rows.shift import taylor_shift
from .embedding import Embedding, monomials_of_power, multiply, power
from .progression import Progression, exact


def faulhaber_form(progression: Progression, p: int, a: Expr) -> Expr:
    """U(a) + y V(a), where y = 2 h + (2 n - 1) d and so y^2 = 8 d a + (2 h - d)^2.

    The sum is d^p (G(y/d) - G(c/d)), where c = 2 h - d is y at n = 0, and G(z) = F(p, (z - 1)/2)
    has, besides a constant, only powers of the parity of p + 1.
    """
    _, n, h, d = progression
    require("table", p, "the exponent for Faulhaber's form")
    centred = taylor_shift([QQ.zero, *faulhaber_row(p)], QQ(-1, 2), QQ)
    G = [entry / 2**j for j, entry in enumerate(centred)][(p + 1) % 2 :: 2]

    embedding = Embedding(exact(h), exact(d), a)
    step, variable = embedding.element(exact(d)), embedding.element(a)
    c = 2 * embedding.element(exact(h)) - step
    top = len(G) - 1
    size = monomials_of_power([c * c, step**2], top)
    require("monomials", size * top, "the number of monomials")

    # The coefficient of a^j in the sum of G[i] (8 d a + c^2)^i d^(2 (top - i)).
    c_powers = [power(c, 2 * i) for i in range(top + 1)]
    d_powers = [power(step, i) for i in range(2 * top + 1)]
    parts: list[list[PolyElement]] = [[] for _ in G]
    for i, entry in enumerate(G):
        for j, choices in enumerate(binomials(i)):
            # For odd p the constant goes, and what is left is divided by d here.
            if c_powers[i - j] and j >= p % 2:
                weight = d_powers[2 * (top - i) + j - p % 2] * (entry * choices * 8**j)
                parts[j].append(multiply(c_powers[i - j], weight))
    in_a = [embedding.sum(part) for part in parts]
    polynomial = embedding.expression(in_a[0] + embedding.compose(in_a[1:], variable))
    if p % 2:
        return _over_one_denominator(polynomial)
    y, start = 2 * h + (2 * n - 1) * d, embedding.expression(multiply(c, in_a[0]))
    return Add(_over_one_denominator(polynomial, y, 1 / d), -start / d)


def _over_one_denominator(polynomial: Expr, *others: Expr) -> Expr:
    """The product, with the polynomial's content in front and not multiplied back in."""
    content, primitive = polynomial.primitive()
    if not others and primitive.is_Add and content != 1:
        return Mul(content, primitive, evaluate=False)
    return Mul(content, primitive, *others)

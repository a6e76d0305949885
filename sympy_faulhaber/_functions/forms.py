"""Faulhaber's own form: a power sum written in the sum of first powers.

With t = x (x + 1) / 2, F(p, x) is a polynomial G(t) for odd p, and (2 x + 1) G(t) for even p. The
sum is d^p times the change of F from x = h/d - 1 to x = h/d - 1 + n. Meanwhile t goes from
t0 = h (h - d) / (2 d^2) to t0 + a/d. So the form is the Taylor series of G at t0.
"""

import math
from collections.abc import Callable
from math import comb

from sympy import QQ, Add, Expr, Mul, S
from sympy.polys.rings import PolyElement, ring

from .._rows.jump import faulhaber_row
from .._rows.recurrence import Element, powers
from .._rows.shift import taylor_shift
from .._size_limits import require
from .polynomial import Coefficients
from .progression import Progression, exact, precision
from .rings import as_rational, by_degree, polynomial_expression

Writer = Callable[[PolyElement], Expr]
Series = tuple[PolyElement, PolyElement, Writer]
"""d^p G(t0), the change of d^p G(t), and the way from their ring to expressions."""


def faulhaber_form(progression: Progression, p: int, a: Expr) -> Expr:
    """Return U(a) + (2 h + (2 n - 1) d) V(a), in floats if h or d has any."""
    form, bits = _exact_form(progression, p, a), precision(progression.h, progression.d)
    return form.evalf(max(round(bits * math.log10(2)) - 1, 1)) if bits else form


def _exact_form(progression: Progression, p: int, a: Expr) -> Expr:
    _, n, h, d = progression
    require("table", p, "the exponent for Faulhaber's form")
    coefficients = Coefficients(exact(h), exact(d), a)
    if not p:
        return n
    if coefficients.embedding:
        start, change, write = _in_symbols(p, exact(h), exact(d), a)
    else:
        start, change, write = _in_numbers(p, coefficients, a)
    if p % 2:
        return _factored(change, write)
    at_zero = _factored(start, write, exact(d - 2 * h), 1 / d) if start else S.Zero
    return Add(_factored(start + change, write, 2 * h + (2 * n - 1) * d, 1 / d), at_zero)


def _in_triangular_numbers(p: int) -> list[Element]:
    """The coefficients of G, lowest first. They come from those in (2 x + 1)^2 = 8 t + 1."""
    centred = taylor_shift([QQ.zero, *faulhaber_row(p)], QQ(-1, 2), QQ, QQ.one)
    squares = [entry / 2**j for j, entry in enumerate(centred)][(p + 1) % 2 :: 2]
    return [entry * 8**i for i, entry in enumerate(taylor_shift(squares, QQ.one, QQ, QQ.one))]


def _in_numbers(p: int, coefficients: Coefficients, a: Expr) -> Series:
    K, h, d = coefficients.K, coefficients.h, coefficients.d
    G = [K.convert_from(entry, QQ) for entry in _in_triangular_numbers(p)]
    shifted = taylor_shift(G, h * (h - d) / (d * (d + d)), K, scale=d**p)
    series = [entry * power for entry, power in zip(shifted, powers(K.one / d, len(G), K))]
    embedding, (start, *others) = coefficients.in_one_ring(series, a)
    return start, embedding.compose(others, embedding.element(a)), embedding.expression


def _in_symbols(p: int, h: Expr, d: Expr, a: Expr) -> Series:
    """Powers of q = h (h - d) are not multiplied out: that would double the terms."""
    require("monomials", p**2 // 8, "the number of monomials")
    number, step = d.as_coeff_Mul(rational=True)
    gens = [a] if step == 1 else [a, step]
    R = ring("q a step", QQ)[0]
    start, change = R.zero, R.zero
    for i, entry in enumerate(_in_triangular_numbers(p)):
        for j in range(p % 2, i + 1) if entry else ():
            e = p - 2 * i + j
            weight = QQ(comb(i, j) * number.p**e, 2 ** (i - j) * number.q**e)
            (change if j else start)[i - j, j, e] = entry * weight

    def write(polynomial: PolyElement) -> Expr:
        terms = []
        for power, part in by_degree(polynomial).items():
            inner = polynomial_expression(((m[1:], c) for m, c in part.items()), gens)
            terms.append(Mul(inner, h**power, (h - d) ** power))
        return Add(*terms)

    return start, change, write


def _factored(polynomial: PolyElement, write: Writer, *others: Expr) -> Expr:
    """The product, with the polynomial's content in front and not multiplied back in."""
    content, primitive = polynomial.primitive() if polynomial else (QQ.one, polynomial)
    body = write(primitive)
    if not others and body.is_Add and content != 1:
        return Mul(as_rational(content), body, evaluate=False)
    return Mul(as_rational(content), body, *others)

"""A polynomial in the index: each power is a row of the triangle."""

from math import factorial

from sympy import QQ, Expr, Function, Mul, S, binomial, ff, rf

from .._functions.polynomial import as_expression, expanded
from .._functions.powersum import progression_of
from .._functions.rings import Embedding, by_degree, multiplied_out
from .._identities.linear_forms import line_of
from .._rows.jump import combined_rows
from .._size_limits import require
from .index_ranges import Limits, Resum


def strategy(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """The core 1."""
    return polynomial_sum(weight, over) if core is S.One else None


def polynomial_sum(polynomial: Expr, over: Limits) -> Expr:
    """Sum a polynomial into one that is multiplied out."""
    k, a, b = over[:3]
    constant, power = polynomial.as_independent(k, as_Add=False)
    if power.is_Pow and (line := line_of(power.base, k)):
        slope, intercept = line
        start = multiplied_out(slope * a + intercept)
        if start.is_Atom or power.base != k:
            result = expanded(int(power.exp), over.length, start, slope)
            return result if constant == 1 else multiplied_out(constant * result)

    embedding = Embedding(k, polynomial, a, b)
    coefficients = by_degree(embedding.element(polynomial))
    degree = max(coefficients, default=0)
    require(
        "exponent" if len(coefficients) < 10 else "summand_degree",
        degree,
        "the degree of the summand",
    )
    entries, denominator = combined_rows(coefficients)
    row = [embedding.ring.dtype({x: QQ.dtype(c) for x, c in each.items() if c}) for each in entries]
    upper, lower = (embedding.compose(row, embedding.element(end)) for end in (b, a - 1))
    return embedding.expression((upper - lower).mul_ground(QQ(1, denominator)))


def with_polynomials(summand: Expr, over: Limits) -> Expr:
    """Replace the functions of the index that are polynomials in disguise."""
    for _ in range(len(summand.atoms(Function))):  # once for each level of nesting
        forms = {f: _as_polynomial(f, over) for f in summand.atoms(Function) if f.has(over.k)}
        forms = {f: form for f, form in forms.items() if form is not None}
        if not forms:
            break
        summand = summand.xreplace(forms)
    return summand


def _as_polynomial(function: Expr, over: Limits) -> Expr | None:
    progression = progression_of(function)
    if progression is not None and progression.degree is not None:
        return as_expression(progression.degree, *progression[1:])
    if not isinstance(function, binomial | ff | rf):
        return None
    top, count = function.args
    if isinstance(function, binomial) and not count.is_Integer:
        # C(k + 2, k) is C(k + 2, 2), except where its top is negative.
        count, line = multiplied_out(top - count), line_of(top, over.k)
        if not (line and line[0].is_Integer and over.is_whole):
            return None
        ends = (over.a, over.b + 1) if line[0] > 0 else (over.a - 1, over.b)
        if not all(over.at(top, end).is_nonnegative for end in ends):
            return None
    return product_form(function.func, top, count)


def product_form(func: type[Expr], top: Expr, count: Expr) -> Expr | None:
    """A binomial coefficient or a falling or rising factorial as a product, if count is natural."""
    if not (count.is_Integer and count >= 0):
        return None
    require("summand_degree", count.p, f"the degree of {func.__name__}")
    product = Mul(*[top + (i if func is rf else -i) for i in range(count)])
    return product / factorial(count) if func is binomial else product

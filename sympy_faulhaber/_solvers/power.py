"""A polynomial times (alpha k + beta)^e: write the polynomial in powers of that base."""

from sympy import Add, Dummy, Eq, Expr, Mul, Piecewise, S, harmonic

from .._functions.polynomial import expanded
from .._functions.powersum import FaulhaberPoly, held
from .._functions.progression import Progression
from .._functions.rings import Embedding, coefficients_in, multiplied_out
from .._identities.exponents import has_minus_sign, numerator
from .._identities.linear_forms import line_of
from .._size_limits import limit
from . import polynomial
from .index_ranges import Limits, Resum, is_whole_limit

# A sum that starts beyond this is not written as a difference of two that start at 1.
_NEAR_START = 100
# Past this degree, the polynomial part of a fraction is divided out and summed in one piece.
_LOW_DEGREE = 4


def strategy(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """A product of powers of one linear base, with exponents free of the index."""
    merged = _one_power(core, over)
    if merged is None:
        return None
    constant, alpha, beta, e = merged
    if not e.is_integer and (alpha * over.k + beta).is_negative:
        constant, alpha, beta = constant * (-1) ** e, -alpha, -beta
    whole = S.Zero
    if (
        e.is_Integer
        and e < 0
        and alpha.is_Rational
        and max(coefficients_in(weight, over.k), default=0) > _LOW_DEGREE - e
    ):
        embedding = Embedding(over.k, weight, beta)
        divisor = embedding.element((alpha * over.k + beta) ** -e)
        quotient, weight = map(embedding.expression, embedding.element(weight).div(divisor))
        whole = polynomial.polynomial_sum(quotient, over)
    u = Dummy("u")
    in_base = coefficients_in(over.at(weight, (u - beta) / alpha), u)
    general = whole + Add(*[c * _power_sum(e + j, alpha, beta, over) for j, c in in_base.items()])
    if not weight.has(over.k):
        return constant * general
    divisor = alpha.as_numer_denom()[0]
    if divisor.is_zero is not False:
        general = Piecewise(
            (beta**e * polynomial.polynomial_sum(weight, over), Eq(divisor, 0)), (general, True)
        )
    return constant * general


def _one_power(core: Expr, over: Limits) -> tuple[Expr, Expr, Expr, Expr] | None:
    """The core as c (alpha k + beta)^e."""
    found = []
    for factor in Mul.make_args(core):
        line = (
            line_of(factor.base, over.k) if factor.is_Pow and not factor.exp.has(over.k) else None
        )
        if line is None or not line[0]:
            return None
        found.append((*line, factor.exp))
    (alpha, beta, e), *others = sorted(found, key=lambda each: bool(each[2].is_integer))
    constant = S.One
    for slope, intercept, exponent in others:
        ratio = slope / alpha
        if not (ratio.is_number and (ratio.is_positive or exponent.is_integer)):
            return None
        if numerator(intercept - ratio * beta) != 0:
            return None
        constant, e = constant * ratio**exponent, e + exponent
    return constant, alpha, beta, e


def _power_sum(e: Expr, alpha: Expr, beta: Expr, over: Limits) -> Expr:
    """The sum of (alpha k + beta)^e, in the form with fewest arguments that has no new pole."""
    n = over.length
    backwards = has_minus_sign(alpha) and is_whole_limit(n)
    h = multiplied_out(alpha * (over.b if backwards else over.a) + beta)
    d = -alpha if backwards else alpha
    if e.is_Integer and 0 <= e <= limit("exponent"):
        return expanded(e.p, n, h, d)
    start = multiplied_out(h / d)
    if not (d == 1 or (d.is_positive and start.is_Integer)):
        return _evaluated(held(e, n, h, d))
    last = start + n - 1
    if start.is_Integer:
        from_one = abs(start) <= _NEAR_START and (start > 0 or (start == 0 and n.is_positive))
    else:
        from_one = start.is_positive and last.is_nonnegative
    anywhere = e.is_nonnegative and over.is_integer(start) and is_whole_limit(n)
    if from_one or anywhere:
        return d**e * (_from_one(e, last) - _from_one(e, start - 1))
    return d**e * _evaluated(held(e, n, start, S.One))


def _from_one(e: Expr, n: Expr) -> Expr:
    if n.is_Integer and abs(n) <= 2:
        return Progression(e, n, S.One, S.One).terms(0, n.p)
    if e.is_Integer and e < 0 and not n.is_number:
        return harmonic(n, -e)
    return _evaluated(FaulhaberPoly(e, n))


def _evaluated(total: Expr) -> Expr:
    """A rational number where that is within reach, as SymPy gives."""
    if total.is_Function and all(arg.is_Rational for arg in total.args):
        e, n = total.args[:2]
        if e.is_Integer and abs(e * n) <= limit("terms"):
            return total.doit()
    return total

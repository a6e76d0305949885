"""A polynomial times r^k: the sum is another polynomial times r^k, unless r = 1."""

from sympy import Add, Eq, Expr, Mul, Piecewise, Pow, S, exp

from .._algebra.linear_forms import linear
from .._algebra.powers import has_minus_sign, numerator
from .._algebra.shortest_form import grouped
from .._functions.rings import coefficients_in, multiplied_out
from .._limits import require
from .._substitution import build, substitute
from . import polynomial
from .limits import Close, Limits


def strategy(weight: Expr, core: Expr, over: Limits, close: Close) -> Expr | None:
    """A product of powers whose exponents are linear in the index.

    The ratio is kept as u/v, and the falling powers are taken one step back. That way no base
    is ever divided by, and x^k y^(n - k) is right at x = 0 and at y = 0.
    """
    k, u, v, stepped = over.k, S.One, S.One, []
    for factor in Mul.make_args(core):
        if not (factor.is_Pow or isinstance(factor, exp)) or factor.base.has(k):
            return None
        line = linear(factor.exp, k)
        if line is None:
            return None
        slope, intercept = line
        if has_minus_sign(slope):
            v, intercept = v * factor.base**-slope, intercept - slope
        else:
            u *= factor.base**slope
        stepped.append((factor.base, slope, intercept))

    gap = u - v
    if numerator(gap) == 0:
        return over.at(core, over.a) * polynomial.total(weight, over)

    # Q = sum of (-u)^j (jth difference of the weight) / gap^(j + 1) solves u Q(k + 1) - v Q(k) =
    # weight.
    degree = max(coefficients_in(weight, k), default=0)
    require("summand_degree", 5 * degree, "five times the degree of the summand")
    differences = [multiplied_out(weight)]
    for _ in range(degree):
        differences.append(multiplied_out(over.at(differences[-1], k + 1) - differences[-1]))
    top = Add(*[(-u) ** j * gap ** (degree - j) * each for j, each in enumerate(differences)])

    def antidifference(at: Expr) -> Expr:
        powers = Mul(
            *[build(Pow, (base, multiplied_out(slope * at + c))) for base, slope, c in stepped]
        )
        value = over.at(top, at)
        if gap.is_Rational:
            value /= gap ** (degree + 1)
        return powers * grouped(value)

    general = antidifference(over.b + 1) - antidifference(over.a)
    if gap.is_Rational:
        return general
    general /= gap ** (degree + 1)
    if gap.is_zero is False:
        return general
    constant = over.at(core, over.a) * polynomial.total(weight, over)
    for symbol, value in ((u, v), (v, u)):
        if symbol.is_Symbol and not value.has(symbol):
            constant = substitute(constant, {symbol: value})
            break
    return Piecewise((constant, Eq(u, v)), (general, True))

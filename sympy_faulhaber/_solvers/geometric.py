"""A polynomial times r^k: the sum is another polynomial times r^k, unless r = 1."""

from itertools import pairwise

from sympy import ZZ, Add, Dummy, Eq, Expr, Mul, Piecewise, Pow, Rational, S, exp

from .._functions.rings import coefficients_in, multiplied_out, polynomial_expression
from .._identities.exponents import has_minus_sign, numerator
from .._identities.linear_forms import line_of
from .._identities.shortest_form import grouped, is_large
from .._size_limits import require
from .._substitution import build, plug_in
from . import polynomial
from .index_ranges import Limits, Resum

# Past this degree, the terms of a symbolic ratio are not put over one denominator.
_LOW_DEGREE = 12


def strategy(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """A product of powers whose exponents are linear in the index.

    The ratio is kept as u/v, and the falling powers are taken one step back. That way no base
    is ever divided by, and x^k y^(n - k) is right at x = 0 and at y = 0.
    """
    k, u, v, stepped = over.k, S.One, S.One, []
    for factor in Mul.make_args(core):
        if not (factor.is_Pow or isinstance(factor, exp)) or factor.base.has(k):
            return None
        line = line_of(factor.exp, k)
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
        return over.at(core, over.a) * polynomial.polynomial_sum(weight, over)

    degree = max(coefficients_in(weight, k), default=0)
    require("summand_degree", 5 * degree, "five times the degree of the summand")
    is_nested = degree > _LOW_DEGREE and not gap.is_number
    eulerian = _eulerian(u, v, degree)

    def antidifference(at: Expr, is_shifted: bool) -> Expr:
        """The powers times Q, which solves u Q(k + 1) - v Q(k) = weight.

        Q is 1/(u exp(D) - v) applied to the weight. Where the weight is simpler one step back,
        exp(D) is applied as well.
        """
        exponents = [(base, multiplied_out(slope * at + c)) for base, slope, c in stepped]
        powers, t = Mul(*[build(Pow, each) for each in exponents]), Dummy()
        taylor = coefficients_in(over.at(weight, at - int(is_shifted) + t), t)
        factor = v if is_shifted else u
        terms = {j: [c, (-1) ** j, factor, eulerian[j]] if j else [c] for j, c in taylor.items()}
        if is_nested or gap.is_Rational:
            value = Add(*[Mul(*term, gap ** (-j - 1)) for j, term in terms.items()])
        else:
            value = Add(*[Mul(*term, gap ** (degree - j)) for j, term in terms.items()])
        return powers * (value if is_nested or is_large(value) else grouped(value))

    general = antidifference(over.b + 1, True) - antidifference(over.a, over.a == 1)
    if gap.is_Rational:
        return general
    general /= 1 if is_nested else gap ** (degree + 1)
    if gap.is_zero is False:
        return general
    constant = over.at(core, over.a) * polynomial.polynomial_sum(weight, over)
    for symbol, value in ((u, v), (v, u)):
        if symbol.is_Symbol and not value.has(symbol):
            constant = plug_in(constant, {symbol: value})
            break
    return Piecewise((constant, Eq(u, v)), (general, True))


def _eulerian(u: Expr, v: Expr, degree: int) -> list[Expr]:
    """The Eulerian polynomials up to that number, made homogeneous in u and v (DLMF 26.14)."""
    rows = [[1], [1]]
    for j in range(2, degree + 1):
        pairs = enumerate(pairwise([0, *rows[-1], 0]))
        rows.append([(j - i) * left + (i + 1) * right for i, (left, right) in pairs])
    if u.is_Rational and v.is_Rational:
        return [
            Rational(_homogeneous(row, u.p * v.q, v.p * u.q), (u.q * v.q) ** (len(row) - 1))
            for row in rows
        ]
    gens = [x for x in (u, v) if x != 1]
    return [
        polynomial_expression((((i, len(row) - 1 - i), ZZ(c)) for i, c in enumerate(row)), gens)
        for row in rows
    ]


def _homogeneous(row: list[int], x: int, y: int) -> int:
    total, power = 0, 1
    for c in row:
        total, power = total * x + c * power, power * y
    return total

"""A polynomial times r^k and sines or cosines, circular or hyperbolic.

Such a term u is the difference of another of its kind, so summation by parts goes on to the end.
"""

from collections.abc import Callable

from sympy import (
    Add,
    Eq,
    Expr,
    Mul,
    Ne,
    Piecewise,
    S,
    Sum,
    cos,
    cosh,
    div,
    exp,
    expand_mul,
    pi,
    sin,
    sinh,
    together,
)
from sympy.simplify.fu import TR8, TRpower, hyper_as_trig

from .._functions.rings import coefficients_in, multiplied_out
from .._identities.linear_forms import degree_bound, line_of
from .._size_limits import require
from . import polynomial
from .index_ranges import Limits, Resum

_WAVES = (sin, cos, sinh, cosh)
_MOST_FACTORS = 6


def strategy(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """A core of r^k and sines and cosines of progressions."""
    k, ratio, functions = over.k, S.One, []
    for factor in Mul.make_args(core):
        base, exponent = factor.as_base_exp()
        if isinstance(base, _WAVES) and exponent in range(1, _MOST_FACTORS + 1):
            functions += [base] * exponent
        elif not base.has(k) and base.is_zero is not True and (line := line_of(exponent, k)):
            ratio *= base ** line[0]
        else:
            return None
    lines = [line_of(f.args[0], k) if len(f.args) == 1 else None for f in functions]
    slopes = [line[0] for line in lines if line]
    if not functions or len(slopes) < len(functions) or len(functions) > _MOST_FACTORS:
        return None
    require("summand_degree", degree_bound(weight, k), "the degree of the summand")
    if len(functions) == 1:
        return _wave(weight, core, ratio, functions[0], slopes[0], over)
    waves = Mul(*functions)
    if waves.has(sin, cos) and waves.has(sinh, cosh):
        return close(weight * core / waves * expand_mul(waves.rewrite([sinh, cosh], exp)), over)
    as_sines, back = hyper_as_trig(waves) if waves.has(sinh, cosh) else (waves, expand_mul)
    added = expand_mul(back(TR8(expand_mul(TRpower(as_sines)))))
    return (
        None
        if added == waves or added.has(S.ImaginaryUnit)
        else close(weight * core / waves * added, over)
    )


def _wave(weight: Expr, core: Expr, r: Expr, wave: Expr, a: Expr, over: Limits) -> Expr | None:
    is_circular = isinstance(wave, sin | cos)
    odd, even = (sin, cos) if is_circular else (sinh, cosh)
    if r == 1 or (r == -1 and over.is_whole):
        # Here one term serves for the two: 2 sin(a/2) sin(t) = cos(t - a/2) - cos(t + a/2),
        # and 2 cos(a/2) sin(t) = sin(t - a/2) + sin(t + a/2).
        half = odd(a / 2) if r == 1 else even(a / 2)
        constant = over.at(core, over.a) * polynomial.polynomial_sum(weight, over)
        if half.is_zero:
            return constant
        partners = {sin: (-1, cos), cos: (1, sin), sinh: (1, cosh), cosh: (1, sinh)}

        def summed(u: Expr) -> Expr:
            (f,) = (x for x in u.atoms(*_WAVES) if x.has(over.k))
            sign, partner = partners[f.func] if r == 1 else (1, f.func)
            own = f.args[0].diff(over.k) / 2  # SymPy may have turned the angle round
            moved = sign * partner(expand_mul(f.args[0] + own))
            return u.xreplace({f: moved}) / (2 * (odd(own) if r == 1 else even(own)))

        total = _without_half_turns(_by_parts(weight, core, summed, over))
        return total if _is_nonzero(half) else Piecewise((constant, Eq(half, 0)), (total, True))
    if r.is_zero is not False and over.a.is_nonnegative is not True:
        return None
    scale = 1 - 2 * r * even(a) + r**2
    if scale.is_zero:
        return None
    total = _by_parts(weight, core, lambda u: (r**2 * u - over.at(u, over.k + 1)) / scale, over)
    left = Sum(weight * core, over[:3])
    return total if _is_nonzero(scale) else Piecewise((total, Ne(scale, 0)), (left, True))


def _without_half_turns(expr: Expr) -> Expr:
    """Write sin(pi (2n + 1)/(n + 1)) as -sin(pi/(n + 1))."""
    images = {}
    for f in expr.atoms(sin, cos) if expr.has(pi) else ():
        above, below = together(c := expand_mul(f.args[0]).coeff(pi)).as_numer_denom()
        if (
            not below.is_number
            and c.is_rational_function()
            and (x := div(above, below))[0].is_integer
        ):
            rest = expand_mul(f.args[0] - pi * c) + pi * x[1] / below
            images[f] = (-1) ** x[0] * f.func(rest)
    return expr.xreplace(images)


def _is_nonzero(x: Expr) -> bool:
    if isinstance(x, sin) and (half_turn := pi / x.args[0]).is_real and (half_turn - 1).is_positive:
        return True
    return bool(x.is_zero is False or (x.is_number and abs(x.evalf(30)) > 1e-20))


def _by_parts(weight: Expr, core: Expr, summed: Callable[[Expr], Expr], over: Limits) -> Expr:
    """The sum of w u is w U less the sum of (w(k) - w(k - 1)) U(k - 1), where U sums u."""
    k, terms = over.k, []
    require(
        "summand_degree", 50 * max(coefficients_in(weight, k), default=0), "50 times the degree"
    )
    while weight:
        core = summed(core)
        terms.append(weight * core)
        if weight := multiplied_out(over.at(weight, k - 1) - weight):
            core = over.at(core, k - 1)
    partial = Add(*terms)
    return over.at(partial, over.b) - over.at(partial, over.a - 1)

"""Sums whose term mixes k and n, with k of the order of n: an integral, and a part from each end.

With k = nx the term is expanded in n, and each coefficient is integrated. An end adds the term's
expansion at a fixed distance j from it, with each power of j summed to its value of zeta. That is
the formula of Euler and Maclaurin, as I. Navot (1961, 1962) extended it to roots and logarithms.
"""

from contextlib import suppress

import mpmath
import sympy
from sympy import Add, Dummy, Expr, Function, Integral, Interval, Pow, S, Symbol, log

from .._functions.progression import has_pole
from .._functions.zeta_derivative import regularised
from .._identities.linear_forms import line_of
from .._kernel.budget import spend
from .._substitution import plug_in
from .._sympy_internals import SYMPY_ERRORS
from .expander import Expander
from .expansions import UNIT, Expansion, added_up
from .orders import LINEAR, Order, OutOfReach

_REGULAR = sympy.exp, sympy.sin, sympy.cos, sympy.sinh, sympy.cosh, sympy.atan
_FARTHEST, _MOST_OPERATIONS = 20, 14


def riemann_sum(expand: Expander, f: Expr, k: Symbol, first: Expr, last: Expr) -> Expansion:
    """For limits that are linear in n, with integer coefficients."""
    n = expand.n
    (a, before), (b, after) = (line_of(end, n) or (S.NaN, S.NaN) for end in (first, last))
    if not (all(c.is_Integer and abs(c) < _FARTHEST for c in (a, b, before, after)) and a < b):
        raise OutOfReach
    x = Dummy("x", positive=True) if a >= 0 else Dummy("x", real=True)
    scaled = plug_in(f, {k: n * x})
    _require_smooth(expand, scaled, x, a, b)
    ends = [_from_an_end(expand, f, k, *each) for each in ((a * n, 1, before), (b * n, -1, -after))]
    inside = expand(scaled)
    areas = Expansion({y: _integral(c, x, a, b) for y, c in inside.terms.items()}, inside.errors)
    return added_up([areas.scaled(S.One, Order(scale=LINEAR)), *ends])


def _require_smooth(expand: Expander, f: Expr, x: Symbol, a: Expr, b: Expr) -> None:
    """The expansion must be uniform in x: only what is homogeneous may be 0 at an end."""
    for node in (y for y in sympy.ordered(f.atoms(Pow, Function)) if y.has(x)):
        bounded = node.args[0] if isinstance(node, _REGULAR) else S.Zero
        if node.is_Pow and node.exp.has(x, expand.n):
            bounded = node.exp * log(node.base)
        elif not isinstance(node, (Pow, log, *_REGULAR)):
            raise OutOfReach
        if any(y != UNIT and y.trend() != -1 for y in expand(bounded).peaks):
            raise OutOfReach
        if not isinstance(node, sympy.atan) and any(_is_wild(bounded, x, y) for y in (a, b)):
            raise OutOfReach
        is_natural = node.is_Pow and node.exp.is_Integer and node.exp > 0
        if isinstance(node, Pow | log) and node.args[0].has(x) and not is_natural:
            base = expand(node.args[0])
            is_open = len(base.terms) == 1 and not base.errors
            if not _has_no_zero(base.lead()[1], x, Interval(a, b, is_open, is_open)):
                raise OutOfReach


def _is_wild(argument: Expr, x: Symbol, end: Expr) -> bool:
    """Whether a wave or an exponential of it has no expansion there, as sin(1/x) has none at 0."""
    return has_pole(argument.subs(x, end))


def _has_no_zero(c: Expr, x: Symbol, span: Interval) -> bool:
    if c.is_zero is False and all(c.subs(x, y).is_zero is False for y in span.boundary & span):
        return True
    if c.free_symbols != {x} or sympy.count_ops(c) > _MOST_OPERATIONS:
        return False
    spend(50_000)
    y = Dummy(real=True)
    return sympy.solveset(c.subs(x, y), y, span) is S.EmptySet


def _from_an_end(
    expand: Expander, f: Expr, k: Symbol, end: Expr, side: int, start: Expr
) -> Expansion:
    """The terms at the distances j = start, start + 1, ... from an end."""
    j = Dummy("j", positive=True)
    near = expand(plug_in(f, {k: end + side * j}))

    def summed(term: Expr) -> Expr:
        c, core = term.as_independent(j, as_Add=False)
        powers = core.as_powers_dict()
        p, m = S(powers[j]), S(powers[log(j)])
        if core != j**p * log(j) ** m or not ((p + 1).is_positive and m.is_Integer and m >= 0):
            raise OutOfReach  # in particular, the integral does not converge
        return c * regularised(p, int(m), max(start, S.One))

    terms = {y: Add(*map(summed, Add.make_args(sympy.expand(c)))) for y, c in near.terms.items()}
    single = [expand(plug_in(f, {k: end + side * i})) for i in range(start, 1)]
    return added_up([Expansion(terms, near.errors), *single])


def _integral(g: Expr, x: Symbol, a: Expr, b: Expr) -> Expr:
    """SymPy's value where a quadrature agrees with it, and else the `Integral`."""
    if g.is_polynomial(x):
        primitive = sympy.Poly(g, x).integrate().as_expr()
        return primitive.subs(x, b) - primitive.subs(x, a)
    y = Dummy("x", real=True)
    c, g = min(sympy.factor(g), g, key=sympy.count_ops).as_independent(x, as_Add=False)
    g = g.subs(x, y)
    forms = [(g,), (sympy.powsimp(g, force=True),), Add.make_args(g)]
    for parts in dict.fromkeys(forms) if g.free_symbols == {y} else ():
        with suppress(OutOfReach, *SYMPY_ERRORS), mpmath.workdps(30):
            value = Add(*[_by_sympy(each, y, a, b) for each in parts])
            near = mpmath.quad(sympy.lambdify(y, g, "mpmath"), [int(a), int(b)])
            if abs(complex(value) - near) < 1e-11 * (1 + abs(near)):
                return c * value
    letter = y if "x" in map(str, c.free_symbols | g.free_symbols) else Symbol("x")
    return c * Integral(g.xreplace({y: letter}), (letter, a, b))


def _by_sympy(g: Expr, x: Symbol, a: Expr, b: Expr) -> Expr:
    """It cannot be stopped, so it gets one function at most, of a line or a parabola."""
    nodes = [y for y in g.atoms(Function, Pow) if y.has(x) and not y.is_rational_function(x)]
    inner = {next(z for z in y.args if z.has(x)) for y in nodes}
    is_plain = len(inner) < 2 and all(y.is_polynomial(x) and sympy.degree(y, x) < 3 for y in inner)
    if not is_plain or sympy.count_ops(g) > _MOST_OPERATIONS:
        raise OutOfReach
    spend(100_000)
    g = g.xreplace({y: sympy.expand(y) for y in inner})
    if (value := sympy.integrate(g, (x, a, b), manual=bool(nodes))).has(Integral):
        raise OutOfReach
    return value

"""From an expression to its expansion."""

from collections.abc import Callable
from functools import reduce
from operator import mul
from typing import TypeVar

import sympy
from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Function,
    I,
    Mod,
    Piecewise,
    Rational,
    S,
    Sum,
    Symbol,
    exp,
    factorial,
    frac,
    gamma,
    log,
    pi,
    zeta,
)
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational
from sympy.functions.elementary.hyperbolic import HyperbolicFunction
from sympy.functions.elementary.trigonometric import TrigonometricFunction

from .._functions.powersum import progression_of
from .._functions.progression import has_pole
from .._functions.zeta_derivative import regularised
from .._identities.linear_forms import line_of
from .._kernel.budget import spend
from .._translation.expressions import in_powers
from .euler_maclaurin import antidifference
from .expansions import BOUNDED, UNIT, Expansion, TooShallow, added_up, constant_expansion
from .orders import LINEAR, LOG, Order, OutOfReach, exponential_order

T = TypeVar("T")
DEPTHS = (3, 6, 12, 24)


# The functions that are expanded by way of others.
_REWRITES: dict[type, Callable[..., Expr]] = {
    sympy.factorial: lambda x: gamma(x + 1, evaluate=False),
    sympy.catalan: lambda x: sympy.binomial(2 * x, x) / (x + 1),
    sympy.rf: lambda x, k: sympy.binomial(x + k - 1, k) * factorial(k),
    sympy.ff: lambda x, k: sympy.binomial(x, k) * factorial(k),
    sympy.ceiling: lambda x: -sympy.floor(-x, evaluate=False),
    sympy.frac: lambda x: x - sympy.floor(x, evaluate=False),
    sympy.Mod: lambda x, y: x - y * sympy.floor(x / y, evaluate=False),
}
_SMOOTH = (
    *(TrigonometricFunction, HyperbolicFunction, sympy.atan, sympy.asin, sympy.acos, sympy.asinh),
    *(sympy.atanh, sympy.erf, gamma, sympy.loggamma, sympy.polygamma, zeta),
)


def deepening(work: Callable[[int], T]) -> T:
    """The result at the first depth at which not all the terms cancel."""
    for depth in DEPTHS[:-1]:
        try:
            return work(depth)
        except TooShallow:
            continue
    return work(DEPTHS[-1])


class Expander:
    """Expands as the integer n grows, with ``depth`` terms of each series."""

    def __init__(self, n: Symbol, depth: int) -> None:
        self.n, self.depth = n, depth
        self._known: dict[Expr, Expansion] = {}

    def __call__(self, expr: Expr) -> Expansion:
        if self.n not in expr.free_symbols:
            if has_pole(expr) or expr.is_infinite:
                raise OutOfReach
            return constant_expansion(expr)
        if expr not in self._known:
            spend(500)
            self._known[expr] = self._expansion(expr)
        return self._known[expr]

    def _expansion(self, expr: Expr) -> Expansion:
        if expr == self.n:
            return constant_expansion(S.One, LINEAR)
        if expr.is_Add:
            return added_up(map(self, expr.args))
        if expr.is_Mul:
            return reduce(mul, map(self, expr.args))
        if expr.is_Pow or isinstance(expr, exp):
            return self._power(*expr.as_base_exp())
        if isinstance(expr, Piecewise):
            return self(next((x for x, test in expr.args if self.holds(test)), S.NaN))
        if isinstance(expr, sympy.Max | sympy.Min):
            side = 1 if isinstance(expr, sympy.Max) else -1
            return self(reduce(lambda x, y: x if self.sign(x - y) == side else y, expr.args))
        if isinstance(expr, Sum | sympy.Product):
            return self.of_a_sum(expr)
        if not isinstance(expr, Function) or isinstance(expr, AppliedUndef):
            raise OutOfReach
        return self._function(expr)

    def of_a_sum(self, whole: Sum) -> Expansion:
        """Sums take the solvers, which a subclass has."""
        raise OutOfReach

    def sign(self, expr: Expr) -> int:
        """The sign that a real expression has in the end."""
        if (found := self(expr).sign()) is None or expr.has(I):
            raise OutOfReach
        return found

    def holds(self, test: Basic) -> bool:
        """Whether a condition holds in the end."""
        if isinstance(test, Relational):
            return bool(test.func(self.sign(test.lhs - test.rhs), 0))
        if isinstance(test, sympy.And | sympy.Or | sympy.Not):
            return bool(test.func(*map(self.holds, test.args)))
        if test not in (S.true, S.false):
            raise OutOfReach
        return bool(test)

    def _power(self, base: Expr, e: Expr) -> Expansion:
        if not e.has(self.n):
            return self(base).power(e, self.depth)
        if base.is_zero:
            return self(S.Zero if self.sign(e) == 1 else S.NaN)
        return (
            self(e) * (self(base).log(self.depth) if base.has(self.n) else self(log(base)))
        ).exp(self.depth)

    def _function(self, f: Expr) -> Expansion:
        x = f.args[-1]
        if isinstance(f, sympy.fibonacci | sympy.lucas) and len(f.args) == 1:
            return self(in_powers(f))
        if f.func in _REWRITES:
            return self(_REWRITES[f.func](*f.args))
        if (progression := progression_of(f)) is not None:
            return self._power_sum(*progression)
        if isinstance(f, log):
            return self(x).log(self.depth)
        if isinstance(f, sympy.binomial):
            return self(self._binomial(*f.args))
        if isinstance(f, sympy.floor):
            return self._floor(x)
        if isinstance(f, sympy.Abs | sympy.sign):
            return self(self.sign(x) * (x if isinstance(f, sympy.Abs) else S.One))
        if len([arg for arg in f.args if arg.has(self.n)]) > 1 or not isinstance(f, _SMOOTH):
            raise OutOfReach
        x = next(arg for arg in f.args if arg.has(self.n))
        large, centre, small = self(x).parts()
        return self._far_out(f, x) if large.terms else self._taylor(f, x, centre, small)

    def _far_out(self, f: Expr, x: Expr) -> Expansion:
        if isinstance(f, TrigonometricFunction | HyperbolicFunction):
            return self(f.func(y := Dummy()).rewrite(exp).xreplace({y: x}))
        if isinstance(f, sympy.atan):
            return self(self.sign(x) * pi / 2 - sympy.atan(1 / x))
        if isinstance(f, gamma | sympy.loggamma):
            stirling = self.summed(constant_expansion(S.One, LOG), x) + constant_expansion(
                log(2 * pi) / 2
            )
            return stirling.exp(self.depth) if isinstance(f, gamma) else stirling
        m = f.args[0]
        if isinstance(f, zeta) and x != m:
            return self._hurwitz(-m, x).scaled(S.NegativeOne)
        if isinstance(f, sympy.polygamma) and m.is_integer and m.is_nonnegative:
            return self._hurwitz(-m - 1, x).scaled((-1) ** m * factorial(m))
        if isinstance(f, zeta) and len(f.args) == 1 and self.sign(x) == 1:
            *head, last = (self(S(j) ** -x) for j in range(1, self.depth + 2))
            return added_up([*head, Expansion({}, last.peaks)])
        raise OutOfReach

    def _taylor(self, f: Expr, x: Expr, centre: Expr, small: Expansion) -> Expansion:
        y = Dummy()
        derivative, coefficients = f.func(*[y if arg == x else arg for arg in f.args]), []
        for j in range(self.depth):
            coefficients.append(derivative.subs(y, centre) / factorial(j))
            derivative = derivative.diff(y)
        if any(has_pole(c) or c.has(S.Infinity, S.NegativeInfinity, y) for c in coefficients):
            if not isinstance(f, TrigonometricFunction | HyperbolicFunction):
                raise OutOfReach
            return self._far_out(f, x)
        return small.series(coefficients)

    def _binomial(self, x: Expr, k: Expr) -> Expr:
        if not k.has(self.n) and k.is_Integer:
            return sympy.Mul(*[x - j for j in range(k)]) / factorial(k)
        line = line_of(x - k, self.n)
        if line and (line[0].is_negative or (not line[0] and line[1].is_Integer and line[1] < 0)):
            if x.is_integer and self.sign(x + S.Half) == 1 and k.is_integer:
                return S.Zero
            if not k.is_integer:
                raise OutOfReach
            return (-1) ** k * gamma(k - x) / (gamma(-x) * gamma(k + 1))
        return gamma(x + 1) / (gamma(k + 1) * gamma(x - k + 1))

    def _floor(self, x: Expr) -> Expansion:
        top, bottom = sympy.expand(x).as_numer_denom()
        if not (bottom.is_Integer and top.is_polynomial(self.n) and top.is_integer):
            if x.is_real is not True and not all(c.is_real for c in self(x).terms.values()):
                raise OutOfReach
            large, centre, small = self(x).parts()
            if not large.terms:
                side = small.sign() if centre.is_integer else 0
                if side is None or centre.is_integer is None:
                    raise OutOfReach
                return constant_expansion(sympy.floor(centre) - int(side == -1))
            return self(x) - constant_expansion(frac(x, evaluate=False))
        if bottom == 2 and line_of(top, self.n):
            return self(x - Rational(1, 4) + (-1) ** top / 4)
        return self(x) - constant_expansion(Mod(top, bottom, evaluate=False) / bottom)

    def _power_sum(self, p: Expr, count: Expr, h: Expr, d: Expr) -> Expansion:
        if p.has(self.n):
            raise OutOfReach
        if count.is_Integer and abs(count) < 100:
            return self(Add(*[(h + j * d) ** p for j in range(count)]) if count > 0 else S.NaN)
        if not p.is_integer and self.sign(d) != 1:
            if self.sign(d) == 0 or not count.is_integer:
                raise OutOfReach
            h, d = h + (count - 1) * d, -d
        start = sympy.cancel(h / d)
        return self(d**p) * (self._hurwitz(p, start + count) - self._hurwitz(p, start))

    def _hurwitz(self, p: Expr, x: Expr) -> Expansion:
        """Z(p, x), for which Z(p, x + 1) - Z(p, x) = x^p."""
        if p.is_Integer and p >= 0:
            return self(sympy.bernoulli(p + 1, y := Dummy()).xreplace({y: x}) / (p + 1))
        if x.is_Integer and -100 < x <= 0:
            return self._hurwitz(p, x + 1) - self(x**p)
        if not x.has(self.n) or not self(x).parts()[0].terms:
            return self(-regularised(p, 0, x))
        return self.summed(Expansion({exponential_order([(LOG, p)]): S.One}), x)

    def summed(self, f: Expansion, x: Expr) -> Expansion:
        """The antidifference of f with no constant of its own, at an x that tends to infinity."""
        place = self(x)
        order, c = place.lead()
        if order.trend() != 1 or not c.is_positive:
            raise OutOfReach
        shift = place.terms.get(UNIT, S.Zero)
        shift = S.Zero if shift.has(*BOUNDED) else shift
        whole = antidifference(f, shift, self.depth)
        moving = place - constant_expansion(shift)
        if moving.terms == {Order(scale=LINEAR): 1} and not moving.errors:
            return whole
        y = Dummy(positive=True, integer=True)
        self._known[stand_in := Function("x", positive=True)(self.n, y)] = moving

        def at(order: Order) -> Expansion:
            return self(order.expression(y).xreplace({y: stand_in}))

        errors = [peak for each in whole.errors for peak in at(each).peaks]
        return added_up([Expansion({}, errors), *[at(x).scaled(c) for x, c in whole.terms.items()]])

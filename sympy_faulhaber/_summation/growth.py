"""`asymptotic`: the first terms of an expression as n grows."""

from collections import defaultdict
from functools import cmp_to_key
from typing import Any

import sympy
from sympy import Add, Dummy, Expr, I, Piecewise, Pow, Product, S, Sum, Symbol, exp, log

from .._asymptotics.convergence import convergence
from .._asymptotics.euler_maclaurin import ratio_of
from .._asymptotics.expander import Expander
from .._asymptotics.expansions import BOUNDED, Expansion, TooShallow, added_up, constant_expansion
from .._asymptotics.orders import LINEAR, LOG, Order, OutOfReach, compared, sign_of
from .._asymptotics.riemann import riemann_sum
from .._functions.powersum import APPowerSum
from .._functions.progression import as_decimals, has_pole, scalar
from .._functions.rings import multiplied_out
from .._identities.bound_variables import outer_level
from .._identities.choices import by_parameters
from .._identities.linear_forms import line_of
from .._series.forms import is_real_for_reals, real_form
from .._series.hurwitz_values import Hurwitz, tabulated
from .._series.poles import poles
from .._series.terms import logarithmic
from .._size_limits import require, within_budget
from .._solvers.index_ranges import Kept
from .._solvers.summands import tidied
from .._substitution import plug_in
from .._text import brief, described
from .nests import strictly_closed

_MOST_CANCELLED = 24
_FIRST_TERMS = 20
_FAR = 10**30


def asymptotic(expr: Any, n: Symbol, terms: int = 3) -> Expr:
    """The first nonzero terms of an expression as n grows, one to each order of growth.

    It may hold `Sum`, `Product`, `harmonic`, factorials and the two power sums. A sum with no
    closed form is expanded by the formula of Euler and Maclaurin. With a symbolic exponent,
    ``terms`` counts the powers of n, and the constant is added.

    >>> from sympy import Sum, log
    >>> from sympy.abc import k, n
    >>> from sympy_faulhaber import asymptotic
    >>> asymptotic(Sum(1/k**2, (k, 1, n)), n)
    pi**2/6 - 1/n + 1/(2*n**2)
    >>> asymptotic(Sum(k*log(k), (k, 1, n)), n)
    n**2*log(n)/2 - n**2/4 + n*log(n)/2
    """
    expr = scalar("the expression", expr)
    if not isinstance(n, Symbol):
        raise TypeError(f"the variable must be a symbol, not {described(n)}")
    if isinstance(terms, bool) or not isinstance(terms, int | sympy.Integer):
        raise TypeError(f"terms must be an integer, not {described(terms)}")
    if terms < 1:
        raise ValueError(f"terms must be 1 or more, not {brief(terms)}")
    if n.is_positive is False:
        raise ValueError(f"{brief(n)} is declared not to be positive, so it cannot grow")
    if n not in expr.free_symbols and n.name in map(str, expr.free_symbols):
        raise ValueError(f"the expression has another symbol {brief(n)}, with other assumptions")
    require("table", 5 * int(terms), "five times the number of terms")
    return within_budget("this expansion", lambda: _asymptotic(expr, n, int(terms)))


def _asymptotic(expr: Expr, n: Symbol, terms: int) -> Expr:
    large = Dummy(n.name, integer=True, positive=True)
    whole = plug_in(as_decimals(expr), {n: large})
    closed = strictly_closed(whole).replace(Kept, Sum)
    if any(_holds_a_pole(x, large) for x in (whole.rewrite(APPowerSum, Sum), closed)):
        raise ValueError(f"cannot expand {brief(expr)}: a term in its range has no value")
    try:
        found = _by_cases(closed, large, terms).xreplace({large: n})
        taken = {str(x) for x in found.free_symbols}
        indices = {x for each in found.atoms(Sum) for x in each.variables if x.name not in taken}
        return found.xreplace({x: Symbol(x.name, integer=True) for x in indices})
    except TooShallow:
        cause = f"its terms cancel to the {_MOST_CANCELLED}th order and beyond"
    except OutOfReach:
        cause = "it is of no kind that is known, or its growth depends on the sign of a symbol"
    raise ValueError(f"cannot expand {brief(expr)} as {brief(n)} grows: {cause}")


def _as_terms(expr: Expr) -> Expr:
    """With the term of each sum, at an index that knows its sign, in the place of the sum."""
    if not isinstance(expr, Sum | Product):
        return expr.func(*map(_as_terms, expr.args)) if expr.has(Sum, Product) else expr
    summand, k, a, _ = outer_level(expr)
    steps = Dummy(integer=True, nonnegative=True)
    return _as_terms(plug_in(summand, {k: a + steps if a.is_finite else steps}))


def _holds_a_pole(expr: Expr, n: Symbol) -> bool:
    """Whether the range of a sum or a product holds a pole for arbitrarily large n."""
    if isinstance(expr, Piecewise):
        return False
    if not isinstance(expr, Sum | Product):
        return any(_holds_a_pole(arg, n) for arg in expr.args if arg.has(Sum, Product))
    summand, index, a, b = outer_level(expr)
    if a.is_infinite:
        return False
    k = Dummy("k", integer=True, nonnegative=True)
    term = plug_in(summand, {index: a + k})
    for place in (*poles(term, k), *map(S, range(_FIRST_TERMS))):
        # Among these n is one in each residue class that a root of small denominator asks for.
        for value in range(_FAR, _FAR + 12) if place.has(n) else [_FAR]:
            at, last = (plug_in(x, {n: S(value)}) for x in (place, b - a))
            is_reached = (last - at).is_extended_nonnegative or (
                (b - a).has(n) and not place.has(n) and last.is_positive
            )
            is_inside = at.is_integer and at.is_nonnegative and is_reached
            if is_inside and has_pole(plug_in(term, {k: place}).expand()):
                return True
    return _holds_a_pole(summand, n)


def _by_cases(expr: Expr, n: Symbol, count: int) -> Expr:
    if pairs := by_parameters(expr, n):
        return Piecewise(*[(_by_cases(x, n, count), test) for x, test in pairs])
    if has_pole(expr):
        return S.NaN
    for depth in (count + 1, 2 * count + 3, 2 * count + _MOST_CANCELLED):
        try:
            found, is_complete = _first_terms(expr, n, count, depth)
        except TooShallow:
            found, is_complete = [], False
        # With a symbolic exponent, each depth opens new families of orders and closes none.
        if is_complete or (
            found and any(x.exp.free_symbols - {n} for x in Add(*found).atoms(Pow) if x.base == n)
        ):
            break
    if not is_complete and (shorter := tidied(expr)) != expr:
        return _by_cases(shorter, n, count)
    if not (found or is_complete):
        raise TooShallow
    return Add(*found)


def _first_terms(expr: Expr, n: Symbol, count: int, depth: int) -> tuple[list[Expr], bool]:
    """Orders that only the values of symbols could rank are counted apart."""
    expansion, is_real = _WithSums(n, depth)(expr), is_real_for_reals(_as_terms(expr))
    families: list[list[Order]] = []
    for order in (*expansion.errors, *expansion.terms):
        fitting = (x for x in families if all(_are_ranked(order, other) for other in x))
        family = next(fitting, [])
        families += [] if family else [family]
        family.append(order)
    found: list[Expr] = []
    is_complete = True
    for family in families:
        levels: list[list[Order]] = []
        for order in sorted(family, key=cmp_to_key(_rank), reverse=True):
            if not levels or compared(levels[-1][0], order):
                levels.append([])
            levels[-1].append(order)
        own: list[Expr] = []
        for level in levels:
            if len(own) < count and not all(x in expansion.terms for x in level):
                is_complete = False
                break
            if len(own) < count and (term := _written(expansion, level, n, is_real)) != 0:
                own.append(term)
        found += own
    return found, is_complete


def _rank(first: Order, second: Order) -> int:
    return compared(first, second) or 0


def _are_ranked(first: Order, second: Order) -> bool:
    gap = dict(first.exponent).get(LOG, S.Zero) - dict(second.exponent).get(LOG, S.Zero)
    return not gap.free_symbols and compared(first, second) is not None


def _written(expansion: Expansion, level: list[Order], n: Symbol, is_real: bool) -> Expr:
    """The terms of one order of growth. Conjugate waves become sines and cosines."""
    term = Add(*[_tidy(expansion.terms[x]) * sympy.powsimp(x.expression(n)) for x in level])
    return (
        sympy.factor(real_form(_in_waves(term)))
        if is_real and len(level) > 1 and term.has(I)
        else term
    )


def _in_waves(term: Expr) -> Expr:
    return term.xreplace({x: x.rewrite(sympy.cos) for x in term.atoms(exp) if (x.exp / I).is_real})


def _tidy(c: Expr) -> Expr:
    values = {x: tabulated(Hurwitz(*x.args)) for x in c.atoms(sympy.zeta) if len(x.args) == 2}
    c = sympy.expand(c.xreplace(values), power_exp=False) if values else c
    if c.free_symbols and not c.has(Sum, *BOUNDED):
        return min(sympy.factor(c), c, key=sympy.count_ops)
    has_roots = any(x.exp.is_negative and x.base.is_Add for x in c.atoms(Pow))
    return sympy.expand(sympy.radsimp(c)) if has_roots and c.is_algebraic else c


class _WithSums(Expander):
    def of_a_sum(self, whole: Sum) -> Expansion:
        if isinstance(whole, Product):
            *inner, last = whole.limits
            if inner or not last[0].is_Symbol:
                raise OutOfReach
            return self(exp(strictly_closed(Sum(log(whole.function), last)).replace(Kept, Sum)))
        summand, index, a, b = outer_level(whole)
        k = Dummy("k", integer=True, positive=True)
        for sign, origin in ((1, S.Zero), (-1, self.n), (1, self.n)):
            groups = _separated(plug_in(summand, {index: origin + sign * k}), k, self.n)
            if groups is not None:
                first, last = [sign * (end - origin) for end in (a, b)][::sign]
                parts = (self(c) * self._between(f, k, first, last) for c, f in groups.items())
                return added_up(parts)
        return riemann_sum(self, summand, index, a, b)

    def _between(self, f: Expr, k: Symbol, first: Expr, last: Expr) -> Expansion:
        """In powers of the linear form under the logarithms, whose constants are then known."""
        lines = [line_of(x.args[0], k) for x in f.atoms(log, Pow) if _is_singular(x, k)]
        shifts = {line[1] / line[0] for line in lines if line and line[0].is_positive}
        has_powers = any(x.exp.has(k) for x in f.atoms(Pow, exp)) or f.has(sympy.sin, sympy.cos)
        shift = shifts.pop() if len(shifts) == 1 and not has_powers else S.Zero
        f = plug_in(f, {k: k - shift})
        terms = _WithSums(k, self.depth)(f)

        if len(terms.peaks) == 1 and (steep := _steepness(terms.peaks[0])):
            return self._by_last_terms(f, k, first + shift, last + shift, steep)

        def upto(end: Expr) -> Expansion:
            if end is S.Infinity:
                if any(x.trend() != -1 for x in self.summed(terms, self.n).peaks):
                    raise OutOfReach
                return constant_expansion(S.Zero)
            if self.n in end.free_symbols:
                return self.summed(terms, end + shift)
            return self(-_constant(f, k, terms, end + shift))

        return upto(last + 1) - upto(first)

    def _by_last_terms(self, f: Expr, k: Symbol, first: Expr, last: Expr, steep: int) -> Expansion:
        """Terms that change faster than any z^k: each outweighs all that lie beyond it."""

        def run(start: Expr) -> Expansion:
            places = [start - steep * j for j in range(self.depth + 1)]
            *near, far = (self(plug_in(f, {k: each})) for each in places)
            return added_up([*near, Expansion({}, far.peaks)])

        def tail(start: Expr) -> Expansion:
            if start is S.Infinity or self.n not in start.free_symbols:
                whole = S.Zero if start is S.Infinity else Sum(f, (k, start, S.Infinity))
                return self(strictly_closed(whole).replace(Kept, Sum))
            return run(start)

        if steep < 0:
            return tail(first) - tail(last + 1)
        if not last.has(self.n) or first.has(self.n):
            raise OutOfReach
        return run(last)


def _steepness(order: Order) -> int | None:
    """1 for the growth of k!, and -1 for that of 1/k!."""
    scale, c = max(order.exponent, default=(LINEAR, S.Zero))
    return sign_of(c) if scale > LINEAR else None


def _is_singular(node: Expr, k: Symbol) -> bool:
    return bool(node.args[0].has(k) and not (node.is_Pow and node.exp.is_Integer and node.exp > 0))


def _separated(summand: Expr, k: Symbol, n: Symbol) -> dict[Expr, Expr] | None:
    """The summand as functions of n, each times a function of k."""
    groups: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    summand = multiplied_out(sympy.expand_log(summand)) if summand.has(n) else summand
    for term in Add.make_args(summand):
        own, moving = term.as_independent(n, as_Add=False)
        if moving.has(k):
            return None
        groups[moving] += own
    return groups


def _constant(f: Expr, k: Symbol, terms: Expansion, start: Expr) -> Expr:
    """The sum of f from the start on, less the terms that Euler and Maclaurin give."""
    if start.is_number and not start.is_positive:
        return plug_in(f, {k: start}) + _constant(f, k, terms, start + 1)
    if start.is_Integer and 1 < start < 100 and not has_pole(before := f.subs(k, start - 1)):
        return _constant(f, k, terms, start - 1) - before
    orders = [*terms.terms, *terms.errors]
    if any(x.trend() == 1 and ratio_of(x.exponent) not in (1, -1) for x in orders):
        return S.Zero  # beside a growing exponential, a constant is never seen
    parts, rest = [], f
    for order in orders:
        z, p, m = ratio_of(order.exponent), order.logarithm().get(LOG, S.Zero), order.scale.b
        is_summable = order.times(Order(scale=LINEAR)).trend() == -1
        if z not in (1, -1) or (is_summable and terms.errors):
            continue
        if order not in terms.terms:
            raise TooShallow
        if m >= 0 and m.denominator == 1 and not order.scale.c:
            parts.append(terms.terms[order] * z**start * logarithmic(z, p, int(m), start))
        elif (p + 1).is_positive:
            return S.Zero  # nor beside ever more powers of a logarithm
        elif z == 1 and p == -1 and m >= -1:
            parts.append(_by_differences(order, terms.terms[order], k, start))
        else:
            continue
        rest -= terms.terms[order] * order.expression(k)
    if len(parts) == len(terms.terms) and not terms.errors:
        return Add(*parts)
    if convergence(rest, k) is not S.true:
        raise OutOfReach
    left = Sum(sympy.expand_mul(rest), (k, start, S.Infinity))
    return Add(*parts, strictly_closed(left).replace(Kept, Sum))


def _by_differences(order: Order, c: Expr, k: Symbol, start: Expr) -> Expr:
    """For 1/(k log(k)) and the like, whose constant has no name."""
    term = c * order.expression(k)
    integral = sympy.integrate(term, k)
    steps = Sum(term + integral - integral.subs(k, k + 1), (k, start, S.Infinity))
    return steps - integral.subs(k, start)

"""Terms that visibly telescope, f(k + 1) - f(k) for any f; and logarithms of linear factors."""

from collections import defaultdict
from collections.abc import Mapping

from sympy import (
    Abs,
    Add,
    Eq,
    Expr,
    I,
    Mul,
    Piecewise,
    Pow,
    S,
    expand_log,
    expand_mul,
    expand_power_exp,
    factor,
    factorial,
    floor,
    log,
    loggamma,
    pi,
    rf,
    sift,
)

from .._functions.progression import has_pole
from .._identities.exponents import collected, numerator
from .._identities.linear_forms import line_of
from .._identities.shortest_form import merged
from .._size_limits import limit
from .index_ranges import Limits

_LONGEST_SHIFT = 6
_MOST_TERMS = 16


def cancelled_in_pairs(summand: Expr, over: Limits) -> tuple[Expr, Expr]:
    """The sum of the terms that cancel in pairs or are logarithms, and the rest of the summand."""
    weights: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for term in Add.make_args(expand_mul(_opened(summand, over), deep=False)):
        plain, others = sift(
            Mul.make_args(_joined(term)), lambda x: _is_weight(x, over.k), binary=True
        )
        weights[Mul(*others)] += Mul(*plain)
    closed = []
    while len(weights) <= _MOST_TERMS and (found := _pair(weights, over)):
        early, late, steps, rest = found
        moved = (rest - weights[early]) * early
        closed += [
            over.at(moved, over.b + 1 + j) - over.at(moved, over.a + j) for j in range(steps)
        ]
        weights[early] = rest
        weights = {core: c for core, c in weights.items() if c and core != late}
    terms = [c * core for core, c in weights.items()]
    for term in list(terms):
        if (total := _logarithms(term, over)) is not None:
            closed.append(total)
            terms.remove(term)
    total = Add(*closed)
    total = total.xreplace({x: expand_power_exp(x) for x in total.atoms(Pow) if x.base == -1})
    return (total, Add(*terms)) if closed and not has_pole(total) else (S.Zero, summand)


def _joined(term: Expr) -> Expr:
    """x x^k as x^(k + 1), where x may be 0."""
    return merged(term) if any(x.base.is_zero is None for x in term.atoms(Pow)) else term


def _is_weight(part: Expr, k: Expr) -> bool:
    """A rational function or a geometric term."""
    base, exponent = part.as_base_exp()
    if base.has(k):
        return bool(part.is_rational_function(k))
    return not exponent.has(k) or (base.is_zero is False and line_of(exponent, k) is not None)


def _pair(weights: Mapping[Expr, Expr], over: Limits) -> tuple[Expr, Expr, int, Expr] | None:
    """Two cores of which the later is the earlier some steps on, and their joint weight.

    Moved back by those steps, the later one's weight must cancel the other's but for a constant.
    """
    k, cores = over.k, {expand_mul(core): core for core in weights if core != 1}
    for steps in range(1, _LONGEST_SHIFT + 1) if len(cores) > 1 else ():
        for early in cores.values():
            if (late := cores.get(expand_mul(over.at(early, k + steps)), early)) != early:
                rest = weights[early] + over.at(weights[late], k - steps)
                rest = S.Zero if numerator(rest) == 0 else collected(rest)
                if not rest.has(k):
                    return early, late, steps, rest
    return None


def _opened(summand: Expr, over: Limits) -> Expr:
    """With no sum of two square roots below a fraction line, and no product under a logarithm."""
    images = {}
    for node in summand.atoms(log, Pow):
        x = node.args[0]
        if isinstance(node, log) and x.has(over.k) and x.is_rational_function(over.k):
            parts = [each.as_base_exp() for each in Mul.make_args(factor(x))]
            if sum(not base.is_positive for base, _ in parts) <= all(
                e == 1 or b.is_positive for b, e in parts
            ):
                images[node] = Add(*[e * log(base) for base, e in parts])
        elif isinstance(node, log) and x.has(over.k):
            images[node] = expand_log(node, deep=False)
        elif node.is_Pow and node.exp == -1 and x.is_Add and len(x.args) == 2 and x.has(over.k):
            u, v = x.args
            gap = expand_mul(u**2 - v**2)
            is_rational = gap.is_polynomial(over.k) and not x.is_rational_function(over.k)
            if is_rational and (gap := factor(gap)).is_zero is False:
                images[node] = u / gap - v / gap
    return summand.xreplace(images)


def _logarithms(term: Expr, over: Limits) -> Expr | None:
    """The sum of c log(a k + e) for a real a, by log Gamma."""
    c, core = term.as_independent(over.k, as_Add=False)
    if core == 1:
        return c * over.length
    line = line_of(core.args[0], over.k) if isinstance(core, log) else None
    if line is None or not (line[0].is_positive or line[0].is_negative):
        return None
    step, (first, last) = abs(line[0]), (over.a, over.b)[:: 1 if line[0].is_positive else -1]
    ends = [expand_mul(over.at(core.args[0], end) / step) for end in (last, first)]
    ends[0] += 1
    is_fraction = ends[1].is_Rational and not ends[1].is_Integer
    is_far = ends[1].is_Integer and ends[1] > limit("argument")  # SymPy would make the factorial
    if is_far or (is_fraction and ends[1].is_positive and over.length.is_nonnegative):
        return c * (over.length * log(step) + log(rf(ends[1], over.length)))
    upper, lower = (
        log(factorial(x - 1)) if x.is_integer and x.is_positive else loggamma(x) for x in ends
    )
    total = c * (over.length * log(step) + upper - lower)
    # From a pole of log Gamma, a range with a value has only negative factors.
    mirrored = loggamma(1 - ends[1]) - loggamma(1 - ends[0])
    negative = c * (over.length * (log(step) + I * pi) + mirrored)
    is_pole = ends[1] <= 0 if ends[1].is_integer else Eq(ends[1], -floor(Abs(ends[1])))
    cases = [(negative, is_pole), (total, S.true)]
    if ends[1].is_positive or ends[1].is_integer is False:
        del cases[0]
    finite = [(x, test) for x, test in cases if not x.has(S.Infinity, S.NegativeInfinity, S.NaN)]
    return Piecewise(*finite) if finite else None

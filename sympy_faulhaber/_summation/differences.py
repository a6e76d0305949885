"""Terms that visibly telescope, f(k + 1) - f(k) for any f; and logarithms of linear factors."""

from itertools import permutations

from sympy import Add, Expr, Mul, Pow, S, expand_mul, factor, factorial, log, loggamma, rf

from .._algebra.linear_forms import linear
from .._functions.progression import has_pole
from .limits import Limits

_LONGEST_SHIFT = 6
_MOST_TERMS = 16


def telescoped(summand: Expr, over: Limits) -> tuple[Expr, Expr]:
    """The sum of the terms that cancel in pairs or are logarithms, and the rest of the summand."""
    terms = list(Add.make_args(expand_mul(_opened(summand, over), deep=False)))
    closed = []
    while len(terms) <= _MOST_TERMS and (found := _pair(terms, over)):
        early, late, scale, steps = found
        ends = [over.at(early, over.a + j) - over.at(early, over.b + 1 + j) for j in range(steps)]
        closed.append(-scale * Add(*ends))
        terms = [x for x in terms if x not in (early, late)]
        if scale != -1:
            terms.append((1 + scale) * early)
    for term in list(terms):
        if (total := _logarithms(term, over)) is not None:
            closed.append(total)
            terms.remove(term)
    total = Add(*closed)
    return (total, Add(*terms)) if closed and not has_pole(total) else (S.Zero, summand)


def _pair(terms: list[Expr], over: Limits) -> tuple[Expr, Expr, Expr, int] | None:
    """Two terms of which the later is a multiple of the earlier, some steps on."""
    for steps in range(1, _LONGEST_SHIFT + 1):
        for early, late in permutations(terms, 2):
            scale = expand_mul(late) / expand_mul(over.at(early, over.k + steps))
            if not scale.has(over.k) and scale.is_number:
                return early, late, scale, steps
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
        elif node.is_Pow and node.exp == -1 and x.is_Add and len(x.args) == 2 and x.has(over.k):
            u, v = x.args
            if (gap := expand_mul(u**2 - v**2)).is_number and gap:
                images[node] = (u - v) / gap
    return summand.xreplace(images)


def _logarithms(term: Expr, over: Limits) -> Expr | None:
    """The sum of c log(a k + e) for a > 0, by log Gamma."""
    c, core = term.as_independent(over.k, as_Add=False)
    if core == 1:
        return c * over.length
    line = linear(core.args[0], over.k) if isinstance(core, log) else None
    if line is None or not line[0].is_positive:
        return None
    ends = [expand_mul(end + line[1] / line[0]) for end in (over.b + 1, over.a)]
    if ends[1].is_Rational and ends[1].is_positive and not ends[1].is_Integer:
        return c * (over.length * log(line[0]) + log(rf(ends[1], over.length)))
    upper, lower = (
        log(factorial(x - 1)) if x.is_integer and x.is_positive else loggamma(x) for x in ends
    )
    return (
        None
        if upper.is_infinite or lower.is_infinite
        else c * (over.length * log(line[0]) + upper - lower)
    )

"""A polynomial times a power sum of the index: summation by parts."""

from math import lcm

from sympy import Dummy, Eq, Expr, Mul, Piecewise, S, Tuple

from .._functions.powersum import held, progression_of
from .._functions.rings import multiplied_out
from .._identities.exponents import shared_factors
from .._identities.linear_forms import degree_bound, line_of
from .._identities.spans import quotient_and_remainder
from .._rows.values import offsets
from .._size_limits import require
from . import polynomial
from .index_ranges import Limits, Resum, fresh_index
from .periodic import by_classes

_FEW_TERMS = 20


def strategy(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """A power sum G(k) whose two ends move by whole steps as k grows.

    With Q(k) the sum of the weight from a to k, the sum is Q(b) G(c) less the sum from a to
    c - 1 of Q(k) (G(k + 1) - G(k)), for c = b or c = b + 1.
    """
    progression, k = progression_of(core), over.k
    if progression is None or progression.p.has(k) or progression.d.has(k):
        return None
    require("summand_degree", degree_bound(weight, k), "the degree of the summand")
    p, n, h, d = progression
    if n.is_Integer and abs(n) <= _FEW_TERMS:
        return close(weight * progression.terms(0, n.p), over)
    if d.is_zero:
        return close(weight * n * h**p, over)
    count_line, start_line = line_of(n, k), line_of(h, k)
    if count_line is None or start_line is None:
        return None
    drift, remainder = quotient_and_remainder(start_line[0], d)
    growth = count_line[0]
    if remainder or not (drift.is_Rational and growth.is_Rational):
        return None
    if (modulus := lcm(drift.q, growth.q)) > 1:
        return by_classes(weight * core, over, modulus, close) if over.is_whole else None
    require(
        "summand_degree",
        int(abs(drift) + abs(growth)) * over.copies,
        "the number of terms in one step",
    )
    difference = progression.terms(n, int(growth + drift)) - progression.terms(0, int(drift))

    bases = [h + i * d for i in offsets(int(drift))]
    bases += [h + (n + i) * d for i in offsets(int(growth + drift))]
    shared = [] if p.is_nonnegative else shared_factors(map(multiplied_out, bases))
    shared_zeros = [-line[1] / line[0] for f in shared if (line := line_of(f, k)) and line[0]]

    def by_parts(a: Expr, b: Expr, c: Expr) -> Expr | None:
        for at in shared_zeros:
            if at == a:
                later = by_parts(a + 1, b, b + 1)
                return None if later is None else over.at(weight * core, a) + later
            if not (
                (a - at).is_positive or (at - c).is_nonnegative or (at - a).is_integer is False
            ):
                return None
        top = Dummy()
        Q = polynomial.polynomial_sum(weight, over._replace(a=a, b=top)).xreplace({top: k})
        inner = over._replace(k=fresh_index(k, a, c - 1), a=a, b=c - 1)
        rest = close(over.at(Q * difference, inner.k), inner)
        if rest is None:
            return None
        # ``harmonic`` would evaluate a number however long that takes.
        last = held(*[over.at(arg, c) for arg in (p, n, h, d)]) if c.is_number else over.at(core, c)
        return multiplied_out(over.at(Q, b)) * last - rest

    a, b = over.a, over.b
    # No term may be brought in that has a pole where the sum has none. With c = b, none is new
    # if the range runs forwards. From a positive start, a pole can lie only below all the terms.
    if p.is_nonnegative or (b - a).is_nonnegative:
        return by_parts(a, b, b)
    if not drift and h.is_positive and d.is_positive:
        if growth >= 0:
            return by_parts(a, b, b + 1)
        mirrored = over._replace(k=fresh_index(k, -b, -a), a=-b, b=-a)
        return close(over.at(weight * core, -mirrored.k), mirrored)
    forwards = by_parts(a, b, b)
    backwards = S.Zero if over.length.is_nonnegative else by_parts(b + 1, a - 1, a - 1)
    if forwards is None or backwards is None:
        return None
    return Piecewise((forwards, b >= a), (0, Eq(b, a - 1)), (-backwards, True))


def with_own_term(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """A power sum G of symbolic order, times the term u that it has just gained or gains next.

    By parts, 2 u G is the difference of G^2, plus or minus u^2 (Concrete Mathematics, (2.33)).
    """
    k, factors = over.k, Mul.make_args(core)
    for whole in factors if len(factors) == 2 and not weight.has(k) else ():
        progression = progression_of(whole)
        if progression is None or progression.p.is_number or (progression.n - k).has(k):
            continue
        p, n, h, d = progression
        for sign, ahead in ((1, 0), (-1, 1)) if not Tuple(p, h, d).has(k) else ():
            base = multiplied_out(h + (n - 1 + ahead) * d)
            if core / whole == base**p and (squares := close(base ** (2 * p), over)) is not None:
                last, before = (over.at(whole, end + ahead) for end in (over.b, over.a - 1))
                return weight * (last**2 - before**2 + sign * squares) / 2
    return None

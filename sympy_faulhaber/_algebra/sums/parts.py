"""A polynomial times a power sum of the index: summation by parts."""

from sympy import Dummy, Eq, Expr, Piecewise, S

from ..._functions.embedding import multiplied_out
from ..._functions.powersum import held, progression_of
from ..._limits import require
from ..spans import divided
from . import polynomial
from .limits import Close, Limits, linear


def strategy(weight: Expr, kernel: Expr, over: Limits, close: Close) -> Expr | None:
    """A power sum G(k) whose two ends move by whole steps as k grows.

    With Q(k) the sum of the weight from a to k, the sum is Q(b) G(c) less the sum from a to
    c - 1 of Q(k) (G(k + 1) - G(k)), for c = b or c = b + 1.
    """
    progression, k = progression_of(kernel), over.k
    if progression is None or progression.p.has(k) or progression.d.has(k):
        return None
    p, n, h, d = progression
    if d.is_zero:
        return close(weight * n * h**p, over)
    count_line, start_line = linear(n, k), linear(h, k)
    if count_line is None or start_line is None:
        return None
    drift, remainder = divided(start_line[0], d)
    growth = count_line[0]
    if remainder or not (drift.is_Integer and growth.is_Integer):
        return None
    require("table", int(abs(drift) + abs(growth)) * over.copies, "the number of terms in one step")
    difference = progression.terms(n, int(growth + drift)) - progression.terms(0, int(drift))

    def by_parts(a: Expr, b: Expr, c: Expr) -> Expr | None:
        top = Dummy()
        Q = polynomial.total(weight, over._replace(a=a, b=top)).xreplace({top: k})
        rest = close(Q * difference, over._replace(a=a, b=c - 1))
        if rest is None:
            return None
        # ``harmonic`` would evaluate a number however long that takes.
        last = (
            held(*[over.at(arg, c) for arg in (p, n, h, d)]) if c.is_number else over.at(kernel, c)
        )
        return multiplied_out(over.at(Q, b)) * last - rest

    a, b = over.a, over.b
    # c = b brings in no new term if the range has any; c = b + 1 only later ones.
    if p.is_nonnegative or (b - a).is_nonnegative:
        return by_parts(a, b, b)
    if not drift and growth > 0 and h.is_positive and d.is_positive:
        return by_parts(a, b, b + 1)
    forwards = by_parts(a, b, b)
    if not over.guarded or forwards is None:
        return forwards
    backwards = S.Zero if over.length.is_nonnegative else by_parts(b + 1, a - 1, a - 1)
    if backwards is None:
        return None
    return Piecewise((forwards, b >= a), (0, Eq(b, a - 1)), (-backwards, True))

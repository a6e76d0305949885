"""Finite sums: the solvers that need no proof, and then the algorithms whose results get one."""

from sympy import Dummy, Expr, Integer, Piecewise, S, Sum, Symbol, ceiling, uppergamma

from .._functions.progression import has_pole
from .._identities.choices import with_choices_outside
from .._identities.linear_forms import line_of
from .._kernel.budget import attempt, spent
from .._size_limits import limit
from .._solvers.index_ranges import Kept, Limits, fresh_index
from .._solvers.nests import SHORT, Nests, has_high_degree
from .._substitution import plug_in
from .de_moivre import under_a_weight
from .proved_sums import by_telescoping
from .special_cases import with_special_cases

_SHARE_OF_BOTH = 0.6


class FiniteNests(Nests):
    """Adds rational, hypergeometric and harmonic terms."""

    def beyond_strategies(
        self, summand: Expr, over: Limits, strict: bool = False
    ) -> tuple[Expr, Expr]:
        """A sum up to an n of unknown sign may close only where its range runs forwards."""
        start, (closed, rest) = spent(), _by_algorithms(summand, over)
        if rest == summand and over.a.is_Integer and len(over.b.free_symbols) == 1:
            with attempt(start + _SHARE_OF_BOTH * limit("work") - spent()):
                if (forwards := _forwards(summand, over, *over.b.free_symbols)) is not None:
                    closed, rest = forwards, S.Zero
        if strict and not rest and isinstance(whole := Sum(summand, over[:3]), Sum):
            closed = with_special_cases(whole, closed, self.closed)
        return closed, rest

    def long(self, summand: Expr, over: Limits) -> Expr | None:
        """By the closed form for any upper limit."""
        is_long = over.b.is_Integer and min(over.b, over.length) > 3 * SHORT
        if not is_long or has_high_degree(summand, over.k):
            return None
        n = Dummy("n", integer=True, positive=True)
        near = {x: n + (x - over.b) for x in summand.atoms(Integer) if abs(x - over.b) < SHORT}
        closed, rest = _by_algorithms(summand.xreplace(near), over._replace(b=n))
        value = None if rest or closed.has(uppergamma) else plug_in(closed, {n: over.b})
        return None if value is None or value.has(Sum) else value


def _by_algorithms(summand: Expr, over: Limits) -> tuple[Expr, Expr]:
    if (whole := _by_telescoping(summand, over)) is not None:
        return whole, S.Zero
    closed, rest = Nests().beyond_strategies(summand, over)
    found = _by_telescoping(rest, over) if rest and rest != summand else None
    return (closed, rest) if found is None else (closed + found, S.Zero)


def _by_telescoping(summand: Expr, over: Limits) -> Expr | None:
    if summand.has(Sum) or not isinstance(whole := Sum(summand, over[:3]), Sum):
        return None
    found = under_a_weight(summand, over)
    found = by_telescoping(whole) if found is None else found
    return found.replace(Sum, Kept) if found is not None and found.has(Sum) else found


def _forwards(summand: Expr, over: Limits, n: Symbol) -> Expr | None:
    is_unsigned = isinstance(n, Symbol) and n.is_nonnegative is None and over.is_whole
    line = line_of(over.length, n) if is_unsigned else None
    if line is None or not (line[0].is_Integer and line[0] > 0):
        return None
    empty = -line[1] / line[0]
    least = max(ceiling(empty), 0)
    t = Dummy(n.name, integer=True, **{"positive" if least else "nonnegative": True})
    offset = max(least - 1, 0)
    b = plug_in(over.b, {n: t + offset})
    k = fresh_index(over.k, over.a, b)
    closed, rest = _by_algorithms(
        plug_in(summand, {n: t + offset, over.k: k}), Limits(k, over.a, b)
    )
    if rest:
        return None
    closed = plug_in(closed, {t: n - offset})
    if least == empty and has_pole(over.at(summand, over.a - 1)):
        return closed  # no reversed range has a value
    return with_choices_outside(Piecewise((closed, n >= least), (Kept(summand, over[:3]), True)))

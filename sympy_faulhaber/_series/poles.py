"""The terms of a series that have no value, and those that are 0 from some place on."""

from collections.abc import Iterator

import sympy
from sympy import And, Basic, Eq, Expr, Mul, Poly, Pow, S, Symbol, factorial, floor, gamma, log, re

from .._functions.progression import has_pole
from .._identities.linear_forms import line_of
from .._substitution import plug_in

_FIRST_TERMS = 3


def _singular(term: Expr, k: Symbol) -> Iterator[Expr]:
    """The expressions at whose zeros the term may have no value."""
    for node in term.atoms(Pow, log):
        if node.args[0].has(k) and (isinstance(node, log) or not node.exp.is_nonnegative):
            yield from (x.as_base_exp()[0] for x in Mul.make_args(node.args[0]) if x.has(k))


def poles(term: Expr, k: Symbol) -> list[Expr]:
    """The places that may be poles: the zeros of the linear factors below, and the first terms."""
    found = [S(j) for j in range(_FIRST_TERMS)]
    for x in _singular(term, k):
        if x.is_rational_function(k):
            parts = Poly(sympy.together(x).as_numer_denom()[0], k).factor_list()[1]
            found += [-f.nth(0) / f.nth(1) for f, _ in parts if f.degree() == 1]
        elif (root := x.as_independent(k, as_Add=True)[1]).is_Pow and root.exp.is_Rational:
            line = line_of(root.base, k)
            found += [((root - x) ** (1 / root.exp) - line[1]) / line[0]] if line else []
    return list(dict.fromkeys(found))


def is_pole(term: Expr, k: Symbol, place: Expr) -> Basic:
    """The condition under which one of those places is in the range, and a pole."""
    if place.is_integer is False or place.is_negative:
        return S.false
    try:
        at_the_place = plug_in(term, {k: place})
    except (ZeroDivisionError, ValueError):
        at_the_place = S.NaN
    bases = [sympy.cancel(x.base) for x in at_the_place.atoms(Pow) if x.exp.is_negative]
    if not has_pole(at_the_place) and 0 not in bases:
        return S.false
    whole = S.true if place.is_integer else Eq(place, floor(re(place)))
    return And(whole, re(place) >= 0)


def has_other_poles(term: Expr, k: Symbol) -> bool:
    """Whether a denominator that is no polynomial may be 0 somewhere."""
    doubtful = [x for x in _singular(term, k) if not x.is_rational_function(k)]
    doubtful += [sympy.cos(x.args[0]) for x in term.atoms(sympy.tan) if x.has(k)]
    return any(_may_vanish(x, k) for x in doubtful)


def _may_vanish(x: Expr, k: Symbol) -> bool:
    """A few first terms are tried anyway."""
    later = x.subs(k, k + _FIRST_TERMS)
    if isinstance(later, log):
        later = later.args[0] - 1
    if isinstance(x, factorial | gamma):
        return False
    if isinstance(x, sympy.harmonic | sympy.fibonacci | sympy.lucas):
        return not later.args[0].is_positive
    if isinstance(x, sympy.binomial):
        return not all(y.is_nonnegative for y in (later.args[1], later.args[0] - later.args[1]))
    return later.is_zero is not False and sympy.expand(later).is_zero is not False


def support(term: Expr, k: Symbol) -> tuple[Expr, Expr]:
    """The first and the last k >= 0 at which binomials, factorials and 0^k leave a term."""
    rows = []
    for f, e in (x.as_base_exp() for x in Mul.make_args(term)):
        if isinstance(f, sympy.binomial) and e.is_positive and f.args[1].is_integer:
            is_natural = f.args[0].is_integer and f.args[0].is_nonnegative
            rows += [f.args[1], f.args[0] - f.args[1]] if is_natural else [f.args[1]]
        elif isinstance(f, factorial | gamma) and e.is_negative and f.args[0].is_integer:
            rows.append(f.args[0] - int(isinstance(f, gamma)))
        elif f is S.Zero and e.is_integer:
            rows.append(-e)
    first, last = S.Zero, S.Infinity
    for slope, c in filter(None, (line_of(row, k) for row in rows)):
        if slope == 1 and (-c - first).is_nonnegative:
            first = -c
        elif slope.is_Integer and slope < 0 and last is S.Infinity:
            last = c if slope == -1 or c.is_nonnegative else floor(-c / slope)
    return first, last

"""Close a nest of sums level by level, or term by term where it is short."""

from collections.abc import Sequence
from functools import partial

from sympy import Add, Dummy, Expr, Integer, Piecewise, Rational, S, Sum, Symbol, piecewise_fold

from .._algebra.identities import is_arithmetic
from .._algebra.linear_forms import is_polynomial
from .._functions.rings import multiplied_out
from .._limits import LimitError, limit
from .._rows.values import offsets
from .._substitution import substitute, substitute_in_sum
from .._sympy_internals import SYMPY_ERRORS
from . import empty_range
from .differences import telescoped
from .fallback import by_sympy, has_high_degree
from .forwards import in_either_direction
from .infinite import infinite_sum
from .limits import Kept, Limits, fresh_index
from .proved_sums import by_telescoping
from .regions import guarded_sum, has_guards
from .summands import one_level, untidied
from .waves import under_a_weight

# A sum this short is added up before any strategy is tried, as SymPy does; nested ones up to the
# second number of terms in all. One that no strategy closes is added up to the third.
_SHORT = 100
_SHORT_NEST = 2_000
_LAST_RESORT = 20_000


def closed_form(expr: Expr, *, strict: bool = False) -> Expr:
    """Close what can be closed. What is left stays in a `Sum` or a `Kept`.

    The result is right wherever it has a value. With ``strict`` it stays so even after its poles
    have been cancelled, as they are in a proof or in an enclosing sum.
    """
    return _inner_sums(expr, strict, copies=1)


def strictly_closed(expr: Expr) -> Expr:
    """`closed_form`, for a proof or an enclosing sum."""
    return closed_form(expr, strict=True)


def one_range(summand: Expr, k: Expr, a: Expr, b: Expr) -> Expr:
    """For the solver of regions, which has dealt with the guards: close what else can be."""
    if a.is_infinite or b.is_infinite:
        if (found := infinite_sum(summand, k, a, b, closed_form)) is not None:
            return found.replace(Kept, Sum)
        return by_sympy(total) if isinstance(total := Sum(summand, (k, a, b)), Sum) else total
    with untidied(proving=True):
        return _nested(summand, [(k, a, b)], True, 1, by_regions=False).replace(Kept, Sum)


def _by_own_cases(summand: Expr, index: Symbol, a: Expr, b: Expr) -> Expr | None:
    """Take the conditions of an inner series out of an outer one, if they lack its index."""
    if not isinstance(summand, Piecewise) or any(test.has(index) for _, test in summand.args):
        return None
    branches = [
        (Kept(x, (index, a, b)) if x.has(Sum) else closed_form(Sum(x, (index, a, b))), test)
        for x, test in summand.args
    ]
    return piecewise_fold(Piecewise(*branches))


def _nested(
    summand: Expr,
    limits: Sequence[Sequence[Expr]],
    strict: bool,
    copies: int,
    by_regions: bool = True,
) -> Expr:
    if not limits:
        return _inner_sums(summand, strict, copies)
    *inner, (index, a, b) = limits
    if not summand.is_commutative or summand.is_Matrix:
        return Sum(summand, *limits)

    def with_index(value: Expr, strict: bool, copies: int) -> Expr:
        return _nested(*substitute_in_sum(summand, inner, {index: value}), strict, copies)

    def by_terms() -> Expr:
        count = int(length)
        terms = [with_index(a + j, strict, copies * abs(count)) for j in offsets(count)]
        return Add(*terms) if length > 0 else -Add(*terms)

    try:
        finite = is_arithmetic(a) and is_arithmetic(b)
        length = multiplied_out(b - a + 1) if finite else S.Infinity
        plain = all(is_polynomial(summand, each[0]) for each in limits)
        if length.is_Integer and not plain and abs(length) <= min(_SHORT, _SHORT_NEST // copies):
            return by_terms()
        if by_regions and (result := _by_regions(summand, limits, copies)) is not None:
            return result
        over = Limits(fresh_index(index, a, b), a, b)
        body = with_index(over.k, True, copies)
        if by_regions and inner and (result := _by_regions(body, [over[:3]], copies)) is not None:
            return result
        if not finite:
            written = substitute(body, {over.k: index}) if inner else summand
            if (cases := _by_own_cases(written, index, a, b)) is not None:
                return cases
            is_plain = is_arithmetic(body) and not body.has(Sum)
            found = infinite_sum(written, index, a, b, closed_form) if is_plain else None
            return Sum(written, (index, a, b)) if found is None else found
        closed, rest, too_large = one_level(body, over)
        if (rest or too_large) and length.is_Integer:
            is_short = abs(length) * copies <= min(_LAST_RESORT, limit("terms"))
            more = None if too_large or length <= 3 * _SHORT else _up_to_a_symbol(rest, over)
            if more is not None and (more.is_Rational or not is_short):
                return closed + more
            return by_terms() if is_short and _is_light(body, over) else Kept(summand, *limits)
        if rest and is_arithmetic(rest) and not has_high_degree(rest, over.k):
            more, rest = in_either_direction(_by_algorithms, rest, over)
            closed += more
        if closed:
            closed = empty_range.guarded(closed, body, over, always=strict)
    except (LimitError, *SYMPY_ERRORS):
        return Kept(summand, *limits)
    if rest == body and not inner and not summand.has(Sum):
        return Sum(summand, *limits)
    left = [(kind, part) for kind, part in ((Sum, rest), (Kept, too_large)) if part]
    return Add(
        closed, *[kind(substitute(part, {over.k: index}), (index, a, b)) for kind, part in left]
    )


def _is_light(summand: Expr, over: Limits) -> bool:
    """Whether the terms are short enough numbers to add up, to judge by those at the ends."""
    numbers = [x for end in (over.a, over.b) for x in over.at(summand, end).atoms(Rational)]
    bits = max(((x.p * x.q).bit_length() for x in numbers), default=0)
    return bool(abs(over.length) * (bits >> 10) ** 2 <= 5 * limit("work"))


def _up_to_a_symbol(summand: Expr, over: Limits) -> Expr | None:
    """A long range of numbers, by the closed form for any upper limit."""
    if not over.b.is_Integer or over.b < 3 * _SHORT or has_high_degree(summand, over.k):
        return None
    n = Dummy("n", integer=True, positive=True)
    near = {x: n + (x - over.b) for x in summand.atoms(Integer) if abs(x - over.b) < _SHORT}
    closed, rest = _by_algorithms(summand.xreplace(near), over._replace(b=n))
    value = None if rest else substitute(closed, {n: over.b})
    return None if value is None or value.has(Sum) else value


def _by_algorithms(summand: Expr, over: Limits) -> tuple[Expr, Expr]:
    """What the general algorithms close of a summand of no known kind, and what is left of it."""
    if (whole := _by_telescoping(summand, over)) is not None:
        return whole, S.Zero
    if summand.is_rational_function(over.k):
        return S.Zero, summand  # terms that cancel in pairs may hide a pole
    closed, rest = telescoped(summand, over)
    found = _by_telescoping(rest, over) if rest and rest != summand else None
    return (closed, rest) if found is None else (closed + found, S.Zero)


def _by_telescoping(summand: Expr, over: Limits) -> Expr | None:
    if summand.has(Sum) or not isinstance(total := Sum(summand, over[:3]), Sum):
        return None
    close = partial(by_telescoping, close=strictly_closed)
    found = under_a_weight(summand, over, close)
    found = close(total) if found is None else found
    return found.replace(Sum, Kept) if found is not None and found.has(Sum) else found


def _by_regions(summand: Expr, limits: Sequence[Sequence[Expr]], copies: int) -> Expr | None:
    if not (is_arithmetic(summand) and all(k.is_Symbol for k, *_ in limits)):
        return None
    if summand.has(Sum):
        summand = _inner_sums(summand, True, copies)
    return guarded_sum(summand, limits, one_range) if has_guards(summand, limits) else None


def _inner_sums(expr: Expr, strict: bool, copies: int) -> Expr:
    if not expr.has(Sum):
        return expr
    if isinstance(expr, Sum):
        return _nested(expr.function, expr.limits, strict, copies)
    return expr.func(*[_inner_sums(arg, strict, copies) for arg in expr.args])

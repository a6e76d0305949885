"""Take a summand apart into kernels, and give each to the strategy of its kind."""

from collections import defaultdict
from collections.abc import Sequence

from sympy import Add, Basic, Expr, Float, Mul, S, Sum

from ..._functions.embedding import generators, multiplied_out
from ..._limits import LimitError, limit
from ..identities import collect, definition, is_arithmetic, shift
from ..lines import is_polynomial
from ..shortening import merged, shortest_steps
from ..substitution import substitute
from . import alternating, cases, empty, extremes, geometric, parts, periodic, polynomial, power
from .limits import Limits, Strategy, fresh_index

STRATEGIES: tuple[Strategy, ...] = (
    polynomial.strategy,
    power.strategy,
    geometric.strategy,
    parts.strategy,
    cases.strategy,
    alternating.strategy,
    periodic.strategy,
    extremes.strategy,
)

# A sum this short is added up before any strategy is tried, as SymPy does; nested ones up to the
# second number of terms in all. One that no strategy closes is added up to the third.
_SHORT = 100
_SHORT_NEST = 2_000
_LAST_RESORT = 20_000


class TooLarge(Sum):
    """A sum that is left because of a limit, and so must not go to SymPy either."""


def close_sum(total: Sum, *, strict: bool = False) -> Expr:
    """Close what can be closed. What is left stays in a `Sum` or a `TooLarge`.

    The result is right wherever it has a value. With ``strict`` it stays so even after its poles
    have been cancelled, as they are in a proof or in an enclosing sum.
    """
    return _nested(total.function, total.limits, strict, copies=1)


def _nested(summand: Expr, limits: Sequence[Sequence[Expr]], strict: bool, copies: int) -> Expr:
    if not limits:
        return _inner_sums(summand, strict, copies)
    *inner, (index, a, b) = limits
    if not summand.is_commutative or summand.is_Matrix or a.has(Float) or b.has(Float):
        return Sum(summand, *limits)

    def with_index(value: Expr, strict: bool, copies: int) -> Expr:
        ranges, visible = [], {index: value}
        for each, *ends in reversed(inner):
            ranges.append((each, *[_put(end, visible) for end in ends]))
            visible = {} if each == index else visible
        return _nested(_put(summand, visible), ranges[::-1], strict, copies)

    def by_terms() -> Expr:
        offsets = range(min(length, 0), max(length, 0))
        terms = [with_index(a + j, strict, copies * len(offsets)) for j in offsets]
        return Add(*terms) if length > 0 else -Add(*terms)

    try:
        finite = is_arithmetic(a) and is_arithmetic(b)
        length = multiplied_out(b - a + 1) if finite else S.Infinity
        plain = all(is_polynomial(summand, each[0]) for each in limits)
        if length.is_Integer and not plain and abs(length) <= min(_SHORT, _SHORT_NEST // copies):
            return by_terms()
        over = Limits(fresh_index(index, a, b), a, b)
        body = with_index(over.k, True, copies)
        closed, rest, too_large = _one_level(body, over) if finite else _infinite(body, over)
        if (
            (rest or too_large)
            and length.is_Integer
            and abs(length) * copies <= min(_LAST_RESORT, limit("terms"))
        ):
            return by_terms()
        if finite and closed:
            closed = empty.guarded(closed, body, over, always=strict)
    except LimitError:
        return TooLarge(summand, *limits)
    if rest == body and not inner and not summand.has(Sum):
        return Sum(summand, *limits)
    left = [(kind, part) for kind, part in ((Sum, rest), (TooLarge, too_large)) if part]
    return Add(closed, *[kind(_put(part, {over.k: index}), (index, a, b)) for kind, part in left])


def _put(expr: Expr, values: dict[Basic, Expr]) -> Expr:
    """Substitute for an index, which may be an `Idx` and so no leaf."""
    return expr.xreplace(values) if any(x.args for x in values) else substitute(expr, values)


def _inner_sums(expr: Expr, strict: bool, copies: int) -> Expr:
    if not expr.has(Sum):
        return expr
    if isinstance(expr, Sum):
        return _nested(expr.function, expr.limits, strict, copies)
    return expr.func(*[_inner_sums(arg, strict, copies) for arg in expr.args])


def _infinite(summand: Expr, over: Limits) -> tuple[Expr, Expr, Expr]:
    """An infinite sum is not split, since its parts may diverge where it does not."""
    if is_arithmetic(summand):
        written = polynomial.written_out(summand, over)
        if is_polynomial(written, over.k):
            total = polynomial.to_infinity(written, over)
            if total is not None:
                return total, S.Zero, S.Zero
    return S.Zero, summand, S.Zero


def _one_level(summand: Expr, over: Limits) -> tuple[Expr, Expr, Expr]:
    """The closed part of the sum, the summand of no known kind, and the one past the limits."""
    if not is_arithmetic(summand):
        return S.Zero, summand, S.Zero
    totals, rest, too_large = _sum_pieces(summand, over)
    closed = Add(*totals.values())
    if totals.keys() - {S.One}:  # a polynomial is already in its final form
        closed = _tidied(closed)
    return closed, rest, too_large


def _close(summand: Expr, over: Limits) -> Expr | None:
    totals, rest, too_large = _sum_pieces(summand, over)
    if too_large:
        raise LimitError("a part of the sum is past the limits")
    return None if rest else Add(*totals.values())


def _sum_pieces(summand: Expr, over: Limits) -> tuple[dict[Expr, Expr], Expr, Expr]:
    weights: dict[Expr, list[Expr]] = defaultdict(list)
    terms, too_large = {}, []
    for term in Add.make_args(summand):
        try:
            terms[term] = _pieces(polynomial.written_out(term, over), over)
        except LimitError:
            too_large.append(term)
            continue
        for kernel, weight in terms[term].items():
            weights[kernel].append(weight)

    totals, unknown = {}, set()
    for kernel, group in weights.items():
        weight = Add(*group)
        try:
            results = (strategy(weight, kernel, over, _close) for strategy in STRATEGIES)
            total = next((result for result in results if result is not None), None)
        except LimitError:
            too_large.append(weight * kernel)
            continue
        if total is None:
            unknown.add(kernel)
        else:
            totals[kernel] = total
    # A term of which nothing was closed goes on as it was written.
    rest = [
        term
        if pieces.keys() <= unknown
        else Add(*[weight * kernel for kernel, weight in pieces.items() if kernel in unknown])
        for term, pieces in terms.items()
        if pieces
    ]
    return totals, Add(*rest), Add(*too_large)


def _pieces(term: Expr, over: Limits) -> dict[Expr, Expr]:
    """A term as a sum of kernels, each with a weight that is a polynomial in the index."""
    k = over.k
    weight, kernel, mixed = [], [], []
    for factor in Mul.make_args(term):
        if not factor.has(k) or (is_polynomial(factor, k) and not _is_huge_power(factor)):
            weight.append(factor)
        elif generators(factor) == [factor] or _is_huge_power(factor):
            kernel.append(factor)
        else:
            mixed.append(factor)
    if not mixed:
        return {Mul(*kernel): Mul(*weight)}
    pieces: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for part in Add.make_args(multiplied_out(Mul(*mixed))):
        factors = Mul.make_args(part)
        plain = [factor for factor in factors if is_polynomial(factor, k)]
        pieces[Mul(*kernel, *[f for f in factors if f not in plain])] += Mul(*plain)
    return {each: Mul(*weight) * part for each, part in pieces.items()}


def _is_huge_power(factor: Expr) -> bool:
    """Such a power has no row, but can still be written as one of the two functions."""
    return bool(factor.is_Pow and factor.exp.is_Integer and factor.exp > limit("exponent"))


def _tidied(total: Expr) -> Expr:
    steps = shortest_steps(total, (definition, shift, collect))
    return Add(*map(merged, Add.make_args(steps[-1].expr if steps else total)))

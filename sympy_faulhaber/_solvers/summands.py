"""Take a summand apart into cores, and give each to the strategy of its kind."""

from collections import defaultdict

from sympy import Add, Expr, Mul, Piecewise, S

from .._functions.powersum import FaulhaberPoly
from .._functions.rings import generators, multiplied_out
from .._identities.identities import collect, definition, is_arithmetic, shift
from .._identities.linear_forms import is_polynomial
from .._identities.shortest_form import as_people_write, is_large, merged, shortest_steps
from .._size_limits import LimitError, limit
from . import (
    by_parts,
    fibonacci_terms,
    geometric,
    parameter_cases,
    periodic,
    polynomial,
    power,
    sines,
)
from .index_ranges import Limits, Strategy

STRATEGIES: tuple[Strategy, ...] = (
    polynomial.strategy,
    power.strategy,
    geometric.strategy,
    by_parts.strategy,
    by_parts.with_own_term,
    parameter_cases.strategy,
    sines.strategy,
    fibonacci_terms.strategy,
    periodic.alternating,
    periodic.strategy,
)


def one_level(summand: Expr, over: Limits, *, tidy: bool) -> tuple[Expr, Expr, Expr]:
    """The closed part of the sum, the summand of no known kind, and the one past the limits."""
    if not is_arithmetic(summand):
        return S.Zero, summand, S.Zero
    totals, rest, too_large = _sum_pieces(summand, over)
    closed = Add(*totals.values())
    if tidy and totals.keys() - {S.One}:  # a polynomial is already in its final form
        closed = tidied(closed)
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
            terms[term] = _pieces(polynomial.with_polynomials(term, over), over)
        except LimitError:
            too_large.append(term)
            continue
        for core, weight in terms[term].items():
            weights[core].append(weight)

    totals, unknown = {}, set()
    for core, group in weights.items():
        weight = Add(*group)
        try:
            results = (strategy(weight, core, over, _close) for strategy in STRATEGIES)
            total = next((result for result in results if result is not None), None)
        except LimitError:
            too_large.append(weight * core)
            continue
        if total is None:
            unknown.add(core)
        else:
            totals[core] = total
    # A term of which nothing was closed goes on as it was written.
    rest = [
        term
        if pieces.keys() <= unknown
        else Add(*[weight * core for core, weight in pieces.items() if core in unknown])
        for term, pieces in terms.items()
        if pieces
    ]
    return totals, Add(*rest), Add(*too_large)


def _pieces(term: Expr, over: Limits) -> dict[Expr, Expr]:
    """A term as a sum of cores, each with a weight that is a polynomial in the index."""
    k = over.k
    weight, core, mixed = [], [], []
    for factor in Mul.make_args(term):
        if not factor.has(k) or (is_polynomial(factor, k) and not _is_huge_power(factor)):
            weight.append(factor)
        elif _is_huge_power(factor) or generators(factor) in ([factor], [factor.as_base_exp()[0]]):
            core.append(factor)
        else:
            mixed.append(factor)
    if not mixed:
        return {Mul(*core): Mul(*weight)}
    pieces: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for part in Add.make_args(multiplied_out(Mul(*mixed))):
        factors = Mul.make_args(part)
        plain = [factor for factor in factors if is_polynomial(factor, k)]
        pieces[Mul(*core, *[f for f in factors if f not in plain])] += Mul(*plain)
    return {each: Mul(*weight) * part for each, part in pieces.items()}


def _is_huge_power(factor: Expr) -> bool:
    """Such a power has no row, but can still be written as one of the two functions."""
    return bool(factor.is_Pow and factor.exp.is_Integer and factor.exp > limit("exponent"))


def tidied(total: Expr) -> Expr:
    """A closed form as a person would write it."""
    if is_large(total):
        return total
    if isinstance(total, Piecewise):
        return Piecewise(*[(tidied(branch), condition) for branch, condition in total.args])
    steps = shortest_steps(total, (definition, shift, collect))
    total = Add(*map(merged, Add.make_args(steps[-1].expr if steps else total)))
    return total.xreplace({f: as_people_write(f) for f in total.atoms(FaulhaberPoly)})

"""Sums with guards and floors, put to the solver for regions."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from sympy import (
    Abs,
    Add,
    And,
    Dummy,
    Eq,
    Expr,
    Heaviside,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Piecewise,
    Pow,
    S,
    Sum,
    Tuple,
    ceiling,
    floor,
    frac,
    sign,
)
from sympy.core.relational import Relational

from .._identities.choices import pairs_of
from .._identities.linear_forms import is_polynomial
from .._identities.shortest_form import size
from .._identities.spans import power_sums
from .._kernel.budget import OutOfRoom
from .._kernel.polynomials import Head, Term
from .._kernel.terms import sort_of
from .._regions.answers import as_piecewise
from .._regions.chambers import cases_of
from .._regions.comparison import Comparison
from .._regions.elimination import Elimination, NotAffine, Unbounded
from .._regions.guards import Region
from .._regions.notation import Notation
from .._regions.polyhedra import Cell
from .._regions.quasi_polynomials import RangeSolver
from .._size_limits import LimitError
from .._substitution import plug_in
from .._translation.symbols import integers_of_range
from .._translation.trees import Untranslatable
from .index_ranges import is_whole_limit
from .summands import tidied

_GUARDS = (Min, Max, Abs, sign, Heaviside, KroneckerDelta)
_TIDIED_SIZE = 250  # a longer formula takes seconds to tidy, and nobody reads it
_FLOORS = (floor, ceiling, Mod, frac)


def over_regions(
    notation: Notation, regions: Iterable[Region], close: RangeSolver, *, tidy: bool
) -> Expr:
    """The sum over all the regions, as one expression in the parameters."""
    regions, given = list(regions), _assumed(notation)
    elimination = Elimination(notation, close, given)
    pieces = [piece for region in regions for piece in elimination.pieces(region)]
    cases = cases_of(pieces, given, Comparison(notation, given))
    return as_piecewise(cases, given, notation.writer(), _shortened if tidy else None)


def _shortened(value: Expr) -> Expr:
    has_powers = any(x.exp.free_symbols for x in value.atoms(Pow))
    if not (has_powers or power_sums(value)) or value.has(Sum):
        return value
    return tidied(value) if size(value) <= _TIDIED_SIZE else value


def _assumed(notation: Notation) -> Cell:
    """What the assumptions say of the signs of the integer parameters."""
    rows = []
    for x, v in notation.variables.items():
        if x not in notation.indices and sort_of(v) is Head.INTEGER:
            facts = x.assumptions0
            if facts.get("nonnegative"):
                rows.append(v - int(bool(facts.get("positive"))))
            elif facts.get("nonpositive"):
                rows.append(-v - int(bool(facts.get("negative"))))
    return tuple(rows)


def constraints_for(lower: Expr, upper: Expr, notation: Notation) -> list[Term]:
    """The constraints for lower <= upper. Below a Min or above a Max they are several."""
    if lower is S.NegativeInfinity or upper is S.Infinity:
        return []
    if isinstance(lower, Max):
        return [row for each in lower.args for row in constraints_for(each, upper, notation)]
    if isinstance(upper, Min):
        return [row for each in upper.args for row in constraints_for(lower, each, notation)]
    if any(end.args and end.has(Min, Max) for end in (lower, upper)):
        margin = upper - lower
        for term in Add.make_args(margin):
            c, core = term.as_coeff_Mul()
            if isinstance(core, Min if c > 0 else Max):
                margins = [margin - term + c * arg for arg in core.args]
                return [row for each in margins for row in constraints_for(S.Zero, each, notation)]
    return [notation.term(upper) - notation.term(lower)]


def has_guards(summand: Expr, limits: Sequence[Sequence[Expr]]) -> bool:
    """Whether an index stands in a comparison, or in a floor with no short period."""
    indices = [each[0] for each in limits]
    whole = Tuple(summand, *[end for each in limits for end in each[1:]])
    if any(node.has(*indices) for node in whole.atoms(*_GUARDS)):
        return True
    tests = [test for test in whole.atoms(Relational) if test.has(*indices)]
    if any(not x.args[1].is_number for test in tests for x in test.atoms(Mod)):
        return True
    if any(not test.has(Mod) or test.rel_op not in ("==", "!=") for test in tests):
        return True
    floors = [node for node in summand.atoms(*_FLOORS) if node.has(*indices)]
    return bool(floors) and all(_is_staircase(summand, floors, k) for k in indices[:1])


def _is_staircase(summand: Expr, floors: list[Expr], k: Expr) -> bool:
    plain = summand.xreplace({each: Dummy() for each in floors})
    return any(each.has(k) for each in floors) and is_polynomial(plain, k)


def guarded_sum(
    summand: Expr, limits: Sequence[Sequence[Expr]], close: RangeSolver, *, tidy: bool
) -> Expr | None:
    """A nest by Karr's convention: a reversed range is a region too, with the opposite sign."""
    original = Sum(summand, *limits)
    summand, ranges = _from_whole_starts(summand, limits)
    indices = [k for k, _, _ in ranges]
    in_limits = {x for _, a, b in ranges for x in integers_of_range(a, b)}
    moduli = {x for node in summand.atoms(Mod) for x in node.args[1:] if x.is_Symbol}
    quotients = [
        x for node in summand.atoms(floor, ceiling) for x in node.atoms(Pow) if x.exp == -1
    ]
    moduli |= {x.base for x in quotients if x.base.is_Symbol} - set(indices)
    moduli = {x for x in moduli - in_limits if x.is_integer is None}
    notation = Notation(indices, in_limits | moduli)
    try:
        weight = notation.term(summand)
        directions = [list(_directions(*each, notation)) for each in ranges]
        variables = tuple(k.generators[0] for k in notation.indices.values())
        regions = (
            Region(
                weight * (-1) ** sum(is_reversed for is_reversed, _ in choice),
                tuple(row for _, rows in choice for row in rows),
                variables,
            )
            for choice in product(*directions)
        )
        result = over_regions(notation, regions, close, tidy=tidy)
    except (Untranslatable, NotAffine, Unbounded, OutOfRoom, LimitError):
        return None
    pairs = pairs_of(result)
    if result.has(Sum) and all(value.has(Sum) or value.is_number for value, _ in pairs):
        return None
    whole = And(*[Eq(x, floor(x)) for x in moduli])
    pairs = [(original if value.has(Sum) else value, And(whole, test)) for value, test in pairs]
    return Piecewise(*pairs, (original, True)) if moduli or result.has(Sum) else result


def _from_whole_starts(
    summand: Expr, limits: Sequence[Sequence[Expr]]
) -> tuple[Expr, list[tuple[Expr, Expr, Expr]]]:
    """Give each level an index of its own, which counts from 0 if the start may be a fraction."""
    values: dict[Expr, Expr] = {}
    ranges = []
    for index, *ends in reversed(limits):
        a, b = (plug_in(end, values) for end in ends)
        k = Dummy(index.name, integer=True)
        start = S.Zero if a.is_infinite or is_whole_limit(a) else a
        ranges.append((k, a - start, b - start))
        values[index] = k + start
    return plug_in(summand, values), ranges


def _directions(k: Expr, a: Expr, b: Expr, notation: Notation) -> Iterator[tuple[bool, list[Term]]]:
    for is_reversed, low, high in ((False, a, b), (True, b + 1, a - 1)):
        if low is not S.Infinity and high is not S.NegativeInfinity:
            yield (
                is_reversed,
                [*constraints_for(low, k, notation), *constraints_for(k, high, notation)],
            )

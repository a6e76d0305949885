"""`sum_over`: the sum over the points that a nest of loops visits."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from sympy import Basic, Expr, Float, Range, S, Symbol, Tuple
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from .._functions.progression import as_decimals, scalar
from .._functions.rings import generators
from .._kernel.budget import OutOfRoom
from .._kernel.polynomials import ONE, Term
from .._kernel.terms import if_nonnegative
from .._regions.elimination import Elimination, NotAffine, Unbounded
from .._regions.guards import Region
from .._regions.notation import Notation
from .._regions.polyhedra import opposite
from .._regions.quotients import is_whole
from .._size_limits import LimitError, within_budget
from .._solvers.regions import constraints_for, over_regions
from .._text import brief, described
from .._translation.conditions import conjuncts
from .._translation.trees import Untranslatable
from .floats import rounded_like
from .integer_forms import as_count, on_integers
from .nests import AllNests, closed_form


def sum_over(f: Any, *ranges: Any, where: Boolean | bool = True) -> Expr:
    """Sum f over the integer points of a region, as loops would visit them.

    A range is ``(i, first, last)``, ``(i, Range(...))`` or a bare index that ``where`` bounds.
    Their order does not matter, and one that runs backwards is empty. Limits and conditions are
    affine, with ``Min``, ``Max``, ``Abs``, ``floor``, ``ceiling`` and ``Mod``. Their other symbols
    are integers of either sign, unless they are declared otherwise: a real one stays real.

    >>> from sympy.abc import i, j, n
    >>> from sympy_faulhaber import sum_over
    >>> sum_over(1, (i, 1, n), (j, 2*i, n))
    Piecewise((floor(n**2/4), n >= 2), (0, True))
    """
    weight, loops = scalar("the summand", f), [_checked(each) for each in ranges]
    conditions = conjuncts(where, Tuple(weight, *loops))
    loops.sort(key=lambda each: each[0].name)
    indices = [each[0] for each in loops]
    if not loops or len(set(indices)) < len(indices):
        raise ValueError(f"sum_over needs one range for each index, not {brief(Tuple(*indices))}")
    for i, *ends in loops:
        _require_own_range(i, ends)
    return within_budget("this sum", partial(_over_region, weight, loops, conditions))


def _over_region(weight: Expr, loops: list[tuple[Basic, ...]], conditions: list[Basic]) -> Expr:
    indices = [each[0] for each in loops]
    symbols = Tuple(*conditions, *[x for each in loops for x in each]).free_symbols
    notation = Notation(indices, [x for x in symbols if not x.is_extended_real])
    try:
        term = notation.term(closed_form(as_decimals(weight), strict=True))
        rows = [row for each in loops for row in _range(each, notation)]
        rows += [row for each in conditions for row in _condition(as_decimals(each), notation)]
        variables = tuple(k.generators[0] for k in notation.indices.values())
        rows += [row for i, *ends in loops if not ends for row in _declared(i, notation)]
        region = Region(term, tuple(rows), variables)
        for i in (i for i, *ends in loops if ends and _declared(i, notation)):
            _require_declared_sign(i, region, notation)
        result = over_regions(notation, [region], AllNests().one_range, tidy=True)
        result = on_integers(rounded_like(weight, result))
        return as_count(result) if is_whole(term) and not weight.has(Float) else result
    except Unbounded as error:
        name = brief(notation.symbols[error.index])
        raise ValueError(f"nothing bounds {name}, and the sum is not known to converge") from None
    except NotAffine as error:
        names = " and ".join(
            brief(x) for x in indices if x in notation.write(error.row).free_symbols
        )
        raise ValueError(
            f"a limit or a condition is not affine in {names or 'the indices'}, as it leads to "
            f"{brief(notation.write(error.row))} >= 0; a symbol may multiply or divide just one "
            "index, and must be declared a positive integer"
        ) from None
    except Untranslatable as error:
        raise ValueError(f"cannot sum {brief(weight)} over this region: {error}") from None
    except OutOfRoom as error:
        raise LimitError(f"the sum is too large: {error}") from None


def _checked(loop: object) -> tuple[Basic, ...]:
    index, *ends = loop if isinstance(loop, tuple | list | Tuple) and loop else (loop,)
    if not isinstance(index, Symbol):
        raise TypeError(f"the index of a range must be a symbol, not {described(index)}")
    if len(ends) == 1 and isinstance(ends[0], Range | range):
        (steps,) = ends
        return index, Range(steps.start, steps.stop, steps.step) if isinstance(
            steps, range
        ) else steps
    if len(ends) not in (0, 2):
        raise ValueError(
            f"a range is (i, first, last), (i, Range(first, stop, step)) or i, not {brief(loop)}"
        )
    subject = f"a limit of {brief(index)}"
    return index, *[as_decimals(scalar(subject, end)) for end in ends]


def _require_own_range(i: Symbol, ends: Sequence[Basic]) -> None:
    if any(i in end.free_symbols for end in ends):
        raise ValueError(f"the range of {brief(i)} holds {brief(i)} itself")
    for end in ends[0].args[:1] if len(ends) == 1 else ends:
        is_plain = all(x.is_Symbol and x.is_extended_real for x in generators(end))
        if not is_plain and (end is S.NaN or end.is_extended_real is False):
            raise ValueError(f"the limit {brief(end)} of {brief(i)} is no real number")


def _declared(i: Symbol, notation: Notation) -> list[Term]:
    """The constraints that the declared sign of an index stands for."""
    k = notation.indices[i]
    signs = [(i.is_nonnegative, k), (i.is_nonpositive, -k)]
    return [row - int(i.is_zero is False) for is_declared, row in signs if is_declared]


def _require_declared_sign(i: Symbol, region: Region, notation: Notation) -> None:
    """SymPy has acted on the sign already: to it, i > 0 is true for a positive i.

    A parameter with no sign of its own is taken to be positive for this, as a size is.
    """
    sizes = [
        k - int(not x.is_nonnegative or bool(x.is_positive))
        for x, k in notation.variables.items()
        if x not in notation.indices and is_whole(k) and not x.is_nonpositive
    ]
    for row in _declared(i, notation):
        outside = region.where(opposite(row), *sizes)._replace(weight=ONE)
        try:
            is_met = any(Elimination(notation, AllNests().one_range, ()).pieces(outside))
        except Unbounded:
            is_met = True
        if is_met:
            kinds = ("positive", "negative", "nonnegative", "nonpositive")
            kind = next(x for x in kinds if getattr(i, f"is_{x}"))
            raise ValueError(
                f"{brief(i)} is declared {kind}, but its range holds values that are not; "
                "declare no sign for an index"
            )


def _range(loop: Sequence[Basic], notation: Notation) -> list[Term]:
    i, *ends = loop
    if len(ends) != 1:
        return (
            [*constraints_for(ends[0], i, notation), *constraints_for(i, ends[1], notation)]
            if ends
            else []
        )
    start, stop, step = ends[0].args
    if not (step.is_positive or step.is_negative):
        raise ValueError(
            f"the step {brief(step)} of {brief(i)} must be declared positive or negative"
        )
    if start.is_infinite:
        start, stop, step = stop - step, start, -step
    rows = (
        constraints_for(i, stop - 1, notation)
        if step.is_positive
        else constraints_for(stop + 1, i, notation)
    )
    if abs(step) == 1:
        return [
            *rows,
            *(
                constraints_for(start, i, notation)
                if step == 1
                else constraints_for(i, start, notation)
            ),
        ]
    count = notation.new_index(i.name)
    offset = notation.term(i - start) - notation.term(step) * count
    return [*rows, count, offset, -offset]


def _condition(condition: Basic, notation: Notation) -> list[Term]:
    is_order = isinstance(condition, Relational) and condition.rel_op in ("<=", ">=", "<", ">")
    if is_order and not any(side.is_infinite for side in condition.args):
        rows = constraints_for(condition.lts, condition.gts, notation)
        if "=" in condition.rel_op:
            return rows
        return [
            x * x.denominator - 1 if is_whole(x * x.denominator) else if_nonnegative(-x, -1, 0)
            for x in rows
        ]
    return [notation.term(condition) - 1]

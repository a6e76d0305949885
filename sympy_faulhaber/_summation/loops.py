"""`sum_over`: the sum over the points that a nest of loops visits."""

from collections.abc import Sequence
from typing import Any

from sympy import Basic, Expr, Range, S, Symbol, Tuple
from sympy.core.relational import Relational
from sympy.logic.boolalg import Boolean

from .._functions.progression import exact, scalar
from .._functions.rings import generators
from .._kernel.budget import OutOfRoom
from .._kernel.polynomials import Term
from .._kernel.terms import if_nonnegative
from .._limits import LimitError
from .._regions.elimination import NotAffine, Unbounded
from .._regions.guards import Region
from .._regions.notation import Notation
from .._regions.quotients import is_whole
from .._text import brief, described
from .._translation.conditions import conjuncts
from .._translation.trees import Untranslatable
from .nests import closed_form, one_range
from .regions import at_most, over_regions


def sum_over(f: Any, *ranges: Any, where: Boolean | bool = True) -> Expr:
    """Sum f over the integer points of a region, as loops would visit them.

    A range is ``(i, first, last)``, ``(i, Range(...))`` or a bare index that ``where`` bounds.
    Their order does not matter, and one that runs backwards is empty. Limits and conditions are
    affine, with ``Min``, ``Max``, ``Abs``, ``floor``, ``ceiling`` and ``Mod``. Their other symbols
    are integers of either sign, unless their assumptions say otherwise.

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
    notation = Notation(
        indices, Tuple(*conditions, *[x for each in loops for x in each]).free_symbols
    )
    try:
        term = notation.term(closed_form(exact(weight), strict=True))
        rows = [row for each in loops for row in _range(each, notation)]
        rows += [row for each in conditions for row in _condition(exact(each), notation)]
        variables = tuple(k.generators[0] for k in notation.indices.values())
        return over_regions(notation, [Region(term, tuple(rows), variables)], one_range)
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
    return index, *[exact(scalar(f"a limit of {brief(index)}", end)) for end in ends]


def _require_own_range(i: Symbol, ends: Sequence[Basic]) -> None:
    if any(i in end.free_symbols for end in ends):
        raise ValueError(f"the range of {brief(i)} holds {brief(i)} itself")
    for end in ends[0].args[:1] if len(ends) == 1 else ends:
        is_plain = all(x.is_Symbol and x.is_extended_real for x in generators(end))
        if not is_plain and (end is S.NaN or end.is_extended_real is False):
            raise ValueError(f"the limit {brief(end)} of {brief(i)} is no real number")
    # SymPy has used the assumptions already: to it, Max(i, 0) is i for a positive i.
    if len(ends) == 2 and i.assumptions0.get("nonnegative") and ends[0].is_negative:
        raise ValueError(
            f"{brief(i)} is declared not to be negative, but starts at {brief(ends[0])}"
        )


def _range(loop: Sequence[Basic], notation: Notation) -> list[Term]:
    i, *ends = loop
    if len(ends) != 1:
        return [*at_most(ends[0], i, notation), *at_most(i, ends[1], notation)] if ends else []
    start, stop, step = ends[0].args
    if not (step.is_positive or step.is_negative):
        raise ValueError(
            f"the step {brief(step)} of {brief(i)} must be declared positive or negative"
        )
    if start.is_infinite:
        start, stop, step = stop - step, start, -step
    rows = at_most(i, stop - 1, notation) if step.is_positive else at_most(stop + 1, i, notation)
    if abs(step) == 1:
        return [*rows, *(at_most(start, i, notation) if step == 1 else at_most(i, start, notation))]
    count = notation.new_index(i.name)
    offset = notation.term(i - start) - notation.term(step) * count
    return [*rows, count, offset, -offset]


def _condition(condition: Basic, notation: Notation) -> list[Term]:
    if isinstance(condition, Relational) and condition.rel_op in ("<=", ">=", "<", ">"):
        rows = at_most(condition.lts, condition.gts, notation)
        if "=" in condition.rel_op:
            return rows
        return [
            x * x.denominator - 1 if is_whole(x * x.denominator) else if_nonnegative(-x, -1, 0)
            for x in rows
        ]
    return [notation.term(condition) - 1]

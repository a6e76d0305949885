"""The argument ``where``, checked."""

from sympy import And, Basic, Implies, Not, Or, S, Xor
from sympy.core.relational import Relational

from .._functions.congruent import Congruent
from .._text import brief, described


def conjuncts(where: object, subject: Basic) -> list[Basic]:
    """The parts that ``&`` joins in a condition on the symbols of the subject."""
    if where is False:
        raise ValueError("where is False, so no point is left; write Eq(a, b) for a == b")
    if where is True:
        return []
    condition = _plain(where)
    names = {str(x) for x in subject.free_symbols}
    for x in condition.free_symbols - subject.free_symbols:
        if str(x) in names:
            raise ValueError(f"where has another symbol {brief(x)}, with other assumptions")
    return [part for part in And.make_args(condition) if part is not S.true]


def _plain(condition: object) -> Basic:
    """The condition in comparisons, And, Or and Not."""
    if isinstance(condition, Implies | Xor):
        return _plain(condition.to_nnf(simplify=False))
    if isinstance(condition, And | Or | Not):
        return condition.func(*map(_plain, condition.args))
    if isinstance(condition, Relational | Congruent) or condition is S.true or condition is S.false:
        return condition
    raise TypeError(
        f"where must be comparisons such as n >= 1, joined by & and |, not {described(condition)}"
    )

"""From the cases of a sum to one flat `Piecewise`."""

from collections.abc import Callable, Iterator, Sequence

from sympy import And, Basic, Expr, Or, Piecewise

from .._algebra.branches import IFS, condition
from .._algebra.factors import closed_atoms
from .._kernel.facts import nonnegative, zero
from .._kernel.polynomials import Head, Term
from .._kernel.terms import replace
from .._sympy_internals import conjunction
from .._translation.expressions import Expressions
from .chambers import Chamber
from .polyhedra import Cell, equations, implies

_MOST_CHOICES = 5


def as_piecewise(
    cases: Sequence[Chamber], given: Cell, write: Expressions, tidy: Callable[[Expr], Expr] | None
) -> Expr:
    """The expression for the cases."""
    branches: list[tuple[Expr, Basic]] = []
    for case in cases:
        where, *others = (_conjunction(cell, given, write) for cell in case.cells)
        where = Or(where, *others) if others else where
        for value, tests in _flattened(case.value, write, _MOST_CHOICES):
            is_plain = not any(atom.head is Head.UNKNOWN for atom in value.atoms)
            formula = write(value) if is_plain or not tidy else tidy(write(value))
            branches.append((formula, And(where, *tests) if tests else where))
    while len(branches) > 1 and branches[-2][0] == branches[-1][0]:
        del branches[-2]
    return branches[0][0] if len(branches) == 1 else Piecewise(*branches, evaluate=False)


def _conjunction(cell: Cell, given: Cell, write: Expressions) -> Basic:
    tight = [*equations(cell), *[row for row in cell if given and implies((row, *given), -row)]]
    facts = [zero(max(row, -row)) if row in tight else nonnegative(row) for row in cell]
    return conjunction({write.relation(fact): None for fact in facts})


def _flattened(value: Term, write: Expressions, room: int) -> Iterator[tuple[Term, list[Basic]]]:
    """The branches of the `if`s on other parameters. Each holds unless an earlier one does."""
    choices = [atom for atom in sorted(value.generators) if atom.head in IFS]
    choice = next((x for x in choices if not closed_atoms(x.args[0], *IFS)), None)
    if choice is None or not room:
        yield value, []
        return
    for position, tests in ((1, [write.relation(condition(choice))]), (2, [])):
        branch = value
        while present := [
            x for x in closed_atoms(branch, *IFS) if condition(x) == condition(choice)
        ]:
            branch = replace(branch, {present[0]: present[0].args[position]})
        for inner, more in _flattened(branch, write, room - 1):
            yield inner, [*tests, *more]

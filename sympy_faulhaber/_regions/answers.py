"""From the cases of a sum to one flat `Piecewise`."""

from collections.abc import Callable, Sequence

from sympy import And, Basic, Expr, Or, Piecewise

from .._algebra.factors import closed_atoms
from .._algebra.ifs import condition
from .._context.environment import Environment
from .._context.splits import Ways, both_ways, branches
from .._kernel.facts import Fact, nonnegative, zero
from .._kernel.polynomials import IFS, Head, Term
from .._sympy_internals import conjunction
from .._theories.context import Context
from .._translation.expressions import Expressions
from .chambers import Chamber
from .polyhedra import Cell, equations, implies

_MOST_CHOICES = 5


def as_piecewise(
    cases: Sequence[Chamber], given: Cell, write: Expressions, tidy: Callable[[Expr], Expr] | None
) -> Expr:
    """The expression for the cases."""
    pairs: list[tuple[Expr, Basic]] = []
    for case in cases:
        where, *others = (_conjunction(cell, given, write) for cell in case.cells)
        where = Or(where, *others) if others else where
        passed: set[tuple[Fact, ...]] = set()  # each branch holds unless an earlier one does
        for facts, _, value in branches(Environment(), case.value, _choices):
            tests = [
                write.relation(x)
                for i, x in enumerate(facts)
                if (*facts[:i], x.negation) not in passed
            ]
            passed.update(tuple(facts[: i + 1]) for i in range(len(facts)))
            is_plain = not any(atom.head is Head.UNKNOWN for atom in value.atoms)
            formula = write(value) if is_plain or not tidy else tidy(write(value))
            pairs.append((formula, And(where, *tests) if tests else where))
    while len(pairs) > 1 and pairs[-2][0] == pairs[-1][0]:
        del pairs[-2]
    return pairs[0][0] if len(pairs) == 1 else Piecewise(*pairs, evaluate=False)


def _conjunction(cell: Cell, given: Cell, write: Expressions) -> Basic:
    tight = [*equations(cell), *[row for row in cell if given and implies((row, *given), -row)]]
    facts = [zero(max(row, -row)) if row in tight else nonnegative(row) for row in cell]
    return conjunction({write.relation(fact): None for fact in facts})


def _choices(context: Context, value: Term) -> Ways | None:
    """The first `if` on other parameters."""
    choices = [x for x in sorted(value.generators) if x.head in IFS]
    tests = [condition(x) for x in choices if not closed_atoms(x.args[0], *IFS)]
    return both_ways(context, value, tests) if len(context.assumed) < _MOST_CHOICES else None

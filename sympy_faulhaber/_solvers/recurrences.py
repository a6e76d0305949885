"""Guesses at the closed form of a sequence that equations define."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from .._algebra.equations import at
from .._algebra.factors import by_monomials, closed_atoms, factors, linear
from .._algebra.ratios import product
from .._kernel.facts import Fact, nonnegative, nonzero, zero
from .._kernel.polynomials import IFS, ONE, ZERO, Atom, Head, Term, as_term, total
from .._kernel.recursion import DEFINED
from .._kernel.terms import inv, replace, variable
from .._telescoping.constant_coefficients import Roots
from .._telescoping.forms import Foreign, as_rational_function
from .._telescoping.linear_systems import dependence
from .._telescoping.operators import Recurrence, integer_roots
from .._telescoping.shift_relations import FAR_INSIDE, columns, general_step, in_one_basis
from .._theories.context import Absurd, Context
from .._theories.sequences import definitions_in, order, own_calls
from .._theories.sums import outer_sums
from .first_values import InnerSums, Solver
from .halving import by_levels
from .hypergeometric import closed_sums

_MORE_ORDERS = 4
_LATEST_START = 40


class Solved(NamedTuple):
    """A formula from a start on, where the parameters meet these tests."""

    formula: Term
    start: int
    tests: tuple[Fact, ...] = ()


class Linear(NamedTuple):
    """From the start on, the operator takes a sequence to the excess, and is regular."""

    operator: Recurrence
    excess: Term
    start: int


_Generic = tuple[Solved, list[Term]]
"""A solution, and terms in the parameters at whose zeros it may fail."""


class _NoSequence(Foreign):
    """With these parameters, the equations do not give even the first values that are needed."""


def linear_recurrence(context: Context, call: Atom) -> Linear:
    """One for this sequence alone, with no sum over its history. It may raise `Foreign`.

    Enough of its values are written by the same few values and sums, which are then eliminated.
    """
    definition, (n,) = DEFINED[call.name], call.args[0].generators
    step, lag = general_step(definition), order(definition) or 1
    others = [DEFINED[x] for y in (definition, *definitions_in(step)) for x in y.system]
    start, has_history = (
        max(x.member.start for x in others),
        any(map(definitions_in, [x.term for x in outer_sums(step)])),
    )
    far = context.assuming(nonnegative(n.term - start - FAR_INSIDE))
    value = definition.at(step, call.args) if has_history else call.term
    is_plain = {*others} == {definition} and not (
        has_history or isinstance(definition.member.label, str)
    )
    for count in range(lag + 1, lag + 2 + _MORE_ORDERS * (not is_plain)):
        values = in_one_basis(far, [at(value, n, n.term + j) for j in range(count)])
        rests = [
            by_monomials(x, [y for y in x.generators if definitions_in(y.term)]).get((), ZERO)
            for x in values
        ]
        found = None
        with suppress(Foreign):
            found = dependence(columns([x - y for x, y in zip(values, rests)], [n], None))
        if found:
            excess = far.normal(total(c * x for c, x in zip(found, rests)))
            while not found[0]:
                found, excess = [at(c, n, n.term - 1) for c in found[1:]], at(excess, n, n.term - 1)
                lag -= 1
            poles = [x.args[0] for x in closed_atoms(excess, Head.INV, Head.LOG)]
            singular = [x + 1 for y in (found[0], found[-1], *poles) for x in integer_roots(y, n)]
            (m,) = definition.variables[0].generators
            tests = [x.args[0] for x in closed_atoms(definition.body, *IFS, Head.ABS)]
            own = closed_atoms(definition.at(step, call.args), Head.POW, Head.IF_ZERO)
            zeros = [x.args[x.head is Head.POW] for x in own if x.args[2:] or not x.args[0]]
            singular += [x + (not found[1:]) for y in zeros for x in integer_roots(y, n)]
            singular += [x for y in tests for x in integer_roots(y, m) if x > start]
            return Linear(
                Recurrence(found), excess, max([start - lag if is_plain else start + 1, *singular])
            )
    before = at(call.term, n, n.term - 1).generators[0]
    parts = linear(far.normal(definition.at(step, call.args)), before) if is_plain else None
    if not parts or definitions_in(parts[0] + parts[1]):
        raise Foreign
    factor, excess = (at(x, n, n.term + 1) for x in parts)
    return Linear(Recurrence([-factor, ONE]), excess, start - 1)


def _riccati(context: Context, call: Atom) -> _Generic:
    """If each value is (a x + b)/(c x + d) at the last, it is a quotient of linear sequences."""
    definition, (n,), x = DEFINED[call.name], call.args[0].generators, variable(Head.COMPLEX)
    step = context.normal(definition.at(general_step(definition), call.args))
    ratio = as_rational_function(replace(step, {at(call.term, n, n.term - 1).generators[0]: x}))
    top, bottom = (linear(y, x.generators[0]) for y in (ratio.numerator, product(ratio.poles)))
    if not (top and bottom) or any(n in y.atoms for y in (*top, *bottom)):
        raise Foreign
    start, (a, b), (c, d) = definition.member.start - 1, top, bottom
    first, later = (
        context.normal(at(call.term, n, start)),
        context.assuming(nonnegative(n.term - start)),
    )
    solver, operator = (
        Solver(closed_sums, later, n, as_term(start), {}),
        Recurrence([a * d - b * c, -a - d, ONE]),
    )
    p, q = (
        solver.solution(operator, ZERO, y) for y in ([first, a * first + b], [ONE, c * first + d])
    )
    if p is None or q is None:
        raise Foreign
    return Solved(later.normal(p * inv(q)), start), _poles(p + variable(Head.REAL) * q, n)


def _linear(context: Context, call: Atom, roots: Roots, close: InnerSums) -> _Generic:
    (n,), definition = call.args[0].generators, DEFINED[call.name]
    operator, excess, start = linear_recurrence(context, call)
    if start - definition.member.low > _LATEST_START:
        raise Foreign
    for i in range(definition.member.start, start + operator.order):
        flaws = [definition.at(x, (as_term(i), *call.args[1:])) for x, _ in definition.flaws]
        if any(context.normal(x).number for x in flaws):
            raise _NoSequence
    values = [context.normal(at(call.term, n, start + j)) for j in range(operator.order)]
    ends = [x for j in (0, -1) for x in factors(operator.coefficients[j]) if n not in x.atoms]
    general = context.assuming(nonnegative(n.term - start), *map(nonzero, ends))
    formula = Solver(close, general, n, as_term(start), roots).solution(operator, excess, values)
    if formula is None:
        raise Foreign
    formula = general.normal(formula)
    powers = [x.args for x in formula.atoms if x.head is Head.POW]
    poles = _poles(formula, n) + [x for x, e in powers if e.reach and not x.reach and x in ends]
    if any(y.head is Head.POW for x in closed_atoms(formula, Head.POW) for y in x.args[0].atoms):
        poles += ends  # where a characteristic root is 0
    return Solved(formula, start), poles


def _poles(formula: Term, n: Atom) -> list[Term]:
    divisors = [x.args[0] for x in closed_atoms(formula, Head.INV)]
    return [y for x in divisors for y in factors(x) if n not in y.atoms]


def solutions(
    context: Context, call: Atom, roots: Roots, close: InnerSums = closed_sums
) -> Iterator[Solved]:
    """For a value at a variable index: the special cases first. It may raise `Foreign`."""
    definition = DEFINED[call.name]
    if order(definition) is None:
        yield Solved(*by_levels(context, call))
        return
    inverses = [x for x in general_step(definition).generators if x.head is Head.INV]
    if any(own_calls(definition, x.term) for x in inverses):
        generic, poles = _riccati(context, call)
    else:
        generic, poles = _linear(context, call, roots, close)
    for pole in (x for x in dict.fromkeys(poles) if not context.holds(nonzero(x))):
        with suppress(Absurd, _NoSequence):
            if context.holds(zero(pole)):
                raise Foreign
            special = context.assuming(zero(pole))
            there = Atom(call.head, tuple(map(special.normal, call.args)), call.name)
            yield from (
                x._replace(tests=(zero(pole), *x.tests))
                for x in solutions(special, there, roots, close)
            )
        context = context.assuming(nonzero(pole))
    yield generic

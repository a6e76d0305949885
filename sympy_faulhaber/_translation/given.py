"""From the equations that a user gives to the kernel's definitions.

Each is solved for the latest value in it. A recurrence holds above the first values, and from
where it needs nothing below the first of them. A first value that is left out is unknown.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from typing import Any, NamedTuple

from sympy import (
    Basic,
    Dummy,
    Expr,
    Indexed,
    Integer,
    Piecewise,
    S,
    Sum,
    Symbol,
    Tuple,
    ordered,
    preorder_traversal,
)
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from .._kernel.polynomials import ZERO, Head, Term, as_term
from .._kernel.recursion import Equation, IllDefined, Member, define
from .._kernel.statements import Tree, statement
from .._kernel.terms import variable
from .._text import brief
from .symbols import plain_symbols
from .trees import Dictionary, Node, evaluated

_PLACEHOLDERS = 10**6  # above the numbers of the unknown functions
_MOST_FIRST_VALUES = 60
_FAR = 10**9


class Label(NamedTuple):
    """What the user calls a sequence, and how many arguments it has in that notation."""

    function: Any
    arity: int

    def at(self, *args: Expr) -> Expr:
        args = args[: self.arity]
        return self.function(*args) if isinstance(self.function, type) else self.function[args]


class GivenEquation(NamedTuple):
    """An equation, with the value that it gives and the symbol of its index, if it has one."""

    node: Node
    target: Expr
    n: Symbol | None
    calls: Sequence[Expr]


def function_of(call: Expr) -> Any:
    return call.base if isinstance(call, Indexed) else call.func


def arguments_of(call: Expr) -> tuple[Expr, ...]:
    return tuple(call.indices if isinstance(call, Indexed) else call.args)


def calls_in(expr: Basic) -> list[Expr]:
    """The values of a user's own functions in an expression."""
    found = (x for x in preorder_traversal(expr) if isinstance(x, AppliedUndef | Indexed))
    return [x for x in dict.fromkeys(found) if arguments_of(x)]


def rule_of(node: Node, function: Any = None) -> GivenEquation:
    """It is for that function, or that on its left side, or else that with the highest index."""
    equation = evaluated(node)
    if equation in (S.true, S.false):
        raise ValueError(
            f"SymPy turned a given equation into {equation} as it built it, so it defines nothing"
        )
    left = evaluated(node.args[0])
    calls = every = calls_in(equation)
    if equation.has(Sum):
        calls = [x for x in calls_in(Tuple(*equation.args).as_dummy()) if x in every]
    function = function or (function_of(left) if left in calls else None)
    calls = [x for x in calls if function in (None, function_of(x))]
    calls.sort(key=lambda x: (_far_out(x), x == left))
    if not calls:
        raise ValueError(
            f"the given equation {brief(equation)} gives no value of a sequence outside a sum"
        )
    index, *others = arguments_of(target := calls[-1])
    n = next(iter(index.free_symbols), None)
    if (
        index.free_symbols - {n}
        or not all(x.is_Symbol for x in others)
        or len({n, *others}) <= len(others)
    ):
        raise ValueError(
            f"{brief(target)} cannot be defined: its index must be a number or be in one symbol, "
            "and any further arguments must be other symbols"
        )
    return GivenEquation(node, target, n, every)


def has_its_own_base(rule: GivenEquation) -> bool:
    """Whether it is a choice by the size of its index, with a branch that needs no other value."""
    branches = [x for choice in evaluated(rule.node).atoms(Piecewise) for x in choice.args]
    tests = [x for _, test in branches for x in test.atoms(Relational)]
    is_by_size = any(x.free_symbols == {rule.n} and (x.lhs - x.rhs).is_polynomial() for x in tests)
    return is_by_size and any(not calls_in(x) for x, _ in branches)


def _far_out(call: Expr) -> Expr:
    index = arguments_of(call)[0]
    value = index.xreplace(dict.fromkeys(index.free_symbols, Integer(_FAR)))
    return value if value.is_Rational else S.Zero


def enter(dictionary: Dictionary, rules: Sequence[GivenEquation], claim: Iterable[Node]) -> None:
    """Define the sequences in a dictionary that is prepared for the claim.

    It raises a `ValueError` where the form of the equations shows that they define none.
    """
    systems: dict[Any, list[GivenEquation]] = defaultdict(list)
    for rule in rules:
        systems[function_of(rule.target)].append(rule)
    for call in calls_in(Tuple(*map(evaluated, claim))):
        if function_of(call) in systems:
            dictionary.integers |= plain_symbols(arguments_of(call)[0])
    needs = {
        f: {function_of(x) for y in own for x in y.calls} & {*systems} for f, own in systems.items()
    }
    for f in systems:  # all that each rests on, by Warshall's algorithm
        needs = {g: x | needs[f] if f in x else x for g, x in needs.items()}
    for f in sorted(systems, key=lambda f: len(needs[f] | {f})):
        if f not in dictionary.sequences:
            system = {
                g: x for g, x in systems.items() if g == f or (g in needs[f] and f in needs[g])
            }
            try:
                _enter_system(dictionary, system, [x for g in needs[f] | {f} for x in systems[g]])
            except IllDefined as error:
                label, index, cause = error.args
                place = system[label.function][0].target if index.generators else None
                raise ill_defined(label, index.number if place is None else place, cause) from None


def ill_defined(label: Label, index: Any, cause: str) -> ValueError:
    value = index if isinstance(index, Expr) else label.at(S(index), *[Symbol("...")] * label.arity)
    return ValueError(f"the given equations do not define {brief(value)}: {cause}")


def _own_symbols(rule: GivenEquation) -> set[Symbol]:
    return {x for arg in arguments_of(rule.target) for x in arg.free_symbols}


def _enter_system(
    dictionary: Dictionary, system: dict[Any, list[GivenEquation]], used: list[GivenEquation]
) -> None:
    symbols = {
        x
        for y in used
        for x in evaluated(y.node).free_symbols - _own_symbols(y)
        if type(x) in (Symbol, Dummy)
    }
    symbols -= {x.base.label for y in used for x in y.calls if isinstance(x, Indexed)}
    parameters = tuple(as_term(dictionary.tree(x, {})) for x in ordered(symbols))  # type: ignore[arg-type]
    rules = [x for own in system.values() for x in own]
    others = arguments_of(rules[0].target)[1:]
    for call in (x for y in rules for x in y.calls if function_of(x) in system):
        if len(arguments_of(call)) != 1 + len(others):
            raise ValueError(
                f"{brief(call)} and {brief(rules[0].target)} differ in their number of arguments"
            )
    kinds = [
        Head.INTEGER if x.is_integer else Head.REAL if x.is_real else Head.COMPLEX for x in others
    ]
    variables = [*map(variable, (Head.INTEGER, *kinds))]
    order = _in_order(system)
    for i, f in enumerate(order):
        dictionary.sequences[f] = _PLACEHOLDERS + i, parameters
    members = []
    for i, (f, (low, start)) in enumerate(zip(order, _ranges(system, order))):
        label = Label(f, len(variables))
        if start - low > _MOST_FIRST_VALUES:
            raise IllDefined(
                label, as_term(start), f"it has over {_MOST_FIRST_VALUES:,} first values"
            )
        equations = [_equation(dictionary, x, variables) for x in system[f]]
        for place in map(as_term, range(low, start)):
            if all(x.place != place for x in equations):
                own = Tree(_PLACEHOLDERS + i, (place, *variables[1:], *parameters))
                sides = statement(own, dictionary.free(f, (place, *variables[1:])), [])
                equations.append(Equation(place, sides.lhs - sides.rhs))
        members.append(Member(_PLACEHOLDERS + i, low, start, tuple(equations), label))
    is_real = dictionary.is_ordered and not any(
        evaluated(x.node).has(S.ImaginaryUnit) for x in used
    )
    is_real &= all(x.generators[0].head is not Head.COMPLEX for x in parameters)
    for f, definition in zip(order, define([*variables, *parameters], members, is_real)):
        dictionary.sequences[f] = definition, parameters


def _equation(dictionary: Dictionary, rule: GivenEquation, variables: Sequence[Term]) -> Equation:
    index, *others = arguments_of(rule.target)
    indices = dict(zip((rule.n, *others), variables))
    place = statement(dictionary.tree(index, indices), ZERO, []).lhs
    left, right = (dictionary.tree(x, indices) for x in rule.node.args)
    sides = statement(left, right, [])
    return Equation(place, sides.lhs - sides.rhs, sides.gaps)


def _lags(rule: GivenEquation, system: Iterable[Any]) -> Iterator[tuple[Any, int]]:
    """Each value of the system that lies a fixed number of places before the rule's own."""
    for call in rule.calls:
        lag = arguments_of(rule.target)[0] - arguments_of(call)[0]
        if lag.is_Integer and call != rule.target and function_of(call) in system:
            yield function_of(call), int(lag)


def _in_order(system: dict[Any, list[GivenEquation]]) -> list[Any]:
    """One that another needs at its own index comes first. A circle is the kernel's to find."""
    if len(system) == 1:
        return list(system)
    graph = {
        f: [g for x in own for g, lag in _lags(x, system) if not lag] for f, own in system.items()
    }
    try:
        return list(TopologicalSorter(graph).static_order())
    except CycleError:
        return list(system)


def _ranges(system: dict[Any, list[GivenEquation]], order: Sequence[Any]) -> list[tuple[int, int]]:
    """The lowest index of each, and that from which its recurrence holds."""
    places = {f: [arguments_of(x.target)[0] for x in own] for f, own in system.items()}
    firsts = {f: [int(x) for x in own if x.is_Integer] for f, own in places.items()}
    lowest = min((x for own in firsts.values() for x in own), default=None)
    starts, lows = {}, {f: [*own] for f, own in firsts.items()}
    for f, own in system.items():
        rules = [x for x in own if x.n is not None]
        lags = [pair for x in rules for pair in _lags(x, system)]
        origins = [
            (x.n, int(bool(x.n and x.n.is_positive)), arguments_of(x.target)[0]) for x in rules
        ]
        bounds = [x + 1 for x in firsts[f]]
        if lowest is None:
            bounds += [int(min(index.subs(n, x) for n, x, index in origins))]
        origin = min(x for _, x, _ in origins) if lowest is None else lowest
        reach = [] if any(map(has_its_own_base, rules)) else [origin + lag for _, lag in lags]
        starts[f] = max([*bounds, origin, *reach])
        for place in (x for x in range(min(firsts[f], default=0), starts[f]) if x not in firsts[f]):
            if place < max(firsts[f], default=place):
                raise IllDefined(Label(f, 1), as_term(place), "first values must stand in a row")
        if not rules:
            raise IllDefined(Label(f, 1), as_term(starts[f]), "it has no equation")
        for g, lag in [(f, 0), *(lags if reach else ())]:
            lows[g].append(starts[f] - max(lag, 0))
        if not firsts[f] and any(evaluated(x.node).has(Sum) for x in rules):
            lows[f].append(origin)
    return [(min(lows[f]), starts[f]) for f in order]

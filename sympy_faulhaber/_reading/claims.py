"""Read a claim: its two sides, the kinds of its symbols, and its bounds."""

from collections.abc import Iterator
from typing import NamedTuple

from sympy import Expr, Symbol

from .._limits import at_most
from .._text import brief
from .._translation.trees import Node as Formula
from .._translation.trees import Written, evaluated
from .ambiguities import check_names
from .formulas import COMPARISONS, MOST_DIGITS, Builder
from .grammar import Node, Parser
from .scopes import free_names
from .tokens import ClaimError
from .vocabulary import CALLS, CONSTANTS

_TURNED = {"<=": ">=", "<": ">", "!=": "!="}


class Claim(NamedTuple):
    """Two sides and the bounds after "for", all as they were written."""

    left: Formula
    right: Formula
    bounds: list[Formula]

    @property
    def lhs(self) -> Expr:
        """The left side as SymPy has it."""
        return evaluated(self.left)

    @property
    def rhs(self) -> Expr:
        """The right side as SymPy has it."""
        return evaluated(self.right)


def read_claim(text: str) -> Claim:
    """Read one claim, or raise `ClaimError`."""
    try:
        with at_most(digits=MOST_DIGITS):
            return _claim(text)
    except RecursionError:
        raise ClaimError("nested too deeply", 0) from None


def read_expression(text: str) -> Expr:
    """Read a formula in plain symbols, or raise `ClaimError`."""
    parser = Parser(text, CALLS, CONSTANTS.keys())
    node = parser.sum()
    parser.finish()
    with at_most(digits=MOST_DIGITS):
        scope = {x.text: Symbol(x.text) for x, _ in free_names(node)}
        return evaluated(Builder(len(text)).expression(node, scope))


def _claim(text: str) -> Claim:
    equation, conditions = Parser(text, CALLS, CONSTANTS.keys()).claim()
    if equation.kind == "call" and equation.text.lower() == "eq" and len(equation.children) == 2:
        equation = equation._replace(kind="=")
    if equation.kind != "=":
        raise ClaimError("not a claim, since it is no equation between two sides", equation.offset)
    uses = list(free_names(equation))
    natural = {node.text for node, is_natural in uses if is_natural}
    names = {node.text for node, _ in uses}
    check_names(equation, [node for node, _ in uses])
    bounds = list(_bounds(conditions, names))

    bounded = {name for name, relation, _ in bounds if relation != "!="}
    scope = {name: Symbol(name) for name in names - natural - bounded}
    scope |= {name: Symbol(name, real=True) for name in bounded - natural}
    scope |= {name: Symbol(name, integer=True, nonnegative=True) for name in natural - bounded}
    scope |= {name: Symbol(name, integer=True) for name in natural & bounded}
    builder = Builder(len(text))
    lhs, rhs = (builder.expression(side, scope) for side in equation.children)
    limits: list[Formula] = []
    for x, relation, node in bounds:
        func, value = COMPARISONS[relation], builder.expression(node, scope)
        shown = func(scope[x], evaluated(value), evaluate=False)
        limits.append(Written(func, (scope[x], value), shown))
    return Claim(lhs, rhs, limits)


def _bounds(conditions: list[Node], names: set[str]) -> Iterator[tuple[str, str, Node]]:
    """Each bound as a name, a relation and a value. "n, p >= 1" bounds both."""
    waiting: list[Node] = []
    below: dict[str, set[str]] = {}
    for node in conditions:
        if node.kind == "name" and node is not conditions[-1]:
            waiting.append(node)
            continue
        if node.kind in ("<=", "<") or (node.kind == "!=" and node.children[0].kind != "name"):
            node = node._replace(kind=_TURNED[node.kind], children=node.children[::-1])
        if node.kind not in (">=", ">", "!=") or node.children[0].kind != "name":
            raise ClaimError("a bound must be like 'n >= 1', 'x > 0' or 'x != 1'", node.offset)
        value = node.children[1]
        others = [x for x, _ in free_names(value)]
        for x in [*waiting, node.children[0], *others]:
            if x.text not in names:
                raise ClaimError(f"{brief(x.text)} is no free symbol of the claim", x.offset)
        for x in [*waiting, node.children[0]]:
            if node.kind != "!=":
                if x.text in below:
                    raise ClaimError(f"{brief(x.text)} can have only one lower bound", x.offset)
                lower = {z for y in others for z in (y.text, *below.get(y.text, ()))}
                if x.text in lower:
                    raise ClaimError(f"the bound of {brief(x.text)} depends on itself", x.offset)
                below = {y: old | lower if x.text in old else old for y, old in below.items()}
                below[x.text] = lower
            yield x.text, node.kind, value
        waiting = []

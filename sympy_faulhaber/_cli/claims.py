"""From the tree of a claim to SymPy expressions."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from sympy import (
    Add,
    Basic,
    Expr,
    Integer,
    Mod,
    Mul,
    Piecewise,
    Pow,
    Rational,
    Rel,
    S,
    Sum,
    Symbol,
    Tuple,
    floor,
)

from .._algebra.substitution import build
from .._algebra.sums.limits import is_whole
from .._limits import LimitError, at_most, cause_of, require
from .._proofs.domain import Bound
from .._text import brief, read_digits
from .grammar import COMMA_HINT, Node, Parser
from .tokens import ClaimError
from .vocabulary import CONSTANTS, FUNCTIONS, RELATIONS, SUMS

# The longest number that a claim may hold or make.
_DIGITS = 200_000
_NAMES = {*FUNCTIONS, *SUMS, *RELATIONS, "piecewise"}
_TURNED = {"<=": ">=", "<": ">", "!=": "!="}
_DECIMAL = re.compile(r"([0-9]*)\.?([0-9]*)(?: ?[eEb]([-+−]?)([0-9]+))?")


class Claim(NamedTuple):
    """Two sides, and the bounds after "for"."""

    lhs: Expr
    rhs: Expr
    bounds: list[Bound]


class _Range(NamedTuple):
    name: str
    ends: tuple[Node, ...]
    """The lower and upper limit, and perhaps a step."""
    rounds: bool
    """Whether its system stops at the last whole step, when the upper limit is a fraction."""


def read_claim(text: str) -> Claim:
    """Read one claim, or raise `ClaimError`."""
    try:
        with at_most(digits=_DIGITS):
            return _claim(text)
    except RecursionError:
        raise ClaimError("nested too deeply", 0) from None


def read_expression(text: str) -> Expr:
    """Read a formula in plain symbols, or raise `ClaimError`."""
    parser = Parser(text, _NAMES, CONSTANTS.keys())
    node = parser.sum()
    parser.finish()
    with at_most(digits=_DIGITS):
        return _Builder(len(text)).expression(
            node, {x.text: Symbol(x.text) for x, _ in _names(node)}
        )


def _claim(text: str) -> Claim:
    equation, conditions = Parser(text, _NAMES, CONSTANTS.keys()).claim()
    if equation.kind == "call" and equation.text.lower() == "eq" and len(equation.children) == 2:
        equation = equation._replace(kind="=")
    if equation.kind != "=":
        raise ClaimError("not a claim, since it is no equation between two sides", equation.offset)
    uses = list(_names(equation))
    natural = {node.text for node, is_natural in uses if is_natural}
    names = {node.text for node, _ in uses}
    _check_run_together(uses, names | set(_indices(equation)))
    bounds = list(_bounds(conditions, names))

    bounded = {name for name, relation, _ in bounds if relation != "!="}
    scope = {name: Symbol(name) for name in names - natural}
    scope |= {name: Symbol(name, integer=True, nonnegative=True) for name in natural - bounded}
    scope |= {name: Symbol(name, integer=True) for name in natural & bounded}
    builder = _Builder(len(text))
    lhs, rhs = (builder.expression(side, scope) for side in equation.children)
    return Claim(lhs, rhs, [Bound(scope[x], r, builder.expression(v, scope)) for x, r, v in bounds])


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
        others = [x for x, _ in _names(value)]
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


def _ranges(call: Node) -> tuple[Node, list[_Range]]:
    """The summand and the ranges of a sum in any spelling, the innermost first."""
    first, *rest = call.children
    ranges: list[tuple[Node, ...]]
    rounds = not rest or not (
        rest[0].text == "(" or (rest[0].kind == "=" and call.text.lower() != "add")
    )
    one = Node("number", call.offset, text="1")
    if first.kind == "=" and len(rest) == 2:  # PARI/GP
        index, start = first.children
        summand, ranges = rest[1], [(index, start, rest[0])]
    elif len(rest) == 3 and rest[0].kind == "name":  # Maxima
        summand, ranges = first, [tuple(rest)]
    elif len(rest) == 1 and rest[0].kind == "=" and rest[0].children[1].kind == "..":  # Maple
        summand, ranges = first, [(rest[0].children[0], *rest[0].children[1].children)]
    elif rest and all(
        x.kind == "list" and x.text == "(" and len(x.children) == 3 for x in rest
    ):  # SymPy
        summand, ranges = first, [x.children for x in rest]
    elif rest and all(
        x.kind == "list" and x.text == "{" and 2 <= len(x.children) <= 4 for x in rest
    ):
        lists = [x.children for x in reversed(rest)]  # Mathematica puts the outermost first
        summand, ranges = first, [(x[0], one, x[1]) if len(x) == 2 else x for x in lists]
    else:
        cause = "cannot tell this sum's index and limits; write sum(f, k, a, b)"
        raise ClaimError(f"{cause}, and {COMMA_HINT}" if len(rest) > 3 else cause, call.offset)
    for index, *_ in ranges:
        if index.kind != "name":
            raise ClaimError("the index of a sum must be a name", index.offset)
    return summand, [_Range(index.text, tuple(ends), rounds) for index, *ends in ranges]


def _is_sum(node: Node) -> bool:
    return node.kind == "call" and node.text.lower() in SUMS


def _indices(node: Node) -> Iterator[str]:
    if _is_sum(node):
        yield from (each.name for each in _ranges(node)[1])
    for child in node.children:
        yield from _indices(child)


def _names(
    node: Node, natural: bool = False, bound: frozenset[str] = frozenset()
) -> Iterator[tuple[Node, bool]]:
    """Each use of a free symbol, with whether it stands in a limit or an exponent."""
    if node.kind == "name":
        if node.text not in bound and node.text not in CONSTANTS and node.text != "True":
            yield node, natural
    elif _is_sum(node):
        summand, ranges = _ranges(node)
        for each in reversed(ranges):
            for end in each.ends:
                yield from _names(end, True, bound)
            bound |= {each.name}
        yield from _names(summand, natural, bound)
    else:
        function = FUNCTIONS.get(node.text.lower()) if node.kind == "call" else None
        slots = function.natural if function else (1,) * (node.kind == "^")
        for i, child in enumerate(node.children):
            yield from _names(child, natural or i in slots, bound)


def _check_run_together(uses: list[tuple[Node, bool]], names: set[str]) -> None:
    for node, _ in uses:
        name = node.text
        if name.lower() in _NAMES - {"gamma", "psi", "zeta"}:
            raise ClaimError(
                f"{brief(name)} is a function, and needs brackets",
                node.offset,
            )
        if len(name) > 1 and set(name) <= names:
            raise ClaimError(
                f"ambiguous: {brief(name)} may be one symbol or {'*'.join(name[:9])}", node.offset
            )


class _Builder:
    """Builds expressions, within a budget of digits that grows with the length of the text."""

    def __init__(self, length: int) -> None:
        self.digits_left = 2 * _DIGITS + 4 * length

    def expression(self, node: Node, scope: Mapping[str, Expr]) -> Expr:
        try:
            return self._expression(node, scope)
        except ClaimError:
            raise
        except LimitError as error:
            raise ClaimError(f"too large: {cause_of(error)}", node.offset) from None
        except (ArithmeticError, TypeError, ValueError) as error:  # Mod(n, 0), Max(I, 1)
            raise ClaimError(f"this has no value: {brief(str(error), 80)}", node.offset) from None

    def _expression(self, node: Node, scope: Mapping[str, Expr]) -> Expr:
        kind = node.kind
        if kind == "number":
            return self.counted(_number(node.text))
        if kind == "name" and (node.text in scope or node.text in CONSTANTS):
            return scope[node.text] if node.text in scope else CONSTANTS[node.text]
        if kind == "call":
            return self.counted(self.call(node, scope))
        if (
            kind == "list"
            and all(x.kind in ("number", "*", "+", "-") for x in node.children[1:])
            and node.text == "("
        ):
            raise ClaimError(f"a comma here is ambiguous; {COMMA_HINT}", node.offset)
        if kind not in ("+", "-", "*", "/", "//", "%", "^", "()"):
            what = {"list": "a list; group with ( )", "name": repr(node.text)}.get(kind, repr(kind))
            raise ClaimError(f"expected a formula, but found {what}", node.offset)
        args = [self.expression(child, scope) for child in node.children]
        if kind == "^":
            return self.counted(_power(*args))
        if kind in ("//", "%"):
            return build(Mod, args) if kind == "%" else build(floor, [args[0] / args[1]])
        if kind in ("-", "/"):
            return -args[0] if kind == "-" else 1 / args[0]
        return Mul(*args) if kind == "*" else Add(*args)

    def counted(self, expr: Expr) -> Expr:
        number = expr.as_coeff_Mul(rational=True)[0]
        self.digits_left -= max(abs(number.p), number.q).bit_length() * 3 // 10
        if self.digits_left < 0:
            raise LimitError("the numbers in this claim have too many digits in all")
        return expr

    def call(self, node: Node, scope: Mapping[str, Expr]) -> Expr:
        name = node.text.lower()
        if name in SUMS:
            summand, ranges = _ranges(node)
            return self.sum(summand, ranges, scope)
        if name == "piecewise":
            if not all(x.kind == "list" and len(x.children) == 2 for x in node.children):
                raise ClaimError("write Piecewise((value, condition), ...)", node.offset)
            pairs = [x.children for x in node.children]
            return Piecewise(
                *[(self.expression(e, scope), self.condition(c, scope)) for e, c in pairs]
            )
        if name not in FUNCTIONS:
            raise ClaimError("expected a formula, but found a condition", node.offset)
        function = FUNCTIONS[name]
        if len(node.children) not in function.arities:
            counts = " or ".join(map(str, function.arities))
            raise ClaimError(
                f"{node.text} takes {counts} argument(s), not {len(node.children)}", node.offset
            )
        return function.make(*[self.expression(child, scope) for child in node.children])

    def sum(self, summand: Node, ranges: list[_Range], scope: Mapping[str, Expr]) -> Expr:
        if not ranges:
            return self.expression(summand, scope)
        *inner, (name, ends, rounds) = ranges
        a, b, *step = (self.expression(end, scope) for end in ends)
        k = value = Symbol(name, integer=True)
        if step or not is_whole(a):  # the index that SymPy sees is always an integer
            stride = step[0] if step else S.One
            if k in Tuple(a, stride).free_symbols:
                raise ClaimError(
                    "the start and step of a sum must be free of its index", ends[0].offset
                )
            a, b, value = S.Zero, (b - a) / stride, a + k * stride
        if rounds and not is_whole(b):
            b = build(floor, [b])
        return Sum(self.sum(summand, inner, {**scope, name: value}), (k, a, b))

    def condition(self, node: Node, scope: Mapping[str, Expr]) -> Basic:
        if node.kind == "name" and node.text == "True":
            return S.true
        kind = RELATIONS.get(node.text.lower()) if node.kind == "call" else node.kind
        if kind not in ("=", "!=", "<", "<=", ">", ">=") or len(node.children) != 2:
            raise ClaimError("expected a condition, such as Eq(x, 1), n > 0 or True", node.offset)
        return Rel(
            *[self.expression(x, scope) for x in node.children], "==" if kind == "=" else kind
        )


def _number(text: str) -> Expr:
    """A decimal, exactly."""
    match = _DECIMAL.fullmatch(text)
    assert match is not None
    whole, fraction, sign, exponent = match.groups(default="")
    require("digits", len(text), "the number of digits in a number")
    shift = read_digits(exponent or "0") * (1 if sign in ("", "+") else -1) - len(fraction)
    mantissa = Integer(read_digits(whole + fraction))
    return mantissa * build(Pow, (Integer(10), Integer(shift))) if shift else mantissa


def _power(base: Expr, exponent: Expr) -> Expr:
    """A power. A number's exponent is bounded even if it holds symbols, since those may cancel."""
    for factor in Mul.make_args(base):
        number, inner = factor.as_base_exp()
        if (
            number.is_number
            and number not in (0, 1, -1, S.ImaginaryUnit)
            and not (inner * exponent).is_Rational
        ):
            reach = max((abs(x.p) // x.q for x in (inner * exponent).atoms(Rational)), default=0)
            require("digits", reach, "a number in the exponent of a number")
    return build(Pow, (base, exponent))

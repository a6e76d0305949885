"""From a tree to a SymPy expression, without building anything huge."""

import re
from collections.abc import Mapping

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
from .._limits import LimitError, cause_of, require
from .._text import brief, read_digits
from .grammar import COMMA_HINT, Node
from .scopes import IndexRange, ranges_of
from .tokens import ClaimError
from .vocabulary import CONSTANTS, FUNCTIONS, RELATIONS, SUMS

# The longest number that a claim may hold or make.
MOST_DIGITS = 200_000
_DECIMAL = re.compile(r"([0-9]*)\.?([0-9]*)(?: ?[eEb]([-+−]?)([0-9]+))?")


class Builder:
    """Builds expressions, within a budget of digits that grows with the length of the text."""

    def __init__(self, length: int) -> None:
        self.digits_left = 2 * MOST_DIGITS + 4 * length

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
            return _division(node, *args)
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
            summand, ranges = ranges_of(node)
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

    def sum(self, summand: Node, ranges: list[IndexRange], scope: Mapping[str, Expr]) -> Expr:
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


def _division(node: Node, x: Expr, y: Expr) -> Expr:
    """The quotient or remainder. PARI's remainder is never negative, and Python's can be."""
    if node.kind == "%":
        if y.is_negative or (x.is_Rational and not x.is_Integer):
            cause = "ambiguous: PARI and Python differ on this '%'; write mod(x, y) for Python's"
            raise ClaimError(cause, node.offset)
        return build(Mod, [x, y])
    direction = -1 if node.text == "\\" and y.is_negative else 1
    return direction * build(floor, [x / (direction * y)])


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

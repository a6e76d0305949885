"""From a parsed text to a formula, without building anything huge.

Each node is kept as it was written, for the kernel, beside what SymPy makes of it, for display.
"""

import re
from collections.abc import Mapping

from sympy import (
    Add,
    Eq,
    Expr,
    Ge,
    Gt,
    Integer,
    Le,
    Lt,
    Mod,
    Mul,
    Ne,
    Piecewise,
    Pow,
    Rational,
    S,
    Sum,
    Symbol,
    Tuple,
    floor,
)

from .._limits import LimitError, cause_of, require
from .._substitution import build
from .._summation.limits import is_whole
from .._text import brief, read_digits
from .._translation.trees import Node as Formula
from .._translation.trees import Written, evaluated
from .grammar import COMMA_HINT, Node
from .scopes import IndexRange, ranges_of
from .tokens import ClaimError
from .vocabulary import CONSTANTS, FUNCTIONS, RELATIONS, SUMS, quotient, written

# The longest number that a claim may hold or make.
MOST_DIGITS = 200_000
COMPARISONS = {"=": Eq, "!=": Ne, "<": Lt, "<=": Le, ">": Gt, ">=": Ge}
_DECIMAL = re.compile(r"([0-9]*)\.?([0-9]*)(?: ?[eEb]([-+−]?)([0-9]+))?")


class Builder:
    """Builds expressions, within a budget of digits that grows with the length of the text."""

    def __init__(self, length: int) -> None:
        self.digits_left = 2 * MOST_DIGITS + 4 * length

    def expression(self, node: Node, scope: Mapping[str, Formula]) -> Formula:
        try:
            return self._expression(node, scope)
        except ClaimError:
            raise
        except LimitError as error:
            raise ClaimError(f"too large: {cause_of(error)}", node.offset) from None
        except (ArithmeticError, TypeError, ValueError) as error:  # Mod(n, 0), Max(I, 1)
            raise ClaimError(f"this has no value: {brief(str(error), 80)}", node.offset) from None

    def _expression(self, node: Node, scope: Mapping[str, Formula]) -> Formula:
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
            return _negative(args[0]) if kind == "-" else written(Pow, args[0], S.NegativeOne)
        return written(Mul if kind == "*" else Add, *args)

    def counted(self, expr: Formula) -> Formula:
        number = evaluated(expr).as_coeff_Mul(rational=True)[0]
        self.digits_left -= max(abs(number.p), number.q).bit_length() * 3 // 10
        if self.digits_left < 0:
            raise LimitError("the numbers in this claim have too many digits in all")
        return expr

    def call(self, node: Node, scope: Mapping[str, Formula]) -> Formula:
        name = node.text.lower()
        if name in SUMS:
            summand, ranges = ranges_of(node)
            return self.sum(summand, ranges, scope)
        if name == "piecewise":
            if not all(x.kind == "list" and len(x.children) == 2 for x in node.children):
                raise ClaimError("write Piecewise((value, condition), ...)", node.offset)
            pairs = [x.children for x in node.children]
            branches = [(self.expression(e, scope), self.condition(c, scope)) for e, c in pairs]
            return written(Piecewise, *[written(Tuple, *branch) for branch in branches])
        if name not in FUNCTIONS:
            raise ClaimError("expected a formula, but found a condition", node.offset)
        function = FUNCTIONS[name]
        if len(node.children) not in function.arities:
            counts = " or ".join(map(str, function.arities))
            raise ClaimError(
                f"{node.text} takes {counts} argument(s), not {len(node.children)}", node.offset
            )
        return function.make(*[self.expression(child, scope) for child in node.children])

    def sum(self, summand: Node, ranges: list[IndexRange], scope: Mapping[str, Formula]) -> Formula:
        if not ranges:
            return self.expression(summand, scope)
        *inner, (name, ends, rounds) = ranges
        a, b, *step = (self.expression(end, scope) for end in ends)
        k = Symbol(name, integer=True)
        value: Formula = k
        if step or not is_whole(evaluated(a)):  # the index that SymPy sees is always an integer
            stride = step[0] if step else S.One
            if k in Tuple(evaluated(a), evaluated(stride)).free_symbols:
                raise ClaimError(
                    "the start and step of a sum must be free of its index", ends[0].offset
                )
            value = written(Add, a, written(Mul, k, stride))
            a, b = S.Zero, quotient(written(Add, b, _negative(a)), stride)
        if rounds:
            end = evaluated(b)
            b = Written(floor, (b,), end) if is_whole(end) else written(floor, b)
        body = self.sum(summand, inner, {**scope, name: value})
        return written(Sum, body, written(Tuple, k, a, b))

    def condition(self, node: Node, scope: Mapping[str, Formula]) -> Formula:
        if node.kind == "name" and node.text == "True":
            return S.true
        kind = RELATIONS.get(node.text.lower()) if node.kind == "call" else node.kind
        if kind not in COMPARISONS or len(node.children) != 2:
            raise ClaimError("expected a condition, such as Eq(x, 1), n > 0 or True", node.offset)
        return written(COMPARISONS[kind], *[self.expression(x, scope) for x in node.children])


def _division(node: Node, x: Formula, y: Formula) -> Formula:
    """The quotient or remainder. PARI's remainder is never negative, and Python's can be."""
    if node.kind == "%":
        if evaluated(y).is_negative or (evaluated(x).is_Rational and not evaluated(x).is_Integer):
            cause = "ambiguous: PARI and Python differ on this '%'; write mod(x, y) for Python's"
            raise ClaimError(cause, node.offset)
        return written(Mod, x, y)
    if node.text == "\\" and evaluated(y).is_negative:
        return _negative(written(floor, quotient(x, _negative(y))))
    return written(floor, quotient(x, y))


def _negative(x: Formula) -> Formula:
    return written(Mul, S.NegativeOne, x)


def _number(text: str) -> Expr:
    """A decimal, exactly."""
    match = _DECIMAL.fullmatch(text)
    assert match is not None
    whole, fraction, sign, exponent = match.groups(default="")
    require("digits", len(text), "the number of digits in a number")
    shift = read_digits(exponent or "0") * (1 if sign in ("", "+") else -1) - len(fraction)
    mantissa = Integer(read_digits(whole + fraction))
    return mantissa * build(Pow, (Integer(10), Integer(shift))) if shift else mantissa


def _power(x: Formula, e: Formula) -> Formula:
    """A power. A number's exponent is bounded even if it holds symbols, since those may cancel."""
    exponent = evaluated(e)
    for factor in Mul.make_args(evaluated(x)):
        number, inner = factor.as_base_exp()
        if (
            number.is_number
            and number not in (0, 1, -1, S.ImaginaryUnit)
            and not (inner * exponent).is_Rational
        ):
            reach = max((abs(x.p) // x.q for x in (inner * exponent).atoms(Rational)), default=0)
            require("digits", reach, "a number in the exponent of a number")
    return written(Pow, x, e)

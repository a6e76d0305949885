"""From a parsed text to a formula, without building anything huge.

Each node is kept as it was written, for the kernel, beside what SymPy makes of it, for display.
"""

import re
from collections.abc import Iterator, Mapping, Set
from contextlib import contextmanager
from typing import NamedTuple

from sympy import (
    Add,
    And,
    Eq,
    Expr,
    Function,
    Ge,
    Gt,
    Integer,
    Le,
    Lt,
    Max,
    Mod,
    Mul,
    Ne,
    Or,
    Pow,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    Tuple,
    bernoulli,
    ceiling,
    floor,
)

from ..._identities.linear_forms import line_of
from ..._size_limits import LimitError, cause_of, require
from ..._solvers.index_ranges import is_whole_limit
from ..._substitution import build
from ..._text import brief, read_digits
from ..._translation.trees import Node as Formula
from ..._translation.trees import Written, evaluated
from .conditions import as_a_bound, choices_in, comparison, is_mirrored, of_a_kind
from .meanings import Meanings
from .nodes import Node, walk
from .parser import COMMA_HINT
from .scopes import Binder, IndexRange, binder_of, free_names, is_binder, is_rounding
from .series import coefficient, hypergeometric, last_index
from .systems import MAPLE, OEIS, PARI, SAGE, System
from .tokens import ClaimError
from .vocabulary import (
    CONSTANTS,
    FUNCTIONS,
    HYPERGEOMETRIC,
    LETTERS,
    PRODUCTS,
    PROSE_CALLS,
    TESTS,
    difference,
    divided_by,
    function_named,
    negative,
    piecewise,
    signed_stirling,
    written,
)

# The longest number that a claim may hold or make.
MOST_DIGITS = 200_000
COMPARISONS = {"=": Eq, "!=": Ne, "<": Lt, "<=": Le, ">": Gt, ">=": Ge}
_DECIMAL = re.compile(r"([0-9]*)\.?([0-9]*)(?: ?[eEb]([-+−]?)([0-9]+))?")


Scope = Mapping[str, Formula]
Bounds = tuple[Symbol, Expr | None, Expr | None]


class Outright(NamedTuple):
    """What a line such as "a(n) = ... for n > 0" has defined."""

    parameters: tuple[str, ...]
    body: Node
    conditions: list[Node]
    first_values: dict[int, Node]
    least: int = 0


class Recursive(NamedTuple):
    """The recurrences and first values that define a sequence."""

    arity: int
    equations: list[Node]


class Undefined(NamedTuple):
    """Why the lines that were to define a sequence do not."""

    cause: str


class Listed:
    """A sequence of which only some terms are known."""


Definitions = Mapping[str, Outright | Recursive | Undefined | Listed]


class Builder:
    """Builds formulas in a system's meaning, within a budget of digits that grows with the text.

    ``bounds`` holds the least and the greatest value of symbols and of the enclosing indices.
    ``implied`` collects the conditions that go without saying: that a sequence is defined, and
    that an outermost range does not run backwards, unless it holds one of the ``stated`` symbols.
    """

    def __init__(self, system: System, length: int, definitions: Definitions | None = None) -> None:
        self.digits_left = 2 * MOST_DIGITS + 4 * length
        self.system, self.definitions = system, definitions or {}
        self.meanings = Meanings(system, self.is_nonnegative)
        self.bounds: list[Bounds] = []
        self.stated: Set[Symbol] = set()
        self.implied: list[Formula] = []
        self.has_narrowed = False
        self.wants_terms = False
        """Whether empty sums are left out, as they are by custom in an inequality."""
        self._depth = 0
        self._recursive: list[Recursive] = []
        self._counters: set[Symbol] = set()  # the indices of Maple's add and mul, which are numbers

    def is_nonnegative(self, x: Expr) -> bool:
        """Whether that is plain from the assumptions, or from the value at the bounds."""
        for k, least, most in reversed(self.bounds):
            line = line_of(x, k) if x.has(k) and not x.is_nonnegative else None
            end = (least if line[0] > 0 else most) if line and line[0].is_Rational else None
            x = line[0] * end + line[1] if line and end is not None and end.is_finite else x
        return bool(x.is_nonnegative)

    def expression(self, node: Node, scope: Scope) -> Formula:
        try:
            return self._expression(node, scope)
        except ClaimError:
            raise
        except LimitError as error:
            raise ClaimError(f"too large: {cause_of(error)}", node.offset) from None
        except (ArithmeticError, TypeError, ValueError) as error:  # Mod(n, 0), Max(I, 1)
            raise ClaimError(f"this has no value: {brief(str(error), 80)}", node.offset) from None

    def _expression(self, node: Node, scope: Scope) -> Formula:
        kind = node.kind
        if kind == "number":
            return self.counted(_number(node.text))
        if kind == "name" and (node.text in scope or node.text in CONSTANTS):
            return scope[node.text] if node.text in scope else CONSTANTS[node.text]
        if is_binder(node):
            return self.counted(self.binder(node, binder_of(node), scope))
        if kind == "call":
            return self.counted(self.call(node, scope))
        if kind == "coefficient":
            x = Symbol(node.text.removeprefix("!"))
            with self.inside((x, None, None)):
                f = self.expression(node.children[1], {**scope, x.name: x})
            order = self.expression(node.children[0], scope)
            return coefficient(f, x, order, is_exponential=node.text.startswith("!"))
        if kind == "sequence":
            return self.counted(self.sequence(node, scope))
        if kind in ("floor", "ceiling"):
            return written(
                floor if kind == "floor" else ceiling, self.expression(node.children[0], scope)
            )
        if kind == "opaque":
            return written(Function(node.text), *[self.expression(x, scope) for x in node.children])
        if (
            kind == "list"
            and all(x.kind in ("number", "*", "+", "-") for x in node.children[1:])
            and node.text == "("
        ):
            raise ClaimError(f"a comma here is ambiguous; {COMMA_HINT}", node.offset)
        if kind not in ("+", "-", "*", "/", "//", "%", "mod", "^", "()"):
            what = {
                "list": "a list; group with ( )",
                "name": repr(node.text),
                "..": "dots",
                "about": "a decimal with dots",
            }.get(kind, "a condition")
            raise ClaimError(f"expected a formula, but found {what}", node.offset)
        args = [self.expression(child, scope) for child in node.children]
        if kind == "^":
            _require_small_exponent(*map(evaluated, args))
            return self.counted(self.meanings.power(*args))
        if kind == "//" and node.text == "\\":
            return self.meanings.euclidean_quotient(*args)
        if kind == "//":
            is_field = self.system == SAGE and any(map(_is_fraction, node.children))
            return divided_by(*args) if is_field else written(floor, divided_by(*args))
        if kind in ("%", "mod"):
            is_float = any(map(_is_float, node.children))
            return self.meanings.remainder(kind, *args, is_float=is_float)
        if kind in ("-", "/"):
            return negative(args[0]) if kind == "-" else written(Pow, args[0], S.NegativeOne)
        return written(Mul if kind == "*" else Add, *args)

    def counted(self, expr: Formula) -> Formula:
        number = evaluated(expr).as_coeff_Mul(rational=True)[0]
        self.digits_left -= max(abs(number.p), number.q).bit_length() * 3 // 10
        if self.digits_left < 0:
            raise LimitError("the numbers in this claim have too many digits in all")
        return expr

    def call(self, node: Node, scope: Scope) -> Formula:
        name, function = PROSE_CALLS.get(node.text, node.text.lower()), function_named(node.text)
        if name in ("piecewise", "if", "boole"):
            return piecewise(
                *[
                    (self.expression(x, scope), self.condition(test, scope))
                    for x, test in choices_in(node)
                ]
            )
        if name in HYPERGEOMETRIC:
            return self.hypergeometric(node, scope)
        if function is None:
            raise ClaimError(f"expected a formula, but found {node.text}(...)", node.offset)
        if len(node.children) not in function.arities:
            counts = " or ".join(map(str, function.arities))
            raise ClaimError(
                f"{node.text} takes {counts} argument(s), not {len(node.children)}", node.offset
            )
        if name in ("stirling", "stirling1"):
            return self.stirling(node, scope)
        args = [self.expression(child, scope) for child in node.children]
        if name == "binomial":
            return self.meanings.binomial(*args)
        if name == "zeta" and args[1:]:
            return self.meanings.zeta(*args)
        if name == "bernoulli" and self.system.has_negative_b1 and not args[1:]:
            return written(bernoulli, *args, S.Zero)
        if node.text == "C" and len(node.children) == 1:
            raise ClaimError("C(n) is not defined", node.offset)
        if name == "eulerian" and self.system == OEIS:
            raise ClaimError(
                "ambiguous: its k may start at 0 or 1; write A173018 or A008292", node.offset
            )
        if name == "round" and not (self.system.is_prose or self.system == PARI):
            raise ClaimError(
                "ambiguous: systems round a half differently; write floor(x + 1/2)", node.offset
            )
        if name in ("quotient", "frac") and self.system.name in ("Maxima", "Maple"):
            raise ClaimError(
                f"{self.system.name}'s {name} rounds towards 0; write it with floor", node.offset
            )
        if name == "sign" and self.system == MAPLE:
            if not evaluated(args[0]).free_symbols <= self._counters:
                cause = "Maple's sign of a symbol is that of a coefficient; write signum"
                raise ClaimError(cause, node.offset)
            return piecewise((S.NegativeOne, written(Lt, args[0], S.Zero)), (S.One, S.true))
        if node.text == "Mod":
            self.meanings.touched.append("classes")
        return function.make(*args)

    def hypergeometric(self, node: Node, scope: Scope) -> Formula:
        if [x.kind == "list" for x in node.children] != [True, True, False]:
            raise ClaimError(f"write {node.text}([a, b], [c], z)", node.offset)
        upper, lower = ([self.expression(y, scope) for y in x.children] for x in node.children[:2])
        last = last_index(upper)
        if last is not None and not self.is_nonnegative(evaluated(last)):
            if self._depth:
                raise ClaimError("this series is not seen to end", node.offset)
            self.implied.append(as_a_bound(evaluated(last)))
        return hypergeometric(upper, lower, self.expression(node.children[2], scope), last)

    def stirling(self, node: Node, scope: Scope) -> Formula:
        """With PARI's flag, or with SymPy's keywords."""
        n, k = (self.expression(x, scope) for x in node.children[:2])
        options = ["=".join(y.text for y in x.children or [x]) for x in node.children[2:]]
        if options in ([], ["1"], ["2"]) and (not options or self.system == PARI):
            return self.meanings.stirling(node.text, n, k, *map(int, options))
        if not {*options} <= {"kind=1", "kind=2", "signed=True", "signed=False"}:
            cause = "ambiguous: systems differ on this argument; write stirling1 or stirling2"
            raise ClaimError(cause, node.children[2].offset)
        if "signed=True" in options:
            return signed_stirling(n, k)
        return FUNCTIONS["stirling1" if "kind=1" in options else "stirling2"].make(n, k)

    def given(self, scope: Scope) -> list[Formula]:
        """The equations of the sequences that were met, with the parameters in that scope."""
        found: list[Formula] = []
        self.bounds, self.implied, self._depth = [], [], 1
        for equation in (x for each in self._recursive for x in each.equations):  # it may grow
            terms = [x for x in walk(equation) if x.kind == "sequence"]
            own = {x.text: Symbol(x.text, integer=True) for y in terms for x, _ in free_names(y)}
            plain = {x.text: Symbol(x.text) for x, _ in free_names(equation)}
            sides = [self.expression(x, {**plain, **scope, **own}) for x in equation.children]
            found.append(comparison(Eq, *sides))
        return found

    def sequence(self, node: Node, scope: Scope) -> Formula:
        """A term of a sequence, which starts at 0 unless its definition has a condition."""
        definition = self.definitions.get(node.text)
        if isinstance(definition, Recursive) and definition.arity == len(node.children):
            self._recursive += [definition] * (definition not in self._recursive)
            return written(Function(node.text), *[self.expression(x, scope) for x in node.children])
        if isinstance(definition, Listed):
            return written(Function(node.text), *[self.expression(x, scope) for x in node.children])
        if isinstance(definition, Undefined):
            raise ClaimError(f"{node.text} is not defined: {definition.cause}", node.offset)
        if definition is None and function_named(node.text):
            return self.call(node, scope)
        if not isinstance(definition, Outright) or len(definition.parameters) != len(node.children):
            cause = (
                f"unknown function {node.text!r}; define it by a line such as a(n) = n^2, "
                "or for a product, write *"
            ) + ", and for S(1)/2 just 1/2" * (node.text == "S")
            raise ClaimError(cause, node.offset)
        args = [self.expression(child, scope) for child in node.children]
        inside = {x.text: scope.get(x.text, Symbol(x.text)) for x, _ in free_names(definition.body)}
        inside |= LETTERS | dict(zip(definition.parameters, args))
        try:
            tests = [self.condition(each, inside) for each in definition.conditions]
            body = self.expression(definition.body, inside)
        except ClaimError as error:
            raise ClaimError(f"in the definition of {node.text}: {error}", node.offset) from None
        unbounded = self.stated - {x for x, _, _ in self.bounds}
        places = [
            x
            for x in map(evaluated, args)
            if x.free_symbols.isdisjoint(unbounded) and not is_mirrored(x)
        ]
        tests += [
            as_a_bound(x - definition.least)
            for x in places
            if not self.is_nonnegative(x - definition.least)
        ]
        tests += [
            written(Eq, x, written(floor, x)) for x in args if not is_whole_limit(evaluated(x))
        ]
        firsts = [
            (self.expression(value, {}), written(Eq, args[0], S(place)))
            for place, value in definition.first_values.items()
            if not self.is_nonnegative(evaluated(args[0]) - place - 1)
        ]
        if firsts:
            body = piecewise(*firsts, (body, S.true))
            tests = (
                [written(Or, written(And, *tests), *[test for _, test in firsts])] if tests else []
            )
        if self._depth:
            return piecewise((body, written(And, *tests))) if tests else body
        self.implied += tests
        return body

    def binder(self, node: Node, binder: Binder, scope: Scope) -> Formula:
        func = Product if node.text.lower() in PRODUCTS else Sum
        if not binder.ranges:
            body, tests = (
                self.expression(binder.summand, scope),
                [self.condition(x, scope) for x in binder.guards],
            )
            return (
                piecewise((body, written(And, *tests)), (S(int(func is Product)), S.true))
                if tests
                else body
            )
        *inner, outer = binder.ranges
        k, value, a, b = self.range(outer, binder.rounds, scope)
        spelled, last = binder.is_empty_backwards, evaluated(b)
        is_empty = self.system.is_empty_backwards if spelled is None else spelled
        b = self.forwards(a, b, least=int(node.kind == "⋯")) if is_empty else b
        is_between = is_empty or self.is_nonnegative(last - evaluated(a) + 1)
        (self._counters.add if binder.rounds else self._counters.discard)(k)
        with self.inside((k, evaluated(a), last) if is_between else (k, None, None)):
            body = self.binder(node, binder._replace(ranges=inner), {**scope, outer.name: value})
        return written(func, body, written(Tuple, k, a, b))

    def range(
        self, each: IndexRange, rounds: bool, scope: Scope
    ) -> tuple[Symbol, Formula, Formula, Formula]:
        """An integer index for SymPy, the value that it stands for, and its limits."""
        a, b, *step = (self.expression(end, scope) for end in each.ends)
        taken = {
            x
            for name, formula in scope.items()
            if name != each.name
            for x in evaluated(formula).free_symbols
        }
        k = Symbol(each.name, integer=True)
        while k in taken:
            k = Symbol(f"{k.name}_", integer=True)
        value: Formula = k
        if step or not (is_whole_limit(evaluated(a)) or evaluated(a).is_infinite):
            stride = step[0] if step else S.One
            if k in Tuple(evaluated(a), evaluated(stride)).free_symbols:
                raise ClaimError(
                    "the start and step of a sum must be free of its index", each.ends[0].offset
                )
            value = written(Add, a, written(Mul, k, stride))
            a, b = S.Zero, divided_by(difference(b, a), stride)
        if rounds:
            end = evaluated(b)
            is_real = any(x.is_real and not x.is_integer for x in end.free_symbols)
            b = (
                Written(floor, (b,), end)
                if is_whole_limit(end) and not is_real
                else written(floor, b)
            )
        return k, value, a, b

    def forwards(self, a: Formula, b: Formula, least: int) -> Formula:
        """The upper limit of a range that has no terms where it would run backwards."""
        count = evaluated(b) - evaluated(a) + 1
        least = max(least, int(self.wants_terms and not self._depth))
        if count.has(S.Infinity) or self.is_nonnegative(count - least):
            return b
        if self._depth or not count.free_symbols or not count.free_symbols.isdisjoint(self.stated):
            return b if self.is_nonnegative(count) else written(Max, b, difference(a, S.One))
        self.implied.append(as_a_bound(count - least))
        self.has_narrowed |= not least
        return b

    @contextmanager
    def inside(self, bounds: Bounds) -> Iterator[None]:
        self.bounds.append(bounds)
        self._depth += 1
        try:
            yield
        finally:
            self._depth -= 1
            self.bounds.pop()

    def condition(self, node: Node, scope: Scope) -> Formula:
        if node.kind == "name" and node.text in ("True", "true"):
            return S.true
        kind = TESTS.get(node.text.lower(), "") if node.kind == "call" else node.kind
        if kind in ("()", "&", "|", "chain"):
            return written(
                Or if kind == "|" else And, *[self.condition(x, scope) for x in node.children]
            )
        if kind == "=" and node.children[-1].kind == ".." and node.children[-1].children:
            x, (a, b) = (
                self.expression(node.children[0], scope),
                [self.expression(end, scope) for end in node.children[1].children],
            )
            above = comparison(Ge, x, a)
            return (
                above if evaluated(b) is S.Infinity else written(And, above, comparison(Le, x, b))
            )
        if node.kind == "call" and node.text in ("EvenQ", "OddQ") and len(node.children) == 1:
            return self.condition(node._replace(kind="kind", text=node.text[:-1].lower()), scope)
        if self.system == PARI and kind not in (*COMPARISONS, "kind"):
            return written(Ne, self.expression(node, scope), S.Zero)
        if kind not in (*COMPARISONS, "kind", "divides") or len(node.children) != 2 - (
            kind == "kind"
        ):
            raise ClaimError("expected a condition, such as Eq(x, 1), n > 0 or True", node.offset)
        args = [self.expression(x, scope) for x in node.children]
        try:
            if kind == "divides":
                return comparison(Eq, written(Mod, *args[::-1]), S.Zero)
            return (
                of_a_kind(node, *args) if kind == "kind" else comparison(COMPARISONS[kind], *args)
            )
        except (ArithmeticError, TypeError) as error:
            raise ClaimError(f"this has no value: {brief(str(error), 80)}", node.offset) from None


def _is_fraction(node: Node) -> bool:
    """Whether Sage holds it as a rational, even if it is whole. There ``//`` divides."""
    name = node.text.lower() if node.kind == "call" else ""
    if node.kind == "/" or name.startswith(("harmonic", "bernoulli", "rational")):
        return True
    if node.kind == "^":
        exponent = node.children[1]
        if (exponent.children[0] if exponent.kind == "()" else exponent).kind == "-":
            return True
    return not is_rounding(node) and node.kind != "%" and any(map(_is_fraction, node.children))


def _is_float(node: Node) -> bool:
    """Whether its system holds it as a real number, whose remainder inverts no denominator."""
    if node.kind == "number":
        return not node.text.isdigit()
    return not is_rounding(node) and any(map(_is_float, node.children))


def _number(text: str) -> Expr:
    """A decimal, exactly."""
    match = _DECIMAL.fullmatch(text)
    assert match is not None
    whole, fraction, sign, exponent = match.groups(default="")
    require("digits", len(text), "the number of digits in a number")
    shift = read_digits(exponent or "0") * (1 if sign in ("", "+") else -1) - len(fraction)
    mantissa = Integer(read_digits(whole + fraction))
    return mantissa * build(Pow, (Integer(10), Integer(shift))) if shift else mantissa


def _require_small_exponent(x: Expr, exponent: Expr) -> None:
    """A number's exponent is bounded even if it holds symbols, since those may cancel."""
    for factor in Mul.make_args(x):
        number, inner = factor.as_base_exp()
        if (
            number.is_number
            and number not in (0, 1, -1, S.ImaginaryUnit)
            and not (inner * exponent).is_Rational
        ):
            reach = max((abs(x.p) // x.q for x in (inner * exponent).atoms(Rational)), default=0)
            require("digits", reach, "a number in the exponent of a number")

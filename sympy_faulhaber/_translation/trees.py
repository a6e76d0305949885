"""From SymPy to the kernel. Nodes are only read, so SymPy has no chance to evaluate them."""

from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import sympy
from sympy import Basic, Expr, Float, Indexed, Piecewise, Product, Rational, Sum, Symbol

from .._functions.powersum import APPowerSum, FaulhaberPoly
from .._functions.progression import exact
from .._kernel.definitions import DEFINITIONS
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term
from .._kernel.statements import Statement, Tree, statement
from .._kernel.terms import sort_of, variable
from .._text import brief


class Written(NamedTuple):
    """A node as a text has it, beside the expression that SymPy would make of it."""

    func: type
    args: tuple["Node", ...]
    evaluated: Basic


Node: TypeAlias = Written | Basic


def evaluated(node: Node) -> Basic:
    """A node as SymPy would have it."""
    return node.evaluated if isinstance(node, Written) else node


class Untranslatable(Exception):
    """The kernel has no term for this. The message says why."""


def _class(name: str) -> Any:
    ours = {"FaulhaberPoly": FaulhaberPoly, "APPowerSum": APPowerSum}
    found = ours.get(name) or getattr(sympy, name)
    return found if isinstance(found, type) else type(found)


_NAMES = {_class(name): name for name in (*DEFINITIONS, "And", "Or", "Not") if "/" not in name}
_ARITIES = {"fibonacci": 1, "KroneckerDelta": 2}  # with more arguments these mean something else
_SIGNS = {
    "positive": "StrictGreaterThan",
    "negative": "StrictLessThan",
    "nonnegative": "GreaterThan",
    "nonpositive": "LessThan",
}


class Dictionary:
    """The variable of each symbol, and the number of each function that has no definition."""

    def __init__(self, symbols: Mapping[Atom, Expr] | None = None) -> None:
        self.symbols = dict(symbols or {})
        self.variables = {x: as_term(atom) for atom, x in self.symbols.items()}
        self.functions: list[Any] = []
        self.integers: set[Expr] = set()

    def statement(self, lhs: Node, rhs: Node, *conditions: Node) -> Statement:
        """The claim, over the symbols' assumptions. An undeclared one in a limit is an integer."""
        self.integers |= {x for node in (lhs, rhs) for x in _free(node, only_in_limits=True)}
        left, right, *stated = (self.tree(node, {}) for node in (lhs, rhs, *conditions))
        assumed = [each for x, v in self.variables.items() for each in _assumptions(x, v)]
        return statement(left, right, [*assumed, *stated])

    def meaning(self, expr: Node) -> Statement:
        """That an expression is 0, with no conditions: its left side and gaps are the meaning."""
        return statement(self.tree(expr, {}), ZERO, [])

    def term(self, expr: Node) -> Term:
        """The value of an expression, wherever it has one."""
        return self.meaning(expr).lhs

    def tree(self, node: Node, indices: Mapping[Expr, Term]) -> Tree | Term:
        """The tree of a node, under sums with these indices."""
        if isinstance(node, Rational | Float):
            return _numeral(node)
        if isinstance(node, Symbol):
            return indices[node] if node in indices else self._variable(node)
        if node.func in (Sum, Product):
            return self._binder(node.func.__name__, node.args[0], node.args[1:], indices)
        if node.func is Piecewise:
            parts = [self.tree(part, indices) for pair in node.args for part in pair.args]
            return Tree("Piecewise", tuple(parts))
        name = _NAMES.get(node.func)
        if name is not None and len(node.args) == _ARITIES.get(name, len(node.args)):
            return Tree(name, tuple(self.tree(arg, indices) for arg in node.args))
        if node.func is sympy.ITE:
            test, then, otherwise = (self.tree(arg, indices) for arg in node.args)
            return Tree("Piecewise", (then, test, otherwise, ONE))
        return self.unknown(node, indices)

    def _variable(self, x: Symbol) -> Term:
        if x not in self.variables:
            facts = x.assumptions0
            if not facts["commutative"] or facts.get("finite") is False:
                raise Untranslatable(f"{brief(x)} does not stand for a finite number")
            if facts.get("integer", x in self.integers):
                sort = Head.INTEGER
            else:
                sort = Head.REAL if facts.get("extended_real") else Head.COMPLEX
            self.variables[x] = variable(sort)
            self.symbols[self.variables[x].generators[0]] = x
        return self.variables[x]

    def _binder(
        self, name: str, summand: Node, limits: tuple[Node, ...], indices: Mapping[Expr, Term]
    ) -> Tree | Term:
        if not limits:
            return self.tree(summand, indices)
        (index, *ends), k = limits[-1].args, variable(Head.INTEGER)
        if not isinstance(index, Symbol):
            raise Untranslatable("the index of a sum is not a plain symbol")
        body = self._binder(name, summand, limits[:-1], {**indices, index: k})
        first, last = map(evaluated, ends)
        if name != "Sum" or (first is not -sympy.oo and last is not sympy.oo):
            return Tree(name, (k, body, *[self.tree(end, indices) for end in ends]))
        halves = []
        if last is sympy.oo:
            start = ZERO if first is -sympy.oo else self.tree(ends[0], indices)
            halves.append(Tree("Series", (k, body, start)))
        if first is -sympy.oo:  # each half must converge by itself
            end = -ONE if last is sympy.oo else self.tree(ends[1], indices)
            mirrored = self._binder(name, summand, limits[:-1], {**indices, index: -k})
            halves.append(Tree("Series", (k, mirrored, Tree("Mul", (-ONE, end)))))
        return Tree("Add", tuple(halves))

    def unknown(self, node: Node, indices: Mapping[Expr, Term]) -> Tree:
        """A function of its arguments. Anything stranger is a function of its free symbols."""
        whole = evaluated(node)
        is_infinite = whole in (sympy.oo, -sympy.oo)
        if whole in (sympy.zoo, sympy.nan):
            return Tree("Piecewise")  # with no branch, so with no value
        if is_infinite or whole.has(sympy.Order, sympy.AccumBounds) or whole.is_Matrix:
            raise Untranslatable("only finite values are judged, and this claim has something else")
        is_plain = all(isinstance(arg, Expr | Written) for arg in node.args)
        if isinstance(node, Indexed):
            key, args = node.base, node.indices
        elif isinstance(node.func, sympy.FunctionClass) and is_plain:
            key, args = node.func, node.args
        else:
            key, args = whole, tuple(sympy.ordered(x for x in whole.free_symbols if x.is_Symbol))
            if not all(isinstance(x, Symbol) for x in args):
                raise Untranslatable(f"{brief(whole)} has an index that is not a plain symbol")
        return self.opaque(key, args, indices)

    def opaque(self, key: Any, args: Iterable[Node], indices: Mapping[Expr, Term]) -> Tree:
        """A function of which only its key is known."""
        if key not in self.functions:
            self.functions.append(key)
        return Tree(self.functions.index(key), tuple(self.tree(arg, indices) for arg in args))


def _numeral(number: Rational | Float) -> Term:
    if number.is_Integer:
        return as_term(int(number))
    fraction = exact(number)
    if not fraction.is_Rational or (number.is_Float and fraction != Rational(str(number))):
        raise Untranslatable(f"the float {brief(number)} is not exact; write it as a Rational")
    return as_term(Fraction(int(fraction.p), int(fraction.q)))


def _free(node: Node, only_in_limits: bool = False) -> Iterator[Expr]:
    if isinstance(node, Symbol):
        yield from () if only_in_limits else (node,)
    elif node.func in (Sum, Product):
        found = set(_free(node.args[0], only_in_limits))
        for index, *ends in (limit.args for limit in node.args[1:]):
            found = found - {index} | {x for end in ends for x in _free(end)}
        yield from found
    else:
        for arg in node.args:
            yield from _free(arg, only_in_limits)


def _assumptions(x: Expr, v: Term) -> Iterator[Tree]:
    """What a symbol's assumptions say beyond its sort. To leave one out only widens the claim."""
    facts = x.assumptions0
    signs = [sign for sign in _SIGNS if facts.get(f"extended_{sign}")]
    is_strict = "positive" in signs or "negative" in signs
    for sign in signs[:1] if is_strict else signs:
        yield Tree(_SIGNS[sign], (v, ZERO))
    if facts.get("zero") is False and not is_strict:
        yield Tree("Unequality", (v, ZERO))
    if sort_of(v) is Head.INTEGER and ("even" in facts or "odd" in facts):
        is_even = facts["even"] if "even" in facts else not facts["odd"]
        yield Tree("Equality", (Tree("Mod", (v, as_term(2))), ZERO if is_even else ONE))
    if facts.get("integer") is False:
        yield Tree("Unequality", (v, Tree("floor", (v,))) if facts.get("real") else (v, ZERO))
    if facts.get("prime") or facts.get("composite"):
        yield Tree("GreaterThan", (v, as_term(2 if facts["prime"] else 4)))

"""From SymPy to the kernel. Nodes are only read, so SymPy has no chance to evaluate them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from inspect import getattr_static
from typing import Any, NamedTuple, TypeAlias

import sympy
from sympy import Basic, Expr, Float, Indexed, Piecewise, Product, Rational, Sum, Symbol
from sympy.core.function import UndefinedFunction
from sympy.core.relational import Relational
from sympy.matrices.expressions.matexpr import MatrixElement

from .._functions.congruent import Congruent
from .._functions.powersum import APPowerSum, FaulhaberPoly
from .._functions.progression import as_decimals
from .._functions.triangles import TRIANGLES
from .._kernel.budget import per_call, spend
from .._kernel.definitions import DEFINITIONS
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term
from .._kernel.recursion import Definition
from .._kernel.statements import Statement, Tree, statement
from .._kernel.terms import variable
from .._text import brief
from .symbols import assumptions, integers_of_range, plain_symbols, sort_of_symbol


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


def class_of(name: str) -> Any:
    """The SymPy class of one of the kernel's definitions."""
    ours = {x.__name__: x for x in (FaulhaberPoly, APPowerSum, Congruent, *TRIANGLES)}
    found = ours.get(name) or getattr(sympy, name)
    return found if isinstance(found, type) else type(found)


CONGRUENCES = {"≡": "=", "≢": "!="}
_NAMES = {class_of(name): name for name in (*DEFINITIONS, "And", "Or", "Not") if "/" not in name}
_INFINITE = (sympy.oo, -sympy.oo)
_ARITIES = {
    "fibonacci": 1,
    "KroneckerDelta": 2,
    "bell": 1,
}  # with more arguments these mean something else
# These bind a variable or hold a list, but are functions of their free symbols and of no others.
_BINDING = (sympy.Integral, sympy.Derivative, sympy.Subs, sympy.hyper, sympy.meijerg, sympy.RootSum)
_CONSTANTS = (sympy.NumberSymbol, sympy.CRootOf, sympy.Idx)
_PARTS = (Rational, Float, Symbol, sympy.Tuple, sympy.Lambda, sympy.Poly, Sum, Product, Piecewise)


class Dictionary:
    """The variable of each symbol, and the number of each function that has no definition."""

    def __init__(
        self, symbols: Mapping[Atom, Expr] | None = None, functions: Iterable[Any] = ()
    ) -> None:
        self.symbols = dict(symbols or {})
        self.variables = {x: as_term(atom) for atom, x in self.symbols.items()}
        self.functions = [*functions]
        self.indices: dict[Atom, Expr] = {}
        self.integers: set[Expr] = set()
        self.is_ordered = self.is_congruence = False
        self.sequences: dict[Any, tuple[int | Callable[..., Any], tuple[Term, ...]]] = {}
        """For a function that equations define: its head, and the parameters that it takes too."""

    def prepare(self, lhs: Node, rhs: Node, conditions: Sequence[Node], relation: str) -> None:
        """Settle the sorts of the plain symbols and functions, for this claim."""
        self.is_ordered, self.is_congruence = relation[0] in "<>", relation in CONGRUENCES
        self.integers |= integers_in(lhs, rhs, conditions, relation)

    def statement(self, lhs: Node, rhs: Node, *conditions: Node, relation: str = "=") -> Statement:
        """The claim, over the symbols' assumptions.

        One is an integer where a limit or a congruence needs that, and a plain one is real in an
        inequality. The sides of a congruence are remainders.
        """
        self.prepare(lhs, rhs, conditions, relation)
        left, right, *stated = (self.tree(node, {}) for node in (lhs, rhs, *conditions))
        if relation in CONGRUENCES and isinstance(left, Tree) and isinstance(right, Tree):
            left, right = (Tree("x/remainder", x.args) for x in (left, right))
            relation = CONGRUENCES[relation]
        assumed = [each for x, v in self.variables.items() for each in assumptions(x, v).values()]
        defined = tuple(x for x, _ in self.sequences.values() if isinstance(x, Definition))
        return statement(left, right, [*assumed, *stated])._replace(
            relation=relation, definitions=defined
        )

    def meaning(self, expr: Node) -> Statement:
        """That an expression is 0, with no conditions: its left side and gaps are the meaning."""
        return statement(self.tree(expr, {}), ZERO, [])

    def term(self, expr: Node) -> Term:
        """The value of an expression, wherever it has one."""
        return self.meaning(expr).lhs

    def tree(self, node: Node, indices: Mapping[Expr, Term]) -> Tree | Term:
        """The tree of a node, under sums with these indices."""
        spend(10)
        if isinstance(node, Rational | Float):
            return _numeral(node)
        if isinstance(node, Symbol):
            return indices[node] if node in indices else self._variable(node)
        if node.func in (Sum, Product):
            return self._binder(node.func.__name__, node.args[0], node.args[1:], indices)
        if node.func is Piecewise:
            parts = [self.tree(part, indices) for pair in node.args for part in pair.args]
            return Tree("Piecewise", tuple(parts))
        if issubclass(node.func, Relational) and any(x in _INFINITE for x in node.args):
            return self._against_infinity(node, indices)
        name = _NAMES.get(node.func)
        if name is not None and len(node.args) == _ARITIES.get(name, len(node.args)):
            return Tree(name, tuple(self.tree(arg, indices) for arg in node.args))
        if node.func is sympy.ITE:
            test, then, otherwise = (self.tree(arg, indices) for arg in node.args)
            return Tree("Piecewise", (then, test, otherwise, ONE))
        return self.unknown(node, indices)

    def _against_infinity(self, node: Node, indices: Mapping[Expr, Term]) -> Tree:
        """It has one outcome for all reals, and says that the other side is one."""
        holds = node.func(*[x if x in _INFINITE else sympy.S.Zero for x in node.args])
        (x, *_) = [self.tree(x, indices) for x in node.args if x not in _INFINITE] or [ZERO]
        if node.func in (sympy.Eq, sympy.Ne):
            return Tree("Equality" if holds else "Unequality", (x, x))
        return Tree("GreaterThan" if holds else "StrictGreaterThan", (x, x))

    def _variable(self, x: Symbol) -> Term:
        if x not in self.variables:
            facts = x.assumptions0
            if not facts["commutative"] or facts.get("finite") is False:
                raise Untranslatable(f"{brief(x)} does not stand for a finite number")
            sort = sort_of_symbol(x, x in self.integers, self.is_ordered)
            v = _usual_variable(x, sort)
            v = self.variables[x] = variable(sort) if v.generators[0] in self.symbols else v
            self.symbols[v.generators[0]] = x
        return self.variables[x]

    def _binder(
        self, name: str, summand: Node, limits: tuple[Node, ...], indices: Mapping[Expr, Term]
    ) -> Tree | Term:
        if not limits:
            return self.tree(summand, indices)
        (index, *ends), k = limits[-1].args, variable(Head.INTEGER)
        if not isinstance(index, Symbol):
            raise Untranslatable("the index of a sum is not a plain symbol")
        self.indices[k.generators[0]] = index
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
        """A function that the kernel does not define. Any other node may bind or hide a symbol."""
        if node.func in self.sequences:
            return self.opaque(node.func, node.args, indices)
        whole = evaluated(node)
        if whole in (sympy.zoo, sympy.nan):
            return Tree("Piecewise")  # with no branch, so with no value
        if whole in _INFINITE or whole.has(sympy.Order, sympy.AccumBounds) or whole.is_Matrix:
            raise Untranslatable("only finite values are judged, and this claim has something else")
        if isinstance(node, Written) or _is_function(node):
            return self.opaque(node.func, node.args, indices)
        if _is_entry(node):
            return self.opaque(node.args[0], node.args[1:], indices)
        if isinstance(node, _BINDING + _CONSTANTS) and _hides_nothing(node):
            symbols = sympy.ordered(x for x in node.free_symbols if x.is_Symbol)
            return self.opaque(node, symbols, indices)
        if node.is_commutative is False:
            raise Untranslatable(f"{brief(node)} does not commute")
        raise Untranslatable(f"{brief(node)} is no plain function of its arguments")

    def opaque(self, key: Any, args: Iterable[Node], indices: Mapping[Expr, Term]) -> Tree:
        """A function of which only its key is known."""
        trees = tuple(self.tree(arg, indices) for arg in args)
        if key not in self.sequences:
            return self.free(key, trees)
        head, parameters = self.sequences[key]
        if isinstance(head, Definition) and len(head.variables) != len(trees) + len(parameters):
            raise Untranslatable(f"{brief(key)} is defined with another number of arguments")
        return Tree(head, trees + parameters)

    def free(self, key: Any, args: tuple[Tree | Term, ...]) -> Tree:
        """It may have any value of its sort."""
        if key not in self.functions:
            self.functions.append(key)
        value = Tree(self.functions.index(key), args)
        sort = self.sort_of_function(key)
        value = value if sort is Head.COMPLEX else Tree("re", (value,))
        return Tree("floor", (value,)) if sort is Head.INTEGER else value

    def sort_of_function(self, key: Any) -> Head:
        """A user's function has its sort as a symbol does."""
        if not is_free(key):
            return Head.COMPLEX
        plain = Symbol("_", **assumptions_of(key))
        is_whole = self.is_congruence and plain.is_complex is None
        return sort_of_symbol(plain, is_whole, self.is_ordered)


@per_call
def _usual_variable(x: Symbol, sort: Head) -> Term:
    """The dictionaries of one call agree where they can, so that its work is not done twice."""
    return variable(sort)


def is_free(function: Any) -> bool:
    """Whether it is a user's own function, sequence or matrix."""
    return isinstance(function, UndefinedFunction | sympy.IndexedBase | sympy.MatrixSymbol)


def assumptions_of(function: Any) -> dict[str, bool]:
    """Those on the values of such a function."""
    if isinstance(function, sympy.MatrixSymbol):
        return {}
    is_class = isinstance(function, UndefinedFunction)
    return dict(function.default_assumptions if is_class else function.assumptions0)


def _is_function(node: Basic) -> bool:
    """A transform is a `Function` too, but tells by its free symbols that it binds one."""
    return (
        isinstance(node, sympy.Function)
        and getattr_static(node, "free_symbols") is Basic.free_symbols
        and bool(node.is_commutative)
        and all(isinstance(arg, Expr) for arg in node.args)
    )


def _is_entry(node: Basic) -> bool:
    """Whether it is an entry of a sequence or a matrix that has only a name."""
    is_indexed = type(node) in (Indexed, MatrixElement) and node.is_commutative
    return bool(is_indexed) and type(node.args[0]) in (sympy.IndexedBase, sympy.MatrixSymbol)


def _hides_nothing(node: Basic) -> bool:
    if isinstance(node, _CONSTANTS) or node in _INFINITE:
        return True
    if _is_entry(node):
        return all(map(_hides_nothing, node.args[1:]))
    is_listed = type(node) in _NAMES or isinstance(node, _BINDING + _PARTS) or _is_function(node)
    is_noncommutative = node.is_Symbol and not node.is_commutative
    return is_listed and not is_noncommutative and all(map(_hides_nothing, node.args))


def _numeral(number: Rational | Float) -> Term:
    fraction = as_decimals(number) if number.is_Float else number
    return as_term(Fraction(int(fraction.p), int(fraction.q)))


def integers_in(lhs: Node, rhs: Node, conditions: Sequence[Node], relation: str) -> set[Expr]:
    """The symbols that a claim takes as integers, whatever their assumptions."""
    parts = [x for node in conditions for x in evaluated(node).atoms(Congruent)]
    parts += map(evaluated, (*lhs.args, *rhs.args) if relation in CONGRUENCES else ())
    sides = sympy.Tuple(*map(evaluated, (lhs, rhs)))
    entries = sides.atoms(*TRIANGLES, sympy.bell, sympy.subfactorial)
    parts += [y for x in entries for y in x.args[: 1 + isinstance(x, TRIANGLES)]]
    return _integers(lhs).union(_integers(rhs), *map(plain_symbols, parts))


def _integers(node: Node) -> set[Expr]:
    """The free symbols that the ranges in a formula need to be integers."""
    if node.func not in (Sum, Product):
        return {x for arg in node.args for x in _integers(arg)}
    found = _integers(node.args[0])
    for index, *ends in (limit.args for limit in node.args[1:]):
        found = found - {index} | integers_of_range(*map(evaluated, ends))
        found |= {x for end in ends for x in _integers(end)}
    return found

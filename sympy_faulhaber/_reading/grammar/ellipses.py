"""1 + 2 + ... + n as a sum, where the terms that are shown leave one reading.

A reading comes from the last term, with a part of it as the index; from the numbers that rise
evenly in terms of one shape; or, with no last term, from a common ratio.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, count
from typing import NamedTuple

import sympy
from sympy import Expr, S, Symbol

from ..._text import text
from ..._translation.trees import evaluated
from .formulas import Builder
from .nodes import Node, substituted, walk
from .parser import Parser
from .scopes import free_names
from .systems import SYMPY, System
from .tokens import ClaimError, tokens

_LARGEST_TERM = 60
_STARTS = (1, 0, 2, 3, -1, 4, 5)


class _Run(NamedTuple):
    """A term in the index, and its limits."""

    term: Node
    first: int
    last: Expr


def without_dots(node: Node, system: System) -> Node:
    """The same tree, with a sum or a product for each run of terms with dots in it."""
    if not any(map(_is_dots, walk(node))):
        return node
    parts = [without_dots(x, system) if not _is_dots(x) else x for x in node.children]
    places = [i for i, x in enumerate(parts) if _is_dots(x)]
    if not places or node.kind not in ("+", "*"):
        return node._replace(children=tuple(parts))
    general = None
    if len(places) == 2 and places[1] == places[0] + 2 < len(parts) - 1:
        general, parts, places = (
            parts[places[0] + 1],
            parts[: places[0]] + parts[places[1] :],
            places[:1],
        )
    i = places[0]
    is_endless = i + 1 == len(parts) or places == [i, i + 2]
    rest = parts[i + 2 + is_endless :]
    if i < 2 or any(map(_is_dots, rest)):
        raise ClaimError(
            "dots need at least two terms before them, and may stand only once", parts[i].offset
        )
    whole = _Terms(node, parts[:i], general, system).binder(
        parts[i + 1 : i + 2], is_endless, parts[i].offset
    )
    return node._replace(children=(whole, *rest))


def _is_dots(node: Node) -> bool:
    return (
        _is_dots(node.children[0]) if node.kind == "-" else node.kind == ".." and not node.children
    )


def _bare(node: Node) -> Node:
    """Without brackets and places, so that equal shapes compare equal."""
    if node.kind == "()":
        return _bare(node.children[0])
    return Node(node.kind, 0, tuple(map(_bare, node.children)), node.text)


class _Terms:
    def __init__(
        self, whole: Node, shown: Sequence[Node], general: Node | None, system: System
    ) -> None:
        """A general term stands between two runs of dots."""
        self.is_product, self.general, self.system = whole.kind == "*", general, system
        names = {x.text for x in walk(whole)}
        self.name = next(
            x for x in (*"kjil", *[f"k{i}" for i in range(len(names))]) if x not in names
        )
        self.k = Symbol(self.name, integer=True)
        self.signs = [-1 if x.kind == "-" else 1 for x in shown]
        self.shown = [_bare(x.children[0] if x.kind == "-" else x) for x in shown]
        self.values = [sign * self.value(x) for sign, x in zip(self.signs, self.shown)]

    def value(self, node: Node, index: Expr | None = None) -> Expr:
        scope = {x.text: Symbol(x.text, integer=True, positive=True) for x, _ in free_names(node)}
        scope[self.name] = self.k if index is None else S(index)
        return evaluated(Builder(self.system, 1000).expression(node, scope))

    def binder(self, after: Sequence[Node], is_endless: bool, offset: int) -> Node:
        """The one reading."""
        if any(len(list(walk(x))) > _LARGEST_TERM for x in (*self.shown, *after)):
            raise ClaimError("these terms are too long to find their rule; write a sum", offset)
        readings: dict[tuple[Expr, ...], _Run] = {}
        for run in self.runs(after[0]) if after else self.endless_runs():
            if values := self.fitting(run):
                last = S.Infinity if is_endless else run.last
                readings.setdefault(
                    (*values, sympy.expand(last - run.first)), run._replace(last=last)
                )
        if len(readings) != 1:
            cause = "leave more than one reading" if readings else "show no rule that is known"
            raise ClaimError(f"ambiguous: the terms around these dots {cause}; write a sum", offset)
        (run,) = readings.values()
        ends = Node("..", 0, (_node(S(run.first)), _node(run.last)))
        limits = Node("=", 0, (_node(self.k), ends))
        return _placed(
            Node("⋯", 0, (run.term, limits), "product" if self.is_product else "sum"), offset
        )

    def fitting(self, run: _Run) -> list[Expr]:
        """The next two terms, if those that are shown are its first ones."""
        found = []
        try:
            for j in range(len(self.values) + 2):
                found.append(self.value(run.term, S(run.first + j)))
                if j < len(self.values) and not _are_equal(found[j], self.values[j]):
                    return []
        except ClaimError:
            return []
        return [sympy.expand(x) for x in found[-2:]]

    def signed(self, run: _Run, last_sign: int | None) -> Iterator[_Run]:
        """With the signs that are shown: all alike, or taking turns."""
        first = self.signs[0]
        if last_sign is not None:
            yield run._replace(term=Node("-", 0, (run.term,))) if last_sign < 0 else run
        elif len(set(self.signs)) == 1:
            yield run._replace(term=Node("-", 0, (run.term,))) if first < 0 else run
        turns = S.NegativeOne ** (self.k - run.first + int(first < 0))
        if -first in self.signs and (
            last_sign is None or turns.subs(self.k, run.last) == last_sign
        ):
            yield run._replace(term=Node("*", 0, (_node(turns), run.term)))

    def runs(self, last: Node) -> Iterator[_Run]:
        sign, last = (-1, _bare(last.children[0])) if last.kind == "-" else (1, _bare(last))
        runs = [*self.by_general_term(last)]
        for run in runs or (*self.by_last_term(last), *self.by_shape(self.shown, last)):
            steps = run.last - run.first
            if steps.is_integer and not (steps.is_number and steps < len(self.shown)):
                yield from self.signed(run, sign)

    def by_general_term(self, last: Node) -> Iterator[_Run]:
        """Its index is the letter that no other term has."""
        others = {x.text for y in (*self.shown, last) for x in walk(y)}
        letters = {x.text for x, _ in free_names(self.general or last)} - others
        if self.general and len(letters) == 1:
            term = substituted(_bare(self.general), {letters.pop(): _node(self.k)})
            for end in dict.fromkeys(self.value(x) for x in walk(last) if x.kind in ("name", "+")):
                with suppress(ClaimError):
                    if _are_equal(self.value(term, end), self.value(last)):
                        yield from (_Run(term, first, end) for first in _STARTS)

    def by_last_term(self, last: Node) -> Iterator[_Run]:
        index = _node(self.k)
        for part in dict.fromkeys(x for x in walk(last) if x.kind not in ("/", "-", "=", "..")):
            places = range(min(sum(x == part for x in walk(last)), 4))
            end = self.value(part)
            for chosen in (c for size in places for c in combinations(places, size + 1)):
                term = _replaced(last, part, index, chosen)
                yield from (_Run(term, first, end) for first in _STARTS)

    def by_shape(self, shown: Sequence[Node], last: Node | None) -> Iterator[_Run]:
        """From the last two terms before the dots, since the first are often written shorter."""
        counts: set[Expr] = set()
        origin = len(shown) - 1

        def general(*nodes: Node) -> Node:
            if len(set(nodes)) == 1:
                return nodes[0]
            shapes = {(x.kind, x.text, len(x.children)) for x in nodes}
            if len(shapes) == 1 and nodes[0].children and nodes[0].kind != "+":
                return nodes[0]._replace(children=tuple(map(general, *[x.children for x in nodes])))
            first, second, *end = map(self.value, nodes)
            if not (step := sympy.expand(second - first)).is_Rational or not step:
                raise ClaimError("", 0)
            counts.update(sympy.expand((x - first) / step) + origin for x in end)
            return _node(sympy.expand(first + step * (self.k - origin)))

        with suppress(ClaimError):
            term = general(*shown[-2:], *[last] if last else [])
            if len(counts) == (last is not None):
                yield _Run(term, 1, counts.pop() if counts else S.Infinity)

    def endless_runs(self) -> Iterator[_Run]:
        if len(self.shown) < 3:
            return
        for run in self.by_shape(self.shown, None):
            yield from self.signed(run, None)
        ratio = sympy.cancel(self.values[1] / self.values[0])
        if ratio.is_rational_function() and not ratio.has(S.NaN, S.ComplexInfinity):
            term = Node(
                "*", 0, (_node(self.values[0]), Node("^", 0, (_node(ratio), _node(self.k))))
            )
            yield _Run(term, 0, S.Infinity)


def _are_equal(x: Expr, y: Expr) -> bool:
    return bool(
        x == y
        or (not (x.is_Rational and y.is_Rational) and sympy.cancel(sympy.expand_func(x - y)) == 0)
    )


def _node(expr: Expr) -> Node:
    return _bare(Parser(tokens(text(expr)), SYMPY).sum())


def _placed(node: Node, offset: int) -> Node:
    return node._replace(offset=offset, children=tuple(_placed(x, offset) for x in node.children))


def _replaced(node: Node, old: Node, new: Node, places: Sequence[int]) -> Node:
    """With some of the occurrences of a part replaced, counted from the left."""
    counter = count()

    def visit(each: Node) -> Node:
        if each == old:
            return new if next(counter) in places else each
        return each._replace(children=tuple(map(visit, each.children)))

    return visit(node)

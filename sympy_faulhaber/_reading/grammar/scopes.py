"""The sums in the tree of a claim, and the names that they bind or leave free."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..._translation.symbols import is_counter
from .nodes import Node, walk
from .parser import COMMA_HINT
from .tokens import ClaimError
from .vocabulary import BINDER_NAMES, CONSTANTS, function_named

_ROUNDINGS = ("floor", "entier", "ceiling", "ceil", "round")


class IndexRange(NamedTuple):
    name: str
    ends: tuple[Node, ...]
    """The lower and upper limit, and perhaps a step."""


class Binder(NamedTuple):
    """A sum or a product, in any spelling."""

    summand: Node
    ranges: list[IndexRange]
    """The innermost first."""
    guards: tuple[Node, ...] = ()
    rounds: bool = True
    """Whether its system stops at the last whole step, when the upper limit is a fraction."""
    is_empty_backwards: bool | None = True
    """Whether a reversed range has no terms. None if several systems spell it so."""


def is_binder(node: Node) -> bool:
    return node.kind in ("Σ", "⋯") or (node.kind == "call" and node.text.lower() in BINDER_NAMES)


def is_rounding(node: Node) -> bool:
    """Whether the writer has taken a floor or the like, which leaves a symbol its sort."""
    return node.kind == "call" and node.text.lower() in _ROUNDINGS and len(node.children) == 1


def binder_of(node: Node) -> Binder:
    """The parts of a sum or a product."""
    summand, *rest = node.children
    if node.kind != "call":
        return _under_a_sign(summand, rest, node.offset)
    ranges: list[tuple[Node, ...]]
    rounds = True
    is_empty: bool | None = True

    def are_lists(bracket: str, *lengths: int) -> bool:
        shapes = {(x.kind, x.text, len(x.children) in lengths) for x in rest}
        return shapes == {("list", bracket, True)}

    if summand.kind == "=" and len(rest) == 2:  # PARI/GP
        summand, ranges = rest[1], [(*summand.children, rest[0])]
    elif summand.kind == "=" and len(rest) == 3:
        raise ClaimError(
            "a sum's initial value is not read; add it outside the sum", rest[2].offset
        )
    elif len(rest) == 3 and rest[0].kind == "name":  # Maxima
        ranges, is_empty = [tuple(rest)], None
    elif (
        len(rest) == 1
        and rest[0].kind == "="
        and rest[0].children[1].kind == ".."
        and rest[0].children[1].children
    ):  # Maple
        index, ends = rest[0].children
        ranges, rounds = [(index, *ends.children)], node.text.lower() in ("add", "mul")
        is_empty = rounds
    elif are_lists("(", 3):  # SymPy
        ranges, rounds, is_empty = [x.children for x in rest], False, False
    elif are_lists("{", 2, 3, 4):  # Mathematica, which puts the outermost first
        one = Node("number", node.offset, text="1")
        lists = [x.children for x in reversed(rest)]
        ranges = [(x[0], one, x[1]) if len(x) == 2 else x for x in lists]
    else:
        cause = "cannot tell this sum's index and limits; write sum(f, k, a, b)"
        raise ClaimError(f"{cause}, and {COMMA_HINT}" if len(rest) > 3 else cause, node.offset)
    for index, *_ in ranges:
        if index.kind != "name":
            raise ClaimError("the index of a sum must be a name", index.offset)
    found = [IndexRange(index.text, tuple(ends)) for index, *ends in ranges]
    return Binder(summand, found, (), rounds, is_empty)


def _under_a_sign(summand: Node, limits: list[Node], offset: int) -> Binder:
    """The first condition on a name gives its range, and any other is a guard."""
    ranges: list[IndexRange] = []
    guards: list[Node] = []
    for node in limits:
        found = _ranges_in(node)
        if is_new := found and {x.name for x in found}.isdisjoint(x.name for x in ranges):
            ranges[:0] = found
        if node.kind == "divides" or not is_new:
            guards.append(node)
    if not ranges:
        raise ClaimError(
            "cannot tell this sum's index and limits; give both ends of its range", offset
        )
    return Binder(summand, ranges, tuple(guards))


def _ranges_in(node: Node) -> list[IndexRange]:
    one, infinity = Node("number", node.offset, text="1"), Node("name", node.offset, text="oo")
    if node.kind == "chain":
        return _ranges_of_chain(node.children)
    if node.kind == "=" and node.children[0].kind == "+":
        return _compositions(node.children[0].children, node.children[1])
    if len(node.children) != 2 or node.children[0].kind != "name":
        return []
    index, value = node.children
    if node.kind == "=" and value.kind == ".." and value.children:
        return [IndexRange(index.text, value.children)]
    if node.kind == "divides":
        return [IndexRange(index.text, (one, value))]
    if node.kind in (">=", ">"):
        return [IndexRange(index.text, (_least(value, node.kind == ">"), infinity))]
    return []


def _compositions(parts: Sequence[Node], whole: Node) -> list[IndexRange]:
    """In i + j = n each runs from 0, and the last is what the others leave."""
    found: list[IndexRange] = []
    for x in parts if all(x.kind == "name" for x in parts) else ():
        first = whole if x is parts[-1] else Node("number", x.offset, text="0")
        found.insert(0, IndexRange(x.text, (first, whole)))
        whole = Node("+", x.offset, (whole, Node("-", x.offset, (x,))))
    return found


def _ranges_of_chain(links: Sequence[Node]) -> list[IndexRange]:
    """In 1 <= i < j <= n, each index runs from the lowest bound to the next one up."""
    if all(x.kind in (">", ">=") for x in links):
        links = [
            x._replace(kind=x.kind.replace(">", "<"), children=x.children[::-1])
            for x in links[::-1]
        ]
    if any(x.kind not in ("<", "<=") for x in links) or any(
        x.children[0].kind != "name" for x in links[1:]
    ):
        return []
    least = _least(links[0].children[0], links[0].kind == "<")
    return [
        IndexRange(x.children[0].text, (least, _most(x.children[1], x.kind == "<")))
        for x in links[1:]
    ]


def _least(bound: Node, is_strict: bool) -> Node:
    one = Node("number", bound.offset, text="1")
    return (
        Node("+", bound.offset, (Node("floor", bound.offset, (bound,)), one))
        if is_strict
        else Node("ceiling", bound.offset, (bound,))
    )


def _most(bound: Node, is_strict: bool) -> Node:
    less = Node("-", bound.offset, (Node("number", bound.offset, text="1"),))
    return (
        Node("+", bound.offset, (Node("ceiling", bound.offset, (bound,)), less))
        if is_strict
        else bound
    )


def index_names(node: Node) -> set[str]:
    return {each.name for x in walk(node) if is_binder(x) for each in binder_of(x).ranges}


def free_names(
    node: Node, natural: bool = False, bound: frozenset[str] = frozenset()
) -> Iterator[tuple[Node, bool]]:
    """Each use of a free symbol, with whether it stands in a limit or an exponent."""
    if node.kind == "name":
        if node.text not in bound and node.text not in CONSTANTS and node.text != "True":
            yield node, natural
    elif is_binder(node):
        binder = binder_of(node)
        for each in reversed(binder.ranges):
            for end in each.ends:
                yield from free_names(end, True, bound)
            bound |= {each.name}
        for inner in (binder.summand, *binder.guards):
            yield from free_names(inner, natural, bound)
    elif node.kind == "coefficient":
        yield from free_names(node.children[0], True, bound)
        yield from free_names(node.children[1], natural, bound | {node.text.removeprefix("!")})
    elif is_rounding(node):
        for x, is_natural in free_names(node.children[0], False, bound):
            yield x, is_natural or (natural and is_counter(x.text))
    else:
        function = function_named(node.text) if node.kind == "call" else None
        slots = function.natural if function else (1,) * (node.kind == "^")
        is_stirling = node.kind == "call" and node.text == "stirling"  # it may have keywords
        for i, child in enumerate(node.children[:2] if is_stirling else node.children):
            yield from free_names(child, natural or i in slots or node.kind == "sequence", bound)

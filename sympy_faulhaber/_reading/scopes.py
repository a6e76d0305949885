"""The sums in the tree of a claim, and the names that they bind or leave free."""

from collections.abc import Iterator
from typing import NamedTuple

from .grammar import COMMA_HINT, Node
from .tokens import ClaimError
from .vocabulary import CONSTANTS, FUNCTIONS, SUMS


class IndexRange(NamedTuple):
    name: str
    ends: tuple[Node, ...]
    """The lower and upper limit, and perhaps a step."""
    rounds: bool
    """Whether its system stops at the last whole step, when the upper limit is a fraction."""


def ranges_of(call: Node) -> tuple[Node, list[IndexRange]]:
    """The summand and the ranges of a sum in any spelling, the innermost first."""
    summand, *rest = call.children
    ranges: list[tuple[Node, ...]]
    rounds = True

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
        ranges = [tuple(rest)]
    elif len(rest) == 1 and rest[0].kind == "=" and rest[0].children[1].kind == "..":  # Maple
        index, ends = rest[0].children
        ranges, rounds = [(index, *ends.children)], call.text.lower() == "add"
    elif are_lists("(", 3):  # SymPy
        ranges, rounds = [x.children for x in rest], False
    elif are_lists("{", 2, 3, 4):  # Mathematica, which puts the outermost first
        one = Node("number", call.offset, text="1")
        lists = [x.children for x in reversed(rest)]
        ranges = [(x[0], one, x[1]) if len(x) == 2 else x for x in lists]
    else:
        cause = "cannot tell this sum's index and limits; write sum(f, k, a, b)"
        raise ClaimError(f"{cause}, and {COMMA_HINT}" if len(rest) > 3 else cause, call.offset)
    for index, *_ in ranges:
        if index.kind != "name":
            raise ClaimError("the index of a sum must be a name", index.offset)
    return summand, [IndexRange(index.text, tuple(ends), rounds) for index, *ends in ranges]


def _is_sum(node: Node) -> bool:
    return node.kind == "call" and node.text.lower() in SUMS


def index_names(node: Node) -> Iterator[str]:
    if _is_sum(node):
        yield from (each.name for each in ranges_of(node)[1])
    for child in node.children:
        yield from index_names(child)


def free_names(
    node: Node, natural: bool = False, bound: frozenset[str] = frozenset()
) -> Iterator[tuple[Node, bool]]:
    """Each use of a free symbol, with whether it stands in a limit or an exponent."""
    if node.kind == "name":
        if node.text not in bound and node.text not in CONSTANTS and node.text != "True":
            yield node, natural
    elif _is_sum(node):
        summand, ranges = ranges_of(node)
        for each in reversed(ranges):
            for end in each.ends:
                yield from free_names(end, True, bound)
            bound |= {each.name}
        yield from free_names(summand, natural, bound)
    else:
        function = FUNCTIONS.get(node.text.lower()) if node.kind == "call" else None
        slots = function.natural if function else (1,) * (node.kind == "^")
        for i, child in enumerate(node.children):
            yield from free_names(child, natural or i in slots, bound)

"""The tree of a parsed formula."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple


class Node(NamedTuple):
    """The kind is "number", "name", "call", "list", "chain" or an operator's sign.

    An "either" has two readings, of which its text describes the second. An "opaque" is a
    function of which nothing is known.
    """

    kind: str
    offset: int
    children: tuple["Node", ...] = ()
    text: str = ""


def walk(node: Node) -> Iterator[Node]:
    """A node and all under it."""
    waiting = [node]
    while waiting:
        yield (node := waiting.pop())
        waiting += reversed(node.children)


def links_of(body: Node) -> tuple[Node, ...]:
    """The relations of a chain, or the one that it is."""
    return body.children if body.kind == "chain" else (body,)


def call(name: str, *children: Node) -> Node:
    return Node("call", children[0].offset, children, name)


def substituted(node: Node, values: Mapping[str, Node]) -> Node:
    """With these nodes for these names."""
    if node.kind == "name" and node.text in values:
        return values[node.text]
    return node._replace(children=tuple(substituted(x, values) for x in node.children))

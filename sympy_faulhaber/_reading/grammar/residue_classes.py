"""``Mod(x, m)`` in PARI and Sage: an equation between classes is one between remainders."""

from .nodes import Node
from .scopes import binder_of, is_binder
from .tokens import ClaimError


def without_classes(link: Node, names: tuple[str, ...]) -> Node:
    """The same equation, with ``%`` for each class."""
    moduli: list[Node] = []
    sides = [_lifted(side, names, moduli) for side in link.children]
    return link._replace(children=tuple(_reduced(side, moduli) for side in sides))


def _shape(node: Node) -> Node:
    return Node(node.kind, 0, tuple(map(_shape, node.children)), node.text)


def _reduced(node: Node, moduli: list[Node]) -> Node:
    for other in moduli[1:]:
        if _shape(other) != _shape(moduli[0]):
            raise ClaimError("classes with different moduli are not read", other.offset)
    return Node("%", node.offset, (node, moduli[0])) if moduli else node


def _lifted(node: Node, names: tuple[str, ...], moduli: list[Node]) -> Node:
    """With a representative for each class. The moduli are added to the list."""
    if node.kind == "call" and node.text == "lift" and len(node.children) == 1:
        own: list[Node] = []
        return _reduced(_lifted(node.children[0], names, own), own)
    if node.kind == "call" and node.text in names and len(node.children) == 2:
        moduli.append(node.children[1])
        return Node("()", node.offset, (_lifted(node.children[0], names, moduli),))
    children = []
    for i, child in enumerate(node.children):
        count = len(moduli)
        children.append(_lifted(child, names, moduli))
        is_arithmetic = node.kind in ("+", "-", "*", "/", "()") or (node.kind == "^" and not i)
        is_summand = is_binder(node) and child is binder_of(node).summand
        if len(moduli) > count and not (is_arithmetic or is_summand):
            raise ClaimError("a residue class cannot stand here; write lift(...)", child.offset)
    return node._replace(children=tuple(children))

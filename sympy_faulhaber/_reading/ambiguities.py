"""Names that people or systems read in more than one way."""

from collections.abc import Iterator

from .._text import brief
from .grammar import Node
from .scopes import index_names
from .tokens import ClaimError
from .vocabulary import CALLS

# Euler's constant turns up beside these functions.
_BESIDE_EULER = ("psi", "digamma", "polygamma", "harmonic", "log", "ln")


def check_names(equation: Node, symbols: list[Node]) -> None:
    """Refuse a free symbol or a call whose meaning is in doubt."""
    nodes = list(_nodes(equation))
    calls = [node for node in nodes if node.kind == "call"]
    names = {node.text for node in symbols} | set(index_names(equation))
    may_be_euler = any(call.text.lower().startswith(_BESIDE_EULER) for call in calls)
    for node in symbols:
        name, cause = node.text, None
        if name.lower() in CALLS - {"gamma", "psi", "zeta"}:
            cause = f"{brief(name)} is a function, and needs brackets"
        elif len(name) > 1 and set(name) <= names:
            cause = f"ambiguous: {brief(name)} may be one symbol or {'*'.join(name[:9])}"
        elif name in ("gamma", "γ") and may_be_euler:
            cause = f"ambiguous: {brief(name)} may be a symbol; for the constant, write EulerGamma"
        if cause:
            raise ClaimError(cause, node.offset)

    is_maple = any(node.kind == ".." for node in nodes)
    for call in calls:
        is_doubtful = call.text == "Zeta" and len(call.children) == 2
        if is_doubtful and (is_maple or call.children[0].text in ("0", "1")):
            cause = "ambiguous: in Maple this is a derivative of zeta; else write HurwitzZeta"
            raise ClaimError(cause, call.offset)


def _nodes(node: Node) -> Iterator[Node]:
    yield node
    for child in node.children:
        yield from _nodes(child)

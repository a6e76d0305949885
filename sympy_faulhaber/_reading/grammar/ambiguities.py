"""Names that people or systems read in more than one way."""

from ..._text import brief
from .nodes import Node, walk
from .scopes import index_names
from .tokens import ClaimError
from .vocabulary import CALLS

# Euler's constant turns up beside these functions.
_BESIDE_EULER = ("psi", "digamma", "polygamma", "harmonic", "log", "ln")
_ALSO_SYMBOLS = {
    "gamma",
    "psi",
    "zeta",
    "re",
    "sign",
    "frac",
    "prod",
    "product",
    "mul",
    "quotient",
    "round",
}


def check_names(equation: Node, symbols: list[Node]) -> None:
    """Refuse a free symbol or a call whose meaning is in doubt."""
    nodes = list(walk(equation))
    calls = [node for node in nodes if node.kind == "call"]
    names = {node.text for node in symbols} | index_names(equation)
    may_be_euler = any(call.text.lower().startswith(_BESIDE_EULER) for call in calls)
    for node in symbols:
        name, cause = node.text, None
        if name.lower() in CALLS - _ALSO_SYMBOLS:
            cause = f"{brief(name)} is a function, and needs brackets"
        elif len(name) > 1 and set(name) <= names:
            cause = f"ambiguous: {brief(name)} may be one symbol or {'*'.join(name[:9])}"
        elif name in ("gamma", "γ") and may_be_euler:
            cause = f"ambiguous: {brief(name)} may be a symbol; for the constant, write EulerGamma"
        if cause:
            raise ClaimError(cause, node.offset)

    is_maple = any(node.kind == ".." and node.children for node in nodes)
    for call in calls:
        is_doubtful = call.text == "Zeta" and len(call.children) == 2
        if is_doubtful and (is_maple or call.children[0].text in ("0", "1")):
            cause = "ambiguous: in Maple this is a derivative of zeta; else write HurwitzZeta"
            raise ClaimError(cause, call.offset)

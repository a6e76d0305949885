"""Conditions as formulas: comparisons, kinds of number, and the branches of a choice."""

from sympy import Eq, Expr, Ge, Gt, Lt, Mod, Ne, S, floor

from ..._identities.linear_forms import line_of
from ..._translation.trees import Node as Formula
from ..._translation.trees import Written, evaluated
from .nodes import Node
from .tokens import ClaimError
from .vocabulary import written

_SIGNS = {"positive": Gt, "negative": Lt, "nonnegative": Ge, "nonzero": Ne}


def comparison(func: type, x: Formula, y: Formula) -> Written:
    """A relation that SymPy is not asked to decide."""
    return Written(func, (x, y), func(evaluated(x), evaluated(y), evaluate=False))


def is_mirrored(place: Expr) -> bool:
    """With a(-n) or a(-1 - n), a line speaks of the formula's values to the left of 0."""
    return (
        len(place.free_symbols) == 1
        and bool(place.diff().is_negative)
        and bool(place.subs(*place.free_symbols, 0).is_nonpositive)
    )


def as_a_bound(x: Expr) -> Written:
    """As a bound on one of its symbols, where that is simple."""
    for n in sorted(x.free_symbols, key=str):
        slope, rest = line_of(x, n) or (S.Zero, S.Zero)
        if slope == 1 or (slope.is_Rational and slope > 0 and rest.is_Rational and n.is_integer):
            return comparison(Ge, n, -rest if slope == 1 else -floor(rest / slope))
    return comparison(Ge, x, S.Zero)


def of_a_kind(node: Node, x: Formula) -> Formula:
    """That x is even, positive or the like, as the node says."""
    if node.text in _SIGNS:
        return comparison(_SIGNS[node.text], x, S.Zero)
    if node.text in ("even", "odd"):
        return comparison(Eq, written(Mod, x, S(2)), S(int(node.text == "odd")))
    if node.text == "integer":
        return written(Eq, x, written(floor, x))
    raise ClaimError(f"only a symbol of the whole claim can be called {node.text}", node.offset)


def choices_in(node: Node) -> list[tuple[Node, ...]]:
    """The values and conditions of a choice, in the spelling of SymPy, Mathematica or Maple."""
    name, args = node.text.lower(), node.children
    zero, true = Node("number", node.offset, text="0"), Node("name", node.offset, text="True")
    if name == "boole" and len(args) == 1:
        return [(zero._replace(text="1"), args[0]), (zero, true)]
    if name == "if" and len(args) in (2, 3):
        return [(args[1], args[0]), ((*args, zero)[2], true)]
    if name == "piecewise" and args[0].kind != "list":
        return [*zip(args[1::2], args[::2]), (args[-1] if len(args) % 2 else zero, true)]
    if name == "piecewise" and args[0].text == "{" and len(args) <= 2:
        args = *args[0].children, Node("list", node.offset, ((*args, zero)[1], true))
    if name != "piecewise" or not all(x.kind == "list" and len(x.children) == 2 for x in args):
        raise ClaimError("write Piecewise((value, condition), ...)", node.offset)
    return [x.children for x in args]

"""What each symbol of a claim ranges over."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sympy import Symbol

from ..._text import brief
from ..._translation.symbols import is_counter
from .nodes import Node, links_of, walk
from .parser import CONGRUENT
from .scopes import free_names, is_rounding
from .tokens import ClaimError

_TURNED = {"<=": ">=", "<": ">"}
_ORDERS = ("<", "<=", ">", ">=")
_ENDLESS = ("oo", "∞", "inf", "infinity")
_COUNTING = ("binomial", "c", "factorial", "factorial2", "ff", "rf")
_SORTS = {
    "integer": {"integer": True},
    "natural": {"integer": True, "positive": True},
    "prime": {"prime": True},
    "real": {"real": True},
    "complex": {},
}


class Symbols(NamedTuple):
    """The symbols by name, the conditions that their assumptions do not say, and lower bounds."""

    scope: dict[str, Symbol]
    conditions: list[Node]
    lower_bounds: list[Node]
    stated: set[Symbol]
    """Those that the claim itself gives a range."""


def symbols_of(
    body: Node, conditions: Sequence[Node], constants: Sequence[str], *, is_prose: bool
) -> Symbols:
    """One in a limit or an exponent is natural, unless it is given a lower bound or a sort.

    In an inequality, as in e^x > x, an exponent is so only if its letter is one for integers.
    """
    is_ordered = any(x.kind in _ORDERS for x in links_of(body))
    is_prose |= any(x.kind != "=" or x.text == CONGRUENT for x in links_of(body))
    uses = [(x.text, is_natural) for x, is_natural in free_names(body) if x.text not in constants]
    if is_ordered:
        counts = {x.text for x, is_natural in free_names(_without_powers(body)) if is_natural}
        uses = [(x, is_natural and (x in counts or is_counter(x))) for x, is_natural in uses]
    names, whole = {name for name, _ in uses}, {name for name, is_natural in uses if is_natural}
    whole |= names & _whole_by_custom(body) if is_prose else set()
    sorts: dict[str, dict[str, bool]] = {}
    rest = []
    compared = {x.text for node in walk(body) if is_rounding(node) for x, _ in free_names(node)}
    lower: list[Node] = []
    for node in _links(conditions):
        used = [x for x, _ in free_names(node) if x.text not in constants]
        if names.isdisjoint(x.text for x in used):
            culprit = used[0] if used else node
            raise ClaimError(
                f"{brief(culprit.text)} is no free symbol of the claim", culprit.offset
            )
        names |= {x.text for x in used}
        if node.kind in _TURNED and node.children[1].kind == "name":
            node = node._replace(kind=_TURNED[node.kind], children=node.children[::-1])
        subject = (
            node.children[0].text if node.children and node.children[0].kind == "name" else None
        )
        if subject and node.kind == "kind" and node.text in _SORTS:
            sorts[subject] = sorts.get(subject, {}) | _SORTS[node.text]
            continue
        rest.append(node)
        if node.kind == "divides" or node.text in ("even", "odd") or node.children[-1].kind == "..":
            whole |= {x.text for x in used}
        if subject and (
            node.kind in (">=", ">", "<=", "<")
            or node.text in ("positive", "negative", "nonnegative")
            or node.children[-1].kind == ".."
        ):
            compared.add(subject)
            if node.kind not in _TURNED:
                lower.append(node)
    floating = {node.children[0].text for node in lower}
    congruences = [node for node in walk(body) if node.text == CONGRUENT]
    integers = whole | {x.text for node in congruences for x, _ in free_names(node)}
    remainders = [x for x in walk(body) if x.kind in ("%", "mod")]
    integers |= {x.text for y in remainders for x, _ in free_names(y) if is_counter(x.text)}
    scope = {}
    for name in names:
        facts = (
            {"integer": True} if name in integers else {"real": True} if name in compared else {}
        )
        facts |= {"nonnegative": True} if name in whole - floating else {}
        is_complex = is_ordered and sorts.get(name) == {}
        scope[name] = Symbol(name, **{"complex": True} if is_complex else sorts.get(name, facts))
    stated = {scope[name] for name in floating | sorts.keys() if name in scope}
    return Symbols(scope, rest, [x for x in lower if x.kind in (">=", ">")], stated)


def _without_powers(node: Node) -> Node:
    """But for those of a negative number, which need a whole exponent."""
    is_power = node.kind == "^" and not any(x.kind == "-" for x in node.children[0].children[:1])
    children = tuple(map(_without_powers, node.children))
    return node._replace(kind="*" if is_power else node.kind, children=children)


def _whole_by_custom(body: Node) -> set[str]:
    """People do not say so of n, or of the k in k! and C(x, k)."""
    counts = [
        x.children[-1] for x in walk(body) if x.kind == "call" and x.text.lower() in _COUNTING
    ]
    return {*"jkmnMN", *[x.text for count in counts for x, _ in free_names(count)]}


def _links(conditions: Sequence[Node]) -> Iterator[Node]:
    for node in conditions:
        if node.kind in ("chain", "()"):
            yield from _links(node.children)
        elif node.kind in _ORDERS and any(x.text in _ENDLESS for x in walk(node)):
            names = (x for x in node.children if x.kind == "name" and x.text not in _ENDLESS)
            yield from (Node("kind", x.offset, (x,), "real") for x in names)
        elif node.children:
            yield node
        else:
            raise ClaimError("a condition must be like 'n >= 1', 'x != 1' or 'n even'", node.offset)

"""From one link of a parsed sentence to a claim, under each reading that it allows."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

from sympy import Expr, S, Symbol

from ..._size_limits import at_most
from ..._translation.trees import Node as Formula
from ..._translation.trees import evaluated
from ..._verification.claims import Reading, remainder
from .ambiguities import check_names
from .ellipses import without_dots
from .formulas import MOST_DIGITS, Builder, Definitions
from .meanings import CAUSES, being_whole, is_integer
from .nodes import Node, call, links_of, walk
from .parser import CONGRUENT, Parser
from .residue_classes import without_classes
from .scopes import binder_of, free_names, index_names, is_binder
from .sentences import Sentence
from .symbols import symbols_of
from .systems import LATEX, SYMPY, System
from .tokens import ClaimError, tokens
from .vocabulary import BELL, LETTERS, MINUS, PLUS

_MOST_DOUBTS = 3
_EULERS = "e for Euler's number"
_AS_CONSTANTS = {
    "i": "i for the imaginary unit",
    "γ": "γ for Euler's constant",
    "φ": "φ for the golden ratio",
    "phi": "phi for the golden ratio",
}


class Link(NamedTuple):
    """The relation with that number in a sentence's chain, with all that is needed to read it."""

    sentence: Sentence
    number: int
    systems: Sequence[System]
    definitions: Definitions
    length: int
    doubt: str = ""
    """What was not understood around it, and may narrow it."""
    narrower: Sequence[Node] = ()
    """Conditions that it may be meant to have."""


def readings(link: Link) -> list[Reading]:
    """The likeliest comes first. Raises `ClaimError`."""
    try:
        with at_most(digits=MOST_DIGITS):
            return _readings(link)
    except RecursionError:
        raise ClaimError("nested too deeply", link.sentence.body.offset) from None


def read_expression(text: str) -> Expr:
    """Read a formula in plain symbols, or raise `ClaimError`."""
    parser = Parser(tokens(text), SYMPY)
    node = parser.sum()
    parser.finish()
    with at_most(digits=MOST_DIGITS):
        scope = {x.text: Symbol(x.text) for x, _ in free_names(node)}
        return evaluated(Builder(SYMPY, len(text)).expression(node, scope))


def _readings(link: Link) -> list[Reading]:
    """A doubt that the link shares with others of its chain is settled for them all."""
    links = [link._replace(number=i) for i in range(len(links_of(link.sentence.body)))]
    counts = Counter(doubt for each in links for doubt in _doubts(each))
    shared = [doubt for doubt, count in counts.items() if count > 1]
    if set(shared).isdisjoint(_doubts(link)):
        return list(_under(link, (), ()))
    _require_few(shared, link)
    chosen = min(_subsets(shared), key=lambda x: sum(_fails(each, shared, x) for each in links))
    remark = f"with {_convention(shared, chosen)} in the whole chain"
    return [
        x._replace(remark=", ".join(filter(None, [x.remark, remark])), is_settled=True)
        for x in _under(link, shared, chosen)
    ]


def _doubts(link: Link) -> list[str]:
    equation = links_of(link.sentence.body)[link.number]
    doubts = list(dict.fromkeys(x.text for x in walk(equation) if x.kind == "either"))
    if link.systems[0].is_prose:
        letters = {x.text for x, _ in free_names(equation)} - _in_limits(link.sentence)
        doubts += [words for letter, words in _AS_CONSTANTS.items() if letter in letters]
    is_e = _is_only_a_base("e", equation) or (
        equation.kind != "=" and any(x.text == "e" for x, _ in free_names(equation))
    )
    is_e &= not link.systems[0].has_e and "e" not in _in_limits(link.sentence)
    return doubts + [_EULERS] * is_e


def _is_only_a_base(name: str, formula: Node) -> bool:
    bases = [x.children[0] for x in walk(formula) if x.kind == "^"]
    uses = [x for x, _ in free_names(formula) if x.text == name]
    return bool(uses) and all(x in bases for x in uses)


def _require_few(doubts: Sequence[str], link: Link) -> None:
    if len(doubts) > _MOST_DOUBTS:
        offset = links_of(link.sentence.body)[link.number].offset
        raise ClaimError(f"ambiguous: it may or may not have {', '.join(doubts)}", offset)


def _subsets(doubts: Sequence[str]) -> Iterator[tuple[str, ...]]:
    return (each for size in range(len(doubts) + 1) for each in combinations(doubts, size))


def _convention(doubts: Sequence[str], chosen: Sequence[str]) -> str:
    words = [*chosen, MINUS] if PLUS in doubts and {PLUS, BELL}.isdisjoint(chosen) else chosen
    return " and ".join(words) or "no special meaning for its letters and brackets"


def _fails(link: Link, shared: Sequence[str], chosen: Sequence[str]) -> bool:
    with suppress(ClaimError):
        return all(x.has_small_counterexample() for x in _under(link, shared, chosen))
    return False


def _under(link: Link, shared: Sequence[str], given: Sequence[str]) -> Iterator[Reading]:
    """The readings in which, of the settled doubts, just the given ones take the second meaning."""
    (system, *others), doubts = link.systems, _doubts(link)
    _require_few(doubts, link)
    for own in _subsets([x for x in doubts if x not in shared]):
        if {PLUS, BELL} <= {*own}:
            continue
        chosen = [x for x in doubts if x in (*given, *own)]
        reading, touched = _reading(link, system, chosen)
        _require_agreement(
            link, reading, [x for x in others if _differences(system, x, touched)], touched
        )
        yield reading._replace(convention=_convention(doubts, chosen))


def _in_limits(sentence: Sentence) -> set[str]:
    """The names that must be variables."""
    binders = [binder_of(x) for x in walk(sentence.body) if is_binder(x)]
    ends = [end for binder in binders for each in binder.ranges for end in each.ends]
    return {x.text for node in (*ends, *sentence.conditions) for x, _ in free_names(node)}


def settled(node: Node, choices: Mapping[str, bool]) -> Node:
    """With the first or the second meaning for each of these doubts."""
    if node.kind == "either" and node.text in choices:
        return settled(node.children[choices[node.text]], choices)
    return node._replace(children=tuple(settled(x, choices) for x in node.children))


def _chosen(node: Node, chosen: Sequence[str]) -> Node:
    if node.kind == "either":
        return _chosen(node.children[node.text in chosen], chosen)
    return node._replace(children=tuple(_chosen(x, chosen) for x in node.children))


def _with_exp(node: Node) -> Node:
    """A symbol is no more a whole number for standing over e."""
    children = tuple(map(_with_exp, node.children))
    is_exp = node.kind == "^" and children[0].kind == "name" and children[0].text == "e"
    return call("exp", children[1]) if is_exp else node._replace(children=children)


def _reading(link: Link, system: System, chosen: Sequence[str]) -> tuple[Reading, list[str]]:
    body, *conditions = (
        _chosen(x, chosen) for x in (link.sentence.body, *link.sentence.conditions)
    )
    body = without_dots(body, system)
    constants = {x: LETTERS[x] for x, words in _AS_CONSTANTS.items() if words in chosen}
    if (system.has_e or _EULERS in chosen) and "e" not in _in_limits(link.sentence):
        constants["e"] = S.Exp1
        body = body if "e" in index_names(body) else _with_exp(body)
    if system.has_i and "i" not in _in_limits(link.sentence):
        constants["i"] = S.ImaginaryUnit
    if system != LATEX:
        check_names(body, [x for x, _ in free_names(body)])
    symbols = symbols_of(body, conditions, list(constants), is_prose=system.is_prose)
    scope, builder = symbols.scope | constants, Builder(system, link.length, link.definitions)
    tests = [builder.condition(x, scope) for x in symbols.conditions]
    for node in symbols.lower_bounds[::-1]:
        x, least = (evaluated(builder.expression(side, scope)) for side in node.children)
        is_above = node.kind == ">" and x.is_integer and least.is_integer
        builder.bounds.append((x, least + 1 if is_above else least, None))
    builder.stated = symbols.stated
    equation = links_of(body)[link.number]
    equation = without_classes(equation, system.classes) if system.classes else equation
    relation = equation.kind
    builder.wants_terms = relation != "=" and equation.text != CONGRUENT
    for other in links_of(body) if builder.wants_terms else ():
        for side in other.children if other is not links_of(body)[link.number] else ():
            with suppress(ClaimError):  # for what its sums imply of the whole chain
                builder.expression(side, scope)
    left: Formula
    right: Formula
    if any(x.kind == "about" for x in equation.children):
        equation = _within_its_last_digit(equation)
        relation = equation.kind
    if equation.text == CONGRUENT:
        relation = "≡" if relation == "=" else "≢"
        left, right = (
            remainder(*[builder.expression(x, scope) for x in side.children])
            for side in equation.children
        )
    else:
        left, right = (builder.expression(side, scope) for side in equation.children)
    if relation == "≢":  # 1/2 and 3 are congruent modulo 5 to some writers
        builder.implied += [
            being_whole(x.args[0]) for x in (left, right) if not is_integer(evaluated(x.args[0]))
        ]
    implied = {evaluated(x): x for x in builder.implied}
    remark = "where no outermost range runs backwards" if builder.has_narrowed else ""
    reading = Reading(left, right, [*tests, *implied.values()], remark=remark, relation=relation)
    about = [x for x in link.narrower if {y.text for y, _ in free_names(x)} <= scope.keys()]
    narrower = [builder.condition(x, scope) for x in about]
    return reading._replace(
        narrower=narrower, given=builder.given(scope), doubt=link.doubt
    ), builder.meanings.touched


def _within_its_last_digit(equation: Node) -> Node:
    """A decimal that ends in dots may be cut off or rounded."""
    other, about = sorted(equation.children, key=lambda x: x.kind == "about")
    (decimal,) = about.children
    if equation.kind != "=" or other.kind == "about" or not re.fullmatch(r"\d*\.\d+", decimal.text):
        raise ClaimError("a decimal with dots is read only as equal to a formula", about.offset)
    unit = decimal._replace(text=f"1e-{len(decimal.text.partition('.')[2])}")
    gap = Node("+", about.offset, (other, Node("-", about.offset, (decimal,))))
    return Node("<=", equation.offset, (call("abs", gap), unit))


def _differences(system: System, other: System, touched: list[str]) -> list[str]:
    return [field for field in touched if getattr(system, field) != getattr(other, field)]


def _require_agreement(
    link: Link, reading: Reading, others: list[System], touched: list[str]
) -> None:
    """Refuse a claim that is false in some of the systems that may have written it, but not all."""
    is_false = bool(others) and reading.has_small_counterexample()
    for other in others:
        try:
            theirs = _reading(link, other, ())[0]
        except ClaimError:
            continue
        if theirs.has_small_counterexample() != is_false:
            cause = CAUSES[_differences(link.systems[0], other, touched)[0]]
            raise ClaimError(
                f"ambiguous: SymPy and {other.name} differ on {cause}, and nothing shows which is "
                "meant; put the system's prompt in front, such as >>>, >, (%o1) or gp >",
                links_of(link.sentence.body)[link.number].offset,
            )

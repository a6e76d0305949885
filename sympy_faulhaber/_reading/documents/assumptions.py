"""What a formula in the prose assumes of its symbols, as far as that can be read."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..dialects import tex_vocabulary as tex
from ..dialects.tex_prose import bare_formula
from ..grammar.nodes import Node, links_of, walk
from ..grammar.scopes import free_names, is_binder
from ..grammar.sentences import Sentence
from ..grammar.systems import LATEX
from ..grammar.tokens import ClaimError
from .entries import parsed

_AND = re.compile(r"\\mathbin ?\{\\operatorname ?\{and\}\}|\\text ?\{ ?and ?\}|\\land|\\wedge")
_MEMBER = re.compile(r"([^=<>]+?)\\in (?!fty)(.+?)(?:\\setminus \\\{([^,]+)\\\}|(\\setminus .*))?")
_SET = re.compile(
    r"\\(?:mathbb|mathbf|Bbb) ?\{?([NZRC])\}?(?:_\{(\\geq?|>) ?(.+)\}|[_^]\{?([0+*])\}?)?"
)
_INTERVAL = re.compile(r"([(\[])([^,]+),([^,]+)([)\]])")
_RANGE = re.compile(r"\\\{([^,]+),(?:([^,]+),)?(?:[^,]+,)? ?\\[lc]?dots ?(?:,([^,]+))?\\\}")


class Assumption(NamedTuple):
    """A condition on these names. With no node, it was not read."""

    names: frozenset[str]
    node: Node | None
    is_natural: bool = False
    """Whether it is that a symbol is not negative, for being in a set N that may start at 1."""
    place: int | None = None
    """That of its formula, if it holds a sum."""

    @property
    def is_a_point(self) -> bool:
        """Whether it is such as n = 1."""
        node = self.node
        return node is not None and node.kind == "=" and node.children[1].kind == "number"

    @property
    def is_a_case(self) -> bool:
        return self.is_a_point or (self.node is not None and self.node.text in ("even", "odd"))

    @property
    def introduces(self) -> set[str]:
        """The name that it gives a sort or a value."""
        is_new = (
            self.node is not None
            and self.node.kind in ("kind", "=")
            and self.node.children[0].kind == "name"
        )
        return {self.node.children[0].text} if self.node and is_new else set()


def letters_in(source: str) -> frozenset[str]:
    """All that may be symbols."""
    source = re.sub(r"\\(?:math[a-z]+|operatorname|text[a-z]*) ?\{[^{}]*\}", "", source)
    return frozenset(
        tex.LETTER_COMMANDS.get(x, x) for x in re.findall(r"\\[a-zA-Z]+|[^\W\d_]", source)
    )


def unread(source: str) -> Assumption:
    """An equation that gives a name such as X or h(x), or counts a set, is about that alone."""
    named = re.match(r"([A-Z](?=(?:_\w)? ?=)|[fgh](?=\([^()]*\) ?=)).*?= ?(?![-\d])", source)
    counted = re.match(r"\| ?(\\\{|[A-Z]).*\| ?=", source)
    return Assumption(letters_in(found[1] if (found := named or counted) else source), None)


def sentence_in(source: str) -> Sentence | None:
    pieces = bare_formula(source, {}).pieces
    with suppress(ClaimError):
        return parsed(pieces, LATEX)[0] if isinstance(pieces, list) and pieces else None
    return None


def assumptions_in(source: str, kinds: Sequence[str], least: int | None) -> Iterator[Assumption]:
    """With these words for the kind of its symbols, and that least natural number."""
    if "natural" in kinds:
        kinds = [x for x in kinds if x != "natural"]
        names = re.match(r"[^=<>\\]*", source)
        yield from assumptions_in(rf"{names and names[0]}\in \mathbb{{N}}", [], least)
        if names and names[0] == source and not kinds:
            return
    for part in (x.strip() for x in _AND.split(source)):
        member = _MEMBER.fullmatch(part)
        for each, is_natural in _as_conditions(member, least) if member else [(part, False)]:
            found = sentence_in(rf"0 \text{{for {' '.join(kinds)}}} {each}")
            nodes = found.conditions if found else []
            is_plain = not any(
                x.kind in ("opaque", "either") or is_binder(x) or x.text in _SEQUENCES
                for y in nodes
                for x in walk(y)
            )
            if not (nodes and is_plain and all(x.children for x in nodes)):
                yield unread(each)
                continue
            for node in (y for x in nodes for y in links_of(x)):
                yield Assumption(frozenset(x.text for x, _ in free_names(node)), node, is_natural)


_SEQUENCES = ("fibonacci", "harmonic", "bernoulli", "lucas")


def _as_conditions(member: re.Match[str], least: int | None) -> Iterator[tuple[str, bool]]:
    """Membership of a set, in the words of the grammar."""
    names, of, point, rest = member.groups()
    of, sort = of.strip(), "R"
    if found := _SET.fullmatch(of):
        sort, sign, bound, mark = found.groups()
        start = {"0": 0, "+": 1, "*": 1}.get(mark, least)
        bounds = (
            [f"{sign} {bound}"]
            if sign
            else [rf"\ge {start or 0}"]
            if sort == "N"
            else ["> 0"] * (mark == "+")
        )
        bounds += [r"\ne 0"] * (mark == "*" and sort != "N")
        yield rf"{names} \in \mathbb{{{sort.replace('N', 'Z')}}}", False
        yield from ((f"{names} {x}", sort == "N" and not sign and start is None) for x in bounds)
    elif found := _INTERVAL.fullmatch(of):
        left, low, high, right = found.groups()
        bounds = [
            f"{'>' if left == '(' else '>='} {low}",
            f"{'<' if right == ')' else '<='} {high}",
        ]
        yield rf"{names} \in \mathbb{{R}}", False
        yield from ((f"{names} {x}", False) for x in bounds if "infty" not in x)
    elif (found := _RANGE.fullmatch(of)) and _is_next(found[1].strip(), found[2]):
        yield rf"{names} \in \mathbb{{Z}}", False
        yield from (
            (f"{names} {x} {y}", False) for x, y in ((">=", found[1]), ("<=", found[3])) if y
        )
    else:
        rest = of
    if point:
        yield rf"{names} \ne {point}", False
    if rest:
        yield rf"{names} \notin {rest}", False


def _is_next(first: str, second: str | None) -> bool:
    after = str(int(first) + 1) if re.fullmatch(r"-?\d{1,9}", first) else f"{first}+1"
    return second is None or second.replace(" ", "") == after

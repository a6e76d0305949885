"""The claims in a plain line, and the sequences that such lines define."""

import re
from collections.abc import Iterator
from contextlib import suppress

from .claims import Link, links_of
from .ellipses import without_dots
from .entries import is_a_bound, is_a_name, parsed
from .formulas import Definition
from .grammar import RELATIONS
from .lines import Line, logical_lines
from .nodes import Node, walk
from .scopes import free_names
from .sentences import Sentence
from .systems import OEIS, SEQUENCE, System, systems_of
from .tokens import ClaimError, require_decoded, tokens
from .vocabulary import LETTERS

DEFINES = re.compile(rf"\b{SEQUENCE}\(\w+(?:, ?\w+)?\) ?=")


def sentences_of(text: str) -> tuple[list[System], list[Sentence]]:
    """The systems that may have written a line, and what it says."""
    systems = systems_of(text)
    if len(systems) > 1 and re.search(rf"\b{SEQUENCE}\(", text):
        with suppress(ClaimError):
            sentences = parsed(text, OEIS)
            if any(x.kind == "sequence" for each in sentences for x in walk(each.body)):
                return [OEIS], sentences
    return systems, parsed(text, systems[0])


def definitions_in(lines: list[str]) -> tuple[dict[str, Definition], dict[int, int]]:
    """The first line that gives a sequence outright defines it, also for the lines before.

    With each comes its line, and the place of its sentence there.
    """
    definitions: dict[str, Definition] = {}
    places = {}
    for line in logical_lines(lines):
        with suppress(ClaimError, RecursionError):
            is_likely = line.kind == "plain" and DEFINES.search(line.text)
            sentences = sentences_of(line.text)[1] if is_likely else []
            for place, (body, conditions) in enumerate(sentences):
                link = links_of(body)[0]
                if link.kind != "=" or link.children[0].kind != "sequence":
                    continue
                term, value = link.children[0], without_dots(link.children[1], OEIS)
                names = tuple(x.text for x in term.children if x.kind == "name")
                used = {x.text for x in walk(value) if x.kind == "sequence"}
                is_outright = len(set(names)) == len(term.children) and used <= definitions.keys()
                if (
                    is_outright
                    and term.text not in definitions
                    and {x.text for x, _ in free_names(value)} <= {*names, *LETTERS}
                ):
                    definitions[term.text], places[line.number] = (
                        Definition(names, value, conditions, _first_values(sentences, term.text)),
                        place,
                    )
    return definitions, places


def plain_links(
    line: Line, definitions: dict[str, Definition], defining: int | None
) -> Iterator[Link]:
    """The claims of a line, but for a definition in the sentence of that number."""
    require_decoded(line.text)
    if not re.search(r"[=<>|≠≤≥⩽⩾≦≧≡≢∣∤]|\b(?:Eq|Ne|[GL][et]|Congruent|divides)\b", line.text):
        start = tokens(line.text)[0].offset
        raise ClaimError(
            "not a claim, since it has no '=' or other relation; start a title or a remark with #",
            start,
        )
    systems, sentences = sentences_of(line.text)
    for place, (body, conditions) in enumerate(sentences):
        if body.kind not in (*RELATIONS, "chain"):
            raise ClaimError("not a claim, since it is no relation between two sides", body.offset)
        if is_a_bound(body):
            raise ClaimError("not a claim but a condition; put it on its claim's line", body.offset)
        numbers = list(range(len(links_of(body))))
        if place == defining or (numbers[1:] and is_a_name(links_of(body)[0].children[0], body)):
            numbers = numbers[1:]
        elif defining is not None and _first_values([Sentence(body, conditions)], None):
            continue
        elif not conditions:
            conditions = _past_first_values(body, sentences)
        yield from (
            Link(Sentence(body, conditions), i, systems, definitions, len(line.text))
            for i in numbers
        )


def _first_values(sentences: list[Sentence], name: str | None) -> dict[int, Node]:
    """What "a(0) = 1" and "a(1) = a(2) = 3" say, of that sequence or of any."""
    found = {}
    for body, _ in sentences:
        links = links_of(body)
        for term in (x.children[0] for x in links if x.kind == "="):
            value, places = links[-1].children[1], [x.text for x in term.children]
            is_plain = not any(x.kind in ("sequence", "name") for x in walk(value))
            if (
                is_plain
                and term.kind == "sequence"
                and name in (None, term.text)
                and re.fullmatch("[0-9]{1,9}", ",".join(places))
            ):
                found[int(places[0])] = value
    return found


def _past_first_values(body: Node, sentences: list[Sentence]) -> list[Node]:
    """A formula for a(n) that stands beside first values is meant for the later ones."""
    term = links_of(body)[0].children[0]
    firsts = _first_values(sentences, term.text) if term.kind == "sequence" else {}
    if not firsts or term.children[0].kind != "name":
        return []
    return [
        Node(
            ">", term.offset, (term.children[0], Node("number", term.offset, text=str(max(firsts))))
        )
    ]

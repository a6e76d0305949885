"""The claims in a plain line, and the sequences that such lines define."""

import re
from collections.abc import Iterator
from contextlib import suppress

from ..dialects.lines import Line, logical_lines
from ..grammar.claims import Link
from ..grammar.nodes import Node, links_of, walk
from ..grammar.parser import RELATIONS
from ..grammar.sentences import Sentence
from ..grammar.systems import OEIS, SEQUENCE, System, systems_of
from ..grammar.tokens import ClaimError, require_decoded, tokens
from .definitions import Defined, TextPlace, defined_by, first_values
from .entries import Defining, is_a_bound, is_a_name, parsed

DEFINES = re.compile(rf"\b{SEQUENCE}\(")


def sentences_of(text: str) -> tuple[list[System], list[Sentence]]:
    """The systems that may have written a line, and what it says."""
    systems = systems_of(text)
    if len(systems) > 1 and re.search(rf"\b{SEQUENCE}\(", text):
        with suppress(ClaimError):
            sentences = parsed(text, OEIS)
            if any(x.kind == "sequence" for each in sentences for x in walk(each.body)):
                return [OEIS], sentences
    return systems, parsed(text, systems[0])


def plain_definitions(lines: list[str]) -> Defined:
    """The sequences that the plain lines define."""
    sentences: dict[TextPlace, Sentence] = {}
    for line in logical_lines(lines):
        with suppress(ClaimError, RecursionError):
            if line.kind == "plain" and DEFINES.search(line.text):
                found = sentences_of(line.text)[1]
                sentences |= {(line.number, i): x for i, x in enumerate(found)}
    return defined_by(sentences)


def plain_links(line: Line, defined: Defined) -> Iterator[Link | Defining]:
    """The claims of a line, but for what goes into a definition."""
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
        is_defining = (line.number, place) in defined.places
        if is_defining and first_values({(0, 0): sentences[place]}, None):
            continue
        if is_defining:
            yield Defining(next(x.text for x in walk(body) if x.kind == "sequence"), body.offset)
        if is_defining or (numbers[1:] and is_a_name(links_of(body)[0].children[0], body)):
            numbers = numbers[1:]
        elif not conditions:
            conditions = _past_first_values(body, sentences)
        yield from (
            Link(Sentence(body, conditions), i, systems, defined.sequences, len(line.text))
            for i in numbers
        )


def _past_first_values(body: Node, sentences: list[Sentence]) -> list[Node]:
    """A formula for a(n) that stands beside first values is meant for the later ones."""
    term = links_of(body)[0].children[0]
    firsts = (
        first_values({(0, i): x for i, x in enumerate(sentences)}, term.text)
        if term.kind == "sequence"
        else {}
    )
    if not firsts or term.children[0].kind != "name":
        return []
    return [
        Node(
            ">", term.offset, (term.children[0], Node("number", term.offset, text=str(max(firsts))))
        )
    ]

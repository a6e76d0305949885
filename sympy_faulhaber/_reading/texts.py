"""From a whole text to its equations, with the sequences that it defines on the way."""

import re
from collections.abc import Iterator, Sequence, Set
from contextlib import suppress
from typing import NamedTuple

from .._limits import require
from .._text import described
from .._verification.claims import Claim
from . import tex_vocabulary as tex
from .claims import Link, links_of, readings
from .ellipses import without_dots
from .formulas import Definition
from .grammar import RELATIONS
from .lines import Line, as_one, logical_lines, split
from .nodes import Node, walk
from .scopes import free_names, is_binder
from .sentences import Sentence, SentenceParser
from .systems import LATEX, OEIS, SEQUENCE, System, systems_of
from .tex_documents import Formula, bare_formula, conditions_around, formulas, own_letters
from .tex_formulas import formula_tokens
from .tex_source import Macro, Piece
from .tokens import ClaimError, tokens
from .vocabulary import LETTERS

_PAPER = re.compile(r"^[^%#\n]*\\(?:documentclass|begin\{document\})", re.MULTILINE)
_DELIMITED = re.compile(
    r"\$|(?<!\\)\\[(\[]|^\s*\\begin\{(?!aligned|split|gathered|array|cases)", re.MULTILINE
)
_DEFINES = re.compile(rf"\b{SEQUENCE}\(\w+(?:, ?\w+)?\) ?=")
_TWO_DIMENSIONAL = (
    "this formula is drawn in two dimensions; "
    "have it printed on one line, in Maxima by display2d: false"
)


class Entry(NamedTuple):
    """An equation, or why there is none. With neither, it is a display that holds no claim."""

    source: Line
    found: Link | ClaimError | None

    @property
    def line(self) -> int:
        """That of its first sign, or further on in a chain that of its own."""
        assert isinstance(self.found, Link)
        link = links_of(self.found.sentence.body)[self.found.number]
        offset = link.offset if self.found.number else min(x.offset for x in walk(link))
        return self.source.place(offset)[0]


def parse_claims(text: str) -> list[Claim]:
    r"""The claims in a text, in any spelling that ``faulhaber verify`` reads.

    The text is never evaluated. If a part of it cannot be read, the ``ValueError`` names the
    line, the column and the cause.

    >>> from sympy_faulhaber import parse_claims, verify
    >>> (claim,) = parse_claims(r"$\sum_{k=1}^n (2k - 1) = n^2$")
    >>> claim.lhs, verify(claim).status
    (Sum(2*k - 1, (k, 1, n)), 'proved')
    """
    if not isinstance(text, str):
        raise TypeError(f"parse_claims takes a string, not {described(text)}")
    require("claim_bytes", len(text), "the length of the text")
    claims = []
    for entry in entries(text):
        try:
            if isinstance(entry.found, ClaimError):
                raise entry.found
            if entry.found is not None:
                claims.append(Claim(readings(entry.found), entry.line))
        except ClaimError as error:
            line, column = entry.source.place(error.offset)
            raise ValueError(f"line {line}, column {column}: {error}") from None
    return claims


def entries(text: str, *, is_paper: bool = False) -> Iterator[Entry]:
    """All that a text holds, in order."""
    lines = split(text)
    if _PAPER.search(text) or (is_paper and _DELIMITED.search(text)):
        yield from _paper(as_one(lines, 1, "latex"))
        return
    macros: dict[str, Macro] = {}
    definitions, places = _definitions(lines) if _DEFINES.search(text) else ({}, {})
    for line in logical_lines(lines):
        if line.kind == "two-dimensional":
            yield Entry(
                line, ClaimError(_TWO_DIMENSIONAL, len(line.text) - len(line.text.lstrip()))
            )
        elif line.kind == "latex":
            yield from _snippet(line, macros)
        else:
            try:
                yield from [
                    Entry(line, x) for x in _plain(line, definitions, places.get(line.number))
                ]
            except ClaimError as error:
                yield Entry(line, error)


def formula_link(text: str) -> Link:
    """A lone formula, as the equation that it equals itself."""
    (line, *others) = [*logical_lines(split(text))] or [Line(text, 1, [0])]
    if line.kind == "latex":
        found = (
            next(formulas(line.text, {}))
            if _DELIMITED.search(line.text)
            else bare_formula(line.text, {})
        )
        systems, sentences = [LATEX], _parsed(_pieces(found), LATEX)
    else:
        systems, sentences = _sentences(line.text)
    body, conditions = sentences[0]
    if others or sentences[1:] or body.kind in (*RELATIONS, "chain"):
        raise ClaimError("expected one formula, and no equation", body.offset)
    return Link(
        Sentence(Node("=", body.offset, (body, body)), conditions), 0, systems, {}, len(text)
    )


def _parsed(
    source: str | Sequence[Piece], system: System, letters: Set[str] = frozenset()
) -> list[Sentence]:
    try:
        found = (
            tokens(source, system.blanks)
            if isinstance(source, str)
            else formula_tokens(source, letters)
        )
        return SentenceParser(found, system).sentences()
    except RecursionError:
        raise ClaimError(
            "nested too deeply", 0 if isinstance(source, str) else source[0].offset
        ) from None


def _sentences(text: str) -> tuple[list[System], list[Sentence]]:
    systems = systems_of(text)
    if len(systems) > 1 and re.search(rf"\b{SEQUENCE}\(", text):
        with suppress(ClaimError):
            sentences = _parsed(text, OEIS)
            if any(x.kind == "sequence" for each in sentences for x in walk(each.body)):
                return [OEIS], sentences
    return systems, _parsed(text, systems[0])


def _definitions(lines: list[str]) -> tuple[dict[str, Definition], dict[int, int]]:
    """The first line that gives a sequence outright defines it, also for the lines before.

    With each comes its line, and the place of its sentence there.
    """
    definitions: dict[str, Definition] = {}
    places = {}
    for line in logical_lines(lines):
        with suppress(ClaimError, RecursionError):
            is_likely = line.kind == "plain" and _DEFINES.search(line.text)
            sentences = _sentences(line.text)[1] if is_likely else []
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


def _plain(line: Line, definitions: dict[str, Definition], defining: int | None) -> Iterator[Link]:
    if not re.search(r"=|\bEq\b", line.text):
        start = tokens(line.text)[0].offset
        raise ClaimError(
            "not a claim, since it has no '='; start a title or a remark with #", start
        )
    systems, sentences = _sentences(line.text)
    for place, (body, conditions) in enumerate(sentences):
        if body.kind == "call" and body.text.lower() == "eq" and len(body.children) == 2:
            body = body._replace(kind="=")
        numbers = [i for i, link in enumerate(links_of(body)) if link.kind == "="]
        if len(numbers) < len(links_of(body)):
            offset = next(link.offset for link in links_of(body) if link.kind != "=")
            raise ClaimError("not a claim, since it is no equation between two sides", offset)
        if place == defining or (numbers[1:] and _is_a_name(links_of(body)[0].children[0], body)):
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


def _is_a_name(side: Node, body: Node) -> bool:
    """Whether a side such as S or S_n only gives the others a name."""
    if side.kind not in ("name", "opaque") or (side.kind == "name" and not any(free_names(side))):
        return False
    return all(x is side or x.text != side.text for x in walk(body)) and side.text not in (
        "e",
        "γ",
        "φ",
    )


def _pieces(formula: Formula) -> list[Piece]:
    if isinstance(formula.pieces, ClaimError):
        raise formula.pieces
    return formula.pieces


def _is_about(condition: Node, names: set[str]) -> bool:
    """Whether it narrows these symbols, rather than defines a sequence or states a result."""
    is_plain = not any(x.kind == "opaque" or is_binder(x) for x in walk(condition))
    return (
        is_plain
        and bool(condition.children)
        and any(x.text in names for x, _ in free_names(condition))
    )


def _typeset(found: list[Formula], place: int, letters: Set[str] = frozenset()) -> list[Link]:
    """The equations of a formula, under the conditions in the prose if these can be read."""
    pieces = _pieces(found[place])
    sentences = _parsed(pieces, LATEX, letters)
    for around in conditions_around(found, place):
        with suppress(ClaimError):
            stated = _parsed([Piece("0", around[0].offset), *around], LATEX)[0].conditions
            for body, conditions in sentences:
                names = {x.text for x, _ in free_names(body)}
                conditions += [x for x in stated if _is_about(x, names)]
    links = []
    for sentence in sentences:
        for i, link in enumerate(links_of(sentence.body)):
            sides = link.children if link.kind == "=" else ()
            labels = [x for j, x in enumerate(sides) if x.kind == "opaque" or i == j == 0]
            if sides and not any(_is_a_name(x, sentence.body) for x in labels):
                links.append(Link(sentence, i, [LATEX], {}, len(pieces)))
    return links


def _snippet(line: Line, macros: dict[str, Macro]) -> Iterator[Entry]:
    """Formulas in a line of prose count only if they are equations."""
    is_delimited = _DELIMITED.search(line.text)
    found = list(formulas(line.text, macros)) if is_delimited else [bare_formula(line.text, macros)]
    written = [
        i
        for i, x in enumerate(found)
        if isinstance(x.pieces, ClaimError) or any(y.text != " " for y in x.pieces)
    ]
    with_sums = [i for i in written if _holds_a_sum(found[i])]
    for place in with_sums or [i for i in written if _holds(found[i], "=")] or written[:1]:
        try:
            if not (links := _typeset(found, place, own_letters(found))):
                raise ClaimError(
                    "not a claim, since it is no equation between two known sides",
                    found[place].offset,
                )
            yield from (Entry(line, link) for link in links)
        except ClaimError as error:
            yield Entry(line, error)


def _holds(formula: Formula, *signs: str) -> bool:
    return isinstance(formula.pieces, ClaimError) or any(x.text in signs for x in formula.pieces)


def _holds_a_sum(formula: Formula) -> bool:
    text = "" if isinstance(formula.pieces, ClaimError) else "".join(x.text for x in formula.pieces)
    has_dots = re.search(r"[-+]\s*(?:\\[cl]?dots|\.\.\.)", text)
    return _holds(formula, "=") and bool(_holds(formula, *tex.BINDERS) or has_dots)


def _paper(source: Line) -> Iterator[Entry]:
    """The displayed equations that hold a sum."""
    found = list(formulas(source.text, {}))
    letters = own_letters(found)
    for place in (i for i, x in enumerate(found) if x.is_displayed):
        try:
            is_wanted = _holds_a_sum(found[place])
            links = _typeset(found, place, letters) if is_wanted else []
        except ClaimError as error:
            is_no_equation = isinstance(found[place].pieces, list) and _holds(
                found[place], *tex.RELATIONS_PASSED_OVER
            )
            yield Entry(source, None if is_no_equation else error)
        else:
            summed = [
                x
                for x in links
                if any(is_binder(y) or y.kind == ".." for y in walk(x.sentence.body))
            ]
            yield from [Entry(source, link) for link in summed] or [Entry(source, None)]

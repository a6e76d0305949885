"""The claims in LaTeX: in a paper, or in a few lines of a claim file."""

import re
from collections.abc import Iterator, Set

from ..dialects import tex_vocabulary as tex
from ..dialects.lines import Line
from ..dialects.tex_source import Macro, Piece
from ..grammar.claims import Link
from ..grammar.nodes import Node, links_of, walk
from ..grammar.parser import RELATIONS
from ..grammar.scopes import free_names, is_binder
from ..grammar.systems import LATEX
from ..grammar.tokens import ClaimError, require_decoded
from .entries import Entry, is_a_bound, is_a_name, parsed
from .tex_documents import (
    Formula,
    bare_formula,
    conditions_around,
    formulas,
    own_letters,
    unread_words,
)

DELIMITED = re.compile(
    r"\$|(?<!\\)\\[(\[]|^\s*\\begin\{(?!aligned|split|gathered|array|cases|.?matrix)", re.MULTILINE
)
_SIGNS = [
    *[x for x, kind in tex.SIGNS.items() if kind in (*RELATIONS[1:], "∤")],
    *(r"\equiv", "≡", r"\mid", "∣", "|"),
]


def pieces_of(formula: Formula) -> list[Piece]:
    if isinstance(formula.pieces, ClaimError):
        raise formula.pieces
    for piece in formula.pieces:
        require_decoded(piece.text, piece.offset)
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
    """The claims of a formula, under the conditions in the prose if these can be read."""
    pieces = pieces_of(found[place])
    sentences = parsed(pieces, LATEX, letters)
    doubt = unread_words(found, place)
    for around in conditions_around(found, place):
        for piece in around:
            require_decoded(piece.text, piece.offset)
        try:
            stated = parsed([Piece("0", around[0].offset), *around], LATEX)[0].conditions
        except ClaimError:
            stated = []
        for body, conditions in sentences:
            names = {x.text for x, _ in free_names(body)}
            conditions += [x for x in stated if _is_about(x, names)]
            if not stated or not all(_is_about(x, names) for x in stated):
                doubt = "a condition in the text around it was not read"
    links = []
    for sentence in sentences:
        for i, link in enumerate(links_of(sentence.body)):
            sides = (
                link.children if link.kind in RELATIONS and not is_a_bound(sentence.body) else ()
            )
            labels = [x for j, x in enumerate(sides) if x.kind == "opaque" or i == j == 0]
            if sides and not any(is_a_name(x, sentence.body) for x in labels):
                links.append(
                    Link(
                        sentence,
                        i,
                        [LATEX],
                        {},
                        len(pieces),
                        doubt * (link.kind != "=" or bool(link.text)),
                    )
                )
    return links


def snippet_entries(line: Line, macros: dict[str, Macro]) -> Iterator[Entry]:
    """Formulas in a line of prose count only if they are equations, or else other relations."""
    is_delimited = DELIMITED.search(line.text)
    found = list(formulas(line.text, macros)) if is_delimited else [bare_formula(line.text, macros)]
    written = [
        i
        for i, x in enumerate(found)
        if isinstance(x.pieces, ClaimError) or any(y.text != " " for y in x.pieces)
    ]
    equations = [i for i in written if _holds(found[i], "=")]
    others = [i for i in written if _holds(found[i], *_SIGNS) and not _is_assumed(found, i)]
    for place in (
        [i for i in equations if _holds_a_sum(found[i])] or equations or others or written[:1]
    ):
        try:
            if not (links := _typeset(found, place, own_letters(found))):
                raise ClaimError(
                    "not a claim, since it is no relation between two known sides",
                    found[place].offset,
                )
            yield from (Entry(line, link) for link in links)
        except ClaimError as error:
            yield Entry(line, error)


def _is_assumed(found: list[Formula], place: int) -> bool:
    """Whether a formula is the condition of one beside it."""
    return any(
        piece.offset > found[place].offset and piece in pieces_of(found[place])
        for i in range(max(place - 3, 0), min(place + 4, len(found)))
        for around in conditions_around(found, i)
        for piece in around[-1:]
    )


def _holds(formula: Formula, *signs: str) -> bool:
    return isinstance(formula.pieces, ClaimError) or any(x.text in signs for x in formula.pieces)


def _holds_a_sum(formula: Formula) -> bool:
    text = "" if isinstance(formula.pieces, ClaimError) else "".join(x.text for x in formula.pieces)
    has_dots = re.search(r"[-+]\s*(?:\\[cl]?dots|\.\.\.)", text)
    return _holds(formula, "=", *_SIGNS) and bool(_holds(formula, *tex.BINDERS) or has_dots)


def paper_entries(source: Line) -> Iterator[Entry]:
    """The displayed relations that hold a sum."""
    found = list(formulas(source.text, {}))
    letters = own_letters(found)
    for place in (i for i, x in enumerate(found) if x.is_displayed):
        try:
            is_wanted = _holds_a_sum(found[place])
            links = _typeset(found, place, letters) if is_wanted else []
        except ClaimError as error:
            is_no_equation = isinstance(found[place].pieces, list) and (
                _holds(found[place], *tex.RELATIONS_PASSED_OVER) or not _holds(found[place], "=")
            )
            yield Entry(source, None if is_no_equation else error)
        else:
            summed = [
                x
                for x in links
                if any(is_binder(y) or y.kind == ".." for y in walk(x.sentence.body))
            ]
            yield from [Entry(source, link) for link in summed] or [Entry(source, None)]

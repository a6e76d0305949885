"""The formulas in a LaTeX source, and the prose between them."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..grammar.tokens import UNDECODED, ClaimError
from .tex_source import PARAGRAPH, Macro, Piece, Source
from .tex_vocabulary import IGNORED, SPACES

_DELIMITERS = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}
_DISPLAYS = re.compile(
    r"(equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|dmath)\*?"
)
# In the prose, these stand for a \begin with its name, an \end, a paragraph, an item and a heading.
BEGIN, END, BREAK, ITEM, HEADING = MARKS = "\x01\x02\x03\x04\x05"
_HEADINGS = re.compile(r"\\((sub)*section|chapter|part)")
_REFERENCES = re.compile(r"\\(\w*(ref|label|cite[a-z]?|index)|url|usepackage|documentclass)")


class Formula(NamedTuple):
    """The prose before it, its pieces or what went wrong with them, and where it starts."""

    prose: str
    pieces: list[Piece] | ClaimError
    offset: int
    is_displayed: bool


def formulas(source: str, macros: dict[str, Macro]) -> Iterator[Formula]:
    """All the formulas, and at the end an empty one that carries the last prose."""
    stream = Source(source, macros)
    prose: list[str] = []
    while True:
        try:
            piece = stream.next()
        except ClaimError:
            continue  # a macro in the prose
        text = _with_name(piece, stream) if piece else r"\end{document}"
        if piece is None or text == r"\end{document}":
            yield Formula("".join(prose), [], len(source), False)
            return
        is_environment = text.startswith(r"\begin{") and _DISPLAYS.fullmatch(text[7:-1])
        if text in _DELIMITERS or is_environment:
            closer = _DELIMITERS.get(text) or text.replace("begin", "end", 1)
            body = _until(closer, stream, piece)
            yield Formula("".join(prose), body, piece.offset, text not in ("$", r"\("))
            prose = []
        elif _REFERENCES.fullmatch(text):
            stream.word()
        else:
            prose.append(_in_prose(text))


def _in_prose(text: str) -> str:
    if text.startswith((r"\begin{", r"\end{")):
        name = re.sub("[^a-z]", "", text.partition("{")[2].lower())
        return f"{BEGIN if text[1] == 'b' else END}{name} "
    if _HEADINGS.fullmatch(text):
        return HEADING
    is_blank = text in ("~", "{", "}", UNDECODED) or text[0] == "\\" or text < " "
    return {PARAGRAPH: BREAK, r"\item": ITEM}.get(text, " " if is_blank else text)


def bare_formula(source: str, macros: dict[str, Macro]) -> Formula:
    """A source that is one formula, with no delimiters."""
    return Formula("", _until("", Source(source, macros), Piece("", 0)), 0, True)


def _with_name(piece: Piece, stream: Source) -> str:
    return f"{piece.text}{{{stream.word()}}}" if piece.text in (r"\begin", r"\end") else piece.text


def _until(closer: str, stream: Source, opener: Piece) -> list[Piece] | ClaimError:
    """A formula ends with its paragraph at the latest, so that a fault stays where it is."""
    found: list[Piece] = []
    depth, fault = 0, None
    while True:
        try:
            piece = stream.next()
        except ClaimError as error:
            fault = fault or error
            continue
        if piece is None or piece.text == PARAGRAPH:
            unclosed = ClaimError(f"expected {closer} to close this formula", opener.offset)
            return fault or (unclosed if closer else found)
        text = _with_name(piece, stream)
        if text == closer and (depth <= 0 or closer != "$"):
            return fault or found
        depth += (text == "{") - (text == "}")
        found.append(piece._replace(text=text))


def spelt_out(pieces: Iterable[Piece]) -> str:
    """Without spaces and sizes, but for one space after a command that ends in a letter."""
    texts = [
        x.text
        for x in pieces
        if x.text not in (*SPACES, *IGNORED, r"\left", r"\right") or x.text == " "
    ]
    return re.sub(r" +", " ", "".join(f"{x} " if x[1:].isalpha() else x for x in texts)).strip()

"""The formulas in a LaTeX source, each with the conditions that the prose around it states."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .tex_source import PARAGRAPH, Macro, Piece, Source
from .tokens import KEYWORDS, ClaimError

_DELIMITERS = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}
_DISPLAYS = re.compile(
    r"(equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|dmath)\*?"
)
_KINDS = "|".join(x for x, kind in KEYWORDS.items() if kind in ("kind", "filler", "is"))
_WORDS = rf"(?:(?:{_KINDS}|an?|be|non-negative)\s+)*"
_FOR = rf"\b(?:for|if|when|whenever|where|provided|let)\s+{_WORDS}$"
_OPENS = re.compile(_FOR, re.IGNORECASE)
_FOLLOWS = re.compile(rf"[\s,]*(?:(?:which\s+)?(?:holds|is\s+valid|valid)\s+)?{_FOR}")
_JOINS = re.compile(rf"[\s,]*(?:and\s+|with\s+)?{_WORDS}$")
_LEADS = re.compile(
    rf"\s*{_WORDS}[\s,.]*(?i:(?:then|we\s+have|one\s+has|it\s+holds|that|we\s+get)\s*)*[\s,:]*$"
)
_TRAILS = re.compile(rf"\s*((?:(?:{_KINDS}|an?|be|non-negative)\b\s*)*)")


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
        else:
            prose.append(" " if text == "~" else text)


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


def conditions_around(found: list[Formula], place: int) -> list[Piece]:
    """What "for $n > 0$" says after a formula, or "For $n > 0$, we have" before it."""
    after: list[Piece] = []
    before: list[Piece] = []
    pattern = _FOLLOWS
    for i in range(place + 1, len(found) - 1):
        if not (pattern.match(found[i].prose) and _may_be_condition(found[i])):
            break
        after += _condition(found, i)
        pattern = _JOINS
    pattern = _LEADS
    for i in range(place - 1, -1, -1):
        if not (pattern.match(found[i + 1].prose) and _may_be_condition(found[i])):
            return after
        before += _condition(found, i)
        if _OPENS.search(found[i].prose[-200:]):
            return after + before
        pattern = _JOINS
    return after


def _may_be_condition(formula: Formula) -> bool:
    return (
        not formula.is_displayed and isinstance(formula.pieces, list) and len(formula.pieces) < 60
    )


def _condition(found: list[Formula], i: int) -> list[Piece]:
    """Its pieces, between the words that say of what kind its symbols are."""
    prose, pieces, offset, _ = found[i]
    leading = re.search(rf"(?<!\w){_WORDS}$|$", prose[-200:])
    trailing = _TRAILS.match(found[i + 1].prose)
    assert leading and trailing and isinstance(pieces, list)
    kinds = [
        x
        for x in re.findall(r"[\w-]+", f"{leading[0]} {trailing[1]}")
        if KEYWORDS.get(x.replace("-", "")) == "kind"
    ]
    if not kinds and sum(x.text != " " for x in pieces) == 1:
        return []
    words = [r"\quad", r"\text", "{", *" ".join(["for", *kinds]), "}"]
    return [*[Piece(x, offset) for x in words], *pieces]

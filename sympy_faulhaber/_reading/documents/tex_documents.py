"""The formulas in a LaTeX source, each with the conditions that the prose around it states."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from ..dialects.tex_source import PARAGRAPH, Macro, Piece, Source
from ..grammar.tokens import KEYWORDS, UNDECODED, ClaimError

_DELIMITERS = {"$": "$", "$$": "$$", r"\(": r"\)", r"\[": r"\]"}
_DISPLAYS = re.compile(
    r"(equation|align|alignat|flalign|eqnarray|gather|multline|displaymath|dmath)\*?"
)
_KINDS = "|".join(x for x, kind in KEYWORDS.items() if kind in ("kind", "filler", "is"))
_WORDS = rf"(?:\b(?:{_KINDS}|an?|be|non-negative)\b\s*)*"
# In the prose, this sign and a number stand for each formula.
_MARKED = re.compile(rf"({_WORDS})§(\d+)\s*({_WORDS})")
_LASTING = r"Let|Suppose|Assume|Fix|Put|Set|Take"
_OPENER = re.compile(
    rf"^\s*(?:{_LASTING}|Setting|Taking|For|If|When|Whenever)\b|(?:,|\b(?i:that|then|thus|hence|so|now))\s+(?:for|if|when)\b"
)
_FOLLOWER = re.compile(
    rf"[\s,]*(?:(?:which\s+)?(?:holds|is\s+valid|valid)\s+)?(for|if|when|whenever|where|provided|unless)\b"
    rf"((?:[\s,]*(?:and\s+|with\s+)?{_WORDS}§\d+\s*{_WORDS})+)"
)
_HARMLESS = re.compile(
    "an?|the|we|ha(s|ve)|then|holds|following|inequality|bound|congruence|prove|show|be|let|it"
    "|one|true|valid|non|theorem|lemma|proposition|corollary"
)
_NEAR = 8
_USUAL = {"H": "harmonic", "F": "fibonacci", "B": "bernoulli", "L": "lucas"}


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
            prose.append(
                ". "
                if text == PARAGRAPH or text.startswith((r"\begin", r"\end"))
                else " "
                if text in ("~", "§", "{", "}", UNDECODED) or text[0] == "\\"
                else text
            )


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


def conditions_around(found: list[Formula], place: int) -> Iterator[list[Piece]]:
    """What the prose assumes: "Let $n > 0$. Then", "For odd $n$,", or "for $n > 0$" after."""
    first = place
    while first > max(place - _NEAR, 0) and not found[first - 1].is_displayed:
        first -= 1
    before = (
        "".join(f"{found[i].prose[-500:]}§{i} " for i in range(first, place))
        + found[place].prose[-500:]
    )
    *earlier, current = re.split(r"\.(?:\s|$)", before)
    opener = _OPENER.search(current)
    clauses = [re.split(r"\b(?:then|we|one)\b", current[opener.start() :])[0]] if opener else []
    clauses += takewhile(re.compile(rf"\s*(?:(?:{_LASTING})\b|$)").match, reversed(earlier))
    for clause in clauses:
        yield from _conditions(found, clause)
    later = range(place + 1, min(place + _NEAR, len(found)))
    if after := _FOLLOWER.match("".join(f"{found[i].prose[:200]}§{i} " for i in later)):
        for pieces in _conditions(found, after[2]):
            if after[1] != "unless":
                yield pieces
            elif [x.text for x in pieces].count("=") == 1:
                yield [x._replace(text=r"\ne") if x.text == "=" else x for x in pieces]


def unread_words(found: list[Formula], place: int) -> str:
    """Why the sentence of a formula may say less than it seems to, as with "for large n"."""
    first = place
    while first > max(place - _NEAR, 0) and not re.search(r"\.(?:\s|$)", found[first].prose):
        first -= 1
    before = " ".join(x.prose[-500:] for x in found[first : place + 1])
    after = " ".join(x.prose[:200] for x in found[place + 1 : place + _NEAR])
    pieces = found[place].pieces
    is_ended = isinstance(pieces, list) and "".join(x.text for x in pieces).strip().endswith(".")
    sentence = (
        re.split(r"\.(?:\s|$)", before)[-1] + " " + re.split(r"\.|$", after * (not is_ended))[0]
    )
    words = [
        x
        for x in re.findall("[a-z]+", sentence.lower())
        if not (x in KEYWORDS or _HARMLESS.fullmatch(x))
    ]
    return f"the word {words[0]!r} in its sentence was not read" if words else ""


def _conditions(found: list[Formula], clause: str) -> Iterator[list[Piece]]:
    """Each formula in a clause, behind the words that say of what kind its symbols are."""
    for leading, number, trailing in _MARKED.findall(clause):
        _, pieces, offset, is_displayed = found[int(number)]
        words = re.findall(r"\w+", f"{leading} {trailing}".replace("-", ""))
        kinds = [x for x in words if KEYWORDS.get(x) == "kind"]
        if isinstance(pieces, list) and pieces and not is_displayed:
            start = [r"\text", "{", *" ".join(["for", *kinds]), "}"]
            yield [*[Piece(x, offset) for x in start], *pieces]


def own_letters(found: list[Formula]) -> set[str]:
    """Those of H, F, B and L that the prose introduces, and never by their usual name."""
    prose, letters = " ".join(x.prose for x in found).lower(), set()
    for formula in found:
        texts = (
            []
            if isinstance(formula.pieces, ClaimError)
            else [x.text for x in formula.pieces if x.text != " "]
        )
        is_introduced = re.search(r"(?i)\b(?:let|where|define|by|write)\s*$", formula.prose[-20:])
        if is_introduced and texts[1:2] == ["_"] and r"\sum" not in texts:
            letters.add(texts[0])
    return {x for x, name in _USUAL.items() if x in letters and name not in prose}

"""Take the words off a displayed formula, and cut it at its relations."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..grammar.parser import RELATIONS
from ..grammar.tokens import KEYWORDS
from . import tex_vocabulary as tex
from .tex_prose import spelt_out
from .tex_source import Piece

_ROW_ENDS = ("\\\\", r"\cr")
_OPENERS, _CLOSERS = ("{", r"\left", "(", "[", r"\{"), ("}", r"\right", ")", "]", r"\}")
_LAYOUT = re.compile(rf"\\(begin|end)\{{({'|'.join(tex.LAYOUTS[:5])})\}}")
_HARMLESS = re.compile(r"\W*(by|using|from|see|cf|which|as|[a-z]+ing|algebra)\b", re.IGNORECASE)
_NARROWING = re.compile(
    r"[=<>]|\\(le|ge|ne|in)|\b(if|for|when|since|hypothesis|assum|suppos|where)"
)


def _outermost(pieces: Sequence[Piece]) -> Iterator[int]:
    """The places outside all groups. An environment that only sets rows is none."""
    depth = 0
    for i, (text, _, _) in enumerate(pieces):
        step = (
            0
            if _LAYOUT.fullmatch(text)
            else text.startswith(r"\begin{") - text.startswith(r"\end{")
        )
        if not depth:
            yield i
        depth += step + (text in _OPENERS) - (text in _CLOSERS)


def without_remarks(pieces: Sequence[Piece]) -> tuple[list[Piece], list[tuple[int, int]]]:
    """The formula, and the offsets between which a row has a remark that may narrow it."""
    outer = list(_outermost(pieces))
    ends = [i for i in outer if pieces[i].text in _ROW_ENDS or pieces[i].text.startswith(r"\end{")]
    kept, doubts, waiting = list[Piece](), [], outer[::-1]
    for first, last in pairwise([0, *ends, len(pieces)]):
        places = []
        while waiting and waiting[-1] < last:
            places.append(waiting.pop())
        start = next(
            (i for i in places if _starts_remark(pieces[first:i], pieces[i : min(last, i + 400)])),
            last,
        )
        kept += pieces[first:start]
        words = re.sub(r"\\\w*ref ?\{.*?\}|\\text\w*|\\mbox", "", spelt_out(pieces[start:last]))
        if _NARROWING.search(words) or (
            re.search("[a-z]{3}", words) and not _HARMLESS.match(words)
        ):
            doubts.append((pieces[first].offset, pieces[last - 1].offset))
    return kept, doubts


def _starts_remark(before: Sequence[Piece], rest: Sequence[Piece]) -> bool:
    """Words do that are no condition, and so does a bracket or a word in a column of its own."""
    if rest[0].text not in ("&", *tex.TEXTS[:8]):
        return False
    is_after_a_relation = any(tex.SIGNS.get(x.text) in RELATIONS for x in before)
    words = re.match(
        r"(?:& ?)*(?:\\q+uad )?\\(?:text[a-z]*|[mh]box) ?\{([^$]*?)[$}]", spelt_out(rest)
    )
    if not (words and is_after_a_relation):
        return is_after_a_relation and bool(re.fullmatch(r"& ?&? ?(\(.*\))?[.,]?", spelt_out(rest)))
    known = (*KEYWORDS, *tex.FUNCTIONS, "otherwise", "else")
    unknown = [x for x in re.findall("[a-z]{2,}", words[1].lower()) if x not in known]
    return bool(unknown) or (
        spelt_out(rest).replace(" ", "").startswith("&&") and not re.search("[a-z]{2}", words[1])
    )


def single_relations(pieces: Sequence[Piece]) -> Iterator[list[Piece]]:
    """Each relation of a chain with its two sides, for when the whole cannot be read."""
    pieces = [x for x in pieces if not _LAYOUT.fullmatch(x.text)]
    signs = [
        i
        for i in _outermost(pieces)
        if tex.SIGNS.get(pieces[i].text) in (*RELATIONS, "~")
        or pieces[i].text in tex.RELATIONS_PASSED_OVER
    ]
    places = [-1, *signs, len(pieces)]
    yield from (list(pieces[a + 1 : b]) for a, b in zip(places, places[2:]))

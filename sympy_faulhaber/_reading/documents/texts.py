"""From a whole text to its claims, with the sequences that it defines on the way."""

import re
from collections.abc import Iterator, Sequence

from ..._size_limits import require
from ..._text import brief, described
from ..._verification.claims import Claim
from ..dialects.lines import Line, as_one, logical_lines, split_lines
from ..dialects.markdown import as_latex
from ..dialects.tex_prose import bare_formula, formulas
from ..dialects.tex_source import Macro
from ..grammar.claims import Link
from ..grammar.nodes import Node
from ..grammar.parser import RELATIONS
from ..grammar.sentences import Sentence
from ..grammar.systems import LATEX
from ..grammar.tokens import ClaimError
from .entries import Entry, parsed
from .files import TextKind
from .oeis import TAGGED, Record, records_in
from .plain_claims import DEFINES, plain_definitions, plain_links, sentences_of
from .tex_claims import DELIMITED, checked_pieces, paper_entries, snippet_entries

_PAPER = re.compile(r"^[^%#\n]*\\(?:documentclass|begin\{document\})", re.MULTILINE)
_TWO_DIMENSIONAL = (
    "this formula is drawn in two dimensions; "
    "have it printed on one line, in Maxima by display2d: false"
)


def parse_claims(text: str) -> list[Claim]:
    r"""The claims in a text, in any spelling that ``faulhaber verify`` reads.

    The text is never evaluated. If a part of it cannot be read, the ``ValueError`` names the
    line, the column and the cause. In a paper or an entry of the OEIS, such a part is left out.

    >>> from sympy_faulhaber import parse_claims, verify
    >>> (claim,) = parse_claims(r"$\sum_{k=1}^n (2k - 1) = n^2$")
    >>> claim.lhs, verify(claim).status
    (Sum(2*k - 1, (k, 1, n)), 'proved')
    """
    if not isinstance(text, str):
        raise TypeError(f"parse_claims takes a string, not {described(text)}")
    require("claim_bytes", len(text), "the length of the text")
    claims = []
    for entry in entries(split_lines(text)):
        try:
            if isinstance(entry.found, ClaimError):
                raise entry.found
            if isinstance(entry.found, Link):
                claims.append(Claim(entry.read(entry.found), entry.line))
        except ClaimError as error:
            line, column = entry.source.place(error.offset)
            if entry.is_strict:
                raise ValueError(f"line {line}, column {column}: {error}") from None
    return claims


def one_claim(text: str) -> list[Claim]:
    """The links of the one relation or chain in a text."""
    claims = parse_claims(text)
    sentences = [x.found.sentence for x in entries(split_lines(text)) if isinstance(x.found, Link)]
    if not sentences or any(x != sentences[0] for x in sentences):
        raise ValueError(
            f"verify takes a text with one claim, and {brief(text)} has {len(claims)}; "
            "parse_claims gives a list of them"
        )
    return claims


def entries(
    lines: list[str], kind: TextKind = "", records: Sequence[Record] | None = None
) -> Iterator[Entry]:
    """All that a text holds, in order. Its entries of the OEIS may have been found already."""
    text = "\n".join(lines)
    if kind == "markdown":
        yield from paper_entries(as_one(list(as_latex(lines)), 1, "latex"))
    elif _PAPER.search(text) or (kind == "paper" and DELIMITED.search(text)):
        yield from paper_entries(as_one(lines, 1, "latex"))
    elif TAGGED.search(text):
        for record in records_in(lines, {}) if records is None else records:
            yield from record.entries()
    else:
        yield from _of_a_claim_file(lines, text)


def _of_a_claim_file(lines: list[str], text: str) -> Iterator[Entry]:
    macros: dict[str, Macro] = {}
    defined = plain_definitions(lines if DEFINES.search(text) else [])
    for line in logical_lines(lines):
        if line.kind == "two-dimensional":
            yield Entry(
                line, ClaimError(_TWO_DIMENSIONAL, len(line.text) - len(line.text.lstrip()))
            )
        elif line.kind == "latex":
            yield from snippet_entries(line, macros)
        else:
            try:
                yield from [Entry(line, x) for x in plain_links(line, defined)]
            except ClaimError as error:
                yield Entry(line, error)


def formula_link(text: str) -> Link:
    """A lone formula, as the equation that it equals itself."""
    (line, *others) = [*logical_lines(split_lines(text))] or [Line(text, 1, [0])]
    if line.kind == "latex":
        found = (
            next(formulas(line.text, {}))
            if DELIMITED.search(line.text)
            else bare_formula(line.text, {})
        )
        systems, sentences = [LATEX], parsed(checked_pieces(found), LATEX)
    else:
        systems, sentences = sentences_of(line.text)
    body, conditions = sentences[0]
    if others or sentences[1:] or body.kind in (*RELATIONS, "chain"):
        raise ClaimError("expected one formula, and no equation", body.offset)
    return Link(
        Sentence(Node("=", body.offset, (body, body)), conditions), 0, systems, {}, len(text)
    )

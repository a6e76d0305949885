"""What a text is made of: sentences, and the claims in them with their places."""

from collections.abc import Callable, Sequence, Set
from typing import NamedTuple

from ..._verification.claims import Reading
from ..dialects.lines import Line
from ..dialects.tex_formulas import formula_tokens
from ..dialects.tex_source import Piece
from ..grammar.claims import Link, readings
from ..grammar.nodes import Node, links_of, walk
from ..grammar.scopes import free_names, is_binder
from ..grammar.sentences import Sentence, SentenceParser
from ..grammar.systems import System
from ..grammar.tokens import ClaimError, tokens


class Skipped(NamedTuple):
    """A formula of a document that gets no verdict."""

    cause: str
    offset: int


class Defining(NamedTuple):
    """A formula that defines a sequence, and the number of listed terms that it fits."""

    name: str
    offset: int
    checked: int = 0


class Entry(NamedTuple):
    """A claim, or why there is none."""

    source: Line
    found: Link | ClaimError | Skipped | Defining
    read: Callable[[Link], list[Reading]] = readings
    is_strict: bool = True
    """Whether what cannot be read is an error, as it is in a claim file."""

    @property
    def line(self) -> int:
        """That of its first sign, or in a chain or an alignment that of its own."""
        if not isinstance(self.found, Link):
            return self.source.place(self.found.offset)[0]
        link = links_of(self.found.sentence.body)[self.found.number]
        before = self.source.text[: link.offset - self.source.starts[0]]
        is_aligned = not self.is_strict and "&" in before[-3:]
        first = min(x.offset for x in walk(link))
        offset = link.offset if self.found.number or is_aligned else first
        return self.source.place(offset)[0]


def parsed(
    source: str | Sequence[Piece], system: System, letters: Set[str] = frozenset()
) -> list[Sentence]:
    """The sentences of a plain line, or of the pieces of a LaTeX formula."""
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


def is_a_name(side: Node, body: Node) -> bool:
    """Whether a side such as S or S_n only gives the others a name."""
    if side.kind not in ("name", "opaque") or (side.kind == "name" and not any(free_names(side))):
        return False
    is_new = side.text not in ("e", "γ", "φ", "O", "o")
    return is_new and all(x is side or x.text != side.text for x in walk(body))


def is_a_bound(body: Node) -> bool:
    """Whether it only gives a range, as "n >= 1" and "0 < k <= n - 1" do."""
    links = links_of(body)
    sides = [*[x.children[0] for x in links], links[-1].children[1]]
    names = [x.text for side in sides for x, _ in free_names(side)]
    is_plain = len(set(names)) == len(names) and not any(map(is_binder, walk(body)))
    return (
        is_plain
        and links[0].kind != "="
        and any(
            x.kind == "name" and x.text in names for x in sides if x.text not in ("e", "γ", "φ")
        )
    )

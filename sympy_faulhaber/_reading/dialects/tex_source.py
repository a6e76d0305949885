"""The tokens of a LaTeX source, with its comments left out and its own macros expanded."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..grammar.tokens import ClaimError

_TOKEN = re.compile(
    r"""(?P<skipped>%[^\n]*(?:\n[ \t]*(?!\n))?|\\verb\*?(?P<bar>[^a-zA-Z\s])[^\n]*?(?P=bar))
    |(?P<verbatim>\\begin\{(?:verbatim|lstlisting|minted|comment)\*?\}|\\iffalse)
    |(?P<space>\s+)|\\[A-Za-z]+|\\.|\#[1-9]|\$\$|.""",
    re.VERBOSE | re.DOTALL,
)
_DEFINERS = (
    r"\newcommand",
    r"\renewcommand",
    r"\providecommand",
    r"\def",
    r"\DeclareMathOperator",
    r"\DeclarePairedDelimiter",
)
_DEEPEST, _MOST_TOKENS = 20, 50_000
PARAGRAPH = r"\par"


class Piece(NamedTuple):
    """A command or a character, its place in the source, and how many macros deep it was made."""

    text: str
    offset: int
    depth: int = 0


class Macro(NamedTuple):
    arity: int
    body: list[Piece]
    default: list[Piece] | None = None


def _pieces(source: str) -> Iterator[Piece]:
    position = 0
    while match := _TOKEN.match(source, position):
        position = match.end()
        if match["verbatim"]:
            closer = r"\fi" if match[0] == r"\iffalse" else match[0].replace("begin", "end", 1)
            position = (
                end + len(closer) if (end := source.find(closer, position)) >= 0 else len(source)
            )
        elif match["space"]:
            yield Piece(PARAGRAPH if match[0].count("\n") > 1 else " ", match.start())
        elif not match["skipped"]:
            yield Piece(match[0], match.start())


class Source:
    """Gives the pieces one by one. The macros that it meets are added to ``macros``."""

    def __init__(self, source: str, macros: dict[str, Macro]) -> None:
        self._pieces, self._macros = _pieces(source), macros
        self._waiting: list[Piece] = []
        self._made = 0

    def next(self) -> Piece | None:
        """The next piece. After a `ClaimError`, it goes on behind the macro that was at fault."""
        while piece := self._raw():
            if piece.text in _DEFINERS:
                self._define(piece)
            elif piece.text in self._macros:
                self._expand(piece, self._macros[piece.text])
            else:
                return piece
        return None

    def word(self) -> str:
        """An argument as text, such as the name of an environment."""
        return "".join(piece.text for piece in self._argument())

    def _raw(self) -> Piece | None:
        if self._waiting:
            return self._waiting.pop()
        self._made = 0
        return next(self._pieces, None)

    def _takes(self, text: str) -> bool:
        while (piece := self._raw()) and piece.text == " ":
            pass
        if piece and piece.text != text:
            self._waiting.append(piece)
        return piece is not None and piece.text == text

    def _until(self, closer: str) -> list[Piece]:
        """A group that is never closed ends with its paragraph."""
        found, depth = [], 0
        while (
            (piece := self._raw()) and (depth or piece.text != closer) and piece.text != PARAGRAPH
        ):
            depth += (piece.text == "{") - (piece.text == "}")
            found.append(piece)
        return found

    def _argument(self) -> list[Piece]:
        if self._takes("{"):
            return self._until("}")
        return [piece] if (piece := self._raw()) else []

    def _define(self, definer: Piece) -> None:
        self._takes("*")
        name, arity, default = self.word().strip(), 0, None
        if definer.text == r"\def":
            while arity < 9 and self._takes(f"#{arity + 1}"):
                arity += 1
        elif self._takes("["):
            count = "".join(piece.text for piece in self._until("]")).strip()
            arity = int(count) if count in set("123456789") else 0
            default = self._until("]") if self._takes("[") else None
        body = self._argument()
        if definer.text == r"\DeclareMathOperator":
            body = [Piece(r"\operatorname", 0), Piece("{", 0), *body, Piece("}", 0)]
        elif definer.text == r"\DeclarePairedDelimiter":
            arity, default, body = 2, [], [*body, Piece("#2", 0), *self._argument()]
        if name.startswith("\\") and (
            definer.text != r"\providecommand" or name not in self._macros
        ):
            self._macros[name] = Macro(arity, body, default)

    def _expand(self, use: Piece, macro: Macro) -> None:
        made, arguments = self._made, []
        if macro.default is not None:
            self._takes("*")
            arguments.append(self._until("]") if self._takes("[") else macro.default)
        arguments += [self._argument() for _ in range(macro.arity - len(arguments))]
        given = {f"#{i}": argument for i, argument in enumerate(arguments, 1)}
        self._made = made + sum(len(given.get(x.text, "x")) for x in macro.body)
        if use.depth >= _DEEPEST or self._made > _MOST_TOKENS:
            self._waiting = [piece for piece in self._waiting if not piece.depth]
            cause = (
                f"the macro {use.text} expands past {_DEEPEST} levels or {_MOST_TOKENS:,} tokens"
            )
            raise ClaimError(cause, use.offset)
        pieces = [y for x in macro.body for y in given.get(x.text, [x])]
        self._waiting += [Piece(x.text, use.offset, use.depth + 1) for x in reversed(pieces)]

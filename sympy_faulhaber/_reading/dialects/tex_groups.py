"""The pieces of a LaTeX formula in their groups, and how a command takes its arguments."""

from collections.abc import Sequence
from typing import NamedTuple

from ..grammar.parser import MOST_NESTING
from ..grammar.tokens import ClaimError
from . import tex_vocabulary as tex
from .tex_source import Piece


class Group(NamedTuple):
    """A piece; or what stands in braces, between left and right, or in an environment."""

    text: str
    offset: int
    items: Sequence["Group"] = ()

    @property
    def word(self) -> str:
        return "".join(x.word for x in self.items) if self.text == "{" else self.text


def in_groups(pieces: Sequence[Piece]) -> Group:
    """All the pieces as one group."""
    stack: list[tuple[Piece, list[Group]]] = [(Piece("{", 0), [])]
    for piece in pieces:
        text, offset, _ = piece
        if text in ("{", r"\left") or text.startswith(r"\begin{"):
            if len(stack) > MOST_NESTING // 2:
                raise ClaimError(f"nested more than {MOST_NESTING // 2} deep", offset)
            stack.append((piece, []))
        elif text in ("}", r"\right") or text.startswith(r"\end{"):
            opener, items = stack.pop()
            if not stack or text != _closer(opener.text):
                raise ClaimError(f"{text} closes nothing", offset)
            stack[-1][1].append(Group(opener.text, opener.offset, items))
            if text == r"\right":
                stack[-1][1].append(Group(text, offset))
        else:
            stack[-1][1].append(Group(text, offset))
    opener, items = stack.pop()
    if stack:
        raise ClaimError(f"expected {_closer(opener.text)} to close {opener.text}", opener.offset)
    return Group("{", 0, items)


def _closer(opener: str) -> str:
    return {"{": "}", r"\left": r"\right"}.get(opener) or opener.replace("begin", "end", 1)


class Cursor:
    """Reads the items of a group. It keeps those that are left, the next one last."""

    def __init__(self, items: Sequence[Group]) -> None:
        self.items = list(reversed(items))

    def peek(self) -> str:
        while self.items and (
            self.items[-1].text in tex.SPACES or self.items[-1].text in tex.IGNORED
        ):
            self.items.pop()
        return self.items[-1].text if self.items else ""

    def takes(self, text: str) -> bool:
        return self.peek() == text and bool(self.items.pop())

    def adjoining(self) -> str:
        return self.items[-1].text if self.items else ""

    def argument(self, of: Group) -> Group:
        if self.peek() in ("", "^", "_", "&", "=", "\\\\"):
            raise ClaimError(f"{of.text} lacks an argument", of.offset)
        first = self.items.pop()
        if of.text in "^_" and first.text.isdigit() and self.adjoining().isdigit():
            raise ClaimError(
                f"ambiguous: {of.text} takes only one digit; write braces", first.offset
            )
        count = (
            2
            if first.text in (*tex.FRACTIONS, *tex.BINOMIALS)
            else int(first.text in (*tex.TEXTS, r"\sqrt"))
        )
        return (
            first
            if first.text == "{"
            else Group("{", first.offset, [first, *[self.argument(first) for _ in range(count)]])
        )

    def optional(self) -> list[Group]:
        found: list[Group] = []
        if self.takes("["):
            while self.peek() and not self.takes("]"):
                found.append(self.items.pop())
        return found

    def scripts(self) -> tuple[Group | None, Group | None]:
        """The subscript and the superscript, in whichever order they come."""
        found: dict[str, Group] = {}
        while self.peek() in ("_", "^") and self.peek() not in found:
            sign = self.items.pop()
            found[sign.text] = self.argument(sign)
        return found.get("_"), found.get("^")

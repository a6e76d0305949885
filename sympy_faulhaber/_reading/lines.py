"""From the bytes of a claim file to its lines, without comments and with continuations joined."""

import codecs
import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from .tokens import LABEL

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NEWLINE = re.compile("\r\n|[\r\n\x85\u2028\u2029]")
_COMMENT = re.compile(r"#|\\\\|/\*|\(\*")
_CLOSERS = {"/*": "*/", "(*": "*)"}
_INSIDE = {"/*": re.compile(r"\*/"), "(*": re.compile(r"\(\*|\*\)")}  # Mathematica's nest
_NOT_UTF8 = re.compile("[\udc80-\udcff]")


class Line(NamedTuple):
    """The text of one claim, the number of its first line, and where each of its lines starts."""

    text: str
    number: int
    starts: list[int]

    def place(self, offset: int) -> tuple[int, int]:
        """The line and column in the file of a character of the text."""
        index = bisect_right(self.starts, offset) - 1
        return self.number + index, offset - self.starts[index] + 1


def decoded(data: bytes) -> list[str]:
    """The lines of a file in UTF-8, UTF-16 or UTF-32. A line that is not UTF-8 is Windows-1252."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = (data[start:400:2].count(0) for start in (0, 1))
    if (
        encoding is None
        and 4 * max(even, odd) > len(data[:400])
        and not 4 * min(even, odd) > max(even, odd)
    ):
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    text = data.decode(encoding, "replace") if encoding else data.decode("utf-8", "surrogateescape")
    return [
        line.encode("utf-8", "surrogateescape").decode("cp1252", "replace")
        if _NOT_UTF8.search(line)
        else line
        for line in _NEWLINE.split(text.removeprefix("\ufeff").removesuffix("\x1a"))
    ]


def _without_comments(lines: list[str]) -> Iterator[str]:
    """Blank out the comments, so that columns stay. An unclosed one is left to the parser."""
    last_closer = {
        opener: max(
            ((i, line.rfind(closer)) for i, line in enumerate(lines) if closer in line),
            default=(-1, 0),
        )
        for opener, closer in _CLOSERS.items()
    }
    opener, depth = "", 0
    for number, line in enumerate(lines):
        kept, position = [], 0
        while position < len(line):
            match = (_INSIDE[opener] if depth else _COMMENT).search(line, position)
            end = match.end() if match else len(line)
            if depth:
                kept.append(" " * (end - position))
                if match and match[0] != opener:
                    is_last = (number, match.start()) == last_closer[opener]
                    depth = 0 if is_last else depth - 1
                elif match and last_closer[opener] >= (number, end):
                    depth += 1
            elif match is None or (match[0] in _CLOSERS and last_closer[match[0]] < (number, end)):
                kept.append(line[position:end])
            elif match[0] in _CLOSERS:
                kept.append(line[position : match.start()] + "  ")
                opener, depth = match[0], 1
            else:
                kept.append(line[position : match.start()])
                break
            position = end
        yield "".join(kept)


def _wraps(line: str, following: str, has_equals: bool) -> bool:
    """Whether an indented line continues this one at an operator, as Maxima wraps its output."""
    start = following.lstrip()
    if not (line and start and following[0].isspace()):
        return False
    is_claim = has_equals and "=" in start
    return start[0] in "=*/^)" or line[-1] in "=+-*/^(," or (start[0] in "+-−" and not is_claim)


def logical_lines(data: bytes) -> Iterator[Line]:
    """The lines that hold something. A closing backslash joins the next line on, with no space."""
    pieces: list[str] = []
    starts, first, has_equals = [0], 1, False
    lines = [line.rstrip() for line in _without_comments(decoded(data))]
    for number, (line, following) in enumerate(pairwise([*lines, "", ""]), 1):
        has_equals = "=" in line or (has_equals and bool(pieces))
        pieces.append(line.removesuffix("\\"))
        if line.endswith("\\") or _wraps(line, following, has_equals):
            starts.append(starts[-1] + len(pieces[-1]))
            continue
        text = "".join(pieces)
        if LABEL.fullmatch(text) is None and text.strip(" \t\xa0\u200b\ufeff;"):
            yield Line(text, first, starts)
        pieces, starts, first = [], [0], number + 1

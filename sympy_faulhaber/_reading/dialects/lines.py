"""From the text of a claim file to its lines, without comments and with continuations joined."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

from ..grammar.tokens import LABEL
from .two_dimensional import displays

_NEWLINE = re.compile("\r\n|[\r\n\x85\u2028\u2029]")
_COMMENT = re.compile(r"#|\\\\|/\*|\(\*")
_CLOSERS = {"/*": "*/", "(*": "*)"}
_INSIDE = {"/*": re.compile(r"\*/"), "(*": re.compile(r"\(\*|\*\)")}  # Mathematica's nest
_COLOUR = re.compile(r"\x1b\[[0-9;?]*[A-Za-z]|[\x01\x02]")
_LATEX = re.compile(
    r"""^\s*(?:\$|\\[(\[](?![A-Z]\w+\])|\\[a-z]{2})|(?<![\w)])\$[^$]*[=<>|\\][^$]*\$
    |\\(?:sum|prod|[dt]?frac|[dt]?binom|choose|over|brace|brack|genfrac|[cl]?dots|cdot|times|left
        |lfloor|sqrt\{|begin|infty|pi|n?mid|n?equiv|[pb]mod|[lgn]eq?|leqslant|geqslant)(?![a-z])""",
    re.VERBOSE,
)
# gp's timer, a comment of LaTeX, and the OEIS's signatures and notes
_ASIDE = re.compile(
    r"""^\s*(?:(?:cpu\ )?time\ =\ [\d,.\ hmin]+ms\b.*|%(?:\ [^=].*)?|%%.*
        |(?:E\.|O\.|Dirichlet\ )?[Gg]\.f\..*|From\ .{1,80}\(Start\)\s*)$
    |(?<=[\s.])[-–—]\ _[^_]+_.*
    |\.\s+[-–—]\ [A-Z][\w.\ '-]+(?:\(.*\))?,\ [A-Z][a-z]{2}\ \d.*
    |(?<=\ )\[[A-Z][a-z]{3,}[\w\ ,.]*\]\.?\s*$|(?<=\ )\((?i:from|see|cf\.?|by)\ [^()=]*\)\.?\s*$
    |\(End\)\.?|\[(?i:corrected|edited|from|simplified)\ [^\]]*\]\.?""",
    re.VERBOSE,
)
_LONGEST_ASIDE = 5_000


class Line(NamedTuple):
    """The text of one claim, the number of its first line, and where each of its lines starts."""

    text: str
    number: int
    starts: list[int]
    kind: Literal["plain", "latex", "two-dimensional"] = "plain"

    def place(self, offset: int) -> tuple[int, int]:
        """The line and column in the file of a character of the text."""
        index = max(bisect_right(self.starts, offset) - 1, 0)
        return self.number + index, offset - self.starts[index] + 1

    def between(self, first: int, last: int) -> "Line":
        """Just the lines that hold these offsets, which stay as they are."""
        i, j = (bisect_right(self.starts, x) for x in (first, last))
        end = self.starts[j] - 1 if j < len(self.starts) else len(self.text)
        text = self.text[
            max(self.starts[i - 1], first - _LONGEST_ASIDE) : min(end, last + _LONGEST_ASIDE)
        ]
        return Line(text, self.number + i - 1, self.starts[i - 1 : j], self.kind)


def split_lines(text: str) -> list[str]:
    """The lines as a terminal shows them."""
    return _NEWLINE.split(_COLOUR.sub("", text.removeprefix("\ufeff").removesuffix("\x1a")))


def as_one(lines: list[str], number: int, kind: Literal["latex", "two-dimensional"]) -> Line:
    starts = [0, *accumulate(len(line) + 1 for line in lines[:-1])]
    return Line("\n".join(lines), number, starts, kind)


def _latex_end(lines: list[str], first: int) -> int:
    """Where the LaTeX that starts in a line ends: with its delimiters, or else its paragraph."""
    counts = Counter[str]()
    for number in range(first, len(lines)):
        line = re.sub(r"\\[\\$%{}]|%.*", "", lines[number])
        counts.update(re.findall(r"\$\$?|\\[][()]|\\begin|\\end|[{}]", line))
        pairs = (r"\[", r"\]"), (r"\(", r"\)"), (r"\begin", r"\end"), ("{", "}")
        is_open = (
            counts["$"] % 2
            or counts["$$"] % 2
            or any(counts[a] > counts[b] for a, b in pairs[: 3 + (r"command" in lines[first])])
        )
        if not is_open or not lines[number].strip():
            return number + 1
    return first + 1


def _without_comments(lines: list[str], latex: dict[int, Line]) -> Iterator[str]:
    """Blank out the comments, so that columns stay. An unclosed one is left to the parser.

    LaTeX has other comments, so it is moved to the dictionary.
    """
    last_closer = {
        opener: max(
            ((i, line.rfind(closer)) for i, line in enumerate(lines) if closer in line),
            default=(-1, 0),
        )
        for opener, closer in _CLOSERS.items()
    }
    opener, depth, resume = "", 0, 0
    for number, line in enumerate(lines):
        line = _ASIDE.sub("", line) if len(line) < _LONGEST_ASIDE else line
        if (
            not depth
            and number >= resume
            and _LATEX.search(_COMMENT.split(line, 1)[0][:_LONGEST_ASIDE])
        ):
            resume = _latex_end(lines, number)
            latex[number + 1] = as_one(lines[number:resume], number + 1, "latex")
        if number < resume:
            yield ""
            continue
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


def logical_lines(source: list[str]) -> Iterator[Line]:
    """The lines that hold something. A closing backslash joins the next line on, with no space."""
    pieces: list[str] = []
    starts, first, has_equals = [0], 1, False
    others: dict[int, Line] = {}
    lines = [line.rstrip() for line in _without_comments(source, others)]
    for rows in list(displays(lines)):
        others[rows.start + 1] = as_one(
            source[rows.start : rows.stop], rows.start + 1, "two-dimensional"
        )
        lines[rows.start : rows.stop] = [""] * len(rows)
    for number, (line, following) in enumerate(pairwise([*lines, "", ""]), 1):
        has_equals = "=" in line or (has_equals and bool(pieces))
        pieces.append(line.removesuffix("\\"))
        if line.endswith("\\") or _wraps(line, following, has_equals):
            starts.append(starts[-1] + len(pieces[-1]))
            continue
        text = "".join(pieces)
        if LABEL.fullmatch(text) is None and text.strip(" \t\xa0\u200b\ufeff;"):
            yield Line(text, first, starts)
        if number in others:
            yield others.pop(number)
        pieces, starts, first = [], [0], number + 1

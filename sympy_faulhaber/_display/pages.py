"""Sentences and chains, set as text, as one formula of LaTeX, or as a part of a document."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .._text import brief
from .chains import Step, shown
from .typeset import (
    LATEX_RELATIONS,
    PAGE_WIDTH,
    formula_lines,
    running_text,
    sentence,
    table,
    width_of,
)
from .words import pieces_of

_TERMINAL_WIDTH, _WIDEST_COLUMN = 200, 76
PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath, amssymb}
\addtolength{\textheight}{4cm}\addtolength{\voffset}{-2cm}
\raggedright
\setlength{\parskip}{0.6ex}
\addtolength{\textwidth}{3cm}\addtolength{\hoffset}{-1.5cm}
\begin{document}"""


class Display(list[str]):
    """The lines of a formula in LaTeX, which stands by itself."""


class Block(NamedTuple):
    """A sentence, a chain or a display, and how far it is indented."""

    content: str | tuple[Step, ...] | Display
    depth: int = 0


def as_text(blocks: Iterable[Block]) -> str:
    return "\n".join(
        "  " * depth + line
        for content, depth in blocks
        for line in (_chain_text(content) if isinstance(content, tuple) else [str(content)])
    )


def _chain_text(steps: Sequence[Step]) -> list[str]:
    """One line to a step, with the reasons in a column."""
    room = max((len(x.relation) for x in steps), default=1)
    lines = [
        (
            f"{x.relation if i else '':>{room}} {brief(x.expr, _TERMINAL_WIDTH, to_be_read=True)}",
            x.reason,
        )
        if x
        else ("  ...", "")
        for i, x in enumerate(shown(steps))
    ]
    width = max((len(x) for x, reason in lines if reason and len(x) <= _WIDEST_COLUMN), default=0)
    return [f"{line:{width}}   {reason}".rstrip() for line, reason in lines]


def as_formula(blocks: Iterable[Block]) -> str:
    """For a notebook, where nothing wraps by itself."""
    lines = []
    for content, depth in blocks:
        if isinstance(content, str):
            own = sentence(pieces_of(content), PAGE_WIDTH - 2 * depth)
        elif isinstance(content, Display):
            own = [rf"\displaystyle {x}" for x in content]
        else:
            rows = [rf"{a} & \displaystyle {b} & {c}" for a, b, c in _chain_rows(content, depth)]
            own = [table("rll", rows, gap=11)] if rows else []
        lines += [r"\quad " * depth + line for line in own]
    return table("l", lines)


def as_paragraphs(blocks: Iterable[Block]) -> str:
    """For a document that begins with the `PREAMBLE`."""
    parts = []
    for content, depth in blocks:
        if isinstance(content, str):
            parts.append(
                rf"\par{{\leftskip={1.5 * depth}em {running_text(pieces_of(content))}\par}}"
            )
        elif isinstance(content, Display):
            parts.append("\\begin{gather*}\n" + " \\\\\n".join(content) + "\n\\end{gather*}")
        else:
            rows = " \\\\\n".join(f"& {a} {b} && {c}" for a, b, c in _chain_rows(content, depth))
            parts.append(f"\\vspace{{-3.5ex}}\\begin{{align*}}\n{rows}\n\\end{{align*}}")
    return "\n".join(parts)


def _chain_rows(steps: Sequence[Step], depth: int) -> list[tuple[str, str, str]]:
    """A sign, a formula and a reason. Where the page is too narrow, reasons go below."""
    kept, rows = shown(steps), []
    room = PAGE_WIDTH - 2 * depth - max((width_of(x.expr) for x in kept if x), default=0)
    is_beside = room >= min(max((len(x.reason) for x in kept if x), default=0), PAGE_WIDTH // 3)
    for i, each in enumerate(kept):
        if each is None:
            rows.append(("", r"\vdots", ""))
            continue
        reason = sentence(pieces_of(each.reason), room if is_beside else PAGE_WIDTH - 12)
        lines = formula_lines(each.expr)
        lines[1:] = [rf"\quad {x}" for x in lines[1:]]
        if not is_beside:
            lines, reason = [*lines, *[rf"\qquad\textstyle {x}" for x in reason]], []
        signs = [LATEX_RELATIONS[each.relation] if i else r"\phantom{{}={}}"]
        for j in range(max(len(lines), len(reason))):
            a, b, c = (x[j] if j < len(x) else "" for x in (signs, lines, reason))
            rows.append((a, b, c))
    return rows

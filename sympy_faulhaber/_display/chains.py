"""A chain of equal expressions, and how it is shown."""

from collections.abc import Sequence
from typing import NamedTuple

from sympy import Basic, Sum

from .._text import brief, text
from .typeset import ends, formula_lines, prose, table

_SHOWN_STEPS = 20
_TERMINAL_WIDTH = 200


class Step(NamedTuple):
    """An expression, and the name of the rule that led to it."""

    expr: Basic
    rule: str


Step.__module__ = "sympy_faulhaber"


def _shown(steps: Sequence[Step]) -> list[Step | None]:
    """The steps that fit, less those that only rename an index."""
    kept: list[Step | None] = []
    for step in ends(steps, _SHOWN_STEPS):
        before = kept[-1] if kept else None
        if not (step and before and step.expr.has(Sum) and text(step.expr) == text(before.expr)):
            kept.append(step)
    return kept


def chain_text(steps: Sequence[Step]) -> list[str]:
    """One line to a step, with the rules in a column."""
    shown = [
        ("  ...", "")
        if step is None
        else (
            f"{'=' if i else ' '} {brief(step.expr, _TERMINAL_WIDTH)}",
            f"[{step.rule}]" if i else "",
        )
        for i, step in enumerate(_shown(steps))
    ]
    width = min(max((len(line) for line, rule in shown if rule), default=0), 76)
    return [f"{line:{width}}   {rule}".rstrip() for line, rule in shown]


def chain_latex(steps: Sequence[Step]) -> str:
    """An aligned chain of equalities, with the rule beside each."""
    lines = []
    for i, step in enumerate(_shown(steps)):
        if step is None:
            lines.append(r"& \vdots")
            continue
        first, *others = formula_lines(step.expr)
        rule = step.rule if len(step.rule) <= 24 else f"{step.rule[:21]}..."
        lines.append(
            rf"= & \displaystyle {first} & {prose(rule)}" if i else rf"& \displaystyle {first}"
        )
        lines += [rf"& \displaystyle \quad {line}" for line in others]
    return table("rll", lines)

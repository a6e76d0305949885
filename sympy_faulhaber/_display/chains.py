"""A chain of expressions, each with the reason for it."""

from collections.abc import Sequence
from typing import NamedTuple

from sympy import Basic, Sum

from .._text import text
from .typeset import ends
from .words import Piece, Words, to_be_stored

_SHOWN_STEPS = 20
COLLECT = "collect the terms"
_REASONS = {
    "close_sum": "close the sum",
    "definition": "by the definition of a power sum",
    "reverse": "reverse the order of the terms",
    "scale": "take a common factor out of the bases",
    "reflect": "reflect the progression at 0",
    "dissect": "sort the terms by the residue of their index",
    "shift": "split off the terms at an end",
    "split": "split the range in two",
    "collect": COLLECT,
    "polynomial": "read each power sum from its row of the triangle",
    "cases": "case by case",
}


class Step(NamedTuple):
    """An expression, and what led to it.

    That is a ``rule``, by its name, and a ``reason`` in words. ``details`` are the smaller steps
    that lead to it, if any. In a proof, the last expression stands in the ``relation`` to this one.
    """

    expr: Basic
    rule: str
    words: tuple[Piece, ...] = ()
    details: tuple["Step", ...] = ()
    relation: str = "="

    @property
    def reason(self) -> str:
        usual = _REASONS.get(self.rule) or (self.rule and f"by the rule {self.rule}")
        return Words(*self.words) or usual


Step.__module__ = "sympy_faulhaber"


def step(expr: Basic, reason: str = "", relation: str = "=") -> Step:
    """One that no registered rule has taken."""
    return Step(expr, "", to_be_stored(reason), (), relation)


def shown(steps: Sequence[Step]) -> list[Step | None]:
    """The steps that fit, in detail, less those that only rename an index."""
    kept: list[Step | None] = []
    for each in ends([x for step in steps for x in step.details or [step]], _SHOWN_STEPS):
        before = kept[-1] if kept else None
        if each and before and each.reason == before.reason == COLLECT:
            kept[-1] = each
        elif not (each and before and each.expr.has(Sum) and text(each.expr) == text(before.expr)):
            kept.append(each)
    return kept

"""A proof that an expression is 0, and how it is shown."""

from collections.abc import Iterable

from .._algebra.derivation import chain_latex, chain_text
from .._algebra.normal import Step
from .._typeset import display, ends, paragraph, table

_SHOWN_PARTS = 6


class Proof:
    """The proof in a `Verdict`, to be printed or shown in a notebook.

    It has a ``title``, a chain of equal expressions in ``steps``, and, where that chain does not
    end in 0, the proofs of its cases, or of an induction's base and step, in ``parts``.
    """

    __module__ = "sympy_faulhaber"

    def __init__(
        self, title: str, steps: Iterable[Step] = (), parts: Iterable["Proof"] = ()
    ) -> None:
        self.title = title
        self.steps = tuple(steps)
        self.parts = tuple(parts)

    def _text(self, indent: str) -> list[str]:
        lines = [indent + self.title, *[f"{indent}  {line}" for line in chain_text(self.steps)]]
        for part in ends(self.parts, _SHOWN_PARTS):
            lines += [f"{indent}  ..."] if part is None else part._text(indent + "  ")
        return lines

    def _latex_lines(self, indent: str = "") -> list[str]:
        lines = [indent + line for line in paragraph(self.title)]
        lines += [rf"{indent}\quad {chain_latex(self.steps)}"] * bool(self.steps)
        for part in ends(self.parts, _SHOWN_PARTS):
            lines += (
                [rf"{indent}\quad \vdots"]
                if part is None
                else part._latex_lines(indent + r"\quad ")
            )
        return lines

    def __repr__(self) -> str:
        return "\n".join(self._text(""))

    def _repr_latex_(self) -> str:
        return display(table("l", self._latex_lines()))

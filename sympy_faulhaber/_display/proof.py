"""A proof as it is read."""

from collections.abc import Iterable, Sequence

from sympy import Basic, Eq
from sympy.core.relational import Relational

from .._text import brief
from .chains import Step, chain_latex, chain_text
from .typeset import display, ends, paragraph, sentence, table

_SHOWN_PARTS = 6
_FORMULA_WIDTH = 160


class Proof:
    """The proof in a `Verdict`, to be printed, shown in a notebook or passed to ``latex``.

    Its ``title`` is a sentence, and ``parts`` are the proofs under it: the cases, or the base and
    step of an induction. ``steps`` is a chain of equal expressions, where it has one.
    """

    __module__ = "sympy_faulhaber"

    _pieces: tuple[str | Basic, ...] = ()
    """The title as words and formulas. Without them the title and the steps are shown."""

    def __init__(
        self, title: str, steps: Iterable[Step] = (), parts: Iterable["Proof"] = ()
    ) -> None:
        self.title = title
        self.steps = tuple(steps)
        self.parts = tuple(parts)

    def _text(self, indent: str) -> list[str]:
        lines = [indent + self.title]
        if not self._pieces:
            lines += [f"{indent}  {line}" for line in chain_text(self.steps)]
        for part in ends(self.parts, _SHOWN_PARTS):
            lines += [f"{indent}  ..."] if part is None else part._text(indent + "  ")
        return lines

    def _latex_lines(self) -> list[str]:
        lines = sentence(self._pieces) if self._pieces else paragraph(self.title)
        if self.steps and not self._pieces:
            lines.append(rf"\quad {chain_latex(self.steps)}")
        for part in ends(self.parts, _SHOWN_PARTS):
            lines += [rf"\quad {x}" for x in (part._latex_lines() if part else [r"\vdots"])]
        return lines

    def __repr__(self) -> str:
        return "\n".join(self._text(""))

    def _latex(self, printer: object = None) -> str:
        return table("l", self._latex_lines())

    def _repr_latex_(self) -> str:
        return display(self._latex())


def told(words: str, formulas: Sequence[Basic], parts: Iterable[Proof] = ()) -> Proof:
    """A proof whose title has one of the formulas in the place of each ``{}``."""
    first, *others = words.split("{}")
    pieces = (first, *[piece for pair in zip(formulas, others, strict=True) for piece in pair])
    proof = Proof("".join(x if isinstance(x, str) else formula_text(x) for x in pieces), (), parts)
    proof._pieces = pieces
    return proof


def formula_text(formula: Basic) -> str:
    """A formula in a sentence, with x = y and x != y for SymPy's Eq and Ne."""
    if not isinstance(formula, Relational):
        return brief(formula, _FORMULA_WIDTH)
    operator = "=" if isinstance(formula, Eq) else formula.rel_op
    return f"{brief(formula.lhs)} {operator} {brief(formula.rhs)}"

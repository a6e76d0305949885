"""What `verify` returns, and how it is shown."""

from collections.abc import Mapping, Sequence
from typing import Any

from sympy import Expr, Ge, Symbol

from .._text import brief
from .proof import Proof
from .stated import Stated, stated_lines, stated_text
from .typeset import display, ends, formula, formula_lines, paragraph, prose, sentence, table

_SHOWN_SYMBOLS = 10


class Verdict:
    """The judgement on a claim. It is true only when the claim is proved.

    - ``status`` is "proved", "refuted" or "undecided".
    - ``domain`` says in words what the claim ranges over, and the points known to lie outside.
    - ``proof`` is a `Proof`, when proved.
    - ``counterexample`` maps each symbol to a value, and ``values`` holds the two sides there,
      when refuted.
    - ``correction`` is the proved closed form of a refuted claim's sum, or None.
    - ``holds_from`` is the least value of a refuted claim's one integer symbol from which it is
      proved, or None.
    - ``reason`` says why it is undecided, or what a refutation rests on.
    """

    __module__ = "sympy_faulhaber"

    def __init__(
        self,
        status: str,
        claims: Sequence[Stated],
        domain: str,
        *,
        proof: Proof | None = None,
        counterexample: Mapping[Symbol, Expr] | None = None,
        values: tuple[Expr, Expr] | None = None,
        reason: str | None = None,
        correction: Expr | None = None,
    ) -> None:
        self.status = status
        self._claims = list(claims)
        self.domain = domain
        self.proof = proof
        self.counterexample = None if counterexample is None else dict(counterexample)
        self.values = values
        self.reason = reason
        self.correction = correction
        self._start: tuple[Symbol, int] | None = None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Formats 1 and 2 have the two sides of an equation, and the first has no correction."""
        self.__dict__ |= {"correction": None, "_start": None} | state
        if sides := self.__dict__.pop("_sides", None):
            self._claims = [(sides[0], "=", sides[1], None)]

    @property
    def holds_from(self) -> int | None:
        return self._start and self._start[1]

    def __bool__(self) -> bool:
        return self.status == "proved"

    def _summary(self) -> str:
        """The status on one line, with the domain, the counterexample or the reason."""
        if self.counterexample is None or self.values is None:
            return f"proved {self.domain}" if self else f"undecided: {self.reason}"
        pairs = ends(list(self.counterexample.items()), _SHOWN_SYMBOLS)
        at = ", ".join(" = ".join(map(brief, pair)) if pair else "..." for pair in pairs)
        left, right = map(brief, self.values)
        where = f" at {at}" if at else ""
        words = f"the left side is {left} and the right side {right} ({self.reason})"
        start = (
            f"; it is proved for {brief(self._start[0])} >= {self._start[1]}" if self._start else ""
        )
        return f"refuted{where}: {words}{start}"

    def __repr__(self) -> str:
        lines = [" and ".join(map(stated_text, self._claims)), self._summary()]
        if self.correction is not None:
            lines.append(f"In closed form, the side with the sum is {brief(self.correction, 200)}.")
        lines.append(repr(self.proof) if self.proof else f"The claim was taken {self.domain}.")
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        return display(self._latex())

    def _latex(self, printer: object = None) -> str:
        lines = [rf"\textbf{{{self.status.capitalize()}}}"]
        lines += [rf"\quad \displaystyle {line}" for x in self._claims for line in stated_lines(x)]
        if self.counterexample is not None and self.values is not None:
            pairs = ends(list(self.counterexample.items()), _SHOWN_SYMBOLS)
            at = r",\ ".join(" = ".join(map(formula, x)) if x else r"\ldots" for x in pairs)
            if at:
                lines.append(prose("Counterexample: ") + at)
            for name, value in zip(("Left side: ", "Right side: "), self.values):
                first, *others = formula_lines(value)
                lines += [rf"{prose(name)} \displaystyle {first}", *[rf"\quad {x}" for x in others]]
        if self.reason:
            lines += paragraph(f"{self.reason[0].upper()}{self.reason[1:]}.")
        if self.correction is not None:
            lines += sentence(["In closed form, the side with the sum is ", self.correction, "."])
        if self._start:
            lines += sentence(["It is proved for ", Ge(*self._start, evaluate=False), "."])
        lines += paragraph(f"The claim is taken {self.domain}.")
        return table("l", lines + (self.proof._latex_lines() if self.proof else []))

"""What `verify` returns, and how it is shown."""

from collections.abc import Mapping

from sympy import Expr, Symbol

from .._text import brief, text
from .proof import Proof
from .typeset import display, ends, formula, formula_lines, paragraph, prose, sentence, table

# A claim of this many characters is typeset on one line.
_ONE_LINE = 110
_SHOWN_SYMBOLS = 10


class Verdict:
    """The judgement on a claim. It is true only when the claim is proved.

    - ``status`` is "proved", "refuted" or "undecided".
    - ``domain`` says in words what the claim ranges over, and the points known to lie outside.
    - ``proof`` is a `Proof`, when proved.
    - ``counterexample`` maps each symbol to a value, and ``values`` holds the two sides there,
      when refuted.
    - ``correction`` is the proved closed form of a refuted claim's sum, or None.
    - ``reason`` says why it is undecided, or what a refutation rests on.
    """

    __module__ = "sympy_faulhaber"

    correction: Expr | None = None  # also for verdicts that were pickled without one

    def __init__(
        self,
        status: str,
        sides: tuple[Expr, Expr],
        domain: str,
        *,
        proof: Proof | None = None,
        counterexample: Mapping[Symbol, Expr] | None = None,
        values: tuple[Expr, Expr] | None = None,
        reason: str | None = None,
        correction: Expr | None = None,
    ) -> None:
        self.status = status
        self._sides = sides
        self.domain = domain
        self.proof = proof
        self.counterexample = None if counterexample is None else dict(counterexample)
        self.values = values
        self.reason = reason
        self.correction = correction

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
        return f"refuted{where}: the left side is {left} and the right side {right} ({self.reason})"

    def __repr__(self) -> str:
        lines = [" = ".join(brief(side, 200) for side in self._sides), self._summary()]
        if self.correction is not None:
            lines.append(f"In closed form, the side with the sum is {brief(self.correction, 200)}.")
        lines.append(repr(self.proof) if self.proof else f"The claim was taken {self.domain}.")
        return "\n".join(lines)

    def _repr_latex_(self) -> str:
        return display(self._latex())

    def _latex(self, printer: object = None) -> str:
        left, right = map(formula_lines, self._sides)
        claim = [*left, f"= {right[0]}", *right[1:]]
        if sum(len(text(side)) for side in self._sides) <= _ONE_LINE:
            claim = [" ".join(claim)]
        lines = [rf"\textbf{{{self.status.capitalize()}}}"]
        lines += [rf"\quad \displaystyle {line}" for line in claim]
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
        lines += paragraph(f"The claim is taken {self.domain}.")
        return table("l", lines + (self.proof._latex_lines() if self.proof else []))

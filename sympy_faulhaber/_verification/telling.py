"""From a theorem to the proof that a user reads."""

from sympy import Add, Basic, Function, Symbol

from .._deduction.goals import Combination, Outline, Shown
from .._deduction.outlines import Outlines
from .._display.proof import Proof, told
from .._display.typeset import ends
from .._kernel.facts import Fact
from .._kernel.polynomials import Term
from .._kernel.rules import Theorem
from .._translation.expressions import Expressions

_SHOWN_CASES = 6
_MOST_SENTENCES = 60
_LONGEST_FORMULA = 24
_OMITTED = "The cases that are left out here go the same way."


class Teller:
    """Tells one proof, in a bounded number of sentences."""

    def __init__(self, write: Expressions) -> None:
        self.write = write
        self.sentences = 0

    def proof(self, theorem: Theorem) -> Proof:
        """The proof that its derivation tells."""
        found = Outlines(theorem)
        for k, n in found.namesakes.items():
            while n in found.namesakes:
                n = found.namesakes[n]
            self.write.symbols[k] = self.write.symbol(n)
        return self._told(
            found.lines[0] if found.lines else Outline("no point meets the conditions.")
        )

    def _told(self, outline: Outline) -> Proof:
        self.sentences += 1
        words = outline.words if outline.words[0] == "{" else _capitalised(outline.words)
        formulas = [self.formula(each) for each in outline.formulas]
        parts = []
        for part in ends(outline.parts, _SHOWN_CASES):
            if part is not None and self.sentences < _MOST_SENTENCES:
                parts.append(self._told(part))
            elif not parts or parts[-1].title != _OMITTED:
                parts.append(Proof(_OMITTED))
        return told(words, formulas, parts)

    def formula(self, formula: Shown) -> Basic:
        """A term or a fact, cut short if it is long."""
        if isinstance(formula, Fact):
            return self.write.relation(formula)
        if isinstance(formula, Combination):
            pairs = zip(map(self.write.factored, formula.weights), map(self.write, formula.places))
            return Add(*[c * Function("D")(x) for c, x in pairs])
        if len(formula.numerators) > _LONGEST_FORMULA:
            first = sorted(formula.numerators.items(), reverse=True)[:3]
            start = self.write(Term(dict(first), formula.denominator))
            return Add(*Add.make_args(start), Symbol("..."), evaluate=False)
        return self.write.factored(formula)


def _capitalised(words: str) -> str:
    return words[0].upper() + words[1:]

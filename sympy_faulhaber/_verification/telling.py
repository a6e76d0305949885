"""From the prover's outline to the proof that a user reads."""

from collections.abc import Mapping

from sympy import Add, Basic, Symbol

from .._deduction.goals import Outline
from .._display.proof import Proof, told
from .._display.typeset import ends
from .._kernel.facts import Fact
from .._kernel.polynomials import Atom, Term
from .._translation.expressions import Expressions

_SHOWN_CASES = 6
_MOST_SENTENCES = 60
_LONGEST_FORMULA = 24
_OMITTED = "The cases that are left out here go the same way."


class Teller:
    """Tells one proof, in a bounded number of sentences."""

    def __init__(self, write: Expressions, namesakes: Mapping[Atom, Atom]) -> None:
        for k, n in namesakes.items():
            write.symbols[k] = write.symbol(n)
        self.write = write
        self.sentences = 0

    def tell(self, outline: Outline) -> Proof:
        """The proof for an outline."""
        self.sentences += 1
        words = outline.words if outline.words[0] == "{" else _capitalised(outline.words)
        formulas = [self.formula(each) for each in outline.formulas]
        parts = []
        for part in ends(outline.parts, _SHOWN_CASES):
            if part is not None and self.sentences < _MOST_SENTENCES:
                parts.append(self.tell(part))
            elif not parts or parts[-1].title != _OMITTED:
                parts.append(Proof(_OMITTED))
        return told(words, formulas, parts)

    def formula(self, formula: Term | Fact) -> Basic:
        """A term or a fact, cut short if it is long."""
        if isinstance(formula, Fact):
            return self.write.relation(formula)
        if len(formula.numerators) > _LONGEST_FORMULA:
            first = sorted(formula.numerators.items(), reverse=True)[:3]
            start = self.write(Term(dict(first), formula.denominator))
            return Add(*Add.make_args(start), Symbol("..."), evaluate=False)
        return self.write.factored(formula)


def _capitalised(words: str) -> str:
    return words[0].upper() + words[1:]

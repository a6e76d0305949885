"""The kernel's terms in Lean. Each is declared once, and so is the proof that it is an integer."""

import re
from collections.abc import Iterable
from typing import NoReturn

from .._kernel.facts import Fact, Relation
from .._kernel.polynomials import BINDERS, ONE, SORTS, Atom, Head, Term
from .._kernel.terms import as_atom, instance, sort_of, variable
from .syntax import WORDS, LeanFormula, polynomial_formula, printed_lean

FUNCTIONS = {
    Head.FLOOR: "floor",
    Head.INV: "inv",
    Head.POW: "power",
    Head.REAL_PART: "re",
    Head.IF_ZERO: "ifZero",
    Head.IF_NONNEGATIVE: "ifNonneg",
    Head.FIBONACCI: "fibonacci",
    Head.BINOMIAL: "binomial",
    Head.RGAMMA: "rgamma",
    Head.HURWITZ: "hurwitz",
    Head.CATALAN: "elsewhere",
    Head.SUM: "sum",
    Head.PRODUCT: "product",
    Head.SOME: "exception",
}
PREDICATES = dict(zip(Relation, ("IsZero", "Nonzero", "Nonneg", "Positive")))
_LOCAL = re.compile(r"([ghv])'[\d']+")


def refuse(what: str) -> NoReturn:
    raise NotImplementedError(f"Lean is given rational arithmetic alone, and this needs {what}")


def variables_in(terms: Iterable[Term]) -> list[Atom]:
    return sorted({x for term in terms for x in term.atoms if x.head in SORTS})


class Names:
    """Its own names have an apostrophe, which no other name has."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.variables: dict[Atom, str] = {}
        self.defined: dict[int, str] = {}
        """The Lean function for each defined one."""
        self._declared: dict[str, str] = {}
        self._texts: dict[Term, str] = {}
        self._wholes: dict[Term, str] = {}
        self._hypotheses: dict[Fact, str] = {}
        self._indices: dict[Atom, Term] = {}

    def declare(self, kind: str, text: str) -> str:
        """Once for all texts that differ only in the names of their variables and hypotheses."""
        numbers: dict[str, int] = {}
        text = _LOCAL.sub(lambda x: f"{x[1]}'{numbers.setdefault(x[0], len(numbers))}", text)
        if text not in self._declared:
            self._declared[text] = f"{kind.split()[-1][0]}'{len(self._declared)}"
            self.lines.append(f"{kind} {self._declared[text]} {text}")
        return self._declared[text]

    def variable(self, x: Atom) -> str:
        return self.variables.setdefault(x, f"v'{len(self.variables)}")

    def hypothesis(self, fact: Fact) -> str:
        return self._hypotheses.setdefault(fact, f"h'{len(self._hypotheses)}")

    def binders(self, variables: Iterable[Atom], facts: Iterable[Fact] = ()) -> dict[str, str]:
        """The names that stand for them, with their types."""
        found = {}
        for x in variables:
            found[name := self.variable(x)] = "Rat"
            found |= {f"w{name}": f"Whole {name}"} if x.head is Head.INTEGER else {}
        return found | {self.hypothesis(x): self.fact(x) for x in facts}

    def theorem(self, binders: dict[str, str], statement: str, proof: str) -> str:
        """It is declared, and applied to the names of its binders."""
        name = self.declare("theorem", f"{typed(binders)} : {statement} :=\n  {proof}")
        return f"({' '.join([name, *binders])})"

    def decided(self, statement: str) -> str:
        return self.theorem({}, statement, "by decide +kernel")

    def fact(self, fact: Fact) -> str:
        return f"{PREDICATES[fact.relation]} {self.text(fact.term)}"

    def function(self, head: Head, name: int) -> str:
        if head not in FUNCTIONS and not (head is Head.DEFINED and name in self.defined):
            refuse("an infinite sum" if head in BINDERS else head.name.lower().replace("_", " "))
        return FUNCTIONS.get(head) or self.defined[name]

    def opened(self, binder: Atom) -> tuple[Atom, Term]:
        """Its own index, and its body in that."""
        k = self._indices.setdefault(binder, variable(Head.INTEGER))
        return k.generators[0], instance(binder.args[0], k)

    def text(self, term: Term) -> str:
        if term not in self._texts:
            self._texts[term] = self._text(term)
        return self._texts[term]

    def name(self, term: Term) -> str:
        """That of its definition."""
        return self.text(term)[1:].split()[0]

    def _text(self, term: Term) -> str:
        if (atom := as_atom(term)) is None:
            body = printed_lean(polynomial_formula(term, lambda x: self.text(x.term)))
        elif atom.head in SORTS:
            return self.variable(atom)
        else:
            body, args = self.function(atom.head, atom.name), atom.args
            if atom.head in BINDERS:
                k, inner = self.opened(atom)
                body += f" {' '.join(map(self.text, args[1:]))} fun {self.variable(k)} => "
                body += self.text(inner)
            else:
                body += f" {' '.join(map(self.text, args))}"
        if not term.generators:
            return f"({body} : Rat)"
        names = [*map(self.variable, variables_in([term]))]
        binders = typed(dict.fromkeys(names, "Rat"))
        return (
            f"({self.declare('noncomputable def', f'{binders} : Rat := {body}')} {' '.join(names)})"
        )

    def whole(self, term: Term) -> str:
        """The proof that a term of the integer sort is an integer."""
        if sort_of(term) is not Head.INTEGER:
            refuse("a function at a point that is no integer")
        if term not in self._wholes:
            proof = self._whole(polynomial_formula(term, lambda x: x))
            if " " in proof and term.generators:
                binders = self.binders(variables_in([term]))
                proof = self.theorem(binders, f"Whole {self.text(term)}", proof)
            self._wholes[term] = proof
        return self._wholes[term]

    def _whole(self, node: LeanFormula) -> str:
        if isinstance(node, int):
            return f"(whole_nat {node})"
        if isinstance(node, tuple):
            if node[0] == "^":
                return f"(whole_pow {node[2]} {self._whole(node[1])})"
            return f"(whole_{WORDS[node[0]]} {' '.join(map(self._whole, node[1:]))})"
        match node.head, node.args:
            case Head.INTEGER, _:
                return f"w{self.variable(node)}"
            case Head.FLOOR | Head.FIBONACCI, _:
                return f"(whole_{FUNCTIONS[node.head]} _)"
            case Head.SOME, _:
                return "(whole_exception _ _ _)"
            case Head.DEFINED, _:
                return "(whole_floor _)"
            case Head.IF_ZERO | Head.IF_NONNEGATIVE, (_, a, b):
                return f"(whole_{FUNCTIONS[node.head]} _ {self.whole(a)} {self.whole(b)})"
            case Head.BINOMIAL, (x, k):
                return f"(whole_binomial {self.whole(x)} {self.whole(k)})"
            case Head.POW, (x, e) if x == -ONE:
                return f"(whole_sign {self.whole(e)})"
            case Head.POW, (x, e):
                return f"(power_nat _ {e.number} ▸ whole_pow {e.number} {self.whole(x)})"
        k, inner = self.opened(node)
        return f"(whole_sum _ _ fun {' '.join(self.binders([k]))} => {self.whole(inner)})"


def typed(binders: dict[str, str]) -> str:
    return " ".join(f"({name} : {kind})" for name, kind in binders.items())

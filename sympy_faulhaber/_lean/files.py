"""A whole file: the definitions, the statement, and its proof."""

from collections.abc import Mapping
from typing import NamedTuple

from .._kernel.facts import zero
from .._kernel.polynomials import Head, Term
from .._kernel.rules import Theorem
from .._kernel.statements import Statement, Tree
from .._translation.trees import CONGRUENCES, Dictionary
from . import library
from .claims import Spelling, bracketed
from .names import PREDICATES, refuse, typed
from .normal_forms import Evaluated, Normaliser, carried
from .replay import Replay
from .syntax import LeanFormula, printed_lean

# Each relation's sign in Lean, and the lemma that gives it from the difference of the sides.
_RELATIONS = {
    "=": ("=", "sub_zero"),
    "!=": ("≠", "sub_ne"),
    **{x: (y, "sub_le") for x, y in (("<=", "≤"), (">=", "≥"))},
    **{x: (x, "sub_lt") for x in "<>"},
}
_OPTIONS = """set_option linter.unusedVariables false
set_option maxRecDepth 100000
-- The 2 in x ^ 2 is a natural number. Lean would find that too, but slowly.
local macro_rules | `($x ^ $n:num) => `(rightact% HPow.hPow $x ($n : Nat))"""


class Proved(NamedTuple):
    """A claim in LaTeX, as trees and as the kernel has it, with the theorem of that."""

    latex: str
    sides: tuple[Tree | Term, Tree | Term]
    relation: str
    dictionary: Dictionary
    statement: Statement
    theorem: Theorem


def lean_file(claim: Proved) -> str:
    """It raises `NotImplementedError` for what is not in rational arithmetic."""
    forms, statement = Normaliser(), claim.statement
    spelling = Spelling(claim.dictionary, forms)
    symbols = dict(spelling.names)
    scope = {name: Evaluated(x.term) for x, name in symbols.items()}
    binders = {name: "Int" if x.head is Head.INTEGER else "Rat" for x, name in symbols.items()}
    lhs, rhs, domain = (" ".join([x, *binders]) for x in ("lhs", "rhs", "domain"))
    sign, lemma = _RELATIONS[statement.relation]
    sides = compared = [*map(spelling.of_tree, claim.sides)]
    conclusion = f"{lhs} {sign} {rhs}"
    if claim.relation in CONGRUENCES:
        sides = [x[1] for x in compared]
        conclusion = f"{'¬ ' * (sign == '≠')}{lhs} ≡ {rhs} [MOD {printed_lean(compared[0][2])}]"
    gaps = [x for x in statement.gaps if zero(x) in claim.theorem.hypotheses]
    terms = dict.fromkeys(x for x in (*statement.conditions, *gaps) if x)
    conditions = {x: spelling.vanishing(x) for x in terms}

    def normal(formula: LeanFormula, term: Term) -> Evaluated:
        found = forms.value(formula, scope)
        return found if found.term == term else refuse("a function that has no spelling there")

    difference = normal(
        ("-", *compared[:: -1 if "<" in claim.relation else 1]), statement.fact.term
    )
    given, known = {}, "h'"
    for i, (term, each) in reversed([*enumerate(conditions.items())]):
        proof = each.proof(f"(both {known}).2" if i else known)
        given[zero(term)] = carried("forward", "IsZero", normal(each.formula, term), proof)
        known = f"(both {known}).1"
    replay = Replay(forms, claim.theorem)
    replay.run(claim.theorem)
    proof = replay.closed(replay.proof(claim.theorem, given), symbols)
    proof = carried("backward", PREDICATES[statement.fact.relation], difference, proof)
    lets = [f"let {forms.variable(x)} : Rat := {name}" for x, name in symbols.items()]
    lets += [f"have {x} : {y} := ⟨_, rfl⟩" for x, y in forms.binders(symbols).items() if y != "Rat"]
    parameters = f" {typed(binders)}".rstrip()
    tests = " && ".join(bracketed(x.text, "&&", "||") for x in conditions.values()) or "true"
    theorem = f"theorem claim{parameters} : {domain} = true → {conclusion}"
    stated = [
        *spelling.sequences,
        f"def domain{parameters} : Bool := {tests}",
        *[f"def {x}{parameters} : Rat := {printed_lean(y)}" for x, y in zip(("lhs", "rhs"), sides)],
    ]
    last = "\n  ".join([f"{theorem} := fun h' =>", *lets, f"{lemma}.mp {proof}"])
    above = library.needed("\n".join(stated) + " Congruent" * ("≡" in theorem), forms.known)
    below = library.needed("\n".join([*forms.lines, last]), forms.known) - above
    parts = [
        _heading(claim, spelling.meanings),
        _OPTIONS,
        *_chosen(forms.known, above),
        *stated,
        f"/-! The rest is for Lean to check. It ends with\n\n  {theorem}\n-/",
        *_chosen(forms.known, below),
        "\n".join(forms.lines),
        last,
    ]
    return "\n\n".join(parts) + "\n"


def _chosen(known: Mapping[str, str], names: set[str]) -> list[str]:
    return [text for name, text in known.items() if name in names]


def _heading(claim: Proved, meanings: Mapping[str, str]) -> str:
    lines = ["The claim, in LaTeX:", f"  {claim.latex}"]
    lines += [f"{name} stands for {y}." for name, y in meanings.items() if name != y]
    if any(x.head is not Head.INTEGER for x in claim.dictionary.symbols):
        lines.append("A real or complex symbol is taken as rational here.")
    return "\n".join("-- " + "".join(c if c.isprintable() else "?" for c in x) for x in lines)

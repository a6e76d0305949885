"""Each step of a derivation as a theorem in Lean. A method has the name of the kernel's rule."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from .._kernel.derivations import derivation
from .._kernel.facts import Fact, Relation
from .._kernel.polynomials import BINDERS, ONE, Atom, Head, Operand, Term, as_term
from .._kernel.recursion import Definition, Descent
from .._kernel.rules import Theorem, combine, convert
from .._kernel.terms import INDEX, instance, variable
from . import library
from .names import PREDICATES, refuse, typed, variables_in
from .normal_forms import Evaluated, Normaliser, carried, relation_of
from .syntax import LeanFormula, folded, polynomial_formula, printed_lean

Proofs = Mapping[Fact, str]
_ZERO = "(Eq.refl (0 : Rat))"
_AT_A_TIME = 16  # equations and multipliers in one lemma, for which Lean has a limit on work


def _leaves(node: LeanFormula) -> int:
    return sum(map(_leaves, node[1:])) if type(node) is tuple else 1


class Replay:
    def __init__(self, forms: Normaliser, theorem: Theorem) -> None:
        self.forms, self.steps = forms, derivation(theorem)
        self._names: dict[tuple[Fact, frozenset[Fact]], tuple[str, list[Fact]]] = {}
        self._same: dict[Theorem, Theorem] = {}
        self._spared: set[Theorem] = set()
        self._hypotheses: dict[Descent, str] = {}
        self._define_start()

    def _define_start(self) -> None:
        """Where the derivation needs Z(p, x) to be Bernoulli's polynomial, it is made so."""
        body: LeanFormula = 0
        rows = [x.arguments[:2] for x in self.steps if x.rule.__name__ == "bernoulli_polynomial"]
        for row, denominator in dict.fromkeys(rows):
            term = Term({((INDEX, j),) if j else (): c for j, c in enumerate(row)}, denominator)
            body = "ifZero", ("-", "p", len(row) - 2), polynomial_formula(term, lambda _: "x"), body
        start = f"def start (p x : Rat) : Rat := {printed_lean(body)}"
        self.forms.known = library.declarations("definitions") | {"start": start} | self.forms.known

    def proof(self, step: Theorem, given: Proofs = {}) -> str:  # noqa: B006
        """With these proofs for some of its hypotheses. The others are there under their names."""
        if step.fact.truth:
            return self.forms.decided(self.forms.fact(step.fact))
        if step.fact in step.hypotheses:
            return given.get(step.fact) or self.forms.hypothesis(step.fact)
        step = self._same.get(step, step)
        name, facts = self._names[step.fact, step.hypotheses]
        return f"({' '.join([name, *[given.get(x) or self.forms.hypothesis(x) for x in facts]])})"

    def run(self, theorem: Theorem) -> None:
        """Declare it, after the steps that it needs."""
        for step in (x for x in self.steps if x.rule.__name__ == "earlier"):
            self._parts(step.arguments[0])
        needed = {theorem}
        for step, premises in reversed(self.steps.items()):
            same = [x for x in premises if x.fact == step.fact and x.hypotheses <= step.hypotheses]
            if step in needed and not (step.fact.truth or step.fact in step.hypotheses):
                needed.update(same[:1] or premises)
                self._same |= dict.fromkeys([step], same[0]) if same else {}
            else:
                needed.discard(step)
        self._spare([x for x in self.steps if x in needed])
        for step in (x for x in self.steps if x in needed and x not in self._spared):
            if step in self._same:
                self._same[step] = self._same.get(self._same[step], self._same[step])
            elif (step.fact, step.hypotheses) not in self._names:
                self._declare(step)

    def _spare(self, steps: Sequence[Theorem]) -> None:
        """Note the sums of equations whose only use is to be added to something."""
        uses = Counter(y for x in steps for y in self.steps[x])
        own = {x for x in steps if x not in self._same}
        for x in own:
            parts = self.steps[x] if x.rule is combine else self.steps[x][1:] * (x.rule is convert)
            self._spared |= {y for y in parts if y.rule is combine and uses[y] == 1 and y in own}

    def _declare(self, step: Theorem) -> None:
        forms, facts = self.forms, sorted(step.hypotheses)
        self.step, self.given = step, {x: forms.hypothesis(x) for x in facts}
        rule = getattr(self, step.rule.__name__.strip("_"), None) or refuse(
            "the polynomial argument" if step.rule.__name__ == "generic" else "a limit"
        )
        proof, own = rule(*step.arguments), variables_in([step.term, *[x.term for x in facts]])
        text = f"{typed(forms.binders(own, facts))} : {forms.fact(step.fact)} :=\n  "
        name = forms.declare("theorem", text + self.closed(proof, own))
        self._names[step.fact, step.hypotheses] = " ".join([name, *forms.binders(own)]), facts

    def closed(self, proof: str, variables: Iterable[Atom]) -> str:
        """Any other variable in it has cancelled, and may be 0."""
        used = {*re.findall(r"v'\d+", proof)} - {*re.findall(r"fun (v'\d+)", proof)}
        others = [
            x for x, name in self.forms.variables.items() if name in used and x not in variables
        ]
        binders = self.forms.binders(others)
        zeros = " ".join("0" if x == "Rat" else "(whole_nat 0)" for x in binders.values())
        return f"(fun {typed(binders)} => {proof}) {zeros}" if others else proof

    def concluded(self, node: LeanFormula, proof: str, scope: Mapping[str, Any] = {}) -> str:
        """From a proof of this step's relation for a formula."""
        found = self.forms.value(node, scope)
        if found.term != self.step.term:
            refuse("a function at an argument whose form does not show it to be an integer")
        return carried("forward", PREDICATES[self.step.fact.relation], found, proof)

    def under(
        self, step: Theorem, values: Sequence[tuple[Relation, LeanFormula]], *bound: Atom
    ) -> str:
        """A step as a function of new variables, and of proofs that formulas stand in relations."""
        names = [f"g'{len(self.forms.lines)}'{i}" for i in range(len(values))]
        given = {}
        for name, (relation, node) in zip(names, values):
            found = self.forms.value(node, {})
            given[Fact(relation, found.term)] = carried(
                "forward", PREDICATES[relation], found, name
            )
        return f"fun {' '.join([*self.forms.binders(bound), *names])} => {self.proof(step, given)}"

    def instance(self, row: Callable[..., Any], operands: Sequence[Operand]) -> str:
        if row.__name__ not in self.forms.known:
            refuse(f"the axiom {row.__name__}")
        args: list[Any] = [*map(as_term, operands)]
        if "Rat → Rat" in library.parameters(self.forms.known[row.__name__]).values():
            args[0] = (k := variable(Head.INTEGER)).generators[0], instance(args[0], k)
        return self.by_lemma(row.__name__, args)

    def by_lemma(self, name: str, args: Sequence[Any]) -> str:
        proof, conclusion, scope = self.forms.lemma(name, args, self.given)
        return self.concluded(relation_of(conclusion)[1], proof, scope)

    def cut(self, theorem: Theorem, lemmas: Sequence[Theorem]) -> str:
        return self.proof(theorem, {x.fact: self.proof(x) for x in lemmas})

    def vanishing(self, step: Theorem) -> tuple[LeanFormula, str]:
        """A formula and the proof that it is 0. A sum that is only added to another stays one."""
        return (
            self.added(*step.arguments) if step in self._spared else (step.term, self.proof(step))
        )

    def added(self, parts: Sequence[tuple[Operand, Theorem]]) -> tuple[LeanFormula, str]:
        node: LeanFormula = 0
        proof, terms = _ZERO, [(as_term(c), x) for c, x in parts if as_term(c) and x.term]
        for count, (c, x) in enumerate(terms):
            part, own = self.vanishing(x)
            if not count and c == ONE:
                node, proof = part, own
            else:
                node, proof = (
                    ("+", node, ("*", c, part)),
                    f"(add_zero {self.forms.text(c)} {own} {proof})",
                )
            if _leaves(node) > _AT_A_TIME:
                found = self.forms.value(node, {})
                node, proof = found.term, carried("forward", "IsZero", found, proof)
        return node, proof

    def combine(self, parts: Sequence[tuple[Operand, Theorem]]) -> str:
        return self.concluded(*self.added(parts))

    def convert(self, theorem: Theorem, equation: Theorem) -> str:
        predicate, (node, proof) = PREDICATES[theorem.fact.relation], self.vanishing(equation)
        return self.concluded(
            ("+", theorem.term, node), f"(convert {predicate} {self.proof(theorem)} {proof})"
        )

    def add_inequalities(self, parts: Sequence[tuple[Operand, Theorem]]) -> str:
        proof, is_strict = f"(zero_nonneg {_ZERO})", False
        parts = sorted(parts, key=lambda x: x[1].fact.relation is Relation.POSITIVE)
        for c, x in parts:
            own, factor = self.proof(x), self.forms.text(as_term(c))
            own = f"(zero_nonneg {own})" if x.fact.relation is Relation.ZERO else own
            proof = f"(Rat.le_of_lt {proof})" if is_strict else proof
            lemma = (
                "add_positive"
                if (is_strict := x.fact.relation is Relation.POSITIVE)
                else "add_nonneg"
            )
            proof = f"({lemma} {factor} {self.forms.decided(f'Positive {factor}')} {own} {proof})"
        return self.concluded(
            folded("+", [0, *[("*", as_term(c), x.term) for c, x in parts]], 0), proof
        )

    def lessened(self, term: Term, equation: Theorem | None) -> Evaluated:
        if equation is None or not equation.term:
            return Evaluated(term)
        found = self.forms.value(("-", term, equation.term), {})
        step = f"(lessened (x := {self.forms.text(term)}) {self.proof(equation)})"
        return Evaluated(found.term, f"(Eq.trans {step} {self.forms.explicit(found)})")

    def unchanged(self, term: Term, found: Evaluated) -> str:
        return self.concluded(
            ("-", term, found.term), f"(sub_zero.mpr {self.forms.explicit(found)})"
        )

    def substitute(self, term: Term, equations: Mapping[Atom, Theorem]) -> str:
        images = {x: self.lessened(x.term, y) for x, y in equations.items() if x in term.atoms}
        return self.unchanged(term, self.forms.replaced(term, images))

    def congruence(self, atom: Atom, equations: Mapping[int, Theorem]) -> str:
        args = [self.lessened(x, equations.get(i)) for i, x in enumerate(atom.args)]
        found = self.forms.with_arguments(atom, args[atom.head in BINDERS :], {})
        return self.unchanged(atom.term, found)

    def contradiction(self, absurd: Theorem, _: Fact) -> str:
        return (
            f"absurd {self.proof(absurd)} {self.forms.decided(f'¬ {self.forms.fact(absurd.fact)}')}"
        )

    def cases(self, test: Fact, *branches: Theorem) -> str:
        if test.relation in (Relation.NONZERO, Relation.POSITIVE):
            test, branches = test.negation, branches[::-1]
        is_zero = test.relation is Relation.ZERO
        other = (
            (Relation.NONZERO, test.term) if is_zero else (Relation.POSITIVE, ("neg", test.term))
        )
        yes, no = (self.under(x, [y]) for x, y in zip(branches, (test, other)))
        return f"{'by_zero' if is_zero else 'by_sign'} {self.forms.text(test.term)} ({yes}) ({no})"

    def residues(self, term: Term, v: Term, classes: Sequence[Theorem]) -> str:
        (atom,), text, m = v.generators, self.forms.text(term), len(classes)
        if atom.head is not Head.INTEGER:
            named = self.under(classes[0], [(Relation.ZERO, ("-", term, v))], atom)
            return f"({named}) {text} Rat.sub_self"
        rest = "-", term, ("*", m, v)
        each = [self.under(x, [(Relation.ZERO, ("-", rest, r))]) for r, x in enumerate(classes)]
        body = f"fun {' '.join(self.forms.binders([atom]))} => ⟨{', '.join(each[::-1])}, trivial⟩"
        return f"residues {text} {m - 1} {self.forms.whole(term)} {body}"

    def induction(self, claim: Fact, k: Term, a: Term, b: Term, *steps: Theorem) -> str:
        forms, (index,), (base, up, down) = self.forms, k.generators, steps
        predicate = PREDICATES[claim.relation]

        def at(node: LeanFormula) -> Evaluated:
            return forms.replaced(claim.term, {index: forms.value(node, {})})

        def bounds(low: Term, high: Term) -> list[tuple[Relation, LeanFormula]]:
            return [(Relation.NONNEGATIVE, x) for x in (("-", ("-", k, low), 1), ("-", high, k))]

        before = at(("-", k, 1))
        rise = self.under(up, [*bounds(a, b), (claim.relation, before)], index)
        head, _, fall = self.under(down, [*bounds(b, a), claim], index).partition(" => ")
        parts = [
            f"induction (fun {forms.variable(index)} => {forms.fact(claim)})",
            *map(forms.text, (a, b)),
            *map(forms.whole, (a, b)),
            carried("backward", predicate, at(a), self.proof(base)),
            f"({rise}) ({head} => {carried('backward', predicate, before, fall)})",
        ]
        return self.concluded(at(b), f"({' '.join(parts)})")

    def bernoulli_polynomial(self, row: Sequence[int], _: int, x: Term) -> str:
        forms, y = self.forms, variable(Head.COMPLEX)
        scope = {"p": Evaluated(as_term(len(row) - 2)), "x": Evaluated(x), "y": Evaluated(y)}
        step = forms.proof_of("start p (y + 1) - start p y - power y p = 0", scope, {})
        proof = f"(hurwitz_polynomial {len(row) - 2} {forms.text(x)} fun {forms.text(y)} => {step})"
        return self.concluded(("-", ("hurwitz", "p", "x"), ("start", "p", "x")), proof, scope)

    def unfolding(self, definition: Definition, args: Sequence[Term]) -> str:
        return self.by_lemma(f"{self.forms.defined[definition.name]}_unfolds", args)

    def _parts(self, claim: Descent) -> tuple[list[Atom], str]:
        """Its variables, and that it holds wherever its measure has a given value."""
        forms = self.forms
        variables = variables_in(
            [claim.measure, claim.claim.term, *[x.term for x in claim.premises]]
        )
        if claim not in self._hypotheses:
            binders = typed(forms.binders(variables, dict.fromkeys(claim.premises)))
            text = f"(m' : Rat) : Prop := ∀ {binders}, {forms.text(claim.measure)} = m' → "
            self._hypotheses[claim] = name = forms.declare("def", text + forms.fact(claim.claim))
            forms.defined[claim.hypothesis.term.generators[0].name] = f"(unproved {name})"
        return variables, self._hypotheses[claim]

    def earlier(self, claim: Descent, values: Mapping[Atom, Term]) -> str:
        forms, images = self.forms, {x: Evaluated(y) for x, y in values.items()}
        measure = forms.replaced(claim.measure, images)
        scope, texts = {"m": Evaluated(claim.measure), "x": Evaluated(measure.term)}, []
        texts += [f"earlier {self.given[claim.hypothesis]} {forms.text(measure.term)}"]
        texts += [
            forms.proof_of(x, scope, self.given) for x in ("Whole x", "0 ≤ x", "0 ≤ m - x - 1")
        ]
        for x in self._parts(claim)[0]:
            texts.append(forms.text(value := values.get(x, x.term)))
            if x.head is Head.INTEGER:
                texts.append(forms.proof_of("Whole x", {"x": Evaluated(value)}, self.given))
        for relation, term in dict.fromkeys(claim.premises):
            texts.append(forms.taken(relation, forms.replaced(term, images), self.given))
        proof = f"({' '.join(texts)} {forms.explicit(measure)})"
        return self.concluded(forms.replaced(claim.claim.term, images), proof)

    def descent(self, claim: Descent, step: Theorem) -> str:
        variables, name = self._parts(claim)
        names = " ".join(self.forms.binders(variables, dict.fromkeys(claim.premises)))
        given = {claim.hypothesis: f"(backward (unproved {name} · = 0) e' g')"}
        measure = self.forms.text(claim.measure)
        each = f"fun _ g' {names} e' => {self.proof(step, given)}"
        return f"descent {name} ({each}) {measure} {names} rfl"

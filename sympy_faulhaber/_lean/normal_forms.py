"""Bring a Lean formula to the kernel's normal form, with a proof that nothing has changed.

The kernel does this in silence as it builds a term, so its derivations have no such steps.
"""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from operator import add, mul, neg, sub
from typing import Any, NamedTuple

from .._kernel.facts import Fact, Relation
from .._kernel.polynomials import BINDERS, ONE, Atom, Head, Term, as_term
from .._kernel.terms import apply, as_atom, as_integer, bind, inv, sort_of, variable
from . import library
from .names import FUNCTIONS, PREDICATES, Names, refuse, typed, variables_in
from .syntax import (
    LEVELS,
    WORDS,
    LeanFormula,
    folded,
    parsed_lean,
    polynomial_formula,
    printed_lean,
)

_OPERATORS: dict[str, Callable[..., Term]] = {"+": add, "-": sub, "*": mul, "neg": neg}
_WHOLE = "over_one"
_HEADS = {name: head for head, name in FUNCTIONS.items()}
_SHAPES = dict(zip(Relation, ("(.*) = 0", "(.*) ≠ 0", "0 ≤ (.*)", "0 < (.*)")))
_WHOLE_ARGUMENT = {Head.POW: 1, Head.BINOMIAL: 1, Head.FIBONACCI: 0}


class Evaluated(NamedTuple):
    """A formula equals this term: by this proof, or with none by unfolding its definitions."""

    term: Term
    proof: str = ""


LeanScope = Mapping[str, Any]
"""A `Evaluated` for each name, or a function from one to another."""


def chained(*proofs: str) -> str:
    return reduce(lambda x, y: f"(Eq.trans {x} {y})" if x and y else x or y, proofs)


def carried(direction: str, predicate: str, value: Evaluated, proof: str) -> str:
    """A proof about a formula, "forward" to its term; or one about that, "backward"."""
    return f"({direction} {predicate} {value.proof} {proof})" if value.proof else proof


def relation_of(proposition: str) -> tuple[Relation, LeanFormula]:
    found = ((x, re.fullmatch(y, proposition, re.DOTALL)) for x, y in _SHAPES.items())
    return next((x, parsed_lean(y[1])) for x, y in found if y)


def _as_a_fraction(node: LeanFormula) -> str:
    """The proof that it is one, if it has a division. Lean checks integer coefficients faster."""
    if type(node) is not tuple:
        return ""
    sign, *args = node
    parts = [*map(_as_a_fraction, args[:1] if sign in "/^" else args)]
    if sign == "()" or not (sign == "/" or any(parts)):
        return parts[0]
    return f"(over_{WORDS[sign]} {' '.join(x or _WHOLE for x in parts)})"


class Normaliser(Names):
    def __init__(self) -> None:
        super().__init__()
        self.known = library.declarations("definitions") | library.declarations("lemmas")

    def explicit(self, value: Evaluated) -> str:
        return value.proof or f"(Eq.refl {self.text(value.term)})"

    def value(self, node: LeanFormula, scope: LeanScope) -> Evaluated:
        if isinstance(node, Evaluated | Term | int):
            return node if isinstance(node, Evaluated) else Evaluated(as_term(node))
        if isinstance(node, str):
            return scope[node]  # type: ignore[no-any-return]
        name, *args = node
        if name in LEVELS:
            return self._in_the_ring(node, scope)
        if name == "()":
            return self.value(args[0], scope)
        if name == "1/":
            return self._reciprocal(args[0], scope)
        if _HEADS.get(name) in BINDERS:
            a, b, f = args
            body = (
                scope[f] if isinstance(f, str) else lambda k: self.value(f[2], {**scope, f[1]: k})
            )
            return self._binder(_HEADS[name], self.value(a, scope), self.value(b, scope), body)
        return self._call(name, [self.value(x, scope) for x in args], scope)

    def replaced(self, term: Term, images: Mapping[Atom, Evaluated]) -> Evaluated:
        """As the kernel's `replace`."""

        def image(atom: Atom) -> Evaluated:
            if atom in images or atom.atoms.isdisjoint(images):
                return images.get(atom, Evaluated(atom.term))
            closed = atom.args[atom.head in BINDERS :]
            return self.with_arguments(atom, [self.replaced(x, images) for x in closed], images)

        found = {x: image(x) for x in term.generators}
        return self.value(polynomial_formula(term, found.__getitem__), {})

    def with_arguments(
        self, atom: Atom, args: Sequence[Evaluated], images: Mapping[Atom, Evaluated]
    ) -> Evaluated:
        """For a binder they are its ends, and the images are for its body."""
        if atom.head not in BINDERS:
            return self._applied(atom.head, atom.name, args)
        k, inner = self.opened(atom)
        return self._binder(
            atom.head, args[0], args[1], lambda j: self.replaced(inner, {**images, k: j})
        )

    def _in_the_ring(self, node: LeanFormula, scope: LeanScope) -> Evaluated:
        """By a lemma with a variable for each part that has a proof.

        It calls each term by its name, since Lean is slow to read a polynomial.
        """
        terms: list[Term] = []
        parts: dict[Evaluated, str] = {}

        def visit(each: LeanFormula) -> tuple[LeanFormula, LeanFormula, Term]:
            """With names, the same written out in atoms, and its value."""
            if type(each) is not tuple or each[0] not in LEVELS:
                found = self.value(each, scope)
                terms.append(x := found.term)
                if found.proof:
                    return (
                        parts.setdefault(found, f"x{len(parts)}"),
                        ("()", polynomial_formula(x, as_term)),
                        x,
                    )
                return self.text(x), polynomial_formula(x, as_term), x
            sign, *args = each
            if sign == "/" and not (isinstance(args[1], int) and args[1]):
                return visit(("*", args[0], ("1/", args[1])))
            if sign in "/^":
                named, whole, x = visit(args[0])
                n = as_integer(self.value(args[1], scope).term) or 0
                return (sign, named, n), (sign, whole, n), x**n if sign == "^" else x * inv(n)
            names, wholes, values = zip(*map(visit, args))
            return (sign, *names), (sign, *wholes), _OPERATORS[sign](*values)

        named, whole, term = visit(node)
        if whole == (normal := polynomial_formula(term, as_term)):
            return Evaluated(term)
        variables = [*map(self.variable, variables_in(terms))]
        binders = dict.fromkeys(variables, "Rat")
        binders |= {f"h{x}": f"{x} = {self.text(y.term)}" for y, x in parts.items()}
        unknowns = f"{{{' '.join(parts.values())} : Rat}} " * bool(parts)
        opened = {self.name(x): None for x in (*terms, term) if x.generators and not as_atom(x)}
        steps = [f"subst {' '.join(f'h{x}' for x in parts.values())}"] * bool(parts)
        steps += [f"delta {' '.join(opened)}"] * bool(opened)
        if any(sides := [*map(_as_a_fraction, (whole, normal))]):
            steps.append(
                f"apply crosswise {' '.join(x or _WHOLE for x in sides)} (by decide +kernel)"
            )
        steps.append("grobner")
        equation = f"{printed_lean(named)} = {self.text(term)} := by {'; '.join(steps)}"
        name = self.declare("theorem", f"{unknowns}{typed(binders)} : {equation}")
        return Evaluated(term, f"({' '.join([name, *variables, *[x.proof for x in parts]])})")

    def _reciprocal(self, node: LeanFormula, scope: LeanScope) -> Evaluated:
        """Factor by factor, as the kernel reads a claim."""
        match node if type(node) is tuple else None:
            case "*", a, b:
                lemma, rest = "(inv_mul _ _)", self.value(("*", ("1/", a), ("1/", b)), scope)
            case "^", a, n:
                lemma, rest = f"(inv_pow _ {n})", self.value(("^", ("1/", a), n), scope)
            case "factorial", a:
                x = self.value(a, scope)
                lemma = x.proof and f"(congrArg (fun x => inv (factorial x)) {x.proof})"
                rest = self._rewritten("inv_factorial", [x.term])
            case _:
                return self.value(("inv", node), scope)
        return Evaluated(rest.term, chained(lemma, self.explicit(rest)))

    def _call(self, name: str, args: Sequence[Evaluated], scope: LeanScope) -> Evaluated:
        defined = {y: x for x, y in self.defined.items()}
        if name in _HEADS or name in defined:
            return self._applied(_HEADS.get(name, Head.DEFINED), defined.get(name, 0), args)
        if name in scope:
            return scope[name](*args)  # type: ignore[no-any-return]
        if name == "down":
            factors = [("-", args[0], j) for j in range(as_integer(args[1].term) or 0)]
            return self.value(folded("*", [1, *factors], 1), {})
        if f"{name}_means" in self.known:
            rest = self._rewritten(f"{name}_means", [x.term for x in args])
            return Evaluated(rest.term, chained(self._congruence(name, args), rest.proof))
        inside = dict(zip(library.parameters(self.known[name]), args))
        return self.value(library.body(self.known[name]), inside)

    def _congruence(self, function: str, args: Sequence[Evaluated]) -> str:
        if not any(x.proof for x in args):
            return ""
        if f"congruence{len(args)}" not in self.known:
            refuse("a function of more than four arguments")
        return f"(congruence{len(args)} {function} {' '.join(map(self.explicit, args))})"

    def _applied(self, head: Head, name: int, args: Sequence[Evaluated]) -> Evaluated:
        """As the kernel's `apply`."""
        terms, function = [x.term for x in args], self.function(head, name)
        if head in _WHOLE_ARGUMENT and sort_of(terms[_WHOLE_ARGUMENT[head]]) is not Head.INTEGER:
            refuse(f"{function} at an argument whose form does not show it to be an integer")
        term, same = apply(head, *terms, name=name), self._congruence(function, args)
        if (atom := as_atom(term)) and atom.parts == (head, tuple(terms), name):
            return Evaluated(term, same)
        x, n = terms[0], as_integer(terms[-1]) or 0
        if not any(y.generators for y in terms):
            step = self.decided(f"{function} {' '.join(map(self.text, terms))} = {self.text(term)}")
            return Evaluated(term, chained(same, step))
        if head is Head.REAL_PART:
            return Evaluated(term, same and chained(same, f"(Eq.refl {self.text(term)})"))
        if head is Head.FLOOR:
            lemma, terms = "floor_is_whole", [x]
        elif head is Head.POW:
            lemma = "power_one" if x == ONE else "power_nat" if n >= 0 else "power_inv"
            terms = terms[1:] if x == ONE else [x, as_term(abs(n))]
        elif terms[1] == terms[2]:
            lemma, terms = f"{function}_same", terms[:2]
        else:
            lemma = f"{function}_{'yes' if term == terms[1] else 'no'}"
        return Evaluated(term, chained(same, self._rewritten(lemma, terms).proof))

    def _binder(
        self, head: Head, a: Evaluated, b: Evaluated, body: Callable[[Evaluated], Evaluated]
    ) -> Evaluated:
        k, name = variable(Head.INTEGER), self.function(head, 0)
        inner, ends = body(Evaluated(k)), [self._applied(Head.FLOOR, 0, [x]) for x in (a, b)]
        term, rest = bind(head, k, inner.term, a.term, b.term), ""
        if term.generators:
            own, opened = self.opened(term.generators[0])
            back = self.replaced(opened, {own: Evaluated(k)}).proof
            inner = Evaluated(inner.term, chained(inner.proof, back and f"(Eq.symm {back})"))
            if not inner.proof and [a, b] == [Evaluated(x.term) for x in ends]:
                return Evaluated(term)
        elif head is not Head.PRODUCT and not inner.term:
            rest = f"({name}_zero _ _)"
        else:
            rest = f"({name}_empty _ _ _ {self.explicit(self.value(('-', ends[0].term, 1), {}))})"
        each = f"fun {' '.join(self.binders(k.generators))} => {self.explicit(inner)}"
        same = f"({name}_congr {' '.join(map(self.explicit, ends))} {each})"
        return Evaluated(term, chained(same, rest))

    def _rewritten(self, lemma: str, args: Sequence[Term]) -> Evaluated:
        """The left side of a lemma, as its right side."""
        proof, conclusion, scope = self.lemma(lemma, args, {})
        found = self.value(parsed_lean(conclusion.partition(" = ")[2]), scope)
        return Evaluated(found.term, chained(proof, found.proof))

    def lemma(
        self, name: str, args: Sequence[Any], facts: Mapping[Fact, str]
    ) -> tuple[str, str, LeanScope]:
        """The proof of an instance, its conclusion, and what the names in that stand for.

        An argument is a term, or for a function its variable and its value.
        """
        *hypotheses, conclusion = library.propositions(self.known[name])
        texts, scope = [name], dict[str, Any]()
        for (parameter, kind), x in zip(library.parameters(self.known[name]).items(), args):
            if isinstance(x, Term):
                texts.append(str(x.number) if kind == "Nat" else self.text(x))
                scope[parameter] = Evaluated(x)
            else:
                texts.append(f"(fun {self.variable(x[0])} => {self.text(x[1])})")
                scope[parameter] = lambda k, x=x: self.replaced(x[1], {x[0]: k})
        texts += [self.proof_of(x, scope, facts) for x in hypotheses]
        return f"({' '.join(texts)})", conclusion, scope

    def proof_of(self, proposition: str, scope: LeanScope, facts: Mapping[Fact, str]) -> str:
        """By one of these facts, or as it is about a numeral or a sort."""
        if proposition.startswith("Whole "):
            found = self.value(parsed_lean(proposition)[1], scope)
            if sort_of(found.term) is Head.INTEGER:
                return carried("backward", "Whole", found, self.whole(found.term))
            return f"(whole_of_floor {self.proof_of('x - floor x = 0', {'x': found}, facts)})"
        relation, node = relation_of(proposition)
        return self.taken(relation, self.value(node, scope), facts)

    def taken(self, relation: Relation, value: Evaluated, facts: Mapping[Fact, str]) -> str:
        fact = Fact(relation, value.term)
        if not fact.truth and fact not in facts:
            refuse("a function at an argument whose form does not show it to be an integer")
        proof = self.decided(self.fact(fact)) if fact.truth else facts[fact]
        return carried("backward", PREDICATES[relation], value, proof)

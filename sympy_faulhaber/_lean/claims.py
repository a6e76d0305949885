"""A claim in Lean as its user wrote it: the two sides, the domain, and the sequences it defines."""

import re
from collections.abc import Callable
from itertools import chain, count
from typing import NamedTuple

from .._kernel.polynomials import ONE, SORTS, Atom, Head, Term
from .._kernel.recursion import DEFINED, Definition, by_cases
from .._kernel.statements import Tree, statement
from .._kernel.terms import as_atom, as_integer, instance, power, sort_of, variable
from .._translation.trees import Dictionary
from . import library
from .names import refuse
from .normal_forms import Normaliser
from .syntax import LeanFormula, folded, halves, polynomial_formula, printed_lean

_SPELLINGS = {
    **{
        x: x for x in ("binomial", "fibonacci", "lucas", "catalan", "factorial", "floor", "ceiling")
    },
    **{"Abs": "absolute", "Mod": "mod", "FallingFactorial": "falling", "RisingFactorial": "rising"},
}
_EXTREMES = {"Max": "maximum", "Min": "minimum"}
# For each choice: how its test and the opposite are written, and the lemmas that take them back.
_TESTS = {
    Head.IF_ZERO: (("({0} : Rat) = {1}", "sub_zero.mpr"), ("({0} : Rat) ≠ {1}", "sub_ne.mpr")),
    Head.IF_NONNEGATIVE: (("({0} : Rat) ≥ {1}", "sub_le.mpr"), ("({0} : Rat) < {1}", "sub_not_le")),
}


class Condition(NamedTuple):
    """A formula is 0 if this Boolean text is true. The function makes one proof of the other."""

    formula: LeanFormula
    text: str
    proof: Callable[[str], str]


class Spelling:
    def __init__(self, dictionary: Dictionary, forms: Normaliser) -> None:
        self.dictionary, self.forms = dictionary, forms
        self.names: dict[Atom, str] = {}
        self.sequences: list[str] = []
        self._taken: set[str] = set()
        self._wished = {str(x) for x in (*dictionary.symbols.values(), *dictionary.sequences)}
        self._calls: dict[int, Callable[..., LeanFormula]] = {}
        for x, symbol in sorted(dictionary.symbols.items(), key=lambda pair: str(pair[1])):
            self.names[x] = self.new_name(str(symbol), "x")
        self.meanings = {self.names[x]: str(dictionary.symbols[x]) for x in self.names}
        """What the user calls each symbol and sequence."""

    def new_name(self, wish: str, letters: str) -> str:
        """No user's text is kept but a letter with digits."""
        wishes = [wish] if re.fullmatch(r"[A-Za-zα-κμ-ω](_?[0-9]{1,3})?", wish) else []
        names = chain(wishes, letters, (f"{letters[0]}{i}" for i in count(1)))
        is_free = (
            x for x in names if x not in self._taken and (x == wish or x not in self._wished)
        )
        self._taken.add(name := next(is_free))
        return name

    def bound(self, k: Atom, body: Callable[[], LeanFormula]) -> LeanFormula:
        self.names[k] = name = self.new_name(str(self.dictionary.indices.get(k, "")), "kji")
        found = "fun", name, body()
        self._taken.remove(name)
        return found

    def of_term(self, term: Term) -> LeanFormula:
        return polynomial_formula(term, self.of_atom)

    def of_atom(self, atom: Atom) -> LeanFormula:
        if atom.head in SORTS:
            return self.names[atom]
        if atom.head in (Head.SUM, Head.PRODUCT):
            k = variable(Head.INTEGER)
            body = self.bound(k.generators[0], lambda: self.of_term(instance(atom.args[0], k)))
            return self.forms.function(atom.head, 0), *map(self.of_term, atom.args[1:]), body
        if atom.head is Head.RGAMMA:
            return "/", 1, ("factorial", self.of_term(atom.args[0] - 1))
        if atom.head is Head.UNKNOWN:
            if atom.name not in self._calls:
                refuse(f"the function {self.dictionary.functions[atom.name]}")
            return self._calls[atom.name](*map(self.of_term, atom.args))
        if atom.head in (Head.HURWITZ, Head.SOME):
            refuse("Hurwitz's zeta function" if atom.head is Head.HURWITZ else "a count of poles")
        if atom.head is Head.DEFINED:
            self.define(DEFINED[atom.name])
        return self.forms.function(atom.head, atom.name), *map(self.of_term, atom.args)

    def of_tree(self, tree: Tree | Term) -> LeanFormula:
        """A function that has no spelling of its own is replaced by its definition."""
        if isinstance(tree, Term):
            return self.of_term(tree)
        head, args = tree
        if head in ("Sum", "Product") and all(sort_of(_term(x)) is Head.INTEGER for x in args[2:]):
            body = self.bound(_term(args[0]).generators[0], lambda: self.of_tree(args[1]))
            return head.lower(), *map(self.of_tree, args[2:]), body
        if head == "Add":
            first, *others = map(self.of_tree, args)
            for x in others:
                positive = _without_minus(x)
                first = ("+", first, x) if positive is None else ("-", first, positive)
            return first
        if head in ("Mul", "Pow"):
            return self.of_factors(args if head == "Mul" else (tree,))
        if head == "floor" and sort_of(_term(args[0])) is Head.INTEGER:
            return self.of_tree(args[0])
        if head in _EXTREMES:
            return folded(_EXTREMES[head], [*map(self.of_tree, args)], 0)
        if head in _SPELLINGS:
            return _SPELLINGS[head], *map(self.of_tree, args)
        if head == "harmonic":
            n, *order = map(self.of_tree, args)
            return ("powerSum", ("neg", *order), n) if order else ("harmonic", n)
        if head in ("FaulhaberPoly", "APPowerSum") and as_atom(_term(tree)) is None:
            return "progression" if args[2:] else "powerSum", *map(self.of_tree, args)
        return self.of_term(_term(tree))

    def of_factors(self, factors: tuple[Tree | Term, ...]) -> LeanFormula:
        above, below, sign = list[LeanFormula](), list[LeanFormula](), 1
        for x in factors:
            if isinstance(x, Term) and (c := x.number):
                sign, top = sign if c > 0 else -sign, abs(c.numerator)
                above, below = (
                    [top] * (top > 1) + above,
                    [c.denominator] * (c.denominator > 1) + below,
                )
            elif isinstance(x, Term) or x.head != "Pow":
                above.append(self.of_tree(x))
            else:
                n = as_integer(_term(x.args[1]))
                base = (self.divisor if n and n < 0 else self.of_tree)(x.args[0])
                if not n or not isinstance(x.args[1], Term) or _is_kept(_term(x.args[0]), n):
                    above.append(("power", base, self.of_tree(x.args[1])))
                else:
                    (above if n > 0 else below).append(base if abs(n) == 1 else ("^", base, abs(n)))
        above = [("neg", [*above, 1][0]), *above[1:]] if sign < 0 else above
        top = folded("*", above, 1)
        return ("/", top, folded("*", below, 1)) if below else top

    def divisor(self, tree: Tree | Term) -> LeanFormula:
        """With those factors that the kernel inverts one by one."""
        match tree:
            case Tree("Mul", factors):
                return folded("*", [*map(self.divisor, factors)], 1)
            case Tree("Pow", (base, Term() as e)) if (n := as_integer(e) or 0) > 1:
                return "^", self.divisor(base), n
            case Tree("factorial"):
                return self.of_tree(tree)
        return "()", self.of_tree(tree)

    def define(self, definition: Definition) -> None:
        """A sequence, and the lemma that is the kernel's rule for it."""
        if definition.name in self.forms.defined:
            return
        member, variables = definition.member, [x.generators[0] for x in definition.variables]
        if definition.system[1:]:
            refuse("sequences that are defined by each other")
        wish = str(getattr(member.label, "function", member.label))
        self.forms.defined[definition.name] = name = self.new_name(wish, "abc")
        self.meanings[name] = wish
        outside, calls = dict(self.names), self._calls
        own = [self.new_name("", "nm") for _ in range(max(len(variables), 2))]
        self.names |= dict(zip(variables, own))
        n, k, *fixed = own
        low, raw = self.of_term(ONE * member.low), by_cases(definition.variables, member)[0]

        def free(i: LeanFormula, j: LeanFormula = 0, *others: LeanFormula) -> LeanFormula:
            if [*others] != fixed:
                refuse("a recurrence in three variables")
            return name, i, j

        def guarded(i: LeanFormula, *others: LeanFormula) -> LeanFormula:
            return "ifNonneg", ("-", ("-", n, i), 1), (name, i, *others), 0

        def body(call: Callable[..., LeanFormula]) -> str:
            self._calls = {member.number: call}
            found, outermost = self.of_term(raw), as_atom(definition.body)
            found = ("re", found) if outermost and outermost.head is Head.REAL_PART else found
            return printed_lean(("floor", found) if definition.name % 3 == 0 else found, 70)

        used = own[: len(variables)]
        binders, call = f"({' '.join(used)} : Rat)", " ".join([name, *used])
        rule = f"recursion {printed_lean(low, 101)} (fun {name} {n} {k} => {body(free)})"
        rule += f" {n} {k if used[1:] else 0}"
        below, rest = "rfl", raw
        while choice := as_atom(rest):  # no equation is for an index below the first values
            below, rest = f"(else_zero (by grind) {below})", choice.args[2]
        if definition.name % 3 == 0:
            below = f"((congrArg floor {below}).trans (floor_of_whole (whole_nat 0)))"
        self.forms.known |= library.declarations_by_name(
            [
                f"theorem {name}_unfolds {binders} : {call} - {body(guarded)} = 0 :=\n"
                f"  sub_zero.mpr (unfolding _ _ _ _ fun _ _ _ h => {below})"
            ]
        )
        self.sequences.append(f"def {name} {binders} : Rat :=\n  {rule}")
        self.names, self._calls, self._taken = outside, calls, self._taken - {*own}

    def vanishing(self, term: Term) -> Condition:
        """That a term is 0, with its choices as conditions."""
        atom = as_atom(term)
        if term.number is not None:
            return Condition(self.of_term(term), str(not term).lower(), lambda _: "rfl")
        if atom and atom.head is Head.SOME:
            return self._everywhere(atom)
        if atom and atom.head in _TESTS:
            return self._by_choice(atom)
        formula = self.of_term(term)
        return Condition(
            formula, f"({printed_lean(formula)} : Rat) = 0", "(of_decide_eq_true {})".format
        )

    def _everywhere(self, atom: Atom) -> Condition:
        k, ends = variable(Head.INTEGER), [*map(self.of_term, atom.args[1:])]
        _, name, inner = self.bound(
            k.generators[0], lambda: self.vanishing(instance(atom.args[0], k))
        )
        return Condition(
            ("exception", *ends, ("fun", name, inner.formula)),
            f"{printed_lean(('every', *ends))} (fun {name} => {inner.text})",
            lambda h: f"(no_exception {h} fun _ _ h => {inner.proof('h')})",
        )

    def _by_choice(self, atom: Atom) -> Condition:
        plus, minus = halves(atom.args[0], self.of_atom)
        if (denominator := atom.args[0].denominator) > 1:
            plus, minus = ("/", plus, denominator), ("/", minus, denominator)
        branches = [self.vanishing(x) for x in atom.args[1:]]
        ways: list[tuple[str, Callable[[str], str]]] = []
        for i, (own, (shape, lemma)) in enumerate(zip(branches, _TESTS[atom.head])):
            test = shape.format(printed_lean(plus), printed_lean(minus))
            start = f"({'else' if i else 'then'}_zero ({lemma} (of_decide_eq_true {{}})) {{}})"
            if branches[1 - i].text == "true" != own.text and own.text != "false":
                pair = "(always_zero rfl {})" if i else "(always_zero {} rfl)"
                ways.append((own.text, lambda h, x=own, y=pair: y.format(x.proof(h))))  # type: ignore[misc]
            elif own.text == "true":
                ways.append((test, lambda h, y=start: y.format(h, "rfl")))  # type: ignore[misc]
            elif own.text != "false":
                ways.append(
                    (
                        f"{test} && {bracketed(own.text, '&&', '||')}",
                        lambda h, x=own, y=start: y.format(
                            f"(both {h}).1", x.proof(f"(both {h}).2")
                        ),  # type: ignore[misc]
                    )
                )
        formula = (
            self.forms.function(atom.head, 0),
            ("-", plus, minus),
            *[x.formula for x in branches],
        )
        if len(ways) < 2:
            return Condition(formula, *[*ways, ("false", str)][0])
        (p, first), (q, second) = ways
        text = f"{bracketed(p, '||')} || {bracketed(q, '||')}"
        return Condition(
            formula, text, lambda h: f"(either {h} (fun h => {first('h')}) fun h => {second('h')})"
        )


def bracketed(text: str, *signs: str) -> str:
    return f"({text})" if any(x in text for x in signs) else text


def _term(tree: Tree | Term) -> Term:
    return statement(tree, ONE, []).lhs


def _is_kept(base: Term, n: int) -> bool:
    """Whether the kernel leaves that power as it is."""
    return any(x.head is Head.POW and x.args == (base, n * ONE) for x in power(base, n).generators)


def _without_minus(node: LeanFormula) -> LeanFormula | None:
    """Its negative, if it starts with a minus sign."""
    match node:
        case "neg", x:
            return x
        case "*" | "/" as sign, x, y if (rest := _without_minus(x)) is not None:
            return sign, rest, y
    return None

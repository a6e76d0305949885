"""Read the outline of a proof off its derivation.

The prover labels some steps with words. Its cases and inductions are those of
the kernel's own rules.
"""

from collections.abc import Iterable
from contextlib import suppress

from .._algebra.equations import at, fact_at
from .._kernel import rules
from .._kernel.derivations import derivation
from .._kernel.facts import Fact
from .._kernel.polynomials import ZERO, Atom, Term
from .._kernel.rules import Theorem
from .._kernel.terms import as_atom
from .._theories.context import Absurd
from .goals import Combination, Goal, Growth, Outline, Products, Shown

_ENOUGH, _BY_CASES = " it is enough that", "by cases."


class Outlines:
    """``lines`` are the outlines in one derivation.

    ``namesakes`` maps the variable of each induction to the one that it stands for.
    """

    def __init__(self, theorem: Theorem) -> None:
        self.namesakes: dict[Atom, Atom] = {}
        self._apart: set[Atom] = set()
        self._found: dict[Theorem, list[Outline]] = {}
        steps = derivation(theorem)
        self._indices = {x.arguments[1] for x in steps if x.rule is rules.induction}
        for step, premises in steps.items():
            self._found[step] = self._of_step(step, [self._found[x] for x in premises])
        self.namesakes = {k: n for k, n in self.namesakes.items() if k not in self._apart}
        self.lines = self._found[theorem]

    def _of_step(self, step: Theorem, parts: list[list[Outline]]) -> list[Outline]:
        if step.rule is rules.labelled and isinstance(step.arguments[1], Growth):
            return _of_growth(step.arguments[1], parts[0])
        if step.rule is rules.labelled:
            return _under(step.arguments[1], parts[0])
        if not any(parts):
            return []
        if step.rule is rules.cases and step.arguments[2].rule is not rules.assume:
            test = step.arguments[0]
            return _by_cases([Outline("if {},", (x,)) for x in (test, test.negation)], parts)
        if step.rule is rules.residues:
            (term, v, _), m = step.arguments, len(parts)
            classes = [Outline("if {} = {},", (term, m * v + r)) for r in range(m)]
            return _by_cases(classes if m > 1 else [Outline("with {} = {},", (v, term))], parts)
        if step.rule is rules.induction and parts[0]:  # one with no base to tell is a law of sums
            return self._of_induction(step, parts[0], parts[1], parts[2])
        if step.rule in (rules.cut, rules.convert):  # a lemma comes before its use
            parts = [*parts[1:], parts[0]]
        return _distinct(x for each in parts for x in each)

    def _of_induction(
        self, step: Theorem, base: list[Outline], up: list[Outline], down: list[Outline]
    ) -> list[Outline]:
        claim, k, start, end = step.arguments[:4]
        is_outer = end in self._indices
        if (n := as_atom(end)) and not (n.args or is_outer) and n not in claim.term.atoms:
            self.namesakes[k.generators[0]] = n
        else:
            self._apart.add(k.generators[0])
        parts = [*base] if base[1:] else _under(Outline("base, {} = {}:", (k, start)), base)
        rise, is_two_way = step.arguments[5], down and down != up
        if rise.rule is rules.residues and rise.arguments[0] == k - 1:  # from j to j + 1
            self.namesakes[rise.arguments[1].generators[0]] = k.generators[0]
            up = self._found[rise.arguments[2][0]]
        else:
            up = [_shifted(x, k) for x in up]
        parts += _under(Outline("step, from the hypothesis for {} to {}:", (k, k + 1)), up)
        if is_two_way:
            parts.append(Outline("below the base, the step is taken backwards."))
        if k.generators[0] in self._apart:
            return [Outline("by induction on {}, up to {}.", (k, end), tuple(parts))]
        return [Outline("by induction on {}.", (k,), tuple(parts))]


def is_deep(lines: Iterable[Outline]) -> bool:
    """Whether there is more to them than algebra in each of some cases."""
    return any("induction" in x.words or "Binet" in x.words or is_deep(x.parts) for x in lines)


def _of_growth(growth: Growth, lines: list[Outline]) -> list[Outline]:
    """The cases that the algebra needed are left out."""
    if not lines:
        return []
    gain = Goal(growth.step.growth or ZERO)
    with suppress(Absurd):
        gain = gain.normalised(growth.enter())[0]
    if is_deep(lines):
        return [Outline("both sides grow by {}.", (gain.left,), tuple(lines))]
    return [Outline("both sides grow by {}.", (gain.left,))]


def _shifted(outline: Outline, k: Term) -> Outline:
    """With k + 1 for k."""

    def moved(x: Shown) -> Shown:
        if isinstance(x, Combination):
            return Combination(*[[at(y, k, k + 1) for y in each] for each in x])
        if isinstance(x, Products):
            return Products([(c, [at(y, k, k + 1) for y in each]) for c, each in x])
        return fact_at(x, k, k + 1) if isinstance(x, Fact) else at(x, k, k + 1)

    parts = tuple(_shifted(x, k) for x in outline.parts)
    return outline._replace(formulas=tuple(map(moved, outline.formulas)), parts=parts)


def _distinct(lines: Iterable[Outline]) -> list[Outline]:
    return list({id(x): x for x in lines}.values())


def _under(label: Outline, parts: list[Outline]) -> list[Outline]:
    if label.parts:  # it tells all
        return [label]
    if label.words.endswith(".") and [x.words for x in parts] == [_BY_CASES]:
        return [label._replace(parts=parts[0].parts)]
    if label.words.endswith(".") or (label.words and parts[1:]):
        return [label._replace(parts=tuple(parts))]
    return [
        Outline(_joined(label.words, x.words), (*label.formulas, *x.formulas), x.parts)
        for x in (parts if label.words else ())
    ]


def _joined(lead: str, words: str) -> str:
    """Only a formula can follow "it is enough that"."""
    if not words.startswith("{") and lead.endswith(_ENOUGH):
        lead = lead.removesuffix(_ENOUGH).rstrip(",") + ", and then"
    return f"{lead} {words}"


def _by_cases(labels: list[Outline], parts: list[list[Outline]]) -> list[Outline]:
    """A case that cannot occur has no outline."""
    told = []
    for label, part in zip(labels, parts):
        inner = part[0].parts if [x.words for x in part] == [_BY_CASES] else ()
        if inner and label.words.startswith("if "):
            words = [f"{label.words[:-1]} and {x.words.removeprefix('if ')}" for x in inner]
            told += [
                Outline(y, (*label.formulas, *x.formulas), x.parts) for x, y in zip(inner, words)
            ]
        else:
            told += _under(label, part)
    return [Outline(_BY_CASES, (), tuple(told))] if told[1:] else told

"""Read the outline of a proof off its derivation.

The prover labels some steps with words. Its cases and inductions are those of
the kernel's own rules.
"""

from collections.abc import Iterable

from .._kernel import rules
from .._kernel.derivations import derivation
from .._kernel.polynomials import Atom
from .._kernel.rules import Theorem
from .._kernel.terms import as_atom
from .goals import Outline

_ENOUGH = " it is enough that"


class Outlines:
    """``lines`` are the outlines in one derivation.

    ``namesakes`` maps the variable of each induction to the one that it stands for.
    """

    def __init__(self, theorem: Theorem) -> None:
        self.namesakes: dict[Atom, Atom] = {}
        self._apart: set[Atom] = set()
        self._found: dict[Theorem, list[Outline]] = {}
        for step, premises in derivation(theorem).items():
            self._found[step] = self._of_step(step, [self._found[x] for x in premises])
        self.namesakes = {k: n for k, n in self.namesakes.items() if k not in self._apart}
        self.lines = self._found[theorem]

    def _of_step(self, step: Theorem, parts: list[list[Outline]]) -> list[Outline]:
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
        if (n := as_atom(end)) and not n.args and n not in claim.term.atoms:
            self.namesakes[k.generators[0]] = n
        else:
            self._apart.add(k.generators[0])
        below = _under(Outline("step below the base, from {} to {}:", (k - 1, k)), down)
        parts = [*base] if base[1:] else _under(Outline("base, {} = {}:", (k, start)), base)
        before, rise = k - 1, step.arguments[5]
        if rise.rule is rules.residues and rise.arguments[0] == before:  # from j to j + 1
            before, up = rise.arguments[1], self._found[rise.arguments[2][0]]
            self.namesakes[before.generators[0]] = k.generators[0]
        parts += _under(Outline("step, from {} to {}:", (before, before + 1)), up)
        return [
            Outline(
                "by induction on {}.", (k,), (*parts, *(below if down != self._found[rise] else ()))
            )
        ]


def _distinct(lines: Iterable[Outline]) -> list[Outline]:
    return list({id(x): x for x in lines}.values())


def _under(label: Outline, parts: list[Outline]) -> list[Outline]:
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
    told = [x for label, part in zip(labels, parts) for x in _under(label, part)]
    return [Outline("by cases.", (), tuple(told))] if told[1:] else told

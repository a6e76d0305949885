"""The order in which the methods are tried."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from .._kernel import axioms
from .._kernel.arguments import Rejected
from .._kernel.axioms import Axiom
from .._kernel.budget import spend
from .._kernel.facts import nonnegative, zero
from .._kernel.polynomials import Atom, Head, Term, as_term, total
from .._kernel.rules import Theorem, contradiction, convert
from .._kernel.statements import Statement
from . import cases, induction
from .branches import IFS, condition
from .context import Context
from .equations import backwards, chain, times
from .expansions import Expansion, by_expansions
from .factors import closed_atoms, factors, linear, variables
from .gamma import by_factorials, lowered
from .goals import Goal, Outline, Result, Stuck
from .hypotheses import Absurd, at_the_ends
from .inner_sums import by_inner_sums, one_by_one
from .inverses import by_algebra, cleared
from .mergers import mergers
from .products import products
from .recurrences import Recurrence, Weighted, lower_bound, recurrences
from .remainders import on_floors
from .shifts import Rewrites, common_indices, contiguous, expansions, last_factors
from .splits import Split, on_first
from .sums import length, waits_for_a_term, widened


class Solvers(NamedTuple):
    """What the prover may ask for a guess. Nothing that they say is taken on trust.

    Each of ``partial_sums`` takes a sum and a variable k, and gives the sum up to k.
    """

    partial_sums: Sequence[Callable[[Context, Atom, Term], Term | None]] = (induction.by_hurwitz,)
    recurrence: Callable[[Weighted, Atom], Recurrence | None] = lambda *_: None
    expansion: Callable[[Context, Atom], Expansion | None] = lambda *_: None
    closed_form: Callable[[Context, Atom], Term | None] = lambda *_: None


_GUARDS = (Head.IF_NONNEGATIVE, Head.COMPLEX_FLOOR)
_DEEPEST_INDUCTION = 5
_MOST_HYPOTHESES = 150
_MOST_CHANGES = 10


class Prover:
    """One search for a proof.

    ``namesakes`` maps each variable of an induction to the one that it stands for. Unless
    the proof ``is_told``, it starts from the solvers' evidence, which is quicker and reads worse.
    """

    def __init__(self, solvers: Solvers | None = None, *, is_told: bool = True) -> None:
        self.solvers, self.is_told = solvers or Solvers(), is_told
        self.namesakes: dict[Atom, Atom] = {}
        self.outline = Outline("")
        self._depth = 0
        self._failed: set[Term] = set()

    def proof_of(self, statement: Statement, known: Context | None = None) -> Sequence[Theorem]:
        """The theorems to put to `Statement.is_proved_by`. It may raise `Stuck`.

        ``known`` may have taken in some of its hypotheses already.
        """
        goal, start = Goal(statement.lhs, statement.rhs), known or Context()
        new = [fact for fact in statement.hypotheses if fact not in start.assumed]
        theorem, outline = self.prove_in(goal, lambda: start.assuming(*new) if new else start)
        self.outline = outline or Outline("no point meets the conditions.")
        return [theorem]

    def prove_in(self, goal: Goal, enter: Callable[[], Context]) -> Result:
        """Prove a goal in a context that may turn out to be contradictory."""
        try:
            context = enter()
        except Absurd as absurd:
            return Result(contradiction(absurd.theorem, zero(goal.term)), None)
        return self.prove(goal, context)

    def prove(self, goal: Goal, context: Context) -> Result:
        """Prove that the sides of a goal are equal, or raise `Stuck`."""
        spend(100)
        if len(context.assumed) > _MOST_HYPOTHESES or context.changes_of_variable > _MOST_CHANGES:
            raise Stuck(goal, context)
        if split := cases.by_naming(context):
            return self.by_cases(goal, split)
        normal, rewrite = goal.normalised(context)
        theorem, outline = self._settled(normal, context) or self._search(normal, context)
        if self.is_told and outline and not outline.parts:
            outline = (_with_summand if goal.is_growth else _with_sums)(outline, goal, context)
        return Result(chain(rewrite, theorem), outline)

    def prove_further(self, goal: Goal, context: Context) -> Result:
        """The same, for the goal that a method leaves with fewer sums. That is no deeper."""
        self._depth -= 1
        try:
            return self.prove(goal, context)
        finally:
            self._depth += 1

    def _settled(self, goal: Goal, context: Context) -> Result | None:
        """The goal holds by algebra alone."""
        if (theorem := by_algebra(context, goal.term)) is None:
            return None
        words = "both sides grow by {}." if goal.is_growth else "both sides equal {}."
        shorter = min(goal.left, goal.right, key=lambda side: len(side.numerators))
        return Result(theorem, Outline(words, (shorter,)))

    def _search(self, goal: Goal, context: Context) -> Result:
        term = goal.term
        if outer := induction.outer_sums(term):
            binomial_sums = [
                x for x in outer if any(y.head is Head.BINOMIAL for y in x.args[0].generators)
            ]
            if rewrites := {x: step for x in binomial_sums if (step := widened(context, x))}:
                theorem, outline = self._by_rewriting(goal, context, rewrites)
                return Result(theorem, outline and outline.after("with terms added that are 0,"))
            if split := _before_sums(goal, context):
                return self.by_cases(goal, split)
            heads = {x.head for each in outer for x in each.args[0].generators}
            if (
                Head.BINOMIAL in heads
                and heads & {Head.SIN, Head.COS}
                and not context.has_exponentials
            ):
                return self.prove_in(goal, context.with_exponentials)
            if rewrites := common_indices(term):
                theorem, outline = self._by_rewriting(goal, context, rewrites)
                return Result(
                    theorem, outline and outline.after("with the indices shifted or reversed,")
                )
            if result := self._by_any(goal, self._on_sums(goal, context)):
                return result
            if theorems := at_the_ends(context):
                return self.prove_in(goal, partial(context.knowing, *theorems))
        split = on_first(context, cases.branch_tests(term))
        if split := split or on_floors(context, closed_atoms(term, Head.FLOOR)):
            return self.by_cases(goal, split)
        if rewrites := last_factors(context, term):
            return self._by_rewriting(goal, context, rewrites)
        if result := self._by_any(goal, products(self, goal, context)):
            return result
        if steps := contiguous(context, term):
            return self._by_lowering(goal, context, steps)
        if rewrites := by_factorials(context, term):
            return self._by_rewriting(goal, context, rewrites)
        if split := on_first(context, cases.binomial_tests(context, term)):
            return self.by_cases(goal, split)
        if not context.has_exponentials and _has_waves(term, context):
            bases = [x.args[0] for x in closed_atoms(term, Head.POW)]
            waves = [x for x in bases if closed_atoms(x, Head.SIN, Head.COS)]
            if split := on_first(context, map(zero, waves)):
                return self.by_cases(goal, split)
            return self.prove_in(goal, context.with_exponentials)
        if rewrites := expansions(context, term):
            return self._by_rewriting(goal, context, rewrites)
        if squeezed := context.axiom(axioms.antisymmetry, term):
            return Result(squeezed, Outline("by the bounds, both sides equal {}.", (goal.right,)))
        if split := cases.on_anything(context, term):
            return self.by_cases(goal, split)
        if theorems := at_the_ends(context):
            return self.prove_in(goal, partial(context.knowing, *theorems))
        if not context.has_exponentials and closed_atoms(term, Head.FIBONACCI):
            scale, numerator, rewrite = cleared(context, term)
            theorem, outline = self.prove_in(Goal(numerator), context.with_exponentials)
            told = outline and outline.after("by Binet's formula,")
            return Result(chain(rewrite, times(scale, theorem)), told)
        if result := self._by_any(goal, induction.reflections(self, goal, context)):
            return result
        raise Stuck(goal, context)

    def _by_rewriting(self, goal: Goal, context: Context, rewrites: Rewrites) -> Result:
        other, rewrite = goal.rewritten(rewrites)
        theorem, outline = self.prove(other, context)
        return Result(chain(rewrite, theorem), outline)

    def _by_lowering(self, goal: Goal, context: Context, steps: dict[Atom, Axiom]) -> Result:
        if split := on_first(context, [zero(x.args[1]) for x in steps]):
            return self.by_cases(goal, split)
        rewrites = {
            x: rewrite
            for x, row in steps.items()
            if (rewrite := lowered(context, x, row)) is not None
        }
        if not rewrites:
            raise Stuck(goal, context)
        nonzeros = [
            convert(context.nonzeros[x.term], backwards(rewrite))
            for x, rewrite in rewrites.items()
            if x.term in context.nonzeros
        ]
        other, rewrite = goal.rewritten(rewrites)
        theorem, outline = self.prove_in(
            other, lambda: context.knowing(*nonzeros) if nonzeros else context
        )
        return Result(chain(rewrite, theorem), outline)

    def _by_any(self, goal: Goal, methods: Iterator[induction.Method]) -> Result | None:
        """The result of the first method that does not get stuck."""
        if self._depth >= _DEEPEST_INDUCTION or goal.term in self._failed:
            return None
        self._depth += 1
        try:
            for method in methods:
                try:
                    result = method()
                except (Stuck, Rejected, Absurd):
                    self._failed.add(goal.term)
                else:
                    self._failed.discard(goal.term)
                    return result
        finally:
            self._depth -= 1
        return None

    def _on_sums(self, goal: Goal, context: Context) -> Iterator[induction.Method]:
        yield from by_inner_sums(self, goal, context)
        closes_first = not self.is_told or _are_partial_fractions(goal.term)
        if closes_first:
            yield from induction.closed_forms(self, goal, context)
        yield from induction.cancellations(self, goal, context)
        if goal.is_growth and induction.inner_counts(induction.outer_sums(goal.term)):
            yield from mergers(self, goal, context, must_cancel=False)
        yield from induction.inductions(self, goal, context, in_body=False)
        yield from mergers(self, goal, context, must_cancel=True)
        yield from by_expansions(self, goal, context)
        if not closes_first:
            yield from induction.closed_forms(self, goal, context)
        yield from one_by_one(self, goal, context)
        yield from recurrences(self, goal, context)
        yield from mergers(self, goal, context, must_cancel=False)
        if self._depth <= 2:
            yield from induction.inductions(self, goal, context, in_body=True)

    def by_cases(self, goal: Goal, split: Split, *, is_progress: bool = False) -> Result:
        """Prove the goal in each case. If a method asked for them, they are no deeper than it."""
        self._depth -= is_progress
        try:
            results = [self.prove_in(goal, case.enter) for case in split.cases]
        finally:
            self._depth += is_progress
        theorem = split.join([result.theorem for result in results])
        told = [(case.label, x.outline) for case, x in zip(split.cases, results) if x.outline]
        parts = tuple(outline.after(label.words, *label.formulas) for label, outline in told)
        if len(parts) > 1:
            return Result(theorem, Outline("by cases.", (), parts))
        return Result(theorem, parts[0] if parts else None)


def _are_partial_fractions(term: Term) -> bool:
    """Whether there are several sums of simple fractions, under factors that hold a limit."""
    totals = induction.outer_sums(term)
    weights = [(x, parts[0]) for x in totals if (parts := linear(term, x))]
    return len(weights) > 1 and all(
        (c.atoms & x.args[2].atoms or c.atoms & x.args[1].atoms)
        and [y.head for y in x.args[0].generators] == [Head.INV]
        for x, c in weights
    )


def _has_waves(term: Term, context: Context) -> bool:
    return any(closed_atoms(each, Head.SIN, Head.COS) for each in (term, *context.equations))


def _before_sums(goal: Goal, context: Context) -> Split | None:
    """A split that an induction needs, or that it would otherwise repeat in its base and step."""
    totals = induction.outer_sums(goal.term)
    ends = [end for each in totals for end in each.args[1:]]
    limits = total(as_term(x) for x in sorted({x for end in ends for x in end.generators}))
    moving = set(variables(limits))
    around = [x for x in goal.term.generators if x.head in IFS and induction.outer_sums(as_term(x))]
    tests = [
        *[x for x in cases.branch_tests(goal.term) if moving.isdisjoint(x.term.atoms)],
        *cases.branch_tests(limits),
        *[condition(x) for x in sorted(around) if not induction.outer_sums(x.args[0])],
    ]
    if len(ends) == 2 and (parts := linear(goal.term, totals[0])):
        tests += [zero(x) for x in factors(parts[0]) if not moving.isdisjoint(x.generators)]
    definite = [
        each
        for each in totals
        if any(
            x.head is Head.BINOMIAL and not moving.isdisjoint(x.atoms) for x in each.args[0].atoms
        )
    ]
    tests += [zero(length(x)) for x in totals if waits_for_a_term(context, x)]
    # A recurrence needs a base below.
    tests += [
        nonnegative(n.term)
        for each in definite
        for n in variables(each.args[2])
        if n.head is Head.INTEGER and n in each.args[0].atoms and lower_bound(context, n) is None
    ][:1]
    # The solvers' answer for a guard or a root is short only if they are told the direction.
    guarded = [x for x in totals if any(y.head in _GUARDS for y in x.args[0].atoms)]
    split = on_first(context, [*tests, *[nonnegative(length(x)) for x in guarded]])
    if split or not (goal.is_growth or definite):
        return split
    floors = closed_atoms(goal.term if definite else limits, Head.FLOOR)
    return on_floors(context, [x for x in floors if not moving.isdisjoint(x.atoms)])


def _with_summand(outline: Outline, goal: Goal, context: Context) -> Outline:
    """What a sum grows by is best told in its own terms, before the other side has shaped it."""
    for side in (goal.left, goal.right):
        if induction.outer_sums(side) and len(outline.formulas) == 1:
            return outline._replace(formulas=(Goal(side).normalised(context)[0].left,))
    return outline


def _with_sums(outline: Outline, goal: Goal, context: Context) -> Outline:
    """Tell what became of the long sums that the normal form has closed."""
    lines = []
    for atom in induction.outer_sums(goal.left) + induction.outer_sums(goal.right):
        value = context.normal(as_term(atom))
        if (atom.args[2] - atom.args[1]).number is None and not induction.outer_sums(value):
            lines.append(Outline("{} = {}.", (as_term(atom), value)))
    if not lines:
        return outline
    if len(lines) == 1 and lines[0].formulas[1:] == outline.formulas:
        return outline.after("by Faulhaber's formula for each power of the index,")
    parts = (*dict.fromkeys(lines), outline.after("so"))
    return Outline("by Faulhaber's formula for each power of the index.", (), parts)

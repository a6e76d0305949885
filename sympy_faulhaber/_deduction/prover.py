"""The search for a proof: normalise the goal, and take the first tactic that applies."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache

from .._algebra.equations import restored
from .._context.cases import by_naming
from .._context.environment import Environment
from .._context.splits import Split
from .._kernel.arguments import Rejected
from .._kernel.budget import spend
from .._kernel.facts import Fact, Relation
from .._kernel.rules import Theorem, assume, contradiction, cut
from .._kernel.statements import Statement
from .._kernel.terms import instance
from .._theories.context import Absurd, Context
from .._theories.sums import is_polynomial_summand, length, outer_sums, within
from .._theories.theory import Rewrites
from .goals import Goal, Stuck, goals_of, stating, telling, told_plainly

_DEEPEST_INDUCTION = 5
_MOST_HYPOTHESES = 150
_MOST_CHANGES = 10

Tactic = Callable[["Prover", Goal, Context], Theorem | None]
"""Gives None where it does not apply. Where it does, it proves the goal or raises `Stuck`."""

Method = Callable[[], Theorem]
Methods = Callable[["Prover", Goal, Context], Iterator[Method]]
"""Ways to prove a goal, each of which may get stuck and leave it to the next."""


class Prover:
    """One search by a table of tactics. If the proof ``is_told``, it is made to read well."""

    def __init__(self, tactics: Sequence[Tactic], *, is_told: bool = False) -> None:
        self.tactics, self.is_told = tactics, is_told
        self.depth = self.splits = 0
        self.start: Context = Environment()
        """Where a proof begins. It knows nothing but laws."""
        self.tried: set[object] = set()
        """What a tactic is not to try again."""
        self._failed: set[Fact] = set()

    @contextmanager
    def deeper(self, levels: int = 1) -> Iterator[None]:
        """A block that stands inside that many more inductions."""
        self.depth += levels
        try:
            yield
        finally:
            self.depth -= levels

    def proof_of(self, statement: Statement, known: Context | None = None) -> Sequence[Theorem]:
        """The theorems to put to `Statement.is_proved_by`. It may raise `Stuck`.

        ``known`` may have taken in some of its hypotheses already.
        """
        start = known or self.start
        new = [fact for fact in statement.hypotheses if fact not in start.assumed]
        enter = cache(lambda: start.assuming(*new) if new else start)
        return [self.prove_in(goal, enter) for goal in goals_of(statement)]

    def tries(self, goal: Goal, context: Context) -> Theorem | None:
        """The same as `prove`, but None where that gets stuck."""
        with suppress(Stuck):
            return self.prove(goal, context)
        return None

    def proves(self, goal: Goal, context: Context, *facts: Fact) -> bool:
        """Whether a proof is found, with these facts assumed too."""
        with suppress(Stuck, Rejected):
            self.prove_in(goal, lambda: context.assuming(*facts) if facts else context)
            return True
        return False

    def prove_in(self, goal: Goal, enter: Callable[[], Context]) -> Theorem:
        """Prove a goal in a context that may turn out to be contradictory."""
        try:
            context = enter()
        except Absurd as absurd:
            return contradiction(absurd.theorem, goal.fact)
        return self.prove(goal, context)

    def prove(self, goal: Goal, context: Context) -> Theorem:
        """The goal's fact as a theorem, or `Stuck`."""
        if goal.relation is not Relation.ZERO and goal.fact.truth:
            return told_plainly(assume(goal.fact), goal)
        spend(100)
        if len(context.assumed) > _MOST_HYPOTHESES or context.changes_of_variable > _MOST_CHANGES:
            raise Stuck(goal, context)
        if split := by_naming(context):
            return self.by_cases(goal, split)
        if goal.relation in (Relation.NONNEGATIVE, Relation.POSITIVE) and not context.keeps_signs:
            return self.prove_in(goal, context.with_signs_kept)
        normal, rewrite = goal.normalised(context)
        for tactic in self.tactics:
            try:
                theorem = tactic(self, normal, context)
            except Absurd:  # a case that the tactic took to be possible
                break
            if theorem:
                theorem = restored(theorem, rewrite)
                is_claim = self.is_told and goal.growth is None
                return _with_sums(theorem, goal, context) if is_claim else theorem
        raise Stuck(normal, context)

    def prove_further(self, goal: Goal, context: Context) -> Theorem:
        """The same, for the goal that a method leaves with fewer sums. That is no deeper."""
        with self.deeper(-1):
            return self.prove(goal, context)

    def by_rewriting(self, goal: Goal, context: Context, rewrites: Rewrites) -> Theorem | None:
        """Prove the goal after these rewrites, if there are any."""
        if not rewrites:
            return None
        other, rewrite = goal.rewritten(rewrites)
        return restored(self.prove(other, context), rewrite)

    def with_lemmas(self, goal: Goal, context: Context, lemmas: Rewrites, words: str) -> Theorem:
        """Prove what is left of a goal, once these lemmas have closed sums or products in it."""
        shorter, rewrite = goal.rewritten(lemmas)
        rest = telling(self.prove_further(shorter, context), "with that,")
        return telling(restored(rest, rewrite), words)

    def by_cases(self, goal: Goal, split: Split, *, is_progress: bool = False) -> Theorem:
        """Prove the goal in each case. If a method asked for them, they are no deeper than it."""
        with self.deeper(-is_progress):
            return split.join([self.prove_in(goal, enter) for enter in split.cases])

    def by_any(self, goal: Goal, context: Context, table: Iterable[Methods]) -> Theorem | None:
        """The result of the first method that does not get stuck. All are for equations."""
        is_open = self.depth < _DEEPEST_INDUCTION and goal.fact not in self._failed
        if goal.relation is not Relation.ZERO or not is_open:
            return None
        with self.deeper():
            for method in (x for methods in table for x in methods(self, goal, context)):
                try:
                    theorem = method()
                except (Stuck, Rejected, Absurd):
                    self._failed.add(goal.fact)
                else:
                    self._failed.discard(goal.fact)
                    return theorem
        return None


def _with_sums(theorem: Theorem, goal: Goal, context: Context) -> Theorem:
    """Tell what became of the long sums that the normal form has closed."""
    lemmas, words = [], "by Faulhaber's formula for each power of the index"
    for atom in dict.fromkeys(outer_sums(goal.left) + outer_sums(goal.right)):
        rewrite = context.simplify(atom.term)
        if length(atom).number is None and not outer_sums(atom.term - rewrite.term):
            lemmas.append(stating(rewrite, atom.term, "{} = {}."))
            k = within(context, atom).k
            if not is_polynomial_summand(instance(atom.args[0], k), k):
                words = "by the value that each sum has here"
    if not lemmas:
        return theorem
    if len(lemmas) == 1 and lemmas[0].term in (goal.term, -goal.term):
        return telling(theorem, f"{words},")
    whole = cut(telling(theorem, "so"), lemmas)
    return telling(whole, f"{words}.")

"""Bounds on an infinite sum, from bounds on its partial sums (W. Rudin, *Principles*, 3.24).

A bound on the tail from n gives one on each later tail, which is the room that induction needs.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from .._algebra.equations import UNCHANGED, added, at, backwards, restored
from .._algebra.factors import linear, slope, variables
from .._algebra.ifs import indicated
from .._deduction.goals import Goal, Stuck, goals_of, telling
from .._deduction.prover import Prover
from .._induction import series
from .._induction.null_terms import LargeIndex, Limit, null_body
from .._kernel import limits
from .._kernel.facts import Fact, nonnegative, real, zero
from .._kernel.polynomials import ZERO, Atom, Head, Term, as_term
from .._kernel.rules import Theorem, axiom, cut, eventually
from .._kernel.statements import Statement
from .._kernel.terms import apply, instance, inv, variable
from .._numerics.enclosures import Unknown
from .._numerics.guide import likely_sign
from .._numerics.series_values import SeriesEvaluation
from .._telescoping.forms import Foreign
from .orders import at_least_zero, lemma, multiplied

_FIRST_TERMS = (0, 1, 3, 10, 40)


def proof_of(prover: Prover, statement: Statement) -> Sequence[Theorem]:
    """As `series.proof_of`, which is tried first."""
    try:
        return series.proof_of(prover, statement)
    except (Stuck, series.NoLimit):
        whole, *others = series.series_in(statement)
        parts = linear(statement.fact.term, whole)
        if others or whole.reach or not (parts and statement.is_ordered):
            raise
        with suppress(Stuck):
            return _Tail(prover, statement, whole).proof(*parts)
        raise


class _Tail:
    def __init__(self, prover: Prover, statement: Statement, whole: Atom) -> None:
        self.prover, self.statement, self.whole = prover, statement, whole
        self.context, endless = series.surroundings(statement)
        (self.body, self.first), self.k = whole.args, variable(Head.INTEGER)
        self.partial = apply(Head.SUM, *whole.args, self.k)
        self.inside = series.up_to(self.context, self.k, self.first, endless)
        self.large = LargeIndex(prover, self.context, self.k)
        self.converges: Theorem | None = None
        with suppress(series.NoLimit):
            limit = series.limit_of(prover, self.context, whole, endless)
            value = cut(axiom(limits.series_value, *whole.args, limit.value), [limit.theorem])
            self.converges = self.large.added(limit.theorem, eventually(self.k, backwards(value)))

    def proof(self, c: Term, rest: Term) -> list[Theorem]:
        """For the claim on c times the sum, plus the rest."""
        claim, *others = goals_of(self.statement)
        side, bound = -likely_sign(self.context, c), self.context.normal(-rest * inv(c))
        for limit, room, start in self._guesses(bound, side) if side else ():
            with suppress(Stuck, Foreign):
                enough = self.prover.prove(
                    Goal(c * limit + rest, ZERO, claim.relation), self.context
                )
                partial = self._of_partial_sums(side, limit, room, start)
                converges = self.converges or self._convergence(
                    bound, partial if side > 0 else None
                )
                known = self._in_the_limit(side, limit, room, start, partial, converges)
                theorem = multiplied(
                    self.context, at_least_zero(self.prover, self.context, -side * c), known
                )
                theorem = telling(added(theorem, enough), "by a bound on the partial sums.")
                return [theorem, *[self._duty(x, converges) for x in others]]
        raise Stuck(claim, self.context)

    def _guesses(self, bound: Term, side: int) -> Iterator[tuple[Term, Term, Term]]:
        """A limit, the room that the sum up to k leaves to it, and the k from which it does."""
        for n in variables(self.first):
            if slope(self.first, n) == 1 and n not in self.body.atoms:
                room = at(bound, n, self.k + 1 + n.term - self.first)
                limit = instance(self.body, self.first) + at(room, self.k, self.first)
                yield limit, room, self.first
        if side < 0:
            for last in (self.first + count for count in _FIRST_TERMS):
                yield at(self.partial, self.k, last), ZERO, last
        elif not variables(self.whole.term + bound):
            yield from ((x, ZERO, self.first) for x in self._just_above(bound))
        else:
            yield bound, ZERO, self.first

    def _just_above(self, bound: Term) -> Iterator[Term]:
        """A fraction between the sum and its bound."""
        with suppress(Unknown):
            value, high = (
                next(SeriesEvaluation({}).enclosures(x))[0] for x in (self.whole.term, bound)
            )
            gap = float(high.a) - float(value.b)
            if gap > 1e-12:
                yield as_term(Fraction(float(high.a) - gap / 4).limit_denominator(int(8 / gap) + 1))

    def _from(self, start: Term, fact: Fact) -> Theorem:
        inside = self.inside.assuming(nonnegative(self.k - start))
        return self.prover.prove(Goal.of(fact), inside)

    def _in_the_end(self, theorem: Theorem) -> Theorem:
        return eventually(self.k, backwards(indicated(theorem)))

    def _of_partial_sums(self, side: int, limit: Term, room: Term, start: Term) -> Theorem:
        """From above, the room is dropped, as it is not negative."""
        theorem = self._from(start, nonnegative(side * (limit - self.partial - room)))
        theorem = telling(theorem, "{}:", theorem.fact)
        return (
            added(theorem, telling(self._from(start, nonnegative(room)))) if side > 0 else theorem
        )

    def _convergence(self, bound: Term, partial: Theorem | None) -> Theorem:
        """Its terms are not negative, and its partial sums have a bound."""
        for limit, room, start in () if partial else self._guesses(2 * bound, 1):
            with suppress(Stuck):
                partial = partial or self._of_partial_sums(1, limit, room, start)
        if partial is None:
            raise Foreign
        term = instance(self.body, self.k)
        signs = [telling(self._from(self.first + 1, x)) for x in (real(term), nonnegative(term))]
        row = axiom(limits.bounded_series, *self.whole.args, partial.term + self.partial)
        return cut(row, [*map(self._in_the_end, (*signs, partial))])

    def _in_the_limit(
        self, side: int, limit: Term, room: Term, start: Term, partial: Theorem, converges: Theorem
    ) -> Theorem:
        null = converges
        if side < 0 and room:
            value, vanishes = self.large.limit(room, {})
            if self.context.normal(value):
                raise Foreign
            null = self.large.added(
                self.large.added(null, vanishes),
                eventually(self.k, lemma(self.prover, self.context, zero(value))),
            )
        null = self.large.times(Limit(as_term(-side), UNCHANGED), null)
        row = axiom(limits.limit_in_order, side * (limit - self.whole.term), null_body(null))
        return cut(row, [null, self._in_the_end(partial)])

    def _duty(self, goal: Goal, converges: Theorem) -> Theorem:
        """That it converges, or that a side is real."""
        known = dict.fromkeys(converges.term.generators, converges)
        if self.whole in goal.term.generators:
            is_real = self._in_the_end(self._from(self.first, real(self.partial)))
            known = {self.whole: cut(axiom(limits.real_series, *self.whole.args), [is_real])}
        rest, rewrite = goal.rewritten(known)
        return restored(self.prover.prove(rest, self.context), rewrite)

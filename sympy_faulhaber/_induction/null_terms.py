"""Split a closed form in k into its limit and a rest that is proved to tend to 0."""

import math
from collections.abc import Mapping
from functools import partial
from typing import NamedTuple

from .._algebra.equations import UNCHANGED, at, refuted
from .._algebra.factors import by_monomials, closed_atoms, constant, factors, linear
from .._algebra.ratios import Ratio, product
from .._deduction.goals import Goal, Stuck
from .._deduction.prover import Prover
from .._kernel import axioms, limits
from .._kernel.axioms import Axiom
from .._kernel.facts import nonnegative, nonzero, positive, real
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Operand, Term, as_term, total
from .._kernel.rules import Theorem, axiom, cut, eventually
from .._kernel.terms import coefficients, instance, inv, log, power, replace, variable
from .._telescoping.forms import Foreign, Reader, shift_quotient
from .._theories.context import Absurd, Context
from .._theories.sums import body_of


class Limit(NamedTuple):
    """A value, and the theorem that a term less that value tends to 0."""

    value: Term
    theorem: Theorem


def null_body(theorem: Theorem) -> Term:
    """What tends to 0, by a theorem."""
    return theorem.term.generators[0].args[0] if theorem.term else ZERO


class LargeIndex:
    """Reasoning about a k that is as large as need be. Methods raise `Stuck` or `Foreign`."""

    def __init__(self, prover: Prover, context: Context, k: Term) -> None:
        self.prover, self.context, self.k = prover, context, k
        (self.index,) = k.generators

    def axiom(self, row: Axiom, *operands: Operand, given: tuple[Theorem, ...] = ()) -> Theorem:
        """An instance of a row. Its conditions are given, or are proved, by cases if need be."""
        try:
            theorem, lemmas = axiom(row, *operands), list(given)
        except ValueError:  # a body is no polynomial
            raise Foreign from None
        for fact in sorted(theorem.hypotheses - {x.fact for x in given}):
            known = self.context.holds(fact)
            lemmas.append(known or self.prover.prove(Goal.of(fact), self.context))
        return cut(theorem, lemmas)

    def added(self, first: Theorem, second: Theorem) -> Theorem:
        """The sum of two null terms."""
        bodies = null_body(first), null_body(second)
        return self.axiom(limits.limit_of_sum, *bodies, given=(first, second))

    def times(self, limit: Limit, null: Theorem) -> Theorem:
        """A term with a limit, times a null term."""
        bodies = null_body(limit.theorem), null_body(null)
        return self.axiom(
            limits.limit_of_product, limit.value, *bodies, given=(limit.theorem, null)
        )

    def in_the_end(self, goal: Goal) -> Theorem:
        """An equation under no other hypotheses on k than hold for every large k."""
        arguments = [self.k]
        for atom in (x for x in goal.term.atoms if not x.reach and x.head is not Head.SUM):
            arguments += factors(atom.args[0]) if atom.head is Head.INV else atom.args
        large = [positive(y) for x in sorted(arguments) for y in (x, -x) if _grows(y, self.index)]
        return self.prover.prove_in(goal, partial(self.context.assuming, *large))

    def limit(self, closed: Term, known: Mapping[Atom, Limit]) -> Limit:
        """The limit of a closed form, whose sums have these limits."""
        logarithm, nulls, images = variable(Head.REAL), {}, {}
        for atom in (x for x in closed.generators if self.index in x.atoms):
            if atom.term == log(self.k):
                images[atom] = logarithm
            elif near := known.get(atom) or self._near(atom, logarithm):
                small = variable(Head.COMPLEX)
                nulls[small.generators[0]], images[atom] = near.theorem, near.value + small
        value, theorem, simpler = ZERO, UNCHANGED, replace(closed, images)
        roots = [x for x in simpler.generators if x.head is Head.POW and x.args[0] == self.k]
        if any(self.index in x.args[1].atoms for x in roots):
            raise Foreign
        parts = by_monomials(simpler, {*nulls, *logarithm.generators, *roots})
        for monomial, coefficient in parts.items():
            m = dict(monomial).get(logarithm.generators[0], 0)
            smalls = [nulls[x] for x, e in monomial if x in nulls for _ in range(e)]
            smalls += [axiom(limits.slow_logarithm, m)] if m else []
            lost = int(m > 0)  # the power of k that those null terms have been divided by
            if p := total(x.args[1] * e for x, e in monomial if x in roots):
                whole = 0 if p.generators else math.ceil(constant(p))
                smalls += [self._decay(ONE, p - whole)] if p != as_term(whole) else []
                lost += whole
            for (h, sequences), ratio in Reader([self.index]).read(coefficient).items():
                if sequences != ONE:
                    raise Foreign
                found = self._of_term(ratio * Ratio(self.k) ** lost, h, smalls)
                value, theorem = value + found.value, self.added(theorem, found.theorem)
        rest = self.in_the_end(Goal(closed, value + instance(null_body(theorem), self.k)))
        return Limit(value, self.added(theorem, eventually(self.k, rest)))

    def _near(self, atom: Atom, logarithm: Term) -> Limit | None:
        """For Z, a logarithm or a power of a line: a term in log k or in k^p that comes near it."""
        is_power = atom.head is Head.POW and self.index not in atom.args[1].atoms
        if atom.head is Head.SUM:
            raise Foreign
        if atom.head not in (Head.HURWITZ, Head.LOG) and not (is_power and atom.args[0] != self.k):
            return None
        *others, x = atom.args[::-1] if is_power else atom.args
        line = linear(x, self.index)
        if line is None or any(self.index in p.atoms for p in others):
            raise Foreign
        if is_power:
            scaled = power(line[0], *others) * power(self.k, *others)
            theorem = self.axiom(limits.shifted_power, *others, *line)
            same = self.in_the_end(Goal(power(line[0] * self.k, *others), scaled))
            return Limit(scaled, self.added(theorem, eventually(self.k, same)))
        if others not in ([], [-ONE]):
            return Limit(ZERO, self.axiom(limits.hurwitz_tail, *others, *line))
        row = limits.digamma_growth if others else limits.shifted_log
        return Limit(logarithm + log(line[0]), self.axiom(row, *line))

    def _of_term(self, ratio: Ratio, h: Term, nulls: list[Theorem]) -> Limit:
        """A rational function times a hypergeometric term and some null terms."""
        if h != ONE:
            if nulls and h == power(-1, self.k):
                nulls = [
                    self.axiom(limits.alternation, null_body(nulls[0]), given=(nulls[0],)),
                    *nulls[1:],
                ]
            else:
                m = ratio.degree(self.index)
                ratio, nulls = ratio * Ratio(self.k) ** -m, [*nulls, self._decay(h, m)]
        if ratio.degree(self.index) > 0:
            raise Foreign
        top, bottom = (body_of(self.k, x) for x in (ratio.numerator, product(ratio.poles)))
        theorem = self.axiom(limits.limit_of_fraction, top, bottom)
        found = Limit(top * inv(bottom) - null_body(theorem), theorem)
        for null in nulls:
            found = Limit(ZERO, self.times(found, null))
        return found

    def _compare_with_one(self, x: Term) -> None:
        """Learn that a power is above 1, if its logarithm is positive."""
        if self.context.holds(positive(log(x))):
            below = axiom(axioms.ordered_logs, x, 1)
            lemmas = [self.context.holds(each) for each in (real(x), positive(x))]
            try:
                self.context.knowing(cut(below, [*filter(None, lemmas)]))
            except Absurd as absurd:
                if all(lemmas):
                    self.context = self.context.knowing(refuted(nonnegative(1 - x), absurd.theorem))

    def _decay(self, h: Term, m: Operand) -> Theorem:
        """That k^m h tends to 0."""
        step, k = shift_quotient(h, self.index), self.k
        top, bottom = step.numerator, product(step.poles)
        if step.degree(self.index) > 0:
            raise Foreign
        lead = (coefficients(bottom, self.index) or [ONE])[-1]
        if not lead.generators or self.context.holds(nonzero(lead)):
            top, bottom = top * inv(lead), bottom * inv(lead)
        difference = bottom * at(h, k, k + 1) - top * h
        holds = self.in_the_end(Goal(difference))
        ratio = eventually(k, cut(axiom(axioms.if_it_is_zero, difference, 0, 1), [holds]))
        for atom in closed_atoms(self.context.normal(top + bottom), Head.POW):
            self._compare_with_one(as_term(atom))
        operands = [body_of(k, x) for x in (h, top, bottom, as_term(m))]
        try:
            return self.axiom(limits.ratio_test, *operands, given=(ratio,))
        except Stuck:
            return self.axiom(limits.gauss_test, *operands, given=(ratio,))


def _grows(x: Term, k: Atom) -> bool:
    *lower, lead = coefficients(x, k) or [ZERO]
    return bool(lower) and (lead.number or 0) > 0

"""The solution of a linear recurrence that has given first values."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from .._algebra.equations import at
from .._algebra.factors import by_monomials
from .._algebra.ratios import Ratio, degree
from .._context.shifts import written_out
from .._kernel.facts import nonnegative
from .._kernel.polynomials import ZERO, Atom, Head, Term, total
from .._kernel.terms import as_integer, bind, floor, if_zero, inv, replace, variable
from .._telescoping import petkovsek
from .._telescoping.absorption import absorbed, term_of, without_factorials
from .._telescoping.constant_coefficients import Roots, constant_basis
from .._telescoping.forms import Foreign, Reader, factors_of
from .._telescoping.linear_systems import dependence
from .._telescoping.operators import Recurrence
from .._telescoping.shift_relations import columns, in_one_basis
from .._theories.context import Context
from .._theories.inverses import modulo_equations
from .._theories.sums import outer_sums

InnerSums = Callable[[Context, Term], Term]
"""Closes the sums in a term, as far as it can."""


class Solver(NamedTuple):
    """For sequences in n from a start. With a table for ``roots``, an answer may hold sums too."""

    close: InnerSums
    context: Context
    n: Atom
    start: Term
    roots: Roots | None = None

    def solution(self, operator: Recurrence, excess: Term, values: Sequence[Term]) -> Term | None:
        """The sequence with these first values, which the operator takes to the excess."""
        n, (first, *later) = self.n, operator.coefficients
        if not any(values) and not excess:
            return ZERO
        if not values:
            return excess * (Ratio(first) ** -1).term
        if not first:
            lower = Recurrence([at(each, n, n.term - 1) for each in later])
            return self.solution(lower, at(excess, n, n.term - 1), values[:-1])
        methods = [self._fitted, self._by_reduction]
        methods += [self._by_convolution, self._by_residues, self._by_product] * (
            self.roots is not None
        )
        for method in methods:
            with suppress(Foreign):
                if (found := method(operator, excess, values)) is not None:
                    return found
        return None

    def _fitted(self, operator: Recurrence, excess: Term, values: Sequence[Term]) -> Term | None:
        """For constant coefficients: one solution, and known ones of the homogeneous equation."""
        basis = constant_basis(self.context, operator.coefficients, self.n, self.roots)
        origin = as_integer(self.start)
        if basis is None or origin is None:
            return None
        if self.roots is None and any(x.generators for x in operator.coefficients):
            return None
        if (particular := self._particular(operator, excess)) is None:
            return None
        rest = [
            self.context.normal(x - at(particular, self.n, origin + j))
            for j, x in enumerate(values)
        ]
        known = [{j: each.value(origin + j) for j in range(len(values))} for each in basis]
        found = dependence([*known, dict(enumerate(map(partial(written_out, self.context), rest)))])
        if found is None:
            return None
        return self.context.normal(
            particular + total(c * x.term for c, x in zip(found, basis)) * inv(-found[-1])
        )

    def _particular(self, operator: Recurrence, excess: Term) -> Term | None:
        """By undetermined coefficients."""
        if not excess:
            return ZERO
        n = self.n
        shifted = total(
            in_one_basis(self.context, [excess, variable(Head.REAL) * at(excess, n, n.term + 1)])
        )
        kinds = by_monomials(shifted, [x for x in shifted.generators if x.args and n in x.atoms])
        heads = {x.head for kind in kinds for x, _ in factors_of(Term({kind: 1}))}
        if heads - {Head.POW, Head.FIBONACCI}:
            return None
        trials = [
            Term({x: 1}) * n.term**e
            for x, c in kinds.items()
            for e in range(degree(c, n) + operator.order + 1)
        ]
        images = in_one_basis(self.context, [*[operator.applied(x, n) for x in trials], excess])
        images = [x - modulo_equations(self.context, x).term for x in images]  # as at resonance
        found = dependence(columns(images, [n], n))
        return total(c * x for c, x in zip(found, trials)) * inv(-found[-1]) if found else None

    def _by_reduction(
        self, operator: Recurrence, excess: Term, values: Sequence[Term]
    ) -> Term | None:
        """S = h T, with a hypergeometric solution h, leaves a lower order for T's difference."""
        n, start, normal = self.n, self.start, self.context.normal
        if any(n in x.atoms for c in operator.coefficients for x in c.generators if x.args):
            return None
        if (step := petkovsek.solution_step(operator.coefficients, n)) is None:
            return None
        ratio, h = petkovsek.hypergeometric_term(step, n)
        if not normal(at(h, n, start)):  # a zero that a pole of the ratio makes up for
            ratio, h = absorbed(ratio, h, n)

        def divided(term: Term, place: Term) -> Term:
            return normal(term * (ratio.at(n, place) ** -1).term * inv(normal(at(h, n, place))))

        scaled, scale = petkovsek.rescaled(operator.coefficients, step, n)
        lower = Recurrence([total(scaled[j:]) for j in range(1, len(scaled))])
        quotients = [divided(value, start + j) for j, value in enumerate(values)]
        differences = [b - a for a, b in pairwise(quotients)]
        rest = self.solution(lower, divided(excess * scale.term, n.term), differences)
        if rest is None:
            return None
        with suppress(Foreign):
            rest = term_of(Reader([n]).read(rest), n)
        added = self._added(rest, n.term)
        if added is None:
            return None
        whole = (quotients[0] + added) * ratio.term * h
        with suppress(Foreign):
            form = Reader([n]).read(whole)
            if (plain := without_factorials(form, lambda _: True)) != form:
                return term_of(plain, n)
        return whole

    def _by_convolution(
        self, operator: Recurrence, excess: Term, values: Sequence[Term]
    ) -> Term | None:
        """For constant coefficients: each value of the excess sets off the same solution."""
        if not excess:
            return None
        impulse = [*[ZERO] * (operator.order - 1), inv(operator.coefficients[-1])]
        free, response = (
            self._fitted(operator, ZERO, values),
            self._replace(start=ZERO)._fitted(operator, ZERO, impulse),
        )
        if free is None or response is None:
            return None
        x, k = self.n.term, variable(Head.INTEGER)
        summand = at(excess, x, k) * at(response, x, x - k - 1)
        added = self._added(summand, k)
        return None if added is None else free + added

    def _by_residues(
        self, operator: Recurrence, excess: Term, values: Sequence[Term]
    ) -> Term | None:
        """Where it ties together only values that are a multiple of some period apart."""
        period, q = (
            gcd(*[j for j, c in enumerate(operator.coefficients) if c]),
            variable(Head.INTEGER),
        )
        solver = self._replace(
            context=self.context.assuming(nonnegative(q)), n=q.generators[0], start=ZERO
        )
        whole, found = floor((self.n.term - self.start) * inv(period)), None
        for r in range(period) if period > 1 else ():
            place = self.start + period * q + r
            own = Recurrence([at(c, self.n, place) for c in operator.coefficients[::period]])
            if (part := solver.solution(own, at(excess, self.n, place), values[r::period])) is None:
                return None
            part = at(solver.context.normal(part), q, whole)
            found = (
                part if found is None else if_zero(self.n.term - at(place, q, whole), part, found)
            )
        return found

    def _by_product(
        self, operator: Recurrence, excess: Term, values: Sequence[Term]
    ) -> Term | None:
        """For the first order, with any coefficients."""
        if operator.order > 1:
            return None
        x, (before, after) = self.n.term, operator.coefficients
        factor = at(self.context.normal(-before * inv(after)), x, x - 1)
        h = bind(Head.PRODUCT, x, factor, self.start + 1, x)
        added = self._added(excess * inv(after) * inv(at(h, x, x + 1)), x)
        return None if added is None else (values[0] + added) * h

    def _added(self, summand: Term, k: Term) -> Term | None:
        """From the start to n - 1. Special parameters are left to the caller."""
        added = self.close(
            self.context, bind(Head.SUM, k, at(summand, k, k - 1), self.start + 1, self.n.term)
        )
        while cases := [
            x for x in added.generators if x.head is Head.IF_ZERO and self.n not in x.args[0].atoms
        ]:
            added = replace(added, {x: x.args[2] for x in cases})
        return None if outer_sums(added) and self.roots is None else added

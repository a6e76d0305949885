"""Rational, hypergeometric and harmonic sums: the algorithms' generic answers, with their cases."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise, product
from math import ceil

from .._deduction import sums
from .._deduction.context import Context
from .._deduction.equations import at
from .._deduction.expansions import without_expansion
from .._deduction.factors import closed_atoms, constant, factors, slope, variables
from .._deduction.goals import Goal, Stuck
from .._deduction.hypotheses import Absurd, at_the_ends
from .._deduction.induction import by_hurwitz, outer_sums
from .._deduction.prover import Prover
from .._deduction.recurrences import Recurrence, lower_bound
from .._deduction.shifts import expansions
from .._kernel.facts import nonnegative, nonzero, positive, zero
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term, by_powers, total
from .._kernel.terms import (
    as_integer,
    bind,
    if_nonnegative,
    if_zero,
    instance,
    inv,
    replace,
    sort_of,
)
from .._telescoping import bernoulli, petkovsek, reduction, zeilberger
from .._telescoping.absorption import term_of
from .._telescoping.forms import Foreign, Reader
from .._telescoping.ratios import Ratio, common_factor

_MOST_FIRST_VALUES = 12
_DEEPEST = 6


class Closer:
    """Closes sums in a context. ``simple`` closes those that the other solvers know."""

    def __init__(self, prover: Prover, simple: Callable[[Context, Atom], Term | None]) -> None:
        self.prover, self.simple = prover, simple
        self.depth = 0

    def value(self, context: Context, term: Term) -> Term:
        """A term with its sums closed, as far as they can be."""
        term = context.normal(term)
        if self.depth >= _DEEPEST:
            return term
        self.depth += 1
        try:
            found = {x: y for x in outer_sums(term) if (y := self._closed(context, x)) is not None}
        finally:
            self.depth -= 1
        return replace(term, found)

    def _closed(self, context: Context, whole: Atom) -> Term | None:
        k = sums.within(context, whole).k
        if (short := _on_its_support(context, whole)) is not None:
            return context.normal(short)
        if (partial := reduction.partial_sum(context, whole, k)) is not None:
            return self._with_cases(context, whole, at(partial, k, whole.args[2]))
        if found := bernoulli.expansion(context, whole):
            with suppress(Stuck):
                if rewrite := without_expansion(self.prover, context, whole, found):
                    return self.value(context, as_term(whole) - rewrite.term)
        if self.depth > 1 and (partial := _by_harmonic_numbers(context, whole, k)) is not None:
            return context.normal(at(partial, k, whole.args[2]))
        if self.depth > 1 and (known := self.simple(context, whole)) is not None:
            return known
        for n in dict.fromkeys(x for end in whole.args[:0:-1] for x in variables(end)):
            with suppress(Foreign):
                if (
                    n in whole.args[0].atoms
                    and (value := self._definite(context, whole, n)) is not None
                ):
                    return value
        return None

    def _with_cases(self, context: Context, whole: Atom, generic: Term) -> Term | None:
        """Where a denominator of the generic answer is 0, the sum is closed anew."""
        poles = [
            x for atom in generic.generators if atom.head is Head.INV for x in factors(atom.args[0])
        ]
        own = [
            x
            for x in poles
            if x.atoms <= whole.args[0].atoms and not any(y.args for y in x.generators)
        ]
        for pole in (x for x in own if not context.holds(nonzero(x))):
            with suppress(Absurd):
                elsewhere = context.assuming(nonzero(pole))
                rest = self._with_cases(elsewhere, whole, generic)
                if rest is None:
                    return None
                with suppress(Absurd):
                    there = context.assuming(zero(pole))
                    there = there.knowing(*at_the_ends(there))
                    # If only the empty sum is left there, the pole is the summand's own.
                    if there.normal(sums.length(whole)) or not context.universals:
                        return if_zero(pole, self.value(there, as_term(whole)), rest)
                return rest
            return None
        value = self.value(context, generic)
        return None if any(x.head is Head.SUM for x in value.generators) else value

    def _definite(self, context: Context, whole: Atom, n: Atom) -> Term | None:
        """Solve the sum's recurrence from past its singular points, and list the values before."""
        x, bound = as_term(n), lower_bound(context, n)
        least = as_integer(bound) if bound is not None else None
        if least is None:
            with suppress(Absurd):
                value = self._definite(context.assuming(nonnegative(x)), whole, n)
                return None if value is None else if_nonnegative(x, value, as_term(whole))
            return None
        found = zeilberger.recurrence(((ONE, whole),), n)
        if found is None:
            return None
        excess = context.normal(inhomogeneity(whole, n, found))
        singular = [found.coefficients[0], found.coefficients[-1], sums.length(whole) + 1]
        singular += [atom.args[0] for atom in excess.generators if atom.head is Head.INV]
        ends = {atom: end for atom in excess.generators if (end := _zero_from(atom, n)) is not None}
        excess = replace(excess, dict.fromkeys(ends, ZERO))
        start = max(
            [least, *ends.values(), *[root + 1 for each in singular for root in _roots(each, n)]]
        )
        if start - least > _MOST_FIRST_VALUES:
            return None

        def first(i: Term | int) -> Term:
            return self.value(context, at(as_term(whole), n, i))

        origin, order = as_term(start), len(found.coefficients) - 1
        values = [first(origin + j) for j in range(order)]
        # A sum that is 0 at first may begin where a parameter makes the leading coefficient 0.
        late = [
            x for x in _symbolic_roots(found.coefficients[-1], n) if order == 1 and x.generators
        ]
        is_empty = all(_is_mostly_zero(each) for each in values)
        if late and is_empty:
            origin, excess, values = late[0] + 1, ZERO, [first(late[0] + 1)]
        later = context.assuming(nonnegative(x - origin))
        solution = self._solved(later, found.coefficients, later.normal(excess), values, n, origin)
        if solution is not None:
            solution = self._with_cases(later, whole, term_of(Reader([n]).read(solution)))
        for i in range(start - 1, least - 1, -1) if solution is not None else ():
            solution = if_zero(x - i, first(i), solution or ZERO)
        return solution

    def _solved(
        self,
        context: Context,
        coefficients: Sequence[Term],
        excess: Term,
        values: Sequence[Term],
        n: Atom,
        start: Term,
    ) -> Term | None:
        """The S with these values from the start on, for which the combination is the excess."""
        x = as_term(n)
        if not any(values) and not excess:
            return ZERO
        if not values:
            return excess * (Ratio(coefficients[0]) ** -1).term
        if not coefficients[0]:
            later = [at(each, n, x - 1) for each in coefficients[1:]]
            return self._solved(context, later, at(excess, n, x - 1), values[:-1], n, start)
        step = petkovsek.solution_step(coefficients, n)
        if step is None:
            return None if excess else _fitted(context, coefficients, values, n, start)
        ratio, h = petkovsek.hypergeometric_term(step, n)

        def divided(term: Term, place: Term) -> Term:
            return context.normal(
                term * (ratio.at(n, place) ** -1).term * inv(context.normal(at(h, n, place)))
            )

        # S = h T turns the recurrence into one of lower order for the difference of T.
        scaled, running = [], Ratio(1)
        for j, each in enumerate(coefficients):
            scaled.append(Ratio(each) * running)
            running *= step.shifted(n, j)
        scale = common_factor(scaled) ** -1
        lower = [total((y * scale).numerator for y in scaled[j:]) for j in range(1, len(scaled))]
        quotients = [divided(value, start + j) for j, value in enumerate(values)]
        differences = [b - a for a, b in pairwise(quotients)]
        rest = self._solved(context, lower, divided(excess * scale.term, x), differences, n, start)
        if rest is None:
            return None
        summand = term_of(Reader([n]).read(rest), n)
        added = self.value(context, bind(Head.SUM, x, summand, start, x - 1))
        # Special parameters are left to the caller, which has the whole solution.
        while cases := [
            y for y in added.generators if y.head is Head.IF_ZERO and n not in y.args[0].atoms
        ]:
            added = replace(added, {y: y.args[2] for y in cases})
        return None if outer_sums(added) else (quotients[0] + added) * ratio.term * h


def inhomogeneity(whole: Atom, n: Atom, found: Recurrence) -> Term:
    """What the recurrence's combination of the sums comes to, from the ends of their ranges."""
    if any(slope(end, n) is None for end in whole.args[1:]):
        return ZERO  # a guess: such a range is usually the natural one
    shifted = [
        [at(x, n, as_term(n) + j) for x in whole.args] for j in range(len(found.coefficients))
    ]
    first = max((each[1] for each in shifted), key=constant)
    last = min((each[2] for each in shifted), key=constant)
    parts = [
        at(found.certificates[0], found.k, last),
        -at(found.certificates[0], found.k, first - 1),
    ]
    for c, (body, a, b) in zip(found.coefficients, shifted):
        outside = [a + j for j in range(int(constant(first - a)))]
        outside += [b - j for j in range(int(constant(b - last)))]
        parts += [c * instance(body, each) for each in outside]
    return total(parts)


def _by_harmonic_numbers(context: Context, whole: Atom, k: Term) -> Term | None:
    """The partial sum of a simple fraction, if its range lies to the right of the pole."""
    inverses = [x for x in whole.args[0].generators if x.reach]
    if any(x.head is not Head.INV for x in inverses):
        return None
    partial = by_hurwitz(context, whole, k)
    places = [x.args[1] for x in closed_atoms(partial or ZERO, Head.HURWITZ)]
    ends = [at(x, k, end) for x in places for end in (whole.args[1] - 1, whole.args[2])]
    is_regular = all(sort_of(x) is Head.INTEGER and context.holds(positive(x)) for x in ends)
    return partial if is_regular else None


def _symbolic_roots(polynomial: Term, n: Atom) -> Iterator[Term]:
    """The roots that are integers by their form."""
    for factor in factors(polynomial):
        c = slope(factor, n)
        if c and sort_of(root := as_term(n) - factor * (1 / c)) is Head.INTEGER:
            yield root


def _zero_from(atom: Atom, n: Atom) -> int | None:
    """Where a binomial coefficient such as C(n, 2n - 1) or C(1, n) becomes 0 for good."""
    if atom.head is not Head.BINOMIAL or any(sort_of(x) is not Head.INTEGER for x in atom.args):
        return None
    x, y = atom.args
    bounds = []
    for row in (x, y - x - 1):  # neither may be negative
        c = slope(row, n)
        if c is None or c < 0 or variables(row - as_term(n) * c) or (not c and constant(row) < 0):
            return None
        bounds += [ceil(-constant(row) / c)] if c else []
    return max(bounds, default=None)


def _is_mostly_zero(value: Term) -> bool:
    """0 but for special parameters, as C(0, m) is."""
    return all(
        any(x.head is Head.BINOMIAL and x.args[0].number is not None for x, _ in monomial)
        for monomial in value.numerators
    )


def _roots(polynomial: Term, n: Atom) -> Iterator[int]:
    return (x for x in map(as_integer, _symbolic_roots(polynomial, n)) if x is not None)


def _on_its_support(context: Context, whole: Atom) -> Term | None:
    """The terms, if the binomial coefficients leave only a few that are not 0."""
    body, first, last = whole.args
    k, inside, direction = sums.within(context, whole)
    summand, lower, upper = instance(body, k), list[Term](), list[Term]()
    for atom in summand.generators if direction else ():
        if atom.head is Head.BINOMIAL and 0 not in by_powers(summand, atom):
            x, y = atom.args
            is_natural = sort_of(x) is Head.INTEGER and inside.holds(nonnegative(x))
            for row in (y, x - y) if is_natural else (y,):
                c = slope(row, k.generators[0])
                if c in (1, -1) and sort_of(row) is Head.INTEGER:
                    (lower if c == 1 else upper).append(k - row * c)
    for a, b in product(lower, upper):
        if (count := as_integer(b - a + 1)) in range(_MOST_FIRST_VALUES * 3):
            terms = [(a + j, instance(body, a + j)) for j in range(count or 0)]
            return total(
                if_nonnegative(i - first, if_nonnegative(last - i, x, 0), 0) for i, x in terms
            )
    return None


def _fitted(
    context: Context, coefficients: Sequence[Term], values: Sequence[Term], n: Atom, start: Term
) -> Term | None:
    """The combination of two known solutions that has the two values, by Cramer's rule."""
    basis = petkovsek.constant_basis(coefficients, n)
    if basis is None:
        return None
    (a, b), (c, d) = ([evaluated(context, at(f, n, start + j)) for f in basis] for j in (0, 1))
    u, v = values
    return context.normal(
        (basis[0] * (u * d - v * b) + basis[1] * (a * v - c * u)) * inv(a * d - b * c)
    )


def evaluated(context: Context, term: Term) -> Term:
    """The normal form, with functions of numbers written out."""
    while rewrites := expansions(context, term := context.normal(term)):
        term = Goal(term).rewritten(rewrites)[0].left
    return term

"""Rational, hypergeometric and harmonic sums: the algorithms' generic answers, with their cases."""

from contextlib import suppress
from itertools import product

from .._algebra.equations import at
from .._algebra.factors import closed_atoms, factors, slope, variables
from .._context.hypotheses import at_the_ends
from .._context.signs import lower_bound
from .._deduction.goals import Stuck
from .._deduction.prover import Prover
from .._deduction.tactics import WITHOUT_INDUCTION
from .._kernel.facts import nonnegative, nonzero, positive, zero
from .._kernel.polynomials import ZERO, Atom, Head, Term, as_term, by_powers, total
from .._kernel.terms import as_integer, if_nonnegative, if_zero, instance, replace, sort_of
from .._telescoping import bernoulli, reduction
from .._telescoping.bernoulli import with_odd_terms, without_expansion
from .._telescoping.forms import Foreign
from .._telescoping.power_sums import by_hurwitz
from .._theories import sums
from .._theories.context import Absurd, Context
from .._theories.sums import outer_sums
from .definite import MOST_FIRST_VALUES, guesses, is_plausible
from .partial_sums import by_strategies
from .products import with_closed_products

_DEEPEST = 6


def by_telescopers(context: Context, term: Atom | Term) -> Term | None:
    """What these algorithms make of a sum. Some of its cases may still hold one."""
    value = _Closer().value(context, as_term(term))
    return None if any(atom.head is Head.SUM for atom in value.generators) else value


def closed_sums(context: Context, term: Term) -> Term:
    """A term with those of its sums closed that any solver can close."""
    return _Closer(depth=1).value(context, term)


class _Closer:
    def __init__(self, depth: int = 0) -> None:
        self.depth = depth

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
        if (plain := with_closed_products(context, whole)) is not None:
            return None if outer_sums(closed := self.value(context, plain)) else closed
        partial = reduction.partial_sum(context, whole, k)
        ends = dict.fromkeys(x for end in whole.args[:0:-1] for x in variables(end))
        limits = [n for n in ends if n in whole.args[0].atoms]
        if partial is not None:
            has_binomials = any(x.head is Head.BINOMIAL for x in whole.args[0].generators)
            if (
                has_binomials
                and outer_sums(partial)
                and limits
                and _is_unbounded(context, limits[0])
            ):
                return self._from_zero_on(context, whole, limits[0])
            return self._with_cases(context, whole, at(partial, k, whole.args[2]))
        if sums.waits_for_a_term(context, whole):
            with_terms = self.value(context.assuming(positive(sums.length(whole))), whole.term)
            return None if outer_sums(with_terms) else if_zero(sums.length(whole), 0, with_terms)
        if step := with_odd_terms(whole):
            through_all = self.value(context, whole.term - step.term)
            return None if outer_sums(through_all) else through_all
        if found := bernoulli.expansion(context, whole):
            with suppress(Stuck):
                if rewrite := without_expansion(Prover(WITHOUT_INDUCTION), context, whole, found):
                    return self.value(context, as_term(whole) - rewrite.term)
        if self.depth > 1 and (partial := _by_harmonic_numbers(context, whole, k)) is not None:
            return context.normal(at(partial, k, whole.args[2]))
        if self.depth > 1 and (partial := by_strategies(context, whole, k)) is not None:
            return at(partial, k, whole.args[2])
        found_in_part = None
        for n in limits:
            method = self._from_zero_on if _is_unbounded(context, n) else self._definite
            with suppress(Foreign):
                value = method(context, whole, n)
                if value is not None and not outer_sums(value):
                    return value
                found_in_part = value if found_in_part is None else found_in_part
        return found_in_part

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
        """By the sum's recurrence in n."""
        found = guesses(self.value, self._with_cases, context, whole, n)
        return next((x for x in found if is_plausible(context, whole.term, x)), None)

    def _from_zero_on(self, context: Context, whole: Atom, n: Atom) -> Term | None:
        """A recurrence needs a start. The sum stays for a negative n."""
        with suppress(Absurd):
            value = self.value(context.assuming(nonnegative(n.term)), whole.term)
            if not any(x.head is Head.SUM for x in value.generators):
                return if_nonnegative(n.term, value, whole.term)
        return None


def _is_unbounded(context: Context, n: Atom) -> bool:
    bound = lower_bound(context, n)
    return bound is None or as_integer(bound) is None


def _by_harmonic_numbers(context: Context, whole: Atom, k: Term) -> Term | None:
    """The partial sum of a simple fraction, if its range lies on one side of the pole."""
    inverses = [x for x in whole.args[0].generators if x.reach]
    if any(x.head is not Head.INV for x in inverses):
        return None
    partial = by_hurwitz(context, whole, k)
    places = [x.args[1] for x in closed_atoms(partial or ZERO, Head.HURWITZ)]
    ends = [at(x, k, end) for x in places for end in (whole.args[1] - 1, whole.args[2])]
    is_regular = all(context.holds(positive(x)) for x in ends)
    return partial if is_regular else None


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
        if (count := as_integer(b - a + 1)) in range(MOST_FIRST_VALUES * 3):
            terms = [(a + j, instance(body, a + j)) for j in range(count or 0)]
            return total(
                if_nonnegative(i - first, if_nonnegative(last - i, x, 0), 0) for i, x in terms
            )
    return None

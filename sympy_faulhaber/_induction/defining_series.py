"""A hypergeometric series as a part that telescopes, and multiples of the kernel's series."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import prod
from typing import Any

from .._algebra.equations import at
from .._algebra.factors import closed_atoms, factorisation, slope
from .._algebra.ratios import product
from .._deduction.goals import Stuck
from .._kernel import limits
from .._kernel.facts import nonnegative
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Operand, Term, as_term, total
from .._kernel.rules import Theorem
from .._kernel.terms import coefficients, instance, inv, power
from .._telescoping.absorption import term_of
from .._telescoping.forms import Foreign, Form, Reader, factors_of, shift_quotient
from .._telescoping.gosper import relation
from .._theories.context import Context
from .._theories.sums import outer_sums
from .null_terms import LargeIndex, Limit, null_body

Guess = tuple[Term, dict[Atom, Limit]]
"""The sum up to k, with the limits of the sums that are left in it."""

_MOST_CLASSES = 4


def from_its_first_term(large: LargeIndex, summand: Term, first: Term) -> Iterator[Guess]:
    """C(k, m) is 0 up to k = m, and from there on it is a term of the binomial series."""
    k = large.k
    for top, m in (x.args for x in closed_atoms(summand, Head.BINOMIAL)):
        start = m - top + k
        if large.index not in start.atoms | m.atoms and start.generators:
            later = large.context.assuming(nonnegative(k)).normal(at(summand, k, k + start))
            own = as_term(max((first - start).number or 0, 0))
            closed, known = by_defining_series(large, later, own)
            moved = {
                at(x.term, k, k - start).generators[0]: Limit(
                    y.value, _part(large, y.theorem, 1, -start)
                )
                for x, y in known.items()
            }
            yield at(closed, k, k - start), moved


def _part(large: LargeIndex, null: Theorem, step: int, offset: Operand) -> Theorem:
    return large.axiom(limits.subsequence, null_body(null), step - 1, offset, given=(null,))


def by_defining_series(large: LargeIndex, summand: Term, first: Term) -> Guess:
    """Each hypergeometric class telescopes, up to a multiple of one series of the table."""
    k, reader, closed, known = large.k, Reader([large.index]), ZERO, dict[Atom, Limit]()
    form = reader.read(summand)
    for h in dict.fromkeys(h for h, _ in form):
        own = {key: r for key, r in form.items() if key[0] == h}
        found, series = relation([[own]], large.index), list[Term]()
        for limits_of in () if found else _defining_series(large, h):
            bases = [_increment(large, reader, x, own) for x in limits_of]
            if found := relation([[*bases, own]], large.index):
                known |= limits_of
                series = [x.term for x in limits_of]
                break
        if found is None:
            raise Foreign
        weights, form_of_rest = found.for_last_term()
        certificate = term_of(form_of_rest, large.index)
        closed += total(c * (x - at(x, k, first - 1)) for c, x in zip(weights, series))
        closed += at(certificate, k, k + 1) - at(certificate, k, first)
    return closed, known


def _increment(large: LargeIndex, reader: Reader, series: Atom, own: Form) -> Form:
    """What a partial sum gains from k - 1 to k."""
    body, _, last = series.args
    steps = range(int(slope(last, large.index) or 1))
    term = total(instance(body, last - i) for i in steps)
    basis = reader.read(term)
    return basis if basis.keys() == own.keys() else reader.read(large.context.normal(term))


def _defining_series(large: LargeIndex, h: Term) -> Iterator[dict[Atom, Limit]]:
    """Partial sums of the table whose terms may add up to one like h, with their limits."""
    for step, rows in _candidates(large, h):
        found = {}
        with suppress(Stuck):
            for row, *operands in rows:
                theorem = large.axiom(row, *operands)
                theorem = _part(large, theorem, step, step - 1) if step > 1 else theorem
                rest = instance(null_body(theorem), large.k)
                (series,) = outer_sums(rest)
                found[series] = Limit(as_term(series) - rest, theorem)
            yield found


def _candidates(large: LargeIndex, h: Term) -> Iterator[tuple[int, list[tuple[Any, ...]]]]:
    """How many terms go into one, and the rows with their arguments.

    Every mth term of a series in x is a combination of those in x times the mth roots of unity.
    """
    (x, top, bottom), k = step_of(large.context, h, large.index), large.k
    if (m := len(bottom) - len(top)) in range(1, _MOST_CLASSES + 1):
        yield m, [(limits.exponential_series, y) for y in _roots(m**m * x, m)]
    elif len(top) == len(bottom) == 1 and x != ONE:
        for m in range(1, 2 if x == -ONE else _MOST_CLASSES + 1):
            yield m, [(limits.logarithmic_series, y) for y in _roots(x, m)]
    for atom, _ in factors_of(h):
        if atom.head is Head.BINOMIAL and large.index not in atom.args[0].atoms:
            yield 1, [(limits.binomial_series, -x, atom.args[0])]
        elif atom.head is Head.BINOMIAL and large.index not in (atom.args[0] - k).atoms:
            yield 1, [(limits.negative_binomial_series, x, atom.args[0] - k + 1)]
    if len(top) == len(bottom) == 2 and (r := large.context.normal(top[0] * inv(top[1]))):
        yield 1, [(limits.negative_binomial_series, x, r)]


def step_of(context: Context, h: Term, k: Atom) -> tuple[Term, list[Term], list[Term]]:
    """The limit of h(k + 1)/h(k), and the coefficients above and below its line."""
    step = shift_quotient(h, k)
    top, bottom = (coefficients(x, k) or [ONE] for x in (step.numerator, product(step.poles)))
    return context.normal(top[-1] * inv(bottom[-1])), top, bottom


def _roots(x: Term, m: int) -> list[Term]:
    return [any_root(x, m) * power(-1, Fraction(2 * j, m)) for j in range(m)] if m > 1 else [x]


def any_root(x: Term, m: int = 2) -> Term:
    """One of its mth roots."""
    content, parts = factorisation(x)
    sign = ONE if content > 0 else -ONE if m % 2 else power(-1, inv(m))
    roots = (y ** (e // m) * power(y, Fraction(e % m, m)) for y, e in parts)
    return prod(roots, start=sign * power(abs(content), inv(m)))

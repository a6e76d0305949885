"""Guesses at a partial sum whose limit can be taken. The prover has still to check them."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import prod
from typing import Any

from .._algebra.equations import at
from .._algebra.factors import by_monomials, closed_atoms, factorisation, linear, slope
from .._algebra.ratios import Ratio, product
from .._deduction.goals import Goal, Stuck
from .._kernel import limits
from .._kernel.facts import nonnegative, positive
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Operand, Term, as_term, total
from .._kernel.rules import Theorem, substitute
from .._kernel.terms import bind, binomial, coefficients, instance, inv, power, replace, variable
from .._solvers.hypergeometric import by_telescopers
from .._solvers.partial_sums import PARTIAL_SUMS
from .._telescoping import reduction
from .._telescoping.absorption import term_of
from .._telescoping.forms import (
    Foreign,
    Form,
    Reader,
    as_rational_function,
    factors_of,
    shift_quotient,
)
from .._telescoping.gosper import relation
from .._telescoping.power_sums import by_hurwitz
from .._theories.context import Context
from .._theories.inverses import rationalised
from .._theories.sums import outer_sums
from .null_terms import LargeIndex, Limit, null_body

Guess = tuple[Term, dict[Atom, Limit]]
"""The sum up to k, with the limits of the sums that are left in it."""

_MOST_CLASSES = 4


def partial_sums(large: LargeIndex, inside: Context, partial: Atom) -> Iterator[Guess]:
    """The likeliest first."""
    (body, first, k), j = partial.args, variable(Head.INTEGER)
    summand = at(large.context.assuming(nonnegative(j - first)).normal(instance(body, j)), j, k)
    with suppress(Foreign, Stuck):
        yield _by_defining_series(large, summand, first)
    for respelt in (_with_closed_sums, _with_rising_factorial, _rationalised):
        if plain := respelt(inside, summand, k):
            yield from partial_sums(large, inside, bind(Head.SUM, k, plain, first, k).generators[0])
    with suppress(Foreign, Stuck):
        yield from _from_its_first_term(large, summand, first)
    summand = _with_linear_factors(summand, large.index)
    unsigned, rest = linear(summand, power(-1, k).generators[0]) or (ZERO, ZERO)
    if unsigned and not rest and (steps := _by_fractions(inside, unsigned, k, 2)):
        signed = power(-1, k) * (steps - at(steps, k, k - 1))
        yield signed - at(signed, k, first - 1), {}
    has_powers = any(large.index in x.args[0].atoms for x in closed_atoms(summand, Head.POW))
    if closed_atoms(summand, Head.POW) and (steps := _by_fractions(inside, summand, k, 1)):
        yield steps - at(steps, k, first - 1), {}
    for each in dict.fromkeys([bind(Head.SUM, k, summand, first, k), as_term(partial)]):
        for solver in PARTIAL_SUMS if each else ():
            closed = solver(inside, each.generators[0], j)
            if closed is not None and not outer_sums(closed):
                yield (
                    Goal(at(closed, j, k)).normalised(inside)[0].left
                    if has_powers
                    else at(closed, j, k),
                    {},
                )
    if (closed := by_telescopers(inside, partial)) is not None and not outer_sums(closed):
        yield closed, {}


def _with_closed_sums(context: Context, summand: Term, k: Term) -> Term | None:
    """The same term, if it has sums up to k that close."""
    sums = [x for x in closed_atoms(summand, Head.SUM) if k.generators[0] in x.args[2].atoms]
    j = variable(Head.INTEGER)
    found = {x: next(filter(None, (f(context, x, j) for f in PARTIAL_SUMS)), None) for x in sums}
    images = {x: at(y, j, x.args[2]) for x, y in found.items() if y and not outer_sums(y)}
    return replace(summand, images) if sums and images.keys() == found.keys() else None


def _rationalised(context: Context, summand: Term, k: Term) -> Term:
    """The same term, with no sum of square roots of k below the line; 0 if it has none."""
    later = context.assuming(positive(k))
    below = [x for x in closed_atoms(summand, Head.INV) if k.generators[0] in x.atoms]
    rewrites = {x: step for x in below if (step := rationalised(later, x))}
    plain = later.normal(summand - substitute(summand, rewrites).term)
    parts = by_monomials(plain, closed_atoms(plain, Head.POW)) if rewrites else {}
    return total(Term({x: 1}) * as_rational_function(c).cancelled().term for x, c in parts.items())


def _with_rising_factorial(context: Context, summand: Term, k: Term) -> Term | None:
    """The same term, with C(k + r - 1, k) for the factorials of 2k whose quotient it is."""
    (index,) = k.generators
    with suppress(Foreign):
        ((h, rest), weight), *others = Reader([index]).read(summand).items() or [
            ((ONE, ZERO), Ratio(0))
        ]
        doubled = any(slope(x.args[0], index) == 2 for x, _ in factors_of(h))
        x, top, bottom = _step(context, h, index)
        if doubled and not others and rest == ONE and len(top) == len(bottom) == 2:
            above, below = (binomial(k + c * inv(d) - 1, k) for c, d in (top, bottom))
            return weight.term * context.normal(at(h, k, 0)) * power(x, k) * above * inv(below)
    return None


def _from_its_first_term(large: LargeIndex, summand: Term, first: Term) -> Iterator[Guess]:
    """C(k, m) is 0 up to k = m, and from there on it is a term of the binomial series."""
    k = large.k
    for top, m in (x.args for x in closed_atoms(summand, Head.BINOMIAL)):
        start = m - top + k
        if large.index not in start.atoms | m.atoms and start.generators:
            later = large.context.assuming(nonnegative(k)).normal(at(summand, k, k + start))
            own = as_term(max((first - start).number or 0, 0))
            closed, known = _by_defining_series(large, later, own)
            moved = {
                at(x.term, k, k - start).generators[0]: Limit(
                    y.value, _part(large, y.theorem, 1, -start)
                )
                for x, y in known.items()
            }
            yield at(closed, k, k - start), moved


def _part(large: LargeIndex, null: Theorem, step: int, offset: Operand) -> Theorem:
    return large.axiom(limits.subsequence, null_body(null), step - 1, offset, given=(null,))


def _with_linear_factors(summand: Term, k: Atom) -> Term:
    """The same term, with square roots that split its quadratic denominators."""
    images = {}
    for atom in (x for x in summand.generators if x.head is Head.INV):
        if len(parts := coefficients(atom.args[0], k) or []) == 3:
            c, b, a = parts
            first, second = (
                k.term + (b + x * _root(b * b - 4 * a * c)) * inv(2 * a) for x in (1, -1)
            )
            images[atom] = inv(a) * inv(first) * inv(second)
    return replace(summand, images)


def _by_fractions(context: Context, summand: Term, k: Term, step: int) -> Term | None:
    """A term in Z that grows by the summand from k - step to k."""
    j = variable(Head.INTEGER)
    whole = bind(Head.SUM, j, at(summand, k, step * j), 1, j)
    closed = reduction.partial_sum(context, whole.generators[0], j) or whole
    values = {x: by_hurwitz(context, x, j) for x in outer_sums(closed)}
    found = {x: value for x, value in values.items() if value is not None}
    return at(replace(closed, found), j, k * inv(step)) if found == values else None


def _by_defining_series(large: LargeIndex, summand: Term, first: Term) -> Guess:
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
        weights, form_of_rest = found.solved()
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
    (x, top, bottom), k = _step(large.context, h, large.index), large.k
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


def _step(context: Context, h: Term, k: Atom) -> tuple[Term, list[Term], list[Term]]:
    """The limit of h(k + 1)/h(k), and the coefficients above and below its line."""
    step = shift_quotient(h, k)
    top, bottom = (coefficients(x, k) or [ONE] for x in (step.numerator, product(step.poles)))
    return context.normal(top[-1] * inv(bottom[-1])), top, bottom


def _roots(x: Term, m: int) -> list[Term]:
    return [_root(x, m) * power(-1, Fraction(2 * j, m)) for j in range(m)] if m > 1 else [x]


def _root(x: Term, m: int = 2) -> Term:
    """One of its mth roots."""
    content, parts = factorisation(x)
    sign = ONE if content > 0 else -ONE if m % 2 else power(-1, inv(m))
    roots = (y ** (e // m) * power(y, Fraction(e % m, m)) for y, e in parts)
    return prod(roots, start=sign * power(abs(content), inv(m)))

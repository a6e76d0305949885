"""Prove a claim about infinite sums: close each partial sum, and then take its limit."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from math import prod
from typing import Any

from .._algebra.equations import at, backwards, chain, restored
from .._algebra.factors import closed_atoms, factorisation, is_affine, linear, slope
from .._algebra.ratios import Ratio, product
from .._context.environment import Environment
from .._deduction.goals import Goal, Stuck, goals_of, stating, telling
from .._deduction.prover import Prover
from .._kernel import limits
from .._kernel.axioms import HALF, order_of_real_part
from .._kernel.facts import Fact, nonnegative
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term, total
from .._kernel.rules import Theorem, axiom, cut, eventually
from .._kernel.statements import Statement
from .._kernel.terms import (
    IMAGINARY,
    apply,
    as_atom,
    bind,
    coefficients,
    instance,
    inv,
    power,
    replace,
    sort_of,
    variable,
)
from .._solvers.hypergeometric import by_telescopers
from .._solvers.partial_sums import PARTIAL_SUMS
from .._telescoping import reduction
from .._telescoping.absorption import term_of
from .._telescoping.forms import Foreign, Form, Reader, factors_of, shift_quotient
from .._telescoping.gosper import relation
from .._telescoping.power_sums import by_hurwitz
from .._theories.context import Absurd, Context
from .._theories.sums import outer_sums, with_zeros
from .._theories.theory import Rewrites
from .null_terms import LargeIndex, Limit, null_body

_WAVES = Head.FIBONACCI, Head.SIN, Head.COS


class NoLimit(Exception):
    """The argument is an infinite sum that was not shown to converge to a closed form."""


def series_in(statement: Statement) -> list[Atom]:
    """Its infinite sums."""
    return sorted({x for gap in statement.duties for x in gap.atoms if x.head is Head.SERIES})


def surroundings(statement: Statement) -> tuple[Context, list[Fact]]:
    """What is assumed; and apart from it, that no term of an infinite sum is a pole."""
    endless = [x for x in statement.hypotheses if _partial_gap(x)]
    try:
        return Environment().assuming(
            *[x for x in statement.hypotheses if x not in endless]
        ), endless
    except Absurd:
        raise NoLimit(series_in(statement)[0]) from None


def proof_of(prover: Prover, statement: Statement) -> Sequence[Theorem]:
    """As `Prover.proof_of`. It may raise `NoLimit` too."""
    context, endless = surroundings(statement)
    parts = {x for fact in statement.hypotheses for x in closed_atoms(fact.term, Head.REAL_PART)}
    for part in sorted(x for x in parts if is_affine(*x.args)):
        context = context.knowing(*[axiom(order_of_real_part, *part.args, c) for c in (1, -1)])
    if any(x.head in _WAVES and x.reach for y in series_in(statement) for x in y.args[0].atoms):
        context = context.with_exponentials()
    values: Rewrites = {}
    rests: Rewrites = {}
    for whole in series_in(statement):
        limit = limit_of(prover, context, whole, endless)
        values[whole] = cut(axiom(limits.series_value, *whole.args, limit.value), [limit.theorem])
        rests |= dict.fromkeys(limit.theorem.term.generators, limit.theorem)
    theorems = []
    for goal in goals_of(statement):
        closed, first = goal.rewritten(values)
        closed, second = closed.rewritten(rests)
        last = telling(prover.prove(closed, context), "with that,")
        theorems.append(restored(last, chain(first, second)))
    return [telling(theorems[0], "by the limit of the partial sums."), *theorems[1:]]


def _partial_gap(fact: Fact) -> Atom | None:
    """For the hypothesis that no term is a pole: the same of the terms up to some index."""
    atom = as_atom(fact.term)
    return as_atom(atom.args[0]) if atom and atom.head is Head.PERSISTS else None


def up_to(context: Context, k: Term, first: Term, endless: list[Fact]) -> Context:
    """The context of a partial sum."""
    inside = context.assuming(nonnegative(k - first + 1))
    for fact in endless:
        gap = as_atom(instance(fact.term.generators[0].args[0], k))
        if gap and gap.args[1] == first:
            no_pole = axiom(limits.every_term, *gap.args)
            with suppress(Absurd):
                inside = inside.knowing(no_pole)
    return inside


def limit_of(prover: Prover, context: Context, whole: Atom, endless: list[Fact]) -> Limit:
    """Its value in closed form, or `NoLimit`."""
    (body, first), k = whole.args, variable(Head.INTEGER)
    if whole.reach or any(x.head is Head.SERIES for x in body.atoms):
        raise NoLimit(whole)
    large, partial = LargeIndex(prover, context, k), apply(Head.SUM, body, first, k)
    if ending := _by_last_term(context, whole, k):
        words = "{} has no terms past the index {}."
        last = ending.value.generators[0].args[2]
        return Limit(ending.value, telling(ending.theorem, words, whole.term, last))
    inside = up_to(context, k, first, endless)
    for closed, known in _partial_sums(large, inside, partial.generators[0]):
        with suppress(Stuck, Foreign):
            value, rest = large.limit(closed, known)
            equation = stating(
                prover.prove(Goal(partial, closed, has_sides=True), inside), partial, "{} = {}:"
            )
            rest = telling(telling(rest), "that tends to {} as {} grows.", context.normal(value), k)
            theorem = large.added(eventually(k, equation), rest)
            return Limit(value, telling(theorem, "{} converges.", whole.term))
    raise NoLimit(whole)


def _by_last_term(context: Context, whole: Atom, k: Term) -> Limit | None:
    """A binomial coefficient may end the series."""
    for atom in sorted(whole.args[0].generators):
        top = instance(atom.args[0], 0) if atom.head is Head.BINOMIAL else None
        if (
            top is not None
            and sort_of(top) is Head.INTEGER
            and (finite := as_atom(apply(Head.SUM, *whole.args, top)))
        ):
            with suppress(Absurd):
                if rewrite := with_zeros(context.assuming(nonnegative(k - top)), finite, k):
                    return Limit(as_term(finite), eventually(k, backwards(rewrite)))
    return None


def _partial_sums(
    large: LargeIndex, inside: Context, partial: Atom
) -> Iterator[tuple[Term, dict[Atom, Limit]]]:
    """Guesses at the sum up to k, each with the limits of the sums that are left in it."""
    (body, first, k), j = partial.args, variable(Head.INTEGER)
    summand = at(large.context.assuming(nonnegative(j - first)).normal(instance(body, j)), j, k)
    with suppress(Foreign, Stuck):
        yield _by_defining_series(large, summand, first)
    if plain := _with_closed_sums(inside, summand, k):
        yield from _partial_sums(large, inside, bind(Head.SUM, k, plain, first, k).generators[0])
    unsigned, rest = linear(summand, power(-1, k).generators[0]) or (ZERO, ZERO)
    if unsigned and not rest and (steps := _in_steps_of_two(inside, unsigned, k)):
        signed = power(-1, k) * (steps - at(steps, k, k - 1))
        yield signed - at(signed, k, first - 1), {}
    for each in dict.fromkeys([bind(Head.SUM, k, summand, first, k), as_term(partial)]):
        for solver in PARTIAL_SUMS if each else ():
            closed = solver(inside, each.generators[0], j)
            if closed is not None and not outer_sums(closed):
                yield at(closed, j, k), {}
    if (closed := by_telescopers(inside, partial)) is not None and not outer_sums(closed):
        yield closed, {}


def _with_closed_sums(context: Context, summand: Term, k: Term) -> Term | None:
    """The same term, if it has sums up to k that close."""
    sums = [x for x in closed_atoms(summand, Head.SUM) if k.generators[0] in x.args[2].atoms]
    j = variable(Head.INTEGER)
    found = {x: next(filter(None, (f(context, x, j) for f in PARTIAL_SUMS)), None) for x in sums}
    images = {x: at(y, j, x.args[2]) for x, y in found.items() if y and not outer_sums(y)}
    return replace(summand, images) if sums and images.keys() == found.keys() else None


def _in_steps_of_two(context: Context, summand: Term, k: Term) -> Term | None:
    """A term in Z that grows by the summand from k - 2 to k."""
    j = variable(Head.INTEGER)
    whole = bind(Head.SUM, j, at(summand, k, 2 * j), 1, j)
    closed = reduction.partial_sum(context, whole.generators[0], j) or whole
    values = {x: by_hurwitz(context, x, j) for x in outer_sums(closed)}
    found = {x: value for x, value in values.items() if value is not None}
    return at(replace(closed, found), j, k * inv(2)) if found == values else None


def _by_defining_series(
    large: LargeIndex, summand: Term, first: Term
) -> tuple[Term, dict[Atom, Limit]]:
    """Each hypergeometric class telescopes, up to a multiple of one series of the table."""
    k, reader, closed, known = large.k, Reader([large.index]), ZERO, dict[Atom, Limit]()
    form = reader.read(summand)
    for h in dict.fromkeys(h for h, _ in form):
        own = {key: r for key, r in form.items() if key[0] == h}
        found = relation([[own]], large.index)
        for limits_of in () if found else _defining_series(large, h):
            bases = [_increment(large, reader, x, own) for x in limits_of]
            if found := relation([[*bases, own]], large.index):
                known |= limits_of
                scale = Ratio(found.multipliers[-1]) ** -1
                for series, multiplier in zip(map(as_term, limits_of), found.multipliers):
                    weight = (Ratio(-multiplier) * scale).cancelled()
                    closed += weight.term * (series - at(series, k, first - 1))
                break
        if found is None:
            raise Foreign
        scale = Ratio(found.multipliers[-1]) ** -1
        certificate = term_of(
            {key: r * scale for key, r in found.certificates[0].items()}, large.index
        )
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
                if step > 1:
                    body = null_body(theorem)
                    theorem = large.axiom(limits.subsequence, body, step - 1, 1, given=(theorem,))
                rest = instance(null_body(theorem), large.k)
                (series,) = outer_sums(rest)
                found[series] = Limit(as_term(series) - rest, theorem)
            yield found


def _candidates(large: LargeIndex, h: Term) -> Iterator[tuple[int, list[tuple[Any, ...]]]]:
    """How many terms go into one, and the rows with their arguments.

    Every other term of a series in x is half the sum or difference of those in x and -x.
    """
    step, k = shift_quotient(h, large.index), large.k
    top, bottom = (
        coefficients(x, large.index) or [ONE] for x in (step.numerator, product(step.poles))
    )
    x = large.context.normal(top[-1] * inv(bottom[-1]))
    if len(top) + 2 == len(bottom):
        yield 2, [(limits.exponential_series, c * _root(4 * x)) for c in (1, -1)]
    elif len(top) < len(bottom):
        yield 1, [(limits.exponential_series, x)]
    elif len(top) == 1 and x != ONE:
        yield 1, [(limits.logarithmic_series, x)]
        if x != -ONE:
            yield 2, [(limits.logarithmic_series, c * _root(x)) for c in (1, -1)]
    for atom, _ in factors_of(h):
        if atom.head is Head.BINOMIAL and large.index not in atom.args[0].atoms:
            yield 1, [(limits.binomial_series, -x, atom.args[0])]
        elif atom.head is Head.BINOMIAL and large.index not in (atom.args[0] - k).atoms:
            yield 1, [(limits.negative_binomial_series, x, atom.args[0] - k + 1)]
    if len(top) == len(bottom) == 2 and (r := large.context.normal(top[0] * inv(top[1]))):
        yield 1, [(limits.negative_binomial_series, x, r)]


def _root(x: Term) -> Term:
    """One of its square roots."""
    content, parts = factorisation(x)
    root = power(abs(content), HALF) * (IMAGINARY if content < 0 else ONE)
    return prod((y ** (e // 2) * power(y, HALF * (e % 2)) for y, e in parts), start=root)

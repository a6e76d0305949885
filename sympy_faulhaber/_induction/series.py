"""Prove a claim about infinite sums: close each partial sum, and then take its limit."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from .._algebra.equations import at, backwards, chain, restored
from .._algebra.factors import linear
from .._algebra.ratios import Ratio, product
from .._context.environment import Environment
from .._deduction.goals import Goal, Stuck, goals_of, stating, telling
from .._deduction.prover import Prover
from .._kernel import limits
from .._kernel.facts import Fact, nonnegative
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term
from .._kernel.rules import Theorem, axiom, cut, eventually
from .._kernel.statements import Statement
from .._kernel.terms import (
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
from .._telescoping.forms import Foreign, Reader, factors_of, shift_quotient
from .._telescoping.gosper import relation
from .._telescoping.power_sums import by_hurwitz
from .._theories.context import Absurd, Context
from .._theories.sums import outer_sums, with_zeros
from .._theories.theory import Rewrites
from .null_terms import LargeIndex, Limit, null_body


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
    large, total = LargeIndex(prover, context, k), apply(Head.SUM, body, first, k)
    if ending := _by_last_term(context, whole, k):
        words = "{} has no terms past the index {}."
        last = ending.value.generators[0].args[2]
        return Limit(ending.value, telling(ending.theorem, words, whole.term, last))
    inside = up_to(context, k, first, endless)
    for closed, known in _partial_sums(large, inside, total.generators[0]):
        with suppress(Stuck, Foreign):
            value, rest = large.limit(closed, known)
            equation = stating(
                prover.prove(Goal(total, closed, has_sides=True), inside), total, "{} = {}:"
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
    large: LargeIndex, inside: Context, total: Atom
) -> Iterator[tuple[Term, dict[Atom, Limit]]]:
    """Guesses at the sum up to k, each with the limits of the sums that are left in it."""
    (body, first, k), j = total.args, variable(Head.INTEGER)
    summand = at(large.context.assuming(nonnegative(j - first)).normal(instance(body, j)), j, k)
    with suppress(Foreign, Stuck):
        yield _by_defining_series(large, summand, first)
    unsigned, rest = linear(summand, power(-1, k).generators[0]) or (ZERO, ZERO)
    if unsigned and not rest and (steps := _in_steps_of_two(inside, unsigned, k)):
        signed = power(-1, k) * (steps - at(steps, k, k - 1))
        yield signed - at(signed, k, first - 1), {}
    for each in dict.fromkeys([bind(Head.SUM, k, summand, first, k), as_term(total)]):
        for solver in PARTIAL_SUMS if each else ():
            closed = solver(inside, each.generators[0], j)
            if closed is not None and not outer_sums(closed):
                yield at(closed, j, k), {}
    if (closed := by_telescopers(inside, total)) is not None and not outer_sums(closed):
        yield closed, {}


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
    k, reader, closed, known = large.k, Reader([large.index]), as_term(0), {}
    form = reader.read(summand)
    for h in dict.fromkeys(h for h, _ in form):
        own = {key: r for key, r in form.items() if key[0] == h}
        found = relation([[own]], large.index)
        for row, *operands in () if found else _candidates(large, h):
            (series,) = outer_sums(instance(null_body(axiom(row, *operands)), k))
            basis = reader.read(instance(series.args[0], k))
            basis = (
                basis
                if basis.keys() == own.keys()
                else reader.read(large.context.normal(instance(series.args[0], k)))
            )
            if found := relation([[basis, own]], large.index):
                theorem = large.axiom(row, *operands)
                value = as_term(series) - instance(null_body(theorem), k)
                known[series] = Limit(value, theorem)
                weight = (
                    Ratio(-found.multipliers[0]) * Ratio(found.multipliers[1]) ** -1
                ).cancelled()
                closed += weight.term * (as_term(series) - at(as_term(series), k, first - 1))
                break
        if found is None:
            raise Foreign
        scale = Ratio(found.multipliers[-1]) ** -1
        certificate = term_of(
            {key: r * scale for key, r in found.certificates[0].items()}, large.index
        )
        closed += at(certificate, k, k + 1) - at(certificate, k, first)
    return closed, known


def _candidates(large: LargeIndex, h: Term) -> Iterator[tuple[Any, ...]]:
    """The rows whose terms may be similar to h, with their arguments."""
    step, k = shift_quotient(h, large.index), large.k
    top, bottom = (
        coefficients(x, large.index) or [ONE] for x in (step.numerator, product(step.poles))
    )
    x = large.context.normal(top[-1] * inv(bottom[-1]))
    if len(top) < len(bottom):
        yield limits.exponential_series, x
    elif len(top) == 1 and x != ONE:
        yield limits.logarithmic_series, x
    for atom, _ in factors_of(h):
        if atom.head is Head.BINOMIAL and large.index not in atom.args[0].atoms:
            yield limits.binomial_series, -x, atom.args[0]
        elif atom.head is Head.BINOMIAL and large.index not in (atom.args[0] - k).atoms:
            yield limits.negative_binomial_series, x, atom.args[0] - k + 1

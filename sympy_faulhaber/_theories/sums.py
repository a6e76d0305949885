"""Laws of finite sums, each derived from the axioms by one induction."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from math import prod

from .._algebra.equations import UNCHANGED, at, backwards, chain, no_step_down, telescope
from .._algebra.factors import closed_atoms, factorisation, linear, quotient, slope, variables
from .._kernel import axioms
from .._kernel.budget import spend
from .._kernel.facts import nonnegative, positive, zero
from .._kernel.polynomials import BINDERS, ONE, Atom, Head, Term, as_term, by_powers, total
from .._kernel.rules import Theorem, axiom, between, combine, congruence, substitute
from .._kernel.terms import INDEX, apply, as_integer, hurwitz, instance, replace, sort_of, variable
from .._size_limits import require
from .context import Absurd, Context, Inside
from .gamma import cancelling
from .theory import Theory

_SHORT = 64
_MOST_OPEN_TERMS = 500  # to write out, where they hold a variable


def length(total: Atom) -> Term:
    """The number of terms, which is negative for a reversed range."""
    return total.args[2] - total.args[1] + 1


def outer_sums(term: Term) -> list[Atom]:
    """The sums that stand in the body of no other."""
    found: dict[Atom, None] = {}
    for atom in sorted(term.generators):
        if atom.head is Head.SUM:
            found[atom] = None
        for arg in atom.args[1:] if atom.head in BINDERS else atom.args:
            found.update(dict.fromkeys(outer_sums(arg)))
    return list(found)


def body_of(k: Term, summand: Term) -> Term:
    """A summand as the body of a sum."""
    return at(summand, k, as_term(INDEX))


def at_place(total: Atom, values: Mapping[Atom, Term]) -> Atom:
    """A sum at these values of its variables, even if it is empty there."""
    return Atom(Head.SUM, tuple(replace(x, values) for x in total.args))


def _sum_rule(context: Context, atom: Atom) -> Theorem | None:
    """Simplify the limits, close a polynomial, write out a short sum, or simplify the body."""
    if limits := _limits(context, atom):
        return limits
    k = variable(Head.INTEGER)
    summand = instance(atom.args[0], k)
    if is_polynomial_summand(summand, k):
        return _polynomial(atom, k, summand)
    if step := _inner_power_sum(context, atom, k, summand):
        return step
    count = as_integer(length(atom))
    if count is not None and abs(count) <= _SHORT:
        return moved(atom, 0, -count)
    if atom in context.open_sums:  # met again in a hypothesis, while its body is simplified
        return None
    k, inside, direction = within(context, atom)
    summand = instance(atom.args[0], k)
    inside.open_sums.add(atom)
    try:
        rewrite = inside.simplify(summand)
    finally:
        inside.open_sums.remove(atom)
    if not rewrite.term and (steps := cancelling(inside, summand)):
        rewrite = substitute(summand, steps)
    if rewrite.term:
        return under_one_sign([(ONE, atom)], k, rewrite, direction)
    shorter = _without_special_end(context, atom, k, summand)
    shorter = shorter or (None if direction else _reversed_zeros(context, atom))
    return shorter or _without_constant_factor(atom) or _without_outer_indices(context, atom)


def _reversed_zeros(context: Context, atom: Atom) -> Theorem | None:
    """The rewrite to 0, if the range is reversed and its binomial coefficients are all 0."""
    has_zeros = any(x.head in (Head.BINOMIAL, Head.RGAMMA) for x in atom.args[0].generators)
    return with_zeros(context, atom, atom.args[1] - 1) if has_zeros else None


def _without_constant_factor(atom: Atom) -> Theorem | None:
    """Take out a factor that also stands in a limit: it would be in the way of an induction."""
    body, first, last = atom.args
    for x in sorted({*first.generators, *last.generators}):
        least = min(by_powers(body, x))
        if least:
            factor, k = as_term(x) ** least, variable(Head.INTEGER)
            rest = apply(Head.SUM, quotient(body, factor), first, last).generators[0]
            return backwards(under_one_sign([(factor, rest)], k, UNCHANGED, None))
    return None


def _without_outer_indices(context: Context, atom: Atom) -> Theorem | None:
    """Take out a factor, if it alone ties an inner sum to the indices around it."""
    body, first, last = atom.args
    if context.indices.isdisjoint(body.atoms) or not context.indices.isdisjoint(
        first.atoms | last.atoms
    ):
        return None
    parts = factorisation(body)[1]
    tied = [x**e for x, e in parts if not context.indices.isdisjoint(x.atoms)]
    if (factor := prod(tied, start=ONE)).reach:
        return None
    rest = apply(Head.SUM, quotient(body, factor), first, last).generators[0]
    return backwards(under_one_sign([(factor, rest)], variable(Head.INTEGER), UNCHANGED, None))


def _product_rule(context: Context, atom: Atom) -> Theorem | None:
    """Simplify the limits of a product, turn it round, or take the last factor of a short one."""
    if limits := _limits(context, atom):
        return limits
    if context.holds(positive(-length(atom))):
        return axiom(axioms.reversed_product, *atom.args)
    is_short = as_integer(length(atom)) in range(_SHORT)
    return context.axiom(axioms.last_factor, *atom.args) if is_short else None


def _limits(context: Context, atom: Atom) -> Theorem | None:
    rewrites = {i: context.simplify(atom.args[i]) for i in (1, 2)}
    whole = {
        i: x
        for i, x in rewrites.items()
        if x.term and sort_of(atom.args[i] - x.term) is Head.INTEGER
    }
    return congruence(atom, whole) if whole else None


def _without_special_end(context: Context, atom: Atom, k: Term, summand: Term) -> Theorem | None:
    """Take off the first or the last term, if the summand has a case for just that index."""
    for choice in closed_atoms(summand, Head.IF_ZERO):
        for end, steps in ((atom.args[1], (1, 0)), (atom.args[2], (0, -1))):
            is_special = slope(choice.args[0], k.generators[0]) and not at(choice.args[0], k, end)
            if is_special and context.holds(positive(length(atom))):
                return moved(atom, *steps)
    return None


def waits_for_a_term(context: Context, atom: Atom) -> bool:
    """Whether a first term with a case of its own could be taken off, but for an empty range."""
    tests = [x.args[0] for x in atom.args[0].generators if x.head is Head.IF_ZERO and x.reach]
    has_case = any(x.reach and not instance(x, atom.args[1]) for x in tests)
    count = length(atom)
    return has_case and bool(context.holds(nonnegative(count))) and not context.decides(zero(count))


def widened(context: Context, atom: Atom) -> Theorem | None:
    """The rewrite from the upper limit floor(x/m) to x, if the terms between are all 0."""
    last = atom.args[2]
    floors = [x.args[0] * x.args[0].denominator for x in last.generators if x.head is Head.FLOOR]
    is_plain = (
        floors and sort_of(floors[0]) is Head.INTEGER and not closed_atoms(floors[0], Head.FLOOR)
    )
    if not is_plain:
        return None
    poles = [x.args[0] for x in atom.args[0].generators if x.head is Head.INV]
    ends_at_a_pole = any(not instance(x, floors[0]) for x in poles)
    return with_zeros(context, atom, floors[0] - int(ends_at_a_pole))


def with_zeros(context: Context, atom: Atom, top: Term) -> Theorem | None:
    """The rewrite to a higher upper limit, if the terms between are all 0."""
    (body, first, last), k = atom.args, variable(Head.INTEGER)
    if (direction := context.holds(nonnegative(top - last))) is None:
        return None
    with suppress(Absurd):
        if vanishes := context.assuming(*between(k, last, top)).holds(zero(instance(body, k))):
            up = chain(axiom(axioms.last_term, body, first, k), vanishes)
            down = no_step_down(direction, k, last, top, up.fact)
            return backwards(telescope(apply(Head.SUM, body, first, k), k, last, top, up, down))
    return None


def is_polynomial_summand(summand: Term, k: Term) -> bool:
    """Whether the index stands in no function."""
    (index,) = k.generators
    return not any(index in arg.atoms for atom in summand.generators for arg in atom.args)


def _polynomial(atom: Atom, k: Term, summand: Term) -> Theorem:
    """Each power of the index is the difference of a Z."""
    body, first, last = atom.args
    weights = by_powers(summand, k.generators[0])
    closed = total(c * hurwitz(p, k + 1) for p, c in weights.items())
    steps = [(-c, axiom(axioms.hurwitz_recurrence, p, k)) for p, c in weights.items()]
    step = combine([(1, axiom(axioms.last_term, body, first, k)), *steps])
    return telescope(apply(Head.SUM, body, first, k) - closed, k, first - 1, last, step, step)


def _inner_power_sum(context: Context, atom: Atom, k: Term, summand: Term) -> Theorem | None:
    """A sum of powers is a Z, which is of use if the exponent is an outer sum's index."""
    (index,), (body, first, last) = k.generators, atom.args
    for each in (x for x in summand.generators if x.head is Head.POW):
        (x, p), parts = each.args, linear(summand, each)
        if not parts or parts[1] or index in parts[0].atoms | p.atoms or slope(x, index) != 1:
            continue
        if not context.indices.isdisjoint(p.atoms):
            recurrence = axiom(axioms.hurwitz_recurrence, p, x)
            step = combine([(1, axiom(axioms.last_term, body, first, k)), (-parts[0], recurrence)])
            partial = apply(Head.SUM, body, first, k) - parts[0] * hurwitz(p, x + 1)
            return telescope(partial, k, first - 1, last, step, step)
    return None


def within(context: Context, total: Atom) -> Inside:
    """The inside of a sum. Sums with the same limits share it."""
    first, last = ends = total.args[1], total.args[2]
    if ends not in context.insides:
        k, inside = variable(Head.INTEGER), None
        if direction := context.holds(nonnegative(length(total))):
            with suppress(Absurd):
                inside = context.with_index(k, first, last)
        context.insides[ends] = (
            Inside(k, inside, direction) if inside else Inside(k, context.copy(), None)
        )
    return context.insides[ends]


def under_one_sign(
    parts: Sequence[tuple[Term, Atom]], k: Term, rewrite: Theorem, direction: Theorem | None
) -> Theorem:
    """The rewrite from a combination of sums with the same limits to a single sum.

    ``rewrite`` is of the same combination of their summands, under the context from `within`.
    """
    _, first, last = parts[0][1].args
    summand = total(c * instance(each.args[0], k) for c, each in parts)
    bodies = [*[(c, each.args[0]) for c, each in parts], (-ONE, body_of(k, summand - rewrite.term))]
    partial = total(c * apply(Head.SUM, body, first, k) for c, body in bodies)
    steps = [(c, axiom(axioms.last_term, body, first, k)) for c, body in bodies]
    up = down = combine([(1, rewrite), *steps])
    if direction is not None:
        down = no_step_down(direction, k, first - 1, last, up.fact)
    return telescope(partial, k, first - 1, last, up, down)


def moved(atom: Atom, lower: int, upper: int) -> Theorem:
    """The rewrite to the sum whose limits are greater by these numbers, and the terms between."""
    body, first, last = atom.args
    steps = []
    for j in range(min(upper, 0), max(upper, 0)):
        spend(5)
        steps.append((1 if upper < 0 else -1, axiom(axioms.last_term, body, first, last + j + 1)))
    for j in range(min(lower, 0), max(lower, 0)):
        spend(5)
        steps.append(
            (1 if lower > 0 else -1, axiom(axioms.first_term, body, first + j, last + upper))
        )
    return combine(steps)


def interleaved(atom: Atom) -> Theorem:
    """The rewrite from the sum of f(2k) to that of f over all indices, less the odd ones."""
    body, first, last = atom.args
    k = variable(Head.INTEGER)
    whole = body_of(k, instance(body, k * Fraction(1, 2)))
    odd = body_of(k, instance(whole, 2 * k + 1))
    gains = [(1, axiom(axioms.last_term, each, first, k)) for each in (body, odd)]
    gains += [(-1, axiom(axioms.last_term, whole, 2 * first, 2 * k + j)) for j in (0, 1)]
    partial = total(apply(Head.SUM, each, first, k) for each in (body, odd))
    partial -= apply(Head.SUM, whole, 2 * first, 2 * k + 1)
    return telescope(partial, k, first - 1, last, combine(gains), combine(gains))


def reindexed(atom: Atom, sign: int, offset: Term) -> Theorem:
    """The rewrite to the sum over the index sign * k + offset."""
    body, first, last = atom.args
    k = variable(Head.INTEGER)
    other = body_of(k, instance(body, sign * (k - offset)))
    ends = [sign * first + offset, sign * k + offset][::sign]
    row = axioms.last_term if sign == 1 else axioms.first_term
    step = chain(axiom(axioms.last_term, body, first, k), backwards(axiom(row, other, *ends)))
    partial = apply(Head.SUM, body, first, k) - apply(Head.SUM, other, *ends)
    return telescope(partial, k, first - 1, last, step, step)


def _term_by_term(context: Context, atom: Atom) -> Theorem | None:
    count = as_integer(length(atom))
    if count is None or (abs(count) > _MOST_OPEN_TERMS and variables(atom.term)):
        return None
    require("terms", abs(count), "the number of terms")
    return moved(atom, 0, -count)


FUNCTIONS = {
    Head.SUM: Theory(step=_sum_rule, expansions=[_term_by_term]),
    Head.PRODUCT: Theory(step=_product_rule),
}

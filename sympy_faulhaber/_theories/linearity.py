"""Laws for sums of sequences: linearity, one start for all ranges, and the order of two sums."""

from .._algebra.equations import UNCHANGED, backwards, chain, telescope
from .._algebra.factors import by_monomials, closed_atoms, linear, slope
from .._kernel import axioms
from .._kernel.polynomials import NAMED, ONE, Atom, Head, Term
from .._kernel.rules import Theorem, axiom, combine, substitute
from .._kernel.terms import apply, as_atom, as_integer, bind, instance, sort_of, variable
from .sums import body_of, moved, outer_sums, reindexed, under_one_sign
from .theory import Rewrites

_FEW_TERMS = 6


def is_of_a_sequence(whole: Atom) -> bool:
    """Whether a sequence in its terms moves with the index."""
    return any(x.head in NAMED and x.reach for x in whole.args[0].atoms)


def plain_sums(term: Term, is_inner: bool = False) -> Rewrites:
    """Rewrites to sums of one monomial each. An inner one starts at a number."""
    found = {}
    for whole in filter(is_of_a_sequence, outer_sums(term)):
        is_floating = is_inner and whole.args[1].generators
        if rewrite := _from_zero(whole) if is_floating else _split(whole):
            found[whole] = rewrite
    return found


def _split(whole: Atom) -> Theorem | None:
    (body, *ends), k = whole.args, variable(Head.INTEGER)
    summand = instance(body, k)
    if inner := plain_sums(summand, is_inner=True):
        return under_one_sign([(ONE, whole)], k, substitute(summand, inner), None)
    groups = by_monomials(body, [x for x in body.generators if x.reach])
    parts = [(c, Atom(Head.SUM, (Term({x: 1}), *ends))) for x, c in groups.items()]
    return None if parts == [(ONE, whole)] else backwards(under_one_sign(parts, k, UNCHANGED, None))


def _from_zero(whole: Atom) -> Theorem:
    (body, first, last), k = whole.args, variable(Head.INTEGER)
    gap = apply(Head.SUM, body, first, k) - apply(Head.SUM, body, ONE, k)
    step = chain(
        axiom(axioms.last_term, body, first, k), backwards(axiom(axioms.last_term, body, ONE, k))
    )
    return telescope(gap, k, first - 1, last, step, step)


def by_its_argument(whole: Atom) -> Theorem | None:
    """The rewrite to a sum whose index is the argument of its one unknown value."""
    k = variable(Head.INTEGER)
    values = [
        x
        for x in closed_atoms(instance(whole.args[0], k), Head.UNKNOWN)
        if k.generators[0] in x.atoms
    ]
    x = values[0].args[0] if len(values) == 1 and values[0].args else k
    sign = slope(x, k.generators[0])
    is_other = sign in (1, -1) and x != k and sort_of(x) is Head.INTEGER
    return reindexed(whole, int(sign), x - k * sign) if sign and is_other else None


def swapped(whole: Atom) -> Theorem | None:
    """The rewrite to the other order, over a rectangle or a triangle."""
    (body, first, last), k, j = whole.args, variable(Head.INTEGER), variable(Head.INTEGER)
    summand, (index,) = instance(body, k), k.generators
    inner = next((x for x in outer_sums(summand) if index in x.atoms), None)
    parts = inner and linear(summand, inner)
    if not (inner and parts) or parts[1] or index in inner.args[1].atoms:
        return None
    c, (own, low, high) = parts[0], inner.args
    if (rise := slope(high, index)) not in (0, 1):
        return None
    start = low - high + k if rise else first
    if (excess := as_integer(start - first)) is None or abs(excess) > _FEW_TERMS:
        return None
    column, begin = body_of(k, c * instance(own, j)), j - high + k if rise else start

    def other_way(end: Term, top: Term) -> Term:
        return bind(Head.SUM, j, apply(Head.SUM, column, begin, end), low, top)

    now, before = as_atom(other_way(k, high)), as_atom(other_way(k - 1, high))
    if not (now and before):
        return None
    gain = axiom(axioms.last_term, column, begin, k)
    steps = [(-1, under_one_sign([(ONE, now), (-ONE, before), (-c, inner)], j, gain, None))]
    steps += [(-1, axiom(axioms.last_term, *before.args))] if rise else []
    step = combine([(1, axiom(axioms.last_term, body, start, k)), *steps])
    gap = apply(Head.SUM, body, start, k) - now.term
    return chain(moved(whole, excess, 0), telescope(gap, k, start - 1, last, step, step))

"""Tactics for logarithms, exponentials and constants, which are replaced by rational bounds."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, permutations
from math import prod

from sympy import integer_nthroot

from .._algebra.equations import added, backwards, refuted, restored, times, weakened
from .._algebra.factors import (
    by_monomials,
    constant,
    factors,
    leading,
    monomials,
    primitive,
    variables,
)
from .._deduction.goals import Goal, Stuck, telling, told_plainly
from .._deduction.prover import Prover
from .._kernel import axioms
from .._kernel.facts import nonnegative, positive, zero
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term, by_powers
from .._kernel.rules import Theorem, add_inequalities, axiom, convert, cut, labelled
from .._kernel.terms import E, as_atom, log, sort_of
from .._numerics.guide import at_a_point, is_likely, likely_sign, signs_of
from .._theories.context import Context
from .orders import (
    Plan,
    by_plans,
    eliminating,
    is_hard,
    is_root,
    is_strict,
    lemma,
    multiplied,
    on_any,
    signed,
)

_ORDERS = (0, 1, 2, 4)
_ORDERS_OF_CONSTANTS = (2, 5, 12)


def by_estimates(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a logarithm or an exponential of a variable; and last for an irrational number."""
    atoms = [x for x in sorted(goal.term.generators, reverse=True) if _has_estimates(x)]
    moving = [x for x in atoms if is_hard(x)]
    if not atoms or not all(
        x in atoms or x.head in (Head.SIN, Head.COS) for x in filter(is_hard, goal.term.generators)
    ):
        return None
    atom = max(moving or atoms, key=lambda x: (x.head is Head.LOG, len(x.atoms), _size(x)))

    def plans() -> Iterator[Plan]:
        for row in _estimates(prover, context, atom, moving):
            normal = restored(row, backwards(context.simplify(row.term)))
            conditions = sorted(row.hypotheses) if row.rule is not labelled else []
            yield from eliminating(prover, goal, context, atom, normal, "{}", conditions)

    tests = (
        [nonnegative(atom.args[0] - x) for x in _partners(context, atom, moving)]
        if atom in moving and atom.head is Head.LOG
        else []
    )
    tests += [
        nonnegative(x)
        for x in (
            by_powers(goal.term, atom).get(1, ZERO),
            atom.args[-1] if atom in moving else ZERO,
        )
    ]
    return by_plans(prover, goal, context, plans()) or on_any(
        prover, goal, context, [x for x in tests if not likely_sign(context, x.term)]
    )


def _has_estimates(atom: Atom) -> bool:
    if atom.head is Head.POW:
        return atom.args[0] == E or (is_root(atom) and (atom.args[0].number or 0) > 0)
    return atom.head in (Head.LOG, Head.E, Head.PI)


def _size(atom: Atom) -> Fraction:
    return (
        constant(atom.args[0]) / primitive(atom.args[0] - constant(atom.args[0]))[0]
        if variables(atom.term) and atom.head is Head.LOG
        else Fraction(atom.args[0].height if atom.args else 0)
    )


def _estimates(
    prover: Prover, context: Context, atom: Atom, moving: Sequence[Atom]
) -> Iterator[Theorem]:
    """Bounds on both sides, ever closer. An axiom's conditions are still to be proved."""
    if atom.head is Head.PI:
        yield from map(axiom, (axioms.size_of_pi, axioms.bound_on_pi))
    for m in _ORDERS if atom in moving else _ORDERS_OF_CONSTANTS:
        if atom.head is Head.LOG:
            for x in _partners(context, atom, moving):
                for pair in permutations((x, atom.args[0])):
                    if all(is_likely(context, y) for y in (pair[1] - pair[0], x)):
                        yield from (
                            axiom(row, *pair, m)
                            for row in (axioms.logarithm_above, axioms.logarithm_below)
                        )
        elif atom.head is Head.E or atom.args[:1] == (E,):
            x = atom.args[1] if atom.args else ONE
            for count in (m + 2, m + 3) if atom in moving else (2 * m,):
                yield axiom(axioms.exponential_above, x, count)
                below = axiom(axioms.exponential_above, -x, count)
                if is_positive := context.holds(positive(atom.term)):
                    yield from _with_conditions(prover, context, below, is_positive)
        elif atom.head is Head.POW:
            yield from _between_decimals(atom, 10**m)


def _between_decimals(root: Atom, scale: int) -> Iterator[Theorem]:
    (x, e), r = root.args, root.args[1].denominator
    low = int(integer_nthroot(math.floor(constant(x) * scale**r), r)[0])
    for sign, y in (-1, Fraction(low, scale)), (1, Fraction(low + 1, scale)):
        row = axiom(axioms.ordered_roots, *(x, as_term(y**r))[::sign], r)
        yield convert(row, times(-sign, axiom(axioms.power_of_power, y, r, e)))


def _with_conditions(
    prover: Prover, context: Context, row: Theorem, factor: Theorem
) -> Iterator[Theorem]:
    with suppress(Stuck):
        if all(is_likely(context, x.term) for x in row.hypotheses):
            known = cut(row, [lemma(prover, context, x) for x in sorted(row.hypotheses)])
            yield telling(multiplied(context, factor, known))


def _partners(context: Context, atom: Atom, moving: Sequence[Atom]) -> list[Term]:
    """What the argument of a logarithm may be near: that of another, or a number."""
    (x,) = atom.args
    if x.number is not None:
        return [as_term(1 << max(int(x.number).bit_length() - 1 - (x.number == 2), 0))]
    others = [y.args[0] for y in moving if y is not atom and y.head is Head.LOG]
    lead = {y: c for c, y in monomials(x)}
    scaled = [
        y * (lead.get(Term({leading(y): 1}), Fraction(0)) / y.numerators[leading(y)])
        for y in others
    ]
    first = [
        as_term(at_a_point(point).exact.value(x))
        for point, sign in islice(signs_of(context, x), 1)
        if sign > 0 and not any(y.args for y in x.generators)
    ]
    return list(dict.fromkeys(filter(None, [*scaled, *others, ONE, *first])))[:4]


def by_logarithms(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For two products with powers that no induction reaches, such as n^n or 2^x."""
    hard = [x for x in goal.term.generators if is_hard(x)]
    groups = _by_functions(goal.term, set(hard))
    is_beyond = any(
        x.head is Head.POW
        and (
            sort_of(x.args[1]) is not Head.INTEGER
            or not set(variables(x.args[0])).isdisjoint(x.args[1].atoms)
        )
        for x in hard
    )
    if len(groups) != 2 or not is_beyond or any(x.head is not Head.POW for x in hard):
        return None
    if mixed := [c for c in groups.values() if not likely_sign(context, c)]:
        return on_any(prover, goal, context, [nonnegative(mixed[0])])
    high, low = sorted((c * x for x, c in groups.items()), key=lambda x: -likely_sign(context, x))
    if likely_sign(context, low) > 0:
        first, second = (signed(prover, context, x) for x in (high, low))
        theorem = first and second and added(first, second)
        return (
            told_plainly(weakened(theorem, goal.relation), goal)
            if theorem and is_strict(theorem) >= is_strict(goal)
            else None
        )
    parts = [x for side in (high, low) for x in factors(side)]
    bases = [x.args[0] for x in hard]
    known = [signed(prover, context, x) for x in (*bases, *parts)]
    if weak := [x.term for x in known if x and not is_strict(x)]:
        return on_any(prover, goal, context, [zero(weak[0])])
    with suppress(Stuck):
        inside = context.knowing(*[x for x in known if x and not context.holds(x.fact)])
        theorem = prover.prove(Goal(log(high), log(-low), goal.relation), inside)
        row = axiom(axioms.ordered_logs if is_strict(goal) else axioms.rising_log, high, -low)
        conditions = [
            lemma(prover, inside, x) for x in sorted(row.hypotheses - {goal.fact.negation})
        ]
        return telling(
            refuted(goal.fact.negation, added(theorem, cut(row, conditions))), "in logarithms,"
        )
    return None


def _by_functions(term: Term, atoms: set[Atom]) -> dict[Term, Term]:
    return {Term({x: 1}): c for x, c in by_monomials(term, atoms).items()}


def by_exponentiating(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For logarithms alone, with small whole coefficients."""
    pairs = [(c * goal.term.denominator, as_atom(x)) for c, x in monomials(goal.term)]
    logarithms = [(int(c), x.args[0]) for c, x in pairs if x and x.head is Head.LOG and abs(c) < 9]
    if len(logarithms) < len(pairs):
        return None
    high, low = (
        prod((x ** (c * side) for c, x in logarithms if c * side > 0), start=ONE)
        for side in (1, -1)
    )
    row = axiom(axioms.rising_log if is_strict(goal) else axioms.ordered_logs, low, high)
    with suppress(Stuck):
        theorem = cut(
            row,
            [
                prover.prove(Goal.of(x), context)
                if x.term == high - low
                else lemma(prover, context, x)
                for x in sorted(row.hypotheses)
            ],
        )
        theorem = add_inequalities([(Fraction(1, goal.term.denominator), theorem)])
        return telling(
            convert(theorem, lemma(prover, context, zero(goal.term - theorem.term))),
            "without the logarithms,",
        )
    return None

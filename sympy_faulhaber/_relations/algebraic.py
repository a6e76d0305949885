"""Tactics for inequalities that are algebraic in their atoms."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import combinations
from math import inf

from .._algebra.equations import added, refuted, weakened
from .._algebra.factors import factorisation, is_affine, linear, quotient, variables
from .._context.splits import on_first
from .._deduction.goals import Goal, Stuck, telling, told_plainly
from .._deduction.prover import Prover
from .._kernel import axioms
from .._kernel.facts import nonnegative, nonzero, positive, zero
from .._kernel.polynomials import ZERO, Head, Term, as_term, by_powers
from .._kernel.rules import Theorem, assume, cut
from .._numerics.guide import extent, is_likely, likely_sign, signs_of
from .._theories.context import Context
from .._theories.table import THEORIES
from . import certificates
from .orders import (
    Plan,
    at_least_zero,
    by_multiple,
    by_plans,
    eliminating,
    functions_in,
    has_functions,
    has_unknowns,
    is_hard,
    is_root,
    is_strict,
    lemma,
    multiplied,
    on_any,
    on_few,
    signed,
)

_MOST_VALUES = 150


def without_denominators(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a denominator, in the goal or under a function of what is given."""
    for atom in (x for x in sorted(goal.term.generators, reverse=True) if x.head is Head.INV):
        if (factor := signed(prover, context, atom.args[0])) is None or not is_strict(factor):
            tests = [zero(atom.args[0]), nonnegative(atom.args[0])]
            return on_any(prover, goal, context, tests)
        inside = context if context.holds(nonzero(factor.term)) else context.knowing(factor)
        given = tuple(
            multiplied(inside, factor, x) if is_hard(atom) and atom in x.term.generators else x
            for x in goal.given
        )
        return by_multiple(prover, goal._replace(given=given), inside, factor)
    return None


def _rows(goal: Goal, context: Context) -> list[Theorem]:
    """What is known of the goal's atoms, and of no others. The sign of a sequence is assumed."""
    atoms = goal.term.generators
    rows = [x for x in context.inequalities.values() if set(x.term.generators) <= set(atoms)]
    for atom in atoms:
        if atom.head in (Head.SIN, Head.COS):
            rows += filter(None, THEORIES[atom.head].bounds(context, atom) or ())
        elif atom.term not in context.inequalities:
            tests = [nonnegative(atom.term - 1), positive(atom.term), nonnegative(atom.term)]
            row = next(filter(None, map(context.holds, tests)), None)
            is_sequence = atom.head in (Head.SUM, Head.PRODUCT, Head.FIBONACCI, Head.POW)
            if atom.head is Head.DEFINED:
                rows += filter(None, THEORIES[atom.head].bounds(context, atom) or ())
            if row is None and is_sequence and goal.term != atom.term:
                x = atom.term * likely_sign(context, atom.term)
                is_positive = all(sign > 0 for _, sign in signs_of(context, x))
                row = assume(positive(x) if is_positive else nonnegative(x)) if x else None
            rows += [row] if row else []
    return rows


def by_coefficients(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """Where no coefficient is negative, once each atom is shifted to its bound."""
    rows = _rows(goal, context)
    return _with_signs(prover, context, certificates.by_signs(context, goal, rows), rows)


def _with_signs(
    prover: Prover, context: Context, theorem: Theorem | None, rows: list[Theorem]
) -> Theorem | None:
    """With a proof of each assumed sign that it has used."""
    with suppress(Stuck):
        signs = theorem.hypotheses & {x.fact for x in rows} - context.assumed if theorem else ()
        return theorem and cut(theorem, [lemma(prover, context, x) for x in sorted(signs)])
    return None


def by_factors(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a product. One factor has a sign, or else gets its cases."""
    parts = sorted(
        factorisation(goal.term)[1], key=lambda x: (len(x[0].atoms), len(x[0].numerators))
    )
    if sum(e for _, e in parts) < 2:
        return None
    for x, e in parts if parts[0][1] > 1 else parts[:-1] if goal.given else parts:
        known = (
            context.axiom(axioms.square, x)
            if e > 1 and not is_strict(goal)
            else signed(prover, context, x)
        )
        if known and is_strict(known) >= is_strict(goal):
            rest = goal._replace(left=quotient(goal.term, known.term), right=ZERO)
            if theorem := prover.tries(rest, context):
                return telling(
                    multiplied(context, known, theorem), "without the factor {},", known.term
                )
            if is_strict(known):
                raise Stuck(goal, context)
    return on_any(
        prover, goal, context, [y for x, _ in parts[:1] for y in (nonnegative(x), zero(x))]
    )


def on_values(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For an integer under a function, that has only a few values."""
    for n in variables(goal.term):
        is_inside = any(x.args and n in x.atoms for x in goal.term.generators)
        low, high = extent(context, n)
        if low is None or high is None or high - low >= _MOST_VALUES:
            continue
        if n.head is Head.INTEGER and is_inside:
            split = on_first(context, [nonnegative((low + high) // 2 - n.term)])
            theorem = split and telling(prover.by_cases(goal._replace(given=()), split))
            words = "it holds for each {} from {} to {}."
            return theorem and telling(theorem, words, n.term, as_term(low), as_term(high))
    return None


def by_given(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """Where the hypothesis of an induction, or a known inequality, shares a function with it."""
    atoms = functions_in(goal.term)
    rows = [(x, "the hypothesis") for x in goal.given[::-1]]
    rows += [(x, "{}") for x in context.inequalities.values() if not is_affine(x.term)]
    plans = (
        plan
        for row, words in rows
        for x in atoms
        for plan in eliminating(prover, goal, context, x, row, words)
    )
    return by_plans(prover, goal, context, plans)


def by_squaring(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a square root. If u >= 0 and u^2 >= v^2, then u + v >= 0."""
    roots = [x for x in goal.term.generators if is_root(x) and x.args[1].denominator == 2]
    is_many = sum(not variables(x.term) for x in roots) > (1 if variables(goal.term) else 2)
    roots = [x for x in roots if variables(x.term) or not is_many]
    found = next(
        ((x, parts) for x in sorted(roots, reverse=True) if (parts := linear(goal.term, x))), None
    )
    if found is None or (goal.given and has_functions(goal)):
        return None
    root, (b, a) = found

    def sign_of_the_root_term() -> Theorem:
        return multiplied(
            context, at_least_zero(prover, context, root.term), at_least_zero(prover, context, b)
        )

    def both() -> Theorem:
        theorem = added(at_least_zero(prover, context, a), sign_of_the_root_term())
        if is_strict(goal) > is_strict(theorem):
            raise Stuck(goal, context)
        return told_plainly(
            weakened(theorem, goal.relation), goal, ", as no part of it is negative"
        )

    def squared(larger: Callable[[], Theorem]) -> Theorem:
        u, denial = larger(), assume(goal.fact.negation)
        theorem = prover.prove(Goal(u.term**2, (goal.term - u.term) ** 2, goal.relation), context)
        absurd = added(theorem, multiplied(context, added(u, u, denial), denial))
        return telling(refuted(denial.fact, absurd), "after squaring,")

    norm = context.normal(a * a - (b * root.term) ** 2)
    plans: list[Plan] = [
        ([a, b], both),
        ([a, norm], partial(squared, partial(at_least_zero, prover, context, a))),
        ([b, -norm], partial(squared, sign_of_the_root_term)),
    ]
    tests = [nonnegative(x) for x in (a, b) if not likely_sign(context, x)]
    return by_plans(prover, goal, context, plans) or on_any(prover, goal, context, tests)


def _is_polynomial(goal: Goal) -> bool:
    """In variables, or in values of which no more is known than their bounds."""
    plain = Head.SIN, Head.COS, Head.DEFINED
    return all(not x.args or x.head in plain or has_unknowns(x.term) for x in goal.term.generators)


def by_completing_a_square(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a quadratic in one unknown: 4 a (a x^2 + b x + c) = (2 a x + b)^2 + 4 a c - b^2."""

    def proof(a: Term, root: Term) -> Theorem:
        if (square := context.axiom(axioms.square, root)) is None:
            raise Stuck(goal, context)
        theorem = by_multiple(
            prover, goal, context, lemma(prover, context, positive(4 * a)), square
        )
        return telling(theorem, "less the square of {},", root)

    for x in goal.term.generators if _is_polynomial(goal) else ():
        parts = by_powers(goal.term, x)
        if max(parts) == 2 and 1 in parts:
            a, root = parts[2], 2 * parts[2] * x.term + parts[1]
            if is_likely(context, a) and is_likely(context, 4 * a * goal.term - root**2):
                with suppress(Stuck):
                    return proof(a, root)
                if theorem := on_any(prover, goal, context, [zero(a)] if is_affine(a) else []):
                    return theorem
    return None


def by_products(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a polynomial in several unknowns."""
    if not (_is_polynomial(goal) and goal.term.generators[1:]):
        return None
    rows = _rows(goal, context)
    theorem = certificates.by_multipliers(context, goal, [*goal.given, *rows])
    return _with_signs(prover, context, theorem, rows)


def on_ranges(prover: Prover, goal: Goal, context: Context) -> Theorem | None:
    """For a polynomial: cases on a sign, on the order of two unknowns, or on half a range."""
    if any(x.args for x in goal.term.generators):
        return None
    unknowns = sorted(goal.term.generators)
    tests = [nonnegative(x.term) for x in unknowns]
    tests += [nonnegative(x.term - y.term) for x, y in combinations(unknowns, 2)]
    cuts = []
    for x in unknowns:
        low, high = extent(context, x)
        if low is None or high is None:
            cuts.append((inf, x, 2 * (low or high or 0) + (1 if high is None else -1)))
        else:
            cuts.append((float(high - low), x, (low + high) / 2))
    tests += [nonnegative(x.term - c) for _, x, c in sorted(cuts, key=lambda y: (-y[0], abs(y[2])))]
    return on_few(prover, goal, context, tests, min(len(unknowns), 2))

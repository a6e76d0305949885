"""Write a polynomial as a sum of products of what is known to be nonnegative, and of squares.

Each atom counts as an unknown. First the unknowns are shifted to their bounds, or written in
Bernstein's basis between two, and the signs of the coefficients are read. Failing that, a linear
program finds the multipliers (D. Handelman, 1988; for the squares, A. Ahmadi and A. Majumdar,
2019).
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, islice
from math import prod

from .._algebra.equations import weakened
from .._algebra.factors import monomials, slope
from .._algebra.simplex import combination
from .._deduction.goals import Goal, Products, telling, told_plainly
from .._kernel import axioms
from .._kernel.facts import positive
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term, by_powers, total
from .._kernel.rules import Theorem, add_inequalities, assume
from .._kernel.terms import inv, replace, variable
from .._theories.context import Context
from .orders import is_strict, multiplied

_MOST_COLUMNS, _MOST_SHOWN = 450, 8
_Product = tuple[Theorem, ...]


def by_signs(context: Context, goal: Goal, rows: Sequence[Theorem]) -> Theorem | None:
    """By a change of variables, after which no coefficient is negative."""
    names = {x: variable(Head.REAL) for x in goal.term.generators}
    usable = sorted(rows, key=lambda row: -len(row.term.generators))
    for order in dict.fromkeys([tuple(usable), tuple(usable[::-1])]):
        polynomial, meanings = _shifted(_in_names(goal.term, names), order, names)
        free = {v.generators[0]: x for x, v in names.items()}
        parts = []
        for monomial, c in polynomial.numerators.items():
            if c < 0 or any(e % 2 for v, e in monomial if v not in meanings):
                break
            factors = [meanings[v] for v, e in monomial if v in meanings for _ in range(e)]
            root = prod(
                (free[v].term ** (e // 2) for v, e in monomial if v not in meanings), start=ONE
            )
            parts.append((Fraction(c, polynomial.denominator), tuple(factors), root))
        else:
            if theorem := _checked(context, goal, parts):
                return theorem
    return None


def _in_names(term: Term, names: Mapping[Atom, Term]) -> Term:
    return total(
        prod((names[x] ** e for x, e in next(iter(y.numerators))), start=as_term(c))
        for c, y in monomials(term)
    )


def _shifted(
    polynomial: Term, rows: Sequence[Theorem], names: Mapping[Atom, Term]
) -> tuple[Term, dict[Atom, Theorem]]:
    """The polynomial in unknowns that each stand for one of the rows."""
    meanings: dict[Atom, Theorem] = {}
    named = [(row, _in_names(row.term, names)) for row in rows]
    for side in (1, -1):
        for row, term in named:
            v = next((v for v in term.generators if (slope(term, v) or 0) * side > 0), None)
            if v is None or not meanings.keys().isdisjoint(term.generators):
                continue
            c, meanings[v] = slope(term, v) or Fraction(1), row
            value = (v.term * (1 + c) - term) * (1 / c)
            other = next((x for x in named if ((x[1] + term).number or 0) > 0), None)
            polynomial = replace(polynomial, {v: value})
            if (
                other and side > 0
            ):  # the two rows add up to a number, so each term gets the full degree
                w, parts = variable(Head.REAL), by_powers(polynomial, v)
                one = (v.term + w) * inv(other[1] + term)
                polynomial = total(
                    x * v.term**e * one ** (max(parts) - e) for e, x in parts.items()
                )
                meanings[w.generators[0]] = other[0]
    return polynomial, meanings


def by_multipliers(context: Context, goal: Goal, rows: Sequence[Theorem]) -> Theorem | None:
    """By a linear program, on products up to the degree of the goal."""
    top = _degree(goal.term)
    top += top % 2 * (not rows)
    products: list[tuple[_Product, Term]] = [((), ONE)]
    for chosen, term in products:
        start = rows.index(chosen[-1]) if chosen else 0
        fitting = [x for x in rows[start:] if _degree(term) + _degree(x.term) <= top]
        products += [
            ((*chosen, x), term * x.term) for x in fitting if len(products) < _MOST_COLUMNS
        ]
    atoms = [ONE, *[x.term for x in goal.term.generators]]
    plain = list(
        islice((prod(x, start=ONE) for x in combinations_with_replacement(atoms, top // 2)), 25)
    )
    roots = [*plain, *[x + y * sign for x, y in combinations(plain, 2) for sign in (-1, 1)]]
    pairs = ((chosen, term, root) for chosen, term in products for root in roots if root != ONE)
    squares = (x for x in pairs if _degree(x[1]) + 2 * _degree(x[2]) <= top)
    columns = [*[(*x, ONE) for x in products], *islice(squares, _MOST_COLUMNS)]
    terms = [term * root * root for _, term, root in columns]
    # For a strict goal, some multiple of it must exceed a positive product.
    margins = [x for x in columns[: 1 + len(rows)] if all(map(is_strict, x[0]))]
    for chosen, margin, _ in margins if is_strict(goal) else [((), ZERO, ONE)]:
        found = (
            combination([*terms, -goal.term], -margin) if margin else combination(terms, goal.term)
        )
        if found and (scale := found.pop(len(terms), None) if margin else 1):
            parts = [(c / scale, columns[j][0], columns[j][2]) for j, c in found.items()]
            return _checked(
                context, goal, [*parts, (1 / Fraction(scale), chosen, ONE)] if margin else parts
            )
    return None


def _degree(term: Term) -> int:
    return max((sum(e for _, e in x) for x in term.numerators), default=0)


def _checked(
    context: Context, goal: Goal, parts: Sequence[tuple[Fraction, _Product, Term]]
) -> Theorem | None:
    """The sum of these multiples of a product times a square."""

    @cache
    def product(factors: _Product) -> Theorem:
        if not factors[1:]:
            return factors[0] if factors else assume(positive(1))
        return multiplied(context, factors[-1], product(factors[:-1]))

    if is_strict(goal) and not any(root == ONE and all(map(is_strict, x)) for _, x, root in parts):
        return None
    theorems = []
    for c, factors, root in parts:
        if root == ONE:
            theorems.append((c, product(factors)))
        elif square := context.axiom(axioms.square, root):
            theorems.append((c, multiplied(context, square, product(factors))))
        else:
            return None
    theorem = telling(weakened(add_inequalities(theorems), goal.relation))
    if len(parts) > _MOST_SHOWN:
        return told_plainly(
            theorem,
            goal,
            ", as the difference is a sum of squares and of products of what is known",
        )
    shown = Products((c, [*[x.term for x in factors], root, root]) for c, factors, root in parts)
    return told_plainly(theorem, goal, ", as the difference is {}", shown)

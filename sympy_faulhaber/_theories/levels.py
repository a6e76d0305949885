"""Inequalities on a root or a logarithm, turned into ones on its argument."""

import math
from fractions import Fraction
from typing import NamedTuple

from sympy import integer_nthroot, multiplicity

from .._algebra.factors import constant, leading, monomials, quotient
from .._kernel import axioms
from .._kernel.facts import Fact, Relation
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term, total
from .._kernel.rules import Theorem, axiom, convert, cut
from .._kernel.terms import as_atom, inv, log, power, sort_of
from .context import Context


class Level(NamedTuple):
    """A term, as sign * (g(x) - y). g is the root of that order, or the logarithm to that base."""

    sign: int
    x: Term
    y: Term
    order: int | None = None
    base: Term = ONE

    def inverse(self, y: Term) -> Term:
        """Where g reaches y."""
        return y**self.order if self.order else power(self.base, y)


def _is_root(atom: Atom) -> bool:
    e = atom.args[1].number if atom.head is Head.POW else None
    return e is not None and e.numerator == 1


def _moves(atom: Atom) -> bool:
    return (atom.head is Head.LOG or _is_root(atom)) and atom.args[0].number is None


def _is_constant(atom: Atom) -> bool:
    return (atom.head is Head.LOG or _is_root(atom)) and (atom.args[0].number or 0) > 0


def level(context: Context, term: Term) -> Level | None:
    """The term in that form, if it has one root, or logarithms to one base."""
    is_special = _moves if any(map(_moves, term.generators)) else _is_constant
    if not any(map(is_special, term.generators)):
        return None
    moving = [(c, x) for c, x in monomials(term) if any(map(is_special, x.generators))]
    c, first = moving[0]
    if is_special is _is_constant and not all(map(_is_root, first.generators)):
        c = Fraction(1, total(c * x for c, x in moving).denominator)
    sign = 1 if c > 0 else -1
    if all(map(_is_root, first.generators)) and len(moving) == 1:
        (order, *others) = {atom.args[1].denominator for atom in first.generators}
        x = math.prod(
            (atom.args[0] ** e for atom, e in leading(first)), start=as_term(abs(c) ** order)
        )
        return None if others else Level(sign, x, (c * first - term) * sign, order)
    inverses = [atom for atom in first.generators if atom.head is Head.INV]
    base = _exponential(inverses[0].args[0] * (1 / abs(c))) if len(inverses) == 1 else None
    if base is None or base.number is None:
        return None
    plain = total(c * x for c, x in monomials(term) if inverses[0] not in x.generators)
    argument = _exponential(context.normal((term - plain) * sign * log(base)))
    return None if argument is None else Level(sign, argument, -plain * sign, base=base)


def _exponential(term: Term) -> Term | None:
    """exp of a whole combination of logarithms."""
    factors = []
    for c, monomial in monomials(term):
        atom = as_atom(monomial)
        if not atom or atom.head is not Head.LOG or c.denominator != 1:
            return None
        factors.append(power(atom.args[0], c))
    return math.prod(factors, start=ONE)


def implication(context: Context, fact: Fact) -> tuple[Fact, Theorem] | None:
    """An inequality on the argument, and the theorem that the fact follows from it."""
    found = level(context, fact.term)
    if found is None:
        return None
    is_strict = fact.relation is Relation.POSITIVE
    low, high = (found.inverse(found.y), found.x)[:: found.sign]
    premise = Fact(fact.relation, high - low)
    if found.order:
        row = axioms.rising_root if is_strict else axioms.ordered_roots
        theorem = axiom(row, low, high, found.order)
    else:
        logs = axiom(axioms.rising_log if is_strict else axioms.ordered_logs, low, high)
        product = axioms.positive_product if is_strict else axioms.nonnegative_product
        theorem = cut(axiom(product, inv(log(found.base)), logs.term), [logs])
    conditions = [context.holds(each) for each in sorted(theorem.hypotheses) if each != premise]
    same = context.simplify(fact.term - theorem.term)
    if not all(conditions) or same.term != fact.term - theorem.term:
        return None
    return premise, convert(cut(theorem, [each for each in conditions if each]), same)


def likely_floors(context: Context, x: Term) -> list[Term]:
    """Integers near which a root or a logarithm may lie: the named ones, and what its form says."""
    found = level(context, x)
    if found is None:
        return []
    near = [*map(context.normal, context.levels), *_by_form(found)]
    centres = [(each - found.y) * found.sign for each in near]
    whole = [each - constant(each) % 1 for each in centres]
    return [each for each in dict.fromkeys(whole) if sort_of(each) is Head.INTEGER]


def _by_form(found: Level) -> list[Term]:
    if (x := found.x.number) is not None and x > 0:
        if found.order:
            return [as_term(int(integer_nthroot(int(x), found.order)[0]))]
        return [as_term(math.floor(_log(x) / _log(found.base.number or Fraction(2))))]
    if not found.order:
        primes = [
            x for x in found.x.generators if x.head is Head.POW and (x.args[0].number or 0) > 1
        ]
        counts = {x: int(multiplicity(x.args[0].height, found.base.height)) for x in primes[:1]}
        powers = dict(leading(found.x))
        return [x.args[1] * Fraction(powers.get(x, 1), j) for x, j in counts.items() if j]
    top, r = leading(found.x), found.order
    c = found.x.numerators[top]
    if (
        c < 0
        or found.x.denominator > 1
        or any(e % r for _, e in top)
        or not integer_nthroot(c, r)[1]
    ):
        return []
    root = Term({tuple((atom, e // r) for atom, e in top): int(integer_nthroot(c, r)[0])})
    return [root + quotient(found.x - root**r, root ** (r - 1) * r)]


def _log(x: Fraction) -> float:
    return math.log(x.numerator) - math.log(x.denominator)

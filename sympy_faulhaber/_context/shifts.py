"""Relate the atoms of one term whose arguments differ by a shift or a scale.

The normal form takes each atom alone. Here Z(p, n + 2) is written by Z(p, n) because both occur.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from fractions import Fraction

from .._algebra.factors import closed_atoms, constant, linear, primitive, quotient
from .._kernel import axioms
from .._kernel.axioms import Axiom
from .._kernel.polynomials import Atom, Head, Term
from .._kernel.rules import substitute
from .._kernel.terms import instance, sort_of, variable
from .._theories import gamma, sums
from .._theories.context import Context
from .._theories.floors import integer_part
from .._theories.table import THEORIES
from .._theories.theory import FARTHEST_SHIFT, Rewrites, Shifted, Theory

_FARTHEST_BINOMIAL = 12
_SHIFTED = {head: x.shifts for head, x in THEORIES.items() if x.shifts}


def _families(atoms: Iterable[Atom], key: Callable[[Atom], Hashable]) -> list[list[Atom]]:
    groups = defaultdict(list)
    for atom in atoms:
        groups[key(atom)].append(atom)
    return [group for group in groups.values() if len(group) > 1]


def _offset(x: Term) -> int:
    return math.floor(constant(x))


def _by_last_argument(term: Term, head: Head) -> Iterator[Shifted]:
    def key(atom: Atom) -> Hashable:
        return atom.args[:-1], atom.args[-1] - _offset(atom.args[-1])

    for family in _families(closed_atoms(term, head), key):
        lowest = min(_offset(atom.args[-1]) for atom in family)
        yield sorted((_offset(atom.args[-1]) - lowest, atom) for atom in family)


def shifts(term: Term) -> Rewrites:
    """Rewrites that bring shifted atoms together. They need no condition."""
    heads = [atom.head for atom in term.atoms if not atom.reach]
    heads = [head for head in heads if head in _SHIFTED or head is Head.SUM]
    if len(set(heads)) == len(heads):
        return {}
    found = _limits(term)
    for head, together in _SHIFTED.items():
        for family in _by_last_argument(term, head) if head in heads else ():
            found |= together(family)
    return found


def _limits(term: Term) -> Rewrites:
    def key(atom: Atom) -> Hashable:
        return atom.args[0], *[end - constant(end) for end in atom.args[1:]]

    found = {}
    for family in _families(closed_atoms(term, Head.SUM), key):
        first = max(_offset(atom.args[1]) for atom in family)
        last = min(_offset(atom.args[2]) for atom in family)
        for atom in family:
            lower, upper = first - _offset(atom.args[1]), last - _offset(atom.args[2])
            if 0 < lower - upper <= FARTHEST_SHIFT:
                found[atom] = sums.moved(atom, lower, upper)
    return found


def contiguous(context: Context, term: Term) -> dict[Atom, Axiom]:
    """Binomial coefficients that a step down brings nearer to others, each with its step.

    That needs no case for the upper index, as the way by factorials would. It divides by the
    lower one.
    """

    def key(atom: Atom) -> Hashable:
        return tuple(x - _offset(x) for x in atom.args)

    found: dict[Atom, Axiom] = {}
    atoms = [x for x in closed_atoms(term, Head.BINOMIAL) if sort_of(x.args[1]) is Head.INTEGER]
    for family in _families(atoms, key):
        places = {x: (_offset(x.args[0]), _offset(x.args[0]) - _offset(x.args[1])) for x in family}
        lowest, widest = min(i for i, _ in places.values()), max(d for _, d in places.values())
        distances = {x: i - lowest + widest - d for x, (i, d) in places.items()}
        farthest = max(distances.values())
        if farthest <= _FARTHEST_BINOMIAL and not all(gamma.by_gamma(context, x) for x in family):
            for x in (x for x in family if distances[x] == farthest):
                is_high = places[x][0] > lowest
                found[x] = axioms.absorption if is_high else axioms.last_factor_of_binomial
    return found


def common_indices(term: Term, least: int = 2) -> Rewrites:
    """Among that many sums, give each that depends on one linear form the simplest such form."""
    totals, found = closed_atoms(term, Head.SUM), {}
    for atom in totals if len({each.args[0] for each in totals}) >= least else ():
        k = variable(Head.INTEGER)
        (index,) = k.generators
        summand = instance(atom.args[0], k)
        forms = {arg for each in summand.generators for arg in each.args if index in arg.atoms}
        parts = linear(forms.pop(), index) if len(forms) == 1 else None
        if parts is None or any(each.head is Head.SUM for each in summand.generators):
            continue
        sign = 1 if primitive(parts[0])[0] > 0 else -1
        offset = integer_part(quotient(parts[1], parts[0] * sign))
        if offset or sign < 0:
            found[atom] = sums.reindexed(atom, sign, offset)
    return found


def expansions(context: Context, term: Term) -> Rewrites:
    """Rewrites that make a term longer, for when nothing shorter has settled it."""
    present = [(x, closed_atoms(term, head)) for head, x in THEORIES.items() if x.expansions]
    for rank in range(max(len(theory.expansions) for theory, _ in present)):
        for theory, atoms in present:
            rules = theory.expansions[rank : rank + 1]
            if found := {x: step for rule in rules for x in atoms if (step := rule(context, x))}:
                return found
    return next(filter(None, (_scales(atoms, theory) for theory, atoms in present[::-1])), {})


def written_out(context: Context, term: Term) -> Term:
    """The normal form, with all its expansions made."""
    while rewrites := expansions(context, term := context.normal(term)):
        term -= substitute(term, rewrites).term
    return term


def last_factors(context: Context, term: Term) -> Rewrites:
    """Shorten the longest of the products that differ by a few factors."""
    for *_, (distance, longest) in _by_last_argument(term, Head.PRODUCT):
        if distance <= gamma.FARTHEST_FACTORIAL and (
            step := context.axiom(axioms.last_factor, *longest.args)
        ):
            return {longest: step}
    return {}


def _scale(x: Term) -> tuple[Fraction, Term]:
    return primitive(x - constant(x))


def _common_unit(scales: Iterable[Fraction]) -> Fraction:
    numerators, denominators = zip(*[(x.numerator, x.denominator) for x in scales])
    return Fraction(math.gcd(*numerators), math.lcm(*denominators))


def _scales(atoms: list[Atom], theory: Theory) -> Rewrites:
    """Bring f(m x) and f(x) together, by the multiplication theorem."""

    def key(atom: Atom) -> Hashable:
        scale, direction = _scale(atom.args[-1])
        return atom.args[:-1], direction, scale > 0

    found, rule = {}, theory.multiplication
    for family in _families([x for x in atoms if x.args[-1].generators], key):
        unit = _common_unit(_scale(atom.args[-1])[0] for atom in family)
        for atom in family:
            m = int(abs(_scale(atom.args[-1])[0]) / unit)
            if rule and (step := rule(atom, m)):
                found[atom] = step
    return found

"""Relate the atoms of one term whose arguments differ by a shift or a scale.

The normal form takes each atom alone. Here Z(p, n + 2) is written by Z(p, n) because both occur.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from fractions import Fraction

from .._kernel import axioms
from .._kernel.axioms import Axiom
from .._kernel.polynomials import Atom, Head, Term
from .._kernel.rules import Theorem, axiom
from .._kernel.terms import as_integer, instance, sort_of, variable
from .._limits import require
from . import gamma, hurwitz, powers, sums
from .context import Context
from .equations import backwards
from .factors import closed_atoms, constant, linear, primitive, quotient
from .floors import integer_part

Rewrites = dict[Atom, Theorem]
_FARTHEST_FACTORIAL = 100
_FARTHEST_BINOMIAL = 12
_SHIFTED = {Head.SUM, Head.HURWITZ, Head.RGAMMA, Head.LOG_GAMMA, Head.FIBONACCI}


def _families(atoms: Iterable[Atom], key: Callable[[Atom], Hashable]) -> list[list[Atom]]:
    groups = defaultdict(list)
    for atom in atoms:
        groups[key(atom)].append(atom)
    return [group for group in groups.values() if len(group) > 1]


def _offset(x: Term) -> int:
    return math.floor(constant(x))


def _by_last_argument(term: Term, head: Head) -> Iterator[list[tuple[int, Atom]]]:
    """Atoms whose last arguments differ by integers, each with its distance from the lowest."""

    def key(atom: Atom) -> Hashable:
        return atom.args[:-1], atom.args[-1] - _offset(atom.args[-1])

    for family in _families(closed_atoms(term, head), key):
        lowest = min(_offset(atom.args[-1]) for atom in family)
        yield sorted((_offset(atom.args[-1]) - lowest, atom) for atom in family)


def shifts(term: Term) -> Rewrites:
    """Rewrites that bring shifted atoms together. They need no condition."""
    heads = [atom.head for atom in term.atoms if atom.head in _SHIFTED and not atom.reach]
    if len(set(heads)) == len(heads):
        return {}
    found = _limits(term)
    for family in _by_last_argument(term, Head.HURWITZ):
        anchor = 0
        for distance, atom in family[1:]:
            if distance - anchor > hurwitz.FARTHEST_SHIFT:
                anchor = distance
            else:
                found[atom] = hurwitz.shift(atom, distance - anchor)
    for (_, lowest), (distance, _), *_ in _by_last_argument(term, Head.RGAMMA):
        if distance <= _FARTHEST_FACTORIAL:
            found[lowest] = axiom(axioms.gamma_recurrence, *lowest.args)
    for *_, (distance, highest) in _by_last_argument(term, Head.LOG_GAMMA):
        if distance <= _FARTHEST_FACTORIAL:
            found[highest] = axiom(axioms.log_gamma_recurrence, highest.args[0] - 1)
    for *_, (distance, highest) in _by_last_argument(term, Head.FIBONACCI):
        if 1 < distance <= hurwitz.FARTHEST_SHIFT:
            found[highest] = axiom(axioms.next_fibonacci, *highest.args)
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
            if 0 < lower - upper <= hurwitz.FARTHEST_SHIFT:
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


def common_indices(term: Term) -> Rewrites:
    """Among different sums, give each that depends on one linear form the simplest such form."""
    totals, found = closed_atoms(term, Head.SUM), {}
    for atom in totals if len({each.args[0] for each in totals}) > 1 else ():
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
    for head, rule in _EXPANSIONS:
        atoms = closed_atoms(term, head)
        if found := {x: step for x in atoms if (step := rule(context, x))}:
            return found
    return _scales(term, Head.HURWITZ) or _scales(term, Head.RGAMMA)


def last_factors(context: Context, term: Term) -> Rewrites:
    """Shorten the longest of the products that differ by a few factors."""
    for *_, (distance, longest) in _by_last_argument(term, Head.PRODUCT):
        if distance <= _FARTHEST_FACTORIAL and (
            step := context.axiom(axioms.last_factor, *longest.args)
        ):
            return {longest: step}
    return {}


def _scale(x: Term) -> tuple[Fraction, Term]:
    return primitive(x - constant(x))


def _common_unit(scales: Iterable[Fraction]) -> Fraction:
    numerators, denominators = zip(*[(x.numerator, x.denominator) for x in scales])
    return Fraction(math.gcd(*numerators), math.lcm(*denominators))


def _scales(term: Term, head: Head) -> Rewrites:
    """Bring f(m x) and f(x) together, by the multiplication theorem."""

    def key(atom: Atom) -> Hashable:
        scale, direction = _scale(atom.args[-1])
        return atom.args[:-1], direction, scale > 0

    found = {}
    for family in _families([x for x in closed_atoms(term, head) if x.args[-1].generators], key):
        unit = _common_unit(_scale(atom.args[-1])[0] for atom in family)
        for atom in family:
            m = int(abs(_scale(atom.args[-1])[0]) / unit)
            if head is Head.HURWITZ and 1 < m <= hurwitz.MOST_CLASSES:
                found[atom] = hurwitz.multiplication(atom, m)
            elif head is Head.RGAMMA and m % 2 == 0:
                found[atom] = axiom(axioms.gamma_duplication, atom.args[0] * Fraction(1, 2))
    return found


def _fibonacci(context: Context, atom: Atom) -> Theorem | None:
    n = as_integer(atom.args[0])
    if n is None or abs(n) > hurwitz.FARTHEST_SHIFT:
        return None
    if n in (0, 1):
        return axiom(axioms.first_fibonacci, n)
    step = axiom(axioms.next_fibonacci, n if n > 0 else n + 2)
    return step if n > 0 else backwards(step)


def _natural_power(context: Context, atom: Atom) -> Theorem | None:
    n = as_integer(atom.args[1])
    if n is None:
        return None
    require("exponent", n, "the exponent")
    return axiom(axioms.natural_power, *atom.args)


def _term_by_term(context: Context, atom: Atom) -> Theorem | None:
    count = as_integer(sums.length(atom))
    if count is None:
        return None
    require("terms", abs(count), "the number of terms")
    return sums.moved(atom, 0, -count)


_EXPANSIONS: tuple[tuple[Head, Callable[[Context, Atom], Theorem | None]], ...] = (
    (Head.BINOMIAL, gamma.by_gamma),
    (Head.FIBONACCI, _fibonacci),
    (Head.RGAMMA, gamma.at_a_half_integer),
    (Head.SUM, _term_by_term),
    (Head.HURWITZ, hurwitz.as_polynomial),
    (Head.POW, _natural_power),
    (Head.HURWITZ, hurwitz.at_a_number),
    (Head.POW, powers.by_radicals),
)

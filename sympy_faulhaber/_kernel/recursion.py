"""New functions: sequences that equations define, and the hypothesis of a strong induction.

A sequence is 0 where an argument is not of its sort, and below its first values, where no equation
applies. In its equations each value of its own system is guarded, and counts as 0 unless it comes
earlier. So it exists whatever the equations say. It is the one that they define if none of its
``flaws`` occurs, and a `Statement` demands proof of that.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from math import lcm, prod
from typing import NamedTuple
from weakref import WeakValueDictionary

from .arguments import Rejected, check_of
from .facts import Fact, indicator, integer, nonnegative, real, zero
from .polynomials import BINDERS, IFS, SORTS, ZERO, Atom, Head, Sealed, Term, by_powers, total
from .terms import (
    apply,
    as_atom,
    as_integer,
    coefficients,
    floor,
    if_nonnegative,
    if_zero,
    inv,
    real_part,
    replace,
    sort_of,
)

_LONGEST_PERIOD = 60
_numbers = count()


class Equation(NamedTuple):
    """That a term is 0 wherever its gaps are. It is solved for the unknown's value at ``place``.

    That is a numeral for a first value, and else c n + d in the index n of the system.
    """

    place: Term
    term: Term
    gaps: tuple[Term, ...] = ()


class Member(NamedTuple):
    """The unknown function of that number, with first values from ``low`` to before ``start``."""

    number: int
    low: int
    start: int
    equations: tuple[Equation, ...]
    label: object = None


class IllDefined(Exception):
    """The arguments are a member's label, an index and the cause."""


class Definition(Sealed):
    """At arguments of the sorts of its ``variables``, the function of that name is its ``body``."""

    name: int
    variables: tuple[Term, ...]
    body: Term
    flaws: tuple[tuple[Term, str], ...]
    gaps: tuple[Term, ...]
    member: Member
    system: tuple[int, ...]

    def __init__(self) -> None:
        raise Rejected("only `define` can make a definition")

    def __call__(self, *args: Term) -> tuple[Term, ...]:
        """Its value and its gaps, as in `definitions.py`."""
        outside = [x.term for x in self.conditions(args)]
        outside.append(if_nonnegative(args[0] - self.member.low, 0, 1))
        own = [self.at(x, args) for x in self.gaps]
        return apply(Head.DEFINED, *args, name=self.name), *outside, *own

    def conditions(self, args: Sequence[Term]) -> list[Fact]:
        """That each argument is of its sort."""
        return of_their_sorts(dict(zip([x.generators[0] for x in self.variables], args)))

    def at(self, term: Term, args: Sequence[Term]) -> Term:
        """A term in its variables, at these arguments."""
        pairs = zip(self.variables, args, strict=True)
        return replace(term, {x.generators[0]: value for x, value in pairs})


DEFINED: WeakValueDictionary[int, Definition] = WeakValueDictionary()
"""By their names, for as long as somebody holds them."""


def of_their_sorts(values: Mapping[Atom, Term]) -> list[Fact]:
    """That these values are of the sorts of their variables."""
    kinds = {Head.INTEGER: integer, Head.REAL: real}
    return [kinds[x.head](y) for x, y in values.items() if sort_of(y) > x.head]


def _new_name(sort: Head, terms: Iterable[Term]) -> int:
    """One that is above all those in these terms, so that no two functions rest on each other."""
    name = 3 * next(_numbers) + SORTS.index(sort)
    if any(x.head is Head.DEFINED and x.name // 3 >= name // 3 for y in terms for x in y.atoms):
        raise Rejected("expected only functions that exist already")
    return name


def define(
    variables: Sequence[Term], members: Sequence[Member], is_real: bool = False
) -> list[Definition]:
    """One system, in an index and further arguments. At one index, earlier members come first.

    If it ``is_real``, a value that is not counts as a flaw.
    """
    variables = check_of(Sequence[Term])(variables)
    atoms = [as_atom(x) for x in variables]
    heads = [x and x.head for x in atoms]
    if heads[:1] != [Head.INTEGER] or not {*heads} <= {*SORTS} or len({*atoms}) < len(atoms):
        raise Rejected("expected distinct variables, of which the first is an integer")
    members = check_of(Sequence[Member])(members)
    lows = check_of(Sequence[int])([x.low for x in members])
    raw = [by_cases(variables, member) for member in members]
    if any(x.head in SORTS and x not in atoms for body, _ in raw for x in body.atoms):
        raise Rejected("expected no other variable than the arguments")
    for sort in SORTS:
        names = [_new_name(sort, [body for body, _ in raw]) for _ in members]
        calls = {x.number: (rank, names[rank], lows[rank]) for rank, x in enumerate(members)}
        guards = [_Guard(variables[0], rank, calls) for rank in range(len(members))]
        bodies = [guard.value(body) for guard, (body, _) in zip(guards, raw)]
        kept = [real_part(x) if is_real else x for x in bodies]
        if all(sort_of(x) <= sort for x in kept):
            break
    used = [x for body, _ in raw for x in body.atoms if x.head is Head.UNKNOWN and x.name in calls]
    moving = {atoms[0], *[x for y in used for x, z in zip(atoms, y.args) if as_atom(z) != x]}
    made = [object.__new__(Definition) for _ in members]
    for i, (each, guard, (body, gaps)) in enumerate(zip(made, guards, raw)):
        fixed = [x for x, _ in gaps if moving.isdisjoint(x.atoms) and not guard.has_calls(x)]
        flaws = [(guard.strays(body), "it needs a value that does not come before it")]
        flaws += [(guard.value(x), cause) for x, cause in gaps if x not in fixed]
        flaws.append((bodies[i] - kept[i], "it is not real"))
        vars(each).update(name=names[i], variables=variables, body=kept[i], member=members[i])
        vars(each).update(flaws=tuple(x for x in flaws if x[0]), gaps=tuple(filter(None, fixed)))
        vars(each).update(system=tuple(names))
        DEFINED[each.name] = each
    return made


def by_cases(variables: Sequence[Term], member: Member) -> tuple[Term, list[tuple[Term, str]]]:
    """Its value and its gaps at the index n, if each index has just one equation.

    The test for the recurrence comes first, so that its use needs none for the first values.
    """
    n, body, found, lines = variables[0], ZERO, [], []
    for place, term, gaps in sorted(member.equations, key=lambda x: bool(x.place.generators)):
        d, c, *higher = [*map(as_integer, coefficients(place, n.generators[0]) or [n]), 0]
        if d is None or c is None or not 0 <= c <= _LONGEST_PERIOD or higher[1:]:
            raise IllDefined(member.label, place, "its index is no c*n + d with 0 < c <= 60")
        target = Atom(Head.UNKNOWN, (place, *variables[1:]), member.number)
        parts = by_powers(check_of(Term)(term), target)
        if max(parts, default=0) != 1:
            raise IllDefined(member.label, place, "its equation does not give one value for it")
        j = floor((n - d) * inv(c)) if c else n
        tests = [nonnegative(n - member.start)] * bool(c) + [zero(n - d - c * j)]
        rest = -parts.get(0, ZERO) * inv(parts[1])
        body = _if_all(tests, replace(rest, {n.generators[0]: j}), body)
        for gap in (if_zero(parts[1], 1, 0), *gaps):
            is_fixed = n.generators[0] not in gap.atoms and all(
                x.head is not Head.UNKNOWN for x in gap.atoms
            )
            there = (
                gap
                if is_fixed and gap.generators
                else _if_all(tests, replace(gap, {n.generators[0]: j}), ZERO)
            )
            found.append((there, "its equation has no value there, as at a division by 0"))
        lines.append((c, d))
    period = lcm(*[c or 1 for c, _ in lines])
    firsts = [d for c, d in lines if not c]
    for i in sorted({*firsts, *range(member.low, member.start + min(period, 10_000))}):
        fitting = firsts.count(i) + sum(
            c and i >= member.start and (i - d) % c == 0 for c, d in lines
        )
        if fitting != 1 or (period > 10_000 and i >= member.start):
            cause = "it has more than one equation" if fitting else "it has no equation"
            raise IllDefined(member.label, ZERO + i, cause)
    return body, found


def _if_all(tests: Sequence[Fact], then: Term, otherwise: Term) -> Term:
    for relation, x in reversed(tests):
        then = (if_zero if relation == "=" else if_nonnegative)(x, then, otherwise)
    return then


class _Guard(NamedTuple):
    """For one member at the index n: the rank, new name and lowest index of each unknown."""

    n: Term
    rank: int
    calls: Mapping[int, tuple[int, int, int]]

    def has_calls(self, term: Term) -> bool:
        return any(x.head is Head.UNKNOWN and x.name in self.calls for x in term.atoms)

    def value(self, term: Term) -> Term:
        images = {x: self._image(x) if self.has_calls(x.term) else x.term for x in term.generators}
        parts = [
            prod((images[x] ** e for x, e in y), start=ZERO + c) for y, c in term.numerators.items()
        ]
        return total(parts) * inv(term.denominator)

    def _is_earlier(self, call: Atom, index: Term) -> Fact:
        return nonnegative(self.n - index - int(self.calls[call.name][0] >= self.rank))

    def _image(self, atom: Atom) -> Term:
        args = [self.value(x) for x in atom.args]
        if atom.head is not Head.UNKNOWN or atom.name not in self.calls:
            return apply(atom.head, *args, name=atom.name)
        call = apply(Head.DEFINED, *args, name=self.calls[atom.name][1])
        return _if_all([self._is_earlier(atom, args[0])], call, ZERO)

    def strays(self, term: Term, known: Term = ZERO) -> Term:
        """How many of the values that a term needs are too late or too low, or more.

        The count holds where ``known``, a term with no index of a sum, is nonnegative.
        """
        found = []
        for atom in (x for x in term.generators if self.has_calls(x.term)):
            first, *others = map(self.value, atom.args)
            is_bound = atom.head is Head.IF_NONNEGATIVE and not (known or first.reach)
            there = first if is_bound else known
            inner = [self.strays(x, there if i == 1 else known) for i, x in enumerate(atom.args)]
            if atom.head in IFS:
                inner = [inner[0], apply(atom.head, first, *inner[1:])]
            elif atom.head in BINDERS:
                inner[0] = apply(Head.SOME, inner[0], *others) if others[1:] else ZERO + 1
            elif atom.head is Head.UNKNOWN and atom.name in self.calls:
                tests, height = [self._is_earlier(atom, first)], first - self.calls[atom.name][2]
                tests += [] if nonnegative(height - known).truth else [nonnegative(height)]
                inner.append(1 - indicator(integer(first), *tests))
            found += inner
        return total(found)


class Descent(Sealed):
    """A claim that is to be proved, under its premises, by strong induction on an integer measure.

    The ``hypothesis`` says that it holds for all values of all variables that meet the premises,
    and at which the measure is smaller but not negative.
    """

    claim: Fact
    premises: tuple[Fact, ...]
    measure: Term
    hypothesis: Fact

    def __init__(self, claim: Fact, premises: Sequence[Fact], measure: Term) -> None:
        claim, *facts = check_of(Sequence[Fact])([claim, *premises])
        if vars(self) or sort_of(measure := check_of(Term)(measure)) is not Head.INTEGER:
            raise Rejected("expected an integer measure")
        name = _new_name(Head.INTEGER, [measure, claim.term, *[x.term for x in facts]])
        vars(self).update(claim=claim, premises=tuple(facts), measure=measure)
        vars(self).update(hypothesis=zero(apply(Head.DEFINED, measure, name=name)))

"""Parametrised telescoping: multipliers for which a combination of terms is a difference.

With one term this is Gosper's algorithm (A = B, chapter 5), with the bound on denominators of
S. Abramov, *Rational solutions of linear difference equations*, 1989. Harmonic numbers come in as
in M. Karr, *Summation in finite terms*, 1981, here by one linear system for all their monomials.
"""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations_with_replacement, product
from math import prod
from typing import NamedTuple

from .._algebra import ratios
from .._algebra.equations import at
from .._algebra.factors import constant, exact_quotient, slope
from .._algebra.ratios import Ratio, common_factor, shift_classes
from .._kernel.budget import spend
from .._kernel.polynomials import ONE, ZERO, Atom, Head, Term, as_term, by_powers
from .._kernel.terms import as_integer, fibonacci, hurwitz
from .forms import Foreign, Form, Reader, shift_quotient
from .linear_systems import dependence

HIGHEST_DEGREE = 60
_MOST_MONOMIALS = 60


class Telescoper(NamedTuple):
    """In each family, the sum of multiplier times term is G(k + 1) - G(k) for its certificate G."""

    multipliers: list[Term]
    certificates: list[Form]

    def for_last_term(self) -> tuple[list[Term], Form]:
        """For one family: its last term is these multiples of the others, plus the difference."""
        *others, own = self.multipliers
        scale = Ratio(own) ** -1
        weights = [(Ratio(-c) * scale).cancelled().term for c in others]
        return weights, {key: r * scale for key, r in self.certificates[0].items()}


class _Unknown(NamedTuple):
    """One term k^power factor h m of a certificate."""

    family: int
    key: tuple[Term, Term]
    power: int
    factor: Ratio


def relation(
    families: Sequence[Sequence[Form]], k: Atom, *, thorough: bool = False
) -> Telescoper | None:
    """One set of multipliers for all the families, of which the last is not 0.

    A ``thorough`` search allows the poles of every product of harmonic numbers. It finds more, but
    in a definite sum such poles tend to lie at the end of the range.
    """
    unknowns: list[_Unknown] = []
    columns: list[dict[Hashable, Term]] = []
    given: list[dict[Hashable, Term]] = [{} for _ in families[0]]
    for number, forms in enumerate(families):
        for h in {h: None for form in forms for h, _ in form}:
            parts = [{m: r for (each, m), r in form.items() if each == h} for form in forms]
            factor, monomials, top = _ansatz(h, parts, k, thorough)
            later = (shift_quotient(h, k) * factor.shifted(k, 1), factor)
            shifted = {
                m: Reader([k]).read(at(m, k, as_term(k) + 1), is_form=True) for m in monomials
            }
            moved = {m: {n: r * later[0] for (_, n), r in shifted[m].items()} for m in monomials}
            every = [factor, *[r for each in (*parts, *moved.values()) for r in each.values()]]
            scale = common_factor(every) ** -1
            for column, part in zip(given, parts):
                column |= _entries(
                    (number, h), {m: (r * scale).numerator for m, r in part.items()}, k
                )
            for m in monomials:
                spend(20)
                after = {n: -(r * scale).numerator for n, r in moved[m].items()}
                before = (factor * scale).numerator
                for i in range(top + 1):
                    unknowns.append(_Unknown(number, (h, m), i, factor))
                    columns.append(
                        _entries((number, h), after | {m: after.get(m, ZERO) + before}, k)
                    )
                    after, before = (
                        {n: x * (as_term(k) + 1) for n, x in after.items()},
                        before * as_term(k),
                    )
    solution = dependence([*columns, *given])
    if solution is None:
        return None
    certificates: list[Form] = [{} for _ in families]
    for unknown, c in zip(unknowns, solution):
        form = certificates[unknown.family]
        if c:
            rest = form[unknown.key].rest if unknown.key in form else ZERO
            form[unknown.key] = Ratio(rest + c * as_term(k) ** unknown.power, unknown.factor.powers)
    cancelled = [{key: r.cancelled() for key, r in form.items()} for form in certificates]
    return Telescoper(solution[len(unknowns) :], cancelled)


def _entries(tag: Hashable, polynomials: dict[Term, Term], k: Atom) -> dict[Hashable, Term]:
    return {(tag, m, i): c for m, x in polynomials.items() for i, c in by_powers(x, k).items()}


def _ansatz(
    h: Term, parts: Sequence[dict[Term, Ratio]], k: Atom, thorough: bool
) -> tuple[Ratio, list[Term], int]:
    """The known factor of a certificate, its monomials in sequences, and its degree."""
    step = shift_quotient(h, k)
    coefficients = [(m, r) for part in parts for m, r in part.items()]
    poles = Counter(common_factor(r for _, r in coefficients).poles)
    monomials = _monomials(coefficients, step.powers == {} and step.rest == ONE, k)
    for m in monomials if thorough else dict(coefficients):
        for r in Reader([k]).read(at(m, k, as_term(k) + 1), is_form=True).values():
            poles |= Counter(r.poles)
    above = Counter({x: e for x, e in step.powers.items() if e > 0}) + poles
    factor = _universal_denominator(above, Counter(step.poles) + poles, k)
    for x, e in step.poles.items():  # Gosper's factor b(k - 1)
        before = at(x, k, as_term(k) - 1)
        if k in x.generators and x not in above and factor.powers.keys().isdisjoint((x, before)):
            factor *= Ratio(1, {before: e})
    growth = max(r.degree(k) for _, r in coefficients) - max(step.degree(k), 0) + 1
    top = max(growth, _cancelling_degree(step, k), 0) - factor.degree(k)
    if top > HIGHEST_DEGREE:
        raise Foreign
    return factor, monomials, top


def _universal_denominator(above: Counter[Term], below: Counter[Term], k: Atom) -> Ratio:
    """For a(k) y(k + 1) - b(k) y(k) = c(k): poles of y run from a zero of b to one of a(k - 1)."""
    powers = {}
    for base, places in shift_classes(above | below, k):
        members = {i: at(base, k, as_term(k) + i) for i in places}
        for i in range(min(places), max(places)):
            starts = sum(below[x] for j, x in members.items() if j <= i)
            stops = sum(above[x] for j, x in members.items() if j > i)
            if min(starts, stops):
                powers[at(base, k, as_term(k) + i)] = -min(starts, stops)
            if len(powers) > HIGHEST_DEGREE:
                raise Foreign
    return Ratio(1, powers)


def _cancelling_degree(step: Ratio, k: Atom) -> int:
    """The degree of a rational y for which step(k) y(k + 1) - y(k) loses two degrees, if any."""
    a, b = by_powers(step.numerator, k), by_powers(ratios.product(step.poles), k)
    d = max(a)
    if d != max(b) or a[d] != b[d]:
        return 0
    gap = b.get(d - 1, ZERO) - a.get(d - 1, ZERO)
    return as_integer(exact_quotient(gap, a[d]) or ZERO) or 0


def _weight(monomial: Term) -> int:
    (factors,) = monomial.numerators
    return sum(-e * (as_integer(x.args[0]) or 0) for x, e in factors if x.head is Head.HURWITZ)


def _monomials(coefficients: Sequence[tuple[Term, Ratio]], is_plain: bool, k: Atom) -> list[Term]:
    """Those that divide a given one; and with no hypergeometric factor, all up to its weight."""
    found = {each: None for m, _ in coefficients for each in _divisors(m)}
    given = sorted({x for m, _ in coefficients for x in m.generators if x.head is Head.HURWITZ})
    if is_plain and given:
        top = max(_weight(m) + max(r.poles.values(), default=0) for m, r in coefficients)
        linear = [x * (1 / c) for _, r in coefficients for x in r.poles if (c := slope(x, k))]
        places = [x - constant(x) + 1 - -constant(x) % 1 for x in linear]
        places = list(dict.fromkeys([*[x.args[1] for x in given], *places]))
        atoms = [hurwitz(-r, x) for r in range(1, top + 1) for x in places]
        most = 1 + max(sum(e for _, e in next(iter(m.numerators))) for m, _ in coefficients)
        for count in range(1, most + 1):
            for chosen in combinations_with_replacement(atoms, count):
                spend(20)
                if _weight(m := prod(chosen, start=ONE)) <= top:
                    found[m] = None
    if len(found) > _MOST_MONOMIALS:
        raise Foreign
    return sorted(found, key=lambda m: (_weight(m), m))


def _divisors(monomial: Term) -> Iterator[Term]:
    """A harmonic number may drop out, and either Fibonacci number of a pair may stand for one."""
    choices = []
    for atom, e in next(iter(monomial.numerators)):
        x = atom.args[-1] - constant(atom.args[-1])
        pair = (
            (ONE, as_term(atom)) if atom.head is Head.HURWITZ else (fibonacci(x), fibonacci(x + 1))
        )
        choices.append([pair[0] ** j * pair[1] ** (e - j) for j in range(e + 1)])
    return (prod(chosen, start=ONE) for chosen in product(*choices))

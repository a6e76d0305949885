"""Write a rational multiple of a hypergeometric term with as few denominators as possible.

A certificate such as C(n, k) k/(n + 1 - k) has a pole just where the range ends, and C(n, k - 1)
has none (J. Harrison, *Formal proofs of hypergeometric sums*, 2015).
"""

from collections.abc import Iterator, Mapping
from itertools import combinations
from math import prod

from .._kernel.polynomials import ONE, Atom, Head, Term, as_term, total
from .._kernel.terms import as_atom, binomial, inv, power, rgamma
from .forms import Form, factors_of, sequence_term, similarity
from .ratios import Ratio

_STEPS = [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1)]
_CENTRAL_STEPS = [(2, 1), (-2, -1)]


def absorbed(ratio: Ratio, h: Term, k: Atom | None = None) -> tuple[Ratio, Term]:
    """Shift one function at a time, while that helps. Poles in k count most."""

    def cost(pair: tuple[Ratio, Term]) -> tuple[int, int, int]:
        poles = pair[0].poles
        in_index = sum(e for x, e in poles.items() if k in x.generators)
        return in_index, sum(poles.values()), sum(map(abs, pair[0].powers.values()))

    best = ratio.factored(), h
    while True:
        better = min(_neighbours(*best), key=cost, default=best)
        if cost(better) >= cost(best):
            return best
        best = better


def _neighbours(ratio: Ratio, h: Term) -> Iterator[tuple[Ratio, Term]]:
    for atom, e in factors_of(h) if ratio.powers else ():
        for other in _shifted(atom):
            found = similarity(as_term(atom), other) if as_atom(other) else None
            for copies in {e, 1 if e > 0 else -1} if found else ():
                exponents = {as_term(x): d for x, d in factors_of(h)}
                exponents[as_term(atom)] -= copies
                exponents[other] = exponents.get(other, 0) + copies
                yield ratio * (found or Ratio(1)) ** copies, _product(exponents)


def _shifted(atom: Atom) -> list[Term]:
    if atom.head is Head.RGAMMA:
        return [rgamma(atom.args[0] + j) for j in (1, -1)]
    if atom.head is Head.BINOMIAL:
        x, k = atom.args
        steps = _STEPS if (x - 2 * k).generators else _CENTRAL_STEPS
        return [binomial(x + i, k + j) for i, j in steps]
    x, e = atom.args
    return [power(x, e + j) for j in (1, -1)] if x.generators else []


def with_binomials(ratio: Ratio, h: Term) -> tuple[Ratio, Term]:
    """Write a!/(b! (a - b)!) as a binomial coefficient, wherever that occurs."""
    exponents = {as_term(atom): e for atom, e in factors_of(h)}
    gammas = [(atom.args[0], e) for atom, e in factors_of(h) if atom.head is Head.RGAMMA]
    below = [x for x, e in gammas for _ in range(e)]
    for top in (x for x, e in gammas if e < 0):
        for b, c in combinations(below, 2):
            new = binomial(top - 1, min(b, c, key=lambda x: len(x.numerators)) - 1)
            if found := similarity(inv(rgamma(top)) * rgamma(b) * rgamma(c), new):
                for x, e in ((rgamma(top), 1), (rgamma(b), -1), (rgamma(c), -1), (new, 1)):
                    exponents[x] = exponents.get(x, 0) + e
                return with_binomials(ratio * found, _product(exponents))
    return ratio, h


def _product(exponents: Mapping[Term, int]) -> Term:
    return prod((x**e if e > 0 else inv(x) ** -e for x, e in exponents.items()), start=ONE)


def term_of(form: Form, k: Atom | None = None) -> Term:
    """The term for a form."""
    parts = ((*absorbed(ratio, h, k), m) for (h, m), ratio in form.items())
    return total(ratio.term * h * sequence_term(m) for ratio, h, m in parts)

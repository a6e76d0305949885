"""Write a rational multiple of a hypergeometric term with as few denominators as possible.

A certificate such as C(n, k) k/(n + 1 - k) has a pole just where the range ends, and C(n, k - 1)
has none (J. Harrison, *Formal proofs of hypergeometric sums*, 2015).
"""

from collections.abc import Iterator
from math import prod

from .._kernel.polynomials import ONE, Atom, Head, Term, as_term, total
from .._kernel.terms import as_atom, binomial, inv, rgamma
from .forms import Form, factors_of, sequence_term, similarity
from .ratios import Ratio

_STEPS = [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1), (2, 1), (-2, -1)]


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
                new = prod(
                    (x**d if d > 0 else inv(x) ** -d for x, d in exponents.items()), start=ONE
                )
                yield ratio * (found or Ratio(1)) ** copies, new


def _shifted(atom: Atom) -> list[Term]:
    if atom.head is Head.RGAMMA:
        return [rgamma(atom.args[0] + j) for j in (1, -1)]
    if atom.head is Head.BINOMIAL:
        return [binomial(atom.args[0] + i, atom.args[1] + j) for i, j in _STEPS]
    return []


def term_of(form: Form, k: Atom | None = None) -> Term:
    """The term for a form."""
    parts = ((*absorbed(ratio, h, k), m) for (h, m), ratio in form.items())
    return total(ratio.term * h * sequence_term(m) for ratio, h, m in parts)

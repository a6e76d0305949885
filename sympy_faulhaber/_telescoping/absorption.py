"""Write a rational multiple of a hypergeometric term with as few denominators as possible.

A certificate such as C(n, k) k/(n + 1 - k) has a pole just where the range ends, and C(n, k - 1)
has none (J. Harrison, *Formal proofs of hypergeometric sums*, 2015).
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations, product

from .._algebra.factors import slope
from .._algebra.ratios import Ratio, sum_of_ratios
from .._kernel.polynomials import Atom, Head, Term, as_term, total
from .._kernel.terms import as_atom, binomial, inv, power, rgamma, sort_of
from .forms import Form, factors_of, gammas, sequence_term, similarity, with_exponents

_STEPS = [(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1)]
_CENTRAL_STEPS = [(2, 1), (-2, -1), (1, 0), (1, 1)]


def absorbed(ratio: Ratio, h: Term, k: Atom | None = None) -> tuple[Ratio, Term]:
    """Shift one function at a time, while that helps. Poles in k count most."""

    def cost(pair: tuple[Ratio, Term]) -> tuple[int, ...]:
        poles = pair[0].poles
        in_index = _poles_in(pair[0], k).total()
        odd = sum(_is_off_centre(atom) for atom, _ in factors_of(pair[1]))
        # A zero may hide the pole of a factorial, or of a binomial coefficient below the line.
        is_singular = any(
            e < 0 and k in atom.atoms and all(sort_of(x) is Head.INTEGER for x in atom.args)
            for atom, e in factors_of(pair[1])
        )
        zeros = sum(
            e for x, e in pair[0].powers.items() if is_singular and e > 0 and k in x.generators
        )
        return in_index, zeros, sum(poles.values()), odd, sum(map(abs, pair[0].powers.values()))

    best = ratio.factored(), h
    while True:
        better = min(_neighbours(*best), key=cost, default=best)
        if cost(better) >= cost(best):
            return best
        best = better


def _is_off_centre(atom: Atom) -> bool:
    """C(2k - 1, k - 1) is half of C(2k, k), but not at k = 0."""
    return atom.head is Head.BINOMIAL and (atom.args[0] - 2 * atom.args[1]).number in (1, -1)


def _neighbours(ratio: Ratio, h: Term) -> Iterator[tuple[Ratio, Term]]:
    for atom, e in factors_of(h):
        for other in _shifted(atom) if ratio.powers or _is_off_centre(atom) else ():
            found = similarity(as_term(atom), other) if as_atom(other) else None
            for copies in {e, 1 if e > 0 else -1} if found else ():
                exponents = {as_term(x): d for x, d in factors_of(h)}
                exponents[as_term(atom)] -= copies
                exponents[other] = exponents.get(other, 0) + copies
                yield ratio * (found or Ratio(1)) ** copies, with_exponents(exponents)


def _shifted(atom: Atom) -> list[Term]:
    if atom.head is Head.RGAMMA:
        return [rgamma(atom.args[0] + j) for j in (1, -1)]
    if atom.head is Head.BINOMIAL:
        x, k = atom.args
        steps = _STEPS if (x - 2 * k).generators else _CENTRAL_STEPS
        return [binomial(x + i, k + j) for i, j in steps]
    x, e = atom.args
    return [power(x, e + j) for j in (1, -1)] if x.generators else []


def in_factorials(h: Term) -> Term:
    """With each binomial coefficient written out, so that factorials cancel."""
    exponents: Counter[Term] = Counter()
    for atom, e in factors_of(h):
        if atom.head is Head.BINOMIAL:
            for x, side in gammas(atom):
                exponents[rgamma(x)] -= side * e
        else:
            exponents[as_term(atom)] += e
    return with_exponents(exponents)


def without_factorials(form: Form, is_nonzero: Callable[[Term], bool]) -> Form:
    """With those cancelled whose quotient is rational, if its denominator is not 0."""
    parts = defaultdict(list)
    for (h, m), ratio in form.items():
        powers = with_exponents({x.term: e for x, e in factors_of(h) if x.head is Head.POW})
        if h != powers and (rest := similarity(h, powers)) and all(map(is_nonzero, rest.poles)):
            h, ratio = powers, ratio * rest
        parts[h, m].append(ratio)
    return {key: sum_of_ratios(each) if each[1:] else each[0] for key, each in parts.items()}


def with_binomials(
    ratio: Ratio, h: Term, is_positive: Callable[[Term], bool]
) -> tuple[Ratio, Term]:
    """Write a!/(b! (a - b)!) as a binomial coefficient, above or below the fraction line."""
    exponents = Counter({as_term(atom): e for atom, e in factors_of(h)})
    powers = [(atom.args[0], e) for atom, e in factors_of(h) if atom.head is Head.RGAMMA]
    for side in (1, -1):
        pairs = combinations([x for x, e in powers for _ in range(e * side)], 2)
        for pair, top in product(pairs, [x for x, e in powers if e * side < 0]):
            lower = min(pair, key=lambda x: (sort_of(x), not is_positive(x), len(x.numerators), x))
            new = binomial(top - 1, lower - 1)
            if found := similarity(inv(rgamma(top)) * rgamma(pair[0]) * rgamma(pair[1]), new):
                exponents.update({rgamma(top): side, new: side})
                for x in pair:
                    exponents[rgamma(x)] -= side
                return with_binomials(ratio * found**side, with_exponents(exponents), is_positive)
    for (x, e), (y, f) in combinations(powers, 2):
        if e * f < 0 and (found := similarity(rgamma(x), rgamma(y))):
            exponents[rgamma(y)] += exponents.pop(rgamma(x))
            return with_binomials(ratio * found**e, with_exponents(exponents), is_positive)
    return ratio, h


def _in_parts(ratio: Ratio, h: Term, k: Atom | None) -> list[tuple[Ratio, Term]]:
    """Where a shift only trades one pole in k for another, take each form at the other's pole.

    So n C(n - k, k)/(n - k) is C(n - k, k) + C(n - k - 1, k - 1).
    """
    ratio, h = absorbed(ratio, h, k)
    ours = _poles_in(ratio, k)
    for other, shifted in _neighbours(ratio, h) if ours else ():
        theirs = _poles_in(other, k)
        if k and (ours - theirs).total() == (theirs - ours).total() == 1:
            (x,), (y,) = ours - theirs, theirs - ours
            a, b = slope(x, k), slope(y, k)
            scale = Ratio(b * x - a * y) ** -1 if a and b else None
            if a and b and scale and all(ratio.powers.get(z, 0) > 0 for z in scale.poles):
                first, second = ratio * Ratio(b, {x: 1}), other * Ratio(-a, {y: 1})
                return _in_parts(first * scale, h, k) + _in_parts(second * scale, shifted, k)
    return [(ratio, h)]


def _poles_in(ratio: Ratio, k: Atom | None) -> Counter[Term]:
    return Counter({x: e for x, e in ratio.poles.items() if k in x.generators})


def term_of(form: Form, k: Atom | None = None) -> Term:
    """The term for a form."""
    parts = ((*part, m) for (h, m), ratio in form.items() for part in _in_parts(ratio, h, k))
    return total(ratio.term * h * sequence_term(m) for ratio, h, m in parts)

"""A sum as a closed part plus multiples of simpler sums.

The simpler summands are simple fractions (S. Abramov, *The rational component of the solution of
a first-order linear recurrence*, 1975), or a hypergeometric term without its polynomial factor.
"""

from collections.abc import Iterator
from contextlib import suppress

from .._algebra.equations import at
from .._algebra.factors import slope
from .._algebra.ratios import Ratio, shift_classes
from .._kernel.budget import per_call
from .._kernel.facts import nonzero
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term, total
from .._kernel.terms import bind, instance
from .._theories.context import Context
from .._theories.sums import within
from .absorption import term_of, without_factorials
from .forms import Foreign, Form, Reader, factors_of
from .gosper import relation

_HIGHEST_ORDER = 3


def partial_sum(context: Context, whole: Atom, k: Term) -> Term | None:
    """The sum from the same start up to k, with at most simpler sums left in it."""
    if (found := _partial_sum(whole, k)) is None:
        with suppress(Foreign):
            return _without_factorials(context, whole, k)
    return found


def _without_factorials(context: Context, whole: Atom, k: Term) -> Term | None:
    """The same sum of a plainer term, if its factorials cancel and that brings in no pole."""
    (body, first, _), (j, inside, _) = whole.args, within(context, whole)
    if not any(x.head in (Head.RGAMMA, Head.BINOMIAL) for x in body.generators):
        return None
    form = Reader(j.generators).read(instance(body, j))
    plain = without_factorials(form, lambda x: bool(inside.holds(nonzero(x))))
    has_factorials = any(x.head is not Head.POW for h, _ in plain for x, _ in factors_of(h))
    if plain == form or has_factorials:
        return None
    return bind(Head.SUM, j, term_of(plain, *j.generators), first, k)


@per_call  # the prover asks for what the solver has just found
def _partial_sum(whole: Atom, k: Term) -> Term | None:
    (index,), first = k.generators, whole.args[1]
    try:
        reader = Reader([index])
        form = reader.read(instance(whole.args[0], k))
        classes = {h: {key: r for key, r in form.items() if key[0] == h} for h, _ in form}
        parts = {h: _reduced(each, h, reader, index) for h, each in classes.items()}
    except Foreign:
        return None
    if len(parts) == 1 and None in parts.values():
        return None
    closed, left = [], []
    for h, found in parts.items():
        upper, simpler = found or (as_term(0), [(ONE, term_of(classes[h], index))])
        closed.append(upper - at(upper, k, first - 1))
        left += [c * bind(Head.SUM, k, summand, first, k) for c, summand in simpler]
    return total([*closed, *left])


def _reduced(
    form: Form, h: Term, reader: Reader, k: Atom
) -> tuple[Term, list[tuple[Term, Term]]] | None:
    """G(k + 1), and the simpler summands with their coefficients."""
    for basis in _bases(form, h, k):
        found = relation([[*[{(h, ONE): each} for each in basis], form]], k, thorough=True)
        if found is not None:
            weights, certificate = found.for_last_term()
            return _after(certificate, k), [(c, x.term * h) for c, x in zip(weights, basis) if c]
    return None


def _after(certificate: Form, k: Atom) -> Term:
    """G(k + 1)."""
    return at(term_of(certificate, k), k, as_term(k) + 1)


def _bases(form: Form, h: Term, k: Atom) -> Iterator[list[Ratio]]:
    """Ever larger sets of simpler summands, as multiples of h."""
    yield []
    if list(form) != [(h, ONE)]:
        return
    ratio = form[h, ONE]
    fractions = [
        Ratio(1, {at(base, k, as_term(k) + min(places, key=abs)): -e})
        for base, places in shift_classes(ratio.poles, k)
        if slope(base, k)
        for e in range(1, max(places.values()) + 1)
    ]
    poles = [e for x, e in ratio.poles.items() if k in x.generators]
    above = ratio.degree(k) + sum(poles)
    if len(poles) > 1 or (poles and above):
        yield [Ratio(1), *fractions]
    for order in range(1, min(above, _HIGHEST_ORDER) + 1) if not poles else ():
        yield [Ratio(as_term(k) ** j) for j in range(order)]

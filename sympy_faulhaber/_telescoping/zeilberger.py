"""Creative telescoping: a recurrence in n that sums over k satisfy (A = B, chapter 6)."""

from .._algebra.equations import at
from .._algebra.factors import exact_quotient, factorisation, quotient
from .._algebra.ratios import Ratio
from .._kernel.budget import per_call
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._kernel.terms import instance, variable
from .absorption import term_of
from .forms import Foreign, Reader
from .gosper import relation
from .operators import Recurrence

HIGHEST_ORDER = 8
Weighted = tuple[tuple[Term, Atom], ...]


@per_call  # the prover asks for what the solver has just found
def recurrence(weighted: Weighted, n: Atom) -> Recurrence | None:
    """The shortest that each of these multiples of sums satisfies, but for terms at the ends."""
    k = variable(Head.INTEGER)
    (index,) = k.generators
    summands = [c * instance(whole.args[0], k) for c, whole in weighted]
    readers = [Reader([index, n]) for _ in summands]
    try:
        families = [[reader.read(each)] for reader, each in zip(readers, summands)]
        for order in range(1, HIGHEST_ORDER + 1):
            for family, reader, summand in zip(families, readers, summands):
                family.append(reader.read(at(summand, n, as_term(n) + order)))
            if found := relation(families, index):
                break
        else:
            return None
    except Foreign:
        return None
    coefficients, scale = found.multipliers, Ratio(1)
    content, parts = factorisation(coefficients[-1])
    for factor in (x for x, e in parts for _ in range(e)):
        if all(exact_quotient(each, factor) is not None for each in coefficients):
            coefficients = [quotient(each, factor) for each in coefficients]
            scale *= Ratio(1, {factor: -1})
    sign = 1 if content > 0 else -1
    scale *= Ratio(sign)
    certificates = [{key: r * scale for key, r in each.items()} for each in found.certificates]
    closed = [at(term_of(each, index), k, k + 1) for each in certificates]
    return Recurrence([each * sign for each in coefficients], k, closed)

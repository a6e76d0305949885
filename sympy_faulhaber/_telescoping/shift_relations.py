"""Linear relations among shifts of terms that hold sequences.

Each sequence is written by its recurrence in the values of one row, which then count as unknowns
(F. Chyzak, M. Kauers and B. Salvy, *A non-holonomic systems approach to special function
identities*, 2009). Special points are passed over here, so a result has still to be proved.
"""

from collections.abc import Collection, Hashable, Sequence

from .._algebra.factors import by_monomials
from .._algebra.ratios import Ratio, common_factor
from .._context.environment import Environment
from .._context.shifts import shifts
from .._kernel.budget import per_call
from .._kernel.facts import nonnegative
from .._kernel.polynomials import Atom, Head, Term, by_powers, total
from .._kernel.recursion import DEFINED, Definition
from .._kernel.terms import as_atom, replace
from .._theories.context import Context
from .._theories.linearity import plain_sums
from .._theories.sequences import too_high
from .forms import Reader
from .linear_systems import Column

FAR_INSIDE = 20


@per_call
def general_step(definition: Definition) -> Term:
    """Its body, far from the first values and from the edges of a triangle."""
    n, *others = definition.variables
    edges = [y for x in others if isinstance(definition.member.label, str) for y in (x, n - x)]
    far = [nonnegative(x - FAR_INSIDE) for x in (n - definition.member.start, *edges)]
    body = as_atom(definition.body)
    inner = body.args[0] if body and body.head is Head.REAL_PART else definition.body
    return Environment().assuming(*far).normal(inner)


def in_one_basis(context: Context, terms: Sequence[Term]) -> list[Term]:
    """With as few different values of sequences and sums as their recurrences allow."""
    while True:
        terms = [context.normal(x) for x in terms]
        atoms = total(x.term for x in {x: None for term in terms for x in term.generators})
        images = {x: x.term - y.term for x, y in (plain_sums(atoms) or shifts(atoms)).items()}
        for x in [] if images else too_high(atoms)[:1]:
            images[x] = DEFINED[x.name].at(general_step(DEFINED[x.name]), x.args)
        if not images:
            return terms
        terms = [replace(x, images) for x in terms]


def columns(terms: Sequence[Term], moving: Collection[Atom], k: Atom | None) -> list[Column]:
    """Their coordinates, over the rational functions of all variables but k."""
    reader = Reader(moving)
    forms: list[dict[Hashable, Ratio]] = []
    for term in terms:
        groups = by_monomials(term, [x for x in term.generators if _is_opaque(x, reader)])
        forms.append({(x, key): r for x, c in groups.items() for key, r in reader.read(c).items()})
    keys = {key: None for form in forms for key in form}
    scales = {key: common_factor(x[key] for x in forms if key in x) ** -1 for key in keys}
    whole = [{key: (r * scales[key]).numerator for key, r in form.items()} for form in forms]
    if k is None:
        return [*whole]
    return [
        {(key, e): c for key, x in form.items() for e, c in by_powers(x, k).items()}
        for form in whole
    ]


def _is_opaque(atom: Atom, reader: Reader) -> bool:
    if atom.head in (Head.POW, Head.HURWITZ):
        return not reader.moving.isdisjoint(atom.args[0].atoms)
    return reader.moves(atom) and atom.head not in (
        Head.INV,
        Head.RGAMMA,
        Head.BINOMIAL,
        Head.FIBONACCI,
    )

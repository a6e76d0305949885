"""Sines and cosines, which become exponentials once a context asks for that."""

import sympy

from .._algebra.equations import added
from .._functions.intervals import moderate
from .._kernel import axioms
from .._kernel.axioms import Axiom
from .._kernel.budget import per_call
from .._kernel.facts import zero
from .._kernel.polynomials import Atom, Head, Term
from .._kernel.rules import Theorem, axiom, convert
from .._kernel.terms import apply
from .context import Context
from .theory import Theory


def identity(context: Context, x: Term) -> Theorem | None:
    """That a term in sines and cosines is 0, if exponentials show it with no hypothesis."""
    return _identity(type(context), x)


@per_call
def _identity(empty: type[Context], x: Term) -> Theorem | None:
    return empty().with_exponentials().holds(zero(x))


def _bounds(context: Context, atom: Atom) -> list[Theorem | None]:
    """2 (1 - sin x) = (1 - sin x)^2 + cos^2 x, and so on."""
    if not context.keeps_signs:  # what rests on them would be lost among exponentials
        return []
    other = apply(Head.COS if atom.head is Head.SIN else Head.SIN, *atom.args)
    law = identity(context, 1 - atom.term**2 - other**2)
    squares = [context.axiom(axioms.square, x) for x in (other, 1 - atom.term, 1 + atom.term)]
    first, *others = squares
    return [law and first and x and convert(added(first, x), law) for x in others]


def _wave(head: Head, row: Axiom, name: str) -> Theory:
    return Theory(
        step=lambda context, atom: axiom(row, *atom.args) if context.has_exponentials else None,
        bounds=_bounds,
        in_powers=lambda x: apply(head, x) - axiom(row, x).term,
        enclosure=lambda iv, x: getattr(iv, name)(moderate(x)),
        function=getattr(sympy, name),
    )


FUNCTIONS = {
    Head.SIN: _wave(Head.SIN, axioms.sine, "sin"),
    Head.COS: _wave(Head.COS, axioms.cosine, "cos"),
}

"""Sines and cosines, which become exponentials once a context asks for that."""

import sympy

from .._functions.intervals import moderate
from .._kernel import axioms
from .._kernel.axioms import Axiom
from .._kernel.polynomials import Head
from .._kernel.rules import axiom
from .._kernel.terms import apply
from .theory import Theory


def _wave(head: Head, row: Axiom, name: str) -> Theory:
    return Theory(
        step=lambda context, atom: axiom(row, *atom.args) if context.has_exponentials else None,
        in_powers=lambda x: apply(head, x) - axiom(row, x).term,
        enclosure=lambda iv, x: getattr(iv, name)(moderate(x)),
        function=getattr(sympy, name),
    )


FUNCTIONS = {
    Head.SIN: _wave(Head.SIN, axioms.sine, "sin"),
    Head.COS: _wave(Head.COS, axioms.cosine, "cos"),
}

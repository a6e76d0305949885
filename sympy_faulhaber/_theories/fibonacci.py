"""Fibonacci's numbers: by their recurrence, or by Binet's formula once a context asks for it."""

import math

import sympy

from .._algebra.equations import backwards
from .._algebra.factors import constant
from .._kernel import axioms
from .._kernel.polynomials import Atom, Head, Term
from .._kernel.rules import Theorem, axiom
from .._kernel.terms import as_integer, fibonacci, sort_of
from .._size_limits import require
from .context import Context
from .theory import FARTHEST_ANCHOR, FARTHEST_SHIFT, Number, Rewrites, Shifted, Theory


def _by_binet(context: Context, atom: Atom) -> Theorem | None:
    return context.axiom(axioms.binet, *atom.args) if context.has_exponentials else None


def _in_powers(n: Term) -> Term | None:
    return fibonacci(n) - axiom(axioms.binet, n).term if sort_of(n) is Head.INTEGER else None


def _at_a_number(context: Context, atom: Atom) -> Theorem | None:
    n = as_integer(atom.args[0])
    if n is None or abs(n) > FARTHEST_SHIFT:
        return None
    if n in (0, 1):
        return axiom(axioms.first_fibonacci, n)
    step = axiom(axioms.next_fibonacci, n if n > 0 else n + 2)
    return step if n > 0 else backwards(step)


def _shifts(family: Shifted) -> Rewrites:
    distance, highest = family[-1]
    is_near = 1 < distance <= FARTHEST_SHIFT
    return {highest: axiom(axioms.next_fibonacci, *highest.args)} if is_near else {}


def _anchored(x: Term) -> Term | None:
    """F(y + c) = F(c - 1) F(y) + F(c) F(y + 1)."""
    c = math.floor(constant(x))
    if abs(c) > 4 * FARTHEST_ANCHOR:
        return None
    return fibonacci(x - c) * _value(c - 1) + fibonacci(x - c + 1) * _value(c)


def _value(x: Number) -> int:
    require("terms", abs(int(x)), "the index of a Fibonacci number")
    return int(sympy.fibonacci(math.floor(x)))


FUNCTIONS = {
    Head.FIBONACCI: Theory(
        step=_by_binet,
        expansions=[_at_a_number],
        shifts=_shifts,
        bounds=lambda context, atom: [context.axiom(axioms.positive_fibonacci, *atom.args)],
        anchored=_anchored,
        in_powers=_in_powers,
        value=_value,
        function=sympy.fibonacci,
    )
}

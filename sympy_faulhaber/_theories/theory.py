"""The record in which a family says what it knows of one function. Every field may be left out."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from .._kernel.polynomials import Atom, Term
from .._kernel.rules import Theorem
from .context import Context

Number = int | Fraction
Rewrites = dict[Atom, Theorem]
AtomRule = Callable[[Context, Atom], Theorem | None]
Shifted = Sequence[tuple[int, Atom]]
"""Atoms whose last arguments differ by integers, each with its distance from the lowest."""

FARTHEST_SHIFT = 2_000
FARTHEST_ANCHOR = 24


def _nothing(*_: object) -> None:
    return None


class Theory(NamedTuple):
    """What the normal form, the signs, the solvers and the evaluator ask of a function."""

    step: AtomRule = _nothing
    """One rewrite towards the normal form, once the arguments are in it."""
    reduction: Callable[[Context, Term, Atom], Theorem | None] = _nothing
    """A rewrite of a polynomial in it, by an equation that it satisfies."""
    expansions: Sequence[AtomRule] = ()
    """Rewrites that make a term longer, in the order in which they are tried."""
    shifts: Callable[[Shifted], Rewrites] | None = None
    """Its recurrence, which brings shifted arguments together under no condition."""
    multiplication: Callable[[Atom, int], Theorem | None] | None = None
    """The rewrite from f(m x) to values near x."""
    bounds: Callable[[Context, Atom], Iterable[Theorem | None] | None] = _nothing
    """Inequalities that hold of it."""
    nonzero: AtomRule = _nothing
    """That it is not 0."""
    anchored: Callable[..., Term | None] | None = None
    """For the solvers: f(x + c) by the values at x, if the sequence is not hypergeometric."""
    in_powers: Callable[..., Term | None] = _nothing
    """The same value by powers and logarithms, from which its growth is known."""
    value: Callable[..., Number | None] = _nothing
    """At rational arguments, where it is plainly rational."""
    enclosure: Callable[..., Any] = _nothing
    """From a context of intervals and intervals around the arguments, one around the value."""
    function: Any = None
    """SymPy's function of the same arguments."""

"""The search for a proof of a whole statement, and the work that it may take."""

import math
from collections.abc import Sequence
from contextlib import suppress

from .._context.gaps import with_open_gaps
from .._deduction.goals import Stuck
from .._deduction.prover import Prover
from .._kernel.budget import attempt
from .._kernel.polynomials import Head
from .._kernel.rules import Theorem
from .._kernel.statements import Statement
from .._kernel.terms import as_integer
from .._relations import contraposition, tails
from .._sequences import operators
from .._sequences.invariants import learn_bounds
from .._size_limits import limit
from .._solvers.definite import steepness
from .._telescoping.forms import Foreign
from .._theories.context import Absurd

_OPERATORS = 0.6  # of the work for the statement


def allowance(statement: Statement) -> float:
    """Its steps: the limit on work, and more for a long one, a high degree or a period."""
    atoms = statement.lhs.atoms | statement.rhs.atoms
    terms = [statement.lhs, statement.rhs, *[arg for atom in atoms for arg in atom.args]]
    degrees = [e for term in terms for monomial in term.numerators for _, e in monomial]
    degrees += [as_integer(atom.args[0]) or 0 for atom in atoms if atom.head is Head.HURWITZ]
    degrees += [as_integer(atom.args[1]) or 0 for atom in atoms if atom.head is Head.POW]
    degree = max((each for each in degrees if each <= limit("exponent")), default=0)
    period = math.lcm(*[atom.args[0].denominator for atom in atoms if atom.head is Head.FLOOR])
    size = sum(len(term.numerators) for term in terms)
    extra = (
        min(max(size - 35, 0) / 16, 1 if statement.is_ordered else 12) + min(period - 1, 60) / 13
    )
    extra += 2 * (steepness(statement.fact.term) - 1)
    extra += bool(statement.duties) + degree / 260 + (degree / 1000) ** 3
    return (1 + extra) * min(limit("work"), 10**30)


def checked_proof(prover: Prover, statement: Statement, steps: float) -> Theorem | None:
    """The claim as a theorem, or None if the kernel refuses it. It may raise `Stuck`."""
    learn_bounds(prover, statement)
    method = tails.proof_of if statement.duties else contraposition.proof_of
    theorems: Sequence[Theorem] = ()
    plain = statement
    with suppress(Absurd):
        plain = with_open_gaps(statement)
    if operators.applies(statement):
        with suppress(Stuck, Foreign, Absurd), attempt(_OPERATORS * steps):
            theorems = operators.proof_of(prover, statement)
    theorems = theorems or method(prover, plain)
    return theorems[0] if statement.is_proved_by(*theorems) else None

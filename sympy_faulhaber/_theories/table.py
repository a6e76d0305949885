"""The theory of each of the kernel's functions. Expansions are tried in this order."""

from .._kernel.polynomials import Head
from . import fibonacci, floors, gamma, hurwitz, inverses, powers, sequences, sums, waves
from .theory import Theory

THEORIES: dict[Head, Theory] = {
    head: theory
    for family in (gamma, fibonacci, sums, hurwitz, powers, inverses, floors, waves, sequences)
    for head, theory in family.FUNCTIONS.items()
}
THEORIES |= {head: Theory() for head in Head if head not in THEORIES}

"""What `derive` returns."""

from collections.abc import Iterable

from sympy import Basic

from .chains import Step, chain_latex, chain_text
from .typeset import display


class Derivation:
    """What `derive` returns.

    ``steps`` is a tuple of steps, each with ``expr`` and the name of its ``rule``. It is empty
    if nothing was to be done. ``result`` is the last expression.
    """

    __module__ = "sympy_faulhaber"

    def __init__(self, start: Basic, steps: Iterable[Step]) -> None:
        self._start = start
        self.steps = tuple(steps)

    @property
    def result(self) -> Basic:
        """The last expression of the chain."""
        return self._chain[-1].expr

    @property
    def _chain(self) -> tuple[Step, ...]:
        return (Step(self._start, ""), *self.steps)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Derivation) and self._chain == other._chain

    def __hash__(self) -> int:
        return hash(self._chain)

    def __repr__(self) -> str:
        return "\n".join(chain_text(self._chain))

    def _repr_latex_(self) -> str:
        return display(chain_latex(self._chain))

    def _latex(self, printer: object) -> str:
        return chain_latex(self._chain)

"""What `derive` returns."""

from collections.abc import Iterable

from sympy import Basic

from .chains import Step
from .pages import Block, as_formula, as_text
from .typeset import display


class Derivation:
    """What `derive` returns.

    ``steps`` is a tuple of `Step`s. It is empty if nothing was to be done. ``result`` is the last
    expression.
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

    @property
    def _key(self) -> tuple[tuple[Basic, str], ...]:
        return tuple((x.expr, x.rule) for x in self._chain)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Derivation) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return as_text([Block(self._chain)])

    def _repr_latex_(self) -> str:
        return display(self._latex())

    def _latex(self, printer: object = None) -> str:
        return as_formula([Block(self._chain)])

"""A proof as it is read."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from .chains import Step
from .pages import Block, as_formula, as_text
from .typeset import display, ends
from .words import Words, to_be_stored

_SHOWN_PARTS = 12


class Proof:
    """The proof in a `Verdict`, to be printed, shown in a notebook or passed to ``latex``.

    Its ``title`` is a sentence, and ``steps`` is the calculation that follows that, if any.
    ``parts`` are the proofs under it: the cases, or the base and step of an induction.
    """

    __module__ = "sympy_faulhaber"
    _lean: Callable[[], str] | None = None

    def __init__(
        self, title: str, steps: Iterable[Step] = (), parts: Iterable["Proof"] = ()
    ) -> None:
        self.title = title
        self.steps = tuple(steps)
        self.parts = tuple(parts)

    def to_lean(self) -> str:
        """A file for Lean 4 that states the claim and proves it, with no library.

        It raises ``NotImplementedError`` for what is not finite and in rational arithmetic.

        >>> from sympy_faulhaber import verify
        >>> source = verify("sum(2*k - 1, k, 1, n) = n^2").proof.to_lean()
        >>> print(*[x for x in source.splitlines() if x.startswith("def lhs")])
        def lhs (n : Int) : Rat := sum 1 n (fun k => 2 * k - 1)
        """
        if self._lean is None:
            raise NotImplementedError(
                "only the whole proof of one relation can be written for Lean, and not once it "
                "has been stored; verify each relation anew, by itself"
            )
        return self._lean()

    def __getstate__(self) -> dict[str, Any]:
        state = {"title": self.title, "steps": self.steps, "parts": self.parts}
        return state | {"_pieces": to_be_stored(self.title)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Format 1 has no formulas in a title."""
        self.title = Words(*state.get("_pieces") or [state["title"]])
        self.steps, self.parts = state["steps"], state["parts"]

    def _blocks(self, depth: int = 0) -> Iterator[Block]:
        yield Block(self.title, depth)
        if self.steps:
            yield Block(self.steps, depth + 1)
        for part in ends(self.parts, _SHOWN_PARTS):
            yield from (part or Proof("..."))._blocks(depth + 1)

    def __repr__(self) -> str:
        return as_text(self._blocks())

    def _latex(self, printer: object = None) -> str:
        return as_formula(self._blocks())

    def _repr_latex_(self) -> str:
        return display(self._latex())

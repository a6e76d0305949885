"""What `verify` returns, and how it is shown."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from sympy import Expr, Ge, Symbol

from .._text import text
from .pages import Block, Display, as_formula
from .proof import Proof
from .stated import Stated, stated_lines, stated_text
from .typeset import display, ends
from .words import Words, listed, say, to_be_stored

_SHOWN_SYMBOLS = 10


class Verdict:
    """The judgement on a claim. It is true only when the claim is proved.

    - ``status`` is "proved", "refuted" or "undecided".
    - ``domain`` says in words what the claim ranges over, and the points known to lie outside.
    - ``proof`` is a `Proof`, when proved.
    - ``counterexample`` maps each symbol to a value, and ``values`` holds the two sides there,
      when refuted.
    - ``correction`` is the proved closed form of a refuted claim's sum, or None.
    - ``holds_from`` is the least value of a refuted claim's one integer symbol from which it is
      proved, or None.
    - ``reason`` says why it is undecided, or what a refutation rests on.
    - ``checked`` counts the points at which the claim was found to hold.
    """

    __module__ = "sympy_faulhaber"

    def __init__(
        self,
        status: str,
        claims: Sequence[Stated],
        domain: str,
        *,
        proof: Callable[[], Proof] | None = None,
        counterexample: Mapping[Symbol, Expr] | None = None,
        values: tuple[Expr, Expr] | None = None,
        reason: str | None = None,
        correction: Expr | None = None,
    ) -> None:
        """The proof is put into words only when it is asked for."""
        self.status = status
        self._claims = list(claims)
        self.domain = domain
        self._proof: Callable[[], Proof] | Proof | None = proof
        self.checked = 0
        self.counterexample = None if counterexample is None else dict(counterexample)
        self.values = values
        self.reason = reason
        self.correction = correction
        self._start: tuple[Symbol, int] | None = None

    def __getstate__(self) -> dict[str, Any]:
        state = {name: x for name, x in vars(self).items() if name != "_proof"}
        words = {x: to_be_stored(state[x]) for x in ("domain", "reason") if state[x]}
        return state | {"proof": self.proof, "_words": words}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Formats 1 and 2 have the two sides of an equation, and the first has no correction."""
        state = {"correction": None, "_start": None, "checked": 0} | state
        if sides := state.pop("_sides", None):
            state["_claims"] = [(sides[0], "=", sides[1], None)]
        state["_proof"], words = state.pop("proof"), state.pop("_words", {})
        vars(self).update(state | {name: Words(*x) for name, x in words.items()})

    @property
    def proof(self) -> Proof | None:
        if callable(self._proof):
            self._proof = self._proof()
        return self._proof

    @property
    def holds_from(self) -> int | None:
        return self._start and self._start[1]

    def __bool__(self) -> bool:
        return self.status == "proved"

    def as_dict(self) -> dict[str, Any]:
        """Its record in the JSON of ``faulhaber verify``, with each formula as text.

        >>> from sympy_faulhaber import verify
        >>> verify("sum(k, k, 1, n) = n^2").as_dict()["counterexample"]
        {'n': '2'}
        """
        record: dict[str, Any] = {"status": self.status, "domain": str(self.domain)}
        if self.counterexample is not None and self.values is not None:
            record["counterexample"] = {text(x): text(y) for x, y in self.counterexample.items()}
            record["lhs"], record["rhs"] = map(text, self.values)
        more = {
            "reason": self.reason and str(self.reason),
            "correction": None if self.correction is None else text(self.correction),
            "holds_from": self.holds_from,
            "checked": self.checked,
        }
        return record | {name: x for name, x in more.items() if x is not None}

    def _summary(self) -> Words:
        """The status in one sentence, with the domain, the counterexample or the reason."""
        if self.counterexample is None or self.values is None:
            return (
                Words("proved ", self.domain) if self else Words("undecided: ", self.reason or "")
            )
        pairs = ends(list(self.counterexample.items()), _SHOWN_SYMBOLS)
        at = listed(", ", (listed(" = ", pair) if pair else "..." for pair in pairs))
        words = Words("refuted", at and " at ", at)
        words += say(
            ": the left side is {} and the right side {} ({})", *self.values, self.reason or ""
        )
        if self._start:
            words += say("; it is proved for {}", Ge(*self._start, evaluate=False))
        return words

    def _remarks(self) -> Iterator[Words]:
        if self.correction is not None:
            yield say("In closed form, the side with the sum is {}.", self.correction)
        if not self:
            yield say("The claim was taken {}.", self.domain)

    def _blocks(self, with_proof: bool = True) -> Iterator[Block]:
        yield from (Block(Display(stated_lines(x))) for x in self._claims)
        yield from map(Block, (self._summary().capitalised() + ".", *self._remarks()))
        if with_proof and self.proof:
            yield from self.proof._blocks()

    def __repr__(self) -> str:
        lines = [" and ".join(map(stated_text, self._claims)), self._summary(), *self._remarks()]
        return "\n".join([*lines, repr(self.proof)] if self.proof else lines)

    def _repr_latex_(self) -> str:
        return display(self._latex())

    def _latex(self, printer: object = None) -> str:
        return as_formula(self._blocks())

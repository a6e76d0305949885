"""`Claim`: a relation as a text has it, with each reading that the text allows."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from sympy import And, Basic, Expr, Mod

from .._display.stated import Stated, stated_lines, stated_text
from .._display.typeset import display, formula
from .._kernel.budget import OutOfRoom
from .._kernel.statements import Statement
from .._size_limits import LimitError, effort
from .._text import brief
from .._translation.given import enter, rule_of
from .._translation.trees import CONGRUENCES, Dictionary, Node, Untranslatable, Written, evaluated
from .counterexamples import Search

_SHARE = 0.7


class Reading(NamedTuple):
    """Two sides and their conditions, and in words what was taken for granted."""

    left: Node
    right: Node
    conditions: Sequence[Node]
    convention: str = ""
    remark: str = ""
    is_settled: bool = False
    """Whether it was chosen for a whole chain of equations."""
    relation: str = "="
    """A sign as in Python; or ≡ or ≢, where each side is a `Written` remainder."""
    given: Sequence[Node] = ()
    """The equations that define sequences."""
    doubt: str = ""
    """What was not understood around it in its text. With that, it is never refuted."""
    checked: int = 0
    """The number of listed terms at which it holds."""
    failure: tuple[dict[Expr, Expr], tuple[Expr, Expr]] | None = None
    """A point at which the listed terms refute it, and both sides there."""
    is_open: bool = False
    """Whether it has a sequence of which only the terms are known."""
    narrower: Sequence[Node] = ()
    """Conditions that its writer may have meant. A refutation meets them; a proof need not."""
    is_complete: bool = False
    """Whether any other function may be anything. A text may say more of one than was read."""
    method: str | None = None
    """The kind of proof that was asked for."""

    @property
    def stated(self) -> Stated:
        if self.relation not in CONGRUENCES:
            return evaluated(self.left), self.relation, evaluated(self.right), None
        left, modulus, right, _ = map(evaluated, (*self.left.args, *self.right.args))
        return left, self.relation, right, modulus

    def statement(self, dictionary: Dictionary) -> Statement:
        dictionary.prepare(self.left, self.right, self.conditions, self.relation)
        if self.given:
            enter(
                dictionary, [*map(rule_of, self.given)], (self.left, self.right, *self.conditions)
            )
        return dictionary.statement(self.left, self.right, *self.conditions, relation=self.relation)

    def has_small_counterexample(self) -> bool:
        with suppress(Untranslatable, LimitError, OutOfRoom), effort(_SHARE):
            dictionary = Dictionary()
            search = Search(self.statement(dictionary), dictionary)
            search.quickly()
            search.thoroughly()
            return search.best is not None
        return False


class Claim:
    """An equation, inequality or congruence that `parse_claims` has read, for `verify`.

    ``lhs`` and ``rhs`` are its sides, and ``relation`` is the sign between them: a congruence has
    "=" or "!=" between two remainders. ``where`` is the condition on its symbols, and ``line`` is
    where it stands in the text. `verify` judges the claim as it was written, whatever SymPy has
    made of the sides.
    """

    __module__ = "sympy_faulhaber"

    def __init__(self, readings: Sequence[Reading], line: int) -> None:
        self._readings = list(readings)
        self.line = line

    @property
    def lhs(self) -> Expr:
        return evaluated(self._readings[0].left)

    @property
    def rhs(self) -> Expr:
        return evaluated(self._readings[0].right)

    @property
    def relation(self) -> str:
        sign = self._readings[0].relation
        return CONGRUENCES.get(sign, sign)

    @property
    def where(self) -> Basic:
        return And(*map(evaluated, self._readings[0].conditions))

    def __repr__(self) -> str:
        condition = f" for {brief(self.where, 200)}" if self._readings[0].conditions else ""
        return f"<Claim, line {self.line}: {stated_text(self._readings[0].stated)}{condition}>"

    def _repr_latex_(self) -> str:
        condition = (
            rf" \quad \text{{for }} {formula(self.where)}" if self._readings[0].conditions else ""
        )
        return display(" ".join(stated_lines(self._readings[0].stated)) + condition)

    def __getstate__(self) -> dict[str, Any]:
        """In plain tuples, so that a pickle names no private class."""
        readings = [
            (
                *map(_plain, x[:2]),
                [*map(_plain, x.conditions)],
                *x[3:7],
                [*map(_plain, x.given)],
                *x[8:12],
                [*map(_plain, x.narrower)],
            )
            for x in self._readings
        ]
        return {"readings": readings, "line": self.line}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.line = state["line"]
        self._readings = [
            Reading(_written(left), _written(right), [*map(_written, tests)], *words)
            for left, right, tests, *words in state["readings"]
        ]
        self._readings = [
            x._replace(given=[*map(_written, x.given)], narrower=[*map(_written, x.narrower)])
            for x in self._readings
        ]


def remainder(x: Node, modulus: Node) -> Written:
    """One side of a congruence."""
    return Written(Mod, (x, modulus), Mod(evaluated(x), evaluated(modulus), evaluate=False))


def _plain(node: Node) -> Any:
    return (
        (node.func, [*map(_plain, node.args)], node.evaluated)
        if isinstance(node, Written)
        else node
    )


def _written(node: Any) -> Node:
    return (
        Written(node[0], tuple(map(_written, node[1])), node[2])
        if isinstance(node, tuple)
        else node
    )

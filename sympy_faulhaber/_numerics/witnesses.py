"""Points that are shown to meet some hypotheses. Anything follows from ones that none meets."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from sympy import Dummy

from .._algebra.factors import closed_atoms
from .._context.environment import Environment
from .._context.gaps import under_conditions
from .._kernel.budget import OutOfRoom, spend
from .._kernel.facts import Fact, indicator, nonzero, positive
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term
from .._kernel.statements import Statement
from .._kernel.terms import apply, replace, variable
from .._size_limits import LimitError, at_most
from .._theories.context import Absurd, Context
from .._translation.trees import Dictionary, assumptions_of, is_free
from .enclosures import Unknown
from .evaluation import NoValue, Point, Value
from .points import DIGITS, Sampler, meets
from .series_values import SeriesEvaluation

_STEPS = 400_000
_FIRST_TERMS = 8
# What a user's function is where nothing else is asked of it, by how many values it has had.
USUAL: tuple[Callable[[int], Value], ...] = (
    lambda count: count + 2,
    lambda count: 1,
    lambda count: 0,
    lambda count: -count - 1,
    lambda count: Fraction(1, count + 2),
)


def has_witness(statement: Statement, dictionary: Dictionary) -> bool:
    """Whether points meet all the hypotheses, and each sum and product has a term at one.

    So a pole cannot leave a claim only its empty sums. The user's own conditions may.
    """
    assumed = [fact.term for fact in statement.hypotheses]
    waiting = dict.fromkeys(x for side in (*statement[:2], *assumed) for x in occupied(side))
    search, is_met = Witnesses(statement.hypotheses, dictionary), False
    # SymPy's own functions have no gaps in the kernel, but may have no value.
    named = [x for side in statement[:2] for x in closed_atoms(side, Head.UNKNOWN, Head.SUM)]
    named = named if not all(map(is_free, dictionary.functions)) else []
    for number, witness in enumerate(search.witnesses(list(waiting))):
        if any(map(witness.lacks_a_value, named)):
            continue
        is_met = True
        waiting = {x: None for x in waiting if not witness.shows(nonzero(x))}
        if waiting and number == 2:
            waiting = dict.fromkeys(_not_ruled_out(statement, list(waiting)))
        if not waiting:
            return True
    return is_met and not _not_ruled_out(statement, list(waiting))


def occupied(term: Term) -> Iterator[Term]:
    """For each sum or product in a term, a term that is nonzero where that has a term."""
    for atom in term.generators:
        if atom.head in (Head.SUM, Head.PRODUCT, Head.SOME, Head.SERIES):
            body, first, *last = atom.args
            ends = first, *(last or [first + _FIRST_TERMS])
            yield from (apply(Head.SOME, x, *ends) for x in (ONE, *occupied(body)))
            yield from (x for end in atom.args[1:] for x in occupied(end))
        elif atom.head is not Head.PERSISTS:
            yield from (x for arg in atom.args for x in occupied(arg))


def _not_ruled_out(statement: Statement, ranges: list[Term]) -> list[Term]:
    """Those of the ranges that may be empty only because a side has no value elsewhere."""
    with suppress(Absurd, LimitError, OutOfRoom):
        context = under_conditions(statement.conditions)
        has_gaps = any(context.normal(fact.term) for fact in statement.hypotheses)
        return [x for x in ranges if has_gaps and context.normal(x)]
    return ranges


class WitnessPoint(SeriesEvaluation):
    """A point, with a table for the user's own functions that is filled as they are met."""

    def __init__(
        self, point: Point, functions: Sequence[Any], usual: Callable[[int], Value]
    ) -> None:
        super().__init__(point, functions)
        self._usual = usual
        self.table: dict[Atom, Value] = {}

    def wish(self, atom: Atom, value: Value) -> None:
        """Give a function this value at these arguments, unless it has one there."""
        self._entry(
            Atom(atom.head, tuple(as_term(self.value(x)) for x in atom.args), atom.name), value
        )

    def unknown(self, atom: Atom) -> Value:
        if not is_free(self.functions[atom.name]):
            return super().unknown(atom)
        return self._entry(atom, self._usual(len(self.table)))

    def _entry(self, atom: Atom, value: Value) -> Value:
        if atom in self.table:
            return self.table[atom]
        is_rational = not any(x.generators for x in atom.args)
        for other, known in self.table.items():
            if is_rational and not any(x.generators for x in other.args):
                continue
            gaps = (self.value(x - y) for x, y in zip(atom.args, other.args))
            is_alike = (other.name, len(other.args)) == (atom.name, len(atom.args))
            if is_alike and all(map(self.is_zero, gaps)):
                return known
        function = self.functions[atom.name]
        if not meets(value, frozenset(assumptions_of(function).items())):
            raise NoValue
        spend(len(self.table))
        return self.table.setdefault(atom, value)

    def shows(self, fact: Fact) -> bool:
        """Whether a fact is seen to hold here."""
        with suppress(Unknown, NoValue, LimitError, OutOfRoom), at_most(digits=DIGITS):
            return self.value(indicator(fact)) == 1
        with suppress(LimitError, OutOfRoom):  # a number may be too large to write, but not 0
            closed = self._context.normal(self._closed(fact.term, ()))
            return bool(fact._replace(term=closed).truth)
        return False

    def _long(self, atom: Atom, indices: tuple[int, ...], first: int, last: int) -> Value:
        for j in range(_FIRST_TERMS):  # one of them may be seen to have no value
            self.value(atom.args[0], (min(first, last + 1) + j, *indices))
        return super()._long(atom, indices, first, last)

    def lacks_a_value(self, atom: Atom) -> bool:
        with suppress(Unknown, LimitError, OutOfRoom), at_most(digits=DIGITS):
            try:
                self.value(atom.term)
            except NoValue:
                return True
        return False


class Witnesses:
    """The search for points at which some equations and inequalities hold."""

    def __init__(self, facts: Sequence[Fact], dictionary: Dictionary) -> None:
        self.facts, self.functions = facts, dictionary.functions
        entries = {x: None for fact in facts for x in closed_atoms(fact.term, Head.UNKNOWN)}
        # To the sampler, a value of the user's function is one more unknown.
        self.names = {x: variable(Head.COMPLEX) for x in entries if is_free(self.functions[x.name])}
        values = {x.generators[0]: Dummy("~") for x in self.names.values()}
        self.sampler = Sampler(dictionary.symbols | values)

    def witnesses(self, wished: Sequence[Term] = ()) -> Iterator[WitnessPoint]:
        """Small ones first. Then some are looked for at which a wished term is not 0."""
        return self._among(self._points(wished))

    def inside(self, context: Context) -> Iterator[WitnessPoint]:
        """Those that a context suggests."""
        return self._among(self.sampler.inside(context, 20))

    def _among(self, points: Iterator[Point]) -> Iterator[WitnessPoint]:
        has_tables = any(map(is_free, self.functions))
        for point in self.sampler.new(points, _STEPS):
            for usual in USUAL if has_tables else USUAL[:1]:
                witness = WitnessPoint(point, self.functions, usual)
                with suppress(Unknown, NoValue, LimitError, OutOfRoom):
                    for atom, name in self.names.items():
                        witness.wish(atom, point[name.generators[0]])
                    if all(map(witness.shows, self.facts)):
                        yield witness

    def _points(self, wished: Sequence[Term]) -> Iterator[Point]:
        facts = [x._replace(term=replace(x.term, self.names)) for x in self.facts]
        yield from self.sampler.small(12)
        lengths = [x.args[2] - x.args[1] + 1 for each in wished for x in each.generators]
        for extra in ([], *[[positive(replace(x, self.names))] for x in dict.fromkeys(lengths)]):
            with suppress(Absurd, LimitError, OutOfRoom):
                context = Environment().assuming(*facts, *extra)
                yield from self.sampler.inside(context, 9)
        yield from self.sampler.small(60)
        yield from self.sampler.far([x.term for x in facts])
        yield from self.sampler.small(300)

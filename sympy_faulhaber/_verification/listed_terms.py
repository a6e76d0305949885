"""Hold a claim against the terms that are listed for its sequences."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from sympy import Expr, Symbol, isprime

from .._kernel.budget import OutOfRoom
from .._kernel.polynomials import Atom, Head
from .._kernel.terms import as_integer
from .._numerics.enclosures import Unknown
from .._numerics.evaluation import Value
from .._numerics.series_values import SeriesEvaluation
from .._size_limits import LimitError, effort
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Untranslatable, is_free
from .claims import Reading
from .counterexamples import Counterexample, Search

_MOST_POINTS, _BEFORE, _SMALL = 24, 10, 8
_SHARE = 0.3  # of the limit on work


class Table(NamedTuple):
    """The terms of a sequence from an index on."""

    offset: int
    terms: Sequence[int]


class Failure(NamedTuple):
    """Where a claim is false, and both sides there."""

    point: dict[Symbol, Expr]
    values: tuple[Expr, Expr]
    is_doubtful: bool
    """Whether it rests on a convention that writers do not share."""


class _WithTables(SeriesEvaluation):
    tables: Mapping[str, Table]
    has_negative_binomial = False

    def _atom(self, atom: Atom, indices: tuple[int, ...]) -> Value:
        value = super()._atom(atom, indices)
        if atom.head is Head.BINOMIAL:
            top = self.value(atom.args[0], indices)
            self.has_negative_binomial |= (
                isinstance(top, int) and top < 0 and self.value(atom.args[1], indices) != 0
            )
        return value

    def unknown(self, atom: Atom) -> Value:
        if not is_free(function := self.functions[atom.name]):
            return super().unknown(atom)
        offset, terms = self.tables.get(str(function), (0, ()))
        index = as_integer(atom.args[0])
        if atom.args[1:] or index is None or not 0 <= index - offset < len(terms):
            raise Unknown
        return terms[index - offset]


def outcomes(reading: Reading, tables: Mapping[str, Table]) -> dict[int, Failure | None]:
    """For the points at which the terms decide it: None where it holds."""
    found: dict[int, Failure | None] = {}
    with suppress(Untranslatable, LimitError, OutOfRoom), effort(_SHARE):
        dictionary = Dictionary()
        statement = reading.statement(dictionary)
        used = [tables.get(str(x)) for x in dictionary.functions if is_free(x)]
        if statement.duties or not used or None in used:
            return found
        search, (offset, terms) = Search(statement, dictionary), used[0] or Table(0, ())
        for i, point in _points(dictionary.symbols, offset, len(terms)):
            if len(found) < _MOST_POINTS:
                evaluation = _WithTables(point, dictionary.functions)
                evaluation.tables, agreed = tables, search.agreed
                if failure := search.test_with(evaluation):
                    found[i] = _failure(failure, dictionary, evaluation.has_negative_binomial)
                elif search.agreed > agreed:
                    found[i] = None
    return found


def _points(
    symbols: Mapping[Atom, Symbol], offset: int, count: int
) -> Iterator[tuple[int, dict[Atom, Value]]]:
    """Each with the value of its one variable, or else with its own number."""
    places = range(min(offset - _BEFORE, 0), offset + count + _BEFORE)
    places = range(_SMALL) if len(symbols) > 1 else places
    rows = [[i for i in places if isprime(i) or not x.is_prime] for x in symbols.values()]
    for number, values in enumerate(product(*rows)):
        yield values[0] if len(values) == 1 else number, dict(zip(symbols, values))


def _failure(found: Counterexample, dictionary: Dictionary, is_doubtful: bool) -> Failure:
    write = Expressions(dictionary.symbols, dictionary.functions)
    return Failure(*found.written(write), is_doubtful or found.evaluation.reversed_range)

"""The points at which a claim is tried: small ones first."""

import contextvars
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from itertools import chain, islice, product
from random import Random

from sympy import Expr, check_assumptions, default_sort_key

from .._algebra.factors import constant, variables
from .._context import cases
from .._kernel.budget import spend, spent
from .._kernel.facts import zero
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._kernel.terms import IMAGINARY, PI, power
from .._theories.context import Absurd, Context
from .._translation.expressions import Expressions
from .evaluation import Point, Value

DIGITS = 200_000
"""The longest number that is computed at a point."""
_HALF, _ROOT = Fraction(1, 2), power(2, Fraction(1, 2))
_INTEGERS = (0, 1, 2, 3, -1, 4, -2, 5, 6, -3, 7, 8, -4, 9, 10, 11, 12, -5, -6)
_OTHERS: tuple[Value, ...] = (
    *(*_INTEGERS[:5], _HALF, -_HALF, IMAGINARY, *_INTEGERS[5:], 3 * _HALF, Fraction(-7, 3)),
    *(1 + IMAGINARY, -IMAGINARY, 2 * IMAGINARY, _ROOT, -_ROOT, PI, -PI),
)
_FAR = (13, 29, 64, 101, 257, 1009, 10**6 + 3, 10**12 + 39)


class Sampler:
    """Gives points that are of their variables' sorts, and meet the symbols' assumptions."""

    def __init__(self, symbols: Mapping[Atom, Expr]) -> None:
        self.unknowns = sorted(symbols, key=lambda x: default_sort_key(symbols[x]))
        self._facts = {x: frozenset(symbols[x].assumptions0.items()) for x in symbols}
        self._near = [[value for value in _OTHERS if self.allows(x, value)] for x in self.unknowns]
        self.seen: set[tuple[Value, ...]] = set()

    def allows(self, x: Atom, value: Value) -> bool:
        is_of_sort = x.head is not Head.INTEGER or isinstance(value, int)
        is_of_sort &= x.head is not Head.REAL or IMAGINARY.generators[0] not in as_term(value).atoms
        return is_of_sort and meets(value, self._facts[x])

    def small(self, count: int) -> Iterator[Point]:
        """The smallest points, and then random ones among the small values."""
        near, random = self._near, Random(0)
        repeats = count // 2 if len(near) > 1 and all(near) else 0
        mixed = ([random.choice(values) for values in near] for _ in range(repeats))
        return (dict(zip(self.unknowns, x)) for x in chain(islice(_shells(near), count), mixed))

    def far(self, terms: Sequence[Term]) -> Iterator[Point]:
        """Points with one landmark of these terms or more, and then points that are far out."""
        random = Random(0)
        for value in (*_landmarks(terms), *[sign * x for x in _FAR for sign in (1, -1)]):
            fitting = [x for x in self.unknowns if self.allows(x, value)]
            groups = [[x] for x in fitting] * 2 + [fitting] if self.unknowns[1:] else [fitting]
            for chosen in filter(None, groups) if all(self._near) else ():
                yield {
                    x: value if x in chosen else random.choice(small[1:6] or small)
                    for x, small in zip(self.unknowns, self._near)
                }

    def inside(self, context: Context, count: int) -> Iterator[Point]:
        """Points that seem to meet what a context knows, found by trying values near its bounds."""
        points = islice(_points_in(context, self.unknowns), count)
        return (x for x in points if all(map(self.allows, x, x.values())))

    def new(self, points: Iterable[Point], steps: int) -> Iterator[Point]:
        """Those that have not been tried, until about that many steps have been taken."""
        end = spent() + steps
        for point in points:
            spend(50)
            if (key := tuple(point.values())) not in self.seen:
                yield point
                self.seen.add(key)  # not before, as a later search may have longer for it
            if spent() > end:
                return


@lru_cache(maxsize=1024)
def meets(value: Value, facts: frozenset[tuple[str, bool]]) -> bool:
    """Whether a value is seen to meet these assumptions of SymPy's."""
    # It is written outside the count of work, which must not depend on this cache.
    number = contextvars.Context().run(Expressions({}), as_term(value))
    return bool(check_assumptions(number, **dict(facts)))


def _shells(choices: Sequence[Sequence[Value]]) -> Iterator[tuple[Value, ...]]:
    """All combinations, those of early choices first."""
    if not choices:
        yield ()
    for rank in range(max(map(len, choices), default=0)):
        for first in range(len(choices)):  # the first position that has this rank
            earlier, later = choices[:first], choices[first + 1 :]
            yield from product(
                *[c[:rank] for c in earlier],
                choices[first][rank : rank + 1],
                *[c[: rank + 1] for c in later],
            )


def _landmarks(terms: Sequence[Term]) -> list[Value]:
    """The numbers in the arguments of functions, and their neighbours: there something changes."""
    numbers = {
        Fraction(abs(c), other)
        for term in terms
        for atom in term.atoms
        for arg in atom.args
        for c in islice(arg.numerators.values(), 6)
        for other in (arg.denominator, *map(abs, islice(arg.numerators.values(), 3)))
    }
    numbers = {x for x in numbers if max(x.numerator, x.denominator) < 10**30}
    chosen = sorted(numbers, key=lambda x: (max(x.numerator, x.denominator), x), reverse=True)[:12]
    parts = {part for x in chosen for part in (x.numerator, x.denominator, int(x))}
    whole = sorted({part + step for part in parts for step in (-1, 0, 1) if part + step > 6})
    fractions = [x * sign for x in chosen if x.denominator > 1 for sign in (1, -1)]
    return [*whole, *fractions, *[-x for x in whole]]


def _points_in(context: Context, unknowns: Sequence[Atom]) -> Iterator[Point]:
    values = [context.normal(as_term(x)) for x in unknowns]
    free = [x for value in values for x in variables(value)]
    if not free:
        numbers = [value if value.number is None else value.number for value in values]
        yield {
            x: int(v) if isinstance(v, Fraction) and v.denominator == 1 else v
            for x, v in zip(unknowns, numbers)
        }
        return
    split = cases.by_naming(context) or cases.on_hypotheses(context)
    if split is not None and len(split.cases) <= 2:
        entries = list(split.cases)
    else:
        entries = [
            partial(context.assuming, zero(as_term(free[0]) - value))
            for value in _candidates(context, free[0])
        ]
    for enter in entries:
        try:
            inside = enter()
        except Absurd:
            continue
        yield from islice(_points_in(inside, unknowns), 3)


def _candidates(context: Context, x: Atom) -> list[int | Fraction]:
    found: list[int | Fraction] = []
    for sign in (1, -1):
        if row := context.inequalities.get(as_term(x) * sign):
            found += [sign * (step - constant(row.term)) for step in (0, 1, 2, _HALF)]
    found += [*_INTEGERS[:7], _HALF]
    return [value for value in found if x.head is not Head.INTEGER or value.denominator == 1]

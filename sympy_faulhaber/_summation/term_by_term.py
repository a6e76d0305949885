"""Hold an answer of SymPy's against the terms of its sum, at small points.

The sum's value is the evaluator's, and the answer's is SymPy's own. This is a sieve for wrong
answers, and no proof.
"""

import itertools
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from enum import Enum, auto
from fractions import Fraction
from itertools import islice

import mpmath
from sympy import (
    Add,
    And,
    Basic,
    Derivative,
    Dummy,
    Expr,
    Idx,
    Indexed,
    Ne,
    Piecewise,
    Pow,
    S,
    Subs,
    Sum,
    Symbol,
    Tuple,
    default_sort_key,
    hyper,
    lambdify,
    lerchphi,
)
from sympy.core.function import AppliedUndef

from .._functions.progression import has_pole
from .._identities.choices import with_choices_outside
from .._kernel.budget import spend
from .._kernel.polynomials import Head, Term, as_term
from .._numerics.enclosures import Unknown
from .._numerics.evaluation import NoValue, Point
from .._numerics.points import DIGITS, Sampler
from .._numerics.series_values import SeriesEvaluation
from .._size_limits import at_most, effort
from .._substitution import plug_in
from .._sympy_internals import SYMPY_ERRORS
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Untranslatable

_SHARE, _FOR_A_TAIL = 1, 0.15
_LENGTHS = [6 << j for j in range(9)]  # whole periods of 2, 3 and 6
_POINTS, _INFINITE_POINTS = 30, 7
_NEARER = Fraction(2, 7)
_DIGITS, _HIGHEST_ORDER = 20, 6
_SLOW = 100_000  # the steps for a value that mpmath finds by quadrature


class _Outcome(Enum):
    AGREES = auto()
    DIFFERS = auto()
    LACKS_A_VALUE = auto()
    PASSES_A_POLE = auto()
    UNTRIED = auto()


def held_against_terms(whole: Sum, answer: Expr) -> Expr:
    """The answer, if its check ends and finds it right at some point and wrong at none."""
    guards = None
    with suppress(Untranslatable, *SYMPY_ERRORS), effort(_SHARE), at_most(digits=DIGITS):
        guards = _guards(*_with_examples(Tuple(whole, answer)))
    if guards is None:
        return whole
    return (
        with_choices_outside(Piecewise((answer, And(*guards)), (whole, True))) if guards else answer
    )


def _with_examples(exprs: Tuple) -> Tuple:
    """Put some function with no pattern in the place of each undefined one."""

    def example(node: Basic) -> Expr:
        args = node.indices if isinstance(node, Indexed) else node.args
        seed = sum(map(ord, node.base.name if isinstance(node, Indexed) else node.name))
        return Add(*[(x + j) ** 3 + 1 / (x**2 + seed + j) for j, x in enumerate(args)], seed % 7)

    exprs = exprs.replace(lambda node: isinstance(node, AppliedUndef | Indexed), example)
    exprs = exprs.replace(lambda node: isinstance(node, Derivative | Subs), lambda x: x.doit())
    return exprs.xreplace({x: Symbol(str(x), integer=True) for x in exprs.atoms(Idx)})


def _guards(whole: Sum, answer: Expr) -> list[Basic] | None:
    """Conditions that keep the answer from each point at which it fails, if there are such.

    A wrong value is excused at a range with no terms, and a pole at a zero of a denominator or at
    a negative start. A value for a sum that mostly runs through a pole is not.
    """
    guards: list[Basic] = []
    tally, truth = Counter[_Outcome](), _Numbers(whole)
    _, first, last = whole.limits[-1]
    denominators = [x.base for x in answer.atoms(Pow) if x.exp.is_negative]
    excuses = [Ne(x, 0) for x in sorted(denominators, key=default_sort_key)]
    excuses.append(first >= 0)
    excuses = [x for x in excuses if x.free_symbols <= whole.free_symbols]
    has_terms = [last >= first - 1, last >= first] if (last - first).free_symbols else []
    for point in truth.points():
        values = {x: truth.write(as_term(point[v])) for v, x in truth.dictionary.symbols.items()}
        failed = [x for x in (*has_terms, *excuses) if plug_in(x, values) is S.false]
        if not set(failed).isdisjoint(guards):
            continue
        try:
            outcome = _compared(truth, point, plug_in(answer, values), plug_in(whole, values))
        except Exception:  # SymPy and mpmath fail on odd values with errors of every kind
            outcome = _Outcome.UNTRIED
        is_empty = bool(has_terms) and has_terms[1] in failed
        is_trivial = truth.statement.duties and not all(
            y or x.head is Head.INTEGER for x, y in point.items()
        )
        tally[_Outcome.UNTRIED if is_empty or is_trivial else outcome] += 1
        # No value where there are no terms is no wrong value.
        if outcome is _Outcome.DIFFERS or (outcome is _Outcome.LACKS_A_VALUE and not is_empty):
            allowed = has_terms if outcome is _Outcome.DIFFERS else excuses
            if not (own := [x for x in allowed if x in failed]):
                return None
            guards.append(own[0])
        if truth.statement.duties and tally[_Outcome.AGREES] >= _INFINITE_POINTS:
            break
    return guards if tally[_Outcome.AGREES] >= max(tally[_Outcome.PASSES_A_POLE], 1) else None


def _compared(truth: "_Numbers", point: Point, given: Expr, unclosed: Expr) -> _Outcome:
    if given.has(Sum) and given == unclosed:
        return _Outcome.UNTRIED
    given = given.replace(lerchphi, _as_a_series)
    spend(2_000 + _SLOW * len(given.atoms(lerchphi)))
    right, error = truth.at(point) or _extrapolated(unclosed)
    found = _Numbers(given).at({}) if given.has(Sum) else (given.evalf(_DIGITS), 0)
    given, own_error = found or _extrapolated(given)
    if has_pole(right):
        return _Outcome.PASSES_A_POLE if given.is_finite else _Outcome.UNTRIED
    if has_pole(given):
        return _Outcome.LACKS_A_VALUE
    is_near = abs((right - given).expand()) <= error + own_error + 1e-13 * (1 + abs(right))
    return _Outcome.AGREES if is_near else _Outcome.DIFFERS


def _as_a_series(z: Expr, s: Expr, a: Expr) -> Expr:
    """Lerch's function by a hypergeometric one, where mpmath has that without a quadrature."""
    if s in range(1, _HIGHEST_ORDER) and z.is_number and a.is_positive and abs(z) != 1:
        return hyper([1, *[a] * s], [a + 1] * s, z) / a**s
    return lerchphi(z, s, a)


class _Numbers:
    """The values of an expression with sums."""

    def __init__(self, expr: Expr) -> None:
        self.dictionary = Dictionary()
        self.statement = self.dictionary.statement(expr, S.Zero)
        self.write = Expressions({}, self.dictionary.functions)
        self.has_tails = True

    def points(self) -> Iterator[Point]:
        sampler = Sampler(self.dictionary.symbols)
        far = islice(sampler.far([self.statement.lhs]), _POINTS)
        near = (x for x in far if all(as_term(y).height < 4 * _POINTS for y in x.values()))
        for point in itertools.chain(sampler.small(_POINTS), islice(near, 6)):
            yield point
            inner = {x: y * _NEARER for x, y in point.items() if x.head is not Head.INTEGER and y}
            if inner and self.statement.duties:  # a power series has its values near 0
                yield {**point, **inner}

    def at(self, point: Point) -> tuple[Expr, float] | None:
        """A float or nan, and how far off it may be; None for a tail with no bound in reach."""
        evaluation = SeriesEvaluation(point, self.dictionary.functions)
        if not self.statement.duties:
            value = self._exactly(evaluation)
            return S.NaN if value is None else self.write(value).evalf(_DIGITS), 0
        with suppress(Unknown), effort(_FOR_A_TAIL * self.has_tails):
            if (value := self._exactly(evaluation)) is None:
                return S.NaN, 0
            for real, imaginary in evaluation.enclosures(value):
                if (error := float((real.delta + imaginary.delta).b)) < 1e-6:
                    return S(complex(float(real.mid.a), float(imaginary.mid.a))), error
        self.has_tails = False
        return None

    def _exactly(self, evaluation: SeriesEvaluation) -> Term | None:
        with suppress(NoValue):
            if all(evaluation.is_zero(evaluation.value(x)) for x in self.statement.gaps):
                return as_term(evaluation.value(self.statement.lhs))
        return None


def _extrapolated(whole: Sum) -> tuple[Expr, float]:
    """By Shanks's transformation of partial sums whose length doubles, if their gaps shrink."""
    ((k, first, last),), partial_sums = whole.limits, [mpmath.mpf(0)]
    if last is not S.Infinity or not first.is_Integer or whole.function.has(Sum):
        raise Unknown
    spend(50_000)
    term = lambdify(j := Dummy(), plug_in(whole.function, {k: j + first}), "mpmath")
    with mpmath.workdps(_DIGITS + 10):
        for start, end in itertools.pairwise((0, *_LENGTHS)):
            terms = [mpmath.mpmathify(term(mpmath.mpf(i))) for i in range(start, end)]
            partial_sums.append(partial_sums[-1] + mpmath.fsum(terms))
            if start > 40 and max(map(abs, terms)) < 1e-20 * abs(partial_sums[-1]):
                return S(complex(partial_sums[-1])), 0
        before, gap = (abs(b - a) for a, b in itertools.pairwise(partial_sums[-3:]))
        *_, (*_, earlier), _, (*_, value) = mpmath.shanks(partial_sums[1:])
        if not (gap < 0.9 * before and abs(value - earlier) < 1e-6 * (1 + abs(value))):
            raise Unknown
        return S(complex(value)), float(10 * abs(value - earlier) + 1e-9)

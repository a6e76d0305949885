"""Infinite sums: first the poles, then convergence, and only then the value."""

from collections.abc import Iterator
from contextlib import suppress
from math import lcm
from typing import NamedTuple

import sympy
from sympy import (
    Add,
    And,
    Basic,
    Dummy,
    Eq,
    Expr,
    Mod,
    Ne,
    Or,
    Piecewise,
    Pow,
    S,
    Sum,
    Symbol,
    binomial,
    factorial,
    pi,
)

from .._asymptotics.convergence import all_of, convergence, infinity
from .._asymptotics.expander import Expander, deepening
from .._asymptotics.expansions import BOUNDED, UNIT, TooShallow
from .._asymptotics.orders import OutOfReach
from .._functions.progression import has_pole
from .._identities.choices import pairs_of, with_choices_outside
from .._identities.linear_forms import degree_bound, line_of, linear_root
from .._series.euler_sums import NoFormula
from .._series.forms import is_real_for_reals, printed
from .._series.lerch import angle_of
from .._series.poles import has_other_poles, is_pole, poles, support
from .._series.terms import kinds, series_of_kind
from .._size_limits import effort
from .._solvers.index_ranges import Kept
from .._substitution import plug_in
from .fallback import by_sympy
from .finite import FiniteNests

_SHARE = 1.5
_LONGEST_PERIOD, _HIGHEST_DEGREE = 12, 4
_SPECIAL = (sympy.polygamma, sympy.zeta, sympy.lerchphi, sympy.cot, sympy.coth, sympy.harmonic)


class _Half(NamedTuple):
    """The value of a sum from 0 on, if one was found, and a condition under which it converges."""

    value: Expr | None
    condition: Basic


def infinite_sum(summand: Expr, index: Symbol, a: Expr, b: Expr) -> Expr | None:
    """One level with an infinite limit, or None."""
    if a != b and (a is S.Infinity or b is S.NegativeInfinity):
        found = infinite_sum(-summand, index, b + 1, a - 1)
        return Kept(summand, (index, a, b)) if found is None or isinstance(found, Sum) else found
    k, starts = Dummy("k", integer=True, nonnegative=True), []
    if b is S.Infinity:
        starts.append(k + (S.Zero if a is S.NegativeInfinity else a))
    if a is S.NegativeInfinity:
        starts.append((S.NegativeOne if b is S.Infinity else b) - k)
    if not starts or any(x.has(S.Infinity, S.NegativeInfinity) for x in starts):
        return None
    original = Sum(summand, (index, a, b))
    try:
        with effort(_SHARE):
            terms = [plug_in(summand, {index: x}) for x in starts]
            return _Series(original, k).result(terms)
    except OutOfReach:
        return None
    return Kept(*original.args)


class _Series:
    def __init__(self, original: Sum, k: Symbol) -> None:
        self.original, self.kept = original, Kept(*original.args)
        self.k, self.close = k, FiniteNests(is_for_people=True).closed
        self.ratios: dict[Expr, None] = {}

    def result(self, terms: list[Expr], depth: int = 2) -> Expr:
        """The sum of one half or two, with its cases."""
        k = self.k
        places = [(x, is_pole(term, k, x)) for term in terms for x in poles(term, k)]
        places = [(x, test) for x, test in places if test is not S.false]
        if any(test is S.true for _, test in places):
            return S.NaN
        halves = [self._half(term) for term in terms]
        values = [x.value for x in halves if x.value is not None]
        condition = all_of(x.condition for x in halves)
        is_doubtful = any(has_other_poles(term, k) for term in terms)
        if condition is S.false:
            infinities = {x.value for x in halves if x.condition is not S.true}
            if infinities not in ({S.Infinity}, {S.NegativeInfinity}) or is_doubtful:
                return self.kept
            total, condition = Add(*infinities), S.true
        else:
            total, is_real = S.NaN, all(map(is_real_for_reals, terms))
            if len(values) == len(halves) and not is_doubtful:
                total = printed(Add(*values), is_real=is_real)
            if has_pole(total):
                return self._by_sympy(terms, condition) if depth == 2 and not places else self.kept
        cases = list(self._borders(terms, total)) if depth == 2 else []
        cases += self._special_cases(terms, total, condition, depth, cases) if depth else []
        cases.insert(0, (S.NaN, _unseen(places, total)))
        return Piecewise(*cases, (total, condition), (self.kept, True))

    def _by_sympy(self, terms: list[Expr], condition: Basic) -> Expr:
        found = with_choices_outside(by_sympy(self.original).replace(Sum, Kept))
        if not isinstance(found, Piecewise) and found.has(Sum, S.Infinity, S.NegativeInfinity):
            return self.kept
        special = self._special_cases(terms, found, condition, 1, [])
        return Piecewise(*special, *pairs_of(found, condition), (self.kept, True))

    def _borders(self, terms: list[Expr], total: Expr) -> Iterator[tuple[Expr, Basic]]:
        """Where a ratio is 1, simple fractions may diverge each alone and converge together."""
        simple = [x for x in total.atoms(sympy.lerchphi) if x.args[1] == 1]
        if not any(
            x.free_symbols for x in (*simple, *total.atoms(sympy.log, sympy.atanh, sympy.atan))
        ):
            return
        ratios = [z for z in self.ratios if z.free_symbols]
        for i, z in enumerate(ratios):
            halves = [] if 1 / z in ratios[:i] else [self._half(term, (z, 1 / z)) for term in terms]
            values = [x.value for x in halves if x.value is not None and x.condition is not S.false]
            if halves and len(values) == len(halves):
                angle = angle_of(z)
                test = Eq(z, 1) if angle is None else Eq(sympy.cos(angle), 1)
                found = printed(Add(*values), is_real=all(map(is_real_for_reals, terms)))
                yield found, And(test, *[x.condition for x in halves])

    def _special_cases(
        self,
        terms: list[Expr],
        total: Expr,
        condition: Basic,
        depth: int,
        known: list[tuple[Expr, Basic]],
    ) -> Iterator[tuple[Expr, Basic]]:
        """Where the formula has no value or does not apply, the sum may still have one."""
        candidates = [x.base for x in total.atoms(Pow) if x.exp.is_negative]
        candidates += [x.args[0] - 1 for x in total.atoms(sympy.zeta, sympy.atanh)]
        candidates += [x.args[0] for x in total.atoms(sympy.log, sympy.cot, sympy.coth)]
        tests = [x for each in candidates for x in sympy.Mul.make_args(each)]
        points = [y for x in tests for y in _zeros(x.as_base_exp()[0])]
        condition &= ~Or(*[test for _, test in known])
        for x, at in sorted(set(points), key=sympy.default_sort_key):
            with suppress(OutOfReach, TypeError):
                if Eq(x, at) is not S.false and condition.subs(x, at) is not S.false:
                    if not (has_pole(there := plug_in(total, {x: at})) or there.has(Sum)):
                        continue
                    found = self.result([plug_in(term, {x: at}) for term in terms], depth - 1)
                    if found is not S.NaN and found != self.kept:
                        yield from pairs_of(found, Eq(x, at))
        for test in And.make_args(condition):
            if isinstance(test, Ne) and isinstance(wave := test.lhs, sympy.sin | sympy.cos):
                turns = Dummy(integer=True) * pi + (0 if isinstance(wave, sympy.sin) else pi / 2)
                point = linear_root(wave.args[0] - turns, wave.free_symbols)
                if point and not any(sympy.expand(plug_in(x, dict([point]))) for x in terms):
                    yield S.Zero, Eq(wave, 0)

    def _half(self, term: Expr, ones: tuple[Expr, ...] = ()) -> _Half:
        """The sum from 0 on, where the ratios in ``ones`` are 1."""
        k = self.k
        term = term.replace(_is_falling, lambda f: binomial(*f.args) * factorial(f.args[1]))
        first, last = support(term, k)
        if last is not S.Infinity:
            found = self.close(Sum(term, (k, 0, last)))
            return _Half(None if found.has(Sum) else found, S.true)
        term = sympy.expand_mul(plug_in(term, {k: k + first}), deep=False) if first else term
        if (period := _period(term, k)) > 1:
            classes = [plug_in(term, {k: period * k + r}) for r in range(period)]
            if all(_tends_to_zero(x, k) for x in classes):
                term = Add(*[x.replace(Mod, Mod) for x in classes])
        with suppress(NoFormula, OutOfReach):
            parts = kinds(term, k)
            self.ratios |= dict.fromkeys(z for z, _ in parts)
            if ones:
                plain = [x * core * (1 if z in ones else z**k) for (z, core), x in parts.items()]
                term = Add(*[x.subs(ones[0], 1) for x in plain])
                parts = kinds(term, k)
            conditions = [convergence(x * z**k * core, k) for (z, core), x in parts.items()]
            condition = convergence(term, k) if len(parts) > 1 else conditions[0]
            if condition is S.false:
                return _Half(infinity(term, k), condition)
            if S.false not in conditions:
                is_wave = any(x.has(sympy.im) for x in condition.atoms(Eq))
                values = [series_of_kind(kind, x, k, is_wave=is_wave) for kind, x in parts.items()]
                return _Half(Add(*values), all_of(conditions))
        condition = convergence(term, k)
        found = infinity(term, k) if condition is S.false else self._by_partial_sums(term)
        return _Half(found, condition)

    def _by_partial_sums(self, term: Expr) -> Expr | None:
        """The constant in the expansion of a closed partial sum, if the rest can tend to 0."""
        n = Dummy("n", integer=True, positive=True)
        closed = self.close(Sum(term, (self.k, 0, n)))
        if isinstance(closed, Piecewise) and not closed.args[0].cond.has(n):
            closed = next((x for x, test in closed.args if not test.has(Eq)), closed)

        def limit(depth: int) -> Expr | None:
            expansion = Expander(n, depth)(closed)
            if any(not x.exponent and x.trend() != -1 for x in expansion.errors):
                raise TooShallow
            found = expansion.terms.get(UNIT, S.Zero)
            is_left = any(x != UNIT and x.trend() in (0, 1) for x in expansion.terms)
            return None if is_left or found.has(n, *BOUNDED) else found

        with suppress(OutOfReach):
            return deepening(limit)
        return None


def _zeros(x: Expr) -> list[tuple[Symbol, Expr]]:
    """Values of a parameter: that of a line, or those of a polynomial that square roots give."""
    if point := linear_root(x):
        return [point]
    symbols = x.free_symbols
    if len(symbols) != 1 or not x.is_polynomial() or degree_bound(x, *symbols) > _HIGHEST_DEGREE:
        return []
    return [(*symbols, y) for y in sympy.roots(x, *symbols, cubics=False, quartics=False)]


def _is_falling(f: Basic) -> bool:
    """Whether it is a falling factorial of a natural order that is no numeral."""
    m = f.args[-1] if isinstance(f, sympy.ff) else S.Zero
    return bool(m.is_integer and m.is_nonnegative and m.free_symbols)


def _unseen(places: list[tuple[Expr, Basic]], total: Expr) -> Basic:
    """Where the range holds a pole that the formula does not have."""
    waves = [x for x in total.atoms(sympy.sin, sympy.sinh) if x.has(pi) and total.has(1 / x, x**-2)]
    shown = [x.args[-1].free_symbols for x in (*total.atoms(*_SPECIAL), *waves)]
    hidden = {x: test for x, test in places if not any(x.free_symbols <= y for y in shown)}
    covered = {x for x in hidden for y in hidden if (y - x).is_Integer and y - x > 0}
    return Or(*[test for x, test in hidden.items() if x not in covered])


def _period(term: Expr, k: Symbol) -> int:
    """The modulus that takes the floors and remainders out of a term, if it is small."""
    arguments = [x.args[0] for x in term.atoms(sympy.floor, sympy.ceiling)]
    arguments += [x.args[0] / x.args[1] for x in term.atoms(Mod)]
    slopes = [line[0] for x in arguments if (line := line_of(x, k)) and line[0].is_Rational]
    period = lcm(*[x.q for x in slopes])
    return period if period <= _LONGEST_PERIOD else 1


def _tends_to_zero(term: Expr, k: Symbol) -> bool:
    return all(x.trend() == -1 for x in Expander(k, 3)(term).peaks)

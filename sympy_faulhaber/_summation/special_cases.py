"""A result must have a value wherever its sum has one. Where the formula fails, it gets a case.

The kernel's definitions say where a formula has no value. Each such place is searched for a point
at which the sum has one.
"""

from collections.abc import Callable, Iterator, Set
from contextlib import suppress
from functools import reduce
from itertools import groupby
from operator import itemgetter

from sympy import (
    Add,
    And,
    Basic,
    Eq,
    Expr,
    Mul,
    Ne,
    Or,
    Piecewise,
    Pow,
    S,
    Sum,
    Symbol,
    binomial,
    re,
)

from .._algebra.factors import closed_atoms, variables
from .._context.gaps import under_conditions, with_open_gaps
from .._context.hypotheses import at_the_ends
from .._context.splits import ways_to_be_nonzero
from .._functions.progression import has_pole
from .._identities.choices import pairs_of
from .._kernel.budget import OutOfRoom
from .._kernel.facts import Fact, Relation, indicator, nonzero, zero
from .._kernel.polynomials import BINDERS, IFS, Term, as_term
from .._numerics.witnesses import Witnesses, occupied
from .._size_limits import LimitError, effort
from .._solvers.index_ranges import Kept
from .._substitution import plug_in
from .._theories.context import Absurd, Context
from .._translation.expressions import Expressions
from .._translation.symbols import integers_of_range
from .._translation.trees import Dictionary, Untranslatable

Anew = Callable[[Sum], Basic]
_FOR_ALL, _FOR_A_PLACE = 0.4, 0.02  # of the limit on work; a point that is there is soon found


def with_special_cases(total: Sum, result: Expr, close: Anew) -> Expr:
    """The result of a finite sum, behind a case for each place where only the sum has a value."""
    places: dict[Basic, dict[Symbol, Expr]] = {}
    with suppress(Untranslatable, Absurd, LimitError, OutOfRoom), effort(_FOR_ALL):
        for test, values in _Failures(total, result):
            places = {x: y for x, y in places.items() if not _parts(test) < _parts(x)}
            places.setdefault(test, values)
    cases = {test: _at(total, test, x, close, 2 / len(places)) for test, x in places.items()}
    if not cases:
        return result
    pairs = [pair for test, value in cases.items() for pair in pairs_of(value, test)]
    # SymPy would join equal neighbours too, but multiply their conditions out.
    runs = groupby([*pairs, *pairs_of(result)], key=itemgetter(0))
    return Piecewise(*[(x, Or(*[test for _, test in run])) for x, run in runs])


def _parts(test: Basic) -> set[Basic]:
    return {*And.make_args(test)}


def _at(total: Sum, test: Basic, values: dict[Symbol, Expr], close: Anew, share: float) -> Expr:
    """The sum at special values, closed anew. It stays where that has no use or fails."""
    special = plug_in(total, values)
    has_bounds = not all(isinstance(x, Eq | Ne) for x in _parts(test))
    is_of_use = values and not (has_bounds and any(x.base is S.Zero for x in special.atoms(Pow)))
    if is_of_use and isinstance(special, Sum):
        with effort(share):
            special = close(special)
    if is_of_use and not special.has(Sum) and not has_pole(special):
        return special
    # SymPy would make zoo of binomial(-1, k) for an index that is not declared an integer.
    whole = {k: Symbol(k.name, integer=True) for k, a, _ in total.limits if a.is_Integer}
    is_free = total.free_symbols.isdisjoint({*whole, *whole.values()})
    return Kept(*(total.xreplace(whole) if is_free else total).args)


class _Failures:
    """The conditions under which a result has no value though its sum has, each with the values
    that it gives to symbols."""

    def __init__(self, total: Sum, result: Expr) -> None:
        self.total, self.dictionary = total, Dictionary()
        formulas = _in_doubt(result).replace(
            lambda x: isinstance(x, Sum) or x is S.NaN, lambda _: S.One
        )
        self.gaps: tuple[Term, ...] = ()
        if formulas.args:
            self.dictionary.integers |= integers_of_limits(total)
            self.gaps = with_open_gaps(self.dictionary.statement(formulas, S.Zero)).gaps

    def __iter__(self) -> Iterator[tuple[Basic, dict[Symbol, Expr]]]:
        if not self.gaps:
            return
        statement = self.dictionary.statement(self.total, S.Zero)
        plain = under_conditions(statement.conditions)
        ranges, known = list(occupied(statement.lhs)), list(statement.hypotheses)
        write = Expressions(self.dictionary.symbols, self.dictionary.functions)
        for gap in self.gaps:
            for facts, inside, rest in list(ways_to_be_nonzero(plain, gap)):
                if any(x.head in BINDERS for x in rest.atoms):
                    continue  # a pole in the range of a power sum
                facts += [nonzero(rest)] if rest.generators else []
                if self._is_met(inside, known, facts, ranges, write):
                    facts = _shortest(plain, facts)
                    yield And(*map(write.condition, facts)), _values(plain, facts, write)
                    known.append(zero(indicator(*facts)))

    def _is_met(
        self,
        inside: Context,
        known: list[Fact],
        facts: list[Fact],
        ranges: list[Term],
        write: Expressions,
    ) -> bool:
        """An empty sum counts too at a special parameter, unless its first term has a pole."""
        counts = {
            x
            for each in ranges
            for atom in each.generators
            for end in atom.args[1:]
            for x in end.atoms
        }
        first_term = reduce(
            lambda f, x: plug_in(f, {x[0]: x[1]}), self.total.limits, self.total.function
        )
        is_special = any(
            x.relation is Relation.ZERO and counts.isdisjoint(x.term.atoms) for x in facts
        )
        with suppress(Absurd), effort(_FOR_A_PLACE):
            inside = inside.assuming(*known, *facts)
            inside = inside.knowing(*at_the_ends(inside))
            search = Witnesses([*known, *facts], self.dictionary)
            for witness in search.inside(inside):
                if all(witness.shows(nonzero(x)) for x in ranges):
                    return True
                point = {
                    x: write(as_term(witness.point[v])) for v, x in self.dictionary.symbols.items()
                }
                if is_special and not has_pole(plug_in(first_term, point)):
                    return True
        return False


def _in_doubt(expr: Expr) -> Expr:
    """A short expression that has a value just where this one has: a polynomial always has one."""
    if isinstance(expr, Piecewise):
        return Piecewise(*[(_in_doubt(x), test) for x, test in expr.args], evaluate=False)
    parts, waiting = dict[Expr, None](), [expr]
    for x in waiting:
        if x.is_Add or x.is_Mul or (x.is_Pow and x.exp.is_Integer and x.exp.p > 0):
            waiting += x.args
        elif not (x.is_Symbol or x.is_Rational):
            parts[x] = None
    return Add(*parts, evaluate=False)


def integers_of_limits(total: Sum) -> set[Expr]:
    return {x for _, a, b in total.limits for x in integers_of_range(a, b)}


def _shortest(context: Context, facts: list[Fact]) -> list[Fact]:
    """With an equation for each symbol that they fix, and without what follows from the rest.

    Nor need a case say that the result's own cases for other symbols have not been taken.
    """
    plain = [x for x in facts if not closed_atoms(x.term, *IFS)]
    bound = {y for x in plain if x.relation is not Relation.NONZERO for y in variables(x.term)}
    if any(x.relation is Relation.ZERO for x in plain):
        facts = [x for x in plain if bound >= {*variables(x.term)}]
    inside = context.assuming(*facts)
    own = dict.fromkeys(x for fact in facts for x in variables(fact.term))
    fixed = [zero(x.term - value) for x in own if not (value := inside.normal(x.term)).generators]
    bounds = [x.fact for x in inside.inequalities.values() if x.term.atoms <= {*own}]
    facts = list(dict.fromkeys([*facts, *bounds, *fixed]))
    for fact in sorted(facts, key=lambda x: x.relation is Relation.ZERO):
        others = [x for x in facts if x != fact]
        with suppress(Absurd):
            facts = others if context.assuming(*others).holds(fact) else facts
    return facts


def _values(context: Context, facts: list[Fact], write: Expressions) -> dict[Symbol, Expr]:
    inside = context.assuming(*facts)
    values = {v: inside.normal(v.term) for v in write.symbols}
    return {write.symbol(v): write(x) for v, x in values.items() if v not in x.atoms}


def for_any_order_of_substitution(result: Expr, integers: Set[Expr]) -> Expr:
    """SymPy makes zoo of binomial(-1, n), unless n is declared an integer or comes first.

    Negating the upper index (Concrete Mathematics, (5.14)) puts n there too.
    """
    counts = {x for x in integers if x.is_integer is None}
    whole = {x: Symbol(x.name, integer=True) for x in counts}

    def is_fragile(node: Basic) -> bool:
        if not isinstance(node, binomial) or node.args[0].is_nonnegative:
            return False
        x, k = node.args
        may_come_first = x.free_symbols - counts and (k.free_symbols & counts) - x.free_symbols
        return bool(may_come_first and k.xreplace(whole).is_integer)

    def visit(expr: Expr) -> Expr:
        if not expr.has(binomial) or isinstance(expr, Sum):
            return expr
        if isinstance(expr, Piecewise):
            return Piecewise(*[pair for x, test in expr.args for pair in pairs_of(visit(x), test)])
        for node in filter(is_fragile, Mul.make_args(expr)):
            x, k = node.args
            negated = (-1) ** k * binomial(k - x - 1, k)
            if (-1) ** k in Mul.make_args(expr):
                return visit(expr / node / (-1) ** k) * binomial(k - x - 1, k)
            return visit(expr / node) * Piecewise((negated, re(x) < 0), (node, True))
        return expr.func(*map(visit, expr.args))

    return visit(result) if counts else result

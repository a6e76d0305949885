"""One side of a claim at a later index, written by that same side at the indices before."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from sympy import (
    Add,
    Dummy,
    Expr,
    IndexedBase,
    Mul,
    Product,
    Rational,
    S,
    Sum,
    Symbol,
    Tuple,
    floor,
    harmonic,
    powsimp,
)

from .._algebra.equations import at
from .._algebra.factors import by_monomials, factorisation
from .._context.shifts import last_factors
from .._deduction.goals import Goal
from .._deduction.prover import Prover
from .._display.words import held_product, in_order, say
from .._functions.powersum import FaulhaberPoly
from .._identities.bound_variables import outer_level
from .._kernel.facts import zero
from .._kernel.polynomials import ONE, Atom, Term, total
from .._kernel.rules import assume
from .._kernel.terms import inv
from .._relations.orders import functions_in
from .._relations.sequences import by_earlier_sums, recurrences_in
from .._substitution import plug_in
from .._telescoping.forms import Foreign
from .._telescoping.linear_systems import dependence
from .._telescoping.operators import Recurrence
from .._theories.context import Context
from .._theories.gamma import by_factorials
from .._theories.inverses import cleared
from .._theories.sequences import unfoldings
from .._translation.expressions import Expressions
from .._translation.given import GivenEquation, arguments_of, function_of
from .calculation import law_between

_MOST_TERMS = 4


class Unfolded(NamedTuple):
    """An expression in names for the earlier values, the reason for it, and perhaps a remark."""

    names: Sequence[Symbol]
    expr: Expr
    reason: str
    remark: str = ""

    def at(self, values: Sequence[Expr]) -> Expr:
        """With nothing multiplied out or collected."""
        pairs, terms = dict(zip(self.names, values)), []
        for term in self.expr.as_ordered_terms():
            c, name = term.as_independent(*self.names, as_Add=False)
            if c == 1 or name not in pairs:
                terms.append(term.xreplace(pairs))
            elif pairs[name] != 0:
                terms.append(held_product(c, pairs[name]))
        return in_order(*terms)


def as_written(
    side: Expr, n: Symbol, count: int, rules: Sequence[GivenEquation]
) -> Iterator[Unfolded]:
    """For a sum, a product or a given sequence: in the user's own formulas."""
    names, later = [Dummy() for _ in range(count)], plug_in(side, {n: n + count})
    k, whole = (
        Dummy(
            "j" if side.has(*[x for x in side.free_symbols if x.name == "k"]) else "k", integer=True
        ),
        side,
    )
    if isinstance(side, harmonic | FaulhaberPoly):
        p, last = (
            side.args if isinstance(side, FaulhaberPoly) else (-(*side.args, 1)[1], side.args[0])
        )
        whole = Sum(k**p, (k, 1, last))
    if isinstance(whole, Sum | Product) and count == 1:
        body, k, first, last = (
            outer_level(whole) if whole.func is Sum else (whole.function, *whole.limits[0])
        )
        gain = (last.subs(n, n + 1) - last).expand()
        is_short = gain in range(1, _MOST_TERMS)
        if n not in Tuple(body, first).free_symbols - {k} and (is_short or gain.has(n)):
            new = [plug_in(body, {k: last + i + 1}) for i in range(gain if is_short else 0)]
            new = new or [whole.func(body, (k, last + 1, last.subs(n, n + 1)))]
            expr, what = (
                (in_order(names[0], *new), "term")
                if whole.func is Sum
                else (Mul(*names, *new), "factor")
            )
            yield Unfolded(names, expr, f"split off the last {what}{'' if gain == 1 else 's'}")
    for rule in rules:
        left, right = (getattr(x, "evaluated", x) for x in rule.node.args)
        if (
            rule.n
            and left == rule.target
            and left.func == later.func
            and function_of(left) == function_of(later)
        ):
            place = arguments_of(later)[0] - arguments_of(left)[0] + rule.n
            value = plug_in(right, {rule.n: place}).replace(floor, lambda x: floor(powsimp(x)))
            value = powsimp(value)
            expr = value.xreplace({plug_in(side, {n: n + i}): x for i, x in enumerate(names)})
            if not expr.has(later.func):
                terms = sorted(
                    Add.make_args(expr), key=lambda x: [not x.has(y) for y in names[::-1]]
                )
                yield Unfolded(names, in_order(*terms), "by the recurrence")


class Unfolder(NamedTuple):
    """Finds it as a combination of the earlier values and a rest, in the normal form at n = j."""

    prover: Prover
    context: Context
    write: Expressions
    n: Atom
    j: Term

    def unfolded(self, side: Expr, term: Term, count: int) -> Iterator[Unfolded]:
        if (laws := recurrences_in(term, self.n)) is None or any(
            x.order > count for x in laws.values()
        ):
            return
        *earlier, last = self._in_one_form(term, count, laws)
        if (weights := self._weights(earlier, last)) is None:
            return
        rest = self.context.normal(last - total(c * x for c, x in zip(weights, earlier)))
        names, symbol = [Dummy() for _ in weights], self.write.symbol(self.n)
        terms = [self._factored(c) * x for c, x in zip(weights, names)][::-1]
        reason = law_between(side, plug_in(side, {symbol: symbol + 1})) or (
            "regroup the terms" if rest else "by the laws of powers"
        )
        remark = ""
        for law in laws.values():
            reason = "by the recurrence of the sum"
            with self.write.index(law.k) as k:
                certificate = self.write.factored(at(law.certificates[0], law.k, law.k - 1))
            words = "the recurrence holds as its sums, under one sign, telescope: "
            words += "the term is {}, where {} = {}."
            name = IndexedBase("G")
            remark = say(words, in_order(name[k + 1], -name[k]), name[k], certificate)
        yield Unfolded(names, in_order(*terms, self._factored(rest)), reason, remark)

    def _in_one_form(self, term: Term, count: int, laws: Mapping[Atom, Recurrence]) -> list[Term]:
        prover, context, _, n, j = self
        *earlier, last = (at(term, n, j + i) for i in range(count + 1))
        last -= by_earlier_sums(prover, context, last, n, j, count, laws).term
        goal = Goal(last, given=tuple(assume(zero(x)) for x in earlier)).normalised(context)[0]
        while steps := (
            unfoldings(context, goal.everything)
            or last_factors(context, goal.everything)
            or ({} if laws else by_factorials(context, goal.everything))
        ):
            goal = goal.rewritten(steps)[0].normalised(context)[0]
        return [*[x.term for x in goal.given], goal.left]

    def _weights(self, earlier: Sequence[Term], last: Term) -> list[Term] | None:
        """They get rid of all its functions, or else of the first."""
        (j,) = self.j.generators
        hard = [x for y in (*earlier, last) for x in functions_in(y) if j in x.atoms]
        columns = [{x: c for x, c in by_monomials(y, hard).items() if x} for y in (*earlier, last)]
        if not hard:
            return None if earlier[1:] else [ONE]
        found = None
        with suppress(Foreign):
            found = dependence(columns)
        if found:
            return [self.context.normal(-c * inv(found[-1])) for c in found[:-1]]
        kinds = [x for y in hard for x in columns[0] if y in dict(x) and x in columns[1]]
        if earlier[1:] or not kinds:
            return None
        return [self.context.normal(columns[1][kinds[0]] * inv(columns[0][kinds[0]]))]

    def _factored(self, term: Term) -> Expr:
        """With its content in sight."""
        if not term:
            return S.Zero
        scale, numerator, _ = cleared(self.context, term)
        content, parts = factorisation(self.context.normal(numerator))
        return held_product(
            Rational(content), self.write(scale), *[self.write(x) ** e for x, e in parts]
        )

"""Prove a claim once more, by the induction that a textbook prints.

The step is a calculation in the user's own formulas. Each of its links is a theorem, and the
kernel makes the induction of them.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise, product

from sympy import (
    Dummy,
    Expr,
    Ge,
    Lt,
    Mul,
    Product,
    Rational,
    Rel,
    S,
    Sum,
    Symbol,
    binomial,
    count_ops,
    factor,
    factorial,
    fibonacci,
    harmonic,
)
from sympy.core.function import AppliedUndef

from .._algebra.equations import added, at, backwards, chain, restored, weakened
from .._algebra.factors import variables
from .._context.shifts import written_out
from .._deduction.goals import Goal, Outline, goals_of
from .._deduction.outlines import Outlines, is_deep
from .._deduction.prover import Prover
from .._display.chains import Step, step
from .._display.words import InOrder, Words, listed, say
from .._functions.powersum import PowerSum
from .._kernel.facts import Relation, nonnegative, zero
from .._kernel.polynomials import ZERO, Atom, Head, Term
from .._kernel.rules import Theorem, cases, labelled
from .._kernel.statements import Statement, Tree, statement
from .._kernel.terms import variable
from .._numerics.guide import extent
from .._relations.orders import is_hard, is_root
from .._relations.sequences import by_earlier_sums, by_steps, recurrences_in, starts_of
from .._sequences.tactics import ALL_TACTICS
from .._size_limits import effort
from .._substitution import plug_in
from .._summation.proved_sums import FAILURES
from .._telescoping.forms import Foreign
from .._text import text
from .._theories.context import Absurd, Context
from .._theories.inverses import cleared
from .._translation.expressions import Expressions
from .._translation.given import rule_of
from .._translation.trees import Dictionary
from .calculation import lines_between
from .claims import Reading
from .unfolding import Unfolded, Unfolder, as_written

_SHARE = 0.12  # of the limit on work, for one attempt
_MOST_HYPOTHESES, _MOST_FIRST_VALUES = 3, 2
_TURNED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
_RANKS = AppliedUndef, (Sum, Product), (harmonic, PowerSum), fibonacci, (factorial, binomial)


def by_the_book(
    reading: Reading, claim: Statement, dictionary: Dictionary, laws: Context, found: Theorem
) -> Theorem | None:
    """Such a proof, if it was asked for or is better than the one that was found."""
    lines = Outlines(found).lines
    has_sums = any(x.head is Head.SUM and variables(x.args[2]) for x in claim.fact.term.atoms)
    if (
        claim.duties
        or reading.relation in ("!=", "≢")
        or not (reading.method or has_sums or is_deep(lines))
    ):
        return None
    context, term = laws.assuming(*claim.hypotheses), claim.fact.term
    ends = [
        n
        for x in sorted(term.atoms, key=lambda x: x.reach)
        if x.head in (Head.SUM, Head.PRODUCT)
        for n in variables(x.args[2])
    ]
    inner = [n for x in sorted(term.atoms) for y in x.args[::-1] for n in variables(y)]
    for n in dict.fromkeys([*ends, *inner, *variables(term)]):
        theorem = (
            n.head is Head.INTEGER
            and _Induction(reading, claim, dictionary, context, n, found).proof()
        )
        if theorem and theorem.fact == claim.fact and theorem.hypotheses <= {*claim.hypotheses}:
            return theorem
    return None


def _rank(side: Expr, n: Symbol) -> list[bool]:
    """How much an induction has to say about it."""
    kinds = [x if isinstance(x, tuple) else (x,) for x in _RANKS]
    return [
        *[any(n in y.free_symbols for y in side.atoms(*x)) for x in kinds],
        not side.is_rational_function(n),
    ]


class _Induction:
    def __init__(
        self,
        reading: Reading,
        claim: Statement,
        dictionary: Dictionary,
        context: Context,
        n: Atom,
        found: Theorem,
    ) -> None:
        self.reading, self.dictionary, self.context, self.found = (
            reading,
            dictionary,
            context,
            found,
        )
        self.n, self.j, self.symbol = n, variable(Head.INTEGER), dictionary.symbols[n]
        self.goal, self.prover = goals_of(claim)[0], Prover(ALL_TACTICS, is_told=True)
        self.left, self.relation, self.right, self.modulus = reading.stated
        self.sides = self.left, self.right
        if _rank(self.right, self.symbol) > _rank(self.left, self.symbol):
            self.left, self.right = self.right, self.left
            self.relation = _TURNED.get(self.relation, self.relation)
        self.write = Expressions(
            {**dictionary.symbols, self.j.generators[0]: self.symbol}, dictionary.functions
        )
        self.rules = [*map(rule_of, reading.given)]

    def proof(self) -> Theorem | None:
        """With few hypotheses and first values, and in the user's own formulas, if it can be."""
        base = (*starts_of(self.context, self.n), ZERO)[0]
        for extra, count in product(range(_MOST_FIRST_VALUES + 1), range(1, _MOST_HYPOTHESES + 1)):
            with suppress(*FAILURES), effort(_SHARE):
                inside = self.context.assuming(
                    nonnegative(self.j - base - extra), nonnegative(self.n.term - self.j - count)
                )
                linear = Unfolder(self.prover, inside, self.write, self.n, self.j)
                ways = [*as_written(self.left, self.symbol, count, self.rules)]
                for way in ways or linear.unfolded(
                    self.left, self.dictionary.term(self.left), count
                ):
                    return self._from(base, extra, way)
        return None

    def _at(self, side: Expr, place: Expr | int) -> Expr:
        return plug_in(side, {self.symbol: self.symbol + place})

    def _meaning(self, expr: Expr, is_reduced: bool = False) -> Statement:
        trees = [
            self.dictionary.tree(x, {self.symbol: self.j})
            for x in (expr, self.modulus)[: 1 + is_reduced]
        ]
        return statement(Tree("x/remainder", tuple(trees)) if is_reduced else trees[0], ZERO, [])

    def _from(self, base: Term, extra: int, way: Unfolded) -> Theorem:
        count, start, n = len(way.names), base + extra, self.symbol
        test, window = (
            nonnegative(self.n.term - start),
            [self.goal.at(self.n, self.j + i) for i in range(count)],
        )
        context, told = self.context.assuming(test), list[Outline]()

        def next_case(inside: Context, j: Term, known: list[Theorem]) -> list[Theorem]:
            inside = inside.with_instances([j + i for i in range(count + 1)])
            return [*known[1:], self._step(inside, way, known, told)]

        starts = [self.prover.prove(x.at(self.j, start), context) for x in window]
        theorem = by_steps(
            context, self.j, [x.fact for x in window], start, self.n.term, starts, next_case
        )[0]
        is_bounded = self.context.holds(nonnegative(self.n.term - base))
        firsts = [
            self._first_value(base + i) for i in range(0 if is_bounded else extra, extra + count)
        ]
        words = "step: for some {}, assume the hypothesis {}. Then"
        cases_before = [self._claim(*[self._at(x, i) for x in self.sides]) for i in range(count)]
        formulas = Ge(n, self.write(start), evaluate=False), listed(" and ", cases_before)
        parts = [
            *firsts,
            told[0]._replace(words=words, formulas=formulas),
            Outline("that is the claim for {}.", (n + count,)),
            *told[1:],
        ]
        if not is_bounded:
            below = Lt(n, self.write(start), evaluate=False)
            parts.append(
                Outline("the kernel has also checked the rest of the domain, where {}.", (below,))
            )
        theorem = cases(test, theorem, self.found)
        return labelled(theorem, Outline("by induction on {}.", (n,), tuple(parts)))

    def _first_value(self, place: Term) -> Outline:
        context = self.context
        with suppress(Absurd):
            context = context.assuming(zero(self.n.term - place))
        values, case = [self._value(x, context, place) for x in self.sides], self.write(place)
        if self.reading.relation == "=":
            return Outline(
                "base, {} = {}: both sides equal {}.",
                (self.symbol, case, min(values, key=count_ops)),
            )
        return Outline("base, {} = {}: {}.", (self.symbol, case, self._claim(*values)))

    def _value(self, side: Expr, context: Context, place: Term) -> Expr:
        term = context.normal(at(self.dictionary.term(side), self.n, place))
        number = written_out(context, term)
        return self.write.factored(term if variables(number) else number)

    def _claim(self, left: Expr, right: Expr) -> Words:
        sign = self.reading.relation
        if self.modulus is None:
            return Words(Rel(left, right, {"=": "=="}.get(sign, sign), evaluate=False))
        return say("{} ≡ {} (mod {})", left, right, self.modulus)

    def _step(
        self, context: Context, way: Unfolded, known: list[Theorem], told: list[Outline]
    ) -> Theorem:
        """The claim for the next index. What is to be told of it is added to the list."""
        count = len(known)
        before, after = (
            way.at([self._at(x, i) for i in range(count)]) for x in (self.left, self.right)
        )
        end = self._at(self.right, count)
        lines = [
            step(self._at(self.left, count)),
            step(before, way.reason),
            step(after, "by the hypothesis", self.relation),
        ]
        if text(lines[0].expr) == text(before):
            raise Foreign
        if text(after) != text(end):
            lines += self._to_the_end(context, after, end)
        if not all(
            self.prover.proves(Goal(gap), context)
            for x in (way.at([S.One] * count), *[y.expr for y in lines[3:-1]])
            for gap in self._meaning(x).gaps
        ):
            raise Foreign
        links = [
            self._link(context, a.expr, b, known if i == 1 else ())
            for i, (a, b) in enumerate(pairwise(lines))
        ]
        told += [
            Outline("", chain=tuple(lines)),
            *[Outline("{}", (way.remark,))] * bool(way.remark),
        ]
        reasons = Outlines(links[-1]).lines if lines[3:] else []
        if any("Binet" in x.words for x in reasons) and not self.reading.method:
            raise Foreign
        if reasons and (is_deep(reasons) or not lines[-1].reason):
            told.append(Outline("for the last line:", (), tuple(reasons)))
        theorem = (
            chain(*links)
            if self.relation in ("=", "≡")
            else weakened(added(*links), self.goal.relation)
        )
        target = self.goal.at(self.n, self.j + count)
        if self.left is not self.sides[0] and self.relation in ("=", "≡"):
            theorem = backwards(theorem)
        return restored(theorem, self.prover.prove(Goal(target.term - theorem.term), context))

    def _to_the_end(self, context: Context, start: Expr, end: Expr) -> list[Step]:
        if self.relation == "=":
            return [step(*x) for x in lines_between(start, end)]
        ours, theirs = (self._meaning(x).lhs for x in (start, end))
        gap = (
            Goal(theirs - ours if self.relation[0] == "<" else ours - theirs)
            .normalised(context)[0]
            .left
        )
        if not context.normal(cleared(context, gap)[1]):
            return [step(*x) for x in lines_between(start, end)]
        shown = factor(self.write(gap))
        if self.modulus is not None:
            if shown.is_number:
                return [step(end, say("{} is a multiple of the modulus", shown), self.relation)]
            times = factor(shown / self.modulus)
            return [
                step(
                    end,
                    say("the difference is the modulus times the integer {}", times),
                    self.relation,
                )
            ]
        low = extent(context, self.j.generators[0])[0]
        if low and shown.is_Add and shown.free_symbols == {self.symbol} and shown.is_polynomial():
            t, shift = Dummy(), Rational(low)
            terms = shown.subs(self.symbol, t + shift).expand().as_ordered_terms()
            held = [
                Mul(c, x.subs(t, self.symbol - shift), evaluate=c == 1 or x == 1)
                for c, x in (y.as_coeff_Mul() for y in terms)
            ]
            shown = InOrder(*held, evaluate=False) if held[1:] else shown
        is_plain = not any(
            (is_hard(x) and x.head is not Head.POW) or is_root(x) for x in gap.generators
        ) or (shown.is_Mul and shown.is_nonnegative)
        reason = (
            say("the difference is {}", Ge(shown, 0, evaluate=False))
            if is_plain or shown.is_nonnegative
            else ""
        )
        return [step(end, reason, self.relation[0] + "=")]

    def _link(self, context: Context, start: Expr, line: Step, known: Sequence[Theorem]) -> Theorem:
        """That an expression stands in a line's relation to it, in the form of the claim."""
        sides = [self._meaning(x).lhs for x in (start, line.expr)]
        if line.relation == "=" or self.modulus is None:
            sign = line.relation.replace("<", ">")
            high, low = sides[::-1] if self.relation[0] == "<" else sides
            goal = Goal(high, low, Relation(sign), given=tuple(known))
            laws = {} if known else recurrences_in(self.dictionary.term(self.left), self.n) or {}
            count = max([0, *[x.order for x in laws.values()]])
            goal, rewrite = goal.after(
                lambda x: by_earlier_sums(self.prover, context, x, self.n, self.j, count, laws)
            )
            theorem = restored(self.prover.prove(goal, context), rewrite)
            if self.modulus is None:
                return theorem
            known = [theorem]
        left, right = (self._meaning(x, is_reduced=True).lhs for x in (start, line.expr))
        return self.prover.prove_in(Goal(left, right), partial(context.knowing, *known))

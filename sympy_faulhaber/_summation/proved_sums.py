"""The door to the solvers on terms. What they find is proved before it is returned."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial

from sympy import And, Basic, Expr, Or, Piecewise, S, Sum, bernoulli, count_ops, euler

from .._algebra.factors import closed_atoms, factors, monic, slope, variables
from .._algebra.fourier_motzkin import rounded
from .._algebra.ifs import condition
from .._context.gaps import at_any_index, is_closed, under_conditions, with_open_gaps
from .._context.splits import both_ways, branches
from .._deduction.goals import Goal, Stuck
from .._deduction.prover import Prover
from .._deduction.tactics import WITHOUT_INDUCTION
from .._functions.progression import has_pole
from .._identities.choices import pairs_of
from .._induction.tactics import TACTICS
from .._kernel.arguments import Rejected
from .._kernel.budget import OutOfRoom
from .._kernel.facts import Fact, Relation, nonnegative, zero
from .._kernel.polynomials import IFS, Head, Term, as_term, total
from .._kernel.rules import assume
from .._kernel.terms import floor, instance, sort_of, variable
from .._size_limits import LimitError, effort
from .._solvers.book_form import as_in_a_book
from .._solvers.cut_off import by_incomplete_gamma
from .._solvers.definite import is_plausible, steepness
from .._solvers.hypergeometric import by_telescopers
from .._telescoping.forms import Foreign
from .._theories.context import Absurd, Context
from .._theories.sums import length, outer_sums
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Untranslatable
from .named_values import as_harmonic_numbers, by_name

_TO_FIND, _TO_PROVE = 0.5, 1.7  # shares of the limit on work
FAILURES = Stuck, Rejected, Absurd, Foreign, Untranslatable, LimitError, OutOfRoom, RecursionError

Guarded = tuple[list[Fact], Term]


def by_telescoping(whole: Sum) -> Expr | None:
    """The closed form of one level of a sum, or None."""
    with suppress(*FAILURES):
        return _Attempt(whole).result()
    return None


class _Attempt:
    def __init__(self, whole: Sum) -> None:
        self.total, self.dictionary = whole, Dictionary()
        self.statement = with_open_gaps(self.dictionary.statement(self.total, S.Zero))
        self.write = Expressions(self.dictionary.symbols, self.dictionary.functions)

    @property
    def _plain(self) -> Context:
        return under_conditions(self.statement.conditions)

    @cached_property
    def _open_gaps(self) -> tuple[Term, ...]:
        return tuple(gap for gap in self.statement.gaps if not _vanishes(gap, self._plain))

    def result(self) -> Expr | None:
        whole, value = self.statement.lhs, None
        with effort(_TO_FIND):
            gaps = self.statement.gaps
            context = self._plain.assuming(*map(zero, gaps)) if gaps else self._plain
            value = by_telescopers(context, whole)
            value = by_incomplete_gamma(context, whole) if value is None else value
        if value is None:
            return None
        with effort(_TO_PROVE * steepness(whole)):
            found = branches(context, value, lambda inside, x: both_ways(inside, x, _tests(x)))
            plain, tried = (
                [([*dict.fromkeys(_as_equation(y, z) for z in t)], x, y) for t, y, x in found],
                [],
            )
            count = total(map(length, outer_sums(whole)))
            for doubled in (True, False):  # H(2n - 3) has poles where H(n - 3/2) has none
                cases = [
                    (t, as_harmonic_numbers(y, x, count, self.write, doubled=doubled))
                    for t, x, y in plain
                ]
                if self.total.has(bernoulli, euler):
                    cases = [
                        (tests, by_name(context.assuming(*tests), x, self.write))
                        for tests, x in cases
                    ]
                for form in self._forms(context, value, cases) if cases not in tried else ():
                    if (result := self._confirmed(context, form)) is not None:
                        return result
                tried.append(cases)
        return None

    def _forms(self, context: Context, value: Term, cases: list[Guarded]) -> Iterator[Expr]:
        """Ways to write the answer, the shortest first."""
        write = partial(as_in_a_book, context, write=self.write)
        if not any(closed_atoms(x, Head.BINOMIAL) for _, x in cases):
            yield self._piecewise(context, cases, write)
            return
        forms = [
            *{
                self._piecewise(context, cases, partial(write, regroup=x)): None
                for x in (True, False)
            }
        ]
        # Shifted or put together as factorials, coefficients may go wrong at 0 or below.
        found = set(closed_atoms(value, Head.BINOMIAL))
        for form in sorted(forms, key=count_ops) if len(forms) > 1 else forms:
            term = self.dictionary.term(form)
            is_same = set(closed_atoms(term, Head.BINOMIAL)) == found
            if is_same or is_plausible(context, value, term):
                yield form
        yield self._piecewise(context, cases, self.write)

    def _with_poles(self, result: Expr) -> Expr:
        poles = self._open_gaps and self._poles_in_range
        return Piecewise((S.NaN, Or(*poles)), *pairs_of(result)) if poles else result

    def _confirmed(self, context: Context, result: Expr) -> Expr | None:
        """A proof says nothing of where a side has no value, so such points are looked for."""
        if has_pole(result):
            return None
        answer = self.dictionary.meaning(result)
        closed = result.xreplace({self.total: S.Zero}) if result.has(Sum) else result
        gaps = answer.gaps if closed is result else self.dictionary.meaning(closed).gaps
        own = [x for x in gaps if not is_closed(self.statement.conditions, x)]
        if any(_is_wide(gap) and not _vanishes(gap, context) for gap in own):
            return None
        claim = self.statement._replace(rhs=answer.lhs, gaps=(*self.statement.gaps, *own))
        try:
            if not claim.is_proved_by(*Prover(TACTICS).proof_of(claim, context)):
                return None
        except (Stuck, Rejected):
            return None
        return self._with_poles(result)

    @cached_property
    def _poles_in_range(self) -> list[Basic]:
        """A closed form must not reach across an integer at which the summand has a pole."""
        context, found = self._plain, []
        for whole in closed_atoms(self.statement.lhs, Head.SUM):
            k = variable(Head.INTEGER)
            inverses = [x for x in instance(whole.args[0], k).generators if x.head is Head.INV]
            for factor in (x for atom in inverses for x in factors(atom.args[0])):
                c = slope(factor, k.generators[0])
                pole = k - factor * (1 / c) if c else None
                if pole is not None and sort_of(pole * pole.denominator) is Head.INTEGER:
                    tests = [nonnegative(pole - whole.args[1]), nonnegative(whole.args[2] - pole)]
                    tests.append(zero(pole.denominator * (pole - floor(pole))))
                    if any(x.truth is False for x in tests):
                        continue
                    with suppress(Absurd):
                        context.assuming(*tests)
                        found.append(
                            And(*[self.write.relation(x) for x in tests if not context.holds(x)])
                        )
        return found

    def _piecewise(
        self, context: Context, cases: list[Guarded], write: Callable[[Term], Expr]
    ) -> Expr:
        """The last case is the general one. Another stays only if that formula fails on it."""
        pairs = [(self.total if outer_sums(x) else write(x), tests) for tests, x in cases]
        closed = [i for i, (expr, _) in enumerate(pairs) if not expr.has(Sum)]
        if not closed:
            raise Foreign
        general = pairs[closed[-1]][0]
        kept: list[tuple[Expr, Basic]] = []
        for i, (expr, tests) in enumerate(pairs):
            if i >= closed[-1] or not self._fits(context, general, *cases[i]):
                # What has failed in an earlier case goes without saying, if that case is shown.
                stated = [x for x in tests if x.relation is not Relation.NONZERO or len(kept) < i]
                equations = [x for x in stated if x.relation is Relation.ZERO]
                if equations:
                    known = context.assuming(*equations)
                    stated = [x for x in stated if x in equations or not known.holds(x)]
                for x in equations:
                    expr = expr.xreplace(self._exact_quotients(x.term))
                kept.append((expr, And(*map(self.write.relation, stated or tests))))
        return Piecewise(*kept[:-1], (kept[-1][0], True))

    def _exact_quotients(self, equation: Term) -> dict[Expr, Expr]:
        """Where n is even, floor(n/2) is n/2."""
        floors = [x for x in equation.generators if x.head is Head.FLOOR and slope(equation, x)]
        return {self.write(x.term): self.write(x.term - monic(equation, x)) for x in floors[:1]}

    def _fits(self, context: Context, formula: Expr, tests: list[Fact], value: Term) -> bool:
        other = self.dictionary.meaning(formula)
        with effort(_TO_FIND):
            inside = context.assuming(*tests)
            if not all(Prover(WITHOUT_INDUCTION).proves(Goal(gap), inside) for gap in other.gaps):
                return False
            if not outer_sums(value) or is_plausible(inside, value, inside.normal(other.lhs)):
                return Prover(TACTICS).proves(Goal(value, other.lhs), inside)
        return False


def _vanishes(gap: Term, context: Context) -> bool:
    context, gap = at_any_index(context, gap)
    return Prover(WITHOUT_INDUCTION).proves(Goal(gap), context)


def _is_wide(gap: Term) -> bool:
    """Whether it may fill a region, as the poles of (n - m)! do. A proof would skip all that."""
    return any(
        x.head is Head.IF_NONNEGATIVE or x.head is Head.BINOMIAL
        for x in gap.atoms
        if x.args and all(sort_of(arg) is Head.INTEGER for arg in x.args)
    )


def _tests(value: Term) -> Iterator[Fact]:
    """Those of the `if`s; and C(n - 1, n), which is 0 but for n = 0, is given its cases."""
    for atom in sorted(value.generators):
        if atom.head in IFS:
            is_open = atom.args[2].generators and outer_sums(atom.args[2])
            is_equation = atom.head is Head.IF_ZERO
            yield condition(atom) if is_equation or is_open else condition(atom).negation
    for x, k in (atom.args for atom in value.generators if atom.head is Head.BINOMIAL):
        if ((x - k).number or 0) < 0 and sort_of(x) is sort_of(k) is Head.INTEGER:
            yield nonnegative(-x - 1)


def _as_equation(context: Context, fact: Fact) -> Fact:
    """An inequality that leaves its one variable a single value says so."""
    unknowns = variables(fact.term)
    if len(unknowns) == 1 and fact.relation is not Relation.NONZERO:
        x = as_term(unknowns[0])
        if context.normal(x).number is not None:
            return zero(x - context.normal(x))
    return rounded(assume(fact)).fact if fact.relation is Relation.POSITIVE else fact

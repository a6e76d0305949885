"""The door to the solvers on terms. What they find is proved before it is returned."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial

from sympy import And, Basic, Expr, Or, Piecewise, S, Sum, bernoulli, count_ops, euler

from .._algebra.branches import IFS, condition
from .._algebra.factors import closed_atoms, factors, monic, slope, variables
from .._algebra.fourier_motzkin import rounded
from .._context.environment import Environment
from .._deduction.goals import Goal, Stuck
from .._deduction.prover import Prover
from .._deduction.tactics import WITHOUT_INDUCTION
from .._functions.progression import has_pole
from .._induction.tactics import TACTICS
from .._kernel.arguments import Rejected
from .._kernel.budget import OutOfRoom
from .._kernel.facts import Fact, Relation, nonnegative, zero
from .._kernel.polynomials import Head, Term, as_term, total
from .._kernel.rules import assume
from .._kernel.terms import as_atom, floor, instance, sort_of, variable
from .._size_limits import LimitError, effort
from .._solvers.definite import is_plausible
from .._solvers.hypergeometric import by_telescopers
from .._solvers.nests import Nests
from .._telescoping.forms import Foreign
from .._theories.context import Absurd, Context
from .._theories.sums import length, outer_sums, within
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Untranslatable
from .book_form import as_in_a_book
from .harmonic_numbers import as_harmonic_numbers
from .named_polynomials import by_name
from .special_cases import with_special_cases

_TO_FIND, _TO_PROVE = 0.5, 1.7  # shares of the limit on work
FAILURES = Stuck, Rejected, Absurd, Foreign, Untranslatable, LimitError, OutOfRoom

Branch = tuple[list[Fact], Term]


def by_telescoping(whole: Sum) -> Expr | None:
    """The closed form of one level of a sum, or None."""
    with suppress(*FAILURES):
        return _Attempt(whole).result()
    return None


class _Attempt:
    def __init__(self, whole: Sum) -> None:
        self.total, self.dictionary = whole, Dictionary()
        self.statement = self.dictionary.statement(self.total, S.Zero)
        self.write = Expressions(self.dictionary.symbols, self.dictionary.functions)

    @cached_property
    def _plain(self) -> Context:
        """What the symbols' assumptions say, without the hypothesis that the sum has a value."""
        return Environment().assuming(*map(zero, self.statement.conditions))

    @cached_property
    def _open_gaps(self) -> tuple[Term, ...]:
        """Those of the sum's gaps that the assumptions do not rule out."""
        return tuple(gap for gap in self.statement.gaps if not _vanishes(gap, self._plain))

    def result(self) -> Expr | None:
        whole, value = self.statement.lhs, None
        with effort(_TO_FIND):
            gaps = self._open_gaps
            context = self._plain.assuming(*map(zero, gaps)) if gaps else self._plain
            value = by_telescopers(context, whole)
        if value is None:
            return None
        with effort(_TO_PROVE):
            plain, tried = list(_cases(context, value, [])), []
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

    def _forms(self, context: Context, value: Term, cases: list[Branch]) -> Iterator[Expr]:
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
        return Piecewise((S.NaN, Or(*poles)), *_pairs(result)) if poles else result

    def _confirmed(self, context: Context, result: Expr) -> Expr | None:
        """A proof says nothing of where a side has no value, so such points are looked for."""
        if has_pole(result):
            return None
        answer = self.dictionary.meaning(result)
        own = [gap for gap in answer.gaps if not _vanishes(gap, self._plain)]
        if any(_is_wide(gap) and not _vanishes(gap, context) for gap in own):
            return None
        claim = self.statement._replace(rhs=answer.lhs, gaps=(*self._open_gaps, *own))
        try:
            if not claim.is_proved_by(*Prover(TACTICS).proof_of(claim, context)):
                return None
        except (Stuck, Rejected):
            return None
        if not claim.gaps:
            return result
        return with_special_cases(self.total, self._with_poles(result), _anew)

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
        self, context: Context, cases: list[Branch], write: Callable[[Term], Expr]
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


def _anew(special: Sum) -> Expr:
    """The sum at a special value of a parameter."""
    found = Nests(is_for_people=True).closed(special, strict=True)
    return found.replace(
        lambda x: type(x) is Sum, lambda x: y if (y := by_telescoping(x)) is not None else x
    )


def _vanishes(gap: Term, context: Context) -> bool:
    atom = as_atom(gap)
    if atom and atom.head is Head.SOME:
        k, context, _ = within(context, atom)
        gap = instance(atom.args[0], k)
    return Prover(WITHOUT_INDUCTION).proves(Goal(gap), context)


def _is_wide(gap: Term) -> bool:
    """Whether it may fill a region, as the poles of (n - m)! do. A proof would skip all that."""
    return any(
        x.head is Head.IF_NONNEGATIVE or x.head is Head.BINOMIAL
        for x in gap.atoms
        if x.args and all(sort_of(arg) is Head.INTEGER for arg in x.args)
    )


def _pairs(expr: Expr) -> list[tuple[Expr, Basic]]:
    return [tuple(x) for x in expr.args] if isinstance(expr, Piecewise) else [(expr, S.true)]


def _cases(
    context: Context, value: Term, tests: list[Fact]
) -> Iterator[tuple[list[Fact], Term, Context]]:
    """The branches of the `if`s in a term, the first branch first."""
    test = next((x for x in _tests(value) if not context.decides(x)), None)
    if test is None:
        yield tests, value, context
        return
    for fact in (test, test.negation):
        with suppress(Absurd):
            inside = context.assuming(fact)
            stated = _as_equation(inside, fact)
            yield from _cases(inside, inside.normal(value), [*tests, stated])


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

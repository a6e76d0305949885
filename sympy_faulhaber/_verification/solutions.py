"""Write the solvers' guess at a recurrence for a user, and put that to the kernel."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import count, islice
from typing import Any

from sympy import (
    Add,
    And,
    Basic,
    CRootOf,
    Dummy,
    Eq,
    Expr,
    Ge,
    Integer,
    Matrix,
    Ne,
    Piecewise,
    Product,
    S,
    Sum,
    Symbol,
    cancel,
    count_ops,
    expand,
    expand_mul,
    factor,
    log,
    ordered,
)
from sympy.core.function import AppliedUndef

from .._algebra.equations import at
from .._algebra.factors import closed_atoms
from .._context.environment import Environment
from .._context.shifts import written_out
from .._deduction.prover import Prover
from .._functions.powersum import FaulhaberPoly
from .._identities.choices import pairs_of
from .._induction.series import NoLimit
from .._kernel.budget import attempt
from .._kernel.facts import nonnegative, zero
from .._kernel.polynomials import Atom, Head
from .._kernel.recursion import DEFINED
from .._kernel.statements import Statement
from .._sequences.tactics import ALL_TACTICS
from .._solvers.book_form import as_in_a_book
from .._solvers.first_values import InnerSums
from .._solvers.hypergeometric import closed_sums
from .._solvers.index_ranges import Kept
from .._solvers.recurrences import Solved, linear_recurrence, solutions
from .._solvers.summands import tidied
from .._substitution import plug_in
from .._summation.named_values import as_harmonic_numbers
from .._summation.nests import closed_form
from .._summation.proved_sums import FAILURES
from .._telescoping.constant_coefficients import Roots
from .._telescoping.forms import Foreign
from .._theories.context import Context
from .._theories.sequences import order
from .._translation.expressions import Expressions
from .._translation.given import enter, rule_of
from .._translation.trees import Dictionary
from .definitions import require_definitions
from .proving import allowance, checked_proof
from .substituted import Substituted

_X = Symbol("x")
_QUICKLY = 0.02  # of the work for a claim


class Problem:
    """That an expression is 0, for the sequence y with some first values in a row."""

    def __init__(self, gap: Expr, y: AppliedUndef, values: Mapping[Expr, Expr]) -> None:
        self.y, self.n = y, Dummy("n", integer=True)
        self.gap = gap.xreplace({y.args[0]: self.n})
        self._rule = rule_of(Eq(self.gap, 0, evaluate=False), y.func)
        self.values, self.constants = dict(values), list[Symbol]()
        self._is_general = not values
        self.roots: dict[Expr, Expr] = {}
        self.polynomials: list[tuple[Expr, list[Dummy]]] = []
        self._definitions: tuple[Statement, list[Any]] | None = None
        self._dictionaries: dict[object, Dictionary] = {}
        self._taken = {x.name for each in (gap, *values.values()) for x in each.atoms(Symbol)}

    def _entered(self, values: Mapping[Expr, Expr]) -> Dictionary:
        """One in which the equations define the sequence, with these first values."""
        if (key := tuple(values.items())) not in self._dictionaries:
            firsts = [rule_of(Eq(self.y.func(x), y, evaluate=False)) for x, y in key]
            enter(entered := Dictionary(), [self._rule, *firsts], [])
            self._dictionaries[key] = entered
        own = self._dictionaries[key]
        dictionary = Dictionary(own.symbols, own.functions)
        dictionary.sequences = own.sequences
        return dictionary

    def _defined(self) -> tuple[Dictionary, Context, Atom]:
        """What is known of the parameters, and the sequence at n."""
        dictionary = self._entered(self.values)
        statement = dictionary.statement(self.y.func(self.n), S.Zero)
        self._definitions = (statement, dictionary.functions) if self.values else None
        (atom,) = statement.lhs.generators
        known = [*statement.conditions, *DEFINED[atom.name].gaps]
        return dictionary, Environment().assuming(*map(zero, known)), atom

    def solution(self) -> Expr | None:
        """It raises a `ValueError` if the reason for having none is that nothing is defined."""
        found = None
        for close in closed_sums, lambda _, term: term:  # if a closed form fails, leave the sum
            with suppress(*FAILURES):
                found = self._solution(close) if found is None else found
        if found is None and self._definitions:
            require_definitions(*self._definitions)
        return found

    def _solution(self, close: InnerSums) -> Expr | None:
        dictionary, context, call = self._defined()
        member, is_general = DEFINED[call.name].member, self._is_general
        missing = [x for x in map(Integer, range(member.low, member.start)) if x not in self.values]
        if not self.values and order(DEFINED[call.name]) and not self.gap.has(Sum):
            with suppress(Foreign):
                operator, _, start = linear_recurrence(context, call)
                missing = [Integer(max(start, 0) + j) for j in range(max(operator.order, 1))]
        if missing:
            names = (f"C{i}" for i in count() if f"C{i}" not in self._taken)
            self.constants = [*map(Symbol, islice(names, len(missing)))]
            self.values |= dict(zip(missing, self.constants))
            dictionary, context, call = self._defined()
        roots: Roots = {}
        cases = list(solutions(context, call, roots, close))
        write = Expressions(dictionary.symbols, dictionary.functions)
        self._name(roots, write)
        for as_a_book in (True, False):
            pairs = [
                x for case in cases for x in self._branches(context, call, case, write, as_a_book)
            ]
            found = Piecewise(*pairs) if pairs[1:] else pairs[0][0]
            values = self.values
            if (
                is_general
                and not pairs[1:]
                and self.constants
                and not self.roots
                and not found.has(Sum)
                and all(not found.diff(c).has(c) for c in self.constants)
            ):
                plain = _with_plain_constants(found, self.constants, self.n)
                firsts = {x: plug_in(plain, {self.n: x}) for x in values}
                if not any(x.as_numer_denom()[1].free_symbols for x in firsts.values()):
                    found, values = plain, firsts
            candidates = [_with_closed_sums(found), found]
            if not as_a_book and DEFINED[call.name].variables[1:]:  # a parameter may spoil one
                stated = [(y, Eq(self.n, x)) for x, y in values.items()]
                candidates.append(Piecewise(*stated, *pairs_of(found)))
            for candidate in dict.fromkeys(candidates):
                if self._is_proved(candidate, values):
                    self.values = values
                    return candidate.xreplace(self.roots | {self.n: self.y.args[0]})
        return None

    def _name(self, roots: Roots, write: Expressions) -> None:
        for coefficients, names in roots.items():
            symbols = [Dummy("r") for _ in names]
            write.symbols |= {x.generators[0]: y for x, y in zip(names, symbols)}
            polynomial = Add(*[write(c) * _X**j for j, c in enumerate(coefficients)])
            self.roots |= {x: CRootOf(polynomial, i) for i, x in enumerate(symbols)}
            self.polynomials.append((polynomial, symbols))

    def _moduli(self, candidate: Expr) -> Iterator[Basic]:
        """Distinct roots are zeros of the divided differences (Cauchy), in the kernel's order."""
        for modulus, symbols in self.polynomials:
            dictionary, before = Dictionary(), _X
            dictionary.term(candidate)
            for x in (x for x in dictionary.variables if x in symbols):
                later = modulus.subs(before, x)
                modulus, before = (
                    later if before is _X else cancel((later - modulus) / (x - before)),
                    x,
                )
                yield from (Eq(modulus, 0), Ne(x, 0))

    def _branches(
        self, context: Context, call: Atom, case: Solved, write: Expressions, as_a_book: bool
    ) -> Iterator[tuple[Expr, Basic]]:
        """Each first value that the formula misses, and then the formula."""
        n, context = call.args[0], context.assuming(*case.tests)
        tests, later = (
            [*map(write.relation, case.tests)],
            context.assuming(nonnegative(n - case.start)),
        )
        is_plain = not as_a_book or closed_atoms(case.formula, Head.FLOOR, Head.SUM, Head.PRODUCT)
        named = as_harmonic_numbers(later, case.formula, n, write, doubled=True)
        formula = write(named) if is_plain else as_in_a_book(later, named, write)
        formula = _tidied(formula) if as_a_book else formula
        meaning = None
        for i in range(DEFINED[call.name].member.low, case.start):
            meaning = meaning or Dictionary(write.symbols, write.functions).meaning(formula)
            value = context.normal(at(call.term, n, i))
            if any(written_out(context, at(x, n, i)) for x in (*meaning.gaps, meaning.lhs - value)):
                yield write(value), And(Eq(self.n, i), *tests)
        yield formula, And(*tests)

    def is_solved_by(self, candidate: Expr) -> bool:
        return self._is_proved(candidate.subs(self.y.args[0], self.n), self.values)

    def _is_proved(self, candidate: Expr, values: Mapping[Expr, Expr]) -> bool:
        """That it has values, and meets equations that define one sequence.

        To put it into them is quick. Induction does more, as with a sum over the history.
        """
        dictionary, moduli = self._entered(values), [*self._moduli(candidate)]
        (definition,) = dictionary.statement(S.Zero, S.Zero).definitions
        formula, n = dictionary.meaning(candidate), dictionary.term(self.n)
        member = definition.member

        def claim(left: Expr, right: Expr, *conditions: Basic) -> Statement:
            found = dictionary.statement(left, right, *conditions, *moduli)
            return found._replace(gaps=definition.gaps, definitions=())

        whole = claim(self.y.func(self.n), S.Zero, Ge(self.n, member.low, evaluate=False))
        has_values = _are_proved([whole._replace(lhs=x) for x in formula.gaps])
        if order(definition) and not self.gap.has(Sum):
            dictionary.sequences = {self.y.func: (lambda x: (at(formula.lhs, n, x),), ())}
            index = self._rule.target.args[0]
            substituted = Substituted(
                definition,
                formula,
                n,
                [claim(self.y.func(x), y) for x, y in values.items()],
                claim(self.gap, S.Zero, Ge(index, member.start, evaluate=False)),
                claim(S.Zero, S.Zero),
            )
            if has_values and _are_proved(substituted.everywhere(), _QUICKLY):
                return True
            if not has_values and substituted.may_end():
                if self._definitions:
                    require_definitions(*self._definitions)
                return _are_proved(substituted.to_its_end(dictionary.term(index)), 10 * _QUICKLY)
        by_induction = whole._replace(rhs=formula.lhs, definitions=(definition,))
        return has_values and _are_proved([by_induction])


def _are_proved(claims: Iterable[Statement], share: float = 1) -> bool:
    for claim in claims:
        theorem = None
        with suppress(*FAILURES, NoLimit), attempt(steps := share * allowance(claim)):
            theorem = checked_proof(Prover(ALL_TACTICS), claim, steps)
        if theorem is None:
            return False
    return True


def _with_closed_sums(formula: Expr) -> Expr:
    if not formula.has(Sum, Product):
        return formula
    closed = closed_form(formula).replace(Kept, Sum)
    if closed.has(Sum) and closed.count(Piecewise) > formula.count(Piecewise):
        return formula
    return min(closed, expand_mul(closed), key=count_ops)


def _tidied(formula: Expr) -> Expr:
    """With the signs and logarithms as a person would write them, not as the kernel keeps them."""

    def with_sign_inside(term: Expr) -> Expr:
        for x in (
            x for x in term.args if x.is_Pow and x.base.is_Add and S.NegativeOne**x.exp in term.args
        ):
            return term / x / S.NegativeOne**x.exp * (-x.base) ** x.exp
        return term

    formula = formula.replace(lambda x: x.is_Mul, with_sign_inside)
    formula = formula.replace(log, lambda x: -log(1 / x) if x.as_numer_denom()[0] == 1 else log(x))
    return tidied(formula) if formula.has(FaulhaberPoly) else formula


def _with_plain_constants(solution: Expr, constants: list[Symbol], n: Symbol) -> Expr:
    """The same family, with a basis in echelon form in the place of that for the first values."""
    parts = [
        *[solution.diff(c) for c in constants],
        solution.xreplace(dict.fromkeys(constants, S.Zero)),
    ]
    rows = [expand(x).as_coefficients_dict(n) for x in parts]
    kinds = list(dict.fromkeys(x for row in rows for x in ordered(row)))
    basis, pivots = Matrix([[row.get(x, 0) for x in kinds] for row in rows[:-1]]).rref()
    rest = Matrix([[rows[-1].get(x, 0) for x in kinds]])
    for i, j in enumerate(pivots):
        rest -= rest[j] * basis[i, :]
    terms = [
        factor(line.dot(kinds)) for line in (*[basis[i, :] for i in range(len(constants))], rest)
    ]
    return Add(
        *[c * x.as_independent(n, as_Add=False)[1] for c, x in zip(constants, terms)], terms[-1]
    )

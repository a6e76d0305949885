"""`sum_recurrence`: a recurrence for a sum with no closed form, proved before it is returned."""

from contextlib import suppress

from sympy import Add, Eq, Expr, Mul, Rational, S, Sum
from sympy.core.function import AppliedUndef

from .._algebra.equations import UNCHANGED, at
from .._algebra.factors import factorisation, slope
from .._context.gaps import under_conditions
from .._context.signs import lower_bound
from .._deduction.goals import Goal
from .._deduction.prover import Prover
from .._functions.progression import as_decimals
from .._induction.recurrences import without_sums
from .._induction.tactics import TACTICS
from .._kernel.facts import nonnegative, zero
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term
from .._kernel.polynomials import total as added
from .._kernel.terms import as_atom, instance
from .._size_limits import WHOLE_CALL, effort
from .._solvers.book_form import as_in_a_book
from .._solvers.definite import inhomogeneity
from .._telescoping import zeilberger
from .._text import brief, described
from .._theories.sums import body_of, within
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary
from .nests import strictly_closed
from .proved_sums import FAILURES


def sum_recurrence(total: Sum, a: AppliedUndef) -> Eq | None:
    """A linear recurrence in ``a`` that the sum satisfies, as ``rsolve`` takes it; or None.

    It holds wherever n's assumptions allow, from n = 0 on if they set no lower bound. The method
    is Zeilberger's, up to order 8, and the kernel has checked the result.

    >>> from sympy import Function, Sum, binomial
    >>> from sympy.abc import k, n
    >>> from sympy_faulhaber import sum_recurrence
    >>> sum_recurrence(Sum(binomial(n, k)**2, (k, 0, n)), Function("a")(n))
    Eq((n + 1)*a(n + 1) - 2*(2*n + 1)*a(n), 0)
    """
    if not isinstance(total, Sum):
        raise TypeError(f"sum_recurrence takes a Sum, not {described(total)}")
    if not (isinstance(a, AppliedUndef) and len(a.args) == 1 and a.args[0].is_Symbol):
        raise TypeError(
            f"the sequence must be a function of one symbol, as a(n), not {described(a)}"
        )
    if a.args[0] not in total.free_symbols:
        raise ValueError(f"{brief(a.args[0])} is no free symbol of {brief(total)}")
    with suppress(*FAILURES), effort(WHOLE_CALL):
        return _recurrence(as_decimals(total), a)
    return None


def _recurrence(total: Sum, a: AppliedUndef) -> Eq | None:
    dictionary, (symbol,) = Dictionary(), a.args
    dictionary.integers.add(symbol)
    *inner, outer = total.limits
    summand = strictly_closed(Sum(total.function, *inner)) if inner else total.function
    statement = dictionary.statement(Sum(summand, outer), S.Zero)
    x = dictionary.variables[symbol]
    (n,), context = x.generators, under_conditions(statement.conditions)
    if lower_bound(context, n) is None:
        context = context.assuming(nonnegative(x))
    whole = as_atom(statement.lhs)
    if whole is None or whole.head is not Head.SUM or n.head is not Head.INTEGER:
        return None
    k, inside, _ = within(context, whole)
    whole = Atom(Head.SUM, (body_of(k, inside.normal(instance(whole.args[0], k))), *whole.args[1:]))
    found = zeilberger.recurrence(((ONE, whole),), n)
    if found is None:
        return None
    is_natural = any(slope(end, n) is None for end in whole.args[1:])
    excess = context.normal(inhomogeneity(whole, n, found))
    terms = [c * at(as_term(whole), n, x + j) for j, c in enumerate(found.coefficients)]
    # The claim is that the combination is the excess, wherever each of the sums has a value.
    gaps = [zero(at(gap, n, x + j)) for gap in statement.gaps for j in range(len(terms))]
    context, prover = context.assuming(*gaps), Prover(TACTICS)
    write = Expressions(dictionary.symbols, dictionary.functions)
    right = as_in_a_book(context, excess, write)
    combination = added(terms)
    ends = UNCHANGED if is_natural else without_sums(prover, context, n, x, ((ONE, whole),), found)
    prover.prove(Goal(combination - ends.term, dictionary.term(right)), context)
    left = Add(*[_times(c, a.func(symbol + j), write) for j, c in enumerate(found.coefficients)])
    return Eq(left, right, evaluate=False)


def _times(coefficient: Term, value: Expr, write: Expressions) -> Expr:
    content, parts = factorisation(coefficient)
    return Mul(Rational(content), *[write(x) ** e for x, e in parts], value)

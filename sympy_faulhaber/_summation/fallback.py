"""SymPy's answer for a sum that our solvers leave, once it has been held against the terms."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice
from random import Random

from sympy import (
    Add,
    And,
    Basic,
    Derivative,
    Expr,
    Idx,
    Indexed,
    Integer,
    Ne,
    Piecewise,
    Pow,
    Rational,
    S,
    Subs,
    Sum,
    Symbol,
    Tuple,
    catalan,
    check_assumptions,
    count_ops,
    default_sort_key,
    factorial,
    gamma,
    hyper,
    lerchphi,
    piecewise_fold,
)
from sympy.concrete.gosper import gosper_sum
from sympy.core.function import AppliedUndef
from sympy.functions.combinatorial.factorials import CombinatorialFunction

from .._identities.bound_variables import ends_of_sums
from .._identities.linear_forms import degree_bound
from .._size_limits import effort
from .._solvers.nests import has_high_degree
from .._sympy_internals import SYMPY_ERRORS
from .term_by_term import NoValue, Outcome, Unknown, compare, value_of

Point = Mapping[Symbol, Expr]

_COUNTS = tuple(map(S, (1, 2, 0, 3, 4, 5, 6, 7, 8, -1, -2, -3)))
_VALUES = tuple(map(S, (Rational(1, 3), 1, 0, -1, 2, Rational(-1, 2), 3, -2, Rational(5, 2))))
_MOST_POINTS = 30
_MOST_INFINITE_POINTS = 7
_MOST_TERMS = 1_000
_MOST_OPERATIONS = 60
_SHARE = 1


def by_sympy(total: Sum) -> Basic:
    """What SymPy makes of a sum, where it has passed its check; and the sum itself elsewhere."""
    if not total.function.is_commutative:  # numbers at sample points would hide the order
        return total
    if _has_doubtful_power(total) or _is_too_large(total):
        return total
    # SymPy turns a reversed range round, but keeps only the sign if it cannot close the sum.
    gaps = [b - a for _, a, b in total.limits]
    backwards = [i for i, gap in enumerate(gaps) if gap.is_integer and gap.is_negative]
    forwards = total.reverse_order(*backwards) if backwards and -1 not in gaps else total
    try:
        answer = _answer(forwards)
    except Exception:  # its algorithms fail with errors of every kind
        return total
    if answer in (total, forwards) or not isinstance(answer, Expr) or not answer.is_commutative:
        return total
    if any(arg.is_infinite for f in answer.atoms(AppliedUndef, Indexed) for arg in f.args):
        return total  # f(oo) is no value
    if not any(end.is_infinite for end in ends_of_sums(total)) and _has_doubtful_series(answer):
        return total
    # Neither nan nor oo - oo is an answer.
    infinite = [term for term in Add.make_args(answer) if term.has(S.Infinity, S.NegativeInfinity)]
    if answer.has(S.NaN) or sum(not term.has(Sum) for term in infinite) > 1:
        return total
    return _held_against_terms(total, answer)


def is_settled(total: Sum) -> bool:
    """Whether Zeilberger's algorithm has had the last word on a sum whose term holds its limit.

    SymPy has only `hyper` to add, after minutes at times.
    """
    is_rational = total.function.is_rational_function(total.variables[0])
    return _is_definite(total) and bool(_factorials(total) or is_rational)


def _is_definite(total: Sum) -> bool:
    k, first, last = total.limits[0]
    summand = total.function.as_independent(k, as_Add=False)[1]
    return _is_long(total) and summand.has(*(last - first).free_symbols)


def _is_long(total: Sum) -> bool:
    """Whether its length is finite and symbolic."""
    length = total.limits[0][2] - total.limits[0][1]
    return not (length.is_number or length.has(S.Infinity, S.NegativeInfinity))


def _factorials(total: Sum) -> list[Expr]:
    found = total.function.atoms(CombinatorialFunction, gamma, catalan)
    return [f for f in found if f.has(total.variables[0])]


def _answer(total: Sum) -> Basic:
    """SymPy knows special functions for a term with one factorial. For more, it has only Gosper."""
    functions = _factorials(total) if _is_long(total) and not _is_definite(total) else []
    if len(functions) < 2 and all(isinstance(f, factorial | gamma) for f in functions):
        return total.doit(deep=False)
    (k, first, last), *others = total.limits
    found = None if others else gosper_sum(total.function, (k, first, last))
    return total if found is None else Piecewise((found, last >= first), (total, True))


def _is_too_large(total: Sum) -> bool:
    """SymPy cannot be stopped once it has begun, so it gets only what it ends soon."""
    f, indices = total.function, total.variables
    lengths = [b - a for _, a, b in total.limits]
    if any(x.is_Integer and abs(x) > _MOST_TERMS for x in lengths) or has_high_degree(f, *indices):
        return True
    # It takes partial fractions, and then seeks a hypergeometric series for each.
    below = [x for x in f.atoms(Pow) if x.exp.is_Integer and x.exp < 0 and x.has(*indices)]
    poles = sum(-x.exp * degree_bound(x.base, k) for x in below for k in indices)
    is_finite = not any(end.is_infinite for end in ends_of_sums(total))
    return bool(count_ops(f) > _MOST_OPERATIONS or poles > (2 if is_finite else 6))


def _has_doubtful_series(answer: Expr) -> bool:
    """A finite sum as a difference of series, which may diverge or have poles past its end."""
    return answer.has(hyper) or any(
        z == s == 1 or (a.is_integer and not a.is_positive)
        for z, s, a in (x.args for x in answer.atoms(lerchphi))
    )


def _has_doubtful_power(total: Sum) -> bool:
    """In a series, SymPy splits (a k + c)^s as if a were positive. Few points would show that."""
    indices = [k for k, *ends in total.limits if any(end.is_infinite for end in ends)]
    bases = [
        x.base
        for x in total.function.atoms(Pow)
        if not x.exp.is_integer and x.base.free_symbols - set(indices)
    ]
    return any(not base.diff(k).is_positive for base in bases for k in indices if base.has(k))


def _held_against_terms(total: Sum, answer: Expr) -> Expr:
    """The answer, if its check ends and finds it right at some point and wrong at none."""
    guards = None
    with suppress(*SYMPY_ERRORS), effort(_SHARE):
        guards = _guards(*_with_examples(Tuple(total, answer)))
    if guards is None:
        return total
    return piecewise_fold(Piecewise((answer, And(*guards)), (total, True))) if guards else answer


def _with_examples(exprs: Tuple) -> Tuple:
    """Put some function with no pattern in the place of each undefined one."""

    def example(node: Basic) -> Expr:
        args = node.indices if isinstance(node, Indexed) else node.args
        seed = sum(map(ord, node.base.name if isinstance(node, Indexed) else node.name))
        return Add(*[(x + j) ** 3 + 1 / (x**2 + seed + j) for j, x in enumerate(args)], seed % 7)

    exprs = exprs.replace(lambda node: isinstance(node, AppliedUndef | Indexed), example)
    exprs = exprs.replace(lambda node: isinstance(node, Derivative | Subs), lambda x: x.doit())
    return exprs.xreplace({x: Symbol(str(x), integer=True) for x in exprs.atoms(Idx)})


def _guards(total: Sum, answer: Expr) -> list[Basic] | None:
    """Conditions that keep the answer from each point at which it fails, if there are such.

    Two failures are excused: at a range with no terms, and at a zero of a denominator. A
    value for a sum that mostly runs through a pole is not.
    """
    guards: list[Basic] = []
    tally: Counter[Outcome] = Counter()
    _, first, last = total.limits[-1]
    denominators = [x.base for x in answer.atoms(Pow) if x.exp.is_negative]
    excuses = [Ne(x, 0) for x in sorted(denominators, key=default_sort_key)]
    excuses = [x for x in excuses if x.free_symbols <= total.free_symbols]
    has_terms = [last >= first - 1, last >= first] if (last - first).free_symbols else []
    for point in _points(total):
        if any(_fails(guard, point) for guard in guards):
            continue
        outcome = compare(total, answer, point)
        is_empty = bool(has_terms) and _fails(has_terms[1], point)
        tally[Outcome.UNTRIED if is_empty else outcome] += 1
        if outcome is Outcome.LACKS_A_VALUE and is_empty:
            continue  # no value where there are no terms is no wrong value
        if outcome in (Outcome.DIFFERS, Outcome.LACKS_A_VALUE):
            allowed = excuses if outcome is Outcome.LACKS_A_VALUE else has_terms
            guard = next((each for each in allowed if _fails(each, point)), None)
            if guard is None:
                return None
            guards.append(guard)
    return guards if tally[Outcome.AGREES] >= max(tally[Outcome.PASSES_A_POLE], 1) else None


def _fails(condition: Basic, point: Point) -> bool:
    try:
        return value_of(condition, point) is S.false
    except (NoValue, Unknown):
        return False


def _points(total: Sum) -> Iterator[Point]:
    """Small and special values of each symbol in turn, and then of several at once."""
    symbols = sorted(total.free_symbols, key=default_sort_key)
    if not all(isinstance(x, Symbol) for x in symbols):
        return
    in_limits = Tuple(*ends_of_sums(total)).free_symbols
    marks = sorted({abs(x) + j for x in total.atoms(Integer) for j in (0, 1)})
    choices = []
    for x in symbols:
        is_count = x.is_integer or (x in in_limits and x.is_integer is None)
        values = (*_COUNTS, *[y for y in marks if 8 < y < 120][:6]) if is_count else _VALUES
        choices.append([value for value in values if check_assumptions(value, against=x)])
    if not all(choices):
        return
    usual = [values[min(3, len(values) - 1) if values[0].is_Integer else 0] for values in choices]
    singles = (
        (*usual[:i], values[rank], *usual[i + 1 :])
        for rank in range(max(map(len, choices), default=0))
        for i, values in enumerate(choices)
        if rank < len(values)
    )
    random = Random(0)
    mixed = (tuple(random.choice(values[:5]) for values in choices) for _ in range(_MOST_POINTS))
    is_infinite = any(end.is_infinite for end in ends_of_sums(total))
    most = _MOST_INFINITE_POINTS if is_infinite else _MOST_POINTS
    for values in islice(dict.fromkeys([tuple(usual), *singles, *mixed]), most + len(symbols)):
        yield dict(zip(symbols, values))

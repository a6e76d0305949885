"""SymPy's answer for a sum that our solvers leave, once it has been held against the terms."""

from sympy import (
    Add,
    Basic,
    Expr,
    Indexed,
    Piecewise,
    Pow,
    S,
    Sum,
    catalan,
    count_ops,
    factorial,
    gamma,
    hyper,
    lerchphi,
)
from sympy.concrete.gosper import gosper_sum
from sympy.core.function import AppliedUndef
from sympy.functions.combinatorial.factorials import CombinatorialFunction

from .._identities.bound_variables import ends_of_sums
from .._identities.linear_forms import degree_bound
from .term_by_term import held_against_terms

_MOST_TERMS = 1_000
_MOST_OPERATIONS = 60
_HIGHEST_DEGREE = 16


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
    return held_against_terms(total, answer)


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
    degree = sum(abs(x.exp) for x in f.atoms(Pow) if x.exp.is_Integer and x.has(*indices))
    is_high = degree > _HIGHEST_DEGREE * (1 if total.free_symbols else 2)
    if is_high or any(x.is_Integer and abs(x) > _MOST_TERMS for x in lengths):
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

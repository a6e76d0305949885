"""Nests of sums with all the solvers, for those of our calls that return a closed form."""

from sympy import Expr, Piecewise, Sum, Symbol

from .._identities.choices import by_parameters, with_choices_outside
from .._identities.identities import is_arithmetic
from .._solvers.index_ranges import Kept
from .fallback import by_sympy
from .finite import FiniteNests
from .harmonic_forms import with_plain_indices
from .infinite import infinite_sum


class AllNests(FiniteNests):
    """Adds infinite sums."""

    def one_range(self, summand: Expr, k: Expr, a: Expr, b: Expr) -> Expr:
        if not (a.is_infinite or b.is_infinite):
            return super().one_range(summand, k, a, b)
        if (found := infinite_sum(summand, k, a, b)) is not None:
            return found.replace(Kept, Sum)
        return by_sympy(whole) if isinstance(whole := Sum(summand, (k, a, b)), Sum) else whole

    def infinite(self, summand: Expr, index: Symbol, a: Expr, b: Expr) -> Expr:
        if isinstance(summand, Piecewise) and (pairs := by_parameters(summand, index)):
            sums = [((Kept if x.has(Sum) else Sum)(x, (index, a, b)), test) for x, test in pairs]
            closed = [(x if isinstance(x, Kept) else self.closed(x), test) for x, test in sums]
            return with_choices_outside(Piecewise(*closed))
        is_plain = is_arithmetic(summand) and not summand.has(Sum)
        found = infinite_sum(summand, index, a, b) if is_plain else None
        return Sum(summand, (index, a, b)) if found is None else found


def closed_form(expr: Expr, *, strict: bool = False) -> Expr:
    """`Nests.closed`, for people."""
    found = AllNests(is_for_people=True).closed(expr, strict=strict)
    return found if strict or found == expr else with_plain_indices(found)


def strictly_closed(expr: Expr) -> Expr:
    """`closed_form`, for a proof or an enclosing sum."""
    return closed_form(expr, strict=True)

"""The points at which a shift cannot be trusted.

At n = 0 the sums A(-1, n, n, 1) and A(-1, n, n + 1, 1) are empty. A shift turns their difference
into 1/n - 1/(2 n), and a factor n would then cancel the poles and leave a wrong value. This takes
two ends that meet at the pole: where there is only one, a sum runs through it and has no value.
"""

from collections.abc import Sequence
from itertools import pairwise

from sympy import Expr, Symbol

from .._functions.embedding import multiplied_out
from .identities import shift, shifts
from .normal import Step
from .powers import roots, shared_factors
from .spans import Span, divided, families


def doubtful_points(expr: Expr, steps: Sequence[Step]) -> list[tuple[Symbol, Expr]] | None:
    """Where these steps from the expression may be wrong; None if that cannot be solved for."""
    chain = pairwise([Step(expr, ""), *steps])
    shifted = [before.expr for before, step in chain if step.rule == shift.__name__]
    if not (shifted and _ends_may_meet(expr)):
        return []
    bases = {
        base: None
        for each in shifted
        for family in _with_poles(each)
        for span, distances in shifts(family)
        for base, _ in span.passed(*distances)
        if base.free_symbols and base.is_zero is not False
    }
    found = [roots(base) for base in bases]
    return None if None in found else list({point: None for each in found for point in each or ()})


def _with_poles(expr: Expr) -> list[list[Span]]:
    return [family for family in families(expr) if not family[0].progression.p.is_nonnegative]


def _ends_may_meet(expr: Expr) -> bool:
    spans = [span for family in _with_poles(expr) for span in family]
    if all(not span.origin and (span.start.is_number or span.end.is_number) for span in spans):
        return False
    moving_parts = [
        multiplied_out(span.origin + end.as_coeff_Add(rational=True)[1] * span.progression.d)
        for span in spans
        for end in (span.start, span.end)
    ]
    # A factor of the step makes every term 0, and not just those at the ends.
    steps = {span.progression.d for span in spans}
    return any(divided(d, factor)[1] for factor in shared_factors(moving_parts) for d in steps)

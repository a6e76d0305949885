"""The way to the normal form, step by step."""

from collections.abc import Iterator, Sequence

from sympy import Basic

from .._display.chains import Step
from .identities import IDENTITIES, Rule

# Far more rounds than any expression has needed; each identity undoes none of the others.
_MOST_STEPS = 200


def normal_steps(expr: Basic, identities: Sequence[Rule] = IDENTITIES) -> Iterator[Step]:
    """Apply the first identity that changes anything, until none does."""
    seen = {expr}
    for _ in range(_MOST_STEPS):
        for identity in identities:
            result = identity(expr)
            if result is not None and result not in seen:
                break
        else:
            return
        expr = result
        seen.add(expr)
        yield Step(expr, identity.__name__)

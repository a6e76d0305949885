"""A `Piecewise` whose conditions are free of the index: sum each branch."""

from sympy import Basic, Expr, Piecewise, S

from .._identities.choices import by_parameters
from .index_ranges import Limits, Resum


def strategy(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """A core that holds such a `Piecewise`."""
    pairs, known = [], dict[Basic, Basic]()
    for branch, test in by_parameters(core, over.k):
        if (found := close(weight * branch, over)) is None:
            return None
        pairs.append((found.xreplace({**known, test: S.true}), test))  # it may ask the same again
        known[test] = S.false
    return Piecewise(*pairs) if pairs else None

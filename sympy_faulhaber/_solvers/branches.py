"""A `Piecewise` whose conditions are free of the index: sum each branch."""

from sympy import Expr, Piecewise, S

from .index_ranges import Limits, Resum


def strategy(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """A core that holds such a `Piecewise`."""
    for choice in sorted(core.atoms(Piecewise), key=Expr.count_ops, reverse=True):
        conditions = [condition for _, condition in choice.args]
        if all(c.free_symbols <= core.free_symbols - {over.k} for c in conditions):
            results = [close(weight * core.xreplace({choice: e}), over) for e, _ in choice.args]
            totals = [total for total in results if total is not None]
            if len(totals) < len(results):
                return None
            # A branch may ask again what has just been asked.
            known = [
                {**dict.fromkeys(conditions[:i], S.false), c: S.true}
                for i, c in enumerate(conditions)
            ]
            return Piecewise(
                *[(t.xreplace(facts), c) for t, facts, c in zip(totals, known, conditions)]
            )
    return None

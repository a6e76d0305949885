"""The branches of a `Piecewise`."""

from sympy import And, Basic, Dummy, Expr, Piecewise, S, Sum, ordered, piecewise_fold


def pairs_of(expr: Expr, test: Basic = S.true) -> list[tuple[Expr, Basic]]:
    """Each value with its condition, under one more. Any other expression is one branch."""
    pairs = expr.args if isinstance(expr, Piecewise) else [(expr, S.true)]
    return [(x, And(test, own)) for x, own in pairs]


def by_parameters(expr: Expr, k: Expr) -> list[tuple[Expr, Basic]]:
    """The expression in each branch of its largest choice that is free of k, if it has one."""
    for choice in reversed([*ordered(expr.atoms(Piecewise))]):
        if all(test.free_symbols <= expr.free_symbols - {k} for _, test in choice.args):
            return [(expr.xreplace({choice: x}), test) for x, test in choice.args]
    return []


def with_choices_outside(expr: Expr) -> Expr:
    """As `piecewise_fold`, which would also take a condition on an index out of its sum."""
    names = {x: Dummy(commutative=x.is_commutative) for x in expr.atoms(Sum) if x.has(Piecewise)}
    return piecewise_fold(expr.xreplace(names)).xreplace({y: x for x, y in names.items()})

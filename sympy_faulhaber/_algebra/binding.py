"""Look into an expression without mistaking a bound index for a free symbol of the same name."""

from collections.abc import Iterator

from sympy import Basic, Dummy, Expr, Piecewise, S, Sum
from sympy.core.relational import Relational


def outermost(expr: Basic, kinds: type | tuple[type, ...]) -> Iterator[Expr]:
    """The subexpressions of these kinds that stand under no sum and in no branch."""
    if isinstance(expr, kinds):
        yield expr
    if not (isinstance(expr, Piecewise) or hasattr(expr, "bound_symbols")):
        for arg in expr.args:
            yield from outermost(arg, kinds)


def outer_level(total: Sum) -> tuple[Expr, Expr, Expr, Expr]:
    """The summand, index and limits of the outermost level of a sum."""
    *inner, (k, a, b) = total.limits
    return total.func(total.function, *inner) if inner else total.function, k, a, b


def ends_of_sums(expr: Basic) -> Iterator[Expr]:
    """Every lower and upper limit, with integers that stand in for the indices around it."""
    if isinstance(expr, Sum):
        summand, k, a, b = outer_level(expr)
        yield from (a, b, *ends_of_sums(a), *ends_of_sums(b))
        yield from (end.xreplace({k: Dummy(integer=True)}) for end in ends_of_sums(summand))
    else:
        for arg in expr.args:
            yield from ends_of_sums(arg)


def assuming(expr: Basic, test: Relational) -> Basic:
    """The expression where a test on its free symbols holds."""
    known = {test: S.true, test.negated: S.false}

    def visit(node: Basic) -> Basic:
        if node in known:
            return known[node]
        if test.free_symbols & set(getattr(node, "bound_symbols", ())):
            return node
        args = tuple(map(visit, node.args))
        return node if args == node.args else node.func(*args)

    return visit(expr)

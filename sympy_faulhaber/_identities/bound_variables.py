"""Look into an expression without mistaking a bound index for a free symbol of the same name."""

from collections.abc import Iterator

from sympy import Basic, Dummy, Expr, Sum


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

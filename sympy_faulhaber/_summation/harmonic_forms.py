"""Of the equal forms in H(n), H(n + 1) and their neighbours, the shortest."""

from sympy import Add, Dummy, Expr, Mul, Piecewise, Sum, count_ops, factor, harmonic, ordered

from .._functions.rings import multiplied_out

_FARTHEST, _LONGEST = 2, 60


def with_plain_indices(expr: Expr) -> Expr:
    """An index loses its constant where that is shorter, and no new pole can be reached."""
    if len(expr.args) > _LONGEST or expr.has(Sum, Piecewise):
        return expr
    numbers = [x for x in ordered(expr.atoms(harmonic)) if x.args[0].as_coeff_Add()[0]]
    if not numbers or count_ops(expr) > _LONGEST:
        return expr
    for number in numbers:
        (c, n), order = number.args[0].as_coeff_Add(), (*number.args, 1)[1]
        if n and c.is_Integer and abs(c) <= _FARTHEST and (n + min(c, 0)).is_nonnegative:
            terms = Add(*[(n + j) ** -order for j in range(min(c, 0) + 1, max(c, 0) + 1)])
            value = harmonic(n, *number.args[1:]) + (terms if c > 0 else -terms)
            expr = min(expr, _collected(expr.xreplace({number: value})), key=count_ops)
    return expr


def _collected(expr: Expr) -> Expr:
    names = {x: Dummy() for x in expr.atoms(harmonic)}
    groups = expr.xreplace(names).expand(power_exp=False).as_coefficients_dict(*names.values())
    back = {y: x for x, y in names.items()}
    terms = [
        Mul(
            min(multiplied_out(factor(c)), factor(c), key=count_ops) if x == 1 else factor(c),
            x.xreplace(back),
        )
        for x, c in groups.items()
    ]
    return Add(*terms)

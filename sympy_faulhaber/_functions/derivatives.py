"""The derivatives of a power sum in n, h and d."""

from sympy import Dummy, Expr, S, bernoulli

from .facts import PowerSumFacts
from .polynomial import Coefficients, as_expression
from .rewriting import unless_constant


def derivative(f: PowerSumFacts, argument: str) -> Expr:
    """The derivative in the argument named "n", "h" or "d"."""
    p, n, h, d = progression = f._progression
    degree = progression.degree
    if p.is_zero:
        return S.One if argument == "n" else S.Zero
    lower = f._with(p=p - 1)
    if argument == "h":
        return p * lower
    if degree is not None and argument == "n":
        coefficients = Coefficients(h, d)
        return p * d * lower + coefficients.expression(coefficients.row(degree)[0])
    if degree is not None:
        step = Dummy("d")
        return as_expression(degree, n, h, step).diff(step).xreplace({step: d})
    if argument == "n":
        general = h**p if d.is_zero else d**p * bernoulli(p, n + h / d)
        return unless_constant(progression, general, h**p)
    constant = p * h ** (p - 1) * n * (n - 1) / 2
    return unless_constant(progression, p * (f - h * lower) / d, constant)

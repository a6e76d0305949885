"""The derivatives of a power sum in n, h and d."""

from sympy import Dummy, Expr, S, Sum, bernoulli, binomial, zeta

from .facts import PowerSumFacts
from .polynomial import Coefficients, as_expression
from .progression import Progression
from .rewrites import unless_constant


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
        return _in_count(progression, lower)
    # A branch for d = 0 keeps d in it, so that differentiating it again is still right.
    k = Dummy("k", integer=True)
    near_zero = p * Sum(k * (h + k * d) ** (p - 1), (k, 1, n - 1))
    return unless_constant(progression, p * (f - h * lower) / d, near_zero)


def _in_count(progression: Progression, lower: Expr) -> Expr:
    """d^p B_p(n + h/d), where B_p(x) = -p zeta(1 - p, x)."""
    p, n, h, d = progression
    if d.is_zero:
        return h**p
    if p.is_zero is not False:  # where p may be 0, the lower sum may have a pole
        general = d**p * bernoulli(p, n + h / d)
    else:
        general = p * d * lower + d**p * (
            -p * zeta(1 - p, h / d) if p.is_number else bernoulli(p, h / d)
        )
    near_zero = h**p
    if progression.is_natural:
        j = Dummy("j", integer=True)
        near_zero += Sum(binomial(p, j) * bernoulli(j, n) * d**j * h ** (p - j), (j, 1, p))
    return unless_constant(progression, general, near_zero)

"""The derivatives of a power sum, and its antiderivative."""

from sympy import Dummy, Eq, Expr, Piecewise, S, Sum, Symbol, bernoulli, binomial, log, zeta

from .facts import PowerSumFacts
from .polynomial import Coefficients, as_expression
from .progression import Progression
from .rewrites import unless_constant
from .zeta_derivative import ZetaDerivative


def partial_derivative(f: PowerSumFacts, argument: str) -> Expr:
    """The derivative in the argument named "p", "n", "h" or "d"."""
    p, n, h, d = progression = f._progression
    degree = progression.degree
    if argument == "p":
        return _in_exponent(f)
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


def antiderivative(f: PowerSumFacts, x: Symbol) -> Expr | None:
    """For a natural exponent that is no number, where the count or the start is linear in x."""
    p, n, h, d = progression = f._progression
    if p.is_number:
        return None  # SymPy integrates the polynomial
    rate = n.diff(x) + h.diff(x)
    if (
        not progression.is_natural
        or p.has(x)
        or d.has(x)
        or rate.has(x)
        or rate.is_zero is not False
    ):
        return None
    if not n.has(x):
        return f._with(p=p + 1) / (p + 1) / rate
    if h.has(x) or d.is_zero is not False:
        return None
    start = bernoulli(p + 1) if h == d else bernoulli(p + 1, h / d)
    return (f._with(p=p + 1) / d - n * d**p * start) / (p + 1) / rate


def _in_exponent(f: PowerSumFacts) -> Expr:
    """Term by term; or by the zeta function, where the count is real and may be no integer."""
    (p, n, h, d), k = f._progression, Dummy("k", integer=True)
    if not n.is_integer and (n.is_real or n.is_integer is False):
        return log(d) * f + d**p * (ZetaDerivative(1, -p, n + h / d) - ZetaDerivative(1, -p, h / d))
    base = k if h == d == 1 else h + (k - 1) * d
    term = base**p * log(base)
    is_regular = h.is_positive and d.is_nonnegative
    return Sum(term if is_regular else Piecewise((0, Eq(base, 0)), (term, True)), (k, 1, n))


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

"""A sine or a cosine under a binomial weight, from the same sum with z^k, by de Moivre."""

from sympy import (
    Add,
    Dummy,
    Expr,
    Mul,
    Piecewise,
    Pow,
    S,
    Sum,
    cos,
    cosh,
    expand,
    expand_mul,
    pi,
    sin,
    sinh,
)

from .._identities.choices import pairs_of
from .._identities.linear_forms import line_of
from .._solvers.index_ranges import Limits
from .proved_sums import by_telescoping


def under_a_weight(summand: Expr, over: Limits) -> Expr | None:
    """The real form, where the sum with z^k is made of powers of z, 1 + z and 1 - z."""
    waves = [x for x in Mul.make_args(summand) if isinstance(x, sin | cos | sinh | cosh)]
    waves = [x for x in waves if x.has(over.k)]
    line = line_of(waves[0].args[0], over.k) if len(waves) == 1 else None
    if line is None:
        return None
    z, (step, start) = Dummy("z", zero=False), line
    closed = by_telescoping(Sum(summand / waves[0] * z**over.k, over[:3]))
    if closed is None or closed.has(Sum):
        return None
    pairs = pairs_of(closed)
    if any(test.has(z) for _, test in pairs):
        return None
    parts = [(_real_form(x, z, waves[0].func, step, start), test) for x, test in pairs]
    return None if any(x is None for x, _ in parts) else Piecewise(*parts)


def _real_form(closed: Expr, z: Expr, wave: type[Expr], step: Expr, start: Expr) -> Expr | None:
    is_circular, terms = wave in (sin, cos), []
    for term in Add.make_args(_in_powers(closed, z)):
        size, phase = term.as_independent(z, as_Add=False)[0], start
        turns = S.Zero
        for factor in Mul.make_args(term / size) if term.has(z) else ():
            base, e = factor.as_base_exp()
            if base == z + 1:
                size, phase = (
                    size * (2 * (cos if is_circular else cosh)(step / 2)) ** e,
                    phase + e * step / 2,
                )
            elif base == z - 1:
                size *= (2 * (sin if is_circular else sinh)(step / 2)) ** e
                phase, turns = phase + e * step / 2, turns + e
            elif base == z:
                phase += e * step
            else:
                return None
        if is_circular:
            terms.append(size * wave(expand_mul(phase + turns * pi / 2)))
        else:  # for 1/z, each factor z - 1 changes its sign
            sign, other = (-1) ** turns, sinh if wave is cosh else cosh
            parts = (1 + sign) * wave(expand_mul(phase)), (1 - sign) * other(expand_mul(phase))
            terms.append(size * Add(*parts) / 2)
    return Add(*terms)


def _in_powers(expr: Expr, z: Expr) -> Expr:
    """Multiply out all but the powers with a symbolic exponent."""
    powers = {x: Dummy() for x in expr.atoms(Pow) if x.has(z) and not x.exp.is_Integer}
    return expand(expr.xreplace(powers)).xreplace({y: x for x, y in powers.items()})

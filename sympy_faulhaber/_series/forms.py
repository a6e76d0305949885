"""The value of a series as a table would print it."""

from collections import defaultdict
from collections.abc import Iterator

import sympy
from sympy import (
    Abs,
    Add,
    Dummy,
    Expr,
    I,
    Mod,
    Mul,
    Pow,
    RootSum,
    S,
    cos,
    cot,
    coth,
    count_ops,
    expand,
    sin,
    sinh,
    tan,
    tanh,
)

from .._text import text
from .hurwitz_values import Hurwitz, tabulated, tidy
from .lerch import Clausen

_NOT_ANALYTIC = (sympy.re, sympy.im, sympy.arg, sympy.atan2, Abs, sympy.sign, sympy.conjugate)
_REAL = {
    *("exp", "sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth", "floor", "ceiling", "Mod"),
    *("gamma", "factorial", "factorial2", "binomial", "RisingFactorial", "FallingFactorial"),
    *("fibonacci", "lucas", "catalan", "harmonic", "polygamma", "zeta", "Piecewise"),
}
_OPAQUE = (Clausen, Mod, RootSum)


def is_real_for_reals(expr: Expr) -> bool:
    """Whether it is seen to be real wherever it has a value, if its symbols are taken as real."""
    expr = expr.xreplace({x: Dummy(real=True) for x in expr.free_symbols if not x.is_real})
    for node in expr.atoms(Pow, sympy.Function):
        if node.is_Pow or isinstance(node, sympy.log | sympy.loggamma):
            is_real = (node.is_Pow and node.exp.is_integer) or _is_never_negative(node.args[0])
        else:
            is_real = node.func.__name__ in _REAL or node.is_real
        if not is_real:
            return False
    return not expr.has(I)


def _is_never_negative(x: Expr) -> bool:
    return bool(x.is_nonnegative or sympy.factor_terms(x).is_nonnegative)


def printed(value: Expr, *, is_real: bool) -> Expr:
    """``is_real`` says that the terms are real for real symbols."""
    value = tabulated(value)
    if is_real and value.has(I):
        value = real_form(value)
    if value.has(Clausen):
        value = expand(value, deep=False) if value.is_number else _grouped(value)
        value = value.replace(Clausen, lambda *args: Clausen(*args).in_logarithms())
        value = tabulated(value) if value.has(Hurwitz) else value
    value = min(value, *_with_sines(value), key=count_ops)
    if not value.is_number:
        return min(_grouped(value), value, key=count_ops)
    divisors = [x.base for x in value.atoms(Pow) if x.exp.is_negative and x.base.is_Add]
    flat = expand(sympy.radsimp(value) if any(x.is_algebraic for x in divisors) else value)
    logs = {x: sympy.expand_log(x, factor=True) for x in flat.atoms(sympy.log)}
    flat, grouped = expand(flat.xreplace(logs)), _grouped(value)
    return flat if len(text(flat)) <= 1.3 * len(text(grouped)) else grouped


def _with_sines(value: Expr) -> Iterator[Expr]:
    """The derivatives of the cotangent, and its alternating twin, as sines."""
    yield value
    for kind, twin, sine, sign in ((cot, tan, sin, -1), (coth, tanh, sinh, 1)):
        for x in (each.args[0] for each in value.atoms(kind)):
            if value.has(twin(x)):
                yield expand(value.xreplace({kind(x): sign * twin(x) + 2 / sine(2 * x)}))
            yield expand(value.xreplace({kind(x) ** 2: sign + sine(x) ** -2}))


def real_form(value: Expr) -> Expr:
    """The real part for real symbols. If that is analytic in them, it is right for all."""
    opaque = {x: Dummy(real=True) for x in value.atoms(*_OPAQUE)}
    symbols = {x: Dummy(real=True) for x in value.free_symbols if not x.is_real}
    plain = value.xreplace(opaque).xreplace(symbols)
    plain = expand(plain) if value.has(Clausen) else plain
    real = Add(*[x.as_real_imag()[0] for x in Add.make_args(plain)])
    if real.has(*_NOT_ANALYTIC[: 2 if not symbols else None]):
        return value
    if symbols and any(x.has(I) for x in plain.atoms(sympy.log, sympy.polylog)):
        return value
    for x in real.atoms(sin):
        if real.has(cos(x.args[0])) and real.has(x**2):
            real = real.replace(lambda y: y.is_Add, expand).subs(x**2, 1 - cos(x.args[0]) ** 2)
            real = real.replace(lambda y: y.is_Add, expand)
    return real.xreplace({y: x for x, y in (opaque | symbols).items()})


def _grouped(value: Expr) -> Expr:
    """Each product of transcendental functions once, with its coefficient in factors."""
    functions = {x: Dummy() for x in _transcendental(value)}
    back = {y: x for x, y in functions.items()}
    groups: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for term in _terms(value.xreplace(functions), list(back)):
        c, core = term.as_independent(*back, as_Add=False) if back else (term, S.One)
        groups[core] += c
    forms = [Add(*[_product(c, core.xreplace(back)) for core, c in groups.items()])]
    if count_ops(forms[0]) < 120 and not (value.has(I) and len(back) > 2):  # or factor is slow
        whole = sympy.factor(Add(*[_small(c) * core for core, c in groups.items()]))
        forms.insert(0, _signed(whole.xreplace(back)))
    if count_ops(value) < 120 and all(x.is_number and x.is_algebraic for x in functions):
        top, bottom = map(expand, value.as_numer_denom())
        forms.append(_signed(sympy.factor(top / bottom)))
    return min(forms, key=count_ops)


def _small(c: Expr) -> Expr:
    return tidy(c) if count_ops(c) < 2000 else c


def _product(c: Expr, core: Expr) -> Expr:
    """With sqrt(1 - x)/(1 - x) as one power."""
    c = _small(c)
    for base, e in (x.as_base_exp() for x in Mul.make_args(core) if x.is_Pow):
        powers = dict(x.as_base_exp() for x in Mul.make_args(c))
        for sign in (1, -1) if not e.is_Integer else ():
            if j := powers.get(sign * base):
                c, core = c / (sign * base) ** j * sign**j, core / base**e * base ** (e + j)
    return _signed(c * core)


def _signed(product: Expr) -> Expr:
    """With a minus sign taken into a difference."""
    factors = Mul.make_args(product)
    for x in factors if product.is_Mul and product.args[0].is_negative else ():
        base, e = x.as_base_exp()
        if base.is_Add and e.is_odd and any(y.could_extract_minus_sign() for y in base.args):
            return Mul(-factors[0], (-base) ** e, *[y for y in factors[1:] if y != x])
    return product


def _transcendental(expr: Expr) -> set[Expr]:
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Integer):
        return {x for arg in expr.args for x in _transcendental(arg)}
    return set() if expr.is_Symbol or expr.is_Rational or expr is I else {expr}


def _terms(expr: Expr, unknowns: list[Dummy]) -> list[Expr]:
    if expr.is_Add:
        return [x for arg in expr.args for x in _terms(arg, unknowns)]
    for i, x in enumerate(factors := Mul.make_args(expr)):
        if x.is_Add and x.has(*unknowns):
            rest = Mul(*factors[:i], *factors[i + 1 :])
            return [y for term in x.args for y in _terms(rest * term, unknowns)]
    return [expr]

"""Take the term of a series apart, and give each kind to its solver."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from typing import NamedTuple

import sympy
from sympy import Add, Dummy, Expr, Mul, Pow, S, Symbol, exp, gamma, harmonic, log
from sympy.functions.elementary.hyperbolic import HyperbolicFunction

from .._functions.powersum import progression_of
from .._functions.progression import has_pole
from .._functions.rings import coefficients_in, multiplied_out
from .._functions.zeta_derivative import regularised
from .._identities.linear_forms import line_of
from .._rows.values import offsets
from .._size_limits import require
from .._substitution import plug_in
from .._translation.expressions import in_powers
from .euler_sums import NoFormula, harmonic_series, rational_series
from .generating_functions import Pochhammers, by_generating_function
from .lerch import lerch, root

_GAMMAS: dict[type, Callable[..., list[tuple[Expr, int]]]] = {
    gamma: lambda x: [(x, 1)],
    sympy.factorial: lambda x: [(x + 1, 1)],
    sympy.binomial: lambda x, k: [(x + 1, 1), (k + 1, -1), (x - k + 1, -1)],
    sympy.rf: lambda x, k: [(x + k, 1), (x, -1)],
    sympy.ff: lambda x, k: [(x + 1, 1), (x - k + 1, -1)],
    sympy.catalan: lambda k: [(2 * k + 1, 1), (k + 1, -1), (k + 2, -1)],
}


class Kind(NamedTuple):
    """z^k times a core. The rest of a term is its weight, a rational function of k."""

    z: Expr
    core: Expr


def kinds(term: Expr, k: Symbol) -> dict[Kind, Expr]:
    """The weight of each kind. Sines, cosines and Fibonacci numbers become powers."""
    found: dict[Kind, Expr] = defaultdict(lambda: S.Zero)
    for part in _parts(term.replace(lambda x: x.is_Function and x.has(k), _in_powers), k):
        weight, z, core = S.One, S.One, S.One
        for x in Mul.make_args(part):
            base, e = x.as_base_exp()
            line = line_of(e, k) if e.has(k) and not base.has(k) else None
            if line:
                weight, z = weight * base ** line[1], z * base ** line[0]
            elif x.is_rational_function(k):
                weight *= x
            else:
                core *= x
        found[Kind(sympy.expand(z) if z.is_algebraic else z, core)] += weight
    return found


def _in_powers(f: Expr) -> Expr:
    x = f.args[0]
    if isinstance(f, sympy.sin | sympy.cos | HyperbolicFunction):
        return f.func(y := Dummy()).rewrite(exp).xreplace({y: x})
    if isinstance(f, sympy.fibonacci | sympy.lucas) and len(f.args) == 1:
        return in_powers(f)
    if isinstance(f, sympy.factorial2) and (x.is_even or x.is_odd):
        return f.rewrite(gamma)
    if (progression := progression_of(f)) is not None and not isinstance(f, harmonic):
        p, n, h, d = progression
        return harmonic(n, -p) if p.is_Integer and p < 0 and h == d == 1 else f
    return f


def _parts(expr: Expr, k: Symbol) -> Iterator[Expr]:
    """The terms, multiplied out only where a sum is no rational function."""
    factors = Mul.make_args(expr)
    if expr.is_Add and not expr.is_rational_function(k):
        yield from (part for term in expr.args for part in _parts(term, k))
        return
    for i, x in enumerate(factors):
        base, e = x.as_base_exp()
        if base.is_Add and e.is_Integer and e > 0 and not base.is_rational_function(k):
            rest = Mul(*factors[:i], *factors[i + 1 :])
            stand_ins = {term: Dummy() for term in base.args}
            back = {y: term for term, y in stand_ins.items()}
            for term in Add.make_args(multiplied_out(Add(*back) ** e)):
                yield from _parts(rest * term.xreplace(back), k)
            return
    yield expr


def series_of_kind(kind: Kind, weight: Expr, k: Symbol, *, is_wave: bool) -> Expr:
    """The sum from k = 0, wherever it converges."""
    z, core = kind
    if core is S.One:
        return rational_series(weight, k, z, is_wave=is_wave)
    if isinstance(core, harmonic):
        return _harmonic(core, weight, k, z)
    if all(x.as_base_exp()[0].func in _GAMMAS for x in Mul.make_args(core)):
        return _hypergeometric(core, weight, k, z)
    return _of_a_progression(core, weight, k, z)


def _harmonic(core: Expr, weight: Expr, k: Symbol, z: Expr) -> Expr:
    p, shift = (*core.args, S.One)[1], core.args[0] - k
    if (line := line_of(core.args[0], k)) and line[0] == 2 and line[1].is_Integer:
        return _every_other_harmonic(line[1], p, weight, k, z)
    if not (shift.is_Integer and shift >= 0 and p.is_Integer and p > 0):
        raise NoFormula
    require("summand_degree", 20 * shift, "twenty times the shift of a harmonic number")
    passed = Add(*[(k + 1 + j) ** -p for j in offsets(int(shift))])
    return harmonic_series(weight, k, z, p) + rational_series(weight * passed, k, z)


def _every_other_harmonic(c: Expr, p: Expr, weight: Expr, k: Symbol, z: Expr) -> Expr:
    """With H(2k + c): the mean of the series over all indices at the two roots of z."""
    w, core = root(z, 2), harmonic(k + c, p)
    halves = [_harmonic(core, weight.subs(k, k / 2), k, x) for x in (w, -w)]
    return Add(*halves) / 2


def _hypergeometric(core: Expr, weight: Expr, k: Symbol, z: Expr) -> Expr:
    """By Gauss's multiplication formula, Gamma(m k + c) is m rising factorials and a power."""
    sides: dict[bool, list[Expr]] = {True: [], False: []}
    ratio = S.One
    for f, e in (x.as_base_exp() for x in Mul.make_args(core)):
        for x, side in _GAMMAS[f.func](*f.args):
            m, c = line_of(x, k) or (S.NaN, S.NaN)
            if not (m.is_Integer and e.is_Integer and abs(m * e) < 20):
                raise NoFormula
            ratio *= m ** (m * side * e) if m else 1
            places = [(c + j) / m for j in offsets(int(m))]
            sides[bool(m * side * e > 0)] += places * abs(e)
    term = Pochhammers(*[tuple(map(sympy.expand, sides[each])) for each in (True, False)])
    # A zero of the term, or of its inverse, breaks the chain of ratios.
    if breaks := [int(1 - x) for x in term.below if x.is_Integer and x <= 0]:
        require("summand_degree", max(breaks), "the distance of a pole")
        head = Add(*[plug_in(weight * core, {k: S(j)}) * z**j for j in range(max(breaks))])
        core, weight = (plug_in(x, {k: k + max(breaks)}) for x in (core, weight))
        return head + z ** max(breaks) * _hypergeometric(core, weight, k, z)
    first = plug_in(core, {k: S.Zero})
    if has_pole(first) or any(x.is_integer and not x.is_positive for x in term.below):
        raise NoFormula
    if (rational := term.as_rational(k)) is not None:
        return first * rational_series(weight * rational, k, z * ratio)
    found = by_generating_function(weight, term, k, z * ratio)
    if found is None:
        raise NoFormula
    return first * found


def _of_a_progression(core: Expr, weight: Expr, k: Symbol, z: Expr) -> Expr:
    """Powers of one linear form and of its logarithm, under a weight with no other pole."""
    p, m, scale, slopes, shifts = S.Zero, 0, S.One, [], set()
    for base, e in (x.as_base_exp() for x in Mul.make_args(core)):
        is_logarithm = isinstance(base, log) and e.is_Integer and e > 0 and not m
        line = line_of(base.args[0] if is_logarithm else base, k)
        if e.has(k) or not (line and line[0].is_positive):
            raise NoFormula
        shifts.add(line[1] / line[0])
        if is_logarithm:
            m, slopes = int(e), [line[0]]
        else:
            p, scale = p + e, scale * line[0] ** e
    a, x = shifts.pop(), Dummy()
    top, bottom = sympy.cancel(weight.subs(k, x - a)).as_numer_denom()
    c, lowest = bottom.as_coeff_exponent(x)
    if shifts or c.has(x):
        raise NoFormula
    terms = []
    for j, d in coefficients_in(top, x).items():
        e = p + j - lowest
        whole = _with_logarithm(z, e, m, a, *slopes) if m else lerch(z, -e, a)
        terms.append(scale * d / c * whole)
    return Add(*terms)


def _with_logarithm(z: Expr, p: Expr, m: int, a: Expr, slope: Expr) -> Expr:
    return Add(
        *[
            sympy.binomial(m, j) * log(slope) ** (m - j) * logarithmic(z, p, j, a)
            for j in range(m + 1)
        ]
    )


def logarithmic(z: Expr, p: Expr, m: int, a: Expr) -> Expr:
    """The sum of z^k (k + a)^p log(k + a)^m, or its constant if it diverges."""
    if z == 1:
        return regularised(p, m, a)
    if z != -1:
        raise NoFormula
    # Twice the even terms, less all; or the odd ones, if those start at a whole number.
    sign, start = (-1, (a + 1) / 2) if a.is_odd else (1, a / 2)
    halves = _with_logarithm(S.One, p, m, start, S(2))
    border = log(2) ** (m + 1) / (m + 1) if p == -1 else 0
    return sign * (Pow(2, p + 1) * halves - regularised(p, m, a) - border)

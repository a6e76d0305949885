"""Expressions that are simpler on each residue class of an integer symbol."""

from math import lcm

from sympy import Add, Basic, Expr, Mod, Pow, S, Symbol, ceiling, floor, frac

from .._functions.rings import generators, multiplied_out
from .._substitution import build, plug_in


def _cycle(node: Basic) -> tuple[Expr, Expr] | None:
    """The argument and period of a function that repeats, or that repeats less its argument."""
    if isinstance(node, floor | ceiling | frac):
        return node.args[0], S.One
    if isinstance(node, Mod) and node.args[1].is_Rational:
        return node.args[0], node.args[1]
    if node.is_Pow and node.base.is_Rational and node.base == -1:
        return node.exp, S(2)
    if node.is_Pow and node.base in (S.ImaginaryUnit, -S.ImaginaryUnit):
        return node.exp, S(4)
    return None


def period(expr: Basic, k: Symbol) -> int | None:
    """A period for the innermost periodic functions of k, or None if there are none."""
    periods = []
    for node in expr.atoms(floor, ceiling, frac, Mod, Pow):
        cycle = _cycle(node)
        if cycle is None or not cycle[0].has(k):
            continue
        argument, length = cycle
        if any(gen != k and gen.has(k) for gen in generators(argument)):
            continue
        moving = [term for term in Add.make_args(multiplied_out(argument / length)) if term.has(k)]
        parts = [term.as_coeff_Mul(rational=True) for term in moving]
        if all(rest.is_integer for _, rest in parts):
            periods.append(lcm(*[c.q for c, _ in parts]))
    return lcm(*periods) if periods else None


def on_class(expr: Basic, k: Symbol, modulus: int, residue: int, t: Symbol) -> Basic:
    """Put k = modulus t + residue, and take t out of the periodic functions."""
    return reduced(plug_in(expr, {k: modulus * t + residue}), t)


def reduced(node: Basic, t: Symbol) -> Basic:
    """Take whole periods that hold t out of the periodic functions."""
    if not node.has(t):
        return node
    args = [reduced(arg, t) for arg in node.args]
    if args != list(node.args):
        node = build(node.func, args)
    cycle = _cycle(node)
    if cycle is None or not cycle[0].has(t):
        return node
    argument, length = cycle
    terms = Add.make_args(multiplied_out(argument))
    whole = Add(*[term for term in terms if term.has(t) and _is_whole(term / length)])
    if not whole:
        return node
    rest = Add(*terms) - whole
    if isinstance(node, floor | ceiling):
        return whole + node.func(rest)
    return build(node.func, [rest if arg is argument else arg for arg in node.args])


def _is_whole(term: Expr) -> bool:
    coefficient, rest = term.as_coeff_Mul(rational=True)
    return bool(coefficient.is_Integer and rest.is_integer)

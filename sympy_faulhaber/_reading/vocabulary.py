"""The functions and constants of the five systems, by their names in lower case."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr, S

from .._functions.powersum import APPowerSum, FaulhaberPoly
from .._substitution import build
from .._translation.trees import Node, Written, evaluated


class Function(NamedTuple):
    """How to make it, how many arguments it takes, and which count as limits or exponents."""

    make: Callable[..., Node]
    arities: tuple[int, ...]
    natural: tuple[int, ...] = ()


def written(func: type, *args: Node) -> Written:
    """A node that keeps its arguments, whatever SymPy makes of them."""
    return Written(func, args, build(func, [evaluated(arg) for arg in args]))


def quotient(x: Node, y: Node) -> Written:
    """x/y as written."""
    return written(sympy.Mul, x, written(sympy.Pow, y, S.NegativeOne))


def _plain(func: type[Expr], *arities: int, natural: tuple[int, ...] = ()) -> Function:
    return Function(partial(written, func), arities, natural)


def _swapped(func: type[Expr], natural: tuple[int, ...]) -> Function:
    return Function(lambda a, b: written(func, b, a), (2,), natural)


def _bernoulli_minus(q: Node, x: Node = S.Zero) -> Node:
    """With B_1 = -1/2."""
    return written(sympy.bernoulli, q, x)


def _polygamma(*args: Node) -> Node:
    return written(sympy.polygamma, *(S.Zero, *args)[-2:])


_BY_NAMES = {
    "faulhaberpoly": _plain(FaulhaberPoly, 2, natural=(0, 1)),
    "appowersum": _plain(APPowerSum, 4, natural=(0, 1)),
    "harmonic harmonicnumber harmonic_number": _plain(sympy.harmonic, 1, 2, natural=(0, 1)),
    "gen_harmonic_number": _swapped(sympy.harmonic, (0, 1)),
    "bernoulli": _plain(sympy.bernoulli, 1, 2, natural=(0,)),
    "bernoullib bern bernfrac bernpol": Function(_bernoulli_minus, (1, 2), (0,)),
    "bernpoly": _swapped(sympy.bernoulli, (1,)),
    "zeta hurwitzzeta zetahurwitz": _plain(sympy.zeta, 1, 2, natural=(0,)),
    "psi digamma polygamma": Function(_polygamma, (1, 2)),
    "binomial": _plain(sympy.binomial, 2),
    "factorial": _plain(sympy.factorial, 1),
    "factorial2": _plain(sympy.factorial2, 1),
    "gamma": _plain(sympy.gamma, 1),
    "rf risingfactorial pochhammer": _plain(sympy.rf, 2),
    "ff fallingfactorial factorialpower": _plain(sympy.ff, 2),
    "fibonacci fib": _plain(sympy.fibonacci, 1, natural=(0,)),
    "floor": _plain(sympy.floor, 1),
    "ceiling ceil": _plain(sympy.ceiling, 1),
    "mod": _plain(sympy.Mod, 2),
    "abs": _plain(sympy.Abs, 1),
    "max": _plain(sympy.Max, 2, 3),
    "min": _plain(sympy.Min, 2, 3),
    "exp": _plain(sympy.exp, 1),
    "log ln": _plain(sympy.log, 1),
    "sin": _plain(sympy.sin, 1),
    "cos": _plain(sympy.cos, 1),
    "sqrt": Function(lambda x: written(sympy.Pow, x, S.Half), (1,)),
    "rational": Function(quotient, (2,)),
}
FUNCTIONS = {name: function for names, function in _BY_NAMES.items() for name in names.split()}
SUMS = ("sum", "summation", "add")
RELATIONS = {"eq": "=", "ne": "!="}
CALLS = {*FUNCTIONS, *SUMS, *RELATIONS, "piecewise"}

CONSTANTS = {
    **dict.fromkeys(("pi", "Pi", "PI", "%pi", "π"), S.Pi),
    **dict.fromkeys(("I", "%i"), S.ImaginaryUnit),
    **dict.fromkeys(("E", "%e"), S.Exp1),
    **dict.fromkeys(("oo", "inf", "infinity", "Infinity", "∞"), S.Infinity),
    **dict.fromkeys(("EulerGamma", "Euler", "%gamma"), S.EulerGamma),
    **dict.fromkeys(("zoo", "ComplexInfinity"), S.ComplexInfinity),
    **dict.fromkeys(("nan", "Indeterminate", "undefined"), S.NaN),
}

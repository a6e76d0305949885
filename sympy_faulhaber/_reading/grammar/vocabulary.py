"""The functions and constants of all the systems. Functions go by their names in lower case."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import sympy
from sympy import Expr, S

from ..._functions.denominator import denominator
from ..._functions.powersum import APPowerSum, FaulhaberPoly
from ..._functions.triangles import eulerian, stirling1, stirling2
from ..._substitution import build
from ..._translation.trees import Node, Written, evaluated


class Signature(NamedTuple):
    """How to make it, how many arguments it takes, and which count as limits or exponents."""

    make: Callable[..., Node]
    arities: tuple[int, ...]
    natural: tuple[int, ...] = ()


def written(func: type, *args: Node) -> Written:
    """A node that keeps its arguments, whatever SymPy makes of them."""
    return Written(func, args, build(func, [evaluated(arg) for arg in args]))


def divided_by(x: Node, y: Node) -> Written:
    """x/y as written."""
    return written(sympy.Mul, x, written(sympy.Pow, y, S.NegativeOne))


def negative(x: Node) -> Written:
    return written(sympy.Mul, S.NegativeOne, x)


def difference(x: Node, y: Node) -> Written:
    return written(sympy.Add, x, negative(y))


def piecewise(*branches: tuple[Node, Node]) -> Written:
    return written(sympy.Piecewise, *[written(sympy.Tuple, *branch) for branch in branches])


def _plain(func: type[Expr], *arities: int, natural: tuple[int, ...] = ()) -> Signature:
    return Signature(partial(written, func), arities, natural)


def _circular(func: type[Expr], x: Node) -> Node:
    """An angle such as atan(1) is another spelling of a part of pi."""
    node = written(func, x)
    is_angle = func.__name__[0] == "a" and (node.evaluated / S.Pi).is_Rational
    return node.evaluated if is_angle and not isinstance(x, Written) else node


def _swapped(func: type[Expr], natural: tuple[int, ...]) -> Signature:
    return Signature(lambda a, b: written(func, b, a), (2,), natural)


def _bernoulli_minus(q: Node, x: Node = S.Zero) -> Node:
    """With B_1 = -1/2."""
    return written(sympy.bernoulli, q, x)


def signed_stirling(n: Node, k: Node) -> Written:
    """Of the first kind."""
    sign = written(sympy.Pow, S.NegativeOne, difference(n, k))
    return written(sympy.Mul, sign, written(stirling1, n, k))


def _shifted(func: type[Expr], *offsets: int) -> Signature:
    def make(*args: Node) -> Node:
        return written(func, *[written(sympy.Add, x, S(c)) for x, c in zip(args, offsets)])

    return Signature(make, (2,), (0, 1))


def _polygamma(*args: Node) -> Node:
    return written(sympy.polygamma, *(S.Zero, *args)[-2:])


def _gcd(a: Node, b: Node) -> Node:
    """As the sum of the totients of their common divisors."""
    d = sympy.Dummy("d", integer=True)
    tests = [written(sympy.Eq, written(sympy.Mod, x, d), S.Zero) for x in (a, b)]
    term = piecewise((written(sympy.totient, d), written(sympy.And, *tests)), (S.Zero, S.true))
    last = written(sympy.Max, written(sympy.Abs, a), written(sympy.Abs, b))
    return written(sympy.Sum, term, written(sympy.Tuple, d, S.One, last))


def _sinc(x: Node) -> Node:
    return piecewise(
        (S.One, written(sympy.Eq, x, S.Zero)), (divided_by(written(sympy.sin, x), x), S.true)
    )


_INVERTIBLE = ("sin", "cos", "tan", "cot", "sinh", "cosh", "tanh", "coth")
_INVERSES = {f"{prefix}{x}": f"a{x}" for x in _INVERTIBLE for prefix in ("a", "ar", "arc")}
_CIRCULAR = {x: x for x in (*_INVERTIBLE, "sec", "csc")} | _INVERSES
TRIGONOMETRIC = (*_CIRCULAR, "sinc")
HYPERGEOMETRIC = ("hypergeom", "hypergeometric", "hypergeometricpfq", "hyper")
_BY_NAMES = {
    "faulhaberpoly": _plain(FaulhaberPoly, 2, natural=(0, 1)),
    "appowersum": _plain(APPowerSum, 4, natural=(0, 1)),
    "harmonic harmonicnumber harmonic_number": _plain(sympy.harmonic, 1, 2, natural=(0, 1)),
    "gen_harmonic_number": _swapped(sympy.harmonic, (0, 1)),
    "bernoulli": _plain(sympy.bernoulli, 1, 2, natural=(0,)),
    "bernoullib bern bernfrac bernpol": Signature(_bernoulli_minus, (1, 2), (0,)),
    "bernpoly": _swapped(sympy.bernoulli, (1,)),
    "zeta hurwitzzeta zetahurwitz": _plain(sympy.zeta, 1, 2, natural=(0,)),
    "psi digamma polygamma": Signature(_polygamma, (1, 2)),
    "binomial": _plain(sympy.binomial, 2),
    "factorial": _plain(sympy.factorial, 1),
    "factorial2": _plain(sympy.factorial2, 1),
    "gamma": _plain(sympy.gamma, 1),
    "rf risingfactorial pochhammer": _plain(sympy.rf, 2),
    "ff fallingfactorial factorialpower": _plain(sympy.ff, 2),
    "fibonacci fib": _plain(sympy.fibonacci, 1, natural=(0,)),
    "lucas lucasl": _plain(sympy.lucas, 1, natural=(0,)),
    "catalan catalannumber catalan_number": _plain(sympy.catalan, 1, natural=(0,)),
    "stirling": _plain(stirling2, 2, 3, 4, natural=(0, 1)),  # `Meanings` has the last word
    "stirling1 stirling_number1 a132393": _plain(stirling1, 2, natural=(0, 1)),
    "stirlings1 a008275 a048994": Signature(signed_stirling, (2,), (0, 1)),
    "a130534": _shifted(stirling1, 1, 1),
    "stirling2 stirlings2 stirling_number2 a008277 a048993": _plain(stirling2, 2, natural=(0, 1)),
    "eulerian eulerian1 eulerian_number a173018": _plain(eulerian, 2, natural=(0, 1)),
    "a008292": _shifted(eulerian, 0, -1),
    "bell bellb belln bell_number a000110": _plain(sympy.bell, 1, natural=(0,)),
    "subfactorial a000166": _plain(sympy.subfactorial, 1, natural=(0,)),
    "floor entier": _plain(sympy.floor, 1),
    "round": Signature(lambda x: written(sympy.floor, written(sympy.Add, x, S.Half)), (1,)),
    "frac": _plain(sympy.frac, 1),
    "sign signum sgn": _plain(sympy.sign, 1),
    "kroneckerdelta kron_delta": _plain(sympy.KroneckerDelta, 2),
    "quotient": Signature(lambda x, y: written(sympy.floor, divided_by(x, y)), (2,)),
    "re": _plain(sympy.re, 1),
    "ceiling ceil": _plain(sympy.ceiling, 1),
    "mod": _plain(sympy.Mod, 2),
    "abs": _plain(sympy.Abs, 1),
    "max": _plain(sympy.Max, 2, 3, 4),
    "min": _plain(sympy.Min, 2, 3, 4),
    "exp": _plain(sympy.exp, 1),
    "log ln": _plain(sympy.log, 1, 2),
    **{
        name: Signature(partial(_circular, getattr(sympy, x)), (1,))
        for name, x in _CIRCULAR.items()
    },
    "sinc": Signature(_sinc, (1,)),
    "lg": Signature(lambda x: written(sympy.log, x, S(2)), (1,)),
    "gcd": Signature(_gcd, (2,), (0, 1)),
    "lcm": Signature(
        lambda a, b: divided_by(written(sympy.Abs, written(sympy.Mul, a, b)), _gcd(a, b)),
        (2,),
        (0, 1),
    ),
    "totient eulerphi euler_phi a000010": _plain(sympy.totient, 1, natural=(0,)),
    "mobius moebius moebiusmu a008683": _plain(sympy.mobius, 1, natural=(0,)),
    "divisor_sigma a000203": _plain(sympy.divisor_sigma, 1, natural=(0,)),
    "primepi": _plain(sympy.primepi, 1, natural=(0,)),
    "besseli": _plain(sympy.besseli, 2),
    "jacobip": _plain(sympy.jacobi, 4),
    "gegenbauerc": _plain(sympy.gegenbauer, 3),
    "legendrep legendre_p": _plain(sympy.legendre, 2),
    "chebyshevt": _plain(sympy.chebyshevt, 2),
    "chebyshevu": _plain(sympy.chebyshevu, 2),
    "denominator": _plain(denominator, 1),
    "numerator": Signature(lambda x: written(sympy.Mul, x, written(denominator, x)), (1,)),
    "sqrt": Signature(lambda x: written(sympy.Pow, x, S.Half), (1,)),
    "rational": Signature(divided_by, (2,)),
}
FUNCTIONS = {name: function for names, function in _BY_NAMES.items() for name in names.split()}
PROSE_CALLS = {
    "C": "binomial",
    "H": "harmonic",
    "F": "fibonacci",
    "phi": "totient",
    "mu": "mobius",
    "sigma": "divisor_sigma",
}
PRODUCTS = ("product", "prod", "mul")
BINDER_NAMES = ("sum", "summation", "add", *PRODUCTS)
TESTS = {"eq": "=", "ne": "!=", "ge": ">=", "gt": ">", "le": "<=", "lt": "<", "and": "&", "or": "|"}
CALLS = {
    *FUNCTIONS,
    *BINDER_NAMES,
    *TESTS,
    *HYPERGEOMETRIC,
    "piecewise",
    "if",
    "boole",
    "lift",
    "evenq",
    "oddq",
}


def function_named(name: str) -> Signature | None:
    return FUNCTIONS.get(PROSE_CALLS.get(name, name.lower()))


CONSTANTS = {
    **dict.fromkeys(("pi", "Pi", "PI", "%pi", "π"), S.Pi),
    **dict.fromkeys(("I", "%i"), S.ImaginaryUnit),
    **dict.fromkeys(("E", "%e"), S.Exp1),
    **dict.fromkeys(("oo", "inf", "infinity", "Infinity", "∞"), S.Infinity),
    **dict.fromkeys(("EulerGamma", "Euler", "%gamma", "euler_gamma"), S.EulerGamma),
    **dict.fromkeys(("GoldenRatio", "%phi", "golden_ratio"), S.GoldenRatio),
    **dict.fromkeys(("Catalan", "%catalan", "catalan"), S.Catalan),
    "minf": S.NegativeInfinity,
    **dict.fromkeys(("zoo", "ComplexInfinity"), S.ComplexInfinity),
    **dict.fromkeys(("nan", "Indeterminate", "undefined"), S.NaN),
}
LETTERS = {
    "e": S.Exp1,
    "i": S.ImaginaryUnit,
    "γ": S.EulerGamma,
    "φ": S.GoldenRatio,
    "phi": S.GoldenRatio,
}
"""What people may mean by these, though to a program they are symbols."""
MINUS, PLUS, BELL = "B_1 = -1/2", "B_1 = +1/2", "B_n for the Bell numbers"

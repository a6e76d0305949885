"""A power sum as code, and what that calls: on Python's or mpmath's numbers, or NumPy arrays."""

import math
from fractions import Fraction
from functools import reduce
from numbers import Rational as RationalNumber
from typing import Any

import mpmath
from sympy import Add, Basic, Expr, Float, I, Mod, Mul, Pow, Symbol, ceiling, floor, ordered

from .._rows import values
from .._sympy_internals import qualified_name
from .evaluation import float_value
from .polynomial import Coefficients
from .progression import Progression, scalar

# Past this exponent an exact value is slower than an interval, and overflows a double anyway.
_EXACT_EXPONENT = 300
# SymPy's printers recurse, so Horner's form starts afresh after this many coefficients.
_DEEPEST = 40
_OPERATORS = {Add: "+", Mul: "*", Pow: "**", Mod: "%", floor: "//"}


def source(function: Expr, printer: Any) -> str:
    """The call as code, for any of the printers that `lambdify` uses."""

    is_numpy = printer.printmethod == "_numpycode"

    def in_floats(expr: Expr) -> Expr:
        """With one division, last, in each argument and under each floor: 7/3 - 1/3 is not 2."""
        top, bottom = expr.as_numer_denom()
        if bottom == 1 or not expr.free_symbols:
            return widened(expr)
        return Symbol("(({})/({}))".format(*[printer._print(widened(x)) for x in (top, bottom)]))

    def widened(expr: Expr) -> Expr:
        if isinstance(expr, Symbol):  # in NumPy's integers n**2 would wrap round
            return Symbol(f"(1.0*{printer._print(expr)})") if is_numpy else expr
        if isinstance(expr, floor | ceiling | Mod):
            return expr.func(*map(in_floats, expr.args), evaluate=False)
        is_operator = expr.is_Add or expr.is_Mul or expr.is_Pow
        return expr.func(*map(widened, expr.args)) if is_operator else expr

    def argument(arg: Expr) -> str:
        if arg.is_Rational and not arg.is_Integer:  # 3/10 would be rounded
            return f"{qualified_name(printer, 'fractions.Fraction')}({arg.p}, {arg.q})"
        code = printer._print(in_floats(arg) if arg.args else arg)
        if printer.printmethod == "_mpmathcode":  # else a Python float gives a double's precision
            return f"{qualified_name(printer, 'mpmath.mpmathify')}({exactly(arg, code)})"
        return exactly(arg, code)

    def exactly(arg: Expr, code: str) -> str:
        """On Python's integers, which floats would round; and else by the given code."""
        parts = [_on_integers(x, printer) for x in arg.as_numer_denom()] if arg.args else [None]
        if None in parts or not arg.free_symbols:
            return str(code)
        top, bottom = parts
        tests = [f"isinstance({printer._print(x)}, int)" for x in ordered(arg.free_symbols)]
        is_whole = " and ".join([*tests, f"{bottom} and {top} % {bottom} == 0"])
        return f"(({top})//({bottom}) if {is_whole} else {code})"

    exponent, (p, *others) = function.args[0], map(argument, function.args)
    if is_numpy and exponent.is_Rational and function._progression.degree is None:
        # `sympy.plot` passes one point at a time, and NumPy's series is far faster than intervals.
        p = f"{qualified_name(printer, 'numpy.asarray')}({p})"
    return f"{type(function).__name__}({', '.join([p, *others])})"


def _on_integers(expr: Expr, printer: Any) -> str | None:
    """Code in Python's own operators, which are exact on its integers; or None."""
    if expr.is_Symbol or expr.is_Integer:
        return f"({printer._print(expr)})"
    if isinstance(expr, ceiling):
        return _on_integers(-floor(-expr.args[0], evaluate=False), printer)
    args = expr.args[0].as_numer_denom() if isinstance(expr, floor) else expr.args
    parts = [code for arg in args if (code := _on_integers(arg, printer))]
    if expr.func not in _OPERATORS or len(parts) < len(args):
        return None
    return f"({_OPERATORS[expr.func].join(parts)})"


def horner_source(function: Expr, printer: Any) -> str:
    """The polynomial in Horner's form, for a language that has no such function."""
    (_, n, h, d), p = function._progression, function._progression.degree
    if p is None or type(function).__name__ in printer.known_functions:
        return str(printer._print_Function(function))
    if printer.printmethod == "_rust_code" and any(x.is_integer for x in function.free_symbols):
        return f"({printer._print(function.expand())})"  # it loses the brackets around a cast
    coefficients = Coefficients(h, d)
    row = [coefficients.expression(entry) for entry in coefficients.row(p)]
    scale = math.lcm(*[c.q for c in _numbers(row)])
    is_exact = printer.printmethod in ("_maple", "_mcode")
    if is_exact or scale == 1 or any(abs(c * scale) >= 2**53 for c in _numbers(row)):
        return f"({printer._print(_horner(row, n))})"
    # Whole coefficients and one division, last, give a whole sum exactly. In doubles, since the
    # language's integers might overflow.
    row = [Add(*[Float(c * scale) * x for c, x in _terms(entry) if c]) for entry in row]
    return f"(({printer._print(_horner(row, n))})/{printer._print(Float(scale))})"


def _terms(entry: Expr) -> list[tuple[Expr, Expr]]:
    return [term.as_coeff_Mul(rational=True) for term in Add.make_args(entry)]


def _numbers(row: list[Expr]) -> list[Expr]:
    return [c for entry in row for c, _ in _terms(entry)]


def _horner(row: list[Expr], n: Expr) -> Expr:
    blocks = []
    for start in range(0, len(row), _DEEPEST):
        block = reduce(lambda inner, c: c + n * inner, reversed(row[start : start + _DEEPEST]))
        blocks.append(n ** (start + 1) * block)
    return Add(*blocks)


def evaluate(p: Any, n: Any, h: Any = 1, d: Any = 1) -> Any:
    """The value in the arithmetic of the arguments; ``nan`` where there is none."""
    args = (p, n, h, d)
    if any(hasattr(arg, "__array__") or isinstance(arg, list | tuple) for arg in args):
        from .arrays import evaluate_arrays

        return evaluate_arrays(p, n, h, d, one_element=python_value)
    if any(isinstance(arg, mpmath.mpf | mpmath.mpc) for arg in args):
        value = float_value(Progression(*map(_exactly, args)), mpmath.mp.prec)
        if value is None or not value.is_finite:
            return _beyond_numbers(*args) * mpmath.mpf(1)
        return value._to_mpmath(mpmath.mp.prec, allow_ints=False)
    if all(isinstance(arg, RationalNumber) for arg in args) and p >= 0 and p == int(p):
        exact = values.progression_value(int(p), n, h, d)
        return int(exact) if exact.denominator == 1 else exact
    return python_value(p, n, h, d)


def python_value(p: Any, n: Any, h: Any, d: Any) -> float | complex:
    """The value as a correctly rounded double, or a pair of them."""
    args = (p, n, h, d)
    if not all(isinstance(x, RationalNumber) or math.isfinite(abs(x)) for x in args):
        return complex(value) if (value := _beyond_numbers(*args)).imag else float(value.real)
    if not any(arg.imag for arg in args) and 0 <= p.real <= _EXACT_EXPONENT and p.real % 1 == 0:
        return _double(
            values.progression_value(int(p.real), *(Fraction(x.real) for x in (n, h, d)))
        )
    value = float_value(Progression(*map(_exactly, args)), 64)
    if value is None or not value.is_finite:
        return math.nan
    real, imag = map(float, value.as_real_imag())
    return complex(real, imag) if imag else real


def _double(number: int | Fraction) -> float:
    try:
        return float(number)
    except OverflowError:
        return math.inf if number > 0 else -math.inf


def _exactly(number: Any) -> Basic:
    if isinstance(number, complex | mpmath.mpc):
        return _exactly(number.real) + I * _exactly(number.imag)
    if isinstance(number, mpmath.mpf) and mpmath.isfinite(number):
        return Float(number, precision=max(number.bc, 1))
    return scalar("an argument of a power sum", number)


def _beyond_numbers(p: Any, n: Any, h: Any, d: Any) -> Any:
    """The limit at an infinite n, for a positive step; ``nan`` for every other case."""
    if any(arg.imag for arg in (p, n, h, d)) or not (abs(n) == math.inf and d.real > 0):
        return math.nan
    if p.real >= 0 and p.real % 1 == 0 and math.isfinite(h.real):
        return math.inf if p.real % 2 else n.real
    if not (n.real > 0 and h.real > 0):
        return math.nan
    if p.real >= -1:
        return math.inf
    return d**p * mpmath.zeta(-p, h / d) if p.real < -1 else math.nan

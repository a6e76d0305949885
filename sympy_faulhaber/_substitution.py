"""Substitution that refuses to build a huge number, where ``subs`` would hang."""

from collections.abc import Mapping, Sequence

from sympy import (
    Add,
    Basic,
    Dummy,
    Expr,
    Function,
    Idx,
    Mod,
    Piecewise,
    Pow,
    Rational,
    S,
    Sum,
    Symbol,
    Tuple,
    ceiling,
    cos,
    exp,
    floor,
    harmonic,
    log,
    sin,
)
from sympy.functions.combinatorial.factorials import CombinatorialFunction

from ._functions.progression import digits_of_power
from ._functions.rings import multiplied_out
from ._kernel.budget import spend
from ._size_limits import limit, require

# Functions of an integer whose values have about as many digits as the integer is large.
_FAST_GROWING = {"gamma", "fibonacci", "lucas", "loggamma"}
# Those that take about as long as a table with that many rows.
_TABULATED = {"bernoulli", "euler", "bell", "zeta", "polygamma", "genocchi", "partition", "andre"}
_TABULATED |= {"uppergamma", "lowergamma"}
# Those that look past the point of a number, however large it is.
_NEED_ALL_DIGITS = (floor, ceiling, Mod, sin, cos)


def build(func: type[Basic], args: Sequence[Basic]) -> Basic:
    """Return ``func(*args)``, or raise `LimitError` if evaluating it would be past the limits."""
    spend(300 if issubclass(func, Function) else 40 + 15 * len(args))
    name = func.__name__
    if issubclass(func, Function):
        args = [_without_false_integers(arg) for arg in args]
    elif func is Pow:
        args = [args[0], _without_false_integers(args[1])]
    is_special = (
        name in _TABULATED or name in _FAST_GROWING or issubclass(func, CombinatorialFunction)
    )
    sizes = [_size(arg) if is_special or arg.is_Rational else 0 for arg in args]
    if func is Pow and args[1].is_Rational:
        require("digits", digits_of_power(*args), "the number of digits in a power")
        if not args[1].is_Integer:  # SymPy looks for factors
            require(
                "argument", digits_of_power(args[0], S.One), "the number of digits under a root"
            )
    elif func in (Pow, exp) and args[-1].is_number and not args[-1].is_Rational:
        # SymPy evaluates such numbers to learn their signs, and would not get through a tower.
        require("digits", _size(args[-1]), "the size of an exponent")
    elif func in _NEED_ALL_DIGITS and all(a.is_number for a in args) and not args[0].is_Rational:
        magnitude = abs(args[0].evalf(3))
        digits = int(log(magnitude + 1) / 2.3) if magnitude.is_Float else 0
        require("argument", digits, f"the number of digits in the argument of {name}")
    elif func is harmonic:
        order = args[1] if len(args) > 1 else S.One
        require("terms", sizes[0], "the number of terms")
        require(
            "digits", sizes[0] * max(sizes[1:], default=1) * 20, "the size of a harmonic number"
        )
        if not order.is_Integer:  # each term is written out
            require("argument", sizes[0], "the number of terms")
        if order.is_Integer and order < 0:
            require("argument", sizes[1] * 10, "the size of a harmonic number")
    elif name in _TABULATED or name.startswith(("chebyshev", "legendre", "hermite", "laguerre")):
        require(
            "argument",
            max(sizes) * (1 if all(a.is_Rational for a in args) else 4),
            f"the size of {name}",
        )
    elif is_special:
        size = sizes[-1] if args[-1].is_Integer else max(sizes)
        if name == "binomial" and all(arg.is_Integer for arg in args) and args[0] >= 0:
            size = min(size, abs(sizes[0] - size))
        if all(arg.is_Integer for arg in args):
            digits = size * max(sizes).bit_length() * 3 // 10
            require("digits", digits * 10, f"the size of {name}")
        elif size > limit("argument"):
            return func(*args, evaluate=False)
    elif func is Mod and args[1] != 0 and not all(arg.is_number for arg in args):
        # SymPy's own simplification of a symbolic Mod is sometimes wrong.
        return Mod(*args, evaluate=False)
    return func(*args)


def _size(arg: Basic) -> int:
    """About how large a number is; 0 for anything else."""
    if arg.is_Rational:
        return int(abs(arg.p) // arg.q)
    size = abs(arg.evalf(3)) if arg.is_number else S.Zero
    return int(min(size, 10**30)) if size.is_Float else 0


def _without_false_integers(arg: Basic) -> Basic:
    """SymPy takes (6 t + 2)^2 / 6 for an integer, and acts on that. Multiplied out, it does not."""
    if isinstance(arg, Expr) and arg.has(Add) and any(x.q % 2 == 0 for x in arg.atoms(Rational)):
        return multiplied_out(arg)
    return arg


def plug_in(expr: Basic, values: Mapping[Symbol, Expr]) -> Basic:
    """Replace free symbols all at once, without visiting branches that are ruled out."""
    if not expr.args or isinstance(expr, Idx):
        return values.get(expr, expr)
    if isinstance(expr, Piecewise):
        branches = []
        for branch, condition in expr.args:
            condition = plug_in(condition, values)
            if condition is not S.false:
                branches.append((plug_in(branch, values), condition))
            if condition is S.true:
                break
        return Piecewise(*branches) if branches else S.NaN
    if isinstance(expr, Sum):
        summand, limits = plug_in_sum(expr.function, expr.limits, values)
        if any(b - a == -1 for _, a, b in limits):
            return S.Zero
        # `Sum` would turn nan into nan, although the range may be empty.
        return expr.func(S.ComplexInfinity if summand is S.NaN else summand, *limits)
    if hasattr(expr, "bound_symbols") or expr.is_Derivative:
        return expr.subs(values, simultaneous=True)
    args = [plug_in(arg, values) for arg in expr.args]
    if isinstance(expr, Mod) and args[1] == 0:
        return S.NaN
    return expr if all(a is b for a, b in zip(args, expr.args)) else build(expr.func, args)


def plug_in_sum(
    summand: Expr, limits: Sequence[Sequence[Expr]], values: Mapping[Symbol, Expr]
) -> tuple[Expr, list[Tuple]]:
    """Substitute in a summand and its limits. An index that would capture a symbol is renamed."""
    result = []
    for index, *ends in reversed(limits):
        ends = [plug_in(end, values) for end in ends]
        values = {symbol: value for symbol, value in values.items() if symbol != index}
        if index.is_Symbol and any(index in S(value).free_symbols for value in values.values()):
            values[index] = Dummy(index.name, **index.assumptions0)
        result.append(Tuple(values.get(index, index), *ends))
    return plug_in(summand, values), result[::-1]

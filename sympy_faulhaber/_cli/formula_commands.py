"""``faulhaber poly``, ``value``, ``triangle`` and ``check``."""

import json
from argparse import Namespace
from fractions import Fraction

from sympy import Expr, Rational, Symbol, binomial, factor

from .._display.typeset import latex, table
from .._functions.polynomial import Coefficients, expanded
from .._functions.powersum import held
from .._functions.rings import multiplied_out
from .._functions.table import aligned, triangle
from .._rows.plain import power_sum
from .._size_limits import at_most, limit, require
from .._text import brief, text
from .._verification.cross_checks import check_of_method

n = Symbol("n")


def _show(options: Namespace, plain: str, typeset: str, **record: object) -> None:
    if options.format == "json":
        print(json.dumps({**record, "start": text(options.start), "step": text(options.step)}))
    else:
        print(typeset if options.format == "latex" else plain)


def _written(options: Namespace, expr: Expr) -> str:
    return latex(expr) if options.format == "latex" else text(expr)


def _require_share(size: int, share: int, subject: str) -> None:
    """Check slow work against that fraction of the limit on tables."""
    with at_most(table=limit("table") // share):
        require("table", size, subject)


def poly(options: Namespace) -> int:
    """Print the polynomial in the chosen form."""
    p, h, d, method = options.p, options.start, options.step, options.method
    function, extra = held(p, n, h, d), {}
    if options.form == "faulhaber":
        a = next(x for x in map(Symbol, "abc") if x not in (h, d))
        result = function.faulhaber_form(a)
        extra[a.name] = _written(options, factor(expanded(1, n, h, d)))
    elif options.form == "binomial":
        result = function.rewrite(binomial)
    elif options.form == "factored":
        share = 10 if h.is_Rational and d.is_Rational else 30
        _require_share(p, share, "the exponent of a polynomial to factor")
        result = factor(expanded(p, n, h, d, method))
    else:
        result = expanded(p, n, h, d, method)
    written = _written(options, result)
    record: dict[str, object] = {"p": p, "form": options.form, "polynomial": written, **extra}
    if options.format == "json":
        coefficients = Coefficients(h, d)
        record["coefficients"] = [
            text(coefficients.expression(x)) for x in coefficients.row(p, method)
        ]
    plain = written + "".join(f"\nwhere {name} = {value}" for name, value in extra.items())
    typeset = written + "".join(rf", \quad {name} = {value}" for name, value in extra.items())
    _show(options, plain, typeset, **record)
    return 0


def print_value(options: Namespace) -> int:
    """Print the value, exactly or modulo an integer."""
    p, count, h, d, modulus = options.p, options.n, options.start, options.step, options.mod
    if modulus is not None and options.method != "triangle":
        raise ValueError(f"--mod builds no polynomial, so it cannot use --method {options.method}")
    if h.is_Rational and d.is_Rational and options.method == "triangle":
        total = Rational(power_sum(p, count, Fraction(h.p, h.q), Fraction(d.p, d.q), mod=modulus))
    elif p < 0:
        raise ValueError(
            f"the exponent {brief(p)} gives no polynomial, so it needs numbers and no --method"
        )
    elif modulus is None:
        total = multiplied_out(expanded(p, Rational(count), h, d, options.method))
    else:
        raise ValueError(f"--mod needs numbers, not the symbol {brief(d if h.is_Rational else h)}")
    written = _written(options, total)
    extra = {} if modulus is None else {"mod": text(Rational(modulus))}
    _show(options, written, written, p=p, n=text(Rational(count)), value=written, **extra)
    return 0


def print_triangle(options: Namespace) -> int:
    """Print the whole triangle."""
    count, h, d = options.rows, options.start, options.step
    if options.method == "triangle":
        entries = list(triangle(count, h, d))
    else:
        _require_share(count, 10, f"the number of rows by the method {options.method!r}")
        coefficients = Coefficients(h, d)
        coefficients.require_size(count, rows=count**2 // 24 + 1)
        entries = [
            tuple(map(coefficients.expression, coefficients.row(p, options.method)))
            for p in range(count)
        ]
    cells = [[_written(options, entry) for entry in row] for row in entries]
    plain = aligned(cells, count) if options.format == "text" else ""
    typeset = (
        table("c" * max(count, 1), map(" & ".join, cells)) if options.format == "latex" else ""
    )
    _show(options, plain, typeset, rows=cells)
    return 0


def check(options: Namespace) -> int:
    """Print the polynomial and what each witness says of it."""
    function = held(options.p, n, options.start, options.step)
    outcome = check_of_method(function, options.method)
    written = _written(options, function.doit())
    typeset = f"{written}\n{outcome._repr_latex_().strip('$')}" if options.format == "latex" else ""
    record = {
        "p": options.p,
        "polynomial": written,
        "passed": bool(outcome),
        "witnesses": outcome.witnesses,
    }
    _show(options, f"{written}\n\n{outcome!r}", typeset, **record)
    return 0 if outcome else 1

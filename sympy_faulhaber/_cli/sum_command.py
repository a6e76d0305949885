"""``faulhaber sum``: the closed form of a sum in any spelling."""

import json
from argparse import Namespace

from sympy import And, Basic, S, Sum

from .._display.typeset import latex
from .._reading.documents.texts import formula_link
from .._reading.grammar.claims import readings
from .._reading.grammar.tokens import ClaimError
from .._summation.driver import summation
from .._text import text
from .._translation.trees import evaluated


def run_sum(options: Namespace) -> int:
    """Print the closed form, and what it rests on. The status is 3 if a sum is left."""
    try:
        reading = readings(formula_link(options.formula))[0]
    except ClaimError as error:
        raise ValueError(f"column {error.offset + 1}: {error}") from None
    result, where = _closed(evaluated(reading.left)), And(*map(evaluated, reading.conditions))
    convention = reading.convention if reading.convention.startswith("B_1") else None
    if options.format == "json":
        record = {
            "sum": text(evaluated(reading.left)),
            "closed_form": text(result),
            "where": text(where),
        }
        print(json.dumps(record | {"latex": latex(result), "convention": convention}))
    else:
        _show(result, where, convention, as_latex=options.format == "latex")
    branches = [x for x, _ in result.args] if result.is_Piecewise else [result]
    return 3 if all(x.has(Sum) for x in branches) else 0


def _show(result: Basic, where: Basic, convention: str | None, *, as_latex: bool) -> None:
    write, condition, remark = (
        (latex, r" \quad \text{for } ", "% ") if as_latex else (text, "\nfor ", "")
    )
    print(write(result) if where is S.true else f"{write(result)}{condition}{write(where)}")
    if convention:
        print(f"{remark}with {convention}")


def _closed(expr: Basic) -> Basic:
    if isinstance(expr, Sum):
        return summation(expr.function, *expr.limits)
    return expr.func(*map(_closed, expr.args)) if expr.has(Sum) else expr

"""What is measured. ``python cases.py NAME`` times one case's first call, and prints JSON."""

import gc
import hashlib
import json
import sys
import time
from collections.abc import Callable, Iterator
from functools import reduce
from pathlib import Path
from typing import Any

import nests
import series
import sympy as sp
import textbook
from sympy import Sum, bernoulli, binomial, floor, harmonic
from sympy.polys.appellseqs import bernoulli_poly

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F
from sympy_faulhaber import power_sum, summation, verify

j, k = sp.symbols("j k", integer=True)
n, m, p = sp.symbols("n m p", integer=True, positive=True)
q = sp.Symbol("q", integer=True, nonnegative=True)
a, h, d = sp.symbols("a h d")

Work = Callable[[], Any]
HIGH_DEGREE = [
    k**300 * f for f in (1, (-1) ** k, 2**k, sp.Symbol("x") ** k, harmonic(k), (n - k) ** 300)
]
# True claims for which the prover has no method.
UNDECIDED = [
    (Sum(k ** (k - 1) * (n - k) ** (n - k) * binomial(n, k), (k, 1, n)), n**n),
    (Sum((-1) ** k * binomial(n, k) * (a - k) ** n, (k, 0, n)), sp.factorial(n)),
    (
        Sum((-1) ** k * 2 ** (n - k) * binomial(n, k) * binomial(k, k // 2), (k, 0, n)),
        sp.catalan(n),
    ),
    (Sum(sp.cot(k * sp.pi / (2 * n + 1)) ** 2, (k, 1, n)), n * (2 * n - 1) / 3),
    (sp.Product(sp.sin(k * sp.pi / n), (k, 1, n - 1)), n / 2 ** (n - 1)),
    (Sum(sp.totient(k) * floor(n / k), (k, 1, n)), n * (n + 1) / 2),
    (Sum(floor(n / k), (k, 1, n)), Sum(sp.divisor_sigma(k, 0), (k, 1, n))),
    (Sum(sp.mobius(k) * floor(n / k), (k, 1, n)), sp.S.One),
    (Sum(harmonic(k) / k**2, (k, 1, sp.oo)), 2 * sp.zeta(3)),
    (Sum(sp.sin(k) / k, (k, 1, sp.oo)), (sp.pi - 1) / 2),
    (Sum(1 / binomial(2 * k, k), (k, 0, sp.oo)), (36 + 2 * sp.pi * sp.sqrt(3)) / 27),
]


def sums() -> dict[str, tuple[Any, ...]]:
    """Arguments of a summation."""
    indices = [*sp.symbols("i:7", integer=True), n]
    return {
        "row": (k**100, (k, 1, n)),
        "value": (k**100, (k, 1, 10**6)),
        "convolution": (k**30 * (n - k) ** 30, (k, 0, n)),
        "progression": ((h + d * k) ** 30, (k, 0, n - 1)),
        "nest": (indices[0] ** 6, *[(indices[i], 1, indices[i + 1]) for i in range(7)]),
    }


def claims() -> list[tuple[sp.Expr, sp.Expr]]:
    """Nine true claims and then seven false ones."""

    def upto(summand: sp.Expr, top: sp.Expr = n, bottom: int = 1) -> Sum:
        return Sum(summand, (k, bottom, top))

    return [
        (upto(k**3), upto(k) ** 2),
        (upto(k**p), (bernoulli(p + 1, n + 1) - bernoulli(p + 1, 1)) / (p + 1)),
        (upto(k**p), harmonic(n, -p)),
        (Sum(upto(k**p, j), (j, 1, n)), (n + 1) * F(p, n) - F(p + 1, n)),
        (upto((-1) ** k * k**p, 2 * n), 2 ** (p + 1) * F(p, n) - F(p, 2 * n)),
        (A(p, n + m, h, d), A(p, n, h, d) + A(p, m, h + n * d, d)),
        (upto(k**3 * 2**k), 2 ** (n + 1) * (n**3 - 3 * n**2 + 9 * n - 13) + 26),
        (upto(floor(k / 2)), floor(n**2 / 4)),
        (upto(1 / (k * (k + 1))), n / (n + 1)),
        (upto(k**4), n * (n + 1) * (2 * n + 1) * (3 * n**2 + 3 * n + 1) / 30),
        (upto(k**7), n**8 / 8 + n**7 / 2 + 7 * n**6 / 12 - 7 * n**4 / 24 + n**2 / 22),
        (upto(k**p), (bernoulli(p + 1, n) - bernoulli(p + 1, 1)) / (p + 1)),
        (upto(k**q, bottom=0), F(q, n)),
        (upto(k), n * (n + 1) / 2 + sp.prod(n - c for c in range(60))),
        (upto(k**2), n * (n + 1) * (2 * n + 1) / 6 + sp.Rational(1, 10**80)),
        (upto(k**2 * binomial(3, k), bottom=0), sp.Integer(24)),
    ]


def equals(lhs: sp.Expr, rhs: sp.Expr) -> str:
    try:
        return str(lhs.equals(rhs))
    except ValueError:
        return "ValueError"


def floats(ours: bool) -> Work:
    import numpy

    points = numpy.linspace(10, 1000, 10**6)
    if ours:
        function = sp.lambdify(n, F(10, n), "numpy")
        return lambda: function(points)
    coefficients = [float(c) for c in F(10, n).as_poly().all_coeffs()]
    return lambda: numpy.polyval(coefficients, points)


def prepare(kind: str, detail: str = "") -> Work:
    """Build the input, and return the call to time."""
    if kind in ("ours", "sympy"):
        args = sums()[detail]
        return lambda: (summation if kind == "ours" else sp.summation)(*args)
    if kind == "expanded":
        summand, *limits = sums()[detail]
        return lambda: reduce(lambda f, each: sp.summation(sp.expand(f), each), limits, summand)
    if kind in ("verify", "equals"):
        lhs, rhs = claims()[int(detail)]
        return lambda: verify(lhs, rhs).status if kind == "verify" else equals(lhs, rhs)
    if kind in ("book", "sympy book"):
        return textbook.prepare(kind, detail)
    if kind in ("series", "sympy series"):
        return series.prepare(kind, detail)
    if kind in ("nest", "barvinok"):
        return nests.prepare(kind, detail)
    if kind in ("lambdify", "polyval"):
        return floats(kind == "lambdify")
    calls: dict[str, Work] = {
        "undecided": lambda: verify(*UNDECIDED[int(detail)]).status,
        "row": lambda: F(int(detail), n).as_poly(),
        "doit": lambda: F(int(detail), n).doit(),
        "high": lambda: str(summation(HIGH_DEGREE[int(detail)], (k, 1, n)).func),
        "bernoulli row": lambda: bernoulli_poly(101, n, polys=True).quo_ground(101) + n**100,
        "bernoulli value": lambda: bernoulli_poly(101, n, polys=True).eval(10**6 + 1) / 101,
        "numeric": lambda: A(1000, n, 3, 7).as_poly(),
        "symbolic": lambda: A(100, n, h, d).as_poly(),
        "form": lambda: str(F(300, n).faulhaber_form(a).func),
        "symbolic form": lambda: str(A(300, n, h, d).faulhaber_form(a).func),
        "value": lambda: power_sum(100, 10**6),
        "modular": lambda: power_sum(10**6, 3**40, mod=10**9 + 7),
        "pow": lambda: len([pow(base, 10**6, 10**9 + 7) for base in range(10**6)]),
    }
    return calls[kind]


def rationals(result: Any) -> Iterator[tuple[int, int]]:
    """The nonzero coefficients, by falling powers of n, then of h, then of d."""
    if isinstance(result, sp.Expr):
        result = sp.Poly(result, n, h, d)
    if isinstance(result, sp.Poly):
        flat = sp.Poly(result.as_expr(), n, h, d) if result.domain.is_Composite else result
        result = flat.coeffs()
    for number in filter(None, result if isinstance(result, list) else [result]):
        yield int(number.numerator), int(number.denominator)


def memory(field: str) -> int:
    """A figure from Linux's account of this process, in bytes."""
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) * 1024 for line in lines if line.startswith(field))


def main(name: str) -> None:
    gc.collect()  # what the imports left is no part of the call
    work = prepare(*name.split(":"))
    before, wall, start = memory("VmRSS"), time.perf_counter(), time.process_time()
    result = work()
    report: dict[str, Any] = {
        "seconds": time.process_time() - start,
        "wall": time.perf_counter() - wall,
    }
    report["peak"] = memory("VmHWM") - before
    if name.startswith(("nest:", "barvinok:")):
        report["result"] = str(nests.values(result))
    elif "book:" in name or "series:" in name:
        report["result"] = (textbook if "book:" in name else series).judged(
            name.partition(":")[2], result
        )
    elif isinstance(result, str):
        report["result"] = result
    elif hasattr(result, "dtype"):
        report["result"] = f"{result.sum():.11e}"
    elif isinstance(result, sp.Expr) and not result.is_polynomial():
        report["result"] = str(result)
    else:
        pairs = list(rationals(result))
        listing = "".join(f"{'-' * (top < 0)}{abs(top):x}/{bottom:x}\n" for top, bottom in pairs)
        report["result"] = hashlib.sha256(listing.encode()).hexdigest()
        report["size"] = sum(top.bit_length() + bottom.bit_length() for top, bottom in pairs) // 8
    print(json.dumps(report))


if __name__ == "__main__":
    main(sys.argv[1])

"""Textbook sums, for `summation`, SymPy and Maxima's ``simplify_sum``.

They are well known; most are in chapters 2, 5 and 6 of *Concrete Mathematics*. An answer counts as
closed if it holds no sum and has the value of the terms at a few points.
"""

import re
import subprocess
from collections.abc import Callable

import sympy as sp
from sympy import Sum, cos, factorial, fibonacci, harmonic, log, sin
from sympy import binomial as C

from sympy_faulhaber import summation

k = sp.Symbol("k", integer=True)
m, n = sp.symbols("m n", integer=True, positive=True)
x, y = sp.symbols("x y")
POINTS = [{n: t, m: 3, x: sp.Rational(2, 7), y: sp.Rational(5, 3)} for t in (1, 2, 3, 6)]

FROM_ONE = [
    *(k**7, k * (n - k) ** 2, (2 * k - 1) ** 3, k * 2**k, k**2 * x**k, (-1) ** k * k**2),
    *(1 / (k * (k + 1)), 1 / (k * (k + 2)), 1 / (k * (k + 1) * (k + 2)), 1 / (4 * k**2 - 1)),
    *(k / (k**4 + k**2 + 1), (2 * k + 1) / (k * (k + 1)), 1 / (k**2 * (k + 1)), 1 / (k * (k + m))),
    *(1 / ((k + x) * (k + x + 1)), k * factorial(k), k / factorial(k + 1)),
    *((k**2 + 1) * factorial(k), k * 2**k / factorial(k + 2), (k - 1) * 2**k / (k * (k + 1))),
    *(harmonic(k), k * harmonic(k), harmonic(k) ** 2, harmonic(k) / k),
    *(harmonic(k) / (k * (k + 1)), (-1) ** (k + 1) * C(n, k) / k),
    *(sin(k * x), cos((2 * k - 1) * x), fibonacci(k), fibonacci(k) ** 2, log(1 + 1 / k)),
]
FROM_ZERO = [
    *(C(2 * k, k) / 4**k, 4**k / C(2 * k, k), (-1) ** k * C(x, k), C(k + m, k), C(k, m)),
    *(C(n, k), k * C(n, k), k**2 * C(n, k), C(n, k) * x**k, C(n, k) / (k + 1)),
    *((-1) ** k * k * C(n, k), (-1) ** k * C(n, k) / (k + x), C(n, k) ** 2, k * C(n, k) ** 2),
    *(C(x, k) * C(y, n - k), C(n + k, k) / 2**k, C(2 * n + 1, k), C(2 * n, 2 * k)),
    *(C(2 * k, k) * C(2 * n - 2 * k, n - k), C(n, k) * fibonacci(k)),
]
SUMS = [Sum(f, (k, first, n)) for first, each in ((1, FROM_ONE), (0, FROM_ZERO)) for f in each]

MAXIMA = """
display2d: false$ linel: 100000$ load(simplify_sum)$ declare([n, m], integer)$ assume(n > 0, m > 0)$
start: elapsed_run_time()$ answer: simplify_sum(sum(SUMMAND, k, FIRST, n))$
print("seconds", elapsed_run_time() - start)$
if freeof(nounify(sum), answer) then for t in [1, 2, 3, 6] do
    print("value", float(rectform(ev(subst([n = t, m = 3, x = 2/7, y = 5/3], answer), nouns))))$
"""


def _terms(total: Sum, point: dict[sp.Symbol, sp.Expr]) -> complex:
    _, first, _ = total.limits[0]
    return complex(sum(total.function.subs({**point, k: j}) for j in range(first, point[n] + 1)))


def _verdict(total: Sum, values: list[complex]) -> str:
    if len(values) < len(POINTS):
        return "open"
    gaps = [
        abs(value - (want := _terms(total, at))) / (1 + abs(want))
        for value, at in zip(values, POINTS)
    ]
    return "closed" if all(gap < 1e-9 for gap in gaps) else "wrong"


def prepare(kind: str, index: str) -> Callable[[], sp.Expr]:
    """The call to time."""
    total = SUMS[int(index)]
    return lambda: (summation if kind == "book" else sp.summation)(total.function, *total.limits)


def judged(index: str, answer: sp.Expr) -> str:
    """Whether an answer is closed, open or wrong."""
    values = [answer.subs(point) for point in POINTS]
    return _verdict(SUMS[int(index)], [complex(v.evalf()) for v in values if not v.has(Sum)])


def by_maxima(index: int) -> dict[str, float | str]:
    """Maxima's processor time for the call, without loading, and how its answer fares."""
    seconds, values = maxima(MAXIMA, SUMS[index])
    return {"seconds": seconds, "result": _verdict(SUMS[index], values)}


def maxima(script: str, total: Sum) -> tuple[float, list[complex]]:
    """The seconds and the values that a script prints for a sum."""
    summand = str(total.function).replace("harmonic", "harmonic_number").replace("fibonacci", "fib")
    script = script.replace("SUMMAND", summand).replace("FIRST", str(total.limits[0][1]))
    try:
        command = ["maxima", "--very-quiet", f"--batch-string={script}"]
        output = subprocess.check_output(command, stdin=subprocess.DEVNULL, text=True, timeout=30)
    except subprocess.TimeoutExpired:
        return float("inf"), []
    number = r"(-?[\d.]+(?:[eE][-+]?\d+)?) *$"
    seconds = re.findall(f"^seconds {number}", output, re.MULTILINE)
    values = [complex(each) for each in re.findall(f"^value {number}", output, re.MULTILINE)]
    return float(seconds[0] if seconds else "inf"), values

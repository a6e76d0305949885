"""Infinite sums from the tables, for `summation`, SymPy and Maxima's ``simplify_sum``.

An answer counts as closed if it holds no sum, and agrees with mpmath's ``nsum`` at x = 2/7 and
y = 5/3. All three systems are told that 0 < x < 1 and y > 0, as far as they can be.
"""

from collections.abc import Callable

import mpmath
import sympy as sp
from sympy import Sum, cos, factorial, fibonacci, harmonic, log, oo, sin
from sympy import binomial as C
from textbook import maxima

from sympy_faulhaber import summation

k = sp.Symbol("k", integer=True)
x, y = sp.symbols("x y", positive=True)
POINT = {x: sp.Rational(2, 7), y: sp.Rational(5, 3)}

FROM_ONE = [
    *(1 / k**2, 1 / k**3, 1 / (2 * k - 1) ** 4, 1 / (k * (k + 1)), 1 / (k * (2 * k + 1))),
    *(1 / (k * (k + 1) * (k + 2)), 1 / (k**2 * (k + 1) ** 2), 1 / (4 * k**2 - 1), 1 / (k**2 + 1)),
    *(k / (k**4 + k**2 + 1), 1 / (k * (3 * k + 1)), 1 / (k * (k + y)), 1 / (k + y) ** 2),
    *((-1) ** k / k, (-1) ** k / k**2, (-1) ** k / (k * (k + 1)), (-1) ** k / (2 * k - 1) ** 3),
    *(k**3 / 2**k, k**2 * x**k, x**k / k, x**k / k**2, x**k / (k * (k + 1)), 1 / (k * 3**k)),
    *(k / factorial(k + 1), harmonic(k) / k**2, harmonic(k) * x**k, harmonic(k) / (k * (k + 1))),
    *(sin(k * y) * x**k, cos(k * y) * x**k / k, fibonacci(k) / 3**k, log(1 - 1 / (k + 1) ** 2)),
]
FROM_ZERO = [
    *((-1) ** k / (2 * k + 1), (-1) ** k / (2 * k + 1) ** 2, (-1) ** k / (3 * k + 1), x**k),
    *(y**k / factorial(k), k**2 * y**k / factorial(k), k**4 / factorial(k)),
    *(y ** (2 * k) / factorial(2 * k), (-1) ** k * y ** (2 * k + 1) / factorial(2 * k + 1)),
    *(x ** (2 * k + 1) / (2 * k + 1), (-1) ** k * x ** (2 * k + 1) / (2 * k + 1)),
    *(C(y, k) * x**k, k * C(k + 3, k) * x**k, C(2 * k, k) / 8**k, C(2 * k, k) / 5**k / (k + 1)),
    *(1 / C(2 * k, k), 1 / factorial(k) ** 2, 2**k * factorial(k) ** 2 / factorial(2 * k + 1)),
]
SUMS = [Sum(f, (k, first, oo)) for first, each in ((1, FROM_ONE), (0, FROM_ZERO)) for f in each]

MAXIMA = """
display2d: false$ linel: 100000$ load(simplify_sum)$ assume(x > 0, x < 1, y > 0)$
start: elapsed_run_time()$ answer: simplify_sum(sum(SUMMAND, k, FIRST, inf))$
print("seconds", elapsed_run_time() - start)$
if freeof(nounify(sum), answer) then
    print("value", realpart(float(rectform(float(ev(subst([x = 2/7, y = 5/3], answer), nouns))))))$
"""


def _verdict(total: Sum, values: list[complex]) -> str:
    if not values:
        return "open"
    summand = total.function.subs(POINT)

    def term(j: float) -> object:
        return mpmath.mpmathify(summand.subs(k, int(j)).evalf(mpmath.mp.dps + 10))

    with mpmath.workdps(20):
        if summand.has(harmonic) and not total.has(x):  # extrapolation fails on logarithms
            wanted = mpmath.nsum(sp.lambdify(k, summand, "mpmath"), [1, mpmath.inf], method="e")
        else:
            wanted = mpmath.nsum(term, [int(total.limits[0][1]), mpmath.inf])
    return "closed" if abs(values[0] - complex(wanted)) < 1e-8 else "wrong"


def prepare(kind: str, index: str) -> Callable[[], sp.Expr]:
    """The call to time."""
    total = SUMS[int(index)]
    return lambda: (summation if kind == "series" else sp.summation)(total.function, *total.limits)


def judged(index: str, answer: sp.Expr) -> str:
    """Whether an answer is closed, open or wrong."""
    value = answer.subs(POINT).replace(sp.exp_polar, sp.exp)
    try:
        return _verdict(SUMS[int(index)], [] if value.has(Sum) else [complex(value.evalf())])
    except TypeError:  # it holds a function that has no numerical value
        return "open"


def by_maxima(index: int) -> dict[str, float | str]:
    """Maxima's processor time for the call, without loading, and how its answer fares."""
    seconds, values = maxima(MAXIMA, SUMS[index])
    return {"seconds": seconds, "result": _verdict(SUMS[index], values)}

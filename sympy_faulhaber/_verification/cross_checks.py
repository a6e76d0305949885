"""`cross_check`: the triangle's polynomial, held against witnesses that owe nothing to it."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import zip_longest

import sympy
from sympy import Dummy, Expr, Poly, S, Symbol
from sympy.polys.appellseqs import bernoulli_poly

from .._display.typeset import display, formula_within, prose, sentence, table
from .._functions.powersum import APPowerSum, PowerSum
from .._functions.progression import exact
from .._functions.rings import multiplied_out
from .._identities.exponents import numerator
from .._size_limits import LimitError
from .._text import brief, described

# With more terms than this, the term-by-term witness takes only the first few.
_ALL_POINTS = 200
_FEW_POINTS = 6


class CrossCheck:
    """What `cross_check` returns.

    ``witnesses`` maps each name to "agrees", "disagrees" or "skipped". It is true when none
    disagrees and at least one agrees. Printed, it shows where a witness disagrees.
    """

    __module__ = "sympy_faulhaber"

    def __init__(
        self, function: Expr, witnesses: Mapping[str, str], notes: Mapping[str, str]
    ) -> None:
        self._function = function
        self.witnesses = dict(witnesses)
        self._notes = dict(notes)

    def __bool__(self) -> bool:
        outcomes = self.witnesses.values()
        return "agrees" in outcomes and "disagrees" not in outcomes

    def __repr__(self) -> str:
        width = max(map(len, self.witnesses), default=0)
        lines = [
            f"  {name:{width}}  {outcome:9}  {self._notes[name]}".rstrip()
            for name, outcome in self.witnesses.items()
        ]
        return "\n".join([f"{brief(self._function)}: {'passed' if self else 'FAILED'}", *lines])

    def _repr_latex_(self) -> str:
        return display(self._latex())

    def _latex(self, printer: object = None) -> str:
        lines = [
            rf"{formula_within(self._function, 40)} & \textbf{{{'passed' if self else 'failed'}}} &"
        ]
        for name, outcome in self.witnesses.items():
            note = table("l", sentence([self._notes[name]], 50)) if self._notes[name] else ""
            lines.append(
                (r"\hline " if len(lines) == 1 else "")
                + f"{prose(name)} & {prose(outcome)} & {note}"
            )
        return table("lll", lines)


Witness = Callable[[int, Expr, Expr, Poly], tuple[bool, str]]
"""Takes p, h, d and the polynomial; says whether it agrees, and adds a note."""


def _differ(a: Expr, b: Expr) -> bool:
    # Only nested radicals and the like get past the first two tests with equal values.
    return a != b and numerator(a - b) != 0 and not (a - b).equals(0)


def _compare(poly: Poly, theirs: list[Expr]) -> tuple[bool, str]:
    ours, theirs = poly.all_coeffs()[::-1], theirs[::-1]
    for j, (a, b) in enumerate(zip_longest(ours, theirs, fillvalue=S.Zero)):
        if _differ(a, b):
            return False, f"at n^{j}: it has {brief(b, 40)}, not {brief(a, 40)}"
    return True, ""


def _by_summation(p: int, h: Expr, d: Expr, poly: Poly) -> tuple[bool, str]:
    k, n = Dummy("k", integer=True), poly.gen
    start, step = (x if x.is_Rational else Dummy() for x in (h, d))
    total = sympy.summation(sympy.expand((start - step + k * step) ** p), (k, 1, n))
    return _compare(
        poly,
        [
            c.xreplace({start: h, step: d}) if c.free_symbols else c
            for c in Poly(total, n).all_coeffs()
        ],
    )


def _by_bernoulli_polynomials(p: int, h: Expr, d: Expr, poly: Poly) -> tuple[bool, str]:
    """The coefficient of n^j is C(p + 1, j) d^p B_(p+1-j)(h/d) / (p + 1), by Taylor's theorem."""
    x, coefficients = Dummy("x"), []
    B = bernoulli_poly(p + 1, x, polys=True).to_field()
    for j in range(1, p + 2):
        B = B.diff(x).quo_ground(j)
        if h.is_Rational and d.is_Rational and d:
            value = d**p * B.eval(h / d)
        else:
            value = sympy.Add(*[c * h**i * d ** (p - i) for (i,), c in B.terms()])
        coefficients.append(value / (p + 1))
    return _compare(poly, [*reversed(coefficients), S.Zero])


def _by_terms(p: int, h: Expr, d: Expr, poly: Poly) -> tuple[bool, str]:
    rational = h.is_Rational and d.is_Rational
    last = p + 1 if p <= (_ALL_POINTS if rational else _ALL_POINTS // 5) else _FEW_POINTS
    total = S.Zero
    for n in range(last + 1):
        value = poly.eval(n)
        if _differ(value, total):
            return False, f"at n = {n}: it has {brief(total, 40)}, not {brief(value, 40)}"
        total = multiplied_out(total + (h + n * d) ** p)
    if poly.degree() > p + 1:
        return False, f"the polynomial has degree {poly.degree()}"
    return True, "" if last > p else f"at n = 0, ..., {last}"


def _by_method(method: str, p: int, h: Expr, d: Expr, poly: Poly) -> tuple[bool, str]:
    return _compare(poly, APPowerSum(p, poly.gen, h, d).as_poly(method=method).all_coeffs())


# The highest exponent at which each takes about a second: with h and d rational, and otherwise.
WITNESSES: dict[str, tuple[Witness, int, int]] = {
    "sympy.summation": (_by_summation, 60, 30),
    "bernoulli polynomials": (_by_bernoulli_polynomials, 400, 60),
    "term by term": (_by_terms, 25_000, 200),
    "method integration": (partial(_by_method, "integration"), 600, 60),
    "method pascal": (partial(_by_method, "pascal"), 600, 60),
    "method akiyama-tanigawa": (partial(_by_method, "akiyama-tanigawa"), 400, 60),
    "method matrix": (partial(_by_method, "matrix"), 600, 60),
    "method bernoulli": (partial(_by_method, "bernoulli"), 600, 60),
}


def cross_check(f: Expr) -> CrossCheck:
    """Hold the polynomial of `FaulhaberPoly` or `APPowerSum` against independent witnesses.

    They are `sympy.summation`, SymPy's Bernoulli polynomials, the sum taken term by term, and
    the other classical methods. One that would be too slow is skipped.

    >>> from sympy.abc import n
    >>> from sympy_faulhaber import FaulhaberPoly, cross_check
    >>> check = cross_check(FaulhaberPoly(100, n))
    >>> bool(check), check.witnesses["term by term"], check.witnesses["sympy.summation"]
    (True, 'agrees', 'skipped')
    """
    return check_of_method(f, "triangle")


def check_of_method(f: Expr, method: str) -> CrossCheck:
    """Cross-check the polynomial of any method. The triangle then takes its place as a witness."""
    if not isinstance(f, PowerSum):
        raise TypeError(f"cross_check takes a held FaulhaberPoly or APPowerSum, not {described(f)}")
    p = f._natural_exponent("cross_check")
    h, d = map(exact, f._progression[2:])
    n: Symbol = Dummy("n", integer=True)
    poly = f.func(p, n, *(h, d)[: len(f.args) - 2]).as_poly(method=method)
    outcomes, notes = {}, {}
    for name, (witness, most_rational, most_other) in WITNESSES.items():
        if name == f"method {method}":
            name, witness = "method triangle", partial(_by_method, "triangle")
        most = most_rational if h.is_Rational and d.is_Rational else most_other
        most //= len(sympy.Add.make_args(h)) * len(sympy.Add.make_args(d))
        outcomes[name], notes[name] = "skipped", f"too slow above p = {most}"
        if p <= most:
            try:
                agrees, notes[name] = witness(p, h, d, poly)
                outcomes[name] = "agrees" if agrees else "disagrees"
            except LimitError:
                notes[name] = "past the size limits"
    return CrossCheck(f, outcomes, notes)

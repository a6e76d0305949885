"""`FaulhaberPoly` and `APPowerSum`, and the hooks through which SymPy reaches them."""

from collections.abc import Callable
from typing import Any

from sympy import Basic, Expr, Integral, Mod, PoleError, Poly, S, Symbol, harmonic
from sympy.concrete.expr_with_limits import AddWithLimits
from sympy.core.function import ArgumentIndexError
from sympy.core.logic import fuzzy_and
from sympy.printing.pretty.stringpict import prettyForm

from .._rows.periods import periodic_value
from .._size_limits import LimitError, limit, require
from .._text import brief
from . import asymptotics, code_generation, derivatives, rewrites
from .evaluation import automatic_value, exact_value, float_value, infinite_value, is_long_integer
from .facts import PowerSumFacts
from .forms import faulhaber_form
from .polynomial import as_expression, as_poly, check_method, expanded
from .progression import Progression, precision, scalar

# With a symbolic exponent, `doit` writes out this many terms at most.
_SMALL_COUNT = 100
# Under plain `simplify`, a product of three sums shifted by more than this takes seconds.
_SIMPLIFY_SHIFT = 8
_ARGUMENTS = ("the exponent p", "the number of terms n", "the start h", "the step d")


class PowerSum(PowerSumFacts):
    """The one implementation of both functions. `FaulhaberPoly` leaves out h = d = 1."""

    @staticmethod
    def _imp_(*args: Any) -> Any:
        """What `lambdify` calls."""
        if any(isinstance(arg, Basic) for arg in args):
            return held(*(*args, S.One, S.One)[:4])
        return code_generation.evaluate(*args)

    def __new__(cls, *args: object, **options: bool) -> Expr:
        checked = [scalar(name, arg) for name, arg in zip(_ARGUMENTS, args)]
        return super().__new__(cls, *checked, *args[len(_ARGUMENTS) :], **options)

    @classmethod
    def _should_evalf(cls, arg: Expr) -> int:
        return -1  # `eval` has already evaluated floats, if that is cheap

    def _natural_exponent(self, purpose: str) -> int:
        p = self._progression.degree
        if p is None:
            raise ValueError(
                f"{purpose} needs a natural exponent (0, 1, 2, ...), not {brief(self.args[0])}"
            )
        return p

    def as_poly(self, *gens: Expr, method: str = "triangle", **options: Any) -> Poly | None:
        """Return the `Poly`, built from a row of the triangle, or None if there is none.

        With no generators it is in the symbols of n. ``method`` is one of "triangle",
        "integration", "pascal", "akiyama-tanigawa", "matrix" and "bernoulli". The options are
        those of `Poly`.

        >>> from sympy.abc import n
        >>> from sympy_faulhaber import FaulhaberPoly
        >>> FaulhaberPoly(2, n).as_poly(method="pascal")
        Poly(1/3*n**3 + 1/2*n**2 + 1/6*n, n, domain='QQ')
        """
        check_method(method)
        gens = gens or (options.pop("gens"),) if "gens" in options else gens
        if len(gens) == 1 and isinstance(gens[0], list | tuple):
            gens = tuple(gens[0])
        gens = tuple(scalar("a generator", gen) for gen in gens)
        p = self._progression.degree
        if p is None or self in gens or self._has_infinity():
            return super().as_poly(*gens, **options)
        return as_poly(self._progression, p, gens, method, options)

    def faulhaber_form(self, a: Expr) -> Expr:
        """Write the sum as U(a) + (2h + (2n - 1)d) V(a), with a for the sum of first powers.

        For odd p, V is 0. For even p the form divides by d. The source is Johann Faulhaber's
        *Academia Algebrae*, 1631.

        >>> from sympy.abc import a, n
        >>> from sympy_faulhaber import FaulhaberPoly
        >>> FaulhaberPoly(5, n).faulhaber_form(a)
        (4*a**3 - a**2)/3
        """
        p = self._natural_exponent("Faulhaber's form")
        if self._progression.d.is_zero:
            raise ValueError(f"Faulhaber's form needs a step other than 0, but got {brief(self)}")
        return faulhaber_form(self._progression, p, scalar("the sum of first powers a", a))

    # Evaluation

    def doit(self, deep: bool = True, **hints: Any) -> Expr:
        """Return the polynomial, the finite sum, or harmonic or zeta values where they hold."""
        if deep:
            args = [arg.doit(deep=True, **hints) for arg in self.args]
            if args != list(self.args):
                inner = self.func(*args)
                return inner.doit(deep=False) if isinstance(inner, PowerSum) else inner
        try:
            closed = self._closed_form()
        except LimitError:  # `simplify` ends with this call, and must not raise
            return self
        return self if closed is None else closed

    def _closed_form(self) -> Expr | None:
        p, n, h, d = progression = self._progression
        degree = progression.degree
        if S.NaN in progression or (n.is_Number and n.is_zero):
            return automatic_value(progression)
        if self._has_infinity():
            return infinite_value(progression)
        bits = precision(*progression)
        if bits and self.is_number:
            return float_value(progression, bits)
        if (value := exact_value(progression)) is not None:
            return value
        if d.is_zero:
            return n * progression.term(0)
        if degree is not None:
            return (expanded if n.is_number else as_expression)(degree, n, h, d)
        if n.is_Integer:
            if p.is_number:  # roots do not add up, and SymPy is slow on a long sum of them
                require("terms", abs(n.p) * (1 if p.is_Integer else 100), "the number of terms")
            return progression.terms(0, n.p) if p.is_number or abs(n) <= _SMALL_COUNT else None
        if not p.is_number:
            return None
        return (rewrites.as_harmonic if h == d == 1 else rewrites.as_zeta)(progression)

    def _has_infinity(self) -> bool:
        return any(arg.is_finite is False for arg in self.args)

    def _eval_evalf(self, prec: int) -> Expr | None:
        if self._has_infinity():
            total = infinite_value(self._progression)
            return None if total is None else total._eval_evalf(prec)
        return float_value(self._progression, prec)

    def _explicit(self) -> Expr | None:
        """The polynomial or a few terms, else None. SymPy expands unasked, so it must not raise."""
        n = self.args[1]
        is_short = n.is_Integer and abs(n) <= _SMALL_COUNT
        if self._has_infinity() or (self._progression.degree is None and not is_short):
            return None
        try:
            return self._closed_form()
        except LimitError:
            return None

    def _eval_expand_basic(self, **hints: Any) -> Expr:
        explicit = self._explicit()
        return self if explicit is None else explicit

    def _eval_expand_mul(self, **hints: Any) -> Expr:
        """That is all that `solveset` asks of an inequality."""
        is_small = self._progression.degree in range(_SMALL_COUNT)
        return self._eval_expand_basic() if is_small else self

    def _eval_expand_func(self, **hints: Any) -> Expr:
        return self.doit(deep=False)

    @property
    def is_number(self) -> bool:
        """For a number, `Mod` would round F + 1 and fail. Otherwise it reduces term by term."""
        return all(x.is_number for x in self.args) and not is_long_integer(self._progression)

    @property
    def is_comparable(self) -> bool:
        return is_long_integer(self._progression) or bool(super().is_comparable)

    def as_numer_denom(self) -> tuple[Expr, Expr]:
        """`solve` finds the roots of a few reciprocals only from their numerator."""
        p = self.args[0]
        explicit = self._explicit() if p.is_Integer and p < 0 and self.free_symbols else None
        return (self, S.One) if explicit is None else explicit.as_numer_denom()

    def __int__(self) -> int:
        value = exact_value(self._progression)
        return int(super().__int__() if value is None else value)

    def _eval_Mod(self, m: Expr) -> Expr | None:
        p, n, h, d = progression = self._progression
        if not (m.is_Integer and p.is_nonnegative and all(x.is_Integer for x in progression)):
            return None
        try:
            return S(periodic_value(p.p, n.p, h.p, d.p, abs(m.p))) % m
        except LimitError:
            return Mod(self, m, evaluate=False)

    def _eval_is_meromorphic(self, x: Symbol, a: Expr) -> bool | None:
        if self._progression.degree is not None:
            return fuzzy_and(arg.is_meromorphic(x, a) for arg in self.args[1:]) or None
        return None if self.has_free(x) else True

    def _eval_is_polynomial(self, syms: set[Symbol]) -> bool | None:
        return self._inherits(syms, Expr.is_polynomial)

    def _eval_is_rational_function(self, syms: set[Symbol]) -> bool | None:
        return self._inherits(syms, Expr.is_rational_function)

    def _inherits(self, syms: set[Symbol], test: Callable[..., bool | None]) -> bool | None:
        p = self._progression.degree
        expands = p is not None and p <= limit("exponent")
        return (
            not self.has_free(*syms) or (expands and all(test(a, *syms) for a in self.args)) or None
        )

    def normal(self) -> Expr:
        """Take small shifts out of n and h. `simplify` calls this on every node, so they cancel."""
        p, n, h, d = progression = self._progression
        if p.is_Integer and abs(p) > limit("exponent"):
            return self  # `simplify` would multiply out the terms that are set free
        shift, rest = n.as_coeff_Add()
        if rest and shift and shift.is_Integer and abs(shift) <= _SIMPLIFY_SHIFT:
            return self._with(n=rest).normal() + progression.terms(rest, shift.p)
        if n.free_symbols & h.free_symbols and not p.is_nonnegative:
            return self  # where the sum is empty, the terms at both ends might have a pole
        shift = h.as_coeff_Add()[0] / d if d.is_Rational and d else h.coeff(d) if d else S.Zero
        if (
            shift
            and shift.is_Integer
            and abs(shift) <= _SIMPLIFY_SHIFT
            and not (h - shift * d).is_number
        ):
            ends = progression.terms(-shift, shift.p) - progression.terms(n - shift, shift.p)
            return self._with(h=h - shift * d) - ends
        return self

    # Calculus

    def fdiff(self, argindex: int = 2) -> Expr:
        """Return the derivative in one argument."""
        if not 1 <= argindex <= len(self.args):
            raise ArgumentIndexError(self, argindex)
        return derivatives.partial_derivative(self, "pnhd"[argindex - 1])

    def _eval_Integral(self, *limits: Any, **assumptions: Any) -> Expr:
        """SymPy asks a function for its antiderivative only by writing that integral."""
        whole = AddWithLimits.__new__(Integral, self, *limits, **assumptions)
        is_indefinite = isinstance(whole, Integral) and [*map(len, whole.limits)] == [1]
        found = derivatives.antiderivative(self, whole.variables[0]) if is_indefinite else None
        return whole if found is None else found

    def _eval_as_leading_term(self, x: Symbol, logx: Expr | None = None, cdir: int = 0) -> Expr:
        if self.args[0].has(x) and self.args[0].limit(x, 0).is_infinite:
            raise PoleError(f"{brief(self)} has an essential singularity")
        if (explicit := self._explicit()) is not None:
            return explicit.as_leading_term(x, logx=logx, cdir=cdir)
        return asymptotics.leading_term(self, x, logx, cdir)

    def _eval_nseries(self, x: Symbol, n: Expr, logx: Expr | None, cdir: int = 0) -> Expr:
        if (explicit := self._explicit()) is not None:
            return explicit.nseries(x, n=n, logx=logx, cdir=cdir)
        return asymptotics.series(self, x, n, logx, cdir)

    # Other forms

    def _eval_rewrite(self, rule: object, args: tuple[Expr, ...], **hints: Any) -> Expr | None:
        progression = Progression(*(*args, S.One, S.One)[:4])
        if rule != "tractable":
            return rewrites.rewrite(progression, rule)
        x, function = hints.get("limitvar"), self.func(*args, evaluate=False)
        if x and (largest := asymptotics.by_largest_terms(progression, x)) is not None:
            return largest
        explicit = function._explicit()
        if explicit is None and x and (near := asymptotics.near_a_point(function, x)) is not None:
            return near
        if explicit is None and (args[0].has(x) or sum(arg.has(x) for arg in args) > 1):
            asymptotics.require_no_jump(progression, x)
            # Gruntz's algorithm would take the function to grow no faster than its argument.
            raise PoleError(f"the growth of {brief(self)} is not known")
        return asymptotics.tractable(progression, x) if explicit is None and x else explicit

    # Printing

    def _latex(self, printer: Any, exp: str | None = None) -> str:
        p, n, *progression = map(printer._print, self.args)
        arguments = "; ".join([n, ", ".join(progression)] if progression else [n])
        body = rf"S_{{{p}}}\left({arguments}\right)"
        return body if exp is None else f"{body}^{{{exp}}}"

    def _pretty(self, printer: Any) -> Any:
        index = printer._print(self.args[0])
        name = prettyForm("S" + " " * index.width())
        arguments = printer._print_seq(self.args[1:2])
        if self.args[2:]:
            arguments = prettyForm(*arguments.right("; ", printer._print_seq(self.args[2:])))
        symbol = prettyForm(*name.below(prettyForm(*index.left(" "))))
        return prettyForm(*symbol.right(prettyForm(*arguments.parens())))

    def _pythoncode(self, printer: Any) -> str:
        return code_generation.source(self, printer)

    def _ccode(self, printer: Any) -> str:
        return code_generation.horner_source(self, printer)

    _numpycode = _mpmathcode = _pythoncode
    _cxxcode = _fcode = _glsl = _javascript = _julia = _maple = _mcode = _ccode
    _octave = _rcode = _rust_code = _ccode


class FaulhaberPoly(PowerSum):
    """The sum 1^p + 2^p + ... + n^p.

    For p = 0, 1, 2, ... it is a polynomial in n, and acts as one wherever SymPy asks. It evaluates
    by itself only to a number that is cheap to find; ``doit`` and ``as_poly`` do the rest. The
    coefficients are a row of Faulhaber's triangle (M. Torabi-Dashti, 2011).

    >>> from sympy import factor
    >>> from sympy.abc import n
    >>> from sympy_faulhaber import FaulhaberPoly
    >>> FaulhaberPoly(2, 10), factor(FaulhaberPoly(3, n))
    (385, n**2*(n + 1)**2/4)
    """

    __module__ = "sympy_faulhaber"

    @classmethod
    def eval(cls, p: Expr, n: Expr) -> Expr | None:
        return automatic_value(Progression(p, n, S.One, S.One))


class APPowerSum(PowerSum):
    """The sum h^p + (h + d)^p + ... + (h + (n - 1) d)^p, of n terms.

    h and d are any numbers or expressions, d = 0 included. It behaves as `FaulhaberPoly` does,
    which is the case h = d = 1.

    >>> from sympy import factor
    >>> from sympy.abc import n
    >>> from sympy_faulhaber import APPowerSum
    >>> factor(APPowerSum(3, n, 1, 2))
    n**2*(2*n**2 - 1)
    """

    __module__ = "sympy_faulhaber"

    @classmethod
    def eval(cls, p: Expr, n: Expr, h: Expr, d: Expr) -> Expr | None:
        return automatic_value(Progression(p, n, h, d))


def held(p: Expr, n: Expr, h: Expr, d: Expr) -> Expr:
    """The sum, in the simpler of the two functions that can write it."""
    return FaulhaberPoly(p, n) if h == 1 and d == 1 else APPowerSum(p, n, h, d)


def progression_of(expr: Basic) -> Progression | None:
    """The arguments of either function, or of ``harmonic`` read as one; else None."""
    if isinstance(expr, harmonic):
        n, order = (*expr.args, S.One)[:2]
        return Progression(-order, n, S.One, S.One)
    return expr._progression if isinstance(expr, PowerSum) else None

"""The exact value of a side at a point, with its sums added up term by term."""

from collections.abc import Mapping

from sympy import Add, Basic, Expr, Mul, Piecewise, Pow, Rational, S, Sum, Symbol, harmonic, zeta
from sympy.core.function import Application

from .._algebra.binding import outer_level
from .._algebra.powers import numerator
from .._algebra.substitution import build, substitute
from .._algebra.sums import closing
from .._functions.powersum import held, progression_of
from .._functions.progression import Progression
from .._limits import LimitError, check_time
from .._rows.values import offsets

Point = Mapping[Symbol, Expr]

# A longer sum is evaluated by its closed form.
_MOST_TERMS = 5_000


class NoValue(Exception):
    """A side has no value at the point."""


class Unknown(Exception):
    """The value is out of reach, or holds something that cannot be evaluated."""


class Evaluation:
    """Evaluates at one point, and notes what the values rest on."""

    def __init__(self, visits: int) -> None:
        self.visits = visits
        self.reversed_range = False
        self.term_by_term = True

    def value(self, expr: Basic, point: Point) -> Basic:
        """The value, or `NoValue` if any part has none."""
        self.visits -= 1
        if self.visits < 0:
            raise Unknown
        try:
            result = self._value(expr, point)
        except LimitError:
            raise Unknown from None
        except (ZeroDivisionError, TypeError, ValueError):  # Mod(1, 0), I < 1, fibonacci(1/2)
            raise NoValue from None
        if expr.args and result.is_Rational:  # functions and long numbers take longer
            self.visits -= 8 * isinstance(expr, Application)
            self.visits -= (result.p.bit_length() + result.q.bit_length()) // (
                50 if expr.is_Function else 2000
            )
        if result in (S.NaN, S.ComplexInfinity):
            raise NoValue
        return result

    def _value(self, expr: Basic, point: Point) -> Basic:
        if not expr.args:
            return point.get(expr, expr)
        if isinstance(expr, Piecewise):
            for branch, condition in expr.args:
                holds = self.value(condition, point)
                if holds is S.true:
                    return self.value(branch, point)
                if holds is not S.false:
                    raise Unknown
            raise NoValue
        if isinstance(expr, Sum):
            return self._sum(expr, point)
        if hasattr(expr, "bound_symbols") or expr.is_Derivative:
            raise Unknown
        args = [self.value(arg, point) for arg in expr.args]
        if isinstance(expr, harmonic):
            return self._power_sum(Progression(-(*args, S.One)[1], args[0], S.One, S.One))
        if progression_of(expr) is not None:
            return self._power_sum(Progression(*(*args, S.One, S.One)[:4]))
        if (
            isinstance(expr, zeta)
            and len(args) == 2
            and not (args[1].is_positive or args[0].is_nonpositive)
        ):
            raise Unknown  # conventions differ
        return build(expr.func, args)

    def _sum(self, total: Sum, point: Point) -> Expr:
        check_time()
        summand, k, *limits = outer_level(total)
        a, b = (self.value(end, point) for end in limits)
        if not (b - a).is_Integer:
            raise NoValue if (b - a).is_integer is False and (b - a).is_finite else Unknown
        length = int(b - a + 1)
        self.reversed_range |= length < 0
        if abs(length) > _MOST_TERMS:
            self.term_by_term = False
            self.visits -= _MOST_TERMS
            closed = closing.close_sum(substitute(total, point))
            if closed.has(Sum):
                raise Unknown
            return self.value(closed, {})
        terms = Add(*[self.value(summand, {**point, k: a + j}) for j in offsets(length)])
        return terms if length >= 0 else -terms

    def _power_sum(self, progression: Progression) -> Expr:
        p, n, h, d = progression
        if n.is_Integer and abs(n) <= _MOST_TERMS:
            k = Symbol("k")
            term = Pow(Add(h, Mul(k, d, evaluate=False), evaluate=False), p, evaluate=False)
            terms = Add(*[self.value(term, {k: S(j)}) for j in offsets(n.p)])
            return terms if n >= 0 else -terms
        self.term_by_term &= not n.is_Integer
        if progression.degree is not None:
            return held(*progression).doit()
        if not (n.is_Integer or (h.is_positive and d.is_positive and (n + h / d).is_positive)):
            raise NoValue
        return held(*progression)


def differ(a: Expr, b: Expr) -> bool:
    """Whether two values are certainly unequal; `Unknown` if they are no numbers, as f(1) is."""
    gap = a - b
    if gap.is_Rational:
        return bool(gap)
    try:
        if numerator(gap) == 0:
            return False
        if not gap.is_number:
            raise Unknown
        # Only digits that stay the same at a higher precision are believed.
        longest = max((max(abs(x.p), x.q).bit_length() for x in gap.atoms(Rational)), default=0)
        extra = min(30 + longest // 3, 400)
        rough, fine = (gap.evalf(digits, strict=True, maxn=digits + extra) for digits in (15, 30))
    except (ArithmeticError, ValueError):
        return False
    numeric = all(
        part.is_Number and part.is_finite for x in (rough, fine) for part in x.as_real_imag()
    )
    return bool(numeric and fine != 0 and abs(rough - fine) < abs(fine) / 10**10)

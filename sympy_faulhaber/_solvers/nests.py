"""Close a nest of sums level by level, or term by term where it is short."""

from collections.abc import Sequence

from sympy import Add, Expr, Pow, Rational, S, Sum, Symbol

from .._functions.rings import multiplied_out
from .._identities.identities import is_arithmetic
from .._identities.linear_forms import is_polynomial
from .._rows.values import offsets
from .._size_limits import LimitError, limit
from .._substitution import plug_in, plug_in_sum
from .._sympy_internals import SYMPY_ERRORS
from . import empty_range
from .differences import cancelled_in_pairs
from .index_ranges import Kept, Limits, fresh_index
from .regions import guarded_sum, has_guards
from .summands import one_level

# A sum this short is added up before any strategy is tried, as SymPy does; nested ones up to the
# second number of terms in all. One that no strategy closes is added up to the third.
SHORT = 100
_SHORT_NEST = 2_000
_LAST_RESORT = 20_000

Ranges = Sequence[Sequence[Expr]]


class Nests:
    """Closes sums by the strategies and by regions, which need no proof. A subclass adds more."""

    def __init__(self, *, is_for_people: bool = False) -> None:
        """Only a result for people is worth the search for a short form."""
        self.is_for_people = is_for_people

    def closed(self, expr: Expr, *, strict: bool = False, copies: int = 1) -> Expr:
        """Close what can be closed. What is left stays in a `Sum` or a `Kept`.

        The result is right wherever it has a value. With ``strict`` it stays so even after its
        poles have been cancelled, as they are in a proof or in an enclosing sum.
        """
        if not expr.has(Sum):
            return expr
        if isinstance(expr, Sum):
            return self._nested(expr.function, expr.limits, strict, copies)
        return expr.func(*[self.closed(arg, strict=strict, copies=copies) for arg in expr.args])

    def one_range(self, summand: Expr, k: Expr, a: Expr, b: Expr) -> Expr:
        """For the solver of regions, which has dealt with the guards: close what else can be."""
        if a.is_infinite or b.is_infinite:
            return Sum(summand, (k, a, b))
        return type(self)()._nested(summand, [(k, a, b)], True, 1, False).replace(Kept, Sum)

    def infinite(self, summand: Expr, index: Symbol, a: Expr, b: Expr) -> Expr:
        """One level with an infinite limit."""
        return Sum(summand, (index, a, b))

    def beyond_strategies(
        self, summand: Expr, over: Limits, strict: bool = False
    ) -> tuple[Expr, Expr]:
        """What else is closed of a summand of no known kind, and what is left of it."""
        if summand.is_rational_function(over.k):
            return S.Zero, summand  # terms that cancel in pairs may hide a pole
        return cancelled_in_pairs(summand, over)

    def long(self, summand: Expr, over: Limits) -> Expr | None:
        """A long range of numbers, of a summand of no known kind."""
        return None

    def _nested(
        self, summand: Expr, limits: Ranges, strict: bool, copies: int, by_regions: bool = True
    ) -> Expr:
        if not limits:
            return self.closed(summand, strict=strict, copies=copies)
        *inner, (index, a, b) = limits
        if not summand.is_commutative or summand.is_Matrix:
            return Sum(summand, *limits)

        def with_index(value: Expr, strict: bool, copies: int) -> Expr:
            return self._nested(*plug_in_sum(summand, inner, {index: value}), strict, copies)

        def by_terms() -> Expr:
            count = int(length)
            terms = [with_index(a + j, strict, copies * abs(count)) for j in offsets(count)]
            while len(terms) > SHORT and all(x.is_Rational for x in terms):
                terms = [Add(*terms[j : j + 2]) for j in range(0, len(terms), 2)]  # short gcds
            return Add(*terms) if length > 0 else -Add(*terms)

        try:
            finite = is_arithmetic(a) and is_arithmetic(b)
            length = multiplied_out(b - a + 1) if finite else S.Infinity
            plain = all(is_polynomial(summand, each[0]) for each in limits)
            if length.is_Integer and not plain and abs(length) <= min(SHORT, _SHORT_NEST // copies):
                return by_terms()
            if by_regions and (result := self._by_regions(summand, limits, copies)) is not None:
                return result
            over = Limits(fresh_index(index, a, b), a, b)
            body = with_index(over.k, True, copies)
            result = self._by_regions(body, [over[:3]], copies) if by_regions and inner else None
            if result is not None:
                return result
            if not finite:
                return self.infinite(
                    plug_in(body, {over.k: index}) if inner else summand, index, a, b
                )
            closed, rest, too_large = one_level(body, over, tidy=self.is_for_people)
            if (rest or too_large) and length.is_Integer:
                is_short = abs(length) * copies <= min(_LAST_RESORT, limit("terms"))
                more = None if too_large else self.long(rest, over)
                if more is not None and (more.is_Rational or not is_short):
                    return closed + more
                return by_terms() if is_short and _is_light(body, over) else Kept(summand, *limits)
            if rest and is_arithmetic(rest) and not has_high_degree(rest, over.k):
                more, rest = self.beyond_strategies(rest, over, strict)
                closed += more
            if closed:
                closed = empty_range.guarded(closed, body, over, always=strict)
        except (LimitError, *SYMPY_ERRORS):
            return Kept(summand, *limits)
        if rest == body and not inner and not summand.has(Sum):
            return Sum(summand, *limits)
        left = [(kind, part) for kind, part in ((Sum, rest), (Kept, too_large)) if part]
        return Add(closed, *[kind(plug_in(x, {over.k: index}), (index, a, b)) for kind, x in left])

    def _by_regions(self, summand: Expr, limits: Ranges, copies: int) -> Expr | None:
        if not (is_arithmetic(summand) and all(k.is_Symbol for k, *_ in limits)):
            return None
        summand = self.closed(summand, strict=True, copies=copies)
        if not has_guards(summand, limits):
            return None
        return guarded_sum(summand, limits, self.one_range, tidy=self.is_for_people)


def _is_light(summand: Expr, over: Limits) -> bool:
    """Whether the terms are short enough numbers to add up, to judge by those at the ends."""
    numbers = [x for end in (over.a, over.b) for x in over.at(summand, end).atoms(Rational)]
    bits = max(((x.p * x.q).bit_length() for x in numbers), default=0)
    return bool(abs(over.length) * (bits >> 10) ** 2 <= 5 * limit("work"))


def has_high_degree(summand: Expr, *indices: Expr) -> bool:
    """Whether it holds a power that is too long to multiply out."""
    powers = [x for x in summand.atoms(Pow) if x.exp.is_Integer and x.has(*indices)]
    return any(abs(x.exp) > limit("summand_degree") // 5 for x in powers)

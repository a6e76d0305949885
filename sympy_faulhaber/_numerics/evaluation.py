"""The exact value of a kernel term at a point, with its sums added up term by term."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from copy import copy
from fractions import Fraction
from functools import cached_property
from typing import Any

from sympy import Float, FunctionClass, Subs, ordered
from sympy.core.function import UndefinedFunction

from .._algebra.factors import linear
from .._context.environment import Environment
from .._context.shifts import written_out
from .._functions.intervals import Interval
from .._kernel.budget import spend
from .._kernel.facts import nonzero
from .._kernel.polynomials import BINDERS, IFS, SORTS, ZERO, Atom, Head, Term, as_term, total
from .._kernel.recursion import DEFINED
from .._kernel.terms import IMAGINARY, apply, hurwitz, instance, power, replace, sort_of
from .._rows.values import offsets
from .._substitution import plug_in
from .._theories import sums
from .._theories.context import Absurd, Context
from .._theories.inverses import cleared
from .._theories.powers import bounded_power
from .._theories.table import THEORIES
from .._theories.theory import Number
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Untranslatable
from .enclosures import Unknown, enclosure
from .power_series import coefficient_parts, derivative_at_zero
from .sequences import Run

Value = int | Fraction | Term
"""A rational number, or a term with no variables that is not seen to be one."""

Point = Mapping[Atom, Value]
Place = tuple[Any, ...]
"""The name of a sequence, and the values of its arguments."""

# A longer sum needs a closed form that the kernel has checked.
_MOST_TERMS = 5_000
_FIRST_TERMS = 100
_LONGEST_VALUE, _MOST_ROOTS = 40_000, 3  # in bits and in atoms, for a value of a sequence
_LARGEST_ARGUMENT = 1_000
_PRECISIONS = (80, 500)


class NoValue(Exception):
    """A function that only SymPy knows has no value at the point."""


class Flawed(NoValue):
    """Nor has a sequence. The arguments are its label, the index and the cause."""


class Evaluation:
    """Evaluates at one point, and notes what the values rest on."""

    def __init__(self, point: Point, functions: Sequence[Any] = ()) -> None:
        self.point, self.functions = point, functions
        self.reversed_range = self.asked_sympy = False
        self.term_by_term = True
        self._known: dict[Atom, Value] = {}
        self.run: Run[Place, Value] = Run()

    @cached_property
    def _context(self) -> Context:
        return Environment()

    def value(self, term: Term, indices: tuple[int, ...] = ()) -> Value:
        """The value, with these values of the enclosing sums' indices, the innermost first."""
        spend(4 + 2 * len(term.numerators))
        values = {atom: self._cached(atom, indices) for atom in term.generators}
        if any(isinstance(x, Term) for x in values.values()):
            return self._exact(
                total(map(as_term, _products(term, values))) * Fraction(1, term.denominator)
            )
        whole = sum(_products(term, values))
        return whole if term.denominator == 1 else _narrowed(whole * Fraction(1, term.denominator))

    def _cached(self, atom: Atom, indices: tuple[int, ...]) -> Value:
        if atom.head is Head.BOUND:
            return indices[atom.name]
        if atom.head in SORTS:
            return self.point[atom]
        if any(arg.reach for arg in atom.args) and indices:
            return self._atom(atom, indices)
        if atom not in self._known:
            self._known[atom] = self._atom(atom, indices)
        return self._known[atom]

    def _atom(self, atom: Atom, indices: tuple[int, ...]) -> Value:
        if atom.head in BINDERS:
            return self._binder(atom, indices)
        if atom.head in IFS:
            x = self.value(atom.args[0], indices)
            holds = (
                self.is_zero(x)
                if atom.head is Head.IF_ZERO
                else self._floor(x, sign_only=True) >= 0
            )
            return self.value(atom.args[1 if holds else 2], indices)
        args = [self.value(arg, indices) for arg in atom.args]
        rationals = [x for x in args if not isinstance(x, Term)]
        found = THEORIES[atom.head].value(*rationals) if len(rationals) == len(args) else None
        if found is None:
            return self._irrational(atom, args)
        spend(4 + found.numerator.bit_length() // 100)
        return _narrowed(found)

    def _irrational(self, atom: Atom, args: list[Value]) -> Value:
        spend(20)
        match atom.head:
            case Head.FLOOR:
                return self._floor(args[0])
            case Head.REAL_PART:
                return self._parts(args[0])[0]
            case Head.COMPLEX_FLOOR:
                x, y = map(self._floor, self._parts(args[0]))
                return self._exact(x + y * IMAGINARY)
            case Head.ABS:
                a, b = self._parts(args[0])
                if not b:
                    return a if self._floor(a, sign_only=True) >= 0 else -a
                return self._exact(power(a * a + b * b, Fraction(1, 2)))
            case Head.INV | Head.POW if self.is_zero(args[0]):
                return int(atom.head is Head.POW and self.is_zero(args[1]))
            case Head.DEFINED:
                return self.run.value((atom.name, *args), self._of_sequence)
            case Head.UNKNOWN:
                return self.unknown(apply(atom.head, *args, name=atom.name).generators[0])
            case Head.HURWITZ if (
                not isinstance(args[1], Term) and -_MOST_TERMS <= args[1] <= _MOST_TERMS
            ):
                steps = math.ceil(args[1]) - 1
                p, start = args[0], args[1] - steps
                bases = [Atom(Head.POW, (as_term(start + j), as_term(p))) for j in offsets(steps)]
                passed = total(as_term(self._atom(each, ())) for each in bases)
                return self._exact(hurwitz(p, start) + (passed if steps > 0 else -passed))
        return self._exact(apply(atom.head, *args))

    def _of_sequence(self, place: Place) -> Value:
        """It raises `Flawed` where the equations give none."""
        definition, args = DEFINED[place[0]], place[1:]
        inside = copy(self)
        inside.point, inside._known = (
            dict(zip([x.generators[0] for x in definition.variables], args)),
            {},
        )
        if not all(
            self.is_zero(self.value(x.term)) for x in definition.conditions([*map(as_term, args)])
        ):
            return 0
        for flaw, cause in definition.flaws:
            if not inside.is_zero(inside.value(flaw)):
                raise Flawed(definition.member.label, args[0], cause)
        value = inside.value(definition.body)
        self.reversed_range, self.asked_sympy = inside.reversed_range, inside.asked_sympy
        if (
            as_term(value).height.bit_length() > _LONGEST_VALUE
            or len(as_term(value).atoms) > _MOST_ROOTS
        ):
            raise Unknown
        spend(20 + (as_term(value).denominator.bit_length() >> 7) ** 2)
        return value

    def _exact(self, term: Term) -> Value:
        """A term with no variables in its normal form, or its value if that is rational."""
        term = written_out(self._context, term) if term.generators else term
        number = term.number
        return term if number is None else _narrowed(number)

    def enclosures(self, x: Term) -> Iterator[tuple[Interval, Interval]]:
        for bits in _PRECISIONS:
            yield enclosure(x, bits + min(2 * x.height.bit_length(), 20_000), self.functions)

    def is_zero(self, x: Value) -> bool:
        """Whether a value is 0, for certain either way."""
        if not isinstance(x, Term):
            return x == 0
        with suppress(Unknown):
            if any(0 not in real or 0 not in imaginary for real, imaginary in self.enclosures(x)):
                return False
        # An inverse stands in a value only if its argument has been seen to be nonzero.
        units = [nonzero(atom.args[0]) for atom in x.generators if atom.head is Head.INV]
        with suppress(Absurd):
            context = self._context.with_exponentials().assuming(*units)
            if self._exact(cleared(context, as_term(self._exact(context.normal(x))))[1]) == 0:
                return True
        raise Unknown

    def sign(self, x: Value) -> int:
        """That of a real value."""
        return 0 if self.is_zero(x) else 1 if self._floor(x, sign_only=True) >= 0 else -1

    def is_real(self, x: Value) -> bool:
        """For certain either way."""
        if sort_of(as_term(x)) is not Head.COMPLEX:
            return True
        for _, imaginary in self.enclosures(as_term(x)):
            if imaginary == 0 or 0 not in imaginary:
                return bool(imaginary == 0)
        return self.is_zero(self._parts(x)[1])

    def _floor(self, x: Value, sign_only: bool = False) -> int:
        """The floor of the real part, or just some integer of the same sign."""
        if not isinstance(x, Term):
            return math.floor(x)
        for real, _ in self.enclosures(x):
            if sign_only and (real.a >= 0 or real.b < 0):
                return 0 if real.a >= 0 else -1
            if abs(real).b < 2**60:
                near = int(real.mid)
                for n in (near - 1, near):
                    if real.a >= n and real.b < n + 1:
                        return n
        real_part = self._parts(x)[0]
        if isinstance(real_part, Term):
            raise Unknown
        return math.floor(real_part)

    def _parts(self, x: Value) -> tuple[Value, Value]:
        """The real and the imaginary part, where the form of the value shows them."""
        imaginary, real = linear(as_term(x), IMAGINARY.generators[0]) or (ZERO, as_term(x))
        if any(
            enclosure(part, _PRECISIONS[0], self.functions)[1] != 0
            for part in (real, imaginary)
            if part.generators
        ):
            raise Unknown
        return self._exact(real), self._exact(imaginary)

    def _binder(self, atom: Atom, indices: tuple[int, ...]) -> Value:
        first, last = (self._floor(self.value(end, indices)) for end in atom.args[1:])
        return self._between(atom, indices, first, last)

    def _between(self, atom: Atom, indices: tuple[int, ...], first: int, last: int) -> Value:
        (body, *ends), count = atom.args, last - first + 1
        self.reversed_range |= count < 0
        if atom.head is Head.SOME:
            return self._some(atom, indices, first, last)
        is_always_long = self.point and not any(x.generators for x in ends)
        if abs(count) > _MOST_TERMS * (4 if is_always_long else 1):
            return self._long(atom, indices, first, last)
        values = [self.value(body, (first + j, *indices)) for j in offsets(count)]
        if atom.head is Head.PRODUCT:
            whole: Value = 1
            for x in values:
                whole = self._exact(as_term(whole) * x)
                spend(as_term(whole).height.bit_length() // 100)
            return whole if count >= 0 else self._atom(Atom(Head.INV, (as_term(whole),)), ())
        rationals, sign = [x for x in values if not isinstance(x, Term)], 1 if count > 0 else -1
        if len(rationals) < len(values):
            return self._exact(total(map(as_term, values)) * sign)
        spend(len(values) ** 2 // 100 * any(x.denominator > 1 for x in rationals))
        return _narrowed(sum(rationals) * sign)

    def _some(self, atom: Atom, indices: tuple[int, ...], first: int, last: int) -> Value:
        """A range that is too long to go through is tried at its start, and then reasoned about."""
        places = range(first, last + 1) if last >= first else range(last + 1, first)
        is_long = bool(places[_MOST_TERMS:])
        for j in places[:_FIRST_TERMS] if is_long else places:
            if not self.is_zero(self.value(atom.args[0], (j, *indices))):
                return 1
        return self._long(atom, indices, first, last) if is_long else 0

    def _closed(self, term: Term, indices: tuple[int, ...]) -> Term:
        outer = {Atom(Head.BOUND, name=i): as_term(x) for i, x in enumerate(indices)}
        return replace(term, outer | {x: as_term(value) for x, value in self.point.items()})

    def _long(self, atom: Atom, indices: tuple[int, ...], first: int, last: int) -> Value:
        if atom.head is Head.PRODUCT:
            raise Unknown
        spend(_MOST_TERMS)
        self.term_by_term = False
        closed = self._closed(apply(atom.head, atom.args[0], first, last), indices)
        if closed.number is not None:
            return closed.number
        (whole,) = closed.generators
        k, inside, _ = sums.within(self._context, whole)
        summand = instance(whole.args[0], k)
        if atom.head is Head.SOME:
            if inside.normal(summand):
                raise Unknown
            return 0
        if sums.is_polynomial_summand(summand, k):
            return self.value(self._context.normal(closed))
        return self.value(self.closed_form(whole))

    def closed_form(self, whole: Atom) -> Term:
        """That of a long sum with no variable, which is no polynomial."""
        raise Unknown

    def unknown(self, atom: Atom) -> Value:
        """For a function that the kernel does not define, SymPy may know an exact value."""
        term, function = atom.term, self.functions[atom.name] if self.functions else None
        if isinstance(function, Subs) and (parts := coefficient_parts(function)):
            values = [Expressions({})(x) for x in atom.args]
            point = dict(zip(ordered(function.free_symbols), values))
            f, x, order = parts
            return _narrowed(derivative_at_zero(plug_in(f, point), x, plug_in(order, point)))
        if not isinstance(function, FunctionClass) or isinstance(function, UndefinedFunction):
            return term
        if any(arg.height > _LARGEST_ARGUMENT for arg in atom.args):
            raise Unknown  # SymPy cannot be stopped once it has begun
        dictionary = Dictionary()
        try:
            number = Expressions({}, self.functions)(term)
            found, _, _, gaps, *_ = dictionary.meaning(number)
        except (Untranslatable, TypeError, ValueError, ZeroDivisionError):
            raise NoValue from None
        if any(gap.number for gap in gaps):
            raise NoValue
        self.asked_sympy = True
        return term if dictionary.functions or number.has(Float) else self.value(found)


def _narrowed(x: Number) -> Number:
    """An integer as an int, which is much faster than a Fraction."""
    return x.numerator if x.denominator == 1 else x


def _products(term: Term, values: Mapping[Atom, Any]) -> Iterator[Any]:
    for monomial, c in term.numerators.items():
        product: Any = c
        for atom, e in monomial:
            x = values[atom]
            product *= x**e if e == 1 or isinstance(x, Term) else bounded_power(x, e)
        yield product

"""From the kernel's terms to SymPy, for the solvers and for display. Nothing here is trusted."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from fractions import Fraction
from functools import cached_property
from itertools import count
from operator import sub
from typing import Any

import sympy
from sympy import Add, Basic, Expr, Mul, Piecewise, Rational, S, Symbol

from .._algebra.factors import (
    closed_atoms,
    constant,
    exact_quotient,
    factorisation,
    primitive,
    slope,
)
from .._functions.powersum import FaulhaberPoly
from .._functions.rings import polynomial_expression
from .._kernel.budget import spend
from .._kernel.facts import Fact, Relation, nonnegative, zero
from .._kernel.polynomials import SORTS, Atom, Head, Term, as_term
from .._kernel.recursion import DEFINED
from .._kernel.terms import as_atom, hurwitz, instance, real_part, replace, sort_of, variable
from .._size_limits import LimitError, limit
from .._substitution import build
from .._theories.table import THEORIES
from .trees import Dictionary, class_of

_MOST_CHOICES = 8
_RELATIONS = {
    Relation.ZERO: "==",
    Relation.NONZERO: "!=",
    Relation.NONNEGATIVE: ">=",
    Relation.POSITIVE: ">",
}


class Expressions:
    """Writes terms in the given symbols. Any other variable gets a letter that is not in use."""

    def __init__(self, symbols: Mapping[Atom, Expr], functions: Sequence[Any] = ()) -> None:
        self.symbols = dict(symbols)
        self.functions = functions
        self.sources: Sequence[Basic] = ()
        """Expressions whose sums lend their indices' letters to sums of the same terms."""
        self.reals: tuple[type, ...] = ()
        """The kinds of value that the claim takes to be real, whatever SymPy knows of them."""
        self._stand_ins: dict[Expr, Term] = {}
        self._meanings: dict[Atom, Expr] = {}

    def __call__(self, term: Term) -> Expr:
        """The expression for a term."""
        sums = {
            atom: self.standing_for(self._power_sum(*atom.args)) + hurwitz(atom.args[0], 1)
            for atom in term.generators
            if atom.head is Head.HURWITZ
            and (atom.args[1].generators or 0 < (atom.args[1].number or 0) != 1)
        }
        term = replace(term, sums) if sums else term
        if len(term.numerators) == 1 and (only := as_atom(term)):
            return self._atom(only)
        if not term.generators:
            return Rational(term.numerators.get((), 0), term.denominator)
        spend(40 * len(term.numerators))
        images = [self._atom(atom) for atom in term.generators]
        if all(x.is_Symbol for x in images):
            rows = (
                ([dict(monomial).get(x, 0) for x in term.generators], Fraction(c, term.denominator))
                for monomial, c in term.numerators.items()
            )
            return polynomial_expression(rows, images)
        values = dict(zip(term.generators, images))
        return Add(
            *[
                Mul(Rational(c, term.denominator), *[values[x] ** e for x, e in monomial])
                for monomial, c in term.numerators.items()
            ]
        )

    @cached_property
    def _letters(self) -> dict[Term, str]:
        found: dict[Term, str] = {}
        for whole in sympy.ordered(sympy.Tuple(*self.sources).atoms(sympy.Sum, sympy.Product)):
            for i, (k, *_) in enumerate(whole.limits):
                level = whole.func(whole.function, *whole.limits[:i], (k, 0, sympy.Dummy()))
                term = Dictionary(self.symbols, self.functions).term(level)
                for atom in term.generators if level.args[1:] else ():
                    found.setdefault(atom.args[0], str(k).lstrip("_"))
        return found

    def standing_for(self, expr: Expr) -> Term:
        """A variable that is written as an expression for which the kernel has no one function."""
        if expr not in self._stand_ins:
            self._stand_ins[expr] = variable(Head.COMPLEX)
            self._meanings[self._stand_ins[expr].generators[0]] = expr
        return self._stand_ins[expr]

    def _power_sum(self, exponent: Term, end: Term) -> Expr:
        p, n = self(exponent), self(end - 1)
        if n.is_Integer and n > limit("argument"):
            return FaulhaberPoly(p, n, evaluate=False)
        return sympy.harmonic(n, -p) if p.is_Integer and p < 0 else FaulhaberPoly(p, n)

    def factored(self, term: Term) -> Expr:
        """The same as a product, if that is no longer."""
        content, parts = factorisation(term) if len(term.numerators) > 1 else (1, ())
        if not parts or sum(len(x.numerators) for x, _ in parts) > len(term.numerators) + 3:
            return self(term)
        if len(parts) == 1 and parts[0][1] == 1:
            return self(term)
        return Mul(Rational(content), *[self(x) ** e for x, e in parts])

    def relation(self, fact: Fact) -> Basic:
        """A fact as a comparison, with the constant on the right."""
        content, term = primitive(fact.term)
        operator = _RELATIONS[fact.relation]
        if (found := self._remainder(term)) is not None:
            remainder, c, rest = found
            content, sides = content * c, (remainder, self(rest * (-1 / c)))
        else:
            left = Term({x: c for x, c in term.numerators.items() if c > 0 and x})
            sides = self(left), self(left - term)
            if common := set.intersection(*[{*Add.make_args(x)} for x in sides]):  # as Euler's γ
                sides = sides[0] - Add(*common), sides[1] - Add(*common)
            if sides[0].is_Mul and sides[0].could_extract_minus_sign():
                content, sides = -content, (-sides[0], -sides[1])
        operator = operator.replace(">", "<") if content < 0 else operator
        return sympy.Rel(*sides, operator, evaluate=False)

    def condition(self, fact: Fact) -> Basic:
        """The same, with the real part written out in an inequality on complex symbols."""
        is_equation = fact.relation in (Relation.ZERO, Relation.NONZERO)
        if not is_equation and any(atom.head is Head.COMPLEX for atom in fact.term.atoms):
            sign = 1 if primitive(fact.term)[0] > 0 else -1
            fact = fact._replace(term=real_part(fact.term * sign) * sign)
        return self.relation(fact)

    def _remainder(self, term: Term) -> tuple[Expr, Fraction, Term] | None:
        """The term as c Mod(x, m) + a number, if it is c (x - m floor(x/m)) + that number."""
        for atom in closed_atoms(term, Head.FLOOR):
            x, c = atom.args[0], slope(term, atom)
            if c and x.denominator > 1 and not (rest := term + c * (x - as_term(atom))).generators:
                modulus = x.denominator
                remainder = sympy.Mod(self(x * modulus), modulus, evaluate=False)
                return remainder, -c / modulus, rest
        return None

    def _atom(self, atom: Atom) -> Expr:
        if atom.head in SORTS:
            return self._meanings[atom] if atom in self._meanings else self.symbol(atom)
        spend(150 * len(atom.atoms))
        match atom.head:
            case Head.SUM | Head.PRODUCT | Head.SERIES:
                return self._sum(atom)
            case Head.IF_ZERO | Head.IF_NONNEGATIVE:
                return self._choice(atom)
            case Head.FLOOR | Head.COMPLEX_FLOOR:
                return self._floor(atom.args[0])
            case Head.PI | Head.E:
                return S.Pi if atom.head is Head.PI else S.Exp1
        args = [self(arg) for arg in atom.args]
        match atom.head:
            case Head.INV:
                return 1 / args[0]
            case Head.RGAMMA:
                is_whole = constant(atom.args[0]).denominator == 1
                return 1 / (
                    build(sympy.factorial, [args[0] - 1]) if is_whole else sympy.gamma(*args)
                )
            case Head.HURWITZ if args[0] == -1:
                return build(sympy.polygamma, [S.Zero, args[1]])
            case Head.HURWITZ:
                return -build(sympy.zeta, [-args[0]] if args[1] == 1 else [-args[0], args[1]])
            case Head.BINOMIAL if all(x.generators for x in (atom.args[1], sub(*atom.args))):
                return sympy.binomial(*args, evaluate=False)  # SymPy is slow to find nothing to do
            case Head.UNKNOWN:
                return self._unknown(atom.name, args)
            case Head.DEFINED:
                label: Any = DEFINED[atom.name].member.label
                return build(class_of(label), args) if isinstance(label, str) else label.at(*args)
            case Head.REAL_PART if isinstance(args[0], self.reals):
                return args[0]
        return build(THEORIES[atom.head].function, args)

    def _unknown(self, name: int, args: list[Expr]) -> Expr:
        function = self.functions[name]
        if isinstance(function, sympy.IndexedBase | sympy.MatrixSymbol):
            return function[tuple(args)]
        if isinstance(function, Basic):
            own = sympy.ordered(x for x in function.free_symbols if x.is_Symbol)
            return function.subs(dict(zip(own, args)), simultaneous=True) if args else function
        return build(function, args)

    def _floor(self, x: Term) -> Expr:
        """With `ceiling` where that spares a sign or a constant."""
        moving, sign, function = x - constant(x), 1, sympy.floor
        is_quotient = sort_of(x * x.denominator) is Head.INTEGER
        if is_quotient and x.denominator > 2 and constant(x) == 1 - Fraction(1, moving.denominator):
            x, function = moving, sympy.ceiling
        elif all(c < 0 for c in moving.numerators.values()):
            x, sign, function = -x, -1, sympy.ceiling
        # SymPy takes milliseconds to find that there is nothing to do to a quotient.
        if is_quotient and moving:
            return sign * function(self(x), evaluate=False)
        return sign * build(function, [self(x)])

    def _choice(self, atom: Atom) -> Expr:
        x, then, otherwise = atom.args
        if atom.head is Head.IF_NONNEGATIVE and (ratio := exact_quotient(then - otherwise, x)):
            return self(otherwise) + self(ratio) * sympy.Max(self(x), 0)
        test = self.relation(zero(x) if atom.head is Head.IF_ZERO else nonnegative(x))
        return Piecewise((self(then), test), (self(otherwise), True))

    def _sum(self, atom: Atom) -> Expr:
        body, *given = atom.args
        ends, k = [*map(self, given), S.Infinity][:2], variable(Head.INTEGER)
        with self.index(k, body) as index:
            binder = sympy.Product if atom.head is Head.PRODUCT else sympy.Sum
            return binder(with_few_choices(self(instance(body, k))), (index, *ends))

    def symbol(self, atom: Atom) -> Expr:
        """The symbol for a variable."""
        if atom not in self.symbols:
            self.symbols[atom] = self._fresh("qrstuvw", atom.head)
        return self.symbols[atom]

    @contextmanager
    def index(self, k: Term, body: Term | None = None) -> Iterator[Expr]:
        """Lend a variable a letter, for as long as the body of its sum is being written."""
        own = [x for y, x in self._letters.items() if y == body]
        self.symbols[k.generators[0]] = self._fresh(
            [*own, *self._letters.values(), *"kjil"], Head.INTEGER
        )
        try:
            yield self.symbols[k.generators[0]]
        finally:
            del self.symbols[k.generators[0]]

    def _fresh(self, letters: Sequence[str], sort: Head) -> Symbol:
        taken = {str(x).lstrip("_") for x in self.symbols.values()}
        name = next(each for each in _names(letters) if each not in taken)
        return Symbol(name, integer=True) if sort is Head.INTEGER else Symbol(name)


def with_few_choices(summand: Expr) -> Expr:
    """The same, or a `LimitError`: SymPy's `Sum` goes through each combination of its choices."""
    if summand.count(Piecewise) > _MOST_CHOICES:
        raise LimitError(f"a summand has over {_MOST_CHOICES} choices")
    return summand


def in_powers(f: Expr) -> Expr:
    """A function of one integer by powers, as its theory writes it."""
    n = variable(Head.INTEGER)
    write, x = Expressions({n.generators[0]: f.args[0]}), sympy.Dummy(integer=True)
    term = Dictionary({n.generators[0]: x}).term(f.func(x))
    images = {y: THEORIES[y.head].in_powers(*y.args) or y.term for y in term.generators}
    return write(replace(term, images))


def _names(letters: Sequence[str]) -> Iterator[str]:
    yield from letters
    yield from (f"{letters[0]}{number}" for number in count(1))

"""Powers and logarithms. In normal form a base is irreducible and an exponent is a monomial.

A base is split only as far as its sign is known, and an exponent only if the base is nonzero
or its parts are nonnegative.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import sympy
from sympy import cyclotomic_poly, primerange

from .._algebra.equations import (
    backwards,
    chain,
    clash,
    nonzero_factor,
    product_is_nonzero,
    refuted,
    times,
)
from .._algebra.factors import constant, factorisation, linear, monomials, quotient
from .._algebra.fourier_motzkin import rounded
from .._functions.intervals import Interval, moderate, principal_log, reciprocal
from .._kernel import axioms
from .._kernel.budget import per_call, spend
from .._kernel.facts import integer, nonnegative, nonzero, zero
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term, by_powers, total
from .._kernel.rules import Theorem, assume, axiom, congruence, convert
from .._kernel.terms import IMAGINARY, PI, E, as_atom, as_integer, inv, log, power, sort_of
from .._size_limits import require
from .context import Context
from .inverses import as_product, modulo_equations, of_a_nonzero_base
from .theory import Number, Theory

_PRIMES = tuple(map(int, primerange(200)))
_HIGHEST_ROOT = 360
_HIGHEST_ORDER = 61


def _power_rule(context: Context, atom: Atom) -> Theorem | None:
    """One step towards the normal form of a power."""
    x, e = atom.args
    if not x:
        return axiom(axioms.power_of_zero, e)
    if context.equations and (vanishes := context.holds(zero(x))):
        return congruence(atom, {0: vanishes})
    if x == E and (step := _exponential(context, atom)):
        return step
    if x == -ONE and len(e.numerators) == 1 and quotient(e, IMAGINARY):  # a real exponential
        as_log = congruence(
            power(E, e * log(x)).generators[0], {1: times(e, axiom(axioms.log_of_minus_one))}
        )
        return chain(backwards(axiom(axioms.exponential, x, e)), as_log)
    return _split_base(context, atom) or _split_exponent(context, x, e)


def _splittings(x: Term) -> Iterator[Term]:
    """Factors that might be taken out of a base, each in both signs."""
    content, parts = factorisation(x)
    if abs(content) != 1 and (parts or content < 0):
        yield as_term(abs(content))
    elif not parts and content.denominator > 1 and content.numerator > 1:
        yield as_term(content.numerator)
    elif not parts and content.denominator == 1 and abs(content) > 1:
        yield from (as_term(p) for p in _PRIMES if content % p == 0)
    for factor, multiplicity in parts:
        if multiplicity > 2 and len(parts) > 1:
            yield factor**multiplicity
        yield from (factor, -factor, factor ** min(multiplicity, 2))


def _split_base(context: Context, atom: Atom) -> Theorem | None:
    (x, rewrite), e = as_product(context, atom.args[0]), atom.args[1]
    is_whole = sort_of(e) is Head.INTEGER or context.holds(integer(e))
    if inner := _as_power(x):
        nested = axioms.integer_power_of_power if is_whole else axioms.power_of_power
        step = None if rewrite.term or as_integer(e) else context.axiom(nested, *inner, e)
        if step or inner[1].number is None or inner[1].number < 2:
            return step
    if is_whole and context.keeps_signs and x.generators and context.holds(nonnegative(x)):
        is_whole = None
    if is_whole and x != -ONE and factorisation(x)[0] < 0:
        step = context.axiom(axioms.integer_power_of_product, -1, -x, e)
        return step and chain(congruence(atom, {0: rewrite}), step)
    row = axioms.integer_power_of_product if is_whole else axioms.power_of_product
    for factor in _splittings(x):
        if factor == x:
            if is_whole or context.holds(nonnegative(x)):
                break
        elif step := context.axiom(row, factor, quotient(x, factor), e):
            return chain(congruence(atom, {0: rewrite}), step)
    return None


def _as_power(x: Term) -> tuple[Term, Term] | None:
    if x.number is not None and x.number.numerator == 1:
        return as_term(x.denominator), -ONE
    content, parts = factorisation(x) if len(x.numerators) == 1 else (0, ())
    if content == 1 and len(parts) == 1 and parts[0][1] > 1:
        return parts[0][0], as_term(parts[0][1])
    inner = as_atom(x)
    if inner and inner.head is Head.POW:
        return inner.args[0], inner.args[1]
    return (inner.args[0], -ONE) if inner and inner.head is Head.INV else None


def _split_exponent(context: Context, x: Term, e: Term) -> Theorem | None:
    if as_integer(e) is not None:
        return None
    (c, monomial), *others = monomials(e)
    first = c * monomial if others else as_term(math.floor(constant(e)))
    if first:
        rows = axioms.sum_of_exponents, axioms.sum_of_nonnegative_exponents
        return next(filter(None, (context.axiom(row, x, first, e - first) for row in rows)), None)
    if x == -ONE and c != 1 and sort_of(e) is Head.INTEGER:
        even = backwards(axiom(axioms.integer_power_of_power, x, 2, c // 2 * monomial))
        parts = axiom(axioms.sum_of_exponents, x, c // 2 * 2 * monomial, c % 2 * monomial)
        return chain(parts, times(power(x, c % 2 * monomial), even))
    if c.numerator == 1:
        return None
    root = monomial * Fraction(1, c.denominator)
    return backwards(axiom(axioms.integer_power_of_power, x, root, c.numerator))


def _exponential(context: Context, atom: Atom) -> Theorem | None:
    """exp(c log x) is x^c, and exp(c i pi) is (-1)^c."""
    e = atom.args[1]
    if len(e.numerators) > 1:
        return None
    for inner in e.generators:
        if inner.head is Head.LOG and (parts := linear(e, inner)):
            return context.axiom(axioms.exponential, inner.args[0], parts[0])
    if c := quotient(e, IMAGINARY * PI):
        as_log = congruence(atom, {1: times(-c, axiom(axioms.log_of_minus_one))})
        return chain(as_log, axiom(axioms.exponential, -1, c))
    return None


def _lowered(context: Context, term: Term, atom: Atom) -> Theorem | None:
    """Lower the powers of a root, or of a power of a root of unity, in a term."""
    x, e = atom.args
    if len(e.numerators) > 1 or e.denominator > _HIGHEST_ROOT:
        return None
    if x == -ONE and e.number is not None and e.number.numerator == 1 and e.denominator > 2:
        equation = _cyclotomic(e.denominator)
        multiple = quotient(term, equation.term)
        return times(multiple, equation) if multiple else None
    order, relation = e.denominator, None
    if sort_of(e) is Head.INTEGER and e.generators:
        order, relation = (2, None) if x == -ONE else _order(context, x, e)
    root = as_term(atom)
    powers = by_powers(term, atom) if order > 1 else {}
    if max(powers, default=0) < order:
        return None
    relation = relation or axiom(axioms.integer_power_of_power, x, e, order)
    value = root**order - relation.term
    multiple = total(
        c * root ** (j - order * (i + 1)) * value**i
        for j, c in powers.items()
        for i in range(j // order)
    )
    return times(multiple, relation)


@per_call
def _cyclotomic(q: int) -> Theorem:
    """The minimal equation of r = (-1)^(1/q). The other factors of r^q + 1 divide an r^d - 1."""
    e = Fraction(1, q)
    root = power(-1, e)

    def polynomial(d: int) -> Term:
        coefficients = cyclotomic_poly(d, polys=True).all_coeffs()[::-1]
        return total(root**j * int(c) for j, c in enumerate(coefficients))

    factors = [assume(nonzero(polynomial(2 * q)))]
    for d in (d for d in range(2, 2 * q, 2) if 2 * q % d == 0 and q % d):
        raised = axiom(axioms.integer_power_of_power, -1, e, d)
        differs = convert(axiom(axioms.root_of_unity, d * e), raised)
        factors.append(nonzero_factor(polynomial(d), quotient(root**d - 1, polynomial(d)), differs))
    vanishes = axiom(axioms.integer_power_of_power, -1, e, q)
    return refuted(factors[0].fact, clash(product_is_nonzero(factors), vanishes))


def _order(context: Context, x: Term, e: Term) -> tuple[int, Theorem | None]:
    """The least m for which the known equations free x^m of x, and the rewrite of (x^e)^m."""
    base = as_atom(x)
    equations = [x for x in context.equations if base in x.generators]
    if base and any(len(each.numerators) < 4 for each in equations) and not equations[1:]:
        m = _first_free_power(base, *equations)
        if m and base not in (x**m - (rewrite := modulo_equations(context, x**m)).term).atoms:
            inside = backwards(axiom(axioms.integer_power_of_power, x, m, e))
            value = congruence(power(x**m, e).generators[0], {0: rewrite})
            return m, chain(axiom(axioms.integer_power_of_power, x, e, m), inside, value)
    return 1, None


@per_call
def _first_free_power(x: Atom, equation: Term) -> int | None:
    rest = x.term
    for m in range(2, _HIGHEST_ORDER):
        rest *= x.term
        if x not in (rest := rest - quotient(rest, equation) * equation).atoms:
            return m
    return None


def _logarithm(context: Context, atom: Atom) -> Theorem | None:
    """The logarithm of a product or a power, as far as the signs allow."""
    x, rewrite = as_product(context, atom.args[0])
    if x == E:
        return axiom(axioms.log_of_e)
    if x == -ONE:
        return axiom(axioms.log_of_minus_one)
    if x == ONE:
        return backwards(axiom(axioms.log_of_product, 1, 1))
    inner = None if rewrite.term else _as_power(x)
    if inner and (step := context.axiom(axioms.log_of_power, *inner)):
        return step
    rows = axioms.log_of_product, axioms.log_on_the_right
    for row in rows[: 1 + (sort_of(x) is Head.COMPLEX)] if x else ():
        for factor in _splittings(x):
            if factor != x and (step := context.axiom(row, factor, quotient(x, factor))):
                return chain(congruence(atom, {0: rewrite}), step)
    return None


def _by_radicals(context: Context, atom: Atom) -> Theorem | None:
    """A root of unity whose parts are square roots."""
    x, e = atom.args
    is_root = x == -ONE and e.number is not None and e.number.numerator == 1
    return context.axiom(axioms.special_angle, e.denominator) if is_root else None


def _natural_power(context: Context, atom: Atom) -> Theorem | None:
    n = as_integer(atom.args[1])
    if n is None:
        return None
    require("exponent", n, "the exponent")
    return axiom(axioms.natural_power, *atom.args)


def _on_power(context: Context, atom: Atom) -> list[Theorem | None]:
    above_zero = context.axiom(axioms.positive_power, *atom.args)
    whole = above_zero and context.axiom(axioms.whole_power, *atom.args)
    if not above_zero:
        r = as_integer(inv(atom.args[1])) or 0
        from_zero = context.axiom(axioms.ordered_roots, 0, atom.args[0], r) if r > 0 else None
        return [from_zero and convert(from_zero, backwards(context.simplify(from_zero.term)))]
    if not whole:
        return [above_zero]
    return [convert(rounded(convert(above_zero, backwards(whole))), whole)]


def _on_logarithm(context: Context, atom: Atom) -> list[Theorem | None]:
    rises = context.axiom(axioms.rising_log, 1, *atom.args)
    return [rises and convert(rises, backwards(axiom(axioms.log_of_product, 1, 1)))]


def bounded_power(x: Number, e: int) -> Number:
    """x^e, if that is within the limit on digits."""
    if e > 8:
        bits = max(abs(x.numerator), x.denominator).bit_length() - 1
        require("digits", e * bits * 3 // 10, "the number of digits in a power")
        spend(int((e * bits / 300) ** 1.6))
    value: Number = x**e
    return value


def _value(x: Number, e: Number) -> Number | None:
    if not x:
        return int(e == 0)
    return (
        bounded_power(x if e >= 0 else 1 / Fraction(x), abs(int(e))) if e.denominator == 1 else None
    )


def _enclosure(iv: Any, x: Interval, e: Interval) -> Interval:
    if e.imag == 0 and e.real.a == e.real.b == int(moderate(e.real).a):
        return x ** int(e.real.a) if e.real.a >= 0 else reciprocal(x) ** -int(e.real.a)
    return x if x == 0 and e.real.a > 0 else iv.exp(moderate(e * principal_log(iv, x)))


FUNCTIONS = {
    Head.POW: Theory(
        step=_power_rule,
        reduction=_lowered,
        expansions=[_natural_power, _by_radicals],
        bounds=_on_power,
        nonzero=of_a_nonzero_base,
        value=_value,
        enclosure=_enclosure,
        function=sympy.Pow,
    ),
    Head.LOG: Theory(
        step=_logarithm, bounds=_on_logarithm, enclosure=principal_log, function=sympy.log
    ),
    Head.E: Theory(bounds=lambda *_: [axiom(axioms.size_of_e)], enclosure=lambda iv: +iv.e),
    Head.PI: Theory(
        bounds=lambda *_: map(axiom, (axioms.size_of_pi, axioms.bound_on_pi)),
        enclosure=lambda iv: +iv.pi,
    ),
}

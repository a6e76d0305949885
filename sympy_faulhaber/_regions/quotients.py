"""Floors of quotients, in one form, so that equal ones cancel."""

from fractions import Fraction

from .._algebra.factors import constant, monomials, primitive, quotient
from .._kernel.budget import per_call
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term, by_powers, total
from .._kernel.terms import floor, inv, replace, sort_of
from .._theories.floors import integer_part


def is_whole(x: Term) -> bool:
    """Whether the form of a term shows it to be an integer."""
    return sort_of(x) is Head.INTEGER


@per_call
def as_ratio(x: Term) -> tuple[Term, Term]:
    """A numerator with whole coefficients, and a denominator."""
    denominator = ONE
    for atom in x.generators:
        if atom.head is Head.INV:
            parts = by_powers(x, atom)
            x = total(c * atom.args[0] ** (max(parts) - e) for e, c in parts.items())
            denominator *= atom.args[0] ** max(parts)
    return x * x.denominator, denominator * x.denominator


def floor_of(numerator: Term, denominator: Term) -> Term:
    """floor(numerator/denominator)."""
    if denominator.number is not None:
        return rounded_down(numerator * (1 / denominator.number))
    content, divisor = primitive(denominator)
    whole = integer_part(quotient(numerator, denominator))
    return whole + floor((numerator - whole * denominator) * inv(divisor) * (1 / content))


@per_call
def rounded_down(x: Term) -> Term:
    """floor(x), with its integers taken out and its leading coefficient positive."""
    if any(atom.head is Head.INV for atom in x.generators):
        return floor_of(*as_ratio(x))
    whole = integer_part(x)
    x -= whole
    moving = x - constant(x)
    if not moving or not is_whole(x * x.denominator):
        part = total(c * y for c, y in monomials(moving) if is_whole(y))
        if not part or sort_of(x) is Head.COMPLEX:
            return whole + floor(x)
        inner = floor((x - part) * part.denominator)
        return whole + rounded_down(part + inner * Fraction(1, part.denominator))
    d = moving.denominator
    x = moving + Fraction(int(constant(x) * d), d)
    for atom in moving.generators:
        rest = moving * d - as_term(atom)
        is_quotient = atom.head is Head.FLOOR and is_whole(as_ratio(atom.args[0])[0])
        if is_quotient and atom not in rest.atoms:  # floor(floor(y)/d) = floor(y/d)
            return whole + rounded_down(x + (atom.args[0] - as_term(atom)) * Fraction(1, d))
    if primitive(moving)[0] < 0:
        return whole - rounded_down(Fraction(d - 1, d) - x)
    if d == 2 and constant(x):
        return whole + moving * 2 - floor(moving)
    return whole + floor(x)


def with_values(term: Term, values: dict[Atom, Term]) -> Term:
    """Substitute, and bring the floors back into their form."""
    return with_plain_floors(replace(term, values))


def with_plain_floors(term: Term) -> Term:
    """The term with each of its floors in that form."""
    floors = [atom for atom in term.generators if atom.head is Head.FLOOR]
    images = {atom: rounded_down(with_plain_floors(atom.args[0])) for atom in floors}
    changes = {atom: image for atom, image in images.items() if image != as_term(atom)}
    return replace(term, changes) if changes else term

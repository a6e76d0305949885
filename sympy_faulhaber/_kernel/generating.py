"""From a differential equation of a generating function to the recurrence of its coefficients."""

from collections.abc import Callable, Sequence
from math import prod

from .arguments import Rejected
from .facts import Fact, nonzero, zero
from .polynomials import ONE, ZERO, Atom, Head, Term, by_powers, total
from .rules import Theorem
from .terms import E, apply, coefficients, inv, log

ELEMENTARY = Head.INV, Head.LOG, Head.SIN, Head.COS, Head.POW


def derivative(term: Term, x: Atom) -> Term:
    """Wherever no denominator, base or argument of a logarithm is 0."""
    return total(
        c * e * atom.term ** (e - 1) * _of_atom(atom, x)
        for atom in term.generators
        if x in atom.term.atoms
        for e, c in by_powers(term, atom).items()
        if e
    )


def _of_atom(atom: Atom, x: Atom) -> Term:
    if atom is x:
        return ONE
    u, *others = atom.args
    match atom.head:
        case Head.INV:
            return -(atom.term**2) * derivative(u, x)
        case Head.LOG:
            return inv(u) * derivative(u, x)
        case Head.SIN:
            return apply(Head.COS, u) * derivative(u, x)
        case Head.COS:
            return -apply(Head.SIN, u) * derivative(u, x)
        case Head.POW:
            (e,) = others
            rate = e * inv(u) * derivative(u, x) + (ONE if u == E else log(u)) * derivative(e, x)
            return atom.term * rate
    raise Rejected("expected an elementary function")


def regular_points(f: Term) -> list[Fact]:
    """What holds for each small x > 0, if f has an expansion there."""
    heads = Head.INV, Head.LOG, Head.POW
    return [nonzero(x.args[0]) for x in sorted(f.atoms) if x.head in heads and x.args[0].generators]


def differential_equation(f: Term, x: Atom, weights: Sequence[Term], right: Term) -> Fact:
    """That the derivatives of f, from f itself on, add up to the right side with these weights."""
    terms = []
    for weight in weights:
        terms.append(weight * f)
        f = derivative(f, x) if len(terms) < len(weights) else f
    return zero(total(terms) - right)


def coefficient_recurrence(
    proof: Theorem,
    f: Term,
    x: Atom,
    weights: Sequence[Term],
    right: Term,
    value: Callable[[int], Term],
    m: Term,
    is_exponential: bool,
) -> tuple[Term, int]:
    """A term that is 0 for each integer m from that number on, by the coefficient of x^m.

    ``value(j)`` stands for the coefficient of x^(m + j) in f, or else for (m + j)! times that.
    """
    claim = differential_equation(f, x, weights, right)
    if type(proof) is not Theorem or proof.fact != claim or proof.hypotheses - {*regular_points(f)}:
        raise Rejected("expected a proof of the differential equation")
    rows = [coefficients(each, x) or [ZERO] for each in (*weights, right)]
    if any(y.head is not Head.REAL or y is not x for each in (*weights, right) for y in each.atoms):
        raise Rejected("expected polynomials in x")
    terms = [
        c * value(i - e) * (_falling(m, e) if is_exponential else _falling(m - e + i, i))
        for i, row in enumerate(rows[:-1])
        for e, c in enumerate(row)
    ]
    return total(terms), max(len(rows[-1]), *[len(row) - 1 for row in rows[:-1]])


def _falling(x: Term, count: int) -> Term:
    return prod((x - j for j in range(count)), start=ONE)

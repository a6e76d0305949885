"""Floors that rise with the index: of a quotient, of a root and of a logarithm.

Summation by parts turns a sum over k into one over the steps of the staircase (Graham, Knuth and
Patashnik, *Concrete Mathematics*, section 3.5). For a quotient that is one step of Euclid's
algorithm, as the new sum holds the floor of the inverse quotient.
"""

from collections.abc import Callable
from typing import NamedTuple

from sympy import Pow, S, exp, log

from .._algebra.factors import slope
from .._kernel.polynomials import Atom, Term, as_term
from .notation import Notation
from .quotients import as_ratio, floor_of, is_whole, rounded_down


class Staircase(NamedTuple):
    """The level, ``sign`` times an atom, is at least q just where k is at least ``threshold(q)``.

    That holds where ``domain`` is nonnegative. None stands for all integers. If the staircase
    ``is_reversed``, all this is said of -k.
    """

    sign: int
    threshold: Callable[[Term], Term]
    domain: Term | None = None
    is_reversed: bool = False
    lead: int = 0
    """The top level is read this far past the range, where a step adds nothing to the sum. So it
    does no harm if compiled code rounds the logarithm of 243 to the base 3 down to 4."""


def of_quotient(atom: Atom, k: Atom, direction: int) -> Staircase | None:
    """The staircase of floor((a k + c)/d), where d has the sign of ``direction``."""
    numerator, denominator = (x * direction for x in as_ratio(atom.args[0]))
    a = slope(numerator, k)
    if not a or k in denominator.atoms:
        return None
    c = numerator - as_term(k) * a
    if a > 0:
        return Staircase(1, lambda q: -floor_of(c - denominator * q, as_term(a)))
    return Staircase(-1, lambda q: floor_of(denominator * (q - 1) + c, as_term(-a)) + 1)


def of_root_or_logarithm(atom: Atom, k: Atom, notation: Notation) -> Staircase | None:
    """The staircase of the floor or ceiling of c + u y^(1/r) or c + log(y)/log(b), y = a k + e."""
    shift, moving = notation.write(atom.args[0]).as_independent(notation.symbols[k], as_Add=True)
    factor, core = moving.as_independent(notation.symbols[k], as_Add=False)
    sign = -1 if factor.is_negative else 1
    y = notation.term(core.args[0]) if isinstance(core, Pow | log) else None
    a = y and slope(y, k)
    if not (y and a and shift.is_Rational and is_whole(y * y.denominator)):
        return None
    e, c = y - as_term(k) * a, notation.term(sign * shift)
    height: Callable[[Term], Term]
    if isinstance(core, Pow):
        r = 1 / core.exp
        if not (r.is_Integer and r > 1 and (scale := (sign * factor) ** -r).is_Rational):
            return None
        domain, height = y, lambda q: (q - c) ** int(r) * notation.term(scale)
    else:
        base = exp(1 / (sign * factor))
        if not (base.is_Integer and shift.is_Integer and abs(a) == 1 and is_whole(y)):
            return None
        domain, height = y - 1, lambda q: notation.term(base ** notation.write(q - c))

    def threshold(q: Term) -> Term:
        bound = ((height(q) if sign > 0 else height(q - 1)) - e) * (1 / abs(a))
        if isinstance(core, Pow):
            return -rounded_down(-bound) if sign > 0 else rounded_down(bound) + 1
        return bound if sign > 0 else bound + 1

    return Staircase(
        sign, threshold, domain, a < 0, int(sign > 0 and core.as_base_exp()[1] != S.Half)
    )

"""The Taylor shift of a polynomial over a number field, done in integers."""

from collections.abc import Sequence
from itertools import accumulate
from math import lcm

from sympy import QQ, ZZ
from sympy.polys.domains.domain import Domain

from . import flint_kernels
from .recurrence import Element, powers


def common_denominator(rationals: Sequence[Element]) -> tuple[list[Element], Element]:
    """Return integers, and the one denominator over which they are these elements of QQ."""
    denominator = ZZ(1)
    for each in {rational.denominator for rational in rationals}:
        if denominator % each:
            denominator = ZZ(lcm(int(denominator), int(each)))
    return [r.numerator * (denominator // r.denominator) for r in rationals], denominator


def taylor_shift(coefficients: Sequence[Element], c: Element, K: Domain) -> list[Element]:
    """Return the coefficients of f(x + c), lowest first, for c nonzero.

    With x = c z this is a shift by 1, which takes additions alone, and so can be done on each
    rational coordinate of K by itself.
    """
    top = len(coefficients) - 1
    scaled = [_coordinates(a * s, K) for a, s in zip(coefficients, powers(c, top, K))]
    shifted = zip(*map(_shift_by_one, zip(*scaled)))
    return [_element(a, K) * s for a, s in zip(shifted, powers(K.one / c, top, K))]


def _shift_by_one(rationals: Sequence[Element]) -> list[Element]:
    integers, denominator = common_denominator(rationals)
    if flint_kernels.ACTIVE:
        shifted = flint_kernels.shift_by_one(integers)
    else:
        # Each pass of running sums divides by x - 1, and leaves one coefficient as remainder.
        shifted, quotient = [], integers[::-1]
        while quotient:
            quotient = list(accumulate(quotient))
            shifted.append(quotient.pop())
    return [QQ(integer, denominator) for integer in shifted]


def _coordinates(a: Element, K: Domain) -> list[Element]:
    if K.is_QQ:
        return [a]
    if K.is_QQ_I:
        return [a.x, a.y]
    entries = a.to_list()
    return [*[QQ.zero] * (len(K.mod.to_list()) - 1 - len(entries)), *entries]


def _element(coordinates: Sequence[Element], K: Domain) -> Element:
    if K.is_QQ:
        return coordinates[0]
    return K(*coordinates) if K.is_QQ_I else K(list(coordinates))

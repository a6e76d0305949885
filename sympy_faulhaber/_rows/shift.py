"""The Taylor shift of a polynomial over a number field, done in integers."""

from collections.abc import Sequence
from itertools import accumulate
from math import lcm
from operator import mul

from sympy import QQ, ZZ
from sympy.polys.domains.domain import Domain

from . import flint_backend
from .recurrence import Element, powers


def common_denominator(rationals: Sequence[Element]) -> tuple[list[Element], Element]:
    """Return integers, and the one denominator over which they are these elements of QQ."""
    denominator = ZZ(1)
    for each in {rational.denominator for rational in rationals}:
        if denominator % each:
            denominator = ZZ(lcm(int(denominator), int(each)))
    return [r.numerator * (denominator // r.denominator) for r in rationals], denominator


def taylor_shift(
    coefficients: Sequence[Element], c: Element, K: Domain, scale: Element
) -> list[Element]:
    """Return the coefficients of scale f(x + c), lowest first."""
    top = len(coefficients) - 1
    if not c:
        return [scale * a for a in coefficients]
    if K.is_QQ:
        # With c = u/v, shift v^top f(x/v) by u. No gcd meets the powers of v before the last step.
        integers, denominator = common_denominator(coefficients)
        v_to = powers(c.denominator, top, ZZ)[::-1]
        shifted = _integer_shift([a * v for a, v in zip(integers, v_to)], c.numerator)
        factors = accumulate([scale / v_to[0], *[c.denominator] * top], mul)
        return [QQ(a, denominator) * factor for a, factor in zip(shifted, factors)]
    # With x = c z this is a shift by 1, which can be done on each rational coordinate by itself.
    scaled = [_coordinates(a * s, K) for a, s in zip(coefficients, powers(c, top, K))]
    parts = zip(*[taylor_shift(part, QQ.one, QQ, QQ.one) for part in zip(*scaled)])
    factors = accumulate([scale, *[K.one / c] * top], mul)
    return [_element(a, K) * factor for a, factor in zip(parts, factors)]


def _integer_shift(integers: list[Element], c: Element) -> list[Element]:
    if flint_backend.ACTIVE:
        return flint_backend.shifted_by_flint(integers, c)
    # With x = c z, each pass of running sums divides by z - 1, and leaves one coefficient.
    c_to = powers(c, len(integers) - 1, ZZ)
    quotient, shifted = [a * power for a, power in zip(integers, c_to)][::-1], []
    for power in c_to:
        quotient = list(accumulate(quotient))
        shifted.append(quotient.pop() // power)
    return shifted


def _coordinates(a: Element, K: Domain) -> list[Element]:
    if K.is_QQ_I:
        return [a.x, a.y]
    entries = a.to_list()
    return [*[QQ.zero] * (len(K.mod.to_list()) - 1 - len(entries)), *entries]


def _element(coordinates: Sequence[Element], K: Domain) -> Element:
    return K(*coordinates) if K.is_QQ_I else K(list(coordinates))

"""The null vector of a large system in one parameter, from its values modulo a prime.

The steps are Cauchy interpolation and rational reconstruction, as in von zur Gathen and Gerhard,
*Modern Computer Algebra*, chapter 5. Polynomials are lists, from the leading coefficient down.
"""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from math import gcd, isqrt

from sympy import ZZ
from sympy.polys.densetools import dup_eval
from sympy.polys.galoistools import gf_div, gf_monic, gf_mul, gf_sub_mul

from .._kernel.budget import spend

Polynomial = list[int]
_PRIME = 2**521 - 1
_START = 1_009
_POINTS = (16, 24, 36, 48, 64, 80, 100, 130, 170, 220, 270)
_SPARE = 3  # points that must confirm a fraction


def null_vector(rows: Sequence[Mapping[int, Polynomial]], size: int) -> list[Polynomial] | None:
    """For size - 1 independent equations: coprime polynomials, of which the last is not 0."""
    values: list[list[int]] = []
    for count in _POINTS:
        while len(values) < count:
            if (solution := _at(rows, size, _START + len(values))) is None:
                return None
            values.append(solution)
        spend(6 * count**2)
        mixed = [sum(x * (j * j + 7) ** 5 for j, x in enumerate(each)) for each in values]
        if denominator := _denominator(mixed):
            spend(size * count**2 // 2)
            scales = [dup_eval(denominator, _START + i, ZZ) for i in range(count)]
            columns = [[c * x % _PRIME for c, x in zip(scales, each)] for each in zip(*values)]
            return _whole([*map(_through, columns)])
    return None


def _at(rows: Sequence[Mapping[int, Polynomial]], size: int, x: int) -> list[int] | None:
    """The solution at a point, with 1 for the last unknown."""
    spend(sum(len(entry) for row in rows for entry in row.values()) // 8)
    matrix = [
        [int(dup_eval(row[j], x, ZZ)) if j in row else 0 for j in range(size)] for row in rows
    ]
    solution, pivots = null_vector_modulo(matrix, size, _PRIME)
    return solution if len(pivots) == size - 1 else None


def null_vector_modulo(
    matrix: list[list[int]], size: int, prime: int
) -> tuple[list[int] | None, list[int]]:
    """A null vector that ends in 1 and has 0 for each other free unknown; and the pivots' rows."""
    rows, pivots = dict(enumerate(matrix)), {}
    for j in range(size):
        leads = {i: c for i, row in rows.items() if (c := row[j] % prime)}
        if not leads:
            continue
        spend((size - j) * len(leads) * (1 + prime.bit_length() // 200) // 6)
        unit = pow(leads.pop(first := min(leads)), -1, prime)
        rest = [(i, c * unit % prime) for i, c in enumerate(rows.pop(first)) if i > j and c]
        pivots[j] = first, rest
        for i, c in leads.items():
            row = rows[i]
            for place, x in rest:
                row[place] -= c * x
    solution = [*[0] * (size - 1), 1]
    for j, (_, rest) in reversed(pivots.items()):
        solution[j] = -sum(c * solution[i] for i, c in rest) % prime
    return solution if solution[-1] else None, [i for i, _ in pivots.values()]


def _through(values: list[int]) -> Polynomial:
    """The polynomial with these values from the start on, by Newton's differences."""
    leads = []
    while any(values):
        leads.append(values[0])
        values = [(b - a) % _PRIME for a, b in pairwise(values)]
    found: Polynomial = []
    for j in reversed(range(len(leads))):
        unit = pow(j + 1, -1, _PRIME)
        steps = zip([*found, leads[j] * (j + 1)], [0, *found])
        found = [(a - (_START + j) * b) * unit % _PRIME for a, b in steps]
    return found


def _denominator(values: list[int]) -> Polynomial | None:
    """That of a fraction with these values, if it needs fewer of them than there are."""
    before = [1]
    for i in range(len(values)):
        before = gf_mul(before, [1, -_START - i], _PRIME, ZZ)
    rest, earlier, found = _through([x % _PRIME for x in values]), [], [1]
    while len(before) - len(rest) <= _SPARE:
        if not rest:
            return None
        (quotient, rest), before = gf_div(before, rest, _PRIME, ZZ), rest
        earlier, found = found, gf_sub_mul(earlier, quotient, found, _PRIME, ZZ)
    return [*map(int, gf_monic(found, _PRIME, ZZ)[1])] if rest else None


def _whole(polynomials: list[Polynomial]) -> list[Polynomial] | None:
    """Their least multiple with integer coefficients, if those are well below the prime."""
    scale, half = 1, _PRIME // 2
    for c in (x for each in reversed(polynomials) for x in each):
        if abs((c * scale + half) % _PRIME - half) > _PRIME >> 40:
            (r, s), (a, b) = (_PRIME, c * scale % _PRIME), (0, 1)
            while s > isqrt(half):
                (r, s), (a, b) = (s, r % s), (b, a - r // s * b)
            scale *= abs(b)
            if scale > isqrt(half):
                return None
    found = [[(c * scale + half) % _PRIME - half for c in each] for each in polynomials]
    common = gcd(*[c for each in found for c in each])
    return [[c // common for c in each] for each in found]

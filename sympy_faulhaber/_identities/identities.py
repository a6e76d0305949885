"""The identities that bring power sums to their normal form.

Each takes a whole expression and returns an equal one, or None. It looks at all the sums together,
and changes only those that stand in the way of a cancellation. An identity with a condition is
used only where the assumptions prove it.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from functools import reduce, wraps

from sympy import (
    AccumBounds,
    Add,
    Basic,
    Expr,
    Mul,
    Order,
    Pow,
    Rational,
    S,
    ceiling,
    default_sort_key,
)

from .._functions.polynomial import as_expression
from .._functions.powersum import held
from .._functions.progression import Progression, has_pole
from .._functions.rings import multiplied_out
from .._substitution import build
from .exponents import collected, factorised, has_minus_sign, numerator
from .spans import Span, families, power_sums, quotient_and_remainder

Rule = Callable[[Basic], Basic | None]
Replacements = Iterator[tuple[Expr, Expr]]

# The most terms that a shift, and the most classes that a dissection, will write out.
LONGEST_SHIFT = 1000
MOST_RESIDUES = 1000


def _on_each_sum(identity: Callable[[Progression], Expr | None]) -> Rule:
    @wraps(identity)
    def rule(expr: Basic) -> Basic | None:
        changes = ((atom, identity(progression)) for atom, progression in power_sums(expr).items())
        return replaced(expr, [(atom, new) for atom, new in changes if new is not None])

    return rule


def _on_each_family(identity: Callable[[list[Span]], Replacements]) -> Rule:
    @wraps(identity)
    def rule(expr: Basic) -> Basic | None:
        return replaced(expr, [pair for family in families(expr) for pair in identity(family)])

    return rule


def replaced(expr: Basic, replacements: Iterable[tuple[Expr, Expr]]) -> Basic | None:
    """The expression with the replacements, or None if that changes nothing or meets a pole."""
    result = expr.xreplace(dict(replacements))
    return None if result == expr or has_new_pole(result, expr) else result


def has_new_pole(result: Basic, expr: Basic) -> bool:
    """Whether a rewriting has run through a term that has no value."""
    return has_pole(result) and not has_pole(expr)


@_on_each_sum
def definition(progression: Progression) -> Expr | None:
    """harmonic(n, r) = F(-r, n), A(p, n, 1, 1) = F(p, n) and A(p, n, h, 0) = n h^p."""
    p, n, h, d = map(multiplied_out, progression)
    return n * build(Pow, (h, p)) if d.is_zero else held(p, n, h, d)


@_on_each_sum
def reverse(progression: Progression) -> Expr | None:
    """A(p, n, h, -d) = A(p, n, h - (n - 1) d, d), for an integer n or a natural p."""
    p, n, h, d = progression
    if has_minus_sign(d) and (n.is_integer or progression.is_natural):
        return held(p, n, multiplied_out(h + (n - 1) * d), -d)
    return None


@_on_each_sum
def scale(progression: Progression) -> Expr | None:
    """A(p, n, c h, c d) = c^p A(p, n, h, d), for a positive c or an integer p."""
    p, n, h, d = progression
    if d.is_zero or d == 1:
        return None
    content, factors = factorised(d)
    c, rest = (content, S.One) if p.is_integer else (abs(content), content / abs(content))
    for base, times in factors:
        factor = base**times
        nonzero = factor.is_zero is False or times.is_negative
        if factor.is_positive or (
            p.is_integer and (nonzero or not quotient_and_remainder(h, factor)[1])
        ):
            c *= factor
        else:
            rest *= factor
    if c == 1:
        return None
    quotient, remainder = quotient_and_remainder(h, c)
    scaled = held(p, n, multiplied_out(quotient + remainder / c), multiplied_out(rest))
    return build(Pow, (c, p)) * scaled


def _direction(span: Span, point: Expr) -> tuple[Rational, Expr] | None:
    """Where a point lies, as a signed multiple of a standard direction; None if it is near 0."""
    constant, moving = point.as_coeff_Add(rational=True)
    anchor = span.origin or moving
    if not anchor:
        return (ceiling(constant) - 1, S.One) if abs(constant) > LONGEST_SHIFT else None
    size, unit = anchor.primitive() if anchor.is_Add else anchor.as_coeff_Mul(rational=True)
    return (-size, -unit) if has_minus_sign(unit) else (size, unit)


def _directions(span: Span) -> list[tuple[Rational, Expr]]:
    return [way for point in (span.start, span.end) if (way := _direction(span, point))]


def _is_two_sided(family: list[Span]) -> bool:
    signs = {(size > 0, unit) for span in family for size, unit in _directions(span)}
    return len(signs) > len({unit for _, unit in signs})


def _classes_needed(family: list[Span]) -> list[set[int]]:
    """For each span, by how much each end must shrink to match the others in its direction."""
    sizes = defaultdict(list)
    for span in family:
        for size, unit in _directions(span):
            sizes[size > 0, unit].append(abs(size))
    common = {key: reduce(Rational.gcd, group) for key, group in sizes.items()}
    usable = {key for key, group in sizes.items() if max(group) <= MOST_RESIDUES * common[key]}
    return [
        {
            int(abs(size) / common[size > 0, unit]) if (size > 0, unit) in usable else 1
            for size, unit in _directions(span)
        }
        if len(family) > 1
        else set()
        for span in family
    ]


@_on_each_family
def reflect(family: list[Span]) -> Replacements:
    """A(p, -n, h, d) = -(-1)^p A(p, n, d - h, d), for a natural p, or integers p and n."""
    if _is_two_sided(family):
        for span in family:
            p, n, h, d = span.progression
            allowed = span.progression.is_natural or (p.is_integer and n.is_integer)
            if allowed and {size > 0 for size, _ in _directions(span)} == {S.false}:
                yield span.atom, -((-1) ** p) * held(p, -n, d - h, d)


@_on_each_family
def dissect(family: list[Span]) -> Replacements:
    """A(p, m n, h, d) = A(p, n, h, m d) + A(p, n, h + d, m d) + ..., in m residue classes."""
    for span, needed in zip(family, _classes_needed(family)):
        if len(needed) == 1 and (m := needed.pop()) > 1:
            p, n, h, d = span.progression
            extra = n.as_coeff_Add(rational=True)[0] // 1
            counts = [multiplied_out((n - extra) / m) - (r - extra) // m for r in range(m)]
            yield span.atom, Add(*[held(p, c, h + r * d, m * d) for r, c in enumerate(counts)])


@_on_each_family
def split(family: list[Span]) -> Replacements:
    """A(p, n + m, h, d) = A(p, n, h, d) + A(p, m, h + n d, d)."""
    # A span whose ends need different treatment is cut at a point near 0.
    mirrored = _is_two_sided(family) and family[0].progression.is_natural
    torn = [
        span
        for span, needed in zip(family, _classes_needed(family))
        if len(needed) > 1 or (mirrored and len({size > 0 for size, _ in _directions(span)}) > 1)
    ]
    for span in torn:
        constant = span.start.as_coeff_Add(rational=True)[0]
        yield span.atom, _from_point(span, constant - ceiling(constant) + 1)
    if torn:
        return

    # Spans that close a loop are not independent, so they are all measured from one point.
    groups: list[tuple[set[tuple[Expr, Expr]], list[Span]]] = []
    for span in family:
        points, spans = {(span.origin, span.start), (span.origin, span.end)}, [span]
        for group in [group for group in groups if group[0] & points]:
            groups.remove(group)
            points, spans = points | group[0], spans + group[1]
        groups.append((points, spans))
    for points, spans in groups:
        if len(spans) >= len(points):
            starts = [span.start for span in spans]
            hub = min(starts, key=lambda x: (x != 1, x.count_ops(), default_sort_key(x)))
            yield from ((span.atom, _from_point(span, hub)) for span in spans)


def _from_point(span: Span, point: Expr) -> Expr:
    return span.between(point, span.end) - span.between(point, span.start)


@_on_each_family
def shift(family: list[Span]) -> Replacements:
    """A(p, n + 1, h, d) = A(p, n, h, d) + (h + n d)^p, and likewise at the start."""
    return ((span.atom, span.moved(*distances)) for span, distances in near_shifts(family))


def near_shifts(family: list[Span]) -> list[tuple[Span, tuple[int, int]]]:
    """The spans to shift, and how far each of their ends goes."""
    neighbours = defaultdict(set)
    for span in family:
        for point in (span.start, span.end):
            constant, moving = point.as_coeff_Add(rational=True)
            neighbours[span.origin, moving + constant % 1].add(point)
    # Every point goes to one that is already there, so few terms are set free.
    moves = {}
    for (origin, _), points in neighbours.items():
        home = 0 if origin else 1
        targets: list[Expr] = []
        constants = {point: point.as_coeff_Add(rational=True)[0] for point in points}
        for point in sorted(points, key=lambda x: (abs(constants[x] - home), constants[x])):
            target = next((t for t in targets if abs(t - point) <= LONGEST_SHIFT), point)
            targets += [point] if target == point else []
            moves[origin, point] = int(target - point)
    ways = [
        (span, (moves[span.origin, span.start], moves[span.origin, span.end])) for span in family
    ]
    return [(span, distances) for span, distances in ways if any(distances)]


@_on_each_sum
def polynomial(progression: Progression) -> Expr | None:
    """For p = 0, 1, 2, ..., a power sum is the polynomial with row p as its coefficients."""
    p = progression.degree
    return None if p is None else as_expression(p, *progression[1:])


def collect(expr: Basic) -> Basic | None:
    """Multiply out, merge the powers of each base, and collect like terms."""
    if not is_arithmetic(expr):
        return None
    result = collected(expr)
    has_denominators = any(
        f.is_Pow and f.exp.is_negative for t in Add.make_args(result) for f in Mul.make_args(t)
    )
    if result.is_Add and has_denominators and numerator(result) == 0:
        return S.Zero
    return None if result == expr or has_new_pole(result, expr) else result


def is_arithmetic(expr: Basic) -> bool:
    """Whether the laws of a field hold for the expression and its parts."""
    infinities = (S.Infinity, S.NegativeInfinity, S.ComplexInfinity, S.NaN)
    if not isinstance(expr, Expr) or not expr.is_commutative or expr.is_Matrix:
        return False
    return not (expr.has(*infinities) or expr.has(Order, AccumBounds))


IDENTITIES = (definition, reverse, scale, reflect, dissect, shift, split, collect, polynomial)

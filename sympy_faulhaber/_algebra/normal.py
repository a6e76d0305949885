"""The way to the normal form, and back from it to the shortest form."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import permutations
from typing import NamedTuple

from sympy import Add, Basic, Expr, Mul, Pow, S, Sum, factor, harmonic, powsimp, preorder_traversal

from .._functions.powersum import APPowerSum, FaulhaberPoly, held, progression_of
from .._limits import LimitError, at_most
from .identities import IDENTITIES, Rule, collect, definition, has_new_pole, scale, shift, split
from .powers import can_factor, collected
from .spans import families, power_sums

# Far more rounds than any expression has needed; each identity undoes none of the others.
_MOST_STEPS = 200
# The search for a shorter form tries every pair of sums, so it is kept to expressions this small.
_TIDY_SUMS = 12
_TIDY_SIZE = 1500
# Nobody wants an expansion larger than this as the simpler form.
_EXPANSION = {"monomials": 20_000, "exponent": 3_000, "digits": 100_000, "total_digits": 10**8}


class Step(NamedTuple):
    """An expression, and the name of the rule that led to it."""

    expr: Basic
    rule: str


Step.__module__ = "sympy_faulhaber"


def normal_steps(expr: Basic, identities: Sequence[Rule] = IDENTITIES) -> Iterator[Step]:
    """Apply the first identity that changes anything, until none does."""
    seen = {expr}
    for _ in range(_MOST_STEPS):
        for identity in identities:
            result = identity(expr)
            if result is not None and result not in seen:
                break
        else:
            return
        expr = result
        seen.add(expr)
        yield Step(expr, identity.__name__)


def size(expr: Basic) -> int:
    """The measure of simplicity: nodes, with sums that are no polynomials counted heavily."""
    total = 0
    for node in preorder_traversal(expr):
        progression = progression_of(node)
        if progression is not None:
            total += (2 if progression.degree is not None else 20) + 4 * isinstance(
                node, APPowerSum
            )
        total += 100 if isinstance(node, Sum) else 1
    return total


def shortest_steps(expr: Expr, rules: Collection[Rule]) -> list[Step]:
    """Steps by these identities to a simpler form, or none if there is none."""
    steps: list[Step] = []
    with at_most(**_EXPANSION):
        with suppress(LimitError):
            for step in normal_steps(expr, [rule for rule in IDENTITIES if rule in rules]):
                steps.append(step)
        # Tidy the start, the shortest form on the way, and each form that is fully collected.
        sizes = [size(expr), *[size(step.expr) for step in steps]]
        stops = {0, sizes.index(min(sizes)), len(steps)}
        stops |= {i for i, step in enumerate(steps) if step.rule == "polynomial"}
        routes = []
        for stop in sorted(stops):
            routes.append(steps[:stop] + _tidying(steps[stop - 1].expr if stop else expr, rules))
    best = min(routes, key=lambda route: size(route[-1].expr) if route else sizes[0])
    return best if best and size(best[-1].expr) < sizes[0] else []


def _tidying(expr: Expr, rules: Collection[Rule]) -> list[Step]:
    """Take the best single move, for as long as one makes the expression shorter."""
    steps: list[Step] = []
    with suppress(LimitError):
        routes: list[list[Step]]
        while (current := size(expr)) <= _TIDY_SIZE:
            routes = []
            for rule, moved in [(collect, expr), *_moves(expr)]:
                if rule in rules:
                    route = [Step(moved, rule.__name__)] * (moved != expr)
                    routes += [route] if route else []
                    if collect in rules:
                        routes.append([*route, Step(grouped(moved), "collect")])
            routes = [route for route in routes if not has_new_pole(route[-1].expr, expr)]
            best = min(routes, key=lambda route: size(route[-1].expr), default=None)
            if best is None or size(best[-1].expr) >= current:
                break
            steps += best
            expr = best[-1].expr
    return steps


def _moves(expr: Expr) -> Iterator[tuple[Rule, Expr]]:
    """The identities read backwards, on one sum or one pair at a time."""
    if len(power_sums(expr)) > _TIDY_SUMS:
        return
    has_powers = expr.has(Add)
    for family in families(expr):
        for span in family:
            p, n, h, d = span.progression
            if isinstance(span.atom, FaulhaberPoly) and p.is_Integer and p < 0 and not n.is_number:
                yield definition, expr.xreplace({span.atom: harmonic(n, -p)})
            if (c := h.as_content_primitive()[0].q) > 1:
                yield scale, expr.xreplace({span.atom: S(c) ** -p * held(p, n, c * h, c * d)})
            for distances in ((0, 1), (0, -1), (1, 0), (-1, 0)) if has_powers else ():
                moved = span.moved(*distances)
                if _shares_a_power(moved, expr):
                    yield shift, expr.xreplace({span.atom: moved})
        for a, b in permutations(family, 2):
            if a.origin != b.origin:
                continue
            if a.start == b.start:
                yield split, expr.xreplace({a.atom: b.atom + a.between(b.end, a.end)})
            elif a.end == b.end:
                yield split, expr.xreplace({a.atom: b.atom + a.between(a.start, b.start)})
            elif a.end == b.start:
                yield split, expr.xreplace({a.atom: a.between(a.start, b.end) - b.atom})


def _shares_a_power(moved: Expr, expr: Expr) -> bool:
    """Whether the term that a shift sets free might cancel; if not, it might only add a pole."""
    freed = [collected(term) for term in Add.make_args(moved) if not power_sums(term)]
    bases = {x.base for term in freed for x in Mul.make_args(term) if x.is_Pow}
    present = {x.base for x in collected(expr).atoms(Pow)}
    return bases <= present


def grouped(expr: Expr) -> Expr:
    """Collect, and then write each sum or power once, with its coefficient factored."""
    flat = collected(expr)
    groups = defaultdict(list)
    for term in Add.make_args(flat):
        factors = Mul.make_args(term)
        plain = [f for f in factors if f.is_Number or (f.free_symbols and f.is_rational_function())]
        groups[Mul(*[f for f in factors if f not in plain])].append(Mul(*plain))
    terms = []
    for kernel, parts in groups.items():
        coefficient = Add(*parts)
        forms = (
            [factor(coefficient), coefficient] if _worth_factoring(coefficient) else [coefficient]
        )
        terms.append(min((merged(form * kernel) for form in forms), key=size))
    return min(Add(*terms), flat, key=size)


def _worth_factoring(coefficient: Expr) -> bool:
    return bool(coefficient.is_Add) and can_factor(coefficient)


def merged(product: Expr) -> Expr:
    """2 2^n as 2^(n + 1), and (n + 1) (n + 1)^p as (n + 1)^(p + 1)."""
    exponents = [f.exp for f in Mul.make_args(product) if f.is_Pow and not f.exp.is_Integer]
    if not (product.is_Mul and exponents):
        return product
    result = powsimp(product, combine="exp")
    return result if size(result) <= size(product) + 1 else product

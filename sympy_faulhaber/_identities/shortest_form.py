"""The way back from the normal form to the shortest form."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from itertools import islice, permutations, takewhile
from math import gcd

from sympy import (
    Add,
    Basic,
    Expr,
    Mul,
    Rational,
    S,
    Sum,
    Symbol,
    factor,
    harmonic,
    multiplicity,
    preorder_traversal,
)

from .._algebra.factors import factorisation
from .._display.chains import Step
from .._functions.powersum import APPowerSum, FaulhaberPoly, held, progression_of
from .._functions.rings import generators, multiplied_out
from .._kernel.budget import per_call
from .._size_limits import LimitError, at_most
from .._substitution import plug_in
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary
from .canonical import normal_steps
from .exponents import can_factor, collected, shared_factors
from .identities import IDENTITIES, Rule, collect, definition, has_new_pole, scale, shift, split
from .proved_rewrites import cases, is_proved_rewrite
from .spans import families, power_sums, quotient_and_remainder

# The search for a shorter form tries every pair of sums, so it is kept to expressions this small.
_TIDY_SUMS = 12
_TIDY_SIZE = 1500
# A polynomial with more bits than this in all its coefficients is not worth factoring.
_FACTOR_BITS = 500
# Nobody wants an expansion larger than this as the simpler form.
_EXPANSION = {"monomials": 20_000, "exponent": 3_000, "digits": 100_000, "total_digits": 10**8}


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


def is_large(expr: Basic) -> bool:
    """Whether it has so many nodes that tidying would take longer than anyone gains by it."""
    return next(islice(preorder_traversal(expr), _TIDY_SIZE // 3, None), None) is not None


def shortest_steps(
    expr: Expr, rules: Collection[Rule], integers: Mapping[Symbol, Expr] | None = None
) -> list[Step]:
    """Steps by these identities to a simpler form, or none if there is none.

    ``integers`` has a stand-in for each symbol that is an integer without being declared one.
    """
    steps: list[Step] = []
    with at_most(**_EXPANSION):
        with suppress(LimitError):
            for step in normal_steps(expr, [rule for rule in IDENTITIES if rule in rules]):
                steps.append(step)
            last = steps[-1].expr if steps else expr
            if cases in rules and cases(plug_in(last, integers or {})) == 0:
                steps.append(Step(S.Zero, "cases"))
        route = _shortest_route(expr, steps, rules)
        unshifted = list(takewhile(lambda step: step.rule != shift.__name__, steps))
        if route and unshifted != steps and _ends_may_meet(expr):
            sides = (plug_in(x, integers or {}) for x in (expr, route[-1].expr))
            route = route if is_proved_rewrite(*sides) else _shortest_route(expr, unshifted, rules)
    return route


def _shortest_route(expr: Expr, steps: list[Step], rules: Collection[Rule]) -> list[Step]:
    """Tidy the start, the shortest form on the way, and each form that is fully collected."""
    if steps and steps[-1].rule == "cases":
        return steps
    sizes = [size(expr), *[size(step.expr) for step in steps]]
    stops = {0, sizes.index(min(sizes)), len(steps)}
    stops |= {i for i, step in enumerate(steps) if step.rule == "polynomial"}
    routes = []
    for stop in sorted(stops, key=lambda stop: (stop == 0, stop)):
        routes.append(steps[:stop] + _tidying(steps[stop - 1].expr if stop else expr, rules))
    best = min(routes, key=lambda route: size(route[-1].expr) if route else sizes[0])
    return best if best and size(best[-1].expr) < sizes[0] else []


def _ends_may_meet(expr: Expr) -> bool:
    """Whether two ends of sums may meet at a pole, where a shift cannot be trusted.

    At n = 0 the sums A(-1, n, n, 1) and A(-1, n, n + 1, 1) are empty. A shift turns their
    difference into 1/n - 1/(2 n), and a factor n would then cancel the poles and leave a wrong
    value. Where only one end is at the pole, a sum runs through it and has no value.
    """
    spans = [x for family in families(expr) for x in family if not x.progression.p.is_nonnegative]
    if all(not span.origin and (span.start.is_number or span.end.is_number) for span in spans):
        return False
    moving_parts = [
        multiplied_out(span.origin + end.as_coeff_Add(rational=True)[1] * span.progression.d)
        for span in spans
        for end in (span.start, span.end)
    ]
    # A factor of the step makes every term 0, and not just those at the ends.
    steps = {span.progression.d for span in spans}
    return any(
        quotient_and_remainder(d, factor)[1]
        for factor in shared_factors(moving_parts)
        for d in steps
    )


def _tidying(expr: Expr, rules: Collection[Rule]) -> list[Step]:
    """Take the best single move, for as long as one makes the expression shorter."""
    steps: list[Step] = []
    with suppress(LimitError):
        while (current := size(expr)) <= _TIDY_SIZE:
            moves = [Step(moved, rule.__name__) for rule, moved in _moves(expr) if rule in rules]
            routes = [[move] for move in moves if not has_new_pole(move.expr, expr)]
            if collect in rules:
                # Grouping is slow, so only the most promising moves get it.
                promising = sorted(routes, key=lambda route: size(collected(route[0].expr)))[:2]
                for route in [[], *promising]:
                    result = grouped(route[0].expr if route else expr)
                    if not has_new_pole(result, expr):
                        routes.append([*route, Step(result, "collect")])
            best = min(routes, key=lambda route: size(route[-1].expr), default=None)
            if best is None or size(best[-1].expr) >= current:
                break
            steps += best
            expr = best[-1].expr
    return steps


def _moves(expr: Expr) -> Iterator[tuple[Rule, Expr]]:
    """The identities read backwards, on one sum or one pair at a time."""
    if not 0 < len(power_sums(expr)) <= _TIDY_SUMS:
        return
    factors = {f for term in Add.make_args(collected(expr)) for f in Mul.make_args(term)}
    for family in families(expr):
        for span in family:
            p, n, h, d = span.progression
            if as_people_write(span.atom) != span.atom:
                yield definition, expr.xreplace({span.atom: as_people_write(span.atom)})
            if (c := h.as_content_primitive()[0].q) > 1:
                yield scale, expr.xreplace({span.atom: S(c) ** -p * held(p, n, c * h, c * d)})
            # No sum gets shorter by leaving the start at 1.
            shifts = [(0, 1), (0, -1), *([] if h == d == 1 else [(1, 0), (-1, 0)])]
            for distances in shifts if expr.has(Add) else ():
                if _may_cancel(span.freed(*distances), factors):
                    yield shift, expr.xreplace({span.atom: span.moved(*distances)})
        for a, b in permutations(family, 2):
            if a.origin != b.origin:
                continue
            if a.start == b.start:
                yield split, expr.xreplace({a.atom: b.atom + a.between(b.end, a.end)})
            elif a.end == b.end:
                yield split, expr.xreplace({a.atom: b.atom + a.between(a.start, b.start)})
            elif a.end == b.start:
                yield split, expr.xreplace({a.atom: a.between(a.start, b.end) - b.atom})


def as_people_write(total: Expr) -> Expr:
    """F(-r, n) as ``harmonic``, which is how SymPy and people write it."""
    p, n = total.args[0], total.args[-1]
    is_harmonic = isinstance(total, FaulhaberPoly) and p.is_Integer and p < 0 and not n.is_number
    return harmonic(n, -p) if is_harmonic else total


def _may_cancel(freed: Expr, factors: set[Expr]) -> bool:
    """Whether the term that a shift sets free is there already. If not, it might add a pole."""
    terms = Add.make_args(collected(freed))
    powers = [f for term in terms for f in Mul.make_args(term) if f.is_Pow]
    return all(f in factors or (f.base.is_Rational and f.base != 0) for f in powers)


def grouped(expr: Expr) -> Expr:
    """Collect, and then write each sum or power once, with its coefficient factored."""
    return _grouped(collected(expr))


@per_call
def _grouped(flat: Expr) -> Expr:
    groups = defaultdict(list)
    for term in Add.make_args(flat):
        factors = Mul.make_args(term)
        plain = [f for f in factors if f.is_Number or (f.free_symbols and f.is_rational_function())]
        groups[Mul(*[f for f in factors if f not in plain])].append(Mul(*plain))
    terms = []
    for core, parts in groups.items():
        coefficient = Add(*parts)
        forms = dict.fromkeys([_factored(coefficient), coefficient])
        terms.append(min((merged(form * core) for form in forms), key=size))
    return min(Add(*terms), flat, key=size)


@per_call
def _factored(coefficient: Expr) -> Expr:
    if not coefficient.is_Add:
        return coefficient
    parts = [term.as_coeff_Mul(rational=True) for term in coefficient.args]
    is_linear = all(c.is_Integer and (x.is_Symbol or x is S.One) for c, x in parts)
    if is_linear and gcd(*[c.p for c, _ in parts]) == 1 and all(c > 0 for c, x in parts if x != 1):
        return coefficient
    bits = sum(c.p.bit_length() + c.q.bit_length() for c, _ in parts)
    if bits > _FACTOR_BITS or not can_factor(coefficient):
        return coefficient
    is_univariate = len(gens := generators(coefficient)) == 1 and gens[0].is_Symbol
    return _in_one_symbol(coefficient) if is_univariate else factor(coefficient)


def _in_one_symbol(polynomial: Expr) -> Expr:
    """What `factor` gives, which takes milliseconds to find its ring."""
    dictionary = Dictionary()
    content, parts = factorisation(dictionary.term(polynomial))
    write = Expressions(dictionary.symbols)
    product = Mul(*[write(base) ** e for base, e in parts])
    if product.is_Add and abs(content) != 1:
        return Mul(Rational(content), product, evaluate=False)
    return Rational(content) * product


def merged(product: Expr) -> Expr:
    """2 2^n as 2^(n + 1), and (n + 1) (n + 1)^p as (n + 1)^(p + 1)."""
    c, factors = product.as_coeff_mul()
    exponents: dict[Expr, Expr] = defaultdict(lambda: S.Zero)
    for base, exponent in (each.as_base_exp() for each in factors):
        exponents[base] += exponent
    if all(exponent.is_Integer for exponent in exponents.values()):
        return product
    for base, exponent in exponents.items():
        if base.is_Integer and base > 1 and not exponent.is_number:
            times = multiplicity(base, abs(c.p)) - multiplicity(base, c.q)
            c, exponents[base] = c / base**times, exponent + times
    if c == product.as_coeff_mul()[0] and len(exponents) == len(factors):
        return product
    result = Mul(c, *[base**exponent for base, exponent in exponents.items()])
    is_absorbed = abs(c.p) == 1 < abs(product.as_coeff_mul()[0].p)
    return result if is_absorbed or size(result) <= size(product) + 1 else product

"""How a textbook sets out each method for one finite sum. The values are the solvers'.

A method yields nothing for a sum of another kind. Its last line may hold simpler sums.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from math import lcm

from sympy import (
    Add,
    Basic,
    Dummy,
    Eq,
    Expr,
    Function,
    IndexedBase,
    Mod,
    Mul,
    Piecewise,
    Pow,
    Product,
    S,
    Sum,
    Symbol,
    apart,
    cancel,
    ceiling,
    count_ops,
    expand_mul,
    factor,
    factorial,
    floor,
    harmonic,
    powsimp,
    rf,
    roots,
)

from .._display.words import held_product, in_order, say
from .._functions.powersum import PowerSum, progression_of
from .._identities.linear_forms import is_polynomial, line_of
from .._kernel.budget import per_call
from .._solvers.index_ranges import Kept
from .._substitution import plug_in
from .._summation.nests import closed_form
from .._summation.recurrences import sum_recurrence

WorkedLine = tuple[Expr, str]
"""An expression that equals the sum, and the reason."""
_FEW = 6
_FROM_THE_TRIANGLE = "read each power sum from its row of Faulhaber's triangle"


@per_call
def closed(total: Expr) -> Expr:
    return closed_form(total).replace(Kept, Sum)


def unused_letter(total: Sum, letters: str) -> str:
    taken = {x.name for x in total.atoms(Symbol)}
    return next((x for x in letters if x not in taken), f"{letters[0]}0")


def at_once(total: Sum) -> str:
    """The reason for the value of a sum that needs no working."""
    k, summand = total.variables[0], total.function
    if total.limits[1:]:
        return ""
    if is_polynomial(summand, k):
        return _FROM_THE_TRIANGLE
    base, exponent = summand.as_base_exp()
    if not line_of(base, k) or not base.has(k) or exponent.has(k):
        return ""
    is_harmonic = closed(total).has(harmonic)
    return f"by the definition of {'the harmonic numbers' if is_harmonic else 'a power sum'}"


def _by_terms(total: Sum) -> Iterator[WorkedLine]:
    *inner, (k, a, b) = total.limits
    if b - a + 1 in range(2, _FEW + 1) and not inner:
        terms = [plug_in(total.function, {k: a + j}) for j in range(b - a + 1)]
        yield in_order(*terms), "write the terms out"


def _by_swapping(total: Sum) -> Iterator[WorkedLine]:
    """Over a triangle, if the inner sum would bring a new function."""
    if len(total.limits) != 2:
        return
    (k, c, d), (j, a, b) = total.limits
    inner = closed(Sum(total.function, (k, c, d)))
    if (total.function.has(j) and not inner.has(Sum)) or not inner.has(Sum, PowerSum, harmonic):
        return
    if (d - j).is_Integer and not c.has(j):
        yield Sum(total.function, (j, k - d + j, b), (k, c, b + d - j)), "swap the two sums"
    elif (c - j).is_Integer and not d.has(j):
        yield Sum(total.function, (j, a, k - c + j), (k, a + c - j, d)), "swap the two sums"


def _from_the_inside(total: Sum) -> Iterator[WorkedLine]:
    first, *others = total.limits
    if others and not (inner := closed(Sum(total.function, first))).has(Sum):
        yield (
            Sum(min(inner, inner.collect(inner.atoms(Pow)), factor(inner), key=count_ops), *others),
            "close the inner sum",
        )


def _split(total: Sum) -> Iterator[WorkedLine]:
    """Multiply out, and take the constants out of each sum."""
    (k, *ends), groups = total.limits[0], defaultdict[Expr, Expr](lambda: S.Zero)
    is_plain = is_polynomial(total.function, k)
    for term in Add.make_args(
        total.function.expand() if is_plain else expand_mul(total.function, deep=False)
    ):
        c, moving = term.as_independent(k, as_Add=False)
        groups[powsimp(moving)] += c
    kinds = Add(*groups).as_ordered_terms()
    if groups == {total.function: 1} or len(kinds) > 2 * _FEW or {*kinds} != {*groups}:
        return
    totals = [Sum(x, (k, *ends)) for x in kinds]
    if any(closed(x).has(Sum) for x in totals):
        return
    if (
        total.function.as_independent(k, as_Add=False)[1] != Add(*[x * groups[x] for x in kinds])
        and kinds[1:]
    ):
        yield (
            Sum(in_order(*[held_product(groups[x], x) for x in kinds]), (k, *ends)),
            "multiply out",
        )
    what = "power sums" if all(map(at_once, totals)) else "simpler sums"
    reason = f"split into {what}" if kinds[1:] else "take the constant out"
    yield in_order(*[held_product(groups[x], y) for x, y in zip(kinds, totals)]), reason


def _by_the_triangle(total: Sum) -> Iterator[WorkedLine]:
    if not total.limits[1:] and is_polynomial(total.function, total.variables[0]):
        yield from list(_split(total)) or [
            (closed(total), "read the coefficients from Faulhaber's triangle")
        ]


def _by_partial_fractions(total: Sum) -> Iterator[WorkedLine]:
    (k, a, b), summand = total.limits[0], total.function
    if total.limits[1:] or at_once(total) or not summand.is_rational_function(k):
        return
    families: dict[Expr, dict[int, Expr]] = {}
    parts = [x.as_independent(k, as_Add=False) for x in Add.make_args(apart(summand, k))]
    parts = [
        (c * x.as_coeff_Mul()[0], x.as_coeff_Mul()[1])
        for c, x in ((c, factor(x)) for c, x in parts)
    ]
    for c, x in sorted(parts, key=lambda part: count_ops(part[1])):
        shifts = (
            (y, s)
            for y in families
            for s in range(-_FEW, _FEW + 1)
            if cancel(y.subs(k, k + s) - x) == 0
        )
        y, s = next(shifts, (x, 0)) if not is_polynomial(x, k) else (x, 0)
        families.setdefault(y, {})[s] = c
    rows = [(x, s, c) for x, family in families.items() for s, c in sorted(family.items())]
    fractions = in_order(*[held_product(c, factor(x.subs(k, k + s))) for x, s, c in rows])
    if Add(*Add.make_args(fractions)) != summand:
        yield Sum(fractions, (k, a, b)), "by partial fractions"
    is_shifted = any(s for _, s, _ in rows)
    totals = [held_product(c, Sum(x, (k, a + s, b + s))) for x, s, c in rows]
    yield in_order(*totals), "split the sum" + (", and shift the indices" if is_shifted else "")
    ends: list[Expr] = []
    for x, family in families.items() if is_shifted else ():
        low, high = min(family), max(family)
        ends.append(sum(family.values()) * Sum(x, (k, a + high, b + low)))
        ends += [
            x.subs(k, a + i) * sum(c for s, c in family.items() if s <= i) for i in range(low, high)
        ]
        ends += [
            held_product(factor(x.subs(k, b + i)), S(sum(c for s, c in family.items() if s >= i)))
            for i in range(low + 1, high + 1)
        ]
    if ends:
        verb = "combine" if any(x.has(Sum) for x in ends) else "cancel"
        yield in_order(*ends), f"the terms that the sums share {verb}"


def _by_parts(total: Sum) -> Iterator[WorkedLine]:
    """For a polynomial times a harmonic number or a power sum."""
    (k, a, b), factors = total.limits[0], Mul.make_args(total.function)
    inner = next((x for x in factors if x.has(k) and progression_of(x)), None)
    if total.limits[1:] or inner is None or not is_polynomial(weight := total.function / inner, k):
        return
    p, n, h, d = progression_of(inner)  # type: ignore[misc]
    if (n - k).has(k) or Add(p, h, d).has(k):
        return
    j = Dummy(integer=True)
    before = factor(closed(Sum(weight.subs(k, j), (j, a, k - 1))))
    rest = Sum(powsimp(before * (h + (n - 1) * d) ** p), (k, a, b))
    reason = say("sum by parts: the weights before {} add up to {}", k, before)
    yield in_order(factor(before.subs(k, b + 1)) * inner.subs(k, b), -rest), reason


def _by_residues(total: Sum) -> Iterator[WorkedLine]:
    (k, a, b), summand = total.limits[0], total.function
    quotients = [x.args[0] for x in summand.atoms(floor, ceiling)]
    quotients += [x.args[0] / x.args[1] for x in summand.atoms(Mod)]
    slopes = [c for x in quotients if x.has(k) for c in x.expand().as_coefficients_dict().values()]
    m = lcm(*[x.q for x in slopes if x.is_Rational])
    if total.limits[1:] or m not in range(2, _FEW + 1):
        return
    j = Dummy(unused_letter(total, "jil"), integer=True)
    classes = [
        Sum(
            plug_in(summand, {k: m * j + r}).expand(),
            (j, ceiling((a - r) / m), floor((b - r) / m)),
        )
        for r in range(m)
    ]
    cases = in_order(*[x for x in classes if x.function != 0])
    yield cases, say("sort the terms by the remainder of {} modulo {}", k, S(m))


def _by_telescoping(total: Sum) -> Iterator[WorkedLine]:
    (k, a, b), m = total.limits[0], Dummy(integer=True, positive=True)
    if total.limits[1:] or at_once(total):
        return
    found, result = closed(Sum(total.function, (k, a, m))), closed(total)
    general = found.args[-1].expr if isinstance(found, Piecewise) else found
    if general.has(Sum, Piecewise) or (
        general.has(PowerSum, harmonic) and not total.has(PowerSum, harmonic)
    ):
        return
    moving = expand_mul(general).as_independent(m, as_Add=True)[1].subs(m, k - 1)
    forms = [y for x in (factor(moving), moving) for y in (powsimp(x), x)]
    before, G = min(forms, key=count_ops), IndexedBase("G")
    if count_ops(before) > 3 * count_ops(total.function) + 12:
        return
    special = result.args[:-1] if isinstance(result, Piecewise) else ()

    def difference(high: Expr, low: Expr) -> Expr:
        return in_order(
            plug_in(before, {k: high}), held_product(S.NegativeOne, plug_in(before, {k: low}))
        )

    reason = say("the term is {}, where {} = {}", in_order(G[k + 1], -G[k]), G[k], before)
    yield Piecewise(*special, (Sum(difference(k + 1, k), (k, a, b)), True)), reason
    sign = -1 if before.could_extract_minus_sign() else 1
    later, earlier = (Sum(sign * before, (k, a + j, b + j)) for j in (1, 0))
    both = in_order(sign * later, -sign * earlier)
    yield Piecewise(*special, (both, True)), "split the sum, and shift the first index"
    yield (
        Piecewise(*special, (difference(b + 1, a), True)),
        say("the sum telescopes to {}", in_order(G[b + 1], -G[a])),
    )


def _by_recurrence(total: Sum) -> Iterator[WorkedLine]:
    """Zeilberger's algorithm gives it."""
    symbols, T = total.limits[-1][2].free_symbols & total.function.free_symbols, Function("T")
    if len(symbols) != 1 or (law := sum_recurrence(total, T(n := symbols.pop()))) is None:
        return
    order = len([j for j in range(1, _FEW) if any(law.has(T(n + i)) for i in range(j, _FEW))])
    lead, last, *_ = (law.lhs.coeff(T(n + j)) for j in (order, 0))
    weights = [factor(-(law.lhs.coeff(T(n + j)) / lead).subs(n, n - order)) for j in range(order)]
    least = int(bool(n.is_positive))
    start = max([least, *[x + 1 for x in roots(lead * last, n, filter="Z")]]) + order
    rest = factor((law.rhs / lead).subs(n, n - order))
    firsts = [(closed(total.subs(n, j)), Eq(n, j)) for j in range(least, start)]
    unknown = [] if n.is_nonnegative else [(total, S.true)]
    others = _last_for_all([*firsts, *unknown])
    earlier = [held_product(c, total.subs(n, n - order + j)) for j, c in enumerate(weights) if c]
    named = [x.replace(T, lambda j: IndexedBase("T")[j]) for x in (T(n), *law.args)]
    reason = say("with {} for the sum, Zeilberger's algorithm gives {} = {}", *named)
    yield Piecewise((in_order(*earlier[::-1], rest), n >= start), *others), reason
    is_product = order == 1 and not rest
    if is_product:
        j = Dummy(unused_letter(total, "jil"), integer=True)
        factors = Product(weights[0].subs(n, j), (j, start, n))
        written = factors.doit().replace(
            rf, lambda x, m: rf(x, m).rewrite(factorial) if x.is_Integer and x > 0 else rf(x, m)
        )
        product = held_product(firsts[-1][0], written)
        others = _last_for_all([*firsts[:-1], *unknown])
        yield (
            Piecewise((product, n >= start - 1), *others),
            say("unroll the recurrence, which multiplies the first value by {}", factors),
        )
    yield (
        closed(total),
        "put the factors together" if is_product else "solve the recurrence from its first values",
    )


def _last_for_all(branches: list[tuple[Expr, Basic]]) -> list[tuple[Expr, Basic]]:
    return [*branches[:-1], *[(x, S.true) for x, _ in branches[-1:]]]


def _in_reverse(total: Sum) -> Iterator[WorkedLine]:
    """Where the one function in it falls with the index."""
    (k, a, b), functions = total.limits[0], total.function.atoms(Function)
    places = [line_of(x.args[0], k) for x in functions if x.has(k)]
    if not total.limits[1:] and len(places) == 1 and places[0] and places[0][0] == -1:
        c = places[0][1]
        yield (
            Sum(plug_in(total.function, {k: c - k}), (k, c - b, c - a)),
            "reverse the order of the terms",
        )


def _term_by_term(total: Sum) -> Iterator[WorkedLine]:
    """For a summand that is written as a sum."""
    return _by_linearity(total) if total.function.as_coeff_Mul()[1].is_Add else iter(())


def _by_linearity(total: Sum) -> Iterator[WorkedLine]:
    return iter(()) if total.limits[1:] else _split(total)


METHODS: tuple[Callable[[Sum], Iterator[WorkedLine]], ...] = (
    _by_terms,
    _by_swapping,
    _from_the_inside,
    _by_the_triangle,
    _by_partial_fractions,
    _in_reverse,
    _term_by_term,
    _by_parts,
    _by_residues,
    _by_telescoping,
    _by_recurrence,
    _by_linearity,
)

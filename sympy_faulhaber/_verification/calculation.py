"""The lines between two equal expressions, and the reason for each, as a person writes them."""

from sympy import (
    Add,
    Expr,
    Mod,
    Mul,
    Pow,
    Product,
    Sum,
    binomial,
    ceiling,
    cos,
    count_ops,
    denom,
    expand,
    factor,
    factorial,
    fibonacci,
    floor,
    harmonic,
    lucas,
    ordered,
    powsimp,
    sin,
    together,
)
from sympy.core.function import AppliedUndef

from .._display.words import held_product, say
from .._functions.powersum import PowerSum

_LAWS = {
    (Sum, PowerSum): "by the terms of each sum",
    (Product,): "by the last factor of the product",
    (AppliedUndef,): "by the recurrence",
    (fibonacci, lucas): "by the recurrence of the Fibonacci numbers",
    (harmonic,): "by the last term of each harmonic number",
    (binomial,): "by the laws of the binomial coefficients",
    (factorial,): "by the last factor of each factorial",
    (sin, cos): "by the addition theorems",
    (floor, ceiling, Mod): "for each remainder in turn",
}
_LONGEST = 120


def law_between(before: Expr, after: Expr) -> str:
    """What is known of the functions whose values differ in the two, if any do."""
    found = (x for kinds, x in _LAWS.items() if before.atoms(*kinds) != after.atoms(*kinds))
    return next(found, "")


def lines_between(start: Expr, end: Expr) -> list[tuple[Expr, str]]:
    """Each line after the start, with its reason. The last is the end."""
    whole = Add(*Add.make_args(start))
    middle, reason = _gathered(whole) if count_ops(whole) < _LONGEST else (whole, "")
    if _is_same(middle, end):
        return [(end, reason or "by the laws of powers")]
    is_helpful = (
        reason and not _is_same(middle, whole) and count_ops(middle) < 1.5 * count_ops(whole) + 4
    )
    last = middle if is_helpful else whole
    is_product = end.is_Mul or end.is_Pow
    is_cancelled = (
        last.is_Mul and denom(end).free_symbols and count_ops(denom(end)) < count_ops(denom(last))
    )
    words = "cancel" if is_cancelled else "factor" if is_product else "collect the terms"
    if end.has(Sum) and not end.is_Add and end.func is not Sum:
        return [(end, "by the closed form of each sum")]
    return [*[(middle, reason)] * bool(is_helpful), (end, law_between(last, end) or words)]


def _is_same(one: Expr, other: Expr) -> bool:
    return bool(powsimp(one, deep=True) == powsimp(other, deep=True))


def _multiplied_out(expr: Expr) -> Expr:
    return powsimp(
        expand(expr, power_exp=False, power_base=False, log=False, basic=False), deep=True
    )


def _gathered(whole: Expr) -> tuple[Expr, str]:
    """With a common factor or denominator taken out; or else with like terms together."""
    product = together(whole)
    if whole.is_Add and not product.is_Add:
        longest = max(Mul.make_args(product), key=lambda x: (x.is_Add, count_ops(x)))
        others = [
            y
            for x in Mul.make_args(product)
            if x != longest
            for y in (x.primitive() if x.is_Add else [x])
        ]
        signs = [x for x in ordered(longest.atoms(Pow)) if x.base == -1]
        if signs and (rest := expand(longest / signs[-1])).is_polynomial():
            others, longest = [*others, signs[-1]], rest
        common, denominator = held_product(
            *[x for x in others if not x.is_Rational]
        ).as_numer_denom()
        denominator *= Mul(*[x.q for x in others if x.is_Rational])
        reason = (
            "over one denominator"
            if common.is_number and denominator != 1
            else say("take out {}", common)
        )
        return held_product(*others, _multiplied_out(longest)), reason
    groups: dict[Expr, Expr] = {}
    for term in Add.make_args(whole):
        kind = Mul(*[x for x in Mul.make_args(term) if not x.is_rational_function()])
        groups[kind] = groups.get(kind, 0) + term / kind
    if all(not c.is_Add or x == 1 for x, c in groups.items()):
        return whole, ""
    return Add(
        *[x * (expand(c) if x == 1 else factor(c)) for x, c in groups.items()]
    ), "collect like terms"

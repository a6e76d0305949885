"""Whether a series converges, from the expansion of its terms.

The tests are those of the root, of Bertrand and of Dirichlet (K. Knopp, *Theory and Application of
Infinite Series*, chapters 9 and 10).
"""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from sympy import (
    Abs,
    Add,
    And,
    Basic,
    Eq,
    Expr,
    I,
    Ne,
    Rational,
    S,
    Symbol,
    log,
    radsimp,
    re,
    sign,
    sin,
)

from .euler_maclaurin import ratio_of
from .expander import Expander, deepening
from .expansions import BOUNDED, Expansion, TooShallow
from .orders import FLAT, LINEAR, LOG, Order, OutOfReach, Scale, compared, sign_of

_BORDER = Scale(*[-LINEAR.a] * 3)


def convergence(term: Expr, k: Symbol) -> Basic:
    """A condition under which the sum over k converges.

    It is false only if the sum diverges, unless a symbol makes its leading term 0.
    """
    return deepening(lambda depth: _condition(Expander(k, depth)(term)))


def infinity(term: Expr, k: Symbol) -> Expr | None:
    """What a divergent sum tends to, if its terms are real and keep one sign in the end."""
    with suppress(OutOfReach):
        side = None if term.has(I) else deepening(lambda depth: _sign(Expander(k, depth)(term)))
        return side * S.Infinity if side else None
    return None


def _sign(terms: Expansion) -> int | None:
    """That of the steady term among the largest, if the waves beside it cannot outweigh it."""
    peaks = terms.peaks
    top = [x for x in peaks if all(compared(x, y) in (0, 1) for y in peaks)]
    if not all(x in terms.terms for x in top):
        raise TooShallow
    if not top or any(compared(top[0], x) is None for x in peaks):
        return None
    steady = Add(*[terms.terms[x] for x in top if all(c.is_real for _, c in x.exponent)])
    margin = Abs(steady) - Add(*[Abs(terms.terms[x]) for x in top]) / 2
    is_whole = len(top) == len(terms.terms) and not terms.errors
    return sign_of(steady) if margin.is_positive or (margin.is_zero and is_whole) else None


def _condition(terms: Expansion) -> Basic:
    conditions = []
    for peak in terms.peaks:
        is_regular = peak in terms.terms and not terms.terms[peak].has(*BOUNDED)
        conditions.append(own := _of_order(peak, is_regular))
        if own is S.false and is_regular:
            continue
        # Dirichlet's test needs smooth terms, down to those that converge absolutely.
        rough = [x for x, c in terms.terms.items() if c.has(*BOUNDED)] + terms.errors
        for order in (x for x in rough if x.exponent == peak.exponent):
            conditions.append(_of_order(order, is_regular=False))
            if conditions[-1] is S.false:
                raise TooShallow
    return all_of(conditions)


def all_of(conditions: Iterable[Basic]) -> Basic:
    """Their conjunction, with one bound on each side of a quantity."""
    bounds: dict[Expr, list[tuple[Expr, bool]]] = defaultdict(list)
    others = []
    for test in And.make_args(And(*conditions)):
        if getattr(test, "rel_op", "==") in ("==", "!=") or not test.free_symbols:
            others.append(test)
            continue
        side = 1 if "<" in test.rel_op else -1
        excess = side * (test.lhs - test.rhs)
        offset, moving = excess.as_independent(*test.free_symbols, as_Add=True)
        c, x = moving.as_independent(*test.free_symbols, as_Add=False)
        bound = radsimp(-offset / abs(c))
        bounds[x * sign(c)].append((bound, "=" in test.rel_op))
    tightest = {x: min(each) for x, each in bounds.items()}
    for x, (bound, is_weak) in tightest.items():
        is_turned = x.could_extract_minus_sign()
        if is_weak and tightest.get(-x) == (-bound, True):  # as for a sine or a cosine
            others.append(Eq(-x, -bound) if is_turned else Eq(x, bound))
        else:
            test = x <= bound if is_weak else x < bound
            others.append(test.reversedsign if is_turned else test)
    return And(*others)


def _of_order(order: Order, is_regular: bool) -> Basic:
    """For the sum of one order; or, unless ``is_regular``, of anything that it bounds."""
    exponent = dict(order.exponent)
    power, rate = exponent.pop(LOG, S.Zero), exponent.pop(LINEAR, S.Zero)
    if exponent:
        scale, c = max(exponent.items())
        trend = sign_of(re(rate)) if scale < LINEAR and not re(rate).is_zero else sign_of(re(c))
        if trend is None or scale < LOG:
            raise OutOfReach
        return S(trend == -1)
    a = re(power) + Rational(order.scale.a)
    absolutely = S(order.scale < _BORDER) if a.is_Rational and not power else a < -1
    if not rate:
        return absolutely
    in_turn = S(order.scale < FLAT) if not power else a < 0
    z = ratio_of(order.exponent)
    size, bound = (Abs(z), 1) if _has_logarithms(rate) else (re(rate), 0)
    if (size - bound).is_nonzero and not (size < bound).free_symbols:
        return size < bound
    if (size - bound).is_zero:
        inside = S.true
    elif (in_turn if is_regular else absolutely) is S.true:
        inside = size <= bound
    else:
        return size < bound
    if absolutely is S.true or not is_regular:
        return And(inside, absolutely)
    return And(inside, in_turn, _differs_from_one(z, rate))


def _has_logarithms(rate: Expr) -> bool:
    return any(x.has(log) for x in Add.make_args(rate))


def _differs_from_one(z: Expr, rate: Expr) -> Basic:
    if _has_logarithms(rate) or not rate.has(I):
        return Ne(z, 1)
    wave = sin(rate / (2 * I)).expand(trig=False)
    return Ne(-wave if wave.could_extract_minus_sign() else wave, 0)

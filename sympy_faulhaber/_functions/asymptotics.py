"""Limits and series of a power sum whose exponent is not a concrete natural number."""

from fractions import Fraction
from itertools import islice

from sympy import (
    AccumBounds,
    Add,
    Dummy,
    Expr,
    Function,
    Order,
    PoleError,
    S,
    Symbol,
    bernoulli,
    ceiling,
    digamma,
    factorial,
    log,
    zeta,
)

from .._rows.euler_maclaurin import euler_maclaurin
from .._rows.values import has_zero_term
from .._size_limits import limit
from .._text import brief
from .facts import PowerSumFacts
from .progression import Progression

_DEEPEST = 8
_FEW_TERMS = 3


def leading_term(f: PowerSumFacts, x: Symbol, logx: Expr | None, cdir: int) -> Expr:
    """The leading term as x tends to 0."""
    if (rest := _without_zero_term(f, x, cdir) or _without_pole(f, x, cdir)) is not None:
        return rest.as_leading_term(x, logx=logx, cdir=cdir)
    ends = _limits_of_arguments(f, x, cdir)
    if ends.n.is_infinite:
        return _growing_lead(f._progression, x, logx, cdir)
    lead = _first_of_taylor(f, ends, x, logx, cdir)
    if _may_vanish(lead, x):
        raise PoleError(f"the leading term of {brief(f)} depends on its exponent")
    return lead


def _first_of_taylor(
    f: PowerSumFacts, ends: Progression, x: Symbol, logx: Expr | None, cdir: int
) -> Expr:
    value = _smooth_value(f, ends, x)
    for order in (1, 2, 4, 8):
        if (start := _taylor(f, value, x, order).removeO()) != 0:
            return start.as_leading_term(x, logx=logx, cdir=cdir)
    raise PoleError(f"cannot find the leading term of {brief(f)}")


def _may_vanish(lead: Expr, x: Symbol) -> bool:
    """Every other Bernoulli number is 0, so a symbolic one is no coefficient to rely on."""
    return lead.has(x) and any(each.free_symbols for each in lead.atoms(bernoulli))


def series(f: PowerSumFacts, x: Symbol, order: Expr, logx: Expr | None, cdir: int) -> Expr:
    """The series as x tends to 0."""
    if (rest := _without_zero_term(f, x, cdir) or _without_pole(f, x, cdir)) is not None:
        return rest.nseries(x, n=order, logx=logx, cdir=cdir)
    ends = _limits_of_arguments(f, x, cdir)
    if ends.n.is_infinite:
        return _growing_series(f._progression, x, order, logx, cdir)
    return _taylor(f, _smooth_value(f, ends, x), x, order)


def _without_zero_term(f: PowerSumFacts, x: Symbol, cdir: int) -> Expr | None:
    """The term 0^p jumps at p = 0. Beside that point it is 0, or has no value."""
    p, n, h, d = f._progression
    place = -h / d
    if not (p.has(x) and place.is_Integer) or n.has(x):
        return None
    if (n - place).is_positive and place >= 0:
        parts = (place, h), (n - place - 1, d)
    elif (place - n).is_nonnegative and place < 0:
        parts = (place + 1, h), (n - place, S.Zero)
    else:
        return None
    if not p.as_leading_term(x, cdir=cdir).subs(x, -1 if cdir < 0 else 1).is_positive:
        return S.ComplexInfinity
    if len(f.args) == 2:  # the terms are -1, -2, ..., and count against the sum
        return -((-1) ** p) * f.func(p, -n - 1)
    return Add(*[f.func(p, count, start, d) for count, start in parts])


def _without_pole(f: PowerSumFacts, x: Symbol, cdir: int) -> Expr | None:
    """With the term written out whose base tends to 0, and those before it."""
    p, n, h, d = progression = f._progression
    if progression.is_natural or p.has(x) or n.has(x) or not (h.has(x) or d.has(x)):
        return None
    side = "-" if cdir < 0 else "+"
    if d.has(x) and d.limit(x, 0, side) == 0 and h.limit(x, 0, side) == 0:
        if not (p.is_integer or (cdir >= 0 and d.leadterm(x)[0].is_positive)):
            raise NotImplementedError(f"the limit depends on the sign of {brief(d)}")
        return d**p * f._with(h=(h / d).cancel(), d=S.One)
    place = (-h / d).limit(x, 0, side)
    if not place.is_Integer:
        return None
    if n.is_integer is False:  # then the poles of the terms from h on are all the sum's
        is_met = place >= 0
    else:
        is_met = (n - place).is_positive if place >= 0 else False if n.is_nonnegative else None
    if is_met in (False, S.false):
        return None
    if not (is_met and place <= limit("table")):
        raise NotImplementedError(f"the limit depends on whether {brief(n)} > {place}")
    return progression.terms(0, place.p + 1) + f._with(n=n - place - 1, h=h + (place + 1) * d)


def by_largest_terms(progression: Progression, x: Symbol) -> Expr | None:
    """As the exponent grows with x: the few terms that count most, and one for all the rest.

    Gruntz's algorithm would not get through a series in dozens of exponentials.
    """
    p, n, h, d = progression
    if not (p.has(x) and n.is_Integer and n > _FEW_TERMS and h.is_positive and d.is_positive):
        return None
    end = S.Zero if h.has(x) or d.has(x) else p.limit(x, S.Infinity)
    if end not in (S.Infinity, S.NegativeInfinity):
        return None
    places = [n - 1 - j if end > 0 else j for j in range(_FEW_TERMS)]
    *known, last = map(progression.term, places)
    return Add(*known, last * _Tending(1, 1 / p, n, h, d))


def near_a_point(f: PowerSumFacts, x: Symbol) -> Expr | None:
    """For Gruntz's algorithm, where x grows and the arguments tend to finite values."""
    y = Dummy(positive=True)
    near = f.subs(x, 1 / y)
    if not isinstance(near, PowerSumFacts):
        return None
    if (rest := _without_pole(near, y, 1)) is not None:
        return rest.xreplace({y: 1 / x})
    if any(each.has(x) for each in (f.args[0], *f.args[2:])):
        return None
    ends = _limits_of_arguments(near, y, 1)
    if ends.n.is_finite and _may_vanish(lead := _first_of_taylor(near, ends, y, None, 1), y):
        c, power = lead.as_independent(y)
        return _Unsigned(c, log(x), near) * power.xreplace({y: 1 / x})
    return None


class _Unsigned(Function):
    """For the arguments c, log(x) and any other: a function that tends to c, which may be 0.

    Gruntz's algorithm takes it for a coefficient. It can find its limit, as it rewrites it once
    more to do so, but neither its sign nor its inverse.
    """

    def _eval_rewrite(self, rule: object, args: tuple[Expr, ...], **hints: object) -> Expr | None:
        return args[0] if rule == "tractable" else None

    def _eval_power(self, exponent: Expr) -> None:
        if not exponent.is_positive:
            raise PoleError(f"{brief(self.args[0])} may be 0")

    def _eval_as_leading_term(self, x: Symbol, logx: Expr | None = None, cdir: int = 0) -> Expr:
        c, slow, name = self.args
        slow = slow.expand(force=True).subs(log(x), log(x) if logx is None else logx)
        if slow.subs(log(x), 1).has(x):
            raise PoleError(f"the sign of {brief(c)} is not known")
        return self.func(c, slow, name)

    def _eval_nseries(self, x: Symbol, n: Expr, logx: Expr | None, cdir: int = 0) -> Expr:
        return self._eval_as_leading_term(x, logx)


def require_no_jump(progression: Progression, x: Symbol) -> None:
    """Stop `limit` from just putting p = 0 into a sum that may have the term 0^p."""
    p, n, h, d = progression
    place = (-h / d).limit(x, S.Infinity)
    if place.is_Integer and place >= 0 and p.has(x) and p.limit(x, S.Infinity) == 0:
        raise NotImplementedError(f"the limit depends on whether {brief(n)} > {place}")


def _limits_of_arguments(f: PowerSumFacts, x: Symbol, cdir: int) -> Progression:
    return Progression(*[arg.limit(x, 0, "-" if cdir < 0 else "+") for arg in f._progression])


def _smooth_value(f: PowerSumFacts, ends: Progression, x: Symbol) -> Expr:
    """The value at the limit of the arguments, if the function is analytic there."""
    p, n, h, d = f._progression
    last = ends.n + ends.h / ends.d
    positive = ends.h.is_positive and ends.d.is_positive and last.is_positive
    in_n_alone = not (p.has(x) or h.has(x) or d.has(x))
    has_no_zero = (
        n.is_Integer
        and h.is_Rational
        and d.is_Rational
        and not has_zero_term(int(n), Fraction(h.p, h.q), Fraction(d.p, d.q))
    )
    smooth = (
        positive
        or has_no_zero
        or f._progression.is_natural
        or (in_n_alone and not last.is_nonpositive)
    )
    if not smooth or any(arg.is_finite is False or arg.has(x, AccumBounds) for arg in ends):
        raise PoleError(f"cannot expand {brief(f)} around {x} = 0")
    return f._with(**ends._asdict()).expand()


def _in_steps(progression: Progression, x: Symbol, cdir: int) -> tuple[Expr, Expr]:
    """Return d^p and h/d, for a sum that has an expansion in n as n grows with 1/x."""
    p, n, h, d = progression
    start = (h / d).cancel()
    grows_upwards = cdir >= 0 and n.leadterm(x)[0].is_positive
    upwards = grows_upwards and (d.leadterm(x)[0] if d.has(x) else d).is_positive
    natural = progression.is_natural and (d.leadterm(x)[0] if d.has(x) else d).is_zero is False
    is_regular = start.is_positive or (start.is_zero and p.is_positive)
    if p.has(x) or start.has(x) or not (natural or (upwards and is_regular)):
        raise PoleError(f"no expansion of this power sum is known as {x} tends to 0")
    return d**p, start


def _growing_lead(progression: Progression, x: Symbol, logx: Expr | None, cdir: int) -> Expr:
    """The leading term, as n grows without bound."""
    p, n = progression[:2]
    scale, start = _in_steps(progression, x, cdir)
    if (p + 1).is_positive:
        coefficient, growth = n.as_leading_term(x, logx=logx, cdir=cdir).as_independent(x)
        lead = coefficient ** (p + 1) * growth ** (p + 1) / (p + 1)
    elif (p + 1).is_negative:
        lead = zeta(-p, start)
    elif p == -1:
        lead = log(n).as_leading_term(x, logx=logx, cdir=cdir)
    else:
        raise PoleError(f"the growth of a power sum depends on the sign of {p + 1}")
    return scale.as_leading_term(x, logx=logx, cdir=cdir) * lead


def _growing_series(
    progression: Progression, x: Symbol, order: Expr, logx: Expr | None, cdir: int
) -> Expr:
    """The Euler-Maclaurin expansion in falling powers of n, for a rational exponent."""
    p, n = progression[:2]
    scale, start = _in_steps(progression, x, cdir)
    growth, scale_order = -n.leadterm(x)[1], scale.leadterm(x)[1]
    if not (p.is_Rational and growth.is_Rational and growth > 0):
        raise PoleError(f"a series in {x} cannot have the exponent {p}")
    count = max(int(ceiling((order - scale_order) / growth + p + 1)), 1)
    y = Dummy(positive=True)
    in_y = euler_maclaurin(p, y, y**p, log(y) if p == -1 else None, lambda j: bernoulli(j, start))
    terms = [term.xreplace({y: n}) for term in islice(in_y, count)]
    terms[0] += -digamma(start) if p == -1 else zeta(-p, start)
    expansion = Add(*[(scale * term).nseries(x, n=order, logx=logx, cdir=cdir) for term in terms])
    return expansion + Order(x**order, x)


class _Tending(Function):
    """For the arguments c, x and any others: a function that tends to c as x tends to 0."""

    def _eval_as_leading_term(self, x: Symbol, logx: Expr | None = None, cdir: int = 0) -> Expr:
        if self.args[0].is_zero is not False or self.args[1].limit(x, 0) != 0:
            raise PoleError("the next term of a power sum depends on the size of its exponent")
        return self.args[0]

    def _eval_nseries(self, x: Symbol, n: Expr, logx: Expr | None, cdir: int = 0) -> Expr:
        # After a PoleError, `limit` guesses factor by factor, and may multiply oo by a hidden 0.
        raise NotImplementedError(
            f"the limit depends on later terms, whose growth is set by {brief(self.args[2])}"
        )


def tractable(progression: Progression, x: Symbol) -> Expr | None:
    """For Gruntz's algorithm and a symbolic p: the terms that grow whatever the value of p.

    The last of them takes in all the rest. A series would not do: SymPy cannot rank the constant
    among the powers of n, and drops from a product what it cannot rank.
    """
    p, n, h, d = progression
    if p.is_number or not (p.is_positive and h.is_positive and d.is_positive):
        return None
    if any(each.has(x) for each in (p, h, d)) or n.limit(x, S.Infinity) is not S.Infinity:
        return None
    shift, n = n.as_independent(x, as_Add=True)
    series = euler_maclaurin(p, S.One, S.One, None, lambda j: bernoulli(j, h / d + shift))
    growing = [(j, c) for j, c in zip(range(_DEEPEST), series) if (p + 1 - j).is_positive]
    *known, (last, c) = growing
    rest = _Tending(c, 1 / n, p, h / d, shift) / n**last
    return d**p * n ** (p + 1) * Add(*[c / n**j for j, c in known], rest)


def _taylor(function: Expr, value: Expr, x: Symbol, order: Expr) -> Expr:
    """The Taylor series of a function that is smooth at x = 0, and has that value there."""
    terms, derivative = [value], function
    for j in range(1, ceiling(order)):
        derivative = derivative.diff(x)
        coefficient = derivative.subs(x, 0)
        if coefficient.has(S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity):
            raise PoleError(f"cannot expand {function} around {x} = 0")
        terms.append(coefficient * x**j / factorial(j))
    return Add(*terms) + Order(x**order, x)

"""Where an expression has a value. Induction needs one at every link of its chain."""

from collections.abc import Set

from sympy import (
    Abs,
    Atom,
    Basic,
    Dummy,
    Expr,
    KroneckerDelta,
    Max,
    Min,
    Mod,
    Piecewise,
    Pow,
    S,
    Sum,
    Symbol,
    Tuple,
    binomial,
    ceiling,
    cos,
    exp,
    factorial,
    ff,
    fibonacci,
    floor,
    gamma,
    log,
    rf,
    sign,
    sin,
)
from sympy.core.function import AppliedUndef, Function

from .._algebra.binding import outer_level, outermost
from .._algebra.lines import is_polynomial, linear, root
from .._algebra.powers import can_factor, collected, factorised
from .._algebra.substitution import substitute
from .._algebra.sums.limits import fresh_index, is_whole
from .._functions.embedding import coefficients_in, multiplied_out
from .._functions.powersum import progression_of
from .._text import brief

# Poles are looked for at the integers up to this far from 0.
_NEAR = 8
_ENTIRE = (exp, sin, cos)
_TOTAL = (*_ENTIRE, Abs, sign, floor, ceiling, Max, Min, KroneckerDelta, fibonacci, AppliedUndef)


def parameters(expr: Basic) -> set[Symbol]:
    """The symbols in which the expression is meromorphic.

    If it is 0 for almost all their values, then it is 0 wherever it has a value. For an integer
    symbol that takes a rational function, since all its values may be poles of a factorial.
    """
    tainted: set[Symbol] = set()

    def visit(node: Basic) -> None:
        smooth: tuple[Basic, ...] = ()
        if node.is_Add or node.is_Mul or isinstance(node, (*_ENTIRE, factorial, gamma)):
            smooth = node.args
            if node.is_Function:
                tainted.update(x for x in node.free_symbols if x.is_integer)
        elif isinstance(node, Sum) or (
            isinstance(node, Pow | binomial | ff | rf) and node.args[1].is_integer
        ):
            smooth = node.args[:1]
        for arg in smooth:
            visit(arg)
        for arg in node.args[len(smooth) :]:
            tainted.update(arg.free_symbols)

    visit(expr)
    return {x for x in expr.free_symbols - tainted if not x.is_zero}


def has_value(expr: Basic, free: Set[Symbol], running: Set[Symbol], lasting: bool = False) -> bool:
    """Whether it provably has a value at all points, for almost all values of the free parameters.

    The ``running`` symbols are those of an induction or a sum. A zero base under a symbolic
    exponent passes if it is ``lasting``: there for all later values of those symbols too, as in a
    sum that only grows. If it is a pole, all those points are outside the claim.
    """
    if isinstance(expr, Sum):
        return _sum_has_value(expr, free, running, lasting)
    if isinstance(expr, Piecewise):
        branches = (has_value(branch, free, running, lasting) for branch, _ in expr.args)
        return expr.args[-1].cond is S.true and all(branches)
    if not expr.args:
        return expr not in (S.NaN, S.ComplexInfinity, S.Infinity, S.NegativeInfinity)
    if not all(has_value(arg, free, running, lasting) for arg in expr.args):
        return False
    if expr.is_Add or expr.is_Mul or isinstance(expr, _TOTAL):
        return True
    if expr.is_Pow:
        passes = _is_symbolic(expr.exp, running) and (lasting or not expr.base.has(*running))
        return bool(expr.exp.is_nonnegative or passes or _is_nonzero(expr.base, free))
    if (progression := progression_of(expr)) is not None:
        p, n, h, d = progression
        positive = h.is_positive and d.is_positive and n.is_nonnegative
        grows = not Tuple(h, d).has(*running) and _only_grows(n, running)
        passes = p.is_nonnegative or (_is_symbolic(p, running) and (lasting or grows))
        return bool(progression.is_natural or positive or (n.is_integer and passes))
    if isinstance(expr, factorial | gamma):
        x = expr.args[0] + int(isinstance(expr, factorial))
        return bool(x.is_positive or x.is_integer is False or _moves_with(x, free))
    if isinstance(expr, binomial | ff | rf):
        count = expr.args[1]
        return bool(count.is_integer and (isinstance(expr, binomial) or count.is_nonnegative))
    return isinstance(expr, log | Mod) and _is_nonzero(expr.args[-1], free)


def _is_symbolic(exponent: Expr, running: Set[Symbol]) -> bool:
    return not (exponent.is_number or exponent.is_negative or exponent.has(*running))


def _only_grows(count: Expr, running: Set[Symbol]) -> bool:
    """Whether a number of terms is fixed, or else linear and of one sign."""
    moving, one_sign = count.free_symbols & running, count.is_nonnegative or count.is_nonpositive
    return not moving or (bool(one_sign) and all(linear(count, x) for x in moving))


def _sum_has_value(total: Sum, free: Set[Symbol], running: Set[Symbol], lasting: bool) -> bool:
    summand, k, a, b = outer_level(total)
    if not (a.is_integer and b.is_integer):
        return False
    t, length = Dummy(integer=True, nonnegative=True), multiplied_out(b - a + 1)
    anywhere = Dummy(integer=True)
    covers: list[Expr] = [anywhere]
    covers += [a + t, b - t] if length.is_nonnegative else []
    covers += [a - 1 - t, b + 1 + t] if length.is_nonpositive else []
    # Forwards or reversed, the range lies between the least and the greatest of a and b + 1.
    ends, near = (a, b + 1), range(_NEAR, -_NEAR - 1, -1)
    covers += [c + t for c in near if all((end - c).is_nonnegative for end in ends)][:1]
    covers += [-c - 1 - t for c in near if all((end + c).is_nonpositive for end in ends)][:1]
    is_anchored = not (summand.has(*running) or (a.has(*running) and b.has(*running)))
    grows = is_anchored and _only_grows(length, running)
    return any(
        has_value(substitute(summand, {k: index}), free, {*running, t, anywhere}, lasting or grows)
        for index in covers
    )


def _moves_with(expr: Expr, free: Set[Symbol]) -> bool:
    """Whether it is a polynomial in a parameter that is never constant."""
    return any(
        is_polynomial(expr, x)
        and any(j and _is_nonzero(c, free) for j, c in coefficients_in(expr, x).items())
        for x in free & expr.free_symbols
    )


def _is_nonzero(expr: Expr, free: Set[Symbol]) -> bool:
    expr = collected(expr)
    if expr.is_zero is not None:
        return not expr.is_zero
    if isinstance(expr, factorial | gamma | exp) or _moves_with(expr, free):
        return True
    factors = [base for base, _ in factorised(expr)[1]]
    if factors not in ([expr], [-expr]):
        return all(_is_nonzero(base, free) for base in factors)
    # An irreducible polynomial over QQ has an integer root only if it is x - c.
    (x, *others) = expr.free_symbols or [None]
    if others or x is None or not (x.is_integer and can_factor(expr) and is_polynomial(expr, x)):
        return False
    coefficients = coefficients_in(expr, x)
    degree = max(coefficients)
    return all(c.is_Rational for c in coefficients.values()) and (
        degree > 1 or abs(coefficients[1]) > 1
    )


def never_has_value(expr: Basic) -> bool:
    """Whether it provably runs into a pole at every point."""
    if any(x in (S.NaN, S.ComplexInfinity) for x in outermost(expr, Atom)):
        return True
    for f in outermost(expr, Function):
        progression = progression_of(f)
        if progression is not None and progression[2:] == (1, 1) and progression.p.is_negative:
            count = progression.n
        elif isinstance(f, factorial | gamma):
            count = f.args[0] - int(isinstance(f, gamma))
        else:
            continue
        if count.is_integer and count.is_negative:
            return True
    for total in outermost(expr, Sum):
        summand, k, a, b = outer_level(total)
        for index in map(S, range(-_NEAR, _NEAR + 1)):
            forwards = (index - a).is_nonnegative and (b - index).is_nonnegative
            backwards = (index - b).is_positive and (a - index).is_positive
            reached = (forwards or backwards) and a.is_integer
            if reached and never_has_value(substitute(summand, {k: index})):
                return True
    return False


def known_gaps(*sides: Expr) -> list[str]:
    """Describe the points at which a side is known to have no value."""
    gaps: dict[str, None] = {}

    def visit(expr: Basic, indices: set[Symbol]) -> None:
        for part in outermost(expr, (Pow, Sum, factorial, gamma)):
            if isinstance(part, Sum):
                summand, k, a, b = outer_level(part)
                if not is_whole(multiplied_out(b - a)):
                    gaps[f"{brief(b if a.is_Integer else b - a)} not an integer"] = None
                index = fresh_index(k, a, b)
                visit(substitute(summand, {k: index}), indices | {index})
            elif not part.is_Pow:
                x = part.args[0] - int(isinstance(part, gamma))
                if not (x.is_nonnegative or x.free_symbols & indices):
                    gaps[f"{brief(x)} a negative integer"] = None
            elif part.exp.is_negative and not part.base.is_number:
                for base, times in factorised(part.base)[1]:
                    if times.is_positive and not _is_nonzero(base, set()):
                        reached = "a range that reaches " * bool(base.free_symbols & indices)
                        gaps[reached + _where_zero(base, indices)] = None

    for side in sides:
        visit(side, set())
    return list(gaps)


def _where_zero(expr: Expr, preferred: set[Symbol]) -> str:
    order = sorted(expr.free_symbols, key=lambda x: (x not in preferred, x.name))
    return " = ".join(map(brief, root(expr, order) or (expr, 0)))

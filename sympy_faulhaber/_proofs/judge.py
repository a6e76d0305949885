"""`verify`: fix the domain of a claim, look for a counterexample, and look for a proof."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from sympy import Eq, Expr, Float, Function, Piecewise, Pow, Rational, S, Sum, Symbol, Tuple

from .._algebra.binding import outermost
from .._algebra.identities import is_arithmetic
from .._algebra.substitution import substitute
from .._functions.progression import exact, has_pole, scalar
from .._limits import LimitError, at_most, cause_of
from .._text import brief, described
from .domain import Bound, Domain
from .goals import Goal
from .poles import known_gaps
from .proof import Proof
from .prover import SYMPY_ERRORS, Prover
from .search import Search
from .verdict import Verdict
from .watchdog import for_at_most

# The work is bounded by counts, so verdicts do not depend on the machine. The clocks are a
# backstop.
_SECONDS = {"a first search": 3, "the proof": 15, "the search": 6, "shrinking": 2, "the reason": 2}
_BOUNDS = {
    "exponent": 6_000,
    "monomials": 100_000,
    "digits": 1_000_000,
    "total_digits": 10**8,
    "terms": 20_000,
}


def verify(lhs: Expr | Eq, rhs: Expr | None = None) -> Verdict:
    """Prove or refute that two sides are equal, or say why neither was possible.

    The claim ranges over the symbols' assumptions, with symbols in the limits of a sum taken as
    integers. Points where a side has no value are outside it. Only the built-in identities, cases
    and induction count as proof: never sample points, `sympy.summation` or registered rules.

    >>> from sympy import Sum
    >>> from sympy.abc import k, n
    >>> from sympy_faulhaber import verify
    >>> verify(Sum(k**3, (k, 1, n)), Sum(k, (k, 1, n))**2).status
    'proved'
    >>> verify(Sum(k**2, (k, 1, n)), n*(n + 1)/2).counterexample
    {n: 2}
    """
    if rhs is not None:
        return judge(scalar("the left side", lhs), scalar("the right side", rhs))
    if lhs is S.true:
        proof = Proof("SymPy found the two sides equal as it built the equation.")
        return Verdict("proved", (S.true, S.true), "as it stands", proof=proof)
    if lhs is S.false:
        reason = "SymPy turned the equation into False as it built it; pass the two sides instead"
        return Verdict("undecided", (S.false, S.true), "as it stands", reason=reason)
    if not isinstance(lhs, Eq):
        raise TypeError(f"verify takes two sides or an Eq, not {described(lhs)}")
    return verify(lhs.lhs, lhs.rhs)


def judge(
    lhs: Expr, rhs: Expr, bounds: Sequence[Bound] = (), named: Sequence[Symbol] = ()
) -> Verdict:
    """As `verify`, with further bounds on some symbols.

    The domain states the ``named`` symbols even if their assumptions have made them vanish.
    """
    sides, domain = (lhs, rhs), "as it stands"
    try:
        with at_most(**_BOUNDS):
            obstacle = _obstacle(Tuple(lhs, rhs))
            if obstacle:
                return Verdict("undecided", sides, domain, reason=obstacle)
            ranges = Domain(Tuple(lhs, rhs), bounds)
            domain = str(Domain(Tuple(lhs, rhs, *named), bounds))
            with for_at_most(_SECONDS["a first search"]), suppress(LimitError):
                renamed = {x: value for x, value in ranges.values.items() if value.is_Symbol}
                gaps = known_gaps(*[substitute(exact(side), renamed) for side in sides])
                domain += f", except where a side has no value ({'; '.join(gaps[:6])})" * bool(gaps)
            return _decide(sides, ranges, domain)
    except LimitError as error:
        reason = f"it is too large: {cause_of(error)}"
    except RecursionError:
        reason = "it is nested too deeply"
    except SYMPY_ERRORS as error:
        reason = f"SymPy refused a step: {brief(error, 100)}"
    return Verdict("undecided", sides, domain, reason=reason)


def _decide(sides: tuple[Expr, Expr], ranges: Domain, domain: str) -> Verdict:
    values = ranges.values
    left, right = (substitute(exact(side), values) for side in sides)
    search, prover, proof, late = Search(left, right, ranges.nonzero), Prover(), None, True
    with for_at_most(_SECONDS["a first search"]):
        search.quickly()
    if not search.is_done:
        shifts = [f"{brief(x)} = {brief(v)}" for x, v in values.items() if not v.is_Symbol]
        title = f"The left side less the right{', with ' * bool(shifts)}{', '.join(shifts)}:"
        with for_at_most(_SECONDS["the proof"]):
            # An excluded point is treated as one at which the claim divides by 0. The parts are
            # kept apart, so that a factor 0 does not hide that one of them has no value.
            parts = outermost(Tuple(left, right), (Sum, Piecewise, Pow, Function))
            origin = Tuple(*dict.fromkeys(parts), *[1 / each for each in ranges.nonzero])
            proof = prover.prove(Goal(title, left - right, origin, {x: x for x in search.symbols}))
            late = False
    if proof is None or not search.agreed:
        with for_at_most(_SECONDS["the search"]):
            search.thoroughly(prover.stuck)
    with for_at_most(_SECONDS["shrinking"]):
        search.shrink()

    if found := search.best:
        reason = "by exact arithmetic, term by term"
        if not found.term_by_term:
            reason = "by a closed form, since the sum is too long to add up"
        if not (found.values[0] - found.values[1]).is_Rational:
            reason += ", with the two values told apart by their digits"
        if found.reversed_range:
            reason += (
                "; this rests on Karr's convention for a reversed range, which PARI and Maxima "
                "take as 0, and no counterexample without one was found"
            )
        point = {x: substitute(value, found.point) for x, value in values.items()}
        return Verdict(
            "refuted", sides, domain, counterexample=point, values=found.values, reason=reason
        )
    if search.valueless and not (search.agreed or search.unknown):
        reason = "a side has no value at any point that was tried"
    elif proof is not None:
        domain += ", with Karr's convention for a reversed range" * search.met_reversed_range
        return Verdict("proved", sides, domain, proof=proof)
    else:
        reason = "no proof was found, and no difference showed"
        with for_at_most(_SECONDS["the reason"]):  # SymPy evaluates numbers to print them in order
            reason = _why_undecided(prover, search, late)
    return Verdict("undecided", sides, domain, reason=reason)


def _why_undecided(prover: Prover, search: Search, late: bool) -> str:
    tried = ", ".join(prover.tried)
    if late or prover.goals_left < 0:
        cause = "the work ran past its bound"
    elif prover.obstacle is not None:
        cause = prover.obstacle
    elif prover.stuck:
        cause = f"the difference did not reduce beyond {brief(prover.stuck[0][0], 100)}"
    else:
        cause = "a condition could not be settled"
    sampled = f"no difference showed at {search.agreed} points, which proves nothing"
    if search.unknown > search.agreed:
        sampled = f"the sides could not be compared at {search.unknown} of the points tried"
    return f"no proof was found (tried: {tried}), as {cause}; and {sampled}"


def _obstacle(sides: Tuple) -> str | None:
    """Why the claim cannot be judged at all."""
    for number in sides.atoms(Float):
        if not exact(number).is_Rational or exact(number) != Rational(Fraction(str(number))):
            return f"the float {brief(number)} is not exact; write it as a Rational"
    if has_pole(sides):
        return "a side has no value, as it divides by 0 or meets a pole"
    if not all(is_arithmetic(side) for side in sides):
        return "only finite sums and finite values are judged, and this claim has something else"
    if any(not k.is_Symbol for total in sides.atoms(Sum) for k in total.variables):
        return "the index of a sum is not a plain symbol"
    if not all(isinstance(x, Symbol) for x in sides.free_symbols):
        return "it has an indexed quantity; write that as a function, such as a(k)"
    return None

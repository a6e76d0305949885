"""In words: how a claim was refuted, or why it is undecided."""

from collections.abc import Callable

from sympy import Expr, Float, Piecewise, Sum

from .._display.stated import Stated
from .._display.words import Words, listed, say
from .._kernel.polynomials import Atom, as_term
from .._kernel.statements import Statement
from .._size_limits import effort
from .._summation.nests import closed_form
from .._translation.expressions import Expressions
from .counterexamples import Counterexample, Search

OUT_OF_WORK = "the work ran past its bound, which size_limits(work=...) or a timeout raises"
_FOR_A_REASON = 0.3  # of the limit on work


def for_refutation(found: Counterexample, statement: Statement, claim: Stated) -> str:
    """What the two values rest on."""
    left, _, right, modulus = claim
    reason = "by exact arithmetic, term by term"
    if not found.evaluation.term_by_term:
        reason = "by a closed form, since the sum is too long to add up"
    if isinstance(found.values[0], Expr):
        reason = "by interval arithmetic; the values are rounded"
    elif statement.duties:
        gap = found.evaluation.estimate(as_term(found.values[0]) - found.values[1])
        reason = f"by a partial sum and a bound on the tail: they differ by about {gap}"
    elif (as_term(found.values[0]) - found.values[1]).number is None:
        reason += ", with the two values told apart by intervals"
    if modulus is not None:
        reason = say("as remainders modulo {}, {}", modulus, reason)
    if found.evaluation.asked_sympy:
        reason += ", and with SymPy's exact values of functions that the kernel does not define"
    if left.has(Float) or right.has(Float):
        reason += ", and with each float read as the decimal that it shows"
    if found.evaluation.reversed_range:
        reason += (
            "; this rests on Karr's convention for a reversed range, which PARI and Maxima "
            "take as 0, and no counterexample without one was found"
        )
    return reason


def no_limit(whole: Atom, write: Expressions) -> str:
    """Why an infinite sum got none."""
    if whole.reach:
        return "an infinite sum depends on the index of a product"
    total = closed = write(as_term(whole))
    with effort(_FOR_A_REASON):
        closed = closed_form(total)
    if closed.is_infinite:
        return Words(total, " diverges")
    if isinstance(closed, Piecewise) and closed.args[-1].expr.has(Sum):
        test = closed.args[-2].cond
        return say("{} was not shown to converge, which it does for {}", total, test)
    return say("the kernel could not take the limit of {}", total)


def no_meaning(
    search: Search, modulus: Expr | None, has_proof: bool, writer: Callable[[], Expressions]
) -> str | None:
    """Why a claim may say nothing, if that is so."""
    if search.unreal:
        (point, is_right), write = search.unreal, writer()
        at = listed(
            ", ", (say("{} = {}", write.symbol(x), write(as_term(y))) for x, y in point.items())
        )
        side = "right" if is_right else "left"
        return Words(
            f"the {side} side is not real", at and " at ", at, ", so the sides have no order"
        )
    if modulus == 0:
        return "the modulus is 0"
    if search.valueless and not (search.agreed or search.unknown):
        return "a side has no value at any point that was tried"
    if search.agreed and search.valueless and has_proof:
        return "a side has no value at any point that was tried, except where the sums are empty"
    if has_proof:
        return "no point was found that meets the conditions and gives both sides a value"
    return None


def no_proof(cause: str, search: Search, is_equation: bool, hint: Callable[[], str]) -> str:
    """With what the points showed."""
    sampled = f"no difference showed at {search.agreed} points, which proves nothing"
    if not is_equation:
        sampled = Words("it held at each point that was tried, which proves nothing", hint())
    if search.unknown > search.agreed:
        sampled = f"the sides could not be compared at {search.unknown} of the points tried"
    if search.digits:
        where = " at the points tried" if search.sampler.unknowns else ""
        sampled = f"the sides agree to {min(search.digits)} digits{where}, which proves nothing"
    elif search.statement.duties:
        return Words("no proof was found, as ", cause)
    return say("no proof was found, as {}; and {}", cause, sampled)

"""The partial sums that the solvers guess for a sum in the kernel's terms."""

from contextlib import suppress

from sympy import Dummy, Expr, S, Sum

from .._algebra.equations import at
from .._algebra.factors import variables
from .._context.environment import Environment
from .._kernel.facts import nonnegative, nonzero, positive
from .._kernel.polynomials import IFS, Atom, Head, Term, as_term
from .._kernel.terms import instance, replace, variable
from .._size_limits import LimitError
from .._telescoping import reduction
from .._telescoping.forms import Foreign
from .._telescoping.power_sums import by_hurwitz
from .._theories.context import Absurd, Context
from .._theories.sums import length, outer_sums
from .._translation.expressions import Expressions, with_few_choices
from .._translation.trees import Dictionary, Untranslatable
from .index_ranges import Limits
from .nests import Nests


class _Guesses(Nests):
    """With indefinite summation for each region or inner sum. The prover checks the whole."""

    def beyond_strategies(
        self, summand: Expr, over: Limits, strict: bool = False
    ) -> tuple[Expr, Expr]:
        with suppress(Absurd, Foreign, Untranslatable):
            dictionary = Dictionary()
            whole = dictionary.statement(Sum(summand, over[:3]), S.Zero)
            context = Environment().assuming(*whole.hypotheses)
            value, k = context.normal(whole.lhs), variable(Head.INTEGER)
            found = {x: reduction.partial_sum(context, x, k) for x in outer_sums(value)}
            value = replace(
                value, {x: at(y, k, x.args[2]) for x, y in found.items() if y is not None}
            )
            if not outer_sums(value):
                return Expressions(dictionary.symbols, dictionary.functions)(value), S.Zero
        return super().beyond_strategies(summand, over, strict)


def by_strategies(context: Context, total: Atom, k: Term) -> Term | None:
    """What the solvers take for a sum, with k for its upper limit."""
    body, first, _ = total.args
    heads = {atom.head for atom in body.atoms if atom.reach}
    is_hypergeometric = heads & {Head.BINOMIAL, Head.RGAMMA} and not heads & {Head.SUM, *IFS}
    if is_hypergeometric or any(atom.head is Head.UNKNOWN for atom in body.atoms):
        return None  # the solvers on terms have had their turn
    (index,), running = k.generators, Dummy("k", integer=True)
    symbols = {x: _symbol(context, x) for x in {*variables(body), *variables(first)}}
    # They are given the number of terms, with its sign if that is known.
    signs = {"nonnegative": length(total), "nonpositive": -length(total)}
    known = [name for name, x in signs.items() if context.holds(nonnegative(x))][:1]
    count = Dummy("n", integer=True, **dict.fromkeys(known, True))
    try:
        start = Expressions(symbols)(first)
        summand = with_few_choices(Expressions({**symbols, index: running})(instance(body, k)))
        last = start + count - 1 if known else count
        closed = _Guesses().closed(Sum(summand, (running, start, last)), strict=True)
        found = None if closed.has(Sum) else Dictionary({**symbols, index: count}).term(closed)
    except (LimitError, Untranslatable):
        return None
    return at(found, k, k - first + 1) if found is not None and known else found


def _symbol(context: Context, atom: Atom) -> Dummy:
    """A symbol whose assumptions say what the context knows of a variable."""
    x = as_term(atom)
    facts = {"zero": False} if context.holds(nonzero(x)) else {}
    if atom.head is not Head.COMPLEX:
        signs = {"positive": positive(x), "nonnegative": nonnegative(x), "negative": positive(-x)}
        facts |= {name: True for name, fact in signs.items() if context.holds(fact)}
        facts["integer" if atom.head is Head.INTEGER else "real"] = True
    return Dummy("x", **facts)


PARTIAL_SUMS = by_hurwitz, reduction.partial_sum, by_strategies
"""Each takes a sum and a variable k, and gives the sum up to k."""

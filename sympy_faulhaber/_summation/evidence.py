"""Ask the solvers of `summation` for a closed form, which the prover then has to prove."""

from collections.abc import Callable
from functools import partial

from sympy import Dummy, Expr, Sum

from .._deduction.branches import IFS
from .._deduction.context import Context
from .._deduction.equations import at
from .._deduction.factors import variables
from .._deduction.induction import by_hurwitz
from .._deduction.prover import Prover, Solvers
from .._deduction.sums import length
from .._kernel.facts import nonnegative, nonzero, positive
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._kernel.terms import instance, variable
from .._limits import LimitError
from .._telescoping import bernoulli, reduction, zeilberger
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Untranslatable
from .hypergeometric import Closer
from .summands import untidied

Close = Callable[[Expr], Expr]


def solvers(close: Close) -> Solvers:
    """All that the prover may ask. ``close`` closes the sums in an expression."""
    partial_sums = by_hurwitz, reduction.partial_sum, partial(partial_sum, close)
    return Solvers(
        partial_sums, zeilberger.recurrence, bernoulli.expansion, partial(closed_form, close)
    )


def closed_form(close: Close, context: Context, term: Atom | Term) -> Term | None:
    """What the solvers on terms make of a sum. Some of its cases may still hold one."""

    def by_strategies(inside: Context, whole: Atom) -> Term | None:
        k = variable(Head.INTEGER)
        found = partial_sum(close, inside, whole, k)
        return None if found is None else at(found, k, whole.args[2])

    value = Closer(Prover(solvers(close), is_told=False), by_strategies).value(
        context, as_term(term)
    )
    return None if any(atom.head is Head.SUM for atom in value.generators) else value


def partial_sum(close: Close, context: Context, total: Atom, k: Term) -> Term | None:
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
        summand = Expressions({**symbols, index: running})(instance(body, k))
        last = start + count - 1 if known else count
        with untidied():
            closed = close(Sum(summand, (running, start, last)))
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

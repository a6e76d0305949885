"""Ask the solvers of `summation` for a closed form, which the prover then has to prove."""

from sympy import Dummy, Sum

from .._deduction.context import Context
from .._deduction.factors import variables
from .._kernel.facts import nonnegative, nonzero, positive
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._limits import LimitError
from .._summation.nests import closed_form
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Untranslatable


def partial_sum(context: Context, summand: Term, k: Term, first: Term) -> Term | None:
    """What the solvers take for the sum from ``first`` to k."""
    if any(atom.head is Head.UNKNOWN for atom in summand.atoms):
        return None
    (index,) = k.generators
    symbols = {x: _symbol(context, x) for x in {*variables(summand), *variables(first), index}}
    write, running = Expressions(symbols), Dummy("k", integer=True)
    try:
        limits = running, write(first), symbols[index]
        total = Sum(Expressions({**symbols, index: running})(summand), limits)
        closed = closed_form(total, strict=True) if isinstance(total, Sum) else total
        return None if closed.has(Sum) else Dictionary(symbols).term(closed)
    except (LimitError, Untranslatable):
        return None


def _symbol(context: Context, atom: Atom) -> Dummy:
    """A symbol whose assumptions say what the context knows of a variable."""
    x = as_term(atom)
    facts = {"zero": False} if context.holds(nonzero(x)) else {}
    if atom.head is not Head.COMPLEX:
        signs = {"positive": positive(x), "nonnegative": nonnegative(x), "negative": positive(-x)}
        facts |= {name: True for name, fact in signs.items() if context.holds(fact)}
        facts["integer" if atom.head is Head.INTEGER else "real"] = True
    return Dummy("x", **facts)

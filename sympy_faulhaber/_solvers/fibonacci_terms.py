"""A polynomial times r^k and Fibonacci numbers, by Gosper's solver.

Its certificate has no pole in k here, so it needs no proof, and other strategies may build on it.
"""

from contextlib import suppress

from sympy import And, Expr, Mul, Ne, Piecewise, Pow, S, Sum, fibonacci, lucas, ordered

from .._algebra.equations import at
from .._context.environment import Environment
from .._kernel.polynomials import Head
from .._kernel.terms import as_atom, variable
from .._telescoping import reduction
from .._theories.sums import outer_sums
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Untranslatable
from .book_form import as_in_a_book
from .index_ranges import Limits, Resum


def strategy(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """A core of such numbers, and of powers whose bases are free of the index."""
    powers = [x.as_base_exp() for x in Mul.make_args(core)]
    numbers = [x for x, e in powers if isinstance(x, fibonacci | lucas) and e.is_Integer and e > 0]
    bases = [x for x, _ in powers if x not in numbers]
    is_whole = over.is_whole and all(over.is_integer(x.args[0]) for x in numbers)
    if not (numbers and is_whole) or any(x.has(over.k) for x in bases):
        return None
    whole, dictionary, k = Sum(weight * core, over[:3]), Dictionary(), variable(Head.INTEGER)
    with suppress(Untranslatable):
        atom = as_atom(dictionary.statement(whole, S.Zero).lhs)
        found = reduction.partial_sum(Environment(), atom, k) if atom else None
        if atom and found is not None and not outer_sums(found):
            write = Expressions(dictionary.symbols, dictionary.functions)
            closed = as_in_a_book(Environment(), at(found, k, atom.args[2]), write)
            poles = ordered(x.base for x in closed.atoms(Pow) if x.exp.is_negative)
            return Piecewise((closed, And(*[Ne(x, 0) for x in poles])), (whole, True))
    return None

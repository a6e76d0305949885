"""Where to split a proof into cases."""

from collections.abc import Iterator
from functools import partial

from .._algebra.equations import backwards, chain
from .._algebra.factors import closed_atoms, factors, slope, variables
from .._algebra.ifs import condition
from .._kernel.facts import Fact, integer, nonnegative, nonzero, positive, zero
from .._kernel.polynomials import BINDERS, IFS, ONE, Head, Term, as_term
from .._kernel.rules import assume, residues, substitute
from .._kernel.terms import sort_of, variable
from .._theories.context import Context
from .._theories.floors import FEW_RESIDUES
from .._theories.gamma import by_gamma
from .hypotheses import solvable
from .remainders import on_floors
from .splits import Split, on_first, on_residues

_MOST_VALUES = 100


def branch_tests(term: Term) -> Iterator[Fact]:
    """The tests of the `if`s that stand under no sum, outer ones first."""
    for atom in sorted(term.generators):
        if atom.head in IFS:
            yield from branch_tests(atom.args[0])
            yield condition(atom)
    for atom in sorted(term.generators):
        if atom.head not in IFS:
            for arg in atom.args[1:] if atom.head in BINDERS else atom.args:
                yield from branch_tests(arg)


def by_naming(context: Context) -> Split | None:
    """Solve an equation such as n = 2 floor(n/2) or x = re(x), by giving the function a name."""
    for term, equation in context.equations.items():
        for atom in term.generators:
            if atom.head in (Head.FLOOR, Head.REAL_PART):
                v = variable(sort_of(as_term(atom)))
                named = substitute(term, {atom: assume(zero(as_term(atom) - v))})
                unknown = solvable(term - named.term, variables(as_term(atom)))
                if unknown is not None:
                    rewrite = chain(equation, backwards(named))
                    case = partial(context.solving, unknown, rewrite)
                    return Split([case], partial(residues, as_term(atom), v))
    return None


def on_anything(context: Context, term: Term) -> Split | None:
    """The splits that come last: on poles and signs, parities, hypotheses and small ranges."""
    return (
        on_first(context, _guards(context, term))
        or _on_parity(context, term)
        or on_first(context, _signs(context, term))
        or on_hypotheses(context)
        or _on_values(context, term)
    )


def binomial_tests(context: Context, term: Term) -> Iterator[Fact]:
    """What must be known before each binomial coefficient can be written by factorials."""
    for atom in closed_atoms(term, Head.BINOMIAL):
        x, k = atom.args
        if not by_gamma(context, atom):
            yield from (integer(x), nonnegative(x), integer(k), nonnegative(k))


def _guards(context: Context, term: Term) -> Iterator[Fact]:
    """The conditions of the rules that have not been applied."""
    for atom in closed_atoms(term, Head.RGAMMA):
        if not context.holds(nonzero(as_term(atom))):
            yield from (integer(atom.args[0]), positive(atom.args[0]))
    for atom in closed_atoms(term, Head.INV, Head.POW, Head.LOG):
        if atom.args[0].generators:
            yield from map(zero, factors(atom.args[0]))


def _on_parity(context: Context, term: Term) -> Split | None:
    for atom in closed_atoms(term, Head.POW):
        x, e = atom.args
        is_plain = e.generators and all(each.head is Head.INTEGER for each in e.generators)
        if x == -ONE and is_plain and e.denominator <= FEW_RESIDUES:
            return on_residues(context, as_term(e.generators[0]), 2, e.generators[0])
    return None


def _signs(context: Context, term: Term) -> Iterator[Fact]:
    for atom in closed_atoms(term, Head.POW, Head.LOG):
        if sort_of(atom.args[-1]) is not Head.INTEGER or atom.head is Head.LOG:
            yield from (positive(x) for x in factors(atom.args[0]) if sort_of(x) <= Head.REAL)
    for atom in closed_atoms(term, Head.HURWITZ):
        if sort_of(atom.args[0]) is Head.INTEGER:
            yield nonnegative(atom.args[0])
    for atom in closed_atoms(term, Head.SUM):
        yield nonnegative(atom.args[2] - atom.args[1])


def on_hypotheses(context: Context) -> Split | None:
    """A split that makes a hypothesis simpler."""
    for equation in context.equations:
        if split := on_first(context, map(zero, factors(equation))):
            return split
        whole = [atom for atom in equation.generators if atom.head is Head.INTEGER]
        slopes = sorted((abs(int(slope(equation, atom) or 0)), atom) for atom in whole)
        if len(slopes) == len(equation.generators) > 1 and 1 < slopes[0][0] <= _MOST_VALUES:
            least = int(slopes[0][0])
            other = next((atom for c, atom in slopes if c % least), None)
            if other is not None:
                return on_residues(context, as_term(other), least, other)
    for clause in context.clauses:
        if split := on_first(context, branch_tests(clause.term)):
            return split
    known = [*context.equations, *context.nonzeros, *context.inequalities]
    return on_floors(context, [atom for each in known for atom in closed_atoms(each, Head.FLOOR)])


def _on_values(context: Context, term: Term) -> Split | None:
    """Take the least value of an integer that has only a few."""
    for atom in variables(term):
        n = as_term(atom)
        if atom.head is Head.INTEGER and n in context.inequalities:
            above = context.inequalities[n].term
            if context.holds(nonnegative(_MOST_VALUES - above)) and (
                split := on_first(context, [nonnegative(above - 1)])
            ):
                return split
    return None

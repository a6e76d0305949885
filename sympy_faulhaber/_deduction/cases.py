"""Where to split a proof into cases. A split loses nothing, so none is ever taken back."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

from .._kernel import axioms
from .._kernel.facts import Fact, Relation, integer, nonnegative, nonzero, positive, zero
from .._kernel.polynomials import ONE, Atom, Head, Term, as_term
from .._kernel.rules import Theorem, assume, axiom, cases, convert, residues, substitute
from .._kernel.terms import inv, sort_of, variable
from .branches import IFS, condition
from .context import Context
from .equations import backwards, chain
from .factors import closed_atoms, constant, factors, monic, primitive, slope, variables
from .floors import NEAR
from .goals import Outline
from .hypotheses import solvable
from .inverses import cleared

# Up to this modulus each residue is a case. Past it the remainder is a variable, if it can be.
_FEW_RESIDUES = 12
_MOST_RESIDUES = 2_000
_MOST_VALUES = 100


class Case(NamedTuple):
    """How a case is announced, and how to make its context."""

    label: Outline
    enter: Callable[[], Context]


class Split(NamedTuple):
    """The cases, and the rule that joins their theorems."""

    cases: Sequence[Case]
    join: Callable[[Sequence[Theorem]], Theorem]


def on_test(context: Context, test: Fact) -> Split:
    """Two cases. That of an equation comes last, as a false goal fails soonest in the other."""
    test = test.negation if test.relation is Relation.ZERO else test
    both = [
        Case(Outline("if {},", (fact,)), partial(context.assuming, fact))
        for fact in (test, test.negation)
    ]
    return Split(both, lambda theorems: cases(test, *theorems))


def on_first(context: Context, tests: Iterable[Fact]) -> Split | None:
    """The split on the first test that is still open."""
    return next((on_test(context, test) for test in tests if not context.decides(test)), None)


def on_residues(context: Context, term: Term, modulus: int, unknown: Atom) -> Split:
    """One case for each residue of a term, in which one of its variables is solved for."""
    v = variable(Head.INTEGER)
    classes = [
        Case(
            Outline("if {} = {},", (term, modulus * v + r)),
            partial(context.solving, unknown, assume(zero(term - modulus * v - r))),
        )
        for r in range(modulus)
    ]
    return Split(classes, partial(residues, term, v))


def branch_tests(term: Term) -> Iterator[Fact]:
    """The tests of the `if`s that stand under no sum, outer ones first."""
    for atom in sorted(term.generators):
        if atom.head in IFS:
            yield from branch_tests(atom.args[0])
            yield condition(atom)
    for atom in sorted(term.generators):
        if atom.head not in IFS:
            for arg in atom.args[1:] if atom.head in (Head.SUM, Head.SOME) else atom.args:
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
                    value = as_term(unknown) - monic(rewrite.term, unknown)
                    label = Outline("with {} = {},", (as_term(unknown), value))
                    case = Case(label, partial(context.solving, unknown, rewrite))
                    return Split([case], partial(residues, as_term(atom), v))
    return None


def on_floors(context: Context, atoms: Sequence[Atom]) -> Split | None:
    """A split after which one of these floors has a value."""
    for atom in sorted(
        atoms, key=lambda x: (len(closed_atoms(x.args[0], Head.FLOOR)), x.args[0].denominator)
    ):
        x = atom.args[0]
        is_near = context.holds(nonnegative(x + NEAR)) and context.holds(positive(NEAR - x))
        if is_near and (
            split := on_first(context, (nonnegative(x - n) for n in range(-NEAR, NEAR)))
        ):
            return split
        if split := _on_remainder(context, atom):
            return split
    return None


def _on_remainder(context: Context, atom: Atom) -> Split | None:
    x = atom.args[0]
    moving = x - constant(x)
    whole, modulus = moving * moving.denominator, moving.denominator
    unknown = solvable(whole) if sort_of(whole) is Head.INTEGER else None
    if unknown is not None and modulus <= _FEW_RESIDUES:
        return on_residues(context, primitive(whole)[1], modulus, unknown)
    if split := _by_division(context, atom):
        return split
    for each in whole.generators:
        if (
            each.head is Head.INTEGER
            and sort_of(whole) is Head.INTEGER
            and modulus <= _MOST_RESIDUES
        ):
            return on_residues(context, as_term(each), _period(moving, each), each)
    return None


def _period(x: Term, atom: Atom) -> int:
    """The common denominator of the monomials that hold a variable."""
    having = {monomial: c for monomial, c in x.numerators.items() if atom in dict(monomial)}
    return Term(having, x.denominator).denominator


def _by_division(context: Context, atom: Atom) -> Split | None:
    """Write the numerator of floor(a/m) as m q + r, with variables q and 0 <= r < m."""
    (x,) = atom.args
    scale, numerator, _ = cleared(context, x)
    divisor = context.normal(inv(scale)) * numerator.denominator
    numerator *= numerator.denominator
    if sort_of(divisor) is Head.COMPLEX or sort_of(numerator) is Head.COMPLEX:
        return None
    if not context.holds(positive(divisor)):
        if not context.holds(positive(-divisor)):
            return on_first(context, [nonnegative(divisor)])
        divisor, numerator = -divisor, -numerator
    q, r = variable(Head.INTEGER), variable(max(sort_of(numerator), sort_of(divisor)))
    remainder = numerator - divisor * q
    unknown = solvable(remainder - r, set(variables(numerator)) - set(variables(divisor)))
    is_reduced = context.holds(nonnegative(numerator)) and context.holds(
        positive(divisor - numerator)
    )
    if unknown is None or is_reduced:
        return None
    is_q, is_r = assume(zero(as_term(atom) - q)), assume(zero(remainder - r))
    below = convert(axiom(axioms.floor_below, x), is_q)
    above = convert(axiom(axioms.floor_above, x), backwards(is_q))
    label = Outline("with {} = {} and 0 <= {} < {},", (numerator, divisor * q + r, r, divisor))
    case = Case(label, partial(context.solving, unknown, is_r, below, above))
    return Split(
        [case], lambda proofs: residues(as_term(atom), q, [residues(remainder, r, proofs)])
    )


def on_anything(context: Context, term: Term) -> Split | None:
    """The splits that come last: on poles and signs, parities, hypotheses and small ranges."""
    return (
        on_first(context, _guards(context, term))
        or _on_parity(context, term)
        or on_first(context, _signs(context, term))
        or on_hypotheses(context)
        or _on_values(context, term)
    )


def _guards(context: Context, term: Term) -> Iterator[Fact]:
    """The conditions of the rules that have not been applied."""
    for atom in closed_atoms(term, Head.BINOMIAL):
        x, k = atom.args
        yield from (integer(x), nonnegative(x), integer(k), nonnegative(k))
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
        if x == -ONE and is_plain and e.denominator <= _FEW_RESIDUES:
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

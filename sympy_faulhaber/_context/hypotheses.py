"""Add theorems to a context, with what plainly follows from them."""

from collections import deque
from collections.abc import Iterable
from fractions import Fraction
from math import prod

from .._algebra.equations import (
    backwards,
    chain,
    clash,
    nonzero_factor,
    product_is_nonzero,
    refuted,
    times,
)
from .._algebra.factors import (
    closed_atoms,
    factorisation,
    factors,
    is_affine,
    monic,
    primitive,
    quotient,
    slope,
)
from .._algebra.fourier_motzkin import insert, rounded
from .._algebra.ifs import outcome, ruled_out
from .._kernel import axioms
from .._kernel.budget import spend
from .._kernel.facts import Fact, Relation, nonnegative, nonzero, positive, real
from .._kernel.polynomials import IFS, ONE, SORTS, ZERO, Atom, Head, Term, as_term
from .._kernel.rules import Theorem, add_inequalities, assume, axiom, convert, cut, substitute
from .._kernel.terms import as_atom, instance, sort_of, variable
from .._theories.context import Absurd, Context
from .._theories.floors import as_floor
from .._theories.inverses import as_product, nonzero_power, solved
from .._theories.levels import implication, level

_MOST_STEPS = 400


def learn(context: Context, theorems: Iterable[Theorem]) -> None:
    """Record the theorems, and revise the older ones in their light."""
    queue, revised = deque(theorems), set[Fact]()
    for _ in range(_MOST_STEPS):
        spend(30)
        if not queue:
            queue.extend(_outdated(context, revised) or _sharpened(context))
        if not queue:
            return
        queue.extend(_record(context, queue.popleft()))


def _record(context: Context, theorem: Theorem) -> list[Theorem]:
    """Store a theorem, or return simpler ones to take its place."""
    if (test := _plain_test(theorem)) is not None:
        return [test]
    if (rewrite := context.simplify(theorem.term)).term:
        theorem = convert(theorem, backwards(rewrite))
    if theorem.fact.truth is False:
        raise Absurd(theorem)
    if theorem.fact.truth:
        return []
    choices = [atom for atom in theorem.term.generators if atom.head in IFS]
    for choice in choices:
        if (test := _forced_test(theorem, choice)) is not None:
            rewrite = substitute(theorem.term, {choice: outcome(choice, test)})
            return [test, convert(theorem, backwards(rewrite))]
    if choices:
        context.clauses[theorem.fact] = theorem
    if theorem.fact.relation is Relation.ZERO:
        return [] if choices else _equation(context, theorem)
    if theorem.fact.relation is Relation.NONZERO:
        return _nonzero(context, theorem)
    return _inequality(context, theorem)


def _plain_test(theorem: Theorem) -> Theorem | None:
    """The comparison, if the theorem says no more than that it holds or that it fails."""
    choice = as_atom(theorem.term)
    if choice and choice.head in IFS and theorem.fact.relation is Relation.ZERO:
        is_plain = {*choice.args[1:]} == {ZERO, ONE} and is_affine(choice.args[0])
        return _forced_test(theorem, choice) if is_plain else None
    return None


def _forced_test(theorem: Theorem, choice: Atom) -> Theorem | None:
    """If one branch makes the theorem false: the test for the other."""
    found = ruled_out(theorem, choice)
    return found and refuted(*found)


def _inequality(context: Context, theorem: Theorem) -> list[Theorem]:
    if found := implication(context, theorem.fact.negation):
        premise, denial = found
        return [refuted(premise, add_inequalities([(1, theorem), (1, denial)]))]
    for atom in () if level(context, theorem.term) else theorem.term.generators:
        if atom.head is Head.INV and (product := _multiplied(context, theorem, atom.args[0])):
            return [product]
    row = _rounded(context, theorem)
    if opposite := context.holds(row.fact.negation):
        raise Absurd(add_inequalities([(1, row), (1, opposite)]))
    if row.fact.relation is Relation.NONNEGATIVE and context.holds(nonnegative(-row.term)):
        below, is_real = context.holds(nonnegative(-row.term)), context.holds(real(row.term))
        if below and is_real and not _is_recorded_equation(context, primitive(row.term)[1]):
            return [cut(axiom(axioms.antisymmetry, row.term), [row, below, is_real])]
    if insert(context.inequalities, row):
        context.clear_caches()
    return []


def _rounded(context: Context, theorem: Theorem) -> Theorem:
    """Round an inequality, also where the form of its integers does not show what they are."""
    wholes = {x: found for x in theorem.term.generators if (found := _as_multiple(context, x))}
    if not wholes:
        return rounded(theorem)
    row = rounded(convert(theorem, backwards(substitute(theorem.term, wholes))))
    floors = {
        x: each for each in wholes.values() for x in each.term.generators if x.head is Head.FLOOR
    }
    back = {x: times(1 / (slope(each.term, x) or Fraction(1)), each) for x, each in floors.items()}
    return rounded(convert(row, backwards(substitute(row.term, back))))


def _as_multiple(context: Context, atom: Atom) -> Theorem | None:
    """The rewrite from b^e to b floor(b^(e - 1)), or else from an integer to its floor."""
    if atom.head is Head.POW and sort_of(as_term(atom)) is not Head.INTEGER:
        b, e = atom.args
        lower = context.axiom(axioms.whole_power, b, e - 1)
        if lower and (parts := context.axiom(axioms.sum_of_exponents, b, 1, e - 1)):
            return chain(parts, times(b, lower))
    return as_floor(context, atom)


def _multiplied(context: Context, inequality: Theorem, x: Term) -> Theorem | None:
    """An inequality times x or -x, whichever is positive."""
    is_strict = inequality.fact.relation is Relation.POSITIVE
    for factor in (x, -x):
        sign, is_real = context.holds(positive(factor)), context.holds(real(factor))
        weak = sign and context.holds(nonnegative(factor))
        if sign and weak and is_real:
            row = axioms.positive_product if is_strict else axioms.nonnegative_product
            return cut(axiom(row, factor, inequality.term), [inequality, sign, weak, is_real])
    return None


def _is_recorded_equation(context: Context, term: Term) -> bool:
    return term in context.equations or -term in context.equations


def _nonzero(context: Context, theorem: Theorem) -> list[Theorem]:
    theorem = convert(theorem, backwards(as_product(context, theorem.term)[1]))
    for factor in factors(theorem.term):
        cofactor = quotient(theorem.term, factor)
        context.nonzeros[factor] = nonzero_factor(factor, cofactor, theorem)
    context.clear_caches()
    affected = [x for x in context.equations if set(factors(x)) & set(factors(theorem.term))]
    return [context.equations.pop(x) for x in affected]


def _equation(context: Context, theorem: Theorem) -> list[Theorem]:
    theorem = chain(theorem, backwards(as_product(context, theorem.term)[1]))
    content, parts = factorisation(theorem.term)
    if not content:
        return []
    theorem = times(1 / content, theorem)
    term, atom = theorem.term, as_atom(theorem.term)
    if atom and atom.head is Head.SOME:
        context.universals[atom] = theorem
        return context.instances(atom, _roots(context, atom))
    if (unknown := solvable(term)) is not None:
        return context.define(unknown, theorem)
    if is_nonzero := context.holds(nonzero(term)):
        raise Absurd(clash(is_nonzero, theorem))
    doubtful = [factor for factor, _ in parts if not context.holds(nonzero(factor))]
    rest = prod(doubtful, start=ONE)
    if rest != term:
        # If the other factors were nonzero too, so would be the whole.
        denial = assume(nonzero(rest))
        known = {
            x: context.holds(nonzero(x)) or nonzero_factor(x, quotient(rest, x), denial)
            for x, _ in parts
        }
        product = product_is_nonzero(known[x] for x, e in parts for _ in range(e))
        return [refuted(denial.fact, clash(product, theorem))]
    if atom and atom.head in (Head.POW, Head.INV):
        base = nonzero(atom.args[0])
        return [refuted(base, clash(nonzero_power(atom, assume(base)), theorem))]
    return _unsolved(context, theorem)


def _unsolved(context: Context, theorem: Theorem) -> list[Theorem]:
    term = theorem.term
    for atom in term.generators:
        if atom.head is Head.COMPLEX and (rewrite := solved(context, theorem, atom)):
            return context.define(atom, rewrite)
        is_root = atom.args and any(x.head is Head.POW for x in atom.args[0].generators)
        if (
            atom.head is Head.FLOOR
            and is_root
            and monic(term, atom) == as_term(atom) - atom.args[0]
        ):
            return context.define(atom, theorem)
    context.equations[term] = theorem
    for side in (theorem, backwards(theorem)):
        insert(context.inequalities, rounded(add_inequalities([(1, side)])))
    context.clear_caches()
    return []


def solvable(term: Term, among: Iterable[Atom] | None = None) -> Atom | None:
    """A variable for which the equation term = 0 gives a value of its sort."""
    for atom in sorted(term.generators if among is None else among, reverse=True):
        c = slope(term, atom) if atom.head in SORTS else None
        if c and sort_of(term * (1 / c)) <= atom.head:
            return atom
    return None


def _outdated(context: Context, revised: set[Fact]) -> list[Theorem]:
    """Take out the theorems whose terms are no longer in normal form.

    A bound on a root may seem to give one on its argument, by conditions that rest on itself. So
    it is revised once.
    """
    stale = [
        (table, key)
        for table in context.tables
        for key, theorem in table.items()
        if context.simplify(theorem.term).term
        or (
            table is context.inequalities
            and theorem.fact not in revised
            and implication(context, theorem.fact.negation)
        )
    ]
    theorems = [table.pop(key) for table, key in stale]
    revised.update(x.fact for x in theorems)
    if theorems:
        context.clear_caches()
    return theorems


def _sharpened(context: Context) -> list[Theorem]:
    """A power may have become whole; and a real x with x >= 0 and x != 0 is positive."""
    for row in context.inequalities.values():
        if any(x.head is Head.POW for x in row.term.generators):
            sharper = _rounded(context, row)
            if not context.holds(sharper.fact):
                return [sharper]
    for term, theorem in context.nonzeros.items():
        is_bounded = any(not term.atoms.isdisjoint(row.atoms) for row in context.inequalities)
        if sort_of(term) is Head.COMPLEX or not is_bounded:
            continue
        for sign in (1, -1):
            x = term * sign
            weak = context.holds(nonnegative(x))
            if weak and not context.holds(positive(x)):
                vanishes = cut(axiom(axioms.antisymmetry, x), [weak])
                return [refuted(nonnegative(-x), clash(theorem, times(sign, vanishes)))]
    return []


def _roots(context: Context, universal: Atom) -> list[Term]:
    """The integers at which a test in the body changes its outcome."""
    k = variable(Head.INTEGER)
    body, found = context.normal(instance(universal.args[0], k)), []
    for choice in closed_atoms(body, *IFS):
        for factor in factors(choice.args[0]):
            if c := slope(factor, k.generators[0]):
                found.append(k - factor * (1 / c))
    return [root for root in dict.fromkeys(found) if sort_of(root) is Head.INTEGER]


def at_the_ends(context: Context) -> list[Theorem]:
    """What each universal says at the ends of its range, in either direction."""
    return [
        theorem
        for each in context.universals
        for first, last in [each.args[1:]]
        for theorem in context.instances(each, [first, last, first - 1, last + 1])
    ]

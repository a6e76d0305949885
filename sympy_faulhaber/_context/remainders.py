"""Splits after which a floor has a value: on residues, on a remainder, or on a neighbour."""

from collections.abc import Iterator, Sequence
from functools import partial

from .._algebra.equations import backwards, times
from .._algebra.factors import closed_atoms, constant, primitive, variables
from .._kernel import axioms
from .._kernel.facts import Fact, nonnegative, positive, zero
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._kernel.rules import add_inequalities, assume, axiom, convert, residues
from .._kernel.terms import inv, sort_of, variable
from .._theories.context import Context
from .._theories.floors import FEW_RESIDUES, NEAR, centres
from .._theories.inverses import cleared
from .._theories.levels import level
from .hypotheses import solvable
from .splits import Split, on_first, on_residues

_MOST_RESIDUES = 2_000


def on_floors(context: Context, atoms: Sequence[Atom]) -> Split | None:
    """A split after which one of these floors has a value. Inner ones come first."""
    order = {x: (len(closed_atoms(x.args[0], Head.FLOOR)), x.args[0].denominator) for x in atoms}
    ranked = sorted(atoms, key=order.__getitem__)
    for atom in ranked:
        x = atom.args[0]
        siblings = [y for y in ranked if y != atom and (y.args[0] - x).number is not None]
        for centre in centres(context, atom, siblings):
            tests = [nonnegative(x - centre - j) for j in _NEAREST_FIRST]
            if split := on_first(context, _with_signs(context, tests)):
                return split
        if order[atom][1] <= FEW_RESIDUES and (split := _on_remainder(context, atom)):
            return split
    splits = (_on_remainder(context, atom) for atom in ranked)
    return next(filter(None, splits), None)


_NEAREST_FIRST = sorted(range(-NEAR, NEAR + 1), key=abs)


def _with_signs(context: Context, tests: Sequence[Fact]) -> Iterator[Fact]:
    """A level is of use only once it is known to be nonnegative."""
    if level(context, tests[0].term) is None:
        yield from tests
        return
    levels = [level(context, test.term) for test in tests[:3]]
    yield from (nonnegative(each.y) for each in levels if each and each.y.generators)
    yield from tests[:3]


def _by_level(context: Context, atom: Atom) -> Split | None:
    """Give the floor of a root or a logarithm a name, unless one has a name already."""
    found = level(context, atom.args[0])
    if found is None or context.levels:
        return None
    v = variable(Head.INTEGER)
    name = assume(zero(found.sign * as_term(atom) - v))
    is_v = times(found.sign, name)
    bounds = [
        convert(axiom(axioms.floor_above, *atom.args), backwards(is_v)),
        convert(axiom(axioms.floor_below, *atom.args), is_v),
    ]
    start = context.holds(nonnegative(atom.args[0] * found.sign + found.y))
    least = start and add_inequalities([(1, start), (1, bounds[found.sign < 0])])

    def enter() -> Context:
        inside = context.solving(atom, is_v, *filter(None, [least]), *bounds)
        inside.levels.append(v)
        inside.clear_caches()
        return inside

    return Split([enter], partial(residues, found.sign * as_term(atom), v))


def _on_remainder(context: Context, atom: Atom) -> Split | None:
    x = atom.args[0]
    if level(context, x):
        return _by_level(context, atom)
    moving = x - constant(x)
    whole, modulus = moving * moving.denominator, moving.denominator
    unknown = solvable(whole) if sort_of(whole) is Head.INTEGER else None
    if unknown is not None and modulus <= FEW_RESIDUES:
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
    case = partial(context.solving, unknown, is_r, below, above)
    return Split(
        [case], lambda proofs: residues(as_term(atom), q, [residues(remainder, r, proofs)])
    )

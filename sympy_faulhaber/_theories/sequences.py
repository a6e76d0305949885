"""Sequences that equations define: their first values, their laws, and how to unfold them."""

from collections.abc import Iterator
from fractions import Fraction

from .._algebra.factors import closed_atoms, constant, primitive
from .._algebra.ifs import condition
from .._kernel.budget import per_call
from .._kernel.facts import Fact
from .._kernel.polynomials import IFS, Atom, Head, Term
from .._kernel.recursion import DEFINED, Definition
from .._kernel.rules import Theorem, unfolding
from .._kernel.terms import apply, as_atom, as_integer
from .context import Context, Law
from .theory import Rewrites, Theory

FARTHEST_VALUE = 200
_STRIDE = 10


def sequences_in(term: Term) -> list[Atom]:
    """The values of sequences that hold no index of a sum."""
    return [x for x in closed_atoms(term, Head.DEFINED) if x.name in DEFINED]


def definitions_in(term: Term) -> list[Definition]:
    """Those of its sequences, under sums too."""
    names = dict.fromkeys(x.name for x in term.atoms if x.head is Head.DEFINED)
    return [DEFINED[x] for x in names if x in DEFINED]


def own_calls(definition: Definition, term: Term) -> list[Atom]:
    """The values of its own system in a term."""
    return [x for x in term.atoms if x.head is Head.DEFINED and x.name in definition.system]


@per_call
def order(definition: Definition) -> int | None:
    """How many places its equations look back, if that is fixed. A sum counts as one."""
    calls = [x for x in own_calls(definition, definition.body) if not x.reach]
    lags = [as_integer(definition.variables[0] - x.args[0]) for x in calls]
    return None if None in lags else max([1, *filter(None, lags)])


def unfolded(context: Context, atom: Atom) -> Theorem | None:
    """The rewrite by its definition, or by a law that spares the cases of that."""
    found = next(filter(None, (law(context, atom) for law in _laws(context, atom, "step"))), None)
    return found or _by_definition(context, atom)


def _by_definition(context: Context, atom: Atom) -> Theorem | None:
    return context.discharged(unfolding(DEFINED[atom.name], atom.args))


def unfoldings(context: Context, term: Term) -> Rewrites:
    """Unfold one value that is too high."""
    found = ({x: rewrite} for x in too_high(term) if (rewrite := unfolded(context, x)))
    return next(found, {})


def too_high(term: Term) -> list[Atom]:
    """The values that need none below another in the term, the highest first."""
    atoms, found = [x for x in sequences_in(term) if x.args[0].generators], []
    for atom in sorted(atoms, key=_height, reverse=True):
        definition = DEFINED[atom.name]
        others, lag = [x for x in atoms if x.name in definition.system], order(definition)
        if lag is None:
            is_high = any(_height(x)[0] < _height(atom)[0] for x in others)
        else:
            is_high = any((as_integer(atom.args[0] - x.args[0]) or 0) >= lag for x in others)
        found += [atom] * is_high
    return found


def _height(atom: Atom) -> tuple[Fraction, Fraction]:
    index = atom.args[0]
    return primitive(index - constant(index))[0], constant(index)


def _step(context: Context, atom: Atom) -> Theorem | None:
    """By a law; or by its definition, at a number or where that needs no other value."""
    if (definition := DEFINED.get(atom.name)) is None:
        return None
    laws = _laws(context, atom, "value")
    index, *others = atom.args
    place = as_integer(index)
    is_near = (place or 0) - definition.member.start < FARTHEST_VALUE or not order(definition)
    if place is not None and is_near and (place < 3 or not _branches_out(definition, others)):
        if place > definition.member.start + _STRIDE and order(definition):  # no deep recursion
            context.simplify(apply(Head.DEFINED, place - _STRIDE, *others, name=atom.name))
        return _by_definition(context, atom)
    if found := next(filter(None, (law(context, atom) for law in laws)), None):
        return found
    is_given = _needs_no_other(context, definition, atom, definition.body)
    return _by_definition(context, atom) if is_given else None


def _branches_out(definition: Definition, others: list[Term]) -> bool:
    """Whether a further argument is no number and changes from row to row."""
    calls = own_calls(definition, definition.body)
    pairs = enumerate(zip(others, definition.variables[1:]), 1)
    return any(x.generators and y.args[i] != v for i, (x, v) in pairs for y in calls)


def _needs_no_other(context: Context, definition: Definition, call: Atom, part: Term) -> bool:
    """Whether this value is known to come from a branch of the body that has no call."""
    atom = as_atom(part)
    if atom and atom.head is Head.REAL_PART:
        return _needs_no_other(context, definition, call, atom.args[0])
    if not (atom and atom.head in IFS):
        return not own_calls(definition, part)
    test = Fact(condition(atom).relation, definition.at(atom.args[0], call.args))
    for fact, branch in zip((test, test.negation), atom.args[1:]):
        is_hopeless = own_calls(definition, branch) and not closed_atoms(branch, *IFS)
        if not is_hopeless and context.holds(fact):
            return _needs_no_other(context, definition, call, branch)
    return False


def _bounds(context: Context, atom: Atom) -> Iterator[Theorem | None]:
    return (law(context, atom) for law in _laws(context, atom, "bound"))


def _laws(context: Context, atom: Atom, kind: str) -> list[Law]:
    return [x for key in (kind, f"earlier {kind}") for x in context.laws.get((atom.name, key), ())]


FUNCTIONS = {Head.DEFINED: Theory(step=_step, bounds=_bounds)}

"""From the tree of a claim to what must be proved, and the one test of whether it has been."""

from collections.abc import Callable, Mapping, Sequence
from operator import sub
from typing import NamedTuple

from .budget import spend
from .definitions import DEFINITIONS
from .facts import Fact, Relation, real, zero
from .polynomials import IFS, ONE, ZERO, Atom, Head, Operand, Term, as_term
from .recursion import Definition
from .rules import Theorem
from .terms import (
    apply,
    as_atom,
    as_integer,
    bind,
    floor,
    if_nonnegative,
    if_zero,
    replace,
    sort_of,
    variable,
)


class Tree(NamedTuple):
    """A formula as it was written. Its leaves are numerals and variables.

    The head is a definition or its name, or is the number of a function of which nothing is known,
    or is one of Sum(index, body, first, last), Product alike, Series(index, body, first),
    Piecewise(value, condition, ...), And, Or and Not.
    """

    head: str | int | Callable[..., tuple[Term, ...]]
    args: tuple["Tree | Term", ...] = ()


class Statement(NamedTuple):
    """That two sides stand in a relation wherever the conditions and the gaps are all 0.

    A gap that speaks of an infinite sum's value, as its convergence does, is never assumed.
    """

    lhs: Term
    rhs: Term
    conditions: tuple[Term, ...]
    gaps: tuple[Term, ...]
    relation: str = "="
    definitions: tuple[Definition, ...] = ()

    @property
    def sides(self) -> tuple[Term, Term]:
        """The greater first."""
        return (self.rhs, self.lhs) if self.relation in ("<", "<=") else (self.lhs, self.rhs)

    @property
    def fact(self) -> Fact:
        return Fact(Relation(self.relation.replace("<", ">")), sub(*self.sides))

    @property
    def is_ordered(self) -> bool:
        return self.relation not in ("=", "!=")

    @property
    def demands(self) -> list[Fact]:
        """All that must be proved. An inequality is between reals, and a definition defines."""
        ordered = self.sides if self.is_ordered else ()
        flaws = [flaw for x in self.definitions for flaw, _ in x.flaws]
        return [self.fact, *map(zero, self.duties), *map(real, ordered), *map(zero, flaws)]

    @property
    def duties(self) -> list[Term]:
        """The gaps that must be proved to be 0."""
        return [gap for gap in self.gaps if any(x.head is Head.SERIES for x in gap.atoms)]

    @property
    def hypotheses(self) -> list[Fact]:
        duties = self.duties
        assumed = [gap for gap in self.gaps if gap not in duties]
        return [zero(term) for term in (*self.conditions, *assumed)]

    def is_proved_by(self, *theorems: Theorem) -> bool:
        """The only ground for saying "proved"."""
        given = set(self.hypotheses)
        if any(type(x) is not Theorem for x in theorems):
            return False
        return [x.fact for x in theorems if x.hypotheses <= given] == self.demands


def statement(lhs: Tree | Term, rhs: Tree | Term, conditions: Sequence[Tree | Term]) -> Statement:
    """That two sides are equal wherever the conditions hold and everything has a value."""
    gaps: list[Term] = []
    failures = [_choose(_value(condition, {}, gaps), 0, 1) for condition in conditions]
    left, right = _value(lhs, {}, gaps), _value(rhs, {}, gaps)
    return Statement(left, right, tuple(failures), tuple(dict.fromkeys(gaps)))


def _value(tree: Tree | Term, indices: Mapping[Atom, Term], gaps: list[Term]) -> Term:
    """The term for a tree. Its gaps are added to the list."""
    if isinstance(tree, Term):
        return replace(tree, indices) if indices else tree
    spend(10)
    if tree.head in ("Sum", "Product"):
        return _binder(Head.SUM if tree.head == "Sum" else Head.PRODUCT, tree.args, indices, gaps)
    if tree.head == "Series":
        return _series(tree.args, indices, gaps)
    if tree.head == "Piecewise":
        return _piecewise(tree.args, indices, gaps)
    if tree.head == "Not":
        return _choose(_value(tree.args[0], indices, gaps), 0, 1)
    if tree.head in ("And", "Or"):
        return _connective(tree.head == "And", tree.args, indices, gaps)
    if tree.head == "Pow" and (found := _reciprocal(*tree.args)):
        return _value(found, indices, gaps)
    args = [_value(arg, indices, gaps) for arg in tree.args]
    if isinstance(tree.head, int):
        return apply(Head.UNKNOWN, *args, name=tree.head)
    value, *own = (DEFINITIONS[tree.head] if isinstance(tree.head, str) else tree.head)(*args)
    gaps += filter(None, own)
    return value


def _reciprocal(base: Tree | Term, exponent: Tree | Term) -> Tree | None:
    """A negative power of a product, by its factors. That of Gamma is 0 at a pole, as in SymPy."""
    if not (
        isinstance(base, Tree) and isinstance(exponent, Term) and (as_integer(exponent) or 0) < 0
    ):
        return None
    if base.head == "Mul":
        return Tree("Mul", tuple(Tree("Pow", (factor, exponent)) for factor in base.args))
    if (
        base.head == "Pow"
        and isinstance(base.args[1], Term)
        and (as_integer(base.args[1]) or 0) > 0
    ):
        return Tree("Pow", (base.args[0], base.args[1] * exponent))
    if base.head in ("gamma", "factorial"):
        return Tree("Pow", (Tree(f"1/{base.head}", base.args), -exponent))
    return None


def _choose(truth: Term, then: Operand, otherwise: Operand) -> Term:
    """One of two terms, by a condition's value. A single comparison becomes the test itself."""
    atom = as_atom(truth)
    if atom and atom.head in IFS:
        test, *outcomes = atom.args
        if set(outcomes) == {ZERO, ONE}:
            return apply(atom.head, test, *[then if x else otherwise for x in outcomes])
    return if_zero(truth, otherwise, then)


def _connective(
    is_and: bool, args: Sequence[Tree | Term], indices: Mapping[Atom, Term], gaps: list[Term]
) -> Term:
    """And or Or. If one operand has a value that settles it, the others need have none."""
    result, settled, doubts = as_term(int(is_and)), ZERO, []
    for arg in args:
        own: list[Term] = []
        truth = _value(arg, indices, own)
        result = _choose(truth, result, 0) if is_and else _choose(truth, 1, result)
        settles = _choose(truth, settled, 1) if is_and else _choose(truth, 1, settled)
        for gap in own:
            settles = if_zero(gap, settles, settled)
        settled = settles
        doubts += own
    gaps += filter(None, [if_zero(settled, gap, 0) for gap in doubts])
    return result


def _piecewise(args: Sequence[Tree | Term], indices: Mapping[Atom, Term], gaps: list[Term]) -> Term:
    if not args:
        gaps.append(ONE)
        return ZERO
    truth = _value(args[1], indices, gaps)
    here: list[Term] = []
    later: list[Term] = []
    value = _choose(truth, _value(args[0], indices, here), _piecewise(args[2:], indices, later))
    guarded = [*[_choose(truth, x, 0) for x in here], *[_choose(truth, 0, x) for x in later]]
    gaps += filter(None, guarded)
    return value


def _binder(
    head: Head, args: Sequence[Tree | Term], indices: Mapping[Atom, Term], gaps: list[Term]
) -> Term:
    """The limits must differ by an integer. If they are none, the index counts the steps."""
    index, body, *ends = args
    first, last = (_value(end, indices, gaps) for end in ends)
    offset = ZERO if sort_of(first) is Head.INTEGER else first
    first, last, k = first - offset, last - offset, variable(Head.INTEGER)
    inner: list[Term] = []
    (name,) = as_term(index).generators if isinstance(index, Term) else ()
    summand = _value(body, {**indices, name: k + offset}, inner)
    everywhere = [bind(Head.SOME, k, gap, first, last) for gap in inner]
    gaps += filter(None, [last - floor(last), *everywhere])
    whole = bind(head, k, summand, first, last)
    if head is Head.PRODUCT:  # over a reversed range it divides by its factors
        gaps += filter(None, [if_nonnegative(last - first + 1, 0, if_zero(whole, 1, 0))])
    return whole


def _series(args: Sequence[Tree | Term], indices: Mapping[Atom, Term], gaps: list[Term]) -> Term:
    """It has a value if all its partial sums have one, and tend to it."""
    index, body, start = args
    first, k = _value(start, indices, gaps), variable(Head.INTEGER)
    offset = ZERO if sort_of(first) is Head.INTEGER else first
    inner: list[Term] = []
    (name,) = as_term(index).generators if isinstance(index, Term) else ()
    summand = _value(body, {**indices, name: k + offset}, inner)
    whole = bind(Head.SERIES, k, summand, first - offset)
    poles = [bind(Head.SOME, k, gap, first - offset, k) for gap in inner]
    rest = bind(Head.SUM, k, summand, first - offset, k) - whole
    gaps += filter(None, [bind(Head.PERSISTS, k, x) for x in (*poles, rest)])
    return whole

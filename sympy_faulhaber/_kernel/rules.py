"""The rules of inference. Only the functions of this module can make a `Theorem`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache, wraps
from itertools import accumulate
from math import lcm
from types import FunctionType
from typing import Any, ParamSpec

from . import limits  # noqa: F401 (its rows enter the table)
from .arguments import Rejected, check_of
from .axioms import AXIOMS, Axiom
from .budget import per_call, spend
from .facts import Fact, Relation, integer, nonnegative, positive, tends_to_zero, zero
from .polynomials import BINDERS, SORTS, Atom, Head, Monomial, Operand, Sealed, Term, as_term, total
from .recursion import Definition, Descent, of_their_sorts
from .terms import INDEX, apply, as_atom, coefficients, hurwitz, instance, replace, sort_of

P = ParamSpec("P")
Sequent = tuple[Fact, frozenset[Fact]]


class Theorem(Sealed):
    """For all values of the variables at which the hypotheses hold, the fact holds.

    It was made by calling the ``rule`` with the ``arguments``, among which are its premises.
    """

    fact: Fact
    term: Term
    hypotheses: frozenset[Fact]
    rule: Callable[..., "Theorem"]
    arguments: tuple[Any, ...]

    def __init__(self) -> None:
        raise Rejected("only a rule can make a theorem")


def _rule(infer: Callable[P, Sequent]) -> Callable[P, Theorem]:
    """The one place where a theorem is made, from arguments that have been checked."""
    *kinds, _ = infer.__annotations__.values()
    checks = [*map(check_of, kinds)]

    @wraps(infer)
    def rule(*given: Any) -> Theorem:
        _require(len(given) == len(checks), "one argument for each parameter")
        spend(12)
        arguments = tuple([check(x) for check, x in zip(checks, given)])
        fact, hypotheses = infer(*arguments)  # type: ignore[call-arg]
        theorem = object.__new__(Theorem)
        vars(theorem).update(
            fact=fact, term=fact.term, hypotheses=hypotheses, rule=rule, arguments=arguments
        )
        return theorem

    return rule  # type: ignore[return-value]


def _sequent(fact: Fact, *hypotheses: frozenset[Fact]) -> Sequent:
    return fact, frozenset().union(*hypotheses)


def _require(condition: object, what: str) -> None:
    if not condition:
        raise Rejected(f"expected {what}")


def _vanishing(equation: Theorem) -> Term:
    _require(equation.fact.relation is Relation.ZERO, "an equation")
    return equation.term


def _fresh(v: Term, sort: Head, terms: Iterable[Term], facts: Iterable[Fact]) -> Atom:
    """The variable v, of that sort or a wider one, if it occurs in none of these."""
    atom = as_atom(v)
    if atom is None or atom.head not in SORTS or atom.head < sort:
        raise Rejected("expected a variable of a wide enough sort")
    others = [*terms, *[fact.term for fact in facts]]
    _require(all(atom not in term.atoms for term in others), "a fresh variable")
    return atom


@_rule
def assume(fact: Fact) -> Sequent:
    """A fact follows from itself, and a true one about a numeral from nothing."""
    return _sequent(fact, frozenset(() if fact.truth else [fact]))


@_rule
def labelled(theorem: Theorem, label: object) -> Sequent:
    """The same theorem, with a mark for those who read its derivation."""
    return theorem.fact, theorem.hypotheses


@per_call
def axiom(row: Axiom, *operands: Operand) -> Theorem:
    """An instance of a row of the table, with its conditions as hypotheses."""
    return _instance(row, operands)  # type: ignore[arg-type]


@_rule
def _instance(row: FunctionType, operands: tuple) -> Sequent:  # type: ignore[type-arg]
    _require(row in AXIOMS, "a row of the table")
    _require(len(operands) == len(AXIOMS[row]), "one argument for each parameter")
    conclusion, *conditions = row(*[check(x) for check, x in zip(AXIOMS[row], operands)])
    return conclusion, frozenset(fact for fact in conditions if not fact.truth)


@_rule
def cut(theorem: Theorem, lemmas: Sequence[Theorem]) -> Sequent:
    """Replace the hypotheses that are proved by the hypotheses of their proofs."""
    unproved = theorem.hypotheses - {lemma.fact for lemma in lemmas}
    return _sequent(theorem.fact, unproved, *[lemma.hypotheses for lemma in lemmas])


@_rule
def combine(parts: Sequence[tuple[Operand, Theorem]]) -> Sequent:
    """A sum of multiples of terms that are 0 is 0."""
    terms = [_vanishing(x) * factor for factor, x in parts]
    return _sequent(zero(total(terms)), *[equation.hypotheses for _, equation in parts])


@_rule
def convert(theorem: Theorem, equation: Theorem) -> Sequent:
    """A fact stays true when a term that is 0 is added."""
    fact = Fact(theorem.fact.relation, theorem.term + _vanishing(equation))
    return _sequent(fact, theorem.hypotheses, equation.hypotheses)


@_rule
def add_inequalities(parts: Sequence[tuple[Operand, Theorem]]) -> Sequent:
    """A sum of positive multiples of inequalities and equations; strict if one of them is."""
    relations = {theorem.fact.relation for _, theorem in parts}
    _require(Relation.NONZERO not in relations, "inequalities or equations")
    _require(all((as_term(c).number or 0) > 0 for c, _ in parts), "positive multipliers")
    term = total(theorem.term * factor for factor, theorem in parts)
    fact = positive(term) if Relation.POSITIVE in relations else nonnegative(term)
    return _sequent(fact, *[theorem.hypotheses for _, theorem in parts])


@_rule
def substitute(term: Term, equations: Mapping[Atom, Theorem]) -> Sequent:
    """A term keeps its value when each of these atoms is lessened by a term that is 0."""
    values = {atom: as_term(atom) - _vanishing(each) for atom, each in equations.items()}
    hypotheses = [equation.hypotheses for equation in equations.values()]
    return _sequent(zero(term - replace(term, values)), *hypotheses)


@_rule
def congruence(atom: Atom, equations: Mapping[int, Theorem]) -> Sequent:
    """So does a function, when the arguments in these positions are."""
    _require(atom.head not in BINDERS or 0 not in equations, "no change to a body")
    args = [x - _vanishing(equations[i]) if i in equations else x for i, x in enumerate(atom.args)]
    fact = zero(as_term(atom) - apply(atom.head, *args, name=atom.name))
    return _sequent(fact, *[equation.hypotheses for equation in equations.values()])


@_rule
def contradiction(absurd: Theorem, fact: Fact) -> Sequent:
    """Anything follows from a false fact about a numeral."""
    _require(absurd.fact.truth is False, "a false fact about a numeral")
    return _sequent(fact, absurd.hypotheses)


@_rule
def cases(test: Fact, where_true: Theorem, where_false: Theorem) -> Sequent:
    """What follows from a fact and from its negation follows without either."""
    _require(where_true.fact == where_false.fact, "one conclusion")
    rest = where_true.hypotheses - {test}, where_false.hypotheses - {test.negation}
    return _sequent(where_true.fact, *rest)


@_rule
def residues(term: Term, v: Term, classes: Sequence[Theorem]) -> Sequent:
    """With m cases, an integer term is m v + r for some integer v and some r from 0 to m - 1.

    With one case the term may be of any sort, and v is just a name for it.
    """
    m, sort = len(classes), sort_of(term)
    _require(len({each.fact for each in classes}) == 1, "one conclusion")
    _require(m == 1 or sort is Head.INTEGER, "an integer")
    rest = [each.hypotheses - {zero(term - m * v - r)} for r, each in enumerate(classes)]
    _fresh(v, sort, [term, classes[0].term], frozenset().union(*rest))
    return _sequent(classes[0].fact, *rest)


def between(k: Term, start: Term, end: Term) -> tuple[Fact, Fact]:
    """That start < k <= end."""
    return nonnegative(k - start - 1), nonnegative(end - k)


@_rule
def induction(
    claim: Fact, k: Term, start: Term, end: Term, base: Theorem, up: Theorem, down: Theorem
) -> Sequent:
    """A claim about an integer k that holds at the start holds at the end, in either direction.

    ``up`` takes it from k - 1 to k for start < k <= end, and ``down`` takes it from k to k - 1
    for end < k <= start.
    """

    def at(value: Term) -> Fact:
        return Fact(claim.relation, replace(claim.term, {k.generators[0]: value}))

    _require(sort_of(start) is sort_of(end) is Head.INTEGER, "integer ends")
    before = at(k - 1)
    _require((base.fact, up.fact, down.fact) == (at(start), claim, before), "a base and two steps")
    kept = (up.hypotheses - {before, *between(k, start, end)}) | (
        down.hypotheses - {claim, *between(k, end, start)}
    )
    _fresh(k, Head.INTEGER, [start, end], kept)
    return _sequent(at(end), base.hypotheses, kept)


@_rule
def earlier(claim: Descent, values: Mapping[Atom, Term]) -> Sequent:
    """By the hypothesis of a strong induction, its claim holds at these values of its variables."""
    _require(all(x.head in SORTS for x in values), "variables")
    fact, *premises = (Fact(x, replace(y, values)) for x, y in (claim.claim, *claim.premises))
    measure = replace(claim.measure, values)
    premises += [nonnegative(measure), nonnegative(claim.measure - measure - 1), claim.hypothesis]
    return fact, frozenset(x for x in (*premises, *of_their_sorts(values)) if not x.truth)


@_rule
def descent(claim: Descent, step: Theorem) -> Sequent:
    """A claim holds if it follows from that hypothesis: no counterexample would be the least."""
    _require(step.fact == claim.claim, "the claim")
    _require(step.hypotheses <= {claim.hypothesis, *claim.premises}, "no other hypothesis")
    return step.fact, frozenset(claim.premises)


@_rule
def unfolding(definition: Definition, args: Sequence[Term]) -> Sequent:
    """A defined function has the value that its definition gives."""
    _require(len(args) == len(definition.variables), "one argument for each variable")
    value = apply(Head.DEFINED, *args, name=definition.name)
    return zero(value - definition.at(definition.body, args)), frozenset(
        definition.conditions(args)
    )


@_rule
def eventually(k: Term, equation: Theorem) -> Sequent:
    """A term tends to 0 if it is 0 wherever some polynomials in an integer k are large."""
    index = _fresh(k, Head.INTEGER, [], [])
    kept = frozenset(x for x in equation.hypotheses if not _holds_in_the_end(x, index))
    _fresh(k, Head.INTEGER, [], kept)
    return _sequent(tends_to_zero(k, _vanishing(equation)), kept)


def _holds_in_the_end(fact: Fact, k: Atom) -> bool:
    *lower, lead = coefficients(fact.term, k) or [as_term(0)]
    return fact.relation is not Relation.ZERO and bool(lower) and (lead.number or 0) > 0


@_rule
def generic(x: Term, equation: Theorem) -> Sequent:
    """A polynomial in x is 0, if it is 0 wherever some lines in x are no integers (GKP 5.1)."""
    unknown = _fresh(x, Head.REAL, [], [])
    _require(is_always_polynomial(_vanishing(equation), unknown), "a polynomial")
    kept = frozenset(y for y in equation.hypotheses if not _holds_nearly_always(y, unknown))
    _fresh(x, Head.REAL, [], kept)
    return _sequent(equation.fact, kept)


def is_always_polynomial(term: Term, x: Atom) -> bool:
    """Whether it is one for all values of the other variables, whatever its degree."""
    return all(
        atom is x
        or x not in atom.atoms
        or (
            atom.head in (Head.BINOMIAL, Head.SUM)
            and all(x not in y.atoms and sort_of(y) is Head.INTEGER for y in atom.args[1:])
            and is_always_polynomial(atom.args[0], x)
        )
        for atom in term.generators
    )


def _holds_nearly_always(fact: Fact, x: Atom) -> bool:
    lines = [y.args[0] for y in fact.term.generators if y.head is Head.FLOOR]
    slopes = [(coefficients(y, x) or [])[1:] for y in lines if fact == integer(y).negation]
    return any(len(each) == 1 and each[0].number for each in slopes)


@_rule
def bernoulli_polynomial(coefficients: Sequence[int], denominator: int, x: Term) -> Sequent:
    """For a natural p, Z(p, x) is the polynomial with difference x^p and mean 0 on [0, 1].

    That defines B(p + 1, x)/(p + 1) (DLMF 24.4, 24.13). The constant term comes first.
    """
    spend(len(coefficients) ** 2 // 20 + len(coefficients) ** 3 // 2_000)
    _require(_is_bernoulli(tuple(coefficients), denominator), "a Bernoulli polynomial")
    powers: dict[Monomial, int] = {
        ((INDEX, j),) if j else (): c for j, c in enumerate(coefficients)
    }
    return _sequent(
        zero(hurwitz(len(coefficients) - 2, x) - instance(Term(powers, denominator), x))
    )


@lru_cache(maxsize=256)
def _is_bernoulli(coefficients: tuple[int, ...], denominator: int) -> bool:
    p = len(coefficients) - 2
    if p < 0 or denominator <= 0:
        return False
    remaining, differences = list(reversed(coefficients)), []
    for c in coefficients:  # Horner's scheme gives the coefficients at x + 1, one in each pass
        spend(0)  # the caller has paid
        remaining = list(accumulate(remaining))
        differences.append(remaining.pop() - c)
    scale = lcm(*range(1, p + 3))
    mean = sum(c * (scale // (j + 1)) for j, c in enumerate(coefficients))
    return differences == [*[0] * p, denominator, 0] and mean == 0

"""What a claim ranges over, in words."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress

from sympy import And, Basic, Expr, Or, Symbol, default_sort_key, sift
from sympy.core.relational import Relational

from .._algebra.factors import closed_atoms, primitive
from .._context.splits import ways_to_be_nonzero
from .._display.typeset import ends
from .._display.words import Words, listed, relation_sign, say
from .._kernel.facts import Fact, Relation, nonnegative, nonzero, zero
from .._kernel.polynomials import IFS, Atom, Head, Term, as_term
from .._kernel.terms import as_atom, instance, variable
from .._text import brief
from .._theories import sums
from .._theories.context import Absurd, Context
from .._translation.expressions import Expressions
from .._translation.symbols import assumptions
from .._translation.trees import Dictionary

_NARROWER = ("irrational", "rational", "imaginary")
_SORTS = {Head.INTEGER: "integer", Head.REAL: "real", Head.COMPLEX: "complex"}
_SHOWN_GAPS = 6


def ranges(symbols: Mapping[Atom, Expr], conditions: Sequence[Basic]) -> Words:
    """The kind of each symbol, with the bounds on it; and then the other conditions."""
    groups = defaultdict(list)
    bounds = [x for x in conditions if isinstance(x, Relational) and x.lhs in symbols.values()]
    for atom, x in sorted(symbols.items(), key=lambda pair: default_sort_key(pair[1])):
        own = [each for each in bounds if each.lhs == x]
        groups[_range(atom, x, own)].append(x)
    parts = [
        Words(f"{kind} ", listed(", ", (x or "..." for x in ends(names, 30))), sign and " ", sign)
        for (kind, sign), names in groups.items()
    ]
    others = listed(" and ", (_told(each) for each in conditions if each not in bounds))
    if not parts:
        return "given that " + others if others else Words("as it stands")
    return Words("for all ", listed(" and ", parts), others and " with ", others)


def of_functions(dictionary: Dictionary) -> Words:
    """The sorts that a user's functions were taken to have."""
    sorts = {x: dictionary.sort_of_function(x) for x in dictionary.functions}
    names = {x: x if isinstance(x, Basic) else Symbol(brief(x)) for x in sorts}
    return Words(
        *[
            say(", with {} values of {}", _SORTS[y], names[x])
            for x, y in sorts.items()
            if y is not Head.COMPLEX
        ]
    )


def _range(atom: Atom, x: Expr, bounds: Sequence[Relational]) -> tuple[str, str]:
    """The words before and after a symbol. They tell its sort and each hypothesis on it."""
    assumed = list(assumptions(x, atom.term))
    kinds, signs = sift(assumed, str.isalpha, binary=True)
    least = [
        each.rhs for each in bounds if each.rel_op in (">", ">=", "==") and each.rhs.is_Rational
    ]
    # What a bound of the user's or a kind implies goes without saying.
    if any(c > 0 for c in least) or {"prime", "composite"} & {*kinds}:
        signs = [sign for sign in signs if "<" in sign]
    elif 0 in least or "noninteger" in kinds:
        signs = [sign for sign in signs if sign != (">= 0" if 0 in least else "!= 0")]
    is_ordered = atom.head is Head.COMPLEX and any(each.rel_op[0] in "<>" for each in bounds)
    sort = "real" if is_ordered else _SORTS[atom.head]
    if atom.head is not Head.INTEGER:
        kinds.append(next((kind for kind in _NARROWER if x.assumptions0.get(kind)), sort))
    lower = [each for each in bounds if each.rel_op[0] == ">" and each.rhs.is_Rational]
    implied = sorted({*lower}, key=lambda each: (each.rhs, each.rel_op == ">"))[:-1]
    kept = [each for each in dict.fromkeys(bounds) if each not in implied]
    own = [Words(f"{relation_sign(each)} ", each.rhs) for each in kept]
    return " ".join(kinds or [sort]), listed(", ", signs + own)


def _told(claim: Basic) -> Words:
    if isinstance(claim, And | Or):
        return say(
            "({})", listed(" and " if isinstance(claim, And) else " or ", map(_told, claim.args))
        )
    return Words(claim)


def exceptions(context: Context, gaps: Sequence[Term], write: Expressions) -> str:
    """The points at which a side has no value, other than those that the context rules out."""
    found: list[str] = []
    for gap in gaps:
        if own := [words or "everywhere" for words in _where(context, gap, write)]:
            found += own
            with suppress(Absurd):
                context = context.assuming(zero(gap))
    shown = listed(
        "; ", (words or "..." for words in ends(list(dict.fromkeys(found)), _SHOWN_GAPS))
    )
    return say(", except where a side has no value ({})", shown) if found else ""


def _where(context: Context, gap: Term, write: Expressions) -> Iterator[str]:
    """The ways in which a term is not 0."""
    for facts, inside, rest in ways_to_be_nonzero(context, gap):
        plain = [x for x in facts if not closed_atoms(x.term, *IFS)]
        tests = [_fact(x, write) for x in _merged(plain or facts)]
        with suppress(Absurd):
            yield from (
                listed(" and ", [y for y in (*tests, x) if y]) for x in _rest(inside, rest, write)
            )


def _merged(facts: Sequence[Fact]) -> list[Fact]:
    """With x < 0 for x != 0 and x <= 0."""
    nonzeros = {primitive(x.term)[1] for x in facts if x.relation is Relation.NONZERO}
    bounds = {primitive(x.term)[1] for x in facts if x.relation is Relation.NONNEGATIVE}
    return [
        x._replace(relation=Relation.POSITIVE) if primitive(x.term)[1] in nonzeros & bounds else x
        for x in facts
        if not (x.relation is Relation.NONZERO and primitive(x.term)[1] in bounds)
    ]


def _rest(context: Context, gap: Term, write: Expressions) -> Iterator[str]:
    atom = as_atom(gap)
    if not (atom and atom.head in (Head.SOME, Head.PERSISTS)):
        yield "" if gap.number else _fact(nonzero(gap), write)
        return
    if atom.head is Head.SOME:
        (body, first, last), (k, inside, _) = atom.args, sums.within(context, atom)
    else:
        k = variable(Head.INTEGER)
        body, first, last = instance(atom.args[0], k).generators[0].args
        inside = context.assuming(nonnegative(k - first))
    with write.index(k) as index:
        where = say(" for some {} from {} ", index, write(first))
        where += "on" if last == k else say("to {}", write(last))
        is_named = k.generators[0] in inside.normal(instance(body, k)).atoms
        yield from [x + where if is_named else x for x in _where(inside, instance(body, k), write)]


def _fact(fact: Fact, write: Expressions) -> str:
    is_equation = fact.relation in (Relation.ZERO, Relation.NONZERO)
    verb = "is" if fact.relation is Relation.ZERO else "is not"
    for atom in fact.term.generators:
        kind = {Head.FLOOR: "an integer", Head.REAL_PART: "real"}.get(atom.head)
        if (
            kind
            and is_equation
            and primitive(atom.args[0] - as_term(atom))[1] == primitive(fact.term)[1]
        ):
            x = atom.args[0]
            return Words(write(x if primitive(x)[0] > 0 else -x), f" {verb} {kind}")
    return _told(write.condition(fact))

"""Bounds that hold of all the values of a sequence. They are guessed from the first, and proved."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial

from .._algebra.equations import instantiated, restored
from .._algebra.factors import variables
from .._algebra.ifs import joined, parted
from .._context.splits import by_split, on_first
from .._deduction.goals import Goal, Stuck, telling
from .._deduction.prover import Prover
from .._kernel.budget import attempt
from .._kernel.facts import Fact, nonnegative, positive
from .._kernel.polynomials import NAMED, Atom, Head, Term, as_term
from .._kernel.recursion import DEFINED, Definition, Descent
from .._kernel.rules import Theorem, earlier, unfolding
from .._kernel.statements import Statement
from .._kernel.terms import apply, replace, sort_of, variable
from .._numerics.enclosures import Unknown
from .._numerics.evaluation import Evaluation, NoValue
from .._numerics.guide import signs_of
from .._size_limits import LimitError
from .._telescoping.shift_relations import general_step
from .._theories.context import Absurd, Context
from .._theories.sequences import definitions_in, unfolded
from .descent import by_descent

_STEPS = 250_000
_FIRST_VALUES = 7


def learn_bounds(prover: Prover, statement: Statement) -> None:
    """Give the prover a law for each that it finds, if the statement may need one."""
    for definition in definitions_in(statement.fact.term):
        if isinstance(definition.member.label, str) and definition.variables[1:]:
            _learn_recurrence(prover, definition)
    terms = [x.term for x in (*statement.demands[1:], *statement.hypotheses)]
    needed = [x for term in terms for x in definitions_in(term)]
    needed += definitions_in(statement.fact.term) if statement.is_ordered else []
    plain = [x for x in statement.hypotheses if all(y.head not in NAMED for y in x.term.atoms)]
    for system in sorted({x.system for x in needed}):
        members = [DEFINED[x] for x in system]
        names = {x.generators[0]: variable(x.generators[0].head) for x in members[0].variables}
        args = list(names.values())
        known = [
            x._replace(term=replace(x.term, names))
            for x in plain
            if names.keys() >= {*variables(x.term)}
        ]
        calls = [apply(Head.DEFINED, *args, name=x) for x in system]
        with suppress(Absurd), attempt(_STEPS):
            known.append(nonnegative(args[0] - max(x.member.low for x in members)))
            context = prover.start.assuming(*known).with_signs_kept()
            for each in zip(*[_guesses(context, x, y) for x, y in zip(members, calls)]):
                facts = [x for own in each for x in own]
                with suppress(Stuck):
                    step = partial(_step, prover, facts, args)
                    for theorem in by_descent(context, facts, args[0].generators, step):
                        law, name = (
                            partial(law_at, args, telling(theorem)),
                            theorem.term.generators[0].name,
                        )
                        prover.start = prover.start.with_law(name, "bound", law)
                    break


def _learn_recurrence(prover: Prover, triangle: Definition) -> None:
    """It holds on the edges and outside too."""
    args = [variable(Head.INTEGER) for _ in triangle.variables]
    call = apply(Head.DEFINED, *args, name=triangle.name)
    goal, rewrite = Goal(call, triangle.at(general_step(triangle), args)).rewritten(
        {call.generators[0]: unfolding(triangle, args)}
    )
    theorem = prover.prove(goal, prover.start.assuming(nonnegative(args[0] - 1)))
    law = partial(law_at, args, telling(restored(theorem, rewrite)))
    prover.start = prover.start.with_law(triangle.name, "step", law)


def _guesses(context: Context, definition: Definition, call: Term) -> Iterator[list[Fact]]:
    """The sharpest first. They keep the values from 0, and at last from growing too."""
    signs = {sign for _, sign in signs_of(context, call)}
    if sort_of(call) is Head.COMPLEX or {1, -1} <= signs:
        return
    x, numbers = -call if -1 in signs else call, list[Fraction]()
    with suppress(Unknown, NoValue, LimitError):
        (n, *others), value = call.generators[0].args, Evaluation({}).value
        places = range(
            definition.member.low, definition.member.start + _FIRST_VALUES * (not others)
        )
        values = [
            as_term(value(replace(x, {n.generators[0]: as_term(j)}))).number
            for j in places
            if not others
        ]
        numbers = [y for y in values if y is not None]
    least, most = (f(numbers, default=0) for f in (min, max))
    sign = positive(x) if 0 not in signs else nonnegative(x)
    if (least and least in numbers[:-2]) or definition.system[1:]:
        yield [nonnegative(x - least) if least in numbers[:-2] else sign]
    yield [sign]
    if most in numbers[:-2]:
        yield [sign, nonnegative(most - x)]


def _step(
    prover: Prover, facts: Sequence[Fact], args: Sequence[Term], claim: Descent, context: Context
) -> Theorem:
    """Each from those of the earlier values, and from the one before it at the same index."""
    calls = [x.term.generators[0] for x in facts]
    starts = [nonnegative(args[0] - DEFINED[x.name].member.start) for x in calls]
    if split := on_first(context, starts):
        return by_split(split, claim.claim, partial(_step, prover, facts, args, claim))
    for i, call in enumerate(calls):
        context = context.with_law(
            call.name, "earlier bound", partial(_earlier, facts, i, args, claim)
        )
    theorems: list[Theorem] = []
    for fact, call in zip(facts, calls):
        rewrite = unfolded(context, call)
        goal, change = Goal.of(fact).rewritten({call: rewrite} if rewrite else {})
        theorems.append(
            restored(prover.prove_in(goal, partial(context.knowing, *theorems)), change)
        )
    return joined(theorems)


def _earlier(
    facts: Sequence[Fact],
    i: int,
    args: Sequence[Term],
    claim: Descent,
    context: Context,
    call: Atom,
) -> Theorem | None:
    values = {x.generators[0]: y for x, y in zip(args, call.args)}
    theorem = context.discharged(earlier(claim, values), claim.hypothesis)
    return theorem and parted(theorem, [x._replace(term=replace(x.term, values)) for x in facts])[i]


def law_at(
    args: Sequence[Term], theorem: Theorem, context: Context, call: Atom, free: int | None = None
) -> Theorem | None:
    """From a theorem at arguments of which that many are variables."""
    for x, value in zip(args, call.args):
        if x == value:
            continue
        if x not in args[:free] or sort_of(value) > sort_of(x) or x.generators[0] in value.atoms:
            return None
        theorem = instantiated(theorem, x, value)
    return context.discharged(theorem)

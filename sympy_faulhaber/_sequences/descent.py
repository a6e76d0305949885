"""Strong induction, whose hypothesis holds for all values of all variables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from itertools import product

from .._algebra.equations import backwards, chain, restored, times
from .._algebra.factors import closed_atoms, slope, variables
from .._algebra.ifs import all_at_once, parted
from .._context.cases import branch_tests
from .._context.environment import Environment
from .._context.splits import Split, by_split, in_case, on_first, on_residues
from .._deduction.goals import Goal, telling
from .._deduction.prover import Prover
from .._kernel.facts import Fact, Relation, nonnegative, zero
from .._kernel.polynomials import BINDERS, IFS, NAMED, Atom, Head, Term, total
from .._kernel.recursion import DEFINED, Descent
from .._kernel.rules import Theorem, assume, congruence, cut, descent, earlier, residues
from .._kernel.terms import as_integer, floor, replace, variable
from .._numerics.guide import extent
from .._theories import sums
from .._theories.context import Context
from .._theories.sequences import order, own_calls, sequences_in, unfolded

Values = Mapping[Atom, Term]
DescentStep = Callable[[Descent, Context], Theorem]


def by_descent(
    context: Context, facts: Sequence[Fact], falling: Sequence[Atom], step: DescentStep
) -> list[Theorem]:
    """These facts, by induction on the sum of some integers. The step gives them all at once."""
    whole = all_at_once(facts)
    own = set(variables(whole.term))
    known = [x for table in context.tables for x in table.values()]
    known += filter(None, [context.holds(nonnegative(n.term)) for n in falling])
    known = [
        x
        for x in known
        if own >= {*variables(x.term)}
        and all(y.head not in (*NAMED, *BINDERS, *IFS) for y in x.term.atoms)
    ]
    measure = total(n.term - int(min(extent(context, n)[0] or 0, 0)) for n in falling)
    claim = Descent(whole, [x.fact for x in known], measure)
    start = Environment()
    start.laws = {key: x for key, x in context.laws.items() if "earlier" not in key[1]}
    start.keeps_signs = context.keeps_signs
    theorem = in_case(partial(start.assuming, *claim.premises), whole, partial(step, claim))
    theorem = telling(
        descent(claim, theorem),
        "by strong induction on {}: the hypothesis is the claim at all smaller values.",
        total(n.term for n in falling),
    )
    return parted(cut(theorem, known), facts)


def hypothesis(claim: Descent, context: Context, values: Values) -> Theorem | None:
    """The claim at these values, if they are seen to come earlier."""
    return context.discharged(earlier(claim, dict(values)), claim.hypothesis)


def conditions(claim: Descent, places: Sequence[Values]) -> list[Fact]:
    """What must be known to use the hypothesis at these places."""
    found = [earlier(claim, dict(x)).hypotheses - {claim.hypothesis} for x in places]
    return [x for each in found for x in sorted(each)]


def with_hypotheses(
    prover: Prover, goal: Goal, places: Sequence[Values], claim: Descent, context: Context
) -> Theorem:
    """The goal, with the hypothesis at those of the places at which it holds in each case."""
    if split := on_first(context, conditions(claim, places)):
        return by_split(split, goal.fact, partial(with_hypotheses, prover, goal, places, claim))
    given = tuple(filter(None, [hypothesis(claim, context, x) for x in places]))
    rows = [
        x
        for x in given
        if x.fact.relation is not Relation.ZERO and sequences_in(context.normal(x.term))
    ]
    return prover.prove_in(
        goal._replace(given=given), partial(context.knowing, *rows) if rows else lambda: context
    )


def by_window(prover: Prover, goal: Goal, context: Context, n: Atom, count: int) -> Theorem:
    """From the claim at that many values before n."""
    places = [{n: n.term - j} for j in range(1, count + 1)]
    return by_descent(context, [goal.fact], [n], partial(with_hypotheses, prover, goal, places))[0]


def by_own_calls(prover: Prover, goal: Goal, context: Context, atom: Atom) -> Theorem:
    """Unfold one value, and use the claim for each value that this one needs."""
    falling = [n for n in variables(atom.args[0]) if n.head is Head.INTEGER]
    return by_descent(
        context, [goal.fact], falling, partial(_Unfolding(prover, goal, atom).prepared, falling)
    )[0]


class _Unfolding:
    def __init__(self, prover: Prover, goal: Goal, atom: Atom) -> None:
        self.prover, self.goal, self.atom = prover, goal, atom
        self.definition = DEFINED[atom.name]
        floors = (
            closed_atoms(self.definition.body, Head.FLOOR) if order(self.definition) is None else []
        )
        self.divisor = max([1, *[x.args[0].denominator for x in floors]])

    def prepared(self, waiting: Sequence[Atom], claim: Descent, context: Context) -> Theorem:
        """Where an index is divided, each of its variables is made to show the quotient."""
        if not waiting or self.divisor == 1:
            return self.step(claim, context)
        n, v, rest = waiting[0], variable(Head.INTEGER), partial(self.prepared, waiting[1:], claim)
        if n in self.atom.args[0].generators:
            return by_split(on_residues(context, n.term, self.divisor, n), self.goal.fact, rest)
        if split := on_first(context, [nonnegative(n.term - 1)]):
            return by_split(split, self.goal.fact, partial(self.prepared, waiting, claim))
        if not context.normal(n.term).generators:
            return rest(context)
        shift = partial(context.solving, n, assume(zero(n.term - 1 - v)))
        return by_split(Split([shift], partial(residues, n.term - 1, v)), self.goal.fact, rest)

    def step(self, claim: Descent, context: Context) -> Theorem:
        firsts = range(self.definition.member.start, self.definition.member.low, -1)
        if split := on_first(context, [nonnegative(self.atom.args[0] - j) for j in firsts]):
            return by_split(split, self.goal.fact, partial(self.step, claim))
        rewrite = sequences_in(context.normal(self.atom.term)) and unfolded(context, self.atom)
        if not rewrite:
            return self.prover.prove(self.goal, context)
        value = context.normal(self.atom.term - rewrite.term)
        calls = [x for x in sequences_in(value) if x.name == self.atom.name]
        places = [found for x in calls if (found := self.match(context, x))]
        if split := on_first(context, [*branch_tests(value), *conditions(claim, places)]):
            return by_split(split, self.goal.fact, partial(self.step, claim))
        goal, first = self.goal.rewritten({self.atom: rewrite})
        goal, second = goal.normalised(context)
        goal, third = goal.rewritten(self.without_first_terms(context, goal.term))
        if goal.relation is Relation.ZERO and slope(self.goal.term, self.atom):
            context = context.with_law(self.atom.name, "earlier value", partial(self.law, claim))
            places = []
        theorem = with_hypotheses(self.prover, goal, places, claim, context)
        return restored(theorem, chain(first, second, third))

    def without_first_terms(self, context: Context, term: Term) -> dict[Atom, Theorem]:
        """A sum over the history may start below the claim."""
        starts = {
            x: as_integer(x.args[1])
            for x in sums.outer_sums(term)
            if own_calls(self.definition, x.args[0])
        }
        index, bounds = self.atom.args[0], range(1, 4) if starts else ()
        least = [j for j in bounds if context.holds(nonnegative(index - j))][-1:]
        return {
            x: sums.moved(x, least[0] - 1 - j, 0)
            for x, j in starts.items()
            if least and j is not None and j < least[0] - 1
        }

    def law(self, claim: Descent, context: Context, call: Atom) -> Theorem | None:
        values = self.match(context, call)
        theorem = values and hypothesis(claim, context, values)
        if not (values and theorem):
            return None
        there = replace(self.atom.term, values).generators[0]
        same = congruence(there, dict(enumerate(map(context.simplify, there.args))))
        return chain(
            backwards(same), times(1 / (slope(self.goal.term, self.atom) or Fraction(1)), theorem)
        )

    def match(self, context: Context, call: Atom) -> Values | None:
        """Values of the variables at which the claim's own value is this one."""
        for values in self.guesses(call):
            if all(
                context.normal(replace(x, values)) == y for x, y in zip(self.atom.args, call.args)
            ):
                return values
        return None

    def guesses(self, call: Atom) -> Iterator[Values]:
        solved: dict[Atom, Term] = {}
        for ours, theirs in zip(self.atom.args, call.args):
            free = [x for x in variables(ours) if x not in solved and slope(ours, x) in (1, -1)]
            solved |= {
                x: x.term + (theirs - replace(ours, solved)) * (slope(ours, x) or 1)
                for x in free[:1]
            }
        unknowns = [x for x in variables(self.atom.args[0]) if x.head is Head.INTEGER]
        if not unknowns[1:]:
            yield solved
        scale = Fraction(1, self.divisor)
        ways = [
            (x.term - 1, floor(x.term * scale), -floor(-x.term * scale), x.term) for x in unknowns
        ]
        yield from (dict(zip(unknowns, each)) for each in product(*ways))

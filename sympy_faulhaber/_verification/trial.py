"""The stages in which one claim is judged, each with its share of the work."""

import math
from collections.abc import Sequence
from contextlib import AbstractContextManager, suppress

from sympy import Expr, Float, Piecewise, S, Sum
from sympy.core.function import AppliedUndef

from .._context.environment import Environment
from .._deduction.goals import Stuck
from .._deduction.prover import Prover
from .._display.proof import Proof
from .._display.verdict import Verdict
from .._functions.powersum import APPowerSum, FaulhaberPoly
from .._functions.progression import as_decimals
from .._induction import series
from .._induction.tactics import TACTICS
from .._kernel.arguments import Rejected
from .._kernel.budget import Ending, OutOfRoom, OutOfTime, attempt
from .._kernel.polynomials import Atom, Head, as_term
from .._kernel.rules import Theorem
from .._kernel.statements import Statement
from .._kernel.terms import as_integer
from .._numerics.witnesses import has_witness
from .._size_limits import LimitError, cause_of, limit
from .._summation.nests import closed_form
from .._text import brief
from .._theories.context import Absurd
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Node, Untranslatable, evaluated
from . import domain
from .counterexamples import Counterexample, Search
from .telling import Teller

# The most that each stage may take, of the work for the claim.
_FIRST_SEARCH, _PROOF, _SEARCH, _DETAILS = 0.06, 0.72, 0.3, 0.4
_LONGEST_BRIEF = 4


OUT_OF_WORK = "the work ran past its bound, which size_limits(work=...) or a timeout raises"


def allowance(statement: Statement) -> float:
    """Its multiple of the limit on work: more for a long one, a high degree or a period."""
    atoms = statement.lhs.atoms | statement.rhs.atoms
    terms = [statement.lhs, statement.rhs, *[arg for atom in atoms for arg in atom.args]]
    degrees = [e for term in terms for monomial in term.numerators for _, e in monomial]
    degrees += [as_integer(atom.args[0]) or 0 for atom in atoms if atom.head is Head.HURWITZ]
    degrees += [as_integer(atom.args[1]) or 0 for atom in atoms if atom.head is Head.POW]
    degree = max((each for each in degrees if each <= limit("exponent")), default=0)
    period = math.lcm(*[atom.args[0].denominator for atom in atoms if atom.head is Head.FLOOR])
    size = sum(len(term.numerators) for term in terms)
    extra = min(max(size - 35, 0) / 16, 12) + min(period - 1, 60) / 13
    return 1 + bool(statement.duties) + extra + degree / 260 + (degree / 1000) ** 3


class Trial:
    """One claim before the kernel."""

    def __init__(self, lhs: Node, rhs: Node, conditions: Sequence[Node], steps: float = 0) -> None:
        """It may take that many steps, if that is more than its allowance."""
        self.lhs, self.rhs, self.conditions = lhs, rhs, conditions
        self.sides = evaluated(lhs), evaluated(rhs)
        self.dictionary = Dictionary()
        self.statement = self.dictionary.statement(lhs, rhs, *conditions)
        self.search = Search(self.statement, self.dictionary)
        self.prover = Prover(TACTICS, is_told=True)
        self.steps = max(steps, allowance(self.statement) * min(limit("work"), 10**30))
        self.stuck: Stuck | None = None
        self.obstacle = OUT_OF_WORK

    def stage(self, share: float, *, is_brief: bool = False) -> AbstractContextManager[Ending]:
        """Give up on a block once it has had its share. A brief one gains little by a timeout."""
        return attempt(
            share * min(self.steps, _LONGEST_BRIEF * limit("work") if is_brief else math.inf)
        )

    def writer(self) -> Expressions:
        return Expressions(self.dictionary.symbols, self.dictionary.functions)

    def verdict(self) -> Verdict:
        """Try small points, then a proof, then more points."""
        search, theorem = self.search, None
        ranges = self.domain()
        with self.stage(_FIRST_SEARCH, is_brief=True):
            search.quickly()
        if not search.is_done:
            with self.stage(_PROOF):
                theorem = self.prove()
        is_witnessed = False
        if theorem is not None:
            with self.stage(_SEARCH, is_brief=True) as stage:
                is_witnessed = has_witness(self.statement, self.dictionary)
            theorem = None if stage.ran_out else theorem
        if not is_witnessed:
            with self.stage(_SEARCH), suppress(Absurd, LimitError, OutOfRoom):
                if self.stuck is not None:
                    search.inside(self.stuck.context)
                if not search.agreed:
                    search.inside(Environment().assuming(*self.statement.hypotheses))
                if theorem is None:
                    search.thoroughly()
        if search.best is not None:
            with self.stage(_DETAILS, is_brief=True), suppress(OutOfTime):
                search.shrink()
            return self.refutation(search.best, ranges)
        if theorem is None or not is_witnessed:
            return Verdict("undecided", self.sides, ranges, reason=self.why_undecided(theorem))
        if search.met_reversed_range:
            ranges += ", with Karr's convention for a reversed range"
        return Verdict("proved", self.sides, ranges, proof=self.told(theorem))

    def prove(self) -> Theorem | None:
        """The claim as a theorem, if a proof is found that the kernel accepts."""
        try:
            method = series.proof_of if self.statement.duties else Prover.proof_of
            theorems = method(self.prover, self.statement)
            if self.statement.is_proved_by(*theorems):
                return theorems[0]
            self.obstacle = "the kernel refused the prover's result"
        except series.NoLimit as error:
            self.obstacle = self.why_no_limit(error.args[0])
        except Stuck as stuck:
            self.stuck = stuck
        except (LimitError, OutOfRoom) as error:
            self.obstacle = f"it is past a limit: {cause_of(error)}"
        except Rejected:
            self.obstacle = "the kernel refused a step"
        return None

    def why_no_limit(self, whole: Atom) -> str:
        if whole.reach:
            return "an infinite sum depends on the index of another sum"
        total = self.writer()(as_term(whole))
        closed = closed_form(total)
        if closed.is_infinite:
            return f"{brief(total)} diverges"
        if isinstance(closed, Piecewise) and closed.args[-1].expr.has(Sum):
            test = closed.args[-2].cond
            return f"{brief(total)} was not shown to converge, which it does for {brief(test)}"
        return f"the kernel could not take the limit of {brief(total)}"

    def told(self, theorem: Theorem) -> Proof:
        proof = Proof("The kernel has checked a proof that is too large to show.")
        with self.stage(_DETAILS), suppress(OutOfTime, LimitError, OutOfRoom):
            proof = Teller(self.writer()).proof(theorem)
        return proof

    def domain(self) -> str:
        stated = [evaluated(each) for each in self.conditions]
        words = domain.ranges(self.dictionary.symbols, [x for x in stated if x is not S.true])
        own = self.dictionary.statement(self.lhs, self.rhs) if stated else self.statement
        assumed = [gap for gap in own.gaps if gap not in own.duties]
        gaps = ", except where a side has no value"
        if any(
            isinstance(f, type) and not issubclass(f, AppliedUndef)
            for f in self.dictionary.functions
        ):
            return words + gaps  # the kernel does not know that function's poles
        if not assumed:
            return words
        with self.stage(_FIRST_SEARCH), suppress(Absurd, LimitError, OutOfRoom):
            known = [x for x in self.statement.hypotheses if x.term not in assumed]
            gaps = domain.exceptions(Environment().assuming(*known), assumed, self.writer())
        return words + gaps

    def refutation(self, found: Counterexample, ranges: str) -> Verdict:
        reason = "by exact arithmetic, term by term"
        if not found.evaluation.term_by_term:
            reason = "by a closed form, since the sum is too long to add up"
        if self.statement.duties:
            gap = found.evaluation.estimate(as_term(found.values[0]) - found.values[1])
            reason = f"by a partial sum and a bound on the tail: they differ by about {gap}"
        elif (as_term(found.values[0]) - found.values[1]).number is None:
            reason += ", with the two values told apart by intervals"
        if found.evaluation.asked_sympy:
            reason += ", and with SymPy's exact values of functions that the kernel does not define"
        if any(side.has(Float) for side in self.sides):
            reason += ", and with each float read as the decimal that it shows"
        if found.evaluation.reversed_range:
            reason += (
                "; this rests on Karr's convention for a reversed range, which PARI and Maxima "
                "take as 0, and no counterexample without one was found"
            )
        write, correction = self.writer(), None
        point = {write.symbol(x): write(as_term(value)) for x, value in found.point.items()}
        left, right = (write(as_term(value)) for value in found.values)
        with self.stage(_DETAILS), suppress(OutOfTime, LimitError, OutOfRoom, Untranslatable):
            correction = self.correction()
        return Verdict(
            "refuted",
            self.sides,
            ranges,
            counterexample=point,
            values=(left, right),
            reason=reason,
            correction=correction,
        )

    def correction(self) -> Expr | None:
        """The closed form of the first side that has a sum, if the kernel confirms it."""
        for kinds in (Sum,), (FaulhaberPoly, APPowerSum):
            for node, side in zip((self.lhs, self.rhs), self.sides):
                if side.has(*kinds):
                    closed = closed_form(as_decimals(side))
                    closed = closed.doit() if Sum not in kinds and not closed.has(Sum) else closed
                    if closed.has(Sum) or closed == side:
                        return None
                    return closed if Trial(node, closed, self.conditions).prove() else None
        return None

    def why_undecided(self, theorem: Theorem | None) -> str:
        search = self.search
        if search.valueless and not (search.agreed or search.unknown):
            return "a side has no value at any point that was tried"
        if search.agreed and search.valueless and theorem is not None:
            return (
                "a side has no value at any point that was tried, except where the sums are empty"
            )
        if theorem is not None:
            return "no point was found that meets the conditions and gives both sides a value"
        cause = self.obstacle
        if self.stuck is not None:
            cause = "the difference of the sides is not 0 in normal form"
            with self.stage(_FIRST_SEARCH), suppress(LimitError, OutOfRoom):
                rest = Teller(self.writer()).formula(self.stuck.goal.term)
                cause = f"the difference did not reduce beyond the normal form {brief(rest, 100)}"
        sampled = f"no difference showed at {search.agreed} points, which proves nothing"
        if search.unknown > search.agreed:
            sampled = f"the sides could not be compared at {search.unknown} of the points tried"
        if search.digits:
            where = " at the points tried" if search.sampler.unknowns else ""
            sampled = f"the sides agree to {min(search.digits)} digits{where}, which proves nothing"
        elif self.statement.duties:
            return f"no proof was found, as {cause}"
        return f"no proof was found, as {cause}; and {sampled}"

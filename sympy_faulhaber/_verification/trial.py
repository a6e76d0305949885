"""The stages in which one claim is judged, each with its share of the work."""

import math
from collections.abc import Set
from contextlib import AbstractContextManager, suppress
from functools import partial
from typing import Any

from sympy import Expr, Ge, Indexed, S, Sum, Tuple, ordered
from sympy.core.function import AppliedUndef

from .._context.environment import Environment
from .._context.gaps import is_closed, under_conditions
from .._deduction.goals import Stuck
from .._deduction.prover import Prover
from .._display.proof import Proof
from .._display.stated import stated_lines
from .._display.verdict import Verdict
from .._display.words import Words, listed, say
from .._functions.powersum import APPowerSum, FaulhaberPoly
from .._functions.progression import as_decimals
from .._induction import series
from .._kernel.arguments import Rejected
from .._kernel.budget import Ending, OutOfRoom, OutOfTime, attempt
from .._kernel.polynomials import Head, Term
from .._kernel.rules import Theorem
from .._lean.files import Proved, lean_file
from .._numerics.witnesses import has_witness
from .._sequences.tactics import ALL_TACTICS
from .._size_limits import LimitError, at_most, cause_of, limit
from .._summation.nests import closed_form
from .._theories.context import Absurd
from .._translation.expressions import Expressions
from .._translation.symbols import plain_symbols
from .._translation.trees import Dictionary, Node, Untranslatable, Written, evaluated
from . import domain, reasons
from .claims import Reading
from .counterexamples import Counterexample, Search
from .definitions import require_definitions
from .far_points import Section, far_counterexample
from .proving import allowance, checked_proof
from .telling import Teller
from .textbook import by_the_book

# The most that each stage may take, of the work for the claim.
_FIRST_SEARCH, _PROOF, _SEARCH, _DETAILS = 0.06, 0.72, 0.3, 0.4
_FAR, _EVERY_POINT = 2, 400_000
_LONGEST_BRIEF = 4
BOUNDS = {
    "exponent": 6_000,
    "monomials": 100_000,
    "digits": 1_000_000,
    "total_digits": 10**8,
    "terms": 20_000,
}


class Trial:
    """One claim before the kernel."""

    def __init__(
        self, reading: Reading, steps: float = 0, integers: Set[Expr] = frozenset()
    ) -> None:
        """It may take that many steps, if that is more than its allowance."""
        self.reading, self.claims = reading, [reading.stated]
        self.sides = reading.stated[0], reading.stated[2]
        self.dictionary = Dictionary()
        self.dictionary.integers |= integers
        self.statement = reading.statement(self.dictionary)
        self.search = Search(self.statement, self.dictionary, reading.is_complete)
        self.prover = Prover(ALL_TACTICS, is_told=True)
        self.steps = max(steps, allowance(self.statement))
        self.stuck: Stuck | None = None
        self.obstacle = reasons.OUT_OF_WORK

    def stage(self, share: float, *, is_brief: bool = False) -> AbstractContextManager[Ending]:
        """Give up on a block once it has had its share. A brief one gains little by a timeout."""
        return attempt(
            share * min(self.steps, _LONGEST_BRIEF * limit("work") if is_brief else math.inf)
        )

    @property
    def is_relation(self) -> bool:
        """Whether it is more than an identity, which would fail early if it failed."""
        has_floors = any(x.head is Head.FLOOR for x in self.statement.fact.term.generators)
        return self.reading.relation != "=" or has_floors

    def under(self, *conditions: Node, **changes: Any) -> "Trial":
        """The same claim, with more conditions or another side."""
        more = [*self.reading.conditions, *conditions]
        return Trial(self.reading._replace(conditions=more, **changes), 0, self.dictionary.integers)

    def writer(self) -> Expressions:
        write = Expressions(self.dictionary.symbols, self.dictionary.functions)
        write.reals = (AppliedUndef, Indexed) if self.dictionary.is_ordered else ()
        write.sources = self.sides
        return write

    def verdict(self) -> Verdict:
        verdict = self._verdict()
        verdict.checked = self.search.agreed
        return verdict

    def _verdict(self) -> Verdict:
        """Try small points, then a proof, then more points."""
        search, theorem = self.search, None
        with self.stage(_SEARCH, is_brief=True):
            require_definitions(self.statement, self.dictionary.functions)
        ranges = self.domain()
        with self.stage(_FIRST_SEARCH, is_brief=True):
            search.quickly()
        if not (search.is_done or search.unreal):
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
        if theorem is None and search.best is None and self.is_relation and not search.has_tables:
            with self.stage(_FAR):
                search.best = far_counterexample(search, _EVERY_POINT)
            if search.best is not None:
                return self.refutation(search.best, ranges)
        if theorem is None:
            with self.stage(_SEARCH), suppress(Absurd, LimitError, OutOfRoom):
                search.thoroughly()
        if search.best is not None:
            with self.stage(_DETAILS, is_brief=True), suppress(OutOfTime):
                search.shrink()
            return self.refutation(search.best, ranges)
        if theorem is None or not is_witnessed:
            return Verdict("undecided", self.claims, ranges, reason=self.why_undecided(theorem))
        if search.met_reversed_range:
            ranges += ", with Karr's convention for a reversed range"
        if self.reading.method is None:
            return Verdict("proved", self.claims, ranges, proof=partial(self.told, theorem))
        proof = self.told(theorem)
        if "induction" in proof.title:
            return Verdict("proved", self.claims, ranges, proof=lambda: proof)
        reason = "no proof by induction was found, though there is one of another kind"
        return Verdict("undecided", self.claims, ranges, reason=reason)

    def prove(self) -> Theorem | None:
        """The claim as a theorem, if a proof is found that the kernel accepts."""
        try:
            if theorem := checked_proof(self.prover, self.statement, self.steps):
                return theorem
            self.obstacle = "the kernel refused the prover's result"
        except series.NoLimit as error:
            self.obstacle = reasons.no_limit(error.args[0], self.writer())
        except Stuck as stuck:
            self.stuck = stuck
        except (LimitError, OutOfRoom) as error:
            self.obstacle = f"it is past a limit: {cause_of(error)}"
        except RecursionError:
            self.obstacle = "the search led to terms that are nested too deeply"
        except Rejected:
            self.obstacle = "the kernel refused a step"
        return None

    def told(self, theorem: Theorem) -> Proof:
        """As a textbook's induction where there is one, and else as it was found."""
        proof = Proof("The kernel has checked a proof that is too large to show.")
        with at_most(**BOUNDS), suppress(OutOfTime, LimitError, OutOfRoom, RecursionError):
            with self.stage(_DETAILS):
                proof = self.teller().proof(theorem)
            with self.stage(_PROOF):
                found = by_the_book(
                    self.reading, self.statement, self.dictionary, self.prover.start, theorem
                )
                proof = self.teller().proof(found) if found else proof
        proof._lean = partial(self.in_lean, theorem)
        return proof

    def in_lean(self, theorem: Theorem) -> str:
        left, right = (self.dictionary.tree(x, {}) for x in self.reading[:2])
        claim = " ".join(stated_lines(self.claims[0])), (left, right), self.reading.relation
        try:
            with at_most(**BOUNDS), attempt(math.inf):
                return lean_file(Proved(*claim, self.dictionary, self.statement, theorem))
        except (LimitError, OutOfRoom, RecursionError):
            pass
        raise NotImplementedError("this proof is too large to be written for Lean")

    def teller(self) -> Teller:
        return Teller(self.writer(), self.claims[0])

    def domain(self) -> str:
        stated = [evaluated(each) for each in self.reading.conditions]
        words: str = domain.ranges(self.dictionary.symbols, [x for x in stated if x is not S.true])
        own = (
            self.reading._replace(conditions=[], given=()).statement(self.dictionary)
            if stated
            else self.statement
        )
        words += domain.of_functions(self.dictionary)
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
            stated_too = self.statement.conditions
            open_gaps = [x for x in assumed if not is_closed(stated_too, x)]
            known = [
                x
                for x in self.statement.hypotheses
                if x.term not in assumed or x.term in stated_too
            ]
            context = under_conditions(tuple(x.term for x in known))
            gaps = domain.exceptions(context, open_gaps, self.writer())
        return words + gaps

    def refutation(self, found: Counterexample, ranges: str) -> Verdict:
        reason = reasons.for_refutation(found, self.statement, self.claims[0])
        (point, values), correction = found.written(self.writer()), None
        with self.stage(_DETAILS), suppress(OutOfTime, LimitError, OutOfRoom, Untranslatable):
            correction = self.correction() if self.reading.relation == "=" else None
        verdict = Verdict(
            "refuted",
            self.claims,
            ranges,
            counterexample=point,
            values=values,
            reason=reason,
            correction=correction,
        )
        with self.stage(_PROOF), suppress(OutOfTime, LimitError, OutOfRoom):
            verdict._start = self.late_start(found)
        return verdict

    def late_start(self, found: Counterexample) -> tuple[Expr, int] | None:
        """Its one integer symbol, and the value after the last failure, if that is proved."""
        integers = [x for x in found.point if x.head is Head.INTEGER]
        if (
            len(integers) != 1
            or found.table
            or any(isinstance(x, Term) for x in found.point.values())
        ):
            return None
        last, n = (
            Section(self.search, found.point, integers[0]).last_failure(found),
            self.writer().symbol(integers[0]),
        )
        later = last is not None and self.under(Written(Ge, (n, S(last + 1)), S.true))
        is_proved = later and later.prove() and has_witness(later.statement, later.dictionary)
        return (n, last + 1) if is_proved and last is not None else None

    def correction(self) -> Expr | None:
        """The closed form of the first side that has a sum, if the kernel confirms it."""
        for kinds in (Sum,), (FaulhaberPoly, APPowerSum):
            for node, side in zip(self.reading[:2], self.sides):
                if side.has(*kinds):
                    closed = closed_form(as_decimals(side))
                    closed = closed.doit() if Sum not in kinds and not closed.has(Sum) else closed
                    if closed.has(Sum) or closed == side:
                        return None
                    return closed if self.under(left=node, right=closed).prove() else None
        return None

    def why_undecided(self, theorem: Theorem | None) -> str:
        search, modulus = self.search, self.claims[0][3]
        if reason := reasons.no_meaning(search, modulus, theorem is not None, self.writer):
            return reason
        cause = self.obstacle
        if self.stuck is not None and self.is_relation:
            cause = "no method applies"
            with self.stage(_FIRST_SEARCH), suppress(LimitError, OutOfRoom):
                if (fact := self.stuck.goal.fact).truth is None:
                    cause += Words(" to ", self.teller().formula(fact))
        elif self.stuck is not None:
            cause = "the difference of the sides is not 0 in normal form"
            with self.stage(_FIRST_SEARCH), suppress(LimitError, OutOfRoom):
                rest = self.teller().formula(self.stuck.goal.term)
                cause = Words("the difference did not reduce beyond the normal form ", rest)
        return reasons.no_proof(cause, search, self.reading.relation == "=", self.for_integers)

    def for_integers(self) -> str:
        """A hint, where plain symbols were taken as real and a user may have meant integers."""
        plain = plain_symbols(Tuple(*self.sides)) - self.dictionary.integers
        with self.stage(_PROOF), suppress(OutOfTime, LimitError, OutOfRoom):
            for chosen in [{x} for x in ordered(plain)] + [plain] * (len(plain) > 1):
                if Trial(self.reading, 0, self.dictionary.integers | chosen).prove():
                    names = listed(", ", ordered(chosen))
                    return say("; it can be proved if {} is declared with integer=True", names)
        return ""

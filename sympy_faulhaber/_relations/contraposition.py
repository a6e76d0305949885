"""A claim whose condition is a congruence: if the claim failed, so would that."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

from .._algebra.equations import refuted
from .._algebra.factors import closed_atoms
from .._algebra.ifs import ruled_out
from .._deduction.goals import Goal, Stuck, telling
from .._deduction.prover import Prover
from .._kernel.facts import Fact
from .._kernel.polynomials import Head
from .._kernel.rules import Theorem, assume, cut
from .._kernel.statements import Statement
from .orders import is_hard


def proof_of(prover: Prover, statement: Statement) -> Sequence[Theorem]:
    """As `Prover.proof_of`; and failing that, refute a congruence among the conditions."""
    try:
        return prover.proof_of(statement)
    except Stuck:
        denial = statement.fact.negation
        for hypothesis in () if statement.is_ordered else statement.hypotheses:
            others = [x for x in statement.hypotheses if x != hypothesis]
            for fact, absurd in _denials(hypothesis):
                with suppress(Stuck):
                    enter = partial(prover.start.assuming, *others, denial)
                    theorem = prover.prove_in(Goal.of(fact), enter)
                    theorem = refuted(denial, cut(absurd, [theorem]))
                    return [telling(theorem, "if {}, a condition would fail:", denial)]
        raise


def _denials(hypothesis: Fact) -> Iterator[tuple[Fact, Theorem]]:
    """Each fact on the remainder of a sequence that contradicts it, and the proof of that."""
    for choice in closed_atoms(hypothesis.term, Head.IF_ZERO):
        floors = closed_atoms(choice.args[0], Head.FLOOR)
        is_of_a_sequence = any(is_hard(y) for x in floors for y in x.args[0].generators)
        if is_of_a_sequence and (found := ruled_out(assume(hypothesis), choice)):
            yield found

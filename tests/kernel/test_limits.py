"""The axioms on limits, against the values of their terms at k = 20 and at k = 500."""

from fractions import Fraction
from functools import cache
from itertools import product

import pytest
from meaning import FUNCTIONS, is_true, mp

from sympy_faulhaber._kernel import axioms, limits
from sympy_faulhaber._kernel.arguments import Rejected
from sympy_faulhaber._kernel.facts import tends_to_zero
from sympy_faulhaber._kernel.polynomials import IFS, ONE, ZERO, Head, as_term
from sympy_faulhaber._kernel.rules import axiom, eventually
from sympy_faulhaber._kernel.terms import IMAGINARY, INDEX, if_zero, inv, power, rgamma, variable

pytestmark = pytest.mark.slow

k, half = as_term(INDEX), as_term(Fraction(1, 2))
UNBOUNDED = FUNCTIONS | {
    Head.POW: lambda x, e: mp.power(x, e) if x else int(e == 0),
    Head.BINOMIAL: mp.binomial,
    Head.HURWITZ: lambda p, x: mp.digamma(x) if p == -1 else -mp.zeta(-p, x),
}


def far(term, indices=()):
    parts = [
        c * mp.fprod(of_atom(x, indices) ** e for x, e in each)
        for each, c in term.numerators.items()
    ]
    total = mp.fsum(parts) / term.denominator
    return total if abs(total) > mp.fsum(map(abs, parts)) / 10**35 else mp.zero


@cache
def of_atom(atom, indices):
    if atom.head is Head.BOUND:
        return mp.mpf(indices[atom.name])
    if atom.head is Head.PERSISTS:
        early, late = (max(abs(far(atom.args[0], (j,))) for j in (n, n + 1)) for n in (20, 500))
        return int(late > 1e-30 and late > early / 2)
    if atom.head in (Head.SUM, Head.SOME, Head.SERIES):
        first, last, *_ = *[int(far(end, indices)) for end in atom.args[1:]], 300
        terms = [far(atom.args[0], (j,)) for j in range(first, last + 1)]
        if atom.head is Head.SOME:
            return int(any(terms or [far(atom.args[0], (j,)) for j in range(last + 1, first)]))
        return mp.fsum(terms)
    if atom.head in IFS:
        x = far(atom.args[0], indices)
        return far(
            atom.args[1 if (x == 0 if atom.head is Head.IF_ZERO else x.real >= 0) else 2], indices
        )
    return UNBOUNDED[atom.head](*[far(arg, indices) for arg in atom.args])


def holds(fact):
    if not any(x.head in (Head.BOUND, Head.PERSISTS) for x in fact.term.atoms):
        return is_true(fact, {})
    return far(fact.term) == 0


NUMBERS = [ZERO, ONE, -ONE, half, -half, 2 * ONE, IMAGINARY, half * IMAGINARY, -2 * ONE]
BODIES = [inv(k), power(half, k), power(-1, k), ONE, k, rgamma(k + 1), power(-1, k) * inv(k)]
STEPS = [
    (power(half, k), ONE, 2 * ONE),
    (power(2, k), 2 * ONE, ONE),
    (power(2, k), ONE, 2 * ONE),
    (power(2, k), k, k + 5),
    (power(-1, k), -ONE, ONE),
    (rgamma(k + 1), ONE, k + 1),
    (inv(k), k, k + 1),
    (power(IMAGINARY, k) * k, IMAGINARY * (k + 1), k),
]
CASES = {
    limits.series_value: product([power(half, k), rgamma(k + 1)], [0, 1], [1, 2]),
    limits.every_term: product([if_zero(k - 2, 1, 0)], [0, 3, 5], [0, 4, 7]),
    limits.limit_of_sum: product(BODIES, BODIES),
    limits.limit_of_product: product(NUMBERS[:3], BODIES, BODIES),
    limits.limit_in_order: product(NUMBERS[:6], BODIES),
    limits.real_series: product([power(half, k), power(IMAGINARY * half, k)], [0, 1]),
    limits.bounded_series: product(
        [power(half, k), -ONE, IMAGINARY, ONE, power(-1, k)], [0], [1, 3]
    ),
    limits.alternation: product(BODIES),
    limits.subsequence: product(BODIES, [0, 1], [0, 1, -3]),
    limits.shifted_power: product([-2, half, 1, -IMAGINARY], [1, half], [1, IMAGINARY]),
    limits.shifted_log: product([1, half, 1 + IMAGINARY, 0], [1, IMAGINARY]),
    limits.limit_of_fraction: product(
        [ONE, k, 2 * k * k - 1], [k * k + 1, IMAGINARY * k * k - k, (IMAGINARY**2 + 1) * k * k + k]
    ),
    limits.ratio_test: [(*step, m) for step in STEPS for m in (-2, 0, 2)],
    limits.gauss_test: [(*step, m) for step in STEPS for m in (-2, -1, 0, half, 2)],
    limits.slow_logarithm: product([0, 1, 2]),
    limits.hurwitz_tail: product([-2, -3 * half, -1, 0], [1, half], [1, IMAGINARY]),
    limits.digamma_growth: product([1, half, 1 + IMAGINARY, 0], [1, IMAGINARY]),
    limits.exponential_series: product(NUMBERS),
    limits.logarithmic_series: product(NUMBERS),
    limits.binomial_series: product(NUMBERS, [half, -1, 2]),
    limits.negative_binomial_series: product(NUMBERS, [half, 1, -half]),
}


@pytest.mark.parametrize(
    "row", [x for x in axioms.AXIOMS if x.__module__ == limits.__name__], ids=lambda x: x.__name__
)
def test_a_limit_holds_wherever_its_conditions_do(row):
    table = {tuple(map(holds, row(*map(as_term, each)))) for each in CASES[row]}
    assert {first for first, *conditions in table if all(conditions)} == {True}
    assert len(next(iter(table))) == 1 or not all(first for first, *_ in table)


def test_a_row_takes_a_body_only_where_it_says_so():
    with pytest.raises(Rejected):
        axiom(limits.limit_of_product, k, inv(k), inv(k))
    with pytest.raises(ValueError, match="polynomials"):
        axiom(limits.limit_of_fraction, k * k, k)
    with pytest.raises(ValueError, match="polynomials"):
        axiom(limits.limit_of_fraction, power(2, k), k)


n, x = variable(Head.INTEGER), variable(Head.COMPLEX)


def test_what_holds_for_every_large_index_is_discharged():
    theorem = eventually(n, axiom(axioms.inverse, n * n + x))
    assert theorem.fact == tends_to_zero(n, (n * n + x) * inv(n * n + x) - 1)
    assert not theorem.hypotheses


@pytest.mark.parametrize(
    "row, test",
    [
        (axioms.if_it_is_nonnegative, 5 - n),
        (axioms.if_it_is_nonnegative, x * n),
        (axioms.if_it_is_nonnegative, n - power(2, n)),
        (axioms.if_it_is_zero, n - 5),
    ],
)
def test_no_other_hypothesis_on_the_index_is(row, test):
    with pytest.raises(Rejected):
        eventually(n, axiom(row, test, 0, 1))

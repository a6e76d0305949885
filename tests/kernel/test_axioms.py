from functools import cache
from inspect import signature
from itertools import product
from pathlib import Path
from random import Random

import pytest
from meaning import COMPLEXES, OutOfRange, is_true

from sympy_faulhaber._kernel import axioms, limits
from sympy_faulhaber._kernel.axioms import AXIOMS
from sympy_faulhaber._kernel.polynomials import Head, as_term
from sympy_faulhaber._kernel.terms import INDEX, apply, variable

pytestmark = pytest.mark.slow

ROWS = [row for row in AXIOMS if row.__module__ == axioms.__name__]
NUMERALS = {"natural_power": "n", "binomial_product": "k", "rising_root": "r", "ordered_roots": "r"}
NUMERALS |= dict.fromkeys(["logarithm_above", "logarithm_below", "exponential_above"], "m")
NUMERALS["polygamma_reflection"] = "m"
k = as_term(INDEX)
BODIES = [k * k - 1, apply(Head.UNKNOWN, k), k - 3]


@cache
def truth_table(row):
    """The truth of the conclusion and the conditions, at ordinary and special points."""
    names, random = list(signature(row).parameters), Random(0)
    free = {name: variable(Head.COMPLEX) for name in names}
    grid = list(product(COMPLEXES, repeat=len(names)))
    table = set()
    chosen = random.sample(grid, min(len(grid), 150 if "hurwitz" in row.__name__ else 500))
    at_zero = (
        [values for values in grid if values[:1] == (0,)] if "exponents" in row.__name__ else []
    )
    for values in chosen + at_zero:
        operands = dict(free)
        if names[:3] == ["f", "a", "b"]:
            operands["f"] = random.choice(BODIES)
        if row.__name__ in NUMERALS:
            operands[NUMERALS[row.__name__]] = as_term(random.randrange("root" in row.__name__, 7))
        point = {free[name].generators[0]: x for name, x in zip(names, values)}
        try:
            table.add(tuple(is_true(fact, point) for fact in row(**operands)))
        except OutOfRange:
            continue
    return table


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.__name__)
def test_an_axiom_holds_wherever_its_conditions_do(row):
    assert {holds for holds, *conditions in truth_table(row) if all(conditions)} == {True}


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row.__name__)
def test_it_would_fail_without_any_one_condition(row):
    size = len(next(iter(truth_table(row))))
    for dropped in range(1, size):
        assert tuple(i not in (0, dropped) for i in range(size)) in truth_table(row), dropped


def test_the_manual_lists_every_axiom_with_its_source():
    page = (Path(__file__).parents[2] / "docs" / "proofs.md").read_text(encoding="utf-8")
    listed = [line for line in page.partition("## The axioms")[2].splitlines() if line[:2] == "| "]
    rows = [*ROWS, *[row for row in AXIOMS if row.__module__ == limits.__name__]]
    stated = ["| {} | {} |".format(*map(str.strip, row.__doc__.splitlines())) for row in rows]
    assert listed[1:] == stated

"""Refute linear inequalities by eliminating one unknown after another.

Each monomial counts as an unknown. An inequality between integers is rounded, as in W. Pugh,
*The Omega test*, 1991. The method is in A. Schrijver, *Theory of Linear and Integer
Programming*, section 12.2.
"""

import itertools
import math
from collections.abc import Container, Iterable, Sequence
from fractions import Fraction

from .._kernel import axioms
from .._kernel.budget import spend
from .._kernel.facts import Relation, nonnegative, positive
from .._kernel.polynomials import Head, Monomial, Term
from .._kernel.rules import Theorem, add_inequalities, assume, axiom, cut
from .._kernel.terms import sort_of
from .factors import constant

_MOST_ROWS = 400

Certificate = int | tuple[int, "Certificate", int, "Certificate"]
"""The number of a given inequality, or two multipliers with what they multiply. Each is rounded."""

_Row = tuple[int | Fraction, bool, Certificate]
"""A constant, whether the inequality is weak, and how it was found. The least is the strongest."""

Rows = dict[Term, Theorem]
"""The strongest inequality that is known for each term without its constant."""


def refutation(
    rows: Sequence[Term], strict: Container[int] = (), *, whole: bool = False
) -> Certificate | None:
    """How to see that these terms are not all nonnegative, and positive at the strict places.

    With ``whole``, every monomial is taken for an integer.
    """
    columns = [*{x: None for row in rows for x in row.numerators if x}]
    reals = [] if whole else [i for i, x in enumerate(columns) if not _is_integer(x)]
    table: dict[tuple[int, ...], _Row] = {}

    def is_absurd(vector: list[int], c: int | Fraction, is_weak: bool, why: Certificate) -> bool:
        """Keep a row, unless one as strong is there."""
        if not (common := math.gcd(*vector)):
            return c < 0 if is_weak else c <= 0
        key = tuple(vector) if common == 1 else tuple([x // common for x in vector])
        if reals and any(key[i] for i in reals):
            c = Fraction(c, common)
        else:
            c, is_weak = c // common if is_weak else -(-c // common) - 1, True
        if key not in table or (c, is_weak) < table[key][:2]:
            table[key] = c, is_weak, why
        return False

    for i, row in enumerate(rows):
        coefficient = row.numerators.get
        if is_absurd([coefficient(x, 0) for x in columns], coefficient((), 0), i not in strict, i):
            return i
    while 1 < len(table) <= _MOST_ROWS:
        i = _cheapest(table)
        lower = [(key, table.pop(key)) for key in list(table) if key[i] > 0]
        upper = [(key, table.pop(key)) for key in list(table) if key[i] < 0]
        spend(20 + len(table) + 4 * len(lower) * len(upper))
        for (first, (c, weak, why)), (second, (d, also, how)) in itertools.product(lower, upper):
            a, b = -second[i], first[i]
            vector = [a * x + b * y for x, y in zip(first, second)]
            if is_absurd(vector, a * c + b * d, weak and also, certificate := (a, why, b, how)):
                return certificate
    return None


def _is_integer(monomial: Monomial) -> bool:
    return all(sort_of(atom.term) is Head.INTEGER for atom, _ in monomial)


def _cheapest(vectors: Iterable[tuple[int, ...]]) -> int:
    """First an unknown that is bounded on one side, then one that needs no rounding."""
    costs = [
        (high > 0 > low, high > 1 and low < -1, -column.count(0), i)
        for i, column in enumerate(zip(*vectors))
        if (high := max(column)) > (low := min(column)) or high
    ]
    return min(costs)[-1]


def absurdity(rows: Sequence[Theorem]) -> Theorem | None:
    """A false theorem that follows from these. The kernel sees only the certificate."""

    def checked(certificate: Certificate) -> Theorem:
        if isinstance(certificate, int):
            return rounded(rows[certificate])
        a, first, b, second = certificate
        return rounded(add_inequalities([(a, checked(first)), (b, checked(second))]))

    strict = [i for i, row in enumerate(rows) if row.fact.relation is Relation.POSITIVE]
    found = refutation([row.term for row in rows], strict)
    return None if found is None else checked(found)


def rounded(row: Theorem) -> Theorem:
    """An inequality with coprime coefficients; between integers, with a whole constant too."""
    term = row.term
    common = math.gcd(*[c for monomial, c in term.numerators.items() if monomial])
    if not common:
        return row
    if common != term.denominator:
        row = add_inequalities([(Fraction(term.denominator, common), row)])
    c, is_strict = constant(row.term), row.fact.relation is Relation.POSITIVE
    if (c.denominator == 1 and not is_strict) or sort_of(row.term - c) is not Head.INTEGER:
        return row
    slack = nonnegative(math.ceil(c) - c) if is_strict else positive(math.floor(c) + 1 - c)
    row = add_inequalities([(1, row), (1, assume(slack))])
    return cut(axiom(axioms.discreteness, row.term), [row])


def insert(rows: Rows, row: Theorem) -> bool:
    """Keep a rounded inequality, unless one as strong is there."""
    key = row.term - constant(row.term)
    if key in rows and _weakness(rows[key]) <= _weakness(row):
        return False
    rows[key] = row
    return True


def _weakness(row: Theorem) -> tuple[Fraction, bool]:
    return constant(row.term), row.fact.relation is not Relation.POSITIVE

"""Refute linear inequalities by eliminating one unknown after another.

Each monomial counts as an unknown. An inequality between integers is rounded, as in W. Pugh,
*The Omega test*, 1991. The method is in A. Schrijver, *Theory of Linear and Integer
Programming*, section 12.2.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction

from .._kernel import axioms
from .._kernel.budget import spend
from .._kernel.facts import Relation, nonnegative, positive
from .._kernel.polynomials import Head, Monomial, Term
from .._kernel.rules import Theorem, add_inequalities, assume, axiom, cut
from .._kernel.terms import sort_of
from .factors import constant

_MOST_ROWS = 120

Rows = dict[Term, Theorem]
"""The strongest inequality that is known for each term without its constant."""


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


def refutation(
    new: Iterable[Theorem], known: Rows, lemmas: Callable[[Monomial], list[Theorem]]
) -> Theorem | None:
    """A false theorem that follows from new inequalities, known ones and lemmas on monomials."""
    rows: Rows = {}
    pending, unused = [rounded(row) for row in new], list(known.values())
    seen: set[Monomial] = {()}
    while pending:
        row = pending.pop()
        if row.fact.truth is False:
            return row
        insert(rows, row)
        for monomial in [each for each in row.term.numerators if each not in seen]:
            seen.add(monomial)
            pending += [each for each in unused if monomial in each.term.numerators]
            unused = [each for each in unused if monomial not in each.term.numerators]
            pending += lemmas(monomial)
    return _eliminate(rows)


def _eliminate(rows: Rows) -> Theorem | None:
    while 1 < len(rows) <= _MOST_ROWS:
        spend(30)
        counts = Counter((x, c > 0) for key in rows for x, c in key.numerators.items())
        unknown = min((x for x, _ in counts), key=lambda x: counts[x, True] * counts[x, False])
        having = [(key.numerators[unknown], key) for key in rows if unknown in key.numerators]
        lower = [(c, rows.pop(key)) for c, key in having if c > 0]
        upper = [(-c, rows.pop(key)) for c, key in having if c < 0]
        for a, above in lower:
            for b, below in upper:
                row = rounded(add_inequalities([(b, above), (a, below)]))
                if row.fact.truth is False:
                    return row
                if row.fact.truth is None:
                    insert(rows, row)
    return None

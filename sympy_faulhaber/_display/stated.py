"""A claim as it is shown."""

from sympy import Expr

from .._text import text
from .typeset import LATEX_RELATIONS, formula, formula_lines
from .words import Words, say

Stated = tuple[Expr, str, Expr, Expr | None]
"""The left side, the relation, the right side, and the modulus of a congruence."""

# A claim of this many characters is typeset on one line.
_ONE_LINE = 110
_PLAIN = {"≡": "=", "≢": "!="}


def stated_text(claim: Stated) -> Words:
    left, relation, right, modulus = claim
    words = Words(left, f" {_PLAIN.get(relation, relation)} ", right)
    return words if modulus is None else words + say(" (mod {})", modulus)


def stated_lines(claim: Stated) -> list[str]:
    """In LaTeX."""
    left, relation, right, modulus = claim
    first, *others = formula_lines(right)
    lines = [*formula_lines(left), f"{LATEX_RELATIONS[relation]} {first}", *others]
    lines[-1] += "" if modulus is None else rf" \pmod{{{formula(modulus)}}}"
    return [" ".join(lines)] if len(text(left) + text(right)) <= _ONE_LINE else lines

"""A claim as it is shown."""

from sympy import Expr

from .._text import brief, text
from .typeset import formula, formula_lines

Stated = tuple[Expr, str, Expr, Expr | None]
"""The left side, the relation, the right side, and the modulus of a congruence."""

# A claim of this many characters is typeset on one line.
_ONE_LINE = 110
_PLAIN = {"≡": "=", "≢": "!="}
_TYPESET = {"!=": r"\ne", "<=": r"\le", ">=": r"\ge", "≡": r"\equiv", "≢": r"\not\equiv"}


def stated_text(claim: Stated) -> str:
    left, relation, right, modulus = claim
    words = f"{brief(left, 200)} {_PLAIN.get(relation, relation)} {brief(right, 200)}"
    return words if modulus is None else f"{words} (mod {brief(modulus, 200)})"


def stated_lines(claim: Stated) -> list[str]:
    """In LaTeX."""
    left, relation, right, modulus = claim
    first, *others = formula_lines(right)
    lines = [*formula_lines(left), f"{_TYPESET.get(relation, relation)} {first}", *others]
    lines[-1] += "" if modulus is None else rf" \pmod{{{formula(modulus)}}}"
    return [" ".join(lines)] if len(text(left) + text(right)) <= _ONE_LINE else lines

"""What each system means by the same signs, and how to tell which one wrote a line."""

import re
from typing import Literal, NamedTuple


class System(NamedTuple):
    """The defaults are SymPy's meanings."""

    name: str
    is_empty_backwards: bool = False
    """Whether ``sum(f, k, a, b)`` is 0 over a reversed range. Other spellings are clear."""
    binomial: Literal["zero", "symmetric", "symmetric below"] = "zero"
    """C(n, k) for k < 0: it is C(n, n - k) always, or only for k != n."""
    has_real_roots: bool = False
    inverts: str = ""
    """The operator for a remainder that inverts a denominator, so that 1/3 leaves 5 modulo 7."""
    has_signed_remainders: bool = True
    """Whether that remainder has the sign of the modulus."""
    classes: tuple[str, ...] = ()
    """The functions that make a residue class."""
    has_positive_zeta_terms: bool = False
    has_negative_b1: bool = False
    has_signed_stirling: bool = True
    """Whether ``stirling1`` has a sign. SymPy's, which is this package's, has none."""
    stirling_kind: int = 2
    """That of a plain ``stirling(n, k)``."""
    has_e: bool = False
    """Whether e is Euler's number."""
    has_i: bool = False
    """Whether i is the imaginary unit."""
    is_prose: bool = False
    """Whether it is written for people, who take n for an integer and C(n, k) for a binomial."""
    blanks: tuple[str, ...] = ()
    """The signs that mean no more than a space."""


SYMPY = System("SymPy", has_signed_stirling=False)
PARI = System(
    "PARI/GP", inverts="%", has_signed_remainders=False, classes=("Mod",), stirling_kind=1
)
MAXIMA = System("Maxima", is_empty_backwards=True, binomial="symmetric below", has_real_roots=True)
SAGE = System(
    "Sage",
    is_empty_backwards=True,
    has_negative_b1=True,
    has_e=True,
    has_i=True,
    inverts="%",
    classes=("Mod", "mod"),
)
MAPLE = System(
    "Maple",
    inverts="mod",
    has_signed_remainders=False,
    binomial="symmetric",
    has_negative_b1=True,
    blanks=("'", "`", "’", "‘"),
)
MATHEMATICA = System(
    "Mathematica",
    binomial="symmetric",
    has_positive_zeta_terms=True,
    blanks=("\\",),
)
OEIS = System("the OEIS", is_empty_backwards=True, has_e=True, is_prose=True)
LATEX = System("LaTeX", is_empty_backwards=True, has_e=True, is_prose=True)

SEQUENCE = r"(?:[a-zABDGJ-Z]|A\d{6})"
_KARR = MAXIMA._replace(is_empty_backwards=False)
_MARKS = [
    (r"^\s*sage:", [SAGE]),
    (
        r"^\s*(?:In|Out)\[\d+\](?://\w+)?\s*:?=|\b(?!In\[|Out\[)[A-Z]\w+\[|,\s*\{\s*\w+\s*,",
        [MATHEMATICA],
    ),
    (r"(?i:sum|prod|product|[Σ∑∏])_? ?\{|^\s*%F ", [OEIS]),
    (r"=[^=,]{1,200}?(?<![-+*\s])\s*\.\.|\w~|\bpiecewise\((?!\()", [MAPLE]),
    (
        r"\b(?:sum|prod)\(\s*\w+\s*=|^\s*%\d|^.{0,12}(?:gp\s*>|\?)|\\|\b(?:bernfrac|bernpol|lift)\(",
        [PARI],
    ),
    (
        r"['’‘]\s*(?i:sum|product)|\(%[iot]\d|%(?:pi|i|e|gamma|phi|catalan)\b|\$\s*$|/R/|\bminf\b",
        [MAXIMA],
    ),
    (r"\b(?:euler_gamma|golden_ratio)\b", [SAGE]),
    (r"(?<![\w)])\(\s*\w+\s*,|>>>|\*\*|//|\b(?:FaulhaberPoly|APPowerSum)\(", [SYMPY]),
    (r"(?i:\b(?:sum|product))\s*\(", [SYMPY, _KARR]),
    (r"^\s*>", [MAPLE]),
    (r"", [SYMPY, _KARR, MAPLE._replace(has_negative_b1=False), PARI]),
]


def systems_of(text: str) -> list[System]:
    """The systems that may have written a line. The first gives its meaning, unless they differ."""
    return next(systems for mark, systems in _MARKS if re.search(mark, text))

"""What the identities cannot see, since it takes a split into cases, is asked of the prover."""

from contextlib import suppress

from sympy import Basic, Expr, Piecewise, S, Sum

from .._deduction.goals import Stuck
from .._deduction.prover import Prover
from .._deduction.tactics import WITHOUT_INDUCTION
from .._kernel.arguments import Rejected
from .._kernel.budget import OutOfRoom
from .._kernel.polynomials import ZERO
from .._kernel.statements import Statement
from .._size_limits import LimitError, effort
from .._translation.trees import Dictionary, Untranslatable
from .identities import is_arithmetic
from .residues import period

_MOST_CLASSES = 48
_SHARE = 0.7


def cases(expr: Basic) -> Basic | None:
    """Return 0 for what is 0 in each branch of a `Piecewise` or residue class."""
    if not is_arithmetic(expr) or expr.has(Sum):
        return None
    periods = (period(expr, x) for x in expr.free_symbols if x.is_Symbol and x.is_integer)
    has_cases = expr.has(Piecewise) or any(1 < (each or 0) <= _MOST_CLASSES for each in periods)
    return S.Zero if has_cases and is_proved_rewrite(expr, S.Zero) else None


def is_proved_rewrite(old: Expr, new: Expr) -> bool:
    """Whether a proof is soon found that the new expression has the value of the old one."""
    failures = Stuck, Rejected, Untranslatable, LimitError, OutOfRoom
    with suppress(*failures), effort(_SHARE):
        dictionary = Dictionary()
        gaps = dictionary.statement(old, S.Zero).gaps
        claim = dictionary.statement(old, new)
        new = [Statement(x, ZERO, claim.conditions, gaps) for x in claim.gaps if x not in gaps]
        return all(x.is_proved_by(*Prover(WITHOUT_INDUCTION).proof_of(x)) for x in (*new, claim))
    return False

"""Power sums for SymPy: fast, exact, simplified and proved."""

from . import _startup  # noqa: F401
from ._algebra.derivation import Derivation
from ._algebra.normal import Step
from ._algebra.rules import register_rule, registered_rules, unregister_rule
from ._algebra.simplifier import derive, powersumsimp
from ._algebra.sums.front import summation
from ._functions.powersum import APPowerSum, FaulhaberPoly
from ._functions.table import Triangle, triangle
from ._limits import LimitError, size_limits
from ._proofs.judge import verify
from ._proofs.proof import Proof
from ._proofs.verdict import Verdict
from ._proofs.witnesses import CrossCheck, cross_check
from ._rows.plain import power_sum
from ._version import __version__ as __version__

__all__ = [
    "APPowerSum",
    "CrossCheck",
    "Derivation",
    "FaulhaberPoly",
    "LimitError",
    "Proof",
    "Step",
    "Triangle",
    "Verdict",
    "cross_check",
    "derive",
    "power_sum",
    "powersumsimp",
    "register_rule",
    "registered_rules",
    "size_limits",
    "summation",
    "triangle",
    "unregister_rule",
    "verify",
]

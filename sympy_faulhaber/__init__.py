"""Power sums for SymPy: fast, exact, simplified and proved."""

import importlib as _importlib
import typing as _typing

from ._display.chains import Step
from ._display.derivation import Derivation
from ._display.proof import Proof
from ._display.verdict import Verdict
from ._functions.congruent import Congruent
from ._functions.denominator import denominator
from ._functions.powersum import APPowerSum, FaulhaberPoly
from ._functions.table import Triangle, triangle
from ._functions.triangles import eulerian, stirling1, stirling2
from ._functions.zeta_derivative import ZetaDerivative
from ._rows.plain import power_sum
from ._size_limits import LimitError, size_limits
from ._version import __version__ as __version__

if _typing.TYPE_CHECKING:
    from ._reading.documents.texts import parse_claims
    from ._rsolve import rsolve
    from ._simplification.rules import register_rule, registered_rules, unregister_rule
    from ._simplification.simplifier import derive, powersumsimp
    from ._summation.driver import summation
    from ._summation.growth import asymptotic
    from ._summation.loops import sum_over
    from ._summation.recurrences import sum_recurrence
    from ._verification.claims import Claim
    from ._verification.cross_checks import CrossCheck, cross_check
    from ._verify import verify

# The solvers, the prover and the reader are most of the package, so they wait to be asked for.
_ON_DEMAND = {
    "._reading.documents.texts": ("parse_claims",),
    "._rsolve": ("rsolve",),
    "._simplification.rules": ("register_rule", "registered_rules", "unregister_rule"),
    "._simplification.simplifier": ("derive", "powersumsimp"),
    "._summation.driver": ("summation",),
    "._summation.growth": ("asymptotic",),
    "._summation.loops": ("sum_over",),
    "._summation.recurrences": ("sum_recurrence",),
    "._verification.claims": ("Claim",),
    "._verification.cross_checks": ("CrossCheck", "cross_check"),
    "._verify": ("verify",),
}

__all__ = [
    "APPowerSum",
    "Claim",
    "Congruent",
    "CrossCheck",
    "Derivation",
    "FaulhaberPoly",
    "LimitError",
    "Proof",
    "Step",
    "Triangle",
    "Verdict",
    "ZetaDerivative",
    "asymptotic",
    "cross_check",
    "denominator",
    "derive",
    "eulerian",
    "parse_claims",
    "power_sum",
    "powersumsimp",
    "register_rule",
    "registered_rules",
    "rsolve",
    "size_limits",
    "stirling1",
    "stirling2",
    "sum_over",
    "sum_recurrence",
    "summation",
    "triangle",
    "unregister_rule",
    "verify",
]


def __getattr__(name: str) -> object:
    for module, names in _ON_DEMAND.items():
        if name in names:
            return getattr(_importlib.import_module(module, __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})

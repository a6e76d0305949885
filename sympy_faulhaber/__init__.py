"""Power sums for SymPy: fast, exact, simplified and proved."""

from ._functions.powersum import APPowerSum, FaulhaberPoly
from ._functions.table import Triangle, triangle
from ._limits import LimitError, size_limits
from ._rows.plain import power_sum

__version__ = "0.1.0"

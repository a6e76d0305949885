"""Periodic factors: sum each residue class by itself."""

from sympy import Add, Expr

from ..._limits import require
from ..residues import on_class, period
from .limits import Close, Limits


def strategy(weight: Expr, kernel: Expr, over: Limits, close: Close) -> Expr | None:
    """A kernel with floor, ceiling, Mod or a power of -1 of a polynomial in the index."""
    modulus = period(kernel, over.k) if over.is_whole else None
    if modulus is None:
        return None
    require("table", modulus * over.copies, "the number of residue classes")
    totals = []
    for residue in range(modulus):
        within = over.residue_class(modulus, residue)
        summand = on_class(weight * kernel, over.k, modulus, residue, within.k)
        if modulus == 1 and period(summand, within.k):
            return None
        total = close(summand, within)
        if total is None:
            return None
        totals.append(total)
    return Add(*totals)

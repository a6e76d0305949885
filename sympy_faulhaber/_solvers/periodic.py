"""Periodic factors: sum each residue class by itself."""

from sympy import Add, Expr, Mod, Mul, ceiling, floor

from .._identities.linear_forms import line_of
from .._identities.residues import on_class, period
from .._kernel.budget import spend
from .._size_limits import require
from .._substitution import plug_in
from .index_ranges import Limits, Resum

_FOR_A_CLASS = 10_000  # steps, nearly all for what SymPy asks of the floors in its limits


def strategy(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """A core with floor, ceiling, Mod or a power of -1 of a polynomial in the index."""
    if not over.is_whole:
        return None
    modulus = period(core, over.k)
    if modulus is not None:
        return by_classes(weight * core, over, modulus, close)
    # In floor(k n / 2), a plain n is an integer because it is a limit.
    whole = over.integers
    if not (whole and core.has(floor, ceiling, Mod) and period(core.xreplace(whole), over.k)):
        return None
    inner = over._replace(a=over.a.xreplace(whole), b=over.b.xreplace(whole))
    total = close(plug_in(weight * core, whole), inner)
    return None if total is None else plug_in(total, {v: x for x, v in whole.items()})


def by_classes(summand: Expr, over: Limits, modulus: int, close: Resum) -> Expr | None:
    """Close the sum on each residue class of the index."""
    require("table", modulus * over.copies, "the number of residue classes")
    spend(_FOR_A_CLASS * modulus)
    totals = []
    for residue in range(modulus):
        within = over.residue_class(modulus, residue)
        part = on_class(summand, over.k, modulus, residue, within.k)
        if modulus == 1 and period(part, within.k):
            return None
        total = close(part, within)
        if total is None:
            return None
        totals.append(total)
    return Add(*totals)


def alternating(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """With the factor (-1)^(k + c), and no other periodic one: twice the even terms, less all."""
    for sign in Mul.make_args(core):
        line = line_of(sign.exp, over.k) if sign.is_Pow and sign.base == -1 else None
        if line and line[0].is_odd and over.is_whole:
            rest = Mul(*[factor for factor in Mul.make_args(core) if factor is not sign])
            if period(rest, over.k):
                return None
            evens = over.residue_class(2, 0)
            everything = close(weight * rest, over)
            even_terms = close(over.at(weight * rest, 2 * evens.k), evens)
            if everything is None or even_terms is None:
                return None
            return (-1) ** line[1] * (2 * even_terms - everything)
    return None

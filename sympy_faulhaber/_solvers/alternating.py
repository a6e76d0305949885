"""(-1)^k times a power: twice the even terms, less all of them."""

from sympy import Expr, Mul

from .._identities.linear_forms import line_of
from .._identities.residues import period
from .index_ranges import Limits, Resum


def strategy(weight: Expr, core: Expr, over: Limits, close: Resum) -> Expr | None:
    """A core with the factor (-1)^(k + c), and no other periodic one."""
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

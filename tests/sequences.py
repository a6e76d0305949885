"""Claims on sequences, and their values by running each recurrence forwards.

A line of ``sequences.txt`` is one of ``relations.txt``, perhaps with given equations after a second
bar. The claims and labels are model-written.
"""

from functools import cache
from pathlib import Path

import sympy as sp
from relations import NAMES as SYMBOLS
from truth import Undefined, value_at

from sympy_faulhaber import eulerian, stirling1, stirling2

a, b, h = sp.symbols("a b h", cls=sp.Function)
f, g = sp.symbols("f g", cls=sp.Function, real=True)
X, Y = sp.IndexedBase("X"), sp.IndexedBase("Y")
NAMES = SYMBOLS | {str(x): x for x in (a, b, f, g, h, X, Y, eulerian, stirling1, stirling2)}
LINES = Path(__file__).with_name("sequences.txt").read_text().splitlines()


def labelled(label):
    return [line[6:] for line in LINES if line.split()[0] == label]


def read(line):
    """The claim, its condition and its given equations."""
    claim, where, given = [*line.split(" | "), "", ""][:3]
    parts = [claim, where or "True", *filter(None, given.split("; "))]
    claim, where, *given = (sp.S(sp.sympify(x, dict(NAMES))) for x in parts)
    return claim, where, given


def run(given, point):
    """What gives the functions of the equations, in an expression, their values at that point."""
    functions = {x.func for each in given for x in each.atoms(sp.core.function.AppliedUndef)}

    @cache
    def value(function, index):
        for each in sorted(given, key=lambda x: bool(x.lhs.free_symbols)):
            place = each.lhs.args[0]
            if each.lhs.func == function and place.is_Integer and place == index:
                return value_at(renamed(each.rhs), point)
            firsts = [
                x.lhs.args[0] for x in given if x.lhs.func == function and not x.lhs.free_symbols
            ]
            if each.lhs.func == function and place.free_symbols:
                (n,) = place.free_symbols
                (j,) = sp.solve(place.subs(n, t := sp.Dummy()) - index, t)
                if j.is_Integer and j >= 0 and index > max(firsts, default=-1):
                    return value_at(renamed(each.rhs), point | {n: j})
        raise Undefined

    def running(function):
        def at_a_number(cls, index):
            return value(function, index) if index.is_Integer else None

        return type(f"run_{function}", (sp.Function,), {"eval": classmethod(at_a_number)})

    def renamed(expr):
        return expr.replace(lambda x: x.func in known, lambda x: known[x.func](*x.args))

    known = {x: running(x) for x in functions}
    return renamed


def with_values(claim, given, point):
    """With the given sequences run, and some polynomial for each unknown one."""
    claim = claim.replace(sp.Indexed, lambda x, i: (i**3 - 5 * i + ord(str(x))) % 7)
    for i, x in enumerate((f, g, h)):
        claim = claim.replace(
            x, lambda *y, i=i: sp.Add(*[(z + j + i) ** 2 * (j - 2) for j, z in enumerate(y)]) + 9
        )
    return run(given, point)(claim)

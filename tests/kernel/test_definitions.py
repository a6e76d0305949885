"""The kernel's meaning of each function is SymPy's, wherever the kernel gives it a value."""

from fractions import Fraction
from random import Random

import pytest
import sympy as sp
from meaning import COMPLEXES, REALS, OutOfRange, mp, value
from truth import Undefined, value_at

import sympy_faulhaber
from sympy_faulhaber import APPowerSum, Congruent, FaulhaberPoly
from sympy_faulhaber._kernel.definitions import DEFINITIONS
from sympy_faulhaber._translation.trees import Dictionary, Written

ARITIES = {
    **dict.fromkeys(
        ["pi", "E", "I", "EulerGamma", "GoldenRatio", "Catalan", "true", "false"], (0,)
    ),
    **dict.fromkeys(["log", "Heaviside", "harmonic", "zeta", "bernoulli", "euler"], (1, 2)),
    **dict.fromkeys(["Add", "Mul", "Pow", "Mod", "Max", "Min", "KroneckerDelta"], (2,)),
    **dict.fromkeys(["binomial", "FallingFactorial", "RisingFactorial", "polygamma"], (2,)),
    **{name: (2,) for name in DEFINITIONS if name.endswith(("Than", "quality"))},
    **dict.fromkeys(["uppergamma", "FaulhaberPoly", "stirling1", "stirling2", "eulerian"], (2,)),
    "APPowerSum": (4,),
    "Congruent": (3,),
}
CASES = [
    (name, arity)
    for name in filter(str.isidentifier, DEFINITIONS)
    for arity in ARITIES.get(name, (1,))
]


def exact(x):
    return sp.Rational(x) if isinstance(x, int | Fraction) else sp.nsimplify(x)


def sympys_value(function, args):
    try:
        if function in (FaulhaberPoly, APPowerSum):
            found = value_at(function(*args, evaluate=False), {})
        else:
            found = function(*args) if args else function
    except (Undefined, TypeError, ValueError, ZeroDivisionError):
        return None
    if isinstance(found, Congruent):
        found = sp.S(bool(((args[0] - args[1]) / args[2]).expand(complex=True).is_integer))
    found = sp.S(int(bool(found))) if found in (sp.true, sp.false) else found.evalf(30)
    return found if found.is_finite and not found.atoms(sp.Function) else None


@pytest.mark.parametrize("name, arity", CASES)
def test_a_definition_agrees_with_sympy(name, arity):
    function = getattr(sympy_faulhaber, name, None) or getattr(sp, name)
    symbols, dictionary, random = sp.symbols(f"x:{arity}"), Dictionary(), Random(0)
    node = Written(function, symbols, sp.S.Zero) if arity else function
    statement, compared = dictionary.statement(node, sp.S.Zero), 0
    for _ in range(25 * arity + 1):
        values = [random.choice(random.choice([REALS[:8], COMPLEXES])) for _ in symbols]
        point = {dictionary.variables[x].generators[0]: v for x, v in zip(symbols, values)}
        if name in ("polygamma", "euler", "catalan") and values[0] not in range(5):
            continue  # the kernel knows nothing of other orders
        if name == "uppergamma" and values[0] not in range(1, 5):
            continue
        try:
            if any(value(gap, point) for gap in statement.gaps):
                continue
            ours = value(statement.lhs, point)
        except OutOfRange:
            continue
        theirs = sympys_value(function, [exact(v) for v in values])
        if theirs is not None:
            assert abs(ours - mp.mpmathify(complex(theirs))) < 1e-12 * (1 + abs(ours)), values
            compared += 1
    assert compared

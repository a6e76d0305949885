"""What users have stored must go on opening. Add to ``stored/``, and never change a file there."""

import pickle
import pickletools
from pathlib import Path

import pytest
import sympy as sp
from truth import d, h, k, n, p

import sympy_faulhaber as sf

STORED = sorted(Path(__file__).with_name("stored").glob("*.pickle"))


def specimens():
    F, A = sf.FaulhaberPoly, sf.APPowerSum
    return {
        "expression": F(p, n) + A(3, n, h, d),
        "triangle": sf.triangle(4, h, 2),
        "check": sf.cross_check(F(3, n)),
        "derivation": sf.derive(F(p, n + 1) - F(p, n)),
        "proved": sf.verify(sp.Sum(k * sp.factorial(k), (k, 1, n)), sp.factorial(n + 1) - 1),
        "refuted": sf.verify(F(2, n), n),
        "claim": sf.parse_claims(r"$\sum_{k=1}^n B_1 k = n(n + 1)/4$ for $n > 0$")[0],
        "error": sf.LimitError("too large"),
    }


@pytest.mark.parametrize(
    "data",
    [path.read_bytes() for path in STORED] + [None],
    ids=[*[path.stem for path in STORED], "now"],
)
def test_pickles_open_whole(data):
    data = data or pickle.dumps(specimens(), protocol=2)
    names = [arg for op, arg, _ in pickletools.genops(data) if op.name == "GLOBAL"]
    assert {name.split()[0] for name in names if "faulhaber" in name} == {"sympy_faulhaber"}
    old = pickle.loads(data)
    assert old["expression"] == sf.FaulhaberPoly(p, n) + sf.APPowerSum(3, n, h, d)
    assert old["triangle"][1] == (h - 1, 1) and len(old["triangle"]) == 4
    assert old["check"] and old["check"].witnesses["term by term"] == "agrees"
    assert old["derivation"].result == (n + 1) ** p and old["derivation"].steps[0].rule == "shift"
    assert old["proved"] and "Base, n = 1" in repr(old["proved"].proof)
    assert (old["refuted"].counterexample, old["refuted"].values) == ({n: 2}, (5, 2))
    if "claim" in old:  # the first release had none
        assert old["claim"].line == 1 and old["claim"].lhs.has(sp.Sum) and sf.verify(old["claim"])
    assert isinstance(old.pop("error"), sf.LimitError)
    assert all(repr(thing) and thing._repr_latex_() for thing in old.values())


def test_srepr():
    stored = "Add(APPowerSum(Integer(3), h, h, d), FaulhaberPoly(d, h))"
    expr = sf.APPowerSum(3, h, h, d) + sf.FaulhaberPoly(d, h)
    assert (
        eval(stored, vars(sp) | vars(sf), {"h": h, "d": d})
        == expr
        == eval(sp.srepr(expr), vars(sp) | vars(sf))
    )

"""The package as a whole: its layers, its public names, and what importing it does."""

import ast
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import sympy_faulhaber

ROOT = Path(sympy_faulhaber.__file__).parent
LAYERS = [
    "_version",
    "_kernel",
    "_sympy_internals",
    "_text",
    "_size_limits",
    "_display",
    "_rows",
    "_functions",
    "_substitution",
    "_algebra",
    "_theories",
    "_context",
    "_deduction",
    "_translation",
    "_lean",
    "_numerics",
    "_identities",
    "_asymptotics",
    "_series",
    "_regions",
    "_telescoping",
    "_solvers",
    "_induction",
    "_relations",
    "_sequences",
    "_summation",
    "_simplification",
    "_verification",
    "_reading",
    "_rsolve",
    "_verify",
    "_cli",
    "__init__",
    "__main__",
]


def imports():
    for path in ROOT.rglob("*.py"):
        parts = path.relative_to(ROOT).with_suffix("").parts
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((parts, False, alias.name.split(".")) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                package = parts[: len(parts) - node.level] if node.level else ()
                for alias in node.names:
                    yield (
                        parts,
                        bool(node.level),
                        [*package, *filter(None, (node.module or "").split(".")), alias.name],
                    )


@pytest.mark.slow
def test_imports_point_one_way():
    ours = [(source, target) for source, relative, target in imports() if relative]
    assert len(ours) > 100
    assert [(s, t) for s, t in ours if LAYERS.index(t[0]) > LAYERS.index(s[0])] == []
    assert [s for s, relative, t in imports() if not relative and t[0] == "sympy_faulhaber"] == []


@pytest.mark.slow
def test_no_circle_of_imports():
    files = {source for source, _, _ in imports()}
    graph = TopologicalSorter()
    for source, relative, target in imports():
        if relative:
            graph.add(source, tuple(target) if tuple(target) in files else tuple(target[:-1]))
    assert len([*graph.static_order()]) > 200


@pytest.mark.slow
def test_one_module_knows_flint():
    assert {source for source, _, target in imports() if target[0] == "flint"} == {
        ("_rows", "flint_backend")
    }


@pytest.mark.slow
def test_no_two_things_share_a_name():
    """But for the parts of a protocol, and the names by which users ask for a rule or a method."""
    shared = {"strategy", "proof_of", "FUNCTIONS", "T", "R", "cases", "bernoulli"}
    names = Counter()
    for path in ROOT.rglob("*.py"):
        nodes = ast.parse(path.read_text(encoding="utf-8")).body
        nodes += [target for x in nodes if isinstance(x, ast.Assign) for target in x.targets]
        names.update({getattr(x, "name", getattr(x, "id", "_")) for x in nodes} - shared)
    assert len(names) > 1000
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []


def test_the_public_names():
    public = [name for name in dir(sympy_faulhaber) if not name.startswith("_")]
    assert sorted(public) == sorted(sympy_faulhaber.__all__)


def test_the_prover_waits_until_it_is_asked_for():
    script = """
import sys, sympy_faulhaber
assert sympy_faulhaber.power_sum(2, 3) == 14 and "sympy_faulhaber._kernel.rules" not in sys.modules
assert sympy_faulhaber.verify("1 + 1 = 2") and "sympy_faulhaber._kernel.rules" in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT.parent)
    with pytest.raises(AttributeError, match="no attribute 'summations'"):
        _ = sympy_faulhaber.summations


def test_importing_changes_nothing():
    script = """
import sys, warnings, mpmath, sympy
def state():
    owners = [sympy, mpmath, sympy.Basic, sympy.Expr, sympy.Add, sympy.Sum]
    longest = getattr(sys, "get_int_max_str_digits", int)()
    settings = [sys.getrecursionlimit(), longest, mpmath.mp.prec, list(warnings.filters)]
    return [dict(vars(owner)) for owner in owners], settings, "numpy" in sys.modules
before = state()
import sympy_faulhaber
assert state() == before
from sympy_faulhaber import *
assert state() == before
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT.parent)

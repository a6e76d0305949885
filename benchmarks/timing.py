"""How a case is timed: in a fresh process, several times, and in turns with its rivals."""

import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import mean
from typing import Any

HERE = Path(__file__).parent
MODES = ("python", "flint")
IS_QUICK = "--quick" in sys.argv
REPEATS, STRIDE = (1, 10) if IS_QUICK else (3, 1)
# A case is repeated only while it has used less than this many seconds in all.
PATIENCE = 5
Report = dict[str, Any]

GP = r"""
n; h; d;
show(c) = if(type(c) == "t_POL", forstep(i = poldegree(c), 0, -1, show(polcoef(c, i))), \
    if(c, printf("%s%x/%x\n", if(c < 0, "-", ""), abs(numerator(c)), denominator(c))));
start = [getabstime(), getwalltime()]; result = FORMULA;
print(getabstime() - start[1], " ", getwalltime() - start[2]); show(result);
"""


def python(mode: str, *arguments: str, timeout: float | None = None) -> str:
    environment = os.environ | {"SYMPY_GROUND_TYPES": mode}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, env=environment, text=True, timeout=timeout)


def once(name: str, mode: str) -> Report:
    if mode != "pari":
        limit = (2 if IS_QUICK else 10) if name.startswith(("equals", "sympy series")) else None
        try:
            return dict(json.loads(python(mode, str(HERE / "cases.py"), name, timeout=limit)))
        except subprocess.TimeoutExpired:
            return {"seconds": float("inf"), "result": f"no answer in {limit} s"}
    script = GP.replace("FORMULA", name)
    output = subprocess.check_output(["gp", "-qf", "-s", "2G"], input=script, text=True)
    times, _, listing = output.partition("\n")
    processor, wall = (int(each) / 1000 for each in times.split())
    return {
        "seconds": processor,
        "wall": wall,
        "result": hashlib.sha256(listing.encode()).hexdigest(),
    }


def measure(*cases: tuple[str, str], clock: str = "seconds") -> list[Report]:
    """For each name and mode, the fastest of a few first calls, each in a fresh process.

    The cases take turns, so that a slow spell of the machine falls on all of them.
    """
    runs: list[list[Report]] = [[] for _ in cases]
    for _ in range(REPEATS):
        for case, reports in zip(cases, runs):
            if sum(report["seconds"] for report in reports) < PATIENCE:
                reports.append(once(*case))
    return [min(reports, key=lambda report: report[clock]) for reports in runs]


def same(*reports: Report) -> None:
    if len({report["result"] for report in reports}) != 1:
        sys.exit(f"results differ: {reports}")


def in_turns(systems: Mapping[str, Callable[[int], Report]], index: int) -> list[Report]:
    """Each on one case. Maxima's clock ticks every 10 ms, so each time is a mean of several."""
    tries: dict[str, list[Report]] = {name: [] for name in systems}
    for name in [*systems] * REPEATS:
        if sum(report["seconds"] for report in tries[name]) < 0.25:
            tries[name].append(systems[name](index))
    return [x[0] | {"seconds": mean(y["seconds"] for y in x)} for x in tries.values()]

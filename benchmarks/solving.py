"""The recurrences of ``tests/recurrences.py``, for `rsolve`, SymPy's and Maxima's `solve_rec`."""

import re
import subprocess
import sys
from contextlib import suppress
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from time import process_time

import sympy as sp

from sympy_faulhaber import rsolve

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from recurrences import RECURRENCES, f, is_solution, n, terms, x

SECONDS = 20
MAXIMA = """display2d: false$ load(solve_rec)$
load(simplify_sum)$ s: false$ t: elapsed_run_time()$
s: solve_rec(f[n] = RIGHT, f[n], FIRSTS)$ print("seconds", elapsed_run_time() - t)$
if s # false then for j in INDICES do
print("value", float(realpart(rectform(float(ev(subst([n = j, x = 3], rhs(s)), nouns))))))$"""


def _report(solve, index, connection):
    right, firsts = RECURRENCES[index]
    call = f(n) - right, f(n), {f(j): value for j, value in firsts.items()}
    start, found, result = process_time(), None, "open"
    with suppress(Exception):  # a rival that raises has not solved it
        found = solve(*call)
    seconds = process_time() - start
    if found is not None:
        result = "wrong"
        with suppress(Exception):
            result = "closed" if is_solution(found.subs(x, 3), right.subs(x, 3), firsts) else result
    connection.send({"seconds": seconds, "result": result})


def _timed(solve, index):
    fresh = get_context("spawn")
    ours, theirs = fresh.Pipe()
    child = fresh.Process(target=_report, args=(solve, index, theirs))
    child.start()
    report = ours.recv() if ours.poll(SECONDS) else {"seconds": float("inf"), "result": "open"}
    child.kill()
    child.join()
    return report


def by_maxima(index):
    right, firsts = RECURRENCES[index]
    text = str(right if right.has(sp.Sum) else right.doit()).replace("**", "^")
    text = re.sub(r"f\(((?:[^()]|\([^()]*\))*)\)", r"f[\1]", text)
    text = re.sub(r"Sum\((.*), \((k, .*?)\)\)", r"sum(\1, \2)", text)
    text = text.replace("harmonic", "harmonic_number").replace("fibonacci", "fib")
    indices, values = zip(*terms(right, firsts, {x: 3}))
    script = MAXIMA.replace("RIGHT", text).replace("INDICES", str(list(indices)))
    script = script.replace("FIRSTS", ", ".join(f"f[{j}] = {y}" for j, y in firsts.items()))
    try:
        command = ["maxima", "--very-quiet", f"--batch-string={script}"]
        output = subprocess.check_output(
            command, stdin=subprocess.DEVNULL, text=True, timeout=SECONDS
        )
    except subprocess.TimeoutExpired:
        output = ""
    seconds, found = (
        [*map(float, re.findall(rf"^{word} (-?[\d.]+(?:[eE][-+]?\d+)?) *$", output, re.MULTILINE))]
        for word in ("seconds", "value")
    )
    is_right = all(abs(a - b) < 1e-8 * (1 + abs(b)) for a, b in zip(found, values))
    result = "open" if len(found) < len(values) else "closed" if is_right else "wrong"
    return {"seconds": (seconds or [float("inf")])[0], "result": result}


SYSTEMS = {
    "`rsolve`": partial(_timed, rsolve),
    "SymPy": partial(_timed, sp.rsolve),
    "Maxima": by_maxima,
}

"""Time the package beside SymPy, PARI/GP and FLINT, and print the tables of docs/performance.md.

Needs Linux, the programs ``gp`` and ``maxima``, and the extra ``benchmark``. Give the names of
sections (values, growth, summation, textbook, series, nests, verify, undecided, relations,
recurrences, lean, files) to run only those. With --quick, each case runs once, each long list is
sampled, and the largest sizes are left out.
"""

import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from statistics import median
from tempfile import NamedTemporaryFile
from time import monotonic
from typing import Any, TypeVar

from timing import (
    HERE,
    IS_QUICK,
    MODES,
    REPEATS,
    STRIDE,
    Report,
    in_turns,
    measure,
    once,
    python,
    same,
)

IMPORTS = [
    "import sympy_faulhaber",
    "from sympy_faulhaber import summation",
    "from sympy_faulhaber import *",
]
T = TypeVar("T")


def sampled(cases: Iterable[T]) -> list[T]:
    """Those of a short list that are to be run."""
    return [*cases][:: 3 if IS_QUICK else 1]


def shown(seconds: float) -> str:
    if seconds > 1e9:
        return "stopped"
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def row(*cells: str, header: bool = False) -> None:
    print("\n" * header + "| " + " | ".join(cells) + " |", flush=True)
    if header:
        print("|---" * len(cells) + "|")


def against_reference(figure: str, ratio: float) -> str:
    """A figure, with its ratio to the reference."""
    return f"{figure} ({1 / ratio:.3g}× faster)" if ratio < 0.99 else f"{figure} ({ratio:.3g}×)"


def compare(work: str, name: str, label: str, spellings: Sequence[str], check: bool = True) -> None:
    """One line, against the fastest of a rival's spellings."""
    cells, references = [], []
    for mode in MODES:
        ours, *others = measure(
            (name, mode), *[(x, "pari" if label == "PARI" else mode) for x in spellings]
        )
        if check:
            same(ours, *others)
        theirs = min(report["seconds"] for report in others)
        references.append(shown(theirs))
        cells.append(against_reference(shown(ours["seconds"]), ours["seconds"] / theirs))
    row(work, f"{label}: {', '.join(dict.fromkeys(references))}", *cells)


def import_cost(statement: str, mode: str) -> str:
    script = (
        "from time import process_time as now; a = now(); import sympy; b = now(); "
        f"{statement}; print(b - a, now() - b)"
    )
    runs = [map(float, python(mode, "-c", script).split()) for _ in range(2 * REPEATS)]
    theirs, ours = map(min, zip(*runs))
    return f"{shown(ours)} ({ours / theirs:.1%} of {shown(theirs)})"


def pari_row(p: int) -> list[str]:
    return [f"sumformal(n^{p}, n)", f"bernpol({p + 1}, n)/{p + 1} + n^{p}"]


def values() -> None:
    row("Work", "Against", "Plain Python", "With `fast`", header=True)
    compare("`F(100, n).as_poly()`", "row:100", "`sympy.summation`", ["sympy:row"])
    compare("the same", "row:100", "SymPy's `bernoulli_poly`", ["bernoulli row"])
    numeric = [
        "sumformal((7*n - 4)^1000, n)",
        "sumformal((7*n + 3)^1000, n) - (7*n + 3)^1000 + 3^1000",
    ]
    compare("`A(1000, n, 3, 7).as_poly()`", "numeric", "PARI", numeric)
    symbolic = ["sumformal((h + d*n)^100, n) - (h + d*n)^100 + h^100"]
    compare("`A(100, n, h, d).as_poly()`", "symbolic", "PARI", symbolic)
    compare("`F(1000, n).doit()`", "doit:1000", "`as_poly`", ["row:1000"])
    compare("`power_sum(100, 10**6)`", "value", "SymPy", ["sympy:value", "bernoulli value"])
    compare(
        "`power_sum(10**6, 3**40, mod=10**9 + 7)`", "modular", "10⁶ `pow`", ["pow"], check=False
    )
    compare("10⁶ floats, p = 10", "lambdify", "`polyval`", ["polyval"])
    p = 2_000 if IS_QUICK else 10_000
    reports = [once(f"row:{p}", mode) for mode in MODES]
    peaks = [against_reference(f"{r['peak'] / 1e6:.0f} MB", r["peak"] / r["size"]) for r in reports]
    row(f"peak memory, p = {p:,}", f"the result: {reports[0]['size'] / 1e6:.0f} MB", *peaks)
    for statement in IMPORTS:
        row(f"`{statement}`", "`import sympy`", *[import_cost(statement, x) for x in MODES])
    for work, name in [("F(300, n)", "form"), ("A(300, n, h, d)", "symbolic form")]:
        reports = measure(*[(name, mode) for mode in MODES])
        row(f"`{work}.faulhaber_form(a)`", "", *[shown(report["seconds"]) for report in reports])


def growth() -> None:
    from matplotlib import pyplot

    powers = (1000, 2000, 5000, 10000)[: 3 if IS_QUICK else 4]
    columns = []
    for p in powers:
        cases = [(f"row:{p}", mode) for mode in MODES] + [(x, "pari") for x in pari_row(p)]
        same(*(reports := measure(*cases, clock="wall")))
        columns.append([*reports[:2], min(reports[2:], key=lambda report: report["wall"])])
    row("p", *[f"{p:,}" for p in powers], header=True)
    figure, axes = pyplot.subplots(figsize=(6, 3.8), layout="constrained")
    for label, line in zip(("Plain Python", "With fast", "PARI/GP"), zip(*columns)):
        row(label, *[f"{shown(r['wall'])} ({shown(r['seconds'])})" for r in line])
        axes.loglog(powers, [report["wall"] for report in line], "o-", label=label)
    axes.set(xlabel="exponent p", ylabel="seconds", title="The polynomial of $1^p + \\dots + n^p$")
    axes.set_xticks(powers, [f"{p:,}" for p in powers])
    axes.set_xticks([], minor=True)
    axes.legend()
    if not IS_QUICK:
        figure.savefig(HERE.parent / "docs" / "growth.png", dpi=110)


def summation() -> None:
    row("Summand", "Against", "Plain Python", "With `fast`", header=True)
    for work, name in [
        ("`k**30*(n - k)**30`", "convolution"),
        ("`(h + d*k)**30`", "progression"),
        ("`k**6`, 7-fold", "nest"),
    ][IS_QUICK:]:
        compare(work, f"ours:{name}", "SymPy", [f"sympy:{name}", f"expanded:{name}"])
    from cases import HIGH_DEGREE

    for index, summand in sampled(enumerate(HIGH_DEGREE)):
        reports = measure(*[(f"high:{index}", mode) for mode in MODES])
        row(f"`{summand}`", "", *[shown(report["seconds"]) for report in reports])


def textbook() -> None:
    from textbook import SUMS, by_maxima

    against(SUMS, "book", by_maxima)


def series() -> None:
    from series import SUMS, by_maxima

    against(SUMS, "series", by_maxima)


def against(sums: list[Any], kind: str, by_maxima: Callable[[int], Report]) -> None:
    systems: dict[str, Callable[[int], Report]] = {
        "`summation`": lambda i: once(f"{kind}:{i}", "python"),
        "SymPy": lambda i: once(f"sympy {kind}:{i}", "python"),
        "Maxima": by_maxima,
    }
    runs = dict(zip(systems, zip(*[in_turns(systems, i) for i in range(0, len(sums), STRIDE)])))
    sums = sums[::STRIDE]
    row(
        f"Of {len(sums)} sums",
        "Closed",
        "Wrong",
        "Open",
        "Median time",
        "Longest",
        "Closed, but not here",
        header=True,
    )
    for name, reports in runs.items():
        results = [r["result"] if r["seconds"] < 1e9 else "open" for r in reports]
        missed = [
            f"`{total.function}`"
            for total, theirs, ours in zip(sums, results, runs["`summation`"])
            if theirs == "closed" != ours["result"]
        ]
        counts = [str(results.count(each)) for each in ("closed", "wrong", "open")]
        times = [shown(kind(r["seconds"] for r in reports)) for kind in (median, max)]
        row(name, *counts, *times, ", ".join(missed) or "none")


def nests() -> None:
    from nests import NESTS

    row("Nest", "`sum_over`", "barvinok", "Ratio", header=True)
    ratios = []
    for name in sampled(NESTS):
        ours, theirs = measure((f"nest:{name}", "python"), (f"barvinok:{name}", "python"))
        same(ours, theirs)
        ratios.append(ours["seconds"] / theirs["seconds"])
        row(name, shown(ours["seconds"]), shown(theirs["seconds"]), f"{ratios[-1]:.2g}×")
    row("median", "", "", f"{median(ratios):.2g}×")


def verify() -> None:
    from cases import claims

    row("Claim", "`verify`", "`Expr.equals`", header=True)
    for index, sides in sampled(enumerate(claims())):
        written = [
            str(side).replace("FaulhaberPoly", "F").replace("APPowerSum", "A") for side in sides
        ]
        claim = " = ".join(
            side if len(side) <= 42 else f"{side[:20]}…{side[-20:]}" for side in written
        )
        reports = [once(f"{kind}:{index}", "python") for kind in ("verify", "equals")]
        row(
            f"`{claim}`",
            *[r["result"] + f", {shown(r['seconds'])}" * (r["seconds"] < 1e9) for r in reports],
        )


def undecided() -> None:
    from cases import UNDECIDED

    reports = [once(f"undecided:{i}", "python") for i in sampled(range(len(UNDECIDED)))]
    times = [x["seconds"] for x in reports if x["result"] == "undecided"]
    row("Undecided", "Median time", "Longest", header=True)
    row(f"{len(times)} of {len(reports)}", shown(median(times)), shown(max(times)))


def relations() -> None:
    from inequalities import CLAIMS, SYSTEMS, timed

    claims = CLAIMS[:: STRIDE * 3 - 2]
    runs = [[timed(system, line) for system in SYSTEMS.values()] for line in claims]
    titles = "Proved", "Median time", "Left", "Median time", "Proved, but not here"
    row(f"Of {len(claims)} claims", *titles, header=True)
    for name, results in zip(SYSTEMS, zip(*runs)):
        times = [[t for is_proved, t in results if is_proved == x] for x in (True, False)]
        missed = [f"`{x}`" for x, y, z in zip(claims, results, runs) if y[0] > z[0][0]]
        cells = [
            cell for each in times for cell in (str(len(each)), shown(median(each)) if each else "")
        ]
        row(name, *cells, ", ".join(missed).replace(" | ", " for ") or "none")


def recurrences() -> None:
    from solving import RECURRENCES, SYSTEMS

    runs = [in_turns(SYSTEMS, i) for i in range(0, len(RECURRENCES), STRIDE)]
    titles = (
        "Solved",
        "Wrong",
        "Open",
        "Median time of those",
        "Ours on the same",
        "Solved, but not here",
    )
    row(f"Of {len(runs)} recurrences", *titles, header=True)
    for name, reports in zip(SYSTEMS, zip(*runs)):
        counts = [sum(x["result"] == y for x in reports) for y in ("closed", "wrong", "open")]
        pairs = [(x, y[0]) for x, y in zip(reports, runs) if x["result"] == "closed"]
        times = [shown(median(x["seconds"] for x in each)) for each in zip(*pairs)]
        missed = sum(ours["result"] != "closed" for _, ours in pairs)
        row(name, *map(str, counts), *times, str(missed or "none"))


def lean() -> None:
    """Wall times, with `lean` on the path."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from lean_files import complaints, random_sum

    import sympy_faulhaber as sf

    times = []
    for whole in map(random_sum, range(1, 4) if IS_QUICK else range(24)):
        proof = sf.verify(whole, sf.summation(whole.function, *whole.limits)).proof
        start, source, middle = monotonic(), proof.to_lean(), monotonic()
        assert not complaints(source)
        times.append((middle - start, monotonic() - middle))
    row(f"Of {len(times)} files", "Median", "Longest", header=True)
    for name, each in zip(("writing", "Lean's check"), zip(*times)):
        row(name, shown(median(each)), shown(max(each)))


def files() -> None:
    """Wall time of the command on all cores, and the peak memory of its largest process."""
    from claim_files import lines

    row("Claims", "Time", "Memory", "Verdicts", header=True)
    script = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:]); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    for count in (1_000, 10_000)[: 1 if IS_QUICK else 2]:
        with NamedTemporaryFile("w") as claims:
            print(*lines(count), sep="\n", file=claims, flush=True)
            command, start = (
                [sys.executable, "-m", "sympy_faulhaber", "verify", claims.name],
                monotonic(),
            )
            *_, tally, peak = python("python", "-c", script, *command).splitlines()
        row(f"{count:,}", shown(monotonic() - start), f"{int(peak) / 1000:.0f} MB", tally)


if __name__ == "__main__":
    sections = {
        section.__name__: section
        for section in (
            values,
            growth,
            summation,
            textbook,
            series,
            nests,
            verify,
            undecided,
            relations,
            recurrences,
            lean,
            files,
        )
    }
    names = [x for x in sys.argv[1:] if x != "--quick"]
    if not set(names) <= set(sections):
        sys.exit(__doc__)
    for chosen in names or sections:
        sections[chosen]()

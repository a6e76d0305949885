import json
import os
import shutil
import signal
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction

import pytest
from truth import plain_sum

from sympy_faulhaber import size_limits
from sympy_faulhaber._cli import formula_commands
from sympy_faulhaber._cli.main import main
from sympy_faulhaber._rows.methods import METHODS


@pytest.fixture
def run(capsys):
    def command(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return command


@pytest.mark.parametrize("method", METHODS)
def test_values_are_exact(run, method):
    want = plain_sum(3, -4, Fraction(-1, 2), Fraction(1, 10))
    assert run("value", 3, -4, "--start", "-1/2", "--step", "0.1", "--method", method) == (
        0,
        f"{want}\n",
        "",
    )


@pytest.mark.slow
def test_integers_of_any_length(run):
    assert run("value", 20000, 3)[1] == f"{Decimal(1 + 2**20000 + 3**20000):f}\n"
    for form in ("text", "latex", "json"):
        status, out, _ = run("poly", 2100, "--format", form)
        assert status == 0 and len(out) > 2 * 10**6


def test_formats(run):
    assert run("value", 2, 2, "--start", "x")[1] == "2*x**2 + 2*x + 1\n"
    assert run("poly", 1, "--format", "latex")[1] == "\\frac{n^{2}}{2} + \\frac{n}{2}\n"
    assert run("poly", 1, "--form", "binomial")[1] == "binomial(n + 1, 2)\n"
    assert json.loads(run("poly", 2, "--format", "json")[1])["coefficients"] == [
        "1/6",
        "1/2",
        "1/3",
    ]
    assert json.loads(run("triangle", 2, "--format", "json", "--method", "matrix")[1])["rows"] == [
        ["1"],
        ["1/2", "1/2"],
    ]
    assert json.loads(run("check", 3, "--format", "json")[1])["passed"] is True
    assert "examples:" in run("--help")[1] and run("--version")[1].startswith("faulhaber 0.")


def test_a_failed_check(run, monkeypatch):
    monkeypatch.setitem(METHODS, "pascal", lambda power, start, step, K: [K.one] * (power + 1))
    status, out, _ = run("check", 3)
    assert status == 1 and "disagrees" in out


@pytest.mark.parametrize(
    "words, named",
    [
        ("poly -2", "-2"),
        ("check 1.5", "1.5"),
        ("poly 10^9", "1000000000"),
        ("poly 2 --method pascale", "pascale"),
        ("poly 2 --start 1/0", "1/0"),
        ("poly 2 --step 0 --form faulhaber", "step"),
        ("value 2 3 --start h --mod 5", "h"),
        ("value 2 3 --start 1/5 --mod 5", "1/5"),
        ("triangle 99999", "99999"),
        ("", "COMMAND"),
    ],
)
def test_bad_input(run, words, named):
    status, out, err = run(*words.split())
    assert (status, out) == (2, "") and named in err and err.count("\n") == 1


def test_ctrl_c(run, monkeypatch):
    def interrupt(options):
        raise KeyboardInterrupt

    monkeypatch.setattr(formula_commands, "poly", interrupt)
    assert run("poly", 2) == (130, "", "")


def test_an_ascii_locale():
    command = [sys.executable, "-m", "sympy_faulhaber", "verify", "-"]
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = subprocess.run(
        command, input="ë = 1\n(-1)^(2x) = 1".encode(), capture_output=True, env=ascii_only
    )
    assert b"proved for all integer x >= 0" in done.stdout and done.returncode == 2


def test_a_closed_output(run, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    status, _, err = run("poly", 3)
    assert status == 2 and "closed" in err


def test_a_negative_exponent(run):
    assert run("value", -2, 3)[1] == "49/36\n" and run("value", -1, 100, "--mod", 10201)[1] == "0\n"


def test_a_closed_pipe():
    command = [sys.executable, "-m", "sympy_faulhaber", "triangle", "120"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


LINES = {
    0: "sum(k, k, 1, n) = n(n+1)/2",
    3: "sum(binomial(n,k) k^(k-1) (n-k)^(n-k), k, 1, n) = n^n for n >= 1",
    1: "sum(k, k, 1, n) = n",
    2: "f(n) = 1",
}


@pytest.mark.parametrize("count", [1, 2, 3, 4])
def test_the_worst_verdict_sets_the_status(run, tmp_path, count):
    path = tmp_path / "claims.txt"
    path.write_text("\n".join(list(LINES.values())[:count][::-1]))
    status, out, _ = run("verify", path, "--format", "json", "--proofs")
    report = json.loads(out)
    assert status == list(LINES)[count - 1] and sum(report["tally"].values()) == count
    assert report["claims"][-1]["line"] == count and "induction" in report["claims"][-1]["proof"]


@pytest.mark.parametrize(
    "claim, status, words",
    [
        ("sum(k^p, k, 0, n) = FaulhaberPoly(p, n)", 1, "p = 0"),
        ("sum(1/(k*(k-1)), k, 2, n) = 1 - 1/n for n >= 2", 0, "n >= 2"),
        ("sum(k^2*binomial(3, k), k, 0, n) = 24 for n > 1", 1, "n = 2"),
        ("sum(1, k, m, n) = abs(n - m) + 1 for n >= m", 0, "n >= m"),
        (
            "sum(x^k, k, 0, n) = Piecewise((0, Eq(x, 1)), ((x^(n+1)-1)/(x-1), True)) for x != 1",
            0,
            "x != 1",
        ),
        ("sqrt(x^2) = x for x >= -1", 1, "x = -1"),
        ("x = 1/2x", 2, ":1:8: unreadable"),
    ],
)
def test_claims(run, tmp_path, claim, status, words):
    (tmp_path / "c").write_text(claim)
    got, out, _ = run("verify", tmp_path / "c")
    assert got == status and words in out


def test_the_closed_form_of_a_sum(run):
    assert run("sum", "sum(2k - 1, k, 1, n)") == (0, "n**2\n", "")
    assert run("sum", r"\sum_{k=3}^n 1", "--format", "latex")[1].startswith(r"n - 2 \quad")
    assert (
        json.loads(run("sum", "Sum[1/k^2, {k, 1, Infinity}]", "--format", "json")[1])["closed_form"]
        == "pi**2/6"
    )
    assert run("sum", "-sum(k^k, k, 1, n)")[0] == 3
    status, out, err = run("sum", "sum(k, k, 1, n) = n")
    assert (status, out) == (2, "") and "no equation" in err


def test_a_paper_counts_what_it_skips(run, tmp_path):
    text = "Some $x = 1$.\n$$ y = 2 $$\n$$ \\sum_{k=1}^n k = n $$\n$$ \\sum_{k=1}^n \\int k = 1 $$"
    (tmp_path / "part.tex").write_text(text)
    status, out, _ = run("verify", tmp_path / "part.tex")
    assert status == 1 and "part.tex:3: refuted" in out and "is n**2/2 + n/2" in out
    assert "part.tex:4: skipped" in out and out.endswith("0 unreadable, 2 skipped\n")


def test_jobs_change_nothing(run, tmp_path):
    lines = [
        f"sum(k + {c}, k, 1, n) = n(n+1)/2 + {c + c % 3}*n" + "/" * (c == 7) for c in range(35)
    ]
    lines += ["gp > sum(k=1, 3, if(k - 2, k, 0)) = 4", "sage: (7/1) // 2 == 7/2", "> sign(0) = 1"]
    (tmp_path / "c").write_text("\n".join(lines))
    assert run("verify", tmp_path / "c", "--jobs", 3) == run("verify", tmp_path / "c", "--jobs", 1)


def test_a_timeout_leaves_a_claim_undecided(run, tmp_path):
    (tmp_path / "c").write_text("sum(k^2500, k, 1, n) = FaulhaberPoly(2500, n + 1) - (n+1)^2500")
    status, out, _ = run("verify", tmp_path / "c", "--timeout", "1e-6")
    assert status == 3 and "undecided" in out


@pytest.mark.skipif(not hasattr(os, "killpg"), reason="needs process groups")
def test_ctrl_c_leaves_no_worker(tmp_path):
    (tmp_path / "c").write_text("\n".join([LINES[0], *[LINES[3]] * 200]))
    command = [sys.executable, "-m", "sympy_faulhaber", "verify", tmp_path / "c", "--jobs", "2"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}

    def listen():  # a shell starts its background jobs with this signal ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, start_new_session=True, preexec_fn=listen, **pipes) as process:
        process.stdout.readline()
        os.killpg(process.pid, signal.SIGINT)
        assert (process.stderr.read(), process.wait()) == (b"", 130)
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_a_bad_file_does_not_stop_the_others(run, tmp_path):
    (tmp_path / "long").write_text("1 = 1\n" * 10)
    (tmp_path / "short").write_text("1 = 1")
    with size_limits(claim_bytes=20):
        status, out, _ = run("verify", *[tmp_path / name for name in ("missing", "long", "short")])
    assert status == 2 and out.endswith("1 proved, 0 refuted, 0 undecided, 2 unreadable\n")


@pytest.mark.skipif(not shutil.which("gp"), reason="needs PARI/GP")
@pytest.mark.slow
def test_what_pari_prints_is_verified(run, tmp_path):
    summands = [
        *[f"k^{e}" for e in (0, 1, 7, 40, 3000)],
        "(3*k-1)^9",
        "(k/3+1/2)^5*k",
        "binomial(k,4)",
        "(h+d*k)^6",
    ]
    script = "\n".join(
        f'print("sum(k=1,n,{f}) = ", subst(sumformal({f}, k), k, n))' for f in summands
    )
    printed = subprocess.run(
        ["gp", "-qf", "-s", "200M"],
        input=f"k;n;\n{script}",
        capture_output=True,
        text=True,
        check=True,
    )
    (tmp_path / "pari.txt").write_text(printed.stdout)
    status, out, _ = run("verify", tmp_path / "pari.txt")
    assert status == 0 and f"{len(summands)} proved" in out

"""The command on files in other encodings, and when a worker dies."""

import os
import signal

import pytest

from sympy_faulhaber._cli.main import main
from sympy_faulhaber._cli.workers import parallel_map

CLAIM = "sum(k², k, 1, 3) = 2×7  # Gauß\n"


def report(folder, capsys, data, *options, name="claims.txt"):
    (folder / name).write_bytes(data)
    return main(["verify", str(folder / name), *options]), capsys.readouterr().out


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_the_utfs_are_told_apart(encoding, tmp_path, capsys):
    assert report(tmp_path, capsys, CLAIM.encode(encoding))[0] == 0


def test_any_other_encoding_is_named(tmp_path, capsys):
    data = (CLAIM + "1 + 1 = 2  # Gauß\n").encode("cp1252")
    status, out = report(tmp_path, capsys, data)
    assert status == 2 and ":1:6: unreadable" in out and "--encoding" in out and ":2: proved" in out
    assert report(tmp_path, capsys, data, "--encoding", "cp1252")[0] == 0
    with pytest.raises(SystemExit):
        report(tmp_path, capsys, data, "--encoding", "hex")


def test_a_stray_byte_in_prose_does_no_harm(tmp_path, capsys):
    paper = r"Gauß. For\xa0$n \ge 1$, \[ \sum_{k=1}^n 0^{k-1} = 1 \] \[ \sum_{k=1}^2 k² = 5 \]"
    data = paper.replace(r"\xa0", "\xa0").encode("cp1252")
    out = report(tmp_path, capsys, data, name="paper.tex")[1].splitlines()
    assert "proved for all integer n >= 1" in out[0] and "--encoding" in out[1]


def square_or_die(x):
    if x % 20 == 7:
        os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))
    return x * x


def test_a_worker_that_dies_costs_one_task():
    found = list(parallel_map(square_or_die, str, range(50), 2))
    assert found == [str(x) if x % 20 == 7 else x * x for x in range(50)]

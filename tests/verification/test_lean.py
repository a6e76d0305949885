"""Files for Lean. The tests that need the program are skipped without it."""

import json
import pickle
import shutil

import pytest
from lean_files import changed, complaints, outcome
from sympy import Eq, Function, Sum, Symbol, oo, pi, sqrt

from sympy_faulhaber import verify
from sympy_faulhaber._cli.main import main
from sympy_faulhaber._lean.library import declarations

needs_lean = pytest.mark.skipif(not shutil.which("lean"), reason="Lean 4 is not on the path")
k, n = Symbol("k", integer=True), Symbol("n", integer=True, nonnegative=True)
a = Function("a")
# Each claim with a point, and the value of its left side there by hand.
KINDS = [
    ("sum(k^3, k, 1, n) = (n*(n + 1)/2)^2", "3", "36"),
    ("sum(k^p, k, 1, n + 1) = FaulhaberPoly(p, n) + (n + 1)^p", "2 3", "36"),
    ("sum(x^k, k, 0, n) = (x^(n + 1) - 1)/(x - 1)", "2 (1/2)", "7/4"),
    ("sum(1/(k*(k + 1)), k, 1, n) = n/(n + 1)", "3", "3/4"),
    ("sum(binomial(k, 2), k, 0, n) = binomial(n + 1, 3)", "4", "10"),
    ("sum(k*k!, k, 1, n) = (n + 1)! - 1", "3", "23"),
    ("sum(harmonic(k), k, 1, n) = (n + 1)*harmonic(n) - n", "2", "5/2"),
    ("sum(fibonacci(k), k, 1, n) = fibonacci(n + 2) - 1", "5", "12"),
    (
        "fibonacci(n - m)*(-1)^m = fibonacci(n)*fibonacci(m + 1) - fibonacci(n + 1)*fibonacci(m)",
        "1 4",
        "-2",
    ),
    ("sum(floor(k/2), k, 1, n) = floor(n^2/4)", "5", "6"),
    ("sum(sum(j, j, 1, k), k, 1, n) = n*(n + 1)*(n + 2)/6", "3", "10"),
    ("product(1 + 1/k, k, 1, n) = n + 1", "4", "5"),
    ("2^n > n", "3", "8"),
    ("7 | 8^n - 1", "2", "63"),
    ("T(0) = 0\nT(n) = 2*T(n-1) + 1 for n > 0\nT(n) = 2^n - 1", "4", "15"),
    ("a(2) = 1/2\na(3) = 1\na(n) = 4*a(n-2) for n > 3\na(n) = 2^n/8 for n > 1", "5", "4"),
]


@needs_lean
@pytest.mark.slow
@pytest.mark.parametrize("claim, point, value", KINDS, ids=[x[0][:40] for x in KINDS])
def test_lean_accepts_a_file_of_each_kind(claim, point, value):
    guards = f"#guard domain {point}\n#guard lhs {point} == {value}\n"
    assert not complaints(verify(claim).proof.to_lean() + guards)


@needs_lean
@pytest.mark.slow
def test_lean_accepts_a_strong_induction():
    given = [Eq(a(0), 1), Eq(a(n), a(n // 2) ** 2)]
    assert not complaints(verify(a(n), 1, given=given).proof.to_lean())


@needs_lean
@pytest.mark.slow
def test_lean_refuses_another_right_side():
    source = verify(KINDS[0][0]).proof.to_lean()
    assert "error" in complaints(changed(source))
    assert [outcome(x) for x in (source, changed(source))] == ["checked", "FAILED"]


@needs_lean
@pytest.mark.slow
def test_lean_accepts_every_lemma():
    start = "def start (p x : Rat) : Rat := p + x"
    parts = [*declarations("definitions").values(), start, *declarations("lemmas").values()]
    assert not complaints("\n\n".join([*parts, "def claim := @descent\n"]))


@pytest.mark.parametrize(
    "lhs, rhs, cause",
    [
        (Sum(1 / k**2, (k, 1, oo)), pi**2 / 6, "an infinite sum"),
        (Sum(sqrt(k + 1) - sqrt(k), (k, 0, n)), sqrt(n + 1), "power at an argument"),
        (Sum(a(k + 1) - a(k), (k, 0, n)), a(n + 1) - a(0), "the function a"),
    ],
)
def test_what_is_not_rational_says_why(lhs, rhs, cause):
    with pytest.raises(NotImplementedError, match=cause):
        verify(lhs, rhs).proof.to_lean()


def test_a_stored_proof_has_no_derivation():
    with pytest.raises(NotImplementedError, match="stored"):
        pickle.loads(pickle.dumps(verify(KINDS[0][0]))).proof.to_lean()


def test_a_name_stays_in_its_comment():
    x = Symbol("y -/\naxiom evil : False\r/- «")
    source = verify(Sum(x, (k, 1, n)), n * x).proof.to_lean()
    assert all(line.startswith("-- ") for line in source.splitlines() if "evil" in line)
    assert "def lhs (n : Int) (x : Rat) : Rat" in source and "taken as rational" in source


def test_a_sequence_keeps_its_name_or_gets_a_note():
    b, long, alpha = Function("b"), Function("long"), Symbol("α", positive=True)
    given = [Eq(f(0), 1) for f in (b, long)] + [Eq(b(n + 1), b(n)), Eq(long(n + 1), long(n))]
    source = verify(alpha * b(n), alpha * long(n), given=given).proof.to_lean()
    assert ": Rat := α * b n" in source and "-- a stands for long." in source


def test_the_command_writes_a_file_for_each_claim(tmp_path, capsys):
    (tmp_path / "c.txt").write_text("sum(2, k, 1, n) = 2*n = n + n\nsum(1/2^k, k, 1, oo) = 1\n")
    options = ["--lean", str(tmp_path / "out"), "--format", "json"]
    assert main(["verify", str(tmp_path / "c.txt"), *options]) == 0
    assert "infinite" in json.loads(capsys.readouterr().out)["claims"][2]["not_in_lean"]
    assert sorted(x.name for x in (tmp_path / "out").iterdir()) == ["c_1-2.lean", "c_1.lean"]

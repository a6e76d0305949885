import pytest
import sympy as sp
from truth import d, h, n, s

from sympy_faulhaber import APPowerSum as A
from sympy_faulhaber import FaulhaberPoly as F
from sympy_faulhaber import cross_check
from sympy_faulhaber._rows import jump


@pytest.mark.parametrize(
    "f",
    [
        F(0, n),
        F(13, n),
        A(4, n, h, d),
        A(3, n, 2, 0),
        A(3, n, sp.I, sp.sqrt(2)),
        A(3, n, 1 / n, 1 / n),
        A(3, n, 0.1, 2),
    ],
    ids=str,
)
def test_all_agree(f):
    check = cross_check(f)
    assert check and len(check.witnesses) == 8 and set(check.witnesses.values()) == {"agrees"}


@pytest.mark.parametrize("f, where", [(F(6, n), "n^3"), (A(6, n, h, d), "n^1")], ids=str)
def test_every_witness_catches_a_corrupted_row(monkeypatch, f, where):
    column = list(jump.bernoulli_column(6))
    column[2], column[4] = column[2] + 5, column[4] - 3  # the row still adds up
    monkeypatch.setattr(jump, "bernoulli_column", lambda top: column[: top + 1])
    check = cross_check(f)
    assert not check and set(check.witnesses.values()) == {"disagrees"}
    assert f"at {where}:" in repr(check) and "at n = " in repr(check)


def test_slow_witnesses_are_skipped():
    check = cross_check(F(1000, n))
    assert check and [name for name, word in check.witnesses.items() if word != "skipped"] == [
        "term by term"
    ]


def test_refusals():
    with pytest.raises(ValueError, match="not s"):
        cross_check(F(s, n))
    with pytest.raises(TypeError, match="385"):
        cross_check(F(2, 10))

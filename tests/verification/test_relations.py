import pickle
from collections import Counter
from itertools import islice

import pytest
import sympy as sp
from false_claims import attempt_relation, false_relations
from relations import NAMES, holds, labelled, points, read
from sympy import Eq, Mod, Ne, Rational, Sum, factorial, harmonic, oo, sqrt
from truth import TooLong, Undefined

from sympy_faulhaber import Congruent, parse_claims, verify

k, n, x, z = (NAMES[name] for name in "knxz")


@pytest.mark.parametrize("line", labelled("true"))
def test_true_claims(line):
    claim, where = read(line)
    assert verify(claim, where=where).status == "proved"
    for point in () if claim.has(oo) else points(claim, where, 4):
        try:
            assert holds(claim, point), point
        except (Undefined, TooLong):
            continue


@pytest.mark.slow
@pytest.mark.parametrize("line", labelled("false"))
def test_false_claims(line):
    claim, where = read(line)
    verdict = verify(claim, where=where)
    assert verdict.status == "refuted" and holds(where, verdict.counterexample)
    if not claim.has(oo) and sum(verdict.counterexample.values()) < 2_000:
        assert not holds(claim, verdict.counterexample)


@pytest.mark.slow
def test_no_random_false_relation_is_proved():
    results = Counter(attempt_relation(*claim) for claim in islice(false_relations(seed=0), 50))
    assert not results["proved"] and results["not proved"] > 15


def test_the_first_failure_far_out():
    total, count = 0.0, 0
    while total < 10:
        count += 1
        total += 1 / count
    verdict = verify(harmonic(n) < 10)
    assert verdict.counterexample == {n: count} and abs(verdict.values[0] - total) < 1e-8
    assert verdict.holds_from is None


@pytest.mark.parametrize(
    "claim",
    [
        2**n > n**2,
        factorial(n) > 10**n,
        2**n >= n**10,
        Congruent(factorial(n), 0, 16),
        2**z > 3 * z + 20,
    ],
    ids=str,
)
def test_a_late_start(claim):
    (symbol,) = claim.free_symbols
    start = 1 + max(j for j in range(100) if not holds(claim, {symbol: sp.S(j)}))
    verdict = verify(claim)
    assert verdict.status == "refuted" and verdict.holds_from == start
    assert pickle.loads(pickle.dumps(verdict)).holds_from == start


@pytest.mark.parametrize(
    "claim, words",
    [
        (sqrt(x) >= 0, "the left side is not real at x = -1"),
        (Congruent(n, n + 1, 0), "the modulus is 0"),
        (n >= 0, "SymPy turned the claim into True"),
    ],
    ids=str,
)
def test_what_has_no_truth_gets_a_reason(claim, words):
    verdict = verify(claim)
    assert verdict.status == "undecided" and words in verdict.reason


def test_congruent_evaluates_only_on_numbers():
    assert Congruent(17, 2, 5) is sp.true and Congruent(17, 3, -5) is sp.false
    claim = Congruent(2 ** (n + 1), 0, 10)
    assert claim.subs(n, 3) is sp.false and verify(claim).counterexample == {n: 0}
    assert pickle.loads(pickle.dumps(claim)) == claim
    assert verify(~Congruent(n**2, 2, 4))


def test_a_congruence_as_a_condition():
    claim = Eq(Mod(Sum(k**2, (k, 1, n)), n), 0)
    assert verify(claim, where=Congruent(n, 5, 6))
    assert verify(claim, where=Congruent(n, 1, 2)).counterexample == {n: 3}


def test_a_conjunction_needs_each_part():
    assert verify((n < 2**n) & Ne(Mod(n**2, 3), 2))
    verdict = verify((2**n < factorial(n)) & (n**3 < factorial(n)))
    assert verdict.status == "refuted" and verdict.holds_from == 6


def test_a_plain_symbol_is_real_in_an_inequality():
    t = sp.Symbol("t")
    assert verify(t**2 + 1 > 0).domain == "for all real t"
    assert verify(t**2 >= t).status == "refuted"


def test_many_square_roots():
    roots = sum(sqrt(j) for j in (2, 3, 5, 7))  # 8.02808...
    assert verify(roots + x**2 - 2 * x > Rational(7028, 1000))
    assert verify(roots + x**2 - 2 * x > Rational(7029, 1000)).status == "refuted"


@pytest.mark.parametrize(
    "text, statuses",
    [
        (r"5 \mid 6^n - 1", "p"),
        ("5 | 6^n + 1", "r"),
        ("5 divides 6^n - 1", "p"),
        (r"$3 \nmid n^2 + 1$", "p"),
        ("3 ∤ n^2 + 2", "r"),
        (r"n^3 \equiv n \pmod{6}", "p"),
        (r"n^3 + 1 \equiv n + 1 \mod 12", "r"),
        ("n^2 ≢ 3 (mod 4)", "p"),
        (r"7^n \equiv 4^n \equiv 1 \pmod 3", "pp"),
        (r"n < 2^n \le 3^n", "pp"),
        (r"n \le 2^n < 3^n", "pr"),
        ("3^n > n^3 for n >= 4", "p"),
        ("for n odd, 8 | n^2 - 1", "p"),
        (r"For $n \geq 4$, $n! > 2^n$.", "p"),
        ("|cos(x)| <= 1", "p"),
        ("1 + 1/4 + 1/9 + ... + 1/n^2 < 2", "p"),
        (r"\ln(n+1) < H_n \le 1 + \ln n \quad (n \ge 1)", "pp"),
    ],
)
def test_texts(text, statuses):
    assert "".join(verify(claim).status[0] for claim in parse_claims(text)) == statuses
    assert bool(verify(text)) == ("r" not in statuses)


def test_a_text_must_hold_one_claim():
    with pytest.raises(ValueError, match="one claim"):
        verify("n < 2^n\nn < 3^n")


@pytest.mark.parametrize(
    "text, statuses",
    [
        ("abs(z)^2 >= z^2 for complex z", "u"),
        ("n^2 >= 0 and n^2 >= 2*n", "pr"),
        ("x^2 >= 0; x^2 + 1 > 3*x", "pr"),
        ("2^n > n^2, n >= 5", "p"),
        ("2^x >= 1 + x", "r"),
        ("(-1)^r <= 1", "p"),
        ("n^2 = 1 mod 8 for n odd", "p"),
        ("(n^2 + n) % 2 = 0", "p"),
        (r"$[x] > x - 1$", "p"),
        ("a | c for a | b, b | c", "p"),
        (r"$H_{4} \equiv 0 \pmod{25}$", "u"),
        (r"$\frac12 \not\equiv 3 \pmod 5$", "u"),
        ("2 < e", "p"),
        ("31 | n^31 - n", "p"),
        (r"$n + 1 \nleq n$", "p"),
        (r"$2n \not< n$", "p"),
        ("(x - 100)^2 + (y - 77)^2 > 1", "r"),
        (r"\begin{document} For large $n$, \[ \sum_{k=1}^n \frac1k < \sqrt n \]", "u"),
        (r"\begin{document} For $n > 0$ we have \[ \sum_{k=1}^n \frac1k < \sqrt n. \]", "r"),
    ],
)
def test_a_text_is_read_as_it_is_meant(text, statuses):
    assert "".join(verify(claim).status[0] for claim in parse_claims(text)) == statuses


def test_a_condition_on_a_text():
    assert verify("2^n > n^2", where=sp.Symbol("n") >= 5)

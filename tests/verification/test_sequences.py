import pickle
from itertools import permutations

import pytest
import sympy as sp
from relations import holds, points
from sequences import NAMES, X, Y, a, b, f, labelled, read, with_values
from sympy import Eq, Sum, floor
from sympy.functions.combinatorial.numbers import stirling
from truth import TooLong, Undefined, value_at

from sympy_faulhaber import (
    APPowerSum,
    FaulhaberPoly,
    eulerian,
    parse_claims,
    stirling1,
    stirling2,
    summation,
    verify,
)

j, k, n, p, x, y = (NAMES[name] for name in "jknpxy")


@pytest.mark.parametrize("line", labelled("true"))
def test_true_claims(line):
    claim, where, given = read(line)
    assert verify(claim, where=where, given=given).status == "proved"
    for point in points(claim, where, 3):
        try:
            if max(point.values()) < 7:
                sides = [with_values(side, given, point) for side in claim.args]
                assert holds(claim.func(*sides, evaluate=False), point), point
        except (Undefined, TooLong):
            continue


@pytest.mark.parametrize("line", labelled("false"))
def test_false_claims(line):
    claim, where, given = read(line)
    verdict = verify(claim, where=where, given=given)
    assert verdict.status == "refuted"
    point = {name: value for name, value in verdict.counterexample.items() if name.is_Symbol}
    given += [Eq(*x) for x in verdict.counterexample.items() if given and x[0].args]
    if given:
        sides = [with_values(side, given, point) for side in claim.args]
    else:
        sides = [value_at(side, point).subs(verdict.counterexample) for side in claim.args]
    assert not holds(claim.func(*sides, evaluate=False), point)


def test_a_counterexample_lists_the_values_of_a_sequence():
    found = verify(Sum(f(k), (k, 1, n)) ** 2, Sum(f(k) ** 2, (k, 1, n))).counterexample
    assert set(found) == {n, f(1), f(2)} and found[n] == 2 and found[f(1)] * found[f(2)] != 0


@pytest.mark.parametrize(
    "given, words",
    [
        ([Eq(a(n), a(n + 1) - a(n + 1) ** 2), Eq(a(0), 1)], "a\\("),
        ([Eq(a(n + 1), a(n) + 1), Eq(a(n + 1), 2 * a(n)), Eq(a(0), 1)], r"a\(1\).*more than one"),
        ([Eq(a(n + 1), a(n)), Eq(a(0), 1), Eq(a(0), 2)], r"a\(0\).*more than one"),
        ([Eq(a(2 * n), a(n)), Eq(a(1), 1)], r"a\(3\).*no equation"),
        ([Eq((n - 40) * a(n + 1), a(n)), Eq(a(0), 1)], r"a\(41\).*division by 0"),
        ([Eq(a(n + 1), 1 / (a(n) - 1)), Eq(a(0), 2)], r"a\(2\).*division by 0"),
        ([Eq(a(n), a(floor(n / 2)) + 1)], r"a\(0\).*does not come before"),
        ([Eq(a(n), b(n) + 1), Eq(b(n), a(n))], "does not come before"),
    ],
)
def test_equations_that_define_nothing(given, words):
    with pytest.raises(ValueError, match=words):
        verify(a(n), n, given=given)


def test_the_triangles():
    for row in range(7):
        ascents = [sum(map(int.__lt__, z, z[1:])) for z in permutations(range(row))]
        for column in range(-1, row + 2):
            inside = 0 <= column <= row
            assert eulerian(row, column) == ascents.count(column)
            assert stirling1(row, column) == (stirling(row, column, kind=1) if inside else 0)
            assert stirling2(row, column) == (stirling(row, column) if inside else 0)
    total = stirling1(n, k) + 100 * stirling2(n, k) + 10_000 * eulerian(n, k)
    assert sp.lambdify((n, k), total)(5, 2) == 661_550
    assert sp.latex(stirling2(n, k) ** 2) == r"\left\{{n \atop k}\right\}^{2}"
    assert pickle.loads(pickle.dumps(total)) == total


@pytest.mark.parametrize("form", [stirling2, eulerian])
@pytest.mark.parametrize("total", [FaulhaberPoly(p, n), APPowerSum(p, n, 2, 3)], ids=str)
def test_a_power_sum_in_a_triangle(form, total):
    written = total.rewrite(form)
    assert written.has(form)
    for point in ({p: sp.S(i), n: sp.S(m)} for i in range(4) for m in range(4)):
        assert value_at(written, point) == value_at(total, point)


def test_least_squares():
    loss = summation((Y[k] - x * X[k] - y) ** 2, (k, 1, n))
    assert all(z.function.free_symbols.isdisjoint({x, y}) for z in loss.atoms(Sum))
    slope = sp.solve([loss.diff(x), loss.diff(y)], [x, y])[x]
    data = {
        z[i]: value for z, row in ((X, [0, 1, 3]), (Y, [1, 2, 7])) for i, value in enumerate(row, 1)
    }
    assert slope.subs(n, 3).doit().subs(data) == sp.Rational(29, 14)


def test_a_sum_is_not_split_where_that_may_diverge():
    assert summation(f(k) - f(k) ** 2, (k, 1, sp.oo)) == Sum(f(k) - f(k) ** 2, (k, 1, sp.oo))
    mean = Sum(X[j], (j, 1, n)) / n
    assert len(summation((X[k] - mean) ** 2, (k, 1, n)).atoms(Sum)) == 2


FILE = """
a(n) = a(n-1) + a(n-2) for n >= 2
a(0) = 0
a(1) = 1
a(10) = 56
Sum_{k=0..n} a(k) = a(n+2) - 1
f(1) = 1; f(2n) = 2f(n) - 1; f(2n+1) = 2f(n) + 1
f(2^m) = 1
g(0) = 0, g(n) = g(n/2) if n even, g(n) = g((n-1)/2) + 1 if n odd
g(255) = 8
u(0) = 1, v(0) = 0
u(n+1) = u(n) + 2*v(n)
v(n+1) = u(n) + v(n)
u(n)^2 - 2*v(n)^2 = (-1)^n
(n+1)*c(n+1) = x*c(n), c(0) = 1
c(n) = x^n/n!
"""


def test_a_claim_file_defines_by_recurrences():
    claims = parse_claims(FILE)
    if not sp.__version__.startswith("1.13"):  # which cannot pickle an undefined function
        claims = pickle.loads(pickle.dumps(claims))
    assert [claim.line for claim in claims] == [5, 6, 8, 10, 14, 16]
    assert verify(claims[0]).values == (55, 56) and all(map(verify, claims[1:]))


def test_a_recurrence_that_defines_nothing_gives_way():
    text = "a(0) = 0, (n - 1)*a(n) = (n + 1)*a(n - 1)\n"
    assert verify(parse_claims(text + "a(n) = n*(n + 1)/2\na(3) = 6")[-1])
    with pytest.raises(ValueError, match=r"a\(1\)"):
        verify(parse_claims(text + "a(3) = 6")[-1])


@pytest.mark.parametrize(
    "text",
    [
        r"{4 \brace 2} = 7",
        r"{4 \brack 2} = 11",
        r"\genfrac{[}{]}{0pt}{}{4}{3} = 6",
        r"\genfrac\{\}{0pt}{}{5}{2} = 15",
        r"\genfrac{\langle}{\rangle}{0pt}{}{5}{2} = 66",
        r"\genfrac(){0pt}{}{5}{2} = \genfrac{}{}{}{}{20}{2}",
        r"\left\langle {4 \atop 1} \right\rangle = 11",
        r"\left\{ \begin{matrix} 4 \\ 2 \end{matrix} \right\} = 7",
        r"\left[ \begin{array}{c} 4 \\ 3 \end{array} \right] = 6",
        r"\begin{Bmatrix} 4 \\ 2 \end{Bmatrix} = 7",
        "gp > stirling(4, 3) + 2*stirling(4, 2, 2) = 8",
        ">>> stirling(4, 2) + stirling1(4, 3) == 13",
        ">>> stirling(4, 3, kind=1) - stirling(4, 3, kind=1, signed=True) == 12",
        "(%o1) stirling1(4, 3) + belln(3) = -1",
        "> Stirling1(4, 3) = -6",
        "StirlingS1[4, 3] + StirlingS2[4, 2] + BellB[3] + Subfactorial[4] == 15",
        "sage: stirling_number1(4, 3) == 6",
        "Sum_{k=1..4} k*A008292(4, k) + A048994(4, 3) = 54",
    ],
)
def test_each_spelling_of_a_triangle(text):
    assert verify(text).status == "proved"


def test_a_sign_that_nothing_shows():
    with pytest.raises(ValueError, match="sign of a Stirling number"):
        parse_claims("stirling1(4, 3) = 6")


@pytest.mark.parametrize(
    "text, statuses",
    [
        ("b(n) = a(n)^2 / a(0) = 1 / a(n) = a(n-1) + 1 / b(3) = 999 / b(n) = (n+1)^2", "rp"),
        ("a(n) = Piecewise((1, n < 1), (2*a(n-1), True)) / a(3) = 999 / a(4) = 16", "rp"),
        ("a(0) = 1; a(n) = 2*a(n-1); a(3) = 9 / a(1) = 2", "rp"),
        ("a(n) = 1 for n <= 2 / a(n) = a(n-1) + a(n-2) for n > 2 / a(5) = 5", "p"),
        ("a(n) = n/2 for n even / a(n) = 3n + 1 for n odd / a(3) = 10 / a(4) = 13", "pr"),
        ("a(n) = 1 + Sum_{k=0..n-1} a(k) / a(3) = 8 / a(4) = 17", "pr"),
        (r"$B_{n+1} = \sum_{k=0}^n \binom{n}{k} B_k$ / $B_2 = 5$", "pr"),
    ],
)
def test_no_claim_is_taken_for_a_first_value(text, statuses):
    claims = parse_claims(text.replace(" / ", "\n"))
    assert "".join(verify(claim).status[0] for claim in claims) == statuses


def test_where_given_equations_hold():
    assert verify(a(n), 2**n, given=Eq(a(n), sp.Piecewise((1, n < 1), (2 * a(n - 1), True))))
    with pytest.raises(ValueError, match=r"a\(1\).*in a row"):
        verify(a(n), 2**n, given=[Eq(a(n + 1), 2 * a(n)), Eq(a(0), 1), Eq(a(5), 32)])
    even, odd = sp.Symbol("e", even=True), sp.Symbol("o", odd=True)
    given = [Eq(a(even), a(even - 1) + 1), Eq(a(odd), a(odd - 1)), Eq(a(0), 0)]
    assert verify(a(7), 3, given=given)


def test_a_late_failure_against_zero():
    verdict = verify(a(n) > 0, given=[Eq(a(n + 1), a(n) + 70 - n), Eq(a(0), 1)])
    assert verdict.counterexample == {n: 142} and [*map(int, verdict.values)] == [-70, 0]


@pytest.mark.slow
def test_a_search_that_builds_a_tower_leaves_the_points_their_turn():
    m = sp.Symbol("m", integer=True, nonnegative=True)
    given = [Eq(f(m + 1), sp.exp(-f(m))), Eq(f(0), sp.S.Half)]
    verdict = verify(f(m) < 1, given=given)
    assert verdict.status != "refuted" and verdict.checked > 0

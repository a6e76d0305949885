import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from sympy import Rational, Sum, Symbol, bernoulli, factorial, floor, polygamma

from sympy_faulhaber import parse_claims
from sympy_faulhaber._reading.dialects.lines import logical_lines, split_lines

j, k = (Symbol(name, integer=True) for name in "jk")
n, p = (Symbol(name, integer=True, nonnegative=True) for name in "np")
x = Symbol("x")


@pytest.mark.parametrize(
    "text, want",
    [
        ("Sum(j*k, (j, 1, k), (k, 1, n))", Sum(j * k, (j, 1, k), (k, 1, n))),
        ("Sum[j k, {k, n}, {j, 1, k}]", Sum(j * k, (j, 1, k), (k, 1, n))),
        ("'sum('SUM(j*k, j, 1, k), k, 1, n)", Sum(j * k, (j, 1, k), (k, 1, n))),
        ("%12 = sum(k=1,n,k^p)", Sum(k**p, (k, 1, n))),
        ("(%o3) add(kᵖ, k=1..n)", Sum(k**p, (k, 1, n))),
        ("Sum[k, {k, 1, n, 2}]", Sum(2 * k + 1, (k, 0, floor((n - 1) / 2)))),
        ("−x²\xa0×\u202f3", -3 * x**2),
        ("-2^-2^2", Rational(-1, 16)),
        ("1/4 x^2 (1 + x)", x**2 * (1 + x) / 4),
        ("x(x+1)/2", x * (x + 1) / 2),
        ("0.1 + 2.5e-3 + .5", Rational(241, 400)),
        ("5.5000 E-5 + 1.5b1", Rational(15000055, 10**6)),
        ("sum(k=1, n/2, k)", Sum(k, (k, 1, floor(n / 2)))),
        ("Sum[Floor[k], {k, 1/2, 5/2}]", Sum(k, (k, 0, 2))),
        ("2x!^2", 2 * factorial(x) ** 2),
        ("BernoulliB[1] + bernpoly(x, p)", bernoulli(p, x) - Rational(1, 2)),
        ("psi[1](x + 1)", polygamma(1, x + 1)),
        ("bernpol(2)", x**2 - x + Rational(1, 6)),
        ("7\\-2 + 10*(7//-2)", -43),
        ("1" + "0" * 5000, 10**5000),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_spellings(text, want):
    assert parse_claims(f"{text} == 0;")[0].lhs == want


@pytest.mark.parametrize(
    "text, offset, words",
    [
        ("Sums of powers", 0, "not a claim"),
        ("x = 0,5 x", 5, "decimal comma"),
        ("f(n) = n", 0, "unknown function 'f'"),
        ("x = 1/2x", 7, "ambiguous"),
        ("x = x^2y", 7, "ambiguous"),
        ("n*k = nk", 6, "ambiguous"),
        ("x = 1 000", 6, "side by side"),
        ("x = (x + 1", 10, "to close"),
        ("x = x + 1 QED", 10, "remark"),
        ("x = 2 x   (3)", 10, "remark"),
        ("x = x // Simplify", 6, "apply a function"),
        ("x = 9^9^9", 5, "too large"),
        ("x = 1e999999999", 4, "too large"),
        ("x = (10^9)!", 10, "too large"),
        ("x = (9^(10^12/x))^x", 6, "too large"),
        ("x = " + "(" * 5000 + "x" + ")" * 5000, 104, "nested"),
        ("x = __import__('os')", 4, "unexpected character"),
        ("x = x for n >= 1", 10, "no free symbol"),
        ("x = mod(x, 0)", 4, "no value"),
        ("x = Psi(x) + gamma", 13, "EulerGamma"),
        ("x = Zeta(1, x)", 4, "Maple"),
        ("1 = 7 % -2", 2, "SymPy and PARI/GP differ"),
        ("x = x.doit()", 5, "leave out .doit"),
        ("x = sum(k=1, 3, k, 5)", 19, "initial value"),
        ("x = floor(exp(10^7))", 4, "too large"),
        ("x = zeta(10^12 I)", 4, "too large"),
        ("x = x /* open", 6, "never closed"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_errors_say_where_and_why(text, offset, words):
    with pytest.raises(ValueError, match=f"line 1, column {offset + 1}: .*{words}"):
        parse_claims(text)


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_lines(newline):
    lines = ["/* two", "lines */", "", "x² = 12\\", "34 \\\\ note", "(* a (* b *) *) y = 1 # note"]
    found = list(logical_lines(split_lines(newline.join(lines))))
    assert [(line.number, line.text.strip()) for line in found] == [(4, "x² = 1234"), (6, "y = 1")]
    assert found[0].place(8) == (5, 2)


def test_brackets_may_be_deep():
    assert parse_claims("(" * 98 + "x" + ")" * 98 + " = " + "1+x*(" * 60 + "1" + ")" * 60)


def test_wrapped_output_is_one_claim():
    found = logical_lines(split_lines("(%i1)\n(%o1) x\n   = 1\n   +x\n  -x = 0\n"))
    assert [(line.number, line.text) for line in found] == [
        (2, "(%o1) x   = 1   +x"),
        (5, "  -x = 0"),
    ]


PIECES = [
    "sum",
    "Sum",
    "harmonic",
    "binomial",
    "mod",
    "Piecewise",
    "Eq",
    "for",
    "n",
    "k",
    "I",
    "oo",
    "0",
    "9",
    "99999",
    "0.5",
    "..",
    ">=",
    "²",
    *"+-*/^!()[]{},=;%\\' ",
]
ATOMS = st.sampled_from(["n", "k", "I", "oo", "E", "0", "1", "(-1)", "9", "99999", "0.5"])
SHAPES = [
    "({}+{})",
    "({}/{})",
    "({}^{})",
    "({}%{})",
    "({}!*{})",
    "sum({},k,1,{})",
    "harmonic({},{})",
    "binomial({},{})",
    "bernoulli({},{})",
    "max({},{})",
    "FaulhaberPoly({},{})",
]
FORMULAS = st.recursive(
    ATOMS, lambda inner: st.builds(str.format, st.sampled_from(SHAPES), inner, inner), max_leaves=6
)


@pytest.mark.slow
@settings(max_examples=600)
@example("harmonic(99999,oo)", "=1")
@given(
    st.text() | st.lists(st.sampled_from(PIECES), max_size=14).map("".join) | FORMULAS,
    st.sampled_from(["", "=1"]),
)
def test_any_text_gives_a_claim_or_a_clear_error(text, ending):
    try:
        claims = parse_claims(text + ending)
    except ValueError as error:
        assert str(error).startswith("line ") and "\n" not in str(error)
    else:
        assert all(x.lhs.is_commutative is not False for x in claims)

"""Whole documents, of our own writing: a paper, Markdown and entries of the OEIS."""

import json
import pickle
import re
from math import comb, factorial
from random import Random

import pytest
from sympy import Poly, Symbol, exp, hyper, log, series, sin, sqrt

from sympy_faulhaber import parse_claims, verify
from sympy_faulhaber._cli.main import main
from sympy_faulhaber._numerics.power_series import first_coefficients

ALTERNATING = r"\sum_{k=0}^n (-1)^k \binom{n}{k} = 0"
# Each with the first letters of its verdicts: proved, refuted or undecided.
PAPERS = [
    ("p", r"Show that $\sum_{k=1}^n 6k^2 = n(n+1)(2n+1)$."),
    ("r", r"Show that $\sum_{k=1}^n 6k^2 = n(n+1)(2n-1)$."),
    ("pp", rf"\begin{{lemma}} For $n > 0$, ${ALTERNATING}$. \end{{lemma}}"
     rf"\begin{{proof}} We get ${ALTERNATING}$. \end{{proof}}"),
    ("r", rf"\begin{{lemma}} Let $n > 0$. \end{{lemma}} We have ${ALTERNATING}$."),
    ("p", rf"Let $n \ge 1$. This is easy. We have ${ALTERNATING}$."),
    ("r", rf"Let $n \ge 1$. \section{{Next}} We have ${ALTERNATING}$."),
    ("u", rf"For $n \in \mathbb{{N}}$, ${ALTERNATING}$."),
    ("p", rf"Here $\mathbb{{N}} = \{{1, 2, \dots\}}$. For $n \in \mathbb{{N}}$, ${ALTERNATING}$."),
    ("r", rf"Here $\mathbb{{N}} = \{{0, 1, \dots\}}$. For $n \in \mathbb{{N}}$, ${ALTERNATING}$."),
    ("u", rf"For $n \in S$, ${ALTERNATING}$."),
    ("p", rf"For $n \gt m$ and $m \ge 0$, ${ALTERNATING}$."),
    ("u", r"Solve $\sum_{k=1}^n k = 55$."),
    ("u", r"Suppose that $\sum_{k=1}^n k = n^2$."),
    ("pu", r"Base case: $n = 1$. Then $\sum_{k=1}^n k = 1$. Induction step: $\sum_{k=1}^n k = c$"
     r" or $\sum_{k=1}^n k = 2c$."),
    ("p", r"Define $u_0 = 1$ and $u_{n+1} = 3u_n$. Then $\sum_{k=0}^{n-1} 2u_k = u_n - 1$."),
    ("r", r"Define $u_0 = 1$ and $u_{n+1} = 3u_n$. Then $\sum_{k=0}^{n-1} u_k = u_n - 1$."),
    ("p", r"Put $s_n = \sum_{k=0}^n q^k$. Then $\sum_{k=1}^{n+1} q^k = q s_n$."),
    ("p", r"The real number $e$ is $e = \sum_{k \ge 0} 1/k!$."),
    ("up", r"\[ \zeta(3, 1) = \sum_{n=1}^\infty \frac{1}{4n^4} = \frac{\pi^4}{360} \]"),
    ("p", r"\[ \binom n0 + \binom n1 y + \dots + \binom nj y^j + \dots + y^n = (1+y)^n \]"),
    ("p", r"\[ \sum_{i+j=n} ij = \binom{n+1}{3} \]"),
    ("p", r"\[ \sum_{k=1}^\infty 1/k^2 = 1.6449\ldots \]"),
    ("r", r"\[ \sum_{k=1}^\infty 1/k^2 = 1.6459\ldots \]"),
    ("r", r"\[ \sum_{k=0}^\infty \frac{k!}{(2k+1)!!} = 2 \]"),
    ("p", r"\[ \sum_{k=1}^n k^4 \sim \frac{n^5}{5} \]"),
    ("r", r"\[ \sum_{k=1}^n k^4 \sim \frac{n^5}{4} \]"),
    ("p", r"\[ \sum_{k=1}^n k 2^k = \mathcal{O}(n 2^n) \]"),
    ("r", r"\[ \sum_{k=1}^n k^2 = n^3/3 + o(n^2) \]"),
    ("p", r"\[ \sum_{k=1}^n k = n(n+1)/2 + o(1) \]"),
    ("u", r"\[ \sum_{k=0}^9 x^k = 1 + O(x) \]"),
    ("pr", r"Let $a_0 = 0$ and $a_n = 1$ for $n \ge 1$. Then $\sum_{k=0}^n a_k = n$. "
     r"So $\sum_{k=0}^n a_k = n + 1$."),
    ("u", r"Let $a_n = 0$ if $n$ is a square, and $a_n = 1$ otherwise. So $\sum_{k=1}^n a_k = n$."),
    ("r", r"Let $[x]$ denote the integer part. Then $\sum_{k=1}^n [k/2] = n(n+1)/4$."),
    ("r", r"Let $(x)_k$ be the falling factorial. Then $\sum_{k=1}^n (k)_2 = (n)_3/3$."),
    ("r", r"Except for $n = 1$, we have $\sum_{k=1}^n k = n^2$."),
    ("u", r"For all $n$, and in particular for $n = 1$, $\sum_{k=1}^n k = n^2$."),
    ("r", r"Base case: $n = 1$. Now assume it for $n$. Then $\sum_{k=1}^{n+1} k = n^2 + 2$."),
    ("p", f"For $n \\ge 1$,\n\n\\[ {ALTERNATING} \\]"),
    ("p", f"\\[ {ALTERNATING} \\]\n\nwhere $n \\ge 1$."),
    ("u", rf"For n ≥ 1, ${ALTERNATING}$."),
    ("u", rf"We have ${ALTERNATING}$. Here $n$ is a positive integer."),
    ("u", r"If $n$ is even, the terms pair off. Hence $\sum_{k=1}^n (-1)^k k = n/2$."),
    ("p", r"Recall that $n = 2^h$. The total is $\sum_{i=0}^h n/2^i = 2n - 1$."),
    ("pp", r"For $n$ even, $\sum_{k=0}^n (-1)^k = 1$, and for $n$ odd, $\sum_{k=0}^n (-1)^k = 0$."),
    ("u", r"To three places, $\sum_{k=1}^{10} 1/k = 2.929$."),
    ("u", r"True or false? $\sum_{k=1}^n k = n^2$."),
    ("pr", r"Suppose that $\sum_{i=1}^k i = k(k+1)/2$. Then $\sum_{i=1}^{k+1} i = (k+1)(k+3)/2$."),
    ("r", r"It is not hard to see that $\sum_{j=2}^n (j - 1) = O(n \log n)$."),
    ("", r"\[ \sum_{k=1}^n k = \int_0^n f \]"),
]  # fmt: skip
CENTRAL = [comb(2 * n, n) for n in range(14)]
LINES = [
    ("p", "G.f.: 1/sqrt(1 - 4*x). - _A. Writer_, Jan 01 2020"),
    ("r", "G.f.: 1/sqrt(1 - 4*x - x^5)."),
    ("u", "E.g.f.: exp(2*x)*BesselI(0, 2*x)."),
    ("u", "G.f.: Sum_{k>=0} binomial(2*k, k)*x^k."),
    ("p", "Conjecture: D-finite with recurrence n*a(n) - 2*(2*n - 1)*a(n-1) = 0."),
    ("p", "n*(n-1)*a(n) = 4*(2*n - 1)*(2*n - 3)*a(n-2)."),
    ("r", "n*a(n) = 2*(2*n + 1)*a(n-1)."),
    ("p", "a(n) = 2*binomial(2*n - 1, n)."),
    ("r", "a(n) = 2*binomial(2*n - 1, n) for n >= 0, by Pascal's rule."),
    ("pp", "a(n) = Sum_{k=0..n} binomial(n, k)^2 = (2*n)!/n!^2."),
    ("p", "a(n) = hypergeom([-n, -n], [1], 1)."),
    ("p", "a(n) = (m*n)!/n!^m at m = 2."),
    ("p", "a(n) = (n + 1)*\n%F A999999 binomial(2*n, n)/(n + 1)."),
    ("u", "a(n) = 3*n iff n is in A999998."),
    ("u", "a(n*p) == a(n) (mod p^3) for all primes p >= 5 and positive integers n."),
    ("r", "a(n*p) == a(n) (mod p^4) for all primes p >= 5 and positive integers n."),
    ("u", "a(n) = numerator(binomial(2*n, n))."),
    ("u", "a(n) = 4^n/(n + 1), rounded somehow."),
    ("u", "Bisection: (Start)\n%F A999999 a(n) = binomial(4*n, 2*n). (End)"),
    ("", "a(-n) = 7*a(n)."),
    ("", "Row sums of a triangle."),
    ("", "G.f. A(x) satisfies A(x)^2 = 1 + 4*x*A(x)^2."),
]


def paper(body):
    return f"\\documentclass{{article}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


def entry(name, terms, *formulas, number="A999999"):
    lines = [("S", ",".join(map(str, terms))), ("N", name), *[("F", x) for x in formulas]]
    return "".join(f"%{tag} {number} {x}\n" for tag, x in [*lines, ("O", "0,2")])


def letters(text):
    return "".join(verify(x).status[0] for x in parse_claims(text))


def run(folder, capsys, files, *options):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    status = main(["verify", str(folder / next(iter(files))), *options])
    out = capsys.readouterr().out
    return status, json.loads(out) if "json" in options else out.splitlines()


@pytest.mark.parametrize("expected, body", PAPERS, ids=[x[:60] for _, x in PAPERS])
def test_a_paper(expected, body):
    assert letters(paper(body)) == expected


@pytest.mark.parametrize("expected, line", LINES, ids=[x[:60] for _, x in LINES])
def test_a_line_of_an_entry(expected, line):
    assert letters(entry("Central: a(n) = binomial(2*n, n).", CENTRAL, line)) == expected


def test_a_generating_function_defines_the_sequence():
    motzkin = [
        sum(comb(n, 2 * k) * comb(2 * k, k) // (k + 1) for k in range(n + 1)) for n in range(12)
    ]
    lines = (
        "G.f.: (1 - x - sqrt(1 - 2*x - 3*x^2))/(2*x^2).",
        "Conjecture: (n+2)*a(n) = (3*n+2)*a(n-1) + (n-2)*a(n-2) - 3*(n-2)*a(n-3).",
    )
    (claim,) = parse_claims(entry("Paths.", motzkin, *lines))
    verdict = verify(pickle.loads(pickle.dumps(claim)))
    assert verdict and "line 3 defines" in verdict.domain and verdict.checked == 9


def test_a_formula_that_fits_only_the_listed_terms_is_not_proved():
    assert letters(entry("a(n) = 2^n.", [1, 2, 4], "a(n) = (n^2 + n + 2)/2.")) == "u"


def test_an_even_series_may_be_listed_without_its_zeros():
    terms = [factorial(2 * n) for n in range(9)]
    assert letters(entry("a(n) = (2*n)!.", terms, "E.g.f.: 1/(1 - x^2).")) == "u"


def test_one_entry_may_use_another():
    squares = entry("a(n) = n^2.", [0, 1, 4, 9, 16], number="A999998")
    assert letters(squares + entry("a(n) = n^4.", [0, 1, 16, 81], "a(n) = A999998(n)^2.")) == "p"


x = Symbol("x")


@pytest.mark.parametrize(
    "f",
    [
        (1 - sqrt(1 - 4 * x)) / x,
        exp(sin(x)),
        log(1 + x) ** 2 / x**2,
        hyper([1, 2], [3], x),
        (1 + x) ** x,
    ],
)
def test_an_expansion_is_sympys(f):
    assert (
        first_coefficients(f, x, 6) == Poly(series(f, x, 0, 6).removeO() + x**6).all_coeffs()[:0:-1]
    )


def test_each_formula_is_accounted_for_and_the_refuted_come_last(tmp_path, capsys):
    lines = [
        r"\[ \sum_{k=1}^n k = n^2 \]",
        r"Define \[ t_n = n^2. \]",
        r"\[ \sum_{k=1}^n \oint k = 1 \]",
        r"\[ \sum_{k=1}^n (2k - 1) = t_n \]",
    ]
    files = {"a.tex": paper("\n".join(lines))}
    status, found = run(tmp_path, capsys, files, "--format", "json")
    places = [[x["line"] for x in found[name]] for name in ("claims", "definitions", "skipped")]
    assert (status, places) == (1, [[3, 6], [4], [5]]) and found["claims"][1]["checked"]
    refuted, source, tally = run(tmp_path, capsys, files, "--quiet")[1]
    assert "a.tex:3: refuted at n = 2" in refuted and source.endswith(lines[0])
    assert tally == "1 proved, 1 refuted, 0 undecided, 0 unreadable, 1 skipped"
    assert run(tmp_path, capsys, files)[1][-3:] == [refuted, source, tally]


def test_inputs_are_followed_only_within_the_folder(tmp_path, capsys):
    files = {
        "paper/a.tex": paper(r"\input{b} \input{../c} \input{absent}"),
        "paper/b.tex": "\n" + r"$\sum_{k=1}^n 1 = n$ \input{b}",
        "c.tex": r"$\sum_{k=1}^n 1 = 0$",
    }
    status, found = run(tmp_path, capsys, files, "--format", "json")
    assert [(x["file"][-5:], x["line"]) for x in found["claims"]] == [("b.tex", 2)]
    assert (status, len(found["skipped"])) == (0, 3)


NOTES = "# Sums\n\n```tex\n$\\sum_{k=1}^n k = 0$\n```\n"
NOTES += "`$\\sum_{k=1}^n 1 = 0$`, 5% of\n$$\n\\sum_{k=1}^n 1 = n\n$$\n"


def test_code_is_no_claim(tmp_path, capsys):
    cells = [
        {"cell_type": "code", "source": ["'$\\sum_{k=1}^n 1 = 0$'"]},
        {"cell_type": "markdown", "source": NOTES.splitlines(keepends=True)},
    ]
    for name, text in {"a.md": NOTES, "a.ipynb": json.dumps({"cells": cells}, indent=1)}.items():
        (claim,) = run(tmp_path, capsys, {name: text}, "--format", "json")[1]["claims"]
        assert claim["status"] == "proved" and "1 = n" in text.splitlines()[claim["line"] - 1]


@pytest.mark.parametrize("seed", range(12))
def test_a_damaged_document_raises_nothing(seed):
    random = Random(seed)
    for _ in range(25):
        texts = random.choice([PAPERS, LINES])
        parts, others = (re.findall(r"\\[a-z]+|\w+|.", random.choice(texts)[1]) for _ in "ab")
        for _ in range(random.randint(1, 3)):
            i = random.randrange(len(parts) + 1)
            parts[i : i + random.randint(0, 2)] = random.sample(others, random.randint(0, 2))
        body = "".join(parts)
        text = paper(body) if texts is PAPERS else entry("Central.", CENTRAL[:6], body)
        assert all(3 <= x.line <= 5 for x in parse_claims(text)), body

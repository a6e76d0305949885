"""Claims as people publish them. Each line of lines.txt is labelled by a model."""

import pickle
import re
from pathlib import Path
from random import Random

import pytest
from sympy import Ge, Sum, Symbol

from sympy_faulhaber import parse_claims, verify

LINES = [
    (line[:8].strip(), line[8:].replace(" ⏎ ", "\n"))
    for line in Path(__file__).with_name("lines.txt").read_text("utf-8").splitlines()
]
k, n = Symbol("k", integer=True), Symbol("n", integer=True, nonnegative=True)


def statuses(text):
    return [verify(claim, timeout=60).status for claim in parse_claims(text)]


@pytest.mark.parametrize("label, text", LINES, ids=[text[:60] for _, text in LINES])
def test_a_line(label, text):
    if label == "refused":
        with pytest.raises(ValueError, match=r"line \d+, column \d+: "):
            parse_claims(text)
    else:
        assert set(statuses(text)) == {"proved" if label == "true" else "refuted"}


def test_a_claim_has_its_parts_and_survives_a_pickle():
    (claim,) = parse_claims("\n\\sum_{k=2}^n k = \\frac{n^2 + n - 2}2")
    stored = pickle.dumps(claim)
    assert b"sympy_faulhaber._" not in stored
    for each in (claim, pickle.loads(stored)):
        assert (each.lhs, each.line, each.where) == (Sum(k, (k, 2, n)), 2, Ge(n, 1))
        assert "no outermost range runs backwards" in verify(each).domain
        assert verify(each, where=n > 5) and "Sum(k" in repr(each) and "sum" in each._repr_latex_()


def test_the_verdict_names_the_sign_of_b1():
    faulhaber = r"\sum_{k=1}^n k^p = \frac1{p+1}\sum_{j=0}^p %s \binom{p+1}j B_j n^{p+1-j}"
    for factor, words in (("", "B_1 = +1/2"), ("(-1)^j", "B_1 = -1/2")):
        assert words in verify(*parse_claims(faulhaber % factor), timeout=60).domain


def test_each_link_of_a_chain_is_a_claim():
    assert statuses("sum(k, k, 1, n) = n(n+1)/2 = n^2/2 = 0.5 n^2") == [
        "proved",
        "refuted",
        "proved",
    ]


PAPER = r"""\documentclass{article}
\newcommand{\be}{\begin{equation}} \def\ee{\end{equation}}
\newcommand\total[2][k]{\sum_{#1=1}^{#2}} \newcommand{\loop}{\loop\loop}
\begin{document}
It costs \$5, or 10\% more. % \[ \total n 1 = 0 \]
\be \total{n} k = \binom{n+1}{2} \ee
\[ E = mc^2 \]
\begin{verbatim} \[ \total n 1 = 0 \] \end{verbatim}
For $n \ge 1$ we have
\begin{align}
  \sum_{j=0}^n (-1)^j \binom nj &= 0 \\[2pt]
    &= \total[j]{n} j.
\end{align}
\[ \total n \frac1k \le n \]
%s
\end{document}
\[ \total n 1 = 0 \]
"""


def test_a_paper():
    claims = parse_claims(PAPER.replace("%s", ""))
    assert [(x.line, verify(x).status) for x in claims] == [
        (6, "proved"),
        (11, "proved"),
        (12, "refuted"),
        (14, "proved"),
    ]


def test_a_paper_may_have_its_own_f():
    (claim,) = parse_claims(r"Let $F_n$ be Fermat's numbers. Then $$\sum_{k=0}^2 F_k = 25.$$")
    assert verify(claim).status == "undecided"


def test_a_condition_at_the_start_of_a_paragraph():
    text = "\\[ \\total n 1 = n. \\]\n\nFor odd $n$, \\[ \\total n (-1)^k = -1. \\]"
    assert verify(parse_claims(PAPER.replace("%s", text))[-1])


def test_a_macro_that_never_ends():
    with pytest.raises(ValueError, match=r"line 1, column \d+: the macro \\loop"):
        parse_claims(r"\newcommand{\loop}{\loop} \[ \sum_{k=1}^n 1 = \loop \]")
    assert 15 not in [
        x.line for x in parse_claims(PAPER.replace("%s", r"\[ \total n 1 = \loop \]"))
    ]


@pytest.mark.parametrize(
    "picture",
    [
        "                     2    2\n(%o1)         (n + 1)  = n  + 1",
        "(%i8)                  2\n(%o8)           n + 1 = n  + 1\n",
        "                  n\n   n (n + 1) = n + - + n\n                  x",
        "         n\n        ====\n        \\\n(%o9)    >    1 = n\n"
        "        /\n        ====\n        k = 1",
    ],
)
def test_a_two_dimensional_display_is_refused(picture):
    with pytest.raises(ValueError, match="display2d: false"):
        parse_claims(picture)


def test_only_text_is_taken():
    with pytest.raises(TypeError, match="bytes"):
        parse_claims(b"1 = 1")


@pytest.mark.parametrize("seed", range(20))
def test_a_damaged_line_gives_claims_or_a_clear_error(seed):
    random = Random(seed)
    for _ in range(60):
        parts, others = (re.findall(r"\\[a-z]+|\w+|.|\n", random.choice(LINES)[1]) for _ in "ab")
        for _ in range(random.randint(1, 3)):
            i = random.randrange(len(parts) + 1)
            parts[i : i + random.randint(0, 2)] = random.sample(others, random.randint(0, 2))
        try:
            parse_claims("".join(parts))
        except ValueError as error:
            assert re.match(r"line \d+, column \d+: .+$", str(error)), "".join(parts)

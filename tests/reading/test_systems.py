"""Random formulas are put to the real programs, and what they print must be proved."""

import shutil
import subprocess
from random import Random

import pytest

from sympy_faulhaber import parse_claims, verify


def formula(random, system, names, depth):
    def part(*more):
        return formula(random, system, [*names, *more], depth - 1)

    def whole():
        return f"({random.choice([*names, 0])}+({random.randint(-4, 4)}))"

    if not depth:
        return whole()
    k = f"k{depth}"
    shared = [
        lambda: f"({part()}*{part()}-{part()})",
        lambda: f"binomial({whole()},{whole()})",
        lambda: f"floor({part()}/{random.choice([2, -3])})",
    ]
    own = {
        "gp": [
            lambda: f"sum({k}={whole()},{whole()}/{random.randint(1, 2)},{part(k)})",
            lambda: f"prod({k}={whole()},{whole()},{whole()})",
            lambda: f"({part()}\\({random.choice([2, -3, 5])}))",
            lambda: f"(({whole()}/{random.randint(1, 4)})%({random.choice([5, -7])}))",
            lambda: f"lift(Mod({whole()},7)^2-3)",
        ],
        "maxima": [
            lambda: f"sum({part(k)},{k},{whole()},{whole()})",
            lambda: f"product({whole()},{k},{whole()},{whole()})",
            lambda: f"mod({part()},{random.choice([3, -4])})",
            lambda: f"({random.choice([-8, -1, 27])})^({random.choice([1, 2, -1])}/3)",
            lambda: f"bern(abs({whole()}))",
        ],
    }
    return random.choice(shared + own[system] * 2)()


PROGRAMS = {
    "gp": (["gp", "-qf"], "print({})\n", "", "gp > "),
    "maxima": (["maxima", "--very-quiet"], "print({})$\n", "display2d: false$\n", "(%o1) "),
}


@pytest.mark.parametrize("system", PROGRAMS)
def test_a_system_is_read_with_its_own_meaning(system):
    command, line, start, prompt = PROGRAMS[system]
    if not shutil.which(system):
        pytest.skip(f"needs {system}")
    random = Random(0)
    formulas = [formula(random, system, [], random.randint(1, 2)) for _ in range(80)]
    script = start + "".join(map(line.format, formulas))
    printed = subprocess.run(command, input=script, capture_output=True, text=True, check=True)
    for text, value in zip(formulas, printed.stdout.split(), strict=True):
        right, wrong = parse_claims(f"{prompt}{text} = {value}\n{prompt}{text} = {value} + 1")
        assert verify(right, timeout=60).status == "proved", (text, value)
        assert verify(wrong, timeout=60).status == "refuted", (text, value)


@pytest.mark.parametrize(
    "line",
    [
        "add((1/k) mod 7, k = 1 .. 3) = 1 + 4 + 5;",
        "add(k mod (-3), k = 1 .. 3) = 3;",
        "add(sign(k), k = -1 .. 2) = 2;",
        "add(signum(k), k = -1 .. 2) = 1;",
        "sage: (2/3) % 5 == 4",
        "sage: 7 % -3 == -2",
        "sage: 0.5 % 7 == 0.5",
        "gp > 5.5 % 3 == 2.5",
        "> sign(0) = 1;",
        "> (1/2) mod 7 = 4;",
        "sage: (9/2) // 3 == 3/2",
        "sage: (8/2) // 3 == 4/3",
        "sage: 8 // 3 == 2",
        "sage: mod(7, 5) == 12",
        "sage: (1 + i)^2 == 2*i",
        "sage: sum(i, i, 1, n) == n*(n + 1)/2",
    ],
)
def test_the_operators_of_maple_and_sage(line):
    assert verify(*parse_claims(line))


def test_a_symbol_called_real_stays_so_in_a_limit():
    assert verify(*parse_claims("sum(k=1, x, 1) = x for real x > 0")).status == "refuted"


def test_a_byte_lost_in_a_condition_is_not_passed_over():
    with pytest.raises(ValueError, match="--encoding"):
        parse_claims("For $n \ufffd 1$ we have $\\sum_{k=1}^n k = n$.")


def test_maples_sign_of_a_symbol_is_refused():
    with pytest.raises(ValueError, match="write signum"):
        parse_claims("sum(sign(k), k = -n .. n) = 0;")

import shutil
import subprocess
from fractions import Fraction

import pytest
from sympy import QQ, I, Rational, expand, sqrt
from truth import d, h, plain_sum, power_sum_at, x

from sympy_faulhaber import APPowerSum
from sympy_faulhaber._rows import jump
from sympy_faulhaber._text import text


@pytest.mark.parametrize("power", [2, 3, 99, 100, 361])
@pytest.mark.parametrize(
    "start, step",
    [(1, 1), (0, 3), (1, 2), (5, 5), (3, 7), (4, 0), (Fraction(-2, 3), Fraction(5, 4))],
)
def test_rational_rows(power, start, step):
    poly = APPowerSum(power, x, start, step).as_poly()
    for count in (-3, 1, 2, 9):
        assert poly.eval(count) == plain_sum(power, count, start, step)


@pytest.mark.parametrize(
    "start, step", [(1 + I, 2 - I), (sqrt(2), 1 + sqrt(3)), (h + 2, 1), (h, 3 * d)]
)
@pytest.mark.parametrize("power", [5, 100])
def test_other_domains(power, start, step):
    got = APPowerSum(power, x, start, step).as_poly().eval(2)
    assert expand(got - power_sum_at(Rational(power), Rational(2), start, step)) == 0


@pytest.mark.parametrize("start", [1, h])
def test_the_row_rule_stops_a_wrong_bernoulli_number(monkeypatch, start):
    column = list(jump.bernoulli_column(120))
    column[60] += QQ(1)
    monkeypatch.setattr(jump, "bernoulli_column", lambda top: column[: top + 1])
    with pytest.raises(ArithmeticError, match="row 120"):
        APPowerSum(120, x, start, 1).as_poly()
    with pytest.raises(ArithmeticError, match="row 120"):
        jump.integer_row(120)


@pytest.mark.skipif(not shutil.which("gp"), reason="needs PARI/GP")
@pytest.mark.parametrize(
    "power, start, step", [(1, 1, 1), (500, 1, 1), (2521, 1, 1), (300, 3, 7), (301, 1, 2)]
)
def test_rows_against_pari(power, start, step):
    script = f"v = Vec(sumformal(({start} + {step}*(x - 1))^{power})); for(i = 1, #v, print(v[i]))"
    run = subprocess.run(
        ["gp", "-qf", "-s", "200M"], input=script, capture_output=True, text=True, check=True
    )
    assert (
        list(map(text, APPowerSum(power, x, start, step).as_poly().all_coeffs()))
        == run.stdout.split()
    )

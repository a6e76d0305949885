"""These fail if SymPy changes a private name that the package uses."""

import sympy as sp
from sympy.printing.numpy import NumPyPrinter
from truth import x, y

from sympy_faulhaber import _sympy_internals as internals


def test_expressions_built_without_checks_are_the_usual_ones():
    assert internals.plain_power(x, 3) == x**3 and internals.plain_power(x, 3).is_commutative
    assert internals.ordered_product((2 * x * y).args) == 2 * x * y
    assert internals.ordered_sum((1 + x + y).args) == 1 + x + y


def test_a_conjunction_built_without_checks_is_the_usual_one():
    parts = [2 * y <= x + 1, y >= 1, x >= 1]
    whole = internals.conjunction(parts)
    assert whole == sp.And(*parts) and whole.args == sp.And(*parts).args
    assert sp.And.make_args(whole) == frozenset(parts) and whole & (x < 1) is sp.false


def test_floats():
    assert internals.float_parts(sp.Float(-0.75)) == (1, 3, -2, 2)
    assert internals.float_precision(sp.Float(1, precision=70)) == 70


def test_coefficients():
    assert internals.domain_coefficients(sp.Poly(x / 2 + 3)) == [sp.QQ(1, 2), sp.QQ(3)]


def test_names_for_lambdify():
    printer = NumPyPrinter({"fully_qualified_modules": False})
    assert internals.qualified_name(printer, "fractions.Fraction") == "Fraction"
    assert printer.module_imports["fractions"] == {"Fraction"}

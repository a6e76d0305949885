"""A closed form as a book would print it."""

from itertools import product

from sympy import Add, Expr, Mul, fibonacci, lucas, ordered

from .._algebra.factors import closed_atoms, variables
from .._identities.shortest_form import merged
from .._kernel.facts import positive
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._kernel.terms import as_atom
from .._telescoping.absorption import absorbed, in_factorials, with_binomials
from .._telescoping.forms import Foreign, Reader, factors_of, sequence_term
from .._theories.context import Context
from .._translation.expressions import Expressions

_SHIFTS = range(-6, 7)


class _OfResults(Reader):
    """Here a number such as H(1/3) or m! counts as moving, so it stays out of fractions."""

    def moves(self, atom: Atom) -> bool:
        is_factorial = atom.head in (Head.RGAMMA, Head.BINOMIAL)
        inner = as_atom(atom.args[0]) if atom.head is Head.INV else None
        if is_factorial or (inner and self.moves(inner)):
            return True
        return super().moves(atom) or (atom.head is Head.HURWITZ and atom.args[1].denominator > 1)


def as_in_a_book(context: Context, value: Term, write: Expressions, regroup: bool = False) -> Expr:
    """Each kind of term once, with its coefficient in factors."""
    moving = [x for x in variables(value) if x.head is Head.INTEGER]
    try:
        form = _OfResults(moving).read(value)
    except Foreign:
        return Add(*map(merged, Add.make_args(write(value))))
    terms = []
    for (h, sequences), ratio in form.items():
        h = in_factorials(h) if regroup else h
        ratio, h = absorbed(*with_binomials(ratio, h, lambda x: bool(context.holds(positive(x)))))
        parts = [write(x) ** e for x, e in ratio.powers.items()]
        parts += [write(as_term(x)) ** e for x, e in factors_of(h)]
        terms.append(merged(Mul(write(ratio.rest), *parts, write(sequence_term(sequences)))))
    return _with_one_number(Add(*terms)) if closed_atoms(value, Head.FIBONACCI) else Add(*terms)


def _with_one_number(expr: Expr) -> Expr:
    """Write a F(y) + b F(y + 1) as one number of Fibonacci or Lucas, where it is one."""
    for low in ordered(expr.atoms(fibonacci)):
        y = low.args[0]
        high = fibonacci(y + 1)
        a, b = expr.coeff(low), expr.coeff(high)
        for j, f in product(_SHIFTS, (fibonacci, lucas)) if a and b else ():
            if f(j) and a * f(j) == b * f(j - 1):
                rest = Add(*[x for x in Add.make_args(expr) if not (x.coeff(low) or x.coeff(high))])
                return rest + b / f(j) * f(y + j)
    return expr

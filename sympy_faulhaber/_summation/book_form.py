"""A closed form as a book would print it."""

from sympy import Add, Expr, Mul

from .._algebra.shortest_form import merged
from .._deduction.context import Context
from .._deduction.factors import variables
from .._kernel.facts import positive
from .._kernel.polynomials import Atom, Head, Term, as_term
from .._kernel.terms import as_atom
from .._telescoping.absorption import absorbed, in_factorials, with_binomials
from .._telescoping.forms import Foreign, Reader, factors_of, sequence_term
from .._translation.expressions import Expressions


class _OfResults(Reader):
    """Here a number such as H(1/3) or m! counts as moving, so it stays out of fractions."""

    def moves(self, atom: Atom) -> bool:
        is_factorial = atom.head in (Head.RGAMMA, Head.BINOMIAL)
        inner = as_atom(atom.args[0]) if atom.head is Head.INV else None
        if is_factorial or (inner and self.moves(inner)):
            return True
        return super().moves(atom) or (atom.head is Head.HURWITZ and atom.args[1].denominator > 1)


def written(context: Context, value: Term, write: Expressions, regroup: bool = False) -> Expr:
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
    return Add(*terms)

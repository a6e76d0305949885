"""Between SymPy and terms, for regions: what is not piecewise quasi-polynomial stays opaque."""

from collections.abc import Iterable, Mapping

import sympy
from sympy import Basic, Expr, Pow

from .._kernel.polynomials import Head, Term
from .._kernel.statements import Tree
from .._kernel.terms import floor, replace, variable
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Node, Untranslatable

_OPENED = (
    *(sympy.Add, sympy.Mul, sympy.floor, sympy.ceiling, sympy.frac, sympy.Mod, sympy.Piecewise),
    *(sympy.Min, sympy.Max, sympy.Abs, sympy.sign, sympy.Heaviside, sympy.KroneckerDelta),
    sympy.Sum,
)


class Notation(Dictionary):
    """Reads the indices and the given parameters as integers."""

    def __init__(self, indices: Iterable[Expr], integers: Iterable[Expr]) -> None:
        super().__init__()
        self.integers |= set(integers)
        self.indices = {x: variable(Head.INTEGER) for x in indices}
        self.variables |= self.indices
        self.symbols |= {k.generators[0]: x for x, k in self.indices.items()}

    def tree(self, node: Node, indices: Mapping[Expr, Term]) -> Tree | Term:
        if node is sympy.nan or node is sympy.zoo:
            return self.opaque(node, (), indices)
        if isinstance(node, sympy.Piecewise) and node.args[-1].cond is not sympy.true:
            node = sympy.Piecewise(*node.args, (sympy.nan, True), evaluate=False)
        if isinstance(node, Pow):
            is_natural = node.exp.is_Integer and node.exp > 0
            is_divisor = node.exp == -1 and node.base.is_polynomial()
            if not (is_natural or (is_divisor and not node.base.has(*self.indices, *indices))):
                return self.opaque(Pow, node.args, indices)
        elif isinstance(node, Expr) and not (
            node.is_Symbol or node.is_Number or node.func in _OPENED
        ):
            try:
                return self.unknown(node, indices)
            except Untranslatable:
                if (
                    node.has(*self.indices, *indices, sympy.oo, -sympy.oo)
                    or not node.is_commutative
                ):
                    raise
                return self.opaque(node, (), indices)
        return super().tree(node, indices)

    def level(self, expr: Expr) -> Term:
        """The same as `term`, for an expression whose floors are known to be real."""
        term = self.term(expr)
        floors = [atom for atom in term.generators if atom.head is Head.COMPLEX_FLOOR]
        return replace(term, {atom: floor(*atom.args) for atom in floors})

    def write(self, term: Term) -> Basic:
        """The expression for a term."""
        return self.writer()(term)

    def writer(self) -> Expressions:
        """A writer that shares this dictionary, so that what it writes can be read again."""
        writer = Expressions(self.symbols, self.functions)
        writer.symbols = self.symbols
        return writer

    def new_index(self, name: str) -> Term:
        """One more index, with a symbol of its own."""
        k, x = variable(Head.INTEGER), sympy.Dummy(name, integer=True)
        self.indices[x] = self.variables[x] = k
        self.symbols[k.generators[0]] = x
        return k

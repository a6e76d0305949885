"""Put a sequence with a recurrence in the place of the coefficients of a generating function.

Its differential equation is guessed from the expansion, and then proved.
"""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from math import factorial, lcm, perm

from sympy import GF, ZZ, Eq, Expr, Function, Product, Rational, S, Subs, Sum, Symbol, Tuple
from sympy.polys.matrices import DomainMatrix

from .._context.environment import Environment
from .._deduction.goals import Goal
from .._deduction.prover import Prover
from .._deduction.tactics import WITHOUT_INDUCTION
from .._kernel import generating
from .._kernel.budget import per_call, spend
from .._kernel.polynomials import Head, Term, by_powers, total
from .._kernel.terms import variable
from .._numerics.enclosures import Unknown
from .._numerics.power_series import coefficient_parts, first_coefficients
from .._size_limits import effort
from .._summation.proved_sums import FAILURES
from .._telescoping.operators import integer_roots
from .._translation.expressions import Expressions
from .._translation.trees import Dictionary, Node, Written, evaluated
from .claims import Reading

_SIZES = ((0, 44), (1, 44), (2, 44), (1, 70), (2, 70), (3, 70))  # the order, and the terms used
_MARGIN, _PRIME = 8, 2**31 - 1
_SHARE = 3  # of the limit on work


def with_recurrences(reading: Reading) -> Reading:
    """The same claim. A function for which no equation is found stays as it is."""
    if not any(evaluated(x).has(Subs) for x in reading[:2]):
        return reading
    given, names = list(reading.given), dict[tuple[Expr, bool], type]()
    taken = {str(x.func) for x in Tuple(*map(evaluated, (*reading[:2], *given))).atoms(Function)}

    def replaced(node: Node) -> Node:
        if not isinstance(node, Written):
            return node
        value, *divisor = node.args or [None]
        parts = coefficient_parts(value) if isinstance(value, Subs) else None
        if parts is None or parts[0].free_symbols != {parts[1]} or parts[0].has(Sum, Product):
            return node._replace(args=tuple(map(replaced, node.args)))
        f, x, order = parts
        if (key := (f, not divisor)) not in names:
            name = next(y for y in (f"c{i or ''}" for i in count()) if y not in taken)
            if not (equations := _equations(f, x, not divisor, Function(name))):
                return node
            taken.add(name)
            names[key] = Function(name)
            given.extend(equations)
        return Written(names[key], (order,), node.evaluated)

    left, right = map(replaced, reading[:2])
    return reading._replace(left=left, right=right, given=given)


@per_call
def _equations(f: Expr, x: Symbol, is_exponential: bool, name: type) -> list[Node]:
    with suppress(Unknown, *FAILURES), effort(_SHARE):
        t, m = variable(Head.REAL), variable(Head.INTEGER)
        term = Dictionary({t.generators[0]: x}).term(f)
        is_elementary = all(y.head in generating.ELEMENTARY for y in term.atoms if y.args)
        for *weights, right in _guesses(f, x, t) if is_elementary else ():
            claim = generating.differential_equation(term, t.generators[0], weights, right)
            context = Environment().assuming(*generating.regular_points(term))
            proof = Prover(WITHOUT_INDUCTION).prove(Goal(claim.term), context)
            values: dict[int, Term] = {}

            def value(j: int, values: dict[int, Term] = values) -> Term:
                return values.setdefault(j, variable(Head.COMPLEX))

            law, start = generating.coefficient_recurrence(
                proof, term, t.generators[0], weights, right, value, m, is_exponential
            )
            weights_of = {j: by_powers(law, y.generators[0]).get(1) for j, y in values.items()}
            rows = {j: c for j, c in weights_of.items() if c}
            top, n = max(rows), Symbol("n", integer=True)
            start = max([start, *[i + 1 for i in integer_roots(rows[top], m.generators[0])]]) + top
            write = Expressions({m.generators[0]: n - top})
            left = sum(write(c) * name(n + j - top) for j, c in rows.items())
            firsts = [
                Eq(name(i), Rational(c) * (factorial(i) if is_exponential else 1))
                for i, c in enumerate(first_coefficients(f, x, max(start, 1)))
            ]
            return [Eq(left, S.Zero, evaluate=False), *firsts]
    return []


def _guesses(f: Expr, x: Symbol, t: Term) -> Iterator[list[Term]]:
    """Polynomial weights for the derivatives, and a right side."""
    for order, size in _SIZES:
        row = first_coefficients(f, x, size + order)
        scale = lcm(*[c.denominator for c in row])
        derivatives = [
            [int(row[j + i] * scale) * perm(j + i, i) for j in range(size)]
            for i in range(order + 1)
        ]
        series = [*derivatives, [-scale, *[0] * (size - 1)]]
        degrees = range((size - _MARGIN) // len(series))

        def matrix(degree: int, series: list[list[int]] = series) -> DomainMatrix:
            rows = [
                [y[j - e] if j >= e else 0 for y in series for e in range(degree + 1)]
                for j in range(len(series[0]))
            ]
            spend(len(rows) * len(rows[0]) ** 2 // 4)
            return DomainMatrix.from_list(rows, ZZ)

        def is_solvable(degree: int) -> bool:
            return bool(matrix(degree).convert_to(GF(_PRIME)).to_sparse().nullspace().shape[0])

        if is_solvable(degrees[-1]):
            degree = bisect_left(degrees, True, key=is_solvable)
            for vector in matrix(degree).nullspace().primitive()[1].to_list()[:1]:
                parts = [vector[i : i + degree + 1] for i in range(0, len(vector), degree + 1)]
                yield [total(t**e * int(c) for e, c in enumerate(each)) for each in parts]

"""`powersumsimp` and `derive`: run the rules over a whole expression."""

from collections.abc import Iterable, Iterator
from itertools import islice, pairwise

from sympy import Basic, Eq, Expr, MatrixBase, S, Sum, postorder_traversal, preorder_traversal

from .._display.chains import Step
from .._display.derivation import Derivation
from .._functions.progression import as_sympy
from .._identities.bound_variables import ends_of_sums
from .._identities.identities import Rule, is_arithmetic
from .._identities.shortest_form import shortest_steps
from .._identities.spans import power_sums
from .._solvers.index_ranges import integer_stand_ins
from .._text import described
from .rules import NORMAL_FORM, checked, name_of, registered_rules
from .worked import worked

# Rules that are still at work after visiting this many subexpressions, and this many more for
# each one in the input, are taken to go on for ever.
_VISITS = 200_000
_VISITS_PER_NODE = 1_000
_VISITS_PER_PASS = 50


def powersumsimp(expr: Basic, *, rules: Iterable[Rule] | None = None) -> Basic:
    """Return the simplest equal form that the registered rules, or just the given ones, lead to.

    Stock sums of the kinds that `summation` knows are closed first. The result equals the input
    wherever both have a value.

    >>> from sympy.abc import n, p
    >>> from sympy_faulhaber import APPowerSum, FaulhaberPoly, powersumsimp
    >>> powersumsimp(FaulhaberPoly(p, 2*n) - APPowerSum(p, n, 1, 2))
    2**p*FaulhaberPoly(p, n)
    """
    result = _Run(expr, rules).chain()[-1].expr
    return type(expr)(result) if isinstance(expr, MatrixBase) else result


def derive(expr: Basic, *, rules: Iterable[Rule] | None = None) -> Derivation:
    """Return the work of `powersumsimp`, as a chain of equal expressions with their reasons.

    The step that closes a sum has ``details``, in which the sum is worked out.

    >>> from sympy.abc import n, p
    >>> from sympy_faulhaber import FaulhaberPoly, derive
    >>> derivation = derive(FaulhaberPoly(p, n + 1) - FaulhaberPoly(p, n))
    >>> derivation.result, [step.rule for step in derivation.steps]
    ((n + 1)**p, ['shift'])
    """
    chain = _Run(expr, rules).chain()
    steps = [
        x._replace(details=worked(before.expr, x.expr)) if x.rule == "close_sum" else x
        for before, x in pairwise(chain)
    ]
    return Derivation(chain[0].expr, steps)


class _Run:
    """Other rules apply wherever they match. The identities apply only where they simplify."""

    def __init__(self, expr: Basic, chosen: Iterable[Rule] | None) -> None:
        self.start = start = as_sympy(expr)
        if start is None:
            raise TypeError(f"expected a SymPy expression, not {described(expr)}")
        if chosen is not None and (isinstance(chosen, str) or not isinstance(chosen, Iterable)):
            raise TypeError(f"rules must be a list of functions, not {described(chosen)}")
        rules = registered_rules() if chosen is None else [checked(rule) for rule in chosen]
        self.identities = [rule for rule in rules if rule in NORMAL_FORM]
        # The user's come first, to see sums as they were written.
        self.eager = [rule for rule in rules if rule not in NORMAL_FORM]
        self.eager.sort(key=lambda rule: name_of(rule) == "close_sum")
        nodes = list(preorder_traversal(start))
        self.visits = _VISITS + _VISITS_PER_NODE * len(nodes)
        self.settled = {node for node in nodes if not (node.has(Sum) or power_sums(node))}
        self.integers = integer_stand_ins(*ends_of_sums(start))
        self.declined: dict[int, set[Basic]] = {id(rule): set() for rule in self.eager}

    def chain(self) -> list[Step]:
        """The start, and each step."""
        chain = [Step(self.start, "")]
        chain += self.eager_steps(self.start)
        seen = {step.expr for step in chain}
        while True:
            for route in self.improvements(chain[-1].expr):
                route += self.eager_steps(route[-1].expr)
                if route[-1].expr not in seen:  # else a rule of the user's has undone it
                    break
            else:
                return chain
            chain += route
            seen.add(route[-1].expr)
            self.spend(len(chain) * 100, route)

    def eager_steps(self, expr: Basic) -> list[Step]:
        steps: list[Step] = []
        positions = {expr: 0}
        try:
            while step := self.first_change(expr, steps):
                steps.append(step)
                expr = step.expr
                if positions.setdefault(expr, len(steps)) != len(steps):
                    raise _looping(steps[positions[expr] :])
        except RecursionError:
            if not steps:
                raise
            raise _looping(steps[len(steps) // 2 :]) from None
        return steps

    def first_change(self, expr: Basic, steps: list[Step]) -> Step | None:
        for rule in self.eager:
            nodes = islice(preorder_traversal(expr), max(self.visits, 0) + 1)
            self.spend(_VISITS_PER_PASS + sum(map(_weight, nodes)), steps)
            result = self.applied(rule, expr)
            if result != expr:
                return Step(result, name_of(rule))
        return None

    def spend(self, visits: int, steps: list[Step]) -> None:
        self.visits -= visits
        if self.visits < 0 and steps:
            raise _looping(steps[len(steps) // 2 :])

    def applied(self, rule: Rule, node: Basic) -> Basic:
        """Replace the outermost matches of a rule."""
        declined = self.declined[id(rule)]
        if node in declined:
            return node
        replacement = rule(node)
        if replacement is not None and replacement != node:
            result = as_sympy(replacement)
            if result is None or (isinstance(node, Expr) and isinstance(replacement, bool)):
                raise TypeError(
                    f"the rule {name_of(rule)} must return an expression or None, "
                    f"not {described(replacement)}"
                )
            return result
        args = tuple(self.applied(rule, arg) for arg in node.args)
        if args != node.args:
            return node.func(*args)
        declined.add(node)
        return node

    def improvements(self, expr: Basic) -> Iterator[list[Step]]:
        """Routes that simplify one subexpression, the innermost first."""
        for node in postorder_traversal(expr) if self.identities else ():
            if node in self.settled or not node.args:
                continue
            if isinstance(node, Eq) and is_arithmetic(node.lhs) and is_arithmetic(node.rhs):
                route = self.equation(node)
            else:
                route = self.shortest(node) if is_arithmetic(node) else []
            if route:
                yield [Step(expr.xreplace({node: step.expr}), step.rule) for step in route]
            self.settled.add(node)

    def shortest(self, expr: Expr) -> list[Step]:
        return shortest_steps(expr, self.identities, self.integers)

    def equation(self, node: Eq) -> list[Step]:
        route = self.shortest(node.lhs - node.rhs)
        if not route or route[-1].expr != 0:
            return []
        return [
            *[Step(Eq(x.expr, 0, evaluate=False), x.rule) for x in route[:-1]],
            Step(S.true, route[-1].rule),
        ]


def _weight(node: Basic) -> int:
    """A long number counts as many visits, since a rule may square it for ever."""
    return 1 + (max(abs(node.p), node.q).bit_length() // 1000 if node.is_Rational else 0)


def _looping(steps: list[Step]) -> ValueError:
    names = ", ".join(dict.fromkeys(step.rule for step in steps))
    return ValueError(f"these rules loop, and never come to an end: {names}")

"""The smaller steps that close the sums in an expression. The kernel has checked each line."""

from contextlib import suppress

from sympy import Basic, Dummy, Expr, Float, Limit, S, Sum, count_ops, preorder_traversal

from .._deduction.prover import Prover
from .._display.chains import COLLECT, Step, step
from .._display.words import Words, held_product, in_order, say
from .._sequences.tactics import ALL_TACTICS
from .._size_limits import WHOLE_CALL, effort
from .._summation.proved_sums import FAILURES
from .._text import text
from .._translation.trees import Dictionary
from .methods import METHODS, WorkedLine, at_once, closed, unused_letter

_MOST_ROUNDS = 8
_LONGEST = 150
_SHARE = 0.4  # of the limit on work, for the proof of one line


def worked(start: Basic, result: Basic) -> tuple[Step, ...]:
    """The last is the result. There are none where it is too long to be of use."""
    lines: list[WorkedLine] = []
    if start.has(Float) or not isinstance(start, Expr) or count_ops(result) > _LONGEST:
        return ()
    with suppress(*FAILURES), effort(WHOLE_CALL):
        lines = _lines(start)
    if lines and _is_same(lines[-1][0], result):
        lines[-1] = result, lines[-1][1]
    elif lines:
        lines.append((result, COLLECT))
    return tuple(step(*x) for x in lines)


def _is_same(line: Expr, result: Expr) -> bool:
    """But for the order of their terms."""
    letters = [
        sorted(text(x).lstrip("-").replace("-", "+").replace(" ", "")) for x in (line, result)
    ]
    return letters[0] == letters[1]


def _lines(expr: Expr) -> list[WorkedLine]:
    """Each round takes the first sum that is left one method further."""
    lines: list[WorkedLine] = []
    settled: set[Basic] = set()
    for _ in range(_MOST_ROUNDS):
        totals = [x for x in _outer_sums(expr) if x not in settled and closed(x) != x]
        reasons = {at_once(x) for x in totals}
        if not totals:
            break
        is_routine = totals[1:] or lines[2:] or (lines and not totals[0].function.expand().is_Add)
        if is_routine and all(reasons):
            expr = _with(expr, {x: closed(x) for x in totals})
            return [*lines, (expr, reasons.pop() if len(reasons) == 1 else "close each sum")]
        total = min(totals, key=lambda x: bool(at_once(x)))
        own = _of_a_series(total) if total.limits[-1][2] is S.Infinity else _of_one_sum(total)
        settled |= closed(total).atoms(Sum) if own[-1][0] == closed(total) else set()
        lines += [(_with(expr, {total: x}), reason) for x, reason in own]
        expr = lines[-1][0]
    return lines


def _outer_sums(expr: Expr) -> list[Sum]:
    nodes, found = preorder_traversal(expr), []
    for node in nodes:
        if isinstance(node, Sum):
            found.append(node)
            nodes.skip()
    return found


def _with(expr: Expr, values: dict[Sum, Expr]) -> Expr:
    """With values for its sums, and nothing collected."""
    if expr in values or not expr.has(*values):
        return values.get(expr, expr)
    if expr.is_Add:
        return in_order(*[_with(x, values) for x in expr.as_ordered_terms()])
    if expr.is_Mul:
        return held_product(*[_with(x, values) for x in expr.args])
    return expr.xreplace(values)


def _of_one_sum(total: Sum) -> list[WorkedLine]:
    for method in METHODS:
        lines = list(method(total))
        if lines and _is_equal(total, lines[0][0]):
            return [lines[0], *[x for x in lines[1:] if _is_equal(total, x[0])]]
    return [(closed(total), at_once(total) or "close the sum")]


def _of_a_series(total: Sum) -> list[WorkedLine]:
    *inner, (k, a, _) = total.limits
    m = Dummy(unused_letter(total, "nmN"), integer=True, positive=True)
    partial_sum = Sum(total.function, *inner, (k, a, m)) if a.is_finite else total
    if partial_sum is total or closed(partial_sum).has(Sum):
        return [(closed(total), "by the value of a known series")]
    lines = [(partial_sum, Words("by the definition of a series")), *_lines(partial_sum)]
    limits = [(Limit(x, m, S.Infinity), reason) for x, reason in lines]
    return [*limits, (closed(total), say("let {} grow", m))]


def _is_equal(total: Sum, line: Expr) -> bool:
    """Wherever both have a value. The solvers have answered for their own result."""
    if line == closed(total):
        return True
    with suppress(*FAILURES), effort(_SHARE):
        claim = Dictionary().statement(total, line)
        return claim.is_proved_by(*Prover(ALL_TACTICS).proof_of(claim))
    return False

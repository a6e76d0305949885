"""What a symbol of a claim ranges over: its sort, and what its assumptions add to that."""

import re
from collections.abc import Iterator

from sympy import Abs, Add, Basic, Expr, Max, Min, Mod, Symbol, floor, frac

from .._kernel.polynomials import ONE, ZERO, Head, Term, as_term
from .._kernel.statements import Tree

_COUNTER = re.compile(r"[ijklmnpqMN](?:[_\d].*)?")
_SIGNS = {
    "positive": ("> 0", "StrictGreaterThan"),
    "negative": ("< 0", "StrictLessThan"),
    "nonnegative": (">= 0", "GreaterThan"),
    "nonpositive": ("<= 0", "LessThan"),
}


def is_counter(name: str) -> bool:
    """Whether people write integers with this letter: floor(n/2) halves one, floor(x/2) a real."""
    return _COUNTER.fullmatch(name) is not None


def integers_of_range(first: Expr, last: Expr) -> set[Expr]:
    """The symbols that a range needs to be integers, unless they are declared not to be.

    One under a floor keeps its sort, as does the x in a range from x to x + 3.
    """
    length = Add(*[end for end in (-first, last) if not end.is_infinite])
    length = length.rewrite(floor) if length.has(Mod, frac) else length
    bare = set(_bare_symbols(length))
    found = set()
    for x in first.free_symbols | last.free_symbols:
        is_usual = isinstance(x, Symbol) and is_counter(x.name)
        if x.is_extended_real:  # a limit 2 r leaves r the halves too
            slope = length.coeff(x)
            is_needed = x in bare and (is_usual or not (slope.is_Rational and abs(slope.p) > 1))
        else:
            is_needed = x in bare or is_usual
        if is_needed:
            found.add(x)
    return found


def _bare_symbols(expr: Basic) -> Iterator[Expr]:
    if expr.is_Symbol:
        yield expr
    elif expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, Max | Min | Abs):
        for arg in expr.args:
            yield from _bare_symbols(arg)


def plain_symbols(expr: Basic) -> set[Expr]:
    """Those that are not declared real or complex. In a congruence they are integers."""
    return {x for x in expr.free_symbols if x.is_Symbol and x.is_complex is None}


def sort_of_symbol(x: Symbol, is_limit: bool, is_ordered: bool) -> Head:
    """The narrowest sort that its assumptions give it, or its place in a limit or an inequality."""
    facts = x.assumptions0
    if facts.get("integer", is_limit):
        return Head.INTEGER
    return (
        Head.REAL
        if facts.get("extended_real", is_ordered and "complex" not in facts)
        else Head.COMPLEX
    )


def assumptions(x: Expr, v: Term) -> dict[str, Tree]:
    """The hypotheses on the variable of a symbol, each under the words that a domain has for it.

    To leave one of the symbol's assumptions out only widens the claim.
    """
    facts, found = x.assumptions0, {}
    signs = [sign for sign in _SIGNS if facts.get(f"extended_{sign}")]
    is_strict = "positive" in signs or "negative" in signs
    for words, head in map(_SIGNS.__getitem__, signs[:1] if is_strict else signs):
        found[words] = Tree(head, (v, ZERO))
    if (facts.get("zero") is False or facts.get("integer") is False) and not is_strict:
        found["!= 0"] = Tree("Unequality", (v, ZERO))
    if v.generators[0].head is Head.INTEGER and ("even" in facts or "odd" in facts):
        is_even = facts["even"] if "even" in facts else not facts["odd"]
        remainder = Tree("Mod", (v, as_term(2)))
        found["even" if is_even else "odd"] = Tree(
            "Equality", (remainder, ZERO if is_even else ONE)
        )
    if facts.get("integer") is False and facts.get("real"):
        found["noninteger"] = Tree("Unequality", (v, Tree("floor", (v,))))
    for kind, least in (("prime", 2), ("composite", 4)):
        if facts.get(kind):
            found[kind] = Tree("GreaterThan", (v, as_term(least)))
    return found

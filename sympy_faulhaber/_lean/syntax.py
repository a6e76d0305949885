"""The part of Lean's language in which formulas are written, as trees."""

import re
from collections.abc import Callable
from functools import cache, reduce
from typing import Any

from .._kernel.polynomials import Atom, Monomial, Term

LeanFormula = Any
"""A natural number, a name, or a tuple of an operator or a function's name and its operands.

A function that is written out is ("fun", name, body). A divisor ("()", x) is x, taken as a whole.
"""
LEVELS = {"+": 65, "-": 65, "*": 70, "/": 70, "neg": 70, "^": 75}
WORDS = {"+": "add", "-": "sub", "*": "mul", "/": "div", "neg": "neg", "^": "pow"}
"""As in the names of lemmas."""
_APPLICATION = 100


@cache
def parsed_lean(text: str) -> LeanFormula:
    """Of a text of our own, which has no fault."""
    tokens = ["", *re.findall(r"[\w']+|=>|\S", text)[::-1]]

    def primary() -> LeanFormula:
        token = tokens.pop()
        if token == "(":
            return (formula(0), tokens.pop())[0]
        if token == "fun":
            return "fun", (tokens.pop(), tokens.pop())[0], formula(0)
        return int(token) if token.isdigit() else token

    def formula(level: int) -> LeanFormula:
        parts = (
            [tokens.pop() and "neg", formula(LEVELS["neg"])] if tokens[-1] == "-" else [primary()]
        )
        while tokens[-1] not in ("", ")", *LEVELS):
            parts.append(primary())
        left = tuple(parts) if parts[1:] else parts[0]
        while LEVELS.get(tokens[-1], 0) > level:
            left = (sign := tokens.pop()), left, formula(LEVELS[sign])
        return left

    return formula(0)


def printed_lean(node: LeanFormula, level: int = 0) -> str:
    """In brackets, if it binds less tightly than that."""
    if not isinstance(node, tuple):
        return str(node)
    head, *parts = node
    if head == "()":
        return printed_lean(parts[0], level)
    own = 0 if head == "fun" else LEVELS.get(head, _APPLICATION)
    if head == "fun":
        text = f"fun {parts[0]} => {printed_lean(parts[1])}"
    elif head == "neg":
        text = f"-{printed_lean(parts[0], own + 1)}"
    elif head in LEVELS:
        left, right = printed_lean(parts[0], own + (head == "^")), printed_lean(parts[1], own + 1)
        text = f"{left} {head} {right}"
    else:
        text = " ".join([head, *[printed_lean(x, own + 1) for x in parts]])
    return text if own >= level else f"({text})"


def folded(sign: str, parts: list[LeanFormula], empty: int) -> LeanFormula:
    return reduce(lambda x, y: (sign, x, y), parts) if parts else empty


def halves(term: Term, leaf: Callable[[Atom], LeanFormula]) -> tuple[LeanFormula, LeanFormula]:
    """The positive and the negative part of its numerator."""

    def product(monomial: Monomial, c: int) -> LeanFormula:
        powers = [leaf(x) if e == 1 else ("^", leaf(x), e) for x, e in monomial]
        return folded("*", [c] * (c != 1) + powers, 1)

    parts = sorted(term.numerators.items(), reverse=True)
    plus, minus = ([product(x, sign * c) for x, c in parts if sign * c > 0] for sign in (1, -1))
    return folded("+", plus, 0), folded("+", minus, 0)


def polynomial_formula(term: Term, leaf: Callable[[Atom], LeanFormula]) -> LeanFormula:
    plus, minus = halves(term, leaf)
    top = plus if minus == 0 else ("neg", minus) if plus == 0 else ("-", plus, minus)
    return top if term.denominator == 1 else ("/", top, term.denominator)

"""Rows, columns and wide spaces in a LaTeX formula."""

from collections.abc import Iterable, Sequence
from itertools import takewhile

from ..grammar.parser import RELATIONS
from ..grammar.tokens import Token
from . import tex_vocabulary as tex
from .tex_source import Piece

_OPERATORS = (*RELATIONS, "+", "-", "*", "/")
_BOUNDS = (">", ">=", "<", "<=", "!=", "in")


def with_gaps(pieces: Sequence[Piece]) -> list[Piece]:
    """Authors set off a condition with any spaces. Before "n > 0" these are as good as a quad."""
    visible = [i for i, x in enumerate(pieces) if x.text not in tex.SPACES]
    found = list(pieces)
    for before, name, sign in zip(visible, visible[1:], visible[2:]):
        spaces = [x.text for x in pieces[before + 1 : name] if x.text not in (" ", r"\!")]
        is_bound = pieces[name].text.isalpha() and tex.SIGNS.get(pieces[sign].text) in _BOUNDS
        if (spaces and is_bound and spaces != [r"\,"]) or len(spaces) > 2:
            found[before + 1] = pieces[before + 1]._replace(text=r"\quad")
    return found


def without_layout(tokens: list[Token]) -> list[Token]:
    """A gap parts two statements, unless an operator stands beside it. A label is dropped."""
    found: list[Token] = []
    gaps: list[Token] = []
    position = 0
    while position < len(tokens):
        token, kinds = tokens[position], [x.kind for x in tokens[position : position + 4]]
        is_label = kinds[:1] + kinds[2:] in (["(", ")"], ["(", ")", "gap"]) and kinds[1] in (
            "number",
            "*",
        )
        if token.kind == "gap":
            gaps.append(token)
        elif gaps and is_label and found and found[-1].kind not in _OPERATORS:
            position += 2
        else:
            is_joined = (
                not found
                or token.kind in _OPERATORS
                or found[-1].kind in (*_OPERATORS, "for", "kind", "filler")
            )
            if gaps and (not is_joined or _starts_equation(found, gaps, tokens[position:])):
                found.append(gaps[0]._replace(kind=","))
            if not (gaps and found and _is_repeated(found[-1], token)):
                found.append(token)
            gaps = []
        position += 1
    return found


def _is_repeated(before: Token, after: Token) -> bool:
    """Some authors end a row with a sign, and start the next with the same."""
    return before.kind == after.kind and after.kind in ("=", "+", "-", "*")


def _starts_equation(found: list[Token], gaps: list[Token], rest: list[Token]) -> bool:
    """A row that starts with a minus sign is a new equation, if it and the last have a relation."""
    if not found or rest[0].kind != "-" or gaps[-1].text != "\\\\" or found[-1].kind in _OPERATORS:
        return False
    row = takewhile(lambda token: token.text != "\\\\", rest)
    return _has_equals_sign(found) and _has_equals_sign(row)


def _has_equals_sign(tokens: Iterable[Token]) -> bool:
    depth = 0
    for token in tokens:
        depth += (token.kind == "{") - (token.kind == "}")
        if token.kind == "=" and not depth:
            return True
    return False

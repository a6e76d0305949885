"""Sentences that remember their formulas, so that these can be typeset."""

from collections.abc import Iterable
from typing import Any, TypeAlias

from sympy import Add, Basic, Eq, Expr, Mul
from sympy.core.relational import Relational

from .._text import brief, in_reading_order

Piece: TypeAlias = str | Basic
_FORMULA_WIDTH = 160


class Words(str):
    """The text of some words and formulas, which are its ``pieces``."""

    pieces: tuple[Piece, ...]

    def __new__(cls, *parts: Piece) -> "Words":
        pieces = tuple(x for part in parts for x in pieces_of(part))
        words = super().__new__(cls, "".join(map(_text_of, pieces)))
        words.pieces = pieces
        return words

    def __add__(self, other: Piece) -> "Words":
        return Words(self, other)

    def __radd__(self, other: str) -> "Words":
        return Words(other, self)

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return str, (str(self),)

    def capitalised(self) -> "Words":
        first, *others = self.pieces or [""]
        return Words(first[:1].upper() + first[1:] if isinstance(first, str) else first, *others)


def pieces_of(part: Piece) -> tuple[Piece, ...]:
    if isinstance(part, Words):
        return part.pieces
    return () if isinstance(part, str) and not part else (part,)


def say(template: str, *parts: Piece) -> Words:
    """With one of the parts in the place of each ``{}``."""
    first, *others = template.split("{}")
    return Words(first, *[x for pair in zip(parts, others, strict=True) for x in pair])


def listed(separator: str, parts: Iterable[Piece]) -> Words:
    return Words(*[x for part in parts for x in (separator, part)][1:])


def relation_sign(relation: Relational) -> str:
    return "=" if isinstance(relation, Eq) else str(relation.rel_op)


def to_be_stored(words: Piece) -> tuple[Piece, ...]:
    """Its pieces, with each relation taken apart: a pickle would decide it as it is loaded."""
    parts = (
        (x.lhs, f" {relation_sign(x)} ", x.rhs) if isinstance(x, Relational) else (x,)
        for x in pieces_of(words)
    )
    return tuple(x for part in parts for x in part)


def _text_of(piece: Piece) -> str:
    if isinstance(piece, Relational):
        return f"{_text_of(piece.lhs)} {relation_sign(piece)} {_text_of(piece.rhs)}"
    return piece if isinstance(piece, str) else brief(piece, _FORMULA_WIDTH, to_be_read=True)


def held_product(*parts: Expr) -> Expr:
    """Their product, with no number multiplied into a bracket."""
    factors = [x for part in parts for x in Mul.make_args(part)]
    number = Mul(*[x for x in factors if x.is_Rational])
    rest = Mul(*[x for x in factors if not x.is_Rational])
    is_held = rest.is_Add and number not in (0, 1)
    return Mul(number, rest, evaluate=False) if is_held else number * rest


class InOrder(Add):
    """Terms that print in the order given. Anything that is made of it is a plain `Add`."""

    func = property(lambda _: Add)

    def as_ordered_terms(self, *args: Any, **options: Any) -> list[Expr]:
        return list(self.args)

    def __reduce_ex__(self, protocol: object) -> tuple[type, tuple[Expr, ...]]:
        return Add, self.args

    def _sympyrepr(self, printer: Any) -> str:
        return f"Add({', '.join(map(printer._print, self.args))})"


def in_order(*parts: Expr) -> Expr:
    """Their sum, with nothing collected, and the terms of each together."""
    terms = [
        x for part in parts for x in (in_reading_order(part) if part.is_Add else [part]) if x != 0
    ]
    return InOrder(*terms, evaluate=False) if terms[1:] else Add(*terms)

"""What a claim ranges over."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from sympy import Dummy, Expr, S, Symbol, Tuple, ceiling, floor

from .._algebra.binding import ends_of_sums
from .._algebra.substitution import substitute
from .._text import brief
from .._typeset import ends
from .goals import symbols_of

_KINDS = ("prime", "even", "odd", "integer", "rational", "real", "imaginary")
_SIGNS = {"positive": "> 0", "nonnegative": ">= 0", "negative": "< 0", "nonpositive": "<= 0"}


class Bound(NamedTuple):
    """A condition that assumptions cannot state. The relation is ">=", ">" or "!="."""

    symbol: Symbol
    relation: str
    value: Expr


class Domain:
    """The symbols' assumptions, with those in limits taken as integers, and any bounds.

    ``values`` gives each symbol in terms of symbols that range over just what their assumptions
    say, and ``nonzero`` holds the expressions in those that must not vanish.
    """

    def __init__(self, sides: Tuple, bounds: Iterable[Bound] = ()) -> None:
        self.bounds = list(bounds)
        in_limits = Tuple(*ends_of_sums(sides)).free_symbols
        self.values: dict[Symbol, Expr] = {}
        for x in symbols_of(Tuple(sides, *[Tuple(x, value) for x, _, value in self.bounds])):
            whole = x in in_limits and x.is_integer is None
            self.values[x] = Dummy(x.name, **x.assumptions0, integer=True) if whole else x
        self._unbounded = dict(self.values)
        for x, relation, value in self.bounds:
            if relation != "!=":
                self._raise_to(x, substitute(value, self.values), strict=relation == ">")
        gaps = [x - value for x, relation, value in self.bounds if relation == "!="]
        self.nonzero = [substitute(gap, self.values) for gap in gaps]

    def _raise_to(self, x: Symbol, bound: Expr, strict: bool) -> None:
        old = self._unbounded[x]
        facts = {"positive" if strict else "nonnegative": True}
        if old.is_integer:
            bound = ceiling(bound) if not strict else floor(bound) + 1
            facts = {"integer": True, "positive" if bound == 1 else "nonnegative": True}
            bound = S.Zero if bound == 1 else bound
        new = bound + Dummy(x.name + "'" * (bound != 0), **facts)
        self.values = {y: substitute(value, {old: new}) for y, value in self.values.items()}

    def __str__(self) -> str:
        groups = defaultdict(list)
        for x, value in self._unbounded.items():
            kind = next((kind for kind in _KINDS if getattr(value, f"is_{kind}")), "complex")
            own = [f"{relation} {brief(bound)}" for y, relation, bound in self.bounds if y == x]
            signs = [words for fact, words in _SIGNS.items() if getattr(value, f"is_{fact}")][:1]
            if value.is_zero is False and not signs:
                signs = ["!= 0"]
            if kind == "complex" and any(words.startswith(">") for words in own):
                kind = "real"
            groups[kind, ", ".join(signs + own)].append(brief(x))
        ranges = [
            f"{kind} {', '.join(name or '...' for name in ends(names, 30))} {sign}".strip()
            for (kind, sign), names in groups.items()
        ]
        return f"for all {' and '.join(ranges)}" if ranges else "as it stands"

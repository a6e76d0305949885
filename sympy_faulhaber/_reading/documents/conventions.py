"""What a document says of the letters that have a usual meaning, and of the natural numbers."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..dialects.tex_prose import Formula, spelt_out
from ..grammar.vocabulary import BELL, PLUS

_USUAL = {"H": "harmonic", "F": "fibonacci", "B": "bernoulli|bell", "L": "lucas"}
_FIRST_VALUES = {"F_0": "0", "F_1": "1", "F_2": "1", "L_0": "2", "L_1": "1", "H_0": "0", "H_1": "1"}
# A notation, the words beside it that give it its second meaning, and the name of that doubt.
_NOTATIONS = [
    (r"\[\w\]", "integer part|floor|greatest integer", "[x] for the floor"),
    (r"\\\{\w\\\}", "fractional part", "{x} for the fractional part"),
    (r"\(\w\)_\{?\w\}?(=.*)?", "falling", "(x)_k for the falling factorial"),
    (r"\w\^\{\(\w\)\}(=.*)?", "rising", "x^(k) for the rising factorial"),
]
_NATURALS = r"\\mathbb\{?N\}?"


class Conventions(NamedTuple):
    own_letters: set[str]
    """Those of H, F, B and L that mean something else here."""
    choices: Mapping[str, bool]
    """For a doubt that it settles, whether the second meaning holds."""
    least: int | None
    """Its least natural number, if that shows."""
    has_own_logarithm: bool


def conventions_of(found: Sequence[Formula]) -> Conventions:
    prose = " ".join(x.prose for x in found).lower()
    sources = [
        spelt_out(x.pieces).replace(" ", "") if isinstance(x.pieces, list) else "" for x in found
    ]
    text = re.sub(r"_\{(\d)\}", r"_\1", "$".join(sources))
    introduced = {
        source[0]
        for x, source in zip(found, sources)
        if source[1:2] == "_"
        and r"\sum" not in source
        and re.search(r"(?i)\b(let|where|define|by|write)\s*$", x.prose[-20:])
    }
    own = {x for x, name in _USUAL.items() if x in introduced and not re.search(name, prose)}
    for name, value in re.findall(r"(?<![^$,=])([FLH]_\d)=(?:[FLH]_\d=)*(\d+)(?![^$,.])", text):
        own |= {name[0]} if _FIRST_VALUES.get(name, value) != value else set()
    choices: dict[str, bool] = {}
    if signs := {*re.findall(r"B_1=([-+]?)(?:1/2|\\[dt]?frac\{?1\}?\{?2)", text)}:
        choices |= {PLUS: signs != {"-"}} if len({x == "-" for x in signs}) == 1 else {}
    if ("bell " in prose) != ("bernoulli" in prose or bool(signs)):
        choices[BELL] = "bell " in prose
    for source, before, after in zip(sources, found, found[1:]):
        words = before.prose[-60:] + after.prose[:80]
        choices |= {
            z: True for x, y, z in _NOTATIONS if re.fullmatch(x, source) and re.search(y, words)
        }
    own |= {"F"} if re.search(r"(?<!1,)1,2,3,5", re.sub(r"\s", "", prose) + text) else set()
    has_base = bool(re.search(r"logarithm\w*[^.]{0,40}base|(binary|base\W+\w+) log", prose))
    return Conventions(own, choices, _least_natural(text, prose), has_base)


def _least_natural(text: str, prose: str) -> int | None:
    """It may say so outright, or start an induction over them at 0."""
    if found := re.search(rf"{_NATURALS}:?=\\\{{([01]),", text):
        return int(found[1])
    if re.search(rf"0\\notin{_NATURALS}|{_NATURALS}(_0|\\cup\\\{{0)", text):
        return 1
    is_counted = re.search(rf"\$0\\in{_NATURALS}", text) or "zero is a natural" in prose
    has_base = (
        re.search(rf"([a-z])\\in{_NATURALS}(\$[^$]*){{0,3}}\$\1\\geq?0\$", text)
        and "induction on" in prose
    )
    return 0 if is_counted or has_base else None

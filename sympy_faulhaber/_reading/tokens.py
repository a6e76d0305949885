"""From the text of a claim to its tokens, with each system's and Unicode's signs made one."""

import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple


class ClaimError(ValueError):
    """Text that cannot be read, with the offset at which that shows."""

    def __init__(self, cause: str, offset: int) -> None:
        super().__init__(cause)
        self.offset = offset


class Token(NamedTuple):
    """The kind is "number", "name", "end", or the sign itself."""

    kind: str
    text: str
    offset: int
    after_space: bool


LABEL = re.compile(
    r"\s*(?:%\d+\s*=(?!=)|\(%[iot]\d+\)|(?:Out|In ?)\[\d+\](?://\w+)?\s*(?::?=|:)|>>>|gp\s*>|[?>])"
)
_TOKEN = re.compile(
    r"""(?P<space>[\s\u200b-\u200d\u2060\ufeff]+)
    |(?P<number>(?:[0-9]+\.(?!\.)[0-9]*|\.[0-9]+)(?:(?:\ ?E|[eb])[-+−]?[0-9]+)?
        |[0-9]+(?:[eE][-+−]?[0-9]+)?)
    |(?P<name>%(?:pi|i|e|gamma)\b|[A-Za-zΑ-Ωα-ω][A-Za-z0-9_Α-Ωα-ω]*|∞)
    |(?P<raised>[⁰¹²³⁴-⁹⁺⁻⁽⁾ⁿⁱᵃᵇᵈʲᵏᵐᵖʳˢ]+)
    |(?P<sign>\*\*|==|>=|<=|!=(?!=)|<>|\.\.|//|/\*|\(\*|&&|.)""",
    re.VERBOSE | re.DOTALL,
)
_SPELLINGS = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×·⋅∗∙", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **{"**": "^", "==": "=", "≥": ">=", "⩾": ">=", "≤": "<=", "≠": "!=", "<>": "!=", "\\": "//"},
    **{"’": "'", "‘": "'", "&&": "&"},
}
_SIGNS = {*"+-*/^!()[]{},=;$:'%<>&", ">=", "<=", "!=", "..", "//"}


def tokens(text: str) -> list[Token]:
    """The tokens after any output label or prompt, and a last one of the kind "end"."""
    label = LABEL.match(text)
    return [*_scan(text, label.end() if label else 0), Token("end", "", len(text), True)]


def _scan(text: str, start: int) -> Iterator[Token]:
    after_space = True
    for match in _TOKEN.finditer(text, start):
        kind, word, offset = match.lastgroup or "", match[0], match.start()
        if kind == "raised":
            inner = _scan(unicodedata.normalize("NFKC", word), 0)
            yield from (Token(sign, sign, offset, False) for sign in "^(")
            yield from (token._replace(offset=offset) for token in inner)
            yield Token(")", ")", offset, False)
        elif kind == "sign":
            sign = _SPELLINGS.get(word, word)
            if sign in ("/*", "(*"):
                raise ClaimError("this comment is never closed", offset)
            if method := re.match(r"\.[a-z]\w{1,20}(?=\()", text[offset : offset + 24]):
                raise ClaimError(f"methods are not run; leave out {method[0]}(...)", offset)
            if sign not in _SIGNS:
                name = unicodedata.name(word, f"U+{ord(word):04X}")
                raise ClaimError(f"unexpected character {word!r} ({name.lower()})", offset)
            yield Token(sign, word, offset, after_space)
        elif kind != "space":
            yield Token(kind, word, offset, after_space)
        after_space = kind == "space"

"""From the text of a claim to its tokens, with each system's and Unicode's signs made one."""

import re
import unicodedata
from collections.abc import Container, Iterator
from itertools import pairwise
from typing import NamedTuple


class ClaimError(ValueError):
    """Text that cannot be read, with the offset at which that shows."""

    def __init__(self, cause: str, offset: int) -> None:
        super().__init__(cause)
        self.offset = offset

    def __reduce__(self) -> tuple[type, tuple[str, int]]:
        return ClaimError, (str(self), self.offset)


class Token(NamedTuple):
    """The kind is "number", "name", "function", "end", a keyword, or the sign itself."""

    kind: str
    text: str
    offset: int
    after_space: bool = False


UNDECODED = "\N{REPLACEMENT CHARACTER}"
KINDS = {
    **{x: x for x in ("even", "odd", "prime", "real", "complex", "integer", "natural")},
    **{x: x for x in ("positive", "negative", "nonnegative", "nonzero")},
    **{"integers": "integer", "reals": "real", "primes": "prime"},
}
KEYWORDS = {
    **dict.fromkeys(KINDS, "kind"),
    **dict.fromkeys(("for", "if", "when", "whenever", "where", "provided"), "for"),
    **dict.fromkeys(("all", "any", "every", "each", "number", "numbers", "that"), "filler"),
    **{"is": "is", "are": "is", "and": "and", "with": "and", "or": "||", "in": "in", "mod": "mod"},
    "divides": "divides",
}
LABEL = re.compile(
    r"""\s*(?:%\d+\s*=(?!=)|\(%[iot]\d+\)(?:\s*/R/)?|/R/|(?:Out|In\ ?)\[\d+\](?://\w+)?\s*(?::?=|:)
    |>>>|sage:|(?:[(\[]?\d\d:\d\d(?::\d\d)?[)\]]?\s*)?(?:gp\s*>|\?)|>|%F\ A\d{6}
    |(?:Conjecture|Empirical|Recurrence|(?:D-finite\ )?with\ recurrence):?)""",
    re.VERBOSE,
)
_TOKEN = re.compile(
    r"""(?P<space>[\s\u200b-\u200d\u2060\ufeff]+|\b(?:sp|sym|sympy)\.(?=[A-Za-z]))
    |(?P<number>(?:[0-9]+\.(?!\.)[0-9]*|\.[0-9]+)(?:(?:\ ?E|[eb])[-+−]?[0-9]+)?
        |[0-9]+(?:[eE][-+−]?[0-9]+)?)
    |(?P<binder>(?i:sum|prod|product|[Σ∑∏])_?\ ?(?=\{))
    |(?P<name>%(?:pi|i|e|gamma|phi|catalan)\b|\\\[[A-Za-z]+\]|non-negative|non-zero
        |_?[A-Za-zΑ-Ωα-ω][A-Za-z0-9_Α-Ωα-ω]*~?|∞)
    |(?P<raised>[⁰¹²³⁴-⁹⁺⁻⁽⁾ⁿⁱᵃᵇᵈʲᵏᵐᵖʳˢ]+)
    |(?P<sign>\*\*|==|>=|<=|!=(?!=)|<>|\.\.+|//|/\*|\(\*|&&|\|\||.)""",
    re.VERBOSE | re.DOTALL,
)
SPELLINGS = {
    **dict.fromkeys("−–—‐‑‒", "-"),
    **dict.fromkeys("×·⋅∗∙", "*"),
    **dict.fromkeys("÷∕⁄", "/"),
    **dict.fromkeys("…⋯", ".."),
    **{"**": "^", "==": "=", "≥": ">=", "⩾": ">=", "≤": "<=", "≠": "!=", "<>": "!=", "\\": "//"},
    **{"’": "'", "‘": "'", "&&": "&", "⩽": "<="},
    **{"≡": "=", "≢": "!=", "∣": "|", "∤": "∤", "≦": "<=", "≧": ">="},
}
_SIGNS = {*"+-*/^!()[]{},=;$:'%<>&|.∤~", ">=", "<=", "!=", "..", "//", "||"}


def tokens(text: str, ignored: Container[str] = ()) -> list[Token]:
    """The tokens after any output label or prompt, and a last one of the kind "end"."""
    label = LABEL.match(text)
    found = list(_scan(text, label.end() if label else 0, ignored))
    # A keyword such as "number" is a symbol if it is calculated with.
    operands = {b.text for a, b in pairwise(found) if a.kind in ("+", "-", "*", "/", "^", "=")}
    operands |= {a.text for a, b in pairwise(found) if b.kind in ("*", "/", "^")}
    names = {word for word in operands if word.lower() in KEYWORDS}
    found = [token._replace(kind="name") if token.text in names else token for token in found]
    return [*found, Token("end", "", len(text), True)]


def require_decoded(text: str, offset: int = 0) -> None:
    """Refuse a formula that has the mark of a byte that could not be decoded."""
    if UNDECODED in text:
        cause = (
            "a byte here could not be decoded; name the file's encoding, as in --encoding cp1252"
        )
        raise ClaimError(cause, offset + text.index(UNDECODED))


def unexpected_character(character: str, offset: int) -> ClaimError:
    name = unicodedata.name(character, f"U+{ord(character):04X}")
    return ClaimError(f"unexpected character {character!r} ({name.lower()})", offset)


def _scan(text: str, start: int, ignored: Container[str]) -> Iterator[Token]:
    after_space = True
    for match in _TOKEN.finditer(text, start):
        kind, word, offset = match.lastgroup or "", match[0], match.start()
        if word in ignored:
            kind = "space"
        elif kind == "raised":
            inner = _scan(unicodedata.normalize("NFKC", word), 0, ())
            yield from (Token(sign, sign, offset) for sign in "^(")
            yield from (token._replace(offset=offset) for token in inner)
            yield Token(")", ")", offset)
        elif kind == "sign":
            sign = ".." if word.startswith("..") else SPELLINGS.get(word, word)
            if sign in ("/*", "(*"):
                raise ClaimError("this comment is never closed", offset)
            if method := re.match(r"\.[a-z]\w{1,20}(?=\()", text[offset : offset + 24]):
                raise ClaimError(f"methods are not run; leave out {method[0]}(...)", offset)
            if sign not in _SIGNS:
                raise unexpected_character(word, offset)
            yield Token(sign, word, offset, after_space)
        elif kind == "binder":
            yield Token("Σ", "sum" if word[0] in "SsΣ∑" else "product", offset, after_space)
        elif kind == "name":
            word = word.strip("\\[]~").replace("-", "")
            is_call = word.lower() in ("if", "mod", "and", "or") and text.startswith(
                ("(", "["), match.end()
            )
            kind = kind if is_call else KEYWORDS.get(word.lower(), kind)
            yield Token(kind, word, offset, after_space)
        elif kind != "space":
            yield Token(kind, word, offset, after_space)
        after_space = kind == "space"

"""From the pieces of a LaTeX formula to the tokens of the grammar, as the formula is printed."""

import re
from collections.abc import Iterator, Sequence, Set
from itertools import groupby

from ..grammar.parser import RELATIONS
from ..grammar.tokens import KEYWORDS, ClaimError, Token, unexpected_character
from ..grammar.vocabulary import BELL, PLUS
from . import tex_vocabulary as tex
from .tex_groups import Cursor, Group, in_groups
from .tex_layout import with_gaps, without_layout
from .tex_source import Piece

_REMARK = re.compile(r"\W*(by|since|using|from|because|as|see|cf)\b", re.IGNORECASE)


def formula_tokens(pieces: Sequence[Piece], own_letters: Set[str]) -> list[Token]:
    """The tokens, and a last one of the kind "end". Own letters name no known numbers."""
    whole = in_groups(with_gaps(pieces))
    has_divisors = any(x.text in (r"\mid", r"\gcd", "∣") for x in pieces)
    found = without_layout(
        _Translator(_subscripts(whole), own_letters, has_divisors).tokens(whole.items)
    )
    return [*found, Token("end", "", pieces[-1].offset if pieces else 0)]


def _subscripts(group: Group) -> set[str]:
    """The letters that have a subscript other than a numeral: those of sequences."""
    items = [x for x in group.items if x.text != " "]
    found = {
        a.text
        for a, b, c in zip(items, items[1:], items[2:])
        if b.text == "_" and not c.word.isdigit()
    }
    return found.union(*[_subscripts(x) for x in items if x.items])


def _signs(signs: str, offset: int) -> list[Token]:
    return [Token(sign, sign, offset) for sign in signs]


def _hidden(tokens: list[Token], offset: int) -> list[Token]:
    return [Token("⟨", "{", offset), *tokens, Token("⟩", "}", offset)]


def _call(name: str, offset: int, *arguments: list[Token], kind: str = "name") -> list[Token]:
    inside = [x for argument in arguments for x in (*_signs(",", offset), *argument)][1:]
    return [Token(kind, name, offset), *_signs("(", offset), *inside, *_signs(")", offset)]


def _fraction(top: list[Token], bottom: list[Token], offset: int) -> list[Token]:
    return _hidden([*_hidden(top, offset), *_signs("/", offset), *_hidden(bottom, offset)], offset)


def _stacked(opener: str, top: list[Token], bottom: list[Token], offset: int) -> list[Token]:
    """A fraction, or with a bracket an entry of a triangle."""
    if not opener:
        return _fraction(top, bottom, offset)
    if (name := tex.STACKS.get(_bracket(opener))) is None:
        raise ClaimError(f"two numbers one over the other in {opener} are not read", offset)
    return _call(name, offset, top, bottom)


def _bracket(text: str) -> str:
    return "<" if text in (r"\langle", "⟨") else tex.SIGNS.get(text, text)


class _Translator:
    def __init__(self, sequences: Set[str], own_letters: Set[str], has_divisors: bool) -> None:
        self.has_divisors = has_divisors
        self.sequences, self.own_letters = sequences, own_letters

    def tokens(self, items: Sequence[Group]) -> list[Token]:
        for i, (text, offset, _) in enumerate(items):
            if text in (*tex.INFIXES, r"\atopwithdelims"):
                below = Cursor(items[i + 1 :])
                ends = [below.argument(items[i]).word for _ in range(2 * (text not in tex.INFIXES))]
                parts = self.tokens(items[:i]), self.tokens(below.items[::-1])
                return _stacked(ends[0] if ends else tex.INFIXES[text], *parts, offset)
        cursor, found = Cursor(items), []
        while cursor.peek():
            item = cursor.items.pop()
            found += self.item(item, cursor)
            if (
                item.text in (")", r"\left")
                and found[-1:]
                and found[-1].offset >= item.offset
                and found[-1].text == ")"
                and cursor.peek() == "_"
                and not _column(item.items[1:])
            ):
                order = self.argument(cursor.items.pop(), cursor)
                found += [Token("pochhammer", "_", item.offset), *_hidden(order, item.offset)]
        return found

    def argument(self, of: Group, cursor: Cursor) -> list[Token]:
        return self.tokens(cursor.argument(of).items)

    def item(self, item: Group, cursor: Cursor) -> list[Token]:
        text, offset, items = item
        if text == "{":
            inner = self.tokens(items)
            is_base = cursor.peek() == "^" and any(x.text == "^" for x in items)
            return _hidden(inner, offset) if is_base else inner
        if text == r"\left":
            return self.delimited(item, cursor)
        if text.startswith(r"\begin{"):
            return self.environment(item)
        if text in "0123456789" or (text == "." and cursor.adjoining() in set("0123456789.")):
            return [_number(item, cursor)]
        if text in tex.LETTER_COMMANDS or (len(text) == 1 and text.isalpha()):
            return self.letter(tex.LETTER_COMMANDS.get(text, text), item, cursor)
        if text in ("<", ">", ":") and cursor.takes("="):
            return [Token("=" if text == ":" else f"{text}=", text, offset)]
        if text == r"\not" and cursor.takes(r"\equiv"):
            return [Token("!=", "≢", offset)]
        if text == r"\not" and (sign := tex.OPPOSITES.get(tex.SIGNS.get(cursor.peek(), ""))):
            return [Token(sign, text + cursor.items.pop().text, offset)]
        if text == r"\not" and (cursor.takes(r"\mid") or cursor.takes("|")):
            return [Token("∤", text, offset)]
        if text in tex.SIGNS:
            return [Token(tex.SIGNS[text], text, offset)]
        if text in tex.GAPS:
            if text == "\\\\" and (cursor.adjoining() == "[" or cursor.takes("*")):
                cursor.optional()
            return [Token("gap", text, offset)]
        if text == "^":
            return self.raised(cursor.argument(item))
        return self.command(item, cursor)

    def command(self, item: Group, cursor: Cursor) -> list[Token]:
        text, offset, _ = item
        if text == r"\mathcal" and cursor.argument(item).word.strip() == "O":
            return [Token("name", "O", offset)]
        if text in tex.FRACTIONS:
            return _fraction(self.argument(item, cursor), self.argument(item, cursor), offset)
        if text in tex.BINOMIALS:
            return _call(
                "binomial", offset, self.argument(item, cursor), self.argument(item, cursor)
            )
        if text == r"\genfrac":
            opener, _, rule, _, top, bottom = (cursor.argument(item) for _ in range(6))
            if bool(opener.word.strip()) != bool(re.fullmatch(r"0[0.]*[a-z]*", rule.word.strip())):
                raise ClaimError(
                    r"this \genfrac is no fraction, and no entry of a triangle", offset
                )
            parts = self.tokens(top.items), self.tokens(bottom.items)
            return _stacked(opener.word.strip(), *parts, offset)
        if text in (r"\pmod", r"\mod"):
            is_bare, modulus = cursor.peek().isdigit(), self.argument(item, cursor)
            while is_bare and cursor.adjoining().isdigit():  # TeX takes one digit, and people all
                modulus += self.argument(item, cursor)
            digits = [
                Token("number", "".join(x.text for x in modulus if x.kind == "number"), offset)
            ]
            opening = Token("(", "(", offset), Token("mod", text, offset)
            return [*opening, *(digits if is_bare else modulus), *_signs(")", offset)]
        if text in tex.OPENERS:
            return [Token("name", tex.OPENERS[text], offset), *_signs("(", offset)]
        if text in tex.BIG_OPERATORS:
            below, above = cursor.scripts()
            limits = (
                [*_signs("{", offset), *self.rows(below.items), *_signs("}", offset)]
                if below
                else []
            )
            sign = [Token("Σ", tex.BIG_OPERATORS[text], offset), *limits, *self.raised(above)]
            is_braced = cursor.peek() == "{" and all(x.text != "=" for x in cursor.items[-1].items)
            summand = self.argument(item, cursor) if is_braced else []
            return (
                [*sign, *_hidden(summand, offset)]
                if summand and cursor.peek() not in ("^", "_")
                else sign + summand
            )
        if text[1:] in tex.FUNCTIONS:
            return self.function(text[1:], offset, cursor)
        if text == r"\sqrt":
            order, x = self.tokens(cursor.optional()), self.argument(item, cursor)
            exponent = _fraction([Token("number", "1", offset)], order, offset)
            return (
                _hidden([*_hidden(x, offset), *_signs("^", offset), *exponent], offset)
                if order
                else _call("sqrt", offset, x)
            )
        if text in tex.TEXTS:
            cursor.takes("*")
            return self.words(cursor.argument(item), cursor)
        if text in (r"\mathbb", r"\Bbb"):
            name, marks = (
                cursor.argument(item).word.strip(),
                "".join(x.word for x in cursor.scripts() if x),
            )
            signs = {
                "": "",
                "0": "0",
                r"\ge0": "0",
                r"\geq0": "0",
                "+": "+",
                ">0": "+",
                "*": "+",
                r"\ge1": "+",
                r"\geq1": "+",
            }
            name += signs.get(marks.replace(" ", ""), marks)
            return [Token("name", {"Z0": "N0", "N+": "N"}.get(name, name), offset)]
        if text in tex.IGNORED_WITH_ARGUMENT:
            cursor.takes("*")
            cursor.argument(item)
            return [Token("gap", text, offset)] if text == r"\hspace" else []
        if text in (r"\underbrace", r"\overbrace"):
            inner = self.argument(item, cursor)
            cursor.scripts()
            return inner
        if text in tex.TRANSPARENT:
            return []
        if len(text) == 1:
            raise unexpected_character(text, offset)
        raise ClaimError(f"the command {text} is not read", offset)

    def rows(self, items: Sequence[Group]) -> list[Token]:
        """Conditions that are stacked or listed."""
        listed = [x._replace(text=",") if x.text == r"\atop" else x for x in items]
        return [x._replace(kind=",") if x.kind == "gap" else x for x in self.tokens(listed)]

    def raised(self, exponent: Group | None) -> list[Token]:
        if exponent is None:
            return []
        cursor, kind = Cursor(exponent.items), "^"
        if cursor.peek() in (r"\underline", r"\overline"):
            line = cursor.items.pop()
            kind, exponent = (
                "falling" if line.text == r"\underline" else "rising",
                cursor.argument(line),
            )
            if cursor.peek():
                raise ClaimError(f"{line.text} must cover the whole exponent", line.offset)
        return [
            Token(kind, "^", exponent.offset),
            *_hidden(self.tokens(exponent.items), exponent.offset),
        ]

    def function(self, name: str, offset: int, cursor: Cursor) -> list[Token]:
        base, exponent = cursor.scripts()
        if base and name != "log":
            raise ClaimError(f"a subscript on {name} is not read", base.offset)
        below = [*_signs("_", offset), *_hidden(self.tokens(base.items), offset)] if base else []
        return [Token("function", name, offset), *below, *self.raised(exponent)]

    def delimited(self, item: Group, cursor: Cursor) -> list[Token]:
        inside = Cursor(item.items)
        cursor.items.pop()
        ends = [
            each.items.pop() if each.peek() else item._replace(text=".")
            for each in (inside, cursor)
        ]
        if _bracket(ends[0].text) in tex.STACKS and (pair := _column(inside.items[::-1])):
            return _stacked(ends[0].text, self.tokens(pair[0]), self.tokens(pair[1]), item.offset)
        bars = r"\lvert", r"\rvert"
        ends = [
            x._replace(text=bar) if x.text in ("|", r"\vert") else x for x, bar in zip(ends, bars)
        ]
        first, last = (self.tokens([x]) if x.text != "." else [] for x in ends)
        return [*first, *self.tokens(inside.items[::-1]), *last]

    def environment(self, item: Group) -> list[Token]:
        name, cursor = item.text[7:-1].rstrip("*"), Cursor(item.items)
        columns = cursor.argument(item).word if name in ("array", "subarray", "alignedat") else ""
        inside = self.tokens(cursor.items[::-1])
        rows = [x for x in _split(inside, "\\\\") if x]
        is_column = name in tex.MATRICES or (
            name == "array" and columns == "c" and not any(x.kind in RELATIONS for x in inside)
        )
        if name in tex.LAYOUTS and not is_column:
            return inside
        if is_column and len(rows) == 2:
            return _stacked(tex.MATRICES.get(name, "("), rows[0], rows[1], item.offset)
        if name not in ("cases", "dcases"):
            raise ClaimError(f"the environment {name} is not read", item.offset)
        branches = []
        for row in rows:
            value, *tests = (
                [x for x in cell if x.kind not in ("for", "gap")] for cell in _split(row, "&")
            )
            cells = [_trimmed(value), _trimmed([x for cell in tests for x in cell])]
            branches.append(_call("", item.offset, *cells)[1:])
        return _call("Piecewise", item.offset, *branches)

    def words(self, group: Group, cursor: Cursor) -> list[Token]:
        word = group.word.strip()
        if word in tex.FUNCTIONS:
            return self.function(word, group.offset, cursor)
        if len(word) == 1 and word.isalpha():
            return self.letter(word, group, cursor)
        if _REMARK.match(word) and not re.search(r"\b(for|if|when)\b", word):
            while cursor.peek() not in ("", "\\\\"):
                cursor.items.pop()
            return []
        found: list[Token] = []
        for i, part in enumerate(_split_at_dollars(group.items)):
            found += (
                self.tokens(part)
                if i % 2
                else _prose(
                    "".join(x.word if x.text not in tex.SPACES else " " for x in part), group.offset
                )
            )
        return found

    def letter(self, name: str, item: Group, cursor: Cursor) -> list[Token]:
        offset, (below, above) = item.offset, cursor.scripts()
        is_applied = cursor.peek() == "(" or (
            cursor.peek() == r"\left" and Cursor(cursor.items[-1].items).peek() == "("
        )
        order = above.word.strip() if above else ""
        if name == "ψ" and not below and (order[:1] + order[-1:] == "()" or cursor.peek() == "'"):
            count = (
                self.tokens(above.items)
                if above
                else [Token("number", "1", cursor.items.pop().offset)]
            )
            return _call("polygamma", offset, count, self.single_argument(cursor) or [])
        if not below and is_applied and order[:1] + order[-1:] == "()":
            raise ClaimError(f"ambiguous: {name}^{order} may be a derivative", offset)
        if name == "Δ" or (name.isupper() and not below and cursor.peek() == "[" and name != "N"):
            raise ClaimError(f"ambiguous: {name} may be an operator", offset)
        if name in tex.ARITHMETIC and is_applied and self.has_divisors:
            return [Token("function", tex.ARITHMETIC[name], offset), *self.raised(above)]
        if below is None:
            if name == "π" and is_applied and self.counts_primes(cursor):
                return [Token("opaque", name, offset)]
            if name in tex.NAMED_LETTERS and is_applied:
                return [Token("function", tex.NAMED_LETTERS[name], offset), *self.raised(above)]
            return [Token("name", name, offset), *self.raised(above)]
        index = self.tokens(below.items)
        if name in self.own_letters:
            return [*_call(name, offset, index, kind="opaque"), *self.raised(above)]
        if name == "δ" and len(index) == 2:
            index.insert(1, Token(",", ",", offset))
        if name == "H" and above and order[:1] + order[-1:] == "()":
            return _call("harmonic", offset, index, self.tokens(above.items))
        if name == "C" and above and not order.isdigit():
            pair = index, self.tokens(above.items)
            both = _call("binomial", offset, *pair), _call("binomial", offset, *pair[::-1])
            return _call("C^n_k for n over k", offset, *both, kind="either")
        if name == "B":
            return [
                *self.bernoulli(index, order, offset, cursor),
                *self.raised(None if order in ("+", "-") else above),
            ]
        known = {"H": "harmonic", "F": "fibonacci", "δ": "KroneckerDelta"} | (
            {"L": "lucas"} if "F" in self.sequences else {}
        )
        if name in known:
            return [*_call(known[name], offset, index), *self.raised(above)]
        if below.word.isdigit() and item.text not in self.sequences and not is_applied:
            return [Token("name", f"{name}_{below.word}", offset), *self.raised(above)]
        more = self.single_argument(cursor) if name.isupper() else None
        return [
            *_call(name, offset, index, *[more] if more else [], kind="opaque"),
            *self.raised(above),
        ]

    def counts_primes(self, cursor: Cursor) -> bool:
        """Whether the brackets after π hold a lone name, as nobody writes a factor."""
        inside = self.single_argument(Cursor(cursor.items[::-1])) or []
        return [x.kind for x in inside] == ["name"] or [x.kind for x in inside] == [
            "number",
            "name",
        ]

    def bernoulli(self, index: list[Token], sign: str, offset: int, cursor: Cursor) -> list[Token]:
        """B_j has either sign at j = 1, or is Bell's. A bracket after it may be an argument."""
        zero, one = ([Token("number", x, offset)] for x in "01")
        minus, plus = (_call("bernoulli", offset, index, x) for x in (zero, one))
        if sign in ("+", "-"):
            return plus if sign == "+" else minus
        if x := self.single_argument(cursor):
            return _call("bernoulli", offset, index, x)
        either = _call(PLUS, offset, minus, plus, kind="either")
        return _call(BELL, offset, either, _call("bell", offset, index), kind="either")

    def single_argument(self, cursor: Cursor) -> list[Token] | None:
        """What the brackets that follow hold, unless they are raised to a power."""
        ahead, inside, depth = Cursor(cursor.items[::-1]), [], 0
        if ahead.peek() == r"\left" and (inner := Cursor(ahead.items[-1].items)).takes("("):
            inside = inner.items[::-1]
            del ahead.items[-2:]
            ahead.takes(")")
        elif ahead.takes("("):
            while (
                ahead.peek()
                and (depth := depth + (ahead.peek() == "(") - (ahead.peek() == ")")) >= 0
            ):
                inside.append(ahead.items.pop())
            ahead.takes(")")
        if not inside or ahead.peek() in ("^", "!") or cursor.adjoining() in tex.SPACES:
            return None
        cursor.items = ahead.items
        return self.tokens(inside)


def _column(items: Sequence[Group]) -> tuple[Sequence[Group], Sequence[Group]] | None:
    """Two formulas that stand one over the other, with no brackets of their own."""
    only = [x for x in items if x.text not in tex.SPACES]
    if len(only) == 1 and re.fullmatch(r"\{|\\begin\{(?:(?:small)?matrix|array)\}", only[0].text):
        return _column(only[0].items["array" in only[0].text :])
    if [x.word.strip() for x in only[:3]] == [r"\genfrac", "", ""] and len(only) == 7:
        return (only[5:6], only[6:]) if only[3].word.startswith("0") else None
    places = [i for i, x in enumerate(items) if x.text in (r"\atop", "\\\\")]
    is_plain = len(places) == 1 and all(x.text != "&" for x in items)
    return (items[: places[0]], items[places[0] + 1 :]) if is_plain else None


def _number(first: Group, cursor: Cursor) -> Token:
    """A numeral, or three dots."""
    ahead = first.text + "".join(
        x.text if len(x.text) == 1 else "\0" if x.text == r"\," else " "
        for x in cursor.items[:-2000:-1]
    )
    match = re.match(r"\.\.+|[0-9]{1,3}(?:\0[0-9]{3})+(?![0-9^])|[0-9]*\.[0-9]+|[0-9]+", ahead)
    assert match
    del cursor.items[len(cursor.items) - match.end() + 1 :]
    return Token(".." if ".." in match[0] else "number", match[0].replace("\0", ""), first.offset)


def _prose(text: str, offset: int) -> Iterator[Token]:
    for word in re.findall(r"non-\w+|\w+|\S", text):
        word = word.replace("non-", "non")
        if word.lower() in ("otherwise", "else"):
            yield Token("name", "True", offset)
        elif (
            word in "(),.;:"
            or word.lower() in KEYWORDS
            or word == "an"
            or (len(word) == 1 and word.isalpha())
        ):
            yield Token(
                word if not word.isalpha() else KEYWORDS.get(word.lower(), "name"), word, offset
            )
        else:
            raise ClaimError(f"the word {word!r} in a formula is not understood", offset)


def _split(tokens: list[Token], gap: str) -> list[list[Token]]:
    runs = groupby(tokens, lambda token: token.kind == "gap" and token.text == gap)
    return [list(run) for is_gap, run in runs if not is_gap] or [[]]


def _split_at_dollars(items: Sequence[Group]) -> list[list[Group]]:
    parts: list[list[Group]] = [[]]
    for item in items:
        if item.text in ("$", r"\(", r"\)"):
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def _trimmed(tokens: list[Token]) -> list[Token]:
    return _trimmed(tokens[:-1]) if tokens and tokens[-1].kind in ",.;" else tokens

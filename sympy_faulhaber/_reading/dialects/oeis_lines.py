"""The formulas in a line of an OEIS entry, among its labels, remarks and signatures."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ..._text import brief
from ..grammar.nodes import Node, links_of, substituted, walk
from ..grammar.parser import RELATIONS, SERIES_LETTERS
from ..grammar.scopes import free_names
from ..grammar.sentences import Sentence, SentenceParser
from ..grammar.systems import OEIS
from ..grammar.tokens import ClaimError, tokens
from ..grammar.vocabulary import LETTERS

_SIGNATURE = re.compile(
    r"\s[-–]\s+(_|[A-Z][\w.'-]+ [A-Z]|from\b).*|\s_[A-Z][^_]*_,.*"
    r"|\(End\)\.?|\[[A-Za-z. ]{4,}[^\]=^]*\]"
)
_LABELS = re.compile(
    r"""(?:\s*(?:conjectur\w*(?:\ \d)?|empirical\w*|apparently|d-finite|with|linear|[dp]-recursive
    |recurrence|relation|also|equivalently|alternatively|explicit|formula|closed[ -]form|satisfies
    |therefore|thus|hence|and)\b[:,.]?)*\s*""",
    re.IGNORECASE | re.VERBOSE,
)
_LEAD = re.compile(
    r"(?!\s*(?:[Ff]or|[Ii]f)\b)[A-Za-z\d\s_,'-]*[a-z]{3}:?\s(?=[\d(]|Sum_|a\()(?<!of )(?<!mod )"
)
_GUESSED = re.compile(r"(?i)conjectur|empirical|apparently|appears|seems")
_GENERATING = re.compile(
    r"(?i:expansion of (?:the )?)?(?:(?i:([eo])\.)?[Gg]\.f\.(?: is)?:?|(?<=of ))"
    r"\s*(?:[A-Za-z]\([a-z]\)\s*=)?"
)
_OLD_SUM = re.compile(r"(?i)\b(sum|prod|product)([({])\s*(\w+\s*=[^,=]{1,40}?\.\.[^,=]{1,60}?),")
_CUTS = re.compile(r"[,:]|\s[(\[]|\s(?=[a-z]{2,}\s)|\s*=|\s--?\s")
_HARMLESS = re.compile(r"(?i)\W*($|(cf|see|by|from|due|proved|row sums|A\d{6})\b)")
_NARROWING = re.compile(
    r"[=<>]|\b(?:for|iff?|when|where|with|at|except|even|odd|prime|unless|offset"
    r"|otherwise|only|signs?|mod|shifted|starting)\b|^\s*[-+*/^]"
)
_CATALAN = "(1 - sqrt(1 - 4*x))/(2*x)"
_LONGEST = 3_000


class Part(NamedTuple):
    """A sentence of a line, and why it may not be all that is said."""

    sentence: Sentence
    doubt: str
    is_guessed: bool


def parts_of(line: str, heading: str, *, is_name: bool) -> Iterator[Part | ClaimError]:
    """It stands under that heading. A name may lead up to its formula with any words."""
    line = _with_modern_sums(_SIGNATURE.sub("", line[:_LONGEST]))
    is_guessed = bool(_GUESSED.search(heading + line))
    is_plain = re.match(r"(?i)\W*(\w+ )?(from\b|$|conjec|empir)", heading)
    doubt = "" if is_plain else "the heading above it was not read"
    pieces = list(_pieces(line))
    for i, piece in enumerate(pieces):
        piece = piece[_LABELS.match(piece).end() :]  # type: ignore[union-attr]
        start = re.search(r"\ba\([^()]*\) *=|[Gg]\.f\.", piece) if is_name else None
        if not is_name and (lead := _LEAD.match(piece)):
            piece, doubt = piece[lead.end() :], doubt or "the words before it were not read"
        if re.match(r"\s*[-+*/]", "".join(pieces[i + 1 : i + 2])):
            doubt = "it may go on after its full stop"
        piece = (
            piece[start.start() :]
            if start and not _GENERATING.match(piece) and "xpansion" not in piece
            else piece
        )
        if not re.search(r"[=<>~]|[Gg]\.f\.|Expansion of", piece):
            continue
        others = [
            x
            for x in pieces
            if x is not pieces[i] and re.search(r"(?i)^\W*(otherwise|else|here|where|offset)", x)
        ]
        try:
            for sentence, own in _read(piece):
                yield Part(
                    sentence,
                    own
                    or doubt
                    or "".join("the rest of its line was not read" for _ in others[:1]),
                    is_guessed,
                )
            if re.search(r"(?i)\b(otherwise|else)\b", piece):
                yield ClaimError("what it says for other cases was not read", 0)
        except ClaimError as error:
            doubt = "an earlier part of its line was not read"
            yield error


def _with_modern_sums(line: str) -> str:
    """Sum_{k=a..b} (f) for sum{k=a..b, f}, and for the same in round brackets."""
    while found := _OLD_SUM.search(line):
        depth, end = 1, found.end()
        while depth and end < len(line):
            depth, end = depth + (line[end] in "({") - (line[end] in ")}"), end + 1
        name = "Sum" if found[1].lower() == "sum" else "Product"
        term = line[found.end() : end - 1]
        line = f"{line[: found.start()]}({name}_{{{found[3]}}} ({term})){line[end:]}"
    return line


def _outermost(text: str, pattern: re.Pattern[str]) -> Iterator[re.Match[str]]:
    depth, seen = 0, 0
    for match in pattern.finditer(text):
        depth += sum((x in "([{") - (x in ")]}") for x in text[seen : match.start()])
        seen = match.start()
        if depth <= 0:
            yield match


def _pieces(line: str) -> Iterator[str]:
    start = 0
    for stop in _outermost(
        line, re.compile(r";|(?<![.\s]f)(?<!\.\.)(?<!\b[a-zA-Z]\.[a-z])(?<!\bCf)\.(?=\s|$)")
    ):
        yield line[start : stop.start()]
        start = stop.end()
    yield line[start:]


def _parsed(text: str) -> list[Sentence]:
    try:
        found = SentenceParser(tokens(text), OEIS).sentences()
        for word in (x for body, tests in found for y in (body, *tests) for x, _ in free_names(y)):
            if re.fullmatch("[A-Za-z]{2,}", word.text) and word.text not in LETTERS:
                raise ClaimError(f"the word {brief(word.text, 30)} was not read", 0)
        return found
    except RecursionError:
        raise ClaimError("nested too deeply", 0) from None


def _longest(text: str, is_relation: bool) -> tuple[list[Sentence], str]:
    """As much of it as can be read, and the rest."""
    ends, first = [len(text), *[x.start() for x in _outermost(text, _CUTS)][::-1][:40]], None
    for end in ends:
        try:
            found = _parsed(text[:end])
            if all((links_of(x.body)[0].kind in RELATIONS) >= is_relation for x in found):
                return found, text[end:]
        except ClaimError as error:
            first = first or error
    raise ClaimError(str(first or "it is no relation between two sides"), 0)


def _read(piece: str) -> Iterator[tuple[Sentence, str]]:
    piece = re.sub(r",? as [a-z] ?(->|tends to|goes to) ?(oo|inf\w*)", "", piece)
    piece = re.sub(r"(?i)(numerator|denominator) of (.*)", r"\1(\2)", piece)
    piece, values = _without_names(re.sub(r"\)\s+holds? for\b", ") for", piece))
    generating = _GENERATING.match(piece)
    if generating is None or not generating[0].strip():
        generating = None
    found, rest = _longest(piece[generating.end() :] if generating else piece, not generating)
    rest = re.sub(r"^\s*in powers of [a-z]", "", rest)
    is_cut = _NARROWING.search(rest) or not _HARMLESS.match(rest)
    doubt = "the words after it were not read" if is_cut else ""
    for body, conditions in found:
        body = _with_values(body, values)
        if not generating:
            yield Sentence(body, conditions), doubt
        elif conditions or found[1:]:
            raise ClaimError("a condition on a generating function is not read", 0)
        else:
            sides = (
                [body]
                if body.kind not in ("=", "chain")
                else [links_of(body)[0].children[0], *[x.children[1] for x in links_of(body)]]
            )
            for side in sides:
                is_endless = any(x.kind == "Σ" for x in walk(side))
                own = doubt or is_endless * "only the first terms of its series were expanded"
                yield _as_coefficients(side, (generating[1] or "").lower() == "e"), own


def _as_coefficients(f: Node, is_exponential: bool) -> Sentence:
    letters = {x.text for x, _ in free_names(f)} - {"e"}
    if (
        len(letters) != 1
        or not letters <= {*SERIES_LETTERS}
        or any(x.kind == "sequence" or (x.kind == ".." and not x.children) for x in walk(f))
    ):
        raise ClaimError("this generating function is not in closed form in one variable", 0)
    n = Node("name", 0, text="n")
    right = Node("coefficient", 0, (n, f), "!" * is_exponential + letters.pop())
    return Sentence(Node("=", 0, (Node("sequence", 0, (n,), "a"), right)), [])


def _without_names(piece: str) -> tuple[str, dict[str, tuple[list[str], Node]]]:
    """Without what says "where Q = ... and c(x) = ...", and each such name with its value."""
    found = re.search(
        r",?\s(?:where|with|at)\s+(?=[A-Za-z](\([a-z]\))?\s*(=|is\b|the\b))|,\s(?=[cC]\(x\) )",
        piece,
    )
    values: dict[str, tuple[list[str], Node]] = {}
    if found is None or re.match(r"[an]\b", piece[found.end() :]):
        return piece, values
    for clause in re.split(r",?\sand\s|,\s(?=\w(?:\(\w\))?\s*=)", piece[found.end() :]):
        name = re.match(r"\s*([A-Za-z])(?:\(([a-z])\))?\s*(=?)(.*)", clause)
        if name and re.search("A000108|Catalan", clause) and "g.f" in clause.lower():
            values[name[1]] = ["x"], _parsed(_CATALAN)[0].body
        elif name and name[1] == "H" and "harmonic number" in clause:
            continue
        elif name and name[3]:
            with suppress(ClaimError):
                (sentence, *_), rest = _longest(name[4], False)
                is_plain = not (
                    _NARROWING.search(rest)
                    or sentence.conditions
                    or sentence.body.kind in ("=", "chain")
                )
                if is_plain and all(x.text != name[1] for x in walk(sentence.body)):
                    values[name[1]] = [name[2]] if name[2] else [], sentence.body
                    continue
            return piece, {}
        else:
            return piece, {}
    return piece[: found.start()], values


def _with_values(node: Node, values: dict[str, tuple[list[str], Node]]) -> Node:
    children = tuple(_with_values(x, values) for x in node.children)
    parameters, value = values.get(node.text, ([], None))
    if (
        value is None
        or node.kind not in ("name", "sequence", "call")
        or len(children) not in (0, len(parameters))
    ):
        return node._replace(children=children)
    value = _with_values(value, {x: y for x, y in values.items() if x != node.text})
    groups = [Node("()", 0, (x,)) for x in children]
    return Node("()", node.offset, (substituted(value, dict(zip(parameters, groups))),))

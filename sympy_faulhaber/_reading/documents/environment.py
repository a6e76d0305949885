"""What holds at each formula of a document: by its own sentence, and by those before it."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import dropwhile
from typing import NamedTuple

from ..dialects import tex_vocabulary as tex
from ..dialects.tex_prose import BEGIN, BREAK, END, HEADING, ITEM, MARKS, Formula, spelt_out
from ..grammar.tokens import KEYWORDS, KINDS, UNDECODED
from .assumptions import Assumption, assumptions_in, unread

_LASTING = {"let", "suppose", "assume", "fix", "put", "set", "take", "define", "given", "here"}
_LASTING |= {"throughout", "case", "recall", "assumption", "assumptions"}
_POSITING = {"suppose", "assume", "supposing", "assuming", "if", "such", "let", "whenever"}
_EXCEPTING = {"unless", "except"}
_ASSUMING = {*_EXCEPTING, "for", "when", "where", "with", "provided", "since", "because"}
_ASSUMING |= {"setting", "taking", "letting", "putting", "substituting", *_LASTING, *_POSITING}
_ASSERTING = {"then", "we", "have", "thus", "hence", "so", "therefore", "get", "obtain", "yields"}
_ASSERTING |= {"gives", "prove", "show"}
_DEFINING = re.compile(
    r"\b(let|defin\w*|put|set|denote\w*|where|write|start\w*|given by|recurrence)\b"
)
# Words that put a claim in doubt: in their own sentence, in the next ones too, or in their section.
_DOUBTFUL = re.compile(
    r"\b(find(?<!we find)|solve|determine|compute|what|some(?! algebra)|exists?|there is|iff|only"
    r"|not(?! (hard|difficult))|never|contradict\w*|approximat\w*|roughly|large|small|almost"
    r"|infinitely|mod|modulo|formal\w*|whether|disprove|equation|root|solutions?|coprime|distinct"
    r"|power of|multiple|divisible|at (least|most)|greater|less|between|convention|otherwise|apart"
    r"|ignor\w*|lower order|asymptotically|limit|up to|mistake\w*|claims|same|false|wrong"
    r"|incorrect)\b"
)
_NEARBY = re.compile(r"\b(even|odd|prime|positive|nonzero|false|wrong|mistake\w*)\b|[<>=≤≥≠]")
_IN_THE_SECTION = re.compile(r"characteristic|integer division|legendre symbol|finite field")
_IN_PASSING = re.compile(
    r"\b(example|particular|trivial|general|whether|even for|apart|otherwise|or)\b"
)
_MOVES_ON = re.compile(r"induct|\bstep\b|general|assume|suppose")
_BY_CASES = re.compile(r"\b(if|otherwise|except|unless|odd|even|extend\w*|periodic\w*)\b")
_PLAIN = re.compile(
    "an?|the|we|ha(s|ve)|then|holds|following|inequality|bound|congruence|prove|show|be|let|it"
    "|one|true|valid|non|theorem|lemma|proposition|corollary|by|induction|on|of"
)
_LISTS = ("itemize", "enumerate", "description", "center", "quote")
_BARE = re.compile(r"((\\[a-zA-Z]+ ?|[^\W\d_])(_\{?\d\}?)?,? ?)+")
_RELATION = re.compile(
    rf"[=<>≤≥≠∈∉∣∤≡|{UNDECODED}]|\\(n?[lg](eq*|t)|neq?|(not)?in|n?mid|equiv|not|gg|ll|perp|approx)(slant)?\b"
)
_MOST_KEPT, _LONGEST_SENTENCE = 60, 300


class Around(NamedTuple):
    """What is assumed at a formula, what defines sequences there, and why it may be no claim."""

    assumptions: Sequence[Assumption]
    definitions: Sequence[int]
    doubt: str
    is_plain: bool
    """Whether each word of its sentence was understood."""
    nearby: Sequence[frozenset[str]]
    """The names in each relation that a sentence beside it states."""


@dataclass
class _Scope:
    name: str = ""
    assumptions: list[Assumption] = field(default_factory=list)
    definitions: list[int] = field(default_factory=list)
    stated: list[Assumption] = field(default_factory=list)
    """Also those of single sentences. They hold in the proof that follows."""


def holds_a_sum(formula: Formula) -> bool:
    if not isinstance(formula.pieces, list):
        return formula.is_displayed
    texts = [x.text for x in formula.pieces]
    has_dots = re.search(r"[-+]\s*(?:\\[cl]?dots|\.\.\.)", "".join(texts))
    return bool(has_dots) or any(x in tex.BIG_OPERATORS for x in texts)


def _source(formula: Formula) -> str:
    return spelt_out(formula.pieces).rstrip(".,") if isinstance(formula.pieces, list) else ""


def _sentences(found: Sequence[Formula]) -> Iterator[list[str | int]]:
    """Words, and the places of formulas. Each mark stands by itself."""
    words: list[str | int] = []
    for place, formula in enumerate(found):
        tokens = re.findall(
            rf"[{BEGIN}{END}][a-z]*|[{MARKS},;<>=≤≥≠]|[.?](?!\w)|[^\W\d_]+",
            formula.prose.replace("non-", "non"),
        )
        follows_a_display = place and found[place - 1].is_displayed
        if follows_a_display and re.match(rf"[\s{BREAK}]*[a-z]", formula.prose):
            tokens = list(dropwhile(BREAK.__eq__, tokens))
        while formula.is_displayed and tokens[-1:] == [BREAK]:
            tokens.pop()
        is_ended = follows_a_display and re.match(r"\s*[A-Z]", formula.prose)
        for word in [".", *tokens] if is_ended else tokens:
            if word[0] in f"{MARKS}.?" or len(words) > _LONGEST_SENTENCE:
                yield from filter(None, [words, [word] if word[0] in MARKS else []])
                words = []
            else:
                words.append(word.lower())
        words.append(place)
        if (
            formula.is_displayed
            and isinstance(formula.pieces, list)
            and spelt_out(formula.pieces[-40:]).endswith(".")
        ):
            yield words
            words = []
    yield words


class Surroundings:
    """Reads a document once. ``least`` is its least natural number, if it says so."""

    def __init__(self, found: Sequence[Formula], least: int | None) -> None:
        self.found, self.least = found, least
        self.around: dict[int, Around] = {}
        self._scopes, self._carried, self._base = [_Scope()], _Scope(), list[Assumption]()
        self._nearby, self._last = list[frozenset[str]](), list[int]()
        self._word = self._word_of_section = ""
        self._is_heading = False
        for sentence in _sentences(found):
            if sentence and isinstance(mark := sentence[0], str) and mark[0] in MARKS:
                self._mark(mark[0], mark[1:])
            elif sentence:
                self._sentence(sentence)

    def _mark(self, mark: str, name: str) -> None:
        scope = self._scopes[-1]
        if mark == BEGIN and name != "document":
            own = self._carried if re.search("proof|solution", name) else scope
            assumptions = own.assumptions if own is scope else [*scope.assumptions, *own.stated]
            self._scopes.append(
                _Scope(
                    name, [*assumptions], [*dict.fromkeys([*scope.definitions, *own.definitions])]
                )
            )
        elif mark == END and self._scopes[1:]:
            self._scopes.pop()
            self._carried = self._carried if scope.name in (*_LISTS, "remark", "note") else scope
            if scope.name.startswith("def"):
                self._scopes[-1].definitions = scope.definitions
        elif mark == ITEM and self._scopes[1:] and scope.name in _LISTS:
            scope.assumptions = [*self._scopes[-2].assumptions]
        elif mark == HEADING:
            scope.assumptions, self._word_of_section = [], ""
        elif mark == ITEM:
            scope.assumptions = [x for x in scope.assumptions if not x.is_a_point]
        self._nearby, self._word, self._is_heading = [], "", mark == HEADING
        if mark != BREAK:
            self._base, self._last = [], []

    def _sentence(self, items: Sequence[str | int]) -> None:
        scope, words = self._scopes[-1], " ".join(x for x in items if isinstance(x, str))
        if _MOVES_ON.search(words):
            self._base, scope.assumptions = [], [x for x in scope.assumptions if not x.is_a_point]
        mode, is_posited, read, own = "", False, set[int](), dict[int, list[Assumption]]()
        posited, drawn = set[int](), set[int]()
        for i, item in enumerate(items):
            if isinstance(item, str):
                is_new = item in _ASSUMING or (
                    item in _ASSERTING and not (item == "we" and is_posited)
                )
                mode = item if is_new and "except" not in items[max(i - 1, 0) : i] else mode
                is_posited = item in _POSITING or (is_posited and not is_new and item != ",")
            elif holds_a_sum(self.found[item]):
                posited |= {item} if is_posited else set()
            else:
                kinds, near = _kinds_near(items, i)
                drawn |= {i} if mode in _ASSERTING and self.found[item].is_displayed else set()
                own[i] = list(
                    self._assumptions(item, mode, kinds, items[max(i - 1, 0)], items[i + 1 : i + 3])
                )
                read |= near if own[i] and all(x.node for x in own[i]) else set()
        are_listed = any(_source(self.found[int(items[i])]).isdigit() for i in own)
        if are_listed or _IN_PASSING.search(words):
            own = {
                i: [x._replace(node=None) if x.is_a_case else x for x in y] for i, y in own.items()
            }
        loose = [x for i, x in enumerate(items) if x in KINDS and i not in read]
        doubtful = _DOUBTFUL.search(words)
        word = doubtful[0] if doubtful else str(loose[0]) if loose else ""
        word = word or "".join(re.findall("[<>=≤≥≠]", words)[:1]) or self._word
        if found := _IN_THE_SECTION.search(words) or (self._is_heading and _NEARBY.search(words)):
            self._word_of_section = found[0]
        word, self._is_heading = word or self._word_of_section, False
        is_plain = all(x in KEYWORDS or x in ",;" or _PLAIN.fullmatch(x) for x in words.split())
        places = [i for i, x in enumerate(items) if isinstance(x, int)]
        for i in places if _DEFINING.search(words) else ():
            if re.match(r"[^=]*[_(][^=]*=", source := _source(self.found[int(items[i])])):
                scope.definitions = [*scope.definitions, int(items[i])][-_MOST_KEPT:]
                if i in own and re.match(r"\w[_(]", source) and "such" not in words:
                    own[i] = [x if x.node else unread(source[0]) for x in own[i]]
        if _BY_CASES.search(words) and (_DEFINING.search(words) or "extend" in words):
            letters = {_source(self.found[int(items[i])])[:1] for i in places}
            scope.definitions = [
                x
                for x in scope.definitions
                if letters and _source(self.found[x])[:1] not in letters
            ]
        new = [x for each in own.values() for x in each]
        kept = _overridden(_overridden(scope.assumptions, self._base) + self._base, new)
        sums = [i for i in places if i not in own]
        parities = [j for j, each in own.items() if any(x.is_a_case for x in each)]
        is_paired = len(sums) == len(parities)
        others = {i: {*parities} - {j} for i, j in zip(sums, parities) if is_paired}
        for i in places:
            place, later = (
                int(items[i]),
                next((j for j in places if j > i and j not in own), len(items)),
            )
            ours = [
                x if j < later else x._replace(node=None)
                for j, each in own.items()
                for x in each
                if j != i and not (j > i and j in drawn) and j not in others.get(i, ())
            ]
            doubt = f"{word!r} in the text around it was not read" if word else ""
            doubt = "it is assumed, not claimed" if place in posited else doubt
            self.around[place] = Around(
                [*kept, *ours], scope.definitions, doubt, is_plain, self._nearby
            )
        is_lasting = _LASTING & {*words.split()} or ("for some" in words and self._scopes[1:])
        if not sums:
            unused = " ".join(
                x for i, x in enumerate(items) if isinstance(x, str) and i not in read
            )
            self._aside(new, unused, bool(is_lasting))
        self._last = [int(items[i]) for i in sums]
        new += [unread(_source(self.found[x]))._replace(place=x) for x in posited]
        scope.stated = (scope.stated + new)[-_MOST_KEPT:]
        if re.search("base case|basis", words):
            self._base = [x for x in new if x.node and x.node.kind == "="]
        elif is_lasting:
            scope.assumptions = (_overridden(scope.assumptions, new) + new)[-_MOST_KEPT:]

    def _aside(self, said: Sequence[Assumption], words: str, is_lasting: bool) -> None:
        """A sentence with no sum may narrow those after it, or point back to the one before."""
        names, found = [x.names for x in said], _NEARBY.search(words)
        doubt = f"{found[0]!r} in the text around it was not read" if found else ""
        for place in (
            self._last if re.match(r"(here|this|it|these|valid|of course)\b", words) else ()
        ):
            old = self.around[place]
            self.around[place] = old._replace(
                nearby=[*old.nearby, *names], doubt=old.doubt or doubt
            )
        self._nearby = [*self._nearby, *names * (not is_lasting)][-_MOST_KEPT:]
        self._word = found[0] if found else self._word

    def _assumptions(
        self,
        place: int,
        mode: str,
        kinds: Sequence[str],
        before: str | int,
        after: Sequence[str | int],
    ) -> Iterator[Assumption]:
        source = _source(self.found[place])
        if _BARE.fullmatch(source) and not _RELATION.search(source):
            is_described = any(x in ("be", "is", "are", "denote", "denotes") for x in after[:1])
            is_described &= before in (*_ASSUMING, "that", "and", ",") or before == place
            is_named = isinstance(before, str) and not (
                before in (*KEYWORDS, "exactly") or before in ",;" or _PLAIN.fullmatch(before)
            )
            if kinds:
                yield from assumptions_in(source, kinds, self.least)
            if (is_described or is_named) and not kinds:
                yield unread(source)
        elif mode in _EXCEPTING and source.count("=") == 1:
            yield from assumptions_in(source.replace("=", r"\ne "), kinds, self.least)
        elif _RELATION.search(source):
            is_assumed = mode in _ASSUMING - _EXCEPTING and not self.found[place].is_displayed
            yield from assumptions_in(source, kinds, self.least) if is_assumed else [unread(source)]


def _kinds_near(items: Sequence[str | int], i: int) -> tuple[list[str], set[int]]:
    """The words such as "odd" on either side of a formula, and their places."""
    near = set()
    for step in (-1, 1):
        j = i + step
        while 0 <= j < len(items) and (
            KEYWORDS.get(str(items[j])) in ("kind", "filler", "is")
            or items[j] in ("a", "an", "be")
            or _is_listed(items, j, step)
        ):
            near.add(j)
            j += step
    return list(
        dict.fromkeys(KINDS[str(items[j])] for j in sorted(near) if items[j] in KINDS)
    ), near


def _is_listed(items: Sequence[str | int], j: int, step: int) -> bool:
    """Whether it joins two formulas, as in "integers m and n", or is the second of these."""

    def is_joint(i: int) -> bool:
        return (
            0 < i < len(items) - 1
            and items[i] == "and"
            and all(isinstance(items[i + x], int) for x in (-1, 1))
        )

    return is_joint(j) or is_joint(j - step)


def _overridden(old: Sequence[Assumption], new: Sequence[Assumption]) -> list[Assumption]:
    """Without those on a name that is introduced anew."""
    names = {x for each in new for x in each.introduces}
    return [
        x
        for x in old
        if not x.names or not x.names & {*names} or (x.node is None and x.names - names)
    ]

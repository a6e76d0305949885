"""The claims in LaTeX: in a paper, or in a few lines of a claim file."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..dialects import tex_vocabulary as tex
from ..dialects.lines import Line
from ..dialects.tex_prose import Formula, bare_formula, formulas, spelt_out
from ..dialects.tex_rows import single_relations, without_remarks
from ..dialects.tex_source import Macro, Piece
from ..grammar.claims import Link, readings, settled
from ..grammar.formulas import Definitions, Undefined
from ..grammar.nodes import Node, links_of, substituted, walk
from ..grammar.parser import RELATIONS
from ..grammar.scopes import binder_of, free_names, is_binder
from ..grammar.sentences import Sentence
from ..grammar.systems import LATEX
from ..grammar.tokens import ClaimError, require_decoded
from ..grammar.vocabulary import LETTERS
from .conventions import conventions_of
from .definitions import Defined, defined_by
from .entries import Defining, Entry, Skipped, is_a_bound, is_a_name, parsed
from .environment import Around, Surroundings, holds_a_sum

DELIMITED = re.compile(
    r"\$|(?<!\\)\\[(\[]|^\s*\\begin\{(?!aligned|split|gathered|array|cases|.?matrix)", re.MULTILINE
)
_SIGNS = [
    *[x for x, kind in tex.SIGNS.items() if kind in (*RELATIONS[1:], "∤")],
    *(r"\sim", r"\equiv", "≡", r"\mid", "∣", "|"),
]
_LONGEST_CHAIN = 40


def checked_pieces(formula: Formula) -> list[Piece]:
    if isinstance(formula.pieces, ClaimError):
        raise formula.pieces
    for piece in formula.pieces:
        require_decoded(piece.text, piece.offset)
    return formula.pieces


class _Document:
    def __init__(self, found: Sequence[Formula], *, is_paper: bool) -> None:
        self.found, self.is_paper = found, is_paper
        self.conventions = conventions_of(found)
        least = self.conventions.least if is_paper or self.conventions.least is not None else 1
        self.around = Surroundings(found, least).around
        self._identities: dict[int, bool] = {}
        self._defined: dict[tuple[int, ...], Defined] = {}

    def sentences(self, pieces: Sequence[Piece]) -> list[Sentence]:
        found = parsed(pieces, LATEX, self.conventions.own_letters)
        return [x._replace(body=settled(x.body, self.conventions.choices)) for x in found]

    def defined(self, place: int) -> Defined:
        """By the formulas in its scope. Of two definitions the later holds."""
        places = tuple(self.around[place].definitions)
        if places not in self._defined:
            sentences: dict[tuple[int, int], Sentence] = {}
            for i in places:
                with suppress(ClaimError):
                    own = [
                        Sentence(_as_sequences(x.body, None), x.conditions or self.bounds(i, x))
                        for x in self.sentences(checked_pieces(self.found[i]))
                    ]
                    general = {
                        y.text
                        for x in own
                        if any(
                            free_names(
                                y := links_of(x.body)[0].children[0] if x.body.children else x.body
                            )
                        )
                    }
                    if any(
                        _subject(x) in general and any(free_names(x.body))
                        for x in sentences.values()
                    ):
                        sentences = {
                            key: x for key, x in sentences.items() if _subject(x) not in general
                        }
                    sentences |= {
                        (i, j): x for j, x in enumerate(own) if links_of(x.body)[0].kind == "="
                    }
            self._defined[places] = Defined({}, set())
            with suppress(ClaimError):
                self._defined[places] = defined_by(sentences, is_strict=False)
        return self._defined[places]

    def bounds(self, place: int, sentence: Sentence) -> list[Node]:
        """The last lower bound that the prose gives the index of a definition."""
        names = {x.text for x, _ in free_names(sentence.body)}
        nodes = [x.node for x in self.around[place].assumptions if x.node and x.names <= names]
        return [x for x in nodes if x.kind in (">", ">=") and x.children[1].kind == "number"][-1:]

    def is_an_identity(self, place: int) -> bool:
        """If so, to assume it narrows nothing."""
        if place not in self._identities:
            self._identities[place] = False
            with suppress(ValueError):
                links = [x for x in self.links(place) if isinstance(x, Link)]
                self._identities[place] = bool(links) and not any(
                    any(y.kind == "opaque" for y in walk(x.sentence.body))
                    or readings(x)[0].has_small_counterexample()
                    for x in links
                )
        return self._identities[place]

    def links(self, place: int) -> Iterator[Link | ClaimError]:
        """The claims of a formula. In a paper, what can be read of a chain that cannot be."""
        pieces, doubts = (
            without_remarks(checked_pieces(self.found[place]))
            if self.is_paper
            else (checked_pieces(self.found[place]), [])
        )
        try:
            yield from [
                y
                for x in self.sentences(pieces)
                for y in self._links(place, x, doubts, len(pieces))
            ]
        except ClaimError as error:
            pairs = list(single_relations(pieces)) if self.is_paper else []
            if not 1 < len(pairs) < _LONGEST_CHAIN:
                raise
            for pair in filter(None, pairs):
                try:
                    for sentence in self.sentences(pair):
                        doubts = [(0, pieces[-1].offset)]
                        yield from self._links(place, sentence, doubts, len(pieces), is_part=True)
                except ClaimError as own:
                    yield own if own.offset >= pair[0].offset else error

    def _links(
        self,
        place: int,
        sentence: Sentence,
        doubts: Sequence[tuple[int, int]],
        length: int,
        is_part: bool = False,
    ) -> Iterator[Link]:
        if (
            self.is_paper
            and not is_part
            and not any(is_binder(x) or x.kind == ".." for x in walk(sentence.body))
        ):
            return
        around, defined = self.around[place], self.defined(place)
        definitions: Definitions = {
            x: y for x, y in defined.sequences.items() if not isinstance(y, Undefined)
        }
        is_defining = any(x[0] == place for x in defined.places)
        kept = [
            x for x in around.assumptions if x.place is None or not self.is_an_identity(x.place)
        ]
        sentence, narrower, unread = _under(
            around._replace(assumptions=kept),
            sentence._replace(body=_as_sequences(sentence.body, definitions)),
        )
        for i, link in enumerate(links_of(sentence.body)):
            if link.kind not in RELATIONS or is_a_bound(sentence.body) or (is_defining and not i):
                continue
            labels = [
                x
                for j, x in enumerate(link.children)
                if x.kind == "opaque" or i == j == 0 or self.is_paper
            ]
            if any(is_a_name(x, sentence.body) for x in labels):
                continue
            names = {x.text for x, _ in free_names(link)}
            is_equation = link.kind == "=" and not link.text
            doubt = around.doubt or (_doubt_about(link, sentence) if self.is_paper else "")
            nearby = {y for x in around.nearby if x <= names for y in x}
            if self.conventions.has_own_logarithm and any(x.text == "log" for x in walk(link)):
                doubt = "the text speaks of the base of its logarithms"
            if culprits := sorted(x for x in names if x.partition("_")[0] in unread | nearby):
                doubt = f"what the text says of {culprits[0]} was not read"
            elif any(a <= link.offset <= b for a, b in doubts):
                doubt = "a part of its display was not read"
            elif not (is_equation or around.is_plain):
                doubt = doubt or "its sentence was not read in full"
            yield Link(sentence, i, [LATEX], definitions, length, doubt, narrower)


def _subject(sentence: Sentence) -> str:
    return next((x.text for x in walk(sentence.body) if x.kind == "sequence"), "")


def _as_sequences(node: Node, names: Definitions | None) -> Node:
    """With the unknown functions of these names, or all, as sequences that are defined."""
    is_known = node.kind == "opaque" and (names is None or node.text in names)
    children = tuple(_as_sequences(x, names) for x in node.children)
    name, _, index = node.text.partition("_")
    if node.kind == "name" and index.isdigit() and (names is None or name in names):
        return Node("sequence", node.offset, (Node("number", node.offset, text=index),), name)
    return node._replace(kind="sequence" if is_known else node.kind, children=children)


def _under(around: Around, sentence: Sentence) -> tuple[Sentence, list[Node], set[str]]:
    """With what is assumed of it; the conditions that it may have; and the names in doubt."""
    body, conditions = sentence.body, list(sentence.conditions)
    assumptions = [x._replace(node=None) if "e" in x.introduces else x for x in around.assumptions]
    nodes = [x.node for x in assumptions if x.node]
    for node in [x for x in (*conditions, *nodes) if _is_a_value(x)][::-1]:
        value = {node.children[0].text: Node("()", body.offset, node.children[1:])}
        body, conditions = (
            substituted(body, value),
            [substituted(x, value) for x in conditions if x is not node],
        )
    names, narrower = {x.text for x, _ in free_names(body)}, []
    own = {x.children[0].text for x in conditions if x.kind == "kind"}
    related = names.union(*[x.names for x in assumptions if x.node and x.names & names])
    for each in sorted(assumptions, key=lambda x: not (x.names & names and x.names - names)):
        is_about = each.names & names or (each.names <= related and each.names)
        if each.node and is_about and not (_is_a_value(each.node) or each.names <= own):
            conditions.append(each.node)
            narrower += [each.node._replace(kind=">")] * each.is_natural
    unread = {y for x in assumptions if x.node is None for y in x.names}
    return (
        Sentence(body, conditions),
        narrower,
        unread | (names if unread & related - names else set()),
    )


def _is_a_value(node: Node) -> bool:
    """Whether it gives a name to a formula, or to a constant such as e."""
    if node.kind != "=" or node.children[0].kind != "name":
        return False
    names = {x.text for x, _ in free_names(node.children[1])}
    return (
        node.children[0].text not in names
        and bool(names & LETTERS.keys() or node.children[1].children)
        and node.children[1].kind != ".."
    )


def _doubt_about(link: Node, sentence: Sentence) -> str:
    """A letter on one side alone is likely to stand for something, and |S| may count a set."""
    binders = [binder_of(x) for x in walk(sentence.body) if is_binder(x)]
    known = [*sentence.conditions, *[end for x in binders for y in x.ranges for end in y.ends]]
    left, right = ({x.text for x, _ in free_names(side)} for side in link.children)
    lone = (left ^ right) - {x.text for y in known for x, _ in free_names(y)} - LETTERS.keys()
    sets = [
        y.text
        for x in walk(link)
        if x.text == "abs"
        for y in x.children
        if y.kind == "name" and y.text.isupper()
    ]
    if culprits := sorted({*sets, *lone}):
        return f"{culprits[0]} may stand for something that the text defines"
    if any(x.kind == "number" and "." in x.text for x in link.children):
        return "its decimal may be rounded"
    if any(x.text == "zeta" and x.children[1:] for x in walk(link)):
        return "ζ of two arguments may be a multiple zeta value"
    is_composition = any(
        y.kind == "=" and y.children[0].kind == "+"
        for x in walk(link)
        if x.kind == "Σ"
        for y in x.children[1:]
    )
    return "its indices may start at 1" if is_composition else ""


def snippet_entries(line: Line, macros: dict[str, Macro]) -> Iterator[Entry]:
    """Formulas in a line of prose count only if they are equations, or else other relations."""
    is_delimited = DELIMITED.search(line.text)
    found = list(formulas(line.text, macros)) if is_delimited else [bare_formula(line.text, macros)]
    document = _Document(found, is_paper=False)
    written = [
        i
        for i, x in enumerate(found)
        if isinstance(x.pieces, ClaimError) or any(y.text != " " for y in x.pieces)
    ]
    for formula in (x for x in found if isinstance(x.pieces, list)):
        try:
            checked_pieces(formula)
        except ClaimError as error:  # a lost byte, which may be in a condition
            yield Entry(line, error)
            return
    equations = [i for i in written if _holds(found[i], "=")]
    others = [i for i in written if _holds(found[i], *_SIGNS) and not _is_assumed(found, i)]
    for place in (
        [i for i in equations if holds_a_sum(found[i])] or equations or others or written[:1]
    ):
        try:
            links = list(document.links(place))
            if not links and not any(x[0] == place for x in document.defined(place).places):
                cause = "not a claim, since it is no relation between two known sides"
                raise ClaimError(cause, found[place].offset)
            yield from (Entry(line, link) for link in links)
        except ClaimError as error:
            yield Entry(line, error)


def _is_assumed(found: Sequence[Formula], place: int) -> bool:
    """Whether a formula is the condition of one beside it."""
    words = r"(?i)\b(for|if|when|where|let|suppose|assume|with|provided|and)\b[^,]*$"
    return (
        len(found) > 2
        and bool(re.search(words, found[place].prose))
        and not re.search(r"(then|have|that)\s*$", found[place].prose)
    )


def _holds(formula: Formula, *signs: str) -> bool:
    return isinstance(formula.pieces, ClaimError) or any(x.text in signs for x in formula.pieces)


def paper_entries(source: Line) -> Iterator[Entry]:
    """The relations that hold a sum. Each display and each such formula is accounted for."""
    found = list(formulas(source.text, {}))
    document = _Document(found, is_paper=True)
    for place, formula in enumerate(found):
        is_defining = (
            any(x[0] == place for x in document.defined(place).places)
            if place in document.around[place].definitions
            else False
        )
        results: list[Link | ClaimError | Skipped | Defining] = []
        if is_defining:
            results.append(Defining(spelt_out(checked_pieces(formula))[:1], formula.offset))
        if holds_a_sum(formula) and _holds(formula, "=", *_SIGNS):
            try:
                results += document.links(place)
            except ClaimError as error:
                results.append(error)
        if not results and (formula.is_displayed or holds_a_sum(formula)):
            cause = (
                "it is no relation between two known sides"
                if holds_a_sum(formula)
                else "it holds no sum"
            )
            results.append(Skipped(cause, formula.offset))
        last = (
            formula.pieces[-1].offset
            if isinstance(formula.pieces, list) and formula.pieces
            else formula.offset
        )
        line = source.between(formula.offset, max(last, formula.offset)) if results else source
        yield from (Entry(line, x, is_strict=False) for x in results)

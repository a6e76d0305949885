"""Entries of the OEIS in its internal format: each formula, beside the terms and the definition."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property, partial

from ..._text import read_digits
from ..._verification.listed_terms import Table
from ..dialects.lines import Line
from ..dialects.oeis_lines import Part, parts_of
from ..grammar.claims import Link
from ..grammar.formulas import Definitions, Outright, Recursive
from ..grammar.nodes import Node, links_of, walk
from ..grammar.scopes import binder_of, free_names, is_binder
from ..grammar.sentences import Sentence
from ..grammar.systems import OEIS
from ..grammar.tokens import ClaimError
from ..grammar.vocabulary import PRODUCTS
from .entries import Defining, Entry, Skipped
from .oeis_claims import as_definition, held_readings

TAGGED = re.compile(r"^\ufeff?[ \t]*%([A-Za-z]) (A\d{6})(?![^ \t\r\n])[ \t]?(.*)", re.MULTILINE)
_MOST_VARIABLES = 3
_GOES_ON = re.compile(r"([-+*/=(^]|\bwith|\bwhere)\s*$")


@dataclass
class Record:
    """One entry. Its formulas are the name, and then the lines of its formula section."""

    number: str
    library: Mapping[str, "Record"]
    data: str = ""
    offset: int | None = None
    name: Line | None = None
    formulas: list[Line] = field(default_factory=list)

    @cached_property
    def table(self) -> Table:
        terms = re.findall(r"(-?)(\d+)", self.data)
        values = [read_digits(x) * (-1 if sign else 1) for sign, x in terms]
        return Table(self.offset or 0, values if self.offset is not None else ())

    @cached_property
    def claims(self) -> list[tuple[Line, Link | Skipped, bool]]:
        """Each with whether it may define the sequence."""
        found: list[tuple[Line, Link | Skipped, bool]] = []
        heading = ""
        for line in filter(None, [self.name, *self.formulas]):
            own: list[tuple[Link | Skipped, bool]] = []
            for part in parts_of(line.text, heading, is_name=line is self.name):
                try:
                    own += self._links(part, line)
                except ClaimError as error:
                    own.append((Skipped(str(error), 0), False))
            if not own and re.search(r"(:|\(Start\))\s*$", line.text):
                heading = line.text
            elif "(End)" in line.text or ("(Start)" not in heading and "_" in line.text[-30:]):
                heading = ""
            if not own and line is not self.name:
                own = [(Skipped("it holds no formula", 0), False)]
            found += [(line, x, y) for x, y in own if line is not self.name or isinstance(x, Link)]
        return found

    def _links(self, part: Part | ClaimError, line: Line) -> Iterator[tuple[Link | Skipped, bool]]:
        if isinstance(part, ClaimError):
            raise part
        body, conditions = _renamed(part.sentence.body, self.number, "a"), part.sentence.conditions
        links, doubt = links_of(body), part.doubt
        for link in links:
            first = links[0].children[0]
            if (
                all(x.kind == "=" and not x.text for x in links)
                and "a" in _sequences(first)
                and not any(map(is_binder, walk(first)))
            ):
                link = link._replace(children=(first, link.children[1]))
            names = {x.text for y in (link, *conditions) for x, _ in free_names(y)} - {"e", "phi"}
            cause = "a sum in it uses the index of another" if _rebinds(link) else ""
            others = names - {y.text for x in conditions for y, _ in free_names(x)}
            if len(others) > 1 or len(names) > _MOST_VARIABLES:
                cause = f"it has more than one variable: {', '.join(sorted(names))}"
            elif not any(_sequences(x.children[0]) | _sequences(x.children[1]) for x in links) or (
                names and not _sequences(link)
            ):
                cause = "it says nothing of a sequence"
            indices = [x.children[0] for x in walk(link) if x.kind == "sequence"]
            if any(x.kind == "-" or (x.kind == "+" and x.children[0].kind == "-") for x in indices):
                cause = "it speaks of terms before the first"
            if names & {"p", "q"} and not any(x.text == "prime" for x in conditions):
                doubt = doubt or "its variable may be a prime"
            doubt = doubt or (len(others) > 1) * "an earlier part of its line was not read"
            doubt = doubt or _doubt_about(link)
            own = [
                x
                for x in conditions
                if {y.text for y, _ in free_names(x)} & {y.text for y, _ in free_names(link)}
            ]
            found = (
                Skipped(cause, 0)
                if cause
                else Link(Sentence(link, own), 0, [OEIS], {}, len(line.text), doubt)
            )
            yield found, not part.is_guessed

    @cached_property
    def definition(self) -> tuple[int, int, Outright | Recursive] | None:
        """The place of the first claim that fits the terms and defines, and how many it fits."""
        for place, (_, link, may_define) in enumerate(self.claims):
            if may_define and isinstance(link, Link) and _sequences(link.sentence.body) == {"a"}:
                with suppress(ClaimError):
                    if found := as_definition(link, self.table):
                        return place, *found
        return None

    def entries(self) -> Iterator[Entry]:
        for place, (line, link, _) in enumerate(self.claims):
            if self.definition and place == self.definition[0]:
                yield Entry(line, Defining(self.number, 0, self.definition[1]))
            elif isinstance(link, Skipped):
                yield Entry(line, link)
            elif line is not self.name:
                names = _sequences(link.sentence.body)
                records = {x: self if x == "a" else self.library.get(x) for x in names}
                tables = {x: y.table for x, y in records.items() if y}
                definitions: Definitions = {
                    x: z for x, y in records.items() if y and (z := y.defined_as(x))
                }
                source = (
                    self.claims[self.definition[0]][0].number
                    if self.definition and "a" in names
                    else None
                )
                read = partial(held_readings, tables, source)
                yield Entry(line, link._replace(definitions=definitions), read, is_strict=False)

    def defined_as(self, name: str) -> Outright | Recursive | None:
        found = self.definition and self.definition[2]
        if isinstance(found, Recursive):
            return found._replace(equations=[_renamed(x, "a", name) for x in found.equations])
        return found


def _doubt_about(link: Node) -> str:
    if any(x.text.lower() == "stirling1" for x in walk(link)):
        return "Stirling1 has a sign for some writers, and none for others"
    terms = [y for x in walk(link) if x.kind == "+" for y in x.children[:-1]]
    is_followed = any(x.kind == "Σ" and x.text.lower() in PRODUCTS for x in terms)
    return "its product may take in the terms after it" * is_followed


def _sequences(node: Node) -> set[str]:
    return {x.text for x in walk(node) if x.kind == "sequence"}


def _renamed(node: Node, old: str, new: str) -> Node:
    text = new if (node.kind, node.text) == ("sequence", old) else node.text
    return node._replace(text=text, children=tuple(_renamed(x, old, new) for x in node.children))


def _rebinds(node: Node) -> bool:
    """If so, a product may end before a quotient that seems to be in it."""
    for outer in (binder_of(x) for x in walk(node) if is_binder(x)):
        inner = [y.name for x in walk(outer.summand) if is_binder(x) for y in binder_of(x).ranges]
        if any(x.name in inner for x in outer.ranges):
            return True
    return False


def records_in(lines: Sequence[str], library: dict[str, Record]) -> list[Record]:
    """The entries of a text, which are added to the library too."""
    found: dict[str, Record] = {}
    for number, line in enumerate(lines, 1):
        if (tagged := TAGGED.match(line)) is None:
            continue
        tag, name, text = tagged.groups()
        record, own = found.setdefault(name, Record(name, library)), Line(text, number, [0])
        if tag in "STU":
            record.data += f",{text}"
        elif tag == "O" and (offset := re.match(r"\s*-?\d{1,9}\b", text)):
            record.offset = int(offset[0])
        elif tag == "N":
            record.name = own
        elif tag == "F" and record.formulas and _continues(record.formulas[-1].text, text):
            record.formulas[-1] = record.formulas[-1]._replace(
                text=f"{record.formulas[-1].text} {text}"
            )
        elif tag == "F":
            record.formulas.append(own)
    library.update(found)
    return list(found.values())


def _continues(before: str, line: str) -> bool:
    if (
        len(before) > 3_000
        or not re.search(r"=|f\.|a\(n", before)
        or re.search(r"[._]\s*$|\d{4}\s*$|\(End\)", before)
    ):
        return False
    is_open = before.count("(") > before.count(")") and ".." not in before[-30:]
    return is_open or bool(_GOES_ON.search(before) or re.match(r"\s*([-+/=]|\*\S|\.\.)", line))

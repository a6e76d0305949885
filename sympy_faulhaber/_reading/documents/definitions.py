"""The sequences that a text defines: outright, or by recurrences and first values."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from sympy import S, Sum

from ..._kernel.budget import OutOfRoom
from ..._size_limits import effort
from ..._translation.given import arguments_of, function_of, has_its_own_base, rule_of
from ..._translation.trees import Dictionary, Untranslatable, evaluated
from ..._translation.trees import Node as Formula
from ..._verification.claims import Reading
from ..._verification.definitions import require_definitions
from ..grammar.ellipses import without_dots
from ..grammar.formulas import Builder, Definitions, Outright, Recursive, Undefined
from ..grammar.nodes import Node, call, links_of, walk
from ..grammar.scopes import free_names
from ..grammar.sentences import Sentence
from ..grammar.systems import OEIS
from ..grammar.tokens import ClaimError
from ..grammar.vocabulary import LETTERS

_DEEPEST = 30
TextPlace = tuple[int, int]
"""The number of a line, and that of a sentence in it."""


class Defined(NamedTuple):
    """The sequences by their names, and the sentences whose first link went into them."""

    sequences: dict[str, Outright | Recursive | Undefined]
    places: set[TextPlace]

    def add(self, other: "Defined") -> None:
        self.sequences.update(other.sequences)
        self.places.update(other.places)


def defined_by(sentences: Mapping[TextPlace, Sentence], *, is_strict: bool = True) -> Defined:
    """The first definition of each sequence holds, also for the lines before it."""
    found, merged = Defined({}, set()), _with_cases_together(sentences)
    subjects = [x.text for each in merged.values() if (x := _subject(links_of(each.body)[0]))]
    failures: dict[str, Defined] = {}
    for name in dict.fromkeys(subjects):
        _define([name], merged, found, failures, is_strict)
    used = {
        x
        for place, each in merged.items()
        if place not in found.places
        for x in _sequences(each.body)
    }
    if (
        is_strict
        and used.isdisjoint(found.sequences)
        and not any(re.fullmatch(r"[abT]|A\d+", x) for x in found.sequences)
    ):
        found = Defined({}, set())  # a lone f(n) = n is more likely meant as a claim
    for failure in failures.values() if is_strict else ():  # each use will say what is wrong
        if failure.sequences.keys().isdisjoint(found.sequences):
            found.add(failure)
    heads = sorted(merged)
    found.places.update(x for x in sentences if heads[bisect_right(heads, x) - 1] in found.places)
    return found


def _define(
    names: list[str],
    sentences: Mapping[TextPlace, Sentence],
    found: Defined,
    failures: dict[str, Defined],
    is_strict: bool,
) -> None:
    """Add the last of these, after the sequences that it needs. The others are waiting for it."""
    for place, (body, conditions) in sentences.items():
        link = links_of(body)[0]
        term = _subject(link)
        if (
            term is None
            or term.text != names[-1]
            or term.text in found.sequences
            or not any(free_names(term))
        ):
            continue
        for other in (
            sorted(_sequences(link) - {*names} - {*failures}) if len(names) < _DEEPEST else ()
        ):
            _define([*names, other], sentences, found, failures, is_strict)
        line = {x: y for x, y in sentences.items() if x[0] == place[0] or not is_strict}
        own = tuple(x.text for x in term.children if x.kind == "name")
        try:
            value = without_dots(link.children[1], OEIS)
            is_known = _sequences(value) <= found.sequences.keys()
            if term.text in found.sequences:
                return
            if (
                term is link.children[0]
                and len(set(own)) == len(term.children)
                and is_known
                and not (is_strict and {x.text for x, _ in free_names(value)} - {*own, *LETTERS})
            ):
                firsts = first_values(line, term.text)
                values = {i: x.children[1] for i, (_, x) in firsts.items()}
                found.sequences[term.text] = Outright(own, value, conditions, values)
                found.places.update({place}, [x for x, _ in firsts.values()])
            elif is_recurrence(link):
                system = _system(term, place, sentences, found)
                if is_sound(system, found):
                    found.add(system)
                else:
                    failures.setdefault(term.text, system)
        except (ClaimError, RecursionError) as error:
            failures.setdefault(term.text, Defined({term.text: Undefined(str(error))}, set()))


def _with_cases_together(sentences: Mapping[TextPlace, Sentence]) -> dict[TextPlace, Sentence]:
    """As one choice, "a(n) = 1 for n < 2" and what follows it for other n; and so for parities."""
    found: dict[TextPlace, Sentence] = {}
    for place, sentence in sentences.items():
        last = next(reversed(found), None)
        if last and _are_cases(found[last], sentence):
            one, other = found[last], sentence
            pairs = [
                Node("list", x.body.offset, (x.body.children[1], x.conditions[0]))
                for x in (one, other)
            ]
            sides = one.body.children[0], call("Piecewise", *pairs)
            found[last] = Sentence(one.body._replace(children=sides), [])
        else:
            found[place] = sentence
    return found


def _are_cases(one: Sentence, other: Sentence) -> bool:
    if any(x.body.kind != "=" or len(x.conditions) != 1 for x in (one, other)):
        return False
    terms = [[y.text for y in walk(x.body.children[0])] for x in (one, other)]
    (first,), (second,) = one.conditions, other.conditions
    is_range = (
        first.kind in ("<", "<=")
        and first.children[0].kind == "name"
        and second.kind in (">", ">=")
    )
    is_parity = {first.text, second.text} == {"even", "odd"} and not any(
        is_recurrence(x.body) for x in (one, other)
    )
    return (
        terms[0] == terms[1] and one.body.children[0].kind == "sequence" and (is_range or is_parity)
    )


def first_values(
    sentences: Mapping[TextPlace, Sentence], name: str | None
) -> dict[int, tuple[TextPlace, Node]]:
    """What "a(0) = 1" and "a(1) = a(2) = 3" say, of that sequence or of any. The first counts."""
    found: dict[int, tuple[TextPlace, Node]] = {}
    for place, (body, _) in sentences.items():
        links = links_of(body)
        is_plain = all(x.kind == "=" and x.children[0].kind == "sequence" for x in links)
        for link in links if is_plain else ():
            term, value = link.children[0], links[-1].children[1]
            if (
                term.kind == "sequence"
                and name in (None, term.text)
                and not _sequences(value)
                and re.fullmatch("[0-9]{1,9}", term.children[0].text)
            ):
                equation = link._replace(children=(term, value))
                found.setdefault(int(term.children[0].text), (place, equation))
    return found


def _sequences(node: Node) -> set[str]:
    return {x.text for x in walk(node) if x.kind == "sequence"}


def _subject(link: Node) -> Node | None:
    """The first value of a sequence on the left of an equation."""
    left = walk(link.children[0]) if link.kind == "=" and not link.text else ()
    return next((x for x in left if x.kind == "sequence"), None)


def is_recurrence(link: Node) -> bool:
    terms = [x for x in walk(link) if x.kind == "sequence"]
    is_bare = all(x.kind != "^" for x in walk(link.children[0]) if _sequences(x))
    return len(terms) > 1 and is_bare and any(free_names(terms[0].children[0]))


def _system(
    term: Node, place: TextPlace, sentences: Mapping[TextPlace, Sentence], known: Defined
) -> Defined:
    """The equations of a sequence from that place on, and those of the others that it needs."""
    found, waiting = Defined({}, set()), [term.text]
    for name in waiting:
        rules = dict(
            _recurrences(
                name, {x: y for x, y in sentences.items() if x >= place or name != term.text}
            )
        )
        if not rules:
            raise ClaimError(f"{name} is not defined", term.offset)
        arity = len((_subject(next(iter(rules.values()))) or term).children)
        found.sequences[name] = Recursive(arity, [*rules.values()])
        found.places.update(rules)
        needed = {x for rule in rules.values() for x in _sequences(rule)} - {*known.sequences}
        waiting += sorted(needed - {*waiting})
    drafts = {**known.sequences, **found.sequences}
    for name, definition in found.sequences.items():
        assert isinstance(definition, Recursive)
        own = [sentences[x] for x in sorted(found.places) if _is_for(name, sentences[x])]
        order = _order(name, definition.arity, drafts)
        firsts = sorted(first_values(sentences, name).items())
        start = max(filter(None, map(_start, own)), default=None)
        row = [x for j, x in enumerate(firsts) if x[0] - j == firsts[0][0]]
        least = order or int(
            bool(row)
            and row[0][0] < 2
            and not any(x.text == "Piecewise" for x in walk(definition.equations[0]))
        )
        chosen = [
            each
            for count, (i, each) in enumerate(row)
            if (i < start if start is not None else count < least or each[0][0] <= place[0])
        ]
        if start is not None and start - 1 not in dict(row):
            raise ClaimError(f"its recurrence needs a value for {name}({start - 1})", term.offset)
        if order and not chosen:
            raise ClaimError("its recurrence has no first value", term.offset)
        found.sequences[name] = Recursive(
            definition.arity, [*definition.equations, *[x for _, x in chosen]]
        )
        drafts[name] = found.sequences[name]
        found.places.update(x for x, _ in chosen)
    return found


def _is_for(name: str, sentence: Sentence) -> bool:
    link = links_of(sentence.body)[0]
    return (term := _subject(link)) is not None and term.text == name and is_recurrence(link)


def _recurrences(
    name: str, sentences: Mapping[TextPlace, Sentence]
) -> Iterator[tuple[TextPlace, Node]]:
    """The first; and if that is for one residue class, as a(2n) is, those for the others."""
    left = None
    for place, sentence in sentences.items():
        link = links_of(sentence.body)[0]
        term = _subject(link)
        if (
            term
            and term.text == name
            and any(free_names(term.children[0]))
            and (left or is_recurrence(link))
        ):
            parities = [x for x in sentence.conditions if x.text in ("even", "odd")]
            link = without_dots(link, OEIS)
            for parity in parities:
                link = _in_one_class(link, parity)
            if len(sentence.conditions) > len(parities) and _start(sentence) is None:
                raise ClaimError("this recurrence has a condition that is not read", link.offset)
            yield place, link
            factors = [
                x.children[0] for x in walk((_subject(link) or term).children[0]) if x.kind == "*"
            ]
            left = (
                left or (int(factors[0].text) if factors and factors[0].text.isdigit() else 1)
            ) - 1
            if left <= 0:
                return


def _in_one_class(node: Node, parity: Node) -> Node:
    """With 2n or 2n + 1 for the symbol n that is even or odd."""
    if (node.kind, node.text) != ("name", parity.children[0].text):
        return node._replace(children=tuple(_in_one_class(x, parity) for x in node.children))
    two, rest = (Node("number", node.offset, text=x) for x in ("2", str(int(parity.text == "odd"))))
    return Node("+", node.offset, (Node("*", node.offset, (two, node)), rest))


def _start(sentence: Sentence) -> int | None:
    """The first index that a recurrence gives, if its one bound is such as "n > 1"."""
    link = links_of(sentence.body)[0]
    match [x for x in sentence.conditions if x.text not in ("even", "odd")]:
        case [Node(">" | ">=" as sign, _, (Node("name", text=n), Node("number", text=c)))] if (
            c.isdigit() and len(c) < 9
        ):
            least, builder = {n: S(int(c) + (sign == ">"))}, Builder(OEIS, 0)
            terms = [
                x
                for x in walk(link)
                if x.kind == "sequence" and x.text == (_subject(link) or x).text
            ]
            indices = [
                x.children[0]
                for x in terms
                if {y.text for y, _ in free_names(x.children[0])} == {n}
                and not _sequences(x.children[0])
            ]
            values = [evaluated(builder.expression(x, least)) for x in indices]
            return max([int(x) for x in values if x.is_Integer], default=None)
    return None


def _given(name: str, arity: int, definitions: Definitions) -> list[Formula]:
    builder, zero = Builder(OEIS, 0, definitions), Node("number", 0, text="0")
    builder.expression(Node("sequence", 0, (zero,) * arity, name), {})
    return builder.given({})


def _order(name: str, arity: int, definitions: Definitions) -> int:
    """How many first values it needs."""
    try:
        rules = [rule_of(x) for x in _given(name, arity, definitions)]
    except ValueError as error:
        raise ClaimError(str(error), 0) from None
    lags = [
        arguments_of(x.target)[0] - arguments_of(call)[0]
        for x in rules
        for call in x.calls
        if function_of(call).name == name
    ]
    if any(has_its_own_base(x) for x in rules):
        return 0
    is_history = all(x.calls == [x.target] or evaluated(x.node).has(Sum) for x in rules)
    return max([int(not is_history), *[int(x) for x in lags if x.is_Integer]])


def is_sound(system: Defined, known: Defined) -> bool:
    """Whether the equations are not seen to fail to define."""
    name, first = next(iter(system.sequences.items()))
    assert isinstance(first, Recursive)
    with suppress(ValueError, Untranslatable, OutOfRoom), effort(1):
        given = _given(name, first.arity, known.sequences | system.sequences)
        dictionary = Dictionary()
        statement = Reading(rule_of(given[-1]).target, S.Zero, [], given=given).statement(
            dictionary
        )
        require_definitions(statement, dictionary.functions)
        return True
    return False

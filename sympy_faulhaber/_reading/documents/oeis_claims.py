"""One formula of an entry, by what the listed terms say of it: as a claim, or as the definition."""

from collections.abc import Mapping
from contextlib import suppress

from sympy import S

from ..._text import digits
from ..._translation.trees import evaluated
from ..._verification.claims import Reading
from ..._verification.listed_terms import Failure, Table, outcomes
from ..grammar.claims import Link, readings
from ..grammar.ellipses import without_dots
from ..grammar.formulas import Builder, Listed, Outright, Recursive
from ..grammar.nodes import Node, walk
from ..grammar.scopes import free_names
from ..grammar.systems import OEIS
from ..grammar.tokens import ClaimError
from ..grammar.vocabulary import LETTERS
from .definitions import Defined, is_recurrence, is_sound

_Outcomes = dict[int, Failure | None]
_FEWEST_FITTING, _MOST_SINGULAR = 3, 12


def _outcomes(link: Link, tables: Mapping[str, Table]) -> tuple[Reading, _Outcomes]:
    """Under the reading that fits best."""
    free = readings(link._replace(definitions=dict.fromkeys(tables, Listed())))
    found = [(x, outcomes(x, tables)) for x in free]
    return min(found, key=lambda x: sum(map(bool, x[1].values())) - len(x[1]) / 100)


def _start(link: Link, found: _Outcomes) -> int | None:
    """The index after its last failure, if it has no range and fails only at its first terms."""
    failures, places = [i for i, x in found.items() if x], list(found)
    later = [i for i in places if i > max(failures, default=i)]
    reach = 2 + sum(x.kind == "sequence" for x in walk(link.sentence.body)) * is_recurrence(
        link.sentence.body
    )
    is_early = (
        len(later) >= max(_FEWEST_FITTING, len(places) - len(later))
        and len(places) - len(later) <= reach
    )
    has_range = any(x.kind not in ("kind", "!=") for x in link.sentence.conditions)
    has_range |= len({x.text for x, _ in free_names(link.sentence.body)} - {*LETTERS}) > 1
    return later[0] if failures and is_early and not has_range else None


def _number(value: int) -> Node:
    node = Node("number", 0, text=digits(abs(value)))
    return Node("-", 0, (node,)) if value < 0 else node


def _from(link: Link, start: int) -> Link:
    n = next(x for x, _ in free_names(link.sentence.body) if x.text not in LETTERS or x.text == "i")
    conditions = [*link.sentence.conditions, Node(">=", 0, (n, _number(start)))]
    return link._replace(sentence=link.sentence._replace(conditions=conditions))


def held_readings(tables: Mapping[str, Table], source: int | None, link: Link) -> list[Reading]:
    """With what the terms say. The line of that number defines the entry's own sequence."""
    reading, found = _outcomes(link, tables)
    failures, checked = [x for x in found.values() if x], sum(x is None for x in found.values())
    remarks = [f"with a(n) as line {source} defines it"] * (source is not None)
    if (start := _start(link, found)) is not None:
        link = _from(link, start)
        remarks.insert(0, "as it fails for the first terms")
    elif failures:
        failure, doubt = min(failures, key=lambda x: x.is_doubtful), link.doubt
        if failure.is_doubtful:
            doubt = "that rests on a binomial coefficient of a negative number"
        elif len(failures) > _FEWEST_FITTING and _is_aerated(link, list(found.values())):
            doubt = "the entry may leave out the zeros of its series"
        hint = "though it holds with another offset or sign" * _fits_when_shifted(link, tables)
        return [reading._replace(failure=failure[:2], doubt=doubt, checked=checked, remark=hint)]
    elif (
        checked
        and len({x.text for x, _ in free_names(link.sentence.body)}) == 1
        and not link.sentence.conditions
        and min(found) > 0
    ):
        link = _from(link, min(found))
    if not tables.keys() <= link.definitions.keys():
        if not checked:
            raise ClaimError("neither the listed terms nor a definition say anything of it", 0)
        return [reading._replace(is_open=True, checked=checked)]
    is_general = any(x.text not in LETTERS for x, _ in free_names(link.sentence.body))
    is_listed = any(x.terms for x in tables.values()) and (is_general or bool(checked))
    doubt = link.doubt or "no listed term shows that" * is_listed
    return [
        x._replace(
            checked=checked, doubt=doubt, remark=", ".join(filter(None, [x.remark, *remarks]))
        )
        for x in readings(link)
    ]


def _is_aerated(link: Link, found: list[Failure | None]) -> bool:
    """Whether every other coefficient of a generating function is 0."""
    zeros = [x is None or x.values[1] == 0 for x in found]
    is_series = any(x.kind == "coefficient" for x in walk(link.sentence.body))
    return is_series and (all(zeros[::2]) or all(zeros[1::2]))


def _fits_when_shifted(link: Link, tables: Mapping[str, Table]) -> bool:
    """Then the offset of the entry may have changed since the line was written."""
    if is_recurrence(link.sentence.body) and len(tables) == 1:
        changes = [(-1, 1), (1, 1)]
    else:
        changes = [(-1, 1), (1, 1), (-2, 1), (2, 1), (0, -1)]
    for name, (offset, terms) in tables.items():
        for shift, sign in changes:
            found = _outcomes(
                link, {**tables, name: Table(offset + shift, [sign * x for x in terms])}
            )[1]
            if len(found) > _FEWEST_FITTING and not any(list(found.values())[1:]):
                return True
    return False


def as_definition(link: Link, table: Table) -> tuple[int, Outright | Recursive] | None:
    """The number of terms that it fits, and what it defines from the offset on."""
    body, (offset, terms) = without_dots(link.sentence.body, OEIS), table
    found = _outcomes(link, {"a": table})[1]
    start = _start(link, found) if any(found.values()) else min(found, default=offset)
    checked = sum(x is None for x in found.values())
    is_bounded = any(x.kind not in (">", ">=") for x in link.sentence.conditions)
    if (
        start is None
        or body.kind != "="
        or body.text
        or is_bounded
        or any(x.kind == "opaque" for x in walk(body))
        or checked < min(_FEWEST_FITTING, len(terms))
    ):
        return None
    left, right = body.children
    if (left.kind, [x.kind for x in left.children]) == ("sequence", ["name"]) and not is_recurrence(
        body
    ):
        if start - offset > _MOST_SINGULAR:
            return None
        firsts = {i: _number(terms[i - offset]) for i in range(offset, start)}
        conditions = [Node(">=", 0, (left.children[0], _number(start)))] if firsts else []
        conditions = conditions if terms else link.sentence.conditions
        return checked, Outright((left.children[0].text,), right, conditions, firsts, offset)
    for count in range(1, min(len(terms) - 1, _MOST_SINGULAR + 8)) if is_recurrence(body) else ():
        equations = [
            Node("=", 0, (Node("sequence", 0, (_number(offset + i),), "a"), _number(x)))
            for i, x in enumerate(terms[:count])
        ]
        definition = Recursive(1, [body, *equations])
        if offset + count >= _latest_index(body, start) and is_sound(
            Defined({"a": definition}, set()), Defined({}, set())
        ):
            return checked, definition
    return None


def _latest_index(body: Node, n: int) -> int:
    """The highest that a recurrence holds at that value of its variable."""
    builder, found = Builder(OEIS, 0), [n]
    for index in (x.children[0] for x in walk(body) if x.kind == "sequence"):
        with suppress(ClaimError, TypeError):
            names = {x.text for x, _ in free_names(body)}
            found.append(int(evaluated(builder.expression(index, dict.fromkeys(names, S(n))))))
    return max(found[1:] or found)

"""The grammar around formulas: equations, the conditions on them, and the limits under a sign.

line       = ["for" conditions ","] statement {("," | ";" | "." | "and") statement}
statement  = relation [("for" | ",") conditions | "(" conditions ")"]
conditions = {kind} relation {kind} ["in" set], parted by commas or "and"
binder     = ("Sum_" | "Product_") "{" conditions "}" ["^" atom] sum
"""

from itertools import pairwise
from typing import NamedTuple

from .nodes import Node, links_of
from .parser import RELATIONS, Parser
from .scopes import binder_of, free_names
from .tokens import KINDS, ClaimError, Token

_STOPS = (",", ";", ".", "$", ":", "and")
_SETS = {
    "Z": ["integer"],
    "N": ["integer", "positive"],
    "N0": ["integer", "nonnegative"],
    "Z+": ["integer", "positive"],
    "R": ["real"],
    "R+": ["real", "positive"],
    "C": ["complex"],
}


class Sentence(NamedTuple):
    """A formula or a chain of relations, and the conditions on it."""

    body: Node
    conditions: list[Node]


class SentenceParser(Parser):
    def sentences(self) -> list[Sentence]:
        """All that a line says."""
        found: list[Sentence] = []
        first = self.conditions(is_leading=True) if self.take("for") else []
        while self.skip_stops() or not found:
            if found and self.tokens[self.position - 1].kind in ";." and self.take("for"):
                first = self.conditions()
                if not self.skip_stops():
                    found[-1].conditions.extend(first)
                    break
            elif found and (self.next.kind, self.ahead(1).kind) == ("(", "and"):
                self.position += 2
                found.append(Sentence(self.relation(), []))
                self.take(")")
                continue
            elif found and self.starts_condition() and not self.is_like(found[-1]):
                found[-1].conditions.extend(self.trailing_conditions())
                continue
            if found and self.tokens[self.position - 1].kind not in _STOPS:
                raise self.unexpected("the end of the line")
            start = self.position
            body = self.claim()
            is_formula = body.kind not in ("chain", *RELATIONS)
            if (
                found
                and is_formula
                and self.next.kind == "for"
                and found[-1].conditions
                and found[-1].body.kind == "="
            ):
                body = found[-1].body._replace(children=(found[-1].body.children[0], body))
            elif found and is_formula:
                self.position = start - 1
                raise self.unexpected("the end of the line")
            found.append(Sentence(body, first.copy()))
        return found

    def skip_stops(self) -> bool:
        """Whether anything follows the punctuation."""
        while self.take(*_STOPS):
            pass
        return self.next.kind != "end"

    def is_like(self, last: Sentence) -> bool:
        """Whether what follows an inequality with no conditions is one more, and no bound."""
        if (
            last.conditions
            or links_of(last.body)[0].kind == "="
            or self.next.kind in ("for", "kind")
        ):
            return False
        sides = [(self.position, x) for x in self.outermost(*RELATIONS)[:1]]
        is_bound = any(end - start == 1 for start, end in sides) and self.next.kind == "name"
        is_listed = self.tokens[self.position - 1].kind == ","
        return bool(sides) and not is_bound and not (is_listed and self.is_short_bound(sides[0][1]))

    def is_short_bound(self, sign: int) -> bool:
        """Whether one side of that sign is a lone numeral or name."""
        return sign - self.position == 1 or self.tokens[
            min(sign + 2, len(self.tokens) - 1)
        ].kind in (*_STOPS, "end")

    def starts_condition(self) -> bool:
        """A keyword does, and so does what says no more than "n = 1, 2, ..." or "n > 0"."""
        if self.next.kind in ("for", "kind") or (self.next.kind == "(" and self.holds_relation()):
            return True
        if [self.ahead(j).kind for j in range(3)] == ["name", "=", "number"]:
            return self.ahead(3).kind in (",", "..", "end", ".")
        if (
            self.is_in_condition
            and self.ahead(1).kind == "|"
            and self.ahead(3).kind in (*_STOPS, "end")
        ):
            return True
        depth = 0
        for token in self.tokens[self.position :]:
            depth += (token.kind in "([{⟨") - (token.kind in ")]}⟩")
            if not depth and token.kind in (*RELATIONS, "kind", "in", "Σ", "for"):
                return token.kind not in ("=", "Σ", "for")
        return False

    def trailing_conditions(self) -> list[Node]:
        is_bracketed = self.next.kind == "(" and self.holds_relation() and self.take("(")
        self.take("for")
        found = self.conditions()
        if is_bracketed and not self.take(")"):
            raise self.unexpected("')'")
        return found

    def conditions(self, *, is_leading: bool = False) -> list[Node]:
        """In "m, n >= 1" and "integer a, b", what is said of one name is said of all."""
        outside, self.is_in_condition = self.is_in_condition, True
        found: list[Node] = []
        waiting: list[Node] = []
        kinds: list[str] = []
        while True:
            kinds = self.kinds() or kinds
            node = self.bound()
            after = self.kinds()
            names = [node] if node.kind == "name" or after else _sides(node)
            subject = next((x for x in names if x.kind == "name" or after), None)
            subjects = [*waiting, subject] if subject else []
            found += [
                Node("kind", x.offset, (x,), kind) for x in subjects for kind in kinds + after
            ]
            if node.kind == "name" and not (kinds or after):
                waiting.append(node)
            elif node.kind != "name" and not (after and node.kind not in RELATIONS):
                found += _for_each(waiting, node, found)
                waiting, kinds = [], []
            else:
                waiting = []
            if not self.continues(is_leading):
                break
        if waiting:
            raise ClaimError(
                "a condition must be like 'n >= 1', 'x != 1' or 'n even'", waiting[0].offset
            )
        self.is_in_condition = outside
        return found

    def continues(self, is_leading: bool) -> bool:
        """Whether another condition follows. Leading ones must leave something for the claim."""
        start = self.position
        while self.take(",", "and", "&"):
            pass
        is_parted = start < self.position and self.next.kind not in ("end", "for")
        is_last_name = self.ahead(1).kind in ("end", ".", ")", ";")
        if is_leading:
            is_parted &= bool(self.outermost(",", ":", ";", "and", "&", ends=("for",)))
        if is_parted and (self.depth or is_last_name or self.starts_condition()):
            return True
        self.position = start
        return False

    def kinds(self) -> list[str]:
        found = []
        while token := self.take("kind", "filler", "is", "in"):
            if token.kind == "is" and self.next.text in ("a", "an"):
                self.position += 1
            elif token.kind == "kind":
                found.append(KINDS[token.text.lower()])
            elif token.kind == "in":
                if self.next.text not in _SETS:
                    raise self.unexpected("one of the sets N, Z, R and C")
                found += _SETS[self.next.text]
                self.position += 1
        return found

    def bound(self) -> Node:
        """A relation, "d | n", or "n = 1, 2, ..., m"."""
        node = self.relation()
        if self.take("|"):
            return Node("divides", node.offset, (node, self.sum()))
        if node.kind != "=" or node.children[1].kind != "number":
            return node
        name, first = node.children
        values, start = [first], self.position
        while (
            self.next.kind == ","
            and self.ahead(1).kind == "number"
            and self.ahead(2).kind in (",", "..")
        ):
            self.position += 1
            values.append(self.atom())
        self.take(",")
        if not self.take(".."):
            self.position = start
            return node
        if not all(x.text.isdigit() and len(x.text) < 20 for x in values) or any(
            int(b.text) - int(a.text) != 1 for a, b in pairwise(values)
        ):
            raise ClaimError("the values in a list with dots must rise by 1", first.offset)
        is_bounded = (
            self.next.kind == "," and self.ahead(1).kind in ("name", "number") and self.take(",")
        )
        last = self.sum() if is_bounded else Node("name", first.offset, text="oo")
        return node._replace(children=(name, Node("..", first.offset, (first, last))))

    def binder(self, token: Token) -> Node:
        """Its summand reaches to the last term that uses its index."""
        if not self.take("{"):
            raise ClaimError("this sum has no limits", token.offset)
        limits = self.conditions()
        if not self.take("}"):
            raise self.unexpected("'}' after the limits")
        if self.take("^"):
            limits = _up_to(limits, self.atom())
        whole = Node(
            "Σ", token.offset, (Node("number", token.offset, text="1"), *limits), token.text
        )
        indices = {each.name for each in binder_of(whole).ranges}
        terms, ends = self.terms()
        used = [
            i for i, term in enumerate(terms) if any(x.text in indices for x, _ in free_names(term))
        ]
        last = max(used, default=0)
        self.position = ends[last]
        return whole._replace(children=(self.added(terms[: last + 1]), *limits))


def _sides(node: Node) -> list[Node]:
    links = node.children if node.kind == "chain" else (node,)
    return [side for link in links for side in link.children]


def _for_each(names: list[Node], node: Node, earlier: list[Node]) -> list[Node]:
    """A relation, also for the names before it. In "1 <= i, j <= n" both have both bounds."""
    if node.kind not in RELATIONS:
        if names:
            raise ClaimError(
                "a condition must be like 'n >= 1', 'x != 1' or 'n even'", names[0].offset
            )
        return [node]
    subject, value = node.children
    if earlier and earlier[-1].kind in ("<=", "<") and node.kind in ("<=", "<"):
        low, first = earlier[-1].children
        if (
            first.kind == subject.kind == "name"
            and low.kind != "name"
            and first.text != subject.text
        ):
            below = earlier.pop()
            links = [
                (below._replace(children=(low, x)), node._replace(children=(x, value)))
                for x in (first, *names, subject)
            ]
            return [Node("chain", low.offset, each) for each in links]
    return [node._replace(children=(x, value)) for x in (*names, subject)]


def _up_to(limits: list[Node], top: Node) -> list[Node]:
    """Join what stands over a sign to each "k = 1" under it."""
    if top.kind == "()" and top.children[0].kind == "=":
        top = top.children[0].children[1]
    if not any(x.kind in ("=", ">=") for x in limits):
        raise ClaimError(
            "write the index and its first value under the sign, as in k=1", top.offset
        )
    return [
        x._replace(kind="=", children=(x.children[0], Node("..", top.offset, (x.children[1], top))))
        if x.kind == limits[0].kind
        else x
        for x in limits
    ]

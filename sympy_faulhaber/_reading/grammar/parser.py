"""One grammar for every system's formulas. It gives a tree, and knows no mathematics.

condition  = relation {("&" | "|") relation}
relation   = sum {("=" | ">=" | ">" | "<=" | "<" | "!=") sum [".." sum]} ["(" "mod" sum ")"]
           | sum ("divides" | "∤" | "~") sum
sum        = product {("+" | "-") product}
product    = signed {("*" | "/" | "//" | "%" | "mod") signed | power}
signed     = {"+" | "-" | "'"} power
power      = atom ["!"] ["^" signed]
atom       = number | name [list] | list | "|" sum "|" | ".." | binder | function power {power}
list       = conditions between ( ), [ ] or { }, parted by commas

`sentences` has the binder, since its limits are conditions.
"""

import re
from collections import Counter
from collections.abc import Container
from itertools import pairwise

from ..._text import brief
from ..._translation.symbols import is_counter
from .nodes import Node, call, walk
from .systems import LATEX, OEIS, SEQUENCE, System
from .tokens import KINDS, ClaimError, Token
from .vocabulary import CALLS, CONSTANTS, HYPERGEOMETRIC, PLUS, PROSE_CALLS, TESTS

MOST_NESTING = 100
RELATIONS = ("=", ">=", ">", "<=", "<", "!=")
CONGRUENT = "≡"
"""The text of a link between two remainders."""
_CONGRUENCE_SIGNS = ("≡", "≢", r"\equiv", r"\nequiv")
SERIES_LETTERS = ("x", "z", "t", "q", "u")
_ENDS = (",", ";", ":", ".", "for", "and")
# The last pair is not seen in print: it holds the parts of a fraction, or an exponent.
_BRACKETS = {"(": ")", "[": "]", "{": "}", "⟨": "⟩"}
_KNOWN = CALLS | {name.lower() for name in CONSTANTS}
COMMA_HINT = "write decimals with a point, not a decimal comma, and no thousands separators"


class Parser:
    """Recursive descent. Sums and products are flat, so only brackets and powers add depth."""

    def __init__(self, tokens: list[Token], system: System) -> None:
        self.tokens, self.position, self.depth = tokens, 0, 0
        self.system, self.is_typeset = system, system == LATEX
        self.uses = Counter(token.text for token in tokens)
        # n(n + 1) is a product if n is a variable elsewhere, and else an unknown function.
        self.variables = {
            a.text for a, b in pairwise(tokens) if a.kind == "name" and b.kind not in "(["
        }
        self.is_in_condition = self.is_in_bars = False
        self._products: dict[int, tuple[Node, int]] = {}

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def ahead(self, steps: int) -> Token:
        return self.tokens[min(self.position + steps, len(self.tokens) - 1)]

    def take(self, *kinds: str) -> Token | None:
        token = self.next
        if token.kind not in kinds:
            return None
        self.position += 1
        return token

    def finish(self) -> None:
        if self.next.kind != "end":
            raise self.unexpected("the end of the line")

    def unexpected(self, wanted: str) -> ClaimError:
        token, before = self.next, self.tokens[self.position - 1]
        cause = f"expected {wanted}, but found {brief(token.text, 30)}"
        if token.kind == "end":
            cause = f"expected {wanted}, but the line ends"
        elif token.kind == "," and before.kind == self.tokens[self.position + 1].kind == "number":
            cause = f"a comma between two numbers is ambiguous; {COMMA_HINT}"
        elif token.kind == "number" and before.kind == "number":
            cause = "two numbers stand side by side; leave out thousands separators, or write *"
        return ClaimError(cause, token.offset)

    def condition(self) -> Node:
        alternatives: list[Node] = []
        while not alternatives or self.take("|", "||"):
            parts = [self.relation()]
            while self.take("&", "and"):
                parts.append(self.relation())
            alternatives.append(_joined("&", parts))
        return _joined("|", alternatives)

    def claim(self) -> Node:
        """A relation, in which a bar that has no partner says "divides". It may be a call."""
        bars = [] if self.outermost(*RELATIONS) else self.outermost("|")
        marked = [x for x in bars if self.tokens[x].text in ("∣", r"\mid")] or bars
        for place in marked if len(marked) == 1 else ():
            self.tokens[place] = self.tokens[place]._replace(kind="divides")
        node = self.relation()
        sign = TESTS.get(node.text.lower()) if node.kind == "call" else None
        return Node(sign, node.offset, node.children) if sign and len(node.children) == 2 else node

    def relation(self) -> Node:
        left = self.added(self.terms()[0])  # as `sum`, with a frame less for each bracket
        if sign := self.take("divides", "∤"):
            zero, kind = Node("number", sign.offset, text="0"), "!=" if sign.kind == "∤" else "="
            return _modulo(Node(kind, sign.offset, (self.sum(), zero)), left)
        if self.system.is_prose and (sign := self.take("~")):
            right = Node("()", sign.offset, (self.sum(),))
            rest = Node("opaque", sign.offset, (right,), "o")
            return Node("=", sign.offset, (left, Node("+", sign.offset, (right, rest))))
        links: list[Node] = []
        while sign := self.take(*RELATIONS):
            if sign.text == "!=" and not (sign.after_space or self.depth or self.is_in_condition):
                raise ClaimError(
                    "'!=' is ambiguous here; write 'n! = ...' with a space", sign.offset
                )
            mark = CONGRUENT if sign.text in _CONGRUENCE_SIGNS else ""
            for place in self.outermost("mod")[-1:] if mark else ():
                self.tokens[place] = self.tokens[place]._replace(kind="modulo")
            right = self.sum()
            if dots := self.take(".."):
                right = Node("..", dots.offset, (right, self.sum()))
            links.append(Node(sign.kind, sign.offset, (left, right), mark))
            left = right
        if links and links[-1].kind in ("=", "!=") and (modulus := self.modulus()):
            links = [_modulo(x, modulus) if x.text or x is links[-1] else x for x in links]
        elif marked := [x for x in links if x.text]:
            raise ClaimError("a congruence needs its modulus", marked[0].offset)
        elif [x.kind for x in links] == ["="] and _is_residue(*links[0].children):
            value, modulus = links[0].children[1].children
            return _modulo(links[0]._replace(children=(links[0].children[0], value)), modulus)
        return _joined("chain", links) if links else left

    def modulus(self) -> Node | None:
        """What stands in "(mod m)" or "mod m" after a congruence."""
        if (self.next.kind, self.ahead(1).kind) != ("(", "mod"):
            return self.take("modulo") and self.sum()
        self.position += 2
        modulus = self.sum()
        if not self.take(")"):
            raise self.unexpected("')' after the modulus")
        return modulus

    def outermost(self, *kinds: str, ends: Container[str] = _ENDS) -> list[int]:
        """The places of such tokens outside brackets, from here to the end of the formula."""
        depth, found = 0, []
        for place in range(self.position, len(self.tokens)):
            kind = self.tokens[place].kind
            depth += (kind in _BRACKETS) - (kind in _BRACKETS.values())
            if depth < 0 or (not depth and kind in ends):
                break
            found += [place] if not depth and kind in kinds else []
        return found

    def sum(self) -> Node:
        return self.added(self.terms()[0])

    def terms(self) -> tuple[list[Node], list[int]]:
        """Each term, and the position after it. A summand is read too far, so products are kept."""
        terms: list[Node] = []
        ends, sign = [], None
        while not terms or (sign := self.take("+", "-")):
            if (start := self.position) not in self._products:
                self._products[start] = self.product(), self.position
            term, self.position = self._products[start]
            terms.append(Node("-", sign.offset, (term,)) if sign and sign.kind == "-" else term)
            ends.append(self.position)
        return terms, ends

    def added(self, terms: list[Node]) -> Node:
        for term in terms if terms[1:] else ():
            if (bare := term.children[0] if term.kind == "-" else term).kind == "mod":
                raise ClaimError("ambiguous: put brackets around a term with 'mod'", bare.offset)
        return _joined("+", terms)

    def product(self) -> Node:
        factors, divisions = [self.signed()], 0
        while True:
            token, before = self.next, self.tokens[self.position - 1]
            if factors[-1].kind == "mod" and (
                token.kind in ("*", "/") or self.starts_factor(factors[-1])
            ):
                raise ClaimError("ambiguous: put brackets around a modulus", token.offset)
            if self.take("*"):
                factors.append(self.signed())
            elif self.take("/"):
                factors.append(Node("/", token.offset, (self.signed(),)))
            elif self.take("//", "%", "mod"):
                if token.text == "//" and self.next.text[:1].isupper():
                    cause = "ambiguous: // may apply a function; write floor(a/b) to divide"
                    raise ClaimError(cause, token.offset)
                divisions += 1
                self.check_depth(self.depth + divisions)
                left = Node("*", factors[0].offset, tuple(factors))
                factors = [Node(token.kind, token.offset, (left, self.signed()), token.text)]
            elif self.starts_factor(factors[-1]):
                self.check_juxtaposition(factors[-1], token, before)
                factors.append(self.power())
            else:
                return _joined("*", factors)

    def starts_factor(self, last: Node) -> bool:
        token, before = self.next, self.tokens[self.position - 1]
        if token.kind == "number":
            return before.kind != "number" and (token.after_space or self.is_typeset)
        if token.kind == "|":
            is_test = last.kind == "call" or (last.kind == "()" and _is_condition(last.children[0]))
            return not (
                self.is_in_bars or self.is_in_condition or (is_test and not self.system.is_prose)
            )
        if token.kind == "(":
            return self.ahead(1).kind != "mod" and (bool(self.depth) or not self.holds_relation())
        return token.kind in ("[", "name", "Σ", "function", "either", "opaque") or (
            self.is_typeset and token.kind in ("⟨", "{", "..")
        )

    def holds_relation(self) -> bool:
        """Whether the brackets that open here hold a condition."""
        depth = 0
        for position in range(self.position, len(self.tokens)):
            kind = self.tokens[position].kind
            depth += (kind in _BRACKETS) - (kind in _BRACKETS.values())
            if depth == 0 or (depth == 1 and kind in (*RELATIONS, "kind", "in", "for")):
                break
        return depth == 1 and kind != "end"

    def check_remark(self, last: Node, token: Token) -> None:
        """A lone word, or a number in brackets, is more likely a remark than a factor."""
        following = self.tokens[self.position : self.position + 3]
        word = following[1] if token.kind == "(" and following[-1].kind == ")" else token
        is_number = word is not token and word.kind == "number"
        is_label = last.kind == "()" and last.children[0].kind == "number"
        is_word = word.kind == "name" and len(word.text) > 2 and self.uses[word.text] == 1
        if is_number or is_label or (is_word and word.text.lower() not in _KNOWN):
            cause = (
                "ambiguous: a remark or a factor? Start a remark with #, or write * for a product"
            )
            raise ClaimError(cause, last.offset if is_label else token.offset)

    def check_juxtaposition(self, last: Node, token: Token, before: Token) -> None:
        """With a space, 1/2 n is n/2, as in Mathematica. Without one, people differ."""
        if last.kind == ".." or token.kind == "..":
            return
        if (
            self.is_typeset
            and last.kind == "number"
            and [self.ahead(j).kind for j in (2, 4, 6)] == ["number", "/", "number"]
            and self.ahead(7).kind == "⟩"
            and self.ahead(9).kind != "^"
        ):
            raise ClaimError(
                "ambiguous: a mixed number or a product? Write + or \\cdot", token.offset
            )
        if token.after_space:
            self.check_remark(last, token)
            return
        if last.kind == "/" and not (before.kind == ")" and last.children[0].kind == "call"):
            cause = "a/bc may mean a/(b*c) or (a/b)*c; write * or brackets"
            raise ClaimError(f"ambiguous: {cause}", token.offset)
        while last.kind == "-":
            last = last.children[0]
        if last.kind == "^" and before.kind == "number" and token.kind == "name":
            raise ClaimError(
                "ambiguous: a^2b may mean a^(2*b) or a^2*b; write * or brackets", token.offset
            )

    def check_depth(self, depth: int) -> None:
        if depth > MOST_NESTING:
            raise ClaimError(f"nested more than {MOST_NESTING} deep", self.next.offset)

    def signed(self) -> Node:
        offset, negative = self.next.offset, False
        while sign := self.take("+", "-", "'"):
            negative ^= sign.kind == "-"
        node = self.power()
        return Node("-", offset, (node,)) if negative else node

    def power(self) -> Node:
        self.depth += 1
        self.check_depth(self.depth)
        node = self.atom()
        if mark := self.take("!"):
            if self.next.kind == "!" and not self.system.is_prose:
                raise ClaimError("ambiguous: write (n!)! or factorial2(n)", mark.offset)
            node = Node(
                "call", mark.offset, (node,), "factorial2" if self.take("!") else "factorial"
            )
        if mark := self.take("pochhammer"):
            order = self.atom()
            readings = call("rf", node, order), call("ff", node, order)
            node = Node("either", mark.offset, readings, "(x)_k for the falling factorial")
        if mark := self.take("falling", "rising"):
            node = call("ff" if mark.kind == "falling" else "rf", node, self.atom())
        elif mark := self.take("^"):
            exponent = self.atom() if self.is_typeset or self.next.kind == "{" else self.signed()
            power = Node("^", mark.offset, (node, exponent))
            (inner, *_) = exponent.children or [exponent]
            is_doubtful = self.is_typeset and inner.kind == "()" and not inner.children[0].children
            is_doubtful &= self.tokens[self.position - 2].kind == ")"
            readings = power, call("rf", node, exponent)
            node = (
                Node("either", mark.offset, readings, "x^(k) for the rising factorial")
                if is_doubtful
                else power
            )
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if token := self.take("number"):
            number = Node("number", token.offset, text=token.text)
            is_cut = self.system.is_prose and "." in token.text and self.next.kind == ".."
            if is_cut and self.ahead(1).kind in (*_ENDS, *RELATIONS, "end") and self.take(".."):
                return Node("about", token.offset, (number,))
            return number
        if self.system.is_prose and self.is_at_a_coefficient():
            return self.coefficient()
        if token := self.take(".."):
            return Node("..", token.offset)
        if token := self.take("name", "opaque", "either"):
            if token.kind != "name":
                return Node(token.kind, token.offset, self.items(), token.text)
            if token.text == "Congruent" and self.next.kind == "(":
                *sides, modulus = self.items() or [Node("..", token.offset)]
                if len(sides) != 2:
                    raise ClaimError("write Congruent(a, b, m)", token.offset)
                return _modulo(Node("=", token.offset, tuple(sides)), modulus)
            if self.next.kind in ("(", "[") and (kind := self.kind_of_call(token)):
                node = Node(kind, token.offset, self.arguments(token), token.text)
                return _with_either_sign(node) if self.system == OEIS else node
            return Node("name", token.offset, text=token.text)
        if token := self.take("Σ"):
            return self.binder(token)
        if token := self.take("function"):
            return self.application(token)
        if self.take("|"):
            return self.between_bars()
        if self.next.kind not in _BRACKETS:
            raise self.unexpected("a number, a name or '('")
        opener, is_exponent = self.next, self.tokens[self.position - 1].kind == "^"
        items = self.items()
        if len(items) == 1 and (opener.kind in "(⟨" or is_exponent):
            return Node("()", opener.offset, items)
        if len(items) == 1 and self.system.is_prose:
            node = _in_brackets(opener, items[0])
            return node.children[1] if node.kind == "either" and not self.is_typeset else node
        return Node("list", opener.offset, items, opener.kind)

    def is_at_a_coefficient(self) -> bool:
        return [self.ahead(j).kind for j in range(3)] == ["[", "name", "^"] and self.ahead(
            1
        ).text in SERIES_LETTERS

    def coefficient(self) -> Node:
        """[x^n] takes all the factors after it."""
        offset, (power, *others) = self.next.offset, self.items()
        if (
            others
            or power.kind != "^"
            or self.next.kind in (*_ENDS, *RELATIONS, "end", "+", ")", "⟩", "^")
        ):
            raise ClaimError("ambiguous: brackets around a power, or a coefficient?", offset)
        x, order = power.children
        return Node("coefficient", offset, (order, self.product()), x.text)

    def binder(self, token: Token) -> Node:
        raise self.unexpected("a formula with no sum")

    def between_bars(self) -> Node:
        outside, self.is_in_bars = self.is_in_bars, True
        inner, self.is_in_bars = self.sum(), outside
        if not self.take("|"):
            raise self.unexpected("a closing '|'")
        return call("abs", inner)

    def application(self, name: Token) -> Node:
        """A function as it is printed: sin^2 kx, or log_2 (k + 1)."""
        base = (self.atom(),) if self.take("_") else ()
        exponent = self.atom() if self.take("^") else None
        if exponent and [x.kind for x in walk(exponent) if x.kind != "()"] == ["-", "number"]:
            raise ClaimError("ambiguous: an inverse function or a reciprocal?", exponent.offset)
        if self.next.kind in ("(", "[", "{"):
            items = self.items()
            node = call(name.text, *items, *base)
            if name.text in ("log", "ln") and self.take("!"):
                node = call(name.text, call("factorial", *items), *base)
            if (
                name.text in ("sin", "cos")
                and self.next.kind == "name"
                and self.ahead(1).kind not in "^("
            ):
                x = self.atom()
                outside = Node("*", name.offset, (_raised(node, exponent), x))
                inside = _raised(call(name.text, Node("*", name.offset, (*items, x))), exponent)
                return Node(
                    "either", name.offset, (outside, inside), "sin(a)x for sin(ax), and cos alike"
                )
        else:
            factors = [self.power()]
            while self.next.kind in ("name", "⟨"):
                factors.append(self.power())
            if self.next.kind in ("/", "("):
                raise ClaimError(
                    f"ambiguous: put brackets around the argument of {name.text}", name.offset
                )
            node = call(name.text, _joined("*", factors), *base)
        return _raised(node, exponent)

    def arguments(self, name: Token) -> tuple[Node, ...]:
        opener, items = self.next.kind, self.items()
        if not items:
            raise ClaimError(f"{name.text} has no argument", name.offset)
        if name.text.lower() in HYPERGEOMETRIC:
            return (*map(_as_list, items[:2]), *items[2:])
        if name.text in ("psi", "log") and opener == "[" and self.next.kind == "(":
            # Maxima's psi[m](x), and Maple's log[b](x)
            return items + self.items() if name.text == "psi" else self.items() + items
        if name.text.lower() == "log" and opener == "[":
            return items[::-1]
        if name.text.lower() == "bernpol" and len(items) == 1:  # PARI's variable is x by default
            return (*items, Node("name", name.offset, text="x"))
        return items

    def kind_of_call(self, name: Token) -> str | None:
        """What a name before a bracket is, if not a factor."""
        word = name.text
        if word in self.variables and (self.next.kind == "(" or self.is_typeset):
            return None
        if word in ("O", "o") and self.system.is_prose and self.next.kind == "(":
            return "opaque"
        if re.fullmatch(r"A\d{6}", word):
            return "sequence"
        if word.lower() in CALLS or (self.system.is_prose and word in PROSE_CALLS):
            return "call"
        if self.is_typeset:
            is_factor = word in CONSTANTS or word in "ei" or self.next.kind == "["
            return (
                None
                if is_factor
                or (word.isascii() and word not in "fgh" and word.islower() and self.has_operator())
                else "opaque"
            )
        if self.next.after_space and len(word) == 1 and self.ahead(2).kind not in ("),"):
            return None
        if re.fullmatch(SEQUENCE, word):
            return "sequence"
        hint = "; for a product, write *" if len(word) <= 2 else ""
        raise ClaimError(f"unknown function {brief(word, 30)}{hint}", name.offset)

    def has_operator(self) -> bool:
        """Whether each bracket after this name holds more than a function's lone argument."""
        name = self.tokens[self.position - 1].text
        places = [i for i, token in enumerate(self.tokens) if token.text == name]
        return all(self.tokens[min(i + 3, len(self.tokens) - 1)].kind not in ")," for i in places)

    def items(self) -> tuple[Node, ...]:
        opener, outside = self.next, (self.is_in_bars, self.is_in_condition)
        self.position += 1
        self.is_in_bars = self.is_in_condition = False
        if opener.kind == "[" and self.take("]"):
            self.is_in_bars, self.is_in_condition = outside
            return ()
        items = [self.of_a_kind(self.condition())]
        while self.take(","):
            items.append(self.of_a_kind(self.condition()))
        if not self.take(_BRACKETS.get(opener.kind, ")")):
            closer, shown = (
                ("}", "{") if opener.kind == "⟨" else (_BRACKETS.get(opener.kind), opener.kind)
            )
            raise self.unexpected(f"{closer!r} to close {shown!r}")
        self.is_in_bars, self.is_in_condition = outside
        return tuple(items)

    def of_a_kind(self, node: Node) -> Node:
        """The node, or in print a condition on it, such as "k is odd"."""
        self.take("is")
        kind = self.take("kind")
        return Node("kind", kind.offset, (node,), KINDS[kind.text.lower()]) if kind else node


def _joined(kind: str, parts: list[Node]) -> Node:
    return parts[0] if len(parts) == 1 else Node(kind, parts[0].offset, tuple(parts))


def _modulo(link: Node, modulus: Node) -> Node:
    sides = tuple(call("mod", side, modulus) for side in link.children)
    return link._replace(children=sides, text=CONGRUENT)


def _is_residue(left: Node, right: Node) -> bool:
    """Whether they are those of "n^2 = 1 mod 8", where nobody means the remainder of 1."""
    has_own = any(x.kind in ("mod", "%") or x.text.lower() == "mod" for x in walk(left))
    is_numeral = right.kind == "mod" and all(x.kind != "name" for x in walk(right.children[0]))
    return is_numeral and not has_own and any(x.kind == "name" for x in walk(left))


def _with_either_sign(node: Node) -> Node:
    """B_1 is -1/2 to some writers, and 1/2 to others."""
    if node.text.lower() != "bernoulli" or node.children[1:]:
        return node
    points = (Node("number", node.offset, text=x) for x in "01")
    return Node(
        "either", node.offset, tuple(call(node.text, *node.children, x) for x in points), PLUS
    )


def _as_list(node: Node) -> Node:
    """Brackets around one parameter have been read as a group, or as a floor."""
    is_single = node.kind == "()" or (node.kind == "call" and node.text in ("floor", "frac"))
    return Node("list", node.offset, node.children, "[") if is_single else node


def _raised(node: Node, exponent: Node | None) -> Node:
    return Node("^", node.offset, (node, exponent)) if exponent else node


def _is_condition(node: Node) -> bool:
    is_test = node.kind == "call" and node.text in ("Eq", "Ne")
    return is_test or node.kind in (*RELATIONS, "chain", "&", "|", "kind")


def _in_brackets(opener: Token, inner: Node) -> Node:
    """In print, brackets and braces group. Around a fraction or a lone x they may be functions."""
    group = Node("()", opener.offset, (inner,))
    if _is_condition(inner):
        return call("boole", inner)
    while inner.kind == "()":
        (inner,) = inner.children
    is_real = inner.kind == "name" and not is_counter(inner.text)
    if not (
        is_real or inner.text == "sqrt" or (inner.kind == "*" and inner.children[-1].kind == "/")
    ):
        return group
    name, words = (
        ("floor", "[x] for the floor")
        if opener.kind == "["
        else ("frac", "{x} for the fractional part")
    )
    return Node("either", opener.offset, (group, call(name, inner)), words)

"""One grammar for the five systems' spellings. It gives a tree, and knows no mathematics.

claim      = relation ["for" relation {("," | "and") relation}] {";" | "$" | ":"}
relation   = sum [("=" | ">=" | ">" | "<=" | "<" | "!=") sum [".." sum]]
sum        = product {("+" | "-") product}
product    = signed {("*" | "/" | "//" | "%") signed | power}
signed     = {"+" | "-" | "'"} power
power      = atom ["!"] ["^" signed]
atom       = number | name [list] | list
list       = relations between ( ), [ ] or { }, parted by commas
"""

from collections import Counter
from collections.abc import Set
from typing import NamedTuple

from .._text import brief
from .tokens import ClaimError, Token, tokens

MOST_NESTING = 100
_RELATIONS = ("=", ">=", ">", "<=", "<", "!=")
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_KEYWORDS = ("for", "and")
COMMA_HINT = "write decimals with a point, not a decimal comma, and no thousands separators"


class Node(NamedTuple):
    """The kind is "number", "name", "call", "list", or an operator's sign."""

    kind: str
    offset: int
    children: tuple["Node", ...] = ()
    text: str = ""


class Parser:
    """Recursive descent. Sums and products are flat, so only brackets and powers add depth."""

    def __init__(self, text: str, functions: Set[str], constants: Set[str]) -> None:
        self.tokens, self.position, self.depth = tokens(text), 0, 0
        self.functions, self.known = functions, functions | {name.lower() for name in constants}
        self.uses = Counter(token.text for token in self.tokens)
        # n(n + 1) is a product if n is a variable elsewhere, and else an unknown function.
        pairs = zip(self.tokens, self.tokens[1:])
        self.variables = {a.text for a, b in pairs if a.kind == "name" and b.kind not in "(["}

    @property
    def next(self) -> Token:
        return self.tokens[self.position]

    def take(self, *kinds: str) -> Token | None:
        token = self.next
        is_keyword = token.kind == "name" and token.text.lower() in _KEYWORDS
        if (token.text.lower() if is_keyword else token.kind) not in kinds:
            return None
        self.position += 1
        return token

    def claim(self) -> tuple[Node, list[Node]]:
        """The equation, and the conditions after "for"."""
        is_equation = any(token.kind in ("=", "!=") or token.text == "Eq" for token in self.tokens)
        if not is_equation:
            cause = "not a claim, since it has no '='; start a title or a remark with #"
            raise ClaimError(cause, self.tokens[0].offset)
        equation, conditions = self.relation(), []
        if self.next.kind in (",", ";") and self.tokens[self.position + 1].text.lower() == "for":
            self.position += 1
        if self.take("for"):
            self.position += self.next.text.lower() == "all"
            conditions.append(self.relation())
            while self.take(",", "and", "&"):
                conditions.append(self.relation())
        while self.take(";", "$", ":"):
            pass
        self.finish()
        return equation, conditions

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
        elif token.kind in _RELATIONS:
            cause = f"a second relation, {token.text!r}; a claim or a bound has only one"
        return ClaimError(cause, token.offset)

    def relation(self) -> Node:
        left = self.sum()
        if (
            self.next.kind == "!="
            and not self.next.after_space
            and self.depth == 0
            and not self.is_in_bound()
        ):
            raise ClaimError(
                "'!=' is ambiguous here; write 'n! = ...' with a space", self.next.offset
            )
        if not (sign := self.take(*_RELATIONS)):
            return left
        right = self.sum()
        if dots := self.take(".."):
            right = Node("..", dots.offset, (right, self.sum()))
        return Node(sign.kind, sign.offset, (left, right))

    def is_in_bound(self) -> bool:
        return any(token.text.lower() == "for" for token in self.tokens[: self.position])

    def sum(self) -> Node:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            term = self.product()
            terms.append(Node("-", sign.offset, (term,)) if sign.kind == "-" else term)
        return terms[0] if len(terms) == 1 else Node("+", terms[0].offset, tuple(terms))

    def product(self) -> Node:
        factors, divisions = [self.signed()], 0
        while True:
            token, before = self.next, self.tokens[self.position - 1]
            if self.take("*"):
                factors.append(self.signed())
            elif self.take("/"):
                factors.append(Node("/", token.offset, (self.signed(),)))
            elif self.take("//", "%"):
                if token.text == "//" and self.next.text[:1].isupper():
                    raise ClaimError(
                        "ambiguous: // may apply a function; write floor(a/b) to divide",
                        token.offset,
                    )
                divisions += 1
                self.check_depth(self.depth + divisions)
                left = Node("*", factors[0].offset, tuple(factors))
                factors = [Node(token.kind, token.offset, (left, self.signed()), token.text)]
            elif self.starts_factor(token, before):
                self.check_juxtaposition(factors[-1], token, before)
                factors.append(self.power())
            else:
                return (
                    factors[0]
                    if len(factors) == 1
                    else Node("*", factors[0].offset, tuple(factors))
                )

    @staticmethod
    def starts_factor(token: Token, before: Token) -> bool:
        if token.kind == "number":
            return before.kind != "number" and token.after_space
        return token.kind in ("(", "[") or (
            token.kind == "name" and token.text.lower() not in _KEYWORDS
        )

    def check_remark(self, last: Node, token: Token) -> None:
        """A lone word, or a number in brackets, is more likely a remark than a factor."""
        following = self.tokens[self.position : self.position + 3]
        word = following[1] if token.kind == "(" and following[-1].kind == ")" else token
        is_number = word is not token and word.kind == "number"
        is_label = last.kind == "()" and last.children[0].kind == "number"
        is_word = word.kind == "name" and len(word.text) > 2 and self.uses[word.text] == 1
        if is_number or is_label or (is_word and word.text.lower() not in self.known):
            cause = (
                "ambiguous: a remark or a factor? Start a remark with #, or write * for a product"
            )
            raise ClaimError(cause, last.offset if is_label else token.offset)

    def check_juxtaposition(self, last: Node, token: Token, before: Token) -> None:
        """With a space, 1/2 n is n/2, as in Mathematica. Without one, people differ."""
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
            if self.next.kind == "!":
                raise ClaimError("ambiguous: write (n!)! or factorial2(n)", mark.offset)
            node = Node("call", mark.offset, (node,), "factorial")
        if mark := self.take("^"):
            node = Node("^", mark.offset, (node, self.signed()))
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if token := self.take("number"):
            return Node("number", token.offset, text=token.text)
        if token := self.take("name"):
            if self.next.kind in ("(", "[") and self.is_call(token):
                return Node("call", token.offset, self.arguments(token), token.text)
            return Node("name", token.offset, text=token.text)
        if self.next.kind not in _BRACKETS:
            raise self.unexpected("a number, a name or '('")
        opener = self.next
        items = self.items()
        if len(items) == 1 and opener.kind == "(":
            return Node("()", opener.offset, items)
        return Node("list", opener.offset, items, opener.kind)

    def arguments(self, name: Token) -> tuple[Node, ...]:
        opener, items = self.next.kind, self.items()
        if name.text == "psi" and opener == "[" and self.next.kind == "(":  # Maxima's psi[m](x)
            return items + self.items()
        if name.text.lower() == "bernpol" and len(items) == 1:  # PARI's variable is x by default
            return (*items, Node("name", name.offset, text="x"))
        return items

    def is_call(self, name: Token) -> bool:
        if name.text in self.variables and self.next.kind == "(":
            return False
        if name.text.lower() in self.functions:
            return True
        inside = [token.kind for token in self.tokens[self.position + 1 : self.position + 3]]
        if self.next.after_space and len(name.text) == 1 and inside[1:] not in ([")"], [","]):
            return False
        hint = "for a product, write *" + ", and for S(1)/2 just 1/2" * (name.text == "S")
        raise ClaimError(f"unknown function {brief(name.text, 30)}; {hint}", name.offset)

    def items(self) -> tuple[Node, ...]:
        opener = self.next
        self.position += 1
        items = [self.relation()]
        while self.take(","):
            items.append(self.relation())
        if not self.take(_BRACKETS[opener.kind]):
            raise self.unexpected(f"{_BRACKETS[opener.kind]!r} to close {opener.kind!r}")
        return tuple(items)

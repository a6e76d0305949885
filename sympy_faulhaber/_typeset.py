"""LaTeX for notebooks: safe to place in a page, and cut to a size that fits on one."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import TypeVar

from sympy import Add, Basic, Rational, Symbol
from sympy.printing.latex import LatexPrinter

from ._text import digits, text

T = TypeVar("T")

# What fits: characters of prose or of an expression's plain text on a line, lines to an
# expression, and digits to a number.
_PROSE_WIDTH = 76
_LINE_WIDTH = 72
_LINES = 4
_DIGITS = 40

_PLAIN_NAME = re.compile(r"(\\[a-zA-Z]+|[^\W_]+)([_^]{1,2}([^\W_]+|\{[^\W_]+(,[^\W_]+)*\}))*'*")
_GREEK_OR_PLAIN = re.compile(
    r"(?!\\)|\\(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi"
    r"|rho|sigma|tau|upsilon|phi|chi|psi|omega|ell)(?![a-z])",
    re.IGNORECASE,
)
_SPECIAL = {
    **{sign: f"\\{sign}" for sign in "#&_{}"},
    "%": r"\unicode{37}",
    "$": r"\unicode{36}",
    "<": r"\lt ",
    ">": r"\gt ",
    "\\": r"\backslash ",
    "^": r"\hat{}",
    "~": r"\sim ",
}


def prose(words: str) -> str:
    """Any text as LaTeX. Special signs stand outside ``\\text``, where every MathJax reads them."""
    pieces = re.split(r"([#%&_{}$<>\\^~])", " ".join(words.split("\n")))
    return "".join(_SPECIAL.get(piece) or rf"\text{{{piece}}}" for piece in pieces if piece)


def paragraph(words: str, width: int = _PROSE_WIDTH) -> list[str]:
    """Lines of prose, since LaTeX in a notebook does not wrap."""
    return [prose(line) for line in textwrap.wrap(words, width, max_lines=12, placeholder=" ...")]


class _Printer(LatexPrinter):
    """Prints integers of any length."""

    def numeral(self, number: int) -> str:
        return digits(number)

    def _print_Rational(self, number: Rational) -> str:
        sign, top = "-" * (number.p < 0), self.numeral(abs(number.p))
        return (
            sign + top
            if number.q == 1
            else rf"{sign}{' ' * len(sign)}\frac{{{top}}}{{{self.numeral(number.q)}}}"
        )


class _PagePrinter(_Printer):
    """Shortens long integers, and escapes the names that users chose."""

    def numeral(self, number: int) -> str:
        whole = digits(number)
        return whole if len(whole) <= _DIGITS else rf"{whole[:12]}\ldots {whole[-12:]}"

    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        if _PLAIN_NAME.fullmatch(string) and _GREEK_OR_PLAIN.match(string):
            return str(super()._deal_with_super_sub(string, style=style))
        return f"{{{prose(string)}}}"

    def _hprint_Function(self, func: str) -> str:
        if _PLAIN_NAME.fullmatch(func) and _GREEK_OR_PLAIN.match(func):
            return str(super()._hprint_Function(func))
        return f"{{{prose(func)}}}"


def latex(expr: Basic) -> str:
    """Print an expression as ``sympy.latex`` does, however long its integers."""
    return str(_Printer().doprint(expr))


def formula(expr: Basic) -> str:
    """A short expression, for a page."""
    return str(_PagePrinter().doprint(expr)).replace("<", r"\lt ").replace(">", r"\gt ")


def _width(expr: Basic) -> int:
    """Roughly how many characters wide an expression is when typeset."""
    plain = re.sub(r"FaulhaberPoly|APPowerSum|Sum|\*", "", text(expr))
    return len(re.sub(rf"\d{{{_DIGITS},}}", "0" * 27, plain))


def formula_lines(expr: Basic) -> list[str]:
    """An expression broken between its terms into a few lines, with an ellipsis for the rest."""
    terms = [expr]
    if isinstance(expr, Add):
        terms = expr.as_ordered_terms() if len(expr.args) <= 2000 else list(expr.args)
    lines, room = [""], _LINE_WIDTH
    for term in terms:
        width = _width(term) + 3
        if width > room and lines[-1]:
            if len(lines) == _LINES:
                return [*lines[:-1], lines[-1] + r" + \cdots"]
            lines, room = [*lines, ""], _LINE_WIDTH
        written = formula(term if width <= _LINE_WIDTH + 20 else _abridged(term))
        lines[-1] += written if term is terms[0] else f" {{}}{'+ ' * (written[0] != '-')}{written}"
        room -= width
    return lines


def _abridged(expr: Basic) -> Basic:
    """Put an ellipsis in the place of the widest parts, until the expression fits on a line."""
    dots = Symbol("…")
    for room in (60, 30, 15, 5):
        wide = [part for part in expr.atoms(Add) if _width(part) > room]
        short = expr.xreplace({part: _start_of(part, room) + dots for part in wide})
        if _width(short) <= _LINE_WIDTH + 20:
            return short
    return dots


def _start_of(total: Add, room: int) -> Basic:
    kept = []
    for term in total.as_ordered_terms() if len(total.args) <= 2000 else total.args:
        room -= _width(term) + 3
        if room < 0:
            break
        kept.append(term)
    return Add(*kept)


def ends(items: Sequence[T], most: int) -> list[T | None]:
    """The items, or the first and last of them around a None that stands for the others."""
    if len(items) <= most:
        return list(items)
    return [*items[: most - 3], None, *items[-2:]]


def table(columns: str, lines: Iterable[str]) -> str:
    """An ``array`` environment."""
    body = " \\\\[3pt]\n".join(lines)
    return f"\\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}}"


def display(body: str) -> str:
    """What ``_repr_latex_`` returns."""
    return f"$\\displaystyle {body}$"

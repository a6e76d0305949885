"""LaTeX for notebooks: safe to place in a page, and cut to a size that fits on one."""

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import TypeVar

from sympy import Add, Basic, Mul, Piecewise, Rational
from sympy.printing.latex import LatexPrinter

from .._text import digits

T = TypeVar("T")

# What fits: characters of prose or of a formula on a line, lines to an
# expression, digits to a number, and factors to a product that is too wide.
_PROSE_WIDTH = 76
_LINE_WIDTH = 72
_LINES = 4
_DIGITS = 40
_FACTORS = 6

_PLAIN_NAME = re.compile(r"(\\[a-zA-Z]+|[^\W_]+)([_^]{1,2}([^\W_]+|\{[^\W_]+(,[^\W_]+)*\}))*'*")
_GREEK_OR_PLAIN = re.compile(
    r"(?!\\)|\\(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi"
    r"|rho|sigma|tau|upsilon|phi|chi|psi|omega|ell)(?![a-z])",
    re.IGNORECASE,
)
_SIGNS = {" = ": " = ", " < ": r" \lt ", " <= ": r" \le "}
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
        sign, top = "-" if number.p < 0 else "", self.numeral(abs(number.p))
        return (
            sign + top
            if number.q == 1
            else rf"{sign}{' ' * len(sign)}\frac{{{top}}}{{{self.numeral(number.q)}}}"
        )


class _PagePrinter(_Printer):
    """Shortens long integers, and escapes the names that users chose."""

    def __init__(self, room: int | None) -> None:
        """Cut the sums and products inside that are wider than ``room``."""
        super().__init__()
        self.room = room

    def _print_Add(self, expr: Add, order: str | None = None) -> str:
        if self.room is None or _width(expr) <= self.room:
            return str(super()._print_Add(expr, order))
        return formula_within(expr, self.room)

    def _print_Mul(self, expr: Mul) -> str:
        if self.room is None or len(expr.args) <= _FACTORS:
            return str(super()._print_Mul(expr))
        return str(super()._print_Mul(Mul(*expr.args[:_FACTORS]))) + r" \cdots"

    def numeral(self, number: int) -> str:
        whole = digits(number)
        return whole if len(whole) <= _DIGITS else rf"{whole[:12]}\ldots {whole[-12:]}"

    def _deal_with_super_sub(self, string: str, style: str = "plain") -> str:
        if len(string) > _LINE_WIDTH:
            return f"{{{prose(string[:20] + '...')}}}"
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


def formula(expr: Basic, room: int | None = None) -> str:
    """A short expression, for a page."""
    return str(_PagePrinter(room).doprint(expr)).replace("<", r"\lt ").replace(">", r"\gt ")


def _width(expr: Basic) -> int:
    """Roughly how many characters wide an expression is when typeset."""
    if isinstance(expr, Rational):
        return 1 + min(max(abs(expr.p), expr.q).bit_length() * 3 // 10 + 1, _DIGITS)
    if not expr.args:
        return min(len(getattr(expr, "name", "x")), 10)
    if expr.is_Mul:
        below = sum(_width(f) for f in expr.args if f.is_Pow and f.exp.is_Integer and f.exp < 0)
        return max(below, sum(map(_width, expr.args)) - below)
    if isinstance(expr, Piecewise):
        return max(map(_width, expr.args)) + 8
    return sum(map(_width, expr.args)) + (
        2 * len(expr.args) if expr.is_Add else 0 if expr.is_Pow else 3
    )


def _rows_of_terms(expr: Basic, room: int, most: int) -> list[str]:
    terms = (
        expr.as_ordered_terms()
        if isinstance(expr, Add) and len(expr.args) <= 2000
        else Add.make_args(expr)
    )
    lines, left = [""], room
    for index, term in enumerate(terms):
        width = _width(term) + 2
        if width > left and lines[-1]:
            if len(lines) == most:
                return [*lines[:-1], lines[-1] + r" + \cdots"]
            lines, left = [*lines, ""], room
        written = formula(term, room // 3 if width > room + 20 else None)
        lines[-1] += f" {{}}{'+ ' * (written[0] != '-')}{written}" if index else written
        left -= width
    return lines


def formula_lines(expr: Basic) -> list[str]:
    """An expression broken between its terms into a few lines, with an ellipsis for the rest."""
    return _rows_of_terms(expr, _LINE_WIDTH, _LINES)


def formula_within(expr: Basic, room: int) -> str:
    """As many terms as fit in one short line."""
    return _rows_of_terms(expr, room, 1)[0]


def sentence(pieces: Iterable[str | Basic]) -> list[str]:
    """Words and formulas, broken into lines between them."""
    lines, left = [""], _PROSE_WIDTH
    for piece in pieces:
        width = len(piece) if isinstance(piece, str) else _width(piece)
        is_prose = isinstance(piece, str)
        first, *others = [_SIGNS.get(piece) or prose(piece)] if is_prose else formula_lines(piece)
        if width > max(left, 3) and lines[-1]:
            lines, left = [*lines, r"\quad "], _PROSE_WIDTH
        lines[-1] += first if isinstance(piece, str) else rf" \displaystyle {first}"
        lines += [rf"\quad \displaystyle {line}" for line in others]
        left -= width
    return lines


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

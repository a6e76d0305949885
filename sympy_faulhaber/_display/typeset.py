"""LaTeX for notebooks: safe to place in a page, and cut to a size that fits on one."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeVar

from sympy import Add, Basic, Mul, Piecewise, Product, Rational, Sum, harmonic
from sympy.printing.latex import LatexPrinter

from .._text import digits, in_reading_order

T = TypeVar("T")

# What fits: characters of prose or of a formula on a line, lines to an
# expression, digits to a number, and factors to a product that is too wide.
PAGE_WIDTH = 84
_LINE_WIDTH = 72
_LINES, _MOST_LINES = 4, 12
_DIGITS = 40
_FACTORS = 6

_PLAIN_NAME = re.compile(r"(\\[a-zA-Z]+|[^\W_]+)([_^]{1,2}([^\W_]+|\{[^\W_]+(,[^\W_]+)*\}))*'*")
_GREEK_OR_PLAIN = re.compile(
    r"(?!\\)|\\(var)?(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi"
    r"|rho|sigma|tau|upsilon|phi|chi|psi|omega|ell)(?![a-z])",
    re.IGNORECASE,
)
LATEX_RELATIONS = {
    **{"<=": r"\le", ">=": r"\ge", "!=": r"\ne", "≡": r"\equiv", "≢": r"\not\equiv"},
    **{x: x for x in "=<>"},
}
_SPECIAL = {
    **LATEX_RELATIONS,
    **{sign: f"\\{sign}" for sign in "#&_{}%$"},
    **{"\\": r"\backslash", "^": r"\hat{\ }", "~": r"\sim", "|": "|", "...": r"\ldots"},
}
_GREEK = {"LAMDA": "lambda", "OMICRON": "", "FINAL SIGMA": "varsigma"}
_NUMERAL = re.compile("-?[0-9]{1,30}")
_CAPITALS = "ΓΔΘΛΞΠΣΥΦΨΩ"
_IN_PROSE = re.compile(rf"( ?(?:{'|'.join(LATEX_RELATIONS)}) ?|[#%&_{{}}$\\^~|]|\.\.\.|[^ -~])")


def _letter(character: str) -> str:
    """One that is not in ASCII, in what pdfLaTeX knows without a package."""
    name = unicodedata.name(character, "").partition("LETTER ")[2]
    if ("α" <= character <= "ω" or character in _CAPITALS) and (name := _GREEK.get(name, name)):
        return "\\" + (name.capitalize() if character.isupper() else name.lower())
    is_accented = character <= "ÿ" and unicodedata.normalize("NFD", character)[0].isascii()
    return (
        rf"\text{{{character if is_accented and character > '~' else f'[U+{ord(character):04X}]'}}}"
    )


def _runs(words: str) -> Iterator[tuple[str, bool]]:
    """Text, and the signs in it as mathematics, where every renderer reads them alike."""
    for i, piece in enumerate(_IN_PROSE.split(words.replace("\n", " "))):
        if piece:
            yield (
                (f"{_SPECIAL.get(piece.strip()) or _letter(piece)} " if i % 2 else piece),
                bool(i % 2),
            )


def prose(words: str) -> str:
    """Any text, inside a formula."""
    return "".join(f" {x}" if is_math else rf"\text{{{x}}}" for x, is_math in _runs(words))


def running_text(pieces: Iterable[str | Basic]) -> str:
    """Words and formulas, for a paragraph."""
    pieces = [
        Rational(x) if isinstance(x, str) and _NUMERAL.fullmatch(x) else x
        for piece in pieces
        for x in (
            re.split(rf"(?<=[=<>] )({_NUMERAL.pattern})(?![./]?\d)", piece)
            if isinstance(piece, str)
            else [piece]
        )
    ]
    runs = [
        x
        for piece in pieces
        for x in (
            _runs(piece) if isinstance(piece, str) else [(" ".join(formula_lines(piece)), True)]
        )
    ]
    groups = ((is_math, [x for x, _ in run]) for is_math, run in groupby(runs, lambda x: x[1]))
    return "".join(f"${' '.join(run)}$" if is_math else "".join(run) for is_math, run in groups)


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

    def _print_harmonic(self, number: harmonic, exp: str | None = None) -> str:
        n, *order = map(self._print, number.args)
        body = f"H_{{{n}}}" + "".join(f"^{{({x})}}" for x in order)
        return body if exp is None else f"{{{body}}}^{{{exp}}}"

    def _print_Sum(self, total: Sum | Product) -> str:
        """One sign for each index."""
        sign, body = r"\sum" if isinstance(total, Sum) else r"\prod", self._print(total.function)
        signs = [sign + "_{{{}={}}}^{{{}}} ".format(*map(self._print, x)) for x in total.limits]
        is_grouped = total.function.is_Add or body.startswith("-")
        return "".join(signs[::-1]) + (rf"\left({body}\right)" if is_grouped else body)

    _print_Product = _print_Sum

    def _print_Congruent(self, claim: Basic) -> str:
        return r"{} \equiv {} \pmod{{{}}}".format(*map(self._print, claim.args))


class _PagePrinter(_Printer):
    """Shortens long integers, and escapes the names that users chose."""

    def __init__(self, room: int | None) -> None:
        """Cut the sums and products inside that are wider than ``room``."""
        super().__init__()
        self.room = room

    def _as_ordered_terms(self, expr: Add, order: str | None = None) -> list[Basic]:
        return in_reading_order(expr)

    def _print_Add(self, expr: Add, order: str | None = None) -> str:
        if self.room is None or width_of(expr) <= self.room:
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
            plain = super()._deal_with_super_sub(string, style=style)
            return re.sub("[^ -~]", lambda x: f"{{{_letter(x[0])}}}", plain)
        return f"{{{prose(string)}}}"

    def _hprint_Function(self, func: str) -> str:
        if _PLAIN_NAME.fullmatch(func) and _GREEK_OR_PLAIN.match(func) and func.isascii():
            return str(super()._hprint_Function(func))
        return f"{{{prose(func)}}}".replace("%", "%%")  # SymPy formats with it


def latex(expr: Basic) -> str:
    """Print an expression as ``sympy.latex`` does, however long its integers."""
    return str(_Printer().doprint(expr))


def formula(expr: Basic, room: int | None = None) -> str:
    """A short expression, for a page."""
    return str(_PagePrinter(room).doprint(expr))


def width_of(expr: Basic) -> int:
    """Roughly how many characters wide an expression is when typeset."""
    if isinstance(expr, Rational):
        return 1 + min(max(abs(expr.p), expr.q).bit_length() * 3 // 10 + 1, _DIGITS)
    if not expr.args:
        return min(len(getattr(expr, "name", "x")), 10)
    if expr.is_Mul:
        below = sum(width_of(f) for f in expr.args if f.is_Pow and f.exp.is_Integer and f.exp < 0)
        return max(below, sum(map(width_of, expr.args)) - below)
    if expr.is_Relational:
        return sum(map(width_of, expr.args)) + 3
    if isinstance(expr, Sum | Product):
        return width_of(expr.function) + 6 * len(expr.limits)
    if isinstance(expr, Piecewise):
        return max(map(width_of, expr.args)) + 8
    return sum(map(width_of, expr.args)) + (
        2 * len(expr.args) if expr.is_Add else 0 if expr.is_Pow else 3
    )


def _rows_of_terms(expr: Basic, room: int, most: int) -> list[str]:
    terms = (
        in_reading_order(expr)
        if isinstance(expr, Add) and len(expr.args) <= 2000
        else Add.make_args(expr)
    )
    lines, left = [""], room
    for index, term in enumerate(terms):
        width = width_of(term) + 2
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


def sentence(pieces: Iterable[str | Basic], room: int = PAGE_WIDTH) -> list[str]:
    """Words and formulas, broken into lines between them."""
    lines: list[list[str | Basic]] = [[]]
    left = room
    for piece in pieces:
        for word in re.findall(r"\s*\S{1,60}\s*|\s+", piece) if isinstance(piece, str) else [piece]:
            width = len(word) if isinstance(word, str) else width_of(word)
            if width > max(left, 3) and lines[-1]:
                lines, left = [*lines, []], room
                word = word.lstrip() if isinstance(word, str) else word
            if lines[-1] and isinstance(word, str) and isinstance(lines[-1][-1], str):
                lines[-1][-1] += word
            else:
                lines[-1].append(word)
            left -= width
    found = []
    for line in lines[:_MOST_LINES]:
        found += [""] * bool(line)
        for piece in line:
            first, *others = [prose(piece)] if isinstance(piece, str) else formula_lines(piece)
            found[-1] += f" {first}"
            found += [rf"\quad {x}" for x in others]
    return found + [r"\ldots"] * (len(lines) > _MOST_LINES)


def ends(items: Sequence[T], most: int) -> list[T | None]:
    """The items, or the first and last of them around a None that stands for the others."""
    if len(items) <= most:
        return list(items)
    return [*items[: most - 3], None, *items[-2:]]


def table(columns: str, lines: Iterable[str], gap: int = 5) -> str:
    """An ``array`` environment, with that many points between its rows."""
    body = f" \\\\[{gap}pt]\n".join(lines)
    return f"\\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}}"


def display(body: str) -> str:
    """What ``_repr_latex_`` returns."""
    return f"$\\displaystyle {body}$"

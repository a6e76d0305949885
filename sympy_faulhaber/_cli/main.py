"""The command's arguments, and how it ends."""

import gc
import io
import os
import re
import sys
from argparse import ArgumentParser, ArgumentTypeError, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from sympy import Expr, Symbol

from .._reading.grammar.claims import read_expression
from .._reading.grammar.tokens import ClaimError
from .._rows.methods import METHODS
from .._size_limits import cause_of
from .._text import brief
from .._version import __version__
from . import formula_commands, sum_command, verify_command

_EXAMPLES = {
    "poly": [
        "poly 5",
        "poly 3 --start 1 --step 2 --form factored",
        "poly 2 --start h --step d --format latex",
    ],
    "value": ["value 10 1000", "value 1000000 10^18 --mod 1000000007"],
    "triangle": ["triangle 8"],
    "check": ["check 30"],
    "sum": ["sum 'sum(k^3, k, 1, n)'", r"sum '\sum_{k=1}^n k 2^k' --format latex"],
    "verify": ["verify claims.txt --proofs", "verify paper.tex --timeout 10"],
}
_MOST_JOBS = 256
_EXIT = """exit status:
  0 success, 1 a check failed or a claim was refuted, 2 bad input,
  3 a claim was undecided or a sum was not closed"""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {' '.join(message.split())[:400]}\n")


def _rational(word: str, wanted: str) -> Expr:
    try:
        number = read_expression(word)
    except (ClaimError, RecursionError) as error:
        raise ArgumentTypeError(f"{brief(word.strip())} is not {wanted}: {error}") from None
    if not number.is_Rational:
        raise ArgumentTypeError(f"{brief(word.strip())} is not {wanted}")
    return number


def _integer(least: int | None) -> Callable[[str], int]:
    wanted = "an integer" if least is None else f"one of {least}, {least + 1}, {least + 2}, ..."

    def read(word: str) -> int:
        number = _rational(word, wanted)
        if not number.is_Integer or (least is not None and number < least):
            raise ArgumentTypeError(f"{brief(word.strip())} is not {wanted}")
        return int(number)

    return read


def _jobs(word: str) -> int:
    if (count := _integer(1)(word)) > _MOST_JOBS:
        raise ArgumentTypeError(f"{brief(count)} is past the limit of {_MOST_JOBS}")
    return count


def _seconds(word: str) -> float:
    wanted = "a number of seconds above 0"
    if not (seconds := float(min(_rational(word, wanted), 10**6))) > 0:
        raise ArgumentTypeError(f"{brief(word.strip())} is not {wanted}")
    return seconds


def _encoding(word: str) -> str:
    try:
        b"0".decode(word, "replace")
    except (LookupError, ValueError):
        raise ArgumentTypeError(f"{brief(word)} is not the name of a text encoding") from None
    return word


def _number_or_name(word: str) -> Expr:
    if word.isidentifier():
        return Symbol(word)
    return _rational(word, "an integer, a fraction, a decimal or a symbol's name")


def _examples(*commands: str) -> str:
    lines = [f"  faulhaber {example}" for command in commands for example in _EXAMPLES[command]]
    return "\n".join(["examples:", *lines, "", _EXIT])


def _parser() -> ArgumentParser:
    parser = _Parser(
        prog="faulhaber",
        description="Sums of powers, h^p + (h + d)^p + ... to n terms: exact, and checked.",
        epilog=_examples(*_EXAMPLES),
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"faulhaber {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, run: Callable[..., int], summary: str) -> ArgumentParser:
        each = commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog=_examples(name),
            formatter_class=RawDescriptionHelpFormatter,
        )
        each.set_defaults(run=run)
        return each

    poly = command("poly", formula_commands.poly, "the sum as a polynomial in n")
    value = command("value", formula_commands.print_value, "the sum of N terms")
    triangle = command(
        "triangle", formula_commands.print_triangle, "the first rows of Faulhaber's triangle"
    )
    check = command(
        "check", formula_commands.check, "the polynomial, held against independent witnesses"
    )
    total = command("sum", sum_command.run_sum, "the closed form of a sum, in any spelling")
    verify = command(
        "verify", verify_command.run_verify, "prove or refute the claims in files or papers"
    )

    for each, least in ((poly, 0), (value, None), (check, 0)):
        each.add_argument("p", metavar="P", type=_integer(least), help="the exponent")
    value.add_argument("n", metavar="N", type=_integer(None), help="the number of terms")
    triangle.add_argument("rows", metavar="ROWS", type=_integer(0), help="the number of rows")
    for each in (poly, value, triangle, check):
        for option, name in (("start", "H"), ("step", "D")):
            words = (
                f"the {option}: an integer, a fraction, a decimal or a symbol's name (default: 1)"
            )
            each.add_argument(
                f"--{option}", metavar=name, type=_number_or_name, default="1", help=words
            )
        each.add_argument(
            "--format", choices=("text", "latex", "json"), default="text", help="of the output"
        )
        words = f"one of {', '.join(METHODS)} (default: triangle)"
        each.add_argument(
            "--method", metavar="NAME", choices=METHODS, default="triangle", help=words
        )
    forms = ("expanded", "factored", "faulhaber", "binomial")
    poly.add_argument("--form", choices=forms, default="expanded", help="of the polynomial")
    value.add_argument("--mod", metavar="M", type=_integer(1), help="give the value modulo M")
    verify.add_argument(
        "files", metavar="FILE", nargs="+", help="a file of claims, or - for standard input"
    )
    words = "of the output; latex writes a whole document"
    verify.add_argument("--format", choices=("text", "json", "latex"), default="text", help=words)
    words = "show only what is refuted or unreadable, and the tally"
    verify.add_argument("--quiet", action="store_true", help=words)
    verify.add_argument("--proofs", action="store_true", help="show the proofs")
    words = "write a file for Lean there, for each proved claim"
    verify.add_argument("--lean", metavar="FOLDER", type=Path, help=words)
    words = "the number of processes (default: all cores, for a large file)"
    verify.add_argument("--jobs", metavar="N", type=_jobs, help=words)
    verify.add_argument("--timeout", metavar="SECONDS", type=_seconds, help="for each claim")
    words = "of the files, such as cp1252 (default: UTF-8, UTF-16 or UTF-32)"
    verify.add_argument("--encoding", metavar="NAME", type=_encoding, help=words)
    total.add_argument("formula", metavar="SUM", help="in the spelling of a claim's side")
    total.add_argument(
        "--format", choices=("text", "latex", "json"), default="text", help="of the output"
    )
    return parser


def run() -> NoReturn:
    """Be the process. Collecting garbage as often as Python does would take a fifth of the time."""
    gc.freeze()
    gc.set_threshold(50_000)
    sys.exit(main())


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    words = sys.argv[1:] if arguments is None else arguments
    # With a space in front, argparse does not take -1/2 for an option.
    words = [f" {word}" if re.match(r"-[0-9.\\(]|-\w+[(\[_]", word) else word for word in words]
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if sys.stdout is None:
            raise ValueError("cannot write the output: standard output is closed")
        options = _parser().parse_args(words)
        status: int = options.run(options)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        return 130
    except OSError as error:
        # Python flushes once more as it exits, and must find somewhere to write.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 141
        cause = f"cannot write the output: {error.strerror}"
    except MemoryError:
        cause = "there is not enough memory for this input"
    except ValueError as error:
        cause = cause_of(error)
    print(f"faulhaber: error: {cause}", file=sys.stderr)
    return 2

"""The definitions and lemmas that a file may need, and what each of them says."""

import re
from collections.abc import Iterable, Mapping
from functools import cache
from importlib.resources import files

from .syntax import LeanFormula, parsed_lean

_NAME = re.compile(r"^(?:noncomputable )?(?:def|abbrev|theorem) (\S+)", re.MULTILINE)
_SIGNATURE = re.compile(r"(?:def|theorem) \S+ ((?:\(.*?\)\s+)*):(.*?):=(.*)", re.DOTALL)


def declarations_by_name(declarations: Iterable[str]) -> dict[str, str]:
    return {_NAME.findall(x)[0]: x.strip() for x in declarations}


@cache
def declarations(file: str) -> dict[str, str]:
    """In the order of the file, where a blank line parts them."""
    source = files(__package__).joinpath(f"{file}.lean").read_text(encoding="utf-8")
    return declarations_by_name(source.split("\n\n"))


def needed(text: str, known: Mapping[str, str]) -> set[str]:
    """The names that a text rests on."""
    found, waiting = set[str](), [text]
    while waiting:
        code = re.sub(r"(?s)/-.*?-/", "", waiting.pop())
        names = (known.keys() & {*re.findall(r"(?<![.\w])[\w']+", code)}) - found
        found |= names
        waiting += [known[x] for x in names]
    return found


def parameters(declaration: str) -> dict[str, str]:
    """Each with its type."""
    groups = re.findall(r"\((.*?) : (.*?)\)", _SIGNATURE.findall(declaration)[0][0])
    return {name: kind for names, kind in groups for name in names.split()}


def body(definition: str) -> LeanFormula:
    return parsed_lean(_SIGNATURE.findall(definition)[0][2])


def propositions(lemma: str) -> list[str]:
    """Its hypotheses, and then its conclusion."""
    return [x.strip() for x in _SIGNATURE.findall(lemma)[0][1].split("→")]

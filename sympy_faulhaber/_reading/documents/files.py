"""The text of a file, with the files that it takes in, and where each of its lines comes from."""

import json
import re
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Literal, NamedTuple

from ..._size_limits import LimitError, limit
from ..dialects.lines import split_lines

TextKind = Literal["", "paper", "markdown"]
_KINDS: dict[str, TextKind] = {
    ".tex": "paper",
    ".ltx": "paper",
    ".md": "markdown",
    ".markdown": "markdown",
    ".ipynb": "markdown",
}
_INPUT = re.compile(r"(?P<before>(?:[^%\\]|\\.)*?)\\(?:input|include)\s*\{(?P<name>[^{}#\\]+)\}")
_DEEPEST = 8


class Origin(NamedTuple):
    file: str
    line: int


class Text(NamedTuple):
    lines: list[str]
    origins: list[Origin]
    kind: TextKind
    missing: list[tuple[Origin, str]]
    """Each file that was not taken in, and why."""


def read(path: str, encoding: str | None) -> Text:
    """Standard input for "-". It raises `OSError` or `ValueError`."""
    suffix, name = Path(path).suffix.lower(), "<stdin>" if path == "-" else path
    source, text = _decoded(path, encoding), Text([], [], _KINDS.get(suffix, ""), [])
    if suffix == ".ipynb":
        numbered = _markdown_cells(source, name)
    elif text.kind == "paper":
        numbered = _Inputs(Path(path).parent, encoding, text).lines(source, name, ())
    else:
        numbered = ((x, Origin(name, i)) for i, x in enumerate(split_lines(source), 1))
    for line, origin in numbered:
        text.lines.append(line)
        text.origins.append(origin)
    return text


def _decoded(path: str, encoding: str | None) -> str:
    if path == "-" and sys.stdin is None:
        raise OSError("standard input is closed")
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as source:
        data = source.read(limit("claim_bytes") + 1)
    if len(data) > limit("claim_bytes"):
        raise LimitError(f"the file is longer than the limit of {limit('claim_bytes'):,} bytes")
    return data.decode(encoding or json.detect_encoding(data), "replace")


class _Inputs:
    """Follows \\input and \\include, but only to files under the paper's own folder."""

    def __init__(self, folder: Path, encoding: str | None, text: Text) -> None:
        self.folder, self.encoding, self.text = folder, encoding, text
        self.room = limit("claim_bytes")

    def lines(
        self, source: str, name: str, open_files: tuple[Path, ...]
    ) -> Iterator[tuple[str, Origin]]:
        open_files = (*open_files, Path(name).resolve())
        for number, line in enumerate(split_lines(source), 1):
            origin = Origin(name, number)
            while r"\in" in line and (found := _INPUT.match(line)):
                yield found["before"] + " %", origin
                line, path = line[found.end() :] or "%", self.folder / found["name"].strip()
                path = path if path.suffix == ".tex" else Path(f"{path}.tex")
                try:
                    inner = self._source(path, open_files)
                except (OSError, ValueError) as error:
                    cause = getattr(error, "strerror", None) or error
                    self.text.missing.append((origin, f"{found['name']} was not taken in: {cause}"))
                else:
                    yield from self.lines(inner.removesuffix("\n"), str(path), open_files)
            yield line, origin

    def _source(self, path: Path, open_files: tuple[Path, ...]) -> str:
        if not path.resolve().is_relative_to(self.folder.resolve()):
            raise ValueError("it is outside the paper's folder")
        if path.resolve() in open_files or len(open_files) > _DEEPEST:
            raise ValueError(f"it takes itself in, or lies more than {_DEEPEST} files deep")
        if self.room < 0 or not path.is_file():
            raise ValueError("the paper is too long" if self.room < 0 else "there is no such file")
        source = _decoded(str(path), self.encoding)
        self.room -= len(source) + 1_000
        return source


def _markdown_cells(source: str, name: str) -> Iterator[tuple[str, Origin]]:
    """Each line with that of the file in which it stands."""
    try:
        cells = [
            x["source"]
            for x in json.loads(source.removeprefix("\ufeff"))["cells"]
            if x["cell_type"] == "markdown"
        ]
        texts = ["".join(x) for x in cells]
    except (KeyError, TypeError, RecursionError, json.JSONDecodeError):
        raise ValueError("it is no Jupyter notebook") from None
    position, number = 0, 1
    for line in (x for text in texts for x in (*text.split("\n"), "")):
        for spelling in (json.dumps(line, ensure_ascii=x)[1:-1] for x in (False, True)):
            if line and (place := source.find(spelling, position, position + 10**6)) >= 0:
                position, number = (
                    place + len(spelling),
                    number + source.count("\n", position, place),
                )
                break
        yield line, Origin(name, number)

"""Every example in the README, the manual, the docstrings and the help."""

import doctest
import io
import re
import shlex
import sys
from pathlib import Path

import pytest

import sympy_faulhaber
from sympy_faulhaber._cli import main as command

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOURCES = [
    path
    for path in sorted(Path(sympy_faulhaber.__file__).parent.rglob("*.py"))
    if ">>> from" in path.read_text("utf-8")
]


def blocks(language, pages=PAGES):
    pattern = rf"^```{language}\n(.*?)^```"
    return [
        block
        for page in pages
        for block in re.findall(pattern, page.read_text("utf-8"), re.S | re.M)
    ]


def run_doctest(text, name):
    test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert tried and not failed


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks("pycon", [page])], ids=lambda page: page.name
)
def test_pages(page):
    run_doctest("\n".join(blocks("pycon", [page])), page.name)


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.name)
def test_docstrings(source):
    for docstring in re.findall(r'"""(.*?)"""', source.read_text("utf-8"), re.S):
        if ">>> from" in docstring:
            run_doctest(docstring, source.name)


@pytest.mark.parametrize(
    "line, output", re.findall(r"^\$ (.*)\n((?:[^$\n].*\n)*)", "".join(blocks("console")), re.M)
)
def test_commands(line, output, capsys, monkeypatch):
    words = shlex.split(line)
    if words[0] == "echo":
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(words[1].encode())))
    assert command.main(words[words.index("faulhaber") + 1 :]) == 0
    assert capsys.readouterr().out == output


@pytest.mark.parametrize(
    "example", [example for group in command._EXAMPLES.values() for example in group]
)
def test_the_help_and_the_sample_claims(example, tmp_path, monkeypatch):
    (tmp_path / "claims.txt").write_text("".join(blocks("claims")), "utf-8")
    (tmp_path / "paper.tex").write_text(*blocks("latex"), "utf-8")
    monkeypatch.chdir(tmp_path)
    assert command.main(shlex.split(example)) == 0

"""The report of ``faulhaber verify``, in each of its formats. It is printed as it grows."""

import json
from collections.abc import Mapping
from textwrap import indent
from typing import Any, NamedTuple

from .._display.pages import PREAMBLE, Block, as_paragraphs
from .._display.typeset import running_text
from .._display.verdict import Verdict
from .._text import brief


class Report(NamedTuple):
    """One result as JSON, and as the text or the LaTeX that follows its file's name."""

    record: dict[str, Any]
    words: str


class Text:
    """A line for each claim."""

    def start(self) -> None:
        pass

    @staticmethod
    def of_verdict(line: int, verdict: Verdict, with_proof: bool) -> Report:
        record, words = {"line": line, **verdict.as_dict()}, f"{line}: {verdict._summary()}"
        if verdict.correction is not None:
            words += f"; in closed form, the side with the sum is {brief(verdict.correction, 200)}"
        if with_proof and verdict.proof:
            record["proof"] = repr(verdict.proof)
            words += "\n" + indent(record["proof"], "    ")
        return Report(record, words)

    @staticmethod
    def of_failure(record: dict[str, Any]) -> Report:
        place = "".join(f"{record[x]}:" for x in ("line", "column") if x in record)
        return Report(record, f"{place} {record['status']}: {record['reason']}")

    def add(self, name: str, report: Report) -> None:
        print(f"{name}:{report.words}", flush=True)

    def finish(self, tally: Mapping[str, int], passed_over: int) -> None:
        print(_in_words(tally, passed_over))


class Json(Text):
    def start(self) -> None:
        self._separator = ""
        print('{"claims": [', end="")

    def add(self, name: str, report: Report) -> None:
        print(
            f"{self._separator}\n{json.dumps({'file': name, **report.record})}", end="", flush=True
        )
        self._separator = ","

    def finish(self, tally: Mapping[str, int], passed_over: int) -> None:
        print(f'\n], "tally": {json.dumps(tally)}, "passed_over": {passed_over}}}')


class Latex(Text):
    """A handout, with a section for each claim."""

    def start(self) -> None:
        print(PREAMBLE)

    @staticmethod
    def of_verdict(line: int, verdict: Verdict, with_proof: bool) -> Report:
        return Report(
            {"line": line, "status": verdict.status}, as_paragraphs(verdict._blocks(with_proof))
        )

    @staticmethod
    def of_failure(record: dict[str, Any]) -> Report:
        words = f"{record['status'].capitalize()}: {record['reason']}."
        return Report(record, as_paragraphs([Block(words)]))

    def add(self, name: str, report: Report) -> None:
        title = name + (f", line {report.record['line']}" if "line" in report.record else "")
        print(f"\n\\subsubsection*{{{running_text([title])}}}\n{report.words}", flush=True)

    def finish(self, tally: Mapping[str, int], passed_over: int) -> None:
        print(f"\n\\bigskip\\noindent {_in_words(tally, passed_over)}.\n\\end{{document}}")


def _in_words(tally: Mapping[str, int], passed_over: int) -> str:
    counts = [f"{count} {status}" for status, count in tally.items()]
    return ", ".join([*counts, f"{passed_over} passed over"] if passed_over else counts)


FORMATS = {"text": Text, "json": Json, "latex": Latex}

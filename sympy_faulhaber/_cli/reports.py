"""The report of ``faulhaber verify``, in each of its formats. It is printed as it grows."""

import json
from collections import Counter
from textwrap import indent
from typing import Any, NamedTuple

from .._display.pages import PREAMBLE, Block, as_paragraphs
from .._display.typeset import running_text
from .._display.verdict import Verdict
from .._text import brief

STATUSES = ("proved", "refuted", "undecided", "unreadable")
SKIPPED, DEFINITION = "skipped", "definition"


class Report(NamedTuple):
    """One result as JSON, and as text or LaTeX. A refuted one in a document has its ``source``."""

    record: dict[str, Any]
    words: str
    source: str = ""
    lean: str = ""


class Plain:
    """A line for each result. The refuted lines of a document come last."""

    def __init__(self, *, is_quiet: bool) -> None:
        self.is_quiet, self.tally, self._last = is_quiet, Counter[str](), list[Report]()

    @staticmethod
    def words_for(verdict: Verdict, with_proof: bool) -> str:
        words = str(verdict._summary())
        if verdict.correction is not None:
            words += f"; in closed form, the side with the sum is {brief(verdict.correction, 200)}"
        return words + (
            "\n" + indent(repr(verdict.proof), "    ") if with_proof and verdict else ""
        )

    @staticmethod
    def plain_words(words: str) -> str:
        return words

    def add(self, report: Report) -> None:
        status = report.record["status"]
        self.tally[status] += 1
        if report.source:
            self._last.append(report)
        elif status in ("refuted", "unreadable") or not (self.is_quiet or status == DEFINITION):
            self._show(report)

    def _show(self, report: Report) -> None:
        place = ":".join(
            str(report.record[x]) for x in ("file", "line", "column") if x in report.record
        )
        print(f"{place}: {report.words}", flush=True)
        if report.source:
            print(indent(report.source, "    | "))

    def finish(self) -> None:
        for report in self._last:
            self._show(report)
        self._close(
            ", ".join(
                f"{self.tally[x]} {x}"
                for x in (*STATUSES, SKIPPED)
                if x in STATUSES or self.tally[x]
            )
        )

    def _close(self, tally: str) -> None:
        print(tally)


class Json(Plain):
    def __init__(self, *, is_quiet: bool) -> None:
        super().__init__(is_quiet=is_quiet)
        self._others: dict[str, list[dict[str, Any]]] = {DEFINITION: [], SKIPPED: []}
        self._separator = ""
        print('{"claims": [', end="")

    def add(self, report: Report) -> None:
        record, status = report.record, report.record["status"]
        self.tally[status] += 1
        if status in self._others:
            self._others[status].append({x: y for x, y in record.items() if x != "status"})
        elif status in ("refuted", "unreadable") or not self.is_quiet:
            print(f"{self._separator}\n{json.dumps(record)}", end="", flush=True)
            self._separator = ","

    def finish(self) -> None:
        rest = {
            "definitions": self._others[DEFINITION],
            "skipped": self._others[SKIPPED],
            "tally": {x: self.tally[x] for x in STATUSES},
            "passed_over": self.tally[SKIPPED],
        }
        print(f"\n], {json.dumps(rest)[1:]}")


class Latex(Plain):
    """A handout, with a section for each claim."""

    def __init__(self, *, is_quiet: bool) -> None:
        super().__init__(is_quiet=is_quiet)
        print(PREAMBLE)

    @staticmethod
    def words_for(verdict: Verdict, with_proof: bool) -> str:
        return as_paragraphs(verdict._blocks(with_proof))

    @staticmethod
    def plain_words(words: str) -> str:
        return as_paragraphs([Block(f"{words[0].upper()}{words[1:]}.")])

    def _show(self, report: Report) -> None:
        record = report.record
        if record["status"] != SKIPPED:
            title = record["file"] + (f", line {record['line']}" if "line" in record else "")
            print(f"\n\\subsubsection*{{{running_text([title])}}}\n{report.words}", flush=True)

    def _close(self, tally: str) -> None:
        print(f"\n\\bigskip\\noindent {tally}.\n\\end{{document}}")


FORMATS = {"text": Plain, "json": Json, "latex": Latex}

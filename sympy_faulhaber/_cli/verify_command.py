"""``faulhaber verify``: judge the claims of some files, and report each as it is reached."""

import re
import sys
from argparse import Namespace
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from .._display.verdict import Verdict
from .._reading.documents.entries import Defining, Entry, Skipped
from .._reading.documents.files import Origin, Text, read
from .._reading.documents.oeis import Record, records_in
from .._reading.documents.texts import entries
from .._reading.grammar.claims import Link
from .._reading.grammar.tokens import ClaimError
from .._size_limits import cause_of
from .._verification.claims import Claim
from .._verify import verify
from .reports import DEFINITION, FORMATS, SKIPPED, STATUSES, Report
from .workers import Interrupted, interrupted_after, parallel_map

# In the order of the tally. The exit status is that of the last one that occurs.
_EXIT_STATUS = {"proved": 0, "undecided": 3, "refuted": 1, "unreadable": 2}


def run_verify(options: Namespace) -> int:
    """Check every claim, and return the exit status."""
    if options.lean:
        options.lean.mkdir(parents=True, exist_ok=True)
    output = FORMATS[options.format](is_quiet=options.quiet)
    library: dict[str, Record] = {}
    written = Counter[str]()
    texts = [_text(path, options) for path in options.files]
    records = [records_in(x.lines, library) if isinstance(x, Text) else [] for x in texts]
    tasks = (y for text, own in zip(texts, records) for y in _tasks(text, own, options))
    work, lost = partial(_report, options), partial(_lost, options)
    with closing(parallel_map(work, lost, tasks, options.jobs)) as reports:
        for count, report in enumerate(reports, 1):
            _show_progress("")
            output.add(_with_its_file(report, options, written) if report.lean else report)
            if not (options.format == "json" and sys.stdout.isatty()):
                _show_progress(f"{count:,} checked, up to line {report.record.get('line', 0):,}")
    _show_progress("")
    output.finish()
    if not any(output.tally[x] for x in STATUSES):
        print("faulhaber: warning: the input holds no claim", file=sys.stderr)
    return [0, *[code for status, code in _EXIT_STATUS.items() if output.tally[status]]][-1]


def _with_its_file(report: Report, options: Namespace, written: Counter[str]) -> Report:
    """It is named after the claim's file and line."""
    name = re.sub(r"\W", "_", Path(report.record["file"]).stem)[:100] + f"_{report.record['line']}"
    written[name.lower()] += 1
    path = options.lean / f"{name}-{written[name.lower()]}.lean".replace("-1.", ".")
    path.write_text(report.lean, encoding="utf-8")
    return report._replace(record=report.record | {"lean": str(path)})


def _show_progress(words: str) -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        print(f"\r{words:50}\r", end="", file=sys.stderr, flush=True)


class _Task(NamedTuple):
    """An entry, and where each of its lines stands."""

    entry: Entry
    origins: Sequence[Origin]

    def place(self, number: int) -> dict[str, Any]:
        index = min(number - self.entry.source.number, len(self.origins) - 1)
        return self.origins[index]._asdict()


def _text(path: str, options: Namespace) -> Text | Report:
    try:
        return read(path, options.encoding)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or cause_of(error)
        return _without_verdict(
            options, {"file": "<stdin>" if path == "-" else path}, "unreadable", cause
        )


def _tasks(
    text: Text | Report, records: list[Record], options: Namespace
) -> Iterator[_Task | Report]:
    if isinstance(text, Report):
        yield text
        return
    yield from (_without_verdict(options, x._asdict(), SKIPPED, cause) for x, cause in text.missing)
    for entry in entries(text.lines, text.kind, records):
        first = entry.source.number - 1
        yield _Task(entry, text.origins[first : first + len(entry.source.starts)])


def _without_verdict(options: Namespace, place: dict[str, Any], status: str, cause: str) -> Report:
    words = FORMATS[options.format].plain_words(f"{status}: {cause}")
    return Report({**place, "status": status, "reason": cause}, words)


def _lost(options: Namespace, task: _Task | Report) -> Report:
    if isinstance(task, Report) or not isinstance(task.entry.found, Link):
        return _report(options, task)
    return _with_verdict(options, task, _undecided("the process that was working on it ended"))


def _undecided(reason: str) -> Verdict:
    return Verdict("undecided", [], "as it stands", reason=reason)


def _report(options: Namespace, task: _Task | Report) -> Report:
    if isinstance(task, Report):
        return task
    entry, found = task.entry, task.entry.found
    if isinstance(found, Defining):
        return Report(
            {
                **task.place(entry.line),
                "status": DEFINITION,
                "name": found.name,
                "checked": found.checked,
            },
            "",
        )
    if isinstance(found, Skipped):
        return _without_verdict(options, task.place(entry.line), SKIPPED, found.cause)
    try:
        if isinstance(found, ClaimError):
            raise found
        with interrupted_after(options.timeout):
            verdict = verify(Claim(entry.read(found), entry.line), timeout=options.timeout)
    except ValueError as error:  # also that the equations for a sequence define none
        number, column = entry.source.place(getattr(error, "offset", entry.source.starts[0]))
        if not (entry.is_strict or "--encoding" in str(error)):
            return _without_verdict(options, task.place(entry.line), SKIPPED, str(error))
        return _without_verdict(
            options, {**task.place(number), "column": column}, "unreadable", str(error)
        )
    except Interrupted:
        verdict = _undecided("the work ran past its timeout")
    return _with_verdict(options, task, verdict)


def _with_verdict(options: Namespace, task: _Task, verdict: Verdict) -> Report:
    entry, record = task.entry, {**task.place(task.entry.line), **verdict.as_dict()}
    if options.proofs and verdict:
        record["proof"] = repr(verdict.proof)
    if verdict.status == "refuted" and not entry.is_strict:
        lines = entry.source.text.split("\n")
        record["source"] = lines[min(entry.line - entry.source.number, len(lines) - 1)].strip()[
            :400
        ]
    words = FORMATS[options.format].words_for(verdict, options.proofs)
    lean = ""
    try:
        lean = verdict.proof.to_lean() if options.lean and verdict.proof else ""
    except NotImplementedError as error:
        record["not_in_lean"] = str(error)
        words += "\n" + FORMATS[options.format].plain_words(f"    no file for Lean: {error}")
    return Report(record, words, record.get("source", ""), lean)

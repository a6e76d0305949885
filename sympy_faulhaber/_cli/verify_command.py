"""``faulhaber verify``: judge the claims of some files, and report each as it is reached."""

import json
import sys
from argparse import Namespace
from collections.abc import Generator
from contextlib import closing, nullcontext
from functools import partial

from .._display.verdict import Verdict
from .._reading.documents.entries import Entry
from .._reading.documents.texts import entries
from .._reading.grammar.claims import Link, readings
from .._reading.grammar.tokens import ClaimError
from .._size_limits import LimitError, cause_of, limit
from .._verification.claims import Claim
from .._verify import verify
from .reports import FORMATS, Report
from .workers import Interrupted, in_order, interrupted_after

# In the order of the tally. The exit status is that of the last one that occurs.
_EXIT_STATUS = {"proved": 0, "undecided": 3, "refuted": 1, "unreadable": 2}


def run(options: Namespace) -> int:
    """Check every claim, and return the exit status."""
    tally = dict.fromkeys(("proved", "refuted", "undecided", "unreadable"), 0)
    output, passed_over = FORMATS[options.format](), 0
    output.start()
    for path in options.files:
        with closing(_reports(path, options)) as reports:
            for report in reports:
                _show_progress("")
                if report is None:
                    passed_over += 1
                    continue
                tally[report.record["status"]] += 1
                output.add("<stdin>" if path == "-" else path, report)
                if not (options.format == "json" and sys.stdout.isatty()):
                    line = report.record.get("line", 0)
                    _show_progress(f"{sum(tally.values()):,} checked, up to line {line:,}")
    _show_progress("")
    output.finish(tally, passed_over)
    if not any(tally.values()):
        print("faulhaber: warning: the input holds no claim", file=sys.stderr)
    return [0, *[code for status, code in _EXIT_STATUS.items() if tally[status]]][-1]


def _show_progress(words: str) -> None:
    if sys.stderr is not None and sys.stderr.isatty():
        print(f"\r{words:50}\r", end="", file=sys.stderr, flush=True)


def _contents(path: str) -> bytes:
    if path == "-" and sys.stdin is None:
        raise OSError("standard input is closed")
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as source:
        data = source.read(limit("claim_bytes") + 1)
    if len(data) > limit("claim_bytes"):
        raise LimitError(f"the file is longer than the limit of {limit('claim_bytes'):,} bytes")
    return data


def _reports(path: str, options: Namespace) -> Generator[Report | None, None, None]:
    try:
        data = _contents(path)
        source = data.decode(options.encoding or json.detect_encoding(data), "replace")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or cause_of(error)
        yield FORMATS[options.format].of_failure({"status": "unreadable", "reason": cause})
        return
    found = entries(source, is_paper=path.lower().endswith((".tex", ".ltx")))
    yield from in_order(partial(_report, options), partial(_lost, options), found, options.jobs)


def _lost(options: Namespace, entry: Entry) -> Report | None:
    if not isinstance(entry.found, Link):
        return _report(options, entry)
    verdict = _undecided("the process that was working on it ended")
    return FORMATS[options.format].of_verdict(entry.line, verdict, False)


def _undecided(reason: str) -> Verdict:
    return Verdict("undecided", [], "as it stands", reason=reason)


def _report(options: Namespace, entry: Entry) -> Report | None:
    if entry.found is None:
        return None
    output = FORMATS[options.format]
    try:
        if isinstance(entry.found, ClaimError):
            raise entry.found
        with interrupted_after(options.timeout):
            verdict = verify(Claim(readings(entry.found), entry.line), timeout=options.timeout)
    except ValueError as error:  # also that the equations for a sequence define none
        number, column = entry.source.place(getattr(error, "offset", 0))
        failure = {"line": number, "column": column, "status": "unreadable", "reason": str(error)}
        return output.of_failure(failure)
    except Interrupted:
        verdict = _undecided("the work ran past its timeout")
    return output.of_verdict(entry.line, verdict, options.proofs)

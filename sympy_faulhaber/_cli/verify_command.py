"""``faulhaber verify``: judge the claims of some files, and report each as it is reached."""

import json
import sys
from argparse import Namespace
from collections.abc import Generator
from contextlib import closing, nullcontext
from functools import partial
from textwrap import indent
from typing import Any

from .._display.verdict import Verdict
from .._reading.claims import Link, readings
from .._reading.entries import Entry
from .._reading.texts import entries
from .._reading.tokens import ClaimError
from .._size_limits import LimitError, cause_of, limit
from .._text import brief, text
from .._verification.claims import Claim
from .._verify import verify
from .workers import Interrupted, in_order, interrupted_after

# In the order of the tally. The exit status is that of the last one that occurs.
_EXIT_STATUS = {"proved": 0, "undecided": 3, "refuted": 1, "unreadable": 2}

Report = tuple[dict[str, Any], str]
"""A result as JSON, and as the text that follows its file's name. Empty for no claim."""


def run(options: Namespace) -> int:
    """Check every claim, and return the exit status."""
    tally = dict.fromkeys(("proved", "refuted", "undecided", "unreadable"), 0)
    as_json, separator, passed_over = options.format == "json", "", 0
    if as_json:
        print('{"claims": [', end="")
    for path in options.files:
        name = "<stdin>" if path == "-" else path
        with closing(_reports(path, options)) as reports:
            for record, words in reports:
                _show_progress("")
                if not record:
                    passed_over += 1
                    continue
                tally[record["status"]] += 1
                if as_json:
                    print(
                        f"{separator}\n{json.dumps({'file': name, **record})}", end="", flush=True
                    )
                    separator = ","
                else:
                    print(f"{name}:{words}", flush=True)
                if not (as_json and sys.stdout.isatty()):
                    _show_progress(
                        f"{sum(tally.values()):,} checked, up to line {record.get('line', 0):,}"
                    )
    _show_progress("")
    if as_json:
        print(f'\n], "tally": {json.dumps(tally)}, "passed_over": {passed_over}}}')
    else:
        counts = [f"{count} {status}" for status, count in tally.items()]
        print(", ".join([*counts, f"{passed_over} passed over"] if passed_over else counts))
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


def _reports(path: str, options: Namespace) -> Generator[Report, None, None]:
    try:
        data = _contents(path)
        source = data.decode(options.encoding or json.detect_encoding(data), "replace")
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or cause_of(error)
        yield {"status": "unreadable", "reason": cause}, f" unreadable: {cause}"
        return
    found = entries(source, is_paper=path.lower().endswith((".tex", ".ltx")))
    work = partial(_report, options.proofs, options.timeout)
    yield from in_order(work, _lost, found, options.jobs)


def _lost(entry: Entry) -> Report:
    if not isinstance(entry.found, Link):
        return _report(False, None, entry)
    return _told(entry, _undecided("the process that was working on it ended"), False)


def _undecided(reason: str) -> Verdict:
    return Verdict("undecided", [], "as it stands", reason=reason)


def _report(proofs: bool, timeout: float | None, entry: Entry) -> Report:
    if entry.found is None:
        return {}, ""
    try:
        if isinstance(entry.found, ClaimError):
            raise entry.found
        with interrupted_after(timeout):
            verdict = verify(Claim(readings(entry.found), entry.line), timeout=timeout)
    except ValueError as error:  # also that the equations for a sequence define none
        number, column = entry.source.place(getattr(error, "offset", 0))
        failure = {"line": number, "column": column, "status": "unreadable", "reason": str(error)}
        return failure, f"{number}:{column}: unreadable: {error}"
    except Interrupted:
        verdict = _undecided("the work ran past its timeout")
    return _told(entry, verdict, proofs)


def _told(entry: Entry, verdict: Verdict, proofs: bool) -> Report:
    record: dict[str, Any] = {
        "line": entry.line,
        "status": verdict.status,
        "domain": verdict.domain,
    }
    words = f"{entry.line}: {verdict._summary()}"
    if verdict.counterexample is not None and verdict.values is not None:
        record["counterexample"] = {text(x): text(v) for x, v in verdict.counterexample.items()}
        record["lhs"], record["rhs"] = map(text, verdict.values)
    if verdict.reason:
        record["reason"] = verdict.reason
    if verdict.correction is not None:
        record["correction"] = text(verdict.correction)
        words += f"; in closed form, the side with the sum is {brief(verdict.correction, 200)}"
    if verdict.holds_from is not None:
        record["holds_from"] = verdict.holds_from
    if proofs and verdict.proof:
        record["proof"] = repr(verdict.proof)
        words += "\n" + indent(record["proof"], "    ")
    return record, words

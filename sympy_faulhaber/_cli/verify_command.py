"""``faulhaber verify``: judge the claims of some files, and report each as it is reached."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import nullcontext
from textwrap import indent
from typing import Any

from .._limits import LimitError, cause_of, limit
from .._reading.claims import read_claim
from .._reading.lines import Line, logical_lines
from .._reading.tokens import ClaimError
from .._text import text
from .._verification.verify import judge

# In the order of the tally. The exit status is that of the last one that occurs.
_EXIT_STATUS = {"proved": 0, "undecided": 3, "refuted": 1, "unreadable": 2}

Report = tuple[dict[str, Any], str]
"""A result as JSON, and as the text that follows its file's name."""


def run(options: Namespace) -> int:
    """Check every claim, and return the exit status."""
    tally = dict.fromkeys(("proved", "refuted", "undecided", "unreadable"), 0)
    as_json, separator = options.format == "json", ""
    if as_json:
        print('{"claims": [', end="")
    for path in options.files:
        name = "<stdin>" if path == "-" else path
        for record, words in _reports(path, options.proofs):
            tally[record["status"]] += 1
            if as_json:
                print(f"{separator}\n{json.dumps({'file': name, **record})}", end="", flush=True)
                separator = ","
            else:
                print(f"{name}:{words}", flush=True)
    if as_json:
        print(f'\n], "tally": {json.dumps(tally)}}}')
    else:
        print(", ".join(f"{count} {status}" for status, count in tally.items()))
    if not any(tally.values()):
        print("faulhaber: warning: the input holds no claim", file=sys.stderr)
    return [0, *[code for status, code in _EXIT_STATUS.items() if tally[status]]][-1]


def _contents(path: str) -> bytes:
    if path == "-" and sys.stdin is None:
        raise OSError("standard input is closed")
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as source:
        data = source.read(limit("claim_bytes") + 1)
    if len(data) > limit("claim_bytes"):
        raise LimitError(f"the file is longer than the limit of {limit('claim_bytes'):,} bytes")
    return data


def _reports(path: str, proofs: bool) -> Iterator[Report]:
    try:
        data = _contents(path)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or cause_of(error)
        yield {"status": "unreadable", "reason": cause}, f" unreadable: {cause}"
        return
    for line in logical_lines(data):
        yield _report(line, proofs)


def _report(line: Line, proofs: bool) -> Report:
    try:
        claim = read_claim(line.text)
    except ClaimError as error:
        number, column = line.place(error.offset)
        failure = {"line": number, "column": column, "status": "unreadable", "reason": str(error)}
        return failure, f"{number}:{column}: unreadable: {error}"
    verdict = judge(*claim)
    record: dict[str, Any] = {
        "line": line.number,
        "status": verdict.status,
        "domain": verdict.domain,
    }
    words = f"{line.number}: {verdict._summary()}"
    if verdict.counterexample is not None and verdict.values is not None:
        record["counterexample"] = {text(x): text(v) for x, v in verdict.counterexample.items()}
        record["lhs"], record["rhs"] = map(text, verdict.values)
    if verdict.reason:
        record["reason"] = verdict.reason
    if proofs and verdict.proof:
        record["proof"] = repr(verdict.proof)
        words += "\n" + indent(record["proof"], "    ")
    return record, words

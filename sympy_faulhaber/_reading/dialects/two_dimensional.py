"""Spot a formula that is drawn in two dimensions, as Maxima and Maple print by default.

Read line by line it would lose its exponents, and be another claim.
"""

import re
from collections.abc import Iterator

_LABEL = re.compile(r"\(%[iot]\d+\)")
_EQUALS = re.compile(r"(?<![=<>])=(?!=)")


def displays(lines: list[str]) -> Iterator[range]:
    """The rows of each."""
    done = 0
    for number, line in enumerate(lines):
        beside = lines[max(number - 1, done) : number] + lines[number + 1 : number + 2]
        if number < done or "=" not in line or not any(_is_script(x, line) for x in beside):
            continue
        first, last = number, number + 1
        while first > done and _is_drawing(lines[first - 1]):
            first -= 1
        while last < len(lines) and (_is_drawing(lines[last]) or "====" in lines[last - 1]):
            last += 1
        yield range(first, done := last)


def _blanked(line: str) -> str:
    return _LABEL.sub(lambda label: " " * len(label[0]), line.expandtabs())


def _is_drawing(line: str) -> bool:
    row = _blanked(line)
    return (
        bool(row.strip())
        and row[0] == " "
        and not re.search(r"[*^]", row)
        and not _EQUALS.search(row)
    )


def _is_script(line: str, main: str) -> bool:
    """Whether all that it holds stands over or under the gaps and the bars of the main line."""
    row, base = _blanked(line), _blanked(main)
    if (
        not _is_drawing(line)
        or re.search(r"[*^]", base)
        or base.lstrip()[0] == "="
        or base[-1] in "=+(,"
    ):
        return False
    return row.lstrip()[0] not in "+/)" and all(a == " " or b in " -" for a, b in zip(row, base))

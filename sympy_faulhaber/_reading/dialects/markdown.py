"""Markdown as LaTeX with the same lines, so that it can be read like a paper."""

import re
from collections.abc import Iterator, Sequence

_FENCE = re.compile(r"[\s>]*(```+|~~~+)(\w*)")
_CODE = re.compile(r"(?<!\$)(`+)[^`]+\1|<!--.*?-->|~~[^~]+~~|(?<=\])\([^()\s]*\)")


def as_latex(lines: Sequence[str]) -> Iterator[str]:
    """Code is left out, in a fence or between backticks."""
    fence, is_math, is_open = "", False, False
    for line in lines:
        found = _FENCE.match(line)
        if found and (not fence or found[1].startswith(fence)):
            is_math = is_math if fence else found[2] == "math"
            fence = "" if fence else found[1]
            yield "$$" if is_math else ""
        elif fence:
            yield line if is_math else ""
        elif re.match(r"\s*#+\s", line) and not is_open:
            yield r"\section " + line.replace("#", "").replace("%", " ")
        else:
            line = re.sub(
                r"^[\s>]*>", "", _CODE.sub(" ", line).replace("$`", "$").replace("`$", "$")
            )
            line = line if is_open else re.sub(r"^\s*\d+[.)]\s", r"\\item ", line)
            is_open ^= bool((line.count("$$") + line.count(r"\[") + line.count(r"\]")) % 2)
            yield re.sub(r"(?<!\\)%", " ", line).replace("\\" * 4, "\\" * 2)

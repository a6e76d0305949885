"""Let Ctrl-C end the command quietly while SymPy loads, which is before its `main` can run."""

import sys
from os.path import basename

try:
    import sympy  # noqa: F401
except KeyboardInterrupt:
    if basename(sys.argv[0]) == "faulhaber" or sys.orig_argv[1:3] == ["-m", __package__]:
        raise SystemExit(130) from None
    raise

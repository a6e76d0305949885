"""The last resort that makes `verify` return, when one call into SymPy or mpmath does not."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from .._limits import OutOfTime, deadline


@contextmanager
def for_at_most(seconds: float) -> Iterator[None]:
    """Leave the block quietly once it has used that much CPU time.

    Our own code notices the deadline by itself. Code that has not, after twice as long on the wall
    clock, is interrupted as by Ctrl-C. Unlike a signal, this works in any thread, and takes no
    handler from the user.
    """
    worker, lock, running = threading.get_ident(), threading.Lock(), True

    def interrupt() -> None:
        from ctypes import c_ulong, py_object, pythonapi

        with lock:
            if running:
                pythonapi.PyThreadState_SetAsyncExc(c_ulong(worker), py_object(OutOfTime))

    timer = threading.Timer(2 * seconds, interrupt)
    timer.daemon = True
    with suppress(OutOfTime), deadline(seconds):
        try:
            with suppress(RuntimeError):  # there are no threads in a browser
                timer.start()
            yield
        finally:
            with lock:
                running = False
            timer.cancel()

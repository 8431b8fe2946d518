"""The `closedglobal` command. Only results go to standard output; an error is one line on standard error."""

import contextlib
import gc
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import NoReturn

from closedglobal.errors import ClosedGlobalError

from .grammar import parse

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Run the `closedglobal` command in this process.

    Parameters
    ----------
    argv : list of str, optional
        The words after `closedglobal`. By default they are those of `sys.argv`.

    Returns
    -------
    int
        The exit status: 0 for success, 1 after an error, and 130 after Ctrl-C. Wrong flags raise SystemExit.
    """
    from closedglobal.outputs.atomic import is_closed_pipe

    from .writing import tell

    # Without this, print() would send messages to standard output.
    sys.stderr = sys.stderr or open(os.devnull, "w")  # noqa: SIM115
    arguments = parse(sys.argv[1:] if argv is None else list(argv))
    previous = None
    with contextlib.suppress(ValueError):  # only the main thread may handle signals
        previous = signal.signal(signal.SIGTERM, _unwind)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            arguments.run(arguments)
        if sys.stdout is not None:
            sys.stdout.flush()
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except (ClosedGlobalError, OSError, MemoryError) as error:
        if isinstance(error, OSError) and is_closed_pipe(error):
            return 0
        tell(f"error: {getattr(error, 'strerror', None) or str(error) or 'out of memory'}")
        return 1
    finally:
        _drop_unwritable_output()
        if previous is not None:
            signal.signal(signal.SIGTERM, previous)
    return 0


def console() -> int:
    """`main` as a process of its own, which can be spared work that only a long-lived one needs."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy's idle threads would spin beside the search
    gc.set_threshold(200_000)  # the imports leave no garbage
    try:
        return main()
    finally:
        gc.freeze()  # nor is any worth collecting at exit


def _unwind(number: int, _frame: object) -> NoReturn:
    """Exit by an exception, so that an unfinished output file is removed."""
    raise SystemExit(128 + number)


def _drop_unwritable_output() -> None:
    """Python flushes both streams at exit, and would report the same failure with a traceback."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())

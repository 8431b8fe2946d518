"""Starts and ends the Java process, talks to it over its pipes, and explains its failures."""

import contextlib
import os
import re
import select
import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import IO, Self, cast

from closedglobal.errors import ClosedGlobalError, MissingDependencyError

from . import installation, protocol

_JAVA_OPTIONS = (
    "-XX:+IgnoreUnrecognizedVMOptions",
    "-XX:+DisplayVMOutputToStderr",
    "-XX:-UsePerfData",  # a file that a killed Java would leave
    "-Xrs",  # a signal ends Java at once: while ACE's shutdown hook runs, its search goes on and drops solutions
    "-Xss256m",  # ACE recurses once for each level of a diagram
)
_CAUSE = re.compile(r"(?<=! ERROR: )\S.*|(?:Fatal Error|Missing Implementation|\b(?:\w+\.)+\w*(?:Exception|Error)\b).*")
_SAYS_NOTHING = re.compile(
    r"at utility\.Kit\.|Could not create the Java Virtual Machine|A fatal exception has occurred"
)
_LINES_KEPT = 200
# Waking a sleeping process can take longer than a node does, so each process polls for this long before it sleeps.
_EAGER_SECONDS = 200e-6


class SolverError(ClosedGlobalError):
    """The solver refused the model or its options, or ended without a verdict."""


class Java:
    """A Java process, which can run one search after another. Leaving the `with` block ends it.

    `log` is called, from another thread, with each line that ACE prints.
    """

    def __init__(self, log: Callable[[str], object] | None = None) -> None:
        java = installation.program("java")
        command = [java, *_JAVA_OPTIONS, "-cp", installation.class_path(), "closedglobal.Main"]
        self._printed: deque[str] = deque(maxlen=_LINES_KEPT)
        self._has_greeted = self._has_just_sent = False
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe)
        self._to_java, self._from_java = cast(IO[bytes], self._process.stdin), cast(IO[bytes], self._process.stdout)
        self._listener = threading.Thread(target=self._listen, args=[log], daemon=True)
        self._listener.start()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def kill(self) -> None:
        """Ends it, from any thread. The next `send` or `receive` raises."""
        self._process.kill()

    def close(self) -> None:
        self.kill()
        for pipe in (self._to_java, self._from_java):
            with contextlib.suppress(OSError):
                pipe.close()
        self._process.wait()
        self._listener.join(1)

    def send(self, content: bytes) -> None:
        try:
            self._to_java.write(protocol.framed(content))
            self._to_java.flush()
        except OSError:
            raise self._ended() from None
        self._has_just_sent = True

    def receive(self) -> tuple[int, bytes]:
        while not self._has_greeted and (line := self._from_java.readline()):
            self._has_greeted = line == protocol.GREETING
        if self._has_just_sent and hasattr(select, "poll"):
            self._poll_briefly()
        self._has_just_sent = False
        header = self._from_java.read(protocol.HEADER.size)
        if len(header) == protocol.HEADER.size:
            kind, length = protocol.HEADER.unpack(header)
            if not 0 <= kind <= protocol.Kind.ERROR or length < 0:
                raise SolverError("Java printed into the pipe that ACE reports by: take logging out of its options")
            content = self._from_java.read(length)
            if len(content) == length:
                if kind == protocol.Kind.ERROR:
                    raise failure(content.decode(errors="replace"))
                return kind, content
        raise self._ended()

    def _poll_briefly(self) -> None:
        pipe, until = select.poll(), time.perf_counter() + _EAGER_SECONDS
        pipe.register(self._from_java, select.POLLIN)
        while not pipe.poll(0) and time.perf_counter() < until:
            os.sched_yield()

    def _listen(self, log: Callable[[str], object] | None) -> None:
        with cast(IO[bytes], self._process.stderr) as printed:
            for line in printed:
                text = line.decode(errors="replace").rstrip("\r\n")
                self._printed.append(text[:1000])
                if log is not None:
                    # Java would block on a full pipe if this thread ended.
                    with contextlib.suppress(OSError, ValueError):
                        log(text)

    def _ended(self) -> ClosedGlobalError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        self.close()
        status = self._process.returncode
        if status < 0:
            return SolverError(f"ACE was ended by signal {-status} before it had finished")
        return failure(cause_in(self._printed) or f"it exited with status {status}")


def cause_in(printed: Iterable[str]) -> str | None:
    """The line in which a Java solver says what went wrong."""
    lines = [line for line in printed if line.strip() and not _SAYS_NOTHING.search(line)]
    for line, following in pairwise([*lines, ""]):
        if match := _CAUSE.search(line):
            # Where ACE gives no message, the place is all that there is to go by.
            return f"{match[0]} {following.strip() if match[0].endswith('Exception') else ''}".strip()
    return lines[-1] if lines else None


def failure(cause: str) -> ClosedGlobalError:
    cause = " ".join(cause.split())[:300]
    if "UnsupportedClassVersionError" in cause:
        return MissingDependencyError(f"this Java is too old for ACE: {installation.INSTALL_JDK}")
    if re.search("NoSuchMethodError|NoSuchFieldError|NoClassDefFoundError|AbstractMethodError", cause):
        return MissingDependencyError(f"closedglobal does not fit this ACE ({cause}): {installation.INSTALL_ACE}")
    cause = cause.removeprefix("java.lang.UnsupportedOperationException: ")
    advice = ": give Java more, as with JAVA_TOOL_OPTIONS=-Xmx8g" if "OutOfMemoryError" in cause else ""
    return SolverError(f"ACE failed: {cause}{advice}")

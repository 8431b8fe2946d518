"""How a caller keeps a deadline while compiled code is in the midst of one long step."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

current_check: ContextVar[Callable[[], None] | None] = ContextVar("current_check", default=None)


@contextmanager
def watching(check: Callable[[], None]) -> Iterator[None]:
    """Within the block and on this thread, long steps call `check` several times a second.

    What it raises ends the step. A search that was cut off so cannot go on, but what it has recorded is valid.
    """
    token = current_check.set(check)
    try:
        yield
    finally:
        current_check.reset(token)


def heed() -> None:
    """For long steps that are written in Python."""
    if (check := current_check.get()) is not None:
        check()

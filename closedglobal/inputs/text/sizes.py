"""Reading within the limits on size. They are checked on the way, so that endless input is refused early."""

import io
from collections.abc import Callable

from closedglobal.base import limits
from closedglobal.errors import LimitError

Read = Callable[[int], bytes]
Look = Callable[[bytes], None] | None  # is shown the start of long data, and may refuse it

CHUNK = 1 << 20
_LOOKED_AT = 8 << 20
# JSON, Parquet, Arrow and packed files have no lines to count.
_WITHOUT_LINES = (b"[", b"{", b"PAR1", b"ARROW1", b"\xff\xff\xff\xff", b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_stream(read: Read, look: Look = None) -> bytes:
    whole, lines = io.BytesIO(), _LineCounter()
    has_lines = True
    while chunk := read(CHUNK):
        if not whole.tell():
            has_lines = not chunk.startswith(_WITHOUT_LINES)
        n_bytes = whole.tell() + len(chunk)
        limits.check_bytes(n_bytes)
        if has_lines:
            lines.add(chunk)
        if look and whole.tell() <= _LOOKED_AT < n_bytes:
            look(whole.getvalue())
        try:
            whole.write(chunk)
        except MemoryError:
            # More memory would not help if the data is over the limit, so find that out first.
            whole.close()
            measure(read, n_bytes)
            raise
    return whole.getvalue()


def measure(read: Read, n_bytes: int = 0) -> int:
    """n_bytes plus the size of what is left to read, none of which is kept."""
    while chunk := read(CHUNK):
        n_bytes += len(chunk)
        limits.check_bytes(n_bytes)
    return n_bytes


class _LineCounter:
    n_lines = line_length = 0

    def add(self, chunk: bytes) -> None:
        breaks = [at for at in (chunk.find(b"\n"), chunk.find(b"\r")) if at >= 0]
        self.line_length += min(breaks, default=len(chunk))
        if self.line_length > limits.MAX_LINE_LENGTH:
            raise LimitError(f"line {self.n_lines + 1} is over {limits.MAX_LINE_LENGTH:,} bytes, which is the limit")
        if breaks:
            self.line_length = len(chunk) - 1 - max(chunk.rfind(b"\n"), chunk.rfind(b"\r"))
            self.n_lines += chunk.count(b"\n") or chunk.count(b"\r")
        if self.n_lines > limits.MAX_TRANSACTIONS:
            raise LimitError(f"there are over {limits.MAX_TRANSACTIONS:,} lines, which is the limit: take a sample")

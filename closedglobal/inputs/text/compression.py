"""gzip, bzip2, xz and zip, known by their first bytes. Each library is imported only when its format is met."""

import contextlib
import importlib
import io
from collections.abc import Callable, Iterator
from typing import IO, Any

from closedglobal.base import limits
from closedglobal.errors import FormatError, InputError, LimitError
from closedglobal.inputs.text.sizes import CHUNK, Look, measure, read_stream

ZIP = b"PK\x03\x04"

_STREAMS = (  # name, first bytes, module
    ("gzip", (b"\x1f\x8b",), "gzip"),
    ("bzip2", tuple(b"BZh%d%b" % (n, block) for n in range(1, 10) for block in (b"1AY&SY", b"\x17rE8P")), "bz2"),
    ("xz", (b"\xfd7zXZ\x00",), "lzma"),
    ("lzma", (b"]\x00\x00",), "lzma"),
)
_MOST_LAYERS = 3
# Data that grows past both of these is measured before any more of it is kept.
_TRUSTED_BYTES = 32 << 20
_TRUSTED_RATIO = 20


class _SwellingError(Exception):
    pass


def unpack(data: Any, name: str, look: Look) -> tuple[Any, str, list[str]]:
    """The plain data, its name, and the compressions that were undone. A workbook stays the zip that it is."""
    undone = []
    for _ in range(_MOST_LAYERS):
        if stream := next((each for each in _STREAMS if data[:16].startswith(each[1])), None):
            compression, _, module = stream
            with _reporting_damage():
                if compression == "gzip":
                    _check_stated_size(data)
                data = _unpacked(data[:], importlib.import_module(module).open, look)
        elif data[:4] == ZIP:
            with _reporting_damage():
                if (member := _only_member(data[:], look)) is None:
                    break
                compression, (data, name) = "zip", member
        else:
            break
        undone.append(compression)
    return data, name, undone


@contextlib.contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, LimitError, MemoryError):
        raise
    except Exception as cause:  # each library has errors of its own, and they let others through
        raise FormatError(f"the compressed data is damaged or unsupported: {cause}") from cause


def _unpacked(packed: bytes, opener: Callable[[IO[bytes]], Any], look: Look) -> bytes:
    trusted = max(_TRUSTED_BYTES, _TRUSTED_RATIO * len(packed))
    with opener(io.BytesIO(packed)) as file:

        def read_while_trusted(size: int) -> bytes:
            if file.tell() > trusted:
                raise _SwellingError
            return file.read(size)

        with contextlib.suppress(_SwellingError):
            return read_stream(read_while_trusted, look)
        measure(file.read, file.tell())
    with opener(io.BytesIO(packed)) as file:
        return read_stream(file.read)


def _check_stated_size(packed: bytes) -> None:
    """Check the size that a gzip file ends with. A cut file ends in other bytes, so its start must bear that out."""
    stated = int.from_bytes(packed[-4:], "little")
    if stated > limits.MAX_FILE_BYTES:
        import zlib

        start = packed[: 1 << 16]
        inflater = zlib.decompressobj(zlib.MAX_WBITS | 16)
        n_unpacked = len(inflater.decompress(start, CHUNK))
        projected = n_unpacked * len(packed) // (len(start) - len(inflater.unconsumed_tail))
        limits.check_bytes(min(stated, projected + projected // 10))


def _only_member(packed: bytes, look: Look) -> tuple[bytes, str] | None:
    """The content and the name of an archive's one file; None for a workbook."""
    import zipfile

    archive = zipfile.ZipFile(io.BytesIO(packed))
    members = [each for each in archive.infolist() if not each.is_dir() and not each.filename.startswith("__MACOSX/")]
    limits.check_bytes(sum(member.file_size for member in members))
    if {"[Content_Types].xml", "mimetype"} & {member.filename for member in members}:
        return None
    if len(members) != 1:
        raise FormatError(f"the archive holds {len(members)} files: extract the one to read")
    with archive.open(members[0]) as file:
        return read_stream(file.read, look), members[0].filename

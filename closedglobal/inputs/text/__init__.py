"""From a path or a stream to clean text: decompression, size limits, decoding and line ends, for all formats."""

from collections.abc import Callable
from typing import TypeVar

from closedglobal.inputs.read_options import Source
from closedglobal.inputs.text.decoding import Text, decode
from closedglobal.inputs.text.sources import Content, CutShortError, naming, read_content

__all__ = ["Content", "CutShortError", "Source", "Text", "decode", "naming", "read_content", "read_named"]

Parsed = TypeVar("Parsed")


def read_named(source: Source, encoding: str | None, parse: Callable[[Text], Parsed]) -> Parsed:
    """Read and parse a source, and put its name in front of any error about its content."""
    with naming(source):
        return parse(decode(read_content(source), encoding))

"""Which variable is which item: JSON in the `note` attribute of the first variable. docs/xcsp3.md has the format."""

import json
import math
from collections.abc import Hashable, Sequence
from typing import Any

from closedglobal.errors import FormatError

FORMAT = "closedglobal-item-map"
VERSION = 1

# As JSON escapes these need no XML entity, of which Java's parser allows only so many.
_MARKUP = {ord(character): f"\\u{ord(character):04x}" for character in "<>&'"}


def dumps(items: Sequence[Hashable]) -> str:
    return as_markup({"format": FORMAT, "version": VERSION, "items": [to_json(item) for item in items]})


def as_markup(content: Any) -> str:
    """JSON in printable ASCII, which can stand in XML as it is, even between single quotes."""
    return json.dumps(content, separators=(",", ":")).translate(_MARKUP)


def loads(note: str) -> tuple[Hashable, ...]:
    try:
        content = json.loads(note)
    except (ValueError, RecursionError):
        content = None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise FormatError("the item map is missing or damaged: only an instance exported by closedglobal has one")
    if content.get("version") != VERSION:
        raise FormatError(f"the item map has version {content.get('version')!r}: upgrade closedglobal to read it")
    if not isinstance(content.get("items"), list):
        raise FormatError("the item map has no list of items")
    return labels_of(content["items"])


def labels_of(stored: list[Any]) -> tuple[Hashable, ...]:
    try:
        return tuple(map(_from_json, stored))
    except RecursionError:
        raise FormatError("a label is nested too deeply") from None


def as_stored(items: Sequence[Hashable]) -> tuple[Hashable, ...]:
    """The labels as they come back from a map."""
    return tuple(_from_json(to_json(item)) for item in items)


def to_json(label: Hashable) -> Any:
    if isinstance(label, tuple):
        return [to_json(part) for part in label]
    if isinstance(label, frozenset):
        return {"set": sorted(map(to_json, label), key=json.dumps)}
    if label is None or isinstance(label, str | int) or (isinstance(label, float) and math.isfinite(label)):
        return label
    return {"text": str(label)}


def _from_json(value: Any) -> Hashable:
    if isinstance(value, list):
        return tuple(map(_from_json, value))
    if not isinstance(value, dict):
        return value
    if isinstance(value.get("set"), list):
        return frozenset(map(_from_json, value["set"]))
    if isinstance(value.get("text"), str):
        return value["text"]
    raise FormatError(f"the item map has the unknown label {json.dumps(value)[:60]}")

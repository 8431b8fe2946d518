"""A propagator's constraints and data, as JSON inside its <adhoc>. docs/xcsp3.md has the format."""

import base64
import inspect
import json
import zlib
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from closedglobal.base.limits import check_size
from closedglobal.base.ratios import rounded_down
from closedglobal.base.thresholds import one_of, whole_number
from closedglobal.constraints.catalogue import CONSTRAINTS
from closedglobal.constraints.overlap import Overlap
from closedglobal.database import Database
from closedglobal.errors import FormatError
from closedglobal.filtering.description import Description, PatternOfKind, SetOfPatterns

from . import item_map
from .reduction import live_items, merged

FORM = "closedglobal"
# ACE passes over an <adhoc> of a form that it does not know, but stops at such a child, and prints its name.
TAG = "needs_closedglobal_solve"
FORMAT = "closedglobal-propagator"
# Version 2 adds "is_reified" and the sets of patterns. Version 1 is written where it will do, for older releases.
VERSIONS = (1, 2)

_NUMBER = np.dtype("<i4")


@dataclass(frozen=True)
class Embedded:
    """A propagator as read from an instance. In its database an item is its position, and `items` has the labels."""

    items: tuple[Hashable, ...]
    descriptions: list[Description]
    is_reified: bool  # whether a last variable says if the constraints hold

    @property
    def db(self) -> Database:
        return self.descriptions[0].db


def dumps(descriptions: Sequence[Description]) -> str:
    """The JSON text for some constraints on one database."""
    numbers = _reduced(descriptions)
    content = {
        "format": FORMAT,
        "version": 2 if isinstance(descriptions[0], SetOfPatterns) else 1,
        "constraints": [{"name": type(each).__name__, "arguments": _arguments(each)} for each in descriptions],
        "items": [item_map.to_json(item) for item in descriptions[0].db.items],
        "n_numbers": len(numbers) // _NUMBER.itemsize,
        "rows": base64.b64encode(zlib.compress(numbers)).decode(),
    }
    return _signed(content)


def reified(text: str) -> str:
    """The same propagator with one more variable, which is 1 iff its constraints hold."""
    return _signed(_checked(text) | {"version": 2, "is_reified": True})


def loads(texts: Sequence[str]) -> list[Embedded]:
    """Reads all the propagators of one model.

    The data of each was reduced on its own. Where one's data is what another's reduces to, both get the fuller
    database. That leaves their solutions as they are, and lets them share an engine.
    """
    contents = [_checked(text) for text in texts]
    try:
        keys = [(len(each["items"]), _numbers(each)) for each in contents]
        databases = {key: _database(*key) for key in set(keys)}
        fullest_first = sorted(databases, key=lambda key: (-len(databases[key].transactions.cells), key))
        found = []
        for content, key in zip(contents, keys, strict=True):
            alike = (databases[each] for each in fullest_first if _shape(databases[each]) == _shape(databases[key]))
            db = next(db for db in alike if db is databases[key] or _reduced(_described(content, db)) == key[1])
            labels, is_reified = item_map.labels_of(content["items"]), content.get("is_reified") is True
            found.append(Embedded(labels, _described(content, db), is_reified))
    except (LookupError, TypeError, ValueError, ArithmeticError, zlib.error) as cause:
        raise FormatError(f"a propagator is damaged: {cause}") from None
    return found


def _arguments(description: Description) -> dict[str, Any]:
    """The constraint's arguments after `db`, as JSON values."""
    if isinstance(description, Overlap):
        ratio = rounded_down(description.max_jaccard, len(description.db))
        return {"patterns": description.itemsets, "max_jaccard": {"ratio": ratio.as_integer_ratio()}}
    return {name: getattr(description, name) for name in list(inspect.signature(type(description)).parameters)[1:]}


def _described(content: dict[str, Any], db: Database) -> list[Description]:
    found = []
    for each in content["constraints"]:
        stored = dict(each["arguments"]).items()
        arguments = {name: Fraction(*value["ratio"]) if isinstance(value, dict) else value for name, value in stored}
        found.append(CONSTRAINTS[one_of(each["name"], "a constraint", tuple(CONSTRAINTS))](db, **arguments))
    if not found:
        raise FormatError("it has no constraint")
    if len({(isinstance(each, SetOfPatterns), each.k) for each in found}) > 1:
        raise FormatError("its constraints are not all on the same blocks of items")
    return found


def _reduced(descriptions: Sequence[Description]) -> bytes:
    """The rows, less the infrequent items that the filter fixes to 0 and that no argument names."""
    transactions = descriptions[0].db.transactions
    is_kept = np.ones(transactions.n_items, np.bool_)
    if kind := next((each for each in descriptions if isinstance(each, PatternOfKind)), None):
        live = live_items(kind.kind, transactions, kind.min_support)
        is_kept = transactions.supports >= min(kind.min_support, len(transactions) + 1)
        is_kept[[] if live is None else live] = True
        is_kept[[item for each in descriptions for named in _arguments(each).get("patterns", ()) for item in named]] = (
            True
        )
    kept = np.where(is_kept, np.arange(len(is_kept)), -1).astype(np.int32)
    rows, row_of = merged(transactions.renumber(kept, len(kept)))
    return np.concatenate([[len(rows)], np.diff(rows.offsets), rows.cells, row_of]).astype(_NUMBER).tobytes()


def _database(n_items: int, packed: bytes) -> Database:
    n_rows, numbers = np.split(np.frombuffer(packed, _NUMBER).astype(np.int64), [1])
    lengths = numbers[: n_rows[0]]
    cells, row_of = np.split(numbers[n_rows[0] :], [lengths.sum()])
    is_whole = len(lengths) == n_rows[0] and len(cells) == lengths.sum() and numbers.min(initial=0) >= 0
    if not is_whole or cells.max(initial=-1) >= n_items or row_of.max(initial=-1) >= len(lengths):
        raise FormatError("its rows do not fit its items")
    check_size(transactions=len(row_of), occurrences=int(lengths[row_of].sum()))
    items, ends = cells.tolist(), np.cumsum(lengths).tolist()
    rows = [items[end - length : end] for end, length in zip(ends, lengths.tolist(), strict=True)]
    return Database([rows[row] for row in row_of.tolist()], items=range(n_items))


def _shape(db: Database) -> tuple[int, int]:
    return len(db), len(db.items)


def _numbers(content: dict[str, Any]) -> bytes:
    """The bytes of the rows. It never unpacks more than "n_numbers" announces."""
    n_numbers = whole_number(content["n_numbers"], "n_numbers", 1)
    check_size(occurrences=n_numbers)
    n_bytes = n_numbers * _NUMBER.itemsize
    numbers = zlib.decompressobj().decompress(base64.b64decode(content["rows"], validate=True), n_bytes + 1)
    if len(numbers) != n_bytes:
        raise FormatError("its rows are not as long as it says")
    return numbers


def _checked(text: str) -> dict[str, Any]:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as cause:
        raise FormatError(f"a propagator is damaged: it is not JSON ({cause})") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise FormatError(f"a propagator is damaged: its format is not {FORMAT}")
    if content.get("version") not in VERSIONS:
        raise FormatError(f"a propagator has version {content.get('version')!r:.40}: upgrade closedglobal to run it")
    if content.pop("checksum", None) != _checksum(content):
        raise FormatError(
            "a propagator is damaged or was edited, since its checksum differs. Its data fits only its own "
            "arguments, so export it again"
        )
    return content


def _signed(content: dict[str, Any]) -> str:
    return item_map.as_markup(content | {"checksum": _checksum(content)})


def _checksum(content: dict[str, Any]) -> int:
    return zlib.crc32(json.dumps(content, separators=(",", ":"), sort_keys=True).encode())

"""Arrow arrays as coded columns. Text and numbers are read straight from Arrow's buffers."""

import dataclasses
import sys
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.inputs.tables.coded import BATCH, Coded, keys_of
from closedglobal.inputs.tables.numbering import Numbering


class Encoder:
    """Builds one coded column from its batches, which are Arrow arrays of one type or lists of text."""

    def __init__(self, batches: Iterable[Any] = ()) -> None:
        self._numbering = Numbering()
        self._others: dict[Hashable, int] = {}  # the numbers of values that are neither text nor numbers
        self._dtype: np.dtype[Any] | None = None
        self._is_in_order = True
        self._parts = [np.zeros(0, np.int32)]
        for batch in batches:
            self.add(batch)

    def add(self, batch: Any) -> None:
        if isinstance(batch, list):
            encoded = list(map(str.encode, batch))
            offsets = np.cumsum([0, *map(len, encoded)], dtype=np.int64)
            self._parts.append(self._numbering.of_texts(offsets, b"".join(encoded)))
            return
        step = len(batch) + 1 if hasattr(batch, "dictionary") else BATCH
        self._parts += [self._codes(batch.slice(at, step)) for at in range(0, len(batch), step)]

    def finish(self) -> Coded:
        """The column, with null and NaN as missing values. "" stays a value, so that callers can tell them apart."""
        codes, self._parts = np.concatenate(self._parts), []
        if self._dtype is not None:
            column = Coded.of_keys(codes, self._numbering.keys(), self._dtype)
        else:
            column = Coded(codes, list(self._others) or self._numbering.texts)
        return column if self._is_in_order else dataclasses.replace(column.take(slice(None)), is_category=True)

    def _codes(self, array: Any) -> NDArray[np.int32]:
        types, kind = sys.modules["pyarrow"].types, array.type
        if array.null_count or not len(array):
            codes = np.full(len(array), -1, np.int32)
            if array.null_count < len(array):
                array = array.cast("large_string") if str(kind) == "string_view" else array
                codes[_view(array.is_valid().cast("uint8"), "?")] = self._codes(array.drop_null())
            return codes
        if types.is_dictionary(kind):
            self._is_in_order, values, indices = False, array.dictionary, array.indices
            if len(values) > len(array) and str(values.type) != "string_view":  # as in the first rows of a file
                used = indices.dictionary_encode()
                values, indices = values.take(used.dictionary), used.indices
            return self._codes(values)[_view(indices, _dtype_of(indices.type))]
        if str(kind) == "string_view":
            return self._codes(array.cast("large_string"))
        if str(kind) in ("string", "large_string"):
            offsets = _view(array, "i4" if types.is_string(kind) else "i8", n_more=1).astype(np.int64, copy=False)
            return self._numbering.of_texts(offsets, np.frombuffer(array.buffers()[2] or b"", np.uint8))
        if types.is_integer(kind) or types.is_floating(kind):
            self._dtype = _dtype_of(kind)
            return self._numbering.of_keys(keys_of(_view(array, self._dtype)))
        indices = slice(None)
        if types.is_primitive(kind) or str(kind).startswith(("binary", "large_binary", "fixed_size_b", "decimal128")):
            encoded = array.dictionary_encode()
            array, indices = encoded.dictionary, _view(encoded.indices, "i4")
        known = self._others
        return np.array([known.setdefault(value, len(known)) for value in array.to_pylist()], np.int32)[indices]


def _dtype_of(kind: Any) -> np.dtype[Any]:
    return np.dtype(f"{str(kind)[0] if 'int' in str(kind) else 'f'}{kind.bit_width // 8}")


def _view(array: Any, dtype: Any, n_more: int = 0) -> NDArray[Any]:
    """The array's own memory. `to_numpy` would import pandas, which takes longer than most files do."""
    return np.frombuffer(array.buffers()[1], dtype, len(array) + n_more, array.offset * np.dtype(dtype).itemsize)

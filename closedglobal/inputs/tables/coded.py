"""A typed, dictionary-encoded column. Every table is read as such columns, so Python sees each distinct value once."""

import contextlib
import dataclasses
import numbers
import re
from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from closedglobal.errors import FormatError
from closedglobal.inputs.detection.vocabulary import MISSING_WORDS, NUMBER
from closedglobal.inputs.item_labels import integers_if_all, is_missing, plain, text_of
from closedglobal.inputs.tables.numbering import Numbering, renumbered

BATCH = 1 << 18  # rows that are numbered at a time


@dataclasses.dataclass(eq=False, repr=False)
class Coded:
    """Row r holds values[codes[r]], or nothing if that code is -1. The values are in order of first appearance."""

    codes: NDArray[np.int32]
    values: Any  # a list, or an array of numbers
    is_text: bool = False  # it comes from a file, whose cells are labelled by their text
    is_category: bool = False  # its type says that it holds categories, even if they are numbers

    @classmethod
    def of(cls, cells: Sequence[Any], *, is_text: bool = False) -> "Coded":
        """From Python values."""
        number_of = {cell: number for number, cell in enumerate(dict.fromkeys(cells))}
        codes = np.fromiter(map(number_of.__getitem__, cells), np.int32, len(cells))
        return cls(codes, list(number_of), is_text).tidied()

    @classmethod
    def of_numbers(cls, array: NDArray[Any]) -> "Coded":
        """From an array of integers or floats."""
        numbering, codes = Numbering(), np.empty(len(array), np.int32)
        least, most = (int(array.min()), int(array.max())) if array.dtype.kind == "i" and len(array) else (0, 2**63)
        if most - least < min(4 * len(array), 2**30):  # integers that lie so close need no hashing
            np.subtract(array, least, out=codes, dtype=np.int64, casting="unsafe")
            return cls(codes, renumbered(codes, most - least + 1) + np.int64(least))
        for at in range(0, len(array), BATCH):
            codes[at : at + BATCH] = numbering.of_keys(keys_of(array[at : at + BATCH]))
        return cls.of_keys(codes, numbering.keys(), array.dtype)

    @classmethod
    def of_keys(cls, codes: NDArray[np.int32], keys: NDArray[np.int64], dtype: np.dtype[Any]) -> "Coded":
        """From the numbered results of `keys_of`. A float32 becomes the number that it prints as, such as 0.1."""
        if dtype.kind != "f":
            return cls(codes, keys.view(np.uint64) if dtype == np.uint64 else keys)
        values = keys.view(np.float64)
        values = values.astype(dtype).astype(bytes).astype(np.float64) if dtype.itemsize < 8 else values
        return cls(codes, values).without(np.isnan(values))

    def per_row(self, per_value: Any, missing: Any) -> NDArray[Any]:
        """Spread an array with an entry for each value over the rows."""
        return np.append(per_value, np.array(missing, per_value.dtype))[self.codes]

    def mapped(self, values: Sequence[Any]) -> "Coded":
        """Replace each value. Equal replacements are merged, and None or "" makes its rows missing."""
        number_of: dict[Hashable, int] = {}
        new = [-1 if is_missing(value) else number_of.setdefault(value, len(number_of)) for value in values]
        codes = self.codes if len(number_of) == len(new) else self.per_row(np.array(new, np.int32), -1)
        return dataclasses.replace(self, codes=codes, values=list(number_of))

    def tidied(self) -> "Coded":
        """With plain Python values, and none that only pads."""
        values = self.values if isinstance(self.values, list) else ()
        is_tidy = set(map(type, values)) <= {str, int, bool} and "" not in values
        return self if is_tidy else self.mapped(list(map(plain, self.values)))

    def without(self, is_dropped: NDArray[np.bool_]) -> "Coded":
        """Make the rows with these values missing. Codes keep their order."""
        if not is_dropped.any():
            return self
        codes = self.per_row(np.where(is_dropped, -1, np.cumsum(~is_dropped) - 1).astype(np.int32), -1)
        return dataclasses.replace(self, codes=codes, values=self._values_at(np.flatnonzero(~is_dropped)))

    def take(self, rows: NDArray[Any] | slice) -> "Coded":
        """Only these rows, and only the values that they hold."""
        codes = np.array(self.codes[rows], np.int32)
        return dataclasses.replace(self, codes=codes, values=self._values_at(renumbered(codes, len(self.values))))

    def _values_at(self, codes: NDArray[Any]) -> Any:
        values = self.values
        return list(map(values.__getitem__, codes.tolist())) if isinstance(values, list) else values[codes]

    def labels(self) -> list[Any]:
        """The distinct values as Python objects: text, if the column comes from a file."""
        if isinstance(self.values, list):
            return self.values
        spell = str if self.values.dtype.kind != "f" else text_of
        return list(map(spell, self.values.tolist())) if self.is_text else self.values.tolist()

    def tolist(self, *, as_ids: bool = False, missing: str | None = None) -> list[Any]:
        """Each row's label. A file's ids become integers if all are plainly written ones."""
        labels = integers_if_all(self.labels()) if as_ids and self.is_text else self.labels()
        return np.fromiter([*labels, missing], object, len(labels) + 1)[self.codes].tolist()

    def numbers(self) -> NDArray[np.float64]:
        """Each row's number, or NaN."""
        return self.per_row(self.value_numbers, np.nan)

    @cached_property
    def value_numbers(self) -> NDArray[np.float64]:
        """Each value as a number, or NaN. A comma or point that may well separate thousands makes it none."""
        texts = self.values
        if not isinstance(texts, list):
            return texts.astype(np.float64)
        if not self.is_text:
            return np.array([each if is_number(each) else np.nan for each in texts], float)
        joined = "\n".join(texts)
        if "," in joined and "." not in joined and re.search(r",(?![0-9]{3}\b)|\b0,|[0-9]{4},", joined):
            texts = [text.replace(",", ".") for text in texts]
        elif re.search(r"\.[0-9]{2}0\b", joined) and not re.search(r"\.(?![0-9]{3}\b)|\b0\.|[0-9]{4}\.", joined):
            has_whole = re.search("(?m)^-?[0-9]+$", joined)  # no program writes both 2 and 1.500 for one and a half
            texts = ["" if has_whole and "." in text else text for text in texts]
        with contextlib.suppress(ValueError):
            if not re.search(r"[^-+0-9.,eE\n]", joined):
                return np.array(texts, float)
        return np.array([text if "," not in text and NUMBER.fullmatch(text) else "nan" for text in texts], float)

    def first_other(self) -> int | None:
        """The code of the first value that is neither a number nor a word for a missing one."""
        others = np.flatnonzero(np.isnan(self.value_numbers)).tolist()
        return next((code for code in others if self.values[code] not in MISSING_WORDS), None)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it holds numbers, as against categories, Booleans or codes such as 007."""
        if self.is_category or self.first_other() is not None or np.isnan(self.value_numbers).all():
            return False
        return not (self.is_text and isinstance(self.values, list) and re.search("(?m)^0[0-9]", "\n".join(self.values)))

    def first_row(self, code: int) -> int:
        return int((self.codes == code).argmax())

    def fault(self, code: int, name: Hashable, where: Callable[[int], str], problem: str) -> FormatError:
        """An error about the first cell with this value."""
        return FormatError(f"{where(self.first_row(code))}, column {name!r}: {self.labels()[code]!r:.50} {problem}")


class Table(NamedTuple):
    """A table whose columns have types of their own, as in a data frame or ARFF. A Layout uses it like a Grid."""

    column: Callable[[int], Coded]
    n_rows: int
    where: Callable[[int], str] = "row {}".format
    notes: dict[str, str] = {}  # noqa: RUF012
    make_ids: Callable[[], Sequence[Hashable]] | None = None
    list_columns: tuple[int, ...] = ()

    def columns(self, positions: Sequence[int]) -> list[Coded]:
        return list(map(self.column, positions))


def is_number(value: Any) -> bool:
    return isinstance(value, numbers.Number) and not isinstance(value, bool | complex)


def keys_of(array: NDArray[Any]) -> NDArray[np.int64]:
    """A 64-bit integer for each number. Adding 0 turns -0.0 into 0.0."""
    return (array.astype(float) + 0).view(np.int64) if array.dtype.kind == "f" else np.ascontiguousarray(array, "i8")


def combined(columns: Sequence[Coded]) -> Coded:
    """A column whose codes number the distinct combinations of these columns' values."""
    first, *others = columns
    for other in others:
        first = Coded.of_numbers(first.codes.astype(np.int64) * (len(other.values) + 1) + other.codes)
    return first

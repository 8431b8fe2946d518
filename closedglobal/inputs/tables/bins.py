"""Cutting numeric columns into intervals."""

import math
import numbers
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.errors import InputError
from closedglobal.inputs.read_options import Bins, find_column
from closedglobal.inputs.tables.coded import Coded


def cuts_of_columns(
    columns: Mapping[Hashable, Coded],
    bins: Bins | None,
    counts: NDArray[Any] | None = None,
    where: Callable[[int], str] = "row {}".format,
) -> dict[Hashable, list[float]]:
    """The cuts of each column that `bins` names, or of every numeric column if it is a number."""
    if not isinstance(bins, Mapping):
        count = None if bins is None else _checked(bins, "bins")
        if isinstance(count, list):
            raise InputError(f"bins is a list, but cuts belong to one column: write bins={{column: {count}}}")
        return {name: _cuts(each, count, counts) for name, each in columns.items() if count and each.is_numeric}
    names, found = list(columns), {}
    for key, given in bins.items():
        name, wanted = names[find_column(key, names)], _checked(given, f"bins[{key!r}]")
        check_numbers(name, columns[name], where)
        found[name] = wanted if isinstance(wanted, list) else _cuts(columns[name], wanted, counts)
    return found


def check_numbers(name: Hashable, column: Coded, where: Callable[[int], str]) -> None:
    if (code := column.first_other()) is not None:
        raise column.fault(code, name, where, "is not a plain number, so bins cannot cut it")


def _checked(given: Any, name: str) -> int | list[float]:
    if isinstance(given, numbers.Integral) and int(given) > 1:
        return int(given)
    cuts: list[Any] = list(given) if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [None]
    if not all(isinstance(cut, numbers.Real) and not isinstance(cut, bool) and math.isfinite(cut) for cut in cuts):
        raise InputError(f"{name} is {given!r:.80}; it must be a number of bins, 2 or more, or a list of finite cuts")
    return sorted({_plain(float(str(cut) if isinstance(cut, np.floating) else cut)) for cut in cuts})


def _cuts(column: Coded, n_bins: int, counts: NDArray[Any] | None) -> list[float]:
    """With the n present values sorted as v[1..n]: each v[ceil(j n / n_bins)], but for the greatest value."""
    values = column.value_numbers
    order = np.argsort(values)[: np.count_nonzero(~np.isnan(values))]
    if not len(order):
        return []
    ranks = np.cumsum(np.bincount(column.codes + 1, counts, len(values) + 1)[1:][order]).astype(np.int64)
    n_bins = min(n_bins, n := int(ranks[-1]))
    cuts = np.unique(values[order[np.searchsorted(ranks, -(-np.arange(1, n_bins) * n // n_bins))]])
    return [_plain(cut) for cut in cuts[cuts < values[order[-1]]].tolist()]


def _plain(cut: float) -> float:
    return int(cut) if cut.is_integer() and abs(cut) < 1e16 else cut


def interval_name(name: Hashable, low: float | None, high: float | None) -> str:
    """The item for low < value <= high. None is an open end."""
    return f"{name}<={high}" if low is None else f"{name}>{low}" if high is None else f"{low}<{name}<={high}"

"""Turns the X of scikit-learn into a database, and later rows into the same items."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Real
from typing import Any, Literal

import numpy as np
import pandas as pd
from scipy import sparse
from sklearn.base import BaseEstimator
from sklearn.utils.validation import check_is_fitted, validate_data

from closedglobal.base.thresholds import one_of
from closedglobal.database import Database
from closedglobal.errors import InputError
from closedglobal.inputs import objects
from closedglobal.inputs.objects import frames

Bins = int | Mapping[Any, int | Sequence[float]]
SampleLayout = Literal["auto", "categorical", "onehot", "baskets"]

_LAYOUTS = ("auto", "categorical", "onehot", "baskets")


class MiningEstimator(BaseEstimator):
    """Base class of our estimators. It reads X as a table, as one-hot data or as baskets, alike in fit and later."""

    bins: Bins
    layout: SampleLayout
    layout_: str

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        inputs = tags.input_tags
        inputs.sparse = inputs.allow_nan = inputs.string = True
        return tags

    def _database(self, X: Any, classes: Iterable[Hashable] | None) -> Database:
        """The rows to mine. This records their layout and their columns."""
        layout = one_of(self.layout, "layout", _LAYOUTS)
        if layout == "baskets" or (layout == "auto" and _are_baskets(X)):
            self.layout_ = "baskets"
            for stale in ("n_features_in_", "feature_names_in_"):
                self.__dict__.pop(stale, None)
            return Database(X, classes=classes)
        table = self._table(X, is_fitting=True)
        self.layout_ = layout if layout != "auto" else "onehot" if _is_onehot(table) else "categorical"
        if self.layout_ == "onehot":
            return Database(self._onehot(table), classes=classes)
        return Database(Database.from_categorical(self._frame(table), bins=self.bins), classes=classes)

    def _new_rows(self, X: Any) -> Any:
        """X in a form that `match` takes for several baskets."""
        check_is_fitted(self, "patterns_")
        if self.layout_ == "baskets":
            return X if objects.is_matrix(X) else Database(X)
        table = self._table(X, is_fitting=False)
        return self._onehot(table) if self.layout_ == "onehot" else self._frame(table)

    def _table(self, X: Any, *, is_fitting: bool) -> Any:
        """X as a sparse matrix or a pandas frame, with its columns recorded or checked as scikit-learn does."""
        if frames.is_frame(X):
            if hasattr(X, "column_names"):  # Arrow, whose own conversion knows its categories and any stored index
                X = X.to_pandas()
            elif not isinstance(X, pd.DataFrame):
                columns = [frames.values_of(frames.column_at(X, place)) for place in range(X.shape[1])]
                X = pd.DataFrame(dict(zip(frames.names_of(X), columns, strict=True)))
            if 0 in X.shape:
                raise InputError(f"X has the shape {X.shape}; it needs at least one row and one column")
            return validate_data(self, X, reset=is_fitting, skip_check_array=True)
        if isinstance(X, list | tuple) and any(isinstance(cell, str) for row in X[:1] for cell in np.ravel(row)):
            X = np.array(X, object)  # or the numbers beside the text would become text
        table = validate_data(self, X, reset=is_fitting, accept_sparse="csr", dtype=None, ensure_all_finite=False)
        return table if sparse.issparse(table) else pd.DataFrame(table).infer_objects()

    def _column_names(self) -> list[str]:
        return list(getattr(self, "feature_names_in_", [f"x{place}" for place in range(self.n_features_in_)]))

    def _frame(self, table: Any) -> Any:
        frame = pd.DataFrame(table.toarray()) if sparse.issparse(table) else table.reset_index(drop=True)
        return frame.set_axis(self._column_names(), axis=1)

    def _onehot(self, table: Any) -> Database:
        """A cell is an item if it is above 0."""
        if not sparse.issparse(table):
            try:
                table = table.to_numpy(float, na_value=0)
            except (TypeError, ValueError) as cause:
                raise InputError(f'X is read as one-hot, but {cause}: fit with layout="categorical"') from None
        return Database(table > 0, items=self._column_names())


def _are_baskets(X: Any) -> bool:
    """Whether X lists each row's items. Lists of one length that hold a number are rows of a table, as usual here."""
    if isinstance(X, Database):
        return True
    if frames.is_frame(X) or sparse.issparse(X) or getattr(X, "ndim", 1) != 1 or not isinstance(X, Iterable):
        return False
    if not hasattr(X, "__len__"):
        return True
    if not len(X) or not all(isinstance(row, list | tuple | set | frozenset | np.ndarray) for row in X):  # type: ignore[arg-type]
        return False
    is_rectangle = isinstance(X, list | tuple) and not any(isinstance(row, set | frozenset) for row in X)
    if not is_rectangle or len(set(map(len, X))) > 1:
        return True
    return not any(isinstance(cell, Real | np.bool_) for row in X for cell in row)


def _is_onehot(table: Any) -> bool:
    return sparse.issparse(table) or all(table.iloc[:, place].isin([0, 1]).all() for place in range(table.shape[1]))


def conjunction(labels: Iterable[Hashable]) -> str:
    """A pattern as text."""
    return " AND ".join(map(str, labels)) or "TRUE"

"""A transformer whose features are mined patterns."""

import inspect
import re
import warnings
from collections.abc import Callable, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from sklearn import get_config
from sklearn.base import TransformerMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.validation import check_is_fitted, column_or_1d

import closedglobal
from closedglobal import InputError, Patterns
from closedglobal.base.thresholds import Threshold, one_of

from .samples import Bins, MiningEstimator, SampleLayout, conjunction

_QUERIES = ("mine", "top_k", "diverse_patterns", "skypatterns", "significant_patterns", "pattern_set")
_DEFAULTS = {"min_support": 0.1, "k": 100}


class PatternFeatures(TransformerMixin, MiningEstimator):
    """A transformer that mines patterns in `fit`, and gives each row a 0/1 feature for each in `transform`.

    Parameters
    ----------
    query : str or callable, default "mine"
        "mine", "top_k", "diverse_patterns", "skypatterns", "significant_patterns" or "pattern_set"; or any function
        from a `Database` to `Patterns`. The database has `y` as its classes.
    min_support : int, float or str, optional
        Passed to the query if given. It is 0.1 for a query that needs one.
    k : int, optional
        Passed to the query if given. It is 100 for a query that needs one.
    by : str, optional
        Passed to the query if given.
    max_size : int, optional
        Passed to the query if given.
    options : dict, optional
        Any other arguments of the query. `min_size` defaults to 1, since the empty pattern tells nothing.
    bins : int or dict, default 4
        How numeric columns are cut, as for `Database.from_categorical`.
    layout : {"auto", "categorical", "onehot", "baskets"}, default "auto"
        How X is read: as a table of categories and numbers, as a column for each item, or as each row's items. "auto"
        takes a sparse or 0/1 matrix for one-hot; sets, lists of text and lists of unequal length for baskets; and
        anything else for a table.

    Attributes
    ----------
    patterns_ : Patterns
        The pattern of each feature.
    layout_ : str
        How X was read.
    n_features_in_, feature_names_in_
        The columns of X, as usual. Baskets have none.
    """

    def __init__(
        self,
        query: str | Callable[..., Patterns] = "mine",
        *,
        min_support: Threshold | None = None,
        k: int | None = None,
        by: str | None = None,
        max_size: int | None = None,
        options: Mapping[str, Any] | None = None,
        bins: Bins = 4,
        layout: SampleLayout = "auto",
    ) -> None:
        self.query = query
        self.min_support = min_support
        self.k = k
        self.by = by
        self.max_size = max_size
        self.options = options
        self.bins = bins
        self.layout = layout

    def fit(self, X: Any, y: Any = None) -> Self:
        """Mine the patterns.

        Parameters
        ----------
        X : frame, array, sparse matrix, list of baskets or Database
            The rows to mine.
        y : array-like, optional
            Each row's class, for a query that needs one. Several targets at once are ignored.

        Returns
        -------
        PatternFeatures
            This transformer.
        """
        query = self.query if callable(self.query) else getattr(closedglobal, one_of(self.query, "query", _QUERIES))
        has_classes = y is not None and np.asarray(y).shape[1:] in ((), (1,))
        db = self._database(X, column_or_1d(y).tolist() if has_classes else None)
        found = query(db, **self._arguments_of(query))
        if not isinstance(found, Patterns):
            raise InputError(f"the query must return Patterns, not {type(found).__name__}")
        if found.stopped_by == "timeout":
            warnings.warn(
                "mining was stopped by its timeout, so patterns are missing", ConvergenceWarning, stacklevel=2
            )
        self.patterns_ = found
        return self

    def _arguments_of(self, query: Callable[..., Patterns]) -> dict[str, Any]:
        parameters = (signature := inspect.signature(query)).parameters
        needed = [name for name, each in parameters.items() if each.default is each.empty]
        arguments: dict[str, Any] = {name: value for name, value in _DEFAULTS.items() if name in needed}
        if "min_size" in parameters and parameters["min_size"].default == 0:
            arguments["min_size"] = 1
        given = {"min_support": self.min_support, "k": self.k, "by": self.by, "max_size": self.max_size}
        arguments |= dict(self.options or {}) | {name: each for name, each in given.items() if each is not None}
        try:
            signature.bind(None, **arguments)
        except TypeError as cause:
            raise InputError(f"the query {self.query!r}: {cause}; change the query, or its options") from None
        return arguments

    def transform(self, X: Any) -> Any:
        """Find which rows hold which patterns.

        Parameters
        ----------
        X : frame, array, sparse matrix, list of baskets or Database
            Rows of the kind that `fit` had. Numbers are cut where they were then, and new categories are ignored.

        Returns
        -------
        scipy.sparse.csr_matrix
            Floats 0 and 1, with a column for each pattern. It is a `csr_array` if scikit-learn is set to prefer those.
        """
        rows = self._new_rows(X)
        matches = self.patterns_.match(rows, sparse=True)
        kind = sparse.csr_array if get_config().get("sparse_interface") == "sparray" else sparse.csr_matrix
        return kind(matches, dtype=np.float64)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name each feature by its pattern, as in "age<=30 AND drink=tea".

        Parameters
        ----------
        input_features : array-like of str, optional
            The names of X's columns. They must be those that `fit` saw, or else replace x0, x1 and so on.

        Returns
        -------
        numpy.ndarray of str
            A name for each column of `transform`.
        """
        check_is_fitted(self, "patterns_")
        name_of = {label: label for label in self.patterns_.db.items}
        if input_features is not None and self.layout_ != "baskets":
            names = list(input_features)
            if hasattr(self, "feature_names_in_") and names != self._column_names():
                raise InputError("input_features is not equal to feature_names_in_")
            if len(names) != self.n_features_in_:
                raise InputError(f"input_features should have length equal to the {self.n_features_in_} columns of X")
            if not hasattr(self, "feature_names_in_"):
                column = re.compile(r"\bx(\d+)")
                name_of = {item: column.sub(lambda found: str(names[int(found[1])]), str(item), 1) for item in name_of}
        return np.array([conjunction(name_of[label] for label in pattern) for pattern in self.patterns_], object)

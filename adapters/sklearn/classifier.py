"""A classifier that is an OR of at most k patterns."""

import warnings
from collections.abc import Hashable, Mapping
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from sklearn.base import ClassifierMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import validate_data

from closedglobal import InputError, pattern_set
from closedglobal.base.thresholds import Threshold

from .samples import Bins, MiningEstimator, SampleLayout, conjunction


class RuleSetClassifier(ClassifierMixin, MiningEstimator):
    """A binary classifier that predicts `target` for the rows that hold at least one of k patterns.

    The patterns are those of `pattern_set(by="accuracy")`: no k frequent closed patterns are more accurate on the
    training rows. Once it is fitted, `print` shows them as an OR of ANDs.

    Parameters
    ----------
    k : int, default 3
        The most patterns.
    target : label, optional
        The class that the patterns describe. By default it is the second of `classes_`.
    min_support : int, float or str, default 1
        The least support of each pattern, as for `mine`. A higher one fits faster, and guards against overfitting.
    max_size : int, optional
        The most conditions in each pattern.
    options : dict, optional
        Any other arguments of `pattern_set`.
    timeout : float or None, default 30
        The seconds after which `fit` keeps the best set so far, with a ConvergenceWarning.
    bins : int or dict, default 4
        As for `PatternFeatures`.
    layout : {"auto", "categorical", "onehot", "baskets"}, default "auto"
        As for `PatternFeatures`.

    Attributes
    ----------
    patterns_ : PatternSet
        The patterns, with `value`, `bound` and `is_optimal`.
    classes_ : numpy.ndarray
        The two classes, in order.
    target_ : label
        The class that the patterns describe.
    layout_, n_features_in_, feature_names_in_
        As for `PatternFeatures`.
    """

    def __init__(
        self,
        k: int = 3,
        *,
        target: Hashable = None,
        min_support: Threshold = 1,
        max_size: int | None = None,
        options: Mapping[str, Any] | None = None,
        timeout: float | None = 30,
        bins: Bins = 4,
        layout: SampleLayout = "auto",
    ) -> None:
        self.k = k
        self.target = target
        self.min_support = min_support
        self.max_size = max_size
        self.options = options
        self.timeout = timeout
        self.bins = bins
        self.layout = layout

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        return tags

    def fit(self, X: Any, y: Any) -> Self:
        """Find the most accurate set of patterns.

        Parameters
        ----------
        X : frame, array, sparse matrix, list of baskets or Database
            The training rows.
        y : array-like
            Each row's class, of which there are two. None may be missing.

        Returns
        -------
        RuleSetClassifier
            This classifier.
        """
        y = validate_data(self, y=y)
        db = self._database(X, y.tolist())
        check_classification_targets(y)
        classes = np.unique(y)
        if len(classes) > 2:
            raise InputError(
                f"Only binary classification is supported: for {len(classes)} classes use OneVsRestClassifier"
            )
        if len(classes) < 2:
            raise InputError(f"y has only one class, {classes.tolist()[0]!r}, so there is nothing to tell apart")
        target = classes.tolist()[1] if self.target is None else self.target
        arguments = {"min_support": self.min_support, "max_size": self.max_size, "timeout": self.timeout}
        found = pattern_set(db, self.k, by="accuracy", target=target, **{**arguments, **(self.options or {})})
        if not found.is_optimal:
            message = "the timeout passed before the patterns were proved best: raise it or min_support, or lower k"
            warnings.warn(message, ConvergenceWarning, stacklevel=2)
        self.patterns_, self.classes_, self.target_ = found, classes, target
        return self

    def decision_function(self, X: Any) -> NDArray[np.float64]:
        """Score each row by the number of patterns that it holds.

        Parameters
        ----------
        X : frame, array, sparse matrix, list of baskets or Database
            Rows of the kind that `fit` had. Numbers are cut where they were then, and new categories are ignored.

        Returns
        -------
        numpy.ndarray
            That number less one half, negated if `target_` is the first class. Above 0 stands for the second class.
        """
        rows = self._new_rows(X)
        votes: NDArray[np.float64] = self.patterns_.match(rows).sum(axis=1) - 0.5
        return votes if self.target_ == self.classes_[1] else -votes

    def predict(self, X: Any) -> NDArray[Any]:
        """Predict `target_` for the rows that hold a pattern, and the other class for the rest.

        Parameters
        ----------
        X : frame, array, sparse matrix, list of baskets or Database
            As for `decision_function`.

        Returns
        -------
        numpy.ndarray
            Each row's class.
        """
        is_second = self.decision_function(X) > 0
        return self.classes_.take(is_second)

    def __str__(self) -> str:
        if not hasattr(self, "patterns_"):
            return repr(self)
        (other,) = (label for label in self.classes_.tolist() if label != self.target_)
        if not self.patterns_:
            return f"ALWAYS {other}"
        conditions = "\nOR ".join(f"({conjunction(pattern)})" for pattern in self.patterns_)
        return f"IF {conditions}\nTHEN {self.target_}\nELSE {other}"

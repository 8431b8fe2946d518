"""Pattern mining as scikit-learn estimators. Needs the extra `sklearn`."""

from closedglobal.base.optional import require

require("sklearn", "sklearn")
require("pandas", "sklearn")

from .classifier import RuleSetClassifier
from .features import PatternFeatures

__all__ = ["PatternFeatures", "RuleSetClassifier"]

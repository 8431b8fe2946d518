"""Imports of packages that come with an extra."""

import importlib
import importlib.util
from typing import Any

from closedglobal.errors import MissingDependencyError


def require(package: str, extra: str) -> None:
    """Raise an error that names the extra unless the package is installed. Imports nothing."""
    if importlib.util.find_spec(package) is None:
        raise MissingDependencyError(f'{package} is not installed: pip install "closedglobal[{extra}]"')


def load(module: str, extra: str) -> Any:
    require(module.partition(".")[0], extra)
    return importlib.import_module(module)

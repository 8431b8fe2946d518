"""Answers to the names that modules had in 0.1.0, by which its pickles find their classes and functions."""

import importlib
import sys
from types import ModuleType

_FOLDER_OF = {"transactions": "common", "explanation": "queries", "mining": "queries", "ranking": "queries"}


class _Moved(ModuleType):
    def __getattr__(self, name: str) -> object:
        if name.startswith("__"):
            raise AttributeError(name)
        module = self.__name__.removeprefix("closedglobal.")
        return getattr(importlib.import_module(f"closedglobal.{_FOLDER_OF[module]}.{module}"), name)


sys.modules.update({f"closedglobal.{name}": _Moved(f"closedglobal.{name}") for name in _FOLDER_OF})

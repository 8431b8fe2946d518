"""Plugs our compiled propagator into clingo, by the way that `clingo.theory` offers to extensions in C."""

import ctypes
import importlib.util
import sys
from types import SimpleNamespace
from typing import Any

import cffi
import clingo
from clingo.theory import Theory

from ..common.versions import HostCheck
from .solver_threads import SolverThreads, link


class _Interface(cffi.FFI):
    """`Theory` defines a callback for rewriting programs, which we do not use and only a compiled interface has."""

    def def_extern(self, **_: Any) -> Any:
        return lambda function: function


def _link() -> bool:
    """clingo makes its C functions global for its extensions. Windows has no such thing, and needs the file."""
    module: Any = importlib.util.find_spec("clingo._clingo")
    library = ctypes.CDLL(module.origin if sys.platform == "win32" else None)
    link(lambda name: ctypes.cast(library[name], ctypes.c_void_p).value)
    return True


_CHECK = HostCheck("clingo", "5.8")
_CHECK.expect("it has the C API of version 5", lambda: clingo.version()[0] == 5 and _link())
_FFI = _Interface()
_FFI.cdef("typedef void *pattern_theory_t; typedef struct clingo_control clingo_control_t;")


def register(threads: SolverThreads, control: clingo.Control) -> None:
    library = SimpleNamespace(
        pattern_create=lambda _: True,
        pattern_destroy=lambda _: True,
        pattern_register=lambda _, pointer: threads.register(int(_FFI.cast("uintptr_t", pointer))),
    )
    Theory("pattern", library, _FFI).register(control)

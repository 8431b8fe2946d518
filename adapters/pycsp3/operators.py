"""PyCSP3 patches `in` and `*` on built-in types, which slows our own code a thousandfold or crashes numpy."""

import contextlib
from collections.abc import Iterator

from pycsp3.tools.curser import OpOverrider


@contextlib.contextmanager
def plain_operators() -> Iterator[None]:
    was_active = OpOverrider.activated
    if was_active:
        OpOverrider.disable()
    try:
        yield
    finally:
        if was_active:
            OpOverrider.enable()

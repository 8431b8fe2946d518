"""Explains the commonest way to fail at import: starting Python in a checkout that was installed elsewhere."""

import importlib.util

if importlib.util.find_spec("closedglobal.base.buffers") is None:
    raise ImportError(
        "this copy of closedglobal is not compiled: start Python outside the checkout, or run `pip install -e .` in it"
    )

"""Patterns and association rules as Python objects, lists and streams."""

# Pickles of 0.2.0 look for public names in a module of this name.
from closedglobal.base.moved import public_name as __getattr__  # noqa: F401

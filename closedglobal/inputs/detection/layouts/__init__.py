"""The evidence for each layout of a table. Every module has the same three functions.

`detect` gives the layout if the evidence for it is clear. `assume` completes it when the options have chosen it, or
gives None if they leave too much open. `readings` lists the likely ways to read the table so, for a refusal.
"""

from typing import Any

from closedglobal.inputs.detection.readings import Reading


def reading(meaning: str, format: str, has_header: bool, **columns: Any) -> Reading:
    """Empty lists of columns are left out, and a list of one is its column."""
    given = {name: each[0] if isinstance(each, list) and len(each) == 1 else each for name, each in columns.items()}
    options = {"format": format, "header": has_header} | {name: each for name, each in given.items() if each != []}
    return Reading(f"{meaning}, {'under a' if has_header else 'with no'} header", options)

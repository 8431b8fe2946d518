"""The evidence for each layout of a table. Every module has the same three functions.

`detect` gives the layout if the evidence for it is clear. `assume` completes it when the options have chosen it, or
gives None if they leave too much open. `readings` lists the likely ways to read the table so, for a refusal.
"""

from typing import Any

from closedglobal.inputs.detection.evidence import Evidence
from closedglobal.inputs.detection.readings import Reading
from closedglobal.inputs.read_options import listing


def reading(meaning: str, format: str, has_header: bool, why: str = "", **columns: Any) -> Reading:
    """A reading of the table in one layout. `why` says what is left out."""
    lone = [name for name, each in columns.items() if isinstance(each, list) and len(each) == 1 and name != "filters"]
    given = columns | {name: columns[name][0] for name in lone}
    options = {"format": format, "header": has_header} | {
        name: each for name, each in given.items() if each not in ([], None)
    }
    return Reading(f"{meaning}, {'under a' if has_header else 'with no'} header{why and f', {why}'}", options)


def without(evidence: Evidence, positions: list[int], has_header: bool, reason: str) -> dict[str, Any]:
    """The arguments of `reading` that leave out these columns, with those that the options already do."""
    names = [each + 1 if isinstance(each, int) else each for each in evidence.called(positions, has_header)]
    why = f"without column {listing(names, 3)} ({reason})" if positions else ""
    return {"why": why, "ignore_columns": evidence.called([*evidence.ignored, *positions], has_header)}

"""Excel and OpenDocument workbooks. python-calamine parses them, and `valueless` finds the cells that it leaves out."""

from closedglobal.inputs.formats.sheets.choosing import may_have_merges, read_grid
from closedglobal.inputs.formats.sheets.shortening import shortened

__all__ = ["may_have_merges", "read_grid", "shortened"]

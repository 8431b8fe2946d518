"""Excel and OpenDocument workbooks. python-calamine parses them in `worker`; `valueless` finds what it leaves out."""

from closedglobal.inputs.formats.sheets.choosing import read_grid
from closedglobal.inputs.formats.sheets.shortening import shortened

__all__ = ["read_grid", "shortened"]

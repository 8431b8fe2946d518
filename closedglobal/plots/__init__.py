"""Pictures of the filtering and of results. Needs the extra `plot`."""

from closedglobal.plots.filtering import plot_lattice, plot_matrix
from closedglobal.plots.scatter import plot_front, plot_rules
from closedglobal.plots.tiling import plot_tiles

__all__ = ["plot_front", "plot_lattice", "plot_matrix", "plot_rules", "plot_tiles"]

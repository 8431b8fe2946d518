"""A database as a picture of its cells, with the tiles of a few patterns marked."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from closedglobal.base.optional import load
from closedglobal.base.transactions import Transactions
from closedglobal.database import Items, as_database
from closedglobal.errors import InputError
from closedglobal.plots.drawing import at_most, listed, new_axes

MAX_TILES = 20
_MAX_PIXELS, _MAX_NAMED_ITEMS = 300, 60
_TILE_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#f0e442", "#222222")
_UNCOVERED = "#cfcfcf"


def plot_tiles(patterns: Iterable[Items], db: Any = None, *, ax: Any = None) -> Any:
    """Draw the matrix of transactions by items, with each pattern's tile in a colour of its own.

    Rows and columns are ordered so as to keep the tiles together, and so the clusters of a clustering are bands. A cell
    in several tiles has the first one's colour, and an item in no tile is grey. Large data is averaged into pixels.

    Parameters
    ----------
    patterns : result of `pattern_set` or `conceptual_clustering`, or any iterable of patterns or itemsets
        At most 20.
    db : Database, or anything that `Database` takes, optional
        The transactions. By default they are those of the result.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
    """
    if db is None and not hasattr(patterns, "db"):
        raise InputError("these patterns do not know their database: give it as the second argument")
    db = as_database(getattr(patterns, "db", None) if db is None else db)
    itemsets = list(map(db.positions, at_most(patterns, MAX_TILES, "a plot of tiles", "patterns: take a slice")))
    has_row, has_item = np.zeros((len(itemsets), len(db)), bool), np.zeros((len(itemsets), len(db.items)), bool)
    for number, items in enumerate(itemsets):
        has_row[number, db.transactions.cover(items)] = has_item[number, items] = True
    ax = ax or new_axes(8, 5 + 0.2 * len(itemsets), "constrained")
    others = load("matplotlib", "plot").colormaps["tab20b"].colors
    colours = [*(*_TILE_COLOURS, *others[::2], *others[1::2])[: len(itemsets)], _UNCOVERED]
    rgb = load("matplotlib.colors", "plot").to_rgba_array(colours)[:, :3]
    row_order, item_order = _grouping(has_row), _grouping(has_item)
    image = _image(db.transactions, has_row, has_item, (row_order, item_order), rgb)
    extent = -0.5, max(len(db.items), 1) - 0.5, max(len(db), 1), 0
    ax.imshow(image, extent=extent, aspect="auto", interpolation="nearest")
    if (has_row.sum(axis=0) == 1).all():
        for edge in np.cumsum(has_row.sum(axis=1))[:-1]:
            ax.axhline(edge, color="#222222", linewidth=0.8)
    if len(db.items) <= _MAX_NAMED_ITEMS:
        names = [listed([db.items[item]], 24) for item in item_order]
        ax.set_xticks(range(len(names)), names, rotation=90, fontsize=7, parse_math=False)
    else:
        ax.set(xticks=[], xlabel=f"{len(db.items):,} items")
    ax.set_ylabel("transactions")
    keys = [load("matplotlib.patches", "plot").Patch(color=colour) for colour in colours[:-1]]
    texts = [
        f"{listed(db.items[item] for item in items) or 'no item'} ({rows.sum():,})"
        for items, rows in zip(itemsets, has_row, strict=True)
    ]
    legend = ax.legend(keys, texts, loc="lower left", bbox_to_anchor=(0, 1), frameon=False, fontsize=9)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return ax


def _grouping(is_in_tile: NDArray[np.bool_]) -> NDArray[np.intp]:
    """Orders the rows or the items by the tiles that they are in, as a Gray code: neighbours differ little."""
    parities = np.logical_xor.accumulate(is_in_tile, axis=0)
    return np.lexsort([np.arange(is_in_tile.shape[1]), *~parities[::-1]])


def _image(
    transactions: Transactions,
    has_row: NDArray[np.bool_],
    has_item: NDArray[np.bool_],
    orders: tuple[NDArray[np.intp], NDArray[np.intp]],
    rgb: NDArray[np.float64],
) -> NDArray[np.float64]:
    """Each pixel has the mean colour of its cells. The last colour is for those in no tile."""
    rows, items = transactions.row_of_cells(), transactions.cells
    tiles = np.full(len(items), len(has_row))
    for number in reversed(range(len(has_row))):
        tiles[has_row[number, rows] & has_item[number, items]] = number
    height, width = (min(max(len(order), 1), _MAX_PIXELS) for order in orders)
    y, x = (np.argsort(order) * size // max(len(order), 1) for order, size in zip(orders, (height, width), strict=True))
    n_cells = np.outer(np.bincount(y, minlength=height), np.bincount(x, minlength=width)).clip(1)
    pixels = y[rows] * width + x[items]
    ink = [np.bincount(pixels, 1 - channel[tiles], height * width).reshape(height, width) for channel in rgb.T]
    return (1 - np.stack(ink, axis=-1) / n_cells[..., None]).clip(0, 1)

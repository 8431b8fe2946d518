"""The filtering at work and the patterns that it leaves, for small databases."""

import textwrap
from collections.abc import Hashable, Iterable
from typing import Any

from closedglobal.base.optional import load
from closedglobal.base.thresholds import Threshold
from closedglobal.database import as_database
from closedglobal.errors import LimitError
from closedglobal.plots.drawing import COLOURS, at_most, new_axes
from closedglobal.queries.explanation import explain
from closedglobal.results.pattern import Pattern

MAX_ROWS, MAX_COLUMNS, MAX_PATTERNS = 60, 40, 100


def plot_matrix(
    db: Any,
    min_support: Threshold,
    *,
    present: Iterable[Hashable] = (),
    absent: Iterable[Hashable] = (),
    ax: Any = None,
) -> Any:
    """Draw the database under a partial assignment, with what `explain` says of it.

    Transactions outside the cover are faded, and each item is coloured by its state or the rule that fixes it.

    Parameters
    ----------
    db : Database, or anything that `Database` takes
        At most 60 transactions over at most 40 items.
    min_support, present, absent
        As for `explain`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
    """
    db = as_database(db)
    if len(db) > MAX_ROWS or len(db.items) > MAX_COLUMNS:
        raise LimitError(f"a matrix plot shows at most {MAX_ROWS} transactions and {MAX_COLUMNS} items, not {db}")
    ones, zeros = ([db.items[position] for position in db.positions(items)] for items in (present, absent))
    explanation = explain(db, min_support, present=ones, absent=zeros)
    states = dict.fromkeys(ones, "present") | dict.fromkeys(zeros, "absent")
    states |= {removal.item: f"rule {removal.rule}" for removal in explanation.removals}
    values = dict.fromkeys(ones, "= 1") | dict.fromkeys(zeros, "= 0")
    values |= {removal.item: f"→ {1 - removal.value}" for removal in explanation.removals}

    ax = ax or new_axes(1 + 0.65 * len(db.items), 1.2 + 0.33 * len(db))
    rectangle = load("matplotlib.patches", "plot").Rectangle
    covered = set(db.cover(ones))
    is_upright = all(len(str(item)) <= 6 for item in db.items)
    for column, item in enumerate(db.items):
        state = states.get(item, "free")
        holders = set(db.cover([item]))
        for row in range(len(db)):
            fill = COLOURS[state] if row in holders else "#eeeeee"
            alpha = 1 if row in covered else 0.18
            ax.add_patch(rectangle((column - 0.45, row - 0.43), 0.9, 0.86, facecolor=fill, alpha=alpha))
        _text(ax, column, -0.6, str(item), va="bottom", rotation=0 if is_upright else 90, weight="bold")
        _text(ax, column, len(db) - 0.35, f"{state}\n{values.get(item, '')}", va="top", color=COLOURS[state])
    for row in range(len(db)):
        _text(ax, -0.6, row, f"t{row + 1}", ha="right", alpha=1 if row in covered else 0.3)
    _text(ax, -1, len(db) + 1, str(explanation), ha="left", va="top", linespacing=1.5)
    ax.set(xlim=(-1, len(db.items) - 0.4), ylim=(len(db) + 1, -1.4))
    ax.set_axis_off()
    return ax


def plot_lattice(patterns: Iterable[Pattern], *, ax: Any = None) -> Any:
    """Draw each pattern with its support, above its nearest subsets and joined to them.

    Parameters
    ----------
    patterns : iterable of Pattern
        At most 100, such as a result of `mine`.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
    """
    shown = at_most(patterns, MAX_PATTERNS, "a lattice plot", "patterns: raise min_support")
    below: dict[Pattern, list[Pattern]] = {}
    heights: dict[Pattern, int] = {}
    for pattern in sorted(shown, key=lambda pattern: len(pattern.items)):
        below[pattern] = _nearest_subsets(pattern, list(below))
        heights[pattern] = max((heights[other] + 1 for other in below[pattern]), default=0)
    n_levels = max(heights.values(), default=0) + 1
    place: dict[Pattern, tuple[float, int]] = {}
    edges = []
    widest = 1
    for height in range(n_levels):
        level = [pattern for pattern in heights if heights[pattern] == height]
        # Each pattern goes above the middle of its subsets, which avoids most crossings.
        middles = {each: sum(place[other][0] for other in below[each]) / (len(below[each]) or 1) for each in level}
        for number, pattern in enumerate(sorted(level, key=middles.__getitem__)):
            place[pattern] = (number + 0.5) / len(level), height
            edges += [(place[other], place[pattern]) for other in below[pattern]]
        widest = max(widest, len(level))

    ax = ax or new_axes(max(4, 1.6 * widest), 0.6 + 0.85 * n_levels)
    for start, end in edges:
        ax.plot(*zip(start, end, strict=True), color=COLOURS["free"], linewidth=1)
    box = {"boxstyle": "round,pad=0.4", "facecolor": "white", "edgecolor": COLOURS["present"]}
    for pattern, (x, y) in place.items():
        items = textwrap.fill("{" + ", ".join(map(str, pattern.labels)) + "}", 20)
        _text(ax, x, y, f"{items}\nsupport {pattern.support}", bbox=box)
    ax.set(xlim=(0, 1), ylim=(-0.5, n_levels - 0.5))
    ax.set_axis_off()
    return ax


def _nearest_subsets(pattern: Pattern, candidates: list[Pattern]) -> list[Pattern]:
    subsets = [other for other in candidates if other.items < pattern.items]
    return [other for other in subsets if not any(other.items < between.items for between in subsets)]


def _text(ax: Any, x: float, y: float, text: str, **style: Any) -> None:
    # Without parse_math=False, a label with two dollar signs is set as a formula.
    ax.text(x, y, text, **{"ha": "center", "va": "center", "fontsize": 9, "parse_math": False} | style)

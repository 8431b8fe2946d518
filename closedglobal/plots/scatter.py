"""Rules and skypatterns as points, placed by their measures."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

from closedglobal.base.optional import load
from closedglobal.base.thresholds import one_of
from closedglobal.errors import InputError
from closedglobal.plots.drawing import COLOURS, at_most, listed, new_axes
from closedglobal.results.association_rule import AssociationRule
from closedglobal.results.pattern import Pattern

MAX_POINTS, MAX_NAMES = 200_000, 15

# Where a point's number may stand, in typographic points from it.
_OFFSETS = ((9, 9), (-9, 9), (9, -9), (-9, -9))


def plot_rules(
    rules: Iterable[AssociationRule], *, highlight: Iterable[AssociationRule] | None = None, ax: Any = None
) -> Any:
    """Draw each rule by its support and confidence, coloured by its lift.

    Parameters
    ----------
    rules : iterable of AssociationRule
        At most 200,000.
    highlight : iterable of AssociationRule, optional
        At most 15 rules, which are numbered and spelled out below. By default all are, if they are so few.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
    """
    shown = at_most(rules, MAX_POINTS, "a plot of rules", "rules: raise a threshold")
    highlight = shown[: MAX_NAMES * (len(shown) <= MAX_NAMES)] if highlight is None else highlight
    named = at_most(highlight, MAX_NAMES, "a plot of rules", "highlighted rules: take a slice")
    ax = ax or new_axes(7, 4 + 0.19 * len(named), "constrained")
    # The greatest lifts are drawn last, and so stay in sight.
    points = sorted((rule.lift, rule.support, rule.confidence) for rule in (*shown, *named))
    lifts, supports, confidences = ([point[axis] for point in points] for axis in range(3))
    style = {"s": 14 if len(points) > 200 else 36, "cmap": "viridis_r", "linewidths": 0}
    dots = ax.scatter(supports, confidences, c=lifts, norm="log" if _is_wide(lifts) else None, **style)
    bar = ax.figure.colorbar(dots, ax=ax, label="lift")
    if _is_wide(lifts):
        _tick_by_decade(bar.ax.yaxis)
    if _is_wide(supports):
        ax.set_xscale("log")
        _tick_by_decade(ax.xaxis)
    ax.set(xlabel="support (transactions)", ylabel="confidence")
    texts = [f"{listed(rule.antecedent_labels)}  →  {listed(rule.consequent_labels)}" for rule in named]
    _number_points(ax, [(rule.support, rule.confidence) for rule in named], texts)
    return ax


def plot_front(patterns: Iterable[Pattern], *, x: str | None = None, y: str | None = None, ax: Any = None) -> Any:
    """Draw the result of `skypatterns` by two of its measures, by default the first.

    A third measure gives the colour. With only two, the region that the front dominates is shaded. Some of the
    points, spread along the front, are numbered and spelled out below.

    Parameters
    ----------
    patterns : iterable of Pattern
        At most 200,000, from `skypatterns`.
    x, y : str, optional
        The measures on the axes.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default a new figure is made.

    Returns
    -------
    matplotlib.axes.Axes
    """
    shown = at_most(patterns, MAX_POINTS, "a plot of the front", "patterns: raise min_support")
    measures = [getattr(pattern, "measures", None) or {} for pattern in shown]
    names = tuple(name for name in (measures[0] if shown else ()) if all(name in each for each in measures))
    if len(names) < 2:
        raise InputError("a plot of the front needs some patterns from skypatterns, by at least two measures")
    unused = [name for name in names if name not in (x, y)]
    x, y = (unused.pop(0) if name is None else one_of(name, axis, names) for axis, name in (("x", x), ("y", y)))
    step = math.ceil(len(shown) / MAX_NAMES)
    ax = ax or new_axes(7, 4 + 0.19 * len(shown[::step]), "constrained")
    xs, ys = _placed([each[x] for each in measures], ax.xaxis), _placed([each[y] for each in measures], ax.yaxis)
    if unused:
        colours = [each[unused[0]] for each in measures]
        dots = ax.scatter(xs, ys, c=_placed(colours, None), cmap="viridis_r", zorder=2)
        _placed(colours, ax.figure.colorbar(dots, ax=ax, label=unused[0].replace("_", " ")).ax.yaxis)
    else:
        ax.scatter(xs, ys, color=COLOURS["present"], zorder=2)
        steps = list(zip(*sorted([(0, max(ys)), *zip(xs, ys, strict=True)]), strict=True))
        limits = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
        ax.fill_between(*steps, limits["ylim"][0], step="pre", color=COLOURS["present"], alpha=0.12, linewidth=0)
        ax.set(**limits)
    ax.set(xlabel=x.replace("_", " "), ylabel=y.replace("_", " "))
    _number_points(ax, list(zip(xs, ys, strict=True))[::step], [listed(each.labels) for each in shown[::step]])
    return ax


def _is_wide(values: Sequence[float]) -> bool:
    return bool(values) and max(values) > 10 * min(values)


def _tick_by_decade(axis: Any) -> None:
    ticker = load("matplotlib.ticker", "plot")
    axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter("{x:,.8g}")
    axis.set_minor_locator(ticker.NullLocator())


def _placed(values: list[float], axis: Any) -> list[float]:
    """An infinite value stands a little beyond the others, at a tick of its own."""
    if math.inf not in values:
        return values
    greatest = max((value for value in values if value < math.inf), default=0) or 1
    if axis is not None:
        locator = load("matplotlib.ticker", "plot").MaxNLocator(steps=[1, 2, 5, 10])
        ticks = [tick for tick in locator.tick_values(0, greatest) if 0 <= tick <= greatest]
        axis.set_ticks([*ticks, 1.2 * greatest], [*(f"{tick:g}" for tick in ticks), "∞"])
    return [min(value, 1.2 * greatest) for value in values]


def _number_points(ax: Any, points: Sequence[tuple[float, float]], texts: Sequence[str]) -> None:
    """The key goes under the axes. Points that coincide share a label."""
    numbers: dict[tuple[float, float], list[str]] = {}
    for number, point in enumerate(points, 1):
        numbers.setdefault(point, []).append(str(number))
    ax.autoscale_view()
    spots = [ax.transData.transform(point) * 72 / ax.figure.dpi for point in numbers]
    taken = list(spots)
    halo = load("matplotlib.patheffects", "plot").withStroke(linewidth=3, foreground="white")
    for (point, shared), spot in zip(numbers.items(), spots, strict=True):
        clearances = [min(round(math.dist(spot + offset, other), 3) for other in taken) for offset in _OFFSETS]
        offset = _OFFSETS[clearances.index(max(clearances))]
        taken.append(spot + offset)
        ax.scatter(*point, s=70, facecolor="none", edgecolor=COLOURS["absent"], zorder=3)
        place = {"ha": "left" if offset[0] > 0 else "right", "va": "center", "textcoords": "offset points"}
        ax.annotate(", ".join(shared), point, (offset[0] * 0.6, offset[1]), weight="bold", path_effects=[halo], **place)
    key = "\n".join(f"{number}.  {text}" for number, text in enumerate(texts, 1))
    style = {"va": "top", "fontsize": 9, "linespacing": 1.4, "parse_math": False}
    ax.annotate(key, (0, 0), (0, -42), xycoords="axes fraction", textcoords="offset points", **style)
    ax.spines[["top", "right"]].set_visible(False)

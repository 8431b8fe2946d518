"""Generated data of many shapes beside pyfim: the extremes, and a sweep of what lies between."""

import statistics
import time
from bisect import bisect_left
from collections.abc import Iterator
from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
from contextlib import suppress
from functools import partial
from itertools import product
from multiprocessing import get_context

import fim
import numpy as np

from closedglobal import Database, count_patterns

from . import peers
from .harness import Settings, check, database, heading, lists, race, row

_SWEPT_ROWS = (100, 3_000, 60_000)
_SWEPT_ITEMS_AND_DENSITIES = ((30, 0.3), (60, 0.7), (500, 0.01), (500, 0.1), (20_000, 0.0005), (5_000, 0.02))
_SWEPT_SKEWS = (0, 1)
_MOST_SWEPT_CELLS = 700_000
_SWEPT_PATTERNS = 30_000


def generated(n_rows: int, n_items: int, density: float, skew: float = 0) -> list[list[int]]:
    """Independent items, whose chances fall as their rank to the power of `skew` and stop at 0.9."""
    rng = np.random.default_rng(0)
    weights = np.arange(1, n_items + 1) ** -float(skew)
    chances = np.minimum(weights * (density * n_items / weights.sum()), 0.9)
    rows: list[list[int]] = [[] for _ in range(n_rows)]
    for item, support in enumerate(rng.binomial(n_rows, chances)):
        for number in rng.choice(n_rows, support, replace=False).tolist():
            rows[number].append(item)
    return rows


def _beside_row_miners(runs: int, rows: list[list[int]], min_support: int) -> peers.Result:
    """Beside the miners that intersect rows; the others take many times as long on few rows.

    These two sometimes crash or miscount, so each run has a process of its own, and a failed one does not count.
    """
    counting = partial(count_patterns, rows, min_support, progress=False)
    count = int(counting())
    theirs: dict[str, list[float]] = {}
    for algorithm in ("ista", *["carpenter", "carpenter by table"] * runs):
        with suppress(BrokenProcessPool), ProcessPoolExecutor(1, get_context("spawn")) as process:
            seconds, found = process.submit(_time_pyfim, algorithm, rows, min_support).result()
            if found == count:
                theirs.setdefault(algorithm, []).append(seconds)
    check(bool(theirs), True, "agreement with ista or carpenter")
    seconds, peer = min((statistics.median(times), algorithm) for algorithm, times in theirs.items())
    return peers.Result(count, race(runs, count, ours=(counting, int))["ours"], seconds, peer)


def _time_pyfim(algorithm: str, rows: list[list[int]], min_support: int) -> tuple[float, int]:
    miner = partial(fim.carpenter, algo="t") if algorithm == "carpenter by table" else getattr(fim, algorithm)
    began = time.perf_counter()
    spectrum = miner(rows, target="c", supp=-min_support, zmin=0, report="#")
    return time.perf_counter() - began, 1 + int(sum(spectrum.values()))


def extremes(settings: Settings) -> None:
    heading("Lists to a count", "Patterns", "Ours, s", "pyfim, s", "Ratio")
    for n_rows, n_items, density, min_support in ((14, 2_000, 0.5, 1), (14, 20_000, 0.5, 1), (100, 20_000, 0.05, 2)):
        rows = generated(n_rows, n_items, density)
        result = _beside_row_miners(settings.runs, rows, min_support)
        row(f"{n_rows} rows, {n_items:,} items at {density:.0%}, support {min_support}", *result.cells)
    mushroom = lists("mushroom")
    counting = partial(count_patterns, mushroom, 81, kind="frequent", min_size=1)
    # Of the two patterns that pyfim leaves out, the empty one is not wanted here.
    seconds = race(settings.runs, counting(), ours=(counting, int), **peers.contenders(mushroom, 81, target="s"))
    peer = peers.faster(seconds)
    row("mushroom 81, frequent, min_size=1", *peers.Result(int(counting()), seconds["ours"], seconds[peer], peer).cells)

    print()
    heading("Lists to a count", "n = 10,000, s", "n = 100,000, s", "Growth")
    for name, n_long in (("n single items", 0), ("the same, and two rows of them all", 2)):
        times = []
        for n in (10_000, 100_000):
            counting = partial(count_patterns, [list(range(n))] * n_long + [[item] for item in range(n)], 1)
            times.append(race(3 * settings.runs, n + 1 + bool(n_long), ours=(counting, int))["ours"])
        row(name, *times, times[1] / times[0])

    print()
    heading("chess 100, min_size=12 and", "Seconds")
    chess = database("chess")
    unit_cost = {"weights": dict.fromkeys(chess.items, 1), "max_cost": 11}
    for name, options in (("max_size=11", {"max_size": 11}), ("unit weights, max_cost=11", unit_cost)):
        row(
            name,
            race(settings.runs, 0, ours=(partial(count_patterns, chess, 100, min_size=12, **options), int))["ours"],
        )


def swept() -> Iterator[tuple[str, list[list[int]], int]]:
    """Each shape, at about the lowest support that keeps the generators, and so every kind's work, moderate."""
    for n_rows, (n_items, density), skew in product(_SWEPT_ROWS, _SWEPT_ITEMS_AND_DENSITIES, _SWEPT_SKEWS):
        if n_rows * n_items * density > _MOST_SWEPT_CELLS:
            continue
        rows = generated(n_rows, n_items, density, skew)
        supports = np.geomspace(2, n_rows, 48).astype(int).tolist()
        min_support = supports[bisect_left(supports, True, key=partial(_is_moderate, Database(rows)))]
        yield f"{n_rows:,} by {n_items:,} at {density:.2%}, skew {skew}, support {min_support:,}", rows, min_support


def _is_moderate(db: Database, min_support: int) -> bool:
    return not count_patterns(db, min_support, kind="generator", limit=_SWEPT_PATTERNS, progress=False).partial


def sweep(settings: Settings) -> None:
    ratios: dict[str, dict[str, float]] = {kind: {} for kind in peers.TARGETS}
    for name, rows, min_support in swept():
        for kind, by_shape in ratios.items():
            by_shape[name] = peers.count_beside(settings.runs, rows, min_support, kind).ratio
    heading("pyfim's time over ours", "Shapes", "Geometric mean", "Under 1", "Least", "Where")
    for kind, by_shape in ratios.items():
        worst, values = min(by_shape, key=by_shape.__getitem__), by_shape.values()
        n_lost = sum(ratio < 1 for ratio in values)
        row(kind, len(values), statistics.geometric_mean(values), n_lost, by_shape[worst], worst)


SECTIONS = {"shapes": extremes, "sweep": sweep}

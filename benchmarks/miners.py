"""Closed patterns beside the specialised miners, on one thread."""

import gzip
import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from closedglobal import count_patterns, mine
from closedglobal.common.optional import load

from . import peers
from .harness import Settings, expected_count, heading, lists, path_of, peak_megabytes, race, row

ROWS = [
    ("mushroom", 4),
    ("chess", 1278),
    ("connect", 33779),
    ("retail", 44),
    ("t10i4d100k", 10),
    ("bms1", 12),
    ("eisen", 5),
]


def beside_pyfim(settings: Settings) -> None:
    heading("Lists to a count", "Patterns", "Ours, s", "pyfim, s", "Ratio", "Ours, MB", "pyfim, MB")
    counted = {}
    for dataset, min_support in ROWS:
        rows, count = lists(dataset), expected_count(dataset, min_support)
        counting = partial(count_patterns, min_support=min_support, progress=False)
        seconds = race(settings.runs, count, ours=(partial(counting, rows), int), **peers.contenders(rows, min_support))
        peer = peers.faster(seconds)
        ours, theirs = counted[f"{dataset} {min_support}"] = seconds["ours"], seconds[peer]
        runs = (counting, partial(peers.pyfim, peer, min_support, "c", "#"))
        added = [f"{peak_megabytes(partial(lists, dataset), each)[1]:.0f}" for each in runs]
        row(f"{dataset} {min_support}", count, ours, f"{theirs:.3f} ({peer})", theirs / ours, *added)
    row("geometric mean", "", "", "", statistics.geometric_mean(b / a for a, b in counted.values()), "", "")
    if settings.plot:
        _plot(counted, settings.plot)

    print()
    heading("Lists to objects", "Ours, s", "pyfim, s", "Ratio", "Ours with frozensets, s")
    for dataset, min_support in ROWS:
        rows = lists(dataset)
        seconds = race(
            settings.runs,
            expected_count(dataset, min_support),
            ours=(partial(_objects, rows, min_support), len),
            sets=(partial(_frozensets, rows, min_support), len),
            **peers.contenders(rows, min_support, counts=False),
        )
        theirs = seconds[peers.faster(seconds)]
        row(f"{dataset} {min_support}", seconds["ours"], theirs, theirs / seconds["ours"], seconds["sets"])


def _objects(rows: list[list[int]], min_support: int) -> list[object]:
    return list(mine(rows, min_support, progress=False))


def _frozensets(rows: list[list[int]], min_support: int) -> list[object]:
    return [(pattern.items, pattern.support) for pattern in mine(rows, min_support, progress=False)]


def whole_commands(settings: Settings) -> None:
    """From a plain file to a printed count, each contender a whole process."""
    heading("File to a count", "`closedglobal mine`, s", "pyfim script, s", "LCM, s", "Ratio to LCM")
    for dataset, min_support in ROWS:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "data.dat")
            path.write_bytes(gzip.decompress(path_of(dataset).read_bytes()))
            commands = {"ours": [sys.executable, "-m", "closedglobal.adapters.cli", "mine", path, "--count", "-s"]}
            commands |= {name: [sys.executable, "-c", peers.SCRIPT, name, path] for name in peers.ALGORITHMS}
            commands |= {"lcm": [settings.lcm, "C", path]} if settings.lcm else {}
            runs = {name: (partial(_count_of, [*words, str(min_support)]), int) for name, words in commands.items()}
            seconds = race(settings.runs, expected_count(dataset, min_support), **runs)
        lcm = (seconds["lcm"], seconds["lcm"] / seconds["ours"]) if settings.lcm else ("-", "-")
        row(f"{dataset} {min_support}", seconds["ours"], seconds[peers.faster(seconds)], *lcm)


def _count_of(command: list[str | Path]) -> bytes:
    return subprocess.run(command, capture_output=True, check=True).stdout.split()[0]


def _plot(seconds: dict[str, tuple[float, float]], path: Path) -> None:
    figure, ax = load("matplotlib.pyplot", "plot").subplots(figsize=(7, 3.6), layout="constrained")
    places = range(len(seconds))
    for side, (name, colour) in enumerate((("closedglobal", "#0072b2"), ("pyfim, the faster miner", "#b0b0b0"))):
        times = [pair[side] for pair in seconds.values()]
        bars = ax.barh([place + 0.38 * (side - 0.5) for place in places], times, 0.38, label=name, color=colour)
        ax.bar_label(bars, fmt="%.2f", padding=3, fontsize=8)
    ax.set_yticks(places, list(seconds))
    ax.invert_yaxis()
    ax.set_xlabel("seconds from Python lists to the number of closed patterns, one thread")
    ax.spines[["top", "right"]].set_visible(False)
    ax.margins(x=0.08)
    figure.legend(frameon=False, loc="outside upper center", ncols=2)
    figure.savefig(path, dpi=110)


SECTIONS = {"miners": beside_pyfim, "commands": whole_commands}

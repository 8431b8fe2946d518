"""Closed patterns beside the specialised miners, on one thread."""

import gzip
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from closedglobal import count_patterns, mine
from closedglobal.base.optional import load

from . import peers
from .harness import Settings, check, expected_count, heading, lists, path_of, peak_megabytes, race, row
from .tables import order_lines

ROWS = [
    ("mushroom", 4),
    ("chess", 1278),
    ("connect", 33779),
    ("retail", 44),
    ("t10i4d100k", 10),
    ("bms1", 12),
    ("eisen", 5),
]
OTHER_SUPPORTS = {
    "mushroom": (81, 812),
    "chess": (1598, 1918),
    "connect": (47290, 60801),
    "retail": (88, 441),
    "t10i4d100k": (100, 500),
    "bms1": (36, 48),
    "eisen": (10, 25),
}


def beside_pyfim(settings: Settings) -> None:
    columns = "Patterns", "Ours, s", "pyfim, s", "Ratio", "At two higher supports", "Ours, MB", "pyfim, MB"
    heading("Lists to a count", *columns)
    results: dict[str, dict[int, peers.Result]] = {}
    for dataset, min_support in ROWS:
        rows = lists(dataset)
        results[dataset] = {
            support: peers.count_beside(settings.runs, rows, support)
            for support in (min_support, *OTHER_SUPPORTS[dataset])
        }
        first = results[dataset][min_support]
        check(first.count, expected_count(dataset, min_support), dataset)
        others = ", ".join(f"{results[dataset][each].ratio:.1f} at {each}" for each in OTHER_SUPPORTS[dataset])
        runs = (
            partial(count_patterns, min_support=min_support, progress=False),
            partial(peers.pyfim, first.peer, min_support, "c", "#"),
        )
        added = [f"{peak_megabytes(partial(lists, dataset), each)[1]:.0f}" for each in runs]
        row(f"{dataset} {min_support}", *first.cells, others, *added)
    rows = _orders(settings.orders)
    results["orders"] = {support: peers.count_beside(min(settings.runs, 3), rows, support) for support in (8, 32)}
    row("orders 8", *results["orders"][8].cells, f"{results['orders'][32].ratio:.1f} at 32", "", "")
    ratios = [result.ratio for by_support in results.values() for result in by_support.values()]
    row(f"geometric mean of all {len(ratios)}", "", "", "", statistics.geometric_mean(ratios), "", "", "")
    if settings.plot:
        _plot(results, settings.plot)


def _orders(path: Path | None) -> list[list[int]]:
    """The baskets of a long table, or else of 320,000 generated orders."""
    table = load("pyarrow.parquet", "arrow").read_table(path) if path else order_lines(320_000)
    return table.group_by("order_id").aggregate([("product_id", "distinct")])["product_id_distinct"].to_pylist()


def objects(settings: Settings) -> None:
    heading("Lists to objects", "Patterns, s", "pyfim's tuples, s", "Ratio", "Frozensets, s", "With pyfim, s", "Ratio")
    for dataset, min_support in ROWS:
        rows, count = lists(dataset), expected_count(dataset, min_support)
        theirs = peers.contenders(rows, min_support, counts=False)
        plain = race(settings.runs, count, ours=(partial(_objects, rows, min_support), len), **theirs)
        peer = peers.faster(plain)
        sets = race(
            settings.runs,
            count,
            ours=(partial(_frozensets, rows, min_support), len),
            theirs=(partial(_frozensets_of, theirs[peer][0]), theirs[peer][1]),
        )
        pairs = (plain["ours"], plain[peer]), (sets["ours"], sets["theirs"])
        row(f"{dataset} {min_support}", *(cell for ours, other in pairs for cell in (ours, other, other / ours)))


def _frozensets_of(pyfim: Callable[[], list[tuple[tuple[int, ...], int]]]) -> list[object]:
    return [(frozenset(items), support) for items, support in pyfim()]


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


def _plot(results: dict[str, dict[int, peers.Result]], path: Path) -> None:
    figure, ax = load("matplotlib.pyplot", "plot").subplots(figsize=(8, 3.4), layout="constrained")
    for place, by_support in enumerate(results.values()):
        places = [place + 0.28 * (number - 1) for number in range(len(by_support))]
        bars = ax.bar(places, [result.ratio for result in by_support.values()], 0.25, color="#0072b2")
        ax.bar_label(bars, fmt="%.1f", padding=2, fontsize=8)
        for middle, support in zip(places, by_support, strict=True):
            ax.text(middle, 0.15, str(support), rotation=90, ha="center", va="bottom", color="white", fontsize=8)
    ax.axhline(1, color="#b0b0b0", linewidth=1, zorder=0)
    ax.set_xticks(range(len(results)), list(results))
    ax.set_xlabel("dataset, with the minimum support in each bar")
    ax.set_ylabel("times as fast as pyfim")
    ax.set_title("From Python lists to the number of closed patterns, on one thread", fontsize=10)
    ax.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, dpi=110)


SECTIONS = {"miners": beside_pyfim, "objects": objects, "commands": whole_commands}

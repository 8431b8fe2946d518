"""Data, right answers, timing and tables."""

import csv
import ctypes
import gc
import gzip
import multiprocessing
import os
import re
import statistics
import time
import zlib
from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from closedglobal import Database

FOLDER = Path(os.environ.get("CLOSEDGLOBAL_DATA", Path(__file__).parents[2] / "shared" / "data"))


@dataclass(frozen=True)
class Settings:
    runs: int
    lcm: Path | None
    plot: Path | None
    orders: Path | None


def path_of(dataset: str) -> Path:
    return FOLDER / "fimi" / f"{dataset}.dat.gz"


@cache
def database(dataset: str) -> Database:
    return Database.read(path_of(dataset))


def lists(dataset: str) -> list[list[int]]:
    with gzip.open(path_of(dataset), "rt") as file:
        return [[int(word) for word in line.split()] for line in file]


@cache
def expected() -> dict[tuple[str, int], dict[str, str]]:
    with open(FOLDER / "expected.tsv") as file:
        return {(row["dataset"], int(row["min_support"])): row for row in csv.DictReader(file, delimiter="\t")}


def expected_count(dataset: str, min_support: int) -> int:
    return int(expected()[dataset, min_support]["patterns"])


def fingerprint(lines: Iterable[bytes]) -> int:
    return sum(map(zlib.crc32, lines))


def check(found: object, wanted: object, what: str) -> None:
    if found != wanted:
        raise SystemExit(f"wrong result: {what} gave {found!r:.200}, not {wanted!r:.200}")


def race(
    runs: int, wanted: object, **contenders: tuple[Callable[[], Any], Callable[[Any], object]]
) -> dict[str, float]:
    """Median seconds, the contenders taking turns. Each is a run and, untimed, what turns its result into `wanted`."""
    seconds: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(runs):
        for name, (run, summarise) in contenders.items():
            gc.collect()
            began = time.perf_counter()
            result = run()
            seconds[name].append(time.perf_counter() - began)
            check(summarise(result), wanted, name)
            del result
    return {name: statistics.median(times) for name, times in seconds.items()}


def peak_megabytes(load: Callable[[], Any], run: Callable[[Any], Any]) -> tuple[float, float]:
    """In a new process: its peak during run(load()), and how far that is above its size after load(). Linux only."""
    if not Path("/proc/self/clear_refs").exists():
        return float("nan"), float("nan")
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
        return process.submit(_measure, load, run).result()


def _measure(load: Callable[[], Any], run: Callable[[Any], Any]) -> tuple[float, float]:
    loaded = load()
    ctypes.CDLL(None).malloc_trim(0)  # or the run would reuse freed memory, and seem to need none
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = _peak()
    run(loaded)
    return _peak(), _peak() - before


def _peak() -> float:
    return int(re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]) * 1024 / 1e6


def heading(*names: str) -> None:
    row(*names)
    print("|---|" + "--:|" * (len(names) - 1))


def row(*cells: object) -> None:
    print("|", " | ".join(map(_cell, cells)), "|", flush=True)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}" if value >= 0.1 else f"{value:.3f}"
    return f"{value:,}" if isinstance(value, int) else str(value)

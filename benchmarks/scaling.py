"""More threads, more patterns and more transactions."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from closedglobal import Database, count_patterns, datasets, iter_patterns

from . import peers
from .harness import Settings, check, database, expected_count, heading, peak_megabytes, race, row

# The larger size, the support there, and the shape.
_GENERATED = {
    "T10I4, 1,000 items, 0.1%": (1_000_000, 1000, {}),
    "T40I10, 1,000 items, 1%": (100_000, 1000, {"transaction_size": 40, "pattern_size": 10}),
    "T10I4, 100,000 items, 0.01%": (1_000_000, 100, {"n_items": 100_000, "n_patterns": 20_000}),
}


def threads(settings: Settings) -> None:
    """The ceiling is what the machine gives two searches that share nothing."""
    heading("Count", "One thread, s", "Two threads, s", "Ratio", "Ceiling")
    for dataset, min_support, runs in (("chess", 639, settings.runs), ("t10i4d100k", 10, 3 * settings.runs)):
        counting = partial(count_patterns, database(dataset), min_support, progress=False)
        one, two, both = race(
            runs,
            expected_count(dataset, min_support),
            one=(counting, int),
            two=(partial(counting, n_jobs=2), int),
            both=(partial(_twice_at_once, counting), int),
        ).values()
        row(f"{dataset} {min_support}", one, two, one / two, 2 * one / both)


def _twice_at_once(counting: Callable[[], int]) -> int:
    with ThreadPoolExecutor(1) as thread:
        other = thread.submit(counting)
        return min(counting(), other.result())


def memory(_: Settings) -> None:
    heading("chess 639, peak of the process", "One thread, MB", "Two threads, MB")
    for way in ("count", "iterate", "write"):
        row(way, *(peak_megabytes(partial(database, "chess"), partial(_consume, way, n))[0] for n in (1, 2)))


def _consume(way: str, n_jobs: int, db: Database) -> None:
    found = (count_patterns if way == "count" else iter_patterns)(db, 639, n_jobs=n_jobs, progress=False)
    count = found if way == "count" else found.write(os.devnull) if way == "write" else sum(1 for _ in found)
    check(count, expected_count("chess", 639), way)


def tenfold(settings: Settings) -> None:
    """Generated data has no expected answer, so pyfim's count stands in."""
    heading("Generated data", "Transactions", "Patterns", "Ours, s", "Growth", "Search MB", "Growth", "pyfim, s")
    for name, (size, min_support, shape) in _GENERATED.items():
        smaller = None
        for divisor in (10, 1):
            generate = partial(datasets.quest, n_transactions=size // divisor, **shape)
            counting = partial(count_patterns, min_support=min_support // divisor, progress=False)
            db = generate()
            rows, count = [list(each) for each in db], counting(db)
            theirs = race(1, count, **peers.contenders(rows, min_support // divisor))
            ours = race(settings.runs, count, ours=(partial(counting, rows), int))["ours"]
            del rows
            _, added = peak_megabytes(generate, counting)
            growth = (ours / smaller[0], added / smaller[1]) if smaller else ("", "")
            row(name, len(db), int(count), ours, growth[0], added, growth[1], min(theirs.values()))
            smaller = ours, added


SECTIONS = {"threads": threads, "memory": memory, "scaling": tenfold}

"""Rankings, diverse patterns and minimal rare sets, each beside plain mining."""

import csv
import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from closedglobal import Database, diverse_patterns, mine, top_k

from .harness import FOLDER, Settings, check, database, heading, race, row

_FIMI = ("mushroom", "chess", "connect", "retail", "t10i4d100k", "bms1", "eisen")
_KS = (1, 100, 1000, 10_000, 100_000)


def by_support(settings: Settings) -> None:
    """The target is 3 times `mine` at the last support, plus 10 ms."""
    heading("top_k by support: ms, beside mine's", *(f"k = {k:,}" for k in _KS), "Worst share of the target")
    for name, db in (("audiology", _read("audiology.txt")), *((name, database(name)) for name in _FIMI)):
        cells, shares = [], []
        for k in _KS:
            best = top_k(db, k)
            holding = partial(mine, db, best[-1].support, progress=False)
            ours = (partial(top_k, db, k, progress=False), _supports)
            seconds = race(settings.runs, _supports(best), ours=ours, mine=(holding, partial(_supports, k=k)))
            cells.append(f"{1000 * seconds['ours']:.1f} / {1000 * seconds['mine']:.1f}")
            shares.append(seconds["ours"] / (3 * seconds["mine"] + 0.01))
        row(name, *cells, max(shares))


def by_score(settings: Settings) -> None:
    heading("Query", "Best score", "Nodes", "One thread, s", "Two threads, s")
    audiology, mushroom = _read("audiology.txt"), database("mushroom")
    rng = np.random.default_rng(0)
    random_labels = Database(audiology, classes=rng.integers(0, 2, len(audiology)).tolist())
    many_classes = Database(mushroom, classes=rng.integers(0, 20, len(mushroom)).tolist())
    for name, db, by, k in (
        ("audiology", audiology, "chi2", 1),
        ("audiology", audiology, "chi2", 1000),
        ("audiology", audiology, "information_gain", 1000),
        ("audiology", audiology, "area", 1),
        ("audiology", audiology, "area", 1000),
        ("audiology with random labels", random_labels, "chi2", 100),
        ("mushroom with 20 random classes", many_classes, "chi2", 100),
    ):
        query: Any = partial(top_k, db, k, by=by, progress=False)
        best = query()
        seconds = race(settings.runs, list(best), one=(query, list), two=(partial(query, n_jobs=2), list))
        row(f"{name}, top {k:,} by {by}", best[0].score, best.stats.nodes, seconds["one"], seconds["two"])


def diverse_and_rare(settings: Settings) -> None:
    """The target is 5 times the slower of closed patterns and generators, plus 50 ms."""
    heading("Query", "Answers", "Ours, s", "Closed or generators, s", "Share of the target")
    with open(FOLDER / "queries.tsv") as file:
        lines = [line for line in csv.DictReader(file, delimiter="\t") if line["query"] in ("diverse", "minimal rare")]
    for line in lines:
        db, min_support, answers = _read(line["dataset"]), int(line["min_support"]), int(line["answers"])
        query: Callable[[], Any] = partial(mine, db, min_support, kind="minimal_rare")
        if setting := re.match(r"max_jaccard ([\d.]+)", line["setting"]):
            query = partial(diverse_patterns, db, min_support, float(setting[1]))
        ours = race(settings.runs, answers, ours=(query, len))["ours"]
        plain = max(_seconds_to_mine(settings, db, min_support, kind) for kind in ("closed", "generator"))
        row(f"{line['query']}, {line['dataset']} {min_support}", answers, ours, plain, ours / (5 * plain + 0.05))


def _seconds_to_mine(settings: Settings, db: Database, min_support: int, kind: Any) -> float:
    query = partial(mine, db, min_support, kind=kind)
    return race(settings.runs, len(query()), mine=(query, len))["mine"]


def _supports(patterns: Any, k: int | None = None) -> list[int]:
    check(patterns.partial, False, "a whole search")
    return sorted((pattern.support for pattern in patterns), reverse=True)[:k]


def _read(name: str) -> Database:
    (path,) = FOLDER.glob(f"*/{name}" if "." in name else f"*/{name}.*")
    return Database.read(path, format="cp4im" if name == "audiology.txt" else None)


SECTIONS = {"top_k": by_support, "scores": by_score, "diverse": diverse_and_rare}

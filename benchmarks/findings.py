"""Subgroups beside pysubgroup, and significant patterns beside counting.

pysubgroup needs NumPy 1, and so an environment of its own. CLOSEDGLOBAL_PYSUBGROUP names that one's Python.
"""

import json
import os
import subprocess
import tempfile
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from closedglobal import Database, count_patterns, significant_patterns, subgroups
from closedglobal.queries.significance.corrections import Lamp
from closedglobal.running.run import Run
from closedglobal.search.query import Query

from .harness import FOLDER, Settings, check, database, heading, race, row

_PEER = Path(__file__).with_name("pysubgroup_peer.py")
_PEER_SECONDS = 20  # for one algorithm on one table


def generated(n_rows: int) -> pd.DataFrame:
    """A census: six numeric columns, seven of categories, some gaps, and a class that depends on five of them."""
    rng = np.random.default_rng(0)
    age, hours = rng.integers(17, 90, n_rows), rng.normal(40, 12, n_rows).round()
    columns: dict[str, Any] = {"age": age, "hours": hours, "schooling": rng.binomial(16, 0.6, n_rows)}
    columns |= {"weight": rng.lognormal(12, 0.5, n_rows).round(), "rooms": rng.poisson(3, n_rows)}
    columns["savings"] = np.where(rng.random(n_rows) < 0.05, np.nan, (rng.exponential(40, n_rows) * age).round())
    for name, count in {"work": 8, "status": 7, "job": 14, "role": 6, "region": 5, "sex": 2, "country": 20}.items():
        shares = 1 / np.arange(1, count + 1)
        columns[name] = rng.choice([f"{name}{number}" for number in range(count)], n_rows, p=shares / shares.sum())
    odds = (columns["schooling"] - 10) / 3 + (hours - 40) / 20 - ((age - 50) / 25) ** 2 - 1.5
    odds += 1.2 * (columns["status"] == "status0") + 0.6 * (columns["sex"] == "sex0")
    return pd.DataFrame(columns | {"class": np.where(rng.logistic(size=n_rows) < odds, "high", "low")})


def beside_pysubgroup(settings: Settings) -> None:
    """The target is 20 times as fast as pysubgroup's fastest exact algorithm, from the frame to the ten best."""
    heading("Table, bins, conditions", "Best", "Ours, s", "pysubgroup, s", "Its algorithm", "Ratio")
    credit, census = pd.read_csv(FOLDER / "formats" / "credit-g.csv"), generated(30_000)
    for name, frame, value, bins, size in (
        ("credit-g", credit, "bad", 10, 4),
        ("30,000 rows", census, "high", 5, 3),
        ("30,000 rows", census, "high", 10, 3),
    ):
        query = partial(subgroups, frame, "class", value=value, bins=bins, max_conditions=size, progress=False)
        best = query()
        ours = race(settings.runs, list(best), ours=(query, list))["ours"]
        theirs = _peer_seconds(frame, value, bins, size, best[0].score)
        fastest = min(theirs, key=theirs.__getitem__, default=None)
        peer = (theirs[fastest], fastest, theirs[fastest] / ours) if fastest else ("-", "-", "-")
        row(f"{name}, {bins}, {size}", f"{best[0].score:.4f}", ours, *peer)
    print()
    heading("A million rows, 5 bins, 3 conditions", "Best", "Ours, s")
    frame = generated(1_000_000)
    for target, value in (("class", "high"), ("savings", None)):
        query = partial(subgroups, frame.dropna(subset=target), target, value=value, progress=False)
        best = query()
        row(f"target {target}", f"{best[0].score:.4f}", race(1, list(best), ours=(query, list))["ours"])


def _peer_seconds(frame: pd.DataFrame, value: str, bins: int, size: int, best: float | None) -> dict[str, float]:
    """The time of each exact algorithm that ends in time. It is given our cuts, and must find our best score."""
    if not (python := os.environ.get("CLOSEDGLOBAL_PYSUBGROUP")):
        return {}
    cuts = Database.from_categorical(frame, class_column="class", bins=bins).cuts
    with tempfile.TemporaryDirectory() as folder:
        frame.to_csv(path := Path(folder, "table.csv"), index=False)
        task = json.dumps([str(path), value, cuts, size, _PEER_SECONDS])
        done = subprocess.run([python, "-P", _PEER, task], capture_output=True, text=True, check=True)
    found = json.loads(done.stdout.splitlines()[-1])
    for name, (_, score) in found.items():
        check(f"{score:.9f}", f"{best:.9f}", name)
    return {name: seconds for name, (seconds, _) in found.items()}


def beside_counting(settings: Settings) -> None:
    """The targets: LAMP's threshold in twice the count's time plus 20 ms, and Westfall-Young on vote in 100 counts.

    The times of LAMP and Westfall-Young are those of the whole call, which also lists and sorts the patterns.
    """
    lamp_names = ("LAMP's threshold, ms", "Share of the target", "LAMP, ms")
    heading("Data", "Tests", "Significant", "Count, ms", *lamp_names, "Westfall-Young, ms", "In counts")
    rows = [sorted(each) for each in database("mushroom")]
    mushroom = Database([each[1:] for each in rows], classes=[each[0] for each in rows])
    vote, zoo = (Database.read(FOLDER / "formats" / name) for name in ("vote.txt", "zoo-1.txt"))
    for name, db, target, answers in (
        ("vote", vote, 0, (15, 111123, 40382)),
        ("mushroom", mushroom, 1, (20, 98723, 29112)),
        ("zoo", zoo, 1, (12, 2940, 698)),
    ):
        lamp = partial(significant_patterns, db, target, progress=False)
        found = lamp()
        check((found.min_support, found.n_tests, len(found)), answers, name)
        seconds = race(
            settings.runs,
            False,
            count=(partial(count_patterns, db, found.min_support, progress=False), _is_partial),
            threshold=(partial(_lamp_threshold, db, target), answers[:2].__ne__),
            lamp=(lamp, _is_partial),
            permuted=(partial(lamp, correction="westfall_young"), _is_partial),
        )
        count, threshold, whole, permuted = (1000 * each for each in seconds.values())
        share = threshold / (2 * count + 20)
        row(name, found.n_tests, len(found), count, threshold, share, whole, permuted, permuted / count)


def _lamp_threshold(db: Database, target: int) -> tuple[int, int]:
    """The first of the two searches of `significant_patterns`."""
    run, tests = Run(progress=False), Lamp(Query.of(db, 1, "closed", {}), np.equal(db.classes, target), Fraction(1, 20))
    run.finish(tests.steps(run))
    return tests.min_support, tests.n_tests


def _is_partial(result: Any) -> bool:
    return result.partial


SECTIONS = {"subgroups": beside_pysubgroup, "significance": beside_counting}

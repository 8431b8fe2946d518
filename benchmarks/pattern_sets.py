"""Sets of patterns: the queries beside a search over a listing, the same as models, and data that cannot be listed.

CLOSEDGLOBAL_SETS_BASELINE names the program to compare with. It is called as `PROGRAM GOAL K DATA PATTERNS`, and prints
the optimum, or -1 if there is no partition. DATA has a line of item numbers for each transaction, which ends in 1 for
the target class and else in 0, and PATTERNS is what `closedglobal mine` wrote.
"""

import csv
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import cache, partial
from pathlib import Path
from typing import Any

import constraint

from closedglobal import Database, PatternSet, conceptual_clustering, datasets, diverse_patterns, pattern_set
from closedglobal.adapters.python_constraint import ClosedPattern, CoverSize, Partition, UnionArea, UnionSize, maximize

from .harness import FOLDER, Settings, check, database, heading, lists, peak_megabytes, race, row

_COMMAND = [sys.executable, "-m", "closedglobal.adapters.cli"]
_CLUSTERINGS = ("support", "size")
_UNLISTED = [("chess", "area"), ("audiology", "area"), ("audiology", "accuracy")]
_HARD = [
    ("vote.txt", "support", 6),
    ("vote.txt", "size", 3),
    ("vote.txt", "accuracy", 3),
    ("vote.txt", "area", 4),
    ("mushroom", "accuracy", 4),
]


@cache
def _load(name: str) -> Database:
    """The target is the class 1."""
    if name == "tic-tac-toe":
        return datasets.tic_tac_toe()
    if name == "mushroom":
        rows = lists(name)
        return Database([each[1:] for each in rows], classes=[each[0] for each in rows])
    if name == "chess":
        return database(name)
    return Database.read(FOLDER / "formats" / f"{name.removesuffix('.txt')}.txt", format="cp4im")


def _query(db: Database, by: str, k: int, timeout: float | None = None) -> PatternSet:
    options: dict[str, Any] = {"by": by, "timeout": timeout, "progress": False}
    if by in _CLUSTERINGS:
        return conceptual_clustering(db, k, **options)
    return pattern_set(db, k, target=1 if by == "accuracy" else None, **options)


def _model(db: Database, by: str, k: int) -> Any:
    """The same question as a user would write it for python-constraint. Stating it is part of the time."""
    blocks = [[(block, item) for item in db.items] for block in range(k)]
    flat = [variable for block in blocks for variable in block]
    problem = constraint.Problem()
    problem.addVariables(flat, [0, 1])
    for block in blocks:
        problem.addConstraint(ClosedPattern(db, 1), block)
    if by == "area":
        problem.addVariable("cells", range(sum(map(len, db)) + 1))
        problem.addConstraint(UnionArea(db, k), [*flat, "cells"])
        return maximize(problem, "cells", progress=False)
    if by == "accuracy":
        for label, part in db.split_by_class().items():
            problem.addVariable(label, range(len(part) + 1))
            problem.addConstraint(UnionSize(part, k), [*flat, label])
        return maximize(problem, {label: 1 if label == 1 else -1 for label in set(db.classes)}, progress=False)
    problem.addConstraint(Partition(db, k), flat)
    problem.addVariable("least", range(len(db) + 1))
    for number, block in enumerate(blocks):
        if by == "support":
            problem.addVariable(number, range(len(db) + 1))
            problem.addConstraint(CoverSize(db), [*block, number])
            problem.addConstraint(lambda least, support: least <= support, ["least", number])
        else:
            problem.addConstraint(constraint.MinSumConstraint(0, [1] * len(block) + [-1]), [*block, "least"])
    return maximize(problem, "least", progress=False)


def _proved(result: Any) -> int | None:
    return (-1 if result.value is None else result.value) if result.is_optimal else None


def _write(name: str, folder: Path) -> tuple[Path, Path]:
    """The transactions as item numbers, without and with their class."""
    db = _load(name)
    lines = [" ".join(map(str, db.positions(each))) for each in db]
    plain, classed = folder / "plain.dat", folder / "classed.txt"
    plain.write_text("".join(f"{line}\n" for line in lines))
    classed.write_text("".join(f"{line} {int(label == 1)}\n" for line, label in zip(lines, db.classes, strict=True)))
    return plain, classed


def _baseline(program: str, plain: Path, classed: Path, by: str, k: int) -> int:
    listing = plain.with_name("patterns.txt")
    subprocess.run([*_COMMAND, "mine", plain, "--format", "fimi", "-s", "1", "-o", listing], check=True)
    return int(subprocess.run([program, by, str(k), classed, listing], check=True, capture_output=True).stdout)


def _command(classed: Path, by: str, k: int) -> int:
    words = ["cluster" if by in _CLUSTERINGS else "cover", classed, "--format", "cp4im", "-k", str(k), "--by", by]
    told = subprocess.run([*_COMMAND, *words, *["--target", "1"] * (by == "accuracy")], check=True, capture_output=True)
    *_, value, verdict = told.stderr.decode().replace(",", "").split()
    return {"exists": -1, "optimal": value.isdigit() and int(value)}[verdict]


def pattern_sets(settings: Settings) -> None:
    program = os.environ.get("CLOSEDGLOBAL_SETS_BASELINE")
    with open(FOLDER / "sets.tsv") as file:
        cases = list(csv.DictReader(file, delimiter="\t"))
    names = "Optimum", "Query (s)", "Command (s)", "Model (s)", "Model ÷ (3 · query + 0.1 s)"
    compared = ["Baseline (s)", "Baseline ÷ query in process", "Baseline ÷ whole command"]
    heading("Data, goal, k", *names, *compared * bool(program))
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        for case in cases:
            name, by, k, optimum = case["dataset"], case["by"], int(case["k"]), int(case["optimum"])
            db, (plain, classed) = _load(name), _write(name, Path(folder))
            ours = race(
                min(settings.runs, 3),
                optimum,
                query=(partial(_query, db, by, k), _proved),
                command=(partial(_command, classed, by, k), int),
                model=(partial(_model, db, by, k), _proved),
            )
            cells = [optimum if optimum >= 0 else "none", *ours.values(), ours["model"] / (3 * ours["query"] + 0.1)]
            if program:
                peer = race(1, optimum, peer=(partial(_baseline, program, plain, classed, by, k), int))["peer"]
                ratios.append([peer / ours["query"], peer / ours["command"]])
                cells += [peer, *ratios[-1]]
            row(f"{name}, {by}, {k}", *cells)
    if program:
        row("Geometric mean", *[""] * 6, *map(statistics.geometric_mean, zip(*ratios, strict=True)))
    else:
        print("\nSet CLOSEDGLOBAL_SETS_BASELINE for the ratios to a search over a listing.")


def _area(db: Database, patterns: Any) -> int:
    return len({(transaction, item) for each in patterns for transaction in db.cover(each) for item in each.items})


def hard_pattern_sets(_: Settings) -> None:
    heading("k = 5, timeout 5 s", "Value", "Bound", "Seconds", "Peak MB", "Best five of diverse_patterns")
    for name, by in _UNLISTED:
        db, peer = _load(name), ""
        found = _query(db, by, 5, timeout=5)
        peak = peak_megabytes(partial(_load, name), partial(_query, by=by, k=5, timeout=5))[0]
        if by == "area":
            check(_area(db, found), found.value, "the area of the tiles")
            diverse = partial(diverse_patterns, db, 1, by="area", k=5, timeout=5, progress=False)
            peer = max(_area(db, diverse(max_jaccard)) for max_jaccard in (0.1, 0.2, 0.3))
        row(f"{name}, {by}", found.value, found.bound, found.stats.seconds, peak, peer)
    print()
    heading("Data, goal, k", "Value", "Bound", "Seconds")
    for name, by, k in _HARD:
        db, began = _load(name), time.perf_counter()
        found = _query(db, by, k, timeout=20)
        row(f"{name}, {by}, {k}", found.value, found.bound, time.perf_counter() - began)


SECTIONS = {"pattern-sets": pattern_sets, "hard-pattern-sets": hard_pattern_sets}

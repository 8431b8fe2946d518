"""The public datasets, which are not part of the repository."""

import csv
import os
import zlib
from functools import cache
from pathlib import Path

import pytest

from closedglobal import Database

ROOT = Path(__file__).parents[2]
FOLDER = Path(os.environ.get("CLOSEDGLOBAL_DATA", ROOT.parent / "shared" / "data")).resolve()

needs_data = pytest.mark.skipif(not FOLDER.is_dir(), reason="no public datasets: set CLOSEDGLOBAL_DATA")


def expected_rows():
    if not FOLDER.is_dir():
        return []
    with open(FOLDER / "expected.tsv") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def expected(dataset, min_support):
    """The number of closed patterns and their fingerprint."""
    row = next(row for row in expected_rows() if (row["dataset"], row["min_support"]) == (dataset, str(min_support)))
    return int(row["patterns"]), int(row["fingerprint"])


@cache
def fimi(dataset):
    return Database.read(FOLDER / "fimi" / f"{dataset}.dat.gz")


def summary(itemsets_with_supports):
    lines = [" ".join([*map(str, sorted(items)), f"({support})"]) for items, support in itemsets_with_supports]
    return len(lines), sum(zlib.crc32(line.encode()) for line in lines)


# File, transactions, items, a minimum support and its number of closed patterns.
FORMAT_FILES = [
    ("groceries.csv", 9835, 169, 10, 13465),
    ("BreadBasket_DMS.csv", 9531, 95, 10, 538),
    ("zoo-1.txt", 101, 36, 5, 4149),
    ("vote.txt", 435, 48, 44, 35771),
    ("vote.arff", 435, 34, 44, 45817),
    ("supermarket.arff.gz", 4627, 124, 463, 10283),
    ("tealady.cxt", 18, 14, 1, 64),
]

"""The expected numbers of rules, skypatterns and so on in the public datasets."""

import csv
from functools import cache

from closedglobal import Database
from support.data import FOLDER


def rows(query):
    """Those of queries.tsv whose query has this word."""
    if not FOLDER.is_dir():
        return []
    with open(FOLDER / "queries.tsv") as file:
        return [row for row in csv.DictReader(file, delimiter="\t") if query in row["query"]]


@cache
def database(name):
    (path,) = FOLDER.glob(f"*/{name}" if "." in name else f"*/{name}.*")
    return Database.read(path)

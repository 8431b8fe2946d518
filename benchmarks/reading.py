"""Database.read against the few lines that one would write instead: parse into lists, and pass them to Database."""

import csv
import gzip
import json
import tempfile
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from typing import Any

from closedglobal import Database

from .harness import FOLDER, Settings, heading, path_of, race, row

_REPEATS = 10


def _split_numbers(path: Path) -> Database:
    with path.open() as file:
        return Database([list(map(int, line.split())) for line in file])


def _split_cells(path: Path) -> Database:
    with path.open(newline="") as file:
        return Database([[cell.strip() for cell in cells] for cells in csv.reader(file)])


def _through_pandas(read: Callable[[Path], Any], path: Path) -> Database:
    return Database.from_long(read(path), transaction_column="order", item_column="item")


def _files(folder: Path) -> Iterable[tuple[Path, str, Callable[[Path], Database]]]:
    import pandas as pd

    for dataset in ("connect", "retail"):
        path = folder / f"{dataset}.dat"
        path.write_bytes(gzip.decompress(path_of(dataset).read_bytes()))
        yield path, "str.split", _split_numbers
    (folder / "baskets.csv").write_text((FOLDER / "formats" / "groceries.csv").read_text() * _REPEATS)
    yield folder / "baskets.csv", "csv.reader", _split_cells
    baskets = [sorted(map(str, basket)) for basket in _split_cells(folder / "baskets.csv")]
    (folder / "baskets.json").write_text(json.dumps(baskets))
    yield folder / "baskets.json", "json.loads", lambda path: Database(json.loads(path.read_text()))
    frame = pd.DataFrame(
        [(at, item) for at, basket in enumerate(baskets) for item in basket], columns=["order", "item"]
    )
    frame.to_csv(folder / "long.csv", index=False)
    yield folder / "long.csv", "pandas", partial(_through_pandas, pd.read_csv)
    frame.to_parquet(folder / "long.parquet")
    yield folder / "long.parquet", "pandas", partial(_through_pandas, pd.read_parquet)


def _summary(db: Database) -> object:
    return len(db), db.items, db.transactions.supports.tolist()


def reading(settings: Settings) -> None:
    heading("File", "Transactions", "Database.read (s)", "Peer", "Peer (s)", "Peer / ours")
    with tempfile.TemporaryDirectory() as folder:
        for path, name, peer in _files(Path(folder)):
            wanted = peer(path)
            ours, theirs = (partial(Database.read, path), _summary), (partial(peer, path), _summary)
            seconds = race(settings.runs, _summary(wanted), ours=ours, peer=theirs)
            row(path.name, len(wanted), seconds["ours"], name, seconds["peer"], seconds["peer"] / seconds["ours"])


SECTIONS = {"reading": reading}

"""Large tables against PyArrow's parse of the CSV, from_long against pandas.factorize, and the time of a refusal."""

import json
import os
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from closedglobal import Database, FormatError

from .harness import Settings, check, heading, peak_megabytes, race, row

ORDERS = int(os.environ.get("CLOSEDGLOBAL_ORDERS", "3200000"))
_PRODUCTS = 50_000
_ROWS = 500_000


def order_lines(n_orders: int) -> Any:
    """Shaped like Instacart's: ten rows an order, and 50,000 products whose popularity falls as 1 / rank."""
    import pyarrow as pa

    random = np.random.default_rng(1)
    sizes = 1 + random.geometric(1 / 9, n_orders)
    orders = np.repeat(np.arange(1, n_orders + 1), sizes)
    ranks = (8 * (1 + _PRODUCTS / 8) ** random.random(len(orders)) - 8).astype(np.int64)
    return pa.table(
        {
            "order_id": orders,
            "product_id": (1 + random.permutation(_PRODUCTS))[ranks],
            "add_to_cart_order": 1 + np.arange(len(orders)) - np.repeat(sizes.cumsum() - sizes, sizes),
            "reordered": random.integers(2, size=len(orders)),
        }
    )


def invoice_lines() -> Any:
    """Shaped like Online Retail, with text items that hold commas and quotes."""
    import pyarrow as pa

    random = np.random.default_rng(2)
    invoices = np.sort(random.integers(25_000, size=_ROWS))
    stock = (4000 ** random.random(_ROWS)).astype(np.int64) - 1
    words = ["RED", "GLASS", "HEART", "HOLDER,", "VINTAGE", "LUNCH", "BAG", 'SET OF 3"', "CANDLE", "PAPER"]
    names = pa.array([f"{' '.join(random.choice(words, 4))} {at}" for at in range(4000)])
    days = pa.array([f"2011-{1 + at // 28:02}-{1 + at % 28:02} 10:15" for at in range(336)])
    return pa.table(
        {
            "InvoiceNo": invoices + 536_365,
            "StockCode": stock + 10_002,
            "Description": names.take(stock),
            "Quantity": random.integers(1, 25, _ROWS),
            "InvoiceDate": days.take(invoices * 336 // 25_000),
            "UnitPrice": (stock % 997 + 1) / 100,
            "CustomerID": invoices % 4372 + 12_346,
            "Country": pa.array(["United Kingdom", "France", "Germany"]).take(invoices % 3),
        }
    )


def survey() -> Any:
    import pyarrow as pa

    random = np.random.default_rng(3)
    topics = ("colour", "size", "shape", "origin", "grade", "season", "material", "finish", "channel", "region")
    return pa.table(
        {name: pa.array([f"{name} {at}" for at in "abcdef"]).take(random.integers(6, size=_ROWS)) for name in topics}
    )


def _shape(table: Any, key: str, item: str) -> tuple[int, int]:
    return len(table[key].unique()), len(table[item].unique())


def _size(db: Database) -> tuple[int, int]:
    return len(db), len(db.items)


def _read(path: Path, options: dict[str, str], _: object = None) -> Database:
    return Database.read(path, progress=False, **options)  # type: ignore[arg-type]


def _files(name: str, table: Any, shape: tuple[int, int], folder: Path, runs: int, **options: str) -> None:
    from pyarrow import csv, parquet

    text, packed = folder / f"{name}.csv", folder / f"{name}.parquet"
    csv.write_csv(table, text)
    parquet.write_table(table, packed)
    seconds = race(
        runs,
        shape,
        parse=(partial(csv.read_csv, text), lambda parsed: shape if len(parsed) == len(table) else None),
        CSV=(partial(_read, text, options), _size),
        Parquet=(partial(_read, packed, options), _size),
    )
    for kind, path in (("CSV", text), ("Parquet", packed)):
        peak, _ = peak_megabytes(tuple, partial(_read, path, options))
        row(f"{name}, {kind}", len(table), seconds[kind], seconds["parse"], seconds[kind] / seconds["parse"], peak)


def _frames(name: str, table: Any, key: str, item: str, runs: int, *, as_categories: bool = False) -> None:
    import pandas as pd
    import polars as pl

    table, shape = table.select([key, item]), _shape(table, key, item)
    frames = {"pandas": table.to_pandas(), "Polars": pl.from_arrow(table), "Arrow": table}
    if as_categories:
        frames = {"pandas": frames["pandas"].astype("category")}
    contenders: dict[str, tuple[Callable[[], Any], Callable[[Any], object]]] = {
        kind: (partial(Database.from_long, frame, transaction_column=key, item_column=item), _size)
        for kind, frame in frames.items()
    }
    factorize = (
        lambda: [pd.factorize(frames["pandas"][column]) for column in (key, item)],
        lambda found: tuple(len(values) for _, values in found),
    )
    seconds = race(runs, shape, factorize=factorize, **contenders)
    for kind in frames:
        row(f"{name}, {kind}", len(table), seconds[kind], seconds["factorize"], seconds[kind] / seconds["factorize"])


def _seconds_to_refuse(path: Path, **options: Any) -> float:
    began = time.perf_counter()
    try:
        Database.read(path, **options)
    except FormatError as error:
        check("it can be read as" in str(error), True, path.name)
        return time.perf_counter() - began
    raise SystemExit(f"{path.name} was not refused")


def tables(settings: Settings) -> None:
    """The largest table is timed at most twice, to keep the section short."""
    orders, tenth, invoices, few = (
        order_lines(ORDERS),
        order_lines(ORDERS // 10),
        invoice_lines(),
        min(settings.runs, 2),
    )
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        heading("Table", "Rows", "Database.read (s)", "PyArrow parses the CSV (s)", "Ours / PyArrow", "Peak (MB)")
        _files("orders", orders, _shape(orders, "order_id", "product_id"), folder, few)
        _files("a tenth of the orders", tenth, _shape(tenth, "order_id", "product_id"), folder, settings.runs)
        roles = {"transaction_column": "InvoiceNo", "item_column": "Description"}
        _files("invoices", invoices, _shape(invoices, *roles.values()), folder, settings.runs, **roles)
        _files("categories", survey(), (_ROWS, 60), folder, settings.runs)
        print()
        heading("Refused file", "Size (MB)", "Refusal (s)")
        unclear = {"transaction_column": [], "header": False}
        for file, options in (("invoices.csv", {}), ("invoices.parquet", {}), ("orders.csv", unclear)):
            row(file, (folder / file).stat().st_size / 1e6, _seconds_to_refuse(folder / file, **options))
    print()
    heading("Frame", "Rows", "from_long (s)", "pandas.factorize of both columns (s)", "Ours / pandas")
    _frames("orders", orders, "order_id", "product_id", few)
    _frames("invoices", invoices, "InvoiceNo", "Description", settings.runs)
    _frames("invoices as categories", invoices, "InvoiceNo", "Description", settings.runs, as_categories=True)


def containers(settings: Settings) -> None:
    """The invoices as a workbook, as JSON and as Arrow's records, against the library that parses each."""
    import polars as pl
    from pyarrow import parquet
    from python_calamine import CalamineWorkbook

    table = invoice_lines()
    frame, shape = table.to_pandas(), _shape(table, "InvoiceNo", "Description")
    nested = pl.from_arrow(table).select("InvoiceNo", pl.struct("StockCode", "Description").alias("line"), "Country")

    def parse_sheet(path: Path) -> Any:
        return CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()

    def parse_json(path: Path) -> Any:
        return list(map(json.loads, path.read_text().splitlines()))

    kinds: dict[str, tuple[Callable[[Any], Any], Callable[[Path], Any], str]] = {
        "xlsx": (partial(frame.to_excel, index=False, engine="xlsxwriter"), parse_sheet, "Description"),
        "JSON lines": (partial(frame.to_json, orient="records", lines=True), parse_json, "Description"),
        "JSON, a mapping of columns": (frame.to_json, parse_json, "Description"),
        "Parquet with records": (nested.write_parquet, parquet.read_table, "line.Description"),
    }
    heading("Stored as", "Size (MB)", "Refusal (s)", "Database.read (s)", "Its library parses it (s)", "Ours / library")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "invoices")
        for kind, (write, parse, item) in kinds.items():
            with path.open("wb") as file:
                write(file)
            seconds = race(
                settings.runs,
                shape,
                ours=(partial(_read, path, {"transaction_column": "InvoiceNo", "item_column": item}), _size),
                parse=(partial(parse, path), lambda parsed: shape if len(parsed) else None),
            )
            ours, theirs = seconds["ours"], seconds["parse"]
            row(kind, path.stat().st_size / 1e6, _seconds_to_refuse(path), ours, theirs, ours / theirs)


SECTIONS = {"tables": tables, "containers": containers}

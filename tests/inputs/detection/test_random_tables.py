"""Random tables of each layout are read rightly or refused. They are never read as another layout."""

import os
import random

import pytest

from closedglobal import Database, FormatError
from support.reading import stream

ROUNDS = int(os.environ.get("CLOSEDGLOBAL_FUZZ_ROUNDS", "120"))
WORDS = ["milk", "tea", "jam", "rye bread", "eggs", "ham", "NA", "figs", "rice", "salt", "x", "oil"]


def baskets_of(rng):
    labels = rng.choice([WORDS, list("abcdefgh"), range(1, 15), range(100, 400), [f"P{n}" for n in range(40)]])
    sizes = rng.choice([(1, 5), (1, 5), (2, 3), (3, 3), (1, 2)])
    rows = [rng.sample(labels, rng.randint(*sizes)) for _ in range(rng.choice([6, 10, 30, 200]))]
    return [sorted(row) for row in rows] if rng.random() < 0.5 else rows


def baskets(rng):
    rows = baskets_of(rng)
    return rows, rows


def long(rng):
    rows = [row for row in baskets_of(rng) if len(row) > 1 or rng.random() < 0.5] + [["extra", "more"]]
    rows[-1] = rows[0] * 2
    key = rng.choice(["{}", "T{:04}", "inv-{}", "{:x}f-uuid"])
    extras = rng.choice([[], [], [lambda n: f"2020-01-{n % 28 + 1:02}"], [lambda n: rng.randint(1, 3)]])
    pairs = [(number, item) for number, row in enumerate(rows, 1) for item in row]
    if rng.random() < 0.3:
        rng.shuffle(pairs)
    table = [[key.format(number), item, *(extra(number) for extra in extras)] for number, item in pairs]
    header = rng.choice([None, ["Transaction", "Item"], ["order_id", "product"], ["beleg", "artikel"]])
    table = ([header + ["other"] * len(extras)] if header else []) + table
    if not extras and rng.random() < 0.2:
        table = [row[::-1] for row in table]
    return table, rows


def onehot(rng):
    rows = baskets_of(rng)
    labels = sorted({item for row in rows for item in row})
    one, zero = rng.choice([(1, 0), ("True", "False"), ("x", ""), ("y", "n")])
    table = [labels, *([one if label in row else zero for label in labels] for row in rows)]
    if rng.random() < 0.4:
        corner = rng.choice(["", "id", "name"])
        table = [[f"r{number}" if number else corner, *row] for number, row in enumerate(table)]
    return table, rows


def categorical(rng):
    names = ["colour", "size", "shape", "origin", "grade"][: rng.randint(2, 5)]
    values = [
        rng.choice([["low", "mid", "high"], ["red", "blue", ""], [1, 2, 3, 4], [f"{name}A", f"{name}B"]])
        for name in names
    ]
    values[0] = ["near", "far"]
    table = [[rng.choice(column) for column in values] for _ in range(rng.choice([6, 10, 30, 200]))]
    return [names, *table], [[f"{name}={cell}" for name, cell in zip(names, row, strict=True) if cell] for row in table]


def headed_baskets(rng):
    rows = [["nuts" if item == "NA" else item for item in row] for row in baskets_of(rng)]  # NA may pad these
    width = max(map(len, rows))
    name = rng.choice(["Item {}", "Drug{}", "V{}", "Ware_{}", "{}"])
    padding = rng.choice(["", "", "nan", "NULL"])
    table = [[name.format(at + 1) for at in range(width)], *(row + [padding] * (width - len(row)) for row in rows)]
    if name == "{}" and isinstance(rows[0][0], int):
        table[0] = ["items"]
    elif rng.random() < 0.5:
        first, key = rng.choice([("", "{0}"), ("TID", "T{0}"), ("Patient", "p{0}x"), ("group", "g{1}")])
        table = [[key.format(at, at % 2) if at else first, *row] for at, row in enumerate(table)]
    return table, rows


def baskets_after_ids(rng):
    rows = baskets_of(rng)
    key = rng.choice(["T{}: ", "{}: ", "T{}00 ", "T{},", "order {}: ", "T{}\t"])
    return [[key.format(at) + str(row[0]), *row[1:]] for at, row in enumerate(rows, 1)], rows


def listed(rng):
    rows = baskets_of(rng)
    join = rng.choice([",".join, ", ".join, "|".join, "; ".join, lambda row: "{" + ",".join(row) + "}"])
    table = [[at, f'"{join(list(map(str, row)))}"'] for at, row in enumerate(rows, 1)]
    header = rng.choice([[], [['""', '"itemList"']], [["TID", "Items"]], [["Beleg", "Waren"]]])
    return header + table, rows


def read(text, **options):
    return Database.read(stream(text, "data.csv"), **options)


def is_right(db, rows):
    return sorted(sorted(map(str, row)) for row in db) == sorted(sorted(set(map(str, row))) for row in rows)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    ("layout", "least_read"),
    [
        (baskets, 0.7),
        (headed_baskets, 0.9),
        (baskets_after_ids, 0.8),
        (listed, 0.7),
        (long, 0.4),
        (onehot, 0.7),
        (categorical, 0.7),
    ],
)
def test_never_another_layout(layout, least_read):
    n_read, n_offered, misread = 0, 0, []
    for seed in range(ROUNDS):
        table, rows = layout(random.Random(seed))
        text = "".join(",".join(map(str, row)) + "\n" for row in table)
        try:
            db = read(text)
        except FormatError as error:
            n_offered += any(is_right(read(text, **reading.options), rows) for reading in error.readings)
            continue
        n_read += 1
        if not is_right(db, rows):
            misread.append((db.notes["format"], text[:150]))
    assert misread == []
    assert n_read > ROUNDS * least_read
    assert n_read + n_offered > ROUNDS * 0.95

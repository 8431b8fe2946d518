"""Random tables of each layout are read rightly or refused. They are never read as another layout."""

import io
import random

import pytest

from closedglobal import Database, FormatError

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


@pytest.mark.parametrize(("layout", "least_read"), [(baskets, 0.7), (long, 0.4), (onehot, 0.7), (categorical, 0.7)])
def test_never_another_layout(layout, least_read):
    n_read, misread = 0, []
    for seed in range(600):
        table, rows = layout(random.Random(seed))
        text = "".join(",".join(map(str, row)) + "\n" for row in table)
        try:
            db = Database.read(io.StringIO(text))
        except FormatError:
            continue
        n_read += 1
        if sorted(map(sorted, db), key=str) != sorted((sorted(set(row)) for row in rows), key=str):
            misread.append((db.notes["format"], text[:150]))
    assert misread == []
    assert n_read > 600 * least_read

"""A damaged file gives a database or one of our own errors, whatever the options."""

import os
import random

import pytest

from closedglobal import ClosedGlobalError, Database, count_patterns
from closedglobal.inputs.read_options import FORMATS
from closedglobal.inputs.weights import read_weights
from support.reading import SAMPLES, read, stream

ROUNDS = int(os.environ.get("CLOSEDGLOBAL_FUZZ_ROUNDS", "100"))
TEXTS = {name: text for name, (text, _) in SAMPLES.items()} | {
    "ids.txt": "TID: items\nT1: a, b\nT2: b\nT3: {a, c}\n",
    "lists.txt": "id,items\n1,['a', 'b']\n2,['b']\n3,[]\n",
    "r.csv": '"","V1","V2"\n"1","a",NA\n"2","NA","b"\n"3",NA,NA\n',
    "cells.csv": 'id,items,class\n1,"a,b",x\n2,"b,c",y\n3,a,x\n',
    "margins.csv": "Sales\n\norder,item,qty\n,,pcs\n1,a,1\n1,b,2\n2,a,1\nTotal,,4\n",
    "slots.csv": "Disease,Drug1,Drug2\nflu,a,b\nflu,b,NA\ncold,NA,NA\n",
    "fenced.md": "Data:\n```\n| a | b |\n|---|---|\n| 1 | 0 |\n| 1 | 1 |\n```\n",
    "prefixed.tab": "cD#y\tC#n\tm#id\tx\np\t1\tq\ta\nr\t0\ts\tb\n",
    "basket.tab": "b\ty\nbasket\td\n\tclass\na b=2\tp\n\tq\n",
    "classes.basket": '"a"=1,b|x # note\nb\\ c=2;m|y\n',
    "split.json": '{"columns": ["a", "b"], "data": [[1, 0], [null, 1]], "index": [0, 1]}',
    "nested.json": '{"a": {"0": [{"sku": 1}], "1": []}, "b": {"0": {"c": 1}, "1": null}}',
    "keyed.json": '{"T1": ["a", 1], "T2": [["b"], {}], "x": []}',
}
PIECES = [
    *(bytes([byte]) for byte in b"\n\n,,;\t \"'{}[]()@%#=?:|\\X.-019\0\xff\r"),
    *("²".encode(), b"9" * 5000, b"", b"NA", b"null", b"[]", b"{}", b"\n```\n", b"id", b"item", b"\n,,\n"),
]
CHOICES = {
    "format": FORMATS,
    "header": [True, False],
    "separator": [",", " ", "|"],
    "item_separator": [" ", "]", "\\", ","],
    "ignore_columns": [0, [0, 1], -1, "a"],
    **{f"{role}_column": [0, 1, -1, "a", "item"] for role in ("transaction", "item", "class")},
}


def damaged(text, rng):
    content = bytearray(text.encode())
    for _ in range(rng.randint(0, 4)):
        at, source = rng.randrange(len(content) + 1), rng.randrange(len(content) + 1)
        piece = rng.choice(PIECES) if rng.random() < 0.8 else content[source : source + rng.randint(1, 12)]
        content[at : at + rng.choice([0, 0, 1, 1, 1, 9, 999])] = piece
    return bytes(content)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", TEXTS)
def test_data(name):
    rng, outcomes = random.Random(name), set()
    for round in range(ROUNDS):
        content = damaged(TEXTS[name], rng)
        options = {option: rng.choice(values) for option, values in CHOICES.items() if rng.random() < 0.1}
        try:
            db = Database.read(stream(content, name), **options) if round % 5 else read(content, name, **options)
        except ClosedGlobalError as error:
            outcomes.add(str(error).count("\n") == len(getattr(error, "readings", ())) and "error")
        except Exception as error:
            error.add_note(f"{content!r:.300} {options}")
            raise
        else:
            assert count_patterns(db, 1) >= len(set(db))  # each distinct transaction is closed
            outcomes.add("database")
    assert outcomes == {"database", "error"}


def test_weights():
    rng, outcomes = random.Random(0), set()
    for _ in range(ROUNDS):
        try:
            weights = read_weights(stream(damaged('item,price\n"a",1.5\nb,2e1\n', rng), "prices.csv"), None)
        except ClosedGlobalError:
            outcomes.add("error")
        else:
            outcomes.add(all(weight.is_finite() for weight in weights.values()))
    assert outcomes == {True, "error"}

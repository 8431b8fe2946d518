"""A small file of each format, and reading the files that a test spells out."""

import io
import json
import sys
import warnings
from unittest import mock

import pyarrow.csv  # noqa: F401 (before the tests hide it)
import pytest

from closedglobal import ClosedGlobalError, Database, FormatError
from closedglobal.inputs.formats import csv_blocks
from closedglobal.inputs.tables.typed_tables import TypedRest
from closedglobal.inputs.text import sources

NAMED = [{"bread", "café au lait"}, {"bread"}, {"café au lait", "tea"}, {"bread", "tea", "café au lait"}]
VALUES = [{"a=p", "b=é", "c=u"}, {"a=p", "b=r", "c=u"}, {"a=q", "b=é"}, {"a=q", "b=r", "c=u"}]
ARFF_HEADER = "% note\n@relation r\n@attribute a {p, q}\n@attribute 'b' {r,'é'}\n@attribute c {u}\n@data\n"
SAMPLES = {
    "fimi.dat": ("1 2\n1\n\n2 30\n", [{1, 2}, {1}, set(), {2, 30}]),
    "spmf.txt": (
        "@CONVERTED_FROM_TEXT\n@ITEM=1=bread\n@ITEM=2=café au lait\n@ITEM=3=tea\n1 2\n1\n\n2 3\n1 2 3\n",
        NAMED,
    ),
    "cp4im.txt": (
        "@relation r\n@0: bread\n@1: café au lait\n@2: tea\n@class: c\n@data\n0 1 1\n0 0\n\n1 2 1\n0 1 2 0\n",
        NAMED,
    ),
    "context.cxt": ("B\n\n4\n3\n\nw\nx\ny\nz\nbread\ncafé au lait\ntea\nXX.\nX..\n.XX\nXXX\n", NAMED),
    "dense.arff": (ARFF_HEADER + "p,'é',u\np,r,u\n\nq,é,?\nq,r,u\n", VALUES),
    "sparse.arff": (ARFF_HEADER + "{1 é}\n{}\n{0 q, 1 é, 2 ?}\n{0 q}\n", VALUES),
    "orange.tab": (
        "a\tb\tc\tid\nd\tr é\tdiscrete\ts\n\t\t\tmeta\np\té\tu\t1\np\tr\tu\t2\nq\té\t?\t3\nq\tr\tu\t4\n",
        VALUES,
    ),
    "orange.basket": (
        "bread=2, café au lait\nbread\n\ncafé au lait, tea, bread=0\nbread, tea=1.5, café au lait\n",
        NAMED,
    ),
    "lists.json": (
        '[["bread", "café au lait"],\n["bread"], ["café au lait", "tea"], ["bread", "tea", "café au lait"]]\n',
        NAMED,
    ),
    "records.jsonl": (
        "".join(f'{{"id": {at}, "items": {json.dumps(sorted(row))}}}\n' for at, row in enumerate(NAMED)),
        NAMED,
    ),
    "baskets.csv": ("bread,café au lait\nbread\n\ncafé au lait,tea\nbread,tea,café au lait\n", NAMED),
    "onehot.csv": ("bread,café au lait,tea\n1,1,0\n1,0,0\n0,1,1\n1,1,1\n", NAMED),
    "long.csv": (
        "order,item\n7,bread\n7,café au lait\n8,bread\n9,tea\n9,café au lait\n3,tea\n3,bread\n3,café au lait\n",
        NAMED,
    ),
    "categorical.csv": ("a,b,c\np,é,u\np,r,u\nq,é,\nq,r,u\n", VALUES),
}


def stream(text, name):
    file = io.BytesIO(text if isinstance(text, bytes) else text.encode())
    file.name = name
    return file


def read(text, name="data.csv", **options):
    """Every file that a test reads is also read as a long one would be, and the ways must agree."""
    content = stream(text, name).getvalue()
    if "json" in name or content.startswith((b"PAR1", b"ARROW1", b"\xff\xff\xff\xff", b"[", b"{")):
        assert as_typed_columns(content, name, options) == outcome(content, name, options)
    if 1 < content.count(b"\n") < 5000 and not content.startswith(
        (b"PAR1", b"ARROW1", b"\xff\xff", b"PK", b"\xd0\xcf")
    ):
        sizes = {"n_first": (content.count(b"\n") + 1) // 2, "block": max(40, len(content) // 4)}
        assert in_blocks(content, name, options, **sizes) == in_blocks(content, name, options, has_arrow=False, **sizes)
    return Database.read(stream(text, name), **options)


def as_typed_columns(content, name, options):
    """The outcome if the columns of JSON or Arrow are loaded, though the first rows are all."""
    grid_of = TypedRest.grid_of

    def with_rest(table, names, first, list_columns, *, has_more):
        return grid_of(table, names, first, list_columns, has_more=has_more or bool(names and first))

    with mock.patch.object(TypedRest, "grid_of", with_rest):
        return outcome(content, name, options)


def outcome(content, name, options):
    """All that a user sees of reading a file."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            db = Database.read(stream(content, name), **options)
        except ClosedGlobalError as error:
            return str(error)
    return list(db), db.items, db.ids, db.classes, db.scheme, [str(each.message) for each in caught]


def in_blocks(content, name, options, *, n_first, block, has_arrow=True):
    """The outcome if the file counts as long after so many lines."""
    with (
        mock.patch.multiple(sources, _SHORT=1, _START_LINES=n_first),
        mock.patch.object(csv_blocks, "_BLOCK", block),
        pytest.MonkeyPatch.context() as patch,
    ):
        if not has_arrow:
            patch.setitem(sys.modules, "pyarrow", None)
        return outcome(content, name, options)


def readings(text, name="data.csv", **options):
    """The readings that a refusal offers."""
    with pytest.raises(FormatError, match="it can be read as") as caught:
        read(text, name, **options)
    return caught.value.readings


def first_reading(text, name="data.csv", **options):
    return read(text, name, **options | readings(text, name, **options)[0].options)


def baskets(text):
    """The text "a b, c" is the transactions {a, b} and {c}. An underscore stands for a space, and numbers are ints."""
    words = [row.split() for row in text.split(",")]
    return [{int(word) if word.isdecimal() else word.replace("_", " ") for word in row} for row in words]

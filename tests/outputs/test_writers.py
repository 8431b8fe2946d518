import csv
import gzip
import io
import json
import re
import stat

import pytest

from closedglobal import Database, InputError, datasets, iter_patterns, mine, top_k
from closedglobal.outputs import writers

AWKWARD = [
    -5,
    3,
    "3",
    "(7)",
    "=1+1",
    "+x",
    "-x",
    "@x",
    "\t=x",
    "a b",
    "a,b",
    'a"b',
    "a\nb",
    "<b>&",
    "茶",
    "a\u2028b",
    "a\\",
]


def written(result, format):
    file = io.StringIO()
    result.write(file, format=format)
    return file.getvalue()


def labels_of(words):
    """As the docs say to: a JSON string, a number or a bare word."""
    tokens = re.findall(r'"(?:[^"\\]|\\.)*"|\S+', words)
    return tuple(json.loads(token) if re.match(r'"|-?\d+$', token) else token for token in tokens)


def test_lcm_lines():
    assert sorted(written(mine([[25, 3, 1], [1], [2]], 1), "lcm").splitlines()) == [
        "(3)",
        "1 (2)",
        "1 3 25 (1)",
        "2 (1)",
    ]


def test_awkward_labels_read_back():
    found = mine(Database([AWKWARD, *([label] for label in AWKWARD)], items=AWKWARD), 1)
    expected = [(pattern.labels, pattern.support) for pattern in found]
    lines = [re.fullmatch(r"(.*)\((\d+)\)", line) for line in written(found, "lcm").splitlines()]
    assert [(labels_of(line[1]), int(line[2])) for line in lines] == expected
    records = map(json.loads, written(found, "jsonl").splitlines())
    assert [(tuple(record["items"]), record["support"]) for record in records] == expected
    rows = list(csv.DictReader(io.StringIO(written(found, "csv"))))
    as_text = [(tuple("-5" if label == -5 else label for label in labels), support) for labels, support in expected]
    assert [(labels_of(row["items"]), int(row["support"])) for row in rows] == as_text
    assert not [row for row in rows if row["items"].startswith(tuple("=+-@\t\r"))]


def test_scores_are_written():
    best = top_k(datasets.paper_example(), 1, by="area")
    assert written(best, "lcm") == "B C E (4) 12.0\n"
    assert written(best, "csv") == 'items,support,score\n"B C E",4,12.0\n'
    assert json.loads(written(best, "jsonl")) == {"items": ["B", "C", "E"], "support": 4, "score": 12}
    assert best.to_pandas()["score"].tolist() == [12]


def test_the_suffix_chooses_format_and_compression(tmp_path):
    db = datasets.tic_tac_toe()
    assert iter_patterns(db, 10).write(tmp_path / "out.JSONL.gz") == 10718
    assert gzip.decompress((tmp_path / "out.JSONL.gz").read_bytes()).decode() == written(mine(db, 10), "jsonl")


def test_a_file_is_replaced_whole_or_not_at_all(tmp_path, monkeypatch):
    path, link = tmp_path / "out.txt", tmp_path / "link.txt"
    path.write_text("old")
    path.chmod(0o600)
    link.symlink_to(path)
    found = mine([[1]], 1)
    with monkeypatch.context() as patch:
        patch.setattr(writers, "Printer", lambda *_: None)
        with pytest.raises(AttributeError):
            found.write(link)
    assert (path.read_text(), len(list(tmp_path.iterdir()))) == ("old", 2)
    found.write(link)
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode), link.is_symlink()) == ("1 (1)\n", 0o600, True)


def test_bad_targets(tmp_path):
    with pytest.raises(InputError, match="No such file"):
        mine([[1]], 1).write(tmp_path / "nowhere" / "out.txt")
    for folder in ("", tmp_path):
        with pytest.raises(InputError, match=r"is a folder|Is a directory|Permission denied"):
            mine([[1]], 1).write(folder)
    with pytest.raises(InputError, match="xlsx files are not written"):
        mine([[1]], 1).write(tmp_path / "out.xlsx")
    stream = iter_patterns([[1]], 1)
    next(stream)
    with pytest.raises(InputError, match="has been read from"):
        stream.write(io.StringIO())


def test_to_pandas():
    frame = mine(datasets.paper_example(), 5, min_size=1).to_pandas().sort_values("itemsets", key=lambda s: s.map(len))
    assert frame.to_dict("list") == {"support": [5 / 6] * 2, "itemsets": [{"C"}, {"B", "E"}], "count": [5, 5]}
    assert {type(itemset) for itemset in frame["itemsets"]} == {frozenset}
    assert mine([], 1).to_pandas().empty

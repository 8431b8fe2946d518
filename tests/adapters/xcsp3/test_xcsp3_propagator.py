"""The propagator's stored form, and the readers' answer to damage. No Java runs here."""

import base64
import contextlib
import io
import json
import random
import re
import warnings
import zlib

import numpy as np
import pytest

from closedglobal import ClosedGlobalError, Database, FormatError, LimitError, datasets
from closedglobal.adapters import xcsp3
from closedglobal.adapters.ace.engines import Adhoc, answerers
from closedglobal.adapters.encodings import embedded
from closedglobal.adapters.xcsp3.instances import parse_problem
from closedglobal.adapters.xcsp3.solving import Solving
from closedglobal.constraints.catalogue import CONSTRAINTS

PAPER = datasets.paper_example()
# Version 1, as users have it stored: the paper's example at support 2, with Overlap. This text must never change.
VERSION_1 = (
    '{"format":"closedglobal-propagator","version":1,"constraints":[{"name":"ClosedPattern","arguments":{"min_suppo'
    'rt":2}},{"name":"Overlap","arguments":{"patterns":[[0,2]],"max_jaccard":{"ratio":[1,2]}}}],"items":["A","B","C'
    '","D","E"],"n_numbers":22,"rows":"eJxjYWBgYAJiZiBmgbIZoDQjlGaBiiHzGbGIMyPpAwAJFAAu","checksum":2472876744}'
)


def exported(db=PAPER, min_support=2, **options):
    file = io.StringIO()
    xcsp3.export(db, min_support, file, **{"encoding": "propagator"} | options)
    return file.getvalue()


def read(xml):
    return Solving(io.StringIO(xml), all=True, limit=None, timeout=None, db=None, options=())


def signed(content):
    """As the manual says that a checksum is made."""
    content = {name: value for name, value in content.items() if name != "checksum"}
    text = json.dumps(content, separators=(",", ":"), sort_keys=True)
    return json.dumps(content | {"checksum": zlib.crc32(text.encode())})


def with_numbers(numbers):
    rows = base64.b64encode(zlib.compress(np.array(numbers, "<i4").tobytes())).decode()
    return {"rows": rows, "n_numbers": len(numbers)}


def test_version_1_opens():
    (found,) = embedded.loads([VERSION_1])
    closed, overlap = found.descriptions
    assert [{found.items[item] for item in row} for row in found.db] == [row - {"D"} for row in PAPER]
    assert (closed.kind, closed.min_support, overlap.itemsets, overlap.max_jaccard) == ("closed", 2, [[0, 2]], 0.5)


def test_it_lists_nothing_and_holds_only_what_matters():
    assert len(exported(Database([item for item in range(60) if item != lacking] for lacking in range(61)), 1)) < 2500
    noisy = Database([0, 1, *random.Random(row).sample(range(2, 200), 3)] for row in range(2000))
    assert len(exported(noisy, 500)) < len(exported(noisy, 1)) / 4


@pytest.mark.parametrize("options", [{"kind": "minimal_rare"}, {"overlap": [["D"]], "max_jaccard": 0.1}])
def test_an_infrequent_item_stays_where_it_matters(options):
    (found,) = parse_problem(exported(**options))[1]
    assert found.db.support([PAPER.items.index("D")]) == 1


def test_constraints_that_were_reduced_apart_share_a_engine():
    def n_engines(*descriptions):
        elements, n_variables = [], 5
        for each in embedded.loads([embedded.dumps([description]) for description in descriptions]):
            own = range(n_variables, n_variables := n_variables + len(each.descriptions[0].own_bounds))
            elements.append((Adhoc(each.descriptions, False), [*range(5), *own]))
        return len(answerers(elements, ["v"] * n_variables, [(0, 1)] * n_variables))

    closed, overlap = CONSTRAINTS["ClosedPattern"](PAPER, 4), CONSTRAINTS["Overlap"](PAPER, [["D"]], 0.5)
    assert n_engines(closed, overlap, CONSTRAINTS["Cover"](PAPER)) == n_engines(overlap, closed) == 1
    assert n_engines(closed, CONSTRAINTS["Cover"](Database(reversed(list(PAPER))))) == 2


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"min_support":2', '"min_support":1', "checksum differs"),
        ('propagator","version":1', 'propagator","version":3', "upgrade closedglobal"),
        ('"rows":"', '"rows":', "not JSON"),
        ("needs_closedglobal_solve", "note", "needs a <form>, a <list> and"),
        ("</adhoc>", "", "not well-formed"),
        ("<instance", '<!DOCTYPE instance [<!ENTITY a "b">]><instance', "DOCTYPE"),
        ("</constraints>", "</constraints><constraints/>", "would ignore <constraints>"),
    ],
)
def test_damage_is_refused_with_its_cause(old, new, message):
    with pytest.raises(FormatError, match=message):
        read(exported().replace(old, new))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"constraints": [{"name": "os.system", "arguments": {}}]}, "must be one of ClosedPattern"),
        ({"constraints": [{"name": "ClosedPattern", "arguments": {"min_support": -1}}]}, "min_support is -1"),
        ({"constraints": []}, "no constraint"),
        ({"n_numbers": 3}, "not as long as it says"),
        ({"n_numbers": 10**12}, "the limit"),
        (with_numbers([1, 1, 5, 0]), "do not fit"),
        (with_numbers([1, 1, 0, 1]), "do not fit"),
        (with_numbers([1, 9, 0, 0]), "do not fit"),
        (with_numbers([-1, 1, 0, 0]), "do not fit"),
    ],
)
def test_nonsense_under_a_right_checksum_is_refused(change, message):
    with pytest.raises((FormatError, LimitError), match=message):
        embedded.loads([signed(json.loads(VERSION_1) | change)])


def mutated(text, rng):
    tokens = re.findall(r"\w+|\W", text)
    strangers = ["-1", "9" * 30, "1e999", "null", "[]", "{}", '""', "[" * 2000, "\0", "\ud800", "²", "*", "x", "&#0;"]
    for _ in range(rng.choice([1, 1, 2, 4])):
        at = rng.randrange(len(tokens))
        removed = rng.choice([0, 1, 1, 1, 5, 40])
        tokens[at : at + removed] = [rng.choice(rng.choice([tokens, strangers, [""]]))]
    return "".join(tokens)


def test_mutated_instances_and_solver_output_raise_only_our_errors():
    rng = random.Random(0)
    labelled = Database([[(1, "a"), frozenset("b"), 2.5], [2.5]])
    instances = [exported(labelled, 1, support=True, encoding=name) for name in ("propagator", "mdd")]
    output = (
        "ACE v2.6\nv <instantiation> <list> x[0..1] x[2] s </list> <values> 1x3 1 </values> </instantiation>\n"
        "s SATISFIABLE\nd FOUND SOLUTIONS  1,001\n"
    )
    readers = [
        lambda: read(mutated(rng.choice(instances), rng)),
        lambda: xcsp3.decode(output, io.StringIO(mutated(instances[1], rng)), db=rng.choice([None, labelled])),
        lambda: xcsp3.decode(mutated(output, rng), io.StringIO(instances[1]), db=rng.choice([None, labelled])),
    ]
    for reader in readers:
        n_read = 0
        for _ in range(1000):
            with contextlib.suppress(ClosedGlobalError), warnings.catch_warnings(action="ignore"):
                reader()
                n_read += 1
        assert 0 < n_read < 1000


def test_mutated_content_under_a_right_checksum_raises_only_our_errors():
    def mutated_value(value):
        if isinstance(value, dict | list) and value and rng.random() < 0.8:
            key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
            value[key] = mutated_value(value[key])
            return value
        return rng.choice(
            [None, True, -1, 0, 3, 10**30, 0.5, float("inf"), "", "Cover", [], [[9]], {}, {"ratio": [1, 0]}]
        )

    rng, n_read = random.Random(0), 0
    for _ in range(1000):
        content = json.loads(VERSION_1)
        numbers = np.frombuffer(zlib.decompress(base64.b64decode(content["rows"])), "<i4").tolist()
        numbers[rng.randrange(len(numbers))] = rng.choice([-1, 0, 1, 4, 5, 2**31 - 1])
        key = rng.choice([*content, "constraints", "constraints"])
        content |= with_numbers(numbers) if rng.random() < 0.3 else {key: mutated_value(content[key])}
        with contextlib.suppress(ClosedGlobalError):
            for each in embedded.loads([signed(content), VERSION_1]):
                for description in each.descriptions:
                    description.new_filter()
            n_read += 1
    assert 0 < n_read < 1000

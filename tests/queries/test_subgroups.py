import io
import math
import pickle
import random
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from closedglobal import (
    Database,
    InputError,
    LimitError,
    Subgroup,
    Subgroups,
    association_rules,
    significant_patterns,
    subgroups,
)
from closedglobal.adapters.cli import main
from closedglobal.queries import diversity
from support import data, rankings

CREDIT = data.FOLDER / "formats" / "credit-g.csv"
PEOPLE = pd.DataFrame(
    {
        "age": [20, 25, 35, 40, 45, 60, 70, None],
        "sex": ["f", "m", "f", "m", None, "m", "f", "f"],
        "ill": ["no", "no", "yes", "yes", "yes", "no", "no", "no"],
    }
)


def random_table(rng, n_rows):
    """Columns with gaps, one of them perhaps constant or a copy, and a target of whole numbers."""

    def column(values):
        gaps = rng.choice([0, 0, 0.2])
        return [None if rng.random() < gaps else rng.choice(values) for _ in range(n_rows)]

    table = {"a": column(range(rng.choice([1, 3, 40]))), "b": column("xyz"[: rng.randint(1, 3)])}
    table |= {"c": table["b"] if rng.random() < 0.3 else column("pq"), "d": column([-1.5, 0.25, 2.5, 7.75])}
    spread = rng.choice([2, 2, 5, 1000])
    return table, [0, 1, *(rng.randrange(spread) ** rng.choice([1, 3]) for _ in range(n_rows - 2))]


def conditions_of(table, bins):
    """Each condition's column, label and rows, from the definition."""
    for name, values in table.items():
        present = sorted(value for value in values if value is not None)
        if present and isinstance(present[0], str):
            tests = {f"{name}={value}": value.__eq__ for value in sorted(set(present))}
        else:
            cuts = {present[math.ceil(j * len(present) / bins) - 1] for j in range(1, bins) if present}
            cuts = sorted(cuts - set(present[-1:]))
            tests = {f"{name}<={cut}": cut.__ge__ for cut in cuts} | {f"{name}>{cut}": cut.__lt__ for cut in cuts}
        for label, test in tests.items():
            yield name, label, np.array([value is not None and test(value) for value in values])


def shown(chosen):
    labels = {}
    for name, label, _ in chosen:
        labels[name] = f"{label.split('>')[1]}<{labels[name]}" if name in labels else label
    return tuple(labels.values())


def brute_force(conditions, target, k, max_conditions, by="wracc", min_support=1, max_jaccard=1):
    """The labels, support, score and mean of the best covers."""
    found, target = {}, np.array(target)
    for size in range(1, max_conditions + 1):
        for chosen in combinations(conditions, size):
            cover = np.all([rows for *_, rows in chosen], axis=0)
            if cover.sum() >= min_support:
                found.setdefault(cover.tobytes(), (chosen, cover))

    def score(cover):
        if by == "wracc":
            return rankings.wracc(cover, target)
        return rankings.class_score(by, tuple(np.bincount(target[cover], minlength=2)), tuple(np.bincount(target)))

    kept = []
    for chosen, cover in sorted(found.values(), key=lambda each: (-score(each[1]), -each[1].sum())):
        overlaps = (Fraction(int((cover & other).sum()), int((cover | other).sum())) for _, other in kept)
        if len(kept) < k and (max_jaccard == 1 or all(overlap <= max_jaccard for overlap in overlaps)):
            kept.append((chosen, cover))
    return [(shown(chosen), cover.sum(), score(cover), target[cover].mean()) for chosen, cover in kept]


def check(found, wanted):
    assert [(each.labels, each.support) for each in found] == [each[:2] for each in wanted]
    numbers = [[each.score, each.mean] for each in found]
    np.testing.assert_allclose(numbers, [each[2:] for each in wanted], rtol=1e-12, atol=1e-8)
    assert not found.partial


def compare(seed, n_rows=None, **how):
    rng = random.Random(seed)
    table, target = random_table(rng, n_rows or rng.choice([2, 5, 12, 40]))
    options = {"k": rng.choice([1, 4, 20, 5000]), "max_conditions": rng.choice([1, 2, 3, 3, 4])}
    choices = {"min_support": rng.randint(1, 6), "max_jaccard": rng.choice([0, Fraction(1, 3), 0.75, 1])}
    options |= {name: value for name, value in choices.items() if rng.random() < 0.35}
    if rng.random() < 0.35:
        options["by"], target = rng.choice(["chi2", "information_gain"]), [number % 2 for number in target]
    bins = rng.choice([2, 3])
    found = subgroups(pd.DataFrame(table | {"y": target}), "y", bins=bins, **options, **how)
    check(found, brute_force(list(conditions_of(table, bins)), target, **options))


def test_every_option_against_brute_force():
    for seed in range(70):
        compare(seed)


@pytest.mark.parametrize("n_jobs", [1, 3])
def test_long_searches_against_brute_force(n_jobs, monkeypatch):
    rankings.make_restless(monkeypatch)
    monkeypatch.setattr(diversity, "_FIRST_CANDIDATES", 2)
    for seed in range(100, 110):
        compare(seed, 60 if seed % 4 else 5000, n_jobs=n_jobs)


@pytest.mark.parametrize("scale", [1e-200, 0.1, 1e200])
def test_a_target_of_any_size_with_an_outlier(scale):
    rng = random.Random(1)
    table, _ = random_table(rng, 900)
    target = [rng.randrange(10**4) for _ in range(899)] + [-(10**7)]
    found = subgroups(pd.DataFrame(table | {"y": np.multiply(target, scale)}), "y", bins=3)
    wanted = brute_force(list(conditions_of(table, 3)), target, 10, 3)
    assert [each.labels for each in found] == [each[0] for each in wanted]
    assert [each.score / scale for each in found] == pytest.approx([each[2] for each in wanted])


def test_the_conditions_of_a_database_are_its_items():
    for seed in range(20):
        rng = random.Random(seed)
        holds = np.array([[rng.random() < chance for chance in (0.5, 0.5, 0.8, 0.2, 0, seed % 2)] for _ in range(14)])
        classes = ["u", "v", *rng.choices("uvw", k=12)]
        conditions = [(item, item, holds[:, item]) for item in range(6)]
        wanted = brute_force(conditions, [int(label == "v") for label in classes], 100, 3)
        check(subgroups(Database(holds, classes=classes), value="v", k=100), wanted)
        check(subgroups(Database(holds, classes=classes), "v", k=3), wanted[:3])


@data.needs_data
@pytest.mark.parametrize(
    ("bins", "max_conditions", "scores"),
    [(5, 2, (0.0556, 0.0474, 0.5089)), (5, 3, (0.0556, 0.0506, 0.5350)), (10, 3, (0.0570, 0.0532, 0.5510))],
)
def test_the_known_answers_on_credit(bins, max_conditions, scores):
    for source in (CREDIT, pd.read_csv(CREDIT)):
        found = [
            each.score for each in subgroups(source, "class", value="bad", bins=bins, max_conditions=max_conditions)
        ]
        assert (found[0], found[9], sum(found)) == pytest.approx(scores, abs=1e-9)


@data.needs_data
def test_the_known_answer_for_a_numeric_target():
    best = subgroups(CREDIT, "credit_amount")[0]
    assert (best.labels, best.score) == (("duration>24",), pytest.approx(666.91766))


def test_frames_and_files_agree_and_print_an_interval(tmp_path):
    PEOPLE.to_csv(tmp_path / "people.csv", index=False)
    PEOPLE.to_parquet(tmp_path / "people.parquet")
    table = pa.Table.from_pandas(PEOPLE)
    text = io.StringIO(PEOPLE.to_csv(index=False))
    for source in (PEOPLE, table, pl.from_arrow(table), text, *tmp_path.iterdir()):
        found = subgroups(source, "ill", value="yes", k=1, bins={"age": [30, 50]})
        assert [(each.labels, each.support, each.mean) for each in found] == [(("30<age<=50",), 3, 1)]
    assert (found.mean, found[0].score) == (3 / 8, 3 / 8 * (1 - 3 / 8))
    assert "30<age<=50" in repr(found)
    assert found.db.cover(found[0]) == [2, 3, 4]


@pytest.mark.parametrize(
    ("cells", "value"), [((False, True), None), ((0, 1), None), ((3, 5), 5), ((3.5, 5.0), "5"), (("1", "01"), "01")]
)
def test_kinds_of_binary_target(cells, value, tmp_path):
    frame = PEOPLE.assign(ill=[cells[each == "yes"] for each in PEOPLE["ill"]])
    frame.to_csv(tmp_path / "people.csv", index=False)
    wanted = [(each, each.score) for each in subgroups(PEOPLE, "ill", value="yes")]
    for source in (frame, tmp_path / "people.csv"):
        assert [(each, each.score) for each in subgroups(source, "ill", value=value)] == wanted


def test_rows_without_a_target_are_left_out_before_cutting():
    more = pd.concat([pd.DataFrame({"age": [1, 2, 3], "sex": "x", "ill": None}), PEOPLE]).set_axis([*"abcdefghijk"])
    with pytest.warns(UserWarning, match="missing in 3 of 11 rows"):
        found = subgroups(more, "ill", value="yes")
    wanted = subgroups(PEOPLE, "ill", value="yes")
    assert [(each, each.score) for each in found] == [(each, each.score) for each in wanted]
    assert found.db.ids == tuple("defghijk")


@pytest.mark.parametrize("by", ["wracc", "chi2", "information_gain"])
def test_held_out_rows(by, tmp_path):
    table, target = random_table(random.Random(3), 200)
    frame = pd.DataFrame(table | {"y": ["ab"[number % 2] for number in target]})
    found = pickle.loads(pickle.dumps(subgroups(frame[:150], "y", value="b", k=30, by=by)))
    held_out = frame[150:]
    held_out.to_csv(tmp_path / "held.csv", index=False)
    is_b = (held_out["y"] == "b").to_numpy()
    queries = [
        " and ".join(
            label if "<" in label or ">" in label else "{}=='{}'".format(*label.split("=")) for label in each.labels
        )
        for each in found
    ]
    covers = np.array([held_out.eval(query).to_numpy(bool) for query in queries])
    assert (found.match(held_out) == covers.T).all()
    sizes = tuple(np.bincount(is_b))
    for source in (held_out, tmp_path / "held.csv", held_out.to_dict("records")):
        again = found.evaluate(source)
        assert (type(again), again.mean) == (Subgroups, is_b.mean())
        for each, old, cover in zip(again, found, covers, strict=True):
            counts = tuple(np.bincount(is_b[cover], minlength=2))
            score = rankings.wracc(cover, is_b) if by == "wracc" else rankings.class_score(by, counts, sizes)
            assert (each.labels, each.support, each.score) == (old.labels, cover.sum(), pytest.approx(score, abs=1e-8))
            assert each.mean == pytest.approx(is_b[cover].mean() if cover.any() else math.nan, nan_ok=True)


def test_held_out_rows_with_a_numeric_constant_or_absent_target():
    frame = PEOPLE.assign(ill=np.arange(8) ** 2 / 10)
    found = subgroups(frame, "ill")
    assert [each.score for each in found.evaluate(frame)] == pytest.approx([each.score for each in found])
    assert {each.score for each in found.evaluate(frame.assign(ill=2.5))} == {0}
    with pytest.warns(UserWarning, match="missing in 1 of 8"):
        assert len(found.evaluate(frame.assign(ill=[*range(7), None])).db) == 7
    with pytest.raises(InputError, match="lacks the target's column, 'ill'"):
        found.evaluate(frame.drop(columns="ill"))


def test_held_out_targets_from_an_open_file_or_for_a_database():
    frame = PEOPLE.assign(ill=np.arange(8) / 2)
    db = Database.read(io.StringIO(frame.to_csv(index=False)), format="categorical", class_column="ill", bins=2)
    for found in (subgroups(frame, "ill"), subgroups(db)):
        assert found.mean == 1.75
        assert found.evaluate(io.StringIO(frame.to_csv(index=False))).measures == found.measures
        with pytest.warns(UserWarning, match="missing in 1 of 8"):
            assert found.evaluate(frame.assign(ill=[*range(7), None])).mean == 3


def test_a_held_out_target_that_is_spelled_otherwise_is_pointed_out():
    db = Database([["a"]] * 9 + [["b"]] * 9, classes=["yes"] * 9 + ["no"] * 9)
    other = Database(db, classes=[label.upper() for label in db.classes])
    for found in (subgroups(db, "yes"), significant_patterns(db, "yes"), association_rules(db, 1, 1.0, classes=True)):
        with pytest.warns(UserWarning, match="'YES', 'NO'"):
            found.evaluate(other)


def test_the_result_slices_writes_and_converts(tmp_path):
    found = subgroups(PEOPLE, "ill", value="yes")
    assert (type(found[:2]), type(found[:2][1]), found[:2].mean) == (Subgroups, Subgroup, 3 / 8)
    assert found.to_pandas()["mean"].tolist() == [each.mean for each in found]
    assert found.write(tmp_path / "found.csv") == 10
    assert pd.read_csv(tmp_path / "found.csv")["score"].tolist() == [each.score for each in found]


def test_a_table_without_conditions():
    found = subgroups(PEOPLE[["ill"]], "ill", value="yes")
    assert (len(found), found.hint) == (0, "no condition holds in 1 or more of the 8 rows")
    none = subgroups(PEOPLE, "ill", value="yes", min_support=9)
    assert (len(none), len(none.evaluate(PEOPLE)), none.match(PEOPLE).shape) == (0, 0, (8, 0))


def noise():
    return pd.DataFrame(np.random.default_rng(0).random((2000, 30))).rename(columns=str)


def test_a_timeout_gives_the_best_so_far():
    found = subgroups(noise(), "0", max_conditions=8, timeout=0.3)
    assert (len(found), found.stopped_by) == (10, "timeout")


def test_a_result_that_would_not_fit_is_refused():
    with pytest.raises(LimitError, match="lower k"):
        subgroups(noise(), "0", k=10**9, max_memory=50_000)


@pytest.mark.parametrize(
    ("source", "target", "options", "message"),
    [
        (PEOPLE, None, {}, "target is missing"),
        (PEOPLE, PEOPLE["age"], {}, "one name or label, not a Series"),
        (PEOPLE.assign(sex=[1, "1"] * 4), "ill", {"value": "yes"}, "'1' is given 2 times"),
        (PEOPLE, "sick", {}, "no column named 'sick'"),
        (PEOPLE, "ill", {}, "not a number: give value=.*'no', 'yes'"),
        (PEOPLE, "ill", {"value": "maybe"}, "never 'maybe'"),
        (PEOPLE.assign(ill="yes"), "ill", {"value": "yes"}, "same in every row"),
        (PEOPLE.assign(ill=1.5), "ill", {}, "same in every row"),
        (PEOPLE.assign(ill=None), "ill", {"value": "yes"}, "no value in any row"),
        (PEOPLE[:0], "age", {}, "no value in any row"),
        (PEOPLE.assign(ill=[*range(7), math.inf]), "ill", {}, "infinite"),
        (PEOPLE.assign(ill=range(8)), "ill", {"by": "chi2"}, "needs a binary target"),
        (PEOPLE, "ill", {"value": "yes", "by": "area"}, "one of chi2, information_gain, wracc"),
        (PEOPLE, "ill", {"value": "yes", "k": 0}, "k is 0"),
        (PEOPLE, "ill", {"value": "yes", "max_conditions": 0}, "max_conditions is 0"),
        (PEOPLE, "ill", {"value": "yes", "bins": 1}, "bins is 1"),
        (PEOPLE, "ill", {"value": "yes", "bins": {"sex": 2}}, "not a plain number"),
        (PEOPLE, "ill", {"value": "yes", "max_jaccard": 2}, "max_jaccard is 2"),
        (Database([[1], [2]]), None, {}, "target is missing"),
        (Database([[1], [2]], classes=[0, 1]), "class", {"value": 1}, "has no column 'class'"),
    ],
)
def test_bad_arguments(source, target, options, message):
    with pytest.raises(InputError, match=message):
        subgroups(source, target, **options)


def test_the_command(tmp_path, capsys):
    PEOPLE.to_csv(path := tmp_path / "people.csv", index=False)
    flags = ["--value", "yes", "-k", "1", "--bins", "age=30,50", "--output-format", "jsonl"]
    for column in ("--target", "--class-column"):
        assert main(["subgroups", str(path), column, "ill", *flags]) == 0
        (row,) = pd.read_json(io.StringIO(capsys.readouterr().out), lines=True).to_dict("records")
        assert row == {"items": ["30<age<=50"], "support": 3, "score": 15 / 64, "mean": 1}
    assert main(["subgroups", str(path), "--target", "ill"]) == 1
    assert "--value" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--target ill --value yes --bins 0", "bins is 0"),
        ("--target ill --value yes --item-separator ;", "whole cell"),
        ("--class-column 3 --value yes", "by their names"),
        ("--value yes", "--target"),
    ],
)
def test_the_command_ignores_no_flag(flags, message, tmp_path, capsys):
    PEOPLE.to_csv(tmp_path / "people.csv", index=False)
    assert main(["subgroups", str(tmp_path / "people.csv"), *flags.split()]) == 1
    assert message in capsys.readouterr().err


def test_naming_the_target_says_that_a_file_has_a_header(tmp_path, capsys):
    (path := tmp_path / "years.csv").write_text("2019,2020,2021\n1,2,3\n4,5,6\n1,5,9\n")
    found = subgroups(path, "2021", k=1)
    assert found[0].labels == found.evaluate(path)[0].labels == ("2020>2",)
    assert main(["subgroups", str(path), "--target", "2021", "-k", "1"]) == 0
    assert "2020>2" in capsys.readouterr().out


def test_two_conditions_never_share_a_label():
    with pytest.raises(InputError, match="condition 'a=b=c' is given 2 times"):
        subgroups(pd.DataFrame({"a": ["b=c", "d", "d"], "a=b": [*"cec"], "y": [1, 0, 1]}), "y")


def test_the_value_may_be_a_word_for_a_missing_number():
    found = subgroups(io.StringIO("a,y\nu,1\nv,NA\nw,0\n"), "y", value="NA", k=1)
    assert (found[0].labels, found.mean) == (("a=v",), 1 / 3)


@pytest.mark.parametrize("command", [["mine"], ["rules", "-s", "1", "-c", "0.1"], ["subgroups", "--target", "y"]])
def test_k_is_short_for_top_k_in_every_command(command, tmp_path, capsys):
    (path := tmp_path / "rows.csv").write_text("a,b,y\nu,x,1\nv,x,0\nv,z,0\n")
    assert main([*command, str(path), "--format", "categorical", "--header", "-k", "2"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 2

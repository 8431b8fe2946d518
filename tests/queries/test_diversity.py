import re
from fractions import Fraction

import pytest

from closedglobal import InputError, LimitError, count_patterns, datasets
from closedglobal.adapters.cli import main
from closedglobal.queries import diversity
from closedglobal.queries.diversity import diverse_patterns
from support import query_answers, rankings
from support.cases import case


def greedy(ranked, max_jaccard):
    kept = []
    for items, score, cover in ranked:
        if items and all((cover & other).sum() <= max_jaccard * int((cover | other).sum()) for _, _, other in kept):
            kept.append((items, score, cover))
    return kept


@pytest.mark.parametrize("by", rankings.MEASURES)
@pytest.mark.parametrize(("shape", "seeds"), [("tiny", range(50)), ("repeated", range(3))])
def test_equals_going_through_the_ranking(by, shape, seeds, monkeypatch):
    monkeypatch.setattr(diversity, "_FIRST_CANDIDATES", 1)
    for seed in seeds:
        example = case(seed, shape)
        if not rankings.can_rank(example, by):
            continue
        rng, options = example.rng, rankings.random_options(example, by)
        ranked = rankings.ranked(example, by, example.min_support, options)
        for limit in rng.sample([0, Fraction(1, 10), Fraction(1, 3), Fraction(1, 2), Fraction(4, 5), 1], 2):
            how = {"by": by, "k": rng.choice([None, None, None, 1, 3]), "n_jobs": rng.choice([1, 1, 1, 2])}
            found = diverse_patterns(example.db, example.min_support, float(limit), **how, **options)
            rankings.check(found, greedy(ranked, limit)[: how["k"]])


@pytest.mark.parametrize("row", query_answers.rows("diverse"), ids=lambda row: row["dataset"])
def test_expected_answers(row):
    max_jaccard, by = re.fullmatch(r"max_jaccard (\S+), by (\S+)", row["setting"]).groups()
    found = diverse_patterns(query_answers.database(row["dataset"]), int(row["min_support"]), float(max_jaccard), by=by)
    assert len(found) == int(row["answers"])


def lacking_one(n):
    return [[item for item in range(n) if item != lacking] for lacking in range(n)]


def test_the_bound_spares_patterns_that_could_not_be_listed():
    found = diverse_patterns(lacking_one(60), 30, 0.4, timeout=20)
    assert ([pattern.labels for pattern in found], found.partial) == ([(0,)], False)


def test_k_stops_early():
    db = datasets.tic_tac_toe()
    found = diverse_patterns(db, 1, 0.3, k=5)
    assert (len(found), found.partial) == (5, False)
    assert found.stats.nodes < count_patterns(db, 1).stats.nodes / 10


def test_a_timeout_gives_the_first_of_the_whole_answer():
    found = diverse_patterns(lacking_one(60), 1, 0.5, timeout=0.2)
    assert ([pattern.labels for pattern in found], found.stopped_by) == ([(0,)], "timeout")


@pytest.mark.parametrize("max_jaccard", [0.99, 1])
def test_a_result_that_would_not_fit_is_refused(max_jaccard):
    with pytest.raises(LimitError, match="give k"):
        diverse_patterns(lacking_one(60), 1, max_jaccard, max_memory=100_000)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((0, 0.5), {}, "min_support is 0"),
        ((1, 30), {}, "max_jaccard is 30; it must be a number from 0 to 1"),
        ((1, None), {}, "max_jaccard is None"),
        ((1, 0.5), {"k": 0}, "k is 0"),
        ((1, 0.5), {"min_size": -1}, "min_size is -1"),
        ((1, 0.5), {"by": "lift"}, "support, area"),
        ((1, 0.5), {"by": "chi2"}, "needs a class"),
    ],
)
def test_bad_arguments(arguments, options, message):
    with pytest.raises(InputError, match=message):
        diverse_patterns(datasets.paper_example(), *arguments, **options)


def test_the_command(tmp_path, capfd):
    (path := tmp_path / "baskets.dat").write_text("1 2\n1 2\n1 2 3\n1 3\n4\n")
    assert main(["diverse", str(path), "-s", "1", "--max-jaccard", "0.5", "-k", "2"]) == 0
    assert capfd.readouterr().out == "1 (4) 4.0\n1 3 (2) 2.0\n"


@pytest.mark.parametrize(("text", "ratio"), [("1/3", 1 / 3), ("50%", 0.5), ("0.2", 0.2)])
def test_the_command_takes_every_form_of_a_ratio(text, ratio, tmp_path, capsys):
    db, path = datasets.paper_example(), tmp_path / "paper.csv"
    path.write_text("".join(",".join(sorted(row)) + "\n" for row in db))
    assert main(["diverse", str(path), "--format", "baskets", "-s", "1", "--max-jaccard", text, "--count"]) == 0
    assert int(capsys.readouterr().out) == len(diverse_patterns(db, 1, ratio))

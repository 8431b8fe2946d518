import os
import signal
import threading
import time

import numpy as np
import pytest

from closedglobal import Database, InputError, LimitError, count_patterns, datasets, mine, top_k
from closedglobal.queries.ranking import scouting
from closedglobal.queries.ranking.aiming import AimedThreshold
from closedglobal.queries.ranking.ranker import Ranker
from closedglobal.queries.ranking.scores import SCORES
from closedglobal.running.rounds import FallingThreshold
from support import data, rankings
from support.cases import case
from support.rankings import MEASURES


@pytest.fixture
def restless(monkeypatch):
    """Makes small searches act as long ones, and gives the names of the steps that they have then taken."""
    rankings.make_restless(monkeypatch)
    happened = set()

    def watch(owner, name):
        method = getattr(owner, name)

        def watched(*arguments):
            if (result := method(*arguments)) not in (False, []):
                happened.add(name)
            return result

        monkeypatch.setattr(owner, name, watched)

    watch(scouting.Scout, "_probe")
    watch(Ranker, "hand_over")
    watch(FallingThreshold, "aim_again")
    watch(AimedThreshold, "aim_again")
    return happened


def compare(by, shape, seed, **how):
    example = case(seed, shape)
    if not rankings.can_rank(example, by):
        return
    options = rankings.random_options(example, by)
    min_support = example.rng.choice([1, 1, example.min_support])
    wanted = rankings.ranked(example, by, min_support, options)
    for k in (1, example.rng.choice([2, 3, 10]), example.rng.choice([30, 150])):
        rankings.check(top_k(example.db, k, by=by, min_support=min_support, **options, **how), wanted[:k])


@pytest.mark.parametrize("by", MEASURES)
@pytest.mark.parametrize(("shape", "seeds"), [("tiny", range(50)), ("repeated", range(3)), ("sparse", range(1))])
def test_equals_sorting_everything(by, shape, seeds):
    for seed in seeds:
        compare(by, shape, seed)


@pytest.mark.parametrize("by", MEASURES)
@pytest.mark.parametrize("n_jobs", [1, 3])
def test_scouting_giving_up_and_threads_change_nothing(restless, by, n_jobs):
    for shape, seed in [("repeated", 0), ("repeated", 1), *(("tiny", seed) for seed in range(12))]:
        compare(by, shape, seed, n_jobs=n_jobs)
    assert restless == {"aim_again", *["_probe"] * (by != "support"), *["hand_over"] * (n_jobs > 1)}


def test_every_score_in_the_table_is_tested_and_in_the_manual():
    assert list(SCORES) == MEASURES
    assert all(f'| `"{name}"` |' in (data.ROOT / "docs" / "mining.md").read_text("utf-8") for name in SCORES)


def test_a_target_sets_one_class_against_the_others():
    db = datasets.tic_tac_toe()
    classes = [len(row & {"middle-middle=x", "top-left=o"}) for row in db]
    found = top_k(db, 5, by="chi2", classes=classes, target=1)
    wanted = top_k(db, 5, by="chi2", classes=[label == 1 for label in classes])
    assert [(each, each.score) for each in found] == [(each, each.score) for each in wanted]


def test_many_patterns_with_long_ties():
    boards = datasets.tic_tac_toe()
    db = Database([[*range(-30, 0), *boards.positions(row)] for row in boards])
    wanted = sorted((-pattern.support, pattern.labels) for pattern in mine(db, 8))
    for k in (1000, 10_000, 10**400):
        assert [(-pattern.support, pattern.labels) for pattern in top_k(db, k, min_support=8)] == wanted[:k]


@pytest.mark.parametrize("by", MEASURES)
def test_the_bound_prunes(by):
    db = datasets.tic_tac_toe()
    assert (
        top_k(db, 5, by=by, target=db.classes[0] if by == "wracc" else None).stats.nodes
        < count_patterns(db, 1).stats.nodes / 10
    )


def test_the_bound_prunes_with_many_classes():
    db = datasets.tic_tac_toe()
    classes = np.random.default_rng(0).integers(0, 30, len(db)).tolist()
    classes = [label if "middle-middle=x" in row else label + 30 for label, row in zip(classes, db, strict=True)]
    assert top_k(db, 1, by="chi2", classes=classes).stats.nodes < 1000


def audiology():
    return Database.read(data.FOLDER / "formats" / "audiology.txt", format="cp4im")


@data.needs_data
def test_dense_data_by_support_needs_little_more_than_its_answer():
    found, holding = top_k(audiology(), 1000, timeout=20), mine(audiology(), 213)
    assert list(found) == sorted(holding, key=lambda pattern: (-pattern.support, pattern.labels))[:1000]
    assert found.stats.nodes < 3 * holding.stats.nodes


@data.needs_data
@pytest.mark.parametrize("by", MEASURES[1:])
def test_dense_data_finishes(by):
    found = top_k(audiology(), 10, by=by, timeout=20)
    assert not found.partial
    assert found[0].score > top_k(audiology(), 1, by=by, max_size=8)[0].score


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_timeout_has_tried_the_promising_patterns(n_jobs):
    """Item 0 is rare and tells a little of the class, among dense noise that no bound can cut."""
    rng = np.random.default_rng(0)
    table, classes = rng.random((3000, 80)) < 0.9, rng.integers(0, 2, 3000)
    table[:, 0] = rng.random(3000) < 0.05 + 0.05 * classes
    db = Database(table, classes=classes.tolist())
    found = top_k(db, 3, by="chi2", timeout=0.3, n_jobs=n_jobs)
    assert (len(found), found.stopped_by) == (3, "timeout")
    assert found[-1].score >= top_k(db, 1, by="chi2", max_size=1)[0].score


def hopeless():
    return [[item for item in range(60) if item != lacking] for lacking in range(60)]


def test_a_timeout_gives_the_best_so_far():
    found = top_k(hopeless(), 3, by="area", timeout=0.05)
    assert (len(found), found.stopped_by) == (3, "timeout")


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_ctrl_c_reaches_the_caller_and_leaves_no_thread(n_jobs):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # CP-SAT, in an earlier test, leaves no handler
    before = set(threading.enumerate())
    timer = threading.Timer(0.1, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        top_k(hopeless(), 3, by="area", n_jobs=n_jobs, timeout=20)
    deadline = time.perf_counter() + 5
    while set(threading.enumerate()) - before and time.perf_counter() < deadline:
        time.sleep(0.01)
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize("by", MEASURES)
def test_a_timeout_is_kept_with_long_rows_and_a_class_for_each_transaction(by):
    rows = [range(50_000)] * 2 + [[item] for item in range(50_000)]
    assert top_k(Database(rows, classes=range(len(rows))), 10, by=by, timeout=0.05).stats.seconds < 2


def test_a_result_that_would_not_fit_is_refused():
    with pytest.raises(LimitError, match="lower k"):
        top_k(hopeless(), 10**9, max_memory=100_000)


@pytest.mark.parametrize(
    ("k", "options", "message"),
    [
        (0, {}, "k is 0"),
        (1, {"n_jobs": 0}, "n_jobs"),
        (1, {"by": "lift"}, "support, area"),
        (1, {"by": "chi2"}, "needs a class"),
        (1, {"by": "wracc"}, "needs a class"),
        (1, {"by": "wracc", "classes": [*"ababab"]}, "not a number: give target="),
        (1, {"by": "wracc", "classes": [1] * 6}, "same in every row"),
        (1, {"by": "wracc", "classes": [0, 1, 0, 1, 0, None]}, "missing"),
        (1, {"by": "wracc", "classes": [0, 1, 0, 1, 0, 10**400]}, "infinite"),
        (1, {"by": "wracc", "classes": [0, 1] * 3, "target": 2}, "2 is not a class"),
        (1, {"by": "area", "target": 1}, "area has no target"),
        (1, {"by": "chi2", "classes": [1, 2]}, "2 labels for 6"),
    ],
)
def test_bad_arguments(k, options, message):
    with pytest.raises(InputError, match=message):
        top_k(datasets.paper_example(), k, **options)

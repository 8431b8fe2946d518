"""Every constraint in every host, against brute force."""

import importlib

import pytest

from closedglobal import datasets
from closedglobal.constraints.catalogue import CONSTRAINTS
from support import data
from support.models import SET_CONSTRAINTS, Model, Posted, models

HOSTS = [
    host
    for path in sorted((data.ROOT / "tests" / "support").glob("*.py"))
    for host in getattr(importlib.import_module(f"support.{path.stem}"), "HOSTS", [])
]
TOGETHER = [
    ("ClosedPattern", "CoverSize", "Cover"),
    ("Overlap", "ClosedPattern"),
    ("CoverSize", "MaximalPattern", "Overlap"),
    ("MinimalRarePattern", "Cover", "CoverSize", "Overlap"),
    ("GeneratorPattern", "ClosedPattern", "CoverSize"),
    ("ClosedPattern", "Partition", "UnionArea"),
    ("UnionSize", "GeneratorPattern", "CoverSize", "UnionArea"),
]


def among(hosts):
    marked = [pytest.param(host, id=host.__name__, marks=getattr(host, "marks", ())) for host in hosts]
    return pytest.fixture(params=marked)


@among(HOSTS)
def host(request):
    return request.param()


@among(host for host in HOSTS if hasattr(host, "propagate_all"))
def live(request):
    return request.param()


def chosen(host, *names):
    stride = getattr(host, "stride", 1)
    # Models come in fours, the first of them unrestricted, so an even stride would miss some sorts.
    return [model for number, model in enumerate(models(*names)) if (number + number // 4) % stride == 0]


def propagated(host, *names):
    given = chosen(host, *names)
    return list(zip(given, host.propagate_all(given), strict=True))


@pytest.mark.parametrize("names", [*((name,) for name in CONSTRAINTS), *TOGETHER], ids="+".join)
def test_search_finds_each_solution_once(host, names):
    if SET_CONSTRAINTS.keys() & names and (hasattr(host, "encoding") or getattr(host, "solver", 0) == "ortools"):
        pytest.skip("the sets of patterns have no XCSP3 form")
    given = chosen(host, *names)
    assert any(model.solutions for model in given)
    for model, found in zip(given, host.solve_all(given), strict=True):
        assert sorted(found) == sorted(model.solutions), model


@pytest.mark.parametrize("name", ["ClosedPattern", "FrequentPattern", "GeneratorPattern"])
def test_domain_consistency(live, name):
    for model, domains in propagated(live, name):
        assert domains == model.supported()


def test_cover_size_is_domain_consistent_on_items_under_one_bound(live):
    for model, domains in propagated(live, "CoverSize"):
        supports, n_rows = model.domains[-1], len(model.db)
        if supports in (set(range(max(supports) + 1)), set(range(min(supports), n_rows + 2))):
            assert (domains and domains[:-1]) == (model.supported() and model.supported()[:-1])
            assert not domains or max(domains[-1]) <= n_rows


def test_cover_is_domain_consistent_but_for_a_one_that_would_cover_a_zero(live):
    for model, domains in propagated(live, "Cover"):
        wanted, n_items, rows = model.supported(), len(model.db.items), list(model.db)
        if wanted is not None and domains is not None:
            union = {item for item in model.db.items if 1 in wanted[item]}
            uncovered = [row for row, domain in zip(rows, model.domains[n_items:], strict=True) if domain == {0}]
            for number, row in enumerate(rows):
                if any(row & union <= other for other in uncovered):
                    wanted[n_items + number] |= domains[n_items + number] & {1}
        assert domains == wanted


def test_maximal_prunes_as_closed_does_and_settles_a_frequent_union(live):
    after = []
    for model, domains in propagated(live, "MaximalPattern"):
        if domains is None:
            assert not model.solutions
            continue
        (posted,) = model.constraints
        if model.db.support(i for i in model.db.items if 1 in domains[i]) >= posted.arguments["min_support"]:
            assert domains == model.supported()
        after.append(Model(model.db, [Posted("ClosedPattern", posted.arguments, posted.variables)], domains, []))
    assert live.propagate_all(after) == [model.domains for model in after]


def test_rule_3_on_the_papers_example(live):
    free, closed = {0, 1}, Posted("ClosedPattern", {"min_support": 2}, list(range(5)))
    model = Model(datasets.paper_example(), [closed], [free, {1}, {0}, free, free], [])
    assert live.propagate_all([model]) == [[{0}, {1}, {0}, {0}, {1}]]

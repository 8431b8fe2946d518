"""Every constraint in every host, against brute force."""

import importlib
import itertools
import random

import pytest

from closedglobal import datasets
from closedglobal.constraints.catalogue import CONSTRAINTS
from support import data
from support.hosts import FromTheDocs
from support.models import SET_CONSTRAINTS, Model, Posted, models

HOSTS = [
    host
    for path in sorted((data.ROOT / "tests" / "support").glob("*.py"))
    for host in getattr(importlib.import_module(f"support.{path.stem}"), "HOSTS", [])
]
MOST_SOLUTIONS_IN_SAMPLE = 40
TOGETHER = [
    ("ClosedPattern", "CoverSize", "Cover"),
    ("Overlap", "ClosedPattern"),
    ("CoverSize", "MaximalPattern", "Overlap"),
    ("MinimalRarePattern", "Cover", "CoverSize", "Overlap"),
    ("GeneratorPattern", "ClosedPattern", "CoverSize"),
    ("ClosedPattern", "Partition", "UnionArea"),
    ("UnionSize", "GeneratorPattern", "CoverSize", "UnionArea"),
]


def param(host, *names):
    values = (host, names) if names else (host,)
    return pytest.param(*values, id=f"{host.__name__} {'+'.join(names)}".strip(), marks=getattr(host, "marks", ()))


def among(hosts):
    return pytest.fixture(params=list(map(param, hosts)))


@among(host for host in HOSTS if hasattr(host, "propagate_all"))
def live(request):
    return request.param()


@among(host for host in HOSTS if getattr(host, "learns", False))
def learning(request):
    return request.param()


def chosen(host, *names, where=lambda model: True):
    """All the models for a quick host. One with a `stride` gets a seeded sample of the small ones, its own each.

    The filters are the same in every host, so the sample only has to show that the host is bound to them rightly.
    It starts with a model that has both solutions and values to remove.
    """
    given, stride = list(filter(where, models(*names))), getattr(host, "stride", 1)
    if stride == 1:
        return given
    small = [model for model in given if len(model.solutions) <= MOST_SOLUTIONS_IN_SAMPLE]
    random.Random(f"{type(host).__name__} {names}").shuffle(small)
    first = next(model for model in small if model.supported() not in (None, model.domains))
    return [first, *[model for model in small if model is not first][: max(len(given) // (2 * stride), 1)]]


def propagated(host, *names, where=lambda model: True):
    """Pairs of a model and its domains at the root. Some must be pruned, or the caller's checks would prove little."""
    given = chosen(host, *names, where=where)
    pairs = list(zip(given, host.propagate_all(given), strict=True))
    assert any(domains not in (None, model.domains) for model, domains in pairs)
    return pairs


def has_one_binding_bound(model):
    """Whether the last variable's domain reaches, without a hole, down to 0 or up to more than all transactions."""
    values = model.domains[-1]
    return values in (set(range(max(values) + 1)), set(range(min(values), len(model.db) + 2)))


def has_one_open_block(model):
    n_items = len(model.db.items)
    return len({v // n_items for v, domain in enumerate(model.domains) if len(domain) > 1}) <= 1


def host_and_names():
    """Only a kind of pattern has a diagram or table. For the others such a host would repeat the decomposition."""
    for host, names in itertools.product(HOSTS, [*((name,) for name in CONSTRAINTS), *TOGETHER]):
        if not getattr(host, "lists_patterns", False) or any(name.endswith("Pattern") for name in names):
            yield param(host, *names)


@pytest.mark.parametrize(("make_host", "names"), list(host_and_names()))
def test_search_finds_each_solution_once(make_host, names):
    given = chosen(host := make_host(), *names)
    assert any(model.solutions for model in given)
    for model, found in zip(given, host.solve_all(given), strict=True):
        assert sorted(found) == sorted(model.solutions), model


@pytest.mark.parametrize("name", ["ClosedPattern", "FrequentPattern", "GeneratorPattern"])
def test_domain_consistency(live, name):
    for model, domains in propagated(live, name):
        assert domains == model.supported()


@pytest.mark.parametrize("name", ["CoverSize", "UnionSize"])
def test_a_size_is_domain_consistent_on_items_under_one_bound(live, name):
    for model, domains in propagated(live, name, where=has_one_binding_bound):
        assert (domains and domains[:-1]) == (model.supported() and model.supported()[:-1])
        assert not domains or max(domains[-1]) <= len(model.db)


def test_partition_is_domain_consistent_once_one_block_is_open(live):
    for model, domains in propagated(live, "Partition", where=has_one_open_block):
        assert domains == model.supported()


@pytest.mark.parametrize("name", SET_CONSTRAINTS)
def test_a_set_of_patterns_is_pruned_alike_in_every_host(live, name):
    """tests/constraints compares what `propagator_for` prunes with the manual."""
    reference = FromTheDocs()
    for model, domains in propagated(live, name):
        assert domains == reference.propagate(model)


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
    assert after
    assert live.propagate_all(after) == [model.domains for model in after]


def test_rule_3_on_the_papers_example(live):
    free, closed = {0, 1}, Posted("ClosedPattern", {"min_support": 2}, list(range(5)))
    model = Model(datasets.paper_example(), [closed], [free, {1}, {0}, free, free], [])
    assert live.propagate_all([model]) == [[{0}, {1}, {0}, {0}, {1}]]


def test_rule_3_in_a_host_that_learns(learning):
    """Such a host can often learn from rule 1 what rule 3 would say, but not where the witness is absent at once."""
    free, closed = {0, 1}, Posted("ClosedPattern", {"min_support": 2}, list(range(5)))
    model = Model(datasets.paper_example(), [closed], [free, free, {0}, free, free], [])
    assert sorted(learning.solve(model)) == [[0, 0, 0, 0, 0], [0, 1, 0, 0, 1]]

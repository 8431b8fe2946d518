import pytest

from closedglobal import datasets
from support import hosts, oracle
from support.cases import case, states

HOSTS = [hosts.Stock, hosts.Propagating, hosts.Choco, hosts.FromTheDocs]


@pytest.fixture(params=HOSTS, ids=lambda host: host.__name__)
def host(request):
    return request.param()


def models(kind):
    """Each with its solutions by brute force. They are few, as a process can post only so many to pychoco."""
    for example in [*(case(seed) for seed in range(32)), case(0, "repeated")]:
        rng, items = example.rng, example.items
        if kind == "cover_size":
            solutions = {itemset: oracle.support(example.rows, itemset) for itemset in oracle.subsets(items)}
        else:
            solutions = oracle.patterns(example.rows, example.min_support, kind)
        for ones, zeros in [(set(), set()), *states(example, 4)]:
            domains = [{1} if item in ones else {0} if item in zeros else {0, 1} for item in items]
            rows = [[int(item in itemset) for item in items] + [support] for itemset, support in solutions.items()]
            if kind == "cover_size":
                bound, beyond = rng.choice(rows)[-1], len(example.rows) + 2
                holes = {bound, *rng.sample(range(beyond), 2)}
                domains.append(rng.choice([set(range(bound + 1)), set(range(bound, beyond)), holes]))
            left = [row[: len(domains)] for row in rows if all(map(set.__contains__, domains, row))]
            yield (kind, example.db, example.min_support, domains), left


def columns(solutions):
    return [set(column) for column in zip(*solutions, strict=True)] if solutions else None


@pytest.mark.parametrize("kind", [*oracle.KINDS, "cover_size"])
def test_search_finds_each_solution_once(host, kind):
    for model, solutions in models(kind):
        assert sorted(host.solve(*model)) == sorted(solutions)


@pytest.mark.parametrize("kind", ["closed", "frequent", "generator"])
def test_domain_consistency(host, kind):
    for model, solutions in models(kind):
        assert host.propagate(*model) == columns(solutions)


def test_cover_size_is_domain_consistent_on_items_under_one_bound(host):
    for model, solutions in models("cover_size"):
        db, supports = model[1], model[-1][-1]
        if supports in (set(range(max(supports) + 1)), set(range(min(supports), len(db) + 2))):
            domains = host.propagate(*model)
            assert (domains and domains[:-1]) == (columns(solutions) and columns(solutions)[:-1])
            assert not domains or max(domains[-1]) <= len(db)


def test_maximal_prunes_as_closed_does_and_settles_a_frequent_union(host):
    for (_, db, min_support, domains), solutions in models("maximal"):
        after = host.propagate("maximal", db, min_support, domains)
        if after is None:
            assert not solutions
        else:
            assert host.propagate("closed", db, min_support, after) == after
            if db.support(item for item in db.items if 1 in after[item]) >= min_support:
                assert after == columns(solutions)


def test_rule_3_on_the_papers_example(host):
    free = {0, 1}
    after = host.propagate("closed", datasets.paper_example(), 2, [free, {1}, {0}, free, free])
    assert after == [{0}, {1}, {0}, {0}, {1}]

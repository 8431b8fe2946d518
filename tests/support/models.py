"""Seeded models that any host can be given, each with its solutions by brute force."""

from dataclasses import dataclass, replace
from functools import cache

from closedglobal import Database
from support import oracle
from support.cases import case, states


@dataclass
class Posted:
    """The constraint `name(db, **arguments)` on the model's variables of these numbers, items first."""

    name: str
    arguments: dict
    variables: list[int]


@dataclass
class Model:
    """Variable i has the values domains[i]. The items come first, and then each constraint's own variables."""

    db: Database
    constraints: list[Posted]
    domains: list[set[int]]
    solutions: list[list[int]]

    def within(self, domains):
        left = [values for values in self.solutions if all(map(set.__contains__, domains, values))]
        return replace(self, domains=domains, solutions=left)

    def supported(self):
        """The domains under domain consistency, or None if there is no solution."""
        return [set(column) for column in zip(*self.solutions, strict=True)] if self.solutions else None


@cache
def models(*names):
    """Models with these constraints on the same items. They are few, as pychoco takes only so many in a process."""
    examples = [case(seed) for seed in range(24)] + ([] if "Cover" in names else [case(0, "repeated")])
    found = []
    for example in examples:
        whole = _unrestricted(example, names)
        found += [_restricted(whole, example, *state) for state in [(set(), set()), *states(example, 3)]]
    return found


def arguments_for(name, example):
    if name == "Overlap":
        rng, items = example.rng, list(example.items)
        patterns = [rng.sample(items, rng.randint(0, min(2, len(items)))) for _ in range(rng.randint(0, 2))]
        return {"patterns": patterns, "max_jaccard": rng.choice([0, 0.25, 0.5, 0.6, 1])}
    return {"min_support": example.min_support} if name.endswith("Pattern") else {}


def _unrestricted(example, names):
    items, n_rows = example.items, len(example.rows)
    solutions = {itemset: [int(item in itemset) for item in items] for itemset in oracle.subsets(items)}
    constraints, domains = [], [{0, 1}] * len(items)
    for name in names:
        arguments = arguments_for(name, example)
        own = {"CoverSize": [set(range(n_rows + 2))], "Cover": [{0, 1}] * n_rows}.get(name, [])
        constraints.append(Posted(name, arguments, [*items, *range(len(domains), len(domains) + len(own))]))
        domains += own
        allowed = oracle.solutions(name, example.rows, items, **arguments)
        solutions = {itemset: values + allowed[itemset] for itemset, values in solutions.items() if itemset in allowed}
    return Model(example.db, constraints, domains, list(solutions.values()))


def _restricted(model, example, ones, zeros):
    rng = example.rng
    domains = [{1} if item in ones else {0} if item in zeros else {0, 1} for item in example.items]
    near = rng.choice(model.solutions) if model.solutions else [0] * len(model.domains)
    for domain, value in list(zip(model.domains, near, strict=True))[len(domains) :]:
        if domain == {0, 1}:
            domains.append(rng.choices([domain, {value}, {1 - value}], [20, 6, 1])[0])
        else:
            holes = {value, *rng.sample(sorted(domain), 2)}
            domains.append(rng.choice([set(range(value + 1)), domain - set(range(value)), holes]))
    return model.within(domains)

"""Seeded models that any host can be given, each with its solutions by brute force."""

import itertools
import random
from dataclasses import dataclass, replace
from functools import cache

from closedglobal import Database
from support import oracle
from support.cases import Case, case, states

# The constraints on a set of patterns, each with the keyword of its own variable.
SET_CONSTRAINTS = {"Partition": None, "UnionSize": "size", "UnionArea": "area"}


@dataclass
class Posted:
    """The constraint `name(db, **arguments)` on the model's variables of these numbers, items first."""

    name: str
    arguments: dict
    variables: list[int]

    @property
    def has_integer(self):
        return self.name in ("CoverSize", "UnionSize", "UnionArea")

    def made_by(self, adapter, variables, db, **options):
        """The constraint in a host that takes variables first. `variables` are all those of the model."""
        scope, constraint = [variables[number] for number in self.variables], getattr(adapter, self.name)
        if self.name not in SET_CONSTRAINTS:
            return constraint(scope, db, **self.arguments, **options)
        n_items = len(db.items)
        matrix = [scope[block * n_items : (block + 1) * n_items] for block in range(self.arguments["k"])]
        return constraint(
            matrix, db, **({SET_CONSTRAINTS[self.name]: scope[-1]} if self.has_integer else {}), **options
        )


@dataclass
class Model:
    """Variable i has the values domains[i]. The item variables come first, and then each constraint's own."""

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
    """Models with these constraints on the same items. They are few, as pychoco takes only so many in a process.

    If one of them is on a set of patterns there are several blocks of items, and each block has all the others.
    """
    found = []
    for example, k in _examples(names):
        whole = _unrestricted(example, k, names)
        found.append(_restricted(whole, example, k, set(), set()))
        for state in states(example, 3):
            found.append(_restricted(whole, example, k, *(state if k == 1 else _state_of_blocks(whole, example, k))))
    return found


def unrestricted_models(*names):
    """The same with every value in every domain, so that their solutions are all those of the constraints."""
    return [_unrestricted(example, k, names) for example, k in _examples(names)]


def _examples(names):
    if SET_CONSTRAINTS.keys() & names:
        return [set_case(seed) for seed in range(12)]
    return [(case(seed), 1) for seed in range(24)] + ([] if "Cover" in names else [(case(0, "repeated"), 1)])


def set_case(seed):
    """A database and a k with at most eight item variables. In most, the first few items partition the rows."""
    rng = random.Random(f"set {seed}")
    k, n_items = [(2, 3), (3, 2), (2, 4), (1, 4), (2, 3), (2, 2)][seed % 6]
    n_rows, n_exclusive = 0 if seed == 11 else rng.choice([3, 5, 8, 70]), min(k, n_items) * (seed % 5 < 4)
    rows = [{item for item in range(n_exclusive, n_items) if rng.random() < 0.6} for _ in range(n_rows)]
    rows = [frozenset(row | {rng.randrange(n_exclusive)} if n_exclusive else row) for row in rows]
    return Case(rows, range(n_items), rng.randint(1, 2), rng), k


def arguments_for(name, example):
    if name in SET_CONSTRAINTS:
        return {"k": 2}
    if name == "Overlap":
        rng, items = example.rng, list(example.items)
        patterns = [rng.sample(items, rng.randint(0, min(2, len(items)))) for _ in range(rng.randint(0, 2))]
        return {"patterns": patterns, "max_jaccard": rng.choice([0, 0.25, 0.5, 0.6, 1])}
    return {"min_support": example.min_support} if name.endswith("Pattern") else {}


def _unrestricted(example, k, names):
    items, rows = example.items, example.rows
    n_items = len(items)
    solutions = {
        itemsets: [int(item in itemset) for itemset in itemsets for item in items]
        for itemsets in itertools.product(oracle.subsets(items), repeat=k)
    }
    constraints, domains = [], [{0, 1}] * (k * n_items)
    own_domains = {
        "CoverSize": [set(range(len(rows) + 2))],
        "Cover": [{0, 1}] * len(rows),
        "UnionSize": [set(range(len(rows) + 2))],
        "UnionArea": [set(range(sum(map(len, rows)) + 2))],
    }

    def post(name, arguments, item_variables, own_values):
        own = own_domains.get(name, [])
        constraints.append(Posted(name, arguments, [*item_variables, *range(len(domains), len(domains) + len(own))]))
        domains.extend(own)
        for itemsets, values in zip(list(solutions), own_values, strict=True):
            if values is None:
                del solutions[itemsets]
            else:
                solutions[itemsets] += values

    for name in names:
        if name in SET_CONSTRAINTS:
            post(name, {"k": k}, range(k * n_items), [oracle.set_values(name, rows, each) for each in solutions])
            continue
        for block in range(k):
            arguments = arguments_for(name, example)
            allowed = oracle.solutions(name, rows, items, **arguments)
            variables = range(block * n_items, (block + 1) * n_items)
            post(name, arguments, variables, [allowed.get(each[block]) for each in solutions])
    return Model(example.db, constraints, domains, list(solutions.values()))


def _state_of_blocks(model, example, k):
    """Ones and zeros that mostly agree with one solution. Some blocks are fixed whole."""
    rng, n_items = example.rng, len(example.items)
    near = rng.choice(model.solutions) if model.solutions else [0] * len(model.domains)
    chances = [rng.choice([0.3, 0.5, 1]) for _ in range(k)]
    fixed = {v: near[v] ^ (rng.random() < 0.1) for v in range(k * n_items) if rng.random() < chances[v // n_items]}
    return {v for v in fixed if fixed[v]}, {v for v in fixed if not fixed[v]}


def _restricted(model, example, k, ones, zeros):
    rng = example.rng
    domains = [{1} if v in ones else {0} if v in zeros else {0, 1} for v in range(k * len(example.items))]
    near = rng.choice(model.solutions) if model.solutions else [0] * len(model.domains)
    for domain, value in list(zip(model.domains, near, strict=True))[len(domains) :]:
        if domain == {0, 1}:
            domains.append(rng.choices([domain, {value}, {1 - value}], [20, 6, 1])[0])
        else:
            holes = {value, *rng.sample(sorted(domain), 2)}
            domains.append(rng.choice([set(range(value + 1)), domain - set(range(value)), holes]))
    return model.within(domains)
